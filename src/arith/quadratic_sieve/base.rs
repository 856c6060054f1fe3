//! The factor base: the primes modulo which D is a square, laid out for vector instructions.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use crate::arith::modular::{big_residue, jacobi, sqrt_mod, wrapping_inverse};

/// The bits of D, each with the best number of primes. Past 80 digits that is an extrapolation.
const BEST_SIZES: [[f64; 2]; 9] = [
    [0.0, 19.0],
    [40.0, 36.0],
    [80.0, 110.0],
    [100.0, 210.0],
    [133.0, 520.0],
    [166.0, 1200.0],
    [216.0, 4700.0],
    [266.0, 16_000.0],
    [333.0, 60_000.0],
];

/// Exact division by an odd prime: n is a multiple just when n·inverse ≤ `largest_quotient`.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    pub(super) inverse: u128,
    pub(super) largest_quotient: u128,
}

/// The inverse of an odd number modulo 2^128.
pub(super) fn wide_inverse(n: u128) -> u128 {
    let low = u128::from(wrapping_inverse(n as u64));
    low.wrapping_mul(2u128.wrapping_sub(low.wrapping_mul(n)))
}

/// Primes p below 2^30 that split or ramify. The prime ideal of p is [p, (r + √D)/2], for its root r.
pub(crate) struct FactorBase {
    pub(crate) d: IBig,
    /// In increasing order, up to `smooth`.
    pub(crate) primes: Vec<u32>,
    /// Between 0 and p, with r² ≡ D modulo 4p.
    pub(crate) roots: Vec<u32>,
    /// The number of primes that the base began with. Any later ones are found only when they are sought.
    pub(super) smooth: usize,
    pub(super) divisors: Vec<Divisor>,
    /// The same as `divisors`, modulo 2^32. For 2 they let nothing pass.
    pub(super) inverses: Vec<u32>,
    pub(super) largest_quotients: Vec<u32>,
    /// Rounded, and halved if both roots are one.
    pub(super) logarithms: Vec<u8>,
}

impl FactorBase {
    /// The number of primes at which sieving for D is fastest.
    pub(crate) fn best_size(d: &IBig) -> usize {
        let bits = d.unsigned_abs().bit_len() as f64;
        let next = BEST_SIZES
            .partition_point(|&[at, _]| at < bits)
            .clamp(1, BEST_SIZES.len() - 1);
        let [[low, of_low], [high, of_high]] = [BEST_SIZES[next - 1], BEST_SIZES[next]];
        (of_low * libm::pow(of_high / of_low, (bits - low) / (high - low))) as usize
    }

    /// From increasing primes, none of which divides the conductor, until `is_enough` holds of a count and the next.
    pub(crate) fn new(
        d: &IBig,
        primes: impl Iterator<Item = u64>,
        is_enough: impl Fn(usize, u64) -> bool,
    ) -> Self {
        let mut base = Self {
            d: d.clone(),
            primes: Vec::new(),
            roots: Vec::new(),
            smooth: 0,
            divisors: Vec::new(),
            inverses: Vec::new(),
            largest_quotients: Vec::new(),
            logarithms: Vec::new(),
        };
        for p in primes {
            if is_enough(base.primes.len(), p) {
                break;
            }
            base.include(p);
        }
        base.smooth = base.primes.len();
        base
    }

    /// Adds a prime unless it is inert, and gives its index.
    pub(crate) fn include(&mut self, p: u64) -> Option<usize> {
        let parity = u64::from(self.d.bit(0));
        let root = if p == 2 {
            match big_residue(&self.d, 8) {
                0 => 0,
                1 => 1,
                4 => 2,
                _ => return None,
            }
        } else {
            let square = big_residue(&self.d, p);
            if jacobi(square, p) < 0 {
                return None;
            }
            let root = sqrt_mod(square, p);
            if root & 1 == parity { root } else { p - root }
        };
        let inverse = wide_inverse((p | 1).into());
        let is_odd = p != 2;
        self.primes.push(p as u32);
        self.roots.push(root as u32);
        self.divisors.push(Divisor {
            inverse,
            largest_quotient: u128::MAX / u128::from(p),
        });
        self.inverses.push(if is_odd { inverse as u32 } else { 1 });
        self.largest_quotients
            .push(if is_odd { u32::MAX / p as u32 } else { 0 });
        let share = if root.is_multiple_of(p) { 0.5 } else { 1.0 };
        self.logarithms
            .push((share * libm::log2(p as f64) + 0.5) as u8);
        Some(self.primes.len() - 1)
    }

    pub(crate) fn is_ramified(&self, index: usize) -> bool {
        self.roots[index].is_multiple_of(self.primes[index])
    }

    /// 1 if the prime's ideal divides (B + √D)/2, and −1 if only its conjugate does, given that one does.
    pub(super) fn side(&self, index: usize, b: &IBig) -> i32 {
        let residue = match self.primes[index] {
            2 => (b & 3u8).into(),
            p => big_residue(b, 2 * u64::from(p)),
        };
        if residue == u64::from(self.roots[index]) {
            1
        } else {
            -1
        }
    }
}
