//! Recognises the header of a table in CSV, JSON or text, and reads its rows.

use super::lines::{Cells, bare};
use super::values::Slot;
use crate::cli::write::output::quoted;
use crate::field::Column;
use crate::runtime::{Error, Result};
use crate::survey::stored::Row;

pub(super) struct Layout {
    /// Absent for JSON, where each row names its columns.
    separator: Option<u8>,
    /// Each name as it is written, and where its values go if anywhere.
    columns: Vec<(Vec<u8>, Option<Slot>)>,
}

fn shown(text: &[u8]) -> String {
    quoted(&String::from_utf8_lossy(&text[..text.len().min(400)]))
}

/// The name of a column as we spell it.
fn normalised(name: &[u8]) -> String {
    String::from_utf8_lossy(name)
        .trim()
        .to_lowercase()
        .replace([' ', '-'], "_")
}

/// Whether a line is empty, a spreadsheet's empty row, or a comment.
#[inline]
pub(super) fn is_blank(line: &[u8]) -> bool {
    line.iter()
        .all(|byte| matches!(byte, b' ' | b'\t' | b',' | b';' | b'|' | b'"'))
        || line.starts_with(b"# ")
}

/// The keys and values of a flat JSON object, if the line has the shape of one.
fn members(line: &[u8]) -> Option<impl Iterator<Item = Option<(&[u8], &[u8])>>> {
    let [b'{', inner @ .., b'}'] = line.trim_ascii() else {
        return None;
    };
    Some(Cells::new(inner, b',').map(|member| {
        let colon = member.iter().position(|&byte| byte == b':')?;
        Some((bare(&member[..colon]), bare(&member[colon + 1..])))
    }))
}

impl Layout {
    fn new<'a>(separator: Option<u8>, names: impl Iterator<Item = &'a [u8]>) -> Self {
        let slot = |name: &[u8]| Slot::named(&normalised(name));
        Self {
            separator,
            columns: names.map(|name| (name.to_vec(), slot(name))).collect(),
        }
    }

    fn slots(&self) -> impl Iterator<Item = Slot> {
        self.columns.iter().filter_map(|&(_, slot)| slot)
    }

    /// The layout that a line announces, if it is a header or a JSON object with some column that can be read.
    pub(super) fn of(line: &[u8]) -> Result<Option<Self>> {
        let layout = match members(line) {
            Some(members) => Some(Self::new(None, members.flatten().map(|(key, _)| key))),
            None => (*b" |\t;,")
                .into_iter()
                .map(|separator| Self::new(Some(separator), Cells::new(line, separator).map(bare)))
                // A title may have the word "field" in it, but a text table has no columns other than ours.
                .filter(|layout| {
                    layout.separator != Some(b' ')
                        || layout.unknown().iter().all(|name| is_ours(name))
                })
                .max_by_key(|layout| layout.slots().count()),
        };
        let Some(layout) = layout.filter(|layout| layout.slots().any(|slot| slot != Slot::Note))
        else {
            return Ok(None);
        };
        let is_repeated =
            |slot: &Option<Slot>| layout.slots().filter(|other| Some(*other) == *slot).count() > 1;
        match layout.columns.iter().find(|(_, slot)| is_repeated(slot)) {
            Some((name, _)) => Err(Error::Invalid(format!(
                "there are two columns {}",
                shown(name)
            ))),
            None => Ok(Some(layout)),
        }
    }

    /// Those of its columns that are invariants of fields.
    pub(super) fn invariants(&self) -> Vec<Column> {
        self.columns
            .iter()
            .filter_map(|(name, _)| normalised(name).parse().ok())
            .collect()
    }

    /// The names of the columns that are passed over.
    pub(super) fn unknown(&self) -> Vec<String> {
        let passed = self
            .columns
            .iter()
            .filter(|(name, slot)| slot.is_none() && !name.is_empty());
        passed
            .map(|(name, _)| String::from_utf8_lossy(name).into_owned())
            .collect()
    }

    /// Whether a line is this header, which files that were joined repeat.
    pub(super) fn is_header(&self, line: &[u8]) -> bool {
        let names = self.columns.iter().map(|(name, _)| &name[..]);
        self.separator
            .is_some_and(|separator| Cells::new(line, separator).map(bare).eq(names))
    }

    #[inline]
    fn read_cell(
        &self,
        (name, slot): &(Vec<u8>, Option<Slot>),
        text: &[u8],
        row: &mut Row,
    ) -> Result<()> {
        let Some(slot) = slot else { return Ok(()) };
        slot.read(text, matches!(self.separator, Some(b';' | b'\t')), row)
            .ok_or_else(|| {
                Error::Invalid(match text {
                    [] => format!("the cell in the column {} is empty", shown(name)),
                    _ => format!(
                        "{} in the column {} is not {}",
                        shown(text),
                        shown(name),
                        slot.content()
                    ),
                })
            })
    }

    fn read_object(&self, line: &[u8], row: &mut Row) -> Result<()> {
        let malformed =
            || Error::Invalid("the row is not one JSON object with the keys of the first".into());
        let mut places = smallvec::SmallVec::<[bool; 32]>::from_elem(false, self.columns.len());
        for (index, member) in members(line).ok_or_else(malformed)?.enumerate() {
            let (key, value) = member.ok_or_else(malformed)?;
            let mut candidates = (index..self.columns.len()).chain(0..self.columns.len());
            let place = candidates
                .find(|&place| !places[place] && self.columns[place].0 == key)
                .ok_or_else(malformed)?;
            places[place] = true;
            self.read_cell(&self.columns[place], value, row)?;
        }
        if places.contains(&false) {
            Err(malformed())
        } else {
            Ok(())
        }
    }

    /// Overwrites every cell of `row` that the table has a column for.
    #[inline]
    pub(super) fn read(&self, line: &[u8], row: &mut Row) -> Result<()> {
        let Some(separator) = self.separator else {
            return self.read_object(line, row);
        };
        let mut cells = Cells::new(line, separator);
        for column in &self.columns {
            match cells.next() {
                _ if !cells.is_balanced => {
                    return Err(Error::Invalid(
                        "a bracket or quotation mark is not closed".into(),
                    ));
                }
                Some(cell) => self.read_cell(column, bare(cell), row)?,
                None if column.0.is_empty() => {}
                None => {
                    return Err(Error::Invalid(
                        "the row has fewer cells than the header".into(),
                    ));
                }
            }
        }
        if cells.all(|cell| bare(cell).is_empty()) {
            Ok(())
        } else {
            Err(Error::Invalid(
                "the row has more cells than the header".into(),
            ))
        }
    }
}

fn is_ours(name: &str) -> bool {
    matches!(name, "line" | "complete") || name.parse::<Column>().is_ok()
}
