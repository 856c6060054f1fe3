//! What the sieve finds: numbers whose ideals factor over the factor base.

use smallvec::SmallVec;

/// A product of numbers (B + √D)/2, and its ideal.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    /// The B: one, or two that share a large factor.
    pub(crate) numbers: SmallVec<[i128; 2]>,
    /// Indices in the base, perhaps repeated, each with the exponent of its ideal; or, if negative, of the conjugate.
    pub(crate) factors: Vec<(u32, i32)>,
    /// A rational integer that makes up the rest of the ideal.
    pub(crate) large: u32,
    /// Whether the norm is negative.
    pub(crate) negative: bool,
}

impl Relation {
    /// The exponent of a prime ideal, where its conjugate counts as its inverse.
    pub(super) fn exponent(&self, index: usize) -> i32 {
        let mut sum = 0;
        for &(other, exponent) in &self.factors {
            if other as usize == index {
                sum += exponent;
            }
        }
        sum
    }
}
