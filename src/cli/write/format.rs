//! The formats of the output.

use std::path::Path;

use clap::ValueEnum;

use crate::cli::store::content_extension;
use crate::notation::script::Language;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Csv,
    Json,
    Gp,
    Sage,
    Magma,
}

impl Format {
    /// The format that a file's name stands for, if any.
    pub(crate) fn of_name(path: &Path) -> Option<Self> {
        match content_extension(path)?.as_str() {
            "csv" => Some(Self::Csv),
            "json" | "jsonl" | "ndjson" => Some(Self::Json),
            "gp" => Some(Self::Gp),
            "sage" => Some(Self::Sage),
            "magma" | "m" => Some(Self::Magma),
            _ => None,
        }
    }

    /// The language of a format that is a script.
    pub(crate) fn language(self) -> Option<Language> {
        match self {
            Self::Gp => Some(Language::Gp),
            Self::Sage => Some(Language::Sage),
            Self::Magma => Some(Language::Magma),
            Self::Text | Self::Csv | Self::Json => None,
        }
    }

    /// Whether a word such as `proved` stands in quotes.
    #[inline]
    pub(crate) fn quotes_text(self) -> bool {
        !matches!(self, Self::Text | Self::Csv)
    }
}
