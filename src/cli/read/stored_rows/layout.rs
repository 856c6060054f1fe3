//! Recognises the header of a table in CSV, JSON or text, and reads its rows.

use smallvec::SmallVec;

use super::cells::{Cells, bare};
use super::values::Slot;
use crate::cli::write::output::quoted;
use crate::field::Column;
use crate::runtime::{Error, Result};
use crate::survey::stored::Row;

/// Of two separators that show as many known columns, the later is taken.
const SEPARATORS: [u8; 5] = *b" |\t;,";

/// More bytes than a message shows, so that a huge cell is not copied for one.
const SHOWN_BYTES: usize = 400;

/// A row of JSON with up to so many keys is read without allocating.
const USUAL_KEYS: usize = 32;

struct StoredColumn {
    /// As it is written.
    name: Vec<u8>,
    /// Where its values go, if anywhere.
    slot: Option<Slot>,
}

impl StoredColumn {
    /// Its slot, unless its values are only kept.
    fn checked_slot(&self) -> Option<Slot> {
        self.slot.filter(|slot| !matches!(slot, Slot::Unchecked(_)))
    }
}

pub(super) struct Layout {
    /// Absent for JSON, where each row names its columns.
    separator: Option<u8>,
    columns: Vec<StoredColumn>,
}

/// A member of a flat JSON object.
struct Member<'a> {
    key: &'a [u8],
    value: &'a [u8],
}

impl<'a> Member<'a> {
    #[inline]
    fn of(text: &'a [u8]) -> Option<Self> {
        let colon = text.iter().position(|&byte| byte == b':')?;
        Some(Self {
            key: bare(&text[..colon]),
            value: bare(&text[colon + 1..]),
        })
    }
}

/// The text of each member, if the line has the shape of a JSON object.
fn members(line: &[u8]) -> Option<Cells<'_>> {
    let [b'{', inner @ .., b'}'] = line.trim_ascii() else {
        return None;
    };
    Some(Cells::new(inner, b','))
}

fn shown(text: &[u8]) -> String {
    let start = &text[..text.len().min(SHOWN_BYTES)];
    quoted(&String::from_utf8_lossy(start))
}

/// The name of a column as we spell it.
fn normalised(name: &[u8]) -> String {
    String::from_utf8_lossy(name)
        .trim()
        .to_lowercase()
        .replace([' ', '-'], "_")
}

fn is_ours(name: &str) -> bool {
    matches!(name, "line" | "complete") || name.parse::<Column>().is_ok()
}

#[cold]
fn invalid(message: &str) -> Error {
    Error::Invalid(message.to_owned())
}

/// Whether a line is empty, a spreadsheet's empty row, or a comment.
#[inline]
pub(super) fn is_blank(line: &[u8]) -> bool {
    let is_filler = |byte: &u8| matches!(byte, b' ' | b'\t' | b',' | b';' | b'|' | b'"');
    line.iter().all(is_filler) || line.starts_with(b"# ")
}

