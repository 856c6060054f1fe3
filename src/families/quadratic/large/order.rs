//! A quadratic order whose discriminant may be too large for words.

use std::sync::{Arc, OnceLock};

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use crate::arith::big_factor::{BigFactors, MOST_DIGITS, factor_big};
use crate::arith::squarefree::SquareClass;
use crate::families::quadratic::discriminant::Discriminant;
use crate::families::quadratic::order::{
    Derived, QuadraticOrder, check_shape, conductor_loses_a_two, field_discriminant,
};
use crate::runtime::{Error, Result, Workers};

/// A non-square D ≡ 0, 1 mod 4 with |D| ≤ 10^62.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LargeOrder {
    pub(super) value: IBig,
    /// Those of the conductor. They may take seconds, so they wait until they are needed.
    factors: Derived<Arc<OnceLock<BigFactors>>>,
}

pub(crate) fn is_within_limit(discriminant: &IBig) -> bool {
    i128::try_from(discriminant).is_ok()
        || discriminant.unsigned_abs() <= UBig::from(10u8).pow(MOST_DIGITS)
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
            factors: Derived(Arc::default()),
        })
    }

    /// For a discriminant whose conductor is known.
    pub(super) fn trusted(value: IBig, factors: BigFactors) -> Self {
        Self {
            value,
            factors: Derived(Arc::new(factors.into())),
        }
    }

    pub(in crate::families::quadratic) fn of_word(order: &Discriminant) -> Result<Self> {
        let factors = factor_big(order.conductor().into(), &[], false, &Workers::default())?;
        Ok(Self::trusted(order.value().into(), factors))
    }

    /// The ring of integers of Q(√m), for m in a class other than the squares.
    pub(crate) fn of_field(radicand: &SquareClass) -> Result<Self> {
        let order = Self::new(&field_discriminant(radicand.value()))?;
        Ok(Self::trusted(order.value, Vec::new()))
    }

    pub(super) fn is_real(&self) -> bool {
        self.value > IBig::ZERO
    }

    pub(super) fn conductor_factors(&self, workers: &Workers) -> Result<&BigFactors> {
        if let Some(factors) = self.factors.0.get() {
            return Ok(factors);
        }
        let mut factors = factor_big((&self.value).unsigned_abs(), &[], false, workers)?;
        for (p, exponent) in &mut factors {
            *exponent /= 2;
            if *p == UBig::from(2u8) && conductor_loses_a_two(self.value.clone(), *exponent) {
                *exponent -= 1;
            }
        }
        factors.retain(|&(_, exponent)| exponent > 0);
        Ok(self.factors.0.get_or_init(|| factors))
    }
}

impl QuadraticOrder for LargeOrder {
    type Integer = IBig;

    fn value(&self) -> IBig {
        self.value.clone()
    }

    /// Within the limit factoring cannot fail; and solving the order would report it if it did.
    fn index(&self) -> UBig {
        let mut index = UBig::ONE;
        if let Ok(factors) = self.conductor_factors(&Workers::default()) {
            for (p, exponent) in factors {
                index *= p.pow(*exponent as usize);
            }
        }
        index
    }

    fn is_maximal(&self) -> bool {
        self.index().is_one()
    }

    fn fundamental(&self) -> IBig {
        &self.value / self.index().sqr()
    }
}
