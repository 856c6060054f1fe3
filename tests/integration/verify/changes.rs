//! One changed value is enough for a table with no record to fail.

use super::{ALL_COLUMNS, result, verify};
use crate::common::output;

fn records(table: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(table.as_bytes());
    reader
        .records()
        .map(|record| record.unwrap().iter().map(str::to_owned).collect())
        .collect()
}

/// A table in CSV with another value in one cell. Row 0 is the header.
pub(super) fn with_cell(table: &str, row: usize, column: &str, value: &str) -> String {
    let mut rows = records(table);
    let place = rows[0].iter().position(|name| name == column).unwrap();
    assert_ne!(rows[row][place], value);
    rows[row][place] = value.to_owned();
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter()
        .for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// The text with 1 added to its first or its last digit, modulo 10.
fn with_next_digit(text: &str, is_last: bool) -> String {
    let is_digit = |c: char| c.is_ascii_digit();
    let place = if is_last {
        text.rfind(is_digit)
    } else {
        text.find(is_digit)
    }
    .unwrap();
    format!(
        "{}{}{}",
        &text[..place],
        (text.as_bytes()[place] - b'0' + 1) % 10,
        &text[place + 1..]
    )
}

/// A wrong value that still has the form of the column.
fn wrong(column: &str, value: &str) -> String {
    match (column, value) {
        ("proof", _) => "perhaps".into(),
        ("note", _) => "no class group: the limit for it is degree 32".into(),
        ("unit_norm", "1") => "-1".into(),
        ("unit_norm", _) => "1".into(),
        ("units", "[]") => "[-1]".into(),
        ("generators", "[]" | "") => "[[1,1]]".into(),
        ("class_group" | "narrow_class_group" | "parameters" | "radicands", "[]" | "") => {
            "[3]".into()
        }
        ("polynomial", _) => format!("{value}+2"),
        (_, "") => "1".into(),
        ("regulator", _) => with_next_digit(value, true),
        _ if let Ok(n) = value.parse::<i128>() => (3 * n).to_string(),
        _ => with_next_digit(value, false),
    }
}

#[test]
#[ignore = "a long sweep"]
fn a_change_in_any_column_of_any_family_fails() {
    let tables = [
        "table imaginary-quadratic 60..90",
        "table imaginary-quadratic 60..72 --orders",
        "table real-quadratic 300..330",
        "table real-quadratic 312..325 --orders",
        "table imaginary-cyclic-quartic 60..85",
        "table real-cyclic-quartic 60..85",
        "table relative-quadratic 400..435",
        "table relative-quadratic 80..100 --base -43",
        "table imaginary-multiquadratic 39..52",
        "table real-multiquadratic 60..88",
        "orders 7 20",
        "orders -3 20",
        "orders 2 100 --irregular",
    ];
    for arguments in tables {
        let of_orders =
            "order_conductor,psi,phi,relative_class_number,irregularity_index,discriminant,proof";
        let columns = if arguments.starts_with("orders") {
            of_orders
        } else {
            ALL_COLUMNS
        };
        let table = output(&format!("{arguments} --format csv --columns {columns}"));
        let sound = verify("--all --sample 0", &table);
        assert_eq!((sound.status, sound.err.as_str()), (0, ""), "{arguments}");
        let rows = records(&table);
        // The row with the most in it, which has generators if any has.
        let row = (1..rows.len())
            .max_by_key(|&row| rows[row].concat().matches('[').count())
            .unwrap();
        for (column, value) in rows[0].iter().zip(&rows[row]) {
            let changed = wrong(column, value);
            let run = verify(
                "--all --sample 0",
                &with_cell(&table, row, column, &changed),
            );
            let status = if column == "proof" { 2 } else { 1 };
            assert_eq!(
                run.status, status,
                "{arguments}: {column} from {value} to {changed}: {}",
                run.err
            );
        }
    }
}

#[test]
fn an_emptied_cell_fails() {
    let table = output(&format!(
        "table real-quadratic 300..330 --format csv --columns {ALL_COLUMNS}"
    ));
    let rows = records(&table);
    for (column, _) in rows[0]
        .iter()
        .zip(&rows[2])
        .filter(|(_, value)| !value.is_empty())
    {
        let run = verify("--all --sample 0", &with_cell(&table, 2, column, ""));
        assert!(
            run.status > 0 && run.err.contains("empty"),
            "{column}: {}",
            run.err
        );
    }
}

#[test]
fn changes_that_fit_the_rest_of_their_row_fail_with_no_sample() {
    let cases = [
        (
            "imaginary-quadratic 3299..3320",
            "class_group",
            "[27]",
            "should be [3,9]",
        ),
        (
            "real-quadratic 1009..1030",
            "class_group",
            "[21]",
            "should be 7",
        ),
        (
            "real-quadratic 1013..1030",
            "class_number",
            "3",
            "should be 1",
        ),
        (
            "real-quadratic 5..30",
            "regulator",
            "0.962423650119207",
            "should be 0.4812",
        ),
        (
            "real-quadratic 5..30",
            "units",
            "[1+sqrt(2)]",
            "not a number of this field",
        ),
        (
            "imaginary-quadratic 23..50",
            "generators",
            "banana",
            "not a list",
        ),
        (
            "imaginary-quadratic 23..50",
            "generators",
            "[banana]",
            "not a form",
        ),
    ];
    for (arguments, column, value, complaint) in cases {
        let table = output(&format!(
            "table {arguments} --format csv --columns field,{column}"
        ));
        let run = verify("--all --sample 0", &with_cell(&table, 1, column, value));
        assert!(
            run.status == 1 && run.err.contains(complaint),
            "{arguments}: {}",
            run.err
        );
    }
}

#[test]
fn proved_is_refused_where_it_cannot_be_shown() {
    // Past the limit of proofs no row need be recomputed to see it.
    let table = "discriminant,class_number,proof\n-100000000000000000039,4,proved\n";
    let run = verify("--seconds 0 --sample 0", &table.replace(",4,", ",5,"));
    assert!(
        result(&run, "proof") == "failed" && run.err.contains("only grh can be shown"),
        "{}",
        run.err
    );

    let table = output(
        "table real-cyclic-quartic 1000000009..1000000009 --format csv --columns field,class_number,proof",
    );
    let run = verify("--all --sample 0", &with_cell(&table, 1, "proof", "proved"));
    assert!(
        run.status == 1 && run.err.contains("only grh can be shown"),
        "{}",
        run.err
    );

    let table = output("table imaginary-quadratic 1e13..1e13+20 --format csv");
    let run = verify(
        "--seconds 0 --sample 0",
        &with_cell(&table, 2, "proof", "proved"),
    );
    assert!(
        run.status == 1 && run.err.contains("between two rows with grh"),
        "{}",
        run.err
    );
}
