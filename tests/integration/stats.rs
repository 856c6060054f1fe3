//! `classnum stats`, and the reader of stored tables.

use std::fs;

use crate::common::{output, run};
use serde_json::Value;

fn stats(table: &[u8]) -> Vec<Value> {
    let run = run(&["stats", "-", "--format", "json"], table);
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    run.out.lines().map(|line| line.parse().unwrap()).collect()
}

fn of_table(arguments: &str) -> Vec<Value> {
    stats(output(arguments).as_bytes())
}

fn figure<'a>(figures: &'a [Value], statistic: &str, value: &str) -> &'a Value {
    figures
        .iter()
        .find(|figure| figure["statistic"] == statistic && figure["value"] == value)
        .unwrap()
}

#[test]
fn the_counts_are_the_classical_ones() {
    let figures = of_table("table imaginary-quadratic 13000");
    let counts = ["1", "2", "3", "4", "5", "6", "7"]
        .map(|h| figure(&figures, "class_number", h)["count"].clone());
    assert_eq!(counts, [9, 18, 16, 54, 25, 51, 31]);
    assert_eq!(
        figure(&figures, "last_class_number_one", "1")["at"],
        "Q(sqrt(-163))"
    );
    assert_eq!(
        figure(&figures, "highest_3_rank", "2")["at"],
        "Q(sqrt(-3299))"
    );
    assert_eq!(
        figure(&figures, "highest_5_rank", "2")["at"],
        "Q(sqrt(-11199))"
    );
}

#[test]
fn the_counts_are_those_of_a_plain_tally() {
    let table =
        output("table imaginary-quadratic 20000 --format json --columns discriminant,class_group");
    let group = |line: &str| {
        serde_json::from_value(line.parse::<Value>().unwrap()["class_group"].clone()).unwrap()
    };
    let groups: Vec<Vec<u64>> = table.lines().map(group).collect();
    let figures = stats(table.as_bytes());
    let rank = |group: &[u64], p: u64| group.iter().filter(|&factor| factor % p == 0).count();
    let odd_part = |group: &[u64]| {
        group
            .iter()
            .map(|factor| factor >> factor.trailing_zeros())
            .product::<u64>()
    };
    let check = |statistic, value, rows: usize, has: &dyn Fn(&[u64]) -> bool| {
        let expected = groups.iter().take(rows).filter(|group| has(group)).count();
        assert!(
            expected > 0 && figure(&figures, statistic, value)["count"] == expected,
            "{statistic}"
        );
    };
    check("odd_part", "9", usize::MAX, &|group| odd_part(group) == 9);
    check("odd_part", ">30", usize::MAX, &|group| odd_part(group) > 30);
    check("divisible_by", "11", usize::MAX, &|group| {
        rank(group, 11) > 0
    });
    check("2_rank", "3", usize::MAX, &|group| rank(group, 2) == 3);
    check("non_cyclic", "group", usize::MAX, &|group| group.len() > 1);
    check("non_cyclic", "odd_part", usize::MAX, &|group| {
        [3, 5, 7, 11].iter().any(|&p| rank(group, p) > 1)
    });
    check("cumulative_divisible_by", "3", 100, &|group| {
        rank(group, 3) > 0
    });
}

#[test]
fn a_prediction_is_given_only_where_one_applies() {
    let cases = [
        ("table real-quadratic 500", "odd_part", "3", Some(0.12574)),
        ("table real-quadratic 500", "class_number", "3", None),
        (
            "table real-quadratic 500 --prime",
            "class_number",
            "1",
            Some(0.75446),
        ),
        ("table real-quadratic 500", "divisible_by", "2", None),
        ("table real-quadratic 500 --orders", "odd_part", "1", None),
        (
            "table imaginary-quadratic 500",
            "divisible_by",
            "3",
            Some(0.43987),
        ),
        (
            "table relative-quadratic 500 --base -7",
            "odd_part",
            "1",
            Some(0.75446),
        ),
        (
            "table relative-quadratic 500 --base -3",
            "divisible_by",
            "3",
            None,
        ),
        (
            "table relative-quadratic 500 --base -3",
            "divisible_by",
            "5",
            Some(0.04958),
        ),
        (
            "table real-multiquadratic 500 --degree 4",
            "odd_part",
            "1",
            Some(0.75446f64.powi(3)),
        ),
        ("table real-multiquadratic 500", "odd_part", "1", None),
        ("orders 5 500", "relative_class_number", "1", None),
        ("5 -7 8 --format csv", "divisible_by", "3", None),
    ];
    for (table, statistic, value, expected) in cases {
        let predicted = figure(&of_table(table), statistic, value)["predicted"].as_f64();
        let is_right = predicted
            .zip(expected)
            .map_or(predicted == expected, |(x, y)| (x - y).abs() < 1e-5);
        assert!(is_right, "{table}: {predicted:?}");
    }
}

