//! All imaginary multiquadratic fields whose class number divides N, degree by degree (Feaver and Puskás 2017).

use std::collections::BTreeMap;

use dashu_base::Gcd;
use rustc_hash::FxHashMap;

use super::Search;
use crate::arith::squarefree::SquareClass;
use crate::class_group::{ProofMode, Request, Wanted};
use crate::families::multiquadratic::{Multiquadratic, solve};
use crate::families::quadratic::{Discriminant, Quadratic, Subfields, genus_count};
use crate::runtime::{Cancel, Result};

/// What is left of a number that a product of class numbers must divide.
#[derive(Clone, Copy)]
struct Budget {
    twos: u32,
    odd: u64,
}

impl Budget {
    /// In degree 2^rank, the imaginary subfields' class numbers multiply to a divisor of 2^(2^(rank − 1) − 1)·h.
    fn new(multiple: u64, rank: u32) -> Self {
        Self {
            twos: multiple.trailing_zeros() + (1 << (rank - 1)) - 1,
            odd: multiple >> multiple.trailing_zeros(),
        }
    }

    fn spend(self, h: u64) -> Option<Self> {
        let (twos, odd) = (
            self.twos.checked_sub(h.trailing_zeros())?,
            h >> h.trailing_zeros(),
        );
        self.odd.is_multiple_of(odd).then(|| Self {
            twos,
            odd: self.odd / odd,
        })
    }
}

/// The squarefree part of the product of two squarefree numbers. Past 2^127 it is only known to be too large.
fn times(m: i128, n: i128) -> i128 {
    if let (Ok(m), Ok(n)) = (i64::try_from(m), i64::try_from(n)) {
        let common = m.unsigned_abs().gcd(n.unsigned_abs()) as i64;
        return i128::from(m / common) * i128::from(n / common);
    }
    let common = m.unsigned_abs().gcd(n.unsigned_abs()) as i128;
    (m / common).saturating_mul(n / common)
}

fn discriminant(m: i128) -> Result<Discriminant> {
    Discriminant::of_field(&SquareClass::of_squarefree(m)?)
}

fn proved_class_number(
    field: Discriminant,
    subfields: &mut Subfields,
    cancel: &Cancel,
) -> Result<u64> {
    let request = Request {
        cancel: cancel.clone(),
        ..Request::new(Wanted::default())
    };
    let subfield = subfields.get(Quadratic::Word(field));
    Ok(subfield
        .class_number(ProofMode::Proved, &request)?
        .0
        .try_into()
        .unwrap_or(u64::MAX))
}

/// A field, by its negative radicands in decreasing order, each with its class number.
type Candidate = Vec<(i128, u64)>;

struct Found {
    field: Multiquadratic,
    negative: Candidate,
    class_number: u64,
}

/// The radicands of each class number.
type ByClassNumber = BTreeMap<u64, Vec<i128>>;

fn by_class_number(radicands: impl Iterator<Item = (i128, u64)>) -> ByClassNumber {
    let mut groups = ByClassNumber::new();
    radicands.for_each(|(m, h)| groups.entry(h).or_default().push(m));
    for group in groups.values_mut() {
        group.sort_unstable();
        group.dedup();
    }
    groups
}

/// The candidate, if its class number divides `multiple`.
fn examine(
    negative: &Candidate,
    multiple: u64,
    subfields: &mut Subfields,
    cancel: &Cancel,
) -> Result<Option<Found>> {
    for &(m, h) in negative {
        subfields
            .get(Quadratic::Word(discriminant(m)?))
            .accept_class_number(h);
    }
    let field =
        Multiquadratic::of_radicands(&negative.iter().map(|&(m, _)| m).collect::<Vec<_>>())?;
    let wanted = Wanted {
        class_number: true,
        ..Wanted::default()
    };
    let solution = solve(
        &field,
        subfields,
        &Request {
            proof: ProofMode::Proved,
            cancel: cancel.clone(),
            ..Request::new(wanted)
        },
    )?;
    let h = solution
        .class_number
        .and_then(|h| u64::try_from(h).ok())
        .filter(|&h| multiple.is_multiple_of(h));
    Ok(h.map(|class_number| Found {
        field,
        negative: negative.clone(),
        class_number,
    }))
}

