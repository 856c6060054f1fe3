//! Finite abelian groups, lattices, polynomials and exact radicals.

mod complex_ball;
pub(crate) mod exact;
pub(crate) mod group;
pub(crate) mod group_order;
pub(crate) mod lattice;
pub(crate) mod linear;
pub(crate) mod modular_roots;
pub(crate) mod polynomial;
pub(crate) mod radical;
pub(crate) mod radical_field;
pub(crate) mod rational_polynomial;
pub(crate) mod relations;
pub(crate) mod split_polynomial;
pub(crate) mod structure;
pub(crate) mod sylow;
pub(crate) mod two_adic;
pub(crate) mod wide_lattice;
pub(crate) mod zassenhaus;
