//! Quadratic extensions of the imaginary quadratic fields of class number 1 (Lakein 1974).
//! `docs/methods/relative-quadratic.md` has the proofs.
//!
//! `ring` and `prime` have the integers of the base F, and `field` the canonical description of K = F(√μ). `extension`
//! has the ideals of K and Hurwitz's continued fraction, whose cycles `classes` sorts into classes by the least ideals
//! that `least` finds. `unit` reads the fundamental unit from the principal cycle, and `solve` puts these together.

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
pub(crate) use self::ring::{BASES, Element, Ring};
pub(crate) use self::solve::solve;
