//! Any field of degree 3 or 4: its integers, its primes, and Buchmann's method.
//! `docs/methods/number-fields.md` has the proofs.

mod algebra;
mod arithmetic;
mod canonical;
mod compact;
mod field;
mod ideal;
mod index;
mod integers;
mod order;
mod prime;
mod relations;
mod roots;
mod saturation;
mod search;
mod short;
mod solve;

pub(crate) use self::arithmetic::IdealArithmetic;
pub(crate) use self::field::NumberField;
pub(crate) use self::ideal::Ideal;
pub(crate) use self::index::smaller_polynomial;
pub(crate) use self::integers::check_discriminant;
pub(crate) use self::solve::{add_structure, solve_member};
