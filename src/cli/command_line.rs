//! Parses the whole command line, and turns each mistake in it into a message of one line.
//!
//! A subcommand's own arguments stand beside its code in `commands`. The doc comments here are the help text.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::Failure;
use super::arguments::{ChosenShard, read_shard};
use super::commands::classify::ClassifyArguments;
use super::commands::forms::FormsArguments;
use super::commands::ideal::IdealArguments;
use super::commands::merge::MergeArguments;
use super::commands::norm::NormArguments;
use super::commands::orders::OrdersArguments;
use super::commands::pell::PellArguments;
use super::commands::solve::SolveArguments;
use super::commands::stats::StatsArguments;
use super::commands::table::TableArguments;
use super::commands::verify::VerifyArguments;
use super::common::Common;
use super::numbers::positive;
use super::read::commas::fields_in;
use super::write::output::quoted;
use crate::runtime::{Error, Result};

/// The word after one of these is the name of a file, and must stay as it is.
const PATH_OPTIONS: [&str; 5] = [
    "--input",
    "--output",
    "--plot",
    "--relations",
    "--certificate",
];

/// A word whose Jaro similarity to a subcommand passes this is taken for a slip, as "tabel" (0.93) is.
const SLIP_SIMILARITY: f64 = 0.8;

const EXAMPLES: &str = "Examples:
  classnum -163
  classnum \"Q(sqrt(94))\" \"Q(sqrt(-3*(17+4*sqrt(17))))\"
  classnum --input fields.txt --format json
  classnum table imaginary-quadratic 1e7 --format csv > groups.csv";

/// Class numbers, class groups, units and regulators of number fields, fast and with proof.
#[derive(Parser)]
#[command(name = "classnum", version, after_help = EXAMPLES, arg_required_else_help = true, max_term_width = 100)]
pub(crate) struct Arguments {
    /// Radicals such as "Q(sqrt(-5))", a polynomial such as "x^4+5*x^2+5", or an integer: a discriminant if it is
    /// 0 or 1 mod 4, otherwise a radicand. Commas may separate several fields
    #[arg(value_name = "FIELD")]
    pub(crate) fields: Vec<String>,

    /// Read the fields from FILE: a list, a table with a header, or an LMFDB download; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "fields")]
    pub(crate) input: Option<PathBuf>,

    /// The column of FILE that has the fields, by its name or by its number from 1
    #[arg(long, value_name = "COLUMN", requires = "input")]
    pub(crate) input_column: Option<String>,

    /// Show the cycles of reduced ideals, for a quadratic extension of Q(i) or another Euclidean imaginary field
    #[arg(long, conflicts_with = "columns")]
    pub(crate) cycles: bool,

    /// Write the polynomial, units and ideals as each field was typed: in a root x of its polynomial, or in its radicals
    #[arg(long, conflicts_with = "cycles")]
    pub(crate) as_typed: bool,

    /// Write to FILE a proof of one field's class group that checker/check.py checks; of its units too, if --columns names
    /// regulator or units
    #[arg(long, value_name = "FILE", conflicts_with_all = ["input", "cycles", "as_typed", "shard"])]
    pub(crate) certificate: Option<PathBuf>,

    /// Keep the relations of a large quadratic discriminant in FILE, and go on from those that it has; any further FILE is only read
    #[arg(long, value_name = "FILE", conflicts_with = "cycles")]
    pub(crate) relations: Vec<PathBuf>,

    /// Only gather part I of N of those relations, counted from 0
    #[arg(long, value_name = "I/N", value_parser = read_shard, requires = "relations", conflicts_with = "input")]
    pub(crate) shard: Option<ChosenShard>,

    #[command(flatten)]
    pub(crate) common: Common,

    #[command(subcommand)]
    pub(crate) command: Option<Command>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// List all fields of a family in a range
    Table(TableArguments),
    /// List all fields of a family with a given class number
    Classify(ClassifyArguments),
    /// Relative class numbers of the orders of Q(sqrt(M)), by conductor
    Orders(OrdersArguments),
    /// The norm, factors, class and order of ideals, and a generator of each that is principal
    Ideal(IdealArguments),
    /// The integers of a field that have the norm N
    Norm(NormArguments),
    /// A reduced binary quadratic form for each class of discriminant D
    Forms(FormsArguments),
    /// Solve any equation of degree 2 in two unknowns in integers
    Solve(SolveArguments),
    /// Solve x^2 - D*y^2 = N in positive integers
    Pell(PellArguments),
    /// Join the shards of a table or of orders
    Merge(MergeArguments),
    /// Statistics of a table, beside the predictions of Cohen, Lenstra and Martinet
    Stats(StatsArguments),
    /// Check a finished table by independent methods
    Verify(VerifyArguments),
    /// Print a script of completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, for man -l -
    Manual,
    /// Recompute a paper's results and compare them with print
    Reproduce {
        /// lakein, cohn, hardy, yoshino or feaver-puskas [default: all]
        paper: Option<String>,

        /// For lakein: survey the first N prime discriminants over each base field instead
        #[arg(long, value_name = "N", value_parser = positive::<u64>, requires = "paper")]
        count: Option<u64>,
    },
}

