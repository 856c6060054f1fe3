//! Writes rows, reports, plots and messages.

mod canvas;
pub(crate) mod cells;
pub(crate) mod cycles;
pub(crate) mod format;
pub(crate) mod grid;
pub(crate) mod output;
pub(crate) mod plot;
pub(crate) mod report;
pub(crate) mod rows;
mod screen;
pub(crate) mod values;
