//! Long work shows progress on a terminal, which `script` of util-linux provides.
//!
//! Each command here would run for many seconds, and is ended as soon as it has shown what the test waits for.
#![cfg(target_os = "linux")]

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use classnum::{Column, Family, Options, Progress, Table};

/// Its L-value is tiny, so its proof needs the most primes.
const SLOW: &str = "-98313846964470490147";

struct Terminal {
    script: Child,
    shown: Vec<u8>,
}

impl Terminal {
    /// Runs the command with these arguments, which a shell reads.
    fn run(arguments: &str) -> Self {
        let script = Command::new("script")
            .args([
                "--quiet",
                "--flush",
                "--command",
                &format!("exec setpriv --pdeathsig KILL \"$CLASSNUM\" {arguments}"),
                "/dev/null",
            ])
            .envs([
                ("CLASSNUM", env!("CARGO_BIN_EXE_classnum")),
                ("TERM", "xterm"),
                ("SHELL", "/bin/sh"),
            ])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Self {
            script,
            shown: Vec::new(),
        }
    }

    /// Reads until `text` appears, and gives all that came before it.
    fn wait_for(&mut self, text: &str) -> String {
        let mut buffer = [0; 4096];
        loop {
            if let Some(start) = self
                .shown
                .windows(text.len())
                .position(|window| window == text.as_bytes())
            {
                let rest = self.shown.split_off(start + text.len());
                let before = std::mem::replace(&mut self.shown, rest);
                return String::from_utf8_lossy(&before[..start]).into_owned();
            }
            let length = self
                .script
                .stdout
                .as_mut()
                .unwrap()
                .read(&mut buffer)
                .unwrap();
            assert!(
                length > 0,
                "{text:?} never came after {:?}",
                String::from_utf8_lossy(&self.shown)
            );
            self.shown.extend(&buffer[..length]);
        }
    }

    fn type_line(&mut self, line: &str) {
        writeln!(self.script.stdin.as_mut().unwrap(), "{line}").unwrap();
    }
}

/// The command is killed with its parent. A hang-up of its terminal would not end it under `nohup`.
impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.script.kill();
        let _ = self.script.wait();
    }
}

#[test]
fn a_proof_shows_its_step() {
    Terminal::run(&format!("{SLOW} --proof proved")).wait_for("proving the class number ");
}

#[test]
fn two_large_fields_at_once_show_their_step() {
    Terminal::run(&format!("{SLOW} 96050006071050261053 --proof proved"))
        .wait_for("proving the class number ");
}

#[test]
fn a_file_of_slow_rows_shows_their_step() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    writeln!(file, "{SLOW}\n{SLOW}").unwrap();
    Terminal::run(&format!(
        "--input '{}' --proof proved",
        file.path().display()
    ))
    .wait_for("proving the class number ");
}

#[test]
fn a_field_of_degree_128_shows_its_units() {
    let field = "Q(sqrt(101),sqrt(103),sqrt(107),sqrt(109),sqrt(113),sqrt(127),sqrt(131))";
    Terminal::run(&format!("'{field}' >/dev/null")).wait_for("units ");
}

#[test]
fn a_longer_experiment_shows_its_rows() {
    Terminal::run("reproduce lakein --count 1e5 >/dev/null").wait_for(" rows, ");
}

#[test]
fn a_classification_names_its_pass() {
    Terminal::run("classify imaginary-quadratic --class-number 2000")
        .wait_for("counting quadratic classes, ");
}

#[test]
fn the_clock_runs_before_a_far_table_has_rows_and_promises_nothing() {
    let shown = Terminal::run("table imaginary-quadratic 3e10-4e6..3e10 --threads 1 >/dev/null")
        .wait_for(" 0:03 ");
    assert!(!shown.contains("left"), "{shown}");
}

#[test]
fn nothing_is_drawn_over_a_user_who_types() {
    let mut terminal =
        Terminal::run("--input - --format csv --columns class_number --proof proved");
    // Long enough for several drawings, if there were any.
    std::thread::sleep(std::time::Duration::from_secs(1));
    terminal.type_line(SLOW);
    let shown = terminal.wait_for(SLOW);
    assert!(!shown.contains("0:0"), "{shown}");
    terminal.wait_for("proving the class number ");
}

#[test]
fn the_library_shows_a_census_to_its_watcher() {
    let progress = Progress::new();
    let options = Options::new()
        .columns([Column::ClassNumber])
        .threads(1)
        .progress(progress.clone());
    let mut rows = Table::new(Family::ImaginaryQuadratic, 3_996_000_000..=4_000_000_000)
        .rows(&options)
        .unwrap();
    while !progress.status().to_string().starts_with("counting forms ") {
        assert!(
            !rows.wait(std::time::Duration::from_millis(10)),
            "the rows came with no word of the census"
        );
    }
    assert!(progress.status().share().is_some_and(|share| share < 1.0));
}