impl Arguments {
    /// Reads the words of a command. If they ask for help or the version, it prints that and ends the process.
    pub(super) fn read(words: impl IntoIterator<Item = OsString>) -> Result<Self, Failure> {
        let words = shield_minus_signs(words);
        let mut arguments = match Self::parse_words(words) {
            Ok(arguments) => arguments,
            Err(error) if asks_for_help(&error) => error.exit(),
            Err(error) => return Err(Error::Invalid(in_one_line(&error)).into()),
        };
        if let Some(first) = arguments.fields.first() {
            refuse_misspelt_subcommand(first)?;
        }
        // One word may hold several fields, with commas between them.
        for word in std::mem::take(&mut arguments.fields) {
            let fields = fields_in(&word).map_err(|error| error.about(quoted(&word)))?;
            arguments.fields.extend(fields);
        }
        match arguments.conflict() {
            Some(complaint) => Err(Error::Invalid(complaint.into()).into()),
            None => Ok(arguments),
        }
    }

    /// Parses the words, and lets the name of a table's file stand in for a missing `--format`.
    fn parse_words(words: Vec<OsString>) -> Result<Self, clap::Error> {
        let matches = Self::command().try_get_matches_from(words)?;
        let mut arguments = Self::from_arg_matches(&matches)?;
        let long_run = match &arguments.command {
            Some(Command::Table(table)) => &table.long_run,
            Some(Command::Orders(orders)) => &orders.long_run,
            _ => return Ok(arguments),
        };
        if matches.value_source("format") != Some(ValueSource::CommandLine) {
            arguments.common.format = long_run.destination.implied_format();
        }
        Ok(arguments)
    }

    /// What is wrong, unless there are either fields or a subcommand, each with only its own options.
    fn conflict(&self) -> Option<&'static str> {
        let has_fields = self.input.is_some() || !self.fields.is_empty();
        if self.command.is_none() {
            return (!has_fields).then_some("no field was given; try classnum --help");
        }
        if self.cycles {
            Some("--cycles cannot be combined with a subcommand")
        } else if self.as_typed {
            Some("--as-typed cannot be combined with a subcommand")
        } else if self.certificate.is_some() {
            Some("--certificate cannot be combined with a subcommand")
        } else if !self.relations.is_empty() {
            Some("--relations cannot be combined with a subcommand")
        } else if has_fields {
            Some("fields and --input cannot be combined with a subcommand")
        } else {
            None
        }
    }
}

/// Puts a space in front of a word such as -163 or -x^2+2, which keeps it from being taken for an option.
fn shield_minus_signs(words: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut shielded = Vec::new();
    let mut follows_path_option = false;
    for word in words {
        let Some(text) = word.to_str() else {
            shielded.push(word);
            continue;
        };
        let needs_shield = !follows_path_option && is_negated_value(text);
        follows_path_option = PATH_OPTIONS.contains(&text);
        if needs_shield {
            shielded.push(format!(" {text}").into());
        } else {
            shielded.push(word);
        }
    }
    shielded
}

fn is_negated_value(word: &str) -> bool {
    let is_option = word.starts_with("--") || matches!(word, "-h" | "-V");
    word.len() > 1 && word.starts_with('-') && !is_option
}

fn asks_for_help(error: &clap::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::DisplayHelp
            | ErrorKind::DisplayVersion
            | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
    )
}

/// The parser's complaint, without the usage and without the spaces of [`shield_minus_signs`].
fn in_one_line(error: &clap::Error) -> String {
    let message = error.to_string().replace("' -", "'-");
    let mut kept = Vec::new();
    for line in message.lines() {
        if line.starts_with("Usage") || line.starts_with("For more") {
            break;
        }
        let line = line.trim();
        if !line.is_empty() && !line.contains("as a value, use") {
            kept.push(line);
        }
    }
    let joined = kept.join(" ");
    joined.trim_start_matches("error: ").replace(" tip:", ";")
}

fn refuse_misspelt_subcommand(word: &str) -> Result<()> {
    if !word.chars().all(|letter| letter.is_ascii_lowercase()) {
        return Ok(());
    }
    let command = Command::augment_subcommands(clap::Command::new(""));
    for subcommand in command.get_subcommands() {
        let name = subcommand.get_name();
        if strsim::jaro(word, name) > SLIP_SIMILARITY {
            return Err(Error::Invalid(format!(
                "{} is no field or subcommand; did you mean {name}?",
                quoted(word)
            )));
        }
    }
    Ok(())
}
