//! Small tables of results that are complete before they are printed.

use crate::cli::common::Format;

/// A cell. An empty one is null in JSON.
pub(crate) enum Value {
    Text(String),
    Number(String),
    Empty,
}

impl Value {
    pub(crate) fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub(crate) fn number(number: impl ToString) -> Self {
        Self::Number(number.to_string())
    }

    fn as_str(&self) -> &str {
        if let Self::Text(text) | Self::Number(text) = self {
            text
        } else {
            ""
        }
    }

    fn in_csv(&self) -> String {
        let text = self.as_str();
        if text.contains([',', '"']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text.to_owned()
        }
    }

    fn in_json(&self) -> String {
        match self {
            Self::Text(text) => serde_json::Value::from(text.as_str()).to_string(),
            Self::Number(number) => number.clone(),
            Self::Empty => "null".to_owned(),
        }
    }
}

/// Columns as wide as their cells, with numbers to the right. One that has no values is left out.
fn aligned(names: &[&str], rows: &[Vec<Value>]) -> String {
    let mut lines = vec![String::new(); rows.len() + 1];
    for (index, name) in names.iter().enumerate() {
        let cells = || rows.iter().map(|row| &row[index]);
        let Some(width) = cells()
            .map(|cell| cell.as_str().len())
            .max()
            .filter(|&width| width > 0)
        else {
            continue;
        };
        let (width, is_numeric) = (
            width.max(name.len()),
            cells().any(|cell| matches!(cell, Value::Number(_))),
        );
        for (line, text) in lines
            .iter_mut()
            .zip([*name].into_iter().chain(cells().map(Value::as_str)))
        {
            let padding = " ".repeat(width - text.len());
            line.extend(if is_numeric {
                [&padding, text, "  "]
            } else {
                [text, &padding, "  "]
            });
        }
    }
    lines
        .iter()
        .flat_map(|line| [line.trim_end(), "\n"])
        .collect()
}

pub(crate) fn spell(format: Format, names: &[&str], rows: &[Vec<Value>]) -> String {
    let line = |cells: Vec<String>| cells.join(",");
    match format {
        Format::Csv => {
            let rows = rows
                .iter()
                .map(|row| line(row.iter().map(Value::in_csv).collect()));
            [names.join(",")]
                .into_iter()
                .chain(rows)
                .map(|line| line + "\n")
                .collect()
        }
        Format::Json => {
            let member = |(name, value): (&&str, &Value)| format!("\"{name}\":{}", value.in_json());
            rows.iter()
                .map(|row| {
                    [
                        "{",
                        &line(names.iter().zip(row).map(member).collect()),
                        "}\n",
                    ]
                    .concat()
                })
                .collect()
        }
        _ => aligned(names, rows),
    }
}
