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
use crate::arith::quadratic_sieve::{FactorBase, Sieve};
use crate::runtime::{Result, Workers, verify};

/// Rows kept beyond the rank at first. All relations are then there but about once in 2^(this − 2) times.
const EXTRA_ROWS: usize = 9;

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
    fn rows(&self) -> Vec<Row> {
        let squares = self.ramified.iter().map(|&index| vec![(index as u32, 2)]);
        squares
            .chain(
                self.sieve
                    .relations
                    .iter()
                    .map(|relation| relation.factors.clone()),
            )
            .collect()
    }

    fn numbers(&self, row: usize) -> &[i128] {
        row.checked_sub(self.ramified.len())
            .map_or(&[], |index| &self.sieve.relations[index].numbers)
    }

    pub(super) fn has_negative_norm(&self, row: usize) -> bool {
        row.checked_sub(self.ramified.len())
            .is_some_and(|index| self.sieve.relations[index].negative)
    }

    pub(super) fn prime_form(&self, forms: &BigForms, column: usize) -> BigForm {
        let base = &self.sieve.base;
        forms.reduce(
            BigForm {
                a: base.primes[column].into(),
                b: base.roots[column].into(),
            },
            &mut |_, _, _| (),
        )
    }
}

/// Lenstra's logarithm ½ log |α/ᾱ|, which rational factors do not change.
impl Logarithmic for Relations {
    fn rank(&self) -> usize {
        1
    }

    fn logarithms(&self, bits: usize) -> Result<impl Fn(usize) -> Vec<IBig>> {
        let (d, table) = (&self.sieve.base.d, Logarithms::new(bits));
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
fn estimate(order: &LargeOrder, conductor: &BigFactors) -> Result<Estimate> {
    let d = order.fundamental();
    let log_disc = libm::log(d.to_f64().value().abs());
    let value = residue(2, log_disc, cutoff(2, log_disc, NARROW_ERROR), |p| {
        quadratic_splitting(big_kronecker(&d, p))
    });
    // Past 2^62 a prime's factor is 1 within the margin of the bounds.
    let local = conductor
        .iter()
        .flat_map(|(p, _)| u64::try_from(p).ok().filter(|&p| p < 1 << 62));
    let local: f64 = local
        .map(|p| 1.0 - f64::from(big_kronecker(&d, p)) / p as f64)
        .product();
    let size = order.value.to_f64().value();
    Ok(value.times(local * size.abs().sqrt() / if size < 0.0 { PI } else { 2.0 }))
}

/// For |D| ≥ 10^12.
pub(super) fn search(order: &LargeOrder, workers: &Workers) -> Result<Complete> {
    let (conductor, d) = (order.conductor_factors(workers)?, &order.value);
    prove_primes(conductor, workers)?;
    let (expected, field) = (estimate(order, conductor)?, order.fundamental());
    let is_excluded = |p: u64| conductor.iter().any(|(q, _)| *q == p.into());
    let splitting = |p: u64| {
        (
            quadratic_splitting(big_kronecker(&field, p)),
            is_excluded(p),
        )
    };
    let bound = generating_bound(
        2,
        if *d > IBig::ZERO { 2 } else { 0 },
        libm::log(d.to_f64().value().abs()),
        splitting,
    );
    let size = FactorBase::best_size(d);
    let base = FactorBase::new(d, primes().filter(|&p| !is_excluded(p)), |count, p| {
        count >= size && p >= bound
    });
    let width = base.primes.len();
    let ramified = (0..width)
        .filter(|&index| base.is_ramified(index))
        .collect();
    let mut relations = Relations {
        sieve: Sieve::new(base),
        ramified,
    };

    // The rarest primes are sought one by one, and each brings its relation.
    relations.sieve.gather(width, workers)?;
    relations
        .sieve
        .cover(relations.sieve.uncovered(), workers)?;
    let mut extra = EXTRA_ROWS;
    relations.sieve.gather(width + width / 4 + extra, workers)?;
    loop {
        workers.report("eliminating", 0.0)?;
        let wanting = match Presentation::new(width, &relations.rows(), extra, workers)? {
            Err(wanting) => wanting,
            Ok(presentation) => {
                let units = if *d > IBig::ZERO {
                    presentation.units(&relations, &workers.cancel)?
                } else {
                    None
                };
                let regulator = units
                    .as_ref()
                    .map(|units| units.regulator().to_f64())
                    .or((*d < IBig::ZERO).then_some(1.0));
                // What was found is a whole multiple of the truth, so below twice its least value it is the truth.
                let found = regulator.map_or(f64::MAX, |regulator| {
                    regulator * presentation.order.to_f64().value()
                });
                verify(
                    found > expected.low,
                    "a class number contradicts the Euler product",
                )?;
                if found < 1.999 * expected.low {
                    return Ok(Complete {
                        relations,
                        presentation,
                        units,
                    });
                }
                extra += 4;
                relations
                    .sieve
                    .gather(relations.sieve.relations.len() + 8, workers)?;
                // A rare prime that could not be eliminated has too few relations.
                let mut rare = presentation.columns;
                rare.sort_unstable();
                rare.split_off(rare.len().saturating_sub(extra))
            }
        };
        relations.sieve.cover(wanting, workers)?;
    }
}
