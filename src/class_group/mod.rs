//! The general method, by stage, and the request and the solution that it shares with the families.
//! `docs/methods/number-fields.md` has the proofs.

pub(crate) mod compact;
pub(crate) mod relations;
pub(crate) mod request;
pub(crate) mod saturation;
pub(crate) mod search;
pub(crate) mod short;
pub(crate) mod solution;
pub(crate) mod solve;

pub use self::request::{Proof, ProofMode};
pub(crate) use self::request::{Request, Wanted};
pub(crate) use self::solution::Solution;
