//! Reads users' files: lists of fields or of ideals, and stored tables.
//!
//! Every file takes the same way in. `source.rs` opens a path or standard input, and `lines.rs` decompresses it,
//! decodes it and cuts it into lines. Then `input/` finds the fields in a list, and `stored_rows/` reads the rows of a
//! table that we wrote. `commas.rs` cuts a list that is typed as one argument.

pub(crate) mod commas;
pub(crate) mod ideals;
pub(crate) mod input;
mod lines;
mod source;
pub(crate) mod stored_rows;

pub(crate) use self::input::document;
