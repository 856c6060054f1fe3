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

/// Below this a character tabulates its logarithms, at the cost of about p multiplications.
const TABLE_BELOW: u64 = 1000;

/// The residue of every radical modulo p, from the `values` of the basis. The radical of a product is that of the
/// factors divided by their common primes, whose product for subfield j is `common[j]`.
fn roots_modulo(p: u64, values: &[IBig], common: &[IBig]) -> Vec<u64> {
    let mut roots = vec![1];
    for (j, divisor) in common.iter().enumerate().skip(1) {
        let root = if j.is_power_of_two() {
            sqrt_mod(big_residue(&values[j.ilog2() as usize], p), p)
        } else {
            let lowest = j & j.wrapping_neg();
            let cofactor = gcd_cofactor(big_residue(divisor, p), p).1;
            let inverse = cofactor.rem_euclid(p as i64) as u64;
            roots[j ^ lowest] * roots[lowest] % p * inverse % p
        };
        roots.push(root);
    }
    roots
}

/// The primes that split completely, in increasing order.
pub(super) fn split_primes(field: &Multiquadratic) -> impl Iterator<Item = Split> {
    let all = span(&field.basis);
    let values: Vec<IBig> = field.basis.iter().map(|&m| field.value(m)).collect();
    let mut common = Vec::with_capacity(all.len());
    for j in 0..all.len() {
        let lowest = j & j.wrapping_neg();
        common.push(IBig::from(field.size(all[j ^ lowest] & all[lowest])));
    }
    let odd_primes = primes().skip(1).take_while(|&p| p < 1 << 30);
    odd_primes.filter_map(move |p| {
        if values.iter().any(|m| jacobi(big_residue(m, p), p) != 1) {
            return None;
        }
        let roots = roots_modulo(p, &values, &common);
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
        let p = at.p;
        let order = exponent.min(1 << (p - 1).trailing_zeros());
        let generator = (2..p).find(|&n| jacobi(n, p) < 0).unwrap_or(1);
        let mut table = Vec::new();
        if p < TABLE_BELOW {
            table.resize(p as usize, 0);
            // The powers are the kernel, and the generator takes each coset to the next.
            for x in 1..=p / 2 {
                let mut member = power_modulo(x, order, p);
                for k in 1..order {
                    member = member * generator % p;
                    table[member as usize] = (k * (exponent / order)) as u8;
                }
            }
        }
        let root = power_modulo(generator, (p - 1) / order, p);
        let powers = std::iter::successors(Some(1), |x| Some(x * root % p));
        let values = powers.take(order as usize).collect();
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
        let p = self.at.p;
        let order = self.values.len() as u64;
        let value = power_modulo(x, (p - 1) / order, p);
        let index = self.values.iter().position(|&known| known == value);
        index.unwrap_or(0) as u64 * (self.exponent / order)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_the_powers() {
        for p in primes().skip(1).take(60) {
            for exponent in [2, 4, 16] {
                let at = Split {
                    p,
                    roots: Vec::new(),
                };
                let tabulated = Character::new(at.clone(), exponent);
                let mut plain = Character::new(at, exponent);
                plain.table.clear();
                assert!((1..p).all(|x| tabulated.logarithm(x) == plain.logarithm(x)));
            }
        }
    }
}
