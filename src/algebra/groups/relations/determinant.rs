//! Determinants and linear systems over the integers, from their residues modulo primes.
//!
//! [`Echelon`] is Gaussian elimination on words, and the Chinese remainder theorem joins its answers. It is a kernel
//! for large matrices of small entries, and is tested against the general routines of `matrices`.

use dashu_base::RemEuclid;
use dashu_int::IBig;
use multiversion::multiversion;

use super::volume::determinant_bits;
use crate::algebra::lattices::wide::bit_length;
use crate::arith::factor::is_prime;
use crate::arith::modular::{big_residue, gcd_cofactor};
use crate::arith::montgomery::{OneWord, Residues};
use crate::runtime::{Result, Workers};

/// A prime must fit the signed 32 bits of an entry.
const MOST_PRIME_BITS: u32 = 30;

/// Primes are handed to the threads at most so many at a time, and what is still lacking is then counted again.
const MOST_BATCH: usize = 64;

/// Up to this width the work for a prime is too little to share among threads.
const MOST_SERIAL_WIDTH: usize = 60;

/// So many new equations are reduced together, so that each earlier one comes from memory only once for them.
const GROUP: usize = 8;

/// From this width on, a close bound on the determinant saves more primes than it costs.
const LEAST_CLOSELY_BOUNDED: usize = 80;

/// A sum of fewer than 2^20 numbers times entries of 31 bits has fewer than so many bits more than the largest.
const HEADROOM: usize = 52;

/// One bit for the sign, and one for the rounding in Hadamard's bound.
const SPARE_BITS: f64 = 2.0;

/// Primes, in decreasing order, so small that `count` products of residues and one more residue fit a word.
fn moduli(count: usize) -> impl Iterator<Item = u64> {
    let product_bits = 63 - (count as u64 + 1).ilog2();
    let bits = (product_bits / 2).min(MOST_PRIME_BITS);
    let odd_numbers = (3..1u64 << bits).rev().step_by(2);
    odd_numbers.filter(|&n| is_prime(n.into()))
}

#[inline(always)]
fn add_multiple(sums: &mut [u64], pivot: &[u32], factor: u32) {
    for (sum, &x) in sums.iter_mut().zip(pivot) {
        *sum = sum.wrapping_add(u64::from(factor) * u64::from(x));
    }
}

/// The same for four equations, which loads and stores each sum only once.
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
struct Echelon {
    /// Each equation, scaled so that its pivot, on the diagonal, is −1.
    equations: Vec<Vec<u32>>,
    /// The row of the matrix that each unknown stands for.
    unknowns: Vec<usize>,
    determinant: u64,
    /// The columns that depend on earlier ones.
    dependent: Vec<usize>,
}

impl Echelon {
    /// Pivots are taken from the first `eligible` rows, the earliest first.
    fn new(rows: &[&[i32]], width: usize, eligible: usize, p: u64) -> Self {
        let mut echelon = Self {
            equations: Vec::new(),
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
        let ring = OneWord::new(p);
        let mut group: Vec<Vec<u64>> = Vec::new();
        for first in (0..width).step_by(GROUP) {
            group.resize(GROUP.min(width - first), vec![0; rows.len()]);
            for (place, &row) in echelon.unknowns.iter().enumerate() {
                for (sums, &x) in group.iter_mut().zip(&rows[row][first..]) {
                    sums[place] = residue(x);
                }
            }
            let known = echelon.equations.len();
            reduce_by(&mut group, &echelon.equations, 0, ring);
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
                    echelon.swap_unknowns(pivot, rank, p);
                }
                echelon.push_equation(&group[member], ring, p);
            }
        }
        echelon
    }

    fn swap_unknowns(&mut self, first: usize, second: usize, p: u64) {
        for equation in &mut self.equations {
            equation.swap(first, second);
        }
        self.unknowns.swap(first, second);
        self.determinant = p - self.determinant;
    }

    /// Takes an equation whose pivot is on the diagonal.
    fn push_equation(&mut self, sums: &[u64], ring: OneWord, p: u64) {
        let rank = self.equations.len();
        let pivot = sums[rank] % p;
        self.determinant = self.determinant * pivot % p;
        let (_, inverse) = gcd_cofactor(pivot, p);
        let scale = (-inverse).rem_euclid(p as i64) as u64;
        let mut equation = vec![0; rank];
        let scale = ring.word(scale);
        equation.extend(sums[rank..].iter().map(|&sum| ring.mul(sum, scale) as u32));
        self.equations.push(equation);
    }

    /// The determinant, then the determinant times each further row's coordinates in the first `width` rows.
    fn solutions(&self, width: usize, p: u64) -> Vec<u64> {
        let mut all = vec![self.determinant];
        for extra in width..self.unknowns.len() {
            let mut x = vec![0u32; width];
            let start = all.len();
            all.resize(start + width, 0);
            for (index, equation) in self.equations.iter().enumerate().rev() {
                let mut known = 0u64;
                for (&coefficient, &value) in equation[index + 1..].iter().zip(&x[index + 1..]) {
                    known = known.wrapping_add(u64::from(coefficient) * u64::from(value));
                }
                x[index] = ((known + p - u64::from(equation[extra])) % p) as u32;
                all[start + self.unknowns[index]] = u64::from(x[index]) * self.determinant % p;
            }
        }
        all
    }
}

