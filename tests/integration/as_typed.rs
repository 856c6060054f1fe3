//! Numbers written as the field was typed.

use crate::common::{output, run};

fn typed(field: &str, columns: &str) -> String {
    let printed = output(&format!(
        "{field} --as-typed --format csv --columns {columns}"
    ));
    printed.lines().nth(1).unwrap().to_owned()
}

#[test]
fn units_are_written_in_the_root_of_the_typed_polynomial() {
    // The canonical unit is −18y² − 40y − 89 with y³ = 11, and here y = x + 3.
    assert_eq!(
        typed("x^3+9*x^2+27*x+16", "polynomial,units"),
        "x^3+9*x^2+27*x+16,[-18*x^2-148*x-371]"
    );
    assert_eq!(
        typed("x^2-8", "field,polynomial,units"),
        "Q(sqrt(2)),x^2-8,[(x+2)/2]"
    );
    assert_eq!(typed("t^2-1/2", "polynomial,units"), "2*x^2-1,[2*x+1]");
    assert_eq!(typed("-x^2+8", "polynomial,units"), "x^2-8,[(x+2)/2]");
}

#[test]
fn x_is_always_a_root_of_the_polynomial_that_is_shown() {
    assert_eq!(typed("Q(i)[x]/(x^2-2-i)", "polynomial"), "x^4-4*x^2+5");
    let units = typed("Q(i)[x]/(x^2-3)", "units");
    assert!(units.contains('y') && !units.contains('x'), "{units}");
}

#[test]
fn units_are_written_in_the_typed_radicals() {
    assert_eq!(
        typed("Q(sqrt(8))", "polynomial,units"),
        "x^2-8,[(2+sqrt(8))/2]"
    );
    assert_eq!(
        typed("Q(cbrt(11))", "units"),
        "[-89-40*cbrt(11)-18*cbrt(11)^2]"
    );
    assert_eq!(
        typed("Q(88^(1/3))", "units"),
        "[(-178-40*(88^(1/3))-9*(88^(1/3))^2)/2]"
    );
}

#[test]
fn a_spelling_with_no_numbers_of_its_own_changes_nothing() {
    for field in ["79", "-44", "2.2.316.1", "Q(sqrt(2),sqrt(3),sqrt(5))"] {
        assert_eq!(
            output(&format!("{field} --as-typed --format json")),
            output(&format!("{field} --format json"))
        );
    }
}

#[test]
fn a_typed_unit_generates_the_field_again() {
    for field in [
        "Q(zeta7)+",
        "Q(zeta5)",
        "Q(sqrt(-10-2*sqrt(5)))",
        "Q(sqrt(1-4*i))",
        "Q(1+5^(1/4))",
    ] {
        let units = typed(field, "units");
        let units = units.trim_matches(['"', '[', ']']);
        let generators = if field.ends_with('+') {
            "zeta7+1/zeta7"
        } else {
            &field[2..field.len() - 1]
        };
        assert_eq!(
            typed(&format!("Q({generators},{units})"), "field"),
            typed(field, "field"),
            "{field}: {units}"
        );
    }
}

#[test]
fn a_list_is_written_as_each_line_was_typed() {
    let arguments = [
        "--input",
        "-",
        "--as-typed",
        "--format",
        "csv",
        "--columns",
        "polynomial,units",
    ];
    assert_eq!(
        run(&arguments, b"x^2-8\nx^2-2\n").out,
        "polynomial,units\nx^2-8,[(x+2)/2]\nx^2-2,[x+1]\n"
    );
    assert_eq!(
        run(&arguments, b"coeffs\n\"[-8,0,1]\"\n").out,
        "polynomial,units\nx^2-8,[(x+2)/2]\n"
    );
}

#[test]
fn a_script_refuses_a_polynomial_that_is_not_monic() {
    let refused = run(&["2*x^2-1", "--as-typed", "--format", "gp"], b"");
    assert!(
        refused.status == 2 && refused.err.contains("monic"),
        "{}",
        refused.err
    );
}
