//! `--input`, on files as people save them.

use std::io::{BufRead, BufReader, Write};

use crate::common::{Run, command, output, run};

pub fn read(input: &[u8], options: &[&str]) -> Run {
    run(
        &[
            &[
                "--input",
                "-",
                "--format",
                "csv",
                "--columns",
                "line,discriminant",
            ],
            options,
        ]
        .concat(),
        input,
    )
}

pub fn rows(input: &str, options: &[&str]) -> String {
    let run = read(input.as_bytes(), options);
    assert_eq!((run.status, run.err.as_str()), (0, ""), "{input}");
    run.out.lines().skip(1).collect::<Vec<_>>().join(" ")
}

pub fn assert_refused(input: &str, options: &[&str], cause: &str) {
    let run = read(input.as_bytes(), options);
    assert_eq!(
        (run.status, run.out.as_str()),
        (2, "line,discriminant\n"),
        "{input}"
    );
    assert!(run.err.contains(cause), "{input}: {}", run.err);
}

#[test]
fn a_bad_line_is_reported_and_the_others_are_answered() {
    let run = read(b"# fields\n-23\n\n49\n\xff\n-47 # five\n", &[]);
    assert_eq!(
        (run.status, run.out.as_str()),
        (2, "line,discriminant\n2,-23\n6,-47\n")
    );
    assert!(
        run.err.starts_with("classnum: line 4: \"49\": a square")
            && run.err.contains("\nclassnum: line 5: ")
    );
}

#[test]
fn files_from_any_system_are_read() {
    let utf16 = "\u{feff}-23\r\n-47\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<u8>>();
    for input in [&b"\xef\xbb\xbf-23\r\n-47\r\n"[..], b"-23\r-47", &utf16] {
        assert_eq!(read(input, &[]).out, "line,discriminant\n1,-23\n2,-47\n");
    }
}

#[test]
fn a_header_says_which_column_has_the_fields_and_what_they_mean() {
    assert_eq!(
        rows(
            "My fields\n\nname;Field\na;Q(sqrt(2),sqrt(3))\nb;\"x^2+5\"\n",
            &[]
        ),
        "4,2304 5,-20"
    );
    assert_eq!(
        rows("field,note\n5,\"see\n8, too\"\n13,\n", &[]),
        "2,5 4,13"
    );
    assert_eq!(rows("# radicand\n-44 # odd\n", &[]), "2,-11");
    assert_eq!(
        rows(
            "Fields, March\nid,radicand\n#1,-44\n/* a */ 2,\"[2,3]\"\n",
            &[]
        ),
        "3,-11 4,2304"
    );
    assert_eq!(rows("h\tradicand\n1\t-44\n", &[]), "2,-11");
    assert_eq!(rows("h,disc\n3,-44\n,\n", &[]), "2,-44");
    assert_eq!(
        rows("first,second\n5,13\n", &["--input-column", "second"]),
        "2,13"
    );
    assert_eq!(rows("5,13\n8,17\n", &["--input-column", "2"]), "1,13 2,17");
}

#[test]
fn an_ambiguous_file_is_refused() {
    for (input, cause) in [
        ("d,h\n-44,3\n", "ambiguous"),
        (
            "polynomial,disc\nx^2+1,-4\n",
            "choose among polynomial, disc",
        ),
        ("5,13\n", "several columns"),
        ("disc\n-1.23457E+11\n", "spreadsheet"),
        ("degree,discriminant\n4,125\n", "only in degree 2"),
        ("disc\n7\n", "0 or 1 modulo 4"),
        ("1\t-23\n", "several columns"),
        ("1 -23\n", "several numbers"),
        ("label,value\n7,-5\n", "bare integer"),
        ("field,radicand\n2,-5\n", "bare integer"),
        ("disc,galois_label\n125,4T1\n", "only in degree 2"),
        ("-1.23457e+11\n", "rounded"),
        ("/* open\n5\n", "line 1 is never closed"),
        ("disc\n\"-4,000\"\n", "no separators"),
        ("disc\n(229)\n", "minus sign"),
        ("disc,h\n#REF!,3\n", "line 2"),
        ("field,note\n5,\"open\n8,shut\n", "line 2 is never closed"),
        ("columns = [\"coeffs\"]\ndata = [\n", "ends before"),
    ] {
        assert_refused(input, &[], cause);
    }
}

