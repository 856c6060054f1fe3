//! The roots modulo a prime of a monic polynomial of degree at most 4.
//!
//! A small prime is searched by trial. Otherwise the gcd with x^p − x gives the linear factors, and Cantor and
//! Zassenhaus's method separates them. This is a kernel on words that allocates nothing; a test in `zassenhaus` compares
//! it with the general factoring there.

use dashu_int::IBig;
use smallvec::SmallVec;

use crate::arith::modular::big_residue;
use crate::arith::montgomery::{OneWord, Residues};

/// Below this it is quicker to try every residue. A value times p is then below 2^64.
const TRIAL_BOUND: u64 = 1000;

/// Constant term first, in Montgomery form.
type Polynomial = [u64; 5];

fn degree(f: &Polynomial) -> Option<usize> {
    f.iter().rposition(|&c| c != 0)
}

/// The polynomials modulo an odd prime.
struct Ring {
    words: OneWord,
    p: u64,
}

impl Ring {
    fn new(p: u64) -> Self {
        Self {
            words: OneWord::new(p),
            p,
        }
    }

    /// The square of a polynomial of degree below N ≤ 4.
    #[inline(always)]
    fn square<const N: usize>(&self, f: &[u64; N]) -> [u64; 8] {
        let words = self.words;
        let mut square = [0; 8];
        for i in 0..N {
            square[2 * i] = words.add(square[2 * i], words.mul(f[i], f[i]));
            let twice = words.add(f[i], f[i]);
            for j in i + 1..N {
                square[i + j] = words.add(square[i + j], words.mul(twice, f[j]));
            }
        }
        square
    }

    /// Multiplies such a square by x + shift.
    #[inline(always)]
    fn mul_linear<const N: usize>(&self, product: &mut [u64; 8], shift: u64) {
        let words = self.words;
        for k in (0..2 * N).rev() {
            let own = if shift == 0 {
                0
            } else {
                words.mul(product[k], shift)
            };
            let lower = if k == 0 { 0 } else { product[k - 1] };
            product[k] = words.add(own, lower);
        }
    }

    /// (x + shift)^exponent modulo a monic f of degree N.
    ///
    /// It has a loop of its own, since squaring and multiplying by a linear base are both cheaper than a product.
    fn power_in<const N: usize>(&self, shift: u64, exponent: u64, f: &Polynomial) -> Polynomial {
        let words = self.words;
        let mut power = [0; N];
        power[0] = words.one();
        for bit in (0..=exponent.ilog2()).rev() {
            let mut product = self.square(&power);
            if exponent >> bit & 1 == 1 {
                self.mul_linear::<N>(&mut product, shift);
            }
            for top in (N..2 * N).rev() {
                let leading = product[top];
                for (entry, &coefficient) in product[top - N..top].iter_mut().zip(f) {
                    *entry = words.sub(*entry, words.mul(leading, coefficient));
                }
            }
            power.copy_from_slice(&product[..N]);
        }
        std::array::from_fn(|k| power.get(k).copied().unwrap_or(0))
    }

    fn power(&self, shift: u64, exponent: u64, f: &Polynomial) -> Polynomial {
        match degree(f) {
            Some(4) => self.power_in::<4>(shift, exponent, f),
            Some(3) => self.power_in::<3>(shift, exponent, f),
            _ => self.power_in::<2>(shift, exponent, f),
        }
    }

    /// Up to a constant factor, which saves every division.
    fn gcd(&self, mut f: Polynomial, mut g: Polynomial) -> Polynomial {
        let words = self.words;
        while let Some(low) = degree(&g) {
            while let Some(high) = degree(&f)
                && high >= low
            {
                let leading = f[high];
                for entry in &mut f[..=high] {
                    *entry = words.mul(*entry, g[low]);
                }
                for (entry, &coefficient) in f[high - low..=high].iter_mut().zip(&g) {
                    *entry = words.sub(*entry, words.mul(leading, coefficient));
                }
            }
            (f, g) = (g, f);
        }
        f
    }

    /// The product of the distinct linear factors, up to a constant.
    fn linear_part(&self, polynomial: &[IBig]) -> Polynomial {
        let mut f: Polynomial = [0; 5];
        for (word, coefficient) in f.iter_mut().zip(polynomial) {
            *word = self.words.word(big_residue(coefficient, self.p));
        }
        let mut frobenius = self.power(0, self.p, &f);
        frobenius[1] = self.words.sub(frobenius[1], self.words.one());
        self.gcd(f, frobenius)
    }

