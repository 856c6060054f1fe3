//! Tables that were computed earlier: their rows, and which table they claim to be.
//!
//! `row.rs` holds the cells of a row, among them a `regulator.rs`. `claim.rs` says which table the rows should be,
//! `listing.rs` lists the rows that such a table has, and `roll.rs` holds the stored rows to that list. `infer.rs` finds
//! the claim that fits best where none is recorded. `names.rs` reads discriminants and coefficients from fields' names.

mod claim;
mod infer;
mod listing;
mod names;
mod regulator;
mod roll;
mod row;

pub(crate) use self::claim::{Claim, Subject};
pub(crate) use self::infer::{Fit, infer};
pub(crate) use self::listing::Entry;
pub(super) use self::names::field_discriminant;
pub(crate) use self::names::{discriminant_of_radicand, even_quartic, spelt_discriminant};
pub(crate) use self::regulator::{Precision, Regulator};
pub(crate) use self::roll::Roll;
pub(crate) use self::row::{Count, Label, Row, UNCHECKED};
