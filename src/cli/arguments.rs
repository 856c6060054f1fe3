//! The command line.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgGroup, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use dashu_int::IBig;

use super::Failure;
use super::commands::verify::VerifyArguments;
use super::common::{Common, Format};
use super::read::commas::fields_in;
use super::store::{Existing, Shard, format_begun};
use super::write::output::quoted;
use crate::notation::parse_integer;
use crate::runtime::{Error, Result};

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

#[derive(Args)]
pub(crate) struct TableArguments {
    /// imaginary-quadratic or real-quadratic (by |discriminant|), imaginary-cyclic-quartic or
    /// real-cyclic-quartic (by conductor),
    /// relative-quadratic (by the norm of the relative discriminant), imaginary-multiquadratic or
    /// real-multiquadratic (by conductor)
    pub(crate) family: String,

    /// N for 1 to N, or A..B with both ends included
    pub(crate) range: String,

    /// List the non-maximal quadratic orders too
    #[arg(long)]
    pub(crate) orders: bool,

    /// The base field Q(sqrt(M)) of relative-quadratic: -1, -2, -3, -7, -11, -19, -43, -67 or -163 [default: -1]
    #[arg(long, value_name = "M", value_parser = word::<i64>)]
    pub(crate) base: Option<i64>,

    /// Keep only the multiquadratic fields of degree N
    #[arg(long, value_name = "N", value_parser = positive::<u32>)]
    pub(crate) degree: Option<u32>,

    /// Keep only the rows whose range quantity is a prime
    #[arg(long)]
    pub(crate) prime: bool,

    /// Stop after N rows
    #[arg(long, value_name = "N", value_parser = positive::<u64>)]
    pub(crate) count: Option<u64>,

    #[command(flatten)]
    pub(crate) long_run: LongRun,
}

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

#[derive(Args)]
pub(crate) struct LongRun {
    #[command(flatten)]
    pub(crate) destination: Destination,

    /// Compute only part I of N, counted from 0; merge joins the parts
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub(crate) shard: Option<(u32, u32)>,
}

#[derive(Args)]
pub(crate) struct MergeArguments {
    /// The files that --shard and --output wrote, in any order
    #[arg(value_name = "FILE", required = true)]
    pub(crate) files: Vec<PathBuf>,

    #[command(flatten)]
    pub(crate) destination: Destination,
}

#[derive(Args)]
pub(crate) struct StoredTable {
    /// What table or orders wrote, as text, csv or json, compressed or not; - is standard input
    pub(crate) file: PathBuf,

    /// The family of the table, where its rows leave that in doubt
    #[arg(long)]
    pub(crate) family: Option<String>,

    /// It is a table of the orders of Q(sqrt(M))
    #[arg(long, value_name = "M", conflicts_with = "family")]
    pub(crate) radicand: Option<String>,
}

#[derive(Args)]
pub(crate) struct StatsArguments {
    #[command(flatten)]
    pub(crate) table: StoredTable,

    /// Draw the observed and predicted shares, and how they converge
    #[arg(long, value_name = "OUT.svg")]
    pub(crate) plot: Option<PathBuf>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("condition").required(true).args(["class_number", "class_number_divides"])))]
pub(crate) struct ClassifyArguments {
    /// imaginary-quadratic, or imaginary-multiquadratic (degree 4 and up)
    pub(crate) family: String,

    /// The fields with class number N
    #[arg(long, value_name = "N", value_parser = positive::<u64>)]
    pub(crate) class_number: Option<u64>,

    /// The fields whose class number divides N
    #[arg(long, value_name = "N", value_parser = positive::<u64>)]
    pub(crate) class_number_divides: Option<u64>,

    /// Keep only the multiquadratic fields of degree N
    #[arg(long, value_name = "N", value_parser = positive::<u32>)]
    pub(crate) degree: Option<u32>,

    /// Count the candidates at each stage of the search, on standard error
    #[arg(long)]
    pub(crate) verbose: bool,
}

#[derive(Args)]
pub(crate) struct OrdersArguments {
    /// The radicand of the field, not its discriminant
    #[arg(value_name = "M")]
    pub(crate) radicand: String,

    /// The conductors: N for 1 to N, or A..B. With no range, Cohn's theory of the field is printed
    pub(crate) range: Option<String>,

    /// Keep only the prime conductors
    #[arg(long, requires = "range")]
    pub(crate) prime: bool,

    /// Keep only the odd primes with H(p^2) > H(p), for M > 1
    #[arg(long, requires = "range")]
    pub(crate) irregular: bool,

    /// Stop after N rows
    #[arg(long, value_name = "N", value_parser = positive::<u64>, requires = "range")]
    pub(crate) count: Option<u64>,

    /// In the theory, find where H settles on the powers of these primes
    #[arg(long, value_name = "P,Q", value_delimiter = ',', value_parser = positive::<u64>, conflicts_with = "range")]
    pub(crate) settle: Vec<u64>,

    #[command(flatten)]
    pub(crate) long_run: LongRun,
}

#[derive(Args)]
pub(crate) struct PellArguments {
    /// The radicand, not a discriminant: positive, and not a square
    pub(crate) d: String,

    /// The right-hand side
    #[arg(default_value = "1")]
    pub(crate) n: String,

    /// Give the first K positive solutions, instead of the least of each class
    #[arg(long, value_name = "K", value_parser = positive::<u64>)]
    pub(crate) count: Option<u64>,
}

pub(crate) fn word<T: TryFrom<IBig>>(text: &str) -> Result<T> {
    T::try_from(parse_integer(text)?)
        .map_err(|_| Error::Limit("it is too large, far past the limit".into()))
}

