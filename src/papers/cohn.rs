//! Cohn (1962): Tables I to IV, and the frequencies of section 9.
//!
//! H(p) is the class number of the order of conductor p in Q(√m), divided by the field's, and e is the norm of the
//! fundamental unit. Each field is studied once, and each table is then read off. The printed ones are in `cohn_tables`.

use std::collections::{BTreeMap, BTreeSet};

use dashu_base::Gcd;

use super::cohn_tables::{TABLE_I, TABLE_II, TABLE_III, TABLE_IV};
use super::{Paper, Section, Value, incomplete, listed};
use crate::arith::factor::is_prime;
use crate::arith::primes::primes;
use crate::class_group::{Request, Wanted};
use crate::families::Member;
use crate::families::quadratic::Discriminant;
use crate::families::quadratic::orders::{Cubic, Orders, Parity};
use crate::field::Options;
use crate::runtime::Result;
use crate::survey::orders_of;

pub(super) const PAPER: Paper = Paper {
    name: "cohn",
    citation: "H. Cohn, A numerical study of the relative class numbers of real quadratic integral domains, Math. Comp. 16 (1962)",
    reproduce,
    extend: None,
};

/// For three m, the primes p with 4 | H(p) that section 9 lists.
#[rustfmt::skip]
const MULTIPLES_OF_FOUR: [(i128, &[u64]); 3] = [
    (5, &[61, 89, 109, 149, 269, 389, 401, 521, 661, 701, 761, 769, 809, 821, 829]),
    (37, &[53, 101, 181, 293, 349, 397, 593]),
    (89, &[53, 73, 109, 157, 233, 257, 269, 449, 461, 509, 601, 613, 641, 733, 757, 809, 821, 929, 937, 977]),
];

/// An odd prime p, with h = H(p).
#[derive(Clone, Copy)]
struct AtPrime {
    p: u64,
    h: u64,
}

/// One of the paper's 38 fields.
struct Studied {
    m: i128,
    norm: i8,
    orders: Orders,
    cubic: Cubic,
    /// The odd primes below 1000, with H(p).
    values: Vec<AtPrime>,
}

fn study(m: i128, request: &Request) -> Result<Studied> {
    let orders = orders_of(&m.into(), &request.cancel)?;
    Ok(Studied {
        m,
        norm: orders.unit_norm()?,
        cubic: orders.cubic(request)?,
        values: values_below(&orders, 1000),
        orders,
    })
}

fn values_below(orders: &Orders, end: u64) -> Vec<AtPrime> {
    let mut values = Vec::new();
    for p in primes().skip(1).take_while(|&p| p < end) {
        let h = orders.relative_class_number(p);
        values.push(AtPrime { p, h });
    }
    values
}

/// The primes whose H(p) passes the test, in increasing order.
fn primes_where(values: &[AtPrime], test: impl Fn(u64) -> bool) -> Vec<u64> {
    let chosen = values.iter().filter(|value| test(value.h));
    chosen.map(|value| value.p).collect()
}

/// The least p with H(p) = h, or "none".
fn least_prime_with(values: &[AtPrime], h: u64) -> String {
    listed(primes_where(values, |other| other == h).first())
}

/// The squarefree part of the product of two squarefree numbers.
fn squarefree_product(m: i128, n: i128) -> i128 {
    let common = m.unsigned_abs().gcd(n.unsigned_abs()) as i128;
    m * n / common.pow(2)
}

/// The condition (x/p) = (y/p) = (z/p), as the three squarefree numbers that it makes squares.
fn condition([x, y, z]: [i128; 3]) -> String {
    listed(BTreeSet::from([
        squarefree_product(x, y),
        squarefree_product(y, z),
        squarefree_product(x, z),
    ]))
}

fn table_i(fields: &[Studied], request: &Request) -> Result<Section> {
    let headings = [
        "m",
        "a",
        "b",
        "e",
        "h(d)",
        "m3",
        "f3",
        "h(d3)",
        "h(D3)",
        "squares mod p if 4|H(p), or p4",
    ];
    let mut section = Section::new("Table I", &headings);
    let class_number = |d: i128| {
        Discriminant::new(&d.into())?
            .solve(request)?
            .class_number
            .ok_or_else(incomplete)
    };
    for (field, (printed, last)) in fields.iter().zip(TABLE_I) {
        let [a, b] = field.orders.unit_coordinates().ok_or_else(incomplete)?;
        let cubic = &field.cubic.discriminant;
        let h = class_number(field.orders.field.value())?;
        let conductor = cubic.order_conductor().ok_or_else(incomplete)?;
        let computed = [
            a.to_string(),
            b.to_string(),
            field.norm.to_string(),
            h.to_string(),
            cubic.radicand().to_string(),
            conductor.to_string(),
            class_number(cubic.fundamental())?.to_string(),
            field.cubic.class_number.to_string(),
        ];
        let mut values = Vec::new();
        for (computed, printed) in computed.iter().zip(&printed[1..]) {
            values.push(Value::new(computed, printed));
        }
        let criterion = match (field.orders.parity()?, last) {
            (Parity::Even { q }, &[s, big_q, big_r]) => {
                Value::new(condition([-1, field.m, q]), condition([-s, big_q, big_r]))
            }
            _ => Value::new(least_prime_with(&field.values, 4), last[0]),
        };
        values.push(criterion);
        section.push(field.m, values);
    }
    Ok(section)
}

