//! Class groups and units of large discriminants, in subexponential time and under GRH.
//! `docs/methods/relations.md` has the argument.

pub(super) mod form;
mod long_cycle;
mod order;
mod search;

use dashu_int::{IBig, UBig};

use self::form::BigForms;
pub(crate) use self::order::{LargeOrder, field_discriminant, is_within_limit};
use self::search::{Complete, search};
use super::discriminant::{Discriminant, LIMIT};
use super::regulator::Regulator;
use super::solve::{check_provable, prefers_sieve};
use super::suborder::{SolvedField, Suborder};
use super::unit::CompactUnit;
use crate::algebra::groups::structure::AbelianGroup;
use crate::arith::big_factor::factor_big;
use crate::arith::decimal::Decimal;
use crate::class_group::{Proof, ProofMode, Request, Solution, Wanted};
use crate::runtime::{Error, Result, verify};

const METHOD: &str = "relations from the quadratic sieve, checked against the Euler product";

/// More digits than this come sooner from the unit than from the relations.
const MOST_DIGITS_FROM_RELATIONS: u32 = 60;

impl LargeOrder {
    pub(super) fn of_word(order: &Discriminant) -> Result<Self> {
        let factors = factor_big(order.conductor().into(), &[], false, &Default::default())?;
        Ok(Self::trusted(order.value().into(), factors))
    }

    /// The values of its field, with the unit if that is real.
    fn solve_field(&self, wanted: Wanted, request: &Request) -> Result<SolvedField> {
        let request = Request {
            wanted,
            digits: 15,
            ..request.clone()
        };
        let d = self.fundamental();
        let is_real = d > IBig::ZERO;
        let word = i128::try_from(&d)
            .ok()
            .filter(|&word| word.unsigned_abs() <= LIMIT && !prefers_sieve(word, &request));
        if let Some(word) = word {
            let solution = Discriminant::trusted(word, 1).solve(&request)?;
            let regulator = is_real
                .then(|| Regulator::new(word, &request.cancel))
                .transpose()?;
            return Ok(SolvedField {
                solution,
                regulator,
            });
        }
        let (solution, regulator) =
            Self::trusted(d, Vec::new()).solve_with_unit(&request, is_real)?;
        Ok(SolvedField {
            solution,
            regulator,
        })
    }

    /// The invariants of an order that is not maximal, from those of its field. Nothing, if its group is out of reach.
    pub(super) fn solve_from_field(&self, request: &Request) -> Result<Option<Solution>> {
        let conductor = self.conductor_factors(&request.workers())?;
        let field = self.solve_field(Suborder::wanted_of_field(&request.wanted), request)?;
        Suborder::new(&self.fundamental(), conductor).solve(&field, request)
    }

    /// h(order)/h(field), for an order that was sieved.
    fn relative_class_number(&self, h: &UBig, request: &Request) -> Result<UBig> {
        if self.index().is_one() {
            return Ok(UBig::ONE);
        }
        let field = self.solve_field(
            Wanted {
                class_number: true,
                ..Wanted::default()
            },
            request,
        )?;
        let of_field = field
            .solution
            .class_number
            .filter(|of_field| (h % of_field).is_zero());
        of_field.map(|of_field| h / of_field).ok_or_else(|| {
            Error::Internal("an order's class number is no multiple of its field's".into())
        })
    }

    /// Refuses a unit that is too long to expand, before the seconds that it would take to find it.
    fn check_expansion(&self, request: &Request) -> Result<()> {
        let longest = Request::LONGEST_UNIT_DIGITS * std::f64::consts::LN_10;
        let is_expanded = request.expand && request.wanted.units && self.value > IBig::from(LIMIT);
        if is_expanded
            && long_cycle::is_longer_than(&BigForms::new(&self.value), longest, &request.cancel)?
        {
            return Err(Error::Limit(
                "the unit has too many digits to expand: the limit is 10^7".into(),
            ));
        }
        Ok(())
    }

