//! Unconditional bounds on h, or on hR, from the numbers ρ(a) of roots of b² ≡ D mod 4a with b modulo 2a.
//!
//! Every orbit of the modular group on the upper half plane has at most one point above height 1, and at least one at
//! height √3/2 or more, up to translation. For D < 0 a class is the orbit of a point, so
//! Σ_{a < √|D|/2} ρ(a) ≤ h ≤ Σ_{a ≤ √(|D|/3)} ρ(a). For D > 0 a class is a closed geodesic, and measuring its arcs
//! above those heights gives Σ ρ(a) arcosh(√D/2a) ≤ hR ≤ Σ ρ(a) arcosh(√D/√3a). The two sides differ by about 15%.

use std::cell::Cell;
use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::form::Forms;
use crate::algebra::groups::order::Estimate;
use crate::arith::modular::kronecker;
use crate::arith::primes::primes;
use crate::runtime::{Cancel, Result};

/// A relative margin in the argument of arcosh, far above the roundings in that argument.
const MARGIN: f64 = 1e-12;

/// Progress is reported once in this many primes, so that reporting costs little beside their symbols.
const PRIMES_PER_REPORT: usize = 4096;

/// The largest a with 3a² ≤ `size`.
pub(super) fn largest_coefficient(size: u128) -> u64 {
    (size / 3).isqrt() as u64
}

/// A lower bound for arcosh(√D/2a).
pub(super) fn arc_above_one(sqrt_d: f64, a: u64) -> f64 {
    arcosh(sqrt_d / (2 * a) as f64 * (1.0 - MARGIN))
}

/// An upper bound for arcosh(√D/√3a).
pub(super) fn arc_above_corner(sqrt_d: f64, a: u64) -> f64 {
    arcosh(sqrt_d / (3f64.sqrt() * a as f64) * (1.0 + MARGIN))
}

/// Zero below 1. The callers' margins in x move the result by at least 10^−12, far more than its rounding.
fn arcosh(x: f64) -> f64 {
    if x <= 1.0 {
        0.0
    } else {
        libm::log(x + ((x - 1.0) * (x + 1.0)).sqrt())
    }
}

/// The estimate from the two sums. The region above height 1 is 3/π of the fundamental domain.
#[inline]
pub(super) fn from_arcs(low: f64, high: f64) -> Estimate {
    let guess = (low + high) * (PI / (3.0 + 2.0 * 3f64.sqrt()));
    Estimate {
        low,
        high,
        guess,
        spread: 0.01 * guess,
    }
}

/// Calls `visit(a, ρ(a))` for each a ≤ `limit` with ρ(a) > 0, in no particular order, for a fundamental d.
/// It stops early once `is_enough`.
///
/// ρ is multiplicative: 2 on powers of a split prime, 1 on a ramified prime, and 0 on other prime powers.
fn for_each_root_count(
    d: i128,
    limit: u64,
    cancel: &Cancel,
    mut visit: impl FnMut(u64, u64),
    is_enough: impl Fn() -> bool,
) -> Result<()> {
    visit(1, 1);
    // The products of the primes so far that a larger prime may still extend, each with its ρ.
    let mut smooth = vec![(1u64, 1u64)];
    for (index, p) in primes().enumerate() {
        if p > limit || is_enough() {
            break;
        }
        if index == 0 {
            cancel.check()?;
        } else if index % PRIMES_PER_REPORT == 0 {
            cancel.report("proving the class number", p as f64 / limit as f64)?;
        }
        let symbol = kronecker(d, p);
        if symbol < 0 {
            continue;
        }
        let room = limit / p;
        smooth.retain(|&(a, _)| a <= room);
        for index in 0..smooth.len() {
            let (cofactor, cofactor_roots) = smooth[index];
            let mut a = cofactor * p;
            let roots = cofactor_roots << symbol;
            visit(a, roots);
            while a <= room {
                smooth.push((a, roots));
                if symbol == 0 {
                    break;
                }
                a *= p;
                visit(a, roots);
            }
        }
    }
    Ok(())
}

