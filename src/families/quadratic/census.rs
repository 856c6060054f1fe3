//! Counts the forms of a whole window of discriminants at once.
//!
//! For a fixed first coefficient a, the number of b with b² ≡ D mod 4a has period a along D, D + 4, D + 8, …. So each a
//! contributes a pattern of bytes, and the patterns are summed with vector instructions: 32 discriminants an
//! instruction, where listing the forms would take one instruction a form.

use std::ops::Range;

use multiversion::multiversion;

use super::pattern::{Batch, CHUNK, first_from};
use super::root_count::{arc_above_corner, arc_above_one, largest_coefficient};
use crate::runtime::{Cancel, Result};

/// Windows end here at the latest. Counts then fit 32 bits, and the patterns of a batch fit in about 10 MB.
pub(crate) const CENSUS_LIMIT: u64 = 100_000_000_000;

/// A census pays for its patterns if it is wider than |D| over this.
const VALUES_PER_UNIT_OF_WIDTH: u64 = 1500;

/// What a table has shown of one discriminant's classes. A census includes the forms that are not primitive.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tally {
    /// The number of reduced forms, for D < 0.
    Forms(u32),
    /// Lower and upper bounds on the sum of hR over the orders that contain this one, for D > 0.
    Arcs(f32, f32),
    /// The class number of an imaginary field.
    Settled(u32),
    /// Bounds on that, with its likely value.
    Between { low: u32, guess: u32, high: u32 },
}

/// Whether a census can pay for `window`: making the patterns costs about |D|/6 steps, and listing the forms of one
/// discriminant about √|D|.
pub(crate) fn is_worth_a_census(window: &Range<u64>) -> bool {
    window.end <= CENSUS_LIMIT + 1 && window.end - window.start > window.end.isqrt()
}

/// Whether a census of `window` is faster than bounds on each class number and a search between them.
pub(crate) fn beats_single_fields(window: &Range<u64>) -> bool {
    is_worth_a_census(window) && window.end - window.start > window.end / VALUES_PER_UNIT_OF_WIDTH
}

#[multiversion(targets("x86_64+avx2"))]
fn drain_counts(batch: &mut Batch, counts: &mut [u32]) {
    for chunk in counts.as_chunks_mut::<CHUNK>().0 {
        for (count, sum) in chunk.iter_mut().zip(batch.next_chunk()) {
            *count = count.wrapping_add(sum.into());
        }
    }
    batch.clear();
}

/// What one root adds to the lower sum of arcs, and to the upper one.
#[derive(Clone, Copy)]
struct Weights {
    low: f32,
    high: f32,
}

#[multiversion(targets("x86_64+avx2"))]
fn drain_arcs(batch: &mut Batch, weights: Weights, lows: &mut [f32], highs: &mut [f32]) {
    let (low_chunks, _) = lows.as_chunks_mut::<CHUNK>();
    let (high_chunks, _) = highs.as_chunks_mut::<CHUNK>();
    for (lows, highs) in low_chunks.iter_mut().zip(high_chunks) {
        for ((low, high), sum) in lows.iter_mut().zip(highs).zip(batch.next_chunk()) {
            *low += weights.low * f32::from(sum);
            *high += weights.high * f32::from(sum);
        }
    }
    batch.clear();
}

#[multiversion(targets("x86_64+avx2"))]
fn height_of(pattern: &[u8]) -> u8 {
    pattern.iter().copied().fold(0, u8::max)
}

/// Adds `weight` to the counts from `slot` on, at intervals of `step`.
fn scatter(counts: &mut [u32], mut slot: usize, step: u64, weight: u8) {
    while let Some(count) = counts.get_mut(slot) {
        *count += u32::from(weight);
        slot += step as usize;
    }
}

/// The discriminants ±first, ±(first + 4), … of one sign; `length` is rounded up to whole chunks.
struct Progression {
    first: u64,
    length: usize,
    real: bool,
}

impl Progression {
    /// Adds to `pattern`, which has the length a, the roots b of b² ≡ D mod 4a from `least_b` to a.
    ///
    /// Each b stands for −b too, but for 0 and a. A root that would overflow its byte goes to `spill`.
    #[inline]
    fn add_roots(&self, least_b: u64, pattern: &mut [u8], mut spill: impl FnMut(usize, u8)) {
        let a = pattern.len() as u64;
        let signed = |n: u64| if self.real { n as i64 } else { -(n as i64) };
        let mut b = least_b + ((least_b ^ self.first) & 1);
        let mut slot = ((signed(b * b) - self.first as i64) / 4).rem_euclid(a as i64) as usize;
        let period = pattern.len();
        // (b + 2)²/4 − b²/4 = b + 1, which is below a whenever there is a next b.
        let mut step = if self.real {
            b + 1
        } else {
            a.wrapping_sub(b + 1)
        } as usize;
        let growth = if self.real { 2 } else { -2 };
        let mut add = |weight: u8| {
            match pattern[slot].checked_add(weight) {
                Some(sum) => pattern[slot] = sum,
                None => spill(slot, weight),
            }
            slot = slot.wrapping_add(step);
            // This reduces modulo the period with no branch: a difference that wraps round is never the lesser.
            slot = slot.min(slot.wrapping_sub(period));
            step = step.wrapping_add_signed(growth);
        };
        if b == 0 {
            add(1);
            b = 2;
        }
        for _ in (b..a).step_by(2) {
            add(2);
        }
        if b <= a && (a - b).is_multiple_of(2) {
            add(1);
        }
    }

