//! Statistics of a stored table, gathered in one pass and in constant memory.
//!
//! `counts` takes the rows one at a time. `prediction` has the heuristics of Cohen, Lenstra and Martinet, and `summary`
//! sets the two side by side.

mod counts;
mod prediction;
mod summary;

pub(crate) use self::counts::Statistics;
pub(crate) use self::summary::{Figure, Section, Stage, Summary};
