//! A quadratic order whose discriminant fits in words. Tables make one for each row.

use std::sync::Arc;

use dashu_int::{IBig, UBig};

use super::order::{
    Derived, QuadraticOrder, check_shape, conductor_loses_a_two, field_discriminant,
};
use crate::arith::factor::{Factors, factor, factor_wide};
use crate::arith::modular::kronecker;
use crate::arith::squarefree::SquareClass;
use crate::families::Member;
use crate::runtime::{Error, Result};

/// The largest |D| on words. It is below 2^80, which the word sizes of the forms rely on, and primality is certain up to it.
pub(crate) const LIMIT: u128 = 10u128.pow(24);

/// A non-square integer D ≡ 0, 1 mod 4 with |D| ≤ [`LIMIT`], as D = f²d with d fundamental.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Discriminant {
    value: i128,
    conductor: Derived<u64>,
    /// The primes that divide D, if they are at hand.
    primes: Derived<Option<Arc<[u128]>>>,
}

/// The discriminant as a word, if it is within [`LIMIT`].
pub(super) fn within_limit(value: &IBig) -> Result<i128> {
    match i128::try_from(value) {
        Ok(word) if word.unsigned_abs() <= LIMIT => Ok(word),
        _ => Err(Error::Limit(
            "the discriminant is too large: the limit here is |D| <= 10^24".into(),
        )),
    }
}

impl Discriminant {
    /// The order of discriminant `value` ≡ 0, 1 mod 4.
    pub(crate) fn new(value: &IBig) -> Result<Self> {
        check_shape(value)?;
        let value = within_limit(value)?;
        let factors = factor_wide(value.unsigned_abs());
        // A prime that divides D twice is at most 10^12, so it fits one word.
        let repeated = factors.iter().filter(|(_, exponent)| *exponent > 1);
        let conductor = conductor_of(value, repeated.map(|&(p, exponent)| (p as u64, exponent)));
        let primes = factors.iter().map(|&(p, _)| p).collect();
        Ok(Self {
            value,
            conductor: Derived(conductor),
            primes: Derived(Some(primes)),
        })
    }

    /// The ring of integers of Q(√m), for m in a class other than the squares.
    pub(crate) fn of_field(radicand: &SquareClass) -> Result<Self> {
        let value = within_limit(&field_discriminant(radicand.value()))?;
        let mut primes: Vec<u128> = radicand.primes.iter().flat_map(u128::try_from).collect();
        if value & 1 == 0 && primes.first() != Some(&2) {
            primes.insert(0, 2);
        }
        Ok(Self {
            value,
            conductor: Derived(1),
            primes: Derived(Some(primes.into())),
        })
    }

    /// For a discriminant that the caller knows to be valid and of this conductor.
    #[inline]
    pub(crate) fn trusted(value: i128, conductor: u64) -> Self {
        Self {
            value,
            conductor: Derived(conductor),
            primes: Derived(None),
        }
    }

    /// For a valid discriminant whose absolute value has these factors.
    #[inline]
    pub(crate) fn factored(value: i128, factors: &Factors) -> Self {
        Self::trusted(value, conductor_of(value, factors.iter().copied()))
    }

    pub(crate) fn value(&self) -> i128 {
        self.value
    }

    pub(crate) fn is_real(&self) -> bool {
        self.value > 0
    }

    pub(crate) fn is_fundamental(&self) -> bool {
        self.conductor() == 1
    }

    /// The discriminant d of the field.
    #[inline]
    pub(crate) fn fundamental(&self) -> i128 {
        if self.is_fundamental() {
            self.value
        } else {
            self.value / i128::from(self.conductor()).pow(2)
        }
    }

    /// The ring of all integers of its field.
    #[inline]
    pub(super) fn maximal_order(&self) -> Self {
        Self::trusted(self.fundamental(), 1)
    }

    /// The squarefree m for which the field is Q(√m).
    #[inline]
    pub(crate) fn radicand(&self) -> i128 {
        QuadraticOrder::radicand(self)
    }

    /// The primes that divide D, in increasing order.
    pub(crate) fn primes(&self) -> Arc<[u128]> {
        if let Some(primes) = &self.primes.0 {
            return primes.clone();
        }
        let factors = factor_wide(self.value.unsigned_abs());
        factors.iter().map(|&(p, _)| p).collect()
    }

    /// The f of D = f²d.
    #[inline]
    pub(crate) fn conductor(&self) -> u64 {
        self.conductor.0
    }

    /// The index of ±1 in the roots of unity.
    pub(super) fn half_the_units(&self) -> u64 {
        (self.torsion_order() / 2).into()
    }

    /// The sum over g | f of ψ(g) = g ∏ (1 − (d/p)/p).
    pub(super) fn psi_sum(&self) -> u64 {
        let d = self.fundamental();
        let mut sum = 1;
        for &(p, exponent) in factor(self.conductor()).iter() {
            // ψ is multiplicative, and ψ(p^k) = ψ(p)·p^(k − 1).
            let geometric_sum = (p.pow(exponent) - 1) / (p - 1);
            sum *= 1 + psi_of_prime(d, p) * geometric_sum;
        }
        sum
    }
}

/// ψ(p) = p − (d/p), for the field of discriminant d.
#[inline]
pub(super) fn psi_of_prime(d: i128, p: u64) -> u64 {
    p.wrapping_add_signed((-kronecker(d, p)).into())
}

/// The largest f for which D/f² is a discriminant.
#[inline]
fn conductor_of(value: i128, factors: impl Iterator<Item = (u64, u32)>) -> u64 {
    let mut root = 1u64;
    for (p, exponent) in factors {
        if exponent > 1 {
            root *= p.pow(exponent / 2);
        }
    }
    if conductor_loses_a_two(value, root.trailing_zeros()) {
        root / 2
    } else {
        root
    }
}

impl QuadraticOrder for Discriminant {
    type Integer = i128;

    #[inline]
    fn value(&self) -> i128 {
        self.value
    }

    fn index(&self) -> UBig {
        self.conductor.0.into()
    }

    #[inline]
    fn is_maximal(&self) -> bool {
        self.is_fundamental()
    }

    #[inline]
    fn fundamental(&self) -> i128 {
        Discriminant::fundamental(self)
    }
}
