//! The command as a user meets it: formats, input files, errors and exit status.

use std::io::{BufRead, BufReader};

use crate::common::{command, output, run};
use serde_json::{Value, json};

#[test]
fn the_report_on_an_order_names_its_field() {
    let report = output("-44");
    assert!(
        report.starts_with(
            "-44: order of conductor 2 in the imaginary quadratic field Q(sqrt(-11))\n"
        )
    );
    for line in [
        "class number           3",
        "field's class number   1",
        "proof                  proved",
        "method for classes",
    ] {
        assert!(report.contains(line), "{report}");
    }
}

#[test]
fn json_has_numbers_lists_strings_and_nulls() {
    let rows: Vec<Value> = output("-84 Q(sqrt(-3*(17+4*sqrt(17)))) --format json")
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    let picked = |row: &Value, names: &[&str]| {
        Value::from_iter(names.iter().map(|&name| row.get(name).unwrap().clone()))
    };
    assert_eq!(
        picked(
            &rows[0],
            &[
                "discriminant",
                "class_group",
                "regulator",
                "unit_norm",
                "units"
            ]
        ),
        json!([-84, [2, 2], "1", null, []])
    );
    assert_eq!(rows[0]["generators"][1].as_array().unwrap().len(), 3);
    assert_eq!(
        picked(
            &rows[1],
            &["parameters", "character", "units", "unit_index"]
        ),
        json!([[-3, 4, 1, 17], "51.38", ["4+sqrt(17)"], 1])
    );
}

#[test]
fn numbers_may_be_expressions_and_options_may_stand_anywhere() {
    let expected = "discriminant\n-147\n1180591620717411303449\n-20\n";
    assert_eq!(
        output("--format csv -3*7^2 2^70+25 -x^2-5 --columns discriminant"),
        expected
    );
    assert_eq!(
        output("--format csv table real-quadratic 1e1..2^4 --columns discriminant"),
        "discriminant\n12\n13\n"
    );
}

#[test]
fn regulators_have_the_digits_asked_for() {
    let regulator =
        |arguments: &str| output(&format!("{arguments} --format csv --columns regulator"));
    assert_eq!(
        regulator("8 --digits 40"),
        "regulator\n0.8813735870195430252326093249797923090282\n"
    );
    assert_eq!(regulator("2^70+25 --digits 3"), "regulator\n2.05e9\n");
}

#[test]
fn a_huge_unit_is_a_product_unless_expanded() {
    let unit = |arguments: &str| {
        output(&format!(
            "Q(sqrt(12936642)) --format csv --columns units{arguments}"
        ))
    };
    assert!(unit("").contains(")^16*("));
    assert_eq!(
        unit(" --expand").split(['[', '+']).nth(1).unwrap().len(),
        405
    );
}

#[test]
#[ignore = "a long sweep"]
fn output_is_the_same_for_any_number_of_threads() {
    for table in [
        "imaginary-quadratic 3e5 --orders",
        "real-quadratic 2e8..2e8+2e4 --proof grh",
        "imaginary-cyclic-quartic 3e4 --count 9000",
    ] {
        let [one, several] = [1, 5]
            .map(|threads| output(&format!("table {table} --format json --threads {threads}")));
        assert!(one == several && one.lines().count() > 6000, "{table}");
    }
}

#[test]
fn a_relative_class_number_needs_no_hypothesis() {
    let row = |columns: &str| {
        output(&format!(
            "-36000000000000108 --format json --columns {columns},proof"
        ))
    };
    assert_eq!(
        row("relative_class_number"),
        "{\"relative_class_number\":12,\"proof\":\"proved\"}\n"
    );
    assert!(row("class_number").contains("grh"));
}

