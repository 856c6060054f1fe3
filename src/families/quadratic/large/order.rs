//! A quadratic order whose discriminant may be too large for words.

use std::sync::{Arc, OnceLock};

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use crate::arith::big_factor::{BigFactors, MOST_DIGITS, factor_big};
use crate::arith::modular::big_residue;
use crate::arith::squarefree::SquareClass;
use crate::families::Member;
use crate::families::quadratic::discriminant::{check_shape, radical_in_root};
use crate::ring::Definition;
use crate::runtime::{Error, Result, Workers};

/// A non-square D ≡ 0, 1 mod 4 with |D| ≤ 10^62.
#[derive(Clone, Debug)]
pub(crate) struct LargeOrder {
    pub(crate) value: IBig,
    /// Those of the conductor. They may take seconds, so they wait until they are needed.
    factors: Arc<OnceLock<BigFactors>>,
}

impl PartialEq for LargeOrder {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Eq for LargeOrder {}

impl std::hash::Hash for LargeOrder {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

pub(crate) fn is_within_limit(discriminant: &IBig) -> bool {
    i128::try_from(discriminant).is_ok()
        || discriminant.unsigned_abs() <= UBig::from(10u8).pow(MOST_DIGITS)
}

/// The discriminant of Q(√m), for a squarefree m.
pub(crate) fn field_discriminant(m: IBig) -> IBig {
    if big_residue(&m, 4) == 1 { m } else { m * 4 }
}

impl LargeOrder {
    pub(crate) fn new(value: &IBig) -> Result<Self> {
        check_shape(value)?;
        if !is_within_limit(value) {
            return Err(Error::Limit(format!(
                "the discriminant is too large: the limit for quadratic fields is |D| <= 10^{MOST_DIGITS}"
            )));
        }
        Ok(Self {
            value: value.clone(),
            factors: Arc::default(),
        })
    }

    /// For a discriminant whose conductor is known.
    pub(in crate::families::quadratic) fn trusted(value: IBig, factors: BigFactors) -> Self {
        Self {
            value,
            factors: Arc::new(factors.into()),
        }
    }

    /// The ring of integers of Q(√m), for m in a class other than the squares.
    pub(crate) fn of_field(radicand: &SquareClass) -> Result<Self> {
        Self::new(&field_discriminant(radicand.value()))
            .map(|order| Self::trusted(order.value, Vec::new()))
    }

    pub(crate) fn conductor_factors(&self, workers: &Workers) -> Result<&BigFactors> {
        if let Some(factors) = self.factors.get() {
            return Ok(factors);
        }
        let mut factors = factor_big((&self.value).unsigned_abs(), &[], false, workers)?;
        for (p, exponent) in &mut factors {
            *exponent /= 2;
            // Odd squares are 1 mod 4, so only the twos change the residue of the squarefree part.
            if *p == UBig::from(2u8)
                && big_residue(&(&self.value >> (2 * *exponent as usize)), 4) != 1
            {
                *exponent -= 1;
            }
        }
        factors.retain(|&(_, exponent)| exponent > 0);
        Ok(self.factors.get_or_init(|| factors))
    }

    /// The f of D = f²d. Within the limit factoring cannot fail; and [`Self::solve`] would report it if it did.
    pub(crate) fn index(&self) -> UBig {
        let factors = self.conductor_factors(&Workers::default());
        factors
            .into_iter()
            .flatten()
            .map(|(p, exponent)| p.pow(*exponent as usize))
            .product()
    }

    /// The discriminant d of the field.
    pub(crate) fn fundamental(&self) -> IBig {
        &self.value / self.index().sqr()
    }

    pub(crate) fn radicand(&self) -> IBig {
        let d = self.fundamental();
        if big_residue(&d, 2) == 1 { d } else { d >> 2 }
    }
}

impl Member for LargeOrder {
    fn degree(&self) -> u32 {
        2
    }

    fn discriminant(&self) -> IBig {
        self.value.clone()
    }

    fn polynomial(&self) -> Vec<IBig> {
        let parity = IBig::from(big_residue(&self.value, 2));
        vec![(&parity - &self.value) / 4, -parity, IBig::ONE]
    }

    fn radicals(&self) -> Vec<Definition> {
        vec![radical_in_root(&self.value, &self.radicand())]
    }

    fn conductor(&self) -> Option<UBig> {
        self.index().is_one().then(|| (&self.value).unsigned_abs())
    }

    fn order_conductor(&self) -> Option<UBig> {
        Some(self.index())
    }

    fn torsion_order(&self) -> u32 {
        2
    }
}
