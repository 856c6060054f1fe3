//! `classnum orders M` with no range: what Cohn's theory says of one real field.

use dashu_int::IBig;

use crate::arith::factor::is_prime;
use crate::arith::primes::primes;
use crate::cli::Failure;
use crate::cli::common::{Common, Format};
use crate::cli::write::output::Output;
use crate::families::quadratic::orders::{CONDUCTOR_LIMIT, Cubic, Orders, Parity};
use crate::notation::Named;
use crate::notation::spelling::polynomial as spell;
use crate::runtime::{Error, Result};
use crate::survey::orders_of;

fn settling(orders: &Orders, primes: &[u64]) -> Result<(String, String)> {
    let (value, exponents) = orders.settled_value(primes)?;
    let names: Vec<String> = primes.iter().map(u64::to_string).collect();
    let powers = names
        .iter()
        .zip(exponents)
        .filter(|(_, exponent)| *exponent > 0);
    let powers: Vec<String> = powers
        .map(|(p, exponent)| {
            if exponent == 1 {
                p.clone()
            } else {
                format!("{p}^{exponent}")
            }
        })
        .collect();
    let start = if powers.is_empty() {
        "1".to_owned()
    } else {
        powers.join("*")
    };
    Ok((
        format!("powers of {}", names.join(", ")),
        format!("H(f) settles at {value}, on the multiples of f = {start}"),
    ))
}

fn cubic_lines(orders: &Orders, cubic: &Cubic) -> Vec<(&'static str, String)> {
    let m = orders.field.radicand();
    let polynomial = orders
        .unit_coordinates()
        .map_or("b*x^3-3*a*x^2+3*b*m*x-a*m".to_owned(), |[a, b]| {
            spell(&[-&a * m, &b * m * 3, a * -3, b])
        });
    let subgroup = if cubic.is_cubes {
        "the cubes"
    } else {
        "not the cubes, as the 3-rank is above 1"
    };
    let forms = cubic
        .forms
        .as_ref()
        .map_or("too many to list".to_owned(), |forms| {
            let spelt: Vec<String> = forms
                .iter()
                .map(|[a, b, c]| format!("[{a},{b},{c}]"))
                .collect();
            spelt
                .chunks(5)
                .map(|line| line.join(" "))
                .collect::<Vec<_>>()
                .join("\n")
        });
    vec![
        ("3 | H(p)", "for p prime to 6m: just when p splits completely in the cubic field,\nthat is, when one of the forms represents p".to_owned()),
        ("cubic field", polynomial),
        ("cubic discriminant", cubic.discriminant.value().to_string()),
        ("subgroup", format!("{} of the {} classes: {subgroup} ({})", cubic.class_number / 3, cubic.class_number, cubic.proof)),
        ("forms, up to sign of b", forms),
    ]
}

pub(crate) fn run(
    m: &IBig,
    settle: &[u64],
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    let mut settle = settle.to_vec();
    settle.sort_unstable();
    settle.dedup();
    if settle.len() > 20
        || settle
            .iter()
            .any(|&p| p > CONDUCTOR_LIMIT || !is_prime(p.into()))
    {
        return Err(Error::Invalid(
            "--settle takes primes; the limit is 20 of them, each below 10^18".into(),
        )
        .into());
    }
    common.refuse_table_options("the theory of a field")?;
    let request = output.watching(common.options(&[])).request(&[])?;
    let orders = orders_of(m, &request.cancel)?;
    let norm = orders
        .unit_norm()
        .map_err(|error| error.about("with no RANGE, orders gives Cohn's theory of the field"))?;
    let (m, c) = (orders.field.radicand(), 1 + (orders.field.value() & 1));
    let unit = orders
        .unit_coordinates()
        .map_or("too long to show".to_owned(), |[a, b]| {
            format!("a = {a}, b = {b}")
        });
    let mut lines = vec![
        ("field".to_owned(), orders.field.name()),
        (
            "unit".to_owned(),
            format!("(a+b*sqrt(m))/{c} of norm {norm:+}, with m = {m}; {unit}"),
        ),
    ];
    for primes in if settle.is_empty() {
        vec![vec![2], vec![3], vec![2, 3]]
    } else {
        vec![settle]
    } {
        lines.push(settling(&orders, &primes)?);
    }
    let [two, four] = match orders.parity()? {
        Parity::Even { q } => [
            "always".to_owned(),
            format!("just when (-1/p) = ({m}/p) = ({q}/p)"),
        ],
        Parity::Mixed => [
            "just when p = 1 mod 4".to_owned(),
            format!(
                "just when p = 1 mod 4, ({m}/p) = 1,\nand the unit is a square mod p exactly if 2 is"
            ),
        ],
    };
    let first = primes()
        .skip(1)
        .take(100_000)
        .find(|&p| orders.relative_class_number(p) == 4);
    let parity = [
        ("2 | H(p)", format!("for p prime to 2mb: {two}")),
        ("4 | H(p)", format!("for p prime to 2mb: {four}")),
    ];
    let rest = parity
        .into_iter()
        .chain(first.map(|p| ("least p with H(p) = 4", p.to_string())))
        .chain(cubic_lines(&orders, &orders.cubic(&request)?));
    lines.extend(rest.map(|(label, text)| (label.to_owned(), text)));

    let line = |(label, text): &(String, String)| match common.format {
        Format::Text => format!(
            "{label:23} {}\n",
            text.replace('\n', &format!("\n{:24}", ""))
        ),
        Format::Csv => format!("\"{label}\",\"{}\"\n", text.replace('\n', " ")),
        _ => format!(
            "{{\"item\":\"{label}\",\"value\":\"{}\"}}\n",
            text.replace('\n', " ")
        ),
    };
    output.write(
        &lines.iter().map(line).fold(
            if common.format == Format::Csv {
                "item,value\n"
            } else {
                ""
            }
            .to_owned(),
            |text, line| text + &line,
        ),
    )
}
