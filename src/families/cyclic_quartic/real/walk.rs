//! Finds integers of the field whose conjugates have roughly given sizes, by reducing its lattice a little at a time.
//!
//! This only proposes numbers. Whatever is claimed of them is checked exactly.

use std::f64::consts::LN_2;

use dashu_int::IBig;

use super::hasse::{Frame, Number};
use crate::algebra::lattices::small::reduce;
use crate::runtime::{Cancel, Result};

/// The logarithms of the weights change by at most this between reductions, which doubles can follow.
const STRIDE: f64 = 8.0;

/// Bits beyond those that the spread of the weights cancels. They include the 64 that are read into doubles.
const GUARD_BITS: usize = 120;

/// A basis of the integers, reduced for the weights exp(−position).
pub(super) struct Walk {
    /// For each number, its coordinates and then its conjugates in fixed point.
    basis: [[IBig; 8]; 4],
    bits: usize,
    position: [f64; 4],
    /// The conjugates times the weights.
    weighted: [[f64; 4]; 4],
}

impl Frame {
    /// An integer has u in the integers of k and v in Z[i], and twice any such pair is an integer. So a triangular basis
    /// is found among the sums of basis elements of those rings, by testing their norms.
    pub(super) fn integral_basis(&self) -> [[i64; 4]; 4] {
        // The sum of those basis elements whose bits are set.
        let sum = |bits: i64| {
            let [p, q, y0, y1] = [0, 1, 2, 3].map(|index| bits >> index & 1);
            [2 * p + self.f % 2 * q, q, y0, y1]
        };
        let is_integer = |parts: &[i64; 4]| {
            let norm = self.relative_norm(&Number::new(*parts));
            norm.is_integer_of_subfield(self.f)
        };
        std::array::from_fn(|top| {
            let doubled = sum(1 << top).map(|part| 2 * part);
            let mut candidates = (1 << top..2 << top).map(sum);
            candidates.find(is_integer).unwrap_or(doubled)
        })
    }
}

impl Walk {
    /// Ready to go as far as `furthest`.
    pub(super) fn new(frame: &Frame, basis: &[[i64; 4]; 4], furthest: [f64; 4]) -> Self {
        let highest = furthest.into_iter().fold(0.0, f64::max);
        let lowest = furthest.into_iter().fold(0.0, f64::min);
        let bits = ((highest - lowest) / LN_2) as usize + GUARD_BITS;
        let constants = frame.constants(bits);
        let row = |parts: [i64; 4]| {
            let parts = parts.map(IBig::from);
            let [a, b, c, d] = frame.embed(&parts, &constants, bits);
            let [x0, x1, y0, y1] = parts;
            [x0, x1, y0, y1, a, b, c, d]
        };
        Self {
            basis: basis.map(row),
            bits: bits + 2,
            position: [0.0; 4],
            weighted: [[0.0; 4]; 4],
        }
    }

    /// The first N columns of an integer combination of the basis.
    fn combination<const N: usize>(&self, multiples: &[i64; 4]) -> [IBig; N] {
        let mut sum = [const { IBig::ZERO }; N];
        for (row, &multiple) in self.basis.iter().zip(multiples) {
            if multiple == 0 {
                continue;
            }
            for (total, entry) in sum.iter_mut().zip(row) {
                *total += entry * multiple;
            }
        }
        sum
    }

    /// Reads the weighted conjugates afresh from the exact ones, through 64 bits after the point.
    fn weigh(&mut self) {
        for k in 0..4 {
            let twos = self.position[k] / LN_2;
            let shift = (self.bits as f64 + twos.floor() - 64.0) as usize;
            let scale = libm::exp2(twos.floor() - twos - 64.0);
            for row in 0..4 {
                let leading = &self.basis[row][4 + k] >> shift;
                self.weighted[row][k] = leading.to_f64().value() * scale;
            }
        }
    }

    pub(super) fn move_to(&mut self, target: [f64; 4], cancel: &Cancel) -> Result<()> {
        let start = self.position;
        let way: [f64; 4] = std::array::from_fn(|k| target[k] - start[k]);
        let mut steps = 1;
        for distance in way {
            steps = steps.max((distance.abs() / STRIDE) as u32 + 1);
        }
        for step in 1..=steps {
            cancel.check()?;
            self.position =
                std::array::from_fn(|k| start[k] + way[k] * f64::from(step) / f64::from(steps));
            self.weigh();
            self.basis = reduce(&mut self.weighted).map(|multiples| self.combination(&multiples));
        }
        Ok(())
    }

    pub(super) fn shortest(&self) -> Number {
        Number::new(self.combination::<4>(&[1, 0, 0, 0]))
    }

    /// Whether each weighted conjugate of a combination of the basis is within 1% of ±1.
    fn fits(&self, multiples: &[i64; 4]) -> bool {
        (0..4).all(|k| {
            let terms = (0..4).map(|row| multiples[row] as f64 * self.weighted[row][k]);
            let conjugate: f64 = terms.sum();
            (conjugate.abs() - 1.0).abs() < 0.01
        })
    }

    /// A small combination of the basis whose conjugates have just the sizes exp(position).
    pub(super) fn exact_fit(&self) -> Option<Number> {
        // The multiples run from −2 to 2, as the balanced digits of a number in base 5.
        for number in 1..5i64.pow(4) {
            let multiples = [1, 5, 25, 125].map(|place| (number / place + 2) % 5 - 2);
            if self.fits(&multiples) {
                return Some(Number::new(self.combination::<4>(&multiples)));
            }
        }
        None
    }
}

/// The small α for which a unit is (…(α₀²·α₁)²…)²·α_k.
pub(super) fn compact(frame: &Frame, unit: &Number, cancel: &Cancel) -> Result<Vec<Number>> {
    let logarithms = frame.logarithms(unit);
    let mut walk = Walk::new(frame, &frame.integral_basis(), logarithms);
    // The height is halved until it is below 32, which is that of the first factor.
    let height = logarithms.into_iter().fold(0.0, f64::max);
    let doublings = ((height / 16.0) as u64).checked_ilog2().unwrap_or(0);
    let mut factors = Vec::new();
    let mut previous = Number::one();
    for remaining in (0..=doublings).rev() {
        let partial = if remaining == 0 {
            unit.clone()
        } else {
            walk.move_to(
                logarithms.map(|logarithm| logarithm / (1u64 << remaining) as f64),
                cancel,
            )?;
            walk.shortest()
        };
        let inverse = frame.inverse(&previous);
        factors.push(frame.mul(&frame.mul(&partial, &inverse), &inverse));
        previous = partial;
    }
    Ok(factors)
}
