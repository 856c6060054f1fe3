//! One file for each subcommand, with its arguments and a function `run`.
//!
//! The doc comments of the arguments are the help text and the manual page.

mod certificate;
pub(super) mod classify;
pub(super) mod documentation;
mod firsts;
pub(super) mod forms;
pub(super) mod ideal;
pub(super) mod list;
mod long_run;
pub(super) mod merge;
pub(super) mod norm;
pub(super) mod orders;
pub(super) mod pell;
pub(super) mod reproduce;
pub(super) mod solve;
pub(super) mod stats;
pub(super) mod table;
mod theory;
pub(super) mod verify;
