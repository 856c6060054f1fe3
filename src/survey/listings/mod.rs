//! The fields of each family in a range, in order.

pub(crate) mod cyclic_quartic;
pub(crate) mod multiquadratic;
pub(crate) mod quadratic;
pub(crate) mod relative_quadratic;
