//! The parts of a search download from the LMFDB: comments that describe it, a list of rows, and code.
//!
//! Every format but CSV lists its columns in a comment. Since late 2023 a script also assigns them to `columns`. A
//! script then assigns its rows to `data`, while plain text has a row on each line, with tabs.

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
pub(crate) struct Preamble {
    pub(crate) columns: Option<Vec<String>>,
    /// Whether the columns are introduced as the LMFDB does it. If not, they may be a comment like any other.
    pub(crate) is_announced: bool,
    /// The degree that was searched for.
    pub(crate) degree: Option<u32>,
    /// The number of fields that the search found.
    pub(crate) count: Option<u64>,
    has_title: bool,
}

/// The digits that follow `lead` in `text`, if one of `ends` follows them.
fn digits_after<'a>(text: &'a str, lead: &str, ends: &[char]) -> Option<&'a str> {
    let (_, rest) = text.split_once(lead)?;
    rest.split_once(ends).map(|(digits, _)| digits)
}

/// Whether a comment is the first line of a download.
pub(crate) fn is_title(comment: &str) -> bool {
    comment.contains("umber fields downloaded from the LMFDB")
}

impl Preamble {
    pub(crate) fn read_comment(&mut self, comment: &str) {
        // A spreadsheet pads a comment with empty cells.
        let mut text = comment.trim().trim_end_matches([',', ';']);
        self.has_title |= is_title(text);
        if text.starts_with("Query \"") {
            // A condition inside an alternative does not hold for every row.
            let degree =
                digits_after(text, "'degree': ", &[',', '}']).filter(|_| !text.contains("$or"));
            self.degree = degree.and_then(|digits| digits.parse().ok());
            self.count =
                digits_after(text, "\" returned ", &[' ']).and_then(|digits| digits.parse().ok());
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

    pub(crate) fn assign_columns(&mut self, list: &str) {
        self.columns = Some(cells(list, ',').into_iter().map(str::to_owned).collect());
        self.is_announced = true;
    }

    /// Whether rows must still come.
    pub(crate) fn promises_rows(&self) -> bool {
        self.count
            .map_or(self.is_announced || self.has_title, |count| count > 0)
    }
}

/// Counts the rows of a text download, which has no closing bracket to show that it is whole.
pub(crate) struct Tally {
    pub(crate) promised: u64,
    pub(crate) rows: u64,
    /// The blank lines and comments since the last row.
    pub(crate) lines_after: u64,
}

impl Tally {
    /// Why the download is not whole. One that has its closing lines may have had rows removed on purpose.
    /// `foreign_lines` of the last lines belong to whatever follows it.
    pub(crate) fn shortfall(&self, foreign_lines: u64) -> Option<String> {
        let Self {
            promised,
            rows,
            lines_after,
        } = *self;
        let is_cut = rows < promised && lines_after <= foreign_lines;
        is_cut.then(|| {
            format!("the download ends before its data do: it has {rows} of its {promised} rows")
        })
    }
}

/// What follows `name = [` or `name := [`, in any of the LMFDB's languages.
pub(crate) fn assigned_list<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let value = line
        .strip_prefix(name)?
        .trim_start()
        .trim_start_matches(':')
        .strip_prefix('=')?
        .trim_start();
    // PARI has braces around a list of several lines, and Mathematica has them in place of brackets.
    ["{[", "{ [", "[*", "[", "{"]
        .iter()
        .find_map(|opener| value.strip_prefix(opener))
}

/// One line of a list that is already open.
pub(crate) struct ListLine<'a> {
    pub(crate) items: Vec<&'a str>,
    /// What follows the list, if it ends in this line.
    pub(crate) rest: Option<&'a str>,
}

impl<'a> ListLine<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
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
pub(crate) fn is_code(untrimmed: &str) -> bool {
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
