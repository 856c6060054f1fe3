//! The comments of the languages that files of fields are written in.

use crate::runtime::{Error, Result};

/// Cells that look like comments, but stand where a value was lost.
const SPREADSHEET_ERRORS: [&str; 9] = [
    "#CALC!", "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!",
];

/// The text of a comment that takes the whole line.
pub(super) fn line_comment(line: &str) -> Option<&str> {
    let text = ["#", "//", "\\\\"]
        .iter()
        .find_map(|start| line.strip_prefix(start))?;
    let is_lost_value = SPREADSHEET_ERRORS
        .iter()
        .any(|error| line.starts_with(error));
    (!is_lost_value).then_some(text)
}

/// The marks round a block comment.
#[derive(Clone, Copy)]
struct Marks {
    opener: &'static str,
    closer: &'static str,
}

/// The first are of C, PARI and Magma, and the second of Mathematica.
const MARKS: [Marks; 2] = [
    Marks {
        opener: "/*",
        closer: "*/",
    },
    Marks {
        opener: "(*",
        closer: "*)",
    },
];

/// Follows a block comment from line to line.
#[derive(Default)]
pub(super) struct BlockComment {
    open: Option<Opening>,
}

#[derive(Clone, Copy)]
struct Opening {
    line: u64,
    closer: &'static str,
}

/// A line that starts in a block comment.
pub(super) struct Commented<'a> {
    pub(super) comment: &'a str,
    pub(super) rest: &'a str,
}

impl BlockComment {
    /// Takes the next line, and cuts it where the comment ends if it starts in one.
    pub(super) fn split<'a>(&mut self, number: u64, line: &'a str) -> Option<Commented<'a>> {
        let mut text = line.trim_start();
        if self.open.is_none() {
            let Marks { opener, closer } = MARKS
                .into_iter()
                .find(|marks| text.starts_with(marks.opener))?;
            self.open = Some(Opening {
                line: number,
                closer,
            });
            text = &text[opener.len()..];
        }
        let Some((comment, rest)) = text.split_once(self.open?.closer) else {
            return Some(Commented {
                comment: text,
                rest: "",
            });
        };
        self.open = None;
        Some(Commented { comment, rest })
    }

    pub(super) fn finish(&self) -> Result<()> {
        match self.open {
            Some(Opening { line, .. }) => Err(Error::Invalid(format!(
                "the comment in line {line} is never closed"
            ))),
            None => Ok(()),
        }
    }
}
