//! Lakein (1974): the distribution of class numbers for prime discriminants, and the observations of section 4.

use super::{Paper, Section, Value, incomplete, listed};
use crate::families::relative_quadratic::cycles::{ListedCycle, Observation, list_cycles, observe};
use crate::families::relative_quadratic::{BASES, Primes};
use crate::field::{Column, Field, Invariants, Options};
use crate::runtime::{Cancel, Error, Progress, Result};
use crate::survey::driver::map_in_order;
use crate::survey::{Family, Table};

pub(super) const PAPER: Paper = Paper {
    name: "lakein",
    citation: "R. B. Lakein, Computation of the ideal class group of certain complex quartic fields, Math. Comp. 28 (1974)",
    reproduce,
    extend: Some(extend),
};

const CASES: u64 = 5000;

/// For h = 1, 3, …, 29 and h > 30: the counts among the first 1000, …, 5000 quartic fields, and then quadratic fields.
const PRINTED_TABLE: [[[usize; 5]; 2]; 16] = [
    [[830, 1635, 2427, 3225, 3994], [816, 1622, 2420, 3198, 3987]],
    [[100, 208, 310, 410, 525], [101, 213, 306, 422, 522]],
    [[35, 65, 113, 155, 198], [35, 70, 111, 145, 183]],
    [[14, 31, 47, 69, 85], [22, 36, 58, 79, 98]],
    [[5, 13, 25, 37, 56], [9, 16, 34, 50, 66]],
    [[6, 14, 19, 22, 28], [6, 10, 13, 19, 29]],
    [[3, 11, 19, 22, 30], [5, 8, 14, 20, 28]],
    [[2, 8, 13, 15, 21], [2, 7, 13, 16, 20]],
    [[3, 6, 10, 15, 19], [1, 2, 7, 9, 11]],
    [[0, 0, 2, 5, 6], [0, 2, 5, 8, 11]],
    [[0, 1, 1, 3, 6], [1, 1, 2, 5, 7]],
    [[1, 1, 3, 4, 5], [0, 2, 2, 3, 4]],
    [[1, 1, 1, 2, 3], [0, 1, 4, 7, 10]],
    [[0, 3, 3, 4, 5], [1, 3, 3, 4, 4]],
    [[0, 1, 2, 2, 3], [0, 0, 1, 2, 4]],
    [[0, 2, 5, 10, 16], [1, 4, 7, 13, 16]],
];

/// The cycles of (D) and (F), each from its least ideal and with each a in the first quadrant.
const PRINTED_CYCLES: [(&str, &str, &str); 4] = [
    (
        "(D) P = 2137, class C",
        "Q(sqrt(29+36*i))",
        "1+i, 2+2*i ~ 3+2*i, 3+2*i",
    ),
    (
        "(D) P = 2137, class C^6",
        "Q(sqrt(29+36*i))",
        "1+i, 2+i ~ 3+i, 3+i",
    ),
    (
        "(F) P = 2633, cycle A",
        "Q(sqrt(43+28*i))",
        "2+2*i, 3-i ~ 4, 3+2*i ~ 3+2*i, 5+i",
    ),
    (
        "(F) P = 2633, cycle B",
        "Q(sqrt(43+28*i))",
        "3+i, 4+2*i ~ 2+4*i, 5 ~ 1+4*i, 5-i",
    ),
];

/// A field of prime discriminant.
struct Case {
    /// The discriminant, or the norm of the relative one.
    prime: u64,
    class_number: u64,
    is_cyclic: bool,
}

/// The row of the table for an odd class number.
fn bin(class_number: u64) -> usize {
    (class_number as usize / 2).min(15)
}

fn bin_label(bin: usize) -> String {
    if bin < 15 {
        (2 * bin + 1).to_string()
    } else {
        ">30".to_owned()
    }
}

/// The range holds more than 10^7 fields over every base.
fn first_primes(family: Family, count: u64) -> Table {
    Table::new(family, 1..=10_000_000_000)
        .prime(true)
        .count(count)
}

fn cases(table: &Table, options: &Options) -> Result<Vec<Case>> {
    let case = |row: Invariants| {
        let factors = row
            .solution
            .class_group
            .as_ref()
            .and_then(|group| group.word_factors())
            .ok_or_else(incomplete)?;
        let prime = match row.field.over_euclidean_base() {
            Some(field) => field?.discriminant_norm(),
            None => u64::try_from(&row.field.discriminant())?,
        };
        Ok(Case {
            prime,
            class_number: factors.iter().product(),
            is_cyclic: factors.len() < 2,
        })
    };
    table
        .rows(&options.clone().columns([Column::ClassGroup]))?
        .map(|row| case(row?))
        .collect()
}

