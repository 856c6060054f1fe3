//! Lakein (1974): the distribution of class numbers for prime discriminants, and the observations of section 4.
//!
//! The paper takes the first 5000 quadratic extensions of Q(i) of prime discriminant, and letters its observations.
//! `reproduce` repeats that, and `extend` carries the distribution and observation (C) to more fields and other bases.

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

/// The number of fields of each kind in the paper.
const CASES: u64 = 5000;

/// The fields that a thread takes at a time. They share one list of primes.
const BATCH: usize = 500;

/// The last row of the table, which holds every h > 30.
const LAST_BIN: usize = 15;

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

/// Two printed cycles of one field, and how the paper says that their classes are related.
struct Example {
    observation: &'static str,
    field: &'static str,
    relation: &'static str,
    /// A label and a cycle, from its least ideal and with each a in the first quadrant.
    cycles: [(&'static str, &'static str); 2],
}

#[rustfmt::skip]
const EXAMPLES: [Example; 2] = [
    Example {
        observation: "(D)",
        field: "Q(sqrt(29+36*i))",
        relation: "inverse classes",
        cycles: [
            ("(D) P = 2137, class C", "1+i, 2+2*i ~ 3+2*i, 3+2*i"),
            ("(D) P = 2137, class C^6", "1+i, 2+i ~ 3+i, 3+i"),
        ],
    },
    Example {
        observation: "(F)",
        field: "Q(sqrt(43+28*i))",
        relation: "one class",
        cycles: [
            ("(F) P = 2633, cycle A", "2+2*i, 3-i ~ 4, 3+2*i ~ 3+2*i, 5+i"),
            ("(F) P = 2633, cycle B", "3+i, 4+2*i ~ 2+4*i, 5 ~ 1+4*i, 5-i"),
        ],
    },
];

/// A field of prime discriminant.
struct Case {
    /// The discriminant, or the norm of the relative one.
    prime: u64,
    class_number: u64,
    is_cyclic: bool,
}

/// What the cycles of one relative quadratic field show.
struct Observed {
    /// The norm of the relative discriminant.
    prime: u64,
    observation: Observation,
}

/// The class numbers of the first fields over one base.
#[derive(Default)]
struct Sample {
    class_numbers: Vec<u64>,
    last_prime: u64,
}

impl Sample {
    fn add(&mut self, prime: u64, class_number: u64) {
        self.class_numbers.push(class_number);
        self.last_prime = prime;
    }
}

/// The row of the table for an odd class number.
fn bin(class_number: u64) -> usize {
    (class_number as usize / 2).min(LAST_BIN)
}

