//! `classnum merge`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::cli::Failure;
use crate::cli::arguments::MergeArguments;
use crate::cli::common::{Common, Format};
use crate::cli::store::{Record, Shard, Writer, decoded, named, principal, unreadable};
use crate::cli::write::output::Output;
use crate::runtime::Error;

struct Part {
    path: PathBuf,
    record: Record,
}

/// Spells increasing numbers, with runs as `3-7`.
fn spell_runs(numbers: &[u32]) -> String {
    let spell = |run: &[u32]| {
        if run.len() > 2 {
            format!("{}-{}", run[0], run[run.len() - 1])
        } else {
            run.iter().map(u32::to_string).collect::<Vec<_>>().join(",")
        }
    };
    numbers
        .chunk_by(|x, y| x + 1 == *y)
        .map(spell)
        .collect::<Vec<_>>()
        .join(",")
}

/// How the run of `other` differs from that of `model`.
fn difference(model: &Record, other: &Record) -> Option<String> {
    model
        .run
        .difference(&other.run)
        .or_else(|| match (model.shard, other.shard) {
            (ours, theirs) if ours.count != theirs.count => {
                Some(format!("{} shards, not {}", theirs.count, ours.count))
            }
            (ours, theirs) if ours.rounds != theirs.rounds || model.header != other.header => {
                Some("another version of classnum cut it differently".to_owned())
            }
            _ => None,
        })
}

/// All the shards in order, each checked. Every fault is reported, not only the first.
fn gather(files: &[PathBuf], output: &mut Output) -> Result<Vec<Part>, Failure> {
    let mut faults = Vec::new();
    let invalid = |message: String| Failure::from(Error::Invalid(message));
    // A pattern such as shard-* also matches the records and the partial files.
    let (tables, companions): (Vec<&PathBuf>, Vec<&PathBuf>) =
        files.iter().partition(|&file| principal(file) == *file);
    let mut paths: Vec<PathBuf> = tables.into_iter().cloned().collect();
    let extra: BTreeSet<PathBuf> = companions.into_iter().map(|file| principal(file)).collect();
    let listed: BTreeSet<PathBuf> = paths.iter().cloned().collect();
    paths.extend(extra.difference(&listed).cloned());
    let mut parts = Vec::new();
    for path in paths {
        match Record::beside(&path) {
            Ok(Some(record)) => parts.push(Part { path, record }),
            Ok(None) if path.exists() => faults.push(invalid(format!(
                "{} has no .classnum record beside it; write shards with --output, and keep both files",
                named(&path)
            ))),
            Ok(None) => faults.push(invalid(format!("{} does not exist", named(&path)))),
            Err(failure) => faults.push(failure),
        }
    }

    // The run that most files are from is taken to be the one that was meant (Boyer and Moore's vote).
    let vote = |(leader, lead): (usize, usize), (index, part): (usize, &Part)| match lead {
        0 => (index, 1),
        _ if difference(&parts[leader].record, &part.record).is_none() => (leader, lead + 1),
        _ => (leader, lead - 1),
    };
    let model = parts
        .get(parts.iter().enumerate().fold((0, 0), vote).0)
        .map(|part| part.record.clone());
    let mut shards: BTreeMap<u32, Part> = BTreeMap::new();
    for part in parts {
        let (name, index) = (named(&part.path), part.record.shard.index);
        if let Some(difference) = model
            .as_ref()
            .and_then(|model| difference(model, &part.record))
        {
            faults.push(invalid(format!("{name} is from another run: {difference}")));
        } else if let Some(first) = shards.get(&index) {
            faults.push(invalid(format!(
                "shard {index} is repeated: in {} and in {name}",
                named(&first.path)
            )));
        } else {
            faults.extend(part.record.check_finished(&part.path).err().map(
                |failure| match failure {
                    Failure::Library(error) => error.about(format_args!("shard {index}")).into(),
                    other => other,
                },
            ));
            shards.insert(index, part);
        }
    }
    let count = model.map_or(0, |model| model.shard.count);
    match &(0..count)
        .filter(|index| !shards.contains_key(index))
        .collect::<Vec<_>>()[..]
    {
        [] => {}
        [only] => faults.push(invalid(format!("shard {only} of {count} is missing"))),
        missing => faults.push(invalid(format!(
            "shards {} of {count} are missing",
            spell_runs(missing)
        ))),
    }
    let Some(last) = faults.pop() else {
        return Ok(shards.into_values().collect());
    };
    faults.into_iter().for_each(|fault| output.fail(fault));
    Err(last)
}

