//! `classnum verify`.

use std::time::Duration;

use clap::Args;

use crate::cli::Failure;
use crate::cli::arguments::{StoredTable, read_range, word};
use crate::cli::common::{Common, Format};
use crate::cli::read::stored_rows::{StoredRows, locate};
use crate::cli::store::Record;
use crate::cli::write::grid::{Value, spell};
use crate::cli::write::output::{Output, quoted};
use crate::runtime::{Error, Result};
use crate::survey::stored::Claim;
use crate::survey::verify::{Check, Coverage, Effort, Outcome, Verifier};

#[derive(Args)]
pub(crate) struct VerifyArguments {
    #[command(flatten)]
    pub(crate) table: StoredTable,

    /// The range that the table should cover, if no record lies beside it
    #[arg(long)]
    pub(crate) range: Option<String>,

    /// Recompute every row, however long that takes
    #[arg(long, conflicts_with = "seconds")]
    pub(crate) all: bool,

    /// Recompute the rows in order for up to N seconds; the rest are only sampled
    #[arg(long, value_name = "N", default_value = "10", value_parser = word::<u64>)]
    pub(crate) seconds: u64,

    /// Recompute N random rows and the last, each on its own and by independent methods
    #[arg(long, value_name = "N", default_value = "200", value_parser = word::<usize>)]
    pub(crate) sample: usize,

    /// Chooses the sample
    #[arg(long, value_name = "N", default_value = "0", value_parser = word::<u64>)]
    pub(crate) seed: u64,
}

/// The sample is held in memory, at about a kilobyte a row.
const LARGEST_SAMPLE: usize = 100_000;

fn claim(arguments: &VerifyArguments, rows: &StoredRows, record: Option<&Record>) -> Result<Claim> {
    let (mut claim, _) = rows.claim(record, &arguments.table)?.ok_or_else(|| {
        let complaint = if rows.first().is_some() {
            "has no column field to tell its family"
        } else {
            "has no rows"
        };
        Error::Invalid(format!(
            "{} {complaint}, and no record lies beside it",
            rows.name
        ))
    })?;
    if let Some(range) = &arguments.range {
        let (first, last) = read_range(range)?.into_inner();
        if first.max(1) > last || last >> 100 > 0 {
            return Err(Error::Invalid(format!(
                "no table has the range {}",
                quoted(range)
            )));
        }
        match record.map(|record| record.run.range) {
            Some([start, end]) if [start, end] != [first.max(1), last] => {
                return Err(Error::Invalid(format!(
                    "by its record, {} has the range {start}..{end}",
                    rows.name
                )));
            }
            Some(_) => {}
            None => claim.stripes = Some(Vec::from_iter(Some(first.max(1)..last + 1))),
        }
    }
    Ok(claim)
}

fn heading(claim: &Claim, record: Option<&Record>) -> String {
    let Some(Record { run, shard, .. }) = record else {
        return format!("Table: {claim}, to judge without a record");
    };
    let shard = if shard.count > 1 {
        format!(" --shard {}/{}", shard.index, shard.count)
    } else {
        String::new()
    };
    format!(
        "Table: {claim} {}..{}{shard}, by its record",
        run.range[0], run.range[1]
    )
}

fn cells(check: &Check) -> Vec<Value> {
    let (result, rows) = match check.outcome {
        Outcome::Passed => ("passed", Value::number(check.rows)),
        Outcome::Failed => ("failed", Value::number(check.rows)),
        Outcome::NotRun => ("not run", Value::Empty),
    };
    vec![
        Value::text(check.name),
        Value::text(result),
        rows,
        Value::text(&check.detail),
    ]
}

fn counted(rows: u64) -> String {
    format!("{rows} row{}", if rows == 1 { "" } else { "s" })
}

/// Sentences that say what was left open, and last how much was recomputed.
fn extent(coverage: &Coverage) -> Vec<String> {
    let Coverage {
        rows,
        in_order,
        sampled,
        outliers,
        open_proofs,
        open_generators,
    } = *coverage;
    let mut sentences = Vec::new();
    if open_generators > 0 {
        let rows = counted(open_generators);
        sentences.push(format!(
            "In {rows} the generators belong to the field, but their classes were not checked."
        ));
    }
    if open_proofs > 0 {
        sentences.push(format!(
            "In {} the word proved was not checked.",
            counted(open_proofs)
        ));
    }
    let left = rows - coverage.recomputed();
    if left == 0 {
        sentences.push(format!("Every row was recomputed: {rows} of {rows}."));
        return sentences;
    }
    sentences.push(format!(
        "Only {} of {} were recomputed: the first {in_order}, a sample of {sampled}, and {outliers} far from the Euler product.",
        coverage.recomputed(),
        counted(rows),
    ));
    sentences.push(format!(
        "That leaves {} not recomputed; --all sets no limit on the time.",
        counted(left)
    ));
    sentences
}