#[test]
fn the_cycles_of_a_field_are_listed_by_class() {
    let text = output("Q(sqrt(43+28*i)) --cycles");
    assert!(
        text.contains("class group [7], with 9 cycles")
            && text.contains("  C^3: 2+2*i, 3-i ~ 4, 3+2*i ~ 3+2*i, 5+i\n")
    );
    let first: Value = output("Q(sqrt(43+28*i)) --cycles --format json")
        .lines()
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert_eq!(
        first,
        json!({"field": "Q(sqrt(43+28*i))", "cycle": 1, "class": [0], "a": "1", "b": "3"})
    );
}

#[test]
#[ignore = "a long sweep"]
fn a_classification_says_what_its_completeness_rests_on() {
    assert!(
        output("classify imaginary-quadratic --class-number 2")
            .contains("\n18 fields.\nThe list is complete, with no hypothesis")
    );
    let run = run(
        &[
            "classify",
            "imaginary-multiquadratic",
            "--class-number-divides",
            "2",
            "--degree",
            "16",
            "--format",
            "csv",
            "--verbose",
        ],
        b"",
    );
    assert!(
        run.out.starts_with("field,degree,")
            && run.out.ends_with(",proved,proved\n")
            && run.out.lines().count() == 2
    );
    assert!(
        run.err
            .contains(" 207  degree 4: fields with h dividing 2\n")
    );
}

#[test]
fn the_report_on_a_real_cyclic_quartic_field_has_hasses_quantities() {
    let report = output("Q(sqrt(17+4*sqrt(17)))");
    for line in [
        "17, 17, 1+4*i",
        "epsilon                4+sqrt(17)",
        "beta = 2.5374, alpha = 3.2499",
        "relative unit E",
        "Q_K                    2",
        "E*  ",
    ] {
        assert!(report.contains(line), "{report}");
    }
}

#[test]
fn hasses_unit_is_the_same_number_in_radicals_and_in_x() {
    // The parser's arithmetic is exact, and it refuses to divide by zero.
    let is_zero = |number: String| {
        run(&[&format!("Q(1/({number}))")], b"")
            .err
            .contains("division by zero")
    };
    for (root, epsilon) in [
        ("sqrt(73+8*sqrt(73))", "-1068-125*sqrt(73)"),
        ("sqrt(5*(2+sqrt(2)))", "-1-sqrt(2)"),
        ("sqrt(34+5*sqrt(34))", "-35-6*sqrt(34)"),
    ] {
        let row: Value = output(&format!("Q({root}) --format json")).parse().unwrap();
        let [first, third] = [0, 2].map(|index| row["units"][index].as_str().unwrap());
        assert!(
            [1, -1]
                .iter()
                .any(|sign| is_zero(format!("({first})*({third})+{sign}*({epsilon})"))),
            "{root}"
        );
        let report = output(&format!("Q({root})"));
        let in_x = report
            .lines()
            .rev()
            .find_map(|line| line.trim().strip_prefix("= "))
            .unwrap();
        assert!(
            is_zero(format!("{first}-({})", in_x.replace('x', root))),
            "{root}"
        );
    }
}

#[test]
fn orders_and_pell_have_their_columns() {
    assert_eq!(
        output("orders -3 3..9 --count 2 --format csv"),
        "order_conductor,psi,phi,relative_class_number\n3,3,3,1\n4,6,3,2\n"
    );
    assert_eq!(
        output("orders 42 4 --irregular --format csv"),
        "order_conductor,psi,phi,relative_class_number,irregularity_index\n3,3,3,1,2\n"
    );
    assert!(output("orders 142").contains("not the cubes"));
    assert_eq!(
        output("pell 2 -1 --count 3 --format csv"),
        "x,y\n1,1\n7,5\n41,29\n"
    );
    assert_eq!(
        output("pell 3 -1"),
        "x^2 - 3*y^2 = -1 has no solution in integers.\n"
    );
    assert!(output("pell 61").contains("29718+3805*sqrt(61)\nwhich has norm -1"));
}

