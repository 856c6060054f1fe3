//! The parameters of the sieve for one discriminant. Each was tuned on prime discriminants of 24 to 80 digits.

use dashu_base::{BitTest, UnsignedAbs};

use super::base::FactorBase;
use super::cells::Plan;

/// From so many bits of D on, a value may have two large factors.
const TWO_LARGE_FROM_BITS: usize = 150;

/// The product of two large factors is below this power of the bound on each.
const COFACTOR_EXPONENT: f64 = 1.85;

pub(super) struct Shape {
    /// |D|.
    pub(super) size: f64,
    /// x runs from −M to M − 1.
    pub(super) half_width: u32,
    /// The primes before this index are too dense to repay sieving.
    pub(super) first_sieved: usize,
    pub(super) plan: Plan,
    /// A large factor is below this.
    pub(super) large_bound: u32,
    /// What the base leaves of a value is below this. If it is above `large_bound`, two large factors are allowed.
    pub(super) cofactor_bound: u64,
    /// The bits of a value that the sieved primes may leave unexplained.
    pub(super) slack: f64,
    /// The same, once the primes that are not sieved have been counted too.
    pub(super) final_slack: f64,
    /// The best size for the primes of a.
    pub(super) factor_of_a: f64,
}

impl Shape {
    pub(super) fn new(base: &FactorBase) -> Self {
        let bits = (&base.d).unsigned_abs().bit_len();
        let primes = &base.primes[..base.smooth];
        let largest = primes[primes.len() - 1];
        let width_bits = match bits {
            ..190 => (6 + bits / 13).min(15),
            190..230 => 16,
            230..260 => 17,
            _ => 18,
        };
        let least_sieved = (bits * bits / 90) as u32;
        let first_sieved = primes
            .partition_point(|&p| p < least_sieved)
            .min(primes.len() / 4);
        let has_two_large = bits >= TWO_LARGE_FROM_BITS;
        // The bound is at most the square of the largest prime, so a large factor is not a product of two larger primes.
        let large_multiple = (bits as u32 / 2).saturating_sub(if has_two_large { 60 } else { 30 });
        let large_bound = largest.saturating_mul(large_multiple.max(4).min(largest));
        let bits = bits as f64;
        // The largest cofactors seldom make relations, so the threshold lets few of them through.
        let (cofactor_bound, discount) = if has_two_large {
            (
                libm::pow(large_bound.into(), COFACTOR_EXPONENT) as u64,
                (13.0 - bits / 20.0).max(0.0),
            )
        } else {
            (large_bound.into(), (2.0 - bits / 70.0).max(0.0))
        };
        let final_slack = libm::log2(cofactor_bound as f64) - discount;
        Self {
            size: base.d.to_f64().value().abs(),
            half_width: 1 << (width_bits - 1),
            first_sieved,
            plan: Plan::new(primes, first_sieved, 1 << width_bits),
            large_bound,
            cofactor_bound,
            slack: final_slack + bits / 13.5,
            final_slack,
            factor_of_a: (f64::from(largest) / 8.0).min(bits.powi(3) / 1e4).max(12.0),
        }
    }

    /// A bound on the values of the forms with this a, given that |b| ≤ 64a.
    pub(super) fn largest_value(&self, a: f64) -> f64 {
        self.size / (4.0 * a) + a * f64::from(self.half_width + 32).powi(2)
    }
}
