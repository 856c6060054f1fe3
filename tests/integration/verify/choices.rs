//! Any right choice of units, generators or options passes, and what only resembles one does not.

use super::changes::with_cell;
use super::{result, verify};
use crate::common::output;

/// Checks one row without recomputing it. An empty complaint means that it passes.
fn assert_verdict(header: &str, row: &str, complaint: &str) {
    let run = verify("--seconds 0 --sample 0", &format!("{header}\n{row}\n"));
    assert!(
        run.status == i32::from(!complaint.is_empty()) && run.err.contains(complaint),
        "{row}: {}",
        run.err
    );
}

#[test]
fn a_unit_is_an_integer_of_norm_one_with_the_regulator() {
    let cases = [
        ("(1+sqrt(5))/2", ""),
        ("(1-sqrt(5))/2", ""),
        ("-x", ""),
        ("((1+sqrt(5))/2)^(-1)", ""),
        ("((1+sqrt(5))/2)^1001*((3+sqrt(5))/2)^(-500)", ""),
        ("2+sqrt(5)", "have the regulator 1.443635"),
        ("1+sqrt(5)", "does not have norm"),
        ("(3)^99999999999999999999", "does not have norm"),
        ("(4+sqrt(5))/(4-sqrt(5))", "not in the ring of integers"),
        (
            "((21+8*sqrt(5))/11)^99999999999999999999",
            "not in the ring of integers",
        ),
        ("-1", "not independent"),
        ("1/0", "not a number"),
        ("(1+sqrt(5)/2", "not a number"),
    ];
    for (unit, complaint) in cases {
        assert_verdict(
            "field,regulator,units",
            &format!("Q(sqrt(5)),0.481211825059603,[{unit}]"),
            complaint,
        );
    }
    assert_verdict("field,units", "20,[2+sqrt(5)]", "");
    assert_verdict("field,units", "20,[(1+sqrt(5))/2]", "or the order");
    let biquadratic =
        |units: &str| format!("\"Q(sqrt(2),sqrt(3))\",2.66089858019037,\"[{units}]\"");
    assert_verdict(
        "field,regulator,units",
        &biquadratic("1+sqrt(2),x,(sqrt(2)+sqrt(6))/2"),
        "",
    );
    assert_verdict(
        "field,regulator,units",
        &biquadratic("1+sqrt(2),x,2+sqrt(3)"),
        "have the regulator 5.32",
    );
    assert_verdict(
        "field,regulator,units",
        &biquadratic("1+sqrt(2),x,5+2*sqrt(6)"),
        "not independent",
    );
}

#[test]
fn forms_are_a_basis_of_the_stated_group() {
    let cases = [
        ("-23,[3],[[2,-1,3]]", ""),
        ("-23,[3],[[3,7,6]]", ""),
        ("-23,[3],[[1,1,6]]", "does not have order 3"),
        ("-23,[3],[[2,1,4]]", "does not have discriminant -23"),
        ("-23,[3],[]", "number of generators"),
        ("-84,[2,2],[[3,0,7],[2,2,11]]", ""),
        ("-84,[2,2],[[3,0,7],[7,0,3]]", "not independent"),
        ("-3299,[27],[[3,1,275]]", "does not have order 27"),
        ("-92,[3],[[2,2,12]]", "not primitive"),
        ("321,[3],[[-4,17,2]]", ""),
        ("321,[3],[[8,17,-1]]", "does not have order 3"),
    ];
    for (row, complaint) in cases {
        assert_verdict("discriminant,class_group,generators", row, complaint);
    }
}

#[test]
fn another_ideal_of_the_field_passes_and_is_said_to_be_unchecked() {
    let table = output(
        "table real-multiquadratic 120..120 --format csv --columns field,class_group,generators",
    );
    let row = table
        .lines()
        .position(|line| line.starts_with("\"Q(sqrt(3),sqrt(10))"))
        .unwrap();
    let with_ideal = |ideal| {
        verify(
            "--all --sample 0",
            &with_cell(&table, row, "generators", ideal),
        )
    };
    assert!(
        !verify("--all --sample 0", &table)
            .out
            .contains("not checked")
    );
    let other = with_ideal("[[(x^3+7*x^2-33*x-63)/28,2]]");
    assert!(
        other.status == 0
            && other
                .out
                .contains("In 1 row the generators belong to the field"),
        "{}",
        other.err
    );
    for (ideal, complaint) in [
        ("[[2,sqrt(7)]]", "does not lie in this field"),
        ("[[2,sqrt(3)/2]]", "not an ideal of the ring"),
        ("[[2,sqrt(3)]]", "principal"),
        ("[[2,1+sqrt(3)]]", "principal"),
    ] {
        let run = with_ideal(ideal);
        assert!(
            run.status == 1 && run.err.contains(complaint),
            "{ideal}: {}",
            run.err
        );
    }
}

#[test]
fn tables_pass_whatever_options_wrote_them() {
    let tables = [
        "real-quadratic 1e9..1e9+12 --orders",
        "real-quadratic 1e9..1e9+12 --proof grh --digits 1",
        "real-quadratic 1e8..1e8+12 --expand --digits 40",
        "imaginary-quadratic 2e12..2e12+8 --proof proved",
        "real-cyclic-quartic 300000..300030 --count 2 --digits 3",
        "relative-quadratic 1e7..1e7+30 --count 2 --base -7",
        "real-multiquadratic 1000009..1000009",
    ];
    for table in tables {
        let columns = "field,class_group,generators,regulator,units,proof";
        let run = verify(
            "--all --sample 0",
            &output(&format!("table {table} --format csv --columns {columns}")),
        );
        assert_eq!(
            (run.status, run.err.as_str(), result(&run, "units")),
            (0, "", "passed"),
            "{table}"
        );
    }
}

#[test]
fn grh_is_right_for_a_row_that_can_be_proved() {
    let table = output("table real-quadratic 100 --format csv").replace("proved", "grh");
    let run = verify("--all --sample 0", &table);
    assert_eq!((run.status, result(&run, "recomputed")), (0, "passed"));
}
