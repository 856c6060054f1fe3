//! Arithmetic modulo all the primes of the factor base at once, in vector registers.
//!
//! A number is a list with one residue for each prime, of either sign. Products are taken in doubles, since vector instructions have
//! those and lack a 64-bit division.

use multiversion::multiversion;

/// Increasing primes below 2^22.
pub(super) struct Moduli<'a> {
    pub(super) primes: &'a [u32],
    doubles: Vec<f64>,
    reciprocals: Vec<f64>,
}

impl<'a> Moduli<'a> {
    pub(super) fn new(primes: &'a [u32]) -> Self {
        let doubles = to_doubles(primes);
        let reciprocals = doubles.iter().map(|p| 1.0 / p).collect();
        Self {
            primes,
            doubles,
            reciprocals,
        }
    }

    /// The number n for every prime. The next product reduces it.
    pub(super) fn constant(&self, n: u64) -> Vec<f64> {
        vec![n as f64; self.primes.len()]
    }

    pub(super) fn mul(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        multiply(x, y, &self.doubles, &self.reciprocals)
    }

    /// For n < 2^30.
    pub(super) fn times(&self, x: &[f64], n: u64) -> Vec<f64> {
        scale(x, n as f64, &self.doubles, &self.reciprocals)
    }

    pub(super) fn to_words(&self, x: &[f64]) -> Vec<u32> {
        least_residues(x, self.primes)
    }

    /// Each value to the power p − 2, which is its inverse, or 0.
    pub(super) fn inverse(&self, x: &[f64]) -> Vec<f64> {
        invert(x, self.primes, &self.doubles, &self.reciprocals)
    }
}

pub(super) fn to_doubles(words: &[u32]) -> Vec<f64> {
    words.iter().map(|&x| x.into()).collect()
}

/// Adding this to a double below 2^51 in size rounds it, and leaves the integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The least residues that are not negative.
#[multiversion(targets("x86_64+avx2"))]
fn least_residues(residues: &[f64], primes: &[u32]) -> Vec<u32> {
    let mut words = primes.to_vec();
    for (word, &x) in words.iter_mut().zip(residues) {
        let signed = (x + ROUNDER).to_bits() as u32;
        *word = signed.min(signed.wrapping_add(*word));
    }
    words
}

/// A residue of x·y that is below p in size, for such an x and |y| < 2^30. The product is exact, and the quotient all but so.
#[inline(always)]
fn times(x: f64, y: f64, p: f64, reciprocal: f64) -> f64 {
    let product = x * y;
    product - (product * reciprocal + ROUNDER - ROUNDER) * p
}

#[multiversion(targets("x86_64+avx2"))]
fn multiply(values: &[f64], factor: &[f64], primes: &[f64], reciprocals: &[f64]) -> Vec<f64> {
    let mut products = values.to_vec();
    let operands = products.iter_mut().zip(factor);
    for (((x, &y), &p), &reciprocal) in operands.zip(primes).zip(reciprocals) {
        *x = times(*x, y, p, reciprocal);
    }
    products
}

#[multiversion(targets("x86_64+avx2"))]
fn scale(values: &[f64], factor: f64, primes: &[f64], reciprocals: &[f64]) -> Vec<f64> {
    let mut products = values.to_vec();
    for ((x, &p), &reciprocal) in products.iter_mut().zip(primes).zip(reciprocals) {
        *x = times(*x, factor, p, reciprocal);
    }
    products
}

/// Square-and-multiply, in which each lane has its own exponent p − 2.
#[multiversion(targets("x86_64+avx2"))]
fn invert(values: &[f64], primes: &[u32], moduli: &[f64], reciprocals: &[f64]) -> Vec<f64> {
    let mut powers = vec![1.0; values.len()];
    let top_bit = primes.last().map_or(0, |p| p.ilog2());
    for bit in (0..=top_bit).rev() {
        let operands = powers.iter_mut().zip(values).zip(primes);
        for ((((power, &x), &p), &modulus), &reciprocal) in operands.zip(moduli).zip(reciprocals) {
            let square = times(*power, *power, modulus, reciprocal);
            let is_set = p.wrapping_sub(2) >> bit & 1 == 1;
            let factor = if is_set { x } else { 1.0 };
            *power = times(square, factor, modulus, reciprocal);
        }
    }
    powers
}

/// Adds each step to its root modulo its prime if `up`, and otherwise subtracts it.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn shift(roots: &mut [u32], steps: &[u32], primes: &[u32], up: bool) {
    for ((root, &step), &p) in roots.iter_mut().zip(steps).zip(primes) {
        let sum = *root + if up { step } else { p - step };
        *root = sum.min(sum.wrapping_sub(p));
    }
}
