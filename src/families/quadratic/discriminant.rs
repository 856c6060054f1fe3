//! A quadratic order, known by its discriminant.

use std::sync::Arc;

use dashu_base::{SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::large::field_discriminant;
use crate::arith::factor::{Factors, factor, factor_wide};
use crate::arith::modular::kronecker;
use crate::arith::squarefree::{SquareClass, exact_sqrt};
use crate::class_group::{Request, Solution};
use crate::families::Member;
use crate::ring::{Definition, InRoot, Radical};
use crate::runtime::{Error, Result};

/// The largest |D| on words. It is below 2^80, which the word sizes of the forms rely on, and primality is certain up to it.
pub(crate) const LIMIT: u128 = 10u128.pow(24);

/// A non-square integer D ≡ 0, 1 mod 4 with |D| ≤ [`LIMIT`], as D = f²d with d fundamental.
#[derive(Clone, Debug)]
pub(crate) struct Discriminant {
    value: i128,
    conductor: u64,
    /// The primes that divide D, if they are at hand.
    primes: Option<Arc<[u128]>>,
}

impl PartialEq for Discriminant {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Eq for Discriminant {}

impl std::hash::Hash for Discriminant {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

fn within_limit(value: &IBig) -> Result<i128> {
    let word = i128::try_from(value)
        .ok()
        .filter(|value| value.unsigned_abs() <= LIMIT);
    word.ok_or_else(|| {
        Error::Limit("the discriminant is too large: the limit here is |D| <= 10^24".into())
    })
}

pub(crate) fn check_shape(value: &IBig) -> Result<()> {
    if exact_sqrt(value).is_some() {
        let what = if value.is_zero() { "0" } else { "a square" };
        return Err(Error::Invalid(format!(
            "{what} is not the discriminant of a quadratic order"
        )));
    }
    if value & 3u8 > 1 {
        Err(Error::Invalid(
            "a discriminant must be 0 or 1 modulo 4".into(),
        ))
    } else {
        Ok(())
    }
}

/// √m, and its value in a root of the polynomial of the order of discriminant d.
pub(crate) fn radical_in_root(d: &IBig, m: &IBig) -> Definition {
    let value = InRoot::Linear {
        trace: d & 1u8,
        scale: (d / m).unsigned_abs().sqrt(),
    };
    Definition {
        radical: Radical::Square(m.clone()),
        value,
    }
}

impl Discriminant {
    /// The order of discriminant `value` ≡ 0, 1 mod 4.
    pub(crate) fn new(value: &IBig) -> Result<Self> {
        check_shape(value)?;
        let value = within_limit(value)?;
        let factors = factor_wide(value.unsigned_abs());
        let conductor = conductor_of(
            value,
            factors
                .iter()
                .filter(|(_, exponent)| *exponent > 1)
                .map(|&(p, e)| (p as u64, e)),
        );
        Ok(Self {
            value,
            conductor,
            primes: Some(factors.iter().map(|&(p, _)| p).collect()),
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
            conductor: 1,
            primes: Some(primes.into()),
        })
    }

    /// For a discriminant that the caller knows to be valid and of this conductor.
    #[inline]
    pub(crate) fn trusted(value: i128, conductor: u64) -> Self {
        Self {
            value,
            conductor,
            primes: None,
        }
    }

    /// For a valid discriminant whose absolute value has these factors.
    #[inline]
    pub(crate) fn factored(value: i128, factors: &Factors) -> Self {
        Self::trusted(value, conductor_of(value, factors.iter().copied()))
    }

    /// Its invariants, with nothing known beforehand.
    pub(crate) fn solve(&self, request: &Request) -> Result<Solution> {
        let mut solution = Solution::default();
        super::solve(self, None, None, request, &mut solution).map(|()| solution)
    }

    pub(crate) fn value(&self) -> i128 {
        self.value
    }

    pub(crate) fn is_real(&self) -> bool {
        self.value > 0
    }

    pub(crate) fn is_fundamental(&self) -> bool {
        self.conductor == 1
    }

    /// The discriminant d of the field.
    #[inline]
    pub(crate) fn fundamental(&self) -> i128 {
        if self.conductor == 1 {
            self.value
        } else {
            self.value / i128::from(self.conductor).pow(2)
        }
    }

    /// The squarefree m for which the field is Q(√m).
    #[inline]
    pub(crate) fn radicand(&self) -> i128 {
        let d = self.fundamental();
        if d & 1 == 1 { d } else { d >> 2 }
    }

    /// The primes that divide D, in increasing order.
    pub(crate) fn primes(&self) -> Arc<[u128]> {
        self.primes.clone().unwrap_or_else(|| {
            factor_wide(self.value.unsigned_abs())
                .iter()
                .map(|&(p, _)| p)
                .collect()
        })
    }

    /// The f of D = f²d.
    pub(crate) fn conductor(&self) -> u64 {
        self.conductor
    }

    /// The index of ±1 in the roots of unity.
    pub(crate) fn half_the_units(&self) -> u64 {
        (self.torsion_order() / 2).into()
    }

    /// The sum over g | f of ψ(g) = g ∏ (1 − (d/p)/p).
    pub(crate) fn psi_sum(&self) -> u64 {
        let d = self.fundamental();
        let local = |&(p, exponent): &(u64, u32)| {
            1 + p.wrapping_add_signed((-kronecker(d, p)).into()) * ((p.pow(exponent) - 1) / (p - 1))
        };
        factor(self.conductor).iter().map(local).product()
    }
}

/// The largest f for which D/f² is a discriminant.
#[inline]
fn conductor_of(value: i128, factors: impl Iterator<Item = (u64, u32)>) -> u64 {
    let root: u64 = factors
        .filter(|&(_, exponent)| exponent > 1)
        .map(|(p, exponent)| p.pow(exponent / 2))
        .product();
    // Odd squares are 1 mod 4, so only the twos of the root change the residue of the squarefree part.
    if (value >> (2 * root.trailing_zeros())) & 3 == 1 {
        root
    } else {
        root / 2
    }
}

impl Member for Discriminant {
    fn degree(&self) -> u32 {
        2
    }

    #[inline]
    fn discriminant(&self) -> IBig {
        self.value.into()
    }

    /// The minimal polynomial of √D/2 or (1 + √D)/2, which generates the order.
    fn polynomial(&self) -> Vec<IBig> {
        let parity = self.value & 1;
        vec![
            ((parity - self.value) / 4).into(),
            (-parity).into(),
            IBig::ONE,
        ]
    }

    fn radicals(&self) -> Vec<Definition> {
        vec![radical_in_root(&self.value.into(), &self.radicand().into())]
    }

    fn conductor(&self) -> Option<UBig> {
        self.is_fundamental()
            .then(|| self.discriminant().unsigned_abs())
    }

    fn order_conductor(&self) -> Option<UBig> {
        Some(self.conductor.into())
    }

    fn torsion_order(&self) -> u32 {
        match self.value {
            -3 => 6,
            -4 => 4,
            _ => 2,
        }
    }
}
