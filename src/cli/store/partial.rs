//! The file that holds a table's rows until they are complete, and the guards that give it one writer.
//!
//! The first guard is a lock. Some shared file systems have none, and there a dead run cannot be told from a live one.
//! So a run without the lock never writes to a file that it found: it puts a copy in that file's place. An earlier run
//! is then left with a file that has no name, sees that, and stops.

use std::fs::{self, File, Metadata, OpenOptions, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::files::{PARTIAL, remove_if_present, sync_folder, with_suffix};

pub(super) struct Partial {
    pub(super) file: File,
    pub(super) path: PathBuf,
    pub(super) is_locked: bool,
}

#[cfg(unix)]
fn is_same_file(first: &Metadata, second: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    first.dev() == second.dev() && first.ino() == second.ino()
}

/// Other systems do not tell a file's number.
#[cfg(not(unix))]
fn is_same_file(first: &Metadata, second: &Metadata) -> bool {
    first.created().ok() == second.created().ok()
}

fn taken_over() -> io::Error {
    io::Error::other("another process has taken it over")
}

impl Partial {
    /// Opens or creates the partial file of `table`. It gives nothing if another process holds that.
    pub(super) fn open(table: &Path) -> io::Result<Option<Self>> {
        let path = with_suffix(table, PARTIAL);
        let file = OpenOptions::new()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)?;
        let is_locked = match file.try_lock() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(_)) => false,
        };
        let partial = Self {
            file,
            path,
            is_locked,
        };
        // The lock may have come free because its holder has finished, and renamed this very file.
        Ok(partial.is_named(&partial.path)?.then_some(partial))
    }

    pub(super) fn try_clone(&self) -> io::Result<Self> {
        Ok(Self {
            file: self.file.try_clone()?,
            path: self.path.clone(),
            is_locked: self.is_locked,
        })
    }

    fn is_named(&self, path: &Path) -> io::Result<bool> {
        match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
            named => Ok(is_same_file(&named?, &self.file.metadata()?)),
        }
    }

    /// Where the replacement for a file is written. Without a lock two runs may write at once, so each has its own name.
    pub(super) fn draft_for(&self, path: &Path) -> PathBuf {
        if self.is_locked {
            return with_suffix(path, PARTIAL);
        }
        let unique = RandomState::new().hash_one(std::process::id());
        with_suffix(path, &format!(".{unique:016x}{PARTIAL}"))
    }

    /// Fails if the file has been removed or replaced.
    pub(super) fn check_held(&self) -> io::Result<()> {
        if self.is_named(&self.path)? {
            Ok(())
        } else {
            Err(taken_over())
        }
    }

    fn copy_start(&mut self, length: u64, copy: &mut File) -> io::Result<()> {
        if length == 0 {
            return Ok(());
        }
        self.file.rewind()?;
        io::copy(&mut (&self.file).take(length), copy)?;
        copy.sync_data()
    }

    /// Goes on in a new file, which no other process writes to, with the first `length` bytes of this one.
    pub(super) fn renew(&mut self, length: u64) -> io::Result<()> {
        let draft = self.draft_for(&self.path);
        remove_if_present(&draft)?;
        let mut copy = OpenOptions::new()
            .read(true)
            .write(true)
            .create_new(true)
            .open(&draft)?;
        self.is_locked = copy.try_lock().is_ok();
        // The other run may have finished during the copying, or the disk may be full.
        let copied = self.copy_start(length, &mut copy);
        if let Err(error) = copied.and_then(|()| self.check_held()) {
            remove_if_present(&draft)?;
            return Err(error);
        }
        fs::rename(&draft, &self.path)?;
        self.file = copy;
        self.check_held()
    }

    /// Drops all but the first `length` bytes, and goes on after them.
    pub(super) fn cut(&mut self, length: u64) -> io::Result<()> {
        if !self.is_locked {
            return self.renew(length);
        }
        // Truncating costs ext4 a flush on closing, so it is done only if needed.
        if self.file.metadata()?.len() != length {
            self.file.set_len(length)?;
        }
        self.file.seek(SeekFrom::Start(length))?;
        Ok(())
    }

    /// Gives the file the name of its table, whose record must be saved.
    pub(super) fn publish(&self, table: &Path) -> io::Result<()> {
        // Otherwise a power cut could keep this rename, and lose that of the record.
        sync_folder(table);
        self.check_held()?;
        fs::rename(&self.path, table)?;
        if !self.is_named(table)? {
            // The other process came between the check and the rename, so these are its unfinished rows.
            fs::rename(table, &self.path)?;
            return Err(taken_over());
        }
        sync_folder(table);
        Ok(())
    }
}
