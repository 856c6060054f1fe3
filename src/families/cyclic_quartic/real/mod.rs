//! Units, regulator and class number of a real cyclic quartic field (Hasse 1950, Yoshino 1994).

mod hasse;
mod relative_unit;
mod walk;
mod yoshino;

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::IBig;

pub(crate) use self::hasse::{Frame, Number};
use self::relative_unit::RelativeUnit;
pub(crate) use self::yoshino::{Steps, fundamental_unit};
use super::CyclicQuartic;
use crate::analytic::cyclotomic::{EVEN_CONDUCTOR_LIMIT, EvenSums};
use crate::arith::ball::{Ball, BigFloat};
use crate::arith::binary::WordSpan;
use crate::arith::decimal::Decimal;
use crate::arith::factor::Factors;
use crate::class_group::{ProofMode, Request, Solution};
use crate::families::general;
use crate::families::quadratic::{Regulator, Subfield};
use crate::notation::spelling;
use crate::ring::Product;
use crate::runtime::{Cancel, Error, Result, verify};

/// The unit group of one field.
pub(crate) struct Units {
    pub(crate) frame: Frame,
    /// The fundamental unit of k.
    pub(crate) epsilon: Number,
    relative: RelativeUnit,
    /// Present if Q_K = 2.
    pub(crate) steps: Option<Steps>,
    /// The norm of the Gaussian integer L′(0, χ)/λ(E).
    cyclotomic_index: u64,
}

impl Units {
    pub(crate) fn new(
        field: &CyclicQuartic,
        factors: &Factors,
        regulator: &Regulator,
        cancel: &Cancel,
    ) -> Result<Self> {
        let sums = EvenSums::new(&field.character(factors), cancel)?;
        let frame = Frame::new(field, &sums)?;
        let relative = RelativeUnit::fundamental(&frame, sums.derivative, cancel)?;
        // |L′| < 2·10^4 is known to 10^−7 and |λ| > 1, so the quotient of their squares is known to 0.01.
        let index = (sums.derivative[0].powi(2) + sums.derivative[1].powi(2)) / relative.size();
        verify(
            index > 0.5 && (index - index.round()).abs() < 0.01,
            "a cyclotomic unit has no integral index",
        )?;
        let [x, y] = regulator.doubled_coordinates(cancel)?;
        let epsilon = Number::new([x * 2, y * 2, 0.into(), 0.into()]);
        let steps = fundamental_unit(&frame, &epsilon, &relative.number);
        Ok(Self {
            frame,
            epsilon,
            relative,
            steps,
            cyclotomic_index: index.round() as u64,
        })
    }

    /// The relative fundamental unit E.
    pub(crate) fn relative(&self) -> &Number {
        &self.relative.number
    }

    /// Hasse's Q_K.
    fn index(&self) -> u64 {
        1 + u64::from(self.steps.is_some())
    }

    /// R = 2·log ε·|λ(E)|²/Q_K. Of E and E″ one is at least 1 in size, and so is one of E′ and E‴.
    fn regulator(&self, subfield: &Regulator, bits: usize, cancel: &Cancel) -> Result<Ball> {
        let precision = bits + 8;
        let (values, scale) = self.frame.conjugates(self.relative(), precision);
        let square = |power: usize| {
            let larger = (&values[power])
                .unsigned_abs()
                .max((&values[power + 2]).unsigned_abs());
            let logarithm = BigFloat::approximate(larger >> (scale - precision), precision, 2).ln();
            logarithm.mul(&logarithm)
        };
        Ok(square(0)
            .add(&square(1))
            .mul(&subfield.ball(precision, cancel)?)
            .times(2 / self.index()))
    }

    /// The number of sign patterns that no unit has, as a power of 2.
    fn missing_signatures(&self) -> usize {
        let bits = |unit: &Number| {
            self.frame.signs(unit).iter().fold(0u8, |bits, &sign| {
                bits << 1 | u8::from(sign == Sign::Negative)
            })
        };
        let first = bits(
            self.steps
                .as_ref()
                .map_or(self.relative(), |steps| &steps.star),
        );
        let conjugates =
            std::iter::successors(Some(first), |bits| Some((bits << 1 | bits >> 3) & 15)).take(3);
        let patterns = conjugates.chain([bits(&self.epsilon), 15]);
        4 - WordSpan::rank_of(patterns.map(u64::from))
    }

