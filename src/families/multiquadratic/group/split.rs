//! Primes that split completely, and the characters of 2-power order at them.

use dashu_int::IBig;

use crate::arith::modular::{big_residue, gcd_cofactor, jacobi, sqrt_mod};
use crate::arith::power::power_modulo;
use crate::arith::primes::primes;
use crate::families::multiquadratic::field::{Multiquadratic, span};

/// An odd prime below 2^30 that splits completely.
#[derive(Clone)]
pub(super) struct Split {
    pub(super) p: u64,
    /// The residue of each √m at one ideal over p, in the order of [`span`]. At the ideal σ, that of subfield j changes
    /// sign if j & σ has an odd number of bits.
    pub(super) roots: Vec<u64>,
}

/// In increasing order. The radical of a product is that of the factors, divided by their common primes.
pub(super) fn split_primes(field: &Multiquadratic) -> impl Iterator<Item = Split> {
    let (all, values): (_, Vec<IBig>) = (
        span(&field.basis),
        field
            .basis
            .iter()
            .map(|&radicand| field.value(radicand))
            .collect(),
    );
    let common: Vec<IBig> = (0..all.len())
        .map(|j| {
            field
                .size(all[j & j.wrapping_sub(1)] & all[j & j.wrapping_neg()])
                .into()
        })
        .collect();
    primes()
        .skip(1)
        .take_while(|&p| p < 1 << 30)
        .filter_map(move |p| {
            if values.iter().any(|m| jacobi(big_residue(m, p), p) != 1) {
                return None;
            }
            let mut roots = vec![1];
            for j in 1..all.len() {
                roots.push(if j.is_power_of_two() {
                    sqrt_mod(big_residue(&values[j.ilog2() as usize], p), p)
                } else {
                    let inverse = gcd_cofactor(big_residue(&common[j], p), p)
                        .1
                        .rem_euclid(p as i64) as u64;
                    roots[j & (j - 1)] * roots[j & j.wrapping_neg()] % p * inverse % p
                });
            }
            Some(Split { p, roots })
        })
}

/// The character of the largest order that divides `exponent`, a power of 2, modulo a split prime.
pub(super) struct Character {
    pub(super) at: Split,
    /// The roots of unity of its order, as successive powers.
    values: Vec<u64>,
    exponent: u64,
    /// The logarithm of each residue, if the prime is small enough for that to be the quicker way.
    table: Vec<u8>,
}

impl Character {
    pub(super) fn new(at: Split, exponent: u64) -> Self {
        let (p, order) = (at.p, exponent.min(1 << (at.p - 1).trailing_zeros()));
        let (generator, mut table) = ((2..p).find(|&n| jacobi(n, p) < 0).unwrap_or(1), Vec::new());
        if p < 1000 {
            table.resize(p as usize, 0);
            // The powers are the kernel, and the generator takes each coset to the next.
            for x in 1..=p / 2 {
                let mut member = (0..order.ilog2()).fold(x, |x, _| x * x % p);
                for k in 1..order {
                    member = member * generator % p;
                    table[member as usize] = (k * (exponent / order)) as u8;
                }
            }
        }
        let root = power_modulo(generator, (p - 1) / order, p);
        let values = std::iter::successors(Some(1), |x| Some(x * root % p))
            .take(order as usize)
            .collect();
        Self {
            at,
            values,
            exponent,
            table,
        }
    }

    /// Its logarithm at a non-zero residue, modulo the exponent.
    pub(super) fn logarithm(&self, x: u64) -> u64 {
        if let Some(&known) = self.table.get(x as usize) {
            return known.into();
        }
        let (p, order) = (self.at.p, self.values.len() as u64);
        let value = power_modulo(x, (p - 1) / order, p);
        self.values
            .iter()
            .position(|&known| known == value)
            .unwrap_or(0) as u64
            * (self.exponent / order)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_the_powers() {
        for (p, exponent) in primes()
            .skip(1)
            .take(60)
            .flat_map(|p| [2, 4, 16].map(|exponent| (p, exponent)))
        {
            let new = || {
                Character::new(
                    Split {
                        p,
                        roots: Vec::new(),
                    },
                    exponent,
                )
            };
            let (tabulated, plain) = (
                new(),
                Character {
                    table: Vec::new(),
                    ..new()
                },
            );
            assert!((1..p).all(|x| tabulated.logarithm(x) == plain.logarithm(x)));
        }
    }
}
