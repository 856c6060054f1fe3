//! Writes rows, reports, scripts, plots and messages.

pub(crate) mod cells;
pub(crate) mod cycles;
pub(crate) mod grid;
pub(crate) mod output;
pub(crate) mod plot;
pub(crate) mod report;
pub(crate) mod rows;
pub(crate) mod screen;
pub(crate) mod script;