#[test]
fn completions_and_the_manual_page_have_the_options() {
    assert!(output("completions bash").contains("--input-column"));
    assert!(output("manual").contains(".TH classnum") && output("manual").contains("irregular"));
}

#[test]
fn a_missing_class_group_has_its_reason() {
    let field = "Q(zeta1009)+";
    let run = run(
        &[field, "--format", "csv", "--columns", "degree,class_group"],
        b"",
    );
    assert_eq!(
        (run.status, run.out.as_str()),
        (0, "degree,class_group\n504,\n")
    );
    assert!(
        run.err
            .ends_with("no class number: the field is past the limits of the general method\n")
    );
    assert!(
        output(&format!("{field} --format json --columns class_group,note"))
            .contains("\"note\":\"no class number")
    );
}

#[test]
fn a_large_quadratic_subfield_is_sieved() {
    let row = |field: &str| -> Value {
        output(&format!(
            "{field} --format json --columns class_number,class_group,regulator,proof"
        ))
        .parse()
        .unwrap()
    };
    let [whole, real, imaginary] = [
        "Q(i,sqrt(10^26+273))",
        "Q(sqrt(10^26+273))",
        "Q(sqrt(-10^26-273))",
    ]
    .map(row);
    // Dirichlet, for a prime that is 1 mod 4.
    assert_eq!(
        2 * whole["class_number"].as_u64().unwrap(),
        real["class_number"].as_u64().unwrap() * imaginary["class_number"].as_u64().unwrap()
    );
    assert!(whole["proof"] == "grh" && whole["class_group"].is_array());
}

#[test]
fn count_stops_an_endless_table() {
    assert_eq!(
        output("table imaginary-quadratic 1e20 --count 3 --format csv --columns discriminant"),
        "discriminant\n-3\n-4\n-7\n"
    );
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = command(&["table", "imaginary-quadratic", "1e15"])
        .spawn()
        .unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .take(3)
            .count(),
        3
    );
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty());
}

