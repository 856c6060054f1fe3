//! Finite abelian groups: their order, their structure and their generators.

pub(crate) mod group;
pub(crate) mod order;
pub(crate) mod relations;
pub(crate) mod structure;
pub(crate) mod sylow;
