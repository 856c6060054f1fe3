//! An ideal class, as an answer gives it.

use dashu_int::IBig;

use super::number::Number;

/// A member of an ideal class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Representative {
    /// The coefficients of a reduced form ax² + bxy + cy², with a > 0.
    Form([IBig; 3]),
    /// Two numbers that generate an ideal.
    Ideal([Number; 2]),
}
