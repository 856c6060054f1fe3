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

pub(crate) fn check_conductor(conductor: u128, real: bool) -> Result<()> {
    if conductor
        > if real {
            REAL_CONDUCTOR_LIMIT
        } else {
            CONDUCTOR_LIMIT
        }
        .into()
    {
        Err(past_the_limit())
    } else {
        Ok(())
    }
}

impl CyclicQuartic {
    /// The field Q(√α), for a number α = x + y√D whose norm is D times a square.
    pub(crate) fn from_radicand(alpha: &QuadraticNumber, hints: &[UBig]) -> Result<Self> {
        let internal = || Error::Internal("a cyclic quartic field was not recognised".into());
        let d = u64::try_from(&alpha.m)
            .ok()
            .filter(|&d| d <= CONDUCTOR_LIMIT)
            .ok_or_else(past_the_limit)?;
        let (content, x, y) = alpha.primitive_part();

        let mut class = SquareClass::of(&content, hints)?;

        // y² + z² = D(x/D)², and over each odd prime of D, B + Ci has the Gaussian prime that divides content·(y + zi)
        // to an odd power. That is the one in the primitive part, unless the rational factor flips it.
        let z = exact_sqrt(&((x.sqr() - y.sqr() * d) / d).into()).ok_or_else(internal)?;
        let mut common = (&y).gcd(&z);
        let [y, z] = [y, z]
            .map(|part| i128::try_from((part / &common).rem_euclid(IBig::from(d))).unwrap_or(0));
        let (u, v) = factor(d).iter().fold((1, 0), |(u, v), &(p, _)| {
            let flipped = (common.remove(&p.into()).unwrap_or(0) % 2 == 1)
                != class.primes.contains(&p.into());
            let (s, t) = gaussian_gcd((p.into(), 0), (y, if flipped { -z } else { z }));
            (u * s - v * t, u * t + v * s)
        });
        let (u, v) = (u.unsigned_abs() as u64, v.unsigned_abs() as u64);

        // An odd prime that does not divide D ramifies just when it divides the content to an odd power.
        class.primes.retain(|p| !(UBig::from(2 * d) % p).is_zero());
        class.negative = x < IBig::ZERO;
        let a = i64::try_from(class.value())
            .ok()
            .filter(|a| a.unsigned_abs() <= CONDUCTOR_LIMIT / d)
            .ok_or_else(past_the_limit)?;

        // That leaves a factor 2, which swaps B and C. The right choice has the same square root as α.
        let field = [(u, v), (v, u)]
            .map(|(b, c)| Self { a, b, c, d })
            .into_iter()
            .find(|field| {
                let radicand = QuadraticNumber {
                    x: RBig::from(IBig::from(a) * d),
                    y: RBig::from(IBig::from(a) * field.b),
                    m: d.into(),
                };
                u * u + v * v == d && alpha.times(&radicand).is_square()
            });
        field.ok_or_else(internal).and_then(|field| {
            check_conductor(field.conductor().into(), field.is_real()).map(|()| field)
        })
    }

    /// The exponent l in the conductor 2^l·|A|·D (Hardy et al., Theorem 3).
    pub(crate) fn twos(&self) -> u32 {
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

/// Euclid's algorithm on Gaussian integers whose parts are below 2^60.
fn gaussian_gcd(mut x: (i128, i128), mut y: (i128, i128)) -> (i128, i128) {
    while y != (0, 0) {
        let norm = y.0 * y.0 + y.1 * y.1;
        let nearest = |n: i128| (2 * n + norm).div_euclid(2 * norm);
        let q = (
            nearest(x.0 * y.0 + x.1 * y.1),
            nearest(x.1 * y.0 - x.0 * y.1),
        );
        (x, y) = (
            y,
            (x.0 - q.0 * y.0 + q.1 * y.1, x.1 - q.0 * y.1 - q.1 * y.0),
        );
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
