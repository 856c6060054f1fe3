//! The canonical description F(√μ) of a field, and how to find it from any radicand.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::extension::{Extension, MODULO_TWO};
use super::number::{BigElement, Number};
use super::prime::Prime;
use super::ring::{BASES, Element, Ring};
use crate::algebra::polynomials::quartic::QuadraticNumber;
use crate::arith::squarefree::SquareClass;
use crate::families::Member;
use crate::ring;
use crate::ring::{Definition, InRoot, Radical};
use crate::runtime::{Error, Result};

/// The largest norm of a relative discriminant. All the cycles of one field then fit in 300 MB.
pub(crate) const NORM_LIMIT: u64 = 2 * 10u64.pow(12);

/// Q(√m)(√μ), for an m < 0 with class number 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RelativeQuadratic {
    m: i64,
    /// If the field is biquadratic, the squarefree rational number prime to m, and positive for m = −1. Otherwise
    /// squarefree in the base, and chosen among its multiples by squares of units and their conjugates.
    pub(crate) radicand: Element,
}

fn past_the_limit() -> Error {
    Error::Limit("the relative discriminant is too large: the limit on its norm is 2*10^12".into())
}

/// The extension F(√μ), whose relative discriminant is scale²·μ.
pub(super) struct ScaledExtension {
    pub(super) extension: Extension,
    scale: Element,
}

/// The relative discriminant of F(√μ) for a squarefree μ is t²μ, for the least divisor t of 2 that makes it a square
/// modulo 4 of a multiple of t.
pub(super) fn extension_of(ring: Ring, mu: Element) -> ScaledExtension {
    let proper_divisors: &[Element] = match ring.m {
        -1 => &[Element::ONE, Element::new(1, 1)],
        -2 => &[Element::ONE, Element::new(0, 1)],
        -7 => &[Element::ONE, Element::new(0, 1), Element::new(1, -1)],
        _ => &[Element::ONE],
    };
    for &t in proper_divisors {
        let delta = ring.mul(ring.mul(t, t), mu);
        for multiplier in MODULO_TWO {
            let root = ring.mul(t, multiplier);
            if (ring.mul(root, root) - delta).over(4).is_some() {
                let e = Element::new(root.x & 1, root.y & 1);
                return ScaledExtension {
                    extension: Extension::new(ring, delta, e),
                    scale: t,
                };
            }
        }
    }
    ScaledExtension {
        extension: Extension::new(ring, mu.times(4), Element::ZERO),
        scale: Element::new(2, 0),
    }
}

/// The product of the primes of the base that divide α to an odd power.
fn squarefree_part(ring: &Ring, alpha: &QuadraticNumber, hints: &[UBig]) -> Result<Element> {
    // α is a rational number times x + yω with x, y coprime, which only one of the primes over any p can divide.
    let in_omega = QuadraticNumber {
        x: &alpha.x - &alpha.y * IBig::from(ring.trace),
        y: &alpha.y * IBig::from(1 + ring.trace),
        m: IBig::ZERO,
    };
    let (content, x, y) = in_omega.primitive_part();
    let primitive = BigElement { x, y };
    let of_content = SquareClass::of(&content, hints)?;
    let of_norm = SquareClass::of(&primitive.norm(ring).into(), hints)?;
    let mut below: Vec<&UBig> = of_content.primes.iter().chain(&of_norm.primes).collect();
    below.sort_unstable();
    below.dedup();

    let mut mu = Element::ONE;
    let mut norm = 1u128;
    for p in below {
        let word = match u64::try_from(p) {
            Ok(word) if word <= NORM_LIMIT => word,
            _ => return Err(past_the_limit()),
        };
        let is_ramified = ring.discriminant() % word as i64 == 0;
        let is_odd_in_content = of_content.primes.contains(p) && !is_ramified;
        for prime in Prime::over(ring, word) {
            let divides = prime
                .omega
                .is_some_and(|omega| ((&primitive.x + &primitive.y * omega) % p).is_zero());
            let is_odd_in_primitive = divides && of_norm.primes.contains(p);
            if is_odd_in_content == is_odd_in_primitive {
                continue;
            }
            norm *= u128::from(word).pow(if prime.omega.is_some() { 1 } else { 2 });
            if norm > NORM_LIMIT.into() {
                return Err(past_the_limit());
            }
            mu = ring.mul(mu, prime.pi);
        }
    }
    Ok(mu)
}

