//! `classnum reproduce`.

use crate::cli::Failure;
use crate::cli::common::{Common, Format};
use crate::cli::write::output::Output;
use crate::papers::{PAPERS, Paper, Section, Value, find};
use crate::runtime::Error;

fn shown(value: &Value) -> String {
    let or_none = |text: &str| {
        if text.is_empty() {
            "none".to_owned()
        } else {
            text.to_owned()
        }
    };
    if value.agrees() {
        value.computed.clone()
    } else {
        format!(
            "{}* (printed {})",
            or_none(&value.computed),
            or_none(value.printed.as_deref().unwrap_or_default())
        )
    }
}

fn text(paper: &Paper, sections: &[Section]) -> String {
    let mut out = format!("{}\n", paper.citation);
    for section in sections {
        let body = section.rows.iter().map(|row| {
            [row.label.clone()]
                .into_iter()
                .chain(row.values.iter().map(shown))
                .collect()
        });
        let lines: Vec<Vec<String>> = [section.headings.clone()].into_iter().chain(body).collect();
        let width = |column: usize| {
            lines
                .iter()
                .filter_map(|line| line.get(column))
                .map(String::len)
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..section.headings.len()).map(width).collect();
        out += &format!("\n{}\n\n", section.title);
        for line in &lines {
            let cells = line.iter().zip(&widths).enumerate();
            let cells = cells.map(|(column, (cell, &width))| {
                if column == 0 {
                    format!("  {cell:<width$}")
                } else {
                    format!("  {cell:>width$}")
                }
            });
            out.extend([cells.collect::<String>().trim_end(), "\n"]);
        }
    }
    let values = || {
        sections
            .iter()
            .flat_map(Section::values)
            .filter(|value| value.printed.is_some())
    };
    out + &match values().filter(|value| !value.agrees()).count() {
        0 if values().next().is_none() => String::new(),
        0 => format!("\nAll {} values agree with print.\n", values().count()),
        differing => format!(
            "\n{differing} of {} values differ from print; each is marked *.\n",
            values().count()
        ),
    }
}

const HEADINGS: [&str; 7] = [
    "paper", "section", "row", "column", "computed", "printed", "agrees",
];

/// One record for each value. No text here holds a quote or a backslash.
fn records(paper: &Paper, sections: &[Section], format: Format) -> String {
    let mut out = String::new();
    for (section, row) in sections
        .iter()
        .flat_map(|section| section.rows.iter().map(move |row| (section, row)))
    {
        for (value, column) in row.values.iter().zip(&section.headings[1..]) {
            let verdict = match &value.printed {
                Some(_) => value.agrees().to_string(),
                None => if format == Format::Json { "null" } else { "" }.to_owned(),
            };
            let texts = [
                paper.name,
                &section.title,
                &row.label,
                column,
                &value.computed,
                value.printed.as_deref().unwrap_or_default(),
            ];
            let cells = texts
                .iter()
                .map(|text| format!("\"{text}\""))
                .chain([verdict]);
            out += &match format {
                Format::Json => format!(
                    "{{{}}}\n",
                    cells
                        .zip(HEADINGS)
                        .map(|(cell, name)| format!("\"{name}\":{cell}"))
                        .collect::<Vec<_>>()
                        .join(",")
                ),
                _ => cells.collect::<Vec<_>>().join(",") + "\n",
            };
        }
    }
    out
}

pub(crate) fn run(
    name: Option<&str>,
    count: Option<u64>,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    common.refuse_table_options("a reproduction")?;
    let papers = name.map_or(Ok(PAPERS), |name| find(name).map(std::slice::from_ref))?;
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
        output.write(&match common.format {
            Format::Text => "\n".repeat(index.min(1)) + &text(paper, &sections),
            Format::Csv if index == 0 => {
                HEADINGS.join(",") + "\n" + &records(paper, &sections, Format::Csv)
            }
            format => records(paper, &sections, format),
        })?;
    }
    Ok(())
}