/// Shows `visit` the norm and the observations of each field of a relative quadratic table, in order.
fn survey(
    table: &Table,
    with_preperiods: bool,
    options: &Options,
    mut visit: impl FnMut(u64, Observation),
) -> Result<()> {
    // The listing runs ahead of the work, so nobody watches it.
    let mut rows = table.rows(
        &options
            .clone()
            .columns([])
            .threads(1)
            .progress(Progress::new()),
    )?;
    let batches = std::iter::from_fn(|| {
        Some(rows.by_ref().take(500).collect::<Vec<_>>()).filter(|batch| !batch.is_empty())
    });
    let work = |batch: Vec<Result<Invariants>>, cancel: &Cancel| {
        let mut primes = Primes::default();
        let observed = batch.into_iter().map(|row| {
            let field = row?.field.over_euclidean_base().ok_or_else(incomplete)??;
            Ok((
                field.discriminant_norm(),
                observe(&field, &mut primes, with_preperiods, cancel)?,
            ))
        });
        observed.collect()
    };
    let cancel = options.request(&[])?.cancel;
    let mut done = 0;
    map_in_order(batches, options.thread_count(), &cancel, work, |batch| {
        done += batch.len() as u64;
        cancel.advance_pass(
            Some(done),
            done as f64 / table.count.unwrap_or(u64::MAX) as f64,
        );
        batch
            .into_iter()
            .for_each(|(prime, observation)| visit(prime, observation));
    })
}

/// Whether the field contradicts (C): h > 1, and yet a least split prime left by the principal period is principal.
fn is_exception(observation: &Observation) -> bool {
    observation.least_prime_orders.contains(&1)
}

fn distribution(title: &str, cases: &[Case], half: usize) -> Section {
    let mut section = Section::new(title, &["h", "1000", "2000", "3000", "4000", "5000"]);
    for (row, printed) in PRINTED_TABLE.iter().enumerate() {
        let count = |thousands: usize| {
            cases
                .iter()
                .take(1000 * thousands)
                .filter(|case| bin(case.class_number) == row)
                .count()
        };
        section.push(
            bin_label(row),
            printed[half]
                .iter()
                .zip(1..)
                .map(|(printed, thousands)| Value::new(count(thousands), printed)),
        );
    }
    section
}

fn examples() -> Result<Section> {
    let mut section = Section::new(
        "Cycles of reduced ideals, where a, b stands for [a, b + Omega]",
        &["example", "value"],
    );
    let spelt = |cycle: &ListedCycle| {
        cycle
            .ideals
            .iter()
            .map(|ideal| ideal.join(", "))
            .collect::<Vec<_>>()
            .join(" ~ ")
    };
    for (pair, (item, claim)) in PRINTED_CYCLES
        .chunks(2)
        .zip([("(D)", "inverse classes"), ("(F)", "one class")])
    {
        let field = pair[0]
            .1
            .parse::<Field>()?
            .over_euclidean_base()
            .ok_or_else(incomplete)??;
        let (group, cycles) = list_cycles(&field, &Cancel::new())?;
        let h: u64 = group.iter().product();
        let mut classes = Vec::new();
        for (label, _, printed) in pair {
            // The cycle that starts with the same ideal.
            let found = cycles
                .iter()
                .find(|cycle| printed.split(" ~ ").next() == Some(&cycle.ideals[0].join(", ")));
            section.push(
                label,
                [Value::new(found.map(spelt).unwrap_or_default(), printed)],
            );
            classes.extend(found.and_then(|cycle| cycle.class.first().copied()));
        }
        let relation = match classes[..] {
            [x, y] if x == y => "one class",
            [x, y] if x + y == h => "inverse classes",
            _ => "unrelated classes",
        };
        section.push(
            format!("{item} these lie in"),
            [Value::new(relation, claim)],
        );
        section.push(format!("{item} class number"), [Value::new(h, 7)]);
    }
    Ok(section)
}

