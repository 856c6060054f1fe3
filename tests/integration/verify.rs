//! `classnum verify` passes sound tables, and names what is wrong with damaged ones.

mod changes;
mod choices;
mod coverage;
mod reprinted;

use std::fs;

use crate::common::{Run, output, run};

const ALL_COLUMNS: &str = "field,polynomial,degree,discriminant,conductor,order_conductor,parameters,character,radicands,\
    class_number,class_group,narrow_class_number,narrow_class_group,relative_class_number,regulator,torsion_order,\
    unit_norm,unit_index,proof,units,generators,note";

fn verify(options: &str, table: &str) -> Run {
    run(
        &["verify", "-"]
            .into_iter()
            .chain(options.split_whitespace())
            .collect::<Vec<_>>(),
        table.as_bytes(),
    )
}

/// What the verdict says of one check.
fn result<'a>(run: &'a Run, check: &str) -> &'a str {
    let line = run
        .out
        .lines()
        .find_map(|line| line.strip_prefix(check)?.strip_prefix("  "));
    line.map_or("absent", |rest| {
        rest.trim_start().split("  ").next().unwrap()
    })
}

/// The table with one line, counted from 1, replaced by any number of lines.
fn edited(table: &str, number: usize, edit: impl Fn(&str) -> Vec<String>) -> String {
    let lines = (1..).zip(table.lines()).flat_map(|(at, line)| {
        if at == number {
            edit(line)
        } else {
            vec![line.into()]
        }
    });
    lines.map(|line| line + "\n").collect()
}

/// The table with the number in the last cell of one line changed.
fn with_last_cell(table: &str, number: usize, change: impl Fn(f64) -> f64) -> String {
    edited(table, number, |line| {
        let (start, value) = line.rsplit_once(',').unwrap();
        vec![format!("{start},{}", change(value.parse().unwrap()))]
    })
}

#[test]
#[ignore = "a long sweep"]
fn every_row_of_every_family_passes_and_the_table_is_recognised() {
    let tables = [
        ("imaginary-quadratic", "1000", "sample_forms"),
        ("imaginary-quadratic --orders", "1000", "sample_forms"),
        ("imaginary-quadratic --prime", "1000", "sample_forms"),
        (
            "imaginary-quadratic",
            "1e13..1e13+20",
            "sample_euler_product",
        ),
        ("real-quadratic", "1000", "sample_forms"),
        ("real-quadratic --orders", "1500", "sample_forms"),
        (
            "real-quadratic --orders",
            "1e12..1e12+20",
            "sample_euler_product",
        ),
        ("imaginary-cyclic-quartic", "600", "sample_formula"),
        (
            "imaginary-cyclic-quartic",
            "2000000..2000020",
            "sample_euler_product",
        ),
        ("real-cyclic-quartic", "600", "sample_formula"),
        ("real-cyclic-quartic --prime", "600", "sample_formula"),
        ("imaginary-multiquadratic", "170", "sample_formula"),
        ("real-multiquadratic", "300", "sample_formula"),
        ("real-multiquadratic --degree 8", "900", "sample_formula"),
        (
            "relative-quadratic --base -1",
            "600",
            "sample_euler_product",
        ),
        (
            "relative-quadratic --base -2",
            "300",
            "sample_euler_product",
        ),
        (
            "relative-quadratic --base -3",
            "600",
            "sample_euler_product",
        ),
        (
            "relative-quadratic --base -7",
            "300",
            "sample_euler_product",
        ),
        (
            "relative-quadratic --base -11 --prime",
            "900",
            "sample_euler_product",
        ),
        (
            "relative-quadratic --base -43",
            "300",
            "sample_euler_product",
        ),
    ];
    for (index, (table, range, method)) in tables.into_iter().enumerate() {
        let format = ["csv", "json", "text"][index % 3];
        let rows = output(&format!(
            "table {table} {range} --format {format} --columns {ALL_COLUMNS}"
        ));
        let run = verify(&format!("--all --sample 1000 --range {range}"), &rows);
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{table}");
        assert!(
            run.out.starts_with(&format!("Table: {table},")),
            "{table}: {}",
            run.out
        );
        let checks = [
            "range",
            "genus_theory",
            "euler_product",
            "units",
            "generators",
            "recomputed",
            method,
        ];
        assert_eq!(
            checks.map(|check| result(&run, check)),
            ["passed"; 7],
            "{table}"
        );
    }
}

