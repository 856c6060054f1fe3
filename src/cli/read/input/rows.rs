//! Reads one row of each kind of file: of a table, of a list, of JSON lines, or of a script's data.

use std::ops::Range;

use super::cells::{cells, expressions, inside_brackets, is_closed, separator_of, spans};
use super::claims::Label;
use super::content::{Content, content_of, spelling};
use super::entry::{Entry, Line};
use super::header::{Choice, Origin, numbered};
use crate::field::Field;

const SEVERAL_COLUMNS: &str =
    "the line has several columns, and no header names one; give --input-column";

/// How Sage, Magma and Oscar make a polynomial ring, and how they write Q and Z.
const RING_CONSTRUCTORS: [&str; 3] = ["PolynomialRing(", "polynomial_ring(", "polygen("];
const RATIONAL_RINGS: [&str; 8] = [
    "QQ",
    "ZZ",
    "Q",
    "Z",
    "Rationals()",
    "RationalField()",
    "Integers()",
    "IntegerRing()",
];

/// What may follow the whole of a base ring: further arguments, or the brackets of the variable.
const ENDS_OF_BASE: [&str; 5] = [",", ")", "[]", "['", "[\""];

/// Where the names of a table's columns were found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heading {
    Row,
    /// In a comment, as NumPy writes them.
    Comment,
    /// In the comments of a text download.
    Preamble,
}

pub(super) struct Table {
    pub(super) separator: char,
    pub(super) choice: Choice,
    pub(super) heading: Heading,
    /// Where the chosen column's name lies in a header that is aligned with spaces.
    pub(super) span: Option<Range<usize>>,
}

/// The words of `text` that could be those of a sentence or a title.
pub(super) fn count_words(text: &str) -> usize {
    let is_separator = |c: char| c.is_whitespace() || ",;:.\"".contains(c);
    let is_word =
        |piece: &&str| piece.chars().count() > 1 && piece.chars().all(char::is_alphabetic);
    text.split(is_separator).filter(is_word).count()
}

/// Whether a cell is a field beyond doubt, as the name `i` is not.
pub(super) fn is_field(cell: &str) -> bool {
    !cell.chars().all(char::is_alphabetic) && cell.parse::<Field>().is_ok()
}

impl Table {
    fn cells<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let text = if self.choice.width == Some(1) {
            text.split(" #").next().unwrap_or_default()
        } else {
            text
        };
        let cells = cells(text, self.separator);
        let is_too_wide = self.choice.width.is_some_and(|width| cells.len() > width);
        if self.separator == ' ' && is_too_wide {
            expressions(text)
        } else {
            cells
        }
    }

    /// Whether a line may be the header of a further table: it names a column, and has no field in ours.
    pub(super) fn may_end_at(&self, text: &str, wanted: Option<&str>) -> bool {
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let has_wanted =
            numbered(wanted).is_none() && wanted.is_some_and(|wanted| text.contains(wanted));
        if !has_wanted && !words.any(|word| content_of(word).is_some()) {
            return false;
        }
        let cells = self.cells(text);
        let Some(cell) = cells.get(self.choice.index) else {
            return true;
        };
        let starts_as_value = cell.starts_with(|c: char| c.is_ascii_digit() || "+-[(".contains(c));
        !starts_as_value && !is_field(cell)
    }

    /// Whether the chosen cell of a row that is aligned with spaces is the right one, though another cell is blank.
    fn is_aligned(&self, text: &str) -> bool {
        let spans = spans(text);
        let Some((cell, name)) = spans.get(self.choice.index).zip(self.span.as_ref()) else {
            return true;
        };
        cell.start < name.end && name.start < cell.end
    }

    /// The entry of a row. Our text for a classification ends in sentences, which have none.
    pub(super) fn entry(&self, line: Line) -> Option<Entry> {
        let cells = self.cells(line.text);
        if self.separator == ' ' {
            if cells.len() == 1 && cells[0].ends_with('.') && count_words(cells[0]) > 0 {
                return None;
            }
            let is_short = self.choice.width.is_some_and(|width| cells.len() < width);
            if is_short && !self.is_aligned(line.text) {
                return Some(
                    line.refused("the row has too few cells, and they are not under their names"),
                );
            }
        }
        if self.choice.width == Some(1)
            && let [cell] = cells[..]
            && expressions(&cell.replace('\t', "  ")).len() > 1
        {
            return Some(line.refused("the row has more cells than the header"));
        }
        Some(self.choice.entry(line, &cells))
    }
}

