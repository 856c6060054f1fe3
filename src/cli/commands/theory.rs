//! `classnum orders M` with no range: what Cohn's theory says of one real field.
//!
//! H(f) is the class number of the order of conductor f, divided by that of the field. The statements say where H
//! settles on the powers of some primes, and for which primes p it is divisible by 2, 4 or 3.

use dashu_int::IBig;

use crate::arith::factor::is_prime;
use crate::arith::primes::primes;
use crate::cli::Failure;
use crate::cli::common::Common;
use crate::cli::write::format::Format;
use crate::cli::write::output::Output;
use crate::families::quadratic::orders::{CONDUCTOR_LIMIT, Cubic, Orders, Parity};
use crate::notation::{Named, spelling};
use crate::runtime::{Error, Result};
use crate::survey::orders_of;

/// The limit on the number of primes of `--settle`, which its message states.
const MOST_SETTLED_PRIMES: usize = 20;

/// The search for the least p with H(p) = 4 ends after this many odd primes, since there may be none.
const PRIMES_SEARCHED: usize = 100_000;

/// So many forms of a few digits fit on a line beside the labels.
const FORMS_PER_LINE: usize = 5;

/// The column in which the statements begin, which is past the longest fixed label.
const INDENT: usize = 24;

/// One statement. Its text may have several lines.
struct Item {
    label: String,
    text: String,
}

fn item(label: impl Into<String>, text: impl Into<String>) -> Item {
    Item {
        label: label.into(),
        text: text.into(),
    }
}

pub(super) fn run(
    m: &IBig,
    settle: &[u64],
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let prime_sets = sets_to_settle(settle)?;
    common.refuse_table_options("the theory of a field")?;
    let request = output.watching(common.options(&[])).request(&[])?;
    let orders = orders_of(m, &request.cancel)?;
    let mut items = vec![item("field", orders.field.name()), unit(&orders)?];
    for primes in &prime_sets {
        items.push(settling(&orders, primes)?);
    }
    items.extend(parity(&orders)?);
    let cubic = orders.cubic(&request)?;
    items.extend(divisibility_by_three(&orders, &cubic));
    output.write(&spell(&items, common.format))
}

/// The primes that were asked for as one set, or by default 2, 3 and both.
fn sets_to_settle(asked: &[u64]) -> Result<Vec<Vec<u64>>> {
    if asked.is_empty() {
        return Ok(vec![vec![2], vec![3], vec![2, 3]]);
    }
    let mut primes = asked.to_vec();
    primes.sort_unstable();
    primes.dedup();
    let is_allowed = |&p: &u64| p <= CONDUCTOR_LIMIT && is_prime(p.into());
    if primes.len() > MOST_SETTLED_PRIMES || !primes.iter().all(is_allowed) {
        return Err(Error::Invalid(format!(
            "--settle takes primes; the limit is {MOST_SETTLED_PRIMES} of them, each below 10^18"
        )));
    }
    Ok(vec![primes])
}

fn unit(orders: &Orders) -> Result<Item> {
    let norm = orders
        .unit_norm()
        .map_err(|error| error.about("with no RANGE, orders gives Cohn's theory of the field"))?;
    let m = orders.field.radicand();
    // The denominator is 2 just when the discriminant is odd.
    let denominator = 1 + (orders.field.value() & 1);
    let coordinates = match orders.unit_coordinates() {
        Some([a, b]) => format!("a = {a}, b = {b}"),
        None => "too long to show".to_owned(),
    };
    let text = format!("(a+b*sqrt(m))/{denominator} of norm {norm:+}, with m = {m}; {coordinates}");
    Ok(item("unit", text))
}

fn settling(orders: &Orders, primes: &[u64]) -> Result<Item> {
    let (value, exponents) = orders.settled_value(primes)?;
    let mut powers = Vec::new();
    for (p, exponent) in primes.iter().zip(exponents) {
        match exponent {
            0 => {}
            1 => powers.push(p.to_string()),
            _ => powers.push(format!("{p}^{exponent}")),
        }
    }
    let start = if powers.is_empty() {
        "1".to_owned()
    } else {
        powers.join("*")
    };
    let names: Vec<String> = primes.iter().map(u64::to_string).collect();
    let label = format!("powers of {}", names.join(", "));
    let text = format!("H(f) settles at {value}, on the multiples of f = {start}");
    Ok(item(label, text))
}

/// When 2 and 4 divide H(p).
fn parity(orders: &Orders) -> Result<Vec<Item>> {
    let m = orders.field.radicand();
    let parity = orders.parity()?;
    let by_two = match &parity {
        Parity::Even { .. } => "always",
        Parity::Mixed => "just when p = 1 mod 4",
    };
    let by_four = match &parity {
        Parity::Even { q } => format!("just when (-1/p) = ({m}/p) = ({q}/p)"),
        Parity::Mixed => format!(
            "just when p = 1 mod 4, ({m}/p) = 1,\nand the unit is a square mod p exactly if 2 is"
        ),
    };
    let mut items = vec![
        item("2 | H(p)", format!("for p prime to 2mb: {by_two}")),
        item("4 | H(p)", format!("for p prime to 2mb: {by_four}")),
    ];
    let mut odd_primes = primes().skip(1).take(PRIMES_SEARCHED);
    if let Some(p) = odd_primes.find(|&p| orders.relative_class_number(p) == 4) {
        items.push(item("least p with H(p) = 4", p.to_string()));
    }
    Ok(items)
}

fn divisibility_by_three(orders: &Orders, cubic: &Cubic) -> Vec<Item> {
    let criterion = "for p prime to 6m: just when p splits completely in the cubic field,\n\
                     that is, when one of the forms represents p";
    let m = orders.field.radicand();
    let polynomial = match orders.unit_coordinates() {
        Some([a, b]) => spelling::polynomial(&[-&a * m, &b * m * 3, a * -3, b]),
        None => "b*x^3-3*a*x^2+3*b*m*x-a*m".to_owned(),
    };
    let kind = if cubic.is_cubes {
        "the cubes"
    } else {
        "not the cubes, as the 3-rank is above 1"
    };
    let h = cubic.class_number;
    let subgroup = format!("{} of the {h} classes: {kind} ({})", h / 3, cubic.proof);
    vec![
        item("3 | H(p)", criterion),
        item("cubic field", polynomial),
        item("cubic discriminant", cubic.discriminant.value().to_string()),
        item("subgroup", subgroup),
        item("forms, up to sign of b", listed_forms(cubic)),
    ]
}

fn listed_forms(cubic: &Cubic) -> String {
    let Some(forms) = &cubic.forms else {
        return "too many to list".to_owned();
    };
    let mut lines = Vec::new();
    for line in forms.chunks(FORMS_PER_LINE) {
        let spelt: Vec<String> = line
            .iter()
            .map(|[a, b, c]| format!("[{a},{b},{c}]"))
            .collect();
        lines.push(spelt.join(" "));
    }
    lines.join("\n")
}

fn spell(items: &[Item], format: Format) -> String {
    let mut out = String::new();
    if format == Format::Csv {
        out += "item,value\n";
    }
    let line_break = match format {
        Format::Text => format!("\n{:INDENT$}", ""),
        _ => " ".to_owned(),
    };
    for Item { label, text } in items {
        let text = text.replace('\n', &line_break);
        out += &match format {
            Format::Text => format!("{label:width$} {text}\n", width = INDENT - 1),
            Format::Csv => format!("\"{label}\",\"{text}\"\n"),
            _ => format!("{{\"item\":\"{label}\",\"value\":\"{text}\"}}\n"),
        };
    }
    out
}