#[test]
fn one_wrong_class_number_is_named_wherever_it_is() {
    // 2003 is prime and 2004 fundamental, so the last row is once odd and once even.
    for table in ["2003", "2004", "2003 --orders"] {
        let table = output(&format!(
            "table imaginary-quadratic {table} --format csv --columns discriminant,class_number"
        ));
        assert_eq!(
            result(&verify("--sample 0", &table), "kronecker_hurwitz"),
            "passed"
        );
        for number in [2, 3, 300, table.lines().count()] {
            let run = verify(
                "--seconds 0 --sample 0",
                &with_last_cell(&table, number, |h| 3.0 * h),
            );
            let (d, h) = table
                .lines()
                .nth(number - 1)
                .unwrap()
                .split_once(',')
                .unwrap();
            let expected = format!(
                "discriminant {d} were too large by {}\n",
                2 * h.parse::<u32>().unwrap()
            );
            assert!(
                run.status == 1 && run.err.ends_with(&expected),
                "{}",
                run.err
            );
        }
    }
}

#[test]
#[ignore = "a long sweep"]
fn lost_doubled_and_swapped_rows_are_named() {
    for table in [
        "table imaginary-quadratic",
        "table real-cyclic-quartic",
        "table relative-quadratic",
        "orders 7",
    ] {
        let rows = output(&format!("{table} 500 --format csv"));
        let lines: Vec<&str> = rows.lines().collect();
        let lost = edited(&rows, 20, |_| vec![]);
        let cases = [
            (
                edited(&lost, 20, |line| vec![line.into(), lines[19].into()]),
                "line 21 ",
            ),
            (lost, "line 20 "),
            (edited(&rows, 20, |line| vec![line.into(); 2]), "repeats"),
            (edited(&rows, 2, |_| vec![]), "line 2 "),
            (edited(&rows, lines.len(), |_| vec![]), "ends before"),
        ];
        for (damaged, complaint) in cases {
            let run = verify("--sample 0 --range 500", &damaged);
            assert!(
                run.status == 1 && run.err.contains(complaint),
                "{table}, {complaint}: {}",
                run.err
            );
        }
    }
}

#[test]
fn each_independent_method_sees_a_wrong_value() {
    let cases = [
        ("real-quadratic 200", "class_number", "sample_forms"),
        ("real-quadratic 200", "regulator", "sample_forms"),
        (
            "imaginary-quadratic 1e12..1e12+20",
            "class_number",
            "sample_euler_product",
        ),
        (
            "imaginary-cyclic-quartic 60",
            "class_number",
            "sample_formula",
        ),
        ("real-cyclic-quartic 60", "class_number", "sample_formula"),
        ("real-multiquadratic 60", "class_number", "sample_formula"),
        (
            "relative-quadratic 60",
            "class_number",
            "sample_euler_product",
        ),
        ("relative-quadratic 60", "regulator", "sample_repeated"),
    ];
    for (table, column, method) in cases {
        let rows = output(&format!(
            "table {table} --format csv --columns field,{column}"
        ));
        let run = verify("", &with_last_cell(&rows, 4, |value| 3.0 * value));
        assert_eq!((run.status, result(&run, method)), (1, "failed"), "{table}");
        assert!(
            run.err
                .lines()
                .all(|line| line.starts_with("classnum: line 4 (Q(")),
            "{}",
            run.err
        );
    }
}

#[test]
fn genus_theory_and_the_other_columns_expose_a_row_with_no_sample() {
    let cases = [
        ("discriminant,class_group\n-84,[4]", "2-rank 2, not 1"),
        ("discriminant,class_number\n-23,6", "class number is odd"),
        ("discriminant,unit_norm\n21,-1", "no unit has norm -1"),
        (
            "field,class_number\nQ(sqrt(-33*(5+2*sqrt(5)))),2",
            "multiple of 4",
        ),
        (
            "field,class_number\nQ(sqrt(11+4*i)),2",
            "class number is odd",
        ),
        (
            "discriminant,class_number,class_group\n-23,3,[5]",
            "but the group is [5]",
        ),
        (
            "discriminant,class_group\n-23,\"[3,5]\"",
            "divides the next",
        ),
        (
            "field,discriminant\nQ(sqrt(-19)),-23",
            "should be Q(sqrt(-23))",
        ),
        ("discriminant,regulator\n-23,1.5", "should be 1"),
        ("discriminant,class_number\n-23,3\n24,1", "does not belong"),
    ];
    for (table, complaint) in cases {
        let run = verify("--seconds 0 --sample 0", table);
        assert!(
            run.status == 1 && run.err.contains(complaint),
            "{table}: {}",
            run.err
        );
    }
}

