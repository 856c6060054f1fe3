//! Residues modulo an odd word and modulo its square, in Montgomery form, and Lucas sequences in them.
//!
//! These have no branches and a cheap set-up, since a search makes a new ring for every prime.

use std::hint::select_unpredictable;

use dashu_base::Sign;
use dashu_int::IBig;

use super::modular::{gcd_cofactor, wrapping_inverse};

pub(crate) trait Residues: Copy {
    type Value: Copy + PartialEq + Default;

    fn word(&self, n: u64) -> Self::Value;
    fn one(&self) -> Self::Value;
    fn mul(&self, x: Self::Value, y: Self::Value) -> Self::Value;
    fn sub(&self, x: Self::Value, y: Self::Value) -> Self::Value;
    /// Some number congruent to x modulo each prime of the modulus.
    fn rough_residue(&self, x: Self::Value) -> u64;

    #[inline(always)]
    fn add(&self, x: Self::Value, y: Self::Value) -> Self::Value {
        self.sub(x, self.sub(Self::Value::default(), y))
    }

    #[inline]
    fn big(&self, n: &IBig) -> Self::Value {
        let (sign, words) = n.as_sign_words();
        let radix = || self.add(self.word(dashu_int::Word::MAX as _), self.one());
        let size = words
            .iter()
            .rev()
            .map(|&word| self.word(word as _))
            .reduce(|sum, word| self.add(self.mul(sum, radix()), word))
            .unwrap_or_default();
        if sign == Sign::Negative {
            self.sub(Self::Value::default(), size)
        } else {
            size
        }
    }

    /// The inverse, where the modulus is p or p²: from that modulo p, by one step of Newton's method.
    fn inverse(&self, x: Self::Value, p: u64) -> Option<Self::Value> {
        let (1, rough) = gcd_cofactor(self.rough_residue(x) % p, p) else {
            return None;
        };
        let rough = self.word(rough.rem_euclid(p as i64) as u64);
        Some(self.mul(
            rough,
            self.sub(self.add(self.one(), self.one()), self.mul(rough, x)),
        ))
    }
}

/// Modulo an odd number, with the radix 2^64.
#[derive(Clone, Copy)]
pub(crate) struct OneWord {
    modulus: u64,
    /// Of the modulus, modulo 2^64.
    inverse: u64,
    one: u64,
    radix_squared: u64,
}

impl OneWord {
    #[inline(always)]
    pub(crate) fn new(modulus: u64) -> Self {
        debug_assert!(modulus % 2 == 1);
        let inverse = wrapping_inverse(modulus);
        let one = modulus.wrapping_neg() % modulus;
        Self {
            modulus,
            inverse,
            one,
            radix_squared: ((u128::from(one) << 64) % u128::from(modulus)) as u64,
        }
    }

    /// For t < 2^64·modulus: the m, c and borrow for which t = (c − borrow·modulus)·2^64 + m·modulus.
    #[inline(always)]
    fn divide(&self, t: u128) -> (u64, u64, bool) {
        let m = (t as u64).wrapping_mul(self.inverse);
        let (c, borrow) = ((t >> 64) as u64)
            .overflowing_sub(((u128::from(m) * u128::from(self.modulus)) >> 64) as u64);
        (
            m,
            select_unpredictable(borrow, c.wrapping_add(self.modulus), c),
            borrow,
        )
    }
}

impl Residues for OneWord {
    type Value = u64;

    #[inline(always)]
    fn word(&self, n: u64) -> u64 {
        self.mul(n, self.radix_squared)
    }

    #[inline(always)]
    fn one(&self) -> u64 {
        self.one
    }

    #[inline(always)]
    fn mul(&self, x: u64, y: u64) -> u64 {
        self.divide(u128::from(x) * u128::from(y)).1
    }

    #[inline(always)]
    fn sub(&self, x: u64, y: u64) -> u64 {
        let (difference, borrow) = x.overflowing_sub(y);
        select_unpredictable(borrow, difference.wrapping_add(self.modulus), difference)
    }

    fn rough_residue(&self, x: u64) -> u64 {
        self.mul(x, 1)
    }
}

/// Modulo p², for an odd p between 2^32 and 2^62, as two digits in base p (Dorais and Klyve 2011).
#[derive(Clone, Copy)]
pub(crate) struct TwoDigits {
    base: OneWord,
    one: [u64; 2],
    radix_squared: [u64; 2],
}

