//! One factor of a compact unit: a small number of the field, kept exactly.

use dashu_base::{Abs, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::arith::ball::BigFloat;
use crate::arith::squarefree::exact_sqrt;
use crate::families::quadratic::trail::Product;
use crate::ring::{Number, Radical};
use crate::runtime::{Error, Result};

/// The positive number (x + y√D)/z.
#[derive(Clone, Debug)]
pub(super) struct Surd {
    pub(super) x: IBig,
    pub(super) y: IBig,
    pub(super) z: IBig,
}

impl Surd {
    /// The positive rational multiple of ±(x + y√D) whose norm is ±numerator/denominator², and the sign of that norm.
    pub(super) fn scaled(
        product: Product,
        d: &IBig,
        numerator: &IBig,
        denominator: &IBig,
    ) -> Result<(Self, Sign)> {
        let content = (&product.x).gcd(&product.y);
        let x = product.x / &content;
        let y = product.y / content;
        let norm = x.sqr() - y.sqr() * d;
        let sign = if norm > IBig::ZERO {
            x.sign()
        } else {
            y.sign()
        };
        let root = exact_sqrt(&(&norm * numerator).abs());
        let root =
            root.ok_or_else(|| Error::Internal("a factor of a unit has the wrong norm".into()))?;
        let surd = Self {
            x: x * numerator * sign,
            y: y * numerator * sign,
            z: root * denominator,
        };
        Ok((surd, norm.sign()))
    }

    pub(super) fn to_float(&self, d: &UBig, precision: usize) -> BigFloat {
        let float = |n: IBig| BigFloat::new(n.unsigned_abs(), precision);
        let larger = BigFloat::surd(
            &(&self.x).unsigned_abs(),
            &(&self.y).unsigned_abs(),
            d,
            precision,
        );
        // Where x and y√D would cancel, divide the norm by the conjugate.
        let value = if self.x.sign() == self.y.sign() {
            larger
        } else {
            float(self.x.sqr() - self.y.sqr() * d.as_ibig()).div(&larger)
        };
        value.div(&float(self.z.clone()))
    }

    /// In lowest terms and in √m, where √D = scale·√m.
    pub(super) fn in_radical(&self, scale: &IBig, m: &IBig) -> Number {
        Number::quadratic(
            self.x.clone(),
            &self.y * scale,
            Radical::Square(m.clone()),
            (&self.z).unsigned_abs(),
        )
    }
}

/// Further bits in a float whose logarithm is to be taken, for the roundings on the way to it.
pub(super) const GUARD_BITS: usize = 8;