    pub(crate) fn solve(&self, request: &Request) -> Result<Solution> {
        self.check_expansion(request)?;
        let wanted = &request.wanted;
        let is_maximal = self.conductor_factors(&request.workers())?.is_empty();
        if is_maximal && !wanted.full_class_number() && wanted.relative_class_number {
            let rest = Request {
                wanted: Wanted {
                    relative_class_number: false,
                    ..*wanted
                },
                ..request.clone()
            };
            return Ok(Solution {
                relative_class_number: Some(UBig::ONE),
                ..self.solve(&rest)?
            });
        }
        let has_work = wanted.classes() || wanted.regulator || wanted.units || wanted.unit_norm;
        if !is_maximal
            && has_work
            && let Some(solution) = self.solve_from_field(request)?
        {
            return Ok(solution);
        }
        if !is_maximal && has_work && request.proof == ProofMode::Proved {
            return Err(Error::Limit(
                "the group of this order cannot be proved, though its class number can: it passes the limit of 2^32 on the order of a logarithm, or of 3*10^6 on the length of cycles".into(),
            ));
        }
        self.solve_with_unit(request, false)
            .map(|(solution, _)| solution)
    }

    /// The invariants by the sieve, and the unit of a real order if it is `needed` or was found on the way.
    pub(super) fn solve_with_unit(
        &self,
        request: &Request,
        needed: bool,
    ) -> Result<(Solution, Option<Regulator>)> {
        let (wanted, workers, is_real) =
            (&request.wanted, &request.workers(), self.value > IBig::ZERO);
        let mut solution = Solution {
            regulator: (!is_real).then_some(Decimal::ONE),
            units: (!is_real).then(Vec::new),
            ..Solution::default()
        };
        let needs_search = wanted.classes()
            || (is_real && (needed || wanted.regulator || wanted.units || wanted.unit_norm));
        if needs_search && request.proof == ProofMode::Proved {
            check_provable(u128::MAX, request.proof)?;
        }
        if !needs_search {
            return Ok((solution, None));
        }
        let Complete {
            relations,
            presentation,
            units,
        } = search(self, workers)?;
        let (h, forms, cancel) = (
            &presentation.order,
            BigForms::new(&self.value),
            &request.cancel,
        );
        (solution.proof, solution.class_method, solution.class_number) =
            (Proof::Grh, Some(METHOD), Some(h.clone()));
        solution.relative_class_number = wanted
            .relative_class_number
            .then(|| self.relative_class_number(h, request))
            .transpose()?;
        if wanted.generators {
            workers.report("Smith form", 0.0)?;
            let factors = presentation.cyclic_factors(cancel)?;
            let generator = |powers: &[(usize, UBig)]| {
                let powers: Vec<_> = powers
                    .iter()
                    .map(|(column, exponent)| {
                        (relations.prime_form(&forms, *column), exponent.clone())
                    })
                    .collect();
                forms.representative(forms.product(&powers))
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
            solution.class_group = Some(presentation.group(workers)?);
        }
        let Some(mut units) = units else {
            (solution.narrow_class_number, solution.narrow_class_group) =
                (Some(h.clone()), solution.class_group.clone());
            return Ok((solution, None));
        };

        solution.unit_method = Some(METHOD);
        if wanted.narrow_class_number || wanted.narrow_class_group || wanted.unit_norm {
            // Up to the sign of the number, that of its norm is all that its two signs say.
            let factors = presentation.narrow_factors(
                2,
                |row| relations.has_negative_norm(row).into(),
                cancel,
            )?;
            let narrow: UBig = factors.iter().product();
            (solution.unit_norm, solution.narrow_class_number) =
                (Some(if narrow == *h { -1 } else { 1 }), Some(narrow));
            solution.narrow_class_group = Some(AbelianGroup::with_factors(factors));
        }
        if !(needed || wanted.units || request.digits > MOST_DIGITS_FROM_RELATIONS) {
            let enclose = |bits| {
                units
                    .refine(&presentation, &relations, bits)
                    .map(|()| units.regulator())
            };
            solution.regulator = wanted
                .regulator
                .then(|| Decimal::round(request.digits, enclose))
                .transpose()?;
            return Ok((solution, None));
        }
        let regulator = Regulator::of_unit(CompactUnit::at(&forms, &units.regulator(), cancel)?);
        verify(
            solution.unit_norm.is_none_or(|norm| norm == regulator.norm),
            "a unit does not match the narrow class number",
        )?;
        solution.regulator = wanted
            .regulator
            .then(|| regulator.decimal(1, request))
            .transpose()?;
        solution.units = wanted
            .units
            .then(|| regulator.unit_in_radical(self.radicand(), request))
            .transpose()?
            .map(|unit| vec![unit]);
        Ok((solution, Some(regulator)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::form::BigForm;
    use super::*;
    use crate::families::quadratic::solve::solve_on_words;
    use crate::ring::Representative;
    use crate::testing::seeded;

    fn agrees_with_the_search(d: i128) {
        let Ok(order) = Discriminant::new(&d.into()) else {
            return;
        };
        let request = Request::new(Wanted::ALL);
        let (sieved, mut searched) = (
            LargeOrder::new(&d.into())
                .unwrap()
                .solve_with_unit(&request, false)
                .unwrap()
                .0,
            Solution::default(),
        );
        solve_on_words(&order, None, None, &request, &mut searched).unwrap();
        let values = |solution: &Solution| {
            let short_units = solution
                .units
                .clone()
                .filter(|units| units.iter().all(|unit| unit.powers().len() == 1));
            format!(
                "{:?}",
                (
                    &solution.class_group,
                    &solution.narrow_class_group,
                    &solution.regulator,
                    solution.unit_norm,
                    &solution.relative_class_number,
                    short_units
                )
            )
        };
        assert_eq!(values(&sieved), values(&searched), "{d}");
        let fewer = Request::new(Wanted {
            units: false,
            generators: false,
            ..Wanted::ALL
        });
        let rough = LargeOrder::new(&d.into()).unwrap().solve(&fewer).unwrap();
        assert_eq!(
            (rough.class_group, rough.regulator),
            (searched.class_group, searched.regulator),
            "{d}"
        );

        let numbers = Request::new(Wanted {
            class_number: true,
            relative_class_number: true,
            ..Wanted::default()
        });
        let bare = LargeOrder::new(&d.into()).unwrap().solve(&numbers).unwrap();
        assert_eq!(
            (&bare.class_number, &bare.relative_class_number),
            (&sieved.class_number, &sieved.relative_class_number),
            "{d}"
        );

        let forms = BigForms::new(&d.into());
        for (generator, order) in sieved
            .generators
            .unwrap()
            .iter()
            .zip(sieved.class_group.unwrap().factors())
            .filter(|_| d < 0)
        {
            let Representative::Form([a, b, _]) = generator else {
                panic!("{d}")
            };
            let is_trivial = |exponent: UBig| {
                forms.product(&[(
                    BigForm {
                        a: a.clone(),
                        b: b.clone(),
                    },
                    exponent,
                )]) == forms.principal()
            };
            let primes = factor_big(order.clone(), &[], false, &Default::default()).unwrap();
            assert!(
                is_trivial(order.clone()) && primes.iter().all(|(p, _)| !is_trivial(&order / p)),
                "{d}"
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(40))]
        #[test]
        fn the_sieve_agrees_with_baby_steps_and_giant_steps(n in 1i128 << 56..1 << 57, shift in 0..14u32, sign in prop::sample::select(vec![-1, 1]), f in 2..20_000i128) {
            let (n, small) = (n >> shift, n >> (28 + shift / 2));
            // Any discriminant, an order, one with many genera, and one with a small regulator.
            for d in [4 * sign * n + (n & 1), (4 * sign * (n / f / f) + 1) * f * f, sign * 4 * 4_849_845 * (n >> 22), small * small + 4 * sign] {
                agrees_with_the_search(d);
            }
        }
    }

    /// Sets the exact sequence against the forms of the order itself, and checks that the generators generate.
    fn agrees_with_the_forms(d: i128, f: i128) {
        let value = d * f * f;
        let request = Request::new(Wanted::ALL);
        let derived = LargeOrder::new(&value.into())
            .unwrap()
            .solve_from_field(&request)
            .unwrap()
            .unwrap();
        let mut searched = Solution::default();
        solve_on_words(
            &Discriminant::new(&value.into()).unwrap(),
            None,
            None,
            &request,
            &mut searched,
        )
        .unwrap();
        let values = |solution: &Solution| {
            let groups = [
                solution.class_group.clone(),
                solution.narrow_class_group.clone(),
            ];
            let short_units = solution
                .units
                .clone()
                .filter(|units| units.iter().all(|unit| unit.powers().len() == 1));
            (
                groups,
                solution.regulator.clone(),
                solution.unit_norm,
                solution.relative_class_number.clone(),
                short_units,
                solution.proof,
            )
        };
        assert_eq!(values(&derived), values(&searched), "{d} {f}");

        // A class is known by the least form of its cycle.
        let forms = BigForms::new(&value.into());
        let least = |form: BigForm| {
            let mut cycle = vec![form];
            while d > 0 && (cycle.len() == 1 || cycle[0] != cycle[cycle.len() - 1]) {
                cycle.push(forms.forward(&cycle[cycle.len() - 1], &mut |_, _, _| ()));
            }
            cycle
                .into_iter()
                .min_by_key(|form| (form.a.clone(), form.b.clone()))
                .unwrap()
        };
        if derived.class_number > Some(100u8.into()) {
            return;
        }
        let mut classes = std::collections::HashSet::from([least(forms.principal())]);
        for (generator, order) in derived
            .generators
            .unwrap()
            .into_iter()
            .zip(derived.class_group.unwrap().factors())
        {
            let Representative::Form([a, b, _]) = generator else {
                panic!("{d} {f}")
            };
            let generator = BigForm { a, b };
            assert_eq!(
                least(forms.product(&[(generator.clone(), order.clone())])),
                least(forms.principal()),
                "{d} {f}"
            );
            for mut class in classes.clone() {
                for _ in 1..u32::try_from(&order).unwrap() {
                    class = forms.compose(&class, &generator, &mut |_, _, _| ());
                    assert!(classes.insert(least(class.clone())), "{d} {f}");
                }
            }
        }
    }

    #[test]
    fn an_order_has_the_group_that_its_field_gives() {
        for d in [
            -3, -4, -7, -8, -15, -20, -23, -56, -84, -3299, 5, 8, 12, 13, 40, 60, 136, 145, 229,
            316, 328, 505,
        ] {
            for f in (2..20).chain([24, 25, 27, 32, 35, 36, 49, 60, 64, 81, 91, 133, 210]) {
                agrees_with_the_forms(d, f);
            }
        }
    }

    #[test]
    fn a_long_cycle_is_never_claimed_for_a_short_one() {
        for d in (0..12)
            .map(|k| 400_000_000_001 + 4 * k)
            .chain([5, 10i128.pow(18) + 4])
        {
            let cancel = crate::Cancel::new();
            let regulator = Regulator::new(d, &cancel).unwrap().value;
            let is_longer = |length| {
                long_cycle::is_longer_than(&BigForms::new(&d.into()), length, &cancel).unwrap()
            };
            assert!(!is_longer(regulator), "{d}");
            assert!(regulator < 20_000.0 || is_longer(regulator / 2.0), "{d}");
        }
    }

    #[test]
    fn groups_of_high_odd_rank_are_found() {
        [
            -5_393_946_914_743,
            -258_559_351_511_807,
            -3 * 3i128.pow(8) * (7 * 13 * 19 * 31i128).pow(2),
        ]
        .into_iter()
        .for_each(agrees_with_the_search);
    }

    #[test]
    fn a_class_number_of_twenty_digits_is_right_on_any_number_of_threads() {
        let order = LargeOrder::new(&(-IBig::from(10).pow(40) - 139)).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            order
                .solve(&Request {
                    threads,
                    ..Request::new(Wanted::ALL)
                })
                .unwrap()
        });
        assert_eq!(
            one.class_number,
            Some(62_154_023_241_884_141_855u128.into())
        );
        assert_eq!(
            (one.class_group, one.generators),
            (three.class_group, three.generators)
        );
    }
}
