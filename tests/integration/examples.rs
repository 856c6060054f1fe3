//! Runs the `console` blocks of the README and of the pages in docs/. A line `...` there stands for the rest of the output.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

#[test]
fn the_examples_in_the_docs_print_what_they_show() {
    let programs = Path::new(env!("CARGO_BIN_EXE_classnum")).parent().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut count = 0;
    for path in pages.chain([root.join("README.md")]) {
        let page = std::fs::read_to_string(path).unwrap();
        let blocks = page
            .split("```console")
            .skip(1)
            .map(|block| block.split("```").next().unwrap());
        let examples: Vec<&str> = blocks
            .flat_map(|block| block.split("\n$ ").skip(1))
            .collect();
        count += examples.len();
        for example in examples {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
            let run = Command::new("sh")
                .args(["-c", line])
                .env("PATH", path)
                .current_dir(&folder)
                .output()
                .unwrap();
            assert!(
                run.status.success(),
                "{line}: {}",
                String::from_utf8_lossy(&run.stderr)
            );
            let printed = String::from_utf8(run.stdout).unwrap();
            match shown.trim_end().strip_suffix("...") {
                Some(start) => assert!(printed.starts_with(start), "{line}\n{printed:.2000}"),
                None => assert_eq!(printed.trim_end(), shown.trim_end(), "{line}"),
            }
        }
    }
    assert!(count > 0);
}
