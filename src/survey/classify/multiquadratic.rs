//! All imaginary multiquadratic fields whose class number divides N, degree by degree (Feaver and Puskás 2017).
//!
//! The class numbers of a field's imaginary quadratic subfields multiply to a divisor of N times a known power of 2,
//! which is kept as a [`Budget`]. Degree 4 comes from pairs of quadratic fields, and each later degree from extending
//! the fields of the one before. A candidate that fits the budget has its class number computed, with proof.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::candidate::{
    Budget, Candidate, Found, Imaginary, discriminant, examine, proved_class_number, times,
};
use super::imaginary_quadratic::QuadraticField;
use super::search::Search;
use crate::families::quadratic::{Subfields, genus_count};
use crate::runtime::{Cancel, Result};

/// The first members of pairs in one job. Each meets many partners, so a job takes few.
const FIRST_MEMBERS_PER_JOB: usize = 16;

/// The fields in one job above degree 4. They share the work on their common subfields.
const FIELDS_PER_JOB: usize = 256;

/// The result of the search.
pub(super) struct List {
    pub(super) fields: Vec<Found>,
    /// Sentences on why no higher degree is needed, each after a space.
    pub(super) why_it_ends: String,
}

/// The radicands of each class number.
type ByClassNumber = BTreeMap<u64, Vec<i128>>;

fn by_class_number(subfields: &[Imaginary]) -> ByClassNumber {
    let mut groups = ByClassNumber::new();
    for subfield in subfields {
        groups
            .entry(subfield.class_number)
            .or_default()
            .push(subfield.radicand);
    }
    for group in groups.values_mut() {
        group.sort_unstable();
        group.dedup();
    }
    groups
}

/// How many pairs of imaginary quadratic fields passed each test in turn, and the fields that they gave.
#[derive(Default)]
struct Pairs {
    fitting: usize,
    left_by_genus: usize,
    left_by_class_number: usize,
    found: Vec<Found>,
}

impl Pairs {
    /// Tests the pairs of `first` with the inputs before it. So each pair is taken once, from its member with the larger
    /// class number.
    fn search(
        &mut self,
        first: Imaginary,
        inputs: &ByClassNumber,
        multiple: u64,
        subfields: &mut Subfields,
        cancel: &Cancel,
    ) -> Result<()> {
        let Some(budget) = Budget::new(multiple, 2).spend(first.class_number) else {
            return Ok(());
        };
        for (&class_number, radicands) in inputs.range(..=first.class_number) {
            let Some(left) = budget.spend(class_number) else {
                continue;
            };
            for &radicand in radicands {
                if class_number == first.class_number && radicand >= first.radicand {
                    continue;
                }
                self.fitting += 1;
                let real = discriminant(times(first.radicand, radicand))?;
                if left.spend(genus_count(&real)).is_none() {
                    continue;
                }
                self.left_by_genus += 1;
                let real_class_number = proved_class_number(real, subfields, cancel)?;
                if left.spend(real_class_number).is_none() {
                    continue;
                }
                self.left_by_class_number += 1;
                let second = Imaginary {
                    radicand,
                    class_number,
                };
                if let Some(found) = examine(&[first, second], multiple, subfields, cancel)? {
                    self.found.push(found);
                }
            }
        }
        Ok(())
    }

    fn append(&mut self, other: Self) {
        self.fitting += other.fitting;
        self.left_by_genus += other.left_by_genus;
        self.left_by_class_number += other.left_by_class_number;
        self.found.extend(other.found);
    }
}

/// Degree 4, where h is half or all of the product of the three quadratic class numbers.
fn biquadratic(multiple: u64, inputs: &ByClassNumber, search: &mut Search) -> Result<Vec<Found>> {
    let mut firsts = Vec::new();
    for (&class_number, radicands) in inputs {
        for &radicand in radicands {
            firsts.push(Imaginary {
                radicand,
                class_number,
            });
        }
    }
    let search_batch = |batch: &[Imaginary], cancel: &Cancel| {
        let mut subfields = Subfields::default();
        let mut pairs = Pairs::default();
        for &first in batch {
            pairs.search(first, inputs, multiple, &mut subfields, cancel)?;
        }
        Ok(vec![pairs])
    };
    let mut all = Pairs::default();
    for pairs in search.map(
        "searching degree 4",
        &firsts,
        FIRST_MEMBERS_PER_JOB,
        search_batch,
    )? {
        all.append(pairs);
    }
    search.record("degree 4: pairs whose class numbers fit", all.fitting);
    search.record(
        "degree 4: left by genus theory of the real subfield",
        all.left_by_genus,
    );
    search.record(
        "degree 4: left by its class number",
        all.left_by_class_number,
    );
    Ok(all.found)
}

/// Extends the fields of one degree to candidates for the next.
struct Extender<'a> {
    multiple: u64,
    /// The class number of each negative radicand for which it divides 2N.
    known: &'a FxHashMap<i128, u64>,
    /// The radicands to extend by.
    radicands: ByClassNumber,
}

