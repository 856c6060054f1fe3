//! The groups of arguments that several subcommands share: where a table goes, which shard of it is computed, and
//! which stored table is read. The doc comments of their fields are the help text.

use std::path::PathBuf;

use clap::Args;

use super::numbers::{positive, word};
pub(crate) use super::read::stored_rows::StoredTable;
use super::store::{Existing, Shard, format_begun};
use super::write::format::Format;
use crate::runtime::{Error, Result};

#[derive(Args)]
pub(crate) struct Destination {
    /// Write to FILE, which is called FILE.partial until it is finished; a name such as t.csv or t.json.gz
    /// chooses the compression, and the format of a new table unless --format is given
    #[arg(long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,

    /// Go on where the same command stopped, or begin if it has not
    #[arg(long, requires = "output", conflicts_with = "force")]
    resume: bool,

    /// Replace FILE if it exists
    #[arg(long, requires = "output")]
    force: bool,
}

impl Destination {
    /// The format when `--format` is not given.
    pub(super) fn implied_format(&self) -> Format {
        let Some(path) = &self.output else {
            return Format::Text;
        };
        // A run that was begun as text goes on as text, whatever its name.
        if self.resume && format_begun(path).is_some_and(|format| format == "text") {
            return Format::Text;
        }
        Format::of_name(path).unwrap_or(Format::Text)
    }

    /// What to do if the file exists.
    pub(super) fn existing(&self) -> Existing {
        if self.resume {
            Existing::Resume
        } else if self.force {
            Existing::Replace
        } else {
            Existing::Refuse
        }
    }
}

#[derive(Args)]
pub(crate) struct LongRun {
    #[command(flatten)]
    pub(crate) destination: Destination,

    /// Compute only part I of N, counted from 0; merge joins the parts
    #[arg(long, value_name = "I/N", value_parser = read_shard)]
    pub(crate) shard: Option<ChosenShard>,
}

/// Part `index` of `count`, counted from 0.
#[derive(Clone, Copy)]
pub(crate) struct ChosenShard {
    pub(super) index: u32,
    pub(super) count: u32,
}

impl ChosenShard {
    pub(super) const WHOLE: Self = Self { index: 0, count: 1 };
}

pub(super) fn read_shard(text: &str) -> Result<ChosenShard> {
    let Some((index, count)) = text.split_once('/') else {
        return Err(Error::Invalid(
            "a shard is written I/N, such as 0/16".into(),
        ));
    };
    let index = word::<i64>(index)?;
    let count = positive::<u32>(count)?;
    if count > Shard::MOST {
        return Err(Error::Limit(format!("the limit is {} shards", Shard::MOST)));
    }
    match u32::try_from(index) {
        Ok(index) if index < count => Ok(ChosenShard { index, count }),
        _ => Err(Error::Invalid(format!(
            "the shards are counted from 0 to {}",
            count - 1
        ))),
    }
}
