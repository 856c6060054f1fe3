//! Finds the fields in a file that anyone may have written.
//!
//! `batches.rs` gives each line to `document.rs`, which follows the parts of the file with the help of `comments.rs`
//! and `download.rs`. For a table, `header.rs` chooses the column that has the fields. `rows.rs` then makes an
//! `entry.rs` of each row: `cells.rs` cuts it, `content.rs` spells its field, and `claims.rs` holds that field to what
//! the other cells say.

mod batches;
mod cells;
mod claims;
mod comments;
mod content;
pub(crate) mod document;
mod download;
mod entry;
mod header;
mod rows;

pub(crate) use self::batches::{Batch, Batches};
