//! Tables in files that survive a crash. `docs/long-runs.md` describes what is stored.
//!
//! `writer.rs` appends rows to a `partial.rs` file, perhaps compressed by `codec.rs`, and now and then saves a
//! `record.rs` of how far it has come. `opening.rs` decides whether a run begins afresh or goes on from such a record.
//! `decode.rs` undoes any compression, and `witness.rs` checks a file as it is read.
//! `files.rs` has the names of a table's files, and `failures.rs` the messages.

mod codec;
mod decode;
mod failures;
mod files;
mod opening;
mod partial;
mod record;
mod witness;
mod writer;

pub(super) use self::decode::decoded;
pub(super) use self::failures::{named, unreadable};
pub(super) use self::files::{PARTIAL, content_extension, principal, with_suffix};
pub(super) use self::opening::{Existing, format_begun};
pub(super) use self::record::{Record, Run, Shard};
pub(super) use self::witness::Witness;
pub(super) use self::writer::Writer;
