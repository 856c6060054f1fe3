//! The exact norm of an element over that of a lattice that holds it, in any degree.
//!
//! That quotient is an integer, so it is known once its bounds hold only one. Doubles mostly show that up to 10^12, and
//! a fixed point of 128 bits goes further.

use std::sync::Arc;
use std::sync::OnceLock;

use dashu_int::{IBig, UBig};

use crate::ring::integers::Integers;

/// The largest norm of a cofactor that is worth factoring. It is below 2^100.
pub(super) const LARGEST_NORM: f64 = 1e30;

/// The size of the norm of a point, with each coordinate moved away from 0 by `shift`, but not past 0.
#[inline]
pub(super) fn rough_norm(point: &[f64], real_places: usize, shift: f64) -> f64 {
    let size = |x: f64| (x.abs() + shift).max(0.0);
    let (real, complex) = point.split_at(real_places);
    let mut product = 1.0;
    for &x in real {
        product *= size(x);
    }
    for pair in complex.chunks_exact(2) {
        product *= 0.5 * (size(pair[0]).powi(2) + size(pair[1]).powi(2));
    }
    product
}

/// The upper half of a product, short by at most 3.
#[inline(always)]
fn upper_product(x: u128, y: u128) -> u128 {
    let halves = |x: u128| (x >> 64, u128::from(x as u64));
    let (x_high, x_low) = halves(x);
    let (y_high, y_low) = halves(y);
    x_high * y_high + ((x_high * y_low) >> 64) + ((x_low * y_high) >> 64)
}

/// The number mantissa·2^exponent, with the mantissa's top bit set. Each operation has a relative error below 2^−120.
#[derive(Clone, Copy)]
struct LongFloat {
    mantissa: u128,
    exponent: i32,
}

impl LongFloat {
    /// n·2^exponent, for n ≥ 1.
    fn new(n: u128, exponent: i32) -> Self {
        Self {
            mantissa: n << n.leading_zeros(),
            exponent: exponent - n.leading_zeros() as i32,
        }
    }

    /// x² + y², for numbers below 2^127 that are not both 0.
    fn sum_of_squares(x: u128, y: u128) -> Self {
        let shift = (x | y).leading_zeros() - 1;
        let square = |x: u128| upper_product(x << shift, x << shift);
        Self::new(square(x) + square(y), 128 - 2 * shift as i32)
    }

    fn times(self, other: Self) -> Self {
        let exponent = self.exponent + other.exponent + 128;
        Self::new(upper_product(self.mantissa, other.mantissa), exponent)
    }
}

/// An element, and where it lies.
pub(super) struct Located<'a> {
    pub(super) element: &'a [i64],
    pub(super) point: &'a [f64],
    /// A bound on the error in each coordinate of the point.
    pub(super) error: f64,
}

/// The norm of a lattice.
#[derive(Clone)]
pub(super) struct Index {
    exact: UBig,
    /// The nearest double.
    rough: f64,
}

impl Index {
    pub(super) const ONE: Self = Self {
        exact: UBig::ONE,
        rough: 1.0,
    };

    pub(super) fn multiply(&mut self, factor: UBig) {
        self.exact *= factor;
        self.rough = self.exact.to_f64().value();
    }
}

pub(super) struct Norms {
    integers: Arc<Integers>,
    real_places: usize,
    /// The bits after the point. Short elements have the larger conjugates in a lower degree.
    bits: usize,
    /// The points of the basis times 2^bits, within 4 and modulo 2^128. Small norms never need them.
    basis: OnceLock<Vec<Vec<i128>>>,
}

impl Norms {
    pub(super) fn new(integers: &Arc<Integers>) -> Self {
        Self {
            integers: Arc::clone(integers),
            real_places: integers.real_places(),
            bits: 116 - 128 / integers.degree(),
            basis: OnceLock::new(),
        }
    }

    /// The point of an element times 2^bits, modulo 2^128.
    fn fine_point(&self, element: &[i64]) -> Vec<i128> {
        let basis = self.basis.get_or_init(|| {
            let wrapped = |x: &IBig| (x & u128::MAX) as i128;
            let rows = self.integers.embedded(self.bits);
            rows.iter()
                .map(|row| row.iter().map(wrapped).collect())
                .collect()
        });
        let mut point = vec![0i128; element.len()];
        for (&coordinate, own) in element.iter().zip(basis).filter(|(x, _)| **x != 0) {
            for (x, y) in point.iter_mut().zip(own) {
                *x = x.wrapping_add(y.wrapping_mul(coordinate.into()));
            }
        }
        point
    }

    /// The quotient from the fine point, for one that is at most `high`.
    fn finely(&self, located: &Located, index: &Index, high: f64) -> Option<u128> {
        let unit = libm::ldexp(1.0, -(self.bits as i32));
        let largest = located
            .point
            .iter()
            .fold(0.0, |largest, x| x.abs().max(largest));
        if largest + located.error > 1e38 * unit {
            return None;
        }
        let point = self.fine_point(located.element);
        let error = 4.0 * located.element.iter().map(|&x| x.abs() as f64).sum::<f64>();

        // A real factor has the relative error error/|x|, and a complex one at most 4·error/max(|x|, |y|), to first order.
        let (real, complex) = point.split_at(self.real_places);
        let mut product = LongFloat::new(1, 0);
        // That of fewer than 2^7 operations.
        let mut relative_error = 1e-34;
        // The leading word falls short of the size, which is safe, and is quicker to convert.
        let share_of_error = |size: u128| error / ((size >> 64) as i64 as f64 * 2f64.powi(64));
        for x in real {
            relative_error += share_of_error(x.unsigned_abs());
            product = product.times(LongFloat::new(x.unsigned_abs().max(1), 0));
        }
        for pair in complex.chunks_exact(2) {
            let [x, y] = [pair[0], pair[1]].map(i128::unsigned_abs);
            relative_error += 4.0 * share_of_error(x.max(y));
            product = product.times(LongFloat::sum_of_squares(x.max(y).max(1), x.min(y)));
        }
        // The terms of higher order at most double it, so the quotient is within 1/4.
        if relative_error * high > 0.125 {
            return None;
        }
        let exponent = product.exponent - (self.bits * point.len() + complex.len() / 2) as i32;
        let mantissa = UBig::from(product.mantissa);
        let twice = match usize::try_from(exponent + 1) {
            Ok(shift) => mantissa << shift,
            Err(_) => mantissa >> (exponent + 1).unsigned_abs() as usize,
        };
        u128::try_from((twice / &index.exact + 1u8) >> 1).ok()
    }

    /// The size of the norm of an element over the lattice's, unless it is too large or its bounds leave a doubt.
    pub(super) fn of_cofactor(&self, located: &Located, index: &Index) -> Option<u128> {
        // The products and the quotient take fewer than 4n + 80 roundings.
        let margin = (2 * located.point.len() + 40) as f64 * f64::EPSILON;
        let bound = |shift: f64| rough_norm(located.point, self.real_places, shift) / index.rough;
        let high = bound(located.error) * (1.0 + margin);
        let low = bound(-located.error) * (1.0 - margin);
        if !(1.0..LARGEST_NORM).contains(&high) {
            return None;
        }
        if high - low < 2.0 {
            // The margin makes such a norm less than 10^15.
            let most = high as u64;
            if most == 1 || ((most - 1) as f64) < low {
                return Some(most.into());
            }
        }
        self.finely(located, index, high)
    }
}
