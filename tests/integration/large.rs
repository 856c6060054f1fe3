//! Large quadratic discriminants: files of relations, shards, bounds, and proved tables far out.

use std::fs;
use std::path::Path;

use classnum::{Column, Error, Field, Options, Proof};

use crate::common::{Run, output, run};

/// It is a little too large for words.
const FIELD: &str = "-10^25-87";
const COLUMNS: &str = "--format csv --columns class_group,generators,proof";

fn with_files(field: &str, files: &[&Path], rest: &str) -> Run {
    let mut arguments = vec![field];
    for file in files {
        arguments.extend(["--relations", file.to_str().unwrap()]);
    }
    arguments.extend(rest.split(' '));
    run(&arguments, b"")
}

fn answer(files: &[&Path], rest: &str) -> String {
    let run = with_files(FIELD, files, rest);
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    run.out
}

/// The message with which a file is refused. The file must stay as it was.
fn refusal(content: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r");
    fs::write(&path, content).unwrap();
    let run = with_files(FIELD, &[&path], COLUMNS);
    assert_eq!((run.status, run.out.as_str()), (2, ""), "{}", run.err);
    assert_eq!(fs::read_to_string(&path).unwrap(), content);
    run.err
}

fn with_checksum(content: &str) -> String {
    format!("{:08x} {content}\n", crc32fast::hash(content.as_bytes()))
}

#[test]
fn a_run_that_is_cut_anywhere_goes_on_to_the_same_answer_and_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r");
    let expected = output(&format!("{FIELD} {COLUMNS}"));
    assert_eq!(answer(&[&path], COLUMNS), expected);
    let whole = fs::read(&path).unwrap();
    for length in [0, 10, whole.len() / 2, whole.len() - 1, whole.len()] {
        fs::write(&path, &whole[..length]).unwrap();
        assert_eq!(answer(&[&path], COLUMNS), expected, "{length}");
        assert!(fs::read(&path).unwrap() == whole, "{length}");
    }
}

#[test]
fn generators_depend_neither_on_the_threads_nor_on_a_file() {
    for field in ["-10^26-3", "10^28+21", "-10^34-7", "10^34+13"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("r");
        let expected = output(&format!("{field} {COLUMNS} --threads 1"));
        for threads in [8, 2] {
            let rest = format!("{COLUMNS} --threads {threads}");
            assert_eq!(with_files(field, &[&path], &rest).out, expected);
        }
    }
}

#[test]
fn a_file_that_an_editor_has_saved_is_still_read() {
    let stored = include_str!("../fixtures/relations-format-1");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r");
    fs::write(&path, format!("\u{feff}{}", stored.replace('\n', " \r\n"))).unwrap();
    let columns = "--format csv --columns class_number";
    assert_eq!(
        answer(&[&path], columns),
        output(&format!("{FIELD} {columns}"))
    );
}

/// Each is a product of two large primes. To factor it by the sieve would take an hour.
#[test]
#[ignore = "a long sweep"]
fn a_hard_discriminant_is_not_sieved_in_vain() {
    let (imaginary, real) = ("-(10^44+31)*(10^45+9)", "(10^44+31)*(10^45+439)");
    for field in [imaginary, real] {
        let row = output(&format!("{field} --format csv --columns degree"));
        assert_eq!(row, "degree\n2\n");
        let with_modulus = run(&[&format!("{field} mod 3")], b"");
        assert!(
            with_modulus.err.contains("the limit for ideals"),
            "{}",
            with_modulus.err
        );
    }
    let proved = run(&[real, "--columns", "regulator", "--proof", "proved"], b"");
    assert!(
        proved.status != 0 && proved.err.contains("prove"),
        "{}",
        proved.err
    );
}

#[test]
fn shards_leave_little_to_sieve_and_may_be_joined_end_to_end() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second, joined, more] =
        ["0", "1", "joined", "more"].map(|name| folder.path().join(name));
    assert_eq!(answer(&[&first], "--shard 0/2"), "");
    assert_eq!(answer(&[&second], "--shard 1/2"), "");
    let parts = [&first, &second].map(|path| fs::read(path).unwrap());
    assert_eq!(answer(&[&second], "--shard 1/2"), "");
    fs::write(&joined, parts.concat()).unwrap();

    let columns = "--format csv --columns class_group";
    let expected = output(&format!("{FIELD} {columns}"));
    assert_eq!(answer(&[&more, &first, &second], columns), expected);
    assert_eq!(answer(&[&joined], columns), expected);
    assert!(fs::read(&second).unwrap() == parts[1]);
    assert!(fs::read(&more).unwrap().len() < parts[0].len());
}

#[test]
fn a_file_of_the_first_format_is_used_and_keeps_another_field_too() {
    let stored = include_str!("../fixtures/relations-format-1");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r");
    fs::write(&path, stored).unwrap();
    let columns = "--format csv --columns class_group";
    assert_eq!(
        answer(&[&path], columns),
        output(&format!("{FIELD} {columns}"))
    );
    let real = with_files("10^16+29", &[&path], "--proof grh");
    assert_eq!(real.out, output("10^16+29 --proof grh"));

    let grown = fs::read_to_string(&path).unwrap();
    let first_family = "-10000000000000000000000087 0 ";
    assert!(grown.starts_with(stored) && grown.contains(" 10000000000000029 "));
    assert_eq!(grown.matches(first_family).count(), 1);
}

