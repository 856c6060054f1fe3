//! Finite abelian groups: their order, their structure and their generators.
//!
//! `order`, `structure` and `sylow` work by BSGS in any group that has the operations of `group`. `relations` works
//! from a matrix of relations instead, for groups that are too large for that.

pub(crate) mod group;
pub(crate) mod order;
pub(crate) mod relations;
pub(crate) mod structure;
pub(crate) mod sylow;
