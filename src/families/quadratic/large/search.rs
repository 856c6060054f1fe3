//! Sieves for relations until, under GRH, they give the whole class group and the fundamental unit.

use std::f64::consts::PI;

use dashu_int::{IBig, UBig};

use super::base::{Keeper, Locals};
use super::form::{BigForm, BigForms, Definite};
use super::order::LargeOrder;
use super::relations::Relations;
use crate::algebra::groups::order::Estimate;
use crate::algebra::groups::relations::{Presentation, Units, guess_exponent};
use crate::algebra::groups::subgroup::basis_from_exponent;
use crate::analytic::euler_product::{NARROW_ERROR, cutoff, quadratic_splitting, residue};
use crate::arith::big_factor::{BigFactors, prove_primes};
use crate::arith::modular::big_kronecker;
use crate::families::quadratic::order::QuadraticOrder;
use crate::runtime::{Result, Workers, verify};

/// Rows kept beyond the rank at first. All relations are then there but about once in 2^(this − 2) times.
const EXTRA_ROWS: usize = 9;

/// After a round that falls short this many more rows are kept, and twice as many more relations are sieved.
const MORE_ROWS: usize = 4;

/// So many rows more are gathered, and a few in a hundred beyond that.
const SPARE_ROWS: usize = 4;

/// A guess at the exponent is of no use if it is so many times the class number. It might then be hard to factor.
const MOST_EXCESS: f64 = 1e6;

/// So many prime forms all but surely generate a group whose Sylow subgroups are small enough for logarithms.
const MOST_PRIME_FORMS: usize = 100;

/// Relations, and the bounds that they must meet.
pub(super) struct Search {
    relations: Relations,
    /// On h, or on hR.
    expected: Estimate,
}

pub(super) struct Complete {
    pub(super) relations: Relations,
    pub(super) presentation: Presentation,
    /// Of a real order.
    pub(super) units: Option<Units>,
}

/// Bounds on h, or on hR if the order is real, by Dirichlet's formula.
fn estimate(order: &LargeOrder, conductor: &BigFactors, locals: &mut Locals) -> Estimate {
    let d = order.fundamental();
    let log_disc = libm::log(d.to_f64().value().abs());
    let mut local = locals.in_turn();
    let splitting = |p| quadratic_splitting(local(p).symbol);
    let l_value = residue(2, log_disc, cutoff(2, log_disc, NARROW_ERROR), splitting);
    let mut local = 1.0;
    for (p, _) in conductor {
        // Past 2^62 a prime's factor is 1 within the margin of the bounds.
        if let Ok(p) = u64::try_from(p)
            && p < 1 << 62
        {
            local *= 1.0 - f64::from(big_kronecker(&d, p)) / p as f64;
        }
    }
    let root = order.value.to_f64().value().abs().sqrt();
    let divisor = if order.is_real() { 2.0 } else { PI };
    l_value.times(local * root / divisor)
}

impl Search {
    /// For |D| ≥ 10^12. A matrix that is `whole` has a column for each prime of the base.
    pub(super) fn new(
        order: &LargeOrder,
        whole: bool,
        journal: Keeper,
        workers: &Workers,
    ) -> Result<Self> {
        let conductor = order.factor(journal, workers)?;
        prove_primes(conductor, workers)?;
        let mut sieving = order.sieving(journal, workers)?;
        let expected = estimate(order, conductor, &mut sieving.locals);
        sieving.sieve.gather(sieving.quota(), workers)?;
        let needed = if whole {
            sieving.sieve.base.primes.len()
        } else {
            sieving.generating
        };
        Ok(Self {
            relations: Relations::new(sieving.sieve, needed),
            expected,
        })
    }

