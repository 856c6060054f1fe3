//! From a ring of integers to its invariants, and their proof where that is cheap or asked for.

use std::f64::consts::PI;

use dashu_int::UBig;

use super::compact::CompactUnit;
use super::relations::Relations;
use super::saturation::{Patience, relations_are_saturated, units_are_saturated};
use super::search::from_nothing;
use super::{Proof, ProofMode, Request, Solution};
use crate::algebra::groups::relations::Presentation;
use crate::algebra::groups::structure::AbelianGroup;
use crate::arith::ball::Ball;
use crate::arith::big_factor::factor_big;
use crate::arith::decimal::Decimal;
use crate::arith::primes::primes;
use crate::ring::ideal::Ideals;
use crate::ring::integers::Integers;
use crate::ring::order::Primitive;
use crate::ring::prime::Decomposition;
use crate::runtime::{Error, Result, Workers, verify};

/// The largest Minkowski bound, and the largest index of the units, that is ruled out by default: some tens of milliseconds.
const AUTO_PROOF_LIMITS: [f64; 2] = [2e4, 3e4];

/// The same on request: a few minutes.
const PROOF_LIMITS: [f64; 2] = [3e7, 5e6];

const METHOD: &str = "Buchmann's relations, checked against the Euler product";
const PROVED_METHOD: &str = "Buchmann's relations, proved by Minkowski's bound and saturation";

/// A field as the general method needs it.
pub(crate) struct Problem<'a> {
    pub(crate) integers: &'a Integers,
    /// A small generator, and the one in which answers are written.
    pub(crate) generator: &'a Primitive,
    pub(crate) x: &'a Primitive,
    pub(crate) torsion: u32,
    pub(crate) subfields: RealSubfields,
}

/// The real quadratic subfields, which hold all the units of infinite order that do not generate the field.
#[derive(Clone, Copy)]
pub(crate) enum RealSubfields {
    None,
    /// Its radicand is at least this.
    One(f64),
    Three,
}

pub(crate) fn out_of_reach(what: &str, size: f64, limit: f64) -> Error {
    Error::Limit(format!(
        "a proof is out of reach: {what} is about {size:.1e}, and the limit is {limit:e}; without one the answer assumes GRH"
    ))
}

