//! The equations whose quadratic part factors over Q: parabolas, pairs of lines, and hyperbolas with rational asymptotes.

use dashu_base::{Abs, ExtendedGcd, Sign, UnsignedAbs};
use dashu_int::IBig;

use super::conic::{Centred, Conic, content};
use super::curve::{Curve, Pair, Quadratic};
use crate::arith::big_factor::factor_into_primes;
use crate::arith::root_classes::RootClasses;
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Error, Result, Workers};

/// The most divisors that are tried.
const MOST_DIVISORS: f64 = 1e7;

/// The most families of solutions on one parabola.
const MOST_PARABOLAS: usize = 200_000;

fn primitive(pair: Pair) -> Pair {
    let common = content(&pair);
    pair.map(|x| x / &common)
}

/// Two linear forms whose product is a primitive form of this square discriminant.
fn linear_factors([a, b, c]: &[IBig; 3], root: &IBig) -> [Pair; 2] {
    if a.is_zero() {
        return [[IBig::ZERO, IBig::ONE], [b.clone(), c.clone()]];
    }
    // By Gauss's lemma the primitive parts multiply to the form, up to the sign of a.
    let first = primitive([a << 1, b - root]);
    let second = primitive([a << 1, b + root]).map(|x| x * a.sign());
    [first, second]
}

/// The two lines through the centre, where the value is 0.
pub(super) fn crossing_lines(centred: &Centred, root: &IBig) -> Vec<Curve> {
    let [u, v] = &centred.offset;
    let line = |[p, q]: Pair| {
        Curve::line(
            &(&p * &centred.scale),
            &(&q * &centred.scale),
            &-(p * u + q * v),
        )
    };
    linear_factors(&centred.form, root)
        .into_iter()
        .filter_map(line)
        .collect()
}

/// The solutions where the value is not 0. One linear factor is a divisor of it, and the other is the cofactor.
pub(super) fn by_divisors(centred: &Centred, root: &IBig, workers: &Workers) -> Result<Vec<Pair>> {
    let factors = factor_into_primes((&centred.value).unsigned_abs(), workers)?;
    if factors
        .iter()
        .map(|(_, exponent)| f64::from(exponent + 1))
        .product::<f64>()
        > MOST_DIVISORS
    {
        return Err(Error::Limit(format!(
            "a number has too many divisors to try: the limit is {MOST_DIVISORS:e}"
        )));
    }
    let mut divisors = vec![IBig::ONE, IBig::NEG_ONE];
    for (p, exponent) in factors {
        let prime_to_p = divisors.len();
        for index in 0..prime_to_p * exponent as usize {
            divisors.push(&divisors[index] * &p);
        }
    }
    let [[p, q], [r, s]] = linear_factors(&centred.form, root);
    let determinant = &p * &s - &q * &r;
    let mut solutions = Vec::new();
    for first in divisors {
        workers.cancel.check()?;
        let second = &centred.value / &first;
        let numerators = [&s * &first - &q * &second, &p * second - &r * first];
        if numerators.iter().all(|x| (x % &determinant).is_zero()) {
            solutions.extend(centred.original(&numerators.map(|x| x / &determinant)));
        }
    }
    Ok(solutions)
}

/// The integer roots of a polynomial of degree 2.
fn integer_roots([c, b, a]: &Quadratic) -> Vec<IBig> {
    let root = exact_sqrt(&(b.sqr() - ((a * c) << 2)));
    let numerators = root.into_iter().flat_map(|root| [-b - &root, root - b]);
    let mut roots: Vec<IBig> = numerators
        .filter(|x| (x % (a << 1)).is_zero())
        .map(|x| x / (a << 1))
        .collect();
    roots.dedup();
    roots
}

/// The solutions where the quadratic part is g·(ux + vy)², with g ≠ 0.
///
/// In t = ux + vy and a second coordinate w, the equation is polynomial(t) + slope·w = 0.
pub(super) fn parabolic(conic: &Conic, workers: &Workers) -> Result<Vec<Curve>> {
    let common = content(&conic.0);
    let [a, b, c, d, e, f] = conic.0.each_ref().map(|x| x / &common);
    let [u, v] = primitive(if a.is_zero() {
        [IBig::ZERO, IBig::ONE]
    } else {
        [(&a).abs() << 1, b * a.sign()]
    });
    let g = (a + c) / (u.sqr() + v.sqr());
    // (x, y) = t·(r, s) + w·(−v, u).
    let (_, r, s) = (&u).gcd_ext(&v);
    let polynomial = [f, &d * &r + &e * &s, g];
    let slope = e * &u - d * &v;
    if slope.is_zero() {
        return Ok(integer_roots(&polynomial)
            .iter()
            .filter_map(|t| Curve::line(&u, &v, t))
            .collect());
    }
    let factors = factor_into_primes((&slope).unsigned_abs(), workers)?;
    let Some(RootClasses {
        mut residues,
        period,
    }) = RootClasses::new(&polynomial, &factors, MOST_PARABOLAS)
    else {
        return Err(Error::Limit(format!(
            "the solutions fall into too many families: the limit is {MOST_PARABOLAS}"
        )));
    };
    residues.sort_unstable();
    let period = IBig::from(period);
    let half: IBig = &period >> 1;
    let mut curves = Vec::new();
    for root in residues {
        let start = (root + &half) % &period - &half;
        curves.extend(parabola(
            &polynomial,
            &slope,
            [&u, &v, &r, &s],
            start,
            period.clone(),
        ));
    }
    Ok(curves)
}

/// The solutions with t ≡ start modulo a period. The least period may leave halves in the coefficients, which two
/// curves of twice the period are without.
fn parabola(
    polynomial: &Quadratic,
    slope: &IBig,
    basis: [&IBig; 4],
    start: IBig,
    period: IBig,
) -> Vec<Curve> {
    let [c, b, a] = polynomial;
    let shifted = [
        (a * &start + b) * &start + c,
        (((a * &start) << 1) + b) * &period,
        a * period.sqr(),
    ];
    if shifted.iter().any(|x| !(x % slope).is_zero()) {
        let starts = [start.clone(), start + &period];
        return starts
            .into_iter()
            .flat_map(|start| parabola(polynomial, slope, basis, start, &period << 1))
            .collect();
    }
    let t = [start, period, IBig::ZERO];
    let w = shifted.map(|x| x / slope * Sign::Negative);
    let [u, v, r, s] = basis;
    vec![Curve([
        [0, 1, 2].map(|k| &t[k] * r - &w[k] * v),
        [0, 1, 2].map(|k| &t[k] * s + &w[k] * u),
    ])]
}
