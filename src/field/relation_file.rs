//! Files that keep the sieve's relations. `docs/large-fields.md` gives the format.
//!
//! A file only ever grows, a line at a time. A crash can therefore cut only its last line, which is dropped.

use std::fmt::Write as _;
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use dashu_int::IBig;

use crate::arith::quadratic_sieve::journal::{Entry, Factored, Journal};
use crate::runtime::{Error, Result};

/// The first line is this and the version of the format. Stored files depend on it.
const HEADING: &str = "classnum relations, format ";
const FORMAT: &str = "1";

/// A family gives some thousands of numbers at most, which take far less than this.
const LONGEST_LINE: u64 = 1 << 26;

/// No B of a discriminant within the limit has so many digits.
const LONGEST_NUMBER: usize = 200;

/// The longest that new lines wait before they are forced to the disk.
const SYNC_GAP: Duration = Duration::from_secs(10);

/// Some files, of which the first takes the new relations. They are opened when they are first needed.
pub(super) struct RelationFiles {
    paths: Vec<PathBuf>,
    writer: Mutex<Option<Writer>>,
}

struct Writer {
    file: File,
    /// The length of its whole lines.
    length: u64,
    synced: Instant,
}

fn failure(path: &Path, action: &str, error: &io::Error) -> Error {
    Error::Invalid(format!(
        "cannot {action} the file of relations {path:?}: {error}"
    ))
}

fn spell(d: &IBig, entry: &Entry) -> String {
    let mut content = format!("{d} {}", entry.family);
    for Factored { b, primes } in &entry.numbers {
        // Writing to a string cannot fail.
        let _ = write!(content, " {b}");
        for (place, p) in primes.iter().enumerate() {
            let _ = write!(content, "{}{p}", if place == 0 { ':' } else { '*' });
        }
    }
    format!("{:08x} {content}\n", crc32fast::hash(content.as_bytes()))
}

/// What follows the checksum of a line, if that is right.
fn checked_content(line: &[u8]) -> Option<&str> {
    let (checksum, content) = str::from_utf8(line).ok()?.split_once(' ')?;
    (checksum == format!("{:08x}", crc32fast::hash(content.as_bytes()))).then_some(content)
}

/// From what follows the discriminant.
fn read_entry(text: &str) -> Option<Entry> {
    let read_number = |word: &str| {
        let mut parts = word.split([':', '*']);
        let b = parts.next().filter(|b| b.len() < LONGEST_NUMBER)?;
        Some(Factored {
            b: IBig::from_str_radix(b, 10).ok()?,
            primes: parts.map(|p| p.parse().ok()).collect::<Option<_>>()?,
        })
    };
    let mut words = text.split(' ');
    Some(Entry {
        family: words.next()?.parse().ok()?,
        numbers: words.map(read_number).collect::<Option<_>>()?,
    })
}

/// Refuses a line that should be the heading, and is not.
fn check_heading(line: &[u8]) -> Result<()> {
    // An editor may have added a byte-order mark.
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    match line.strip_prefix(HEADING.as_bytes()) {
        Some(format) if format == FORMAT.as_bytes() => Ok(()),
        Some(format)
            if !format.is_empty() && format.len() < 9 && format.iter().all(u8::is_ascii_digit) =>
        {
            Err(Error::Invalid(format!(
                "it has format {}, and this classnum reads only format {FORMAT}",
                String::from_utf8_lossy(format)
            )))
        }
        _ => Err(Error::Invalid("it is not a file of relations".into())),
    }
}

/// Checks a whole line. Gives its discriminant and the rest, unless it is a heading or is empty.
fn read_line(line: &[u8], is_first: bool) -> Result<Option<(&str, &str)>> {
    // Files may have been joined end to end.
    if is_first || line.starts_with(HEADING.as_bytes()) {
        return check_heading(line).map(|()| None);
    }
    if line.is_empty() {
        return Ok(None);
    }
    let parts = checked_content(line).and_then(|content| content.split_once(' '));
    let damaged = || {
        Error::Invalid("its checksum is wrong; delete that line, and the rest will be used".into())
    };
    parts.map(Some).ok_or_else(damaged)
}

