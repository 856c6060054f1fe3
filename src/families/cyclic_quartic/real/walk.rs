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
        let vector = |bits: usize| std::array::from_fn(|index| (bits >> index & 1) as i64);
        let scaled = |[p, q, y0, y1]: [i64; 4]| [2 * p + self.f % 2 * q, q, y0, y1];
        let is_integer = |parts: &[i64; 4]| {
            self.relative_norm(&Number::new(*parts))
                .is_integer_of_subfield(self.f)
        };
        std::array::from_fn(|top| {
            (1 << top..2 << top)
                .map(vector)
                .map(scaled)
                .find(is_integer)
                .unwrap_or(scaled(vector(1 << top).map(|part| 2 * part)))
        })
    }
}

impl Walk {
    /// Ready to go as far as `furthest`.
    pub(super) fn new(frame: &Frame, basis: &[[i64; 4]; 4], furthest: [f64; 4]) -> Self {
        let width =
            furthest.into_iter().fold(0.0, f64::max) - furthest.into_iter().fold(0.0, f64::min);
        let bits = (width / LN_2) as usize + 120;
        let constants = frame.constants(bits);
        let row = |parts: [i64; 4]| {
            let parts = parts.map(IBig::from);
            let ([a, b, c, d], [x0, x1, y0, y1]) = (frame.embed(&parts, &constants, bits), parts);
            [x0, x1, y0, y1, a, b, c, d]
        };
        Self {
            basis: basis.map(row),
            bits: bits + 2,
            position: [0.0; 4],
            weighted: [[0.0; 4]; 4],
        }
    }

    fn combination<const N: usize>(&self, multiples: &[i64; 4]) -> [IBig; N] {
        std::array::from_fn(|column| {
            self.basis
                .iter()
                .zip(multiples)
                .filter(|(_, multiple)| **multiple != 0)
                .map(|(row, &multiple)| &row[column] * multiple)
                .sum()
        })
    }

    pub(super) fn move_to(&mut self, target: [f64; 4], cancel: &Cancel) -> Result<()> {
        let start = self.position;
        let steps = (0..4)
            .map(|k| ((target[k] - start[k]).abs() / STRIDE) as u32)
            .max()
            .unwrap_or(0)
            + 1;
        for step in 1..=steps {
            cancel.check()?;
            self.position = std::array::from_fn(|k| {
                start[k] + (target[k] - start[k]) * f64::from(step) / f64::from(steps)
            });
            for k in 0..4 {
                let twos = self.position[k] / LN_2;
                let (shift, scale) = (
                    (self.bits as f64 + twos.floor() - 64.0) as usize,
                    libm::exp2(twos.floor() - twos - 64.0),
                );
                (0..4).for_each(|row| {
                    self.weighted[row][k] =
                        (&self.basis[row][4 + k] >> shift).to_f64().value() * scale
                });
            }
            self.basis = reduce(&mut self.weighted).map(|multiples| self.combination(&multiples));
        }
        Ok(())
    }

    pub(super) fn shortest(&self) -> Number {
        Number::new(self.combination::<4>(&[1, 0, 0, 0]))
    }

    /// A small combination of the basis whose conjugates have just the sizes exp(position).
    pub(super) fn exact_fit(&self) -> Option<Number> {
        let fits = |multiples: &[i64; 4]| {
            (0..4).all(|k| {
                ((0..4)
                    .map(|row| multiples[row] as f64 * self.weighted[row][k])
                    .sum::<f64>()
                    .abs()
                    - 1.0)
                    .abs()
                    < 0.01
            })
        };
        let mut combinations =
            (1..625).map(|number: i64| [1, 5, 25, 125].map(|place| (number / place + 2) % 5 - 2));
        combinations
            .find(fits)
            .map(|multiples| Number::new(self.combination::<4>(&multiples)))
    }
}

/// The small α for which a unit is (…(α₀²·α₁)²…)²·α_k.
pub(super) fn compact(frame: &Frame, unit: &Number, cancel: &Cancel) -> Result<Vec<Number>> {
    let logarithms = frame.logarithms(unit);
    let mut walk = Walk::new(frame, &frame.integral_basis(), logarithms);
    let doublings = ((logarithms.into_iter().fold(0.0, f64::max) / 16.0) as u64)
        .checked_ilog2()
        .unwrap_or(0);
    let (mut factors, mut previous) = (Vec::new(), Number::new([4, 0, 0, 0]));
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
