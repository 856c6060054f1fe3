//! Class groups and units of large discriminants, in subexponential time and under GRH.
//! `docs/methods/relations.md` has the argument.

pub(super) mod form;
mod order;
mod search;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use self::form::BigForms;
pub(crate) use self::order::{LargeOrder, field_discriminant, is_within_limit};
use self::search::{Complete, search};
use super::discriminant::{Discriminant, LIMIT};
use super::regulator::Regulator;
use super::solve::check_provable;
use super::unit::CompactUnit;
use crate::algebra::structure::AbelianGroup;
use crate::arith::big_factor::factor_big;
use crate::arith::decimal::Decimal;
use crate::arith::modular::big_kronecker;
use crate::arith::workers::Workers;
use crate::error::{Error, Result, verify};
use crate::family::{Proof, ProofMode, Representative, Request, Solution, Wanted};

const METHOD: &str = "relations from the quadratic sieve, checked against the Euler product";

/// More digits than this come sooner from the unit than from the relations.
const MOST_DIGITS_FROM_RELATIONS: u32 = 60;

impl LargeOrder {
    pub(super) fn of_word(order: &Discriminant) -> Result<Self> {
        let factors = factor_big(order.conductor().into(), &[], false, &Default::default())?;
        Ok(Self::trusted(order.value().into(), factors))
    }

    /// The class number of its field.
    fn solve_field(&self, request: &Request) -> Result<Solution> {
        let request = Request { wanted: Wanted { class_number: true, ..Wanted::default() }, ..request.clone() };
        match i128::try_from(self.fundamental()) {
            Ok(d) if d.unsigned_abs() <= LIMIT => Discriminant::trusted(d, 1).solve(&request),
            _ => Self::trusted(self.fundamental(), Vec::new()).solve(&request),
        }
    }

    /// h(order)/h(field) for an imaginary order: ψ(f) over the index of its units. Nothing if the order is maximal, or a
    /// prime of its conductor passes a word.
    fn ratio_by_formula(&self, workers: &Workers) -> Result<Option<UBig>> {
        let (factors, d) = (self.conductor_factors(workers)?, self.fundamental());
        let local = |(p, exponent): &(UBig, u32)| {
            let word = u64::try_from(p).ok().filter(|&word| word < 1 << 63)?;
            Some(p.pow(*exponent as usize - 1) * word.wrapping_add_signed((-big_kronecker(&d, word)).into()))
        };
        let units =
            [(-3, 3u8), (-4, 2)].into_iter().find(|&(special, _)| d == special.into()).map_or(1, |(_, index)| index);
        Ok(factors.iter().map(local).product::<Option<UBig>>().filter(|_| !factors.is_empty()).map(|psi| psi / units))
    }

    /// h(order)/h(field).
    fn relative_class_number(&self, h: &UBig, request: &Request) -> Result<UBig> {
        if self.index().is_one() {
            return Ok(UBig::ONE);
        }
        let of_field = self.solve_field(request)?.class_number.filter(|of_field| (h % of_field).is_zero());
        of_field
            .map(|of_field| h / of_field)
            .ok_or_else(|| Error::Internal("an order's class number is no multiple of its field's".into()))
    }

    pub(crate) fn solve(&self, request: &Request) -> Result<Solution> {
        self.solve_with_unit(request, false).map(|(solution, _)| solution)
    }

