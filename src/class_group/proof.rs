//! Removes the hypothesis from an answer: Minkowski's bound for the generators, and saturation for all else.

use std::f64::consts::PI;

use super::compact::Compact;
use super::descent::for_all_primes;
use super::least_regulator::{RealSubfields, by_mahler_measure, by_short_units};
use super::saturation::{Patience, relations_are_saturated, units_are_saturated};
use super::search::Presented;
use crate::arith::big_factor::factor_big;
use crate::ring::integers::Integers;
use crate::runtime::{Error, Result, Workers, thread_count};

/// Makes a bound safe against the rounding of doubles.
const UPWARDS: f64 = 1.000_001;

/// Ideals tried for one prime below Minkowski's bound, before the proof is given up.
const IDEALS_FOR_A_PRIME: usize = 100_000;

/// The kernel for degree 3 and 4 takes primes below 2^31.
const MOST_MINKOWSKI_BOUND: f64 = 1e9;

/// The symbols up to here take about a day.
const MOST_UNIT_INDEX: f64 = 1e8;

/// A proof that may take longer than so many seconds says so first.
const ANNOUNCED_FROM: f64 = 2.0;

/// The integers that are listed for a bound on the regulator: for each second that the units would take, at least and at most.
const LISTED_FOR_A_SECOND: f64 = 5e4;
const LEAST_LISTED: f64 = 200.0;
const MOST_LISTED: f64 = 1e6;

/// How far a proof has to go.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    degree: usize,
    unit_rank: usize,
    minkowski_bound: f64,
    /// The bound on the index of the units that were found.
    unit_index: f64,
}

/// About the number of primes up to x.
pub(super) fn prime_count(x: f64) -> f64 {
    x / (libm::log(x.max(8.0)) - 1.0)
}

impl Plan {
    /// Before the units are known.
    pub(super) fn new(integers: &Integers) -> Self {
        Self {
            degree: integers.degree(),
            unit_rank: integers.unit_rank(),
            minkowski_bound: minkowski_bound(integers),
            unit_index: 1.0,
        }
    }

    /// For units with this regulator. Short units are listed if that may bring the proof within so many seconds.
    pub(super) fn with_units(
        self,
        integers: &Integers,
        subfields: RealSubfields,
        regulator: f64,
        most_seconds: f64,
    ) -> Self {
        let for_ideals = self.seconds();
        let with_bound = |least: f64| Self {
            unit_index: UPWARDS * regulator / least,
            ..self
        };
        let least = by_mahler_measure(integers, subfields);
        let for_units = with_bound(least).seconds() - for_ideals;
        // The list gets a small share of the time that it may save.
        let count = (for_units.min(most_seconds) * LISTED_FOR_A_SECOND).min(MOST_LISTED);
        if for_ideals > most_seconds || count < LEAST_LISTED {
            return with_bound(least);
        }
        let listed = by_short_units(integers, count);
        with_bound(least.max(listed))
    }

    /// The quicker of the two halves of a proof, where a formula for hR makes either one enough.
    pub(super) fn either_half(
        self,
        unit_index: Option<f64>,
        most_seconds: f64,
        with_units: impl FnOnce(Self, f64) -> Self,
    ) -> Self {
        let quicker = |x: Self, y: Self| if y.seconds() < x.seconds() { y } else { x };
        let no_ideals = Self {
            minkowski_bound: 1.0,
            ..self
        };
        let known = unit_index.map_or(self, |unit_index| {
            quicker(
                self,
                Self {
                    unit_index,
                    ..no_ideals
                },
            )
        });
        quicker(
            known,
            with_units(no_ideals, most_seconds.min(known.seconds())),
        )
    }

    /// Whether the units have to be found exactly.
    pub(super) fn saturates_units(&self) -> bool {
        self.unit_index >= 2.0
    }

    /// The seconds that it takes on one thread. The costs of a prime are fitted to timings, and do not depend on the
    /// machine, so that no answer does.
    pub(super) fn seconds(&self) -> f64 {
        let n = self.degree as f64;
        let rank = self.unit_rank as f64;
        let microseconds_for_ideals = if self.degree <= 4 {
            1.5 * n
        } else {
            0.7 * n * n
        };
        let for_residues = if self.degree <= 4 { 8.0 } else { 0.8 * n * n };
        let for_logarithms = 0.01 * ((rank - 1.0) * self.unit_index).sqrt();
        let microseconds_for_units = (rank + 1.0) * (for_residues + for_logarithms);
        1e-6 * (prime_count(self.minkowski_bound) * microseconds_for_ideals
            + prime_count(self.unit_index) * microseconds_for_units)
    }

    pub(super) fn check_reach(&self) -> Result<()> {
        if self.minkowski_bound > MOST_MINKOWSKI_BOUND {
            return Err(out_of_reach(
                "Minkowski's bound",
                self.minkowski_bound,
                MOST_MINKOWSKI_BOUND,
            ));
        }
        if self.unit_index > MOST_UNIT_INDEX {
            return Err(out_of_reach(
                "the bound on the index of the units",
                self.unit_index,
                MOST_UNIT_INDEX,
            ));
        }
        Ok(())
    }
}

pub(crate) fn out_of_reach(what: &str, size: f64, limit: f64) -> Error {
    Error::Limit(format!(
        "a proof is out of reach: {what} is about {size:.1e}, and the limit is {limit:e}; without one the answer assumes GRH"
    ))
}

/// Every class has an ideal with no larger norm: (n!/nⁿ)·(4/π)^r₂·√|Δ|.
fn minkowski_bound(integers: &Integers) -> f64 {
    let n = integers.degree();
    let of_degree: f64 = (1..=n).map(|k| k as f64 / n as f64).product();
    let of_places = (4.0 / PI).powi(integers.complex_places() as i32);
    UPWARDS * of_degree * of_places * libm::exp(0.5 * integers.log_discriminant())
}

pub(crate) fn search_ran_out() -> Error {
    Error::Limit(
        "the search for a proof reached its limit; without one the answer assumes GRH".into(),
    )
}

/// Whether the relations are shown to be saturated at each prime of their group's order times a `factor`.
pub(crate) fn is_saturated(
    presented: &Presented,
    factor: u8,
    torsion: u32,
    workers: &Workers,
) -> Result<bool> {
    let Presented {
        relations,
        presentation,
    } = presented;
    let primes = factor_big(&presentation.order * factor, &[], false, workers)?;
    let holds_at = |p| relations_are_saturated(relations, presentation, torsion, p, Patience::Long);
    Ok(primes
        .iter()
        .all(|(p, _)| u64::try_from(p).is_ok_and(holds_at)))
}

/// Whether the relations and the units are shown to be complete.
pub(super) fn prove(
    presented: &Presented,
    units: &[Compact],
    plan: &Plan,
    torsion: u32,
    workers: &Workers,
) -> Result<bool> {
    let relations = &presented.relations;
    if plan.seconds() > ANNOUNCED_FROM {
        let seconds = plan.seconds() / thread_count(workers.threads) as f64;
        workers.cancel.announce("the proof", seconds);
    }
    if !relations.reach(
        plan.minkowski_bound as u64,
        IDEALS_FOR_A_PRIME,
        "proving the class group",
        workers,
    )? {
        return Ok(false);
    }
    // The narrow group needs 2 as well.
    if !is_saturated(presented, 2, torsion, workers)? {
        return Ok(false);
    }
    for_all_primes(
        plan.unit_index as u64,
        "proving the units",
        workers,
        |p, _| units_are_saturated(relations, units, torsion, p),
    )
}
