//! The rational roots of a monic polynomial over Q.
//!
//! The variable is scaled until the coefficients are integers, so that the rational roots are integers too. Bisection
//! between the roots of the derivative then finds them, and no coefficient has to be factored.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::integer::{derivative, evaluate};
use super::rational::common_denominator;
use crate::runtime::{Error, Result};

/// Bisection takes about a tenth of a second on roots of this size, up to degree 4.
const MOST_BITS_TO_DEGREE_4: usize = 2048;

/// The same for the higher degrees.
const MOST_BITS_BEYOND: usize = 128;

/// For a polynomial that is monotonic from `low` to `high`: the n with a root in [n, n + 1], if its sign changes.
fn bisect(polynomial: &[IBig], mut low: IBig, mut high: IBig) -> Option<IBig> {
    let sign = evaluate(polynomial, &low).signum();
    if sign == evaluate(polynomial, &high).signum() {
        return None;
    }
    while &high - &low > IBig::ONE {
        let middle = (&low + &high) >> 1;
        if evaluate(polynomial, &middle).signum() == sign {
            low = middle;
        } else {
            high = middle;
        }
    }
    Some(low)
}

/// Integers n such that every real root, and every real root of a derivative, is in some [n, n + 1] inside ±`bound`.
fn brackets(polynomial: &[IBig], bound: &IBig) -> Vec<IBig> {
    if polynomial.len() < 2 {
        return Vec::new();
    }
    let mut found = brackets(&derivative(polynomial), bound);
    let mut ends = vec![-bound, bound.clone()];
    for n in &found {
        ends.push(n.clone());
        ends.push(n + 1);
    }
    ends.sort();
    // Between two ends that are more than 1 apart the polynomial is monotonic.
    for pair in ends.windows(2) {
        if let Some(n) = bisect(polynomial, pair[0].clone(), pair[1].clone()) {
            found.push(n);
        }
    }
    found
}

/// The monic polynomial whose roots are `scale` times those of a monic one, if it is over Z.
fn with_scaled_roots(polynomial: &[RBig], scale: &UBig) -> Option<Vec<IBig>> {
    let degree = polynomial.len() - 1;
    let mut integral = Vec::with_capacity(polynomial.len());
    for (k, coefficient) in polynomial.iter().enumerate() {
        let scaled = coefficient * scale.pow(degree - k);
        if !scaled.is_int() {
            return None;
        }
        integral.push(scaled.trunc());
    }
    Some(integral)
}

/// An n for which the roots of a monic polynomial are below 2^(n + 1), by Fujiwara's bound.
fn root_bits(polynomial: &[IBig]) -> usize {
    let degree = polynomial.len() - 1;
    let mut most = 0;
    for (k, coefficient) in polynomial[..degree].iter().enumerate() {
        let bits = coefficient.unsigned_abs().bit_len();
        most = most.max(bits.div_ceil(degree - k));
    }
    most
}

/// For a monic polynomial: the monic one over Z whose roots are `scale` times its own, `scale`, and an n for which those
/// roots are below 2^(n + 1).
pub(crate) fn with_integer_roots(
    polynomial: &[RBig],
    most_bits: usize,
) -> Result<(Vec<IBig>, UBig, usize)> {
    let degree = polynomial.len() - 1;
    let denominator = common_denominator(polynomial);
    // Taking only what each coefficient needs keeps the scale small when the leading coefficient was a power.
    for scale in [denominator.nth_root(degree), denominator] {
        if scale.bit_len() > most_bits {
            continue;
        }
        let Some(integral) = with_scaled_roots(polynomial, &scale) else {
            continue;
        };
        let bits = root_bits(&integral);
        if bits > most_bits {
            break;
        }
        return Ok((integral, scale, bits));
    }
    // A bit is 3/10 of a digit, and the root and its denominator get half of the bits each.
    let digits = most_bits * 3 / 20;
    Err(Error::Limit(format!(
        "the coefficients are too large: in degree {degree} the limit is about {digits} digits in a root or a denominator"
    )))
}

/// The rational roots of a monic polynomial, in increasing order.
pub(crate) fn rational_roots(polynomial: &[RBig]) -> Result<Vec<RBig>> {
    let most_bits = if polynomial.len() <= 5 {
        MOST_BITS_TO_DEGREE_4
    } else {
        MOST_BITS_BEYOND
    };
    let (integral, scale, bits) = with_integer_roots(polynomial, most_bits)?;
    let bound = IBig::ONE << (bits + 2);
    let mut roots: Vec<IBig> = Vec::new();
    for n in brackets(&integral, &bound) {
        roots.push(&n + 1);
        roots.push(n);
    }
    roots.retain(|n| evaluate(&integral, n).is_zero());
    roots.sort();
    roots.dedup();
    let unscaled = |n: IBig| RBig::from_parts(n, scale.clone());
    Ok(roots.into_iter().map(unscaled).collect())
}