/// Whether μα is a square, exactly.
fn has_same_root(ring: &Ring, alpha: &QuadraticNumber, mu: Element) -> bool {
    let halved = |part: i64| RBig::from_parts(part.into(), 2u8.into());
    let [x, y] = ring.doubled(mu).map(halved);
    let m = ring.m.into();
    alpha.times(&QuadraticNumber { x, y, m }).is_square()
}

impl RelativeQuadratic {
    /// F(√μ), for a squarefree μ that is not a square and has norm at most [`NORM_LIMIT`].
    pub(crate) fn of_squarefree(ring: &Ring, mu: Element) -> Self {
        let squares = ring.units().iter().map(|&unit| ring.mul(unit, unit));
        let equivalents = squares.map(|square| ring.mul(square, mu));
        // Over Q(i), 2 is i times a square. Elsewhere a rational class has a rational squarefree member.
        let rational = |a: Element| {
            if a.y == 0 {
                Some(a.x)
            } else {
                (ring.m == -1 && a.x == 0).then_some(2 * a.y)
            }
        };
        if let Some(r) = equivalents.clone().find_map(rational) {
            return Self::biquadratic(ring.m, r);
        }
        let upper = equivalents.map(|a| if a.y < 0 { ring.conjugate(a) } else { a });
        let best = upper.min_by_key(|a| (a.y & ring.trace, a.y, -a.x));
        Self {
            m: ring.m,
            radicand: best.unwrap_or(mu),
        }
    }

    /// Q(√m, √r), for a squarefree r prime to m, or any for m = −1. It goes over the first base that it contains.
    fn biquadratic(m: i64, r: i64) -> Self {
        let mut earlier_bases = BASES.into_iter().take_while(|&base| base != m);
        let [m, r] = if earlier_bases.any(|base| base == r) {
            [r, m]
        } else {
            [m, r]
        };
        Self {
            m,
            radicand: Element::new(if m == -1 { r.abs() } else { r }, 0),
        }
    }

    fn within_limit(self) -> Result<Self> {
        if self.discriminant_norm() > NORM_LIMIT {
            return Err(past_the_limit());
        }
        Ok(self)
    }

    /// The biquadratic field with this complete radicand list, if it contains one of the bases.
    pub(crate) fn of_radicands(radicands: &[i128]) -> Option<Result<Self>> {
        let m = BASES
            .into_iter()
            .find(|&base| radicands.contains(&base.into()))?;
        let r = radicands
            .iter()
            .filter(|&&r| r != m.into())
            .min_by_key(|r| r.abs())?;
        // The norm of the relative discriminant is at least r².
        if r.abs() > NORM_LIMIT.isqrt().into() {
            return Some(Err(past_the_limit()));
        }
        Some(Self::biquadratic(m, *r as i64).within_limit())
    }

    /// The field Q(√m)(√α), for a number α of Q(√m) that is not a square, where `ring` is that of m.
    pub(crate) fn from_radicand(
        ring: &Ring,
        alpha: &QuadraticNumber,
        hints: &[UBig],
    ) -> Result<Self> {
        let squarefree = squarefree_part(ring, alpha, hints)?;
        // That leaves a unit, which modulo squares is one of the first two.
        let candidates = [0, 1].map(|index| ring.mul(ring.units()[index], squarefree));
        match candidates
            .into_iter()
            .find(|&mu| has_same_root(ring, alpha, mu))
        {
            Some(mu) if mu != Element::ONE => Self::of_squarefree(ring, mu).within_limit(),
            _ => Err(Error::Internal(
                "a relative quadratic field was not recognised".into(),
            )),
        }
    }

    pub(crate) fn has_euclidean_base(&self) -> bool {
        self.ring().is_euclidean()
    }

    pub(crate) fn ring(&self) -> Ring {
        Ring::of_base(self.m)
    }

