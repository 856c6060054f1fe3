//! All multiquadratic fields of a given conductor: the groups of quadratic characters that need all of it.

use crate::notation::Named;
use dashu_int::UBig;

use super::field::{Multiquadratic, Radicand};
use crate::arith::factor::Factors;
use crate::arith::primes::primes;
use crate::families::Member;
use crate::runtime::Result;

/// The fields of one conductor are sorted together, so there may be no more groups of characters than this.
const MOST_GROUPS: u128 = 500_000;

/// The number of subspaces of F₂^rank that have one of these dimensions.
fn count_subspaces(rank: u32, dimensions: impl Iterator<Item = u32>) -> u128 {
    let of_dimension = |k: u32| {
        (0..k).fold(1, |count, i| {
            count * ((1 << (rank - i)) - 1) / ((2 << i) - 1)
        })
    };
    dimensions.filter(|&k| k <= rank).map(of_dimension).sum()
}

fn dimensions(degree: Option<u32>) -> std::ops::RangeInclusive<u32> {
    degree.map_or(2..=8, |degree| degree.ilog2()..=degree.ilog2())
}

/// The least conductor with 3, 4, … independent quadratic characters, and how many groups they form.
fn richest_conductors(degree: Option<u32>) -> impl Iterator<Item = (u128, u128)> {
    primes()
        .skip(1)
        .zip(3..)
        .scan(8, move |conductor, (p, rank)| {
            *conductor *= u128::from(p);
            Some((*conductor, count_subspaces(rank, dimensions(degree))))
        })
}

/// The largest conductor that a table may reach.
pub(crate) fn conductor_limit(degree: Option<u32>) -> u128 {
    richest_conductors(degree)
        .find(|&(_, groups)| groups > MOST_GROUPS)
        .map_or(0, |(conductor, _)| conductor - 1)
}

/// A bound on the number of fields of any one conductor up to `end`.
pub(crate) fn most_fields(end: u128, degree: Option<u32>) -> usize {
    richest_conductors(degree)
        .take_while(|&(conductor, _)| conductor <= end)
        .last()
        .map_or(1, |(_, groups)| groups as usize)
}

/// Visits the echelon bases of the subspaces that extend `rows` by `missing` vectors with higher leading bits.
fn for_each_subspace(
    rank: u32,
    missing: u32,
    rows: &mut Vec<u32>,
    visit: &mut impl FnMut(&[u32]) -> Result<()>,
) -> Result<()> {
    if missing == 0 {
        return visit(rows);
    }
    let pivots = rows.iter().fold(0, |pivots, row| pivots | 1 << row.ilog2());
    for row in (rows.last().map_or(1, |row| 2 << row.ilog2())..(2 << rank) >> missing)
        .filter(|row| row & pivots == 0)
    {
        rows.push(row);
        for_each_subspace(rank, missing - 1, rows, visit)?;
        rows.pop();
    }
    Ok(())
}

/// The real or the imaginary fields whose conductor has these factors, by discriminant and then by name.
pub(crate) fn with_conductor(
    factors: &Factors,
    real: bool,
    degree: Option<u32>,
) -> Result<Vec<Multiquadratic>> {
    // The radicands of the prime discriminants. Each must occur, but for −4 beside 8.
    let (mut characters, mut primes, mut optional): (Vec<Radicand>, Vec<UBig>, u32) =
        (Vec::new(), Vec::new(), 0);
    for &(p, exponent) in factors {
        match (p, exponent) {
            (2, 2) => characters.push(1),
            (2, 3) => (characters, primes, optional) = (vec![1, 2], vec![2u8.into()], 1),
            (3.., 1) => {
                characters.push(2 << primes.len() | Radicand::from(p % 4 == 3));
                primes.push(p.into());
            }
            _ => return Ok(Vec::new()),
        }
    }
    let rank = characters.len() as u32;
    let mut fields = Vec::new();
    for dimension in dimensions(degree).filter(|&dimension| dimension <= rank) {
        for_each_subspace(rank, dimension, &mut Vec::new(), &mut |rows| {
            if rows.iter().fold(optional, |used, row| used | row) == (1 << rank) - 1 {
                let radicand = |row: &u32| {
                    characters
                        .iter()
                        .enumerate()
                        .filter(|(bit, _)| row >> bit & 1 == 1)
                        .fold(0, |product, (_, factor)| product ^ factor)
                };
                let generators: Vec<Radicand> = rows.iter().map(radicand).collect();
                if generators.iter().all(|generator| generator & 1 == 0) == real {
                    fields.push(Multiquadratic::new(primes.clone(), &generators)?);
                }
            }
            Ok(())
        })?;
    }
    fields.sort_by_cached_key(|field| (field.discriminant(), field.name()));
    Ok(fields)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_subspace_is_visited_once() {
        for (rank, dimension) in
            (2..7).flat_map(|rank| (1..=rank).map(move |dimension| (rank, dimension)))
        {
            let mut seen = std::collections::HashSet::new();
            let mut visit = |rows: &[u32]| {
                let mut all = crate::families::multiquadratic::field::span(
                    &rows.iter().map(|&row| row.into()).collect::<Vec<_>>(),
                );
                all.sort_unstable();
                assert!(seen.insert(all));
                Ok(())
            };
            for_each_subspace(rank, dimension, &mut Vec::new(), &mut visit).unwrap();
            assert_eq!(
                seen.len() as u128,
                count_subspaces(rank, [dimension].into_iter())
            );
        }
        assert_eq!(conductor_limit(None), 38_798_759);
    }
}
