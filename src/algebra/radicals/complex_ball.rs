//! Complex numbers with a bound on their error, which tell one root of a polynomial from the others.

use std::f64::consts::TAU;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::arith::ball::Ball;

/// A number known to this many leading bits has an argument as good as a double can hold.
const SHARP_BITS: usize = 50;

/// A rectangle. Both sides have the same `bits`, as have any two that are added or multiplied.
#[derive(Clone, Debug)]
pub(super) struct ComplexBall {
    re: Ball,
    im: Ball,
}

fn least_size(x: &Ball) -> UBig {
    UBig::try_from(IBig::from((&x.middle).unsigned_abs()) - &x.radius).unwrap_or(UBig::ZERO)
}

fn greatest_size(x: &Ball) -> UBig {
    (&x.middle).unsigned_abs() + &x.radius
}

impl ComplexBall {
    fn new(re: IBig, im: IBig, radius: UBig, bits: usize) -> Self {
        Self {
            re: Ball {
                middle: re,
                radius: radius.clone(),
                bits,
            },
            im: Ball {
                middle: im,
                radius,
                bits,
            },
        }
    }

    pub(super) fn rational(x: &RBig, bits: usize) -> Self {
        Self::new(
            (x.numerator() << bits) / x.denominator(),
            IBig::ZERO,
            UBig::ONE,
            bits,
        )
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        Self {
            re: self.re.add(&other.re),
            im: self.im.add(&other.im),
        }
    }

    pub(super) fn mul(&self, other: &Self) -> Self {
        let of_imaginary_parts = self.im.mul(&other.im).with_sign(Sign::Negative);
        let re = self.re.mul(&other.re).add(&of_imaginary_parts);
        let im = self.re.mul(&other.im).add(&self.im.mul(&other.re));
        Self { re, im }
    }

    fn sub(&self, other: &Self) -> Self {
        let other = other.clone();
        self.add(&Self {
            re: other.re.with_sign(Sign::Negative),
            im: other.im.with_sign(Sign::Negative),
        })
    }

    /// By repeated products. Squaring would round differently, and the exponents are small.
    fn power(&self, exponent: usize) -> Self {
        let mut power = Self::rational(&RBig::ONE, self.re.bits);
        for _ in 0..exponent {
            power = power.mul(self);
        }
        power
    }

    /// The value here of a polynomial, constant term first.
    pub(super) fn evaluate(&self, polynomial: &[RBig]) -> Self {
        let mut value = Self::rational(&RBig::ZERO, self.re.bits);
        for coefficient in polynomial.iter().rev() {
            value = value
                .mul(self)
                .add(&Self::rational(coefficient, self.re.bits));
        }
        value
    }

    /// A lower bound on the absolute value, in units of 2^−bits.
    fn least_size(&self) -> UBig {
        least_size(&self.re).max(least_size(&self.im))
    }

    pub(super) fn may_be_zero(&self) -> bool {
        self.least_size().is_zero()
    }

    pub(super) fn meets_negative_axis(&self) -> bool {
        self.re.middle < IBig::ZERO && least_size(&self.im).is_zero()
    }

    /// The least rectangle that holds this one and its complex conjugate.
    pub(super) fn with_conjugate(&self) -> Self {
        Self {
            re: self.re.clone(),
            im: Ball {
                middle: IBig::ZERO,
                radius: greatest_size(&self.im),
                bits: self.im.bits,
            },
        }
    }

    /// The logarithm to base 2 of the absolute value, and the argument in [−π, π], if enough bits are known.
    pub(super) fn polar(&self) -> Option<Polar> {
        let size = self.least_size();
        if size <= (&self.re.radius + &self.im.radius) << SHARP_BITS {
            return None;
        }
        // The shift rounds down, so a negative imaginary part stays negative however small it is.
        let dropped = size.bit_len().saturating_sub(64);
        let x = (&self.re.middle >> dropped).to_f64().value();
        let y = (&self.im.middle >> dropped).to_f64().value();
        let log_size = libm::log2(libm::hypot(x, y)) + dropped as f64 - self.re.bits as f64;
        Some(Polar {
            log_size,
            argument: libm::atan2(y, x),
        })
    }

    /// The root of this number whose argument is about `argument`, unless more bits are needed to enclose it.
    pub(super) fn root(&self, index: usize, argument: f64) -> Option<Self> {
        let bits = self.re.bits;
        let log_size = self.polar()?.log_size / index as f64;
        let shift =
            usize::try_from(log_size.floor() as i64 + bits as i64 - SHARP_BITS as i64).ok()?;
        let size = libm::exp2(log_size - log_size.floor() + SHARP_BITS as f64);
        let mut re = IBig::from((size * libm::cos(argument)) as i64) << shift;
        let mut im = IBig::from((size * libm::sin(argument)) as i64) << shift;

        // Each of Newton's steps doubles the 30 or more bits that are right at the start.
        for _ in 0..(shift + SHARP_BITS).ilog2() {
            let z = Self::new(re.clone(), im.clone(), UBig::ZERO, bits);
            let step = self.newton_step(&z, index)?;
            re -= step.re.middle;
            im -= step.im.middle;
        }
        let z = Self::new(re.clone(), im.clone(), UBig::ZERO, bits);
        let radius = self.distance_to_root(&z, index)?;
        let root = Self::new(re, im, radius, bits);
        // The other roots are at least 1/index of a turn away.
        let turns = libm::remainder(root.polar()?.argument - argument, TAU) / TAU;
        (turns.abs() < 0.25 / index as f64).then_some(root)
    }

    /// About g(z)/g′(z), for g = x^index − self.
    fn newton_step(&self, z: &Self, index: usize) -> Option<Self> {
        let bits = self.re.bits;
        let slope = z.power(index - 1);
        let error = slope.mul(z).sub(self);
        let divisor = IBig::from(slope.re.middle.sqr() + slope.im.middle.sqr()) * index;
        if divisor.is_zero() {
            return None;
        }
        // The error times the conjugate of the slope.
        let re = &error.re.middle * &slope.re.middle + &error.im.middle * &slope.im.middle;
        let im = &error.im.middle * &slope.re.middle - &error.re.middle * &slope.im.middle;
        Some(Self::new(
            (re << bits) / &divisor,
            (im << bits) / &divisor,
            UBig::ZERO,
            bits,
        ))
    }

    /// A bound on the distance from z to a root of g = x^index − self, in units of 2^−bits.
    ///
    /// A polynomial g of degree n has a root within n·|g(z)/g′(z)| of z.
    fn distance_to_root(&self, z: &Self, index: usize) -> Option<UBig> {
        let slope = z.power(index - 1);
        if slope.may_be_zero() {
            return None;
        }
        let error = slope.mul(z).sub(self);
        let error_size = greatest_size(&error.re) + greatest_size(&error.im);
        Some((error_size << self.re.bits) / slope.least_size() + 1u8)
    }
}

pub(super) struct Polar {
    log_size: f64,
    pub(super) argument: f64,
}
