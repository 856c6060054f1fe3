//! Counts the forms of a whole window of discriminants at once.
//!
//! For a fixed first coefficient a, the number of b with b² ≡ D mod 4a has period a along D, D + 4, D + 8, …. So each a
//! contributes a pattern of bytes, and the patterns are summed with vector instructions: 32 discriminants an
//! instruction, where listing the forms would take one instruction a form.

use std::ops::Range;

use multiversion::multiversion;

use super::pattern::{Batch, CHUNK};
use super::root_count::{arc_above_corner, arc_above_one, largest_coefficient};
use crate::runtime::{Cancel, Result};

/// Windows end here at the latest. Counts then fit 32 bits, and the patterns of a batch fit in about 10 MB.
pub(crate) const CENSUS_LIMIT: u64 = 100_000_000_000;

/// What a census says of one discriminant. It includes the forms that are not primitive.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tally {
    /// The number of reduced forms, for D < 0.
    Forms(u32),
    /// Lower and upper bounds on the sum of hR over the orders that contain this one, for D > 0.
    Arcs(f32, f32),
}

/// Whether a census beats taking the discriminants of `window` one by one: making the patterns costs about |D|/6
/// steps, and one discriminant about √|D|.
pub(crate) fn is_worth_a_census(window: &Range<u64>) -> bool {
    window.end <= CENSUS_LIMIT + 1 && window.end - window.start > window.end.isqrt()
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

#[multiversion(targets("x86_64+avx2"))]
fn drain_arcs(batch: &mut Batch, weights: (f32, f32), lows: &mut [f32], highs: &mut [f32]) {
    for (lows, highs) in lows
        .as_chunks_mut::<CHUNK>()
        .0
        .iter_mut()
        .zip(highs.as_chunks_mut::<CHUNK>().0)
    {
        for ((low, high), sum) in lows.iter_mut().zip(highs).zip(batch.next_chunk()) {
            *low += weights.0 * f32::from(sum);
            *high += weights.1 * f32::from(sum);
        }
    }
    batch.clear();
}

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
    /// Fills `pattern` with the roots b of b² ≡ D mod 4a, from `least_b` to a, and gives its largest entry.
    ///
    /// Each b stands for −b too, but for 0 and a. A root that would overflow its byte goes to `spill`.
    #[inline]
    fn pattern(
        &self,
        a: u64,
        least_b: u64,
        pattern: &mut Vec<u8>,
        mut spill: impl FnMut(usize, u8),
    ) -> u8 {
        pattern.clear();
        pattern.resize(a as usize, 0);
        let signed = |n: u64| if self.real { n as i64 } else { -(n as i64) };
        let mut b = least_b + ((least_b ^ self.first) & 1);
        let mut slot = ((signed(b * b) - self.first as i64) / 4).rem_euclid(a as i64) as usize;
        let pattern = &mut pattern[..];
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
            (slot, step) = (
                slot.min(slot.wrapping_sub(period)),
                step.wrapping_add_signed(growth),
            );
        };
        if b == 0 {
            add(1);
            b = 2;
        }
        (b..a).step_by(2).for_each(|_| add(2));
        if b <= a && (a - b).is_multiple_of(2) {
            add(1);
        }
        pattern.iter().copied().max().unwrap_or(0)
    }

    fn last(&self) -> u64 {
        self.first + 4 * (self.length as u64 - 1)
    }

    /// The number of reduced forms (a, b, c): |b| ≤ a ≤ c, and b ≥ 0 if either is an equality.
    fn count_forms(&self, report: impl Fn(f64) -> Result<()>) -> Result<Vec<u32>> {
        let mut counts = vec![0u32; self.length];
        let (mut batch, mut pattern) = (Batch::default(), Vec::new());
        let largest = largest_coefficient(self.last().into());
        for a in 1..=largest {
            // From this b on, c > a throughout the window. Smaller b come in at the |D| = 4a² − b² where c = a.
            let least_b = (4 * a * a)
                .checked_sub(self.first)
                .map_or(0, |gap| gap.isqrt() + 1);
            let coming_in = (4 * a * a).saturating_sub(self.last()).isqrt()..least_b.min(a + 1);
            for b in coming_in.filter(|b| (b ^ self.first) & 1 == 0) {
                let start = ((4 * a * a - b * b - self.first) / 4) as usize;
                if start < counts.len() {
                    counts[start] += 1;
                    scatter(
                        &mut counts,
                        start + a as usize,
                        a,
                        1 + u8::from(b != 0 && b != a),
                    );
                }
            }
            let height = self.pattern(a, least_b, &mut pattern, |start, weight| {
                scatter(&mut counts, start, a, weight)
            });
            if !batch.has_room_for(height) {
                report(a as f64 / largest as f64)?;
                drain_counts(&mut batch, &mut counts);
            }
            batch.push(&pattern, height);
        }
        drain_counts(&mut batch, &mut counts);
        Ok(counts)
    }

    /// The two sums of [`super::root_count`]. A batch spans a narrow range of a, and takes the weights of its extremes.
    fn measure_arcs(
        &self,
        end: u64,
        report: impl Fn(f64) -> Result<()>,
    ) -> Result<(Vec<f32>, Vec<f32>)> {
        let (mut lows, mut highs) = (vec![0f32; self.length], vec![0f32; self.length]);
        let (mut batch, mut pattern) = (Batch::default(), Vec::new());
        let largest = largest_coefficient(end.into());
        // An entry gets fewer than 2·largest additions, each with a relative error below 2^−24, and so has a weight.
        let rounding = (largest + 4) as f64 / (1 << 22) as f64;
        let weights = |first_a: u64, last_a: u64| {
            let low = arc_above_one((self.first as f64).sqrt(), last_a) * (1.0 - rounding);
            (
                low as f32,
                (arc_above_corner((end as f64).sqrt(), first_a) * (1.0 + rounding)) as f32,
            )
        };
        let mut first_a = 1;
        for a in 1..=largest {
            let height = self.pattern(a, 0, &mut pattern, |start, roots| {
                let (low, high) = weights(a, a);
                for slot in (start..self.length).step_by(a as usize) {
                    lows[slot] += low * f32::from(roots);
                    highs[slot] += high * f32::from(roots);
                }
            });
            if !batch.has_room_for(height) || a > first_a + first_a / 16 {
                report(a as f64 / largest as f64)?;
                drain_arcs(&mut batch, weights(first_a, a - 1), &mut lows, &mut highs);
                first_a = a;
            }
            batch.push(&pattern, height);
        }
        drain_arcs(&mut batch, weights(first_a, largest), &mut lows, &mut highs);
        Ok((lows, highs))
    }
}