#[test]
fn a_damaged_false_or_foreign_file_is_refused_and_kept() {
    let stored = include_str!("../fixtures/relations-format-1");
    let heading = "classnum relations, format 1\n";
    let with_line = |rest: &str| {
        heading.to_owned() + &with_checksum(&format!("-10000000000000000000000087 {rest}"))
    };
    for (content, cause) in [
        (
            stored.replacen('*', "0*", 1),
            "line 2: its checksum is wrong",
        ),
        (stored.replacen("format 1", "format 2", 1), "format 2"),
        ("discriminant\n-23\n".to_owned(), "not a file of relations"),
        ("notes".to_owned(), "not a file of relations"),
        (with_line("0 12345:2*3"), "a stored relation is false"),
        (with_line("0 1:0"), "a stored relation is false"),
        (with_line("0 x"), "not a list of relations"),
    ] {
        let message = refusal(&content);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_file_has_one_writer_at_a_time() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r");
    let field = Field::from_discriminant(-23).unwrap();
    let holder = Options::new().relations(&path);
    field.gather_relations(0, 1, &holder).unwrap();
    let outcome = field.gather_relations(0, 1, &Options::new().relations(&path));
    assert!(matches!(outcome, Err(Error::Invalid(message)) if message.contains("another run")));
}

#[test]
fn bounds_hold_the_class_number_and_say_what_they_rest_on() {
    let rows = output(
        "table imaginary-quadratic 30 --orders --format json --columns class_number,class_number_bounds,proof",
    );
    for line in rows.lines() {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let [low, high] = [0, 1].map(|end| row["class_number_bounds"][end].as_u64().unwrap());
        assert!((low..=high).contains(&row["class_number"].as_u64().unwrap()));
        assert_eq!(row["proof"], "proved");
    }
    let alone = output("-163 5 x^3-2 --format csv --columns class_number_bounds,proof");
    assert_eq!(
        alone,
        "class_number_bounds,proof\n\"[1,1]\",grh\n,proved\n,proved\n"
    );
}

#[test]
fn a_discriminant_past_the_limit_has_bounds_and_nothing_else() {
    let field: Field = "-10^101-3".parse().unwrap();
    assert_eq!(field.to_string(), field.discriminant().to_string());
    assert_eq!((field.conductor(), field.order_conductor()), (None, None));
    let bounds = Options::new().columns([Column::Field, Column::ClassNumberBounds]);
    let row = field.invariants(&bounds).unwrap();
    let [low, high] = row.class_number_bounds().unwrap();
    assert!(low < high && (49..=52).contains(&low.to_string().len()));
    assert_eq!(row.proof(), Proof::Grh);
    for column in [
        Column::ClassNumber,
        Column::OrderConductor,
        Column::Regulator,
    ] {
        let options = Options::new().columns([column, Column::ClassNumberBounds]);
        assert!(matches!(field.invariants(&options), Err(Error::Limit(_))));
    }
}

/// The rows of a window of the table, which must be those of its fields one by one. It gives their proofs.
fn proofs_in_window(start: u64, width: u64, options: &str) -> Vec<String> {
    let end = start + width;
    let columns = "--format csv --columns discriminant,class_group";
    let table = output(&format!(
        "table imaginary-quadratic {start}..{end} {columns},proof{options}"
    ));
    let (values, proofs): (Vec<_>, Vec<_>) = table
        .lines()
        .map(|line| line.rsplit_once(',').unwrap())
        .unzip();
    let discriminants: Vec<&str> = values[1..]
        .iter()
        .flat_map(|line| line.split(',').next())
        .collect();
    let command = format!("--input - --proof grh {columns}");
    let single = run(
        &command.split(' ').collect::<Vec<_>>(),
        discriminants.join("\n").as_bytes(),
    );
    assert_eq!(single.out.lines().collect::<Vec<_>>(), values);
    let mut proofs: Vec<String> = proofs[1..].iter().map(|&proof| proof.to_owned()).collect();
    proofs.dedup();
    proofs
}

#[test]
fn a_wide_table_far_out_is_proved_by_default() {
    assert_eq!(proofs_in_window(1 << 40, 1100, ""), ["proved"]);
    assert_eq!(proofs_in_window(1 << 40, 30, ""), ["grh"]);
    assert_eq!(proofs_in_window(1 << 30, 300, " --orders"), ["proved"]);
    assert_eq!(proofs_in_window(1 << 30, 300, " --proof grh"), ["grh"]);
}

#[test]
#[ignore = "a long sweep"]
fn far_tables_are_proved_up_to_their_limit() {
    assert_eq!(proofs_in_window(1 << 44, 20_000, " --orders"), ["proved"]);
    assert_eq!(proofs_in_window(1 << 42, 100_000, " --prime"), ["proved"]);
    assert_eq!(
        proofs_in_window((5 << 46) - 20_000, 21_000, ""),
        ["proved", "grh"]
    );
}

/// It is −4 times primes of 31 and 33 digits. Genus theory gives the 2-rank.
#[test]
#[ignore = "a long sweep"]
fn a_discriminant_with_no_easy_factors_is_factored_by_its_relations() {
    let field: Field = "-4*(10^30+57)*(10^32+49)".parse().unwrap();
    assert_eq!(field.order_conductor(), None);
    let row = field.invariants(&Options::new()).unwrap();
    assert_eq!(field.order_conductor(), Some(1.into()));
    assert_eq!(field.to_string().parse(), Ok(field));
    let is_even =
        |factor: &classnum::Integer| factor.to_string().ends_with(['0', '2', '4', '6', '8']);
    assert_eq!(
        row.class_group()
            .unwrap()
            .into_iter()
            .filter(is_even)
            .count(),
        2
    );
}