/// Degree 4, where h is half or all of the product of the three quadratic class numbers.
fn biquadratic(multiple: u64, inputs: &ByClassNumber, search: &mut Search) -> Result<Vec<Found>> {
    let budget = Budget::new(multiple, 2);
    let firsts: Vec<(i128, u64)> = inputs
        .iter()
        .flat_map(|(&h, radicands)| radicands.iter().map(move |&m| (m, h)))
        .collect();
    // Each pair is taken from its member with the larger class number.
    let outcomes = search.map("searching degree 4", &firsts, 16, |batch, cancel| {
        let (mut subfields, mut counts, mut found) = (Subfields::default(), [0; 3], Vec::new());
        for &(m, h) in batch {
            for (&other_h, others) in inputs.range(..=h) {
                let Some(left) = budget.spend(h).and_then(|left| left.spend(other_h)) else {
                    continue;
                };
                for &other in others.iter().filter(|&&other| other_h < h || other < m) {
                    counts[0] += 1;
                    let real = discriminant(times(m, other))?;
                    if left.spend(genus_count(&real)).is_none() {
                        continue;
                    }
                    counts[1] += 1;
                    if left
                        .spend(proved_class_number(real, &mut subfields, cancel)?)
                        .is_some()
                    {
                        counts[2] += 1;
                        found.extend(examine(
                            &vec![(m, h), (other, other_h)],
                            multiple,
                            &mut subfields,
                            cancel,
                        )?);
                    }
                }
            }
        }
        Ok(vec![(counts, found)])
    })?;
    let labels = [
        "pairs whose class numbers fit",
        "left by genus theory of the real subfield",
        "left by its class number",
    ];
    for (stage, label) in labels.iter().enumerate() {
        search.record(
            format!("degree 4: {label}"),
            outcomes.iter().map(|(counts, _)| counts[stage]).sum(),
        );
    }
    Ok(outcomes.into_iter().flat_map(|(_, found)| found).collect())
}

/// The extensions of one field by the `radicands` whose imaginary subfields' class numbers fit the budget.
///
/// A radicand that is not `known` has a class number that does not divide 2N. If it is to fit, its odd part divides N,
/// so it has more twos than 2N: usually too many, and then it need not be computed.
fn extensions(
    base: &Candidate,
    radicands: &ByClassNumber,
    known: &FxHashMap<i128, u64>,
    multiple: u64,
    subfields: &mut Subfields,
    cancel: &Cancel,
) -> Result<Vec<Candidate>> {
    let budget = Budget::new(multiple, base.len().ilog2() + 2);
    let Some(budget) = base.iter().try_fold(budget, |left, &(_, h)| left.spend(h)) else {
        return Ok(Vec::new());
    };
    let positive: Vec<i128> = base[1..]
        .iter()
        .map(|&(m, _)| times(m, base[0].0))
        .collect();
    let least_unknown = 4 << multiple.trailing_zeros();
    let mut candidates = Vec::new();
    for (left, group) in radicands
        .iter()
        .filter_map(|(&h, group)| Some((budget.spend(h)?, group)))
    {
        for &r in group.iter().filter(|&&r| base.iter().all(|&(m, _)| m != r)) {
            let coset = || positive.iter().map(move |&m| times(m, r));
            if coset()
                .try_fold(left, |left, m| {
                    left.spend(known.get(&m).copied().unwrap_or(least_unknown))
                })
                .is_none()
            {
                continue;
            }
            let mut candidate = base.clone();
            for m in coset().chain([r]) {
                let computed = || proved_class_number(discriminant(m)?, subfields, cancel);
                candidate.push((m, known.get(&m).copied().map_or_else(computed, Ok)?));
            }
            if candidate[base.len()..]
                .iter()
                .try_fold(budget, |left, &(_, h)| left.spend(h))
                .is_some()
            {
                candidate.sort_unstable_by(|x, y| y.cmp(x));
                candidates.push(candidate);
            }
        }
    }
    Ok(candidates)
}

