//! What is remembered while an ideal is reduced.
//!
//! Each change of form replaces an ideal I by (μ̄/N(I))·I for some μ = (x + y√D)/2 in I. A [`Trail`] is told each μ.

use dashu_int::IBig;

pub(super) trait Trail {
    /// Records μ = (x + y√D)/2, whose norm is ±`norm`.
    fn advance(&mut self, x: i128, y: i64, norm: f64);
}

/// Remembers nothing, and costs nothing.
impl Trail for () {
    #[inline]
    fn advance(&mut self, _: i128, _: i64, _: f64) {}
}

impl<A: Trail, B: Trail> Trail for (A, B) {
    fn advance(&mut self, x: i128, y: i64, norm: f64) {
        self.0.advance(x, y, norm);
        self.1.advance(x, y, norm);
    }
}

/// Lenstra's distance: the sum of ½ log |μ/μ̄|. Composition adds distances, and once round a cycle is the regulator.
///
/// Each μ adds an error below 2^−49, and each logarithm, taken once in 87 units of distance, one below 2^−45 and a
/// rounding of the total. Proofs rest only on short distances; a long sum is a guide, and is checked afterwards.
#[derive(Clone, Copy, Debug)]
pub(super) struct Distance {
    sqrt_d: f64,
    settled: f64,
    /// The product of the |μ/μ̄| since the last logarithm.
    ratio: f64,
}

impl Distance {
    /// Keeps `ratio` far from overflow, as one factor is below 2^170.
    const LARGEST_RATIO: f64 = 1e76;

    /// Above half the logarithm of the largest ratio.
    pub(super) const MOST_LAG: f64 = 88.0;

    pub(super) fn new(sqrt_d: f64, start: f64) -> Self {
        Self {
            sqrt_d,
            settled: start,
            ratio: 1.0,
        }
    }

    pub(super) fn value(&self) -> f64 {
        self.settled + 0.5 * libm::log(self.ratio)
    }

    /// A lower bound for a walk that only went forwards: within [`Self::MOST_LAG`] of the value, and free.
    pub(super) fn at_least(&self) -> f64 {
        self.settled
    }
}

impl Trail for Distance {
    #[inline]
    fn advance(&mut self, x: i128, y: i64, norm: f64) {
        // The larger of 2|μ| and 2|μ̄| is a sum with no cancellation, and the norm gives the smaller.
        let magnitude = i64::try_from(x)
            .map_or_else(|_| wide_to_f64(x), |x| x as f64)
            .abs();
        let larger = magnitude + (y as f64).abs() * self.sqrt_d;
        let square = larger * larger;
        let product = 4.0 * norm;
        self.ratio *= if (x < 0) == (y < 0) {
            square / product
        } else {
            product / square
        };
        if !(1.0 / Self::LARGEST_RATIO..Self::LARGEST_RATIO).contains(&self.ratio) {
            *self = Self::new(self.sqrt_d, self.value());
        }
    }
}

#[cold]
#[inline(never)]
fn wide_to_f64(x: i128) -> f64 {
    x as f64
}

/// The exact product x + y√D of the μ, up to a positive rational factor.
pub(super) struct Product {
    d: IBig,
    pub(super) x: IBig,
    pub(super) y: IBig,
}

impl Product {
    pub(super) fn new(d: IBig) -> Self {
        Self {
            d,
            x: IBig::ONE,
            y: IBig::ZERO,
        }
    }

    /// Gives the product so far, and starts again from 1.
    pub(super) fn take(&mut self) -> Self {
        let one = Self::new(self.d.clone());
        std::mem::replace(self, one)
    }

    pub(super) fn multiply(&mut self, x: &IBig, y: i64) {
        let rational = &self.x * x + &self.y * (&self.d * y);
        self.y = &self.x * y + &self.y * x;
        self.x = rational;
    }
}

impl Trail for Product {
    fn advance(&mut self, x: i128, y: i64, _: f64) {
        self.multiply(&x.into(), y);
    }
}