/// An order of the rows in which the first `width` are independent; or the columns that seem to depend on others.
pub(super) fn independent_first(rows: &[&[i32]], width: usize) -> Result<Vec<usize>, Vec<usize>> {
    let p = moduli(width).next().unwrap_or(3);
    let echelon = Echelon::new(rows, width, rows.len(), p);
    if echelon.dependent.is_empty() {
        Ok(echelon.unknowns)
    } else {
        Err(echelon.dependent)
    }
}

/// The further rows of a matrix in terms of its first, independent rows.
pub(super) struct Solution {
    /// The determinant d ≠ 0 of the independent rows.
    pub(super) determinant: IBig,
    /// For each further row r, the y for which y·rows = d·r.
    pub(super) coordinates: Vec<Vec<IBig>>,
}

/// The numbers of a [`Solution`] modulo p, in the order of [`Echelon::solutions`].
struct Image {
    p: u64,
    residues: Vec<u64>,
}

/// The bits of a modulus that determines a [`Solution`].
///
/// Each of its numbers is a minor, so Hadamard's bound on the longest rows holds for all.
fn hadamard_bits(rows: &[&[i32]], width: usize) -> f64 {
    let mut lengths = Vec::with_capacity(rows.len());
    for row in rows {
        let square: f64 = row.iter().map(|&x| f64::from(x).powi(2)).sum();
        lengths.push(0.5 * libm::log2(square.max(1.0)));
    }
    let (independent, extra) = lengths.split_at(width);
    let shortest = independent.iter().copied().fold(f64::MAX, f64::min);
    let longest_extra = extra.iter().copied().fold(0.0, f64::max);
    let total: f64 = independent.iter().sum();
    total + (longest_extra - shortest).max(0.0) + SPARE_BITS
}

/// The solution modulo primes whose product has so many bits, none of which divides the determinant.
fn images(rows: &[&[i32]], width: usize, bits: f64, workers: &Workers) -> Result<Vec<Image>> {
    let mut primes = moduli(width);
    let mut images = Vec::new();
    let mut covered = 0.0;
    while covered < bits {
        let lacking = ((bits - covered) / f64::from(MOST_PRIME_BITS)).ceil() as usize;
        let batch: Vec<u64> = primes.by_ref().take(lacking.min(MOST_BATCH)).collect();
        let image_at = |&p: &u64| {
            let earlier = batch.partition_point(|&other| other > p);
            let done = covered + earlier as f64 * libm::log2(p as f64);
            // A cancelled call fails in `map`.
            workers.report("determinants", done / bits).ok()?;
            let echelon = Echelon::new(rows, width, width, p);
            if !echelon.dependent.is_empty() {
                return None;
            }
            let residues = echelon.solutions(width, p);
            Some(Image { p, residues })
        };
        let found = workers.map(&batch, width > MOST_SERIAL_WIDTH, image_at)?;
        for image in found.into_iter().flatten() {
            covered += libm::log2(image.p as f64);
            images.push(image);
        }
    }
    Ok(images)
}

/// Solves for the further rows in terms of the first `width`, which must be independent.
pub(super) fn solve(rows: &[&[i32]], width: usize, workers: &Workers) -> Result<Solution> {
    if width >= LEAST_CLOSELY_BOUNDED {
        let bits = determinant_bits(&rows[..width], &workers.cancel)? + 2.0 * HEADROOM as f64;
        let solution = solve_modulo(rows, width, bits, workers)?;
        // The determinant is right, and y·rows − d·r is a multiple of the modulus. So it is 0 if y is small enough.
        if ((bit_length(solution.coordinates.iter().flatten()) + HEADROOM) as f64) < bits {
            return Ok(solution);
        }
    }
    solve_modulo(rows, width, hadamard_bits(rows, width), workers)
}