/// The entry of a line that is a JSON object.
pub(super) fn of_json(line: Line, wanted: Option<&str>) -> Option<Entry> {
    if !line.text.trim_start().starts_with('{') {
        return None;
    }
    let serde_json::Value::Object(object) = line.text.parse().ok()? else {
        return None;
    };
    if numbered(wanted).is_some() && object.len() > 1 {
        return Some(line.refused("the keys of JSON have no order; give --input-column a name"));
    }
    let names: Vec<&str> = object.keys().map(String::as_str).collect();
    let mut values = Vec::new();
    for value in object.values() {
        match value.as_str() {
            Some(text) => values.push(text.to_owned()),
            None => values.push(value.to_string()),
        }
    }
    let cells: Vec<&str> = values.iter().map(String::as_str).collect();
    Some(match Choice::of_header(&names, wanted, Origin::Anyone) {
        Ok(Some(choice)) => choice.entry(line, &cells),
        Ok(None) => line.refused("no key names a field; give --input-column"),
        Err(error) => line.failed(error),
    })
}

/// Whether the base ring is Q or Z, if the line declares a polynomial ring. Later lines may be meant over that ring.
pub(super) fn declared_ring(text: &str) -> Option<bool> {
    let (_, value) = text.split('#').next()?.split_once('=')?;
    let value = value.split(';').next()?.replace(' ', "");
    for constructor in RING_CONSTRUCTORS {
        if let Some(arguments) = value.strip_prefix(constructor) {
            return Some(starts_with_rational_ring(arguments));
        }
    }
    let has_variable = value.ends_with("[]") || value.contains("['") || value.contains("[\"");
    has_variable.then(|| starts_with_rational_ring(&value))
}

fn starts_with_rational_ring(text: &str) -> bool {
    for name in RATIONAL_RINGS {
        if let Some(rest) = text.strip_prefix(name)
            && ENDS_OF_BASE.iter().any(|end| rest.starts_with(end))
        {
            return true;
        }
    }
    false
}

/// A line of a list without its remark and the empty cells at its end.
fn without_remark(line: &str) -> &str {
    let text = match line.split_once('#') {
        Some((start, _)) if !start.trim().is_empty() => start,
        _ => line,
    };
    text.trim_end().trim_end_matches([',', '\t', ' '])
}

/// Whether a line is a row of a text download, a label with other cells after it, and not several fields.
fn is_download_row(text: &str, separator: char, cells: &[&str]) -> bool {
    let has_shape = cells.len() > 1 && (separator == '\t' || text.starts_with('"'));
    let labels = cells.iter().filter_map(|cell| Label::read(cell));
    has_shape && labels.count() == 1
}

/// The entry of a line in a file with no header.
pub(super) fn of_list(line: Line, wanted: Option<&str>) -> Entry {
    let mut text = without_remark(line.text);
    // A tab at the start follows an empty cell, which counts if columns are numbered.
    if wanted.is_none() {
        text = text.trim_start();
    }
    let line = line.with_text(text);
    let separator = separator_of(text);
    let cells = if separator == ' ' {
        expressions(text)
    } else {
        cells(text, separator)
    };
    if (wanted.is_some() || is_download_row(text, separator, &cells))
        && let Some(choice) = Choice::of_row(&cells, wanted)
    {
        return choice.entry(line, &cells);
    }
    if let Some(wanted) = wanted {
        return line.refused(&format!(
            "no header with a column {wanted:?} comes before this line"
        ));
    }
    // Statements have separators of their own, as in `K, a = ...` and `R.<x> = QQ[]; ...`.
    let may_be_statement = separator == ';' || (separator == ',' && text.contains('='));
    let text = match cells[..] {
        [only] => only,
        _ if may_be_statement && (text.contains('=') || text.parse::<Field>().is_ok()) => text,
        _ => return line.refused(SEVERAL_COLUMNS),
    };
    Entry {
        spelling: spelling(text, Content::Spelling),
        ..Entry::typed(Some(line.number), text)
    }
}

/// The entry of an item in a script's list of data, whose columns are known if there is a `choice`.
pub(super) fn of_data(item: Line, choice: Option<&Choice>, wanted: Option<&str>) -> Entry {
    let is_lone_string =
        item.text.starts_with('"') && choice.is_some_and(|choice| choice.width == Some(1));
    let inner = if is_lone_string {
        Some(item.text)
    } else {
        inside_brackets(item.text)
    };
    let Some(inner) = inner.filter(|_| is_closed(item.text)) else {
        return item.refused("the row is cut off, or is not a list in brackets on one line");
    };
    let cells = cells(inner, ',');
    // Its closing bracket shows that the row is whole.
    let item = Line {
        has_break: true,
        ..item
    };
    match choice {
        Some(choice) => choice.entry(item, &cells),
        None => match Choice::of_row(&cells, wanted) {
            Some(choice) => choice.entry(item, &cells),
            None => item.refused(
                "no list of columns comes before these data; give --input-column a number",
            ),
        },
    }
}
