//! Buchmann's method for a field of degree 3 or more, by stage. `docs/methods/number-fields.md` has the proofs.
//!
//! [`factor_base`] holds the small prime ideals, and [`multiples`] draws products of them. [`short`] finds short elements
//! in those, and [`smooth`] divides their norms. [`gather`] adds the ones that factor over the base to the [`relations`],
//! with pairs of [`partials`]. The [`embedding`] gives their signs and logarithms,
//! and [`search`] goes on until these are complete under GRH. [`descent`] shows that the base generates. [`compact`]
//! finds each unit exactly. [`proof`] removes the hypothesis, with the residue symbols of [`saturation`] and a
//! [`least_regulator`], or with an analytic [`formula`]. [`solve`] runs the stages in order.
//!
//! [`words`] is a whole method of its own, for the groups and regulators of small cubic and quartic fields.
//!
//! [`classes`] keeps a group for discrete logarithms, whichever method has found it. From that, [`ray`] finds ray class
//! groups and the Picard groups of orders.
//!
//! [`certificate`] writes out a proof that others can check.
//!
//! The families answer in the same terms as this method, so the [`Request`] and the [`Solution`] stand here too,
//! with the [`Screen`] of a filtered table.

pub(crate) mod certificate;
pub(crate) mod classes;
pub(crate) mod compact;
mod descent;
mod embedding;
mod factor_base;
mod formula;
mod gather;
pub(crate) mod least_regulator;
mod multiples;
mod partials;
pub(crate) mod proof;
pub(crate) mod ray;
mod relations;
mod request;
pub(crate) mod saturation;
mod screen;
pub(crate) mod search;
mod short;
pub(crate) mod smooth;
mod solution;
pub(crate) mod solve;
pub(crate) mod words;

pub(crate) use self::formula::Formula;
pub use self::request::{Proof, ProofMode};
pub(crate) use self::request::{Request, Wanted};
pub(crate) use self::screen::{Screen, is_rejected};
pub(crate) use self::solution::Solution;
