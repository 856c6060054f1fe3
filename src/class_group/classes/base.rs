//! What it takes to find the class of an ideal: relations, and a way to write any ideal on their factor base.

use dashu_int::IBig;

use crate::algebra::groups::relations::Row;
use crate::algebra::matrices::linear::Vector;
use crate::arith::random::Random;
use crate::ring::ideal::{Ideal, Ideals};
use crate::runtime::{Cancel, Result};

/// An ideal, up to a rational factor, as a number times a product of powers of primes of the base.
pub(crate) struct Smooth {
    pub(crate) row: Row,
    /// That number: integers, each with the exponent 1 or −1.
    pub(crate) number: Vec<(Vector, i8)>,
}

/// A factor base with its relations.
pub(crate) trait Base: Send + Sync {
    /// The number of its primes.
    fn width(&self) -> usize;

    fn rows(&self) -> &[Row];

    /// For an invertible ideal. The search goes on until it succeeds or is cancelled.
    ///
    /// It multiplies by at least `least_drawn` random primes, so that a second call can find another way.
    fn smooth(
        &self,
        ideals: &Ideals,
        ideal: &Ideal,
        least_drawn: usize,
        random: &mut Random,
        cancel: &Cancel,
    ) -> Result<Smooth>;

    /// Gives, for a relation, the logarithms at all places of its number or of a rational multiple. They are times 2^bits,
    /// and within 16.
    fn logarithms(&self, bits: usize) -> Box<dyn Fn(usize) -> Vec<IBig> + '_>;
}