/// The largest a < √|D|/2, for D < 0. Each root for such an a gives a reduced form.
fn surely_reduced(size: u128) -> u64 {
    ((size - 1) / 4).isqrt() as u64
}

/// Whether the lower bound shows that the field of discriminant −`size` has more than `most` classes.
pub(super) fn has_more_classes_than(most: u64, size: u64, cancel: &Cancel) -> Result<bool> {
    let count = Cell::new(0);
    let add = |_, roots| count.set(count.get() + roots);
    let is_enough = || count.get() > most;
    let limit = surely_reduced(size.into());
    for_each_root_count(-i128::from(size), limit, cancel, add, is_enough)?;
    Ok(is_enough())
}

/// Bounds on h if the fundamental discriminant is negative, and on hR if it is positive, in O(√|D|) steps.
pub(super) fn estimate(forms: &Forms, cancel: &Cancel) -> Result<Estimate> {
    if forms.d < 0 {
        count_points(forms.d, cancel)
    } else {
        measure_arcs(forms, cancel)
    }
}

fn count_points(d: i128, cancel: &Cancel) -> Result<Estimate> {
    let limit = largest_coefficient(d.unsigned_abs());
    let surely_reduced = surely_reduced(d.unsigned_abs());
    let mut low = 0;
    let mut high = 0;
    let add = |a, roots| {
        low += if a <= surely_reduced { roots } else { 0 };
        high += roots;
    };
    for_each_root_count(d, limit, cancel, add, || false)?;
    // The region above height 1 is 3/π of the fundamental domain.
    let guess = low as f64 * PI / 3.0;
    Ok(Estimate {
        low: low as f64,
        high: high as f64,
        guess,
        spread: guess.sqrt(),
    })
}

/// The index of the cell of a. A cell is the numbers with the same length and the same top 5 bits.
#[inline]
fn cell_of(a: u64) -> usize {
    let shift = a.ilog2().saturating_sub(4);
    16 * shift as usize + (a >> shift) as usize
}

/// The numbers in the cell with this index.
fn cell_range(index: usize) -> RangeInclusive<u64> {
    let shift = (index / 16).saturating_sub(1);
    let first = ((index - 16 * shift) as u64) << shift;
    first..=first + (1 << shift) - 1
}

/// The weights fall as a grows, so those at the ends of a cell bound all of it, and few logarithms are needed.
fn measure_arcs(forms: &Forms, cancel: &Cancel) -> Result<Estimate> {
    let limit = largest_coefficient(forms.d.unsigned_abs());
    let mut cells = vec![0u64; cell_of(limit) + 1];
    let add = |a, roots| cells[cell_of(a)] += roots;
    for_each_root_count(forms.d, limit, cancel, add, || false)?;
    let mut low = 0.0;
    let mut high = 0.0;
    for (index, &roots) in cells.iter().enumerate() {
        if roots > 0 {
            let cell = cell_range(index);
            low += roots as f64 * arc_above_one(forms.sqrt, *cell.end());
            high += roots as f64 * arc_above_corner(forms.sqrt, *cell.start());
        }
    }
    Ok(from_arcs(low, high).times(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::quadratic::plain;

    fn compare_with_the_plain_methods(size: i128) {
        let small = plain::of_both_signs(3..10 * size);
        let large = plain::of_both_signs(1_000_000..1_000_000 + size);
        for d in small.chain(large).filter(|&d| plain::is_fundamental(d)) {
            let regulator = if d > 0 { plain::regulator(d) } else { 1.0 };
            let value = plain::class_number(d, false) as f64 * regulator;
            let Estimate { low, high, .. } = estimate(&Forms::new(d), &Cancel::new()).unwrap();
            assert!(low <= value && value <= high, "{d}");
            assert!(d.abs() < 1_000_000 || high < 1.35 * low, "{d}");
        }
    }

    #[test]
    fn the_bounds_hold_and_are_close() {
        compare_with_the_plain_methods(15);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn the_bounds_hold_and_are_close_in_many_fields() {
        compare_with_the_plain_methods(300);
    }
}