#[test]
fn bad_input_gets_one_line_that_names_the_cause() {
    let nested = format!("{}5{}", "(".repeat(10_000), ")".repeat(10_000));
    let many_roots = format!(
        "Q({}1)",
        (2..400).map(|n| format!("sqrt({n})+")).collect::<String>()
    );
    for (line, cause) in [
        ("0", "0 is not"),
        ("49", "square"),
        ("Q(sqrt(4))", "Q itself"),
        ("x^2-4", "reducible"),
        ("x^4+4", "reducible"),
        ("Q(sqrt(5)", "unbalanced"),
        ("Q(sqrt(2.5))", "decimal"),
        ("Q(sqrt(1/0))", "division by zero"),
        ("Q(log(2))", "unknown name"),
        ("9^9^9", "limit is 10000 digits"),
        ("1e99999999999999999999", "limit is 10000 digits"),
        ("x^9^9", "degree"),
        (&nested, "nested"),
        (&many_roots, "limit"),
        ("x^65-2", "the limit is 64"),
        ("x^5-10^12-39", "in degree 5 is 10^47"),
        ("x^6-1/64", "factors are 2*x+1, 2*x-1"),
        ("x^3-10^25-13", "is 10^46"),
        ("x^3-10^11-3 --proof proved", "Minkowski"),
        ("-10^60-7 --proof proved", "proved only"),
        ("10^30+57 --proof proved --columns regulator", "proved only"),
        ("-10^100-3", "10^100"),
        ("10^100+1 --columns class_number_bounds", "10^100"),
        (
            "-10^9-3 --proof proved --columns class_number_bounds",
            "rests on GRH",
        ),
        ("ideal -10^62-3 (2)", "10^62"),
        ("x^3-2 --relations r --shard 0/2", "only for a quadratic"),
        ("Q(sqrt(10^120+79))", "too large to factor"),
        (
            "Q(sqrt((10^40+121)*(10^41+109)))",
            "give the discriminant instead",
        ),
        ("-10^102", "limit"),
        ("-10^23-3 --proof proved", "proved only"),
        ("2^70+25 --expand", "too many to expand"),
        ("5 --digits 1e6", "at most"),
        ("5 --threads 0", "at least 1"),
        (
            "5 --columns field,clas_number",
            "unknown column \"clas_number\"",
        ),
        ("5 --format xml", "xml"),
        ("--input /no/such/file", "cannot read"),
        ("table imaginary-quadratic 0", "empty"),
        ("table imaginary-quadratic 10..5", "reversed"),
        ("table imaginary-quadratic -100", "positive"),
        ("table imaginary-quadratic 1e99", "limit"),
        ("table imaginary-quadratic", "RANGE"),
        ("table quintic 100", "not supported"),
        (
            "table imaginary-cyclic-quartic 100 --orders",
            "only for the quadratic",
        ),
        ("Q(i,sqrt(0+0*i))", "radicand is 0"),
        ("Q(sqrt(0))", "radicand is 0"),
        ("Q(sqrt(10^23+4*i))", "limit"),
        ("5 --cycles", "--cycles needs"),
        ("table relative-quadratic 100 --base -5", "bases are"),
        (
            "table real-quadratic 100 --base -1",
            "only for relative-quadratic",
        ),
        ("reproduce hardy --count 5", "does not apply"),
        (
            "Q(sqrt(2),sqrt(3),sqrt(5),sqrt(7),sqrt(11),sqrt(13),sqrt(17),sqrt(19))",
            "limit is 128",
        ),
        ("Q(sqrt(1e40+121),sqrt(1e30+57))", "subfield is too large"),
        ("table real-multiquadratic 100 --degree 6", "not 6"),
        ("table real-multiquadratic 100 --degree 512", "limit is 128"),
        (
            "table imaginary-multiquadratic 1e9",
            "limit on the conductor",
        ),
        (
            "classify imaginary-multiquadratic --class-number 1401",
            "is 1400",
        ),
        (
            "classify imaginary-quadratic --class-number 101 --proof proved",
            "limit of 100",
        ),
        (
            "classify real-quadratic --class-number 1",
            "cannot be classified",
        ),
        ("classify imaginary-quadratic", "--class-number"),
        ("Q(sqrt((1e23+117)*(5+2*sqrt(5))))", "limit"),
        ("table real-cyclic-quartic 1e12+1", "10^12 if it is real"),
        ("orders 5 0..10", "conductor 0"),
        ("orders 5 0", "conductor 0"),
        ("orders 9 10", "square"),
        ("orders 5 1e18+1", "limit"),
        ("orders -5 100 --irregular", "M > 1"),
        ("orders -5", "M > 1"),
        ("orders 5 --settle 2,9", "primes"),
        ("orders 5 10 --columns class_group", "unknown column"),
        ("pell 49", "square"),
        ("pell 61 0", "N is 0"),
        ("pell -3", "positive"),
        ("pell 2^70+25", "limit of 10^7"),
        ("pell 2 --count 1e9", "limit of 10^7"),
        ("pell 1e20+39 24294646271656995", "limit"),
        ("table real-multiquadratic 1e6 --prime", "prime conductor"),
        ("tabel real-quadratic 10", "did you mean table?"),
        ("table real-quadratic 99 --shard 4/4", "from 0 to 3"),
        (
            "table real-quadratic 99 --shard 1/4 --count 5",
            "cannot be combined",
        ),
        ("table real-quadratic 99 --resume", "--output"),
        ("reproduce gauss", "choices"),
    ] {
        let run = run(&line.split(' ').collect::<Vec<_>>(), b"");
        assert_eq!(
            (run.status, run.out.as_str(), run.err.lines().count()),
            (2, "", 1),
            "{line:.60}: {}",
            run.err
        );
        assert!(run.err.contains(cause), "{line:.60}: {}", run.err);
    }
}
