//! Quadratic extensions of the Euclidean imaginary quadratic fields.

use classnum::{Column, Family, Field, Invariants, Options, Table};

fn solved(text: &str) -> Invariants {
    text.parse::<Field>()
        .unwrap()
        .invariants(&Options::new())
        .unwrap()
}

fn class_number(row: &Invariants) -> u64 {
    u64::try_from(&row.class_number().unwrap()).unwrap()
}

fn regulator(row: &Invariants) -> f64 {
    row.regulator().unwrap().to_f64()
}

fn assert_field(text: &str, h: u64, expected_regulator: f64) {
    let row = solved(text);
    assert_eq!(class_number(&row), h);
    assert!((regulator(&row) - expected_regulator).abs() < 1e-11);
}

#[test]
fn for_1_plus_4i_the_unit_is_a_square_root_of_the_periods() {
    assert_field("Q(sqrt(1+4*i))", 1, 0.732857675974);
}

#[test]
fn for_5_plus_4i_the_unit_is_a_square_root_of_the_periods() {
    assert_field("Q(sqrt(5+4*i))", 1, 2.426106652115);
}

#[test]
fn for_43_plus_28i_two_cycles_of_one_class_count_once() {
    assert_field("Q(sqrt(43+28*i))", 7, 4.647301840997);
}

#[test]
fn for_425_plus_172i_two_cycles_of_one_class_count_once() {
    assert_field("Q(sqrt(425+172*i))", 21, 6.126302627575);
}

#[test]
fn a_large_unit_is_compact_even_if_the_period_gives_its_square() {
    let row = solved("Q(sqrt(-2),sqrt(-150077))");
    let unit = &row.units().unwrap()[0];
    assert!(
        unit.contains('^')
            && unit
                .split(|c: char| !c.is_ascii_digit())
                .all(|digits| digits.len() < 100)
    );
}

#[test]
fn of_lakeins_5000_fields_3994_have_class_number_one() {
    let rows = Table::new(Family::RelativeQuadratic, 1..=226_241)
        .prime(true)
        .rows(&Options::new())
        .unwrap();
    let class_numbers: Vec<u64> = rows.map(|row| class_number(&row.unwrap())).collect();
    assert_eq!(
        (
            class_numbers.len(),
            class_numbers.iter().filter(|&&h| h == 1).count()
        ),
        (5000, 3994)
    );
}

#[test]
#[ignore = "a long sweep"]
fn a_table_has_every_field_with_a_small_radicand() {
    const END: u128 = 3000;
    for (base, discriminant) in [(-1, 4u128), (-2, 8), (-3, 3), (-7, 7), (-11, 11)] {
        let rows = Table::new(Family::RelativeQuadratic, 1..=END)
            .base(base)
            .rows(&Options::new().columns([]))
            .unwrap();
        let listed: Vec<Field> = rows.map(|row| row.unwrap().field().clone()).collect();
        assert!(listed.is_sorted_by(
            |x, y| (x.discriminant(), x.to_string()) < (y.discriminant(), y.to_string())
        ));

        let omega = if base % 4 == -3 {
            format!("(1+sqrt({base}))/2")
        } else {
            format!("sqrt({base})")
        };
        let radicands = (-64..=64).flat_map(|x| (0..=64).map(move |y| (x, y)));
        let typed = radicands.filter_map(|(x, y)| {
            format!("Q(sqrt({base}),sqrt({x}+{y}*{omega}))")
                .parse::<Field>()
                .ok()
        });
        let within = |field: &Field| {
            field.degree() == 4
                && u128::try_from(&field.discriminant()).unwrap() <= END * discriminant.pow(2)
        };
        assert_eq!(
            typed
                .filter(within)
                .collect::<std::collections::HashSet<_>>(),
            listed.into_iter().collect()
        );
    }
}

#[test]
fn quick_regulators_agree_with_precise_ones() {
    for base in [-1, -3, -11] {
        let table = Table::new(Family::RelativeQuadratic, 1_000_000..=1_004_000).base(base);
        let [quick, precise] = [15, 40].map(|digits| {
            table
                .rows(&Options::new().columns([Column::Regulator]).digits(digits))
                .unwrap()
        });
        for (quick, precise) in quick.zip(precise) {
            let digits = |row: Invariants| row.regulator().unwrap().to_string().replace('.', "");
            let rounded = (digits(precise.unwrap())[..16].parse::<u64>().unwrap() + 5) / 10;
            assert_eq!(digits(quick.unwrap()), rounded.to_string());
        }
    }
}
