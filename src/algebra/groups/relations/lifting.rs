//! Solves x·A = r over the rationals by Dixon's method (1982): A is eliminated once, modulo a prime p, and each p-adic digit
//! of x then costs two products of a vector by a matrix.
//!
//! A congruence y·A ≡ d·r modulo p^k is an equation if y and d are small enough. Nothing is returned unless they are.

use dashu_base::{BitTest, DivRem, Gcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use multiversion::multiversion;

use super::echelon::{Echelon, moduli};
use crate::arith::modular::wrapping_inverse;
use crate::arith::random::Random;
use crate::runtime::{Result, Workers};

/// A sum of fewer than 2^20 numbers times entries of 31 bits has fewer than so many bits more than the largest.
pub(super) const HEADROOM: usize = 52;

/// For the report of progress: a fraction's numerator and denominator together have about so many bits for each row.
const USUAL_BITS_A_ROW: usize = 7;

/// Up to this width the work for a row is too little to share among threads.
const MOST_SERIAL_WIDTH: usize = 150;

/// The same for one digit of one row.
const MOST_SERIAL_STEP: usize = 1000;

/// The sum of the products, modulo 2^64. The digits are below 2^31.
#[multiversion(targets("x86_64+avx2"))]
fn dot(entries: &[i32], digits: &[u32]) -> i64 {
    let products = entries
        .iter()
        .zip(digits)
        .map(|(&x, &y)| i64::from(x) * i64::from(y as i32));
    products.fold(0, i64::wrapping_add)
}

/// A row with 1 at this index, and 0 elsewhere.
pub(super) fn unit_row(width: usize, index: usize) -> Vec<i32> {
    (0..width).map(|place| i32::from(place == index)).collect()
}

/// Some columns of a matrix. They are read a few at a time, so that each part of a row comes from memory once.
pub(super) fn columns_of(rows: &[&[i32]], indices: &[usize]) -> Vec<Vec<i32>> {
    const TOGETHER: usize = 16;
    let mut columns: Vec<Vec<i32>> = indices
        .iter()
        .map(|_| Vec::with_capacity(rows.len()))
        .collect();
    for (columns, indices) in columns.chunks_mut(TOGETHER).zip(indices.chunks(TOGETHER)) {
        for row in rows {
            for (column, &index) in columns.iter_mut().zip(indices) {
                column.push(row[index]);
            }
        }
    }
    columns
}

/// The coordinates of some rows, modulo a power of p.
struct Approximation {
    modulus: UBig,
    coordinates: Vec<Vec<UBig>>,
}

impl Approximation {
    /// The least number that is congruent to factor·x.
    fn times(&self, factor: &IBig, x: &UBig) -> IBig {
        let residue = (factor * x).rem_euclid(self.modulus.as_ibig());
        if residue.bit_len() < self.modulus.bit_len() - 1 {
            return residue.into();
        }
        IBig::from(residue) - &self.modulus
    }

    fn is_small(&self, n: &IBig) -> bool {
        n.unsigned_abs().bit_len() + HEADROOM + 1 < self.modulus.bit_len()
    }

    /// The denominators of some fractions, if they have a common one and are all well within reach of the modulus.
    fn denominators(&self, fractions: &[IBig]) -> Option<Vec<UBig>> {
        let bits = self.modulus.bit_len().saturating_sub(HEADROOM) / 2;
        let mut common = IBig::ONE;
        let mut denominators = Vec::new();
        for x in fractions {
            let x = x.rem_euclid(self.modulus.as_ibig());
            let numerator = self.numerator(&mut common, &x, bits)?.0;
            denominators.push((&common).unsigned_abs() / (&common).gcd(&numerator));
        }
        Some(denominators)
    }

    /// Multiplies a denominator by what x needs. Gives x's numerator and that factor, unless one of them passes so many bits.
    fn numerator(&self, denominator: &mut IBig, x: &UBig, bits: usize) -> Option<(IBig, UBig)> {
        let is_short = |n: &IBig| n.unsigned_abs().bit_len() <= bits;
        let numerator = self.times(denominator, x);
        if is_short(&numerator) {
            return Some((numerator, UBig::ONE));
        }
        let factor = self.denominator_of(&numerator, bits);
        *denominator *= &factor;
        let numerator = self.times(denominator, x);
        (is_short(&numerator) && is_short(denominator)).then_some((numerator, factor))
    }

    /// The first denominator from Euclid's algorithm that gives x a numerator of at most so many bits.
    fn denominator_of(&self, x: &IBig, bits: usize) -> UBig {
        let [mut larger, mut smaller] = [self.modulus.clone(), x.unsigned_abs()];
        let [mut earlier, mut denominator] = [UBig::ZERO, UBig::ONE];
        while smaller.bit_len() > bits {
            let (quotient, remainder) = larger.div_rem(&smaller);
            larger = std::mem::replace(&mut smaller, remainder);
            earlier += quotient * &denominator;
            std::mem::swap(&mut earlier, &mut denominator);
        }
        denominator
    }
}

/// A square matrix A that is invertible.
pub(super) struct Lifting {
    columns: Vec<Vec<i32>>,
    /// Their numbers in the given matrix, in increasing order.
    pub(super) independent: Vec<usize>,
    p: u64,
    echelon: Echelon,
}

impl Lifting {
    /// For the first independent columns of a matrix. Or else the rows that seem to depend on others.
    pub(super) fn new(rows: &[&[i32]], workers: &Workers) -> Result<Result<Self, Vec<usize>>> {
        let width = rows.first().map_or(0, |row| row.len());
        let p = moduli(rows.len()).next().unwrap_or(3);
        let echelon = Echelon::new(rows, width, rows.len(), p, workers)?;
        let is_independent = |index: &usize| echelon.dependent.binary_search(index).is_err();
        let independent: Vec<usize> = (0..width).filter(is_independent).collect();
        if independent.len() < rows.len() {
            return Ok(Err(echelon.unknowns[independent.len()..].to_vec()));
        }
        let columns = columns_of(rows, &independent);
        Ok(Ok(Self {
            columns,
            independent,
            p,
            echelon,
        }))
    }

    fn random_row(&self) -> Vec<i32> {
        let mut random = Random::default();
        self.columns
            .iter()
            .map(|_| random.below(1 << 10) as i32)
            .collect()
    }

    /// The next digit of each row's coordinates. Each row r becomes (r − digits·A)/p.
    ///
    /// Such a row stays below the sum of the sizes of a column's entries, plus 2^31, which is less than 2^52. So it is right though
    /// the exact division is done modulo 2^64.
    fn next_digits(&self, rests: &mut [Vec<i64>], workers: &Workers) -> Result<Vec<Vec<u32>>> {
        let residue = |x: &i64| x.rem_euclid(self.p as i64) as u32;
        let residues = rests.iter().map(|rest| rest.iter().map(residue).collect());
        let digits = self.echelon.coordinates(residues.collect(), workers)?;
        let inverse = wrapping_inverse(self.p) as i64;
        let divide = |rest: &mut i64, column: &[i32], digits: &[u32]| {
            *rest = rest.wrapping_sub(dot(column, digits)).wrapping_mul(inverse);
        };
        if let [rest] = rests {
            workers.map_parts(
                rest,
                self.columns.len() > MOST_SERIAL_STEP,
                |first, part| {
                    for (rest, column) in part.iter_mut().zip(&self.columns[first..]) {
                        divide(rest, column, &digits[0]);
                    }
                },
            )?;
            return Ok(digits);
        }
        for (index, column) in self.columns.iter().enumerate() {
            for (rest, digits) in rests.iter_mut().zip(&digits) {
                divide(&mut rest[index], column, digits);
            }
        }
        Ok(digits)
    }

    /// The coordinates of some rows, modulo a number of more than so many bits.
    fn lift(&self, rows: &[&[i32]], bits: usize, workers: &Workers) -> Result<Approximation> {
        let mut rests: Vec<Vec<i64>> = rows
            .iter()
            .map(|row| row.iter().map(|&x| x.into()).collect())
            .collect();
        // Two digits fit a word.
        let radix = self.p * self.p;
        let mut modulus = UBig::ONE;
        let mut words = vec![vec![Vec::new(); self.columns.len()]; rows.len()];
        while modulus.bit_len() <= bits {
            workers.report(
                "solving for the relations",
                modulus.bit_len() as f64 / bits as f64,
            )?;
            let lows = self.next_digits(&mut rests, workers)?;
            let highs = self.next_digits(&mut rests, workers)?;
            let digits = lows.iter().flatten().zip(highs.iter().flatten());
            for (words, (&low, &high)) in words.iter_mut().flatten().zip(digits) {
                words.push(u64::from(low) + self.p * u64::from(high));
            }
            modulus *= radix;
        }
        let number = |words: Vec<u64>| {
            words
                .into_iter()
                .rfold(UBig::ZERO, |sum, word| sum * radix + word)
        };
        let coordinates = words
            .into_iter()
            .map(|row| row.into_iter().map(number).collect());
        Ok(Approximation {
            modulus,
            coordinates: coordinates.collect(),
        })
    }

    /// The least common denominator of a random row's coordinates. Nothing, unless that and the numerators have at most so many bits.
    pub(super) fn denominator(&self, bits: usize, workers: &Workers) -> Result<Option<UBig>> {
        let lifted = self.lift(&[&self.random_row()], 2 * bits + HEADROOM + 2, workers)?;
        let coordinates = &lifted.coordinates[0];
        let mut denominator = IBig::ONE;
        // What the numerators so far have in common with the denominator.
        let mut common = UBig::ONE;
        for x in coordinates {
            workers.cancel.check()?;
            let Some((numerator, factor)) = lifted.numerator(&mut denominator, x, bits) else {
                return Ok(None);
            };
            common *= factor;
            if !common.is_one() {
                common = (&common).gcd(numerator.unsigned_abs());
            }
        }
        // An earlier numerator has since been multiplied by a divisor of the denominator, so each has at most twice the bits.
        Ok(Some(denominator.unsigned_abs() / common))
    }

    /// Very probably, the denominators of the products of a random row's coordinates with some vectors of small entries.
    ///
    /// It needs no bound: the digits go on until the products are fractions that are far too short to be so by chance.
    pub(super) fn denominators_of_products(
        &self,
        vectors: &[Vec<i32>],
        workers: &Workers,
    ) -> Result<Vec<UBig>> {
        let mut rests = [self.random_row().into_iter().map(i64::from).collect()];
        let mut lifted = Approximation {
            modulus: UBig::ONE,
            coordinates: Vec::new(),
        };
        let mut products = vec![IBig::ZERO; vectors.len()];
        let mut next_try = 4 * HEADROOM;
        loop {
            let bits = lifted.modulus.bit_len();
            let expected_bits = USUAL_BITS_A_ROW * self.columns.len();
            workers.report(
                "solving for the relations",
                bits as f64 / expected_bits as f64,
            )?;
            let digits = &self.next_digits(&mut rests, workers)?[0];
            for (product, vector) in products.iter_mut().zip(vectors) {
                // A row of the core has a weight below 2^24, so this sum has not wrapped.
                *product += IBig::from(dot(vector, digits)) * &lifted.modulus;
            }
            lifted.modulus *= self.p;
            if bits >= next_try {
                next_try = bits + bits / 16;
                if let Some(denominators) = lifted.denominators(&products) {
                    return Ok(denominators);
                }
            }
        }
    }

    /// For each row r, the y for which y·A = d·r. Nothing, unless all are integers well below so many bits.
    pub(super) fn numerators(
        &self,
        rows: &[&[i32]],
        d: &IBig,
        bits: usize,
        workers: &Workers,
    ) -> Result<Option<Vec<Vec<IBig>>>> {
        let is_long = self.columns.len() > MOST_SERIAL_WIDTH;
        let threads = workers.count(is_long);
        let groups: Vec<&[&[i32]]> = rows.chunks(rows.len().div_ceil(threads)).collect();
        let of_group = |group: &&[&[i32]]| {
            let lifted = self.lift(group, bits, &workers.serial()).ok()?;
            let of_row = |row: &Vec<UBig>| row.iter().map(|x| lifted.times(d, x)).collect();
            let numerators: Vec<Vec<IBig>> = lifted.coordinates.iter().map(of_row).collect();
            let is_exact = numerators
                .iter()
                .flatten()
                .chain([d])
                .all(|n| lifted.is_small(n));
            is_exact.then_some(numerators)
        };
        // A cancelled call fails in `map`.
        let found: Option<Vec<_>> = workers
            .map(&groups, is_long, of_group)?
            .into_iter()
            .collect();
        Ok(found.map(|groups| groups.concat()))
    }
}
