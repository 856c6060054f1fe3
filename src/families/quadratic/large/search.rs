//! Sieves for relations until, under GRH, they give the whole class group and the fundamental unit.

use std::f64::consts::PI;

use dashu_base::{SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::form::{BigForm, BigForms};
use super::order::LargeOrder;
use crate::algebra::groups::order::Estimate;
use crate::algebra::groups::relations::{Logarithmic, Presentation, Row, Units};
use crate::analytic::euler_product::{NARROW_ERROR, cutoff, quadratic_splitting, residue};
use crate::analytic::generation::generating_bound;
use crate::arith::big_factor::{BigFactors, prove_primes};
use crate::arith::logarithm::Logarithms;
use crate::arith::modular::big_kronecker;
use crate::arith::primes::primes;
use crate::arith::quadratic_sieve::{FactorBase, Relation, Sieve};
use crate::families::quadratic::order::QuadraticOrder;
use crate::runtime::{Result, Workers, verify};

/// Rows kept beyond the rank at first. All relations are then there but about once in 2^(this − 2) times.
const EXTRA_ROWS: usize = 9;

/// After a round that falls short this many more rows are kept, and twice as many more relations are sieved.
const MORE_ROWS: usize = 4;

/// The relations: first 𝔭² = (p) for each ramified prime, then the sieve's.
pub(super) struct Relations {
    sieve: Sieve,
    ramified: Vec<usize>,
}

pub(super) struct Complete {
    pub(super) relations: Relations,
    pub(super) presentation: Presentation,
    /// Of a real order.
    pub(super) units: Option<Units>,
}

impl Relations {
    fn new(base: FactorBase) -> Self {
        let columns = 0..base.primes.len();
        let ramified = columns.filter(|&index| base.is_ramified(index)).collect();
        Self {
            sieve: Sieve::new(base),
            ramified,
        }
    }

    pub(super) fn base(&self) -> &FactorBase {
        &self.sieve.base
    }

    pub(super) fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::with_capacity(self.ramified.len() + self.sieve.relations.len());
        for &index in &self.ramified {
            rows.push(vec![(index as u32, 2)]);
        }
        for relation in &self.sieve.relations {
            rows.push(relation.factors.clone());
        }
        rows
    }

    /// The relation of a row, unless that is the square of a ramified prime.
    fn sieved(&self, row: usize) -> Option<&Relation> {
        let index = row.checked_sub(self.ramified.len())?;
        Some(&self.sieve.relations[index])
    }

    pub(super) fn numbers(&self, row: usize) -> &[i128] {
        self.sieved(row).map_or(&[], |relation| &relation.numbers)
    }

    pub(super) fn has_negative_norm(&self, row: usize) -> bool {
        self.sieved(row).is_some_and(|relation| relation.negative)
    }

    pub(super) fn prime_form(&self, forms: &BigForms, column: usize) -> BigForm {
        let base = &self.sieve.base;
        let form = BigForm {
            a: base.primes[column].into(),
            b: base.roots[column].into(),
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
        let d = &self.sieve.base.d;
        let table = Logarithms::new(bits);
        let root = (d.unsigned_abs() << (2 * bits)).sqrt();
        // The larger of |B ± √D| is a sum with no cancellation, and the norm gives the smaller.
        let of_number = move |&b: &i128| {
            let larger = (UBig::from(b.unsigned_abs()) << bits) + &root;
            let ratio = larger.sqr() / (IBig::from(b).sqr() - d).unsigned_abs();
            (table.of(&ratio, -2 * bits as i64) >> 1) * b.signum()
        };
        Ok(move |row| vec![self.numbers(row).iter().map(&of_number).sum()])
    }
}

/// Bounds on h, or on hR if the order is real, by Dirichlet's formula.
fn estimate(order: &LargeOrder, conductor: &BigFactors) -> Estimate {
    let d = order.fundamental();
    let log_disc = libm::log(d.to_f64().value().abs());
    let splitting = |p| quadratic_splitting(big_kronecker(&d, p));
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

/// A factor base of primes that do not divide the conductor. It suits the sieve, and under GRH it generates the group.
pub(super) fn factor_base(order: &LargeOrder, conductor: &BigFactors) -> FactorBase {
    let d = &order.value;
    let field = order.fundamental();
    let is_excluded = |p: u64| conductor.iter().any(|(q, _)| *q == p.into());
    let splitting = |p: u64| {
        (
            quadratic_splitting(big_kronecker(&field, p)),
            is_excluded(p),
        )
    };
    let real_places = if order.is_real() { 2 } else { 0 };
    let log_disc = libm::log(d.to_f64().value().abs());
    let bound = generating_bound(2, real_places, log_disc, splitting);
    let size = FactorBase::best_size(d);
    let candidates = primes().filter(|&p| !is_excluded(p));
    FactorBase::new(d, candidates, |count, p| count >= size && p >= bound)
}

/// For |D| ≥ 10^12.
pub(super) fn search(order: &LargeOrder, workers: &Workers) -> Result<Complete> {
    let conductor = order.conductor_factors(workers)?;
    prove_primes(conductor, workers)?;
    let expected = estimate(order, conductor);
    let mut relations = Relations::new(factor_base(order, conductor));
    let width = relations.sieve.base.primes.len();

    // The rarest primes are sought one by one, and each brings its relation.
    relations.sieve.gather(width, workers)?;
    let uncovered = relations.sieve.uncovered();
    relations.sieve.cover(uncovered, workers)?;
    let mut extra = EXTRA_ROWS;
    relations.sieve.gather(width + width / 4 + extra, workers)?;
    loop {
        workers.report("eliminating", 0.0)?;
        let presentation = match Presentation::new(width, &relations.rows(), extra, workers)? {
            Ok(presentation) => presentation,
            Err(wanting) => {
                relations.sieve.cover(wanting, workers)?;
                continue;
            }
        };
        let units = if order.is_real() {
            presentation.units(&relations, &workers.cancel)?
        } else {
            None
        };
        let h = presentation.order.to_f64().value();
        let found = match &units {
            Some(units) => units.regulator().to_f64() * h,
            None if order.is_real() => f64::MAX,
            None => h,
        };
        verify(
            found > expected.low,
            "a class number contradicts the Euler product",
        )?;
        // What was found is a whole multiple of the truth, so below twice its least value it is the truth.
        if found < 1.999 * expected.low {
            return Ok(Complete {
                relations,
                presentation,
                units,
            });
        }
        extra += MORE_ROWS;
        let count = relations.sieve.relations.len() + 2 * MORE_ROWS;
        relations.sieve.gather(count, workers)?;
        // A rare prime that could not be eliminated has too few relations.
        let mut columns = presentation.columns;
        columns.sort_unstable();
        let rarest = columns.split_off(columns.len().saturating_sub(extra));
        relations.sieve.cover(rarest, workers)?;
    }
}