    /// The factors of a unit: itself, or those of its compact form.
    fn factors(&self, unit: &Number, request: &Request) -> Result<Vec<Number>> {
        let height = self.frame.logarithms(unit).into_iter().fold(0.0, f64::max);
        if request.expands(height)? {
            Ok(vec![unit.clone()])
        } else {
            walk::compact(&self.frame, unit, &request.cancel)
        }
    }

    /// ε, E and E′; or E*, E*′ and E*″.
    fn fundamental(&self, subfield: &Regulator, request: &Request) -> Result<Vec<Product>> {
        let factors = self.factors(
            self.steps
                .as_ref()
                .map_or(self.relative(), |steps| &steps.star),
            request,
        )?;
        let conjugate = |power| {
            Product::compact(
                factors
                    .iter()
                    .map(|factor| self.frame.in_radicals(&factor.conjugate(power)))
                    .collect(),
            )
        };
        Ok(match self.steps {
            Some(_) => (0..3).map(conjugate).collect(),
            None => vec![
                subfield.unit_in_radical(self.frame.field.d, request)?,
                conjugate(0),
                conjugate(1),
            ],
        })
    }

    /// The quantities of Yoshino's table, for the report.
    fn particulars(
        &self,
        subfield: &Regulator,
        request: &Request,
    ) -> Result<Vec<(&'static str, String)>> {
        let (frame, [omega, omega_prime]) = (&self.frame, self.frame.name_omegas());
        let spelt = |unit: &Number| {
            Ok(match &self.factors(unit, request)?[..] {
                [whole] => format!("{}\n= {}", frame.spell(whole), frame.spell_in_x(whole)),
                factors => {
                    let exponents: Vec<IBig> = (0..factors.len())
                        .rev()
                        .map(|doublings| IBig::ONE << doublings)
                        .collect();
                    let bases = factors.iter().map(|factor| frame.spell(factor));
                    spelling::join_powers(bases.zip(&exponents).collect()).replace("*(", "\n*(")
                }
            })
        };
        let mut lines = vec![
            (
                "F, f, a + bi",
                format!(
                    "{}, {}, {}",
                    frame.field.conductor(),
                    frame.f,
                    frame.spell_basis_number()
                ),
            ),
            (
                "epsilon",
                spelling::product(&subfield.unit_in_radical(frame.field.d, request)?)
                    .replace("*(", "\n*("),
            ),
            (
                "Omega, Omega'",
                format!(
                    "{omega} = {:.4}, {omega_prime} = {:.4}",
                    frame.omegas[0], frame.omegas[1]
                ),
            ),
            (
                "Hasse's coordinates",
                "[u, v0+v1*i] = (u + v0*Omega + v1*Omega')/2".to_owned(),
            ),
            ("relative unit E", spelt(self.relative())?),
            ("Q_K", self.index().to_string()),
        ];
        if let Some(steps) = &self.steps {
            lines.push(("E*", spelt(&steps.star)?));
        }
        Ok(lines)
    }
}

/// From this conductor on, the general method under GRH is faster than the cyclotomic unit.
const RELATIONS_FROM_CONDUCTOR: u64 = 150_000;

/// The invariants by the general method, and Q_K from its units: it is 2 just when one has the norm ±ε^odd to k.
fn solve_by_relations(
    field: &CyclicQuartic,
    subfield: &Subfield,
    request: &Request,
) -> Result<Solution> {
    let (mut solution, units) = general::solve_member(field, request)?;
    if request.wanted.unit_index {
        let epsilon = subfield.regulator(request)?.ball(160, &request.cancel)?;
        // The two middle roots are ±θ, so they lie over one place of k.
        let is_odd = |unit: &Vec<Ball>| {
            let norm = unit[1].add(&unit[2]);
            let twice: IBig = ((norm.middle << (epsilon.bits + 1)) / &epsilon.middle) >> norm.bits;
            (twice + IBig::ONE) & 2u8 == 2u8
        };
        solution.unit_index = Some((1 + u8::from(units.iter().any(is_odd))).into());
    }
    Ok(solution)
}

