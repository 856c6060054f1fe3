//! Finite abelian groups, matrices, lattices, polynomials and exact radicals. None of it knows of number fields.

pub(crate) mod groups;
pub(crate) mod lattices;
pub(crate) mod matrices;
pub(crate) mod polynomials;
pub(crate) mod radicals;
