//! `--input`, on files as people save them.

use std::io::{BufRead, BufReader, Write};

use crate::common::{Run, command, output, run};

fn read(input: &[u8], options: &[&str]) -> Run {
    run(&[&["--input", "-", "--format", "csv", "--columns", "line,discriminant"], options].concat(), input)
}

fn rows(input: &str, options: &[&str]) -> String {
    let run = read(input.as_bytes(), options);
    assert_eq!((run.status, run.err.as_str()), (0, ""), "{input}");
    run.out.lines().skip(1).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_bad_line_is_reported_and_the_others_are_answered() {
    let run = read(b"# fields\n-23\n\n49\n\xff\n-47 # five\n", &[]);
    assert_eq!((run.status, run.out.as_str()), (2, "line,discriminant\n2,-23\n6,-47\n"));
    assert!(run.err.starts_with("classnum: line 4: \"49\": a square") && run.err.contains("\nclassnum: line 5: "));
}

#[test]
fn files_from_any_system_are_read() {
    let utf16 = "\u{feff}-23\r\n-47\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for input in [&b"\xef\xbb\xbf-23\r\n-47\r\n"[..], b"-23\r-47", &utf16] {
        assert_eq!(read(input, &[]).out, "line,discriminant\n1,-23\n2,-47\n");
    }
}

#[test]
fn a_header_says_which_column_has_the_fields_and_what_they_mean() {
    assert_eq!(rows("My fields\n\nname;Field\na;Q(sqrt(2),sqrt(3))\nb;\"x^2+5\"\n", &[]), "4,2304 5,-20");
    assert_eq!(rows("field,note\n5,\"see\n8, too\"\n13,\n", &[]), "2,5 4,13");
    assert_eq!(rows("# radicand\n-44 # odd\n", &[]), "2,-11");
    assert_eq!(rows("Fields, March\nid,radicand\n#1,-44\n/* a */ 2,\"[2,3]\"\n", &[]), "3,-11 4,2304");
    assert_eq!(rows("h\tradicand\n1\t-44\n", &[]), "2,-11");
    assert_eq!(rows("h,disc\n3,-44\n,\n", &[]), "2,-44");
    assert_eq!(rows("first,second\n5,13\n", &["--input-column", "second"]), "2,13");
    assert_eq!(rows("5,13\n8,17\n", &["--input-column", "2"]), "1,13 2,17");
}

#[test]
fn an_ambiguous_file_is_refused() {
    for (input, cause) in [
        ("d,h\n-44,3\n", "ambiguous"),
        ("polynomial,disc\nx^2+1,-4\n", "choose among polynomial, disc"),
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
        let run = read(input.as_bytes(), &[]);
        assert_eq!((run.status, run.out.as_str()), (2, "line,discriminant\n"), "{input}");
        assert!(run.err.contains(cause), "{input}: {}", run.err);
    }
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
    assert_eq!(rows("# [Label, Polynomial]\n\"4.0.125.1\"\t[1, -1, 1, -1, 1]\t125\n", &[]), "2,125");
    let linked = |name: &str| format!(r#""=HYPERLINK(""nf.{name}"", ""{name}"")""#);
    assert_eq!(rows(&format!("{},{}\n2.0.15.1,\"[4, -1, 1]\"\n", linked("label"), linked("coeffs")), &[]), "2,-15");
}

#[test]
fn our_own_output_is_read_back() {
    for table in
        ["table imaginary-multiquadratic 60", "table imaginary-quadratic 99 --orders", "table relative-quadratic 99"]
    {
        let expected = output(&format!("{table} --format csv"));
        let columns = expected.lines().next().unwrap();
        for format in ["text", "csv", "json"] {
            let written = output(&format!("{table} --format {format}"));
            let again = run(&["--input", "-", "--format", "csv", "--columns", columns], written.as_bytes());
            assert_eq!((again.out, again.err), (expected.clone(), String::new()), "{table} as {format}");
        }
    }
}

#[test]
fn a_line_from_a_pipe_is_answered_before_the_next_arrives() {
    let mut child = command(&["--input", "-", "--format", "json", "--columns", "class_number"]).spawn().unwrap();
    let (mut stdin, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (field, h) in [("-23\n", 3), ("5\r\n", 1), ("-47\n\n# more\n", 5)] {
        stdin.write_all(field.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), format!("{{\"class_number\":{h}}}"));
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}
