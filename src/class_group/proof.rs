//! Removes the hypothesis from an answer: Minkowski's bound for the generators, and saturation for all else.

use std::f64::consts::PI;

use super::compact::CompactUnit;
use super::request::ProofMode;
use super::saturation::{Patience, relations_are_saturated, units_are_saturated};
use super::search::Presented;
use crate::arith::big_factor::factor_big;
use crate::arith::primes::primes;
use crate::ring::integers::Integers;
use crate::runtime::{Error, Result, Workers};

/// Makes a bound safe against the rounding of doubles.
const UPWARDS: f64 = 1.000_001;

/// No number field has a smaller regulator (Friedman 1989).
const LEAST_REGULATOR: f64 = 0.2;

/// Ideals tried for one prime below Minkowski's bound, before the proof is given up.
const IDEALS_FOR_A_PRIME: usize = 100_000;

/// How far a proof may have to go.
pub(super) struct Limits {
    pub(super) minkowski_bound: f64,
    /// The bound on the index of the units that were found.
    pub(super) unit_index: f64,
}

impl Limits {
    /// By default a proof may take some tens of milliseconds up to degree 4, where fields come in long tables, and about
    /// a second above. On request it may take minutes.
    pub(super) fn of(mode: ProofMode, degree: usize) -> Self {
        let n = degree as f64;
        match mode {
            ProofMode::Proved => Self {
                minkowski_bound: 3e7,
                unit_index: 5e6,
            },
            ProofMode::Auto | ProofMode::Grh if degree > 4 => Self {
                minkowski_bound: 8e6 / (n * n),
                unit_index: 4e5 / n,
            },
            ProofMode::Auto | ProofMode::Grh => Self {
                minkowski_bound: 2e4,
                unit_index: 3e4,
            },
        }
    }
}

pub(crate) fn out_of_reach(what: &str, size: f64, limit: f64) -> Error {
    Error::Limit(format!(
        "a proof is out of reach: {what} is about {size:.1e}, and the limit is {limit:e}; without one the answer assumes GRH"
    ))
}

/// The subfields that hold all the units of infinite order that do not generate the field.
#[derive(Clone, Copy)]
pub(crate) enum RealSubfields {
    None,
    /// One real quadratic field. Its radicand is at least this.
    One(f64),
    /// There may be several subfields with units, as in a biquadratic field or above degree 4.
    Several,
}

/// Every class has an ideal with no larger norm: (n!/nⁿ)·(4/π)^r₂·√|Δ|.
pub(super) fn minkowski_bound(integers: &Integers) -> f64 {
    let n = integers.degree();
    let of_degree: f64 = (1..=n).map(|k| k as f64 / n as f64).product();
    let of_places = (4.0 / PI).powi(integers.complex_places() as i32);
    UPWARDS * of_degree * of_places * libm::exp(0.5 * integers.log_discriminant())
}

/// A lower bound on the regulator: Friedman's for any field, or a better one from the lengths of its units.
///
/// A unit that generates the field has a Mahler measure M with |Δ| ≤ nⁿ·M^(2n − 2), so its logarithms have a length of
/// at least 2 log M/√(r + 1). Those of a power of a subfield's unit ε have at least 2 log ε. That bounds the successive
/// minima, and so by Hermite's constant the lattice's determinant, which is R√(r + 1).
fn least_regulator(integers: &Integers, subfields: RealSubfields) -> f64 {
    /// The r-th power of Hermite's constant, for r from 1.
    const HERMITE_POWERS: [f64; 3] = [1.0, 4.0 / 3.0, 2.0];
    /// Just below the square of the golden ratio. No real quadratic unit above 1 is less than that ratio.
    const GOLDEN_SQUARE: f64 = 2.618;

    let n = integers.degree() as f64;
    let rank = integers.unit_rank();
    let root = (rank as f64 + 1.0).sqrt();
    let log_measure = (integers.log_discriminant() - n * libm::log(n)) / (2.0 * n - 2.0);
    let of_generator = 2.0 * log_measure.max(0.0) / root;
    let shortest = match subfields {
        RealSubfields::None => of_generator,
        // ε = (x + y√m)/2 is above √(m − 4).
        RealSubfields::One(m) => of_generator.min(libm::log((m - 4.0).max(GOLDEN_SQUARE))),
        RealSubfields::Several => return LEAST_REGULATOR,
    };
    let minima = shortest * of_generator.powi(rank as i32 - 1);
    let bound = minima / (HERMITE_POWERS[rank - 1].sqrt() * root);
    (0.999 * bound).max(LEAST_REGULATOR)
}

/// A bound on the index in all units of those with this regulator.
pub(super) fn unit_index_bound(
    integers: &Integers,
    subfields: RealSubfields,
    regulator: f64,
) -> f64 {
    UPWARDS * regulator / least_regulator(integers, subfields)
}

/// Whether the relations and the units are shown to be complete, where the units' index is at most `index`.
pub(super) fn prove(
    presented: &mut Presented,
    units: &[CompactUnit],
    index: f64,
    torsion: u32,
    workers: &Workers,
) -> Result<bool> {
    let Presented {
        relations,
        presentation,
    } = presented;
    let bound = minkowski_bound(relations.decomposition.integers);
    if !relations.reach(bound as u64, IDEALS_FOR_A_PRIME, workers)? {
        return Ok(false);
    }
    // The narrow group needs 2 as well.
    for (p, _) in factor_big(&presentation.order * 2u8, &[], false, workers)? {
        let Ok(p) = u64::try_from(p) else {
            return Ok(false);
        };
        if !relations_are_saturated(relations, presentation, torsion, p, Patience::Long) {
            return Ok(false);
        }
    }
    for p in primes().take_while(|&p| p as f64 <= index) {
        workers.report("proving the units", p as f64 / index)?;
        if !units_are_saturated(relations, units, torsion, p) {
            return Ok(false);
        }
    }
    Ok(true)
}