#[test]
#[ignore = "a long sweep"]
fn tables_of_orders_are_checked() {
    for arguments in [
        "5 400",
        "94 400",
        "-3 200",
        "-5 200",
        "6 1000 --prime",
        "2 1000 --irregular",
        "7 1e15..1e15+9",
    ] {
        let run = verify("--sample 1000", &output(&format!("orders {arguments}")));
        assert_eq!(
            (run.status, run.err.as_str(), result(&run, "genus_theory")),
            (0, "", "passed"),
            "{arguments}"
        );
    }
    let told = verify(
        "",
        &output(
            "orders 5 50 --format csv --columns order_conductor,discriminant,relative_class_number",
        ),
    );
    assert!(
        told.status == 0 && told.out.starts_with("Table: orders 5,"),
        "{}",
        told.err
    );
    // Here ψ = φ·H still holds.
    let table = edited(&output("orders 5 20 --format csv"), 14, |_| {
        vec!["13,14,1,14".into()]
    });
    let (unknown, known) = (verify("", &table), verify("--radicand 5", &table));
    assert_eq!((unknown.status, result(&unknown, "sample")), (0, "not run"));
    assert_eq!(
        (
            known.status,
            result(&known, "sample_forms"),
            result(&known, "sample_unit_powers")
        ),
        (1, "failed", "failed")
    );
}

#[test]
fn a_record_gives_the_range_and_shows_any_change() {
    let folder = tempfile::tempdir().unwrap();
    let written = |name: &str, arguments: &str| {
        let path = folder.path().join(name).to_str().unwrap().to_owned();
        let arguments: Vec<&str> = arguments
            .split(' ')
            .chain(["--format", "csv", "--output", &path])
            .collect();
        assert_eq!(run(&arguments, b"").status, 0);
        path
    };
    let cases = [
        ("a.csv.gz", "table imaginary-quadratic 5000", "passed"),
        (
            "b.csv.zst",
            "table imaginary-quadratic 1e6 --count 700",
            "passed",
        ),
        (
            "c.csv",
            "table imaginary-quadratic 5000 --columns class_group",
            "passed",
        ),
        (
            "d.csv",
            "table imaginary-quadratic 5000 --shard 0/3",
            "not run",
        ),
        (
            "e.csv",
            "table imaginary-multiquadratic 200 --shard 1/3 --columns class_number",
            "absent",
        ),
        ("f.csv", "table real-quadratic 4", "absent"),
        ("g.csv", "orders 12 300 --shard 2/3", "absent"),
    ];
    for (name, arguments, relation) in cases {
        let run = run(
            &["verify", &written(name, arguments), "--sample", "20"],
            b"",
        );
        let results = ["checksum", "range", "kronecker_hurwitz"].map(|check| result(&run, check));
        assert_eq!(
            (run.status, results),
            (0, ["passed", "passed", relation]),
            "{arguments}: {}",
            run.err
        );
    }

    let path = written(
        "h.csv",
        "table imaginary-quadratic 5000 --columns discriminant,class_number",
    );
    fs::write(
        &path,
        fs::read_to_string(&path)
            .unwrap()
            .replace("\n-4027,9\n", "\n-4027,7\n"),
    )
    .unwrap();
    let changed = run(&["verify", &path, "--sample", "0"], b"");
    assert_eq!(
        (changed.status, result(&changed, "checksum")),
        (1, "failed")
    );
    fs::remove_file(format!("{path}.classnum")).unwrap();
    let bare = run(&["verify", &path, "--sample", "0"], b"");
    assert!(
        [changed, bare]
            .iter()
            .all(|run| run.err.contains("-4027 were too small by 2"))
    );

    for name in ["2.csv", "2.csv.partial"] {
        let run = run(
            &[
                "verify",
                &format!(
                    "{}/tests/fixtures/format-1/{name}",
                    env!("CARGO_MANIFEST_DIR")
                ),
            ],
            b"",
        );
        assert!(
            run.status == 2 && run.err.contains("unfinished"),
            "{}",
            run.err
        );
    }
}
