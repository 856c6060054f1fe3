//! Proved class numbers of the imaginary fields of a window, where counting their forms would take too long.
//!
//! Genus theory and Rédei's matrix give the index of the fourth powers, and `search` finds a number m that is probably their
//! order. Some classes then show that m divides that order, and a `ceiling` on h, from tables of `symbols`, leaves no room for a
//! multiple. Each field is proved by its own ceiling, so a window may have any width. `docs/methods/quadratic.md` has the argument.

mod ceiling;
mod search;
mod symbols;

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use self::ceiling::{Ceiling, Ceilings};
use self::search::{Search, annihilators};
use super::census::Tally;
use super::discriminant::Discriminant;
use super::form::Forms;
use super::form_lanes::{LANES_LIMIT, Power, powers};
use super::genus::Genus;
use crate::arith::factor::factor;

/// The |D| that are served. Below them a field's own bounds are as quick.
pub(crate) const FAR: RangeInclusive<u64> = 50_000_000..=LANES_LIMIT;

/// The classes that are tried for a prime p. Each fails with a chance of 1/p, unless the p-part is not cyclic.
const TRIES: usize = 6;

/// A divisor of h is passed on only if the ceiling is at most so many times it. Otherwise the search had little to go on.
const MOST_MISSING: u32 = 1000;

/// A field of discriminant −`size`.
pub(crate) struct FarField<'a> {
    pub(crate) size: u64,
    /// Those that divide the discriminant, in increasing order.
    pub(crate) primes: &'a [u128],
}

/// What is shared by the fields with |D| a little below some size.
pub(crate) struct Window {
    last: u64,
    ceilings: Ceilings,
}

/// A field with a number m for which (x⁴)^m = 1, where x is its first split prime.
struct Candidate {
    /// Its place in the list of fields.
    place: usize,
    size: u64,
    /// The index of the fourth powers in the class group.
    index: u32,
    m: u32,
    ceiling: u32,
}

/// A power of a prime that exactly divides a candidate's m, and is not yet known to divide the order of a fourth power.
struct Doubt {
    candidate: usize,
    p: u32,
    power: u32,
}

impl Candidate {
    /// What is known of h, given the part of m that divides the order of a fourth power.
    fn tally(&self, shown: u32) -> Option<Tally> {
        let divisor = self
            .index
            .checked_mul(shown)
            .filter(|&divisor| divisor <= self.ceiling)?;
        if divisor > self.ceiling / 2 {
            return Some(Tally::Settled(divisor));
        }
        let guess = self.index.checked_mul(self.m)?;
        let is_promising = guess > self.ceiling / 2 && divisor >= self.ceiling / MOST_MISSING;
        is_promising.then_some(Tally::Between {
            low: divisor,
            guess,
            high: self.ceiling,
        })
    }
}

/// Keeps the doubts that the split prime of this number does not settle.
///
/// If w = (x⁴)^(m/p) has the order p, then the order of x⁴ has the same power of p as m.
fn settle(doubts: &mut Vec<Doubt>, attempt: usize, candidates: &[Candidate]) {
    doubts.sort_unstable_by_key(|doubt| candidates[doubt.candidate].m / doubt.p);
    let first_power = |doubt: &Doubt| {
        let Candidate { size, m, .. } = candidates[doubt.candidate];
        let forms = Forms::new(-i128::from(size));
        Power {
            size,
            form: forms
                .split_primes()
                .nth(attempt)
                .unwrap_or(forms.principal()),
            exponent: 4 * (m / doubt.p),
        }
    };
    let mut tests: Vec<Power> = doubts.iter().map(first_power).collect();
    let parts = powers(&tests);
    let mut is_settled: Vec<bool> = parts.iter().map(|w| w.a != 1).collect();
    // The search has shown that w^p = 1 for the first prime.
    if attempt > 0 {
        for ((test, form), doubt) in tests.iter_mut().zip(parts).zip(&*doubts) {
            test.form = form;
            test.exponent = doubt.p;
        }
        for (is_settled, power) in is_settled.iter_mut().zip(powers(&tests)) {
            *is_settled &= power.a == 1;
        }
    }
    let mut is_settled = is_settled.into_iter();
    doubts.retain(|_| is_settled.next() == Some(false));
}

/// For each candidate, a divisor of m that is the order of a fourth power.
fn shown_parts(candidates: &[Candidate]) -> Vec<u32> {
    let mut doubts = Vec::new();
    for (candidate, Candidate { m, .. }) in candidates.iter().enumerate() {
        for (p, exponent) in factor((*m).into()) {
            let p = p as u32;
            let power = p.pow(exponent);
            doubts.push(Doubt {
                candidate,
                p,
                power,
            });
        }
    }
    for attempt in 0..TRIES {
        settle(&mut doubts, attempt, candidates);
    }
    let mut shown: Vec<u32> = candidates.iter().map(|candidate| candidate.m).collect();
    for doubt in doubts {
        shown[doubt.candidate] /= doubt.power;
    }
    shown
}

impl Window {
    /// One that serves up to this |D|, which must be [`FAR`], and a little beyond.
    pub(crate) fn reaching(size: u64) -> Self {
        let last = (size + size / 128).min(*FAR.end());
        Self {
            last,
            ceilings: Ceilings::up_to(last),
        }
    }

    /// Whether it serves up to this |D|, with ceilings that are close there.
    pub(crate) fn suits(&self, size: u64) -> bool {
        (self.last - self.last / 64..=self.last).contains(&size)
    }

