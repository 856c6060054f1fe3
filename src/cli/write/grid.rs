//! Small tables of results that are complete before they are printed.

use super::format::Format;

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
        match self {
            Self::Text(text) | Self::Number(text) => text,
            Self::Empty => "",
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

/// The rows under the column `names`, as CSV, as JSON or else as aligned text.
pub(crate) fn spell(format: Format, names: &[&str], rows: &[Vec<Value>]) -> String {
    match format {
        Format::Csv => as_csv(names, rows),
        Format::Json => as_json(names, rows),
        _ => aligned(names, rows),
    }
}

fn as_csv(names: &[&str], rows: &[Vec<Value>]) -> String {
    let mut text = names.join(",") + "\n";
    for row in rows {
        let cells: Vec<String> = row.iter().map(Value::in_csv).collect();
        text += &cells.join(",");
        text.push('\n');
    }
    text
}

fn as_json(names: &[&str], rows: &[Vec<Value>]) -> String {
    let mut text = String::new();
    for row in rows {
        let mut members = Vec::new();
        for (name, value) in names.iter().zip(row) {
            members.push(format!("\"{name}\":{}", value.in_json()));
        }
        text += &format!("{{{}}}\n", members.join(","));
    }
    text
}

/// Columns as wide as their cells, with numbers to the right. One that has no values is left out.
fn aligned(names: &[&str], rows: &[Vec<Value>]) -> String {
    let mut lines = vec![String::new(); rows.len() + 1];
    for (index, &name) in names.iter().enumerate() {
        let mut column = vec![name];
        let mut widest_value = 0;
        let mut is_numeric = false;
        for row in rows {
            let cell = &row[index];
            column.push(cell.as_str());
            widest_value = widest_value.max(cell.as_str().len());
            is_numeric |= matches!(cell, Value::Number(_));
        }
        if widest_value == 0 {
            continue;
        }
        let width = widest_value.max(name.len());
        for (line, text) in lines.iter_mut().zip(column) {
            let padding = " ".repeat(width - text.len());
            if is_numeric {
                *line += &format!("{padding}{text}  ");
            } else {
                *line += &format!("{text}{padding}  ");
            }
        }
    }
    let mut text = String::new();
    for line in &lines {
        text += line.trim_end();
        text.push('\n');
    }
    text
}

/// A count with its noun, such as "1 row" or "2 rows".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
