//! The option `--certificate`. What a certificate shows is tested with the checker, among the tests of the Python package.

use std::fs;

use classnum::{Field, Options};

use crate::common::run;

#[test]
fn the_command_writes_the_librarys_certificate_and_replaces_no_other_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("c.json");
    let certify = |field: &str| {
        run(
            &[
                field,
                "--certificate",
                path.to_str().unwrap(),
                "--columns",
                "class_group",
                "--format",
                "csv",
            ],
            b"",
        )
    };
    for (field, group) in [("x^3-65", "\"[3,6]\""), ("-3", "[]")] {
        let run = certify(field);
        assert_eq!(
            (run.out, run.err),
            (format!("class_group\n{group}\n"), String::new())
        );
        let certificate = field
            .parse::<Field>()
            .unwrap()
            .certificate(&Options::new())
            .unwrap();
        let text = fs::read_to_string(&path).unwrap();
        assert_eq!(text, certificate.json());
        assert!(
            serde_json::from_str::<serde_json::Value>(&text).unwrap()["unit_index_bound"].is_null()
        );
    }
    assert_eq!(certify("-44").status, 2);
    assert_eq!(certify("-3, -4").status, 2);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    fs::write(&path, "{\"mine\": 1}").unwrap();
    let refused = certify("-3");
    assert!(refused.status == 2 && refused.err.contains("no certificate"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "{\"mine\": 1}");
}

#[test]
fn a_certificate_does_not_depend_on_the_threads() {
    let field: Field = "x^3-20011".parse().unwrap();
    let [one, three] =
        [1, 3].map(|threads| field.certificate(&Options::new().threads(threads)).unwrap());
    assert!(one == three);
}