impl TwoDigits {
    #[inline(always)]
    pub(crate) fn new(p: u64) -> Self {
        debug_assert!((1 << 32..1 << 62).contains(&p));
        let (base, high) = (OneWord::new(p), u64::MAX / p);
        let carried = (u128::from(base.one).pow(2) / u128::from(p)
            + 2 * u128::from(base.one) * u128::from(high))
            % u128::from(p);
        Self {
            base,
            one: [base.one, high],
            radix_squared: [base.radix_squared, carried as u64],
        }
    }
}

impl Residues for TwoDigits {
    type Value = [u64; 2];

    #[inline(always)]
    fn word(&self, n: u64) -> [u64; 2] {
        self.mul(
            [n % self.base.modulus, n / self.base.modulus],
            self.radix_squared,
        )
    }

    #[inline(always)]
    fn one(&self) -> [u64; 2] {
        self.one
    }

    #[inline(always)]
    fn mul(&self, x: [u64; 2], y: [u64; 2]) -> [u64; 2] {
        let (m, low, borrow) = self.base.divide(u128::from(x[0]) * u128::from(y[0]));
        let high = self
            .base
            .divide(
                u128::from(m)
                    + u128::from(x[0]) * u128::from(y[1])
                    + u128::from(x[1]) * u128::from(y[0]),
            )
            .1;
        [low, self.base.sub(high, borrow.into())]
    }

    #[inline(always)]
    fn sub(&self, x: [u64; 2], y: [u64; 2]) -> [u64; 2] {
        [
            self.base.sub(x[0], y[0]),
            self.base.sub(x[1], y[1] + u64::from(x[0] < y[0])),
        ]
    }

    fn rough_residue(&self, x: [u64; 2]) -> u64 {
        self.base.rough_residue(x[0])
    }
}

/// V_n = η^n + η^−n from V₁, for several rings at once: independent ladders keep the multiplier busy.
#[inline(always)]
pub(crate) fn lucas<R: Residues, const N: usize>(
    rings: &[R; N],
    firsts: [R::Value; N],
    indices: [u64; N],
) -> [R::Value; N] {
    let twos = rings.map(|ring| ring.add(ring.one(), ring.one()));
    // With V_k and V_(k+1) in hand, `squared` is the one that the last bit squared, and `mixed` the other.
    let (mut squared, mut mixed) = (twos, firsts);
    let changes = indices.map(|n| n ^ n >> 1);
    for bit in (0..64 - indices.iter().fold(0, |all, n| all | n).leading_zeros()).rev() {
        for lane in 0..N {
            let (ring, base) = (
                &rings[lane],
                select_unpredictable(changes[lane] >> bit & 1 == 1, mixed[lane], squared[lane]),
            );
            mixed[lane] = ring.sub(ring.mul(squared[lane], mixed[lane]), firsts[lane]);
            squared[lane] = ring.sub(ring.mul(base, base), twos[lane]);
        }
    }
    std::array::from_fn(|lane| {
        select_unpredictable(indices[lane] & 1 == 1, mixed[lane], squared[lane])
    })
}

#[cfg(test)]
mod tests {
    use dashu_base::RemEuclid;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn agrees<R: Residues>(ring: R, p: u64, first: &IBig, n: u64) -> bool {
        let plain = (0..n)
            .fold((IBig::from(2), first.clone()), |(v, next), _| {
                (next.clone(), next * first - v)
            })
            .0;
        let inverts = ring
            .inverse(ring.big(first), p)
            .is_none_or(|inverse| ring.mul(inverse, ring.big(first)) == ring.one());
        inverts
            && lucas(&[ring], [ring.big(first)], [n])
                == [ring.big(&plain.rem_euclid(IBig::from(p).pow(2)).into())]
    }

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn ladders_follow_the_recurrence(small in 1..1u64 << 31, large in 1u64 << 60..1 << 61, shift in 0..29u32, first: i128, n in 0..70u64) {
            let (small, large) = (2 * small + 1, 2 * (large >> shift) + 1);
            prop_assert!(agrees(OneWord::new(small * small), small, &first.into(), n) && agrees(OneWord::new(large), large, &first.into(), n));
            prop_assert!(agrees(TwoDigits::new(large), large, &first.into(), n));
        }
    }
}
