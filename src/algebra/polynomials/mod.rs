//! Polynomials over Q, over Z and modulo a prime. Coefficients come constant term first.
//!
//! `integer` and `rational` hold the arithmetic. `modular_roots` and `rational_roots` find roots, and
//! `root_counts` counts them. `modular` factors modulo
//! a prime, and `zassenhaus` over Z. `quartic` and `split` recognise the fields that are towers of square roots.

pub(crate) mod cyclotomic;
pub(crate) mod integer;
pub(crate) mod modular;
pub(crate) mod modular_roots;
pub(crate) mod quartic;
pub(crate) mod rational;
pub(crate) mod rational_roots;
pub(crate) mod root_counts;
pub(crate) mod split;
pub(crate) mod zassenhaus;
