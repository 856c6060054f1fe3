//! Cohn's irregular primes: the odd p with H(p²) > H(p).
//!
//! With η = ε/ε̄ and V_n = η^n + η^−n, V_p − V₁ = (η^(p−1) − 1)(η^(p+1) − 1)/η^p. So an irregular p > 3 has V_p ≡ V₁ mod p²,
//! whether it splits or not. That takes one ladder, and the rare numbers that pass are then settled exactly.

use super::Orders;
use super::unit_modulo::UnitModulo;
use crate::arith::factor::is_prime;
use crate::arith::montgomery::{OneWord, Residues, TwoDigits, lucas};

/// Ladders that run side by side: enough to cover the latency of a Montgomery product.
const LANES: usize = 4;

/// Adds to `passed` the candidates p with V_p ≡ V₁ in the ring modulo p², and 3.
#[inline(always)]
fn screen<R: Residues>(
    unit: &UnitModulo,
    candidates: &[u64],
    ring: impl Fn(u64) -> R,
    passed: &mut Vec<u64>,
) {
    for chunk in candidates.chunks(LANES) {
        // A short chunk repeats its last number.
        let primes: [u64; LANES] = std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]);
        let rings = primes.map(&ring);
        // A trace that cannot be had this way is taken as 2, which passes.
        let traces = std::array::from_fn(|lane| {
            unit.trace_of_ratio(&rings[lane], primes[lane])
                .unwrap_or_else(|| rings[lane].word(2))
        });
        let results = lucas(&rings, traces, primes);
        for lane in 0..chunk.len() {
            if results[lane] == traces[lane] || primes[lane] == 3 {
                passed.push(primes[lane]);
            }
        }
    }
}

impl Orders {
    /// The irregular primes among increasing odd numbers from 3 to 10^18, each with its index.
    pub(crate) fn irregular_primes(&self, candidates: &[u64]) -> Vec<(u64, u32)> {
        let Some(unit) = &self.unit else {
            return Vec::new();
        };
        // Below 2^32 the square of a number fits one word.
        let (small, large) = candidates.split_at(candidates.partition_point(|&p| p < 1 << 32));
        let mut passed = Vec::new();
        screen(unit, small, |p| OneWord::new(p * p), &mut passed);
        screen(unit, large, TwoDigits::new, &mut passed);
        let mut irregular = Vec::new();
        for p in passed {
            if !is_prime(p.into()) {
                continue;
            }
            let index = unit.depth(p, self.phi(p)) - 1;
            if index > 0 {
                irregular.push((p, index));
            }
        }
        irregular
    }
}

#[cfg(test)]
mod tests {
    use crate::arith::primes::primes;
    use crate::families::quadratic::orders::tests::{orders, radicands};

    #[test]
    fn the_search_agrees_with_the_definition() {
        let odd: Vec<u64> = (3..300).step_by(2).collect();
        for m in radicands(150).chain([1_000_000_007, 12_936_642, 100_000_049]) {
            let orders = orders(m);
            let h = |p: u64, n: u32| orders.relative_class_number(p.pow(n));
            let mut expected = Vec::new();
            for p in primes().skip(1).take_while(|&p| p < 300) {
                let index = (h(p, 7) / h(p, 1)).ilog(p);
                if index > 0 {
                    expected.push((p, index));
                }
            }
            assert_eq!(orders.irregular_primes(&odd), expected, "{m}");
        }
    }

    /// The unit of Q(√(p⁴ + 1)) is p² + √m, whose square is rational modulo p².
    #[test]
    fn a_planted_irregular_prime_is_found() {
        let p = 100_003;
        assert_eq!(
            orders(i128::from(p).pow(4) + 1).irregular_primes(&[p - 2, p, p + 16]),
            [(p, 1)]
        );
    }
}
