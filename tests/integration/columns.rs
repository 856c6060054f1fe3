//! The signature, the Galois group, the rank of the units' signs and the integral basis.
//!
//! The values are PARI's: `polsturm`, `polgalois`, `bnfnarrow`, and `nfbasis` in Hermite's form.

use classnum::{Column, Field, Options};

use crate::common::{output, run};

const COLUMNS: &str = "signature,galois_group,unit_signature_rank,integral_basis";

/// The values of a column that is asked for alone, so that no other one does its work.
fn alone(column: &str, fields: &str) -> Vec<String> {
    let text = output(&format!("{fields} --columns {column}"));
    text.lines().skip(1).map(str::to_owned).collect()
}

#[test]
fn each_family_has_its_signature_group_and_rank() {
    let cases = [
        ("-23", "[0,1]", "2T1", "0"),
        ("5", "[2,0]", "2T1", "2"),
        ("12", "[2,0]", "2T1", "1"),
        // The unit of Q(√5) has norm −1, but that of its order of conductor 3 has not.
        ("45", "[2,0]", "2T1", "1"),
        ("x^3-2", "[1,1]", "3T2", "1"),
        ("x^3-3*x-1", "[3,0]", "3T1", "3"),
        ("x^3-4*x-1", "[3,0]", "3T2", "2"),
        ("Q(zeta5)", "[0,2]", "4T1", "0"),
        ("x^4-4*x^2+2", "[4,0]", "4T1", "4"),
        ("x^4-5*x^2+5", "[4,0]", "4T1", "3"),
        ("Q(zeta8)", "[0,2]", "4T2", "0"),
        ("Q(sqrt(2),sqrt(3))", "[4,0]", "4T2", "3"),
        ("Q(sqrt(1+2*i))", "[0,2]", "4T3", "0"),
        ("x^4-2", "[2,1]", "4T3", "2"),
        ("x^4+8*x+12", "[0,2]", "4T4", "0"),
        ("x^4-x-1", "[2,1]", "4T5", "2"),
        ("x^5-x-1", "[1,2]", "-", "1"),
        ("Q(i,sqrt(2),sqrt(3))", "[0,4]", "-", "0"),
    ];
    let fields = cases.map(|case| case.0).join(" ");
    assert_eq!(alone("signature", &fields), cases.map(|case| case.1));
    assert_eq!(alone("galois_group", &fields), cases.map(|case| case.2));
    assert_eq!(
        alone("unit_signature_rank", &fields),
        cases.map(|case| case.3)
    );
}

#[test]
fn an_integral_basis_is_in_the_root_of_the_polynomial_that_is_shown() {
    assert_eq!(
        alone("integral_basis", "5 -44 Q(sqrt(2),sqrt(3))"),
        ["[1,x]", "[1,x]", "[1,x,(x^2+1)/2,(x^3+x^2+3*x+3)/4]"]
    );
    let cases = [
        ("x^2-45", "[1,(x+3)/6]"),
        ("Z[sqrt(45)]", "[1,x]"),
        ("2*x^2-1", "[1,2*x]"),
        ("x^3-x^2-2*x-8", "[1,x,(x^2+x)/2]"),
        ("x^3-54", "[1,x/3,x^2/9]"),
        ("x^4+5*x^2+5", "[1,x,(x^2+x+1)/2,(x^3+1)/2]"),
        ("x^4+9", "[1,x,x^2/3,x^3/3]"),
        ("x^5-64", "[1,x/2,x^2/4,x^3/8,x^4/16]"),
    ];
    let fields = cases.map(|case| case.0).join(" ") + " --as-typed";
    assert_eq!(alone("integral_basis", &fields), cases.map(|case| case.1));
}

#[test]
fn there_is_no_integral_basis_above_degree_32() {
    let field = "Q(i,sqrt(2),sqrt(3),sqrt(5),sqrt(7),sqrt(11))";
    assert_eq!(alone("integral_basis", field), ["-"]);
}

#[test]
fn every_format_spells_the_columns() {
    for (format, expected) in [
        ("csv", r#""[2,0]",2T1,2,"[1,(x+1)/2]""#),
        (
            "json",
            r#"{"signature":[2,0],"galois_group":"2T1","unit_signature_rank":2,"integral_basis":["1","(x+1)/2"]}"#,
        ),
        (
            "gp",
            r#""2T1"; "unit_signature_rank", 2; "integral_basis", [1, ('x+1)/2]])));"#,
        ),
        (
            "sage",
            r#""2T1", "unit_signature_rank": 2, "integral_basis": [1, (x+1)/2]})"#,
        ),
        (
            "magma",
            r#""2T1", unit_signature_rank := 2, integral_basis := [* 1, (x+1)/2 *]>);"#,
        ),
    ] {
        let text = output(&format!(
            "x^2-5 --as-typed --format {format} --columns {COLUMNS}"
        ));
        assert!(text.trim_end().ends_with(expected), "{text}");
    }
}

#[test]
fn they_are_printed_only_if_they_are_named() {
    let text = output("5 --format csv");
    assert!(
        text.lines()
            .next()
            .unwrap()
            .ends_with(",unit_index,proof,note")
    );
}

#[test]
fn the_library_has_no_rank_without_the_class_numbers() {
    let field: Field = "x^3-4*x-1".parse().unwrap();
    let rank = |column| {
        let row = field.invariants(&Options::new().columns([column]));
        row.unwrap().unit_signature_rank()
    };
    assert_eq!(rank(Column::Signature), None);
    assert_eq!(rank(Column::UnitSignatureRank), Some(2));
}

#[test]
fn a_list_with_the_columns_is_read_back() {
    for format in ["text", "csv", "json"] {
        let options = format!("--format {format} --columns field,{COLUMNS}");
        let written = output(&format!("-44 x^3-2 Q(zeta8) x^5-x-1 {options}"));
        let line = format!("--input - {options}");
        let again = run(&line.split(' ').collect::<Vec<_>>(), written.as_bytes());
        assert_eq!((again.err, again.out), (String::new(), written));
    }
}

#[test]
fn a_stored_table_is_verified_but_for_these_columns() {
    for format in ["text", "csv", "json"] {
        let table = output(&format!(
            "table real-quadratic 100 --format {format} --columns {COLUMNS},discriminant,class_number"
        ));
        let verified = run(&["verify", "-"], table.as_bytes());
        assert_eq!(verified.status, 0, "{}", verified.err);
        for name in COLUMNS.split(',') {
            assert!(verified.out.contains(name), "{}", verified.out);
        }
        assert_eq!(run(&["stats", "-"], table.as_bytes()).status, 0);
    }
}
