//! A bound on the norms of prime ideals that generate a class group, under GRH.
//!
//! K. Belabas, F. Diaz y Diaz and E. Friedman, Small generators of the ideal class group, Math. Comp. 77 (2008).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use libm::log;

use super::euler_product::Splitting;
use crate::arith::primes::primes;

/// The sum must pass its threshold by this much, which covers its rounding.
const MARGIN: f64 = 1e-6;

/// A power 𝔭^m of the prime ideals of one norm. Powers are ordered by their own norm first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct IdealPower {
    norm: u64,
    prime_norm: u64,
    /// How many such ideals there are, negated if they count against the sum.
    count: i8,
}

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
    let n = f64::from(degree);
    let r1 = f64::from(real);
    // The next power of each ideal met so far, with the least on top.
    let mut powers: BinaryHeap<Reverse<IdealPower>> = BinaryHeap::new();
    // The criterion's sum is sum − weighted_sum/log T.
    let mut sum = 0.0;
    let mut weighted_sum = 0.0;
    for p in primes() {
        while let Some(&Reverse(power)) = powers.peek()
            && power.norm < p
        {
            let term =
                f64::from(power.count) * log(power.prime_norm as f64) / (power.norm as f64).sqrt();
            sum += term;
            weighted_sum += term * log(power.norm as f64);
            powers.pop();
            let norm = power.norm.saturating_mul(power.prime_norm);
            powers.push(Reverse(IdealPower { norm, ..power }));
        }
        let log_t = log(p as f64);
        let threshold = 0.5 * log_disc - 1.9 * n - 0.785 * r1 + (2.468 * n + 1.832 * r1) / log_t;
        if sum - weighted_sum / log_t > threshold + MARGIN {
            return p;
        }
        let (counts, is_excluded) = splitting(p);
        let sign = if is_excluded { -1 } else { 1 };
        for (f, count) in (1..).zip(counts) {
            if count > 0 {
                let norm = p.saturating_pow(f);
                powers.push(Reverse(IdealPower {
                    norm,
                    prime_norm: norm,
                    count: sign * count as i8,
                }));
            }
        }
    }
    u64::MAX
}
