//! What the arguments imply: the format from a file's name, and several fields from one argument.

use tempfile::tempdir;

use super::{copy_of_fixtures, finish, read, refuse, start, succeed};
use crate::common::{output, run};

#[test]
fn the_name_of_the_file_chooses_the_format() {
    let folder = tempdir().unwrap();
    let names = [
        ("t.csv", "csv"),
        ("t.CSV.gz", "csv"),
        ("t.json.zst", "json"),
        ("t.jsonl", "json"),
        ("t.gp", "gp"),
        ("t.sage", "sage"),
        ("t.m", "magma"),
        ("t.csv.txt", "text"),
        ("csv.gz", "text"),
    ];
    for job in ["table real-quadratic 30", "orders 5 30"] {
        for (name, format) in names {
            succeed(&folder, &format!("{job} --output {name} --force"));
            succeed(&folder, &format!("{job} --output {name} --resume"));
            assert_eq!(
                succeed(&folder, &format!("merge {name}")),
                output(&format!("{job} --format {format}"))
            );
        }
    }
}

#[test]
fn an_explicit_format_wins_over_the_name() {
    let folder = tempdir().unwrap();
    for job in [
        "orders 5 30 --format json",
        "--format text orders 5 30",
        "orders 5 30 --format=text",
    ] {
        succeed(&folder, &format!("{job} --output t.csv --force"));
        assert_eq!(read(&folder, "t.csv"), output(job).as_bytes());
    }
    let merge = finish(start(&folder, "merge t.csv --output merged.csv"));
    assert!(
        merge.status == 0 && merge.err.contains("have the format text"),
        "{}",
        merge.err
    );
}

#[test]
fn a_run_begun_as_text_under_a_csv_name_goes_on_as_text() {
    let folder = copy_of_fixtures("format-1-text");
    let job = "orders 5 60 --shard 0/2";
    refuse(
        &folder,
        &format!("{job} --output t.csv --resume --format csv"),
        &["--format text, not --format csv"],
    );
    for name in ["t.csv", "finished.csv"] {
        succeed(&folder, &format!("{job} --output {name} --resume"));
        assert_eq!(read(&folder, name), output(job).as_bytes());
    }
    succeed(&folder, &format!("{job} --output t.csv --force"));
    assert_eq!(
        read(&folder, "t.csv"),
        output(&format!("{job} --format csv")).as_bytes()
    );
}

#[test]
fn commas_outside_brackets_separate_fields() {
    let cases: [(&[&str], &str); 8] = [
        (&["-23,-47, Q(sqrt(2),sqrt(3))"], "-23 -47 2304"),
        (&["5, 229"], "5 229"),
        (&["5,13,17"], "5 13 17"),
        (&["-23,", "-47"], "-23 -47"),
        (&["x^2+1,x^2-2"], "-4 8"),
        (&["bnfinit(x^2+5,1),-3"], "-20 -3"),
        (&["K, a = NumberField(x^2+1)"], "-4"),
        (&["Q(\\sqrt{5})\\,"], "5"),
    ];
    for (fields, expected) in cases {
        let run = run(
            &[fields, &["--columns", "discriminant", "--format", "csv"]].concat(),
            b"",
        );
        let found: Vec<&str> = run.out.lines().skip(1).collect();
        assert_eq!(
            (run.status, found.join(" ").as_str()),
            (0, expected),
            "{fields:?}: {}",
            run.err
        );
    }
}

#[test]
fn a_comma_that_could_mean_something_else_is_refused() {
    let numbers = [
        "1,000",
        "-1,000,003",
        "2,5",
        "12,34,567",
        "x^2-2,5",
        "-23, 5,229",
        "5, 005",
        "2,5e3",
        "2,5,",
    ];
    let numbers = numbers.map(|argument| (argument, "decimal comma"));
    let others = [
        ("x^2-3, over Q(i)", "its part \"over Q(i)\""),
        ("-23,,-47", "its part \"\""),
        (",5", "its part"),
    ];
    for (argument, cause) in numbers.into_iter().chain(others) {
        let run = run(&[argument], b"");
        assert!(
            run.status == 2 && run.out.is_empty() && run.err.contains(cause),
            "{argument}: {}",
            run.err
        );
    }
}

#[test]
fn a_comma_in_a_comment_begins_no_field() {
    for argument in [
        "-23 # compare, -47",
        "-23 // compare, -47",
        "-23 \\\\ compare, -47",
    ] {
        let run = run(
            &[argument, "--columns", "discriminant", "--format", "csv"],
            b"",
        );
        assert!(
            !run.out.contains("-47") && !run.err.contains("its part"),
            "{argument}: {}",
            run.err
        );
    }
}
