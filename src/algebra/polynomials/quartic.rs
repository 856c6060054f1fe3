//! Polynomials over Q of degree up to 4, and what their roots generate. Coefficients come constant term first.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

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
            return rational_sqrt(&self.x)
                .or_else(|| rational_sqrt(&(&self.x * &self.m)))
                .is_some();
        }
        rational_sqrt(&self.norm()).is_some_and(|n| {
            [&self.x + &n, &self.x - n]
                .iter()
                .any(|twice| rational_sqrt(&(twice * IBig::from(2))).is_some())
        })
    }

    /// The c > 0 and the coprime integers x, y for which this is c(x + y√m).
    pub(crate) fn primitive_part(&self) -> (RBig, IBig, IBig) {
        let (x, y) = (
            self.x.numerator() * self.y.denominator(),
            self.y.numerator() * self.x.denominator(),
        );
        let common = (&x).gcd(&y);
        (
            RBig::from_parts(
                common.clone().into(),
                self.x.denominator() * self.y.denominator(),
            ),
            x / &common,
            y / common,
        )
    }
}

pub(crate) fn evaluate(polynomial: &[IBig], x: &IBig) -> IBig {
    polynomial
        .iter()
        .rev()
        .fold(IBig::ZERO, |sum, coefficient| sum * x + coefficient)
}

/// Integers n such that every real root, and every real root of a derivative, is in some [n, n + 1] inside ±`bound`.
fn brackets(polynomial: &[IBig], bound: &IBig) -> Vec<IBig> {
    if polynomial.len() < 2 {
        return Vec::new();
    }
    let derivative: Vec<IBig> = polynomial
        .iter()
        .enumerate()
        .skip(1)
        .map(|(degree, coefficient)| coefficient * degree)
        .collect();
    let mut found = brackets(&derivative, bound);
    let mut ends: Vec<IBig> = found
        .iter()
        .flat_map(|n| [n.clone(), n + 1])
        .chain([-bound, bound.clone()])
        .collect();
    ends.sort();
    // Between two ends that are more than 1 apart the polynomial is monotonic.
    for pair in ends.windows(2) {
        let (mut low, mut high) = (pair[0].clone(), pair[1].clone());
        let sign = evaluate(polynomial, &low).signum();
        if sign != evaluate(polynomial, &high).signum() {
            while &high - &low > IBig::ONE {
                let middle = (&low + &high) >> 1;
                (low, high) = if evaluate(polynomial, &middle).signum() == sign {
                    (middle, high)
                } else {
                    (low, middle)
                };
            }
            found.push(low);
        }
    }
    found
}

/// For a monic polynomial: the monic one over Z whose roots are `scale` times its own, `scale`, and an n for which those
/// roots are below 2^(n + 1).
pub(crate) fn with_integer_roots(
    polynomial: &[RBig],
    most_bits: usize,
) -> Result<(Vec<IBig>, UBig, usize)> {
    let scale = polynomial.iter().fold(UBig::ONE, |scale, coefficient| {
        &scale / (&scale).gcd(coefficient.denominator()) * coefficient.denominator()
    });
    let (degree, digits) = (polynomial.len() - 1, most_bits * 3 / 20);
    let too_large = || {
        Error::Limit(format!(
            "the coefficients are too large: in degree {degree} the limit is about {digits} digits in a root or a denominator"
        ))
    };
    // Taking only what each coefficient needs keeps the scale small when the leading coefficient was a power.
    let scale = [scale.nth_root(degree), scale]
        .into_iter()
        .filter(|scale| scale.bit_len() <= most_bits)
        .find(|scale| {
            polynomial
                .iter()
                .enumerate()
                .all(|(k, coefficient)| (coefficient * scale.pow(degree - k)).is_int())
        })
        .ok_or_else(too_large)?;
    let integral: Vec<IBig> = polynomial
        .iter()
        .enumerate()
        .map(|(k, coefficient)| (coefficient * scale.pow(degree - k)).trunc())
        .collect();
    let bits = (0..degree)
        .map(|k| (&integral[k]).unsigned_abs().bit_len().div_ceil(degree - k))
        .max()
        .unwrap_or(0);
    if bits > most_bits {
        Err(too_large())
    } else {
        Ok((integral, scale, bits))
    }
}

