//! Streams the rows of a table that `table` or `orders` wrote, for `stats` and `verify`.

mod layout;
mod lines;
mod values;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use self::layout::{Layout, is_blank};
use self::lines::Lines;
use crate::cli::Failure;
use crate::cli::arguments::StoredTable;
use crate::cli::store::{Record, named, principal};
use crate::cli::write::output::Output;
use crate::field::Column;
use crate::notation::parse_integer;
use crate::runtime::{Error, Result};
use crate::survey::stored::{Claim, Fit, Precision, Row, Subject, discriminant_of_radicand, infer};

/// The header is looked for in so many lines.
const MOST_TITLE_LINES: u64 = 20;

/// The rows that are read ahead, to tell which table they are of.
const ROWS_AHEAD: usize = 500;

/// Few enough for rows that are recomputed as they are read, and enough for a report to cost nothing.
const ROWS_BETWEEN_REPORTS: u64 = 256;

/// Counts the bytes that pass, for the progress bar.
struct Metered<R>(R, Arc<AtomicU64>);

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .inspect(|&length| _ = self.1.fetch_add(length as u64, Ordering::Relaxed))
    }
}

pub(crate) struct StoredRows {
    /// The file, as messages call it.
    pub(crate) name: String,
    lines: Lines,
    layout: Option<Layout>,
    /// The field that the title of a text table of orders names.
    title: Option<Subject>,
    ahead: Vec<Row>,
    /// What regulators are trimmed to, if they are.
    precision: Option<Precision>,
    /// The row that was read last.
    pub(crate) last: Row,
    /// The length of a regular file, which can be read again.
    pub(crate) length: Option<u64>,
    bytes_read: Arc<AtomicU64>,
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The record that lies beside a table, if any, and the table's own path. An unfinished table is refused.
pub(crate) fn locate(path: &Path) -> Result<(PathBuf, Option<Record>), Failure> {
    if is_standard_input(path) {
        return Ok((path.to_owned(), None));
    }
    let table = principal(path);
    let record = Record::beside(&table)?;
    if path
        .extension()
        .is_some_and(|extension| extension == "partial")
    {
        return Err(Error::Invalid(format!(
            "{} is unfinished; run its command again with --resume",
            named(path)
        ))
        .into());
    }
    if let Some(record) = &record {
        if !record.finished || !table.exists() {
            record.check_finished(&table)?;
        }
        if let Some(format @ ("gp" | "sage" | "magma")) =
            record.run.options.get("format").map(String::as_str)
        {
            return Err(Error::Invalid(format!(
                "{} is for {format}; only text, csv and json can be read",
                named(path)
            ))
            .into());
        }
    }
    Ok((table, record))
}

fn orders_of(radicand: &str) -> Result<Subject> {
    Ok(Subject::Orders(Some(discriminant_of_radicand(
        &parse_integer(radicand)?,
    )?)))
}

fn recorded_claim(record: &Record) -> Result<Claim> {
    let (run, has) = (&record.run, |name| record.run.options.contains_key(name));
    fn number<T: std::str::FromStr>(record: &Record, name: &str) -> Result<Option<T>> {
        let value = record.run.options.get(name).map(|value| value.parse());
        value
            .transpose()
            .map_err(|_| Error::Invalid(format!("its record has no number for --{name}")))
    }
    Ok(Claim {
        subject: if run.command == "orders" {
            orders_of(&run.subject)?
        } else {
            Subject::Fields(run.subject.parse()?)
        },
        orders: has("orders"),
        prime: has("prime"),
        irregular: has("irregular"),
        base: number(record, "base")?.unwrap_or(-1),
        degree: number(record, "degree")?,
        stripes: Some(record.deal().stripes_of(record.shard.index)),
        count: number(record, "count")?,
    })
}

impl StoredRows {
    /// Reads as far as the header and the first rows.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let name = if is_standard_input(path) {
            "the input".to_owned()
        } else {
            named(path)
        };
        let bytes_read = Arc::new(AtomicU64::new(0));
        let open = || {
            if is_standard_input(path) {
                return Ok((Lines::new(io::stdin())?, None));
            }
            let file = File::open(path)?;
            let length = Some(file.metadata()?)
                .filter(|metadata| metadata.is_file())
                .map(|metadata| metadata.len());
            Ok((Lines::new(Metered(file, bytes_read.clone()))?, length))
        };
        let (lines, length) = open().map_err(|error| cannot_read(&name, &error))?;
        let mut rows = Self {
            name,
            lines,
            layout: None,
            title: None,
            ahead: Vec::new(),
            precision: None,
            last: Row::default(),
            length,
            bytes_read,
        };
        rows.find_header()?;
        while rows.ahead.len() < ROWS_AHEAD && rows.advance()? {
            rows.ahead.push(rows.last.clone());
        }
        Ok(rows)
    }

    /// An empty file is left with no layout, as that is what a JSON table with no rows looks like.
    fn find_header(&mut self) -> Result<()> {
        let mut has_text = false;
        while let Some((number, line)) = self
            .lines
            .next()
            .map_err(|error| cannot_read(&self.name, &error))?
        {
            let located = |error: Error| error.about(format_args!("{}, line {number}", self.name));
            if is_blank(line) {
                continue;
            } else if line.contains(&0) {
                return Err(Error::Invalid(format!(
                    "{} is not text; save it as CSV in UTF-8",
                    self.name
                )));
            } else if let Some(layout) = Layout::of(line).map_err(located)? {
                if !layout.is_header(line) {
                    layout.read(line, &mut self.last).map_err(located)?;
                    self.last.line = number;
                    self.ahead.push(self.last.clone());
                }
                self.layout = Some(layout);
                return Ok(());
            }
            let radicand = str::from_utf8(line)
                .ok()
                .and_then(|line| line.strip_prefix("Orders of Q(sqrt(")?.split_once("))"));
            if let Some((radicand, _)) = radicand {
                self.title = Some(orders_of(radicand).map_err(located)?);
            }
            has_text = true;
            if number >= MOST_TITLE_LINES {
                break;
            }
        }
        let complaint = "has no header with a column such as class_number; only tables in text, csv or json can be read";
        if has_text {
            Err(Error::Invalid(format!("{} {complaint}", self.name)))
        } else {
            Ok(())
        }
    }

    /// Reads the next row into `last`, and says whether there was one.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        let Some(layout) = &self.layout else {
            return Ok(false);
        };
        while let Some((number, line)) = self
            .lines
            .next()
            .map_err(|error| cannot_read(&self.name, &error))?
        {
            if is_blank(line) || layout.is_header(line) {
                continue;
            }
            layout
                .read(line, &mut self.last)
                .map_err(|error| error.about(format_args!("{}, line {number}", self.name)))?;
            self.last.line = number;
            if let Some(precision) = self.precision {
                self.last.regulator = self
                    .last
                    .regulator
                    .map(|regulator| precision.trim(regulator));
            }
            return Ok(true);
        }
        Ok(false)
    }

    pub(crate) fn first(&self) -> Option<&Row> {
        self.ahead.first()
    }

    /// From now on, gives regulators without the digits that another program may have added in printing them.
    pub(crate) fn trim_regulators(&mut self) {
        let precision = Precision::of(self.ahead.iter().filter_map(|row| row.regulator));
        for row in self.ahead.iter_mut().chain([&mut self.last]) {
            row.regulator = row.regulator.map(|regulator| precision.trim(regulator));
        }
        self.precision = Some(precision);
    }

    /// Those of the table's columns that are invariants of fields.
    pub(crate) fn invariant_columns(&self) -> Vec<Column> {
        self.layout
            .as_ref()
            .map(Layout::invariants)
            .unwrap_or_default()
    }

    /// The names of the columns that are passed over.
    pub(crate) fn unknown_columns(&self) -> Vec<String> {
        self.layout
            .as_ref()
            .map(Layout::unknown)
            .unwrap_or_default()
    }

    /// Which table this is: by its record, or else by its first rows and what the user has said.
    pub(crate) fn claim(
        &self,
        record: Option<&Record>,
        given: &StoredTable,
    ) -> Result<Option<(Claim, Fit)>> {
        let subject = match (&given.family, &given.radicand) {
            (Some(family), _) => Some(Subject::Fields(family.parse()?)),
            (_, Some(radicand)) => {
                Some(orders_of(radicand).map_err(|error| error.about("--radicand"))?)
            }
            _ => self.title.clone(),
        };
        let Some(record) = record else {
            let Some(subject) = subject else {
                return Ok(infer(&self.ahead, None));
            };
            if let Some(found) = infer(&self.ahead, Some(&subject)) {
                return Ok(Some(found));
            }
            return match infer(&self.ahead, None) {
                Some((other, _)) => Err(Error::Invalid(format!(
                    "by its rows, {} is a table of {other}",
                    self.name
                ))),
                None => Ok(Some((Claim::new(subject), Fit::default()))),
            };
        };
        let claim = recorded_claim(record).map_err(|error| error.about(&self.name))?;
        if subject.is_some_and(|subject| subject != claim.subject) {
            return Err(Error::Invalid(format!(
                "by its record, {} is a table of {claim}",
                self.name
            )));
        }
        Ok(Some((claim, Fit::default())))
    }

    /// Gives `visit` each row, for as long as it asks for more.
    #[inline]
    pub(crate) fn for_each(
        &mut self,
        output: &mut Output,
        mut visit: impl FnMut(&Row) -> Result<bool>,
    ) -> Result<()> {
        for (count, row) in (0..).zip(&self.ahead) {
            self.show_progress(count, output);
            if !visit(row)? {
                self.last = row.clone();
                return Ok(());
            }
        }
        let mut count = self.ahead.len() as u64;
        while self.advance()? && visit(&self.last)? {
            count += 1;
            if count.is_multiple_of(ROWS_BETWEEN_REPORTS) {
                self.show_progress(count, output);
            }
        }
        Ok(())
    }

    /// The bytes that were read run ahead of the rows, so they tell nothing once they are all read.
    fn show_progress(&self, count: u64, output: &mut Output) {
        let bytes = self.bytes_read.load(Ordering::Relaxed);
        output.progress(
            count,
            self.length
                .filter(|&length| bytes < length)
                .map(|length| bytes as f64 / length as f64),
        );
    }

    pub(crate) fn warn_if_cut(&self, output: &Output) {
        if self.lines.is_cut {
            output.note(&format!(
                "classnum: the last line of {} has no line end, so it may be cut short",
                self.name
            ));
        }
    }
}

fn cannot_read(name: &str, error: &io::Error) -> Error {
    Error::Invalid(format!("{name} cannot be read: {error}"))
}
