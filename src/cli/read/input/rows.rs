//! Reads one row of each kind of file: of a table, of a list, of JSON lines, or of a script's data.

use std::ops::Range;

use super::cells::{cells, expressions, inside_brackets, is_closed, separator_of, spans};
use super::claims::Label;
use super::content::{Content, content_of, spelling};
use super::entry::{Entry, Line};
use crate::cli::read::header::{Choice, Origin, numbered};
use crate::field::Field;

const SEVERAL_COLUMNS: &str =
    "the line has several columns, and no header names one; give --input-column";

/// Where the names of a table's columns were found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heading {
    Row,
    /// In a comment, as NumPy writes them.
    Comment,
    /// In the comments of a text download.
    Preamble,
}

pub(crate) struct Table {
    pub(crate) separator: char,
    pub(in crate::cli) choice: Choice,
    pub(crate) heading: Heading,
    /// Where the chosen column's name lies in a header that is aligned with spaces.
    pub(crate) span: Option<Range<usize>>,
}

/// The words of `text` that could be those of a sentence or a title.
pub(crate) fn count_words(text: &str) -> usize {
    let pieces = text.split(|c: char| c.is_whitespace() || ",;:.\"".contains(c));
    pieces
        .filter(|piece| piece.chars().count() > 1 && piece.chars().all(char::is_alphabetic))
        .count()
}

/// Whether a cell is a field beyond doubt, as the name `i` is not.
pub(crate) fn is_field(cell: &str) -> bool {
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
    pub(crate) fn may_end_at(&self, text: &str, wanted: Option<&str>) -> bool {
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let has_wanted =
            numbered(wanted).is_none() && wanted.is_some_and(|wanted| text.contains(wanted));
        if !has_wanted && !words.any(|word| content_of(word).is_some()) {
            return false;
        }
        let is_value = |cell: &&str| {
            cell.starts_with(|c: char| c.is_ascii_digit() || "+-[(".contains(c)) || is_field(cell)
        };
        !self
            .cells(text)
            .get(self.choice.index)
            .is_some_and(is_value)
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
    pub(crate) fn entry(&self, line: Line) -> Option<Entry> {
        let cells = self.cells(line.text);
        if self.separator == ' ' {
            if cells.len() == 1 && cells[0].ends_with('.') && count_words(cells[0]) > 0 {
                return None;
            }
            if self.choice.width.is_some_and(|width| cells.len() < width)
                && !self.is_aligned(line.text)
            {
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
pub(crate) fn of_json(line: Line, wanted: Option<&str>) -> Option<Entry> {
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
    let values: Vec<String> = object
        .values()
        .map(|value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        })
        .collect();
    let cells: Vec<&str> = values.iter().map(String::as_str).collect();
    Some(match Choice::of_header(&names, wanted, Origin::Anyone) {
        Ok(Some(choice)) => choice.entry(line, &cells),
        Ok(None) => line.refused("no key names a field; give --input-column"),
        Err(error) => line.failed(error),
    })
}

/// Whether the base ring is Q or Z, if the line declares a polynomial ring. Later lines may be meant over that ring.
pub(crate) fn declared_ring(text: &str) -> Option<bool> {
    let (_, value) = text.split('#').next()?.split_once('=')?;
    let value = value.split(';').next()?.replace(' ', "");
    let constructors = ["PolynomialRing(", "polynomial_ring(", "polygen("];
    let base = match constructors
        .iter()
        .find_map(|name| value.strip_prefix(name))
    {
        Some(arguments) => arguments,
        None if value.ends_with("[]") || value.contains("['") || value.contains("[\"") => &value,
        None => return None,
    };
    let rationals = [
        "QQ",
        "ZZ",
        "Q",
        "Z",
        "Rationals()",
        "RationalField()",
        "Integers()",
        "IntegerRing()",
    ];
    let is_rational = |name: &&str| {
        base.strip_prefix(name).is_some_and(|rest| {
            [",", ")", "[]", "['", "[\""]
                .iter()
                .any(|end| rest.starts_with(end))
        })
    };
    Some(rationals.iter().any(is_rational))
}

/// The entry of a line in a file with no header.
pub(crate) fn of_list(line: Line, wanted: Option<&str>) -> Entry {
    let before_comment = line
        .text
        .split('#')
        .next()
        .filter(|start| !start.trim().is_empty())
        .unwrap_or(line.text);
    // A tab at the start follows an empty cell, which counts if columns are numbered.
    let start = if wanted.is_some() {
        before_comment
    } else {
        before_comment.trim_start()
    };
    let text = start.trim_end().trim_end_matches([',', '\t', ' ']);
    let line = line.with_text(text);
    let separator = separator_of(text);
    let cells = if separator == ' ' {
        expressions(text)
    } else {
        cells(text, separator)
    };
    // A label with other cells after it is a row of a text download, and not the first of several fields.
    let is_download_row = separator == '\t' || text.starts_with('"');
    let has_one_label = cells
        .iter()
        .filter(|cell| Label::read(cell).is_some())
        .count()
        == 1;
    if (wanted.is_some() || (cells.len() > 1 && is_download_row && has_one_label))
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
pub(in crate::cli) fn of_data(item: Line, choice: Option<&Choice>, wanted: Option<&str>) -> Entry {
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
