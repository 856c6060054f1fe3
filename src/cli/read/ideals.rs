//! Reads a file of ideals: one on a line, or a table with a column `ideal`.

use std::fmt::Display;
use std::path::Path;

use super::lines::{LineLimit, Lines};
use super::source::Source;
use crate::cli::write::output::quoted;
use crate::notation::{LONGEST_INPUT, split_outside_brackets};
use crate::runtime::{Error, Result};

/// What a line gives.
pub(crate) struct IdealEntry {
    /// The number of the line, unless the ideal was an argument.
    pub(crate) line: Option<u64>,
    pub(crate) text: String,
    /// Why the line cannot be taken.
    pub(crate) fault: Option<Error>,
}

/// Where a table has its ideals.
struct Header {
    separator: char,
    width: usize,
    ideal: usize,
    /// The column that says which field a row is about, if there is one.
    field: Option<usize>,
}

pub(crate) struct IdealFile {
    lines: Lines,
    name: String,
    /// The field as it was typed, without spaces.
    field: String,
    header: Option<Header>,
    has_begun: bool,
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inside
        .filter(|inside| !inside.contains('"'))
        .unwrap_or(cell)
        .trim()
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

impl Header {
    fn of(line: &str) -> Option<Self> {
        [',', ';', '\t'].into_iter().find_map(|separator| {
            let names: Vec<String> = line
                .split(separator)
                .map(|name| unquoted(name).to_lowercase())
                .collect();
            let place = |wanted: &[&str]| {
                names
                    .iter()
                    .position(|name| wanted.contains(&name.as_str()))
            };
            Some(Self {
                separator,
                width: names.len(),
                ideal: place(&["ideal", "ideals"])?,
                field: place(&["field"]),
            })
        })
    }

    fn ideal_in<'a>(&self, line: &'a str, field: &str) -> Result<&'a str> {
        let cells = split_outside_brackets(line, self.separator);
        if cells.len() != self.width {
            return Err(Error::Invalid(format!(
                "the row has {} cells, but the header has {}",
                cells.len(),
                self.width
            )));
        }
        if let Some(own) = self.field.map(|place| unquoted(cells[place]))
            && without_spaces(own) != field
        {
            return Err(Error::Invalid(format!(
                "the row is about the field {}, which is not spelt as the one that was given",
                quoted(own)
            )));
        }
        Ok(unquoted(cells[self.ideal]))
    }
}

impl IdealFile {
    pub(crate) fn open(path: &Path, field: &str) -> Result<Self> {
        let name = quoted(&path.to_string_lossy());
        let source = Source::open(path).map_err(|error| cannot_read(&name, error))?;
        if source.is_directory {
            return Err(cannot_read(&name, "it is a directory"));
        }
        let lines = Lines::new(
            source,
            LineLimit::Keep {
                bytes: LONGEST_INPUT + 1,
            },
        )
        .map_err(|error| cannot_read(&name, error))?;
        Ok(Self {
            lines,
            name,
            field: without_spaces(field),
            header: None,
            has_begun: false,
        })
    }

    /// The next line that is neither blank nor a comment nor the header.
    pub(crate) fn next(&mut self) -> Result<Option<IdealEntry>> {
        while let Some(raw) = self
            .lines
            .next()
            .map_err(|error| cannot_read(&self.name, error))?
        {
            if raw.bytes.contains(&0) {
                return Err(cannot_read(
                    &self.name,
                    "it is not text, or is UTF-16 with no byte-order mark; save it as UTF-8",
                ));
            }
            let whole = String::from_utf8_lossy(raw.bytes);
            let is_blank = whole.chars().all(|c| c.is_whitespace() || ",;".contains(c));
            if is_blank || whole.trim_start().starts_with('#') {
                continue;
            }
            if !std::mem::replace(&mut self.has_begun, true) {
                self.header = Header::of(&whole);
                if self.header.is_some() {
                    continue;
                }
            }
            let ideal = match &self.header {
                _ if raw.bytes.len() > LONGEST_INPUT => Err(Error::Limit(format!(
                    "the line is too long: the limit is {LONGEST_INPUT} bytes"
                ))),
                Some(header) => header.ideal_in(&whole, &self.field),
                None => Ok(unquoted(&whole)),
            };
            let text = ideal.as_deref().unwrap_or(&whole).to_owned();
            return Ok(Some(IdealEntry {
                line: Some(raw.number),
                text,
                fault: ideal.err(),
            }));
        }
        Ok(None)
    }

    /// The share of the file that has been read, if that is known.
    pub(crate) fn share(&self) -> Option<f64> {
        self.lines.share_handed_out()
    }
}

fn cannot_read(name: &str, cause: impl Display) -> Error {
    Error::Invalid(format!("cannot read {name}: {cause}"))
}
