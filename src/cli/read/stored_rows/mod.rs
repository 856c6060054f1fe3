//! Streams the rows of a table that `table` or `orders` wrote, for `stats` and `verify`.
//!
//! `layout.rs` recognises the header, and reads each row with `cells.rs` and `values.rs`. One row is overwritten again
//! and again, so that a row costs no allocation. `identity.rs` finds which table the rows are of.

mod cells;
mod identity;
mod layout;
mod values;

use std::io;
use std::path::Path;

pub(crate) use self::identity::{StoredTable, locate};
use self::identity::{inferred_claim, orders_of, recorded_claim};
use self::layout::{Layout, is_blank};
use super::lines::{LineLimit, Lines};
use super::source::{Source, is_standard_input};
use crate::cli::store::{Record, named};
use crate::cli::write::output::Output;
use crate::field::Column;
use crate::runtime::{Error, Result};
use crate::survey::stored::{Claim, Fit, Precision, Row, Subject};

/// Room for a row of expanded units.
const LINE_LIMIT: LineLimit = LineLimit::Refuse { megabytes: 64 };

/// The header is looked for in so many lines.
const MOST_TITLE_LINES: u64 = 20;

/// The rows that are read ahead, to tell which table they are of.
const ROWS_AHEAD: usize = 500;

/// Few enough for rows that are recomputed as they are read, and enough for a report to cost nothing.
const ROWS_BETWEEN_REPORTS: u64 = 256;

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
}

/// The m in the title of a text table of the orders of Q(√m).
fn radicand_in_title(line: &[u8]) -> Option<&str> {
    let title = str::from_utf8(line).ok()?;
    let (radicand, _) = title.strip_prefix("Orders of Q(sqrt(")?.split_once("))")?;
    Some(radicand)
}

impl StoredRows {
    /// Reads as far as the header and the first rows.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let name = if is_standard_input(path) {
            "the input".to_owned()
        } else {
            named(path)
        };
        let source = Source::open(path).map_err(|error| cannot_read(&name, &error))?;
        let length = source.length;
        let lines = Lines::new(source, LINE_LIMIT).map_err(|error| cannot_read(&name, &error))?;
        let mut rows = Self {
            name,
            lines,
            layout: None,
            title: None,
            ahead: Vec::new(),
            precision: None,
            last: Row::default(),
            length,
        };
        rows.find_header()?;
        while rows.ahead.len() < ROWS_AHEAD && rows.advance()? {
            rows.ahead.push(rows.last.clone());
        }
        Ok(rows)
    }

    /// An empty file is left with no layout, as that is what a JSON table with no rows looks like.
    fn find_header(&mut self) -> Result<()> {
        let name = &self.name;
        let mut has_text = false;
        while let Some(line) = self
            .lines
            .next()
            .map_err(|error| cannot_read(name, &error))?
        {
            let located = |error| in_line(name, line.number, error);
            if is_blank(line.bytes) {
                continue;
            }
            if line.bytes.contains(&0) {
                return Err(Error::Invalid(format!(
                    "{name} is not text; save it as CSV in UTF-8"
                )));
            }
            if let Some(layout) = Layout::of(line.bytes).map_err(located)? {
                // JSON has no header, so that the line which shows the layout is already a row.
                if !layout.is_header(line.bytes) {
                    layout.read(line.bytes, &mut self.last).map_err(located)?;
                    self.last.line = line.number;
                    self.ahead.push(self.last.clone());
                }
                self.layout = Some(layout);
                return Ok(());
            }
            if let Some(radicand) = radicand_in_title(line.bytes) {
                self.title = Some(orders_of(radicand).map_err(located)?);
            }
            has_text = true;
            if line.number >= MOST_TITLE_LINES {
                break;
            }
        }
        if has_text {
            let complaint = "has no header with a column such as class_number; only tables in text, csv or json can be read";
            return Err(Error::Invalid(format!("{name} {complaint}")));
        }
        Ok(())
    }

    /// Reads the next row into `last`, and says whether there was one.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        let Some(layout) = &self.layout else {
            return Ok(false);
        };
        let name = &self.name;
        while let Some(line) = self
            .lines
            .next()
            .map_err(|error| cannot_read(name, &error))?
        {
            if is_blank(line.bytes) || layout.is_header(line.bytes) {
                continue;
            }
            layout
                .read(line.bytes, &mut self.last)
                .map_err(|error| in_line(name, line.number, error))?;
            self.last.line = line.number;
            if let Some(precision) = self.precision
                && let Some(regulator) = &mut self.last.regulator
            {
                *regulator = precision.trim(*regulator);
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
        let subject = given.subject()?.or_else(|| self.title.clone());
        let Some(record) = record else {
            return inferred_claim(&self.name, &self.ahead, subject);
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
            output.progress(count, self.lines.share_read());
            if !visit(row)? {
                self.last = row.clone();
                return Ok(());
            }
        }
        let mut count = self.ahead.len() as u64;
        while self.advance()? && visit(&self.last)? {
            count += 1;
            if count.is_multiple_of(ROWS_BETWEEN_REPORTS) {
                output.progress(count, self.lines.share_read());
            }
        }
        Ok(())
    }

    pub(crate) fn warn_if_cut(&self, output: &Output) {
        if self.lines.is_cut() {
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

fn in_line(name: &str, number: u64, error: Error) -> Error {
    error.about(format_args!("{name}, line {number}"))
}