impl Layout {
    fn new<'a>(separator: Option<u8>, names: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut columns = Vec::new();
        for name in names {
            columns.push(StoredColumn {
                name: name.to_vec(),
                slot: Slot::named(&normalised(name)),
            });
        }
        Self { separator, columns }
    }

    fn slots(&self) -> impl Iterator<Item = Slot> {
        self.columns.iter().filter_map(StoredColumn::checked_slot)
    }

    /// The reading of a line that gives the most known columns.
    fn likeliest(line: &[u8]) -> Option<Self> {
        if let Some(members) = members(line) {
            let keys = members.filter_map(Member::of).map(|member| member.key);
            return Some(Self::new(None, keys));
        }
        let mut layouts = Vec::new();
        for separator in SEPARATORS {
            let names = Cells::new(line, separator).map(bare);
            let layout = Self::new(Some(separator), names);
            // A title may have the word "field" in it, but a text table has no columns other than ours.
            let is_title = separator == b' ' && !layout.unknown().iter().all(|name| is_ours(name));
            if !is_title {
                layouts.push(layout);
            }
        }
        layouts
            .into_iter()
            .max_by_key(|layout| layout.slots().count())
    }

    /// The layout that a line announces, if it is a header or a JSON object with some column that can be read.
    pub(super) fn of(line: &[u8]) -> Result<Option<Self>> {
        let Some(layout) = Self::likeliest(line) else {
            return Ok(None);
        };
        if layout.slots().all(|slot| slot == Slot::Note) {
            return Ok(None);
        }
        for column in &layout.columns {
            let copies = layout.slots().filter(|&slot| Some(slot) == column.slot);
            if copies.count() > 1 {
                let name = shown(&column.name);
                return Err(Error::Invalid(format!("there are two columns {name}")));
            }
        }
        Ok(Some(layout))
    }

    /// Those of its columns that are invariants of fields, and are checked.
    pub(super) fn invariants(&self) -> Vec<Column> {
        let mut invariants = Vec::new();
        for column in &self.columns {
            if column.checked_slot().is_some()
                && let Ok(invariant) = normalised(&column.name).parse()
            {
                invariants.push(invariant);
            }
        }
        invariants
    }

    /// The names of the columns that the checks and the statistics pass over.
    pub(super) fn unknown(&self) -> Vec<String> {
        let mut names = Vec::new();
        for column in &self.columns {
            if column.checked_slot().is_none() && !column.name.is_empty() {
                names.push(String::from_utf8_lossy(&column.name).into_owned());
            }
        }
        names
    }

    /// Whether a line is this header, which files that were joined repeat.
    pub(super) fn is_header(&self, line: &[u8]) -> bool {
        let Some(separator) = self.separator else {
            return false;
        };
        let names = self.columns.iter().map(|column| &column.name[..]);
        Cells::new(line, separator).map(bare).eq(names)
    }

    #[inline]
    fn read_cell(&self, column: &StoredColumn, text: &[u8], row: &mut Row) -> Result<()> {
        let Some(slot) = column.slot else {
            return Ok(());
        };
        let has_decimal_comma = matches!(self.separator, Some(b';' | b'\t'));
        slot.read(text, has_decimal_comma, row)
            .ok_or_else(|| bad_cell(&column.name, slot, text))
    }

    fn read_object(&self, line: &[u8], row: &mut Row) -> Result<()> {
        let malformed = || invalid("the row is not one JSON object with the keys of the first");
        let width = self.columns.len();
        let mut is_filled = SmallVec::<[bool; USUAL_KEYS]>::from_elem(false, width);
        for (index, text) in members(line).ok_or_else(malformed)?.enumerate() {
            let member = Member::of(text).ok_or_else(malformed)?;
            // The keys mostly come in the order of the first row, so the search begins where this one should be.
            let mut places = (index..width).chain(0..width);
            let is_its_place =
                |&place: &usize| !is_filled[place] && self.columns[place].name == member.key;
            let place = places.find(is_its_place).ok_or_else(malformed)?;
            is_filled[place] = true;
            self.read_cell(&self.columns[place], member.value, row)?;
        }
        if is_filled.contains(&false) {
            return Err(malformed());
        }
        Ok(())
    }

    /// Overwrites every cell of `row` that the table has a column for.
    #[inline]
    pub(super) fn read(&self, line: &[u8], row: &mut Row) -> Result<()> {
        let Some(separator) = self.separator else {
            return self.read_object(line, row);
        };
        let mut cells = Cells::new(line, separator);
        for column in &self.columns {
            let cell = cells.next();
            if !cells.is_balanced {
                return Err(invalid("a bracket or quotation mark is not closed"));
            }
            match cell {
                Some(cell) => self.read_cell(column, bare(cell), row)?,
                None if column.name.is_empty() => {}
                None => return Err(invalid("the row has fewer cells than the header")),
            }
        }
        if cells.any(|cell| !bare(cell).is_empty()) {
            return Err(invalid("the row has more cells than the header"));
        }
        Ok(())
    }
}

#[cold]
fn bad_cell(column_name: &[u8], slot: Slot, text: &[u8]) -> Error {
    let name = shown(column_name);
    if text.is_empty() {
        return Error::Invalid(format!("the cell in the column {name} is empty"));
    }
    let text = shown(text);
    let content = slot.content();
    Error::Invalid(format!("{text} in the column {name} is not {content}"))
}