    /// Sieves until each needed prime has a relation, and the rows outnumber the columns by `extra` and a margin.
    fn fill(&mut self, extra: usize, workers: &Workers) -> Result<()> {
        loop {
            self.relations.refresh();
            let Relations { matrix, sieve, .. } = &mut self.relations;
            // Spare rows give the elimination lighter pivots to choose from.
            let width = matrix.columns.len();
            let lacking =
                (width + width / 32 + SPARE_ROWS + extra).saturating_sub(matrix.rows.len());
            // The rarest primes are sought one by one, and each brings its relation.
            let uncovered = matrix.uncovered.len();
            if lacking > uncovered {
                sieve.gather(sieve.relations.len() + lacking - uncovered, workers)?;
            } else if uncovered > 0 {
                sieve.cover(matrix.uncovered.clone(), workers)?;
            } else {
                return workers.report("eliminating", 0.0);
            }
        }
    }

    /// Finds a new relation for each of these columns.
    fn cover(&mut self, columns: &[usize], workers: &Workers) -> Result<()> {
        let Relations { matrix, sieve, .. } = &mut self.relations;
        sieve.cover(
            columns
                .iter()
                .map(|&column| matrix.columns[column])
                .collect(),
            workers,
        )
    }

    /// For D < 0, a basis of the class group, if the relations suggest its exponent well enough. They then prove nothing, and
    /// the forms prove all.
    pub(super) fn basis_by_forms(
        &mut self,
        forms: &BigForms,
        workers: &Workers,
    ) -> Result<Option<Vec<(UBig, BigForm)>>> {
        let guess = loop {
            self.fill(EXTRA_ROWS, workers)?;
            let matrix = &self.relations.matrix;
            match guess_exponent(matrix.columns.len(), &matrix.rows, workers)? {
                Ok(guess) => break guess,
                Err(wanting) => self.cover(&wanting, workers)?,
            }
        };
        let most = self.expected.high;
        if guess.to_f64().value() > MOST_EXCESS * most {
            return Ok(None);
        }
        let columns = 0..self.relations.matrix.columns.len().min(MOST_PRIME_FORMS);
        let elements = columns.map(|column| self.relations.prime_form(forms, column));
        let basis = basis_from_exponent(&Definite(forms), guess, most, elements, workers)?;
        if let Some(basis) = &basis {
            let h: UBig = basis.iter().map(|(order, _)| order).product();
            let is_within = (self.expected.low..most).contains(&h.to_f64().value());
            verify(is_within, "a class number contradicts the Euler product")?;
        }
        Ok(basis)
    }

    /// Goes on until the relations give all.
    pub(super) fn complete(mut self, workers: &Workers) -> Result<Complete> {
        let is_real = self.relations.base().d > IBig::ZERO;
        let mut extra = EXTRA_ROWS;
        loop {
            self.fill(extra, workers)?;
            let matrix = &self.relations.matrix;
            let presentation =
                match Presentation::new(matrix.columns.len(), &matrix.rows, extra, workers)? {
                    Ok(presentation) => presentation,
                    Err(wanting) => {
                        self.cover(&wanting, workers)?;
                        continue;
                    }
                };
            let units = if is_real {
                presentation.units(&self.relations, &workers.cancel)?
            } else {
                None
            };
            let h = presentation.order.to_f64().value();
            let found = match &units {
                Some(units) => units.regulator().to_f64() * h,
                None if is_real => f64::MAX,
                None => h,
            };
            verify(
                found > self.expected.low,
                "a class number contradicts the Euler product",
            )?;
            // What was found is a whole multiple of the truth, so below twice its least value it is the truth.
            if found < 1.999 * self.expected.low {
                return Ok(Complete {
                    relations: self.relations,
                    presentation,
                    units,
                });
            }
            extra += MORE_ROWS;
            let sieve = &mut self.relations.sieve;
            sieve.gather(sieve.relations.len() + 2 * MORE_ROWS, workers)?;
            // A rare prime that could not be eliminated has too few relations.
            let mut columns = presentation.columns;
            columns.sort_unstable();
            self.cover(&columns[columns.len().saturating_sub(extra)..], workers)?;
        }
    }
}
