//! Quadratic extensions of the imaginary quadratic fields of class number 1 (Lakein 1974).
//! `docs/methods/relative-quadratic.md` has the proofs.

mod classes;
pub(crate) mod cycles;
mod extension;
mod field;
mod least;
mod listing;
mod number;
mod prime;
mod ring;
mod solve;
mod unit;

pub(crate) use self::field::{NORM_LIMIT, RelativeQuadratic};
pub(crate) use self::listing::with_norm;
pub(crate) use self::prime::Primes;
pub(crate) use self::ring::{BASES, Ring};
pub(crate) use self::solve::solve;
