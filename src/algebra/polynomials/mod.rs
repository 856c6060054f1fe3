//! Polynomials over Q, over Z and modulo a prime.

pub(crate) mod modular_roots;
pub(crate) mod quartic;
pub(crate) mod rational;
pub(crate) mod split;
pub(crate) mod zassenhaus;
