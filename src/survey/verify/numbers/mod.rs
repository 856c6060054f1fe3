//! Exact arithmetic in the field of a row, for checking its units and ideals. It shares nothing with the code that finds
//! them.
//!
//! Every field of a table is a tower of quadratic extensions. `tower` computes in one, `text` reads its numbers, and
//! `places` takes their logarithms.

mod places;
mod text;
mod tower;

pub(super) use self::places::Places;
pub(super) use self::text::{Notation, Power, items};
pub(super) use self::tower::{Number, Tower};