/// The entry of Table II for n, as the table's title describes it.
fn least_multiple(field: &Studied, n: u64) -> String {
    let divisor = if n % 2 == 1 && field.norm > 0 {
        2 * n
    } else {
        n
    };
    let multiples = field.values.iter().filter(|value| value.h % divisor == 0);
    match multiples.min_by_key(|value| (value.h, value.p)) {
        None => "-".to_owned(),
        Some(least) if least.h == divisor => least.p.to_string(),
        Some(least) => format!("{}[{}]", least.p, least.h / divisor),
    }
}

fn table_ii(fields: &[Studied]) -> Section {
    const ORDERS: [u64; 9] = [8, 16, 32, 9, 27, 5, 25, 7, 11];
    let title = "Table II: the least p with H(p) = n, or 2n if n is odd and e = +1; else p[r] for the least quotient r";
    let mut section = Section::new(
        title,
        &[
            "m", "n=8", "n=16", "n=32", "n=9", "n=27", "n=5", "n=25", "n=7", "n=11",
        ],
    );
    for (field, printed_row) in fields.iter().zip(TABLE_II) {
        let mut values = Vec::new();
        for (n, printed) in ORDERS.into_iter().zip(printed_row.split(' ')) {
            values.push(Value::new(least_multiple(field, n), printed));
        }
        section.push(field.m, values);
    }
    section
}

fn table_iii(fields: &[Studied]) -> [Section; 2] {
    let mut groups = Section::new(
        "Table III: the forms that represent the primes with 3 | H(p)",
        &["m", "D3", "forms up to sign", "subgroup"],
    );
    let mut examples = Section::new(
        "Table III: the form (A, B) of each printed prime",
        &["m, p", "form", "H(p)"],
    );
    for (field, (discriminant, printed)) in fields.iter().zip(TABLE_III) {
        let forms = field.cubic.forms.as_deref().unwrap_or_default();
        let subgroup = if field.cubic.is_cubes {
            "cubes"
        } else {
            "other"
        };
        groups.push(
            field.m,
            [
                Value::new(field.cubic.discriminant.value(), discriminant),
                Value::new(forms.len(), printed.len()),
                Value::new(subgroup, "cubes"),
            ],
        );
        for &[a, b, p, h] in printed {
            let mut computed_form = String::new();
            if let Some([a, b]) = field.cubic.form_of(p)
                && forms.iter().any(|form| form[..2] == [a.into(), b.into()])
            {
                computed_form = format!("({a}, {b})");
            }
            let form = Value::new(computed_form, format!("({a}, {b})"));
            let printed_h = if h == 0 { String::new() } else { h.to_string() };
            let class_number = Value::new(field.orders.relative_class_number(p), printed_h);
            examples.push(format!("{}, {p}", field.m), [form, class_number]);
        }
    }
    [groups, examples]
}

fn table_iv(fields: &[Studied]) -> Section {
    let mut section = Section::new(
        "Table IV: the irregular primes below 1000",
        &["m, p", "H(p) and index"],
    );
    for field in fields {
        let candidates = primes_where(&field.values, |_| true);
        // Each prime that is irregular here or in the paper. The other side of its value stays empty.
        let mut rows: BTreeMap<u64, Value> = BTreeMap::new();
        for (p, index) in field.orders.irregular_primes(&candidates) {
            let h = field.orders.relative_class_number(p);
            rows.insert(p, Value::new(format!("{h} {index}"), ""));
        }
        for &[m, p, h, index] in TABLE_IV.iter() {
            if i128::from(m) == field.m {
                let value = rows.entry(p).or_insert_with(|| Value::new("", ""));
                value.printed = Some(format!("{h} {index}"));
            }
        }
        for (p, value) in rows {
            section.push(format!("{}, {p}", field.m), [value]);
        }
    }
    section
}