#[test]
fn a_field_is_held_to_the_rest_of_its_row() {
    for (input, cause) in [
        ("signature,disc\n\"[1, 1]\",-23\n", "only in degree 2"),
        ("degree,radicand\n3,2\n", "only in degree 2"),
        ("degree,disc\ncubic,-23\n", "only in degree 2"),
        ("Galois group,disc\nS3,-23\n", "no quadratic field"),
        ("field,degree\nx^3-2,4\n", "degree as 4"),
        ("field,discriminant\nx^2+2,12\n", "discriminant as 12"),
        ("field,polynomial\n2,x^3-2\n", "only in degree 2"),
        ("field,field\nQ(i),Q(sqrt(2))\n", "another column"),
        ("polynomial,order_conductor\nx^2+23,2\n", "conductor as 2"),
        (
            "polynomial,signature\nx^4+x+1,\"(4, 0)\"\n",
            "real places as 4",
        ),
        (
            "{\"coeffs\":[1,0,1],\"label\":\"2.0.3.1\"}\n",
            "absolute discriminant as 3",
        ),
        (
            "{\"coeffs\":[1,0,1],\"disc_abs\":3}\n",
            "absolute discriminant as 3",
        ),
        (
            "{ \"disc\": -23, \"signature\": [1,1] }\n",
            "only in degree 2",
        ),
    ] {
        assert_refused(input, &[], cause);
    }
    assert_refused(
        "polynomial,disc\nx^5-x-1,2869\n",
        &["--input-column", "disc"],
        "degree",
    );
    assert_refused(
        "3.1.23.1,-23\n",
        &["--input-column", "2"],
        "only in degree 2",
    );
    assert_eq!(
        rows("field,label,disc,degree\nx^2+1,mine,,2.0\n", &[]),
        "2,-4"
    );
    assert_eq!(rows("degree,disc\n2E+00,-23\n", &[]), "2,-23");
    assert_eq!(
        rows(
            "field,degree,subfield\nx^4-2,4,8\n",
            &["--input-column", "subfield"]
        ),
        "2,8"
    );
}

#[test]
fn a_field_has_exactly_one_signature() {
    for (field, degree, real) in [
        ("x^2-2", 2, 2),
        ("x^3-2", 3, 1),
        ("x^3-3*x-1", 3, 3),
        ("x^4+x+1", 4, 0),
        ("x^4-2", 4, 2),
        ("x^4-x^3-3*x^2+x+1", 4, 4),
        ("x^4+5*x^2+5", 4, 0),
        ("x^4-4*x^2+2", 4, 4),
        ("x^4-10*x^2+1", 4, 4),
        ("x^8-x^4+1", 8, 0),
    ] {
        for complex in 0..=degree / 2 {
            let stated = degree - 2 * complex;
            let run = read(
                format!("field;signature\n{field};[{stated},{complex}]\n").as_bytes(),
                &[],
            );
            assert_eq!(run.status == 0, stated == real, "{field}: {}", run.err);
        }
    }
}

#[test]
fn a_row_that_could_be_another_field_is_refused() {
    assert_refused("disc,h\n-4", &[], "cut off");
    assert_refused("coeffs\n[1,0,1\n", &[], "cut off");
    assert_refused("field\nx^2+1\t-4\n", &[], "more cells");
    assert_refused(
        "name  disc  h\n      -47   5\n",
        &[],
        "not under their names",
    );
    assert_refused("2024-03-01\n", &[], "date");
    assert_refused("2.0.4.1, 2.0.3.1\n", &[], "several columns");
    assert_refused(
        "{\"z\":5,\"disc\":8}\n",
        &["--input-column", "1"],
        "no order",
    );
    assert_eq!(
        rows("\t5\t13\n1,5\t8\n", &["--input-column", "2"]),
        "1,5 2,8"
    );
    assert_eq!(
        rows("h,radicand\n1,-44\n", &["--input-column", "2"]),
        "2,-11"
    );
}

#[test]
#[ignore = "a long sweep"]
fn no_field_is_taken_for_a_title_a_header_or_a_sentence() {
    assert_eq!(rows("-23 # a small, field\n-47\n", &[]), "1,-23 2,-47");
    assert_eq!(rows("name,disc\nlabel,-23\n", &[]), "2,-23");
    assert_eq!(
        rows("field  note\n-23    As in Cox.\nThere is one field.\n", &[]),
        "2,-23"
    );
    assert_eq!(
        rows(
            &output("classify imaginary-quadratic --class-number 1"),
            &[]
        )
        .split(' ')
        .count(),
        9
    );
    let run = read(b"My list\nx^2-4\nfield\n5\n", &[]);
    assert_eq!(
        (run.status, run.out.as_str()),
        (2, "line,discriminant\n4,5\n")
    );
    assert!(
        run.err.starts_with("classnum: line 2: ") && run.err.lines().count() == 1,
        "{}",
        run.err
    );
}

#[test]
fn each_of_several_joined_tables_is_read_by_its_own_header() {
    assert_eq!(
        rows("h,disc\n5,-47\n\u{feff}disc,h\n-79,5\nradicand\n-44\n", &[]),
        "2,-47 4,-79 6,-11"
    );
    assert_eq!(
        rows("# discriminant\n-44\n# radicand\n-44\n", &[]),
        "2,-44 4,-11"
    );
}

