//! Lattice reduction (LLL).

pub(crate) mod small;
pub(crate) mod wide;