/// The share of the primes whose H(p) passes the test, to the nearest per cent.
fn percent(values: &[AtPrime], test: fn(u64) -> bool) -> usize {
    let count = primes_where(values, test).len();
    (200 * count / values.len()).div_ceil(2)
}

/// The least and the greatest [`percent`] among the fields whose unit has this norm.
fn spread(fields: &[Studied], norm: i8, test: fn(u64) -> bool) -> String {
    let mut percents = Vec::new();
    for field in fields {
        if field.norm == norm {
            percents.push(percent(&field.values, test));
        }
    }
    let least = percents.iter().min().unwrap_or(&0);
    let greatest = percents.iter().max().unwrap_or(&0);
    format!("{least}-{greatest}")
}

fn with_radicand(fields: &[Studied], m: i128) -> Result<&Studied> {
    fields
        .iter()
        .find(|field| field.m == m)
        .ok_or_else(incomplete)
}

/// The claims on Q(√5), which the paper follows past p = 1000.
fn claims_on_five(section: &mut Section, orders: &Orders) {
    for (end, printed) in [(500, 42), (1000, 41), (2000, 39), (4000, 37)] {
        let share = percent(&values_below(orders, end), |h| h == 1);
        section.push(
            format!("P(5, 1; {end}) per cent"),
            [Value::new(share, printed)],
        );
    }
    let values = values_below(orders, 4400);
    for (h, printed) in [(13, 911), (17, 1087), (19, 3079), (23, 1103)] {
        let value = Value::new(least_prime_with(&values, h), printed);
        section.push(format!("m = 5: least p with H(p) = {h}"), [value]);
    }
    let class_numbers = values.iter().map(|value| value.h);
    let largest = class_numbers.filter(|&h| is_prime(h.into())).max();
    section.push(
        "m = 5: largest prime H(p) for p < 4400",
        [Value::new(listed(largest), 23)],
    );
}

/// The claims on the primes with 4 | H(p).
fn claims_on_multiples_of_four(section: &mut Section, fields: &[Studied]) -> Result<()> {
    let mut expect_none = |label: String, primes: Vec<u64>| {
        section.push(label, [Value::new(listed(primes), "none")]);
    };
    for (m, printed) in MULTIPLES_OF_FOUR {
        let values = &with_radicand(fields, m)?.values;
        let mut unlisted = primes_where(values, |h| h % 4 == 0);
        unlisted.retain(|p| !printed.contains(p));
        expect_none(
            format!("m = {m}: p with 4 | H(p) that are not listed"),
            unlisted,
        );
        let mut wrongly_listed = primes_where(values, |h| h % 4 != 0);
        wrongly_listed.retain(|p| printed.contains(p));
        expect_none(
            format!("m = {m}: listed p without 4 | H(p)"),
            wrongly_listed,
        );
    }
    let above_four = primes_where(&with_radicand(fields, 37)?.values, |h| h % 4 == 0 && h > 4);
    expect_none("m = 37: p with 4 | H(p) but H(p) > 4".into(), above_four);
    Ok(())
}

fn frequencies(fields: &[Studied]) -> Result<Section> {
    let five = with_radicand(fields, 5)?;
    let mut section = Section::new("Section 9", &["claim", "value"]);
    section.push(
        "odd primes below 1000",
        [Value::new(five.values.len(), 167)],
    );
    section.push(
        "per cent with H(p) = 1, where e = -1",
        [Value::new(spread(fields, -1, |h| h == 1), "39-43")],
    );
    section.push(
        "per cent with H(p) = 2, where e = +1",
        [Value::new(spread(fields, 1, |h| h == 2), "56-63")],
    );
    section.push(
        "per cent with 4 | H(p), where e = -1",
        [Value::new(spread(fields, -1, |h| h % 4 == 0), "4-12")],
    );
    claims_on_five(&mut section, &five.orders);
    claims_on_multiples_of_four(&mut section, fields)?;
    Ok(section)
}

fn reproduce(options: &Options) -> Result<Vec<Section>> {
    let request = Request {
        wanted: Wanted {
            class_number: true,
            ..Wanted::default()
        },
        ..options.request(&[])?
    };
    let mut fields = Vec::new();
    for ([m, ..], _) in TABLE_I {
        fields.push(study(m, &request)?);
    }
    let [groups, examples] = table_iii(&fields);
    Ok(vec![
        table_i(&fields, &request)?,
        table_ii(&fields),
        groups,
        examples,
        table_iv(&fields),
        frequencies(&fields)?,
    ])
}
