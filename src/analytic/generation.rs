//! A bound on the norms of prime ideals that generate a class group, under GRH.
//!
//! K. Belabas, F. Diaz y Diaz and E. Friedman, Small generators of the ideal class group, Math. Comp. 77 (2008).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use libm::log;

use super::euler_product::Splitting;
use crate::arith::primes::primes;

/// A T such that the prime ideals of norm below T generate, for a field with `real` real places.
///
/// It is the first prime at which Σ (log N𝔭/N𝔭^(m/2))·(1 − log N𝔭^m/log T), over N𝔭^m < T, passes
/// ½ log |Δ| − 1.9n − 0.785r₁ + (2.468n + 1.832r₁)/log T. For an order, `splitting` also says whether a prime divides the
/// conductor; its terms then count against the sum, as a character may be anything there.
pub(crate) fn generating_bound(
    degree: u32,
    real: u32,
    log_disc: f64,
    mut splitting: impl FnMut(u64) -> (Splitting, bool),
) -> u64 {
    let (degree, real) = (f64::from(degree), f64::from(real));
    // Powers of ideals not yet reached: the norm, the ideal's norm, and how many ideals count.
    let mut powers: BinaryHeap<Reverse<(u64, u64, i8)>> = BinaryHeap::new();
    let (mut sum, mut weighted) = (0.0, 0.0);
    let is_enough = |&p: &u64| {
        while let Some(&Reverse((n, norm, count))) = powers.peek().filter(|power| power.0.0 < p) {
            let term = f64::from(count) * log(norm as f64) / (n as f64).sqrt();
            (sum, weighted) = (sum + term, weighted + term * log(n as f64));
            powers.pop();
            powers.push(Reverse((n.saturating_mul(norm), norm, count)));
        }
        let log_t = log(p as f64);
        if sum - weighted / log_t
            > 0.5 * log_disc - 1.9 * degree - 0.785 * real
                + (2.468 * degree + 1.832 * real) / log_t
                + 1e-6
        {
            return true;
        }
        let (counts, is_excluded) = splitting(p);
        for (f, count) in (1..).zip(counts).filter(|&(_, count)| count > 0) {
            powers.push(Reverse((
                p.saturating_pow(f),
                p.saturating_pow(f),
                if is_excluded {
                    -(count as i8)
                } else {
                    count as i8
                },
            )));
        }
        false
    };
    primes().find(is_enough).unwrap_or(u64::MAX)
}