    /// The m and r of a biquadratic field Q(√m, √r).
    pub(crate) fn base_and_radicand(&self) -> Option<[i64; 2]> {
        (self.radicand.y == 0).then_some([self.m, self.radicand.x])
    }

    /// The extension, in which √δ is the scale times the root of the radicand, up to sign.
    fn scaled_extension(&self) -> ScaledExtension {
        let ring = self.ring();
        if self.m == -1 && self.radicand.y == 0 && self.radicand.x % 2 == 0 {
            // 2r = (1 + i)²·(−ir), and −ir is a square modulo no power of 1 + i past the first, so t = 2.
            let squarefree = Element::new(0, -self.radicand.x / 2);
            return ScaledExtension {
                extension: extension_of(ring, squarefree).extension,
                scale: Element::new(1, -1),
            };
        }
        extension_of(ring, self.radicand)
    }

    pub(crate) fn extension(&self) -> Extension {
        self.scaled_extension().extension
    }

    /// The norm of the relative discriminant.
    pub(crate) fn discriminant_norm(&self) -> u64 {
        self.ring().norm(self.extension().delta) as u64
    }

    /// The Ω for which 1 and Ω are a basis of the integers over those of the base.
    pub(crate) fn omega(&self) -> ring::Number {
        self.half_of(self.extension().e, Element::ONE)
    }

    /// (u + v√δ)/2, in the radicals of the field's name.
    pub(super) fn half_of(&self, u: Element, v: Element) -> ring::Number {
        let two = Element::new(2, 0).into();
        self.in_radicals(&Number::new(&u.into(), &v.into(), &two, &self.ring()))
    }

    /// The radical that generates the base field. A biquadratic field has no i among its radicals, only √−1.
    fn inner_radical(&self) -> Radical {
        let m = self.ring().m;
        if m == -1 && self.base_and_radicand().is_none() {
            Radical::I
        } else {
            Radical::Square(m.into())
        }
    }

    /// The radical √μ that generates the field over its base.
    fn outer_radical(&self) -> Radical {
        let [x, y] = self.ring().doubled(self.radicand);
        if y == 0 {
            return Radical::Square((x / 2).into());
        }
        let mu = ring::Number::quadratic(x.into(), y.into(), self.inner_radical(), 2u8.into());
        Radical::Nested(mu.into())
    }

    /// A number, in the radicals of the field's name.
    pub(crate) fn in_radicals(&self, number: &Number) -> ring::Number {
        let ring = self.ring();
        let v = number.v.times(&self.scaled_extension().scale.into(), &ring);
        let doubled = |a: &BigElement| [&a.x * 2 + &a.y * ring.trace, &a.y * (2 - ring.trace)];
        let [x, y] = doubled(&number.u);
        let [z, w] = doubled(&v);
        ring::Number::in_tower(
            [x, y, z, w],
            self.inner_radical(),
            self.outer_radical(),
            &number.denominator * 2u8,
        )
    }
}

/// For a field that is not biquadratic; those are described as multiquadratic fields.
impl Member for RelativeQuadratic {
    fn degree(&self) -> u32 {
        4
    }

    fn discriminant(&self) -> IBig {
        (self.discriminant_norm() * self.ring().discriminant().pow(2) as u64).into()
    }

    /// The minimal polynomial of √μ.
    fn polynomial(&self) -> Vec<IBig> {
        let norm = self.ring().norm(self.radicand);
        let [trace, _] = self.ring().doubled(self.radicand);
        [norm, 0, -trace, 0, 1].map(IBig::from).into()
    }

    fn radicals(&self) -> Vec<Definition> {
        let [trace, scale] = self.ring().doubled(self.radicand);
        vec![
            Definition {
                radical: self.outer_radical(),
                value: InRoot::Root,
            },
            Definition {
                radical: self.inner_radical(),
                value: InRoot::Quadratic { trace, scale },
            },
        ]
    }

    fn conductor(&self) -> Option<UBig> {
        None
    }

    fn torsion_order(&self) -> u32 {
        self.ring().units().len() as u32
    }
}