/// Gives `take` the discriminant and the rest of each whole line, and returns the length of those lines.
fn read_lines(
    file: &File,
    path: &Path,
    take: &mut dyn FnMut(&str, &str) -> Result<()>,
) -> Result<u64> {
    let mut reader = BufReader::new(file);
    reader
        .rewind()
        .map_err(|error| failure(path, "read", &error))?;
    let mut line = Vec::new();
    let mut length = 0;
    for number in 1u64.. {
        let place = |error: Error| error.about(format_args!("{path:?}, line {number}"));
        line.clear();
        let outcome = reader
            .by_ref()
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line);
        let count = outcome.map_err(|error| failure(path, "read", &error))? as u64;
        let Some(whole) = line.strip_suffix(b"\n") else {
            if number == 1 && !format!("{HEADING}{FORMAT}").as_bytes().starts_with(&line) {
                check_heading(&line).map_err(place)?;
            }
            if count == LONGEST_LINE {
                return Err(place(Error::Invalid(
                    "it is too long to hold relations".into(),
                )));
            }
            break;
        };
        let whole = whole.trim_ascii_end();
        if let Some((d, rest)) = read_line(whole, number == 1).map_err(place)? {
            take(d, rest).map_err(place)?;
        }
        length += count;
    }
    Ok(length)
}

/// Opens a file that is neither a folder nor a device, since reading one of those might never end.
fn open(path: &Path, options: &OpenOptions) -> Result<File> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(failure(
            path,
            "open",
            &io::Error::other("it is not an ordinary file"),
        ));
    }
    options
        .open(path)
        .map_err(|error| failure(path, "open", &error))
}

impl Writer {
    /// Takes a new file, or one that holds relations, for this run alone.
    fn open(path: &Path) -> Result<Self> {
        let file = open(
            path,
            OpenOptions::new().read(true).append(true).create(true),
        )?;
        // Not every file system has locks.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(failure(
                path,
                "open",
                &io::Error::other("another run is writing to it"),
            ));
        }
        let mut writer = Self {
            length: read_lines(&file, path, &mut |_, _| Ok(()))?,
            file,
            synced: Instant::now(),
        };
        let mut begin = || {
            writer.file.set_len(writer.length)?;
            match writer.length {
                0 => writer.append(&format!("{HEADING}{FORMAT}\n")),
                _ => Ok(()),
            }
        };
        begin().map_err(|error| failure(path, "write", &error))?;
        Ok(writer)
    }

    fn append(&mut self, line: &str) -> io::Result<()> {
        if let Err(error) = self.file.write_all(line.as_bytes()) {
            // A full disk may have taken a part of the line, and another thread may yet write after it.
            let _ = self.file.set_len(self.length);
            return Err(error);
        }
        self.length += line.len() as u64;
        if self.synced.elapsed() > SYNC_GAP {
            self.synced = Instant::now();
            self.file.sync_data()?;
        }
        Ok(())
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // Whatever is lost will be sieved again.
        let _ = self.file.sync_data();
    }
}

impl RelationFiles {
    /// For at least one path.
    pub(super) fn new(paths: Vec<PathBuf>) -> Self {
        Self {
            paths,
            writer: Mutex::default(),
        }
    }

    fn with_writer<T>(&self, work: impl FnOnce(&mut Writer) -> Result<T>) -> Result<T> {
        let mut kept = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        let writer = match kept.take() {
            Some(writer) => writer,
            None => Writer::open(&self.paths[0])?,
        };
        work(kept.insert(writer))
    }
}

impl Journal for RelationFiles {
    fn replay(&self, d: &IBig, take: &mut dyn FnMut(Entry) -> Result<()>) -> Result<()> {
        let wanted = d.to_string();
        let mut take_line = |d: &str, rest: &str| {
            if d != wanted {
                return Ok(());
            }
            take(
                read_entry(rest)
                    .ok_or_else(|| Error::Invalid("it is not a list of relations".into()))?,
            )
        };
        self.with_writer(|writer| read_lines(&writer.file, &self.paths[0], &mut take_line))?;
        for path in &self.paths[1..] {
            read_lines(
                &open(path, OpenOptions::new().read(true))?,
                path,
                &mut take_line,
            )?;
        }
        Ok(())
    }

    fn record(&self, d: &IBig, entry: &Entry) -> Result<()> {
        let line = spell(d, entry);
        self.with_writer(|writer| {
            writer
                .append(&line)
                .map_err(|error| failure(&self.paths[0], "write", &error))
        })
    }
}
