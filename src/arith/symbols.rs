//! Jacobi symbols for many moduli at once, in the lanes of vectors.
//!
//! The binary algorithm halves once in each step, so that all lanes do the same thing and none needs a branch.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use multiversion::multiversion;

/// Four registers of eight lanes, which is enough to hide the latency of a step.
const LANES: usize = 32;

/// Steps between the tests for the end.
const STEPS: usize = 4;

/// An integer below this in size is exact as a double, and so is the floor of its quotient by any integer.
pub(crate) const NUMERATOR_LIMIT: f64 = (1u64 << 52) as f64;

/// The least non-negative residue.
#[inline(always)]
fn reduced(numerator: f64, modulus: u32) -> u32 {
    let modulus = f64::from(modulus as i32);
    let residue = numerator - (numerator / modulus).floor() * modulus;
    // Adding 2^52 leaves the integer in the low bits.
    (residue + NUMERATOR_LIMIT).to_bits() as u32
}

/// The symbols (a/n), for a < n < 2^31.
#[inline(always)]
fn side_by_side(mut tops: [u32; LANES], mut bottoms: [u32; LANES]) -> [i8; LANES] {
    // Bit 1 says whether the symbol has changed sign.
    let mut signs = [0u32; LANES];
    while tops.iter().fold(0, |any, a| any | a) != 0 {
        for _ in 0..STEPS {
            for lane in 0..LANES {
                let a = tops[lane] as i32;
                let n = bottoms[lane] as i32;
                // An odd a loses n. If that makes it negative, the two change places by reciprocity.
                let difference = a.wrapping_sub(n & (a << 31 >> 31));
                let is_swapped = difference >> 31;
                let bottom = n.wrapping_add(difference & is_swapped);
                // The halving brings (2/n). Once a = 0 it does no harm, as n is then 1 or the symbol is 0.
                signs[lane] ^= ((a & n & is_swapped) ^ bottom ^ (bottom >> 1)) as u32;
                tops[lane] = difference.unsigned_abs() >> 1;
                bottoms[lane] = bottom as u32;
            }
        }
    }
    let mut symbols = [0; LANES];
    for lane in 0..LANES {
        symbols[lane] = i8::from(bottoms[lane] == 1) * (1 - (signs[lane] & 2) as i8);
    }
    symbols
}

/// The Jacobi symbol of each numerator, an integer below [`NUMERATOR_LIMIT`] in size, over its odd modulus below 2^31.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn jacobi_symbols(numerators: &[f64], moduli: &[u32]) -> Vec<i8> {
    assert_eq!(numerators.len(), moduli.len());
    let mut symbols = Vec::with_capacity(moduli.len().next_multiple_of(LANES));
    for (numerators, moduli) in numerators.chunks(LANES).zip(moduli.chunks(LANES)) {
        let mut tops = [0; LANES];
        let mut bottoms = [1; LANES];
        bottoms[..moduli.len()].copy_from_slice(moduli);
        for ((top, &numerator), &modulus) in tops.iter_mut().zip(numerators).zip(moduli) {
            debug_assert!(
                numerator.abs() < NUMERATOR_LIMIT && modulus % 2 == 1 && modulus < 1 << 31
            );
            *top = reduced(numerator, modulus);
        }
        symbols.extend(side_by_side(tops, bottoms));
    }
    symbols.truncate(moduli.len());
    symbols
}

/// The symbols (d/p) of one integer at odd primes below 2^31.
pub(crate) fn symbols_of(d: i128, primes: &[u32]) -> Vec<i8> {
    let numerators = if d.unsigned_abs() < NUMERATOR_LIMIT as u128 {
        vec![d as i64 as f64; primes.len()]
    } else {
        let residue = |&p: &u32| super::modular::residue(d, p.into()) as f64;
        primes.iter().map(residue).collect()
    };
    jacobi_symbols(&numerators, primes)
}

/// The bits of a big number that are taken in at a time. With a residue of 31 bits they stay below the [`NUMERATOR_LIMIT`].
const DIGIT_BITS: usize = 16;

/// Numbers that are congruent to a big one, by Horner's rule on its digits from the top.
#[multiversion(targets("x86_64+avx2"))]
fn congruent_numerators(digits: &[f64], moduli: &[u32]) -> Vec<f64> {
    let mut numerators = vec![0.0; moduli.len()];
    let reciprocals: Vec<f64> = moduli.iter().map(|&n| 1.0 / f64::from(n as i32)).collect();
    for digit in digits {
        for ((numerator, &modulus), reciprocal) in
            numerators.iter_mut().zip(moduli).zip(&reciprocals)
        {
            // The quotient may be off by one, which leaves less than twice the modulus.
            let rest = *numerator - (*numerator * reciprocal).floor() * f64::from(modulus as i32);
            *numerator = rest * f64::from(1 << DIGIT_BITS) + digit;
        }
    }
    numerators
}

/// The same as [`symbols_of`], for a big integer.
pub(crate) fn symbols_of_big(d: &IBig, primes: &[u32]) -> Vec<i8> {
    let sign = d.signum().to_f64().value();
    let bytes = d.unsigned_abs().to_le_bytes();
    let digit = |pair: &[u8]| {
        sign * pair
            .iter()
            .rfold(0.0, |sum, &byte| 256.0 * sum + f64::from(byte))
    };
    let digits: Vec<f64> = bytes.chunks(DIGIT_BITS / 8).rev().map(digit).collect();
    jacobi_symbols(&congruent_numerators(&digits, primes), primes)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::modular::{jacobi, residue};
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn the_lanes_agree_with_the_plain_symbol(
            d in -1i128 << 70..1 << 70,
            shift in 0..70u32,
            halves in prop::collection::vec((0..1u32 << 30, 0..30u32), 0..80),
        ) {
            let moduli: Vec<u32> = halves.iter().map(|(half, shift)| 2 * (half >> shift) + 1).collect();
            let plain = |&n: &u32| jacobi(residue(d >> shift, n.into()), n.into());
            let expected: Vec<i8> = moduli.iter().map(plain).collect();
            prop_assert_eq!(&symbols_of(d >> shift, &moduli), &expected);
            prop_assert_eq!(symbols_of_big(&IBig::from(d >> shift).pow(7), &moduli), expected);
        }
    }
}
