//! The parts of a search download from the LMFDB: comments that describe it, a list of rows, and code.
//!
//! Every format but CSV lists its columns in a comment. Since late 2023 a script also assigns them to `columns`. A
//! script then assigns its rows to `data`, while plain text has a row on each line, with tabs.

use std::str::FromStr;

use super::cells::{cells, inside_brackets};
use super::content::content_of;
use crate::field::Field;
use crate::runtime::Error;

/// Words that mark a line of the code around a download's data.
const CODE_WORDS: [&str; 17] = [
    "PolynomialRing",
    "QQ",
    "ZZ",
    "create_record",
    "data",
    "def",
    "end",
    "for",
    "function",
    "local",
    "make_data",
    "mapput",
    "polygen",
    "print",
    "recformat",
    "return",
    "var",
];

/// What has been said about a download since the last row.
#[derive(Default)]
pub(super) struct Preamble {
    pub(super) columns: Option<Vec<String>>,
    /// Whether the columns are introduced as the LMFDB does it. If not, they may be a comment like any other.
    pub(super) is_announced: bool,
    /// The degree that was searched for.
    pub(super) degree: Option<u32>,
    /// The number of fields that the search found.
    pub(super) count: Option<u64>,
    has_title: bool,
}

/// The number that follows `lead` in `text`, if one of `ends` follows it.
fn number_after<T: FromStr>(text: &str, lead: &str, ends: &[char]) -> Option<T> {
    let (_, rest) = text.split_once(lead)?;
    let (digits, _) = rest.split_once(ends)?;
    digits.parse().ok()
}

/// Whether a comment is the first line of a download.
pub(super) fn is_title(comment: &str) -> bool {
    comment.contains("umber fields downloaded from the LMFDB")
}

impl Preamble {
    pub(super) fn read_comment(&mut self, comment: &str) {
        // A spreadsheet pads a comment with empty cells.
        let mut text = comment.trim().trim_end_matches([',', ';']);
        self.has_title |= is_title(text);
        if text.starts_with("Query \"") {
            self.read_query(text);
        }
        if let Some((lead, rest)) = text.split_once("has the form:")
            && lead.contains("Each entry")
        {
            self.is_announced = true;
            self.columns = None;
            text = rest.trim();
        }
        let Some(list) = inside_brackets(text) else {
            return;
        };
        let names = cells(list, ',');
        let is_form = if self.is_announced {
            self.columns.is_none()
        } else {
            names.iter().any(|name| content_of(name).is_some())
        };
        if is_form {
            self.columns = Some(names.into_iter().map(str::to_owned).collect());
        }
    }

    /// Reads the comment that says what was searched for, and how many fields were found.
    fn read_query(&mut self, text: &str) {
        // A condition inside an alternative does not hold for every row.
        self.degree = if text.contains("$or") {
            None
        } else {
            number_after(text, "'degree': ", &[',', '}'])
        };
        self.count = number_after(text, "\" returned ", &[' ']);
    }

    pub(super) fn assign_columns(&mut self, list: &str) {
        self.columns = Some(cells(list, ',').into_iter().map(str::to_owned).collect());
        self.is_announced = true;
    }

    /// Whether rows must still come.
    pub(super) fn promises_rows(&self) -> bool {
        match self.count {
            Some(count) => count > 0,
            None => self.is_announced || self.has_title,
        }
    }
}

/// Counts the rows of a text download, which has no closing bracket to show that it is whole.
pub(super) struct Tally {
    pub(super) promised: u64,
    pub(super) rows: u64,
    /// The blank lines and comments since the last row.
    pub(super) lines_after: u64,
}

impl Tally {
    /// Why the download is not whole. One that has its closing lines may have had rows removed on purpose.
    /// `foreign_lines` of the last lines belong to whatever follows it.
    pub(super) fn shortfall(&self, foreign_lines: u64) -> Option<String> {
        if self.rows >= self.promised || self.lines_after > foreign_lines {
            return None;
        }
        Some(format!(
            "the download ends before its data do: it has {} of its {} rows",
            self.rows, self.promised
        ))
    }
}

/// What follows `name = [` or `name := [`, in any of the LMFDB's languages.
pub(super) fn assigned_list<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let assignment = line.strip_prefix(name)?.trim_start();
    let value = assignment.trim_start_matches(':').strip_prefix('=')?;
    let value = value.trim_start();
    // PARI has braces around a list of several lines, and Mathematica has them in place of brackets.
    ["{[", "{ [", "[*", "[", "{"]
        .iter()
        .find_map(|opener| value.strip_prefix(opener))
}

/// One line of a list that is already open.
pub(super) struct ListLine<'a> {
    pub(super) items: Vec<&'a str>,
    /// What follows the list, if it ends in this line.
    pub(super) rest: Option<&'a str>,
}

impl<'a> ListLine<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut items = Vec::new();
        let mut rest = None;
        let mut start = 0;
        let mut end = text.len();
        let mut depth = 0usize;
        let mut is_quoted = false;
        for (at, c) in text.char_indices() {
            match c {
                '"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                '[' | '{' | '<' | '(' => depth += 1,
                ']' | '}' | '>' | ')' if depth > 0 => depth -= 1,
                // Before a comma, a bracket ends a row that was broken over lines.
                ']' | '}' if !text[at + 1..].trim_start().starts_with(',') => {
                    rest = Some(text[at + 1..].trim_start_matches(['}', ';', ' ']));
                    end = at;
                    break;
                }
                ',' if depth == 0 => {
                    items.push(text[start..at].trim());
                    start = at + 1;
                }
                _ => {}
            }
        }
        items.push(text[start..end].trim().trim_end_matches(['*', '\\', ' ']));
        items.retain(|item| !item.is_empty());
        Self { items, rest }
    }
}

/// Whether a line next to a download's data is part of its code. A field that someone has added is not.
pub(super) fn is_code(untrimmed: &str) -> bool {
    let line = untrimmed.trim();
    if !line.starts_with(char::is_alphabetic) {
        return line.chars().all(|c| matches!(c, '{' | '}' | ';'));
    }
    let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
    let has_code_word = words.any(|word| CODE_WORDS.contains(&word));
    let is_indented = untrimmed.starts_with([' ', '\t']);
    match line.parse::<Field>() {
        Ok(_) => false,
        Err(Error::Invalid(_)) => has_code_word || is_indented,
        Err(_) => has_code_word && !line.contains('^'),
    }
}
