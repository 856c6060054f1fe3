//! The residue of a Dedekind zeta function within a factor less than 2, under GRH, from the primes up to a few thousand.
//!
//! K. Belabas and E. Friedman, Computing the residue of the Dedekind zeta function, Math. Comp. 84 (2015), Theorem 1.

use libm::{exp, log};

use crate::algebra::groups::order::Estimate;
use crate::arith::modular::kronecker;
use crate::arith::primes::primes;

/// The theorem's bound on the error in the logarithm of the residue, for a field of this degree and log |disc|, and
/// primes up to x ≥ 69.
fn error_bound(x: f64, degree: u32, log_disc: f64) -> f64 {
    let scale = 2.324 * log_disc / (x.sqrt() * log(3.0 * x));
    let main_term = (1.0 + 3.88 / log(x / 9.0)) * (1.0 + 2.0 / log_disc.sqrt()).powi(2);
    let degree_term = 4.26 * f64::from(degree - 1) / (x.sqrt() * log_disc);
    scale * (main_term + degree_term)
}

/// An error in the logarithm that keeps the ends of the interval within a factor 2 of each other.
pub(crate) const NARROW_ERROR: f64 = 0.33;

/// The numbers of primes of residue degree 1, 2, … over a rational prime. No norm above 2^20 is ever needed.
pub(crate) type Splitting = [u8; 20];

/// Λ_K(p^exponent)/log p: the sum of the residue degrees of the primes over p that have a power of that norm.
#[inline]
fn degrees_dividing(exponent: u8, splitting: &Splitting) -> u8 {
    let mut sum = 0;
    for (f, count) in (1..=exponent).zip(splitting) {
        if exponent.is_multiple_of(f) {
            sum += f * count;
        }
    }
    sum
}

/// The splitting of a prime with this Kronecker symbol in a quadratic field.
pub(crate) fn quadratic_splitting(symbol: i8) -> Splitting {
    let mut counts = Splitting::default();
    counts[0] = (1 + symbol) as u8;
    counts[1] = u8::from(symbol < 0);
    counts
}

/// The least x, within a tenth, at which the error is at most `error`.
pub(crate) fn cutoff(degree: u32, log_disc: f64, error: f64) -> f64 {
    let mut x = 100.0;
    while error_bound(x, degree, log_disc) > error {
        x *= 1.1;
    }
    x
}

/// The residue at 1, from the primes below x. `splitting` need not count a prime whose norm is x or more.
#[inline]
pub(crate) fn residue(
    degree: u32,
    log_disc: f64,
    x: f64,
    mut splitting: impl FnMut(u64) -> Splitting,
) -> Estimate {
    debug_assert!(degree == 2 || x <= f64::from(1 << 20));
    // The theorem's B(x) − B(x/9), where B(x) = Σ (Λ_K(n) − Λ(n))/√n · (√x log x/(√n log n) − 1) over n < x.
    let [outer, inner] = [x, x / 9.0].map(|x| x.sqrt() * log(x));
    let mut sum = 0.0;
    for p in primes().take_while(|&p| (p as f64) < x) {
        let counts = splitting(p);
        let log_p = log(p as f64);
        let mut n = p as f64;
        let mut exponent = 1u8;
        while n < x {
            let excess = f64::from(degrees_dividing(exponent, &counts)) - 1.0;
            let scale = f64::from(exponent) * n;
            let weight = if n < x / 9.0 {
                (outer - inner) / scale
            } else {
                outer / scale - log_p / n.sqrt()
            };
            sum += excess * weight;
            n *= p as f64;
            exponent += 1;
        }
    }
    let guess = exp(3.0 * sum / (2.0 * x.sqrt() * log(3.0 * x)));
    // Fewer than 10^6 terms of moderate size leave a rounding error far below the margin.
    let factor = exp(error_bound(x, degree, log_disc) + 1e-6);
    Estimate {
        low: guess / factor,
        high: guess * factor,
        guess,
        spread: guess * 0.6 / (x * log(x)).sqrt(),
    }
}

/// L(1, χ) for the character of a fundamental discriminant d: the residue of the zeta function of Q(√d).
pub(crate) fn quadratic_l_value(d: i128) -> Estimate {
    let log_disc = log(d.unsigned_abs() as f64);
    // The fifth root of |d| balances this product against the search that follows it.
    let x = exp(0.2 * log_disc).max(cutoff(2, log_disc, NARROW_ERROR));
    residue(2, log_disc, x, |p| quadratic_splitting(kronecker(d, p)))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn known_values_are_enclosed_and_nearly_guessed() {
        for (d, h) in [(-163, 1.0), (-44_507_759, 10125.0), (-111_385_627, 1660.0)] {
            let estimate = quadratic_l_value(d);
            let value = h * PI / (-d as f64).sqrt();
            assert!(estimate.low < value && value < estimate.high);
            assert!(estimate.high < 2.0 * estimate.low);
            assert!((estimate.guess / value - 1.0).abs() < 0.02);
        }
    }
}