enum Tallies {
    Forms(Vec<u32>),
    Arcs(Vec<f32>, Vec<f32>),
}

/// The tallies of the discriminants of one sign with |D| in a window: the even ones, and the odd ones.
pub(crate) struct Census([(u64, Tallies); 2]);

impl Census {
    /// For a window of |D| ≥ 1 that ends by [`CENSUS_LIMIT`]. The bounds for D > 0 are close only if it is narrow.
    pub(crate) fn new(
        window: Range<u64>,
        real: bool,
        with_even: bool,
        cancel: &Cancel,
    ) -> Result<Self> {
        assert!(window.start >= 1 && window.end <= CENSUS_LIMIT + 1);
        let tally = |residue: u64, needed: bool| {
            let first = window.start + (residue + 4 - window.start % 4) % 4;
            let length =
                (window.end.saturating_sub(first).div_ceil(4) as usize).next_multiple_of(CHUNK);
            let progression = Progression {
                first,
                length,
                real,
            };
            let report = |share_of_coefficients: f64| {
                // The pattern of a takes about a steps. The even discriminants come first.
                let share = share_of_coefficients.powi(2);
                let earlier = if residue == 0 { 0.0 } else { 1.0 };
                cancel.report(
                    "counting forms",
                    if with_even {
                        (earlier + share) / 2.0
                    } else {
                        share
                    },
                )
            };
            let tallies = if length == 0 || !needed {
                Tallies::Forms(Vec::new())
            } else if real {
                progression
                    .measure_arcs(window.end, report)
                    .map(|(lows, highs)| Tallies::Arcs(lows, highs))?
            } else {
                Tallies::Forms(progression.count_forms(report)?)
            };
            Ok((first, tallies))
        };
        Ok(Self([
            tally(0, with_even)?,
            tally(if real { 1 } else { 3 }, true)?,
        ]))
    }

    /// The tally of the discriminant with absolute value `size`.
    #[inline]
    pub(crate) fn get(&self, size: u64) -> Tally {
        let (first, tallies) = &self.0[(size & 1) as usize];
        let slot = ((size - first) / 4) as usize;
        match tallies {
            Tallies::Forms(counts) => Tally::Forms(counts[slot]),
            Tallies::Arcs(lows, highs) => Tally::Arcs(lows[slot], highs[slot]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::quadratic::plain;

    #[test]
    fn counts_match_the_list_of_reduced_forms() {
        for window in [1..3000, 7..8, 1_000_001..1_000_400] {
            let census = Census::new(window.clone(), false, true, &Cancel::new()).unwrap();
            for size in window.filter(|size| size % 4 == 0 || size % 4 == 3) {
                let expected = plain::reduced_forms(-i128::from(size)).len() as u32;
                assert!(
                    matches!(census.get(size), Tally::Forms(count) if count == expected),
                    "{size}"
                );
            }
        }
    }

    #[test]
    fn roots_that_overflow_a_byte_are_spilled() {
        let (a, progression) = (
            1 << 16,
            Progression {
                first: 1 << 20,
                length: CHUNK,
                real: false,
            },
        );
        let (mut pattern, mut spilled) = (Vec::new(), 0);
        progression.pattern(a, 0, &mut pattern, |_, weight| spilled += u64::from(weight));
        assert!(spilled > 0);
        assert_eq!(
            spilled + pattern.iter().map(|&roots| u64::from(roots)).sum::<u64>(),
            a
        );
    }

    #[test]
    fn arcs_enclose_the_class_number_times_the_regulator() {
        for window in [1..500, 1_000_001..1_000_400] {
            let census = Census::new(window.clone(), true, true, &Cancel::new()).unwrap();
            for d in plain::discriminants(window.start.into()..window.end.into())
                .filter(|&d| plain::is_fundamental(d))
            {
                let value = plain::class_number(d, false) as f64 * plain::regulator(d);
                assert!(
                    matches!(census.get(d as u64), Tally::Arcs(low, high) if (low.into()..=high.into()).contains(&value)),
                    "{d}"
                );
            }
        }
    }
}
