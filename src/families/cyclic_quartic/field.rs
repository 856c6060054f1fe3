//! The unique description Q(√(A(D + B√D))) of a cyclic quartic field, and how to find it from any radical.

use dashu_base::{Gcd, RemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::algebra::polynomials::quartic::QuadraticNumber;
use crate::analytic::theta_series::CONDUCTOR_LIMIT;
use crate::arith::factor::factor;
use crate::arith::squarefree::{SquareClass, exact_sqrt};
use crate::families::Member;
use crate::ring::{Definition, InRoot, Radical};
use crate::runtime::{Error, Result};

/// A is odd and squarefree, D = B² + C² is squarefree with B, C > 0, and A is prime to D (Hardy et al., Theorem 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CyclicQuartic {
    pub(crate) a: i64,
    pub(crate) b: u64,
    pub(crate) c: u64,
    pub(crate) d: u64,
}

/// Up to here the discriminant is within the limit of the general method.
const REAL_CONDUCTOR_LIMIT: u64 = 10u64.pow(12);

fn past_the_limit() -> Error {
    Error::Limit("the conductor is too large: the limit for a cyclic quartic field is 10^12 if it is real, and 10^13 if it is imaginary".into())
}

/// Refuses a conductor that is past the limit for the real fields, or for the imaginary ones.
pub(crate) fn check_conductor(conductor: u128, real: bool) -> Result<()> {
    let limit = if real {
        REAL_CONDUCTOR_LIMIT
    } else {
        CONDUCTOR_LIMIT
    };
    if conductor > limit.into() {
        return Err(past_the_limit());
    }
    Ok(())
}

/// B and C in some order, for the radicand content·(x + y√D), where y² + z² = D(x/D)².
///
/// Over each odd prime of D, B + Ci has the Gaussian prime that divides content·(y + zi) to an odd power. That is the
/// one in the primitive part, unless the rational factor flips it.
fn two_squares_of(d: u64, content: &SquareClass, y: IBig, z: IBig) -> [u64; 2] {
    let mut common = (&y).gcd(&z);
    let [y, z] =
        [y, z].map(|part| i128::try_from((part / &common).rem_euclid(IBig::from(d))).unwrap_or(0));
    let mut product = Gaussian::new(1, 0);
    for (p, _) in factor(d) {
        let is_odd_in_common = common.remove(&p.into()).unwrap_or(0) % 2 == 1;
        let is_flipped = is_odd_in_common != content.primes.contains(&p.into());
        let multiple = Gaussian::new(y, if is_flipped { -z } else { z });
        product = product.times(gaussian_gcd(Gaussian::new(p.into(), 0), multiple));
    }
    [product.re, product.im].map(|part| part.unsigned_abs() as u64)
}

impl CyclicQuartic {
    /// The field Q(√α), for a number α = x + y√D whose norm is D times a square.
    pub(crate) fn from_radicand(alpha: &QuadraticNumber, hints: &[UBig]) -> Result<Self> {
        let unrecognised = || Error::Internal("a cyclic quartic field was not recognised".into());
        let d = match u64::try_from(&alpha.m) {
            Ok(d) if d <= CONDUCTOR_LIMIT => d,
            _ => return Err(past_the_limit()),
        };
        let (content, x, y) = alpha.primitive_part();
        let mut class = SquareClass::of(&content, hints)?;
        let z = exact_sqrt(&((x.sqr() - y.sqr() * d) / d).into()).ok_or_else(unrecognised)?;
        let [u, v] = two_squares_of(d, &class, y, z);

        // An odd prime that does not divide D ramifies just when it divides the content to an odd power.
        class.primes.retain(|p| !(UBig::from(2 * d) % p).is_zero());
        class.negative = x < IBig::ZERO;
        let a = match i64::try_from(class.value()) {
            Ok(a) if a.unsigned_abs() <= CONDUCTOR_LIMIT / d => a,
            _ => return Err(past_the_limit()),
        };

        // That leaves a factor 2, which swaps B and C. The right choice has the same square root as α.
        for [b, c] in [[u, v], [v, u]] {
            let field = Self { a, b, c, d };
            if b * b + c * c == d && alpha.times(&field.radicand()).is_square() {
                check_conductor(field.conductor().into(), field.is_real())?;
                return Ok(field);
            }
        }
        Err(unrecognised())
    }

