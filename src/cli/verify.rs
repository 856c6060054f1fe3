//! `classnum verify`.

use clap::Args;

use super::Failure;
use super::arguments::{StoredTable, read_range, word};
use super::common::{Common, Format};
use super::grid::{Value, spell};
use super::output::{Output, quoted};
use super::store::Record;
use super::stored_rows::{StoredRows, locate};
use crate::error::{Error, Result};
use crate::survey::stored::Claim;
use crate::survey::verify::{Check, Outcome, Verifier};

#[derive(Args)]
pub(super) struct VerifyArguments {
    #[command(flatten)]
    pub(super) table: StoredTable,

    /// The range that the table should cover, if no record lies beside it
    #[arg(long)]
    pub(super) range: Option<String>,

    /// Recompute N random rows, and the last
    #[arg(long, value_name = "N", default_value = "200", value_parser = word::<usize>)]
    pub(super) sample: usize,

    /// Chooses the sample
    #[arg(long, value_name = "N", default_value = "0", value_parser = word::<u64>)]
    pub(super) seed: u64,
}

/// The sample is held in memory, at about a kilobyte a row.
const LARGEST_SAMPLE: usize = 100_000;

fn claim(arguments: &VerifyArguments, rows: &StoredRows, record: Option<&Record>) -> Result<Claim> {
    let (mut claim, _) = rows.claim(record, &arguments.table)?.ok_or_else(|| {
        let complaint = if rows.first().is_some() { "has no column field to tell its family" } else { "has no rows" };
        Error::Invalid(format!("{} {complaint}, and no record lies beside it", rows.name))
    })?;
    if let Some(range) = &arguments.range {
        let (first, last) = read_range(range)?.into_inner();
        if first.max(1) > last || last >> 100 > 0 {
            return Err(Error::Invalid(format!("no table has the range {}", quoted(range))));
        }
        match record.map(|record| record.run.range) {
            Some([start, end]) if [start, end] != [first.max(1), last] => {
                return Err(Error::Invalid(format!("by its record, {} has the range {start}..{end}", rows.name)));
            }
            Some(_) => {}
            None => claim.stripes = Some(Vec::from_iter(Some(first.max(1)..last + 1))),
        }
    }
    Ok(claim)
}

fn heading(claim: &Claim, record: Option<&Record>) -> String {
    let Some(Record { run, shard, .. }) = record else { return format!("Table: {claim}, to judge without a record") };
    let shard = if shard.count > 1 { format!(" --shard {}/{}", shard.index, shard.count) } else { String::new() };
    format!("Table: {claim} {}..{}{shard}, by its record", run.range[0], run.range[1])
}

fn cells(check: &Check) -> Vec<Value> {
    let (result, rows) = match check.outcome {
        Outcome::Passed => ("passed", Value::number(check.rows)),
        Outcome::Failed => ("failed", Value::number(check.rows)),
        Outcome::NotRun => ("not run", Value::Empty),
    };
    vec![Value::text(check.name), Value::text(result), rows, Value::text(&check.detail)]
}

pub(super) fn run(arguments: &VerifyArguments, common: &Common, output: &mut Output) -> Result<(), Failure> {
    common.refuse_table_options("the verdict")?;
    if arguments.sample > LARGEST_SAMPLE {
        return Err(Error::Limit(format!("the limit for --sample is {LARGEST_SAMPLE}")).into());
    }
    let (path, record) = locate(&arguments.table.file)?;
    // A changed file is read all the same, to name the rows that are wrong.
    let is_intact = record.as_ref().map(|record| match record.check_finished(&path) {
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
    let mut verifier = Verifier::new(claim, rows.first(), arguments.sample, arguments.seed)?;
    if verifier.wants_last_row() && rows.length.is_some() {
        let mut scout = StoredRows::open(&path)?;
        scout.for_each(output, |_| Ok(true))?;
        verifier.expect_last(&scout.last);
    }
    let mut count = 0;
    let read = rows.for_each(output, |row| {
        count += 1;
        verifier.push(row).map(|()| !verifier.has_given_up())
    });
    let checks =
        read.and_then(|()| verifier.finish(&rows.last, &common.options(&[]), |share| output.stage_progress(share)));
    verifier.faults().iter().for_each(|fault| output.fail(Failure::System(fault.clone())));
    let mut checks = checks?;
    rows.warn_if_cut(output);

    let checksum = is_intact.map(|is_intact| Check {
        name: "checksum",
        outcome: if is_intact { Outcome::Passed } else { Outcome::Failed },
        rows: count,
        detail: "the file is finished, and has the bytes that were written".into(),
    });
    checks.insert(0, checksum.unwrap_or_else(|| Check::not_run("checksum", "no record lies beside the table")));
    let unread: Vec<String> = rows.unread_columns().iter().map(|name| quoted(name)).collect();
    checks.extend((!unread.is_empty()).then(|| Check::not_run("other_columns", unread.join(", "))));
    let table =
        spell(common.format, &["check", "result", "rows", "detail"], &checks.iter().map(cells).collect::<Vec<_>>());
    if common.format != Format::Text {
        return output.write(&table);
    }
    let verdict = if checks.iter().any(|check| check.outcome == Outcome::Failed) {
        "The table FAILED verification."
    } else {
        "The table passed every check that was run."
    };
    output.write(&format!("{heading}\n\n{table}\n{verdict}\n"))
}
