//! The fundamental unit of a real quadratic order, exactly, as a short product of powers.

use std::cell::Cell;

use dashu_base::{Abs, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::form::Forms;
use super::infrastructure::Walker;
use super::large::form::BigForms;
use super::trail::{Distance, Product};
use crate::algebra::lattices::wide::scaled;
use crate::arith::ball::{Ball, BigFloat};
use crate::arith::logarithm::Logarithms;
use crate::arith::squarefree::exact_sqrt;
use crate::ring;
use crate::ring::{Number, Radical};
use crate::runtime::{Cancel, Error, Result, verify};

/// The positive number (x + y√D)/z.
#[derive(Clone, Debug)]
struct Surd {
    x: IBig,
    y: IBig,
    z: IBig,
}

impl Surd {
    /// The positive rational multiple of ±(x + y√D) whose norm is ±numerator/denominator², and the sign of that norm.
    fn scaled(
        product: Product,
        d: &IBig,
        numerator: &IBig,
        denominator: &IBig,
    ) -> Result<(Self, Sign)> {
        let content = (&product.x).gcd(&product.y);
        let (x, y) = (product.x / &content, product.y / content);
        let norm = x.sqr() - y.sqr() * d;
        let sign = if norm > IBig::ZERO {
            x.sign()
        } else {
            y.sign()
        };
        let root = exact_sqrt(&(&norm * numerator).abs());
        let root =
            root.ok_or_else(|| Error::Internal("a factor of a unit has the wrong norm".into()))?;
        Ok((
            Self {
                x: x * numerator * sign,
                y: y * numerator * sign,
                z: root * denominator,
            },
            norm.sign(),
        ))
    }

    fn to_float(&self, d: &UBig, precision: usize) -> BigFloat {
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
    fn in_radical(&self, scale: &IBig, m: &IBig) -> Number {
        Number::quadratic(
            self.x.clone(),
            &self.y * scale,
            Radical::Square(m.clone()),
            (&self.z).unsigned_abs(),
        )
    }
}

/// The unit (…(α₀²·α₁)²…)²·α_k > 1 (Buchmann, Thiel and Williams 1995). Each partial result generates a reduced ideal.
#[derive(Clone, Debug)]
pub(super) struct CompactUnit {
    d: IBig,
    factors: Vec<Surd>,
    /// The absolute norm of each partial result.
    norms: Vec<UBig>,
    pub(super) norm: i8,
}

impl CompactUnit {
    /// Finds the unit whose logarithm R is known within the lesser of R/4 and 2, by squaring ideals towards it.
    pub(super) fn near(forms: &Forms, regulator: f64, cancel: &Cancel) -> Result<Self> {
        let d = IBig::from(forms.d);
        let short_of_the_end = regulator - (0.5 * regulator).min(4.0);
        let doublings = ((regulator / 16.0) as u64).checked_ilog2().unwrap_or(0);
        let (mut form, mut distance) = (forms.principal(), 0.0);
        let (mut factors, mut norms, mut norm) = (Vec::new(), Vec::new(), Sign::Positive);
        for remaining in (0..=doublings).rev() {
            cancel.check()?;
            let target = short_of_the_end / (1u64 << remaining) as f64;
            let mut trail = (
                Distance::new(forms.sqrt, 2.0 * distance),
                Product::new(d.clone()),
            );
            let mut walker = Walker::new(forms, forms.compose(form, form, &mut trail));
            while trail.0.value() > target {
                walker.back(&mut trail);
            }
            while trail.0.value() < target || (remaining == 0 && walker.form().a.abs() != 1) {
                walker.forward(&mut trail);
                verify(
                    trail.0.value() < target + 64.0,
                    "there is no unit at the regulator",
                )?;
            }
            let factor;
            (factor, norm) = Surd::scaled(
                trail.1,
                &d,
                &walker.form().a.abs().into(),
                &form.a.abs().into(),
            )?;
            factors.push(factor);
            norms.push(walker.form().a.unsigned_abs().into());
            (form, distance) = (walker.form(), trail.0.value());
        }
        Ok(Self {
            d,
            factors,
            norms,
            norm: if norm == Sign::Positive { 1 } else { -1 },
        })
    }

    /// The same for big forms, and a regulator that is known within 1/100. A distance may pass 2^100, so only what is
    /// left to go is kept, and that exactly.
    pub(super) fn at(forms: &BigForms, regulator: &Ball, cancel: &Cancel) -> Result<Self> {
        let (d, rough) = (&forms.d, regulator.to_f64());
        let size = d.unsigned_abs();
        let doublings = ((rough / 16.0) as u128).checked_ilog2().unwrap_or(0) as usize;
        let bits = doublings + 40;
        let (table, exact) = (
            Logarithms::new(bits),
            (&regulator.middle << bits) >> regulator.bits,
        );
        let short_of_the_end =
            &exact - (IBig::from(((0.5 * rough).min(4.0) * 256.0) as i64) << (bits - 8));
        let (mut form, mut distance) = (forms.principal(), IBig::ZERO);
        let (mut factors, mut norms, mut norm) = (Vec::new(), Vec::new(), Sign::Positive);
        for remaining in (0..=doublings).rev() {
            cancel.check()?;
            distance <<= 1;
            let (excess, mut product) = (
                Cell::new(scaled(
                    &(&distance - (&short_of_the_end >> remaining)),
                    bits as i64,
                )),
                Product::new(d.clone()),
            );
            let trail = &mut |x: &IBig, y: i8, norm: IBig| {
                excess.set(excess.get() + forms.step_length(x, y, &norm));
                product.multiply(x, y.into());
            };
            let mut next = forms.compose(&form, &form, trail);
            while excess.get() > 0.0 {
                next = forms.back(&next, trail);
            }
            while excess.get() < 0.0 || (remaining == 0 && !next.a.is_one()) {
                next = forms.forward(&next, trail);
                verify(excess.get() < 200.0, "there is no unit at the regulator")?;
            }
            let factor;
            (factor, norm) = Surd::scaled(product, d, &next.a, &form.a)?;
            // Lenstra's distance of α is log α less half the logarithm of its norm.
            let balanced = factor
                .to_float(&size, bits + 8)
                .mul(&BigFloat::new((&form.a).unsigned_abs(), bits + 8));
            distance += balanced.ln_by(&table) - (table.of(&(&next.a).unsigned_abs(), 0) >> 1);
            factors.push(factor);
            norms.push((&next.a).unsigned_abs());
            form = next;
        }
        // Its logarithm is a multiple of the regulator, so being close shows that it is the same unit.
        verify(
            scaled(&(distance - exact), bits as i64).abs() < 0.1,
            "a unit does not match its regulator",
        )?;
        Ok(Self {
            d: d.clone(),
            factors,
            norms,
            norm: if norm == Sign::Positive { 1 } else { -1 },
        })
    }

    /// Its logarithm, with a relative error of about 2^−bits.
    pub(super) fn ln(&self, bits: usize) -> Ball {
        // A float's exponent and its count of errors have room for 48 squarings, so the factors go in such groups.
        let group = |sum: Ball, factors: &[Surd]| {
            sum.shifted(factors.len() as i64)
                .add(&self.float_of(factors, bits + 8).ln())
        };
        let mut groups = self.factors.chunks(48);
        let first = self
            .float_of(groups.next().unwrap_or_default(), bits + 8)
            .ln();
        groups.fold(first, group)
    }

    /// The product of the powers of some successive factors, the last to the power 1.
    fn float_of(&self, factors: &[Surd], precision: usize) -> BigFloat {
        let (d, one) = (
            (&self.d).unsigned_abs(),
            BigFloat::new(UBig::ONE, precision),
        );
        factors.iter().fold(one, |product, factor| {
            product.mul(&product).mul(&factor.to_float(&d, precision))
        })
    }

    /// Splits off a power with the exponent `scale`, a power of 2, if the unit is so large that this makes it smaller.
    pub(super) fn split(&self, regulator: f64, scale: Option<u32>) -> SplitUnit<'_> {
        let mut split = SplitUnit {
            unit: self,
            head: 0,
            scale: 1,
            denominator: UBig::ONE,
            logarithm: regulator,
        };
        if let Some(scale) = scale.filter(|&scale| regulator > 460.0 + 64.0 * f64::from(scale)) {
            (split.head, split.scale) = (self.factors.len() - scale.ilog2() as usize - 1, scale);
            split.denominator = self.norms[split.head - 1].clone();
            split.logarithm = split.small_part(64).ln().to_f64();
        }
        split
    }

    pub(super) fn factors(&self) -> Vec<[IBig; 3]> {
        self.factors
            .iter()
            .cloned()
            .map(|Surd { x, y, z }| [x, y, z])
            .collect()
    }

    /// The g for which √D = g√m.
    fn scale_to(&self, m: &IBig) -> Result<IBig> {
        exact_sqrt(&(&self.d / m))
            .ok_or_else(|| Error::Internal("a unit is spelt in the wrong radical".into()))
    }

    /// The x and y for which the unit is (x + y√D)/2. Partial results are integers of the order, so each division is exact.
    pub(super) fn doubled_coordinates(&self, cancel: &Cancel) -> Result<[IBig; 2]> {
        let (mut x, mut y) = (IBig::from(2), IBig::ZERO);
        for factor in &self.factors {
            cancel.check()?;
            let (u, v) = ((x.sqr() + y.sqr() * &self.d) >> 1, x * y);
            (x, y) = (
                (&u * &factor.x + &v * (&factor.y * &self.d)) / &factor.z,
                (u * &factor.y + v * &factor.x) / &factor.z,
            );
        }
        Ok([x, y])
    }

    /// The unit in √m, for the squarefree part m of D: one number if it is `expanded`, or else a product of powers.
    pub(super) fn in_radical(
        &self,
        m: &IBig,
        expanded: bool,
        cancel: &Cancel,
    ) -> Result<ring::Product> {
        let scale = self.scale_to(m)?;
        if expanded {
            let [x, y] = self.doubled_coordinates(cancel)?;
            return Ok(Surd { x, y, z: 2.into() }.in_radical(&scale, m).into());
        }
        Ok(ring::Product::compact(
            self.factors
                .iter()
                .map(|factor| factor.in_radical(&scale, m))
                .collect(),
        ))
    }
}

/// A unit as (θ²/a)^scale·η, where θ is a partial result of norm ±a. So θ²/a is totally positive, and η is a small
/// number with the unit's norm, and a·η^(±1/scale) is an algebraic integer.
pub(crate) struct SplitUnit<'a> {
    unit: &'a CompactUnit,
    /// The number of factors in θ.
    head: usize,
    scale: u32,
    /// a.
    pub(crate) denominator: UBig,
    /// Of η, roughly.
    pub(crate) logarithm: f64,
}

impl SplitUnit<'_> {
    /// η.
    pub(crate) fn small_part(&self, precision: usize) -> BigFloat {
        let balance = BigFloat::new(self.denominator.pow(self.scale as usize), precision);
        self.unit
            .float_of(&self.unit.factors[self.head..], precision)
            .mul(&balance)
    }

    /// (θ²/a)^k, as bases in √m and their exponents.
    pub(crate) fn large_part(&self, m: &IBig, k: i32) -> Result<Vec<(Number, IBig)>> {
        let scale = self.unit.scale_to(m)?;
        let power = |(index, factor): (usize, &Surd)| {
            (
                factor.in_radical(&scale, m),
                IBig::from(k) << (self.head - index),
            )
        };
        let powers = self.unit.factors[..if k == 0 { 0 } else { self.head }]
            .iter()
            .enumerate()
            .map(power);
        Ok(powers
            .chain([(Number::integer(self.denominator.clone()), IBig::from(-k))])
            .collect())
    }
}
