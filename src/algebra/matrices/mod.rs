//! Linear algebra over the integers, and modulo a number.

pub(crate) mod linear;
pub(crate) mod two_adic;