    fn last(&self) -> u64 {
        self.first + 4 * (self.length as u64 - 1)
    }

    /// Counts the forms (a, b, c) with b < `least_b`. Each comes in at the |D| = 4a² − b² where c = a.
    #[inline]
    fn count_late_forms(&self, a: u64, least_b: u64, counts: &mut [u32]) {
        let first_b = (4 * a * a).saturating_sub(self.last()).isqrt();
        for b in first_b..least_b.min(a + 1) {
            if (b ^ self.first) & 1 != 0 {
                continue;
            }
            let start = ((4 * a * a - b * b - self.first) / 4) as usize;
            if start < counts.len() {
                // Where c = a only b ≥ 0 is reduced. From then on −b is too.
                counts[start] += 1;
                let signs = 1 + u8::from(b != 0 && b != a);
                scatter(counts, start + a as usize, a, signs);
            }
        }
    }

    /// The number of reduced forms (a, b, c): |b| ≤ a ≤ c, and b ≥ 0 if either is an equality.
    fn count_forms(&self, report: impl Fn(f64) -> Result<()>) -> Result<Tallies> {
        let mut counts = vec![0u32; self.length];
        let mut batch = Batch::default();
        let mut pattern = Vec::new();
        let largest = largest_coefficient(self.last().into());
        // The period of a divides that of 2a, so an odd number and its doublings share one pattern.
        for odd in (1..=largest).step_by(2) {
            pattern.clear();
            pattern.resize(odd as usize, 0);
            loop {
                let a = pattern.len() as u64;
                // From this b on, c > a throughout the window.
                let least_b = match (4 * a * a).checked_sub(self.first) {
                    Some(gap) => gap.isqrt() + 1,
                    None => 0,
                };
                self.count_late_forms(a, least_b, &mut counts);
                let spill = |start, weight| scatter(&mut counts, start, a, weight);
                self.add_roots(least_b, &mut pattern, spill);
                if 2 * a > largest {
                    break;
                }
                pattern.extend_from_within(..);
            }
            let height = height_of(&pattern);
            if !batch.has_room_for(height) {
                report(odd as f64 / largest as f64)?;
                drain_counts(&mut batch, &mut counts);
            }
            batch.push(&pattern, height);
        }
        drain_counts(&mut batch, &mut counts);
        Ok(Tallies::Forms(counts))
    }

    /// The two sums of [`super::root_count`]. A batch spans a narrow range of a, and takes the weights of its extremes.
    fn measure_arcs(&self, end: u64, report: impl Fn(f64) -> Result<()>) -> Result<Tallies> {
        let mut lows = vec![0f32; self.length];
        let mut highs = vec![0f32; self.length];
        let mut batch = Batch::default();
        let mut pattern = Vec::new();
        let largest = largest_coefficient(end.into());
        // An entry gets fewer than 2·largest additions, each with a relative error below 2^−24, and so has a weight.
        let rounding = (largest + 4) as f64 / (1 << 22) as f64;
        let weights = |first_a: u64, last_a: u64| {
            let low = arc_above_one((self.first as f64).sqrt(), last_a) * (1.0 - rounding);
            let high = arc_above_corner((end as f64).sqrt(), first_a) * (1.0 + rounding);
            Weights {
                low: low as f32,
                high: high as f32,
            }
        };
        let mut first_a = 1;
        for a in 1..=largest {
            let spill = |start: usize, roots: u8| {
                let Weights { low, high } = weights(a, a);
                for slot in (start..self.length).step_by(a as usize) {
                    lows[slot] += low * f32::from(roots);
                    highs[slot] += high * f32::from(roots);
                }
            };
            pattern.clear();
            pattern.resize(a as usize, 0);
            self.add_roots(0, &mut pattern, spill);
            let height = height_of(&pattern);
            // Within a batch a grows by at most a sixteenth, which keeps the two sums close.
            if !batch.has_room_for(height) || a > first_a + first_a / 16 {
                // The pattern of a takes about a steps, so the work grows as the square.
                report((a as f64 / largest as f64).powi(2))?;
                drain_arcs(&mut batch, weights(first_a, a - 1), &mut lows, &mut highs);
                first_a = a;
            }
            batch.push(&pattern, height);
        }
        drain_arcs(&mut batch, weights(first_a, largest), &mut lows, &mut highs);
        Ok(Tallies::Arcs { lows, highs })
    }
}

enum Tallies {
    Forms(Vec<u32>),
    Arcs { lows: Vec<f32>, highs: Vec<f32> },
}

