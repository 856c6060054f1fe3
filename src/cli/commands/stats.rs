//! `classnum stats`.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::cli::Failure;
use crate::cli::arguments::StatsArguments;
use crate::cli::common::{Common, Format};
use crate::cli::read::stored_rows::{StoredRows, locate};
use crate::cli::store::named;
use crate::cli::write::grid::{Value, spell};
use crate::cli::write::output::Output;
use crate::runtime::{Error, Result};
use crate::survey::statistics::{Figure, Section, Stage, Statistics, Summary};

/// Refuses to replace anything but a picture.
fn check_plot_path(path: &Path) -> Result<()> {
    let is_svg = |file: File| {
        let mut start = Vec::new();
        file.take(1024).read_to_end(&mut start).is_ok() && {
            let text = String::from_utf8_lossy(&start);
            text.is_empty()
                || ((text.starts_with("<svg") || text.starts_with("<?xml"))
                    && text.contains("<svg"))
        }
    };
    let complaint = if !path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
    {
        "cannot hold the plot, whose name must end in .svg"
    } else if path.exists() && !(path.is_file() && File::open(path).is_ok_and(is_svg)) {
        "exists and is no SVG picture, so it is not replaced"
    } else if path
        .parent()
        .is_some_and(|folder| folder != Path::new("") && !folder.is_dir())
    {
        "is in a folder that does not exist"
    } else {
        return Ok(());
    };
    Err(Error::Invalid(format!("{} {complaint}", named(path))))
}

/// The stages after 1, 2 or 5 times a power of 10 rows, and the whole table.
fn round_stages(summary: &Summary) -> impl Iterator<Item = &Stage> {
    let is_round = |rows: u64| {
        [1, 2, 5]
            .map(|digit| digit * 10u64.pow(rows.ilog10()))
            .contains(&rows)
    };
    summary
        .earlier
        .iter()
        .filter(move |stage| is_round(stage.odd_parts.rows))
        .chain([&summary.whole])
}

fn sections(summary: &Summary) -> impl Iterator<Item = &Section> {
    let Stage {
        class_numbers,
        odd_parts,
        multiples,
        ..
    } = &summary.whole;
    [class_numbers, odd_parts, multiples]
        .into_iter()
        .chain(&summary.structure)
}

fn percent(share: Option<f64>) -> Value {
    match share.map(|share| 100.0 * share) {
        Some(tiny) if tiny > 0.0 && tiny < 0.001 => Value::number(format!("{tiny:.1e}%")),
        Some(share) => Value::number(format!("{share:.3}%")),
        None => Value::Empty,
    }
}

/// Lakein's table: how the counts grow along the range.
fn cumulative(summary: &Summary) -> String {
    let (title, shown) = if summary.has_small_odd_parts {
        ("each odd part", 7)
    } else {
        ("multiples of each prime", 8)
    };
    let (mut names, mut rows) = (vec!["rows"], Vec::new());
    for stage in round_stages(summary) {
        let section = if summary.has_small_odd_parts {
            &stage.odd_parts
        } else {
            &stage.multiples
        };
        names.splice(
            1..,
            section.figures[..shown]
                .iter()
                .map(|figure| figure.value.as_str()),
        );
        let counts = section.figures[..shown]
            .iter()
            .map(|figure| Value::number(figure.count));
        rows.push(
            [Value::number(section.rows)]
                .into_iter()
                .chain(counts)
                .chain([Value::text(&stage.last_row)])
                .collect(),
        );
    }
    names.push("last row");
    format!(
        "Cumulative counts of {title}\n{}",
        spell(Format::Text, &names, &rows)
    )
}

