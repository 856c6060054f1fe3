//! Cohn (1962): Tables I to IV, and the frequencies of section 9.

use std::collections::BTreeSet;

use dashu_base::Gcd;

use super::cohn_tables::{TABLE_I, TABLE_II, TABLE_III, TABLE_IV};
use super::{Paper, Section, Value, incomplete, listed};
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

/// One of the paper's 38 fields.
struct Studied {
    m: i128,
    norm: i8,
    orders: Orders,
    cubic: Cubic,
    /// The odd primes below 1000, with H(p).
    values: Vec<(u64, u64)>,
}

fn values_below(orders: &Orders, end: u64) -> Vec<(u64, u64)> {
    primes()
        .skip(1)
        .take_while(|&p| p < end)
        .map(|p| (p, orders.relative_class_number(p)))
        .collect()
}

/// The condition (x/p) = (y/p) = (z/p), as the three squarefree numbers that it makes squares.
fn condition([x, y, z]: [i128; 3]) -> String {
    let times = |m: i128, n: i128| m * n / (m.unsigned_abs().gcd(n.unsigned_abs()) as i128).pow(2);
    BTreeSet::from([times(x, y), times(y, z), times(x, z)])
        .iter()
        .map(i128::to_string)
        .collect::<Vec<_>>()
        .join(" ")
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
        let ([a, b], cubic) = (
            field.orders.unit_coordinates().ok_or_else(incomplete)?,
            &field.cubic.discriminant,
        );
        let (h, conductor) = (
            class_number(field.orders.field.value())?,
            cubic.order_conductor().ok_or_else(incomplete)?,
        );
        let computed: [&dyn ToString; 8] = [
            &a,
            &b,
            &field.norm,
            &h,
            &cubic.radicand(),
            &conductor,
            &class_number(cubic.fundamental())?,
            &field.cubic.class_number,
        ];
        let criterion = match (field.orders.parity()?, last) {
            (Parity::Even { q }, &[s, big_q, big_r]) => {
                Value::new(condition([-1, field.m, q]), condition([-s, big_q, big_r]))
            }
            _ => Value::new(
                listed(field.values.iter().find(|(_, h)| *h == 4).map(|(p, _)| *p)),
                last[0],
            ),
        };
        section.push(
            field.m,
            computed
                .iter()
                .zip(&printed[1..])
                .map(|(computed, printed)| Value::new(computed.to_string(), printed))
                .chain([criterion]),
        );
    }
    Ok(section)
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
    for (field, printed) in fields.iter().zip(TABLE_II) {
        let entry = |n: u64| {
            let n = if n % 2 == 1 && field.norm > 0 {
                2 * n
            } else {
                n
            };
            match field
                .values
                .iter()
                .filter(|(_, h)| h % n == 0)
                .map(|&(p, h)| (h / n, p))
                .min()
            {
                None => "-".to_owned(),
                Some((1, p)) => p.to_string(),
                Some((quotient, p)) => format!("{p}[{quotient}]"),
            }
        };
        section.push(
            field.m,
            ORDERS
                .into_iter()
                .zip(printed.split(' '))
                .map(|(n, printed)| Value::new(entry(n), printed)),
        );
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
            let found = field
                .cubic
                .form_of(p)
                .filter(|&[a, b]| forms.iter().any(|form| form[..2] == [a.into(), b.into()]));
            let form = Value::new(
                found
                    .map(|[a, b]| format!("({a}, {b})"))
                    .unwrap_or_default(),
                format!("({a}, {b})"),
            );
            let printed_h = if h == 0 { String::new() } else { h.to_string() };
            examples.push(
                format!("{}, {p}", field.m),
                [
                    form,
                    Value::new(field.orders.relative_class_number(p), printed_h),
                ],
            );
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
        let found = field
            .orders
            .irregular_primes(&field.values.iter().map(|&(p, _)| p).collect::<Vec<_>>());
        let printed = || TABLE_IV.iter().filter(|row| i128::from(row[0]) == field.m);
        for p in found
            .iter()
            .map(|&(p, _)| p)
            .chain(printed().map(|row| row[1]))
            .collect::<BTreeSet<_>>()
        {
            let computed = found
                .iter()
                .find(|(q, _)| *q == p)
                .map(|(_, index)| format!("{} {index}", field.orders.relative_class_number(p)));
            let printed = printed()
                .find(|row| row[1] == p)
                .map(|row| format!("{} {}", row[2], row[3]));
            section.push(
                format!("{}, {p}", field.m),
                [Value::new(
                    computed.unwrap_or_default(),
                    printed.unwrap_or_default(),
                )],
            );
        }
    }
    section
}

