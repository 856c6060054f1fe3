//! What is stored beside the rows: which run they are from, how far it has come, and their checksum.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::codec::Codec;
use super::partial::Partial;
use super::{PARTIAL, RECORD, refusal, unreadable, with_suffix};
use crate::cli::Failure;
use crate::survey::shard::Deal;

/// The version of the record's format. Every later release must still read this one.
const FORMAT: u64 = 1;

/// All the arguments that the rows depend on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Run {
    /// `table` or `orders`.
    pub(crate) command: String,
    /// The family, or the radicand.
    pub(crate) subject: String,
    /// Both ends are included.
    pub(crate) range: [u128; 2],
    /// By their names on the command line. One that has its default is left out, but for `format` and `columns`.
    pub(crate) options: BTreeMap<String, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
    pub(crate) rounds: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    format: u64,
    /// The version of classnum that began the file.
    program: String,
    pub(crate) run: Run,
    pub(crate) shard: Shard,
    /// The text before the first row.
    pub(crate) header: String,
    pub(crate) finished: bool,
    /// The rows are complete before this range value.
    pub(crate) next: u128,
    pub(crate) rows: u64,
    pub(super) compression: Option<Codec>,
    /// The length and the checksum of the file, as stored.
    pub(super) bytes: u64,
    pub(super) crc32: u32,
    /// Where in the file each finished stripe ends.
    pub(crate) stripe_ends: Vec<u64>,
    /// The text that is still to be written, as it does not fill a frame.
    pub(super) pending: String,
}

impl Run {
    /// How another run differs from this one, in words, if it does.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let start = |run: &Self| {
            format!(
                "{} {} {}..{}",
                run.command, run.subject, run.range[0], run.range[1]
            )
        };
        if start(self) != start(other) {
            return Some(format!("{}, not {}", start(other), start(self)));
        }
        let name = self
            .options
            .keys()
            .chain(other.options.keys())
            .find(|&name| self.options.get(name) != other.options.get(name))?;
        let spelt = |run: &Self| match run.options.get(name) {
            Some(value) => format!("--{name} {value}").trim_end().to_owned(),
            None => format!("no --{name}"),
        };
        Some(format!("{}, not {}", spelt(other), spelt(self)))
    }
}

impl Shard {
    pub(crate) const WHOLE: Self = Self {
        index: 0,
        count: 1,
        rounds: 1,
    };
    pub(crate) const MOST: u32 = 100_000;
}

fn check_line(json: &str) -> String {
    format!("{{\"crc32\":{}}}\n", crc32fast::hash(json.as_bytes()))
}

impl Record {
    /// Of a run that has written nothing.
    pub(crate) fn new(run: Run, shard: Shard, header: String) -> Self {
        Self {
            format: FORMAT,
            program: env!("CARGO_PKG_VERSION").to_owned(),
            next: run.range[0],
            run,
            shard,
            pending: header.clone(),
            header,
            finished: false,
            rows: 0,
            compression: None,
            bytes: 0,
            crc32: 0,
            stripe_ends: Vec::new(),
        }
    }

    pub(crate) fn deal(&self) -> Deal {
        Deal {
            range: self.run.range[0]..self.run.range[1] + 1,
            shards: self.shard.count,
            rounds: self.shard.rounds,
        }
    }

    fn is_sound(&self) -> bool {
        let (
            [first, last],
            Shard {
                index,
                count,
                rounds,
            },
        ) = (self.run.range, self.shard);
        (first <= last
            && last < 1 << 126
            && index < count
            && count <= Shard::MOST
            && (1..=64).contains(&rounds))
            && self.stripe_ends.is_sorted()
            && self.stripe_ends.len() <= rounds as usize
    }

    /// The record of the table at `path`, if it has one.
    pub(crate) fn beside(path: &Path) -> Result<Option<Self>, Failure> {
        let path = &with_suffix(path, RECORD);
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(|error| unreadable(path, &error))?,
        };
        let text = String::from_utf8_lossy(&bytes);
        let (json, check) = text.split_once('\n').unwrap_or_default();
        let format = json
            .parse::<serde_json::Value>()
            .ok()
            .and_then(|value| value["format"].as_u64());
        if let Some(format) = format.filter(|&format| format > FORMAT) {
            return Err(refusal(
                path,
                &format!("has format {format}, which only a later classnum can read"),
            ));
        }
        let record = serde_json::from_str(json)
            .ok()
            .filter(|record: &Self| check == check_line(json) && record.is_sound());
        record
            .map(Some)
            .ok_or_else(|| refusal(path, "is damaged, or is no record of classnum"))
    }

    /// Replaces the record in one step, so that a crash leaves the old one or the new. Only the holder of the `rows` may.
    pub(super) fn save(&self, path: &Path, rows: &Partial) -> io::Result<()> {
        rows.check_held()?;
        let (json, draft) = (
            serde_json::to_string(self)?,
            rows.draft_for(&with_suffix(path, RECORD)),
        );
        let mut file = File::create(&draft)?;
        file.write_all(format!("{json}\n{}", check_line(&json)).as_bytes())?;
        file.sync_data()?;
        rows.check_held()
            .inspect_err(|_| _ = fs::remove_file(&draft))?;
        fs::rename(draft, with_suffix(path, RECORD))
    }

    /// Checks that the file begins with the recorded bytes, and if it is finished that it has no more.
    pub(super) fn check_rows(&self, file: &mut File, path: &Path) -> Result<(), Failure> {
        let length = file
            .metadata()
            .map_err(|error| unreadable(path, &error))?
            .len();
        if length < self.bytes || (self.finished && length > self.bytes) {
            return Err(refusal(
                path,
                &format!(
                    "is damaged: it has {length} bytes, where {} were written",
                    self.bytes
                ),
            ));
        }
        file.rewind().map_err(|error| unreadable(path, &error))?;
        let (mut rows, mut sum, mut buffer) = (
            file.take(self.bytes),
            crc32fast::Hasher::new(),
            vec![0; 1 << 18],
        );
        while let length @ 1.. = rows
            .read(&mut buffer)
            .map_err(|error| unreadable(path, &error))?
        {
            sum.update(&buffer[..length]);
        }
        if sum.finalize() == self.crc32 {
            Ok(())
        } else {
            Err(refusal(path, "is damaged: its checksum has changed"))
        }
    }

    /// Checks that the table at `path`, whose record this is, is finished and unchanged.
    pub(crate) fn check_finished(&self, path: &Path) -> Result<(), Failure> {
        if !self.finished || (!path.exists() && with_suffix(path, PARTIAL).exists()) {
            return Err(refusal(
                path,
                "is unfinished; run its command again with --resume",
            ));
        }
        self.check_rows(
            &mut File::open(path).map_err(|error| unreadable(path, &error))?,
            path,
        )
    }
}
