//! The roots modulo a prime of a monic polynomial of degree at most 4.

use dashu_int::IBig;
use smallvec::SmallVec;

use crate::arith::modular::big_residue;
use crate::arith::montgomery::{OneWord, Residues};

/// Below this it is quicker to try every residue.
const TRIAL_BOUND: u64 = 200;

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
    /// (x + shift)^exponent modulo a monic f of degree N.
    fn power_in<const N: usize>(&self, shift: u64, exponent: u64, f: &Polynomial) -> Polynomial {
        let words = self.words;
        let mut power = [0; N];
        power[0] = words.one();
        for bit in (0..=exponent.ilog2()).rev() {
            let mut product = [0; 8];
            for i in 0..N {
                product[2 * i] = words.add(product[2 * i], words.mul(power[i], power[i]));
                let twice = words.add(power[i], power[i]);
                (i + 1..N).for_each(|j| {
                    product[i + j] = words.add(product[i + j], words.mul(twice, power[j]))
                });
            }
            if exponent >> bit & 1 == 1 {
                for k in (0..2 * N).rev() {
                    let own = if shift == 0 {
                        0
                    } else {
                        words.mul(product[k], shift)
                    };
                    product[k] = words.add(own, if k == 0 { 0 } else { product[k - 1] });
                }
            }
            for top in (N..2 * N).rev() {
                (0..N).for_each(|k| {
                    product[top - N + k] =
                        words.sub(product[top - N + k], words.mul(product[top], f[k]))
                });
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
        while let Some(low) = degree(&g) {
            while let Some(high) = degree(&f).filter(|&high| high >= low) {
                let (top, words) = (f[high], self.words);
                f[..=high]
                    .iter_mut()
                    .for_each(|c| *c = words.mul(*c, g[low]));
                (0..=low).for_each(|k| {
                    f[high - low + k] = words.sub(f[high - low + k], words.mul(top, g[k]))
                });
            }
            (f, g) = (g, f);
        }
        f
    }

    /// The product of the distinct linear factors, up to a constant.
    fn linear_part(&self, polynomial: &[IBig]) -> Polynomial {
        let f: Polynomial = std::array::from_fn(|k| {
            polynomial
                .get(k)
                .map_or(0, |c| self.words.word(big_residue(c, self.p)))
        });
        let mut frobenius = self.power(0, self.p, &f);
        frobenius[1] = self.words.sub(frobenius[1], self.words.one());
        self.gcd(f, frobenius)
    }

    /// Appends the roots of a product of distinct linear factors: those whose sum with a shift is a square, then the rest.
    fn split(&self, f: Polynomial, first_shift: u64, roots: &mut SmallVec<[u64; 4]>) {
        let (words, Some(size @ 1..)) = (self.words, degree(&f)) else {
            return;
        };
        let inverse = words.inverse(f[size], self.p).unwrap_or(0);
        let f = f.map(|c| words.mul(c, inverse));
        if size == 1 {
            return roots.push(words.rough_residue(words.sub(0, f[0])));
        }
        for shift in first_shift.. {
            let power = self.power(words.word(shift), self.p / 2, &f);
            let part = |constant: u64| {
                self.gcd(
                    f,
                    std::array::from_fn(|k| {
                        if k == 0 {
                            words.add(power[0], constant)
                        } else {
                            power[k]
                        }
                    }),
                )
            };
            let parts = [part(words.one()), part(words.sub(0, words.one()))];
            if let [Some(first @ 1..), Some(second @ 1..)] = parts.each_ref().map(degree)
                && first + second == size
            {
                return parts
                    .into_iter()
                    .for_each(|part| self.split(part, shift + 1, roots));
            }
        }
    }
}

/// The distinct roots, for a polynomial of degree 2 to 4 and a prime below 2^62.
pub(crate) fn roots_modulo(polynomial: &[IBig], p: u64) -> SmallVec<[u64; 4]> {
    if p < TRIAL_BOUND {
        let f: [u64; 5] =
            std::array::from_fn(|k| polynomial.get(k).map_or(0, |c| big_residue(c, p)));
        // Below 2^48, the multiples of p are the numbers that ⌈2^64/p⌉ takes below itself (Lemire, Kaser and Kurz).
        let reciprocal = u64::MAX / p + 1;
        return (0..p)
            .filter(|&x| {
                f.iter()
                    .rev()
                    .fold(0, |sum, c| sum * x + c)
                    .wrapping_mul(reciprocal)
                    < reciprocal
            })
            .collect();
    }
    let (ring, mut roots) = (
        Ring {
            words: OneWord::new(p),
            p,
        },
        SmallVec::new(),
    );
    ring.split(ring.linear_part(polynomial), 1, &mut roots);
    roots.sort_unstable();
    roots
}

/// How many there are, which is quicker to find.
pub(crate) fn count_roots_modulo(polynomial: &[IBig], p: u64) -> usize {
    if p < TRIAL_BOUND {
        return roots_modulo(polynomial, p).len();
    }
    degree(
        &Ring {
            words: OneWord::new(p),
            p,
        }
        .linear_part(polynomial),
    )
    .unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::primes::primes;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn all_roots_are_found(lower in prop::collection::vec(-300..300i64, 3..5)) {
            let f: Vec<IBig> = lower.iter().chain(&[1]).map(|&c| c.into()).collect();
            for p in primes().take(60) {
                let plain: Vec<u64> = (0..p).filter(|&x| lower.iter().rev().fold(1, |sum, c| sum * x as i64 + c) % p as i64 == 0).collect();
                prop_assert_eq!((&roots_modulo(&f, p)[..], count_roots_modulo(&f, p)), (&plain[..], plain.len()));
            }
        }
    }
}
