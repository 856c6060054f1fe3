//! Gaussian elimination on words, modulo a prime.
//!
//! It is a kernel for large matrices of small entries, and is tested against the general routines of `matrices`.

use std::ops::Range;

use multiversion::multiversion;

use crate::arith::factor::is_prime;
use crate::arith::modular::inverse_of_word;
use crate::arith::montgomery::{OneWord, Residues};
use crate::runtime::{Result, Workers};

/// A prime must fit the signed 32 bits of an entry.
pub(super) const MOST_PRIME_BITS: u32 = 30;

/// Up to this width an elimination is too short to share among threads, or to report its progress.
const MOST_SERIAL: usize = 1000;

/// The same for the substitutions in a block of so many equations.
const BLOCK: usize = 256;
const MOST_SERIAL_KNOWN: usize = 1500;

/// So many new equations are reduced together, so that each earlier one comes from memory only once for them.
const GROUP: usize = 8;

/// Primes, in decreasing order, so small that `count` products of residues and one more residue fit a word.
pub(super) fn moduli(count: usize) -> impl Iterator<Item = u64> {
    let product_bits = 63 - (count as u64 + 1).ilog2();
    let bits = (product_bits / 2).min(MOST_PRIME_BITS);
    let odd_numbers = (3..1u64 << bits).rev().step_by(2);
    odd_numbers.filter(|&n| is_prime(n.into()))
}

