use proptest::prelude::*;

use super::form::BigForm;
use super::*;
use crate::arith::big_factor::factor_big;
use crate::ring::{Product, Representative};
use crate::testing::seeded;

fn from_its_own_forms(order: &Discriminant) -> Solution {
    let mut solution = Solution::default();
    solve_on_words(
        order,
        &Hints::default(),
        &Request::new(Wanted::ALL),
        &mut solution,
    )
    .unwrap();
    solution
}

/// The units, if they are multiplied out. Two methods may write a long one as different products.
fn short_units(solution: &Solution) -> Option<&[Product]> {
    let units = solution.units.as_deref()?;
    let are_short = units.iter().all(|unit| unit.powers().len() == 1);
    are_short.then_some(units)
}

fn assert_same_invariants(first: &Solution, second: &Solution, d: i128) {
    assert_eq!(first.class_group, second.class_group, "{d}");
    assert_eq!(first.narrow_class_group, second.narrow_class_group, "{d}");
    assert_eq!(first.regulator, second.regulator, "{d}");
    assert_eq!(first.unit_norm, second.unit_norm, "{d}");
    assert_eq!(
        first.relative_class_number, second.relative_class_number,
        "{d}"
    );
    assert_eq!(short_units(first), short_units(second), "{d}");
}

/// Each generator, with its order.
fn generators(solution: Solution) -> Vec<(BigForm, UBig)> {
    let group = solution.class_group.unwrap();
    let mut generators = Vec::new();
    for (generator, order) in solution
        .generators
        .unwrap()
        .into_iter()
        .zip(group.factors())
    {
        let Representative::Form([a, b, _]) = generator else {
            panic!("a generator is no form")
        };
        generators.push((BigForm { a, b }, order));
    }
    generators
}

fn agrees_with_the_search(d: i128) {
    let Ok(order) = Discriminant::new(&d.into()) else {
        return;
    };
    let large = LargeOrder::new(&d.into()).unwrap();
    let request = Request::new(Wanted::ALL);
    let sieved = large.solve_with_unit(&request, false).unwrap().solution;
    let searched = from_its_own_forms(&order);
    assert_same_invariants(&sieved, &searched, d);

    let fewer = Wanted {
        units: false,
        generators: false,
        ..Wanted::ALL
    };
    let rough = large.solve(&Request::new(fewer)).unwrap();
    assert_eq!(rough.class_group, searched.class_group, "{d}");
    assert_eq!(rough.regulator, searched.regulator, "{d}");

    let numbers = Wanted {
        class_number: true,
        relative_class_number: true,
        ..Wanted::default()
    };
    let bare = large.solve(&Request::new(numbers)).unwrap();
    assert_eq!(bare.class_number, sieved.class_number, "{d}");
    assert_eq!(
        bare.relative_class_number, sieved.relative_class_number,
        "{d}"
    );

    if d > 0 {
        return;
    }
    let forms = BigForms::new(&d.into());
    for (generator, order) in generators(sieved) {
        let power = |exponent: UBig| forms.product(&[(generator.clone(), exponent)]);
        assert_eq!(power(order.clone()), forms.principal(), "{d}");
        for (p, _) in factor_big(order.clone(), &[], false, &Default::default()).unwrap() {
            assert_ne!(power(&order / p), forms.principal(), "{d}");
        }
    }
}

fn compare_the_sieve_with_the_search(cases: u32) {
    proptest!(seeded(cases), |(n in 1i128 << 56..1 << 57, shift in 0..14u32, sign in prop::sample::select(vec![-1i128, 1]), f in 2..20_000i128)| {
        let small = n >> (28 + shift / 2);
        let n = n >> shift;
        let arbitrary = 4 * sign * n + (n & 1);
        let not_maximal = (4 * sign * (n / f / f) + 1) * f * f;
        let many_genera = sign * 4 * 4_849_845 * (n >> 22);
        let small_regulator = small * small + 4 * sign;
        for d in [arbitrary, not_maximal, many_genera, small_regulator] {
            agrees_with_the_search(d);
        }
    });
}

#[test]
fn the_sieve_agrees_with_baby_steps_and_giant_steps() {
    compare_the_sieve_with_the_search(2);
}

#[test]
#[ignore = "a long sweep"]
fn the_sieve_agrees_with_baby_steps_and_giant_steps_on_many_orders() {
    compare_the_sieve_with_the_search(40);
}