/// The next degree. Each of its fields is one of this degree with a negative radicand of another (Lemma 24).
fn next_degree(
    multiple: u64,
    fields: &[Found],
    known: &FxHashMap<i128, u64>,
    search: &mut Search,
) -> Result<Vec<Found>> {
    let radicands = by_class_number(
        fields
            .iter()
            .flat_map(|found| found.negative.iter().copied())
            .filter(|(m, _)| known.contains_key(m)),
    );
    let degree = 4 * fields[0].negative.len();
    search.record(
        format!("degree {degree}: radicands to extend by"),
        radicands.values().map(Vec::len).sum(),
    );
    let mut candidates = search.map(
        &format!("extending to degree {degree}"),
        fields,
        256,
        |batch, cancel| {
            let mut subfields = Subfields::default();
            let lists = batch.iter().map(|found| {
                extensions(
                    &found.negative,
                    &radicands,
                    known,
                    multiple,
                    &mut subfields,
                    cancel,
                )
            });
            Ok(lists.collect::<Result<Vec<_>>>()?.concat())
        },
    )?;
    candidates.sort_unstable();
    candidates.dedup();
    search.record(
        format!("degree {degree}: candidates whose imaginary subfields fit"),
        candidates.len(),
    );
    search.map(
        &format!("testing degree {degree}"),
        &candidates,
        256,
        |batch, cancel| {
            let mut subfields = Subfields::default();
            batch
                .iter()
                .filter_map(|candidate| {
                    examine(candidate, multiple, &mut subfields, cancel).transpose()
                })
                .collect()
        },
    )
}

/// The highest degree that Theorem 13 allows, if the class number is a power of 2 below 2^37.
fn degree_bound(multiple: u64) -> Option<u32> {
    multiple
        .is_power_of_two()
        .then_some(if multiple < 128 { 32 } else { 64 })
}

/// The fields, up to `last_degree` if that is given, with their class numbers; and a sentence on why the search ends.
/// `quadratic` has the |d| and h of all imaginary quadratic fields whose class number divides twice `multiple`.
pub(super) fn with_class_number_dividing(
    multiple: u64,
    quadratic: &[(u64, u64)],
    last_degree: Option<u32>,
    search: &mut Search,
) -> Result<(Vec<(Multiquadratic, u64)>, String)> {
    let known: FxHashMap<i128, u64> = quadratic
        .iter()
        .map(|&(size, h)| (Discriminant::trusted(-i128::from(size), 1).radicand(), h))
        .collect();
    let mut fields = biquadratic(
        multiple,
        &by_class_number(known.iter().map(|(&m, &h)| (m, h))),
        search,
    )?;
    let (mut all, mut degree) = (Vec::new(), 4);
    let bound = degree_bound(multiple);
    let theorem = bound
        .map(|bound| {
            format!(" Theorem 13 of Feaver and Puskas (2017) allows no degree above {bound}.")
        })
        .unwrap_or_default();
    loop {
        search.record(
            format!("degree {degree}: fields with h dividing {multiple}"),
            fields.len(),
        );
        all.extend(
            fields
                .iter()
                .map(|found| (found.field.clone(), found.class_number)),
        );
        if fields.is_empty() {
            return Ok((
                all,
                format!(
                    "{theorem} No field of degree {degree} has h dividing {multiple}, so none of higher degree has."
                ),
            ));
        }
        if last_degree == Some(degree) || bound == Some(degree) {
            return Ok((all, theorem));
        }
        (fields, degree) = (next_degree(multiple, &fields, &known, search)?, 2 * degree);
    }
}