#[inline(always)]
pub(super) fn add_multiple(sums: &mut [u64], pivot: &[u32], factor: u32) {
    for (sum, &x) in sums.iter_mut().zip(pivot) {
        *sum = sum.wrapping_add(u64::from(factor) * u64::from(x));
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn long_dot(x: &[u32], y: &[u32]) -> u64 {
    short_dot(x, y)
}

#[inline(always)]
fn short_dot(x: &[u32], y: &[u32]) -> u64 {
    let products = x.iter().zip(y).map(|(&x, &y)| u64::from(x) * u64::from(y));
    products.fold(0, u64::wrapping_add)
}

/// The sum of the products of two lists of residues, as far as the first goes.
#[inline(always)]
fn dot(x: &[u32], y: &[u32]) -> u64 {
    if x.len() < 16 {
        short_dot(x, y)
    } else {
        long_dot(x, y)
    }
}

/// Adds multiples of four equations, which loads and stores each sum only once.
#[multiversion(targets("x86_64+avx2"))]
fn add_four_multiples(sums: &mut [u64], pivots: [&[u32]; 4], factors: [u32; 4]) {
    let [first, second, third, fourth] = pivots;
    let term = |place: usize, x: &u32| u64::from(factors[place]) * u64::from(*x);
    for ((((sum, a), b), c), d) in sums
        .iter_mut()
        .zip(first)
        .zip(second)
        .zip(third)
        .zip(fourth)
    {
        let left = term(0, a).wrapping_add(term(1, b));
        let right = term(2, c).wrapping_add(term(3, d));
        *sum = sum.wrapping_add(left).wrapping_add(right);
    }
}

/// Eliminates from some new equations the unknowns of those in `earlier`, which begin with unknown `start`. The sums are
/// left unreduced.
fn reduce_by(group: &mut [Vec<u64>], earlier: &[Vec<u32>], start: usize, ring: OneWord) {
    let residue = |sum: u64| ring.mul(sum, ring.one()) as u32;
    let (blocks, rest) = earlier.as_chunks::<4>();
    for (first, block) in (start..).step_by(4).zip(blocks) {
        let end = first + 4;
        for sums in group.iter_mut() {
            let mut factors = [0; 4];
            for ((index, pivot), factor) in (first..).zip(block).zip(&mut factors) {
                *factor = residue(sums[index]);
                add_multiple(&mut sums[index + 1..end], &pivot[index + 1..], *factor);
            }
            add_four_multiples(
                &mut sums[end..],
                block.each_ref().map(|pivot| &pivot[end..]),
                factors,
            );
        }
    }
    for (index, pivot) in (start + 4 * blocks.len()..).zip(rest) {
        for sums in group.iter_mut() {
            let factor = residue(sums[index]);
            add_multiple(&mut sums[index + 1..], &pivot[index + 1..], factor);
        }
    }
}

/// The transpose of a matrix, made triangular modulo p. Its equations are the matrix's columns.
pub(super) struct Echelon {
    /// Each equation, scaled so that its pivot, on the diagonal, is −1. Before the diagonal stand the multiples of the earlier
    /// equations that were added to it, scaled likewise.
    equations: Vec<Vec<u32>>,
    /// The factor by which each equation was scaled.
    scales: Vec<u32>,
    /// Those multiples are kept only if the matrix has no further rows yet.
    keeps_multiples: bool,
    p: u64,
    ring: OneWord,
    /// The row of the matrix that each unknown stands for.
    pub(super) unknowns: Vec<usize>,
    pub(super) determinant: u64,
    /// The columns that depend on earlier ones.
    pub(super) dependent: Vec<usize>,
}

impl Echelon {
    /// Pivots are taken from the first `eligible` rows, the earliest first.
    pub(super) fn new(
        rows: &[&[i32]],
        width: usize,
        eligible: usize,
        p: u64,
        workers: &Workers,
    ) -> Result<Self> {
        let mut echelon = Self {
            equations: Vec::with_capacity(width),
            scales: Vec::with_capacity(width),
            keeps_multiples: rows.len() <= width,
            p,
            ring: OneWord::new(p),
            unknowns: (0..rows.len()).collect(),
            determinant: 1,
            dependent: Vec::new(),
        };
        // Nearly every entry is small, and needs no division.
        let residue = |x: i32| {
            if u64::from(x.unsigned_abs()) < p {
                (x + (x >> 31 & p as i32)) as u64
            } else {
                x.rem_euclid(p as i32) as u64
            }
        };
        let ring = echelon.ring;
        let mut group: Vec<Vec<u64>> = Vec::new();
        let is_long = width > MOST_SERIAL;
        let together = GROUP * workers.count(is_long);
        for first in (0..width).step_by(together) {
            if echelon.equations.len() == eligible {
                echelon.dependent.extend(first..width);
                break;
            }
            if is_long {
                workers.report(
                    "eliminating modulo a prime",
                    (first as f64 / width as f64).powi(2),
                )?;
            }
            group.resize(together.min(width - first), vec![0; rows.len()]);
            for (place, &row) in echelon.unknowns.iter().enumerate() {
                for (sums, &x) in group.iter_mut().zip(&rows[row][first..]) {
                    sums[place] = residue(x);
                }
            }
            let known = echelon.equations.len();
            workers.map_parts(&mut group, is_long, |_, part| {
                reduce_by(part, &echelon.equations, 0, ring)
            })?;
            for member in 0..group.len() {
                let rank = echelon.equations.len();
                reduce_by(
                    &mut group[member..=member],
                    &echelon.equations[known..],
                    known,
                    ring,
                );
                let Some(pivot) =
                    (rank..eligible).find(|&place| !group[member][place].is_multiple_of(p))
                else {
                    echelon.dependent.push(first + member);
                    continue;
                };
                if pivot != rank {
                    for sums in &mut group {
                        sums.swap(pivot, rank);
                    }
                    echelon.swap_unknowns(pivot, rank);
                }
                echelon.push_equation(&group[member]);
            }
        }
        Ok(echelon)
    }

    fn swap_unknowns(&mut self, first: usize, second: usize) {
        for equation in &mut self.equations {
            equation.swap(first, second);
        }
        self.unknowns.swap(first, second);
        self.determinant = self.p - self.determinant;
    }

    /// Takes an equation whose pivot is on the diagonal.
    fn push_equation(&mut self, sums: &[u64]) {
        let Self { ring, p, .. } = *self;
        let pivot = self.residue(sums[self.equations.len()]);
        self.determinant = self.residue(self.determinant * pivot);
        let scale = p - inverse_of_word(pivot, p);
        self.scales.push(scale as u32);
        let scale = ring.word(scale);
        let first = if self.keeps_multiples {
            0
        } else {
            self.equations.len()
        };
        let mut equation = Vec::with_capacity(sums.len());
        equation.resize(first, 0);
        equation.extend(sums[first..].iter().map(|&sum| ring.mul(sum, scale) as u32));
        self.equations.push(equation);
    }

    #[inline(always)]
    fn residue(&self, n: u64) -> u64 {
        self.ring.mul(n, self.ring.one())
    }

    /// For each of some equations in turn, the sum over the `known` places of its entries times those of each list.
    fn known_sums(
        &self,
        equations: Range<usize>,
        known: Range<usize>,
        lists: &[Vec<u32>],
        workers: &Workers,
    ) -> Result<Vec<u64>> {
        let mut sums = vec![0; equations.len() * lists.len()];
        if known.is_empty() {
            return Ok(sums);
        }
        workers.map_parts(&mut sums, known.len() > MOST_SERIAL_KNOWN, |first, part| {
            for (place, sum) in (first..).zip(part) {
                let equation = &self.equations[equations.start + place / lists.len()];
                *sum = dot(
                    &equation[known.clone()],
                    &lists[place % lists.len()][known.clone()],
                );
            }
        })?;
        Ok(sums)
    }

    /// Turns each list of the entries that a further row has in the equations into its coordinates, by the unknowns.
    fn substitute_back(&self, lists: &mut [Vec<u32>], workers: &Workers) -> Result<()> {
        let width = self.equations.len();
        for start in (0..width).step_by(BLOCK).rev() {
            let end = width.min(start + BLOCK);
            let sums = self.known_sums(start..end, end..width, lists, workers)?;
            for index in (start..end).rev() {
                let of_lists = &sums[(index - start) * lists.len()..];
                for (list, sum) in lists.iter_mut().zip(of_lists) {
                    let known =
                        sum + dot(&self.equations[index][index + 1..end], &list[index + 1..]);
                    list[index] = self.residue(known + self.p - u64::from(list[index])) as u32;
                }
            }
        }
        Ok(())
    }

    /// The coordinates by the rows of the matrix.
    fn by_rows(&self, by_unknowns: &[u32]) -> Vec<u32> {
        let mut coordinates = vec![0; by_unknowns.len()];
        for (&row, &x) in self.unknowns.iter().zip(by_unknowns) {
            coordinates[row] = x;
        }
        coordinates
    }

    /// The coordinates in the matrix's rows, which must be independent, of some rows of residues in the columns that are.
    pub(super) fn coordinates(
        &self,
        mut rows: Vec<Vec<u32>>,
        workers: &Workers,
    ) -> Result<Vec<Vec<u32>>> {
        let width = self.equations.len();
        assert!(self.keeps_multiples && width == self.unknowns.len());
        for start in (0..width).step_by(BLOCK) {
            let end = width.min(start + BLOCK);
            let sums = self.known_sums(start..end, 0..start, &rows, workers)?;
            for index in start..end {
                let of_rows = &sums[(index - start) * rows.len()..];
                for (row, sum) in rows.iter_mut().zip(of_rows) {
                    let added = sum + dot(&self.equations[index][start..index], &row[start..]);
                    row[index] = self
                        .residue(added + u64::from(self.scales[index]) * u64::from(row[index]))
                        as u32;
                }
            }
        }
        self.substitute_back(&mut rows, workers)?;
        Ok(rows.iter().map(|row| self.by_rows(row)).collect())
    }

    /// The determinant, then the determinant times each further row's coordinates in the first rows.
    pub(super) fn solutions(&self, workers: &Workers) -> Result<Vec<u64>> {
        let width = self.equations.len();
        let of_row = |extra: usize| {
            self.equations
                .iter()
                .map(|equation| equation[extra])
                .collect()
        };
        let mut lists: Vec<Vec<u32>> = (width..self.unknowns.len()).map(of_row).collect();
        self.substitute_back(&mut lists, workers)?;
        let mut all = vec![0; 1 + width * lists.len()];
        all[0] = self.determinant;
        for (number, list) in lists.iter().enumerate() {
            for (&row, &x) in self.unknowns.iter().zip(list) {
                all[1 + number * width + row] = self.residue(u64::from(x) * self.determinant);
            }
        }
        Ok(all)
    }
}

/// An order of the rows in which the first `width` are independent; or the columns that seem to depend on others.
pub(super) fn independent_first(
    rows: &[&[i32]],
    width: usize,
    workers: &Workers,
) -> Result<Result<Vec<usize>, Vec<usize>>> {
    let p = moduli(width).next().unwrap_or(3);
    let echelon = Echelon::new(rows, width, rows.len(), p, workers)?;
    if echelon.dependent.is_empty() {
        Ok(Ok(echelon.unknowns))
    } else {
        Ok(Err(echelon.dependent))
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::matrices::modular::kernel_modulo;
    use crate::arith::modular::big_residue;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]
        /// The primes are small, so that pivots often vanish and ranks often fall.
        #[test]
        fn the_word_kernel_finds_the_dependencies_of_the_general_routine(
            entries in prop::collection::vec(-9..9i32, 420),
            width in 1..=20usize,
            p in prop::sample::select(vec![3u64, 5, 7, 1009]),
        ) {
            let rows: Vec<&[i32]> = entries.chunks(width).take(width + 1).collect();
            let matrix: Vec<Vec<IBig>> = rows.iter().map(|row| row.iter().map(|&x| x.into()).collect()).collect();
            let echelon = Echelon::new(&rows, width, width, p, &Workers::default()).unwrap();
            let square_kernel = kernel_modulo(&matrix[..width], &p.into());
            prop_assert_eq!(echelon.dependent.len(), square_kernel.len());
            if square_kernel.is_empty() {
                // The one dependency has the entry 1 at the further row.
                let dependency = &kernel_modulo(&matrix, &p.into())[0];
                let solutions = echelon.solutions(&Workers::default()).unwrap();
                for (entry, coordinate) in dependency.iter().zip(&solutions[1..]) {
                    let sum = big_residue(entry, p) * solutions[0] + coordinate;
                    prop_assert_eq!(sum % p, 0);
                }
                let further = rows[width].iter().map(|x| x.rem_euclid(p as i32) as u32).collect();
                let square = Echelon::new(&rows[..width], width, width, p, &Workers::default()).unwrap();
                let later = square.coordinates(vec![further], &Workers::default()).unwrap();
                for (entry, &coordinate) in dependency.iter().zip(&later[0]) {
                    prop_assert_eq!((big_residue(entry, p) + u64::from(coordinate)) % p, 0);
                }
            }
        }
    }
}