impl Problem<'_> {
    /// Every class has an ideal with no larger norm.
    fn minkowski_bound(&self) -> f64 {
        let (n, pairs) = (
            self.integers.degree(),
            (self.integers.degree() - self.integers.real_places()) / 2,
        );
        1.000_001
            * [2.0 / 9.0, 3.0 / 32.0][n - 3]
            * (4.0 / PI).powi(pairs as i32)
            * libm::exp(0.5 * self.integers.log_discriminant())
    }

    /// A lower bound on the regulator: Friedman's 0.2 for any field, or better from the lengths of its units.
    ///
    /// A unit that generates the field has a Mahler measure M with |Δ| ≤ nⁿ·M^(2n − 2), so its logarithms have a length of
    /// at least 2 log M/√(r + 1). Those of a power of a subfield's unit ε have at least 2 log ε. That bounds the successive
    /// minima, and so by Hermite's constant the lattice's determinant, which is R√(r + 1).
    fn least_regulator(&self) -> f64 {
        let n = self.integers.degree() as f64;
        let rank = self.integers.unit_rank();
        let root = (rank as f64 + 1.0).sqrt();
        let measure = (self.integers.log_discriminant() - n * libm::log(n)) / (2.0 * n - 2.0);
        let of_generator = 2.0 * measure.max(0.0) / root;
        let shortest = match self.subfields {
            RealSubfields::None => of_generator,
            // ε = (x + y√m)/2 has x² ≥ m − 4, and no ε is below the golden ratio.
            RealSubfields::One(m) => of_generator.min(libm::log((m - 4.0).max(2.618))),
            RealSubfields::Three => 0.0,
        };
        let hermite_power = [1.0f64, 4.0 / 3.0, 2.0][rank - 1];
        let bound = shortest * of_generator.powi(rank as i32 - 1) / (hermite_power.sqrt() * root);
        (0.999 * bound).max(0.2)
    }

    /// Whether the relations and the units are shown to be complete, where the units' index is at most `index`.
    fn prove(
        &self,
        relations: &mut Relations,
        presentation: &Presentation,
        units: &[CompactUnit],
        index: f64,
        workers: &Workers,
    ) -> Result<bool> {
        if !relations.reach(self.minkowski_bound() as u64, workers)? {
            return Ok(false);
        }
        // The narrow group needs 2 as well.
        for (p, _) in factor_big(&presentation.order * 2u8, &[], false, workers)? {
            let is_saturated = |p| {
                relations_are_saturated(relations, presentation, self.torsion, p, Patience::Long)
            };
            if !u64::try_from(p).is_ok_and(is_saturated) {
                return Ok(false);
            }
        }
        for p in primes().take_while(|&p| p as f64 <= index) {
            workers.report("proving the units", p as f64 / index)?;
            if !units_are_saturated(relations, units, self.torsion, p) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fills in the groups and the generators.
    pub(crate) fn describe_groups(
        &self,
        relations: &Relations,
        presentation: &Presentation,
        request: &Request,
        solution: &mut Solution,
    ) -> Result<()> {
        let wanted = &request.wanted;
        if wanted.generators && !presentation.order.is_one() {
            let (factors, ideals) = (
                presentation.cyclic_factors(&request.cancel)?,
                Ideals::new(self.integers, 0)?,
            );
            let generator = |powers: &[(usize, UBig)]| {
                let power = |(column, exponent): &(usize, UBig)| {
                    (ideals.of_prime(&relations.base[*column]), exponent.clone())
                };
                let powers: Vec<_> = powers.iter().map(power).collect();
                ideals.representative(&ideals.product(&powers), self.x)
            };
            solution.generators = Some(
                factors
                    .iter()
                    .map(|(_, powers)| generator(powers))
                    .collect(),
            );
            solution.class_group = Some(AbelianGroup::with_factors(
                factors.into_iter().map(|(order, _)| order),
            ));
        } else if wanted.structure() {
            solution.class_group = Some(presentation.group(&request.workers())?);
            solution.generators = wanted.generators.then(Vec::new);
        }
        if self.integers.real_places() == 0 {
            (solution.narrow_class_number, solution.narrow_class_group) = (
                Some(presentation.order.clone()),
                solution.class_group.clone(),
            );
        } else if wanted.narrow_class_group
            || (wanted.narrow_class_number && solution.narrow_class_number.is_none())
        {
            let factors = presentation.narrow_factors(
                self.integers.real_places(),
                relations.signs()?,
                &request.cancel,
            )?;
            let order: UBig = factors.iter().product();
            verify(
                solution
                    .narrow_class_number
                    .as_ref()
                    .is_none_or(|known| *known == order),
                "two methods disagree on a narrow class number",
            )?;
            (solution.narrow_class_number, solution.narrow_class_group) =
                (Some(order), Some(AbelianGroup::with_factors(factors)));
        }
        Ok(())
    }

    /// All invariants, and the logarithms of the fundamental units at all places but the last.
    pub(crate) fn solve(&self, request: &Request) -> Result<(Solution, Vec<Vec<Ball>>)> {
        let (wanted, workers) = (&request.wanted, &request.workers());
        let [most_norm, most_index] = if request.proof == ProofMode::Proved {
            PROOF_LIMITS
        } else {
            AUTO_PROOF_LIMITS
        };
        if request.proof == ProofMode::Proved && self.minkowski_bound() > most_norm {
            return Err(out_of_reach(
                "Minkowski's bound",
                self.minkowski_bound(),
                most_norm,
            ));
        }
        let decomposition = Decomposition::new(self.integers, self.generator);
        let (mut relations, presentation, mut units) =
            from_nothing(&decomposition, self.torsion, workers)?;
        let index = 1.000_001 * units.regulator().to_f64() / self.least_regulator();
        if request.proof == ProofMode::Proved && index > most_index {
            return Err(out_of_reach(
                "the bound on the index of the units",
                index,
                most_index,
            ));
        }
        let proves = request.proof != ProofMode::Grh
            && self.minkowski_bound() <= most_norm
            && index <= most_index;
        let exact = units
            .logarithms
            .iter()
            .filter(|_| proves || wanted.units)
            .map(|logarithms| CompactUnit::at(self.integers, logarithms, &request.cancel));
        let exact: Vec<CompactUnit> = exact.collect::<Result<_>>()?;
        let proves = proves && self.prove(&mut relations, &presentation, &exact, index, workers)?;
        if !proves && request.proof == ProofMode::Proved {
            return Err(Error::Limit(
                "the search for a proof reached its limit; without one the answer assumes GRH"
                    .into(),
            ));
        }

        let (proof, method) = if proves {
            (Proof::Proved, PROVED_METHOD)
        } else {
            (Proof::Grh, METHOD)
        };
        let mut solution = Solution {
            proof,
            class_method: Some(method),
            unit_method: Some(method),
            class_number: Some(presentation.order.clone()),
            ..Solution::default()
        };
        self.describe_groups(&relations, &presentation, request, &mut solution)?;
        solution.units = wanted
            .units
            .then(|| {
                exact
                    .iter()
                    .map(|unit| unit.in_root(self.integers, self.x, request))
                    .collect()
            })
            .transpose()?;
        let enclose = |bits| {
            units
                .refine(&presentation, &relations, bits)
                .map(|()| units.regulator())
        };
        solution.regulator = wanted
            .regulator
            .then(|| Decimal::round(request.digits, enclose))
            .transpose()?;
        Ok((solution, units.logarithms))
    }
}
