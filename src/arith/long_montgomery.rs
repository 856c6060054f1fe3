//! Residues modulo an odd number of any length, in Montgomery form. Up to eight words nothing is allocated.

use dashu_int::UBig;
use smallvec::{SmallVec, smallvec};

use super::modular::wrapping_inverse;

/// As many words as the modulus has, the least first.
pub(super) type Residue = SmallVec<[u64; 8]>;

pub(super) struct LongRing<'a> {
    modulus: &'a UBig,
    /// The negative of its inverse modulo 2^64.
    multiplier: u64,
}

/// Adds in place, and gives the carry.
#[inline(always)]
fn add(x: &mut [u64], y: &[u64]) -> bool {
    let mut carry = false;
    for (x, &y) in x.iter_mut().zip(y) {
        (*x, carry) = x.carrying_add(y, carry);
    }
    carry
}

/// Subtracts in place, and gives the borrow.
#[inline(always)]
fn subtract(x: &mut [u64], y: &[u64]) -> bool {
    let mut borrow = false;
    for (x, &y) in x.iter_mut().zip(y) {
        (*x, borrow) = x.borrowing_sub(y, borrow);
    }
    borrow
}

impl<'a> LongRing<'a> {
    pub(super) fn new(modulus: &'a UBig) -> Self {
        Self {
            modulus,
            multiplier: wrapping_inverse(modulus.as_words()[0]).wrapping_neg(),
        }
    }

    pub(super) fn modulus(&self) -> &UBig {
        self.modulus
    }

    pub(super) fn of(&self, n: &UBig) -> Residue {
        let length = self.modulus.as_words().len();
        let mut residue = Residue::from_slice(((n << (64 * length)) % self.modulus).as_words());
        residue.resize(length, 0);
        residue
    }

    /// Brings a number below twice the modulus, with this carry, below the modulus.
    #[inline(always)]
    fn normalise(&self, x: &mut [u64], carry: bool) {
        let modulus = self.modulus.as_words();
        if carry || x.iter().rev().ge(modulus.iter().rev()) {
            subtract(x, modulus);
        }
    }

    pub(super) fn add(&self, x: &[u64], y: &[u64]) -> Residue {
        let mut sum = Residue::from_slice(x);
        let carry = add(&mut sum, y);
        self.normalise(&mut sum, carry);
        sum
    }

    pub(super) fn sub(&self, x: &[u64], y: &[u64]) -> Residue {
        let mut difference = Residue::from_slice(x);
        if subtract(&mut difference, y) {
            add(&mut difference, self.modulus.as_words());
        }
        difference
    }

    /// Each word of x adds its multiple of y, and a multiple of the modulus that clears the lowest word.
    pub(super) fn mul(&self, x: &[u64], y: &[u64]) -> Residue {
        let modulus = self.modulus.as_words();
        let length = modulus.len();
        let mut product: Residue = smallvec![0; length];
        let sum = &mut product[..length];
        let y = &y[..length];
        let mut top = false;
        for &word in x {
            let (lowest, mut of_product) = word.carrying_mul(y[0], sum[0]);
            let multiple = lowest.wrapping_mul(self.multiplier);
            let (_, mut of_multiple) = multiple.carrying_mul(modulus[0], lowest);
            for place in 1..length {
                let partial;
                (partial, of_product) = word.carrying_mul_add(y[place], sum[place], of_product);
                (sum[place - 1], of_multiple) =
                    multiple.carrying_mul_add(modulus[place], partial, of_multiple);
            }
            (sum[length - 1], top) = of_product.carrying_add(of_multiple, top);
        }
        self.normalise(sum, top);
        product
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn number() -> impl Strategy<Value = UBig> {
        let word = prop_oneof![any::<u64>(), Just(u64::MAX), Just(0)];
        prop::collection::vec(word, 1..11).prop_map(|words| UBig::from_words(&words))
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn residues_follow_the_integers(modulus in number(), x in number(), y in number()) {
            let modulus = modulus | 1u8;
            let ring = LongRing::new(&modulus);
            let sum = ring.of(&(&x + &y));
            prop_assert_eq!(ring.mul(&ring.of(&x), &ring.of(&y)), ring.of(&(&x * &y)));
            prop_assert_eq!(ring.sub(&sum, &ring.of(&y)), ring.of(&x));
            prop_assert_eq!(ring.add(&ring.of(&x), &ring.of(&y)), sum);
        }
    }
}
