//! Gathers relations until they are known to be complete: by the Euler product, or by a class number from elsewhere.

use std::f64::consts::PI;

use dashu_int::UBig;

use super::relations::Relations;
use super::saturation::{Patience, relations_are_saturated};
use crate::algebra::groups::relations::{Presentation, Units};
use crate::analytic::euler_product::{NARROW_ERROR, Splitting, cutoff, residue};
use crate::analytic::generation::generating_bound;
use crate::ring::prime::Decomposition;
use crate::runtime::{Result, Workers, verify};

/// The error that the Euler product has at first. Its guess is so much better than its bound that this nearly always
/// leaves the truth below twice the lower end.
const WIDE_ERROR: f64 = 0.6;

/// Rows kept beyond the generators and the unit rank, at first.
const EXTRA_ROWS: usize = 5;

/// The base grows no further than this, since its matrix must fit in memory. The search then goes on with more rounds.
const MOST_DOUBLINGS: u32 = 8;

/// What the test of a presentation finds.
enum Verdict<T> {
    Complete(T),
    Incomplete,
    /// The base does not generate the class group.
    TooSmall,
}

/// Tests presentations from ever more relations, on a base that grows if it must.
fn search<'a, T>(
    decomposition: &'a Decomposition<'a>,
    mut bound: u64,
    workers: &Workers,
    mut test: impl FnMut(&Relations, &Presentation) -> Result<Verdict<T>>,
) -> Result<(Relations<'a>, Presentation, T)> {
    let longest = bound << MOST_DOUBLINGS;
    let mut attempt = 0usize;
    loop {
        let mut relations = Relations::new(
            decomposition,
            bound,
            attempt.saturating_sub(MOST_DOUBLINGS as usize),
        );
        let (width, mut extra) = (
            relations.base.len(),
            decomposition.integers.unit_rank() + EXTRA_ROWS,
        );
        // The rare primes come first, so that the common ones are met on the way.
        let count = (width + extra + width / 8 + 2)
            .saturating_sub(relations.rows.iter().filter(|row| !row.is_empty()).count() / 2);
        let mut wanting: Vec<usize> = (0..width).rev().cycle().take(count).collect();
        // A field with few small primes has few smooth elements, and is better served by a longer base.
        let is_thin = width < 10
            || (width as f64) < 0.8 * bound as f64 / libm::log(bound as f64) && attempt == 0;
        'rounds: for round in 0..if is_thin { 0 } else { 5 + 2 * attempt } {
            for (done, &column) in wanting.iter().enumerate() {
                workers.report("seeking relations", done as f64 / wanting.len() as f64)?;
                if !relations.seek(column, workers)? {
                    break 'rounds;
                }
            }
            wanting = match Presentation::new(width, &relations.rows, extra, workers)? {
                Err(wanting) => wanting.repeat(2),
                Ok(presentation) => match test(&relations, &presentation)? {
                    Verdict::Complete(found) => return Ok((relations, presentation, found)),
                    Verdict::TooSmall => break,
                    Verdict::Incomplete => {
                        extra += 2;
                        let mut rare = presentation.columns;
                        rare.sort_unstable();
                        rare.into_iter()
                            .rev()
                            .take(extra)
                            .chain((0..width).cycle().skip(7 * round).step_by(3).take(extra))
                            .collect()
                    }
                },
            };
        }
        bound = longest.min(2 * bound);
        attempt += 1;
    }
}

/// About the bound at which relations come fastest, for their number. The time changes little with it.
fn best_bound(decomposition: &Decomposition) -> u64 {
    (24.0 + 8.0 * libm::exp(0.092 * decomposition.integers.log_discriminant())) as u64
}

/// The whole class group and all units, under GRH.
pub(crate) fn from_nothing<'a>(
    decomposition: &'a Decomposition<'a>,
    torsion: u32,
    workers: &Workers,
) -> Result<(Relations<'a>, Presentation, Units)> {
    let integers = decomposition.integers;
    let (n, real, log_disc) = (
        integers.degree() as u32,
        integers.real_places() as u32,
        integers.log_discriminant(),
    );
    let [wide, narrow] = [WIDE_ERROR, NARROW_ERROR].map(|error| cutoff(n, log_disc, error));
    // Both sums run over the primes in order, so each is split once.
    let (mut known, limit): (Vec<(u64, Splitting)>, _) =
        (Vec::new(), narrow.max(8.0 * log_disc * log_disc) as u64);
    let mut splitting = |p: u64| {
        if known.last().is_none_or(|&(last, _)| last < p) {
            known.push((p, decomposition.splitting(p, limit)));
        }
        known[known.partition_point(|&(q, _)| q < p)].1
    };
    let bound = generating_bound(n, real, log_disc, |p| (splitting(p), false));
    let factor = f64::from(torsion) * libm::exp(0.5 * log_disc)
        / (2f64.powi(real as i32) * (2.0 * PI).powi((n - real) as i32 / 2));
    let mut expected = residue(n, log_disc, wide, &mut splitting).times(factor);
    search(
        decomposition,
        bound.max(best_bound(decomposition)),
        workers,
        |relations, presentation| {
            let Some(units) = presentation.units(relations, &workers.cancel)? else {
                return Ok(Verdict::Incomplete);
            };
            let regulator = units.regulator();
            if regulator.middle < (&regulator.radius << 20).into() {
                return Ok(Verdict::Incomplete);
            }
            // What was found is a whole multiple of the truth, so below twice its least value it is the truth.
            let found = regulator.to_f64() * presentation.order.to_f64().value();
            if (1.999 * expected.low..expected.high).contains(&found) {
                expected = residue(n, log_disc, narrow, &mut splitting).times(factor);
            }
            verify(
                found > expected.low,
                "a class number contradicts the Euler product",
            )?;
            Ok(if found < 1.999 * expected.low {
                Verdict::Complete(units)
            } else {
                Verdict::Incomplete
            })
        },
    )
}

/// A presentation of order h whose relations are saturated at these primes, so that its p-parts are the class group's.
pub(crate) fn with_class_number<'a>(
    decomposition: &'a Decomposition<'a>,
    (h, torsion): (&UBig, u32),
    primes: &[u64],
    workers: &Workers,
) -> Result<(Relations<'a>, Presentation, ())> {
    // A Galois field has few split primes, each with several ideals, so it needs a longer base.
    search(
        decomposition,
        best_bound(decomposition) + 70,
        workers,
        |relations, presentation| {
            Ok(if !(&presentation.order % h).is_zero() {
                Verdict::TooSmall
            } else if presentation.order == *h
                && primes.iter().all(|&p| {
                    relations_are_saturated(relations, presentation, torsion, p, Patience::Short)
                })
            {
                Verdict::Complete(())
            } else {
                Verdict::Incomplete
            })
        },
    )
}
