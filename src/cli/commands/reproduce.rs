//! `classnum reproduce` recomputes the tables of a paper, and sets each value beside the printed one.

use crate::cli::Failure;
use crate::cli::common::Common;
use crate::cli::write::format::Format;
use crate::cli::write::output::Output;
use crate::papers::{PAPERS, Paper, Section, Value, find};
use crate::runtime::Error;

const HEADINGS: [&str; 7] = [
    "paper", "section", "row", "column", "computed", "printed", "agrees",
];

pub(crate) fn run(
    name: Option<&str>,
    count: Option<u64>,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    common.refuse_table_options("a reproduction")?;
    let papers = match name {
        Some(name) => std::slice::from_ref(find(name)?),
        None => PAPERS,
    };
    let options = output.watching(common.options(&[]));
    for (index, paper) in papers.iter().enumerate() {
        output.stage(paper.name);
        let sections = match (count, paper.extend) {
            (None, _) => (paper.reproduce)(&options)?,
            (Some(count), Some(extend)) => extend(count, &options)?,
            (Some(_), None) => {
                return Err(
                    Error::Invalid(format!("--count does not apply to {}", paper.name)).into(),
                );
            }
        };
        let text = match common.format {
            Format::Text if index == 0 => for_people(paper, &sections),
            Format::Text => format!("\n{}", for_people(paper, &sections)),
            Format::Csv if index == 0 => {
                HEADINGS.join(",") + "\n" + &records(paper, &sections, Format::Csv)
            }
            format => records(paper, &sections, format),
        };
        output.write(&text)?;
    }
    Ok(())
}

fn for_people(paper: &Paper, sections: &[Section]) -> String {
    let mut text = format!("{}\n", paper.citation);
    for section in sections {
        text += &format!("\n{}\n\n", section.title);
        text += &aligned(section);
    }
    text + &verdict(sections)
}

/// A section as an indented table, with its labels to the left and its values to the right.
fn aligned(section: &Section) -> String {
    let mut lines = vec![section.headings.clone()];
    for row in &section.rows {
        let mut line = vec![row.label.clone()];
        line.extend(row.values.iter().map(shown));
        lines.push(line);
    }
    let mut widths = vec![0; section.headings.len()];
    for line in &lines {
        for (width, cell) in widths.iter_mut().zip(line) {
            *width = cell.len().max(*width);
        }
    }
    let mut text = String::new();
    for line in &lines {
        let mut padded = String::new();
        for (column, (cell, &width)) in line.iter().zip(&widths).enumerate() {
            if column == 0 {
                padded += &format!("  {cell:<width$}");
            } else {
                padded += &format!("  {cell:>width$}");
            }
        }
        text += padded.trim_end();
        text.push('\n');
    }
    text
}

/// The computed value, with the printed one if they differ.
fn shown(value: &Value) -> String {
    if value.agrees() {
        return value.computed.clone();
    }
    let computed = or_none(&value.computed);
    let printed = or_none(value.printed.as_deref().unwrap_or_default());
    format!("{computed}* (printed {printed})")
}

fn or_none(text: &str) -> &str {
    if text.is_empty() { "none" } else { text }
}

/// How many of the printed values differ from ours.
fn verdict(sections: &[Section]) -> String {
    let mut printed = 0;
    let mut differing = 0;
    for value in sections.iter().flat_map(Section::values) {
        if value.printed.is_none() {
            continue;
        }
        printed += 1;
        if !value.agrees() {
            differing += 1;
        }
    }
    if printed == 0 {
        String::new()
    } else if differing == 0 {
        format!("\nAll {printed} values agree with print.\n")
    } else {
        format!("\n{differing} of {printed} values differ from print; each is marked *.\n")
    }
}

/// One record for each value.
fn records(paper: &Paper, sections: &[Section], format: Format) -> String {
    let mut text = String::new();
    for section in sections {
        for row in &section.rows {
            for (value, column) in row.values.iter().zip(&section.headings[1..]) {
                let place = [paper.name, &section.title, &row.label, column];
                text += &record(&place, value, format);
            }
        }
    }
    text
}

/// A line of CSV or JSON under [`HEADINGS`]. No text here holds a quote or a backslash.
fn record(place: &[&str], value: &Value, format: Format) -> String {
    let mut texts = place.to_vec();
    texts.push(&value.computed);
    texts.push(value.printed.as_deref().unwrap_or_default());
    let mut cells: Vec<String> = texts.iter().map(|text| format!("\"{text}\"")).collect();
    cells.push(match value.printed {
        Some(_) => value.agrees().to_string(),
        None if format == Format::Json => "null".to_owned(),
        None => String::new(),
    });
    if format != Format::Json {
        return cells.join(",") + "\n";
    }
    let mut members = Vec::new();
    for (name, cell) in HEADINGS.iter().zip(cells) {
        members.push(format!("\"{name}\":{cell}"));
    }
    format!("{{{}}}\n", members.join(","))
}
