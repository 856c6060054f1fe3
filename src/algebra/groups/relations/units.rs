//! Units from the combinations of relations that cancel, reduced by their logarithms to a basis.
//!
//! The search proves nothing and need not: whatever it returns is exactly a system of units, and the regulator of those
//! comes with a bound on its error.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Presentation;
use crate::algebra::lattices::wide::{ROUND_BITS, bit_length, combination, reduce_round};
use crate::arith::ball::Ball;
use crate::runtime::{Cancel, Result};

/// The numbers behind the relations.
pub(crate) trait Logarithmic {
    /// The number of independent units.
    fn rank(&self) -> usize;

    /// Gives, for a relation, its number's first `rank` logarithms, times 2^bits and within 16.
    fn logarithms(&self, bits: usize) -> Result<impl Fn(usize) -> Vec<IBig>>;
}

/// Independent units.
pub(crate) struct Units {
    /// On the rows of the presentation.
    exponents: Vec<Vec<IBig>>,
    pub(crate) logarithms: Vec<Vec<Ball>>,
}

fn determinant(rows: &[Vec<Ball>], columns: &[usize]) -> Ball {
    let term = |place: usize| {
        let rest: Vec<usize> = columns
            .iter()
            .copied()
            .filter(|&column| column != columns[place])
            .collect();
        let entry = rows[0][columns[place]]
            .clone()
            .with_sign(Sign::from(place % 2 == 1));
        if rest.is_empty() {
            entry
        } else {
            entry.mul(&determinant(&rows[1..], &rest))
        }
    };
    (1..columns.len()).fold(term(0), |sum, place| sum.add(&term(place)))
}

impl Presentation {
    /// The bits by which the error in the logarithms of a combination of the rows can pass one unit.
    fn error_bits(&self, combinations: &[Vec<IBig>]) -> usize {
        let weights = self.replay(
            |_| 16.0,
            |sum: &mut f64, other, factor| *sum += other * f64::from(factor.abs()),
        );
        bit_length(combinations.iter().flatten())
            + libm::log2(weights.iter().sum::<f64>() + 1.0) as usize
            + 2
    }

    fn logarithms(&self, numbers: &impl Logarithmic, bits: usize) -> Result<Vec<Vec<IBig>>> {
        let add = |sum: &mut Vec<IBig>, other: &Vec<IBig>, factor: i32| {
            for (x, y) in sum.iter_mut().zip(other) {
                match factor {
                    1 => *x += y,
                    -1 => *x -= y,
                    _ => *x += y * factor,
                }
            }
        };
        Ok(self.replay(numbers.logarithms(bits)?, add))
    }

    /// A basis of the units that the relations give, unless those fall short of the rank.
    pub(crate) fn units(
        &self,
        numbers: &impl Logarithmic,
        cancel: &Cancel,
    ) -> Result<Option<Units>> {
        let (rank, kernel) = (numbers.rank(), self.kernel());
        if kernel.len() <= rank {
            return Ok(None);
        }
        let loss = self.error_bits(&kernel);
        let first = loss + loss * rank / (kernel.len() - rank) + 112;
        for bits in [first, 3 * first] {
            let logarithms = self.logarithms(numbers, bits)?;
            let row = |(index, vector): (usize, &Vec<IBig>)| {
                combination(vector, &logarithms)
                    .into_iter()
                    .chain((0..kernel.len()).map(|other| IBig::from(other == index)))
                    .collect()
            };
            let mut rows: Vec<Vec<IBig>> = kernel.iter().enumerate().map(row).collect();
            // The logarithms of a unit of degree 4 or less are 0, or one is above 1/16.
            let is_unit = |row: &Vec<IBig>| bit_length(&row[..rank]) > bits - 6;
            let first_shift = bit_length(rows.iter().flatten());
            let mut shift = first_shift;
            while rows.iter().filter(|row| is_unit(row)).count() > rank && shift > loss {
                cancel.report(
                    "reducing the units",
                    (first_shift - shift) as f64 / (first_shift - loss) as f64,
                )?;
                shift = shift.saturating_sub(ROUND_BITS);
                reduce_round(&mut rows, rank, shift);
            }
            rows.retain(is_unit);
            if rows.len() < rank {
                return Ok(None);
            }
            let exponents: Vec<Vec<IBig>> = rows
                .iter()
                .map(|row| combination(&row[rank..], &kernel))
                .collect();
            let error = self.error_bits(&exponents);
            if rows.len() == rank && error + 32 < bits {
                return Ok(Some(Units::new(exponents, &logarithms, bits, error)));
            }
        }
        Ok(None)
    }
}

impl Units {
    fn new(exponents: Vec<Vec<IBig>>, logarithms: &[Vec<IBig>], bits: usize, error: usize) -> Self {
        let ball = |middle: IBig| Ball {
            middle: middle >> error,
            radius: UBig::from(2u8),
            bits: bits - error,
        };
        Self {
            logarithms: exponents
                .iter()
                .map(|row| combination(row, logarithms).into_iter().map(ball).collect())
                .collect(),
            exponents,
        }
    }

    /// Their regulator, which is a multiple of the field's; perhaps the multiple 0.
    pub(crate) fn regulator(&self) -> Ball {
        let signed = determinant(
            &self.logarithms,
            &(0..self.logarithms.len()).collect::<Vec<_>>(),
        );
        Ball {
            middle: signed.middle.unsigned_abs().into(),
            ..signed
        }
    }

    /// Makes the logarithms precise enough for a regulator with a relative error of 2^−bits.
    pub(crate) fn refine(
        &mut self,
        presentation: &Presentation,
        numbers: &impl Logarithmic,
        bits: usize,
    ) -> Result<()> {
        let regulator = self.regulator();
        let lacking =
            (bits + regulator.radius.bit_len()).saturating_sub(regulator.middle.bit_len());
        if lacking > 0 {
            let error = presentation.error_bits(&self.exponents);
            let bits = regulator.bits + error + lacking + 8;
            *self = Self::new(
                std::mem::take(&mut self.exponents),
                &presentation.logarithms(numbers, bits)?,
                bits,
                error,
            );
        }
        Ok(())
    }
}
