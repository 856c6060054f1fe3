//! Real and imaginary multiquadratic fields. `docs/methods/multiquadratic.md` has the proofs.

mod embeddings;
mod field;
mod group;
mod lattice;
mod listing;
mod solve;
mod units;

pub(crate) use self::field::{Multiquadratic, Span, check_degree};
pub(crate) use self::group::{add_generators, add_group};
pub(crate) use self::listing::{conductor_limit, most_fields, with_conductor};
pub(crate) use self::solve::solve;
