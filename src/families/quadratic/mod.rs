//! Quadratic fields and orders, through binary quadratic forms. `docs/methods/quadratic.md` has the proofs.
//!
//! `solve` is the entry, and `method` says which way a discriminant goes. On words, `on_words` takes the regulator from
//! `regulator`, the class number from `class_number` and the structure from `classes` and `genus`. A table first counts
//! the forms of a whole window in `census`, and shares vectors among its orders in `period_lanes` and `cyclicity`. Where
//! counting would take too long, `far` proves imaginary fields side by side in `form_lanes`.
//! Larger discriminants go to the sieve in `large`, and `suborder` derives an
//! order from its field. `subfields` serves the families of higher degree, and `binary` has the forms that users compute with.

mod binary;
pub(crate) mod census;
mod class_number;
mod classes;
mod continued_fraction;
mod cyclicity;
mod discriminant;
pub(crate) mod far;
mod form;
mod form_lanes;
mod genus;
mod infrastructure;
mod large;
mod method;
mod on_words;
mod order;
pub(crate) mod orders;
mod pattern;
pub(crate) mod pell;
mod period_lanes;
#[cfg(test)]
mod plain;
mod regulator;
mod residue_ring;
mod root_count;
mod root_sums;
mod small_class_numbers;
pub(crate) mod smooth;
mod solve;
mod subfields;
mod suborder;
mod trail;
mod unit;

pub(crate) use self::binary::{
    BinaryForm, BinaryForms, IDENTITY, Matrix, matrix_inverse, matrix_product,
};
pub(crate) use self::cyclicity::{Counted, Cyclicity};
pub(crate) use self::discriminant::{Discriminant, LIMIT};
pub(crate) use self::genus::genus_count;
pub(crate) use self::large::{class_number_bounds, has_at_most_digits, related};
pub(crate) use self::method::check_provable;
pub(crate) use self::on_words::Hints;
pub(crate) use self::order::{QuadraticOrder, Signed, field_discriminant};
pub(crate) use self::regulator::Regulator;
pub(crate) use self::root_count::proof_bytes;
pub(crate) use self::small_class_numbers::with_class_number_at_most;
pub(crate) use self::solve::solve;
pub(crate) use self::subfields::{Quadratic, Subfield, Subfields};
pub(crate) use self::unit::SplitUnit;
