//! A short table of values that are spelt already, in text, CSV or JSON.

use std::fmt::Display;

use super::format::Format;
use super::rows::Frame;
use crate::cli::common::Common;
use crate::runtime::{Error, Result};

/// A column of a text table is aligned to at most so many characters.
const WIDEST: usize = 44;

/// It holds no quotation mark and no backslash.
pub(crate) enum Value {
    /// A number, or a list of numbers, which JSON takes as it is.
    Plain(String),
    Text(String),
    Missing,
}

impl Value {
    pub(crate) fn plain(value: impl Display) -> Self {
        Self::Plain(value.to_string())
    }

    pub(crate) fn text(value: impl Display) -> Self {
        Self::Text(value.to_string())
    }

    pub(crate) fn list(items: &[impl Display]) -> Self {
        Self::Plain(spell_list(items))
    }

    fn as_str(&self) -> Option<&str> {
        match self {
            Self::Plain(text) | Self::Text(text) => Some(text),
            Self::Missing => None,
        }
    }
}

pub(crate) fn spell_list(items: &[impl Display]) -> String {
    let items: Vec<String> = items.iter().map(ToString::to_string).collect();
    format!("[{}]", items.join(","))
}

pub(crate) struct ValueTable {
    format: Format,
    /// The names of the chosen columns.
    pub(crate) names: Vec<&'static str>,
    /// It is made with the first rows, which decide the widths.
    frame: Option<Frame>,
}

impl ValueTable {
    /// With the columns among `names` that were asked for, or else all.
    pub(crate) fn new(common: &Common, names: &[&'static str]) -> Result<Self> {
        if common.format.language().is_some() {
            return Err(Error::Invalid(
                "this command writes only text, csv or json".into(),
            ));
        }
        let chosen = common.columns_among(names, names.len())?;
        Ok(Self {
            format: common.format,
            names: chosen.into_iter().map(|index| names[index]).collect(),
            frame: None,
        })
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.names.contains(&name)
    }

    /// Some rows, each with a value for each chosen column. The first call gives the header too.
    pub(crate) fn spell(&mut self, rows: &[Vec<Value>]) -> String {
        let mut text = String::new();
        let frame = self.frame.get_or_insert_with(|| {
            let mut frame = Frame::new(self.format);
            for (index, name) in self.names.iter().enumerate() {
                let widths = rows
                    .iter()
                    .filter_map(|row| row[index].as_str())
                    .map(str::len);
                frame.add_column(name, widths.max().unwrap_or(0).min(WIDEST));
            }
            text = frame.header();
            frame
        });
        for row in rows {
            frame.write_line(&mut text, |index, out| {
                let value = row[index].as_str()?;
                let is_quoted = match self.format {
                    Format::Json => matches!(row[index], Value::Text(_)),
                    format => format == Format::Csv && value.contains(','),
                };
                let quote = if is_quoted { "\"" } else { "" };
                out.extend([quote, value, quote]);
                Some(())
            });
        }
        text
    }
}