#[test]
fn a_given_family_is_used_unless_the_rows_contradict_it() {
    let with_family = |table: &[u8]| run(&["stats", "-", "--family", "real-quadratic"], table);
    assert!(with_family(b"class_number\n1\n").out.contains("75.446%"));
    let refused = with_family(b"discriminant,class_number\n-3,1\n");
    assert!(refused.status == 2 && refused.err.contains("a table of imaginary-quadratic"));
}

#[test]
fn a_rank_that_the_row_leaves_open_is_not_guessed() {
    let figures = stats(
        format!(
            "class_number,class_group\n9,\n6,\n9,[9]\n3{},\n",
            "0".repeat(40)
        )
        .as_bytes(),
    );
    assert_eq!(
        ["1", "unknown"].map(|rank| figure(&figures, "3_rank", rank)["count"].clone()),
        [3, 1]
    );
}

#[test]
#[ignore = "a long sweep"]
fn every_form_of_a_table_gives_the_same_statistics() {
    let table = |format: &str| output(&format!("table real-quadratic 3000 --format {format}"));
    let (csv, json) = (table("csv"), table("json"));
    let mut semicolons = csv::WriterBuilder::new()
        .delimiter(b';')
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new());
    for record in csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(csv.as_bytes())
        .records()
    {
        semicolons
            .write_record(record.unwrap().iter().map(|cell| cell.replace('.', ",")))
            .unwrap();
    }
    let (header, rows) = csv.split_once('\n').unwrap();
    let sorted_keys: String = json
        .lines()
        .map(|line| format!("{}\n", line.parse::<Value>().unwrap()))
        .collect();
    let forms = [
        json.into_bytes(),
        sorted_keys.into_bytes(),
        table("text").into_bytes(),
        [&b"\xef\xbb\xbf"[..], &semicolons.into_inner().unwrap()].concat(),
        format!("\u{feff}{csv}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        csv.replace('\n', "\r").into_bytes(),
        format!("One field a row\n\n{header}\n,,,,,\n{header}\n{rows}").into_bytes(),
    ];
    let expected = stats(csv.as_bytes());
    forms
        .iter()
        .enumerate()
        .for_each(|(index, form)| assert!(stats(form) == expected, "form {index}"));
}

#[test]
fn bad_input_gets_one_line_and_status_two() {
    let cases: [(&[u8], &str); 14] = [
        (b"", "no rows"),
        (b"-3,1\n-4,1\n", "no header"),
        (b"\x1f\x8b\x08\x00", "cannot be read"),
        (b"PK\x03\x04\x00\x00", "not text"),
        (
            b"discriminant,class_number\n-3,1\n-4\n",
            "line 3: the row has fewer cells",
        ),
        (b"discriminant,class_number\n-3,1,7\n", "more cells"),
        (
            b"discriminant,class_number\n-3,0\n",
            "not a positive integer",
        ),
        (b"discriminant,class_number\n-3,\n", "is empty"),
        (
            b"field,class_number\nQ(sqrt(5)),1\nTotal,1\n",
            "is not a field",
        ),
        (
            b"discriminant;class_number\n-3;1.000\n",
            "not a positive integer",
        ),
        (
            b"discriminant,class_number\n-1.2E+11,4\n",
            "written in full",
        ),
        (b"class_group\n\"[2,\n", "not closed"),
        (b"class_number,class_number\n1,1\n", "two columns"),
        (
            b"{\"discriminant\":-3,\"class_number\":1}\n{\"discriminant\":-4}\n",
            "line 2",
        ),
    ];
    for ((table, complaint), command) in cases
        .into_iter()
        .flat_map(|case| [(case, "stats"), (case, "verify")])
    {
        let run = run(&[command, "-"], table);
        assert_eq!(
            (run.status, run.out.as_str(), run.err.lines().count()),
            (2, "", 1),
            "{}",
            run.err
        );
        assert!(run.err.contains(complaint), "{}", run.err);
    }
}

#[test]
fn a_plot_replaces_only_a_plot() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let plot = |name: &str, table: &str| {
        run(&["stats", "-", "--plot", &path(name)], table.as_bytes()).status
    };
    for table in [
        "real-quadratic 2000",
        "imaginary-quadratic 2000",
        "imaginary-quadratic 3",
    ] {
        assert_eq!(plot("plot.svg", &output(&format!("table {table}"))), 0);
        let svg = fs::read_to_string(path("plot.svg")).unwrap();
        assert!(
            ["observed", "predicted limit", "Share of fields (%)"]
                .iter()
                .all(|label| svg.contains(label))
        );
        assert!(
            svg.contains(table.split(' ').next().unwrap())
                && !svg.contains("NaN")
                && !svg.contains("inf")
        );
    }
    fs::write(path("notes.svg"), "precious").unwrap();
    assert_eq!(
        ["notes.svg", "table.csv", "absent/plot.svg"].map(|name| plot(name, "class_number\n1\n")),
        [2; 3]
    );
    assert_eq!(fs::read_to_string(path("notes.svg")).unwrap(), "precious");
}