    /// The invariants, and the unit of a real order if it is `needed` or was found on the way.
    pub(super) fn solve_with_unit(&self, request: &Request, needed: bool) -> Result<(Solution, Option<Regulator>)> {
        let (wanted, workers, is_real) = (&request.wanted, &request.workers(), self.value > IBig::ZERO);
        let mut solution = Solution {
            regulator: (!is_real).then_some(Decimal::ONE),
            units: (!is_real).then(Vec::new),
            ..Solution::default()
        };
        let needs_search =
            wanted.classes() || (is_real && (needed || wanted.regulator || wanted.units || wanted.unit_norm));
        // A refusal must not wait for the factoring, unless that is quick.
        let is_worth_factoring = request.proof != ProofMode::Proved || self.value.bit_len() < 160;
        if needs_search
            && !is_real
            && !wanted.structure()
            && is_worth_factoring
            && let Some(ratio) = self.ratio_by_formula(workers)?
        {
            let field = self.solve_field(request)?;
            (solution.proof, solution.class_method) = (field.proof, field.class_method);
            solution.class_number = field.class_number.map(|h| h * &ratio);
            (solution.narrow_class_number, solution.relative_class_number) =
                (solution.class_number.clone(), Some(ratio));
            return Ok((solution, None));
        }
        if needs_search && request.proof == ProofMode::Proved {
            check_provable(u128::MAX, request.proof)?;
        }
        self.conductor_factors(workers)?;
        if !needs_search {
            return Ok((solution, None));
        }
        let Complete { relations, presentation, units } = search(self, workers)?;
        let (h, forms, cancel) = (&presentation.order, BigForms::new(&self.value), &request.cancel);
        (solution.proof, solution.class_method, solution.class_number) = (Proof::Grh, Some(METHOD), Some(h.clone()));
        solution.relative_class_number =
            wanted.relative_class_number.then(|| self.relative_class_number(h, request)).transpose()?;
        if wanted.generators {
            workers.report("Smith form", 0.0)?;
            let factors = presentation.cyclic_factors(cancel)?;
            let generator = |powers: &[(usize, UBig)]| {
                let powers: Vec<_> = powers
                    .iter()
                    .map(|(column, exponent)| (relations.prime_form(&forms, *column), exponent.clone()))
                    .collect();
                let form = forms.product(&powers);
                Representative::Form([form.a.clone(), form.b.clone(), forms.c(&form)])
            };
            solution.generators = Some(factors.iter().map(|(_, powers)| generator(powers)).collect());
            solution.class_group = Some(AbelianGroup::with_factors(factors.into_iter().map(|(order, _)| order)));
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
            let factors = presentation.narrow_factors(2, |row| relations.has_negative_norm(row).into(), cancel)?;
            let narrow: UBig = factors.iter().product();
            (solution.unit_norm, solution.narrow_class_number) =
                (Some(if narrow == *h { -1 } else { 1 }), Some(narrow));
            solution.narrow_class_group = Some(AbelianGroup::with_factors(factors));
        }
        if !(needed || wanted.units || request.digits > MOST_DIGITS_FROM_RELATIONS) {
            let enclose = |bits| units.refine(&presentation, &relations, bits).map(|()| units.regulator());
            solution.regulator = wanted.regulator.then(|| Decimal::round(request.digits, enclose)).transpose()?;
            return Ok((solution, None));
        }
        let regulator = Regulator::of_unit(CompactUnit::at(&forms, &units.regulator(), cancel)?);
        verify(
            solution.unit_norm.is_none_or(|norm| norm == regulator.norm),
            "a unit does not match the narrow class number",
        )?;
        solution.regulator = wanted.regulator.then(|| regulator.decimal(1, request)).transpose()?;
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
    use crate::quadratic::solve::solve_on_words;
    use crate::testing::seeded;

    fn agrees_with_the_search(d: i128) {
        let Ok(order) = Discriminant::new(&d.into()) else { return };
        let request = Request::new(Wanted::ALL);
        let (sieved, mut searched) =
            (LargeOrder::new(&d.into()).unwrap().solve(&request).unwrap(), Solution::default());
        solve_on_words(&order, None, None, &request, &mut searched).unwrap();
        let values = |solution: &Solution| {
            let short_units = solution.units.clone().filter(|units| units.iter().all(|unit| unit.powers().len() == 1));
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
        let fewer = Request::new(Wanted { units: false, generators: false, ..Wanted::ALL });
        let rough = LargeOrder::new(&d.into()).unwrap().solve(&fewer).unwrap();
        assert_eq!((rough.class_group, rough.regulator), (searched.class_group, searched.regulator), "{d}");

        let numbers = Request::new(Wanted { class_number: true, relative_class_number: true, ..Wanted::default() });
        let bare = LargeOrder::new(&d.into()).unwrap().solve(&numbers).unwrap();
        assert_eq!(
            (&bare.class_number, &bare.relative_class_number),
            (&sieved.class_number, &sieved.relative_class_number),
            "{d}"
        );

        let forms = BigForms::new(&d.into());
        for (generator, order) in
            sieved.generators.unwrap().iter().zip(sieved.class_group.unwrap().factors()).filter(|_| d < 0)
        {
            let Representative::Form([a, b, _]) = generator else { panic!("{d}") };
            let is_trivial = |exponent: UBig| {
                forms.product(&[(BigForm { a: a.clone(), b: b.clone() }, exponent)]) == forms.principal()
            };
            let primes = factor_big(order.clone(), &[], false, &Default::default()).unwrap();
            assert!(is_trivial(order.clone()) && primes.iter().all(|(p, _)| !is_trivial(&order / p)), "{d}");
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

    #[test]
    fn groups_of_high_odd_rank_are_found() {
        [-5_393_946_914_743, -258_559_351_511_807, -3 * 3i128.pow(8) * (7 * 13 * 19 * 31i128).pow(2)]
            .into_iter()
            .for_each(agrees_with_the_search);
    }

    #[test]
    fn a_class_number_of_twenty_digits_is_right_on_any_number_of_threads() {
        let order = LargeOrder::new(&(-IBig::from(10).pow(40) - 139)).unwrap();
        let [one, three] =
            [1, 3].map(|threads| order.solve(&Request { threads, ..Request::new(Wanted::ALL) }).unwrap());
        assert_eq!(one.class_number, Some(62_154_023_241_884_141_855u128.into()));
        assert_eq!((one.class_group, one.generators), (three.class_group, three.generators));
    }
}
