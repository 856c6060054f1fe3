//! Shows that a group of S-units has an index prime to p, by its rank under p-th power residue symbols.
//!
//! The symbols and the valuations map the S-units modulo p-th powers to a vector space. If the group's image has the
//! full dimension of that quotient, the group maps onto it. A symbol thus only ever shows that something is not a power.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::compact::CompactUnit;
use super::relations::Relations;
use crate::algebra::groups::relations::Presentation;
use crate::algebra::matrices::linear::{Vector, kernel_modulo};
use crate::arith::factor::is_prime;
use crate::arith::modular::{big_residue, lcm};
use crate::arith::montgomery::{OneWord, Residues};
use crate::ring::prime::{Decomposition, Prime, value};

/// The largest p for which the symbols' logarithms are quick, and the primes q ≡ 1 mod p far below 2^62.
pub(crate) const LARGEST_PRIME: u64 = 1 << 36;

/// How many rational primes may fail to raise the rank before a search ends. Such a search has shown nothing.
///
/// The ideals over one prime are counted together, since in a Galois field they fail together.
#[derive(Clone, Copy)]
pub(crate) enum Patience {
    /// For a group that may well lack something, so that more relations are the better remedy.
    Short = 20,
    /// For a group that is saturated if GRH holds. Each prime then fails at most half the time.
    Long = 1000,
}

/// A residue as a fraction, in Montgomery form.
type Fraction = [u64; 2];

fn power(ring: OneWord, x: u64, exponent: u64) -> u64 {
    let step = |power: u64, bit: u32| {
        ring.mul(
            ring.mul(power, power),
            if exponent >> bit & 1 == 1 {
                x
            } else {
                ring.one()
            },
        )
    };
    exponent
        .checked_ilog2()
        .map_or(ring.one(), |top| (0..top).rev().fold(x, step))
}

/// The logarithms, to some base, of the p-th power residue symbols of these numbers; unless one is not a unit.
fn symbols(ring: OneWord, (p, q): (u64, u64), fractions: &[Fraction]) -> Option<Vec<u64>> {
    let symbol = |&[numerator, denominator]: &Fraction| {
        power(
            ring,
            ring.mul(numerator, power(ring, denominator, p - 1)),
            (q - 1) / p,
        )
    };
    let values: Vec<u64> = fractions.iter().map(symbol).collect();
    let base = values
        .iter()
        .copied()
        .find(|&value| value != ring.one())
        .filter(|_| !values.contains(&0))?;
    // Baby steps and giant steps, but the base itself needs none.
    let others = values
        .iter()
        .filter(|&&value| value != base && value != ring.one())
        .count() as u64;
    let steps = (p * others / 2).isqrt().clamp(2, p);
    let table: FxHashMap<u64, u64> =
        std::iter::successors(Some(ring.one()), |&x| Some(ring.mul(x, base)))
            .zip(0..steps)
            .collect();
    let stride = power(ring, base, p - steps);
    let logarithm = |value: u64| {
        let giants = std::iter::successors(Some(value), |&x| Some(ring.mul(x, stride)))
            .zip((0..p).step_by(steps as usize));
        giants
            .into_iter()
            .find_map(|(x, skipped)| Some(skipped + table.get(&x)?))
    };
    values.into_iter().map(logarithm).collect()
}

/// Whether the symbols of some numbers reach this rank. `residues` gives the numbers modulo a prime ideal.
fn reaches_rank(
    decomposition: &Decomposition,
    (p, least): (u64, u64),
    rank: usize,
    patience: Patience,
    residues: impl Fn(OneWord, &Prime) -> Vec<Fraction>,
) -> bool {
    let moduli = (least.div_ceil(lcm(2, p))..)
        .map(|k| k * lcm(2, p) + 1)
        .filter(|&q| is_prime(q.into()) && !decomposition.divides_index(q));
    let (mut pivots, mut failures): (Vec<(usize, Vec<u64>)>, _) = (Vec::new(), 0);
    let times = |x: u64, y: u64| (u128::from(x) * u128::from(y) % u128::from(p)) as u64;
    for q in moduli {
        let before = pivots.len();
        if before >= rank || failures > patience as usize {
            break;
        }
        let primes = decomposition.of_degree_one(q);
        for prime in &primes {
            let ring = OneWord::new(q);
            let mut row = symbols(ring, (p, q), &residues(ring, prime)).unwrap_or_default();
            for (place, pivot) in &pivots {
                let factor = row.get(*place).map_or(0, |x| p - x % p);
                row.iter_mut()
                    .zip(pivot)
                    .for_each(|(x, &y)| *x = (times(*x, pivot[*place]) + times(factor, y)) % p);
            }
            if let Some(place) = row.iter().position(|x| !x.is_multiple_of(p)) {
                pivots.push((place, row));
            }
            if pivots.len() >= rank {
                break;
            }
        }
        failures += usize::from(!primes.is_empty() && pivots.len() == before);
    }
    pivots.len() >= rank
}