fn reproduce(options: &Options) -> Result<Vec<Section>> {
    let table = first_primes(Family::RelativeQuadratic, CASES);
    let quartic = cases(&table, options)?;
    let quadratic = cases(&first_primes(Family::RealQuadratic, CASES), options)?;
    let mut observed = Vec::new();
    survey(&table, true, options, |prime, observation| {
        observed.push((prime, observation))
    })?;

    let not_cyclic = |cases: &[Case]| {
        listed(
            cases
                .iter()
                .filter(|case| !case.is_cyclic)
                .map(|case| case.prime),
        )
    };
    let primes_where = |test: fn(&Observation) -> bool| {
        listed(
            observed
                .iter()
                .filter(|(_, seen)| test(seen))
                .map(|(prime, _)| *prime),
        )
    };
    let cyclic = || {
        quartic
            .iter()
            .zip(&observed)
            .filter(|(case, _)| case.is_cyclic && case.class_number > 1)
    };
    let not_generated = cyclic()
        .filter(|(_, (_, seen))| !seen.least_prime_orders.contains(&seen.class_number))
        .count();
    let preperiod = observed
        .iter()
        .map(|(_, seen)| seen.preperiod)
        .max()
        .unwrap_or(0);

    let mut claims = Section::new("Observations on the 5000 fields", &["claim", "value"]);
    for (claim, value) in [
        (
            "the last P",
            Value::new(quartic.last().map_or(0, |case| case.prime), 226_241),
        ),
        (
            "P where the period gives a power of the unit",
            Value::new(primes_where(|seen| seen.unit_power > 1), "17 41"),
        ),
        (
            "(B) P with a group that is not cyclic",
            Value::new(not_cyclic(&quartic), "54713 201881"),
        ),
        (
            "(B) the same for real quadratic fields",
            Value::new(not_cyclic(&quadratic), "32009 62501"),
        ),
        (
            "(C) P with h > 1 and a least prime principal",
            Value::new(primes_where(is_exception), "none"),
        ),
        (
            "(C) cyclic groups with h > 1",
            Value::new(cyclic().count(), 1004),
        ),
        (
            "(C) of those, not generated by a least prime",
            Value::new(not_generated, 23),
        ),
        (
            "(E) longest preperiod of a prime below the Gauss bound",
            Value::new(preperiod, 9),
        ),
    ] {
        claims.push(claim, [value]);
    }
    Ok(vec![
        distribution(
            "Class numbers of the first quartic fields of prime discriminant",
            &quartic,
            0,
        ),
        distribution(
            "Class numbers of the first real quadratic fields of prime discriminant",
            &quadratic,
            1,
        ),
        claims,
        examples()?,
    ])
}

/// The distribution over every base, and the test of (C).
fn extend(count: u64, options: &Options) -> Result<Vec<Section>> {
    if count > 10_000_000 {
        return Err(Error::Limit(
            "the count is too large: the limit is 10^7 fields over each base".into(),
        ));
    }
    let cancel = options.request(&[])?.cancel;
    cancel.begin_pass("over Q");
    let quadratic = cases(&first_primes(Family::RealQuadratic, count), options)?;
    let mut columns = vec![(
        quadratic
            .iter()
            .map(|case| case.class_number)
            .collect::<Vec<_>>(),
        quadratic.last().map_or(0, |case| case.prime),
    )];
    let mut conjecture = Section::new(
        "Fields with h > 1 in which a least prime left by the principal period is principal",
        &["base", "fields", "first P"],
    );
    let mut headings = vec!["h".to_owned(), "Q".to_owned()];
    for (base, number) in BASES.into_iter().zip(1..) {
        cancel.begin_pass(&format!("base {number} of {}", BASES.len()));
        let (mut class_numbers, mut last, mut exceptions) = (Vec::new(), 0, Vec::new());
        survey(
            &first_primes(Family::RelativeQuadratic, count).base(base),
            false,
            options,
            |prime, observation| {
                class_numbers.push(observation.class_number);
                exceptions.extend(is_exception(&observation).then_some(prime));
                last = prime;
            },
        )?;
        columns.push((class_numbers, last));
        headings.push(format!("Q(sqrt({base}))"));
        conjecture.push(
            format!("Q(sqrt({base}))"),
            [
                Value::unprinted(exceptions.len()),
                Value::unprinted(listed(exceptions.into_iter().take(8))),
            ],
        );
    }

    let title = format!("Class numbers of the first {count} prime discriminants over each base");
    let mut section = Section {
        title,
        headings,
        rows: Vec::new(),
    };
    let mut tally = |label: String, test: &dyn Fn(u64) -> bool| {
        section.push(
            label,
            columns.iter().map(|(class_numbers, _)| {
                Value::unprinted(class_numbers.iter().filter(|&&h| test(h)).count())
            }),
        );
    };
    (0..PRINTED_TABLE.len()).for_each(|row| tally(bin_label(row), &|h| bin(h) == row));
    [3, 5, 7]
        .into_iter()
        .for_each(|p| tally(format!("multiple of {p}"), &|h| h % p == 0));
    section.push(
        "last prime",
        columns.iter().map(|(_, last)| Value::unprinted(last)),
    );
    Ok(vec![section, conjecture])
}