/// The least numbers that agree with the solution modulo a number of at least so many bits.
fn solve_modulo(rows: &[&[i32]], width: usize, bits: f64, workers: &Workers) -> Result<Solution> {
    let images = images(rows, width, bits, workers)?;
    let modulus: IBig = images.iter().map(|image| IBig::from(image.p)).product();
    // Each of these is 1 modulo its own prime and 0 modulo the others.
    let mut idempotents: Vec<IBig> = Vec::with_capacity(images.len());
    for image in &images {
        let others = &modulus / image.p;
        let (_, inverse) = gcd_cofactor(big_residue(&others, image.p), image.p);
        idempotents.push(inverse * others);
    }
    let half: IBig = &modulus >> 1;
    let lift = |index: usize| {
        let mut sum = half.clone();
        for (idempotent, image) in idempotents.iter().zip(&images) {
            sum += idempotent * image.residues[index];
        }
        IBig::from(sum.rem_euclid(&modulus)) - &half
    };
    let mut coordinates = Vec::new();
    for extra in 0..rows.len() - width {
        let start = 1 + extra * width;
        coordinates.push((start..start + width).map(lift).collect());
    }
    Ok(Solution {
        determinant: lift(0),
        coordinates,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::lattices::wide::combination;
    use crate::algebra::matrices::linear::determinant;
    use crate::algebra::matrices::modular::kernel_modulo;
    use crate::arith::random::Random;
    use crate::testing::seeded;

    fn big(rows: &[&[i32]]) -> Vec<Vec<IBig>> {
        let mut matrix = Vec::new();
        for row in rows {
            matrix.push(row.iter().map(|&x| IBig::from(x)).collect());
        }
        matrix
    }

    #[test]
    fn a_close_bound_gives_the_solution_of_hadamards() {
        let width = LEAST_CLOSELY_BOUNDED;
        let mut random = Random::default();
        let entries: Vec<i32> = (0..width * (width + 2))
            .map(|place| (random.below(9) + place % width) as i32)
            .collect();
        let rows: Vec<&[i32]> = entries.chunks(width).collect();
        let workers = Workers::default();
        let close = solve(&rows, width, &workers).unwrap();
        let plain = solve_modulo(&rows, width, hadamard_bits(&rows, width), &workers).unwrap();
        assert_eq!(close.determinant, plain.determinant);
        assert_eq!(close.coordinates, plain.coordinates);
    }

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
            let matrix = big(&rows);
            let echelon = Echelon::new(&rows, width, width, p);
            let square_kernel = kernel_modulo(&matrix[..width], &p.into());
            prop_assert_eq!(echelon.dependent.len(), square_kernel.len());
            if square_kernel.is_empty() {
                // The one dependency has the entry 1 at the further row.
                let dependency = &kernel_modulo(&matrix, &p.into())[0];
                let solutions = echelon.solutions(width, p);
                for (entry, coordinate) in dependency.iter().zip(&solutions[1..]) {
                    let sum = big_residue(entry, p) * solutions[0] + coordinate;
                    prop_assert_eq!(sum % p, 0);
                }
            }
        }

        /// The entries are large, so that several primes are joined.
        #[test]
        fn the_lifted_determinant_is_that_of_the_general_routine(
            entries in prop::collection::vec(-1_000_000..1_000_000i32, 24),
            width in 2..=4usize,
        ) {
            let rows: Vec<&[i32]> = entries.chunks(width).take(width + 2).collect();
            let matrix = big(&rows);
            let (square, further) = matrix.split_at(width);
            let expected = determinant(square);
            prop_assume!(!expected.is_zero());
            let solution = solve(&rows, width, &Workers::default()).unwrap();
            prop_assert_eq!(&solution.determinant, &expected);
            prop_assert_eq!(solution.coordinates.len(), further.len());
            for (coordinates, row) in solution.coordinates.iter().zip(further) {
                let multiple: Vec<IBig> = row.iter().map(|x| x * &expected).collect();
                prop_assert_eq!(combination(coordinates, square), multiple);
            }
        }
    }
}
