//! Exact numbers of K, of any size.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::extension::Extension;
use super::ring::{Element, Ring};

/// x + yω.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BigElement {
    pub(super) x: IBig,
    pub(super) y: IBig,
}

impl From<Element> for BigElement {
    fn from(a: Element) -> Self {
        Self {
            x: a.x.into(),
            y: a.y.into(),
        }
    }
}

impl BigElement {
    fn plus(self, other: &Self) -> Self {
        Self {
            x: self.x + &other.x,
            y: self.y + &other.y,
        }
    }

    fn negated(&self) -> Self {
        Self {
            x: -&self.x,
            y: -&self.y,
        }
    }

    pub(super) fn times(&self, other: &Self, ring: &Ring) -> Self {
        let top = &self.y * &other.y;
        Self {
            x: &self.x * &other.x - &top * ring.omega_norm,
            y: &self.x * &other.y + &self.y * &other.x + top * ring.trace,
        }
    }

    fn conjugate(&self, ring: &Ring) -> Self {
        Self {
            x: &self.x + &self.y * ring.trace,
            y: -&self.y,
        }
    }

    pub(super) fn norm(&self, ring: &Ring) -> UBig {
        let Self { x, y } = self;
        let norm = x * (x + y * ring.trace) + y * y * ring.omega_norm;
        norm.unsigned_abs()
    }
}

/// (u + v√δ)/denominator, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    pub(super) u: BigElement,
    pub(super) v: BigElement,
    pub(super) denominator: UBig,
}

impl Number {
    pub(super) fn one() -> Self {
        Self {
            u: Element::ONE.into(),
            v: Element::ZERO.into(),
            denominator: UBig::ONE,
        }
    }

    fn reduced(u: BigElement, v: BigElement, denominator: UBig) -> Self {
        let mut common = denominator.clone();
        for part in [&u.x, &u.y, &v.x, &v.y] {
            common = common.gcd(part);
        }
        let [u, v] = [u, v].map(|part| BigElement {
            x: part.x / &common,
            y: part.y / &common,
        });
        Self {
            u,
            v,
            denominator: denominator / common,
        }
    }

    /// (u + v√δ)/w, for w ≠ 0.
    pub(super) fn new(u: &BigElement, v: &BigElement, w: &BigElement, ring: &Ring) -> Self {
        let conjugate = w.conjugate(ring);
        Self::reduced(
            u.times(&conjugate, ring),
            v.times(&conjugate, ring),
            w.norm(ring),
        )
    }

    pub(super) fn times(&self, other: &Self, extension: &Extension) -> Self {
        let ring = &extension.ring;
        let mul = |x: &BigElement, y: &BigElement| x.times(y, ring);
        let of_roots = mul(&mul(&self.v, &other.v), &extension.delta.into());
        let u = of_roots.plus(&mul(&self.u, &other.u));
        let v = mul(&self.u, &other.v).plus(&mul(&self.v, &other.u));
        Self::reduced(u, v, &self.denominator * &other.denominator)
    }

    /// Its conjugate over its relative norm. It must not be 0.
    pub(super) fn inverse(&self, extension: &Extension) -> Self {
        let ring = &extension.ring;
        let mul = |x: &BigElement, y: &BigElement| x.times(y, ring);
        let of_roots = mul(&mul(&self.v, &self.v), &(-extension.delta).into());
        let norm = of_roots.plus(&mul(&self.u, &self.u));
        let scale = BigElement {
            x: self.denominator.clone().into(),
            y: IBig::ZERO,
        };
        let u = mul(&self.u, &scale);
        let v = mul(&self.v.negated(), &scale);
        Self::new(&u, &v, &norm, ring)
    }

    /// The product, by halves, so that the long multiplications are balanced.
    pub(super) fn product(factors: &[Self], extension: &Extension) -> Self {
        match factors {
            [] => Self::one(),
            [only] => only.clone(),
            _ => {
                let (first, second) = factors.split_at(factors.len() / 2);
                Self::product(first, extension).times(&Self::product(second, extension), extension)
            }
        }
    }
}
