//! A file system without locks, and crashes at chosen calls. `faults.c` brings them about.

use std::fs;
use std::io::Read;
use std::process::{Child, Command};

use tempfile::{TempDir, tempdir};

use super::{copy_of_fixtures, finish, read, start, succeed};
use crate::common::output;

/// Builds the library in the folder, with the C compiler that Rust links with.
fn with_library(folder: TempDir) -> TempDir {
    let source = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/integration/long_runs/faults.c"
    );
    let mut compiler = Command::new("cc");
    compiler
        .args(["-shared", "-fPIC", "-o", "faults.so", source, "-ldl"])
        .current_dir(&folder);
    assert!(compiler.status().unwrap().success());
    folder
}

fn faulty(folder: &TempDir, line: &str, settings: &[(&str, &str)]) -> Command {
    let mut command = start(folder, line);
    command
        .env("LD_PRELOAD", folder.path().join("faults.so"))
        .envs(settings.iter().copied());
    command
}

/// A run without locks that waits in one of its syncs, until it is waited for.
fn paused(folder: &TempDir, line: &str, sync: &str) -> Child {
    let mut child = faulty(folder, line, &[("NO_LOCKS", "1"), ("PAUSE_AT", sync)])
        .spawn()
        .unwrap();
    child
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut [0; "paused\n".len()])
        .unwrap();
    child
}

#[test]
fn without_locks_the_later_of_two_runs_takes_over() {
    let folder = with_library(tempdir().unwrap());
    for (job, flag) in [("orders 5 300", "--resume"), ("orders 2 200", "--force")] {
        // The first sync is that of the fresh record, and the next two are those of the rows and of their record.
        for sync in ["1", "2", "3"] {
            let earlier = paused(&folder, "orders 5 300 --output t --force", sync);
            let later = paused(&folder, &format!("{job} --output t {flag}"), "2");
            let earlier = earlier.wait_with_output().unwrap();
            assert_eq!(earlier.status.code(), Some(1));
            assert!(
                String::from_utf8_lossy(&earlier.stderr)
                    .contains("another process has taken it over")
            );
            assert!(later.wait_with_output().unwrap().status.success());
            assert_eq!(succeed(&folder, "merge t"), output(job));
        }
    }
}

#[test]
fn without_locks_rows_that_were_overwritten_do_not_get_the_name() {
    let folder = with_library(tempdir().unwrap());
    let run = paused(&folder, "orders 5 300 --output t", "2");
    fs::write(folder.path().join("t.partial"), "other rows").unwrap();
    let run = run.wait_with_output().unwrap();
    assert!(!run.status.success() && String::from_utf8_lossy(&run.stderr).contains("is damaged"));
    assert!(!folder.path().join("t").exists());
}

#[test]
fn without_locks_a_dead_run_is_resumed() {
    let folder = with_library(copy_of_fixtures("format-1"));
    let job = "orders 5 300 --format csv --shard 2/3";
    let run = finish(faulty(
        &folder,
        &format!("{job} --output 2.csv --resume"),
        &[("NO_LOCKS", "1")],
    ));
    assert_eq!(run.status, 0, "{}", run.err);
    assert_eq!(read(&folder, "2.csv"), output(job).as_bytes());
}

#[test]
fn the_folder_is_synced_between_the_last_two_renames() {
    let folder = with_library(tempdir().unwrap());
    let run = finish(faulty(&folder, "orders 5 30 --output t", &[("TRACE", "1")]));
    assert!(
        run.err
            .ends_with("rename to t.classnum\nsync folder\nrename to t\nsync folder\n"),
        "{}",
        run.err
    );
}

#[test]
fn a_run_or_a_merge_killed_at_any_rename_is_resumed() {
    let folder = with_library(tempdir().unwrap());
    for shard in 0..2 {
        succeed(
            &folder,
            &format!("orders 5 300 --shard {shard}/2 --output {shard}"),
        );
    }
    for (job, name) in [
        ("orders 5 300", "run"),
        ("merge 0 1", "merged"),
        ("merge 0 1", "merged.gz"),
    ] {
        for rename in 1.. {
            let name = format!("{rename}-{name}");
            let line = format!("{job} --output {name} --resume");
            let ended = faulty(&folder, &line, &[("KILL_AT", &rename.to_string())])
                .output()
                .unwrap();
            succeed(&folder, &line);
            assert_eq!(
                succeed(&folder, &format!("merge {name}")),
                output("orders 5 300"),
                "{line}"
            );
            if ended.status.code().is_some() {
                assert!(ended.status.success() && rename > 3, "{line}");
                break;
            }
        }
    }
}
