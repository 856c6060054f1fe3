//! The strong probable prime test for big numbers, and a choice of its bases that proves a number squarefree.

use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;

use super::primes::primes;

/// At least this many primes are taken as bases.
const FEWEST_BASES: u32 = 21;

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

/// Whether a number of so many bits is squarefree if it passes to the first k primes, of which y is the last.
///
/// Each base would be a (p − 1)-th root of unity modulo p², and so would their products; but there are only p − 1 such
/// roots. With k bases up to y, at least C(k + u, u) products are below p² once p² > y^u (after Lenstra 1979).
fn bases_exclude_squares(k: u32, y: u64, bits: f64) -> bool {
    let log_y = libm::log2(y as f64);
    let mut log_products = 0.0;
    let mut u = 1;
    // The p with p² between y^u and y^(u + 1). Any p ≤ y is a base, which n would have failed.
    while f64::from(u) * log_y < bits {
        log_products += libm::log2(f64::from(k + u) / f64::from(u));
        let log_largest_p = 0.5 * bits.min(f64::from(u + 1) * log_y);
        // The margin covers the rounding of the logarithms.
        if u > 1 && log_products <= log_largest_p + 0.01 {
            return false;
        }
        u += 1;
    }
    true
}

/// Whether an odd n is a strong probable prime to enough bases to prove that it is squarefree.
pub(super) fn is_squarefree_probable_prime(n: &UBig) -> bool {
    // Nearly every composite number fails at once.
    if !passes_miller_rabin(n, [2]) {
        return false;
    }
    let bits = n.bit_len() as f64;
    let mut bases = Vec::new();
    for (k, y) in (1..).zip(primes()) {
        bases.push(y);
        if k >= FEWEST_BASES && bases_exclude_squares(k, y, bits) {
            break;
        }
    }
    passes_miller_rabin(n, bases)
}