/// The rational roots of a monic polynomial.
pub(crate) fn rational_roots(polynomial: &[RBig]) -> Result<Vec<RBig>> {
    // Bisection takes about a tenth of a second at this size.
    let (integral, scale, bits) =
        with_integer_roots(polynomial, if polynomial.len() <= 5 { 2048 } else { 128 })?;
    let mut roots: Vec<IBig> = brackets(&integral, &(IBig::ONE << (bits + 2)))
        .into_iter()
        .flat_map(|n| [&n + 1, n])
        .collect();
    roots.retain(|n| evaluate(&integral, n).is_zero());
    roots.sort();
    roots.dedup();
    Ok(roots
        .into_iter()
        .map(|n| RBig::from_parts(n, scale.clone()))
        .collect())
}

pub(crate) enum Quartic {
    Reducible,
    /// The field has no quadratic subfield.
    Primitive,
    /// The field is Q(√α), of degree 2 over the field of α.
    Tower(QuadraticNumber),
}

/// What a root of a monic quartic generates. The `hints` are as for [`SquareClass::of`].
pub(crate) fn analyse_quartic(polynomial: &[RBig], hints: &[UBig]) -> Result<Quartic> {
    let int = |n: i8| RBig::from(n);
    // Shift to x⁴ + px² + qx + r.
    let shift = -&polynomial[3] / int(4);
    let mut shifted = polynomial.to_vec();
    for k in (0..4).flat_map(|start| (start..4).rev()) {
        shifted[k] = &shifted[k] + &shift * &shifted[k + 1];
    }
    let (r, q, p) = (&shifted[0], &shifted[1], &shifted[2]);
    let gap = p.sqr() - r * int(4);
    // It splits into two quadratics over Q(√z), one of discriminant x + y√z; or it is a quadratic in x² with that root.
    let (z, x, y) = if q.is_zero() {
        (gap, -p * int(2), int(2))
    } else if let Some(z) = rational_roots(&[-q.sqr(), gap, p * int(2), RBig::ONE])?.pop() {
        (z.clone(), -&z - p * int(2), q * int(2) / z)
    } else {
        return Ok(if rational_roots(polynomial)?.is_empty() {
            Quartic::Primitive
        } else {
            Quartic::Reducible
        });
    };
    if rational_sqrt(&z).is_some() {
        return Ok(Quartic::Reducible);
    }
    let m = SquareClass::of(&z, hints)?.value();
    let scale = rational_sqrt(&(z / &m))
        .ok_or_else(|| Error::Internal("a squarefree part is wrong".into()))?;
    let alpha = QuadraticNumber { x, y: y * scale, m };
    Ok(if alpha.is_square() {
        Quartic::Reducible
    } else {
        Quartic::Tower(alpha)
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn product(f: &[i64], g: &[i64]) -> Vec<RBig> {
        let mut result = vec![0; f.len() + g.len() - 1];
        for (i, j) in (0..f.len()).flat_map(|i| (0..g.len()).map(move |j| (i, j))) {
            result[i + j] += f[i] * g[j];
        }
        result
            .iter()
            .map(|&n| RBig::from_parts_signed(n.into(), result[result.len() - 1].into()))
            .collect()
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn products_are_reducible([a, b, c, d] in prop::array::uniform4(-9..9i64), lead in 1..4i64) {
            prop_assert!(rational_roots(&product(&[a, lead], &[b, c, d, 1])).unwrap().contains(&RBig::from_parts_signed((-a).into(), lead.into())));
            for quartic in [product(&[a, b, lead], &[c, d, 1]), product(&[a, lead], &[b, c, d, 1])] {
                prop_assert!(matches!(analyse_quartic(&quartic, &[]), Ok(Quartic::Reducible)));
            }
        }
    }
}
