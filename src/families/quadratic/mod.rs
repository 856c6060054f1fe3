//! Quadratic fields and orders, through binary quadratic forms. `docs/methods/quadratic.md` has the proofs.

pub(crate) mod census;
mod classes;
mod continued_fraction;
mod discriminant;
mod form;
mod genus;
mod infrastructure;
mod large;
pub(crate) mod orders;
mod pattern;
pub(crate) mod pell;
#[cfg(test)]
mod plain;
mod regulator;
mod residue_ring;
mod root_count;
mod small_class_numbers;
pub(crate) mod smooth;
mod solve;
mod subfields;
mod suborder;
mod trail;
mod unit;

pub(crate) use self::discriminant::{Discriminant, LIMIT};
pub(crate) use self::genus::genus_count;
pub(crate) use self::large::{LargeOrder, field_discriminant, is_within_limit};
pub(crate) use self::regulator::Regulator;
pub(crate) use self::small_class_numbers::with_class_number_at_most;
pub(crate) use self::solve::{check_provable, solve};
pub(crate) use self::subfields::{Quadratic, Subfield, Subfields};
pub(crate) use self::unit::SplitUnit;