    /// A(D + B√D).
    fn radicand(&self) -> QuadraticNumber {
        QuadraticNumber {
            x: RBig::from(IBig::from(self.a) * self.d),
            y: RBig::from(IBig::from(self.a) * self.b),
            m: self.d.into(),
        }
    }

    /// The exponent l in the conductor 2^l·|A|·D (Hardy et al., Theorem 3).
    pub(super) fn twos(&self) -> u32 {
        if self.d.is_multiple_of(2) || self.b % 2 == 1 {
            3
        } else if (self.a + self.b as i64) & 3 == 3 {
            2
        } else {
            0
        }
    }

    pub(crate) fn conductor(&self) -> u64 {
        (self.a.unsigned_abs() * self.d) << self.twos()
    }

    /// The discriminant of the quadratic subfield Q(√D).
    pub(crate) fn subfield_discriminant(&self) -> u64 {
        if self.d % 2 == 1 { self.d } else { 4 * self.d }
    }

    pub(crate) fn is_real(&self) -> bool {
        self.a > 0
    }
}

/// A Gaussian integer.
#[derive(Clone, Copy, PartialEq)]
struct Gaussian {
    re: i128,
    im: i128,
}

impl Gaussian {
    fn new(re: i128, im: i128) -> Self {
        Self { re, im }
    }

    fn times(self, other: Self) -> Self {
        Self::new(
            self.re * other.re - self.im * other.im,
            self.re * other.im + self.im * other.re,
        )
    }
}

/// Euclid's algorithm on Gaussian integers whose parts are below 2^60.
fn gaussian_gcd(mut x: Gaussian, mut y: Gaussian) -> Gaussian {
    while y != Gaussian::new(0, 0) {
        let norm = y.re * y.re + y.im * y.im;
        let nearest = |n: i128| (2 * n + norm).div_euclid(2 * norm);
        let numerator = x.times(Gaussian::new(y.re, -y.im));
        let quotient = Gaussian::new(nearest(numerator.re), nearest(numerator.im));
        let multiple = quotient.times(y);
        (x, y) = (y, Gaussian::new(x.re - multiple.re, x.im - multiple.im));
    }
    x
}

impl Member for CyclicQuartic {
    fn degree(&self) -> u32 {
        4
    }

    /// By the conductor-discriminant formula.
    fn discriminant(&self) -> IBig {
        IBig::from(u128::from(self.conductor()).pow(2)) * self.subfield_discriminant()
    }

    fn polynomial(&self) -> Vec<IBig> {
        let constant = (IBig::from(self.a) * self.c).sqr() * self.d;
        vec![
            constant.into(),
            IBig::ZERO,
            IBig::from(self.a) * self.d * -2,
            IBig::ZERO,
            IBig::ONE,
        ]
    }

    fn radicals(&self) -> Vec<Definition> {
        let Self { a, b, d, .. } = *self;
        vec![
            Definition {
                radical: Radical::Cyclic { a, b, d },
                value: InRoot::Root,
            },
            Definition {
                radical: Radical::Square(d.into()),
                value: InRoot::Cyclic { a, b, d },
            },
        ]
    }

    fn conductor(&self) -> Option<UBig> {
        Some(self.conductor().into())
    }

    fn parameters(&self) -> Option<[i64; 4]> {
        Some([self.a, self.b as i64, self.c as i64, self.d as i64])
    }

    fn character(&self) -> Option<String> {
        Some(self.conrey_label())
    }

    fn torsion_order(&self) -> u32 {
        if self.conductor() == 5 { 10 } else { 2 }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::families::cyclic_quartic::with_conductor;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(600))]
        #[test]
        fn a_field_is_recognised_from_any_radical(f in 5..20_000u64, real: bool, x in -999..999i64, y in 1..999i64, z in 1..99u64, conjugate: bool) {
            for field in with_conductor(f, &factor(f), real) {
                let number = |x: RBig, y: RBig| QuadraticNumber { x, y, m: field.d.into() };
                let b = if conjugate { -(field.b as i64) } else { field.b as i64 };
                let multiplier = number(RBig::from_parts(x.into(), z.into()), y.into());
                let alpha = number((field.a * field.d as i64).into(), (field.a * b).into()).times(&multiplier).times(&multiplier);
                prop_assert_eq!(CyclicQuartic::from_radicand(&alpha, &[]), Ok(field));
            }
        }
    }
}