/// The least form of the cycle of a reduced form, by which its class is known.
fn least_in_class(forms: &BigForms, start: BigForm) -> BigForm {
    if forms.d < IBig::ZERO {
        return start;
    }
    let mut least = start.clone();
    let mut form = start.clone();
    loop {
        form = forms.forward(&form, &mut |_, _, _| ());
        if form == start {
            return least;
        }
        if (&form.a, &form.b) < (&least.a, &least.b) {
            least = form.clone();
        }
    }
}

/// Sets the exact sequence against the forms of the order itself, and checks that the generators generate.
fn agrees_with_the_forms(d: i128, f: i128) {
    let value = d * f * f;
    let large = LargeOrder::new(&value.into()).unwrap();
    let request = Request::new(Wanted::ALL);
    let derived = large.solve_from_field(&request).unwrap().unwrap();
    let searched = from_its_own_forms(&Discriminant::new(&value.into()).unwrap());
    assert_same_invariants(&derived, &searched, value);
    assert_eq!(derived.proof, searched.proof, "{d} {f}");
    if derived.class_number > Some(100u8.into()) {
        return;
    }

    let forms = BigForms::new(&value.into());
    let identity = least_in_class(&forms, forms.principal());
    let mut classes = std::collections::HashSet::from([identity.clone()]);
    for (generator, order) in generators(derived) {
        let power = forms.product(&[(generator.clone(), order.clone())]);
        assert_eq!(least_in_class(&forms, power), identity, "{d} {f}");
        for mut class in classes.clone() {
            for _ in 1..u32::try_from(&order).unwrap() {
                class = forms.compose(&class, &generator, &mut |_, _, _| ());
                let is_new = classes.insert(least_in_class(&forms, class.clone()));
                assert!(is_new, "{d} {f}");
            }
        }
    }
}

#[test]
fn an_order_has_the_group_that_its_field_gives() {
    for d in [
        -3, -4, -7, -8, -15, -20, -23, -56, -84, -3299, 5, 8, 12, 13, 40, 60, 136, 145, 229, 316,
        328, 505,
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
    agrees_with_the_search(-5_393_946_914_743);
    agrees_with_the_search(-258_559_351_511_807);
    agrees_with_the_search(-3 * 3i128.pow(8) * (7 * 13 * 19 * 31i128).pow(2));
}

/// The class number, which must come with the same group and generators on one thread and on three.
fn class_number_on_any_threads(d: IBig) -> Option<UBig> {
    let order = LargeOrder::new(&d).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let request = Request {
            threads,
            ..Request::new(Wanted::ALL)
        };
        order.solve(&request).unwrap()
    });
    assert_eq!(one.class_group, three.class_group);
    assert_eq!(one.generators, three.generators);
    one.class_number
}

#[test]
fn a_class_number_is_right_on_any_number_of_threads() {
    let d = -10i128.pow(18) - 3;
    let order = Discriminant::new(&d.into()).unwrap();
    let searched = order.solve(&Request::new(Wanted::ALL)).unwrap();
    assert_eq!(class_number_on_any_threads(d.into()), searched.class_number);
}

#[test]
#[ignore = "a long sweep"]
fn a_class_number_of_twenty_digits_is_right_on_any_number_of_threads() {
    let h = class_number_on_any_threads(-IBig::from(10).pow(40) - 139);
    assert_eq!(h, Some(62_154_023_241_884_141_855u128.into()));
}

#[test]
fn a_basis_by_forms_has_the_orders_that_the_relations_give() {
    let workers = crate::runtime::Workers::default();
    for d in [
        -258_559_351_511_807i128,
        -4 * 4_849_845 * 100_000_007,
        -10i128.pow(18) - 3,
    ] {
        let order = LargeOrder::new(&d.into()).unwrap();
        let mut search = Search::new(&order, false, None, &workers).unwrap();
        let basis = search
            .basis_by_forms(&BigForms::new(&d.into()), &workers)
            .unwrap()
            .unwrap();
        let group = search
            .complete(&workers)
            .unwrap()
            .presentation
            .group(&workers)
            .unwrap();
        assert!(
            basis
                .into_iter()
                .map(|(order, _)| order)
                .eq(group.factors()),
            "{d}"
        );
    }
}
