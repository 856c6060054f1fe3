//! What the sieve finds: numbers whose ideals factor over the factor base.

use std::ops::Range;

use dashu_int::IBig;
use smallvec::SmallVec;

/// An index in the base, with the exponent of its ideal; or, if that is negative, of the conjugate.
pub(super) type Power = (u32, i32);

/// A number (B + √D)/2 whose norm factors over the base, but for at most two large factors.
pub(super) struct Number {
    pub(super) b: IBig,
    /// The greater first. Those that it does not have are 1.
    pub(super) large: [u32; 2],
    /// Whether the norm is negative.
    pub(super) negative: bool,
    /// Its part of the harvest's powers.
    powers: Range<usize>,
}

/// Some numbers. Most will never be part of a relation, so their powers share one list.
#[derive(Default)]
pub(super) struct Harvest {
    pub(super) numbers: Vec<Number>,
    powers: Vec<Power>,
}

impl Harvest {
    pub(super) fn push(&mut self, b: IBig, large: [u32; 2], negative: bool, powers: &[Power]) {
        let start = self.powers.len();
        self.powers.extend_from_slice(powers);
        self.numbers.push(Number {
            b,
            large,
            negative,
            powers: start..self.powers.len(),
        });
    }

    pub(super) fn powers(&self, number: &Number) -> &[Power] {
        &self.powers[number.powers.clone()]
    }
}

/// A product of numbers (B + √D)/2, and its ideal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Relation {
    /// The B: one, or several among which each large factor meets its conjugate.
    pub(crate) numbers: SmallVec<[IBig; 2]>,
    /// Indices in the base, perhaps repeated, each with the exponent of its ideal; or, if negative, of the conjugate.
    pub(crate) factors: Vec<(u32, i32)>,
    /// Rational integers whose product makes up the rest of the ideal.
    pub(crate) large: SmallVec<[u32; 4]>,
    /// Whether the norm is negative.
    pub(crate) negative: bool,
}

impl Relation {
    /// Multiplies by a number if the sign is 1, and by its conjugate's negative if the sign is −1.
    pub(super) fn multiply(&mut self, harvest: &Harvest, number: &Number, sign: i32) {
        self.numbers.push(&number.b * sign);
        let powers = harvest.powers(number).iter();
        self.factors
            .extend(powers.map(|&(index, exponent)| (index, sign * exponent)));
        self.negative ^= number.negative;
    }

    /// The indices of the prime ideals whose exponents are odd.
    pub(crate) fn odd_indices(&self) -> SmallVec<[u32; 32]> {
        let odd = self
            .factors
            .iter()
            .filter(|(_, exponent)| exponent % 2 != 0);
        let mut indices = SmallVec::<[u32; 32]>::new();
        for &(index, _) in odd {
            // One number has each index once.
            let earlier =
                (self.numbers.len() > 1).then(|| indices.iter().position(|&other| other == index));
            match earlier.flatten() {
                Some(place) => drop(indices.swap_remove(place)),
                None => indices.push(index),
            }
        }
        indices
    }
}