fn frequencies(fields: &[Studied]) -> Result<Section> {
    let percent = |values: &[(u64, u64)], test: &dyn Fn(u64) -> bool| {
        (200 * values.iter().filter(|&&(_, h)| test(h)).count() / values.len()).div_ceil(2)
    };
    let spread = |norm: i8, test: &dyn Fn(u64) -> bool| {
        let all = || {
            fields
                .iter()
                .filter(|field| field.norm == norm)
                .map(|field| percent(&field.values, test))
        };
        format!("{}-{}", all().min().unwrap_or(0), all().max().unwrap_or(0))
    };
    let of = |m: i128| {
        fields
            .iter()
            .find(|field| field.m == m)
            .ok_or_else(incomplete)
    };
    let mut section = Section::new("Section 9", &["claim", "value"]);
    let mut claim = |label: String, value: Value| section.push(label, [value]);
    claim(
        "odd primes below 1000".into(),
        Value::new(of(5)?.values.len(), 167),
    );
    claim(
        "per cent with H(p) = 1, where e = -1".into(),
        Value::new(spread(-1, &|h| h == 1), "39-43"),
    );
    claim(
        "per cent with H(p) = 2, where e = +1".into(),
        Value::new(spread(1, &|h| h == 2), "56-63"),
    );
    claim(
        "per cent with 4 | H(p), where e = -1".into(),
        Value::new(spread(-1, &|h| h % 4 == 0), "4-12"),
    );
    for (end, printed) in [(500, 42), (1000, 41), (2000, 39), (4000, 37)] {
        claim(
            format!("P(5, 1; {end}) per cent"),
            Value::new(
                percent(&values_below(&of(5)?.orders, end), &|h| h == 1),
                printed,
            ),
        );
    }
    let far = values_below(&of(5)?.orders, 4400);
    for (h, printed) in [(13, 911), (17, 1087), (19, 3079), (23, 1103)] {
        claim(
            format!("m = 5: least p with H(p) = {h}"),
            Value::new(
                listed(far.iter().find(|(_, value)| *value == h).map(|(p, _)| *p)),
                printed,
            ),
        );
    }
    let largest = far
        .iter()
        .map(|&(_, h)| h)
        .filter(|&h| crate::arith::factor::is_prime(h.into()))
        .max();
    claim(
        "m = 5: largest prime H(p) for p < 4400".into(),
        Value::new(listed(largest), 23),
    );
    for (m, printed) in [
        (
            5,
            &[
                61, 89, 109, 149, 269, 389, 401, 521, 661, 701, 761, 769, 809, 821, 829,
            ][..],
        ),
        (37, &[53, 101, 181, 293, 349, 397, 593]),
        (
            89,
            &[
                53, 73, 109, 157, 233, 257, 269, 449, 461, 509, 601, 613, 641, 733, 757, 809, 821,
                929, 937, 977,
            ],
        ),
    ] {
        let wrong = |want: bool| {
            of(m).map(|field| {
                listed(
                    field
                        .values
                        .iter()
                        .filter(|(p, h)| (h % 4 == 0) == want && printed.contains(p) != want)
                        .map(|(p, _)| *p),
                )
            })
        };
        claim(
            format!("m = {m}: p with 4 | H(p) that are not listed"),
            Value::new(wrong(true)?, "none"),
        );
        claim(
            format!("m = {m}: listed p without 4 | H(p)"),
            Value::new(wrong(false)?, "none"),
        );
    }
    let above_four = of(37)?
        .values
        .iter()
        .filter(|(_, h)| h % 4 == 0 && *h > 4)
        .map(|(p, _)| *p);
    claim(
        "m = 37: p with 4 | H(p) but H(p) > 4".into(),
        Value::new(listed(above_four), "none"),
    );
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
    let study = |m: i128| {
        let orders = orders_of(&m.into(), &request.cancel)?;
        Ok(Studied {
            m,
            norm: orders.unit_norm()?,
            cubic: orders.cubic(&request)?,
            values: values_below(&orders, 1000),
            orders,
        })
    };
    let fields: Vec<Studied> = TABLE_I
        .iter()
        .map(|(row, _)| study(row[0]))
        .collect::<Result<_>>()?;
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