/// The invariants of a real field.
pub(super) fn solve(
    field: &CyclicQuartic,
    factors: &Factors,
    subfield: &Subfield,
    request: &Request,
) -> Result<Solution> {
    let (wanted, cancel) = (&request.wanted, &request.cancel);
    let mut solution = Solution::default();
    if !(wanted.full_class_number() || wanted.regulator || wanted.units || wanted.unit_index) {
        return Ok(solution);
    }
    if field.conductor()
        > if request.proof == ProofMode::Grh {
            RELATIONS_FROM_CONDUCTOR
        } else {
            EVEN_CONDUCTOR_LIMIT
        }
    {
        return solve_by_relations(field, subfield, request);
    }
    let regulator = subfield.regulator(request)?;
    let units = match Units::new(field, factors, regulator, cancel) {
        Err(Error::Limit(_)) => return solve_by_relations(field, subfield, request),
        units => units?,
    };
    solution.unit_method = Some("roots of a cyclotomic unit, and Yoshino's algorithm");
    solution.unit_index = Some(units.index().into());
    solution.regulator = wanted
        .regulator
        .then(|| {
            Decimal::round(request.digits, |bits| {
                units.regulator(regulator, bits, cancel)
            })
        })
        .transpose()?;
    solution.units = wanted
        .units
        .then(|| units.fundamental(regulator, request))
        .transpose()?;
    if wanted.particulars {
        solution.particulars = units.particulars(regulator, request)?;
    }
    if wanted.full_class_number() {
        let twice = units.index() * units.cyclotomic_index;
        verify(
            twice.is_multiple_of(2),
            "a class number is not a multiple of its subfield's",
        )?;
        let h = subfield.class_number(ProofMode::Proved, request)?.0 * (twice / 2);
        solution.class_method =
            Some("index of a cyclotomic unit, times the class number of the subfield");
        let narrow = if wanted.narrow_class_number || wanted.narrow_class_group {
            Some(&h << units.missing_signatures())
        } else {
            None
        };
        solution.set_class_numbers(h, narrow, wanted);
    }
    Ok(solution)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::factor::factor;
    use crate::families::cyclic_quartic::with_conductor;

    fn all_units(conductors: std::ops::Range<u64>) -> impl Iterator<Item = Units> {
        conductors
            .flat_map(|f| with_conductor(f, &factor(f), true))
            .map(|field| {
                let regulator =
                    Regulator::new(field.subfield_discriminant().into(), &Cancel::new()).unwrap();
                Units::new(
                    &field,
                    &factor(field.conductor()),
                    &regulator,
                    &Cancel::new(),
                )
                .unwrap()
            })
    }

    #[test]
    fn hasses_unit_has_its_two_norms_for_every_conductor_below_4000() {
        let (mut fields, mut of_index_two) = (0, 0);
        for units in all_units(1..4000) {
            let frame = &units.frame;
            assert!(frame.relative_unit_norm(units.relative()).is_some());
            if let Some(Steps { star, .. }) = &units.steps {
                assert!(
                    frame
                        .mul(star, &star.conjugate(1))
                        .ratio_to(units.relative())
                        .is_some()
                );
                assert!(frame.relative_norm(star).ratio_to(&units.epsilon).is_some());
                of_index_two += 1;
            }
            fields += 1;
        }
        assert_eq!((fields, of_index_two), (1536, 306));
    }

    #[test]
    fn a_compact_unit_multiplies_out_to_the_unit() {
        for units in all_units(500_000..500_020) {
            let (frame, unit) = (&units.frame, units.relative());
            let factors = walk::compact(frame, unit, &Cancel::new()).unwrap();
            assert!(factors.iter().all(|factor| frame.spell(factor).len() < 300));
            assert_eq!(
                factors
                    .into_iter()
                    .reduce(|product, factor| frame.mul(&frame.mul(&product, &product), &factor))
                    .as_ref(),
                Some(unit)
            );
        }
    }
}
