//! The general method on large fields, on several threads, and for multiquadratic fields. The values are PARI's.

use std::io::{BufRead, BufReader};

use crate::common::{command, output, run};

fn row(field: &str, columns: &str) -> String {
    let table = output(&format!("{field} --format csv --columns {columns}"));
    table.lines().nth(1).unwrap().to_owned()
}

/// Both have a long factor base, with large primes and with batches of searches.
#[test]
fn a_long_base_gives_the_same_answer_on_any_number_of_threads() {
    for (field, invariants) in [
        (
            "x^3-725123*x^2-1548111*x+1781003",
            "[2],\"[2,2]\",213544617409.623,",
        ),
        ("x^6-1234567", "\"[3,24]\",\"[6,24]\",25473147824997.2,"),
    ] {
        let columns = "class_group,narrow_class_group,regulator,generators,units";
        let alone = row(&format!("{field} --threads 1"), columns);
        assert!(alone.starts_with(invariants), "{alone}");
        assert_eq!(row(&format!("{field} --threads 3"), columns), alone);
    }
}

#[test]
fn a_multiquadratic_field_of_degree_8_has_a_narrow_group_and_generators() {
    let columns = "class_group,narrow_class_group,proof,generators";
    assert_eq!(
        row("Q(sqrt(3),sqrt(7),sqrt(11))", columns),
        "[],\"[2,2,2]\",proved,[]"
    );
    let larger = row("Q(sqrt(3),sqrt(10),sqrt(79))", columns);
    assert!(
        larger.starts_with("[12],\"[2,2,2,12]\",proved,") && larger.contains("sqrt("),
        "{larger}"
    );
}

#[test]
fn a_reducible_polynomial_of_any_degree_is_refused_with_its_factors() {
    for (polynomial, factor) in [
        ("4*x^2-9", "2*x-3"),
        ("x^3-8", "x^2+2*x+4"),
        ("x^4+4", "x^2-2*x+2"),
        ("(x^2+1)^2", "x^2+1"),
    ] {
        let refusal = run(&[polynomial], b"").err;
        let (_, factors) = refusal.split_once("factors are").unwrap();
        assert!(factors.contains(factor), "{refusal}");
    }
}

#[test]
fn a_long_proof_says_first_how_long_it_should_take() {
    let mut child = command(&[
        "x^3-10^8-7",
        "--proof",
        "proved",
        "--columns",
        "class_number",
    ])
    .spawn()
    .unwrap();
    let first = BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().unwrap();
    child.wait().unwrap();
    let first = first.unwrap().unwrap();
    assert!(
        first.starts_with("classnum: the proof should take about "),
        "{first}"
    );
}

/// The class numbers are those of Washington's table of h⁻, as the real subfields have class number 1.
#[test]
#[ignore = "a long sweep"]
fn cyclotomic_fields_up_to_degree_64_have_their_class_groups() {
    for (order, expected) in [
        (37, "[37],74"),
        (41, "\"[11,11]\",82"),
        (47, "[695],94"),
        (128, "[359057],128"),
    ] {
        assert_eq!(
            row(&format!("Q(zeta{order})"), "class_group,torsion_order"),
            expected
        );
    }
}

#[test]
#[ignore = "a long sweep"]
fn a_multiquadratic_field_of_degree_32_is_recognised_from_its_polynomial() {
    let name = "Q(sqrt(-1),sqrt(2),sqrt(3),sqrt(5),sqrt(7))";
    assert_eq!(
        row(&row(name, "polynomial"), "field"),
        format!("\"{name}\"")
    );
}