    /// The gcd of f and g + constant.
    fn gcd_with_sum(&self, f: Polynomial, mut g: Polynomial, constant: u64) -> Polynomial {
        g[0] = self.words.add(g[0], constant);
        self.gcd(f, g)
    }

    /// Appends the roots of a product of distinct linear factors. They are parted by whether their sum with a shift is a
    /// square.
    fn split(&self, f: Polynomial, first_shift: u64, roots: &mut SmallVec<[u64; 4]>) {
        let words = self.words;
        let Some(size @ 1..) = degree(&f) else {
            return;
        };
        let inverse = words.inverse(f[size], self.p).unwrap_or(0);
        let f = f.map(|c| words.mul(c, inverse));
        if size == 1 {
            roots.push(words.rough_residue(words.sub(0, f[0])));
            return;
        }
        let minus_one = words.sub(0, words.one());
        for shift in first_shift.. {
            let symbol = self.power(words.word(shift), self.p / 2, &f);
            let non_squares = self.gcd_with_sum(f, symbol, words.one());
            let squares = self.gcd_with_sum(f, symbol, minus_one);
            let first = degree(&non_squares).unwrap_or(0);
            let second = degree(&squares).unwrap_or(0);
            // A root at −shift is in neither part.
            if first > 0 && second > 0 && first + second == size {
                self.split(non_squares, shift + 1, roots);
                self.split(squares, shift + 1, roots);
                return;
            }
        }
    }
}

/// The roots modulo a prime below [`TRIAL_BOUND`], with no division in the loop.
fn roots_by_trial(polynomial: &[IBig], p: u64) -> SmallVec<[u64; 4]> {
    let mut f = [0u64; 5];
    for (residue, coefficient) in f.iter_mut().zip(polynomial) {
        *residue = big_residue(coefficient, p);
    }
    // The values at 0 to 4, and then their differences, by which each next value takes four additions.
    let mut differences = [0, 1, 2, 3, 4].map(|x| {
        f.iter()
            .rev()
            .fold(0, |value, coefficient| value * x + coefficient)
    });
    for order in 1..5 {
        for place in (order..5).rev() {
            differences[place] -= differences[place - 1];
        }
    }
    // While a value times p fits a word, the multiples of p are the numbers that ⌈2^64/p⌉ takes below itself (Lemire, Kaser and Kurz).
    let reciprocal = u64::MAX / p + 1;
    let mut scaled = differences.map(|difference| difference.wrapping_mul(reciprocal));
    let mut roots = SmallVec::new();
    for x in 0..p {
        if scaled[0] < reciprocal {
            roots.push(x);
        }
        for place in 0..4 {
            scaled[place] = scaled[place].wrapping_add(scaled[place + 1]);
        }
    }
    roots
}

/// The distinct roots, for a polynomial of degree 2 to 4 and a prime below 2^62.
pub(crate) fn roots_modulo(polynomial: &[IBig], p: u64) -> SmallVec<[u64; 4]> {
    if p < TRIAL_BOUND {
        return roots_by_trial(polynomial, p);
    }
    let ring = Ring::new(p);
    let mut roots = SmallVec::new();
    ring.split(ring.linear_part(polynomial), 1, &mut roots);
    roots.sort_unstable();
    roots
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::primes::primes;
    use crate::testing::seeded;

    /// For the monic polynomial with these lower coefficients.
    fn is_root(lower: &[i64], x: u64, p: u64) -> bool {
        let mut value = 1;
        for coefficient in lower.iter().rev() {
            value = value * x as i64 + coefficient;
        }
        value % p as i64 == 0
    }

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn all_roots_are_found(lower in prop::collection::vec(-300..300i64, 3..5)) {
            let f: Vec<IBig> = lower.iter().chain(&[1]).map(|&c| c.into()).collect();
            for p in primes().take(200).step_by(3) {
                let plain: Vec<u64> = (0..p).filter(|&x| is_root(&lower, x, p)).collect();
                prop_assert_eq!(&roots_modulo(&f, p)[..], &plain[..]);
            }
        }
    }
}
