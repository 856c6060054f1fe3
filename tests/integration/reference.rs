//! The command against values computed independently, with PARI.

fn records(text: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(text.as_bytes())
        .records()
        .map(Result::unwrap)
        .collect()
}

/// Compares every column.
fn agrees(fixture: &str) {
    let (header, expected) = (fixture.lines().next().unwrap(), records(fixture));
    let input: String = expected
        .iter()
        .map(|row| format!("{}\n", &row[0]))
        .collect();
    let run = crate::common::run(
        &["--input", "-", "--format", "csv", "--columns", header],
        input.as_bytes(),
    );
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    let actual = records(&run.out);
    assert_eq!(actual.len(), expected.len());
    for (actual, expected) in actual.iter().zip(&expected) {
        for (column, (ours, theirs)) in header.split(',').zip(actual.iter().zip(expected)).skip(1) {
            let same = match column {
                "regulator" => {
                    (ours.parse::<f64>().unwrap() / theirs.parse::<f64>().unwrap() - 1.0).abs()
                        < 1e-12
                }

                _ => ours == theirs,
            };
            assert!(same, "{}: {column} is {ours}, not {theirs}", &expected[0]);
        }
    }
}

#[test]
fn quadratic_orders_agree_with_pari() {
    agrees(include_str!("../fixtures/quadratic.csv"));
    agrees(include_str!("../fixtures/awkward-quadratic.csv"));
    agrees(include_str!("../fixtures/quadratic-large.csv"));
}

#[test]
fn large_orders_of_small_fields_agree_with_pari_and_are_proved() {
    agrees(include_str!("../fixtures/quadratic-orders.csv"));
    agrees(include_str!("../fixtures/quadratic-orders-by-formula.csv"));
}

#[test]
fn a_relative_class_number_needs_no_class_number() {
    let printed = crate::common::output(
        "-10^61-379 -4*(10^58+667) --proof proved --columns relative_class_number --format csv",
    );
    assert_eq!(printed, "relative_class_number\n1\n3\n");
}

#[test]
fn a_polynomial_with_a_huge_index_gives_its_small_field() {
    agrees(include_str!("../fixtures/huge-index.csv"));
}

#[test]
fn fields_with_few_independent_symbols_are_proved() {
    agrees(include_str!("../fixtures/proved-cubic-and-quartic.csv"));
}

#[test]
fn cubic_and_quartic_fields_agree_with_pari() {
    agrees(include_str!("../fixtures/cubic-and-quartic.csv"));
}

#[test]
fn fields_of_higher_degree_agree_with_pari() {
    agrees(include_str!("../fixtures/higher-degree.csv"));
}

#[test]
fn small_fields_of_higher_degree_are_proved() {
    agrees(
        "field,class_group,regulator,proof\n\
         x^5-x-1,[],0.432343878824974,proved\n\
         \"Q(11^(1/3),sqrt(-3))\",\"[2,2]\",31.2168778822989,proved\n",
    );
}

#[test]
fn imaginary_cyclic_quartic_fields_agree_with_pari() {
    agrees(include_str!("../fixtures/imaginary-cyclic-quartic.csv"));
}

#[test]
fn relative_quadratic_fields_agree_with_pari() {
    agrees(include_str!("../fixtures/relative-quadratic.csv"));
}

#[test]
fn multiquadratic_fields_agree_with_pari() {
    agrees(include_str!("../fixtures/multiquadratic.csv"));
    agrees(include_str!("../fixtures/multiquadratic-groups.csv"));
}

#[test]
fn cohns_tables_are_reproduced_but_for_the_known_differences() {
    let records = records(&crate::common::output("reproduce cohn --format csv"));
    let differing = |title: &str| {
        records
            .iter()
            .filter(|record| record[1].split(':').next() == Some(title) && &record[6] == "false")
            .count()
    };
    assert_eq!(
        ["Table I", "Table II", "Table III", "Table IV", "Section 9"].map(differing),
        [5, 27, 2, 5, 8]
    );
    let known = [
        "11/m3=-33",
        "19/h(D3)=12",
        "2/n=5=179",
        "97/n=8=881",
        "39,/H(p)=12",
        "13,/form=(10, 7)",
        "77,/H(p) and index=2 1",
    ];
    assert!(
        known
            .iter()
            .all(|difference| differences("cohn").iter().any(|found| found == difference))
    );
}

#[test]
#[ignore = "a long sweep"]
fn feaver_and_puskas_are_reproduced_but_for_eight_fields() {
    assert_eq!(differences("feaver-puskas"), ["4/h=16=2754", "4/h=32=6660"]);
}

#[test]
fn real_cyclic_quartic_fields_agree_with_pari() {
    agrees(include_str!("../fixtures/real-cyclic-quartic.csv"));
    agrees(include_str!("../fixtures/real-cyclic-quartic-large.csv"));
}

#[test]
fn yoshinos_table_is_reproduced() {
    assert!(
        crate::common::output("reproduce yoshino")
            .ends_with("\nAll 218 values agree with print.\n")
    );
}

/// The values of a paper that differ from print, as row/column=computed.
fn differences(paper: &str) -> Vec<String> {
    let records = records(&crate::common::output(&format!(
        "reproduce {paper} --format csv"
    )));
    records
        .iter()
        .filter(|record| &record[6] == "false")
        .map(|record| format!("{:.3}/{}={}", &record[2], &record[3], &record[4]))
        .collect()
}

#[test]
fn lakeins_results_are_reproduced_but_for_the_known_differences() {
    let known = [
        "1/4000=3197",
        "1/5000=3984",
        "3/5000=523",
        "7/4000=80",
        "7/5000=100",
        "9/2000=19",
        "(C)/value=22",
        "(E)/value=11",
    ];
    assert_eq!(differences("lakein"), known);
}

#[test]
fn the_results_of_hardy_and_others_are_reproduced() {
    assert!(
        crate::common::output("reproduce hardy").ends_with("\nAll 324 values agree with print.\n")
    );
}
