//! Reads users' files: lists of fields, and stored tables.

pub(crate) mod commas;
pub(crate) mod document;
pub(crate) mod header;
pub(crate) mod input;
pub(crate) mod stored_rows;
