//! Finite abelian groups: their order, their structure and their generators.
//!
//! `order`, `structure` and `sylow` work by BSGS in any group that has the operations of `group`. `relations` works
//! from a matrix of relations instead, for groups that are too large for that, and `local` finds one Sylow
//! subgroup from a small matrix. `primary` puts a group together from such parts, with generators and logarithms.

pub(crate) mod group;
pub(crate) mod local;
pub(crate) mod order;
pub(crate) mod primary;
pub(crate) mod relations;
pub(crate) mod structure;
pub(crate) mod subgroup;
pub(crate) mod sylow;