/// The dimension of the units modulo p-th powers.
fn unit_dimension(decomposition: &Decomposition, torsion: u32, p: u64) -> usize {
    decomposition.integers.unit_rank() + usize::from(u64::from(torsion).is_multiple_of(p))
}

/// Of the roots of unity, which are the first relations: at most 6 up to sign.
fn torsion_residues<'a>(
    relations: &'a Relations,
    ring: OneWord,
    prime: &'a Prime,
) -> impl Iterator<Item = Fraction> + 'a {
    let roots = relations
        .elements
        .iter()
        .zip(&relations.rows)
        .take(6)
        .filter(|(_, row)| row.is_empty());
    roots.map(move |(element, _)| {
        [
            ring.word(value(&prime.forms[0], element, prime.p)),
            ring.one(),
        ]
    })
}

/// Whether the presentation's relations are saturated at p. Then the p-part of its group embeds in the class group.
pub(crate) fn relations_are_saturated(
    relations: &Relations,
    presentation: &Presentation,
    torsion: u32,
    p: u64,
    patience: Patience,
) -> bool {
    let rows: Vec<Vector> = presentation
        .rows
        .iter()
        .map(|row| row.iter().map(|&x| x.into()).collect())
        .collect();
    let exponents =
        |(_, vector): (usize, Vector)| vector.iter().map(|x| big_residue(x, p)).collect();
    let powers: Vec<Vec<u64>> = kernel_modulo(&rows, &IBig::from(p))
        .into_iter()
        .map(exponents)
        .collect();
    let rank_of_valuations = rows.len() - powers.len();
    let rank = presentation.columns.len() + unit_dimension(relations.decomposition, torsion, p)
        - rank_of_valuations;
    reaches_rank(
        relations.decomposition,
        (p, relations.bound),
        rank,
        patience,
        |ring, prime| {
            let multiply = |product: &mut Fraction, other: &Fraction, exponent: i64| {
                let other = if exponent < 0 {
                    [other[1], other[0]]
                } else {
                    *other
                };
                product
                    .iter_mut()
                    .zip(other)
                    .for_each(|(x, y)| *x = ring.mul(*x, power(ring, y, exponent.unsigned_abs())));
            };
            let of_relation = |row: usize| {
                [
                    ring.word(value(&prime.forms[0], &relations.elements[row], prime.p)),
                    ring.one(),
                ]
            };
            let of_rows = presentation.replay(of_relation, |product, other, factor| {
                multiply(product, other, factor.into())
            });
            let of_power = |exponents: &Vec<u64>| {
                let mut product = [ring.one(); 2];
                of_rows
                    .iter()
                    .zip(exponents)
                    .filter(|(_, exponent)| **exponent > 0)
                    .for_each(|(row, &exponent)| multiply(&mut product, row, exponent as i64));
                product
            };
            powers
                .iter()
                .map(of_power)
                .chain(torsion_residues(relations, ring, prime))
                .collect()
        },
    )
}

/// Whether these units and the roots of unity have an index prime to p in all the units.
pub(crate) fn units_are_saturated(
    relations: &Relations,
    units: &[CompactUnit],
    torsion: u32,
    p: u64,
) -> bool {
    reaches_rank(
        relations.decomposition,
        (p, 1),
        unit_dimension(relations.decomposition, torsion, p),
        Patience::Long,
        |ring, prime| {
            let word = |x: &IBig| ring.word(big_residue(x, prime.p));
            let step = |[top, bottom]: Fraction, (numerator, denominator): &(Vector, IBig)| {
                let residue = numerator.iter().zip(prime.forms[0]).fold(0, |sum, (x, a)| {
                    ring.add(sum, ring.mul(word(x), ring.word(a)))
                });
                [
                    ring.mul(ring.mul(top, top), residue),
                    ring.mul(ring.mul(bottom, bottom), word(denominator)),
                ]
            };
            units
                .iter()
                .map(|unit| unit.factors.iter().fold([ring.one(); 2], step))
                .chain(torsion_residues(relations, ring, prime))
                .collect()
        },
    )
}
