//! The sieve's relations as the rows of a matrix, and the numbers behind them.

use dashu_base::{SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::form::{BigForm, BigForms};
use crate::algebra::groups::relations::{Filtered, Logarithmic, Row, filter, merged};
use crate::arith::logarithm::Logarithms;
use crate::arith::quadratic_sieve::{FactorBase, Relation, Sieve};
use crate::runtime::Result;

/// Logarithms are summed with so many more bits. Each is within 2 units, and a relation has fewer than 2^32 numbers.
const GUARD_BITS: usize = 32;

pub(super) struct Relations {
    pub(super) sieve: Sieve,
    /// The first primes of the base, so many that they generate the class group.
    needed: usize,
    /// First 𝔭² = (p) for each ramified prime, then the sieve's relations.
    all_rows: Vec<Row>,
    ramified: usize,
    /// Those that are in use. The rows and columns of a presentation are numbered as here.
    pub(super) matrix: Filtered,
}

impl Relations {
    pub(super) fn new(sieve: Sieve, needed: usize) -> Self {
        let base = &sieve.base;
        let ramified = (0..base.primes.len()).filter(|&index| base.is_ramified(index));
        let all_rows: Vec<Row> = ramified.map(|index| vec![(index as u32, 2)]).collect();
        Self {
            matrix: filter(0, 0, &[]),
            ramified: all_rows.len(),
            all_rows,
            sieve,
            needed,
        }
    }

    pub(super) fn base(&self) -> &FactorBase {
        &self.sieve.base
    }

    /// Brings the matrix up to date with the sieve.
    pub(super) fn refresh(&mut self) {
        let new = &self.sieve.relations[self.all_rows.len() - self.ramified..];
        for relation in new {
            // One number has each prime once.
            let row = relation.factors.clone();
            self.all_rows.push(if relation.numbers.len() > 1 {
                merged(row)
            } else {
                row
            });
        }
        self.matrix = filter(self.base().primes.len(), self.needed, &self.all_rows);
    }

    /// The relation of a row, unless that is the square of a ramified prime.
    fn sieved(&self, row: usize) -> Option<&Relation> {
        let index = self.matrix.origins[row].checked_sub(self.ramified)?;
        Some(&self.sieve.relations[index])
    }

    pub(super) fn numbers(&self, row: usize) -> &[IBig] {
        self.sieved(row).map_or(&[], |relation| &relation.numbers)
    }

    pub(super) fn has_negative_norm(&self, row: usize) -> bool {
        self.sieved(row).is_some_and(|relation| relation.negative)
    }

    pub(super) fn prime_form(&self, forms: &BigForms, column: usize) -> BigForm {
        let index = self.matrix.columns[column];
        let form = BigForm {
            a: self.base().primes[index].into(),
            b: self.base().roots[index].into(),
        };
        forms.reduce(form, &mut |_, _, _| ())
    }
}

/// Lenstra's logarithm ½ log |α/ᾱ|, which rational factors do not change.
impl Logarithmic for Relations {
    fn rank(&self) -> usize {
        1
    }

    fn logarithms(&self, bits: usize) -> Result<impl Fn(usize) -> Vec<IBig>> {
        let bits = bits + GUARD_BITS;
        let d = &self.base().d;
        let table = Logarithms::new(bits);
        let root = (d.unsigned_abs() << (2 * bits)).sqrt();
        // The larger of |B ± √D| is a sum with no cancellation, and the norm gives the smaller.
        let of_number = move |b: &IBig| {
            let larger: UBig = (b.unsigned_abs() << bits) + &root;
            let ratio = larger.sqr() / (b.sqr() - d).unsigned_abs();
            (table.of(&ratio, -2 * bits as i64) >> 1) * b.signum()
        };
        Ok(move |row| vec![self.numbers(row).iter().map(&of_number).sum::<IBig>() >> GUARD_BITS])
    }
}