fn for_people(summary: &Summary) -> String {
    let table = summary
        .table
        .as_ref()
        .map(|table| format!(" of {table}"))
        .unwrap_or_default();
    let conditional =
        (summary.conditional > 0).then(|| format!(", of which {} assume GRH", summary.conditional));
    let rows = summary.whole.odd_parts.rows;
    let mut parts = vec![format!(
        "{rows} rows{table}{}\n{}\n",
        conditional.unwrap_or_default(),
        summary.notes.join("\n")
    )];
    parts.extend(sections(summary).map(|section| {
        let cells = |figure: &Figure| {
            let value = Value::text(figure.value.replace('_', " "));
            vec![
                value,
                Value::number(figure.count),
                percent(Some(section.share(figure))),
                percent(figure.predicted),
            ]
        };
        let name = section
            .name
            .replace("_rank", "-rank")
            .replace("non_", "non-")
            .replace('_', " ");
        spell(
            Format::Text,
            &[&name, "count", "observed", "predicted"],
            &section.figures.iter().map(cells).collect::<Vec<_>>(),
        )
    }));
    let extreme = |(name, value, row): &(String, String, String)| {
        vec![
            Value::text(name.replace("_rank", "-rank").replace('_', " ")),
            Value::number(value),
            Value::text(row),
        ]
    };
    parts.push(spell(
        Format::Text,
        &["extreme", "value", "at"],
        &summary.extremes.iter().map(extreme).collect::<Vec<_>>(),
    ));
    parts.push(cumulative(summary));
    parts.join("\n")
}

fn for_programs(summary: &Summary, format: Format) -> String {
    let share = |share: f64| {
        Value::number(if share > 0.0 && share < 1e-3 {
            format!("{share:.5e}")
        } else {
            format!("{share:.6}")
        })
    };
    let lines = |section: &Section, prefix: &str, last_row: Option<&str>| -> Vec<Vec<Value>> {
        let cells = |figure: &Figure| {
            vec![
                Value::text(format!("{prefix}{}", section.name)),
                Value::text(&figure.value),
                Value::number(section.rows),
                Value::number(figure.count),
                share(section.share(figure)),
                figure.predicted.map_or(Value::Empty, share),
                last_row.map_or(Value::Empty, Value::text),
            ]
        };
        section.figures.iter().map(cells).collect()
    };
    let rows = summary.whole.odd_parts.rows;
    let fact = |name: &str, value: &str, at: Value| {
        vec![
            Value::text(name),
            Value::text(value),
            Value::number(rows),
            Value::Empty,
            Value::Empty,
            Value::Empty,
            at,
        ]
    };
    let grh = Figure {
        value: "grh".into(),
        count: summary.conditional,
        predicted: None,
    };
    let mut all: Vec<Vec<Value>> = summary
        .table
        .iter()
        .map(|table| fact("table", table, Value::Empty))
        .collect();
    all.extend(
        summary
            .notes
            .iter()
            .map(|note| fact("note", note, Value::Empty)),
    );
    all.extend(
        (grh.count > 0)
            .then(|| {
                lines(
                    &Section {
                        name: "proof".into(),
                        rows,
                        figures: vec![grh],
                    },
                    "",
                    None,
                )
            })
            .into_iter()
            .flatten(),
    );
    all.extend(sections(summary).flat_map(|section| lines(section, "", None)));
    all.extend(
        summary
            .extremes
            .iter()
            .map(|(name, value, row)| fact(name, value, Value::text(row))),
    );
    for stage in round_stages(summary) {
        let sections = [&stage.class_numbers, &stage.odd_parts, &stage.multiples];
        all.extend(
            sections
                .into_iter()
                .flat_map(|section| lines(section, "cumulative_", Some(&stage.last_row))),
        );
    }
    spell(
        format,
        &[
            "statistic",
            "value",
            "rows",
            "count",
            "observed",
            "predicted",
            "at",
        ],
        &all,
    )
}

pub(crate) fn run(
    arguments: &StatsArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    common.refuse_table_options("the statistics")?;
    arguments.plot.as_deref().map_or(Ok(()), check_plot_path)?;
    let (path, record) = locate(&arguments.table.file)?;
    record
        .as_ref()
        .map_or(Ok(()), |record| record.check_finished(&path))?;
    let mut rows = StoredRows::open(&path)?;
    if rows.first().is_none() {
        return Err(Error::Invalid(format!("{} has no rows", rows.name)).into());
    }
    let table = rows.claim(record.as_ref(), &arguments.table)?;
    let mut statistics = Statistics::new(table.as_ref().map(|(claim, _)| claim));
    rows.for_each(output, |row| statistics.push(row).map(|()| true))?;
    rows.warn_if_cut(output);
    let summary = statistics.finish(&rows.last, table.as_ref());
    if let Some(path) = &arguments.plot {
        fs::write(path, crate::cli::write::plot::draw(&summary))
            .map_err(|error| Failure::System(format!("cannot write {}: {error}", named(path))))?;
    }
    output.write(&if common.format == Format::Text {
        for_people(&summary)
    } else {
        for_programs(&summary, common.format)
    })
}
