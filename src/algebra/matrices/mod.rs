//! Linear algebra over the integers, and modulo a number.
//!
//! A matrix is a list of rows. [`linear`] has determinants and Hermite's form, [`modular`] has Gaussian elimination
//! modulo a prime, and [`two_adic`] has the Smith form modulo a power of 2.

pub(crate) mod hermite;
pub(crate) mod linear;
pub(crate) mod modular;
pub(crate) mod two_adic;
