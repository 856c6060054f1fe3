//! Exact arithmetic with radicals.
//!
//! `tower` computes with square roots alone, and `field` with roots of any index, which it tells apart by the intervals
//! of `complex_ball`. `exact` has what the two share.

pub(crate) mod complex_ball;
pub(crate) mod exact;
pub(crate) mod field;
pub(crate) mod tower;
