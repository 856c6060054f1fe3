//! The printed results of the papers, and their recomputation. Printed values are only ever compared with.
//!
//! Each paper has a file that defines one [`Paper`]. Reproducing it gives a list of [`Section`]s, in which every
//! [`Value`] holds what we compute beside what was printed.

mod cohn;
mod cohn_tables;
mod feaver_puskas;
mod hardy;
mod lakein;
mod yoshino;

use crate::field::Options;
use crate::runtime::{Error, Result};

/// Carries a paper's experiment on to this many fields.
type Extension = fn(u64, &Options) -> Result<Vec<Section>>;

pub(crate) struct Paper {
    /// Its name in the command.
    pub(crate) name: &'static str,
    pub(crate) citation: &'static str,
    pub(crate) reproduce: fn(&Options) -> Result<Vec<Section>>,
    pub(crate) extend: Option<Extension>,
}

pub(crate) static PAPERS: &[Paper] = &[
    lakein::PAPER,
    cohn::PAPER,
    hardy::PAPER,
    yoshino::PAPER,
    feaver_puskas::PAPER,
];

pub(crate) fn find(name: &str) -> Result<&'static Paper> {
    if let Some(paper) = PAPERS.iter().find(|paper| paper.name == name) {
        return Ok(paper);
    }
    let names: Vec<&str> = PAPERS.iter().map(|paper| paper.name).collect();
    let choices = names.join(", ");
    Err(Error::Unsupported(format!(
        "the paper {name:?} cannot be reproduced; the choices are {choices}"
    )))
}

/// The items with spaces between them, or "none".
fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let spelt: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if spelt.is_empty() {
        "none".to_owned()
    } else {
        spelt.join(" ")
    }
}

fn incomplete() -> Error {
    Error::Internal("a row of a table is incomplete".into())
}

/// One table or list of claims.
pub(crate) struct Section {
    pub(crate) title: String,
    /// The heading of the rows' labels, then those of their values.
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<Row>,
}

pub(crate) struct Row {
    pub(crate) label: String,
    pub(crate) values: Vec<Value>,
}

/// A value as computed here and as printed. Either is empty where there is no such entry.
pub(crate) struct Value {
    pub(crate) computed: String,
    /// Absent for a result that the paper says nothing about.
    pub(crate) printed: Option<String>,
}

impl Value {
    fn new(computed: impl ToString, printed: impl ToString) -> Self {
        Self {
            computed: computed.to_string(),
            printed: Some(printed.to_string()),
        }
    }

    fn unprinted(computed: impl ToString) -> Self {
        Self {
            computed: computed.to_string(),
            printed: None,
        }
    }

    pub(crate) fn agrees(&self) -> bool {
        self.printed
            .as_ref()
            .is_none_or(|printed| *printed == self.computed)
    }
}

impl Section {
    fn new(title: &str, headings: &[&str]) -> Self {
        Self {
            title: title.to_owned(),
            headings: headings.iter().map(|&heading| heading.to_owned()).collect(),
            rows: Vec::new(),
        }
    }

    fn push(&mut self, label: impl ToString, values: impl IntoIterator<Item = Value>) {
        self.rows.push(Row {
            label: label.to_string(),
            values: values.into_iter().collect(),
        });
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Value> {
        self.rows.iter().flat_map(|row| &row.values)
    }
}