impl Extender<'_> {
    /// Whether the products of r with some positive radicands may fit the budget, with no class number computed.
    ///
    /// A radicand that is not known has a class number that does not divide 2N. If it is to fit, its odd part divides N,
    /// so it has more twos than 2N: usually too many, and then it need not be computed.
    fn may_fit(&self, r: i128, positive: &[i128], mut budget: Budget) -> bool {
        let least_unknown = 4 << self.multiple.trailing_zeros();
        for &m in positive {
            let h = self
                .known
                .get(&times(m, r))
                .copied()
                .unwrap_or(least_unknown);
            let Some(left) = budget.spend(h) else {
                return false;
            };
            budget = left;
        }
        true
    }

    fn subfield(
        &self,
        radicand: i128,
        subfields: &mut Subfields,
        cancel: &Cancel,
    ) -> Result<Imaginary> {
        let class_number = match self.known.get(&radicand) {
            Some(&h) => h,
            None => proved_class_number(discriminant(radicand)?, subfields, cancel)?,
        };
        Ok(Imaginary {
            radicand,
            class_number,
        })
    }

    /// The extensions of one field whose imaginary subfields' class numbers fit the budget.
    fn extensions(
        &self,
        base: &[Imaginary],
        subfields: &mut Subfields,
        cancel: &Cancel,
    ) -> Result<Vec<Candidate>> {
        // Half of the base's square classes are negative, and an extension has twice as many classes.
        let rank = base.len().ilog2() + 2;
        let Some(budget) = Budget::new(self.multiple, rank).spend_all(base) else {
            return Ok(Vec::new());
        };
        let mut positive = Vec::new();
        for subfield in &base[1..] {
            positive.push(times(subfield.radicand, base[0].radicand));
        }
        let mut candidates = Vec::new();
        for (&h, group) in &self.radicands {
            let Some(left) = budget.spend(h) else {
                continue;
            };
            for &r in group {
                let is_in_base = base.iter().any(|subfield| subfield.radicand == r);
                if is_in_base || !self.may_fit(r, &positive, left) {
                    continue;
                }
                let mut candidate = base.to_vec();
                for &m in &positive {
                    candidate.push(self.subfield(times(m, r), subfields, cancel)?);
                }
                candidate.push(self.subfield(r, subfields, cancel)?);
                if budget.spend_all(&candidate[base.len()..]).is_some() {
                    candidate.sort_unstable_by(|x, y| y.cmp(x));
                    candidates.push(candidate);
                }
            }
        }
        Ok(candidates)
    }

    fn extend_all(&self, fields: &[Found], cancel: &Cancel) -> Result<Vec<Candidate>> {
        let mut subfields = Subfields::default();
        let mut candidates = Vec::new();
        for found in fields {
            candidates.extend(self.extensions(&found.imaginary, &mut subfields, cancel)?);
        }
        Ok(candidates)
    }
}

fn examine_all(candidates: &[Candidate], multiple: u64, cancel: &Cancel) -> Result<Vec<Found>> {
    let mut subfields = Subfields::default();
    let mut fields = Vec::new();
    for candidate in candidates {
        if let Some(found) = examine(candidate, multiple, &mut subfields, cancel)? {
            fields.push(found);
        }
    }
    Ok(fields)
}

/// The next degree. Each of its fields is one of this degree with a negative radicand of another (Lemma 24).
fn next_degree(
    multiple: u64,
    fields: &[Found],
    known: &FxHashMap<i128, u64>,
    search: &mut Search,
) -> Result<Vec<Found>> {
    let mut occurring = Vec::new();
    for found in fields {
        for subfield in &found.imaginary {
            if known.contains_key(&subfield.radicand) {
                occurring.push(*subfield);
            }
        }
    }
    let radicands = by_class_number(&occurring);
    let degree = 4 * fields[0].imaginary.len();
    let radicand_count = radicands.values().map(Vec::len).sum();
    search.record(
        format!("degree {degree}: radicands to extend by"),
        radicand_count,
    );

    let extender = Extender {
        multiple,
        known,
        radicands,
    };
    let label = format!("extending to degree {degree}");
    let mut candidates = search.map(&label, fields, FIELDS_PER_JOB, |batch, cancel| {
        extender.extend_all(batch, cancel)
    })?;
    candidates.sort_unstable();
    candidates.dedup();
    search.record(
        format!("degree {degree}: candidates whose imaginary subfields fit"),
        candidates.len(),
    );

    let label = format!("testing degree {degree}");
    search.map(&label, &candidates, FIELDS_PER_JOB, |batch, cancel| {
        examine_all(batch, multiple, cancel)
    })
}

/// The highest degree that Theorem 13 allows, if the class number is a power of 2 below 2^37.
fn degree_bound(multiple: u64) -> Option<u32> {
    multiple
        .is_power_of_two()
        .then_some(if multiple < 128 { 32 } else { 64 })
}

/// The fields, up to `last_degree` if that is given. `quadratic` has all imaginary quadratic fields whose class number
/// divides twice `multiple`.
pub(super) fn with_class_number_dividing(
    multiple: u64,
    quadratic: &[QuadraticField],
    last_degree: Option<u32>,
    search: &mut Search,
) -> Result<List> {
    let mut inputs = Vec::new();
    let mut known = FxHashMap::default();
    for field in quadratic {
        let radicand = field.discriminant().radicand();
        inputs.push(Imaginary {
            radicand,
            class_number: field.class_number,
        });
        known.insert(radicand, field.class_number);
    }
    let bound = degree_bound(multiple);
    let mut why_it_ends = match bound {
        Some(bound) => {
            format!(" Theorem 13 of Feaver and Puskas (2017) allows no degree above {bound}.")
        }
        None => String::new(),
    };
    let mut fields = Vec::new();
    let mut degree = 4;
    let mut latest = biquadratic(multiple, &by_class_number(&inputs), search)?;
    loop {
        search.record(
            format!("degree {degree}: fields with h dividing {multiple}"),
            latest.len(),
        );
        if latest.is_empty() {
            why_it_ends += &format!(
                " No field of degree {degree} has h dividing {multiple}, so none of higher degree has."
            );
            break;
        }
        if last_degree == Some(degree) || bound == Some(degree) {
            fields.extend(latest);
            break;
        }
        let next = next_degree(multiple, &latest, &known, search)?;
        fields.extend(latest);
        latest = next;
        degree *= 2;
    }
    Ok(List {
        fields,
        why_it_ends,
    })
}