/// The text of a shard's stripe. Each is opened anew, since there may be more shards than a process can hold open.
fn stripe(part: &Part, number: usize) -> io::Result<impl Read> {
    let ends = &part.record.stripe_ends;
    let end = ends
        .get(number)
        .ok_or_else(|| io::Error::other("its record lacks a stripe"))?;
    let mut file = File::open(&part.path)?;
    let start = file.seek(SeekFrom::Start(if number == 0 {
        0
    } else {
        ends[number - 1]
    }))?;
    let mut text = decoded(file.take(end - start))?;
    text.read_exact(&mut vec![
        0;
        if number == 0 {
            part.record.header.len()
        } else {
            0
        }
    ])?;
    Ok(text)
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    first
        .canonicalize()
        .is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}

/// Says so if the name of the merged file stands for another format than the shards have.
fn note_misleading_name(path: &Path, model: &Record, output: &Output) {
    let Some(format) = model.run.options.get("format") else {
        return;
    };
    if Format::of_name(path).is_some_and(|by_name| Format::from_str(format, false) != Ok(by_name)) {
        output.note(&format!(
            "classnum: the shards have the format {format}, and so will {}",
            named(path)
        ));
    }
}

pub(crate) fn run(
    arguments: &MergeArguments,
    common: &Common,
    output: &mut Output,
) -> Result<(), Failure> {
    if common.recorded().len() > 1 || common.cells()?.is_some() || common.format != Format::Text {
        return Err(Error::Invalid(
            "merge keeps the format, columns and precision that the shards have".into(),
        )
        .into());
    }
    let parts = gather(&arguments.files, output)?;
    let model = &parts[0].record;
    let mut writer = match &arguments.destination.output {
        Some(path) if parts.iter().any(|part| is_same_file(&part.path, path)) => {
            return Err(Error::Invalid(format!(
                "{} is one of the shards, so it cannot be the output",
                named(path)
            ))
            .into());
        }
        Some(path) => {
            let record = Record::new(model.run.clone(), Shard::WHOLE, model.header.clone());
            let threads = common.options(&[]).thread_count();
            let Some(writer) =
                Writer::open(path, record, arguments.destination.existing(), threads)?
            else {
                return Ok(());
            };
            if writer.record.next > model.run.range[0] {
                return Err(Error::Invalid(format!(
                    "{} was begun by a run, not by merge; give --force to replace it",
                    named(path)
                ))
                .into());
            }
            note_misleading_name(path, model, output);
            Some(writer)
        }
        None => output.write(&model.header).map(|()| None)?,
    };

    let (deal, mut used, mut buffer) = (model.deal(), vec![0; parts.len()], vec![0; 1 << 17]);
    for (shard, range) in deal.stripes() {
        let part = &parts[shard as usize];
        let failed = |error: io::Error| unreadable(&part.path, &error);
        let mut text = stripe(part, used[shard as usize]).map_err(failed)?;
        used[shard as usize] += 1;
        while let length @ 1.. = text.read(&mut buffer).map_err(failed)? {
            let piece = str::from_utf8(&buffer[..length])
                .ok()
                .filter(|piece| piece.is_ascii());
            let piece = piece.ok_or_else(|| failed(io::Error::other("it is not a table")))?;
            writer
                .as_mut()
                .map_or_else(|| output.write(piece), |writer| writer.write(piece))?;
        }
        output.stage_progress(
            (range.end - deal.range.start) as f64 / (deal.range.end - deal.range.start) as f64,
        );
    }
    // A shard may have changed while it was being copied.
    parts
        .iter()
        .try_for_each(|part| part.record.check_finished(&part.path))?;
    let Some(mut writer) = writer else {
        return Ok(());
    };
    writer.end_stripe()?;
    (writer.record.next, writer.record.rows) = (
        deal.range.end,
        parts.iter().map(|part| part.record.rows).sum(),
    );
    writer.finish()
}
