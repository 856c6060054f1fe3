//! Buchmann's method for a field of degree 3 or more, by stage. `docs/methods/number-fields.md` has the proofs.
//!
//! [`factor_base`] holds the small prime ideals. [`short`] finds short elements in their products, and [`relations`]
//! keeps those that factor over the base. [`search`] gathers relations until they are complete under GRH. [`compact`]
//! finds each unit exactly. [`proof`] removes the hypothesis, with the residue symbols of [`saturation`], and [`solve`]
//! runs the stages in order.
//!
//! The families answer in the same terms as this method, so the [`Request`] and the [`Solution`] stand here too.

mod compact;
mod factor_base;
pub(crate) mod proof;
mod relations;
mod request;
pub(crate) mod saturation;
pub(crate) mod search;
mod short;
mod solution;
pub(crate) mod solve;

pub use self::request::{Proof, ProofMode};
pub(crate) use self::request::{Request, Wanted};
pub(crate) use self::solution::Solution;