    fn candidates(&self, fields: &[FarField]) -> Vec<Candidate> {
        let sizes: Vec<u64> = fields.iter().map(|field| field.size).collect();
        assert!(sizes.iter().all(|&size| size <= self.last));
        let spread = self.ceilings.spread();
        let mut started = Vec::with_capacity(fields.len());
        for (place, (field, Ceiling { most, l_value })) in
            fields.iter().zip(self.ceilings.of(&sizes)).enumerate()
        {
            let d = -i128::from(field.size);
            let genus = Genus {
                discriminant: &Discriminant::trusted(d, 1),
                primes: field.primes,
            };
            let index = 1 << (genus.two_rank(true) + genus.narrow_four_rank());
            let forms = Forms::new(d);
            let guess = forms.sqrt * f64::from(l_value) / PI / f64::from(index);
            let search = Search {
                size: field.size,
                form: forms.split_primes().next().unwrap_or(forms.principal()),
                guess: guess.round() as u32,
                spread: (guess * spread) as f32,
            };
            let candidate = Candidate {
                place,
                size: field.size,
                index,
                m: 0,
                ceiling: most,
            };
            started.push((search, candidate));
        }
        started.sort_unstable_by_key(|(search, _)| search.guess);
        let (searches, candidates): (Vec<_>, Vec<_>) = started.into_iter().unzip();
        let with_m = |(candidate, m): (Candidate, Option<u32>)| {
            let m = m.filter(|&m| m <= candidate.ceiling)?;
            Some(Candidate { m, ..candidate })
        };
        candidates
            .into_iter()
            .zip(annihilators(&searches))
            .filter_map(with_m)
            .collect()
    }

    /// What can be shown of each class number. The fields lie close together, in increasing order.
    ///
    /// Where it is settled, the fourth powers are a cyclic group.
    pub(crate) fn tallies(&self, fields: &[FarField]) -> Vec<Option<Tally>> {
        let candidates = self.candidates(fields);
        let mut tallies = vec![None; fields.len()];
        for (candidate, shown) in candidates.iter().zip(shown_parts(&candidates)) {
            tallies[candidate.place] = candidate.tally(shown);
        }
        tallies
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::class_group::{ProofMode, Request, Wanted};

    fn fundamental(sizes: std::ops::Range<u64>) -> Vec<(Discriminant, Vec<u128>)> {
        let orders = sizes.filter_map(|size| Discriminant::new(&(-i128::from(size)).into()).ok());
        let fields = orders.filter(Discriminant::is_fundamental);
        fields
            .map(|field| (field.clone(), field.primes().to_vec()))
            .collect()
    }

    fn far_fields(fields: &[(Discriminant, Vec<u128>)]) -> Vec<FarField<'_>> {
        let mut far = Vec::new();
        for (field, primes) in fields {
            let size = field.value().unsigned_abs() as u64;
            far.push(FarField { size, primes });
        }
        far
    }

    fn class_group(field: &Discriminant) -> Vec<u64> {
        let wanted = Wanted {
            class_group: true,
            ..Wanted::default()
        };
        let request = Request {
            proof: ProofMode::Grh,
            ..Request::new(wanted)
        };
        let group = field.solve(&request).unwrap().class_group.unwrap();
        group.word_factors().unwrap().to_vec()
    }

    fn compare_with_single_fields(last: u64, width: u64) {
        let fields = fundamental(last - width..last);
        let tallies = Window::reaching(last).tallies(&far_fields(&fields));
        let mut settled = 0;
        for ((field, _), tally) in fields.iter().zip(tallies) {
            let group = class_group(field);
            let h = group.iter().product::<u64>() as u32;
            match tally {
                Some(Tally::Settled(found)) => {
                    assert_eq!(found, h, "{}", field.value());
                    assert!(
                        group
                            .iter()
                            .rev()
                            .skip(1)
                            .all(|&factor| factor <= 4 && factor != 3)
                    );
                    settled += 1;
                }
                Some(Tally::Between { low, high, .. }) => {
                    assert!(h.is_multiple_of(low) && h <= high)
                }
                _ => {}
            }
        }
        assert!(10 * settled > 8 * fields.len(), "{settled}");
    }

    #[test]
    fn a_window_agrees_with_single_fields() {
        compare_with_single_fields(1 << 34, 400);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn windows_agree_with_single_fields_up_to_the_limit() {
        for last in [*FAR.start(), 1 << 32, 1 << 40, 1 << 44, *FAR.end()] {
            compare_with_single_fields(last, 12_000);
        }
    }

    #[test]
    fn a_class_number_that_is_made_too_small_or_too_large_is_not_settled() {
        let last = 1 << 34;
        let fields = fundamental(last - 200..last);
        let window = Window::reaching(last);
        let mut tried = 0;
        for candidate in window.candidates(&far_fields(&fields)) {
            let group = class_group(&fields[candidate.place].0);
            let true_m = group.iter().product::<u64>() as u32 / candidate.index;
            let too_small = factor(true_m.into())
                .into_iter()
                .map(|(p, _)| true_m / p as u32);
            for m in too_small.chain([2 * true_m, 3 * true_m]) {
                // A search gives only an m that kills its class.
                let forms = Forms::new(-i128::from(candidate.size));
                let power = Power {
                    size: candidate.size,
                    form: forms.split_primes().next().unwrap(),
                    exponent: 4 * m,
                };
                let false_one = Candidate { m, ..candidate };
                let shown = match powers(&[power])[0].a {
                    1 => shown_parts(std::slice::from_ref(&false_one))[0],
                    _ => m,
                };
                if let Some(Tally::Settled(h)) = false_one.tally(shown) {
                    assert_eq!(h, true_m * candidate.index);
                    assert!(m > true_m);
                }
                tried += 1;
            }
        }
        assert!(tried > 100);
    }
}
