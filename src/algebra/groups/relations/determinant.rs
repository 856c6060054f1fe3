//! Determinants and linear systems over the integers, from their residues modulo primes.
//!
//! For a small matrix the Chinese remainder theorem joins the answers of one elimination for each prime. A large one is
//! eliminated only a few times, and `lifting` does the rest.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig, Word};
use smallvec::SmallVec;

use super::echelon::{Echelon, MOST_PRIME_BITS, moduli};
use super::lifting::{HEADROOM, Lifting};
use super::volume::determinant_bits;
use crate::arith::modular::inverse_of_word;
use crate::arith::montgomery::{OneWord, Residues};
use crate::runtime::{Result, Workers};

/// Primes are handed to the threads at most so many at a time, and what is still lacking is then counted again.
const MOST_BATCH: usize = 64;

/// Up to this width the work for a prime is too little to share among threads.
const MOST_SERIAL_WIDTH: usize = 60;

/// From this width on, lifting is quicker than an elimination for each prime.
const LEAST_LIFTED: usize = 60;

/// One bit is for the rounding in a bound on a determinant, and two keep a number below a quarter of its modulus.
const SPARE_BITS: f64 = 3.0;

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
        // One prime alone may have all the threads.
        let each = if batch.len() == 1 {
            workers.clone()
        } else {
            workers.serial()
        };
        let image_at = |&p: &u64| {
            let earlier = batch.partition_point(|&other| other > p);
            let done = covered + earlier as f64 * libm::log2(p as f64);
            // A cancelled call fails in `map`.
            workers.report("determinants", done / bits).ok()?;
            let echelon = Echelon::new(rows, width, width, p, &each).ok()?;
            if !echelon.dependent.is_empty() {
                return None;
            }
            let residues = echelon.solutions(&each).ok()?;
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

/// Joins residues modulo some primes, whose product is M.
///
/// The number is Σ yᵢ·M/pᵢ − k·M, where yᵢ is its residue over M/pᵢ, and k is the integer nearest to Σ yᵢ/pᵢ.
struct Remainders {
    terms: Vec<Term>,
    /// For each word of M, from the lowest: that word of each M/pᵢ, and last of M itself.
    words: Vec<Vec<Word>>,
}

struct Term {
    ring: OneWord,
    /// Of M/p modulo p, in the ring's form.
    inverse: u64,
    reciprocal: f64,
}

impl Remainders {
    fn new(images: &[Image]) -> Self {
        let modulus: UBig = images.iter().map(|image| UBig::from(image.p)).product();
        let mut words = vec![Vec::new(); modulus.as_words().len()];
        let mut add = |n: &UBig| {
            for (place, words) in words.iter_mut().enumerate() {
                words.push(n.as_words().get(place).copied().unwrap_or(0));
            }
        };
        let mut terms = Vec::with_capacity(images.len());
        for &Image { p, .. } in images {
            let others = &modulus / p;
            let ring = OneWord::new(p);
            terms.push(Term {
                ring,
                inverse: ring.word(inverse_of_word(&others % p, p)),
                reciprocal: 1.0 / p as f64,
            });
            add(&others);
        }
        add(&modulus);
        Self { terms, words }
    }

    /// The number with these residues, which must be at most M/4 in size.
    fn join(&self, residues: impl Iterator<Item = u64>) -> IBig {
        let mut factors = SmallVec::<[i64; 32]>::new();
        let mut quotient = 0.5;
        for (term, residue) in self.terms.iter().zip(residues) {
            let y = term.ring.mul(residue, term.inverse) as i64;
            quotient += y as f64 * term.reciprocal;
            factors.push(y);
        }
        factors.push(-(quotient as i64));
        // Each product has at most 94 bits. The last carry is 0 or −1, as the number is not negative or is.
        let mut carry = 0i128;
        let mut result = SmallVec::<[Word; 16]>::new();
        for words in &self.words {
            let products = factors
                .iter()
                .zip(words)
                .map(|(&factor, &word)| i128::from(factor) * i128::from(word));
            carry += products.sum::<i128>();
            result.push(carry as Word);
            carry >>= Word::BITS;
        }
        if carry == 0 {
            return UBig::from_words(&result).into();
        }
        result.iter_mut().for_each(|word| *word = !*word);
        -IBig::from(UBig::from_words(&result) + 1u8)
    }
}

/// Solves for the further rows in terms of the first `width`, which must be independent.
pub(super) fn solve(rows: &[&[i32]], width: usize, workers: &Workers) -> Result<Solution> {
    if width >= LEAST_LIFTED
        && rows.len() > width
        && let Some(solution) = solve_by_lifting(rows, width, workers)?
    {
        return Ok(solution);
    }
    solve_by_remainders(rows, width, workers)
}

fn solve_by_remainders(rows: &[&[i32]], width: usize, workers: &Workers) -> Result<Solution> {
    let images = images(rows, width, hadamard_bits(rows, width), workers)?;
    let remainders = Remainders::new(&images);
    let join = |index: usize| remainders.join(images.iter().map(|image| image.residues[index]));
    let mut coordinates = Vec::new();
    for extra in 0..rows.len() - width {
        let start = 1 + extra * width;
        coordinates.push((start..start + width).map(join).collect());
    }
    Ok(Solution {
        determinant: join(0),
        coordinates,
    })
}

/// The determinant of a square matrix, which has at most so many bits and is a multiple of `divisor`.
fn determinant_from_divisor(
    square: &[&[i32]],
    bits: f64,
    divisor: &UBig,
    workers: &Workers,
) -> Result<IBig> {
    let cofactor_bits = bits - (divisor.bit_len() - 1) as f64 + SPARE_BITS;
    let images = images(square, square.len(), cofactor_bits.max(1.0), workers)?;
    // None of their primes divides the determinant, so none divides the divisor.
    let cofactor = |image: &Image| {
        let inverse = inverse_of_word(divisor % image.p, image.p);
        image.residues[0] * inverse % image.p
    };
    Ok(Remainders::new(&images).join(images.iter().map(cofactor)) * divisor)
}

/// Nothing, if the coordinates are far larger than the determinant, as they hardly ever are.
///
/// The denominator of a random row's coordinates divides the determinant, and is nearly all of it (Abbott, Bronstein and Mulders
/// 1999).
fn solve_by_lifting(rows: &[&[i32]], width: usize, workers: &Workers) -> Result<Option<Solution>> {
    let (square, further) = rows.split_at(width);
    let bits = determinant_bits(square, workers)?;
    let numerator_bits = bits as usize + 2 * HEADROOM;
    let Ok(lifting) = Lifting::new(square, workers)? else {
        return Ok(None);
    };
    let Some(divisor) = lifting.denominator(numerator_bits, workers)? else {
        return Ok(None);
    };
    let determinant = determinant_from_divisor(square, bits, &divisor, workers)?;
    let coordinates = lifting.numerators(further, &determinant, numerator_bits, workers)?;
    Ok(coordinates.map(|coordinates| Solution {
        determinant,
        coordinates,
    }))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::lattices::wide::combination;
    use crate::algebra::matrices::linear::determinant;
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
    fn lifting_gives_the_solution_of_the_remainders() {
        let width = LEAST_LIFTED;
        let mut random = Random::default();
        let entries: Vec<i32> = (0..width * (width + 2))
            .map(|place| (random.below(9) + place % width) as i32 * [1, -1, 6][place % 3])
            .collect();
        let rows: Vec<&[i32]> = entries.chunks(width).collect();
        let workers = Workers::default();
        let lifted = solve_by_lifting(&rows, width, &workers).unwrap().unwrap();
        let plain = solve_by_remainders(&rows, width, &workers).unwrap();
        assert_eq!(lifted.determinant, plain.determinant);
        assert_eq!(lifted.coordinates, plain.coordinates);
    }

    proptest! {
        #![proptest_config(seeded(200))]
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
