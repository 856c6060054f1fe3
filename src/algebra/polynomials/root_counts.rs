//! How many roots a polynomial has modulo each of several primes, with one prime in each lane of a vector.
//!
//! The trace of Frobenius on F_p\[x\]/(f) is the number of distinct roots modulo p: it is 1 on F_p, and 0 on a larger
//! field and on the nilpotent elements. That takes no gcd, and so no branch. Residues are doubles, of either sign.

use dashu_int::IBig;
use multiversion::multiversion;

use crate::arith::modular::big_residue;

pub(crate) const LANES: usize = 8;

/// Below this, a sum of 128 products of residues is below 2^51, so doubles hold it and round it exactly.
pub(crate) const PRIME_LIMIT: u64 = 1 << 22;

/// A double below 2^51 is rounded to an integer by adding this and taking it away.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

type Lanes = [f64; LANES];

#[inline(always)]
fn add_product(sum: &mut Lanes, x: &Lanes, y: &Lanes) {
    for lane in 0..LANES {
        sum[lane] += x[lane] * y[lane];
    }
}

/// The rings F_p\[x\]/(f).
struct Rings<'a> {
    primes: Lanes,
    reciprocals: Lanes,
    /// The remainder of xⁿ.
    top_power: &'a [Lanes],
    /// Room for a product of degree below 2n.
    product: &'a mut [Lanes],
}

impl Rings<'_> {
    /// Residues of at most p/2 + 1 in size.
    #[inline(always)]
    fn reduced(&self, x: Lanes) -> Lanes {
        std::array::from_fn(|lane| {
            let quotient = (x[lane] * self.reciprocals[lane] + ROUNDER) - ROUNDER;
            x[lane] - quotient * self.primes[lane]
        })
    }

    #[inline(always)]
    fn multiply(&mut self, f: &[Lanes], g: &[Lanes]) {
        let n = f.len();
        for degree in 0..2 * n - 1 {
            let places = degree.saturating_sub(n - 1)..n.min(degree + 1);
            let mut sum = [0.0; LANES];
            for (x, y) in f[places.clone()].iter().zip(g[places].iter().rev()) {
                add_product(&mut sum, x, y);
            }
            self.product[degree] = sum;
        }
        self.product[2 * n - 1] = [0.0; LANES];
    }

    /// Multiplies the product by x in the lanes whose `bits` are 1.
    #[inline(always)]
    fn shift(&mut self, bits: &Lanes) {
        let mut lower = [0.0; LANES];
        for coefficient in self.product.iter_mut() {
            let own = *coefficient;
            *coefficient =
                std::array::from_fn(|lane| own[lane] + bits[lane] * (lower[lane] - own[lane]));
            lower = own;
        }
    }

    #[inline(always)]
    fn take_remainder(&mut self, remainder: &mut [Lanes]) {
        let n = remainder.len();
        for top in (n..2 * n).rev() {
            let leading = self.reduced(self.product[top]);
            for (sum, coefficient) in self.product[top - n..top].iter_mut().zip(self.top_power) {
                add_product(sum, &leading, coefficient);
            }
        }
        for (coefficient, &sum) in remainder.iter_mut().zip(&*self.product) {
            *coefficient = self.reduced(sum);
        }
    }
}

/// `room` is zero, and has five places for each degree. Where its length is known, the loops are unrolled.
#[inline(always)]
fn counts_in(room: &mut [Lanes], polynomial: &[IBig], primes: [u64; LANES]) -> [u8; LANES] {
    let n = room.len() / 5;
    let (top_power, room) = room.split_at_mut(n);
    let (frobenius, room) = room.split_at_mut(n);
    let (power, product) = room.split_at_mut(n);
    for (lanes, coefficient) in top_power.iter_mut().zip(polynomial) {
        *lanes = primes.map(|p| -(big_residue(coefficient, p) as f64));
    }
    let mut rings = Rings {
        primes: primes.map(|p| p as f64),
        reciprocals: primes.map(|p| 1.0 / p as f64),
        top_power,
        product,
    };

    // The leading bits of an exponent give a power of x below the degree.
    let largest = primes.into_iter().max().unwrap_or(0);
    let length = (largest / n as u64 + 1).next_power_of_two().ilog2();
    for (lane, p) in primes.into_iter().enumerate() {
        frobenius[(p >> length) as usize][lane] = 1.0;
    }
    for bit in (0..length).rev() {
        rings.multiply(frobenius, frobenius);
        rings.shift(&primes.map(|p| (p >> bit & 1) as f64));
        rings.take_remainder(frobenius);
    }

    // The diagonal entry k of the matrix is the coefficient of x^k in x^pk.
    let mut trace = frobenius[1].map(|entry| entry + 1.0);
    power.copy_from_slice(frobenius);
    for k in 2..n {
        rings.multiply(power, frobenius);
        rings.take_remainder(power);
        add_product(&mut trace, &power[k], &[1.0; LANES]);
    }
    std::array::from_fn(|lane| (trace[lane] as i64).rem_euclid(primes[lane] as i64) as u8)
}

/// For a monic polynomial of degree n from 2 to 64, and primes between n and [`PRIME_LIMIT`].
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn root_counts(polynomial: &[IBig], primes: [u64; LANES]) -> [u8; LANES] {
    let n = polynomial.len() - 1;
    debug_assert!(primes.iter().all(|&p| (n as u64) < p && p < PRIME_LIMIT));
    match n {
        3 => counts_in(&mut [[0.0; LANES]; 5 * 3], polynomial, primes),
        4 => counts_in(&mut [[0.0; LANES]; 5 * 4], polynomial, primes),
        _ => counts_in(&mut vec![[0.0; LANES]; 5 * n], polynomial, primes),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::polynomials::modular::PrimeField;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(60))]
        /// Small coefficients give repeated roots too.
        #[test]
        fn the_trace_counts_the_roots_that_factoring_finds(
            lower in prop_oneof![prop::collection::vec(-2..3i64, 2..7), prop::collection::vec(any::<i64>(), 2..65)],
        ) {
            let f: Vec<IBig> = lower.iter().chain(&[1]).map(|&c| c.into()).collect();
            let primes = [67, 71, 127, 257, 1009, 65_537, 1_000_003, 4_194_301];
            for (p, count) in primes.into_iter().zip(root_counts(&f, primes)) {
                let field = PrimeField::new(p);
                prop_assert_eq!(usize::from(count), field.roots(&field.of(&f)).len());
            }
        }
    }
}