#[test]
fn a_run_of_spaces_beside_an_operator_separates_nothing() {
    for line in [
        "x^3 +  2*x - 2",
        "x^3  + 2*x  - 2",
        "x^3  +  2*x  -  2",
        "K  =  NumberField(  x^3+2*x-2  )",
    ] {
        assert_eq!(rows(&format!("{line}\n"), &[]), "1,-140");
        assert_eq!(rows(&format!("field  disc\n{line}  -140\n"), &[]), "2,-140");
    }
    for line in ["x^2+1  -4", "x^2+1  2", "-23  -  5"] {
        assert_refused(line, &[], "several columns");
    }
}

#[test]
fn a_table_that_pandas_has_saved_is_read() {
    let table = include_str!("../fixtures/input/pandas.csv");
    for column in ["field", "polynomial"] {
        assert_eq!(
            rows(table, &["--input-column", column]),
            "2,-4027 3,-108 4,144"
        );
    }
    assert_eq!(rows(table, &[]), "2,-4027 3,-108 4,144");
    assert_eq!(
        rows("\tpolynomial\tclass_group\n0\t(6, -1, 1)\t(3,)\n", &[]),
        "2,-23"
    );
    assert_eq!(
        rows(",radicands\n0,\"(-1, 3, -3)\"\n1,\"(5,)\"\n", &[]),
        "2,144 3,5"
    );
    assert_eq!(rows(",discriminant\n0,-23.0\n", &[]), "2,-23");
    assert_refused("polynomial\n\"(1, 0, 5)\"\n", &[], "does not end in 1");
}

#[test]
fn our_own_output_is_read_back() {
    for table in [
        "table imaginary-multiquadratic 60",
        "table imaginary-quadratic 99 --orders",
        "table relative-quadratic 99",
    ] {
        let expected = output(&format!("{table} --format csv"));
        let columns = expected.lines().next().unwrap();
        for format in ["text", "csv", "json"] {
            let written = output(&format!("{table} --format {format}"));
            let again = run(
                &["--input", "-", "--format", "csv", "--columns", columns],
                written.as_bytes(),
            );
            assert_eq!(
                (again.out, again.err),
                (expected.clone(), String::new()),
                "{table} as {format}"
            );
        }
    }
}

#[test]
fn a_line_from_a_pipe_is_answered_before_the_next_arrives() {
    let mut child = command(&[
        "--input",
        "-",
        "--format",
        "json",
        "--columns",
        "class_number",
    ])
    .spawn()
    .unwrap();
    let (mut stdin, mut lines) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()).lines(),
    );
    for (field, h) in [("-23\n", 3), ("5\r\n", 1), ("-47\n\n# more\n", 5)] {
        stdin.write_all(field.as_bytes()).unwrap();
        assert_eq!(
            lines.next().unwrap().unwrap(),
            format!("{{\"class_number\":{h}}}")
        );
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_discriminant_beside_signs_of_a_higher_degree_is_no_quadratic_field() {
    for table in [
        "discriminant,parameters\n125,\"[-1,2,1,5]\"\n",
        "discriminant,r1,r2\n-23,1,1\n",
    ] {
        let refused = run(
            &["--input", "-", "--format", "csv", "--columns", "field"],
            table.as_bytes(),
        );
        assert_eq!(
            (refused.status, refused.out.as_str()),
            (2, "field\n"),
            "{table}"
        );
    }
}

#[test]
fn a_column_may_have_the_discriminant_of_the_polynomial_or_its_size() {
    let table = b"field,discriminant\nx^2+11,-44\nx^3-x^2-2*x-8,-2012\nQ(sqrt(-5)),20\n-44,-11\nQ(sqrt(5)),-5\n";
    let read = run(
        &[
            "--input",
            "-",
            "--format",
            "csv",
            "--columns",
            "discriminant",
        ],
        table,
    );
    assert_eq!(read.out, "discriminant\n-11\n-503\n-20\n-44\n");
    assert!(read.err.contains("line 6"), "{}", read.err);
}

#[test]
fn a_base_ring_on_an_earlier_line_is_not_ignored() {
    for ring in [
        "R.<x> = PolynomialRing(QuadraticField(-1))",
        "R.<x> = GF(5)[]",
    ] {
        let list =
            format!("-23\n{ring}\nNumberField(x^2-3)\n-47\nR.<x> = QQ[]; NumberField(x^2-5)\n");
        let read = run(
            &[
                "--input",
                "-",
                "--format",
                "csv",
                "--columns",
                "discriminant",
            ],
            list.as_bytes(),
        );
        assert_eq!(read.out, "discriminant\n-23\n-47\n5\n");
        assert!(
            read.err.contains("line 3") && read.err.contains("base ring"),
            "{}",
            read.err
        );
    }
}