pub(crate) fn run(
    arguments: &VerifyArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    common.refuse_table_options("the verdict")?;
    if arguments.sample > LARGEST_SAMPLE {
        return Err(Error::Limit(format!("the limit for --sample is {LARGEST_SAMPLE}")).into());
    }
    let (path, record) = locate(&arguments.table.file)?;
    output.stage("reading for the checksum");
    // A changed file is read all the same, to name the rows that are wrong.
    let is_intact = record
        .as_ref()
        .map(|record| match record.check_finished(&path) {
            Ok(()) => true,
            Err(failure) => {
                output.fail(if let Failure::Library(error) = failure {
                    Failure::System(error.to_string())
                } else {
                    failure
                });
                false
            }
        });
    let mut rows = StoredRows::open(&path)?;
    let claim = claim(arguments, &rows, record.as_ref())?;
    let heading = heading(&claim, record.as_ref());
    let effort = Effort {
        time: if arguments.all {
            Duration::MAX
        } else {
            Duration::from_secs(arguments.seconds)
        },
        sample_size: arguments.sample,
        seed: arguments.seed,
        options: common.options(&[]),
    };
    rows.trim_regulators();
    let mut verifier = Verifier::new(claim, rows.first(), rows.invariant_columns(), effort)?;
    if verifier.wants_last_row() && rows.length.is_some() {
        output.stage("finding the last row");
        let mut scout = StoredRows::open(&path)?;
        scout.for_each(output, |_| Ok(true))?;
        verifier.expect_last(&scout.last);
    }
    output.stage("checking the rows");
    let mut count = 0;
    let read = rows.for_each(output, |row| {
        count += 1;
        verifier.push(row).map(|()| !verifier.has_given_up())
    });
    output.stage("recomputing the sample");
    let checks =
        read.and_then(|()| verifier.finish(&rows.last, |share| output.stage_progress(share)));
    verifier
        .faults()
        .iter()
        .for_each(|fault| output.fail(Failure::System(fault.clone())));
    let (mut checks, coverage) = checks?;
    rows.warn_if_cut(output);
    if coverage.open_generators > 0 {
        // Other ideals than ours may well be right, but that was not shown.
        for check in checks
            .iter_mut()
            .filter(|check| check.name == "generators" && check.outcome == Outcome::Passed)
        {
            check.outcome = Outcome::NotRun;
            check.detail =
                "all belong to their fields, but not all their classes were checked".into();
        }
    }

    let checksum = is_intact.map(|is_intact| Check {
        name: "checksum",
        outcome: if is_intact {
            Outcome::Passed
        } else {
            Outcome::Failed
        },
        rows: count,
        detail: "the file is finished, and has the bytes that were written".into(),
    });
    checks.insert(
        0,
        checksum.unwrap_or_else(|| Check::not_run("checksum", "no record lies beside the table")),
    );
    let unread: Vec<String> = rows
        .unknown_columns()
        .iter()
        .map(|name| quoted(name))
        .collect();
    checks.extend((!unread.is_empty()).then(|| Check::not_run("other_columns", unread.join(", "))));
    let names = ["check", "result", "rows", "detail"];
    let mut lines: Vec<Vec<Value>> = checks.iter().map(cells).collect();
    let extent = extent(&coverage);
    if common.format != Format::Text {
        // For a program, recomputing every row is one more check, which was run or not.
        let outcome = if coverage.recomputed() == coverage.rows {
            Outcome::Passed
        } else {
            Outcome::NotRun
        };
        lines.push(cells(&Check {
            name: "coverage",
            outcome,
            rows: coverage.rows,
            detail: extent.join(" "),
        }));
        return output.write(&spell(common.format, &names, &lines));
    }
    let table = spell(common.format, &names, &lines);
    let verdict = if checks.iter().any(|check| check.outcome == Outcome::Failed) {
        "The table FAILED verification."
    } else {
        "The table passed every check that was run."
    };
    output.write(&format!(
        "{heading}\n\n{table}\n{verdict}\n{}\n",
        extent.join("\n")
    ))
}
