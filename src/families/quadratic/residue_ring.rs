//! The integers of a quadratic field modulo a rational integer of any size.

use dashu_base::RemEuclid;
use dashu_int::{IBig, UBig};

use crate::arith::power::power;

/// x + yω, where ω is √d/2 or (1 + √d)/2. It is in the order of conductor f just when f divides y.
pub(super) type Residue = [IBig; 2];

pub(super) const ONE: Residue = [IBig::ONE, IBig::ZERO];

/// The ring Z[ω] of all integers, in which ω² = trace·ω + constant.
#[derive(Clone)]
pub(super) struct Ring {
    pub(super) trace: u8,
    pub(super) constant: IBig,
}

impl Ring {
    /// For the field of discriminant d.
    pub(super) fn new(d: &IBig) -> Self {
        Self {
            trace: d & 1u8,
            constant: d >> 2,
        }
    }

    pub(super) fn norm(&self, [x, y]: &Residue) -> IBig {
        x * (x + y * self.trace) - y * y * &self.constant
    }

    pub(super) fn conjugate(&self, [x, y]: &Residue) -> Residue {
        [x + y * self.trace, -y]
    }

    pub(super) fn mul(&self, [x, y]: &Residue, [u, v]: &Residue, modulus: &IBig) -> Residue {
        let top = y * v;
        let product = [
            x * u + &top * &self.constant,
            x * v + y * u + top * self.trace,
        ];
        product.map(|part| part.rem_euclid(modulus).into())
    }

    pub(super) fn power(&self, base: &Residue, exponent: &UBig, modulus: &IBig) -> Residue {
        // The first power is the base itself, so that must be reduced too.
        let base = base
            .each_ref()
            .map(|part| IBig::from(part.rem_euclid(modulus)));
        power(&base, exponent, |x, y| self.mul(x, y, modulus)).unwrap_or(ONE)
    }
}
