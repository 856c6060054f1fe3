//! What a root of a quartic over Q generates. Coefficients come constant term first.
//!
//! The field has a quadratic subfield exactly when the resolvent cubic has a rational root. It is then given by the
//! square root of a [`QuadraticNumber`].

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

pub(crate) use super::rational_roots::{rational_roots, with_integer_roots};
use crate::arith::squarefree::{SquareClass, rational_sqrt};
use crate::runtime::{Error, Result};

/// The number x + y√m, for a squarefree m ≠ 1.
#[derive(Clone, Debug)]
pub(crate) struct QuadraticNumber {
    pub(crate) x: RBig,
    pub(crate) y: RBig,
    pub(crate) m: IBig,
}

impl QuadraticNumber {
    pub(crate) fn norm(&self) -> RBig {
        self.x.sqr() - self.y.sqr() * &self.m
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self {
            x: &self.x * &other.x + &self.y * &other.y * &self.m,
            y: &self.x * &other.y + &self.y * &other.x,
            m: self.m.clone(),
        }
    }

    /// Whether it is a square in Q(√m). If it is (u + v√m)², then u² and mv² are (x ± √norm)/2.
    pub(crate) fn is_square(&self) -> bool {
        if self.y.is_zero() {
            return is_rational_square(&self.x) || is_rational_square(&(&self.x * &self.m));
        }
        let Some(root) = rational_sqrt(&self.norm()) else {
            return false;
        };
        let is_twice_a_square = |n: RBig| is_rational_square(&(n * IBig::from(2)));
        is_twice_a_square(&self.x + &root) || is_twice_a_square(&self.x - &root)
    }

    /// The c > 0 and the coprime integers x, y for which this is c(x + y√m).
    pub(crate) fn primitive_part(&self) -> (RBig, IBig, IBig) {
        let denominator = self.x.denominator() * self.y.denominator();
        let x = self.x.numerator() * self.y.denominator();
        let y = self.y.numerator() * self.x.denominator();
        let common = (&x).gcd(&y);
        let content = RBig::from_parts(common.clone().into(), denominator);
        (content, x / &common, y / common)
    }
}

fn is_rational_square(x: &RBig) -> bool {
    rational_sqrt(x).is_some()
}

pub(crate) enum Quartic {
    Reducible,
    /// The field has no quadratic subfield.
    Primitive,
    /// The field is Q(√α), of degree 2 over the field of α.
    Tower(QuadraticNumber),
}

/// The number x + y√z, for any rational z.
struct Surd {
    x: RBig,
    y: RBig,
    z: RBig,
}

/// A monic quartic shifted to x⁴ + px² + qx + r, by repeated synthetic division.
fn depressed(polynomial: &[RBig]) -> Vec<RBig> {
    let shift = -&polynomial[3] / RBig::from(4);
    let mut shifted = polynomial.to_vec();
    for start in 0..4 {
        for k in (start..4).rev() {
            shifted[k] = &shifted[k] + &shift * &shifted[k + 1];
        }
    }
    shifted
}

/// A number whose square root generates the field of a monic quartic, if its resolvent cubic has a rational root.
fn radicand(polynomial: &[RBig]) -> Result<Option<Surd>> {
    let shifted = depressed(polynomial);
    let r = &shifted[0];
    let q = &shifted[1];
    let p = &shifted[2];
    let two = RBig::from(2);
    let gap = p.sqr() - r * RBig::from(4);
    if q.is_zero() {
        // It is a quadratic in x², and this is 4 times a root of that.
        return Ok(Some(Surd {
            x: -p * &two,
            y: two,
            z: gap,
        }));
    }
    let resolvent = [-q.sqr(), gap, p * &two, RBig::ONE];
    let Some(z) = rational_roots(&resolvent)?.pop() else {
        return Ok(None);
    };
    // It splits into two quadratics over Q(√z), and this is the discriminant of one.
    Ok(Some(Surd {
        x: -&z - p * &two,
        y: q * &two / &z,
        z,
    }))
}

/// Whether the resolvent cubic of a monic quartic is known to have no rational root.
pub(crate) fn has_irreducible_resolvent(polynomial: &[RBig]) -> bool {
    matches!(radicand(polynomial), Ok(None))
}

/// What a root of a monic quartic generates. The `hints` are as for [`SquareClass::of`].
pub(crate) fn analyse_quartic(polynomial: &[RBig], hints: &[UBig]) -> Result<Quartic> {
    let Some(Surd { x, y, z }) = radicand(polynomial)? else {
        if rational_roots(polynomial)?.is_empty() {
            return Ok(Quartic::Primitive);
        }
        return Ok(Quartic::Reducible);
    };
    if is_rational_square(&z) {
        return Ok(Quartic::Reducible);
    }
    let m = SquareClass::of(&z, hints)?.value();
    let Some(scale) = rational_sqrt(&(z / &m)) else {
        return Err(Error::Internal("a squarefree part is wrong".into()));
    };
    let alpha = QuadraticNumber { x, y: y * scale, m };
    if alpha.is_square() {
        return Ok(Quartic::Reducible);
    }
    Ok(Quartic::Tower(alpha))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::polynomials::integer::product;
    use crate::testing::seeded;

    fn monic_product(f: &[i64], g: &[i64]) -> Vec<RBig> {
        let f: Vec<IBig> = f.iter().map(|&c| c.into()).collect();
        let g: Vec<IBig> = g.iter().map(|&c| c.into()).collect();
        let product = product(&f, &g);
        let leading = &product[product.len() - 1];
        let divided = |c: &IBig| RBig::from_parts_signed(c.clone(), leading.clone());
        product.iter().map(divided).collect()
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn products_are_reducible([a, b, c, d] in prop::array::uniform4(-9..9i64), lead in 1..4i64) {
            let with_root = monic_product(&[a, lead], &[b, c, d, 1]);
            let root = RBig::from_parts_signed((-a).into(), lead.into());
            prop_assert!(rational_roots(&with_root).unwrap().contains(&root));
            let of_quadratics = monic_product(&[a, b, lead], &[c, d, 1]);
            for quartic in [of_quadratics, with_root] {
                prop_assert!(matches!(analyse_quartic(&quartic, &[]), Ok(Quartic::Reducible)));
            }
        }
    }
}
