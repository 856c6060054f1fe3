//! Downloads from the LMFDB.

use crate::files::{assert_refused, read, rows};

/// A download in each layout. All have the same three fields.
const DOWNLOADS: [&str; 7] = [
    include_str!("../fixtures/input/unlabelled.sage"),
    include_str!("../fixtures/input/unlabelled.m"),
    include_str!("../fixtures/input/unlabelled.ma"),
    include_str!("../fixtures/input/labelled.gp"),
    include_str!("../fixtures/input/tuples.m"),
    include_str!("../fixtures/input/columns.gp"),
    include_str!("../fixtures/input/columns.txt"),
];

const DISCRIMINANTS: [&str; 3] = ["-420", "-31", "125"];

fn discriminants(out: &str) -> Vec<&str> {
    out.split_whitespace()
        .filter_map(|row| Some(row.split_once(',')?.1))
        .filter(|&d| d != "discriminant")
        .collect()
}

fn text(columns: &str, rows: &str) -> String {
    format!("# Each entry has the form:\n#  [{columns}]\n{rows}\n")
}

#[test]
fn a_download_from_the_lmfdb_is_read_up_to_its_code() {
    let download = r#"# Number fields downloaded from the LMFDB.
# Each entry has the form: [Label, Polynomial, Discriminant, Galois group, Class group]

columns = ["label", "coeffs", "disc", "galois_label", "class_group"]
data = [
["2.0.15.1", [4, -1, 1], -15, "2T1", [2]],
["4.0.125.1", [1, -1, 1, -1, 1], 125, "4T1", []]
]

def create_record(row):
    return 5
"#;
    assert_eq!(rows(&download.repeat(2), &[]), "6,-15 7,125 17,-15 18,125");
    assert_eq!(
        rows(
            "# [Label, Polynomial]\n\"4.0.125.1\"\t[1, -1, 1, -1, 1]\t125\n",
            &[]
        ),
        "2,125"
    );
    let linked = |name: &str| format!(r#""=HYPERLINK(""nf.{name}"", ""{name}"")""#);
    assert_eq!(
        rows(
            &format!(
                "{},{}\n2.0.15.1,\"[4, -1, 1]\"\n",
                linked("label"),
                linked("coeffs")
            ),
            &[]
        ),
        "2,-15"
    );
}

#[test]
fn every_layout_is_read_whatever_is_joined_to_it() {
    let linked = "\"=HYPERLINK(\"\"nf\"\", \"\"label\"\")\"\n2.0.7.1\n";
    for first in DOWNLOADS {
        assert_eq!(discriminants(&rows(first, &[])), DISCRIMINANTS);
        for second in DOWNLOADS {
            assert_eq!(
                discriminants(&rows(&format!("{first}{second}"), &[])),
                DISCRIMINANTS.repeat(2)
            );
        }
        assert_eq!(
            discriminants(&rows(&format!("{first}{linked}"), &[])),
            ["-420", "-31", "125", "-7"]
        );
    }
}

#[test]
fn lines_after_a_script_are_answered_or_reported() {
    let run = read(
        format!("{}-23\nK = NumberField(x^2+1)\nx^2-4\n", DOWNLOADS[5]).as_bytes(),
        &[],
    );
    assert_eq!(discriminants(&run.out), ["-420", "-31", "125", "-23", "-4"]);
    assert!(
        run.err.contains("reducible") && run.err.lines().count() == 1,
        "{}",
        run.err
    );
}

#[test]
fn a_download_that_is_cut_off_in_its_rows_says_so_and_gives_no_other_field() {
    for download in [DOWNLOADS[1], DOWNLOADS[5], DOWNLOADS[6]] {
        let start = download.find("420").unwrap();
        let end = download.rfind("125").unwrap();
        for length in start..end {
            let run = read(&download.as_bytes()[..length], &[]);
            assert_eq!(run.status, 2, "{}", &download[..length]);
            assert!(
                DISCRIMINANTS.starts_with(&discriminants(&run.out)),
                "{}",
                &download[..length]
            );
        }
    }
    assert_refused("\"4.0.125.1\"\t[1, -1, 1", &[], "cut off");
    assert_refused(
        text("Degree, Discriminant", "2\t-4").trim_end(),
        &[],
        "cut off",
    );
    assert_refused(&text("Label, Polynomial", ""), &[], "ends before");
}

#[test]
fn a_download_that_follows_one_cut_off_is_read() {
    for download in [DOWNLOADS[5], DOWNLOADS[6]] {
        let end = download
            .find("\"3.1.31.1")
            .and_then(|row| download[..row].rfind('\n'))
            .unwrap();
        let run = read(format!("{}{download}", &download[..=end]).as_bytes(), &[]);
        assert_eq!(discriminants(&run.out), ["-420", "-420", "-31", "125"]);
        assert!(
            run.status == 2 && run.err.contains("ends before its data"),
            "{}",
            run.err
        );
    }
}

#[test]
fn a_text_download_is_read_by_the_columns_that_it_has() {
    assert_eq!(rows("\"2.0.420.1\"\t[2, 2, 2]\n", &[]), "1,-420");
    for (columns, row) in [
        ("Label, Class group", "\"2.0.420.1\"\t[2, 2, 2]"),
        ("Polynomial, Class group", "[105, 0, 1]\t[2, 2, 2]"),
        ("Polynomial", "[105, 0, 1]"),
        ("Signature, Discriminant", "[0, 1]\t-420"),
        ("Discriminant, Galois group", "-420\t\"2T1\""),
        ("Label, Polynomial", "\"2.0.420.1\"    [105, 0, 1]"),
    ] {
        assert_eq!(rows(&text(columns, row), &[]), "3,-420");
    }
    let searched = format!(
        "# Query \"{{'degree': 2}}\" returned 1 field.\n{}",
        text("Discriminant", "-23")
    );
    assert_eq!(rows(&searched, &[]), "4,-23");
    assert_refused(&searched.replace("': 2", "': 3"), &[], "only in degree 2");
    assert_refused(
        &text("Discriminant", "-23"),
        &[],
        "does not give this field's degree",
    );
    assert_refused(&text("Class number", "3"), &[], "no column of polynomials");
    assert_refused(
        &text("Label, Class group", "\"3.1.31.1\"\t[]"),
        &[],
        "database",
    );
}

#[test]
fn a_column_of_a_text_download_is_chosen_by_its_title_its_name_or_its_number() {
    for column in ["Polynomial", "coeffs", "2"] {
        assert_eq!(
            discriminants(&rows(DOWNLOADS[6], &["--input-column", column])),
            DISCRIMINANTS
        );
        assert_eq!(
            rows(
                "\"3.1.31.1\"\t[-1, 1, 0, 1]\t-31\n",
                &["--input-column", column]
            ),
            "1,-31"
        );
    }
    let run = read(DOWNLOADS[6].as_bytes(), &["--input-column", "disc"]);
    assert_eq!(discriminants(&run.out), ["-420"]);
    assert_eq!(run.err.matches("only in degree 2").count(), 2);
}

#[test]
fn a_row_is_held_to_its_label_degree_signature_and_discriminant() {
    for (columns, row, cause) in [
        ("Signature, Discriminant", "[1, 1]\t-23", "only in degree 2"),
        (
            "Label, Polynomial",
            "\"4.0.125.1\"\t[1, -1, 1]",
            "degree as 4",
        ),
        (
            "Label, Polynomial",
            "\"4.4.125.1\"\t[1, -1, 1, -1, 1]",
            "real places as 4",
        ),
        (
            "Label, Polynomial",
            "\"2.0.2e2_5.1\"\t[1, 0, 1]",
            "discriminant as 20",
        ),
        ("Polynomial, Degree", "[1, 0, 1]\t3", "degree as 3"),
        (
            "Polynomial, Signature",
            "[1, 0, 1]\t[2, 0]",
            "real places as 2",
        ),
        (
            "Polynomial, Discriminant",
            "[1, 0, 1]\t4",
            "discriminant as 4",
        ),
    ] {
        assert_refused(&text(columns, row), &[], cause);
    }
}

#[test]
fn a_row_past_the_limit_is_refused_as_its_polynomial_is() {
    let script = "# Each entry has the form:\n# [polynomial]\ndata = [\\\n[x^33 - 2]]\n";
    let alone = read(b"\n\n\nx^33 - 2\n", &[]);
    let in_script = read(script.as_bytes(), &[]);
    assert_eq!((in_script.out, in_script.err), (alone.out, alone.err));
}