fn bin_label(bin: usize) -> String {
    if bin < LAST_BIN {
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

fn case(row: &Invariants) -> Result<Case> {
    let group = row.solution.class_group.as_ref().ok_or_else(incomplete)?;
    let factors = group.word_factors().ok_or_else(incomplete)?;
    let prime = match row.field.over_euclidean_base() {
        Some(field) => field?.discriminant_norm(),
        None => u64::try_from(&row.field.discriminant())?,
    };
    Ok(Case {
        prime,
        class_number: factors.iter().product(),
        is_cyclic: factors.len() < 2,
    })
}

fn cases(table: &Table, options: &Options) -> Result<Vec<Case>> {
    let options = options.clone().columns([Column::ClassGroup]);
    table.rows(&options)?.map(|row| case(&row?)).collect()
}

fn observe_batch(
    batch: Vec<Result<Invariants>>,
    with_preperiods: bool,
    cancel: &Cancel,
) -> Result<Vec<Observed>> {
    let mut primes = Primes::default();
    let mut observed = Vec::new();
    for row in batch {
        let field = row?.field.over_euclidean_base().ok_or_else(incomplete)??;
        observed.push(Observed {
            prime: field.discriminant_norm(),
            observation: observe(&field, &mut primes, with_preperiods, cancel)?,
        });
    }
    Ok(observed)
}

/// Shows `visit` the norm and the observations of each field of a relative quadratic table, in order.
fn survey(
    table: &Table,
    with_preperiods: bool,
    options: &Options,
    mut visit: impl FnMut(Observed),
) -> Result<()> {
    // The listing runs ahead of the work, so nobody watches it.
    let listing = options
        .clone()
        .columns([])
        .threads(1)
        .progress(Progress::new());
    let mut rows = table.rows(&listing)?;
    let batches = std::iter::from_fn(|| {
        let batch: Vec<_> = rows.by_ref().take(BATCH).collect();
        if batch.is_empty() { None } else { Some(batch) }
    });
    let work = |batch: Vec<Result<Invariants>>, cancel: &Cancel| {
        observe_batch(batch, with_preperiods, cancel)
    };
    let cancel = options.request(&[])?.cancel;
    let total = table.count.unwrap_or(u64::MAX);
    let mut done = 0;
    map_in_order(batches, options.thread_count(), &cancel, work, |batch| {
        done += batch.len() as u64;
        cancel.advance_pass(Some(done), done as f64 / total as f64);
        for observed in batch {
            visit(observed);
        }
    })
}

/// Whether the field contradicts (C): h > 1, and yet a least split prime left by the principal period is principal.
fn is_exception(observation: &Observation) -> bool {
    observation.least_prime_orders.contains(&1)
}

/// One half of the printed table: 0 for the quartic fields, and 1 for the quadratic ones.
fn distribution(title: &str, cases: &[Case], half: usize) -> Section {
    let mut section = Section::new(title, &["h", "1000", "2000", "3000", "4000", "5000"]);
    for (row, printed_row) in PRINTED_TABLE.iter().enumerate() {
        let mut values = Vec::new();
        for (printed, thousands) in printed_row[half].iter().zip(1..) {
            let first = cases.iter().take(1000 * thousands);
            let count = first.filter(|case| bin(case.class_number) == row).count();
            values.push(Value::new(count, printed));
        }
        section.push(bin_label(row), values);
    }
    section
}

fn spell_cycle(cycle: &ListedCycle) -> String {
    let ideals: Vec<String> = cycle.ideals.iter().map(|ideal| ideal.join(", ")).collect();
    ideals.join(" ~ ")
}

fn examples() -> Result<Section> {
    let mut section = Section::new(
        "Cycles of reduced ideals, where a, b stands for [a, b + Omega]",
        &["example", "value"],
    );
    for example in EXAMPLES {
        let field: Field = example.field.parse()?;
        let field = field.over_euclidean_base().ok_or_else(incomplete)??;
        let (group, cycles) = list_cycles(&field, &Cancel::new())?;
        let h: u64 = group.iter().product();
        let mut classes = Vec::new();
        for (label, printed) in example.cycles {
            // The cycle that starts with the same ideal.
            let first_ideal = printed.split(" ~ ").next().unwrap_or_default();
            let found = cycles
                .iter()
                .find(|cycle| cycle.ideals[0].join(", ") == first_ideal);
            let computed = found.map(spell_cycle).unwrap_or_default();
            section.push(label, [Value::new(computed, printed)]);
            if let Some(cycle) = found
                && let Some(&class) = cycle.class.first()
            {
                classes.push(class);
            }
        }
        let item = example.observation;
        let relation = match classes[..] {
            [x, y] if x == y => "one class",
            [x, y] if x + y == h => "inverse classes",
            _ => "unrelated classes",
        };
        section.push(
            format!("{item} these lie in"),
            [Value::new(relation, example.relation)],
        );
        section.push(format!("{item} class number"), [Value::new(h, 7)]);
    }
    Ok(section)
}

fn not_cyclic(cases: &[Case]) -> String {
    let chosen = cases.iter().filter(|case| !case.is_cyclic);
    listed(chosen.map(|case| case.prime))
}

fn primes_where(observed: &[Observed], test: fn(&Observation) -> bool) -> String {
    let chosen = observed.iter().filter(|field| test(&field.observation));
    listed(chosen.map(|field| field.prime))
}

/// The claims of section 4. `quartic` and `observed` hold the same fields in the same order.
fn observations(quartic: &[Case], observed: &[Observed], quadratic: &[Case]) -> Section {
    let mut cyclic = 0;
    let mut not_generated = 0;
    let mut longest_preperiod = 0;
    for (case, field) in quartic.iter().zip(observed) {
        let seen = &field.observation;
        longest_preperiod = seen.preperiod.max(longest_preperiod);
        if case.is_cyclic && case.class_number > 1 {
            cyclic += 1;
            if !seen.least_prime_orders.contains(&seen.class_number) {
                not_generated += 1;
            }
        }
    }
    let last_prime = quartic.last().map_or(0, |case| case.prime);
    let unit_powers = primes_where(observed, |seen| seen.unit_power > 1);
    let exceptions = primes_where(observed, is_exception);

    let mut section = Section::new("Observations on the 5000 fields", &["claim", "value"]);
    #[rustfmt::skip]
    let claims = [
        ("the last P", Value::new(last_prime, 226_241)),
        ("P where the period gives a power of the unit", Value::new(unit_powers, "17 41")),
        ("(B) P with a group that is not cyclic", Value::new(not_cyclic(quartic), "54713 201881")),
        ("(B) the same for real quadratic fields", Value::new(not_cyclic(quadratic), "32009 62501")),
        ("(C) P with h > 1 and a least prime principal", Value::new(exceptions, "none")),
        ("(C) cyclic groups with h > 1", Value::new(cyclic, 1004)),
        ("(C) of those, not generated by a least prime", Value::new(not_generated, 23)),
        ("(E) longest preperiod of a prime below the Gauss bound", Value::new(longest_preperiod, 9)),
    ];
    for (claim, value) in claims {
        section.push(claim, [value]);
    }
    section
}

fn reproduce(options: &Options) -> Result<Vec<Section>> {
    let table = first_primes(Family::RelativeQuadratic, CASES);
    let quartic = cases(&table, options)?;
    let quadratic = cases(&first_primes(Family::RealQuadratic, CASES), options)?;
    let mut observed = Vec::new();
    survey(&table, true, options, |field| observed.push(field))?;
    let quartic_title = "Class numbers of the first quartic fields of prime discriminant";
    let quadratic_title = "Class numbers of the first real quadratic fields of prime discriminant";
    Ok(vec![
        distribution(quartic_title, &quartic, 0),
        distribution(quadratic_title, &quadratic, 1),
        observations(&quartic, &observed, &quadratic),
        examples()?,
    ])
}

/// For each sample, how many of its class numbers pass the test.
fn tally(samples: &[Sample], test: impl Fn(u64) -> bool) -> Vec<Value> {
    let mut values = Vec::new();
    for sample in samples {
        let count = sample.class_numbers.iter().filter(|&&h| test(h)).count();
        values.push(Value::unprinted(count));
    }
    values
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
    let mut over_q = Sample::default();
    for case in cases(&first_primes(Family::RealQuadratic, count), options)? {
        over_q.add(case.prime, case.class_number);
    }
    let mut samples = vec![over_q];
    let mut conjecture = Section::new(
        "Fields with h > 1 in which a least prime left by the principal period is principal",
        &["base", "fields", "first P"],
    );
    let mut headings = vec!["h".to_owned(), "Q".to_owned()];
    for (base, number) in BASES.into_iter().zip(1..) {
        cancel.begin_pass(&format!("base {number} of {}", BASES.len()));
        let table = first_primes(Family::RelativeQuadratic, count).base(base);
        let mut sample = Sample::default();
        let mut exceptions = Vec::new();
        survey(&table, false, options, |field| {
            sample.add(field.prime, field.observation.class_number);
            if is_exception(&field.observation) {
                exceptions.push(field.prime);
            }
        })?;
        samples.push(sample);
        let name = format!("Q(sqrt({base}))");
        let first_exceptions = listed(exceptions.iter().take(8));
        conjecture.push(
            &name,
            [
                Value::unprinted(exceptions.len()),
                Value::unprinted(first_exceptions),
            ],
        );
        headings.push(name);
    }

    let title = format!("Class numbers of the first {count} prime discriminants over each base");
    let mut section = Section {
        title,
        headings,
        rows: Vec::new(),
    };
    for row in 0..=LAST_BIN {
        section.push(bin_label(row), tally(&samples, |h| bin(h) == row));
    }
    for p in [3, 5, 7] {
        section.push(format!("multiple of {p}"), tally(&samples, |h| h % p == 0));
    }
    let last_primes = samples
        .iter()
        .map(|sample| Value::unprinted(sample.last_prime));
    section.push("last prime", last_primes);
    Ok(vec![section, conjecture])
}
