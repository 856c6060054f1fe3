//! What a certificate is about.

use std::sync::Arc;

use dashu_int::IBig;

use crate::ring::ideal::Ideals;
use crate::ring::order::Primitive;
use crate::ring::prime::Decomposition;

/// The ring that is to be certified.
pub(crate) struct Subject<'a> {
    pub(crate) ideals: &'a Ideals,
    pub(crate) decomposition: &'a Arc<Decomposition>,
    /// The root of the polynomial that the certificate names.
    pub(crate) x: &'a Primitive,
    /// A generator of the roots of unity.
    pub(crate) root_of_unity: &'a [IBig],
}
