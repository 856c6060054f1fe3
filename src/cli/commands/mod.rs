//! One file for each subcommand.

pub(crate) mod classify;
pub(crate) mod documentation;
pub(crate) mod list;
pub(crate) mod long_run;
pub(crate) mod merge;
pub(crate) mod orders;
pub(crate) mod pell;
pub(crate) mod reproduce;
pub(crate) mod stats;
pub(crate) mod table;
pub(crate) mod theory;
pub(crate) mod verify;
