//! Exact arithmetic with radicals.

pub(crate) mod complex_ball;
pub(crate) mod exact;
pub(crate) mod field;
pub(crate) mod tower;