/// The tallies of the |D| = first, first + 4, ….
struct ResidueClass {
    first: u64,
    tallies: Tallies,
}

impl ResidueClass {
    /// Counts the |D| of the window that have this residue modulo 4, and reports the share of that work that is done.
    fn count(
        window: &Range<u64>,
        residue: u64,
        real: bool,
        report: impl Fn(f64) -> Result<()>,
    ) -> Result<Self> {
        let first = first_from(window.start, residue);
        let count = window.end.saturating_sub(first).div_ceil(4) as usize;
        if count == 0 {
            return Ok(Self::empty(first));
        }
        let progression = Progression {
            first,
            length: count.next_multiple_of(CHUNK),
            real,
        };
        let tallies = if real {
            progression.measure_arcs(window.end, report)?
        } else {
            progression.count_forms(report)?
        };
        Ok(Self { first, tallies })
    }

    fn empty(first: u64) -> Self {
        Self {
            first,
            tallies: Tallies::Forms(Vec::new()),
        }
    }
}

/// The tallies of the discriminants of one sign with |D| in a window: the even ones, and the odd ones.
pub(crate) struct Census([ResidueClass; 2]);

impl Census {
    /// For a window of |D| ≥ 1 that ends by [`CENSUS_LIMIT`]. The bounds for D > 0 are close only if it is narrow.
    pub(crate) fn new(
        window: Range<u64>,
        real: bool,
        with_even: bool,
        cancel: &Cancel,
    ) -> Result<Self> {
        assert!(window.start >= 1 && window.end <= CENSUS_LIMIT + 1);
        let report = |share: f64| cancel.report("counting forms", share);
        let odd_residue = if real { 1 } else { 3 };
        if !with_even {
            let even = ResidueClass::empty(first_from(window.start, 0));
            let odd = ResidueClass::count(&window, odd_residue, real, report)?;
            return Ok(Self([even, odd]));
        }
        let first_half = |share: f64| report(share / 2.0);
        let second_half = |share: f64| report((1.0 + share) / 2.0);
        let even = ResidueClass::count(&window, 0, real, first_half)?;
        let odd = ResidueClass::count(&window, odd_residue, real, second_half)?;
        Ok(Self([even, odd]))
    }

    /// The tally of the discriminant with absolute value `size`.
    #[inline]
    pub(crate) fn get(&self, size: u64) -> Tally {
        let ResidueClass { first, tallies } = &self.0[(size & 1) as usize];
        let slot = ((size - first) / 4) as usize;
        match tallies {
            Tallies::Forms(counts) => Tally::Forms(counts[slot]),
            Tallies::Arcs { lows, highs } => Tally::Arcs(lows[slot], highs[slot]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::quadratic::plain;

    fn compare_with_the_reduced_forms(size: u64) {
        for window in [1..15 * size, 7..8, 1_000_001..1_000_000 + size] {
            let census = Census::new(window.clone(), false, true, &Cancel::new()).unwrap();
            for size in window.filter(|size| matches!(size % 4, 0 | 3)) {
                let expected = plain::reduced_forms(-i128::from(size)).len() as u32;
                assert!(
                    matches!(census.get(size), Tally::Forms(count) if count == expected),
                    "{size}"
                );
            }
        }
    }

    #[test]
    fn counts_match_the_list_of_reduced_forms() {
        compare_with_the_reduced_forms(20);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn many_counts_match_the_list_of_reduced_forms() {
        compare_with_the_reduced_forms(400);
    }

    #[test]
    fn roots_that_overflow_a_byte_are_spilled() {
        let a = 1 << 16;
        let progression = Progression {
            first: 1 << 20,
            length: CHUNK,
            real: false,
        };
        let mut pattern = vec![0; a as usize];
        let mut spilled = 0;
        progression.add_roots(0, &mut pattern, |_, weight| spilled += u64::from(weight));
        let kept: u64 = pattern.iter().map(|&roots| u64::from(roots)).sum();
        assert!(spilled > 0);
        assert_eq!(spilled + kept, a);
    }

    fn compare_arcs_with_the_plain_methods(size: u64) {
        for window in [1..500, 1_000_001..1_000_000 + size] {
            let census = Census::new(window.clone(), true, true, &Cancel::new()).unwrap();
            for d in plain::discriminants(window.start.into()..window.end.into()) {
                if !plain::is_fundamental(d) {
                    continue;
                }
                let value = plain::class_number(d, false) as f64 * plain::regulator(d);
                let Tally::Arcs(low, high) = census.get(d as u64) else {
                    panic!("{d}")
                };
                assert!(f64::from(low) <= value && value <= f64::from(high), "{d}");
            }
        }
    }

    #[test]
    fn arcs_enclose_the_class_number_times_the_regulator() {
        compare_arcs_with_the_plain_methods(20);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn many_arcs_enclose_the_class_number_times_the_regulator() {
        compare_arcs_with_the_plain_methods(400);
    }
}