pub(crate) fn positive<T: TryFrom<IBig>>(text: &str) -> Result<T> {
    if parse_integer(text)? > IBig::ZERO {
        word(text)
    } else {
        Err(Error::Invalid("it must be at least 1".into()))
    }
}

fn shard(text: &str) -> Result<(u32, u32)> {
    let (index, count) = text
        .split_once('/')
        .ok_or_else(|| Error::Invalid("a shard is written I/N, such as 0/16".into()))?;
    match (word::<i64>(index)?, positive::<u32>(count)?) {
        (_, count) if count > Shard::MOST => {
            Err(Error::Limit(format!("the limit is {} shards", Shard::MOST)))
        }
        (index, count) if (0..count.into()).contains(&index) => Ok((index as u32, count)),
        (_, count) => Err(Error::Invalid(format!(
            "the shards are counted from 0 to {}",
            count - 1
        ))),
    }
}

impl Destination {
    /// The format when `--format` is not given.
    fn implied_format(&self) -> Format {
        let Some(path) = &self.output else {
            return Format::Text;
        };
        // A run that was begun as text goes on as text, whatever its name.
        if self.resume && format_begun(path).is_some_and(|format| format == "text") {
            return Format::Text;
        }
        Format::of_name(path).unwrap_or(Format::Text)
    }

    pub(crate) fn existing(&self) -> Existing {
        match (self.resume, self.force) {
            (true, _) => Existing::Resume,
            (_, true) => Existing::Replace,
            _ => Existing::Refuse,
        }
    }
}

/// The subcommand that a word is close to.
fn misspelt_subcommand(word: &str) -> Option<String> {
    let names = Command::augment_subcommands(clap::Command::new(""))
        .get_subcommands()
        .map(|command| command.get_name().to_owned())
        .collect::<Vec<_>>();
    names
        .into_iter()
        .find(|name| strsim::jaro(word, name) > 0.8)
}

impl Arguments {
    /// Parses the words, and lets the name of a table's file stand in for a missing `--format`.
    fn parse_words(words: impl Iterator<Item = OsString>) -> Result<Self, clap::Error> {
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

    pub(crate) fn read(arguments: impl IntoIterator<Item = OsString>) -> Result<Self, Failure> {
        // A space in front keeps -163 or -x^2+2 from being taken for an option.
        let mut is_path = false;
        let arguments = arguments.into_iter().map(|argument| {
            let text = argument.to_str().filter(|_| {
                !std::mem::replace(
                    &mut is_path,
                    ["--input", "--output", "--plot"]
                        .iter()
                        .any(|name| argument == *name),
                )
            });
            match text {
                Some(text)
                    if text.len() > 1
                        && text.starts_with('-')
                        && !text.starts_with("--")
                        && !matches!(text, "-h" | "-V") =>
                {
                    format!(" {text}").into()
                }
                _ => argument,
            }
        });
        let mut arguments = Self::parse_words(arguments).map_err(|error| match error.kind() {
            ErrorKind::DisplayHelp
            | ErrorKind::DisplayVersion
            | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => error.exit(),
            _ => {
                let message = error.to_string().replace("' -", "'-");
                let lines = message
                    .lines()
                    .take_while(|line| !line.starts_with("Usage") && !line.starts_with("For more"));
                let lines: Vec<&str> = lines
                    .map(str::trim)
                    .filter(|line| !line.is_empty() && !line.contains("as a value, use"))
                    .collect();
                Error::Invalid(
                    lines
                        .join(" ")
                        .trim_start_matches("error: ")
                        .replace(" tip:", ";"),
                )
            }
        })?;
        if let Some(name) = arguments
            .fields
            .first()
            .filter(|word| word.chars().all(|c| c.is_ascii_lowercase()))
            .and_then(|word| misspelt_subcommand(word))
        {
            return Err(Error::Invalid(format!(
                "{} is no field or subcommand; did you mean {name}?",
                quoted(&arguments.fields[0])
            ))
            .into());
        }
        for argument in std::mem::take(&mut arguments.fields) {
            arguments
                .fields
                .extend(fields_in(&argument).map_err(|error| error.about(quoted(&argument)))?);
        }
        match (
            &arguments.command,
            arguments.input.is_some() || !arguments.fields.is_empty(),
        ) {
            (Some(_), _) if arguments.cycles => {
                Err(Error::Invalid("--cycles cannot be combined with a subcommand".into()).into())
            }
            (Some(_), _) if arguments.as_typed => {
                Err(Error::Invalid("--as-typed cannot be combined with a subcommand".into()).into())
            }
            (None, false) => {
                Err(Error::Invalid("no field was given; try classnum --help".into()).into())
            }
            (Some(_), true) => Err(Error::Invalid(
                "fields and --input cannot be combined with a subcommand".into(),
            )
            .into()),
            _ => Ok(arguments),
        }
    }
}

pub(crate) fn read_range(range: &str) -> Result<RangeInclusive<u128>> {
    let end = |text: &str| match parse_integer(text)? {
        n if n < 0.into() => Err(Error::Invalid(
            "a range runs over positive numbers; for a discriminant give its absolute value".into(),
        )),
        n => Ok(u128::try_from(n).unwrap_or(u128::MAX)),
    };
    let (first, last) = range.split_once("..").unwrap_or(("1", range));
    end(first)
        .and_then(|first| Ok(first..=end(last)?))
        .map_err(|error| error.about(format_args!("range {}", quoted(range))))
}
