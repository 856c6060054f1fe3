//! The strong probable prime test for big numbers, and a choice of its bases that proves a number squarefree.

use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;

use super::primes::primes;

/// At least this many primes are taken as bases.
const FEWEST_BASES: usize = 21;

/// The sizes of products are told apart to this part of a bit.
const STEPS_PER_BIT: usize = 4;

/// Whether an odd n passes the test of Miller and Rabin to each of the bases.
fn passes_miller_rabin(n: &UBig, bases: impl IntoIterator<Item = u64>) -> bool {
    let ring = ConstDivisor::new(n.clone());
    let one = ring.reduce(1u8);
    let minus_one = ring.reduce(n - 1u8);
    let twos = (n - 1u8).trailing_zeros().unwrap_or(0);
    let odd_part = n >> twos;
    'bases: for base in bases {
        let mut power = ring.reduce(base).pow(&odd_part);
        if power == one {
            continue;
        }
        for _ in 0..twos {
            if power == minus_one {
                continue 'bases;
            }
            power = power.sqr();
        }
        return false;
    }
    true
}

/// Lower bounds on the numbers of products of some primes, by size.
struct Products {
    /// Entry j counts products up to 2^(j/[`STEPS_PER_BIT`]). Each prime is taken for the next such power above it.
    counts: Vec<f64>,
    /// The least j at which that power is above the largest of the primes.
    longest_step: usize,
}

impl Products {
    /// The product of no primes, up to so many bits.
    fn new(bits: usize) -> Self {
        Self {
            counts: vec![1.0; STEPS_PER_BIT * bits + 1],
            longest_step: 0,
        }
    }

    fn include(&mut self, prime: u64) {
        let step = (u128::from(prime).pow(STEPS_PER_BIT as u32) - 1).ilog2() as usize + 1;
        for j in step..self.counts.len() {
            self.counts[j] += self.counts[j - step];
        }
        self.longest_step = step;
    }

    /// Whether at least p products are below p², for each larger prime p whose square is in the range.
    fn exclude_squares(&self) -> bool {
        // If p² is from step j to the next, then p is below `root`. The margin covers the rounding.
        let first = 2 * (self.longest_step - 1);
        let growth = libm::exp2(0.5 / STEPS_PER_BIT as f64);
        let mut root = 1.001 * libm::pow(growth, first as f64);
        self.counts.iter().skip(first).all(|&count| {
            root *= growth;
            count > root
        })
    }
}

/// The first primes, so many that a number of these bits is squarefree if it passes Fermat's test to each.
///
/// If p² divided it, each base would be a (p − 1)-th root of unity modulo p², and so would their products; but there are only
/// p − 1 such roots (after Lenstra 1979). And p is no base, since the number would fail at that.
fn bases_for(bits: usize) -> Vec<u64> {
    let mut products = Products::new(bits);
    let mut bases = Vec::new();
    for prime in primes() {
        products.include(prime);
        bases.push(prime);
        if bases.len() >= FEWEST_BASES && products.exclude_squares() {
            break;
        }
    }
    bases
}

/// Whether an odd n is a strong probable prime to enough bases to prove that it is squarefree.
pub(super) fn is_squarefree_probable_prime(n: &UBig) -> bool {
    // Nearly every composite number fails at once.
    if !passes_miller_rabin(n, [2]) {
        return false;
    }
    passes_miller_rabin(n, bases_for(n.bit_len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn products_up_to(limit: u64, primes: &[u64]) -> u64 {
        let with = |(place, &p): (usize, &u64)| {
            (p <= limit).then(|| products_up_to(limit / p, &primes[place..]))
        };
        1 + primes.iter().enumerate().map_while(with).sum::<u64>()
    }

    #[test]
    fn the_counts_of_products_are_lower_bounds_and_close() {
        let primes: Vec<u64> = primes().take(FEWEST_BASES).collect();
        let mut products = Products::new(22);
        for &prime in &primes {
            products.include(prime);
        }
        for bits in 0..=22 {
            let exact = products_up_to(1 << bits, &primes) as f64;
            let bound = products.counts[STEPS_PER_BIT * bits];
            assert!(bound <= exact && 2.0 * bound > exact, "{bits}");
        }
    }

    #[test]
    fn the_square_of_a_wieferich_prime_is_not_passed() {
        assert!(passes_miller_rabin(&UBig::from(1093u32 * 1093), [2]));
        assert!(!is_squarefree_probable_prime(&UBig::from(1093u32 * 1093)));
        assert!(is_squarefree_probable_prime(
            &(UBig::from(10u8).pow(99) + 289u16)
        ));
    }
}
