//! The errors for spellings that name no field, or one that is not supported.

use crate::runtime::{Error, Result};

/// `what` is the start of a sentence, up to its verb.
pub(super) fn unsupported<T>(what: &str) -> Result<T> {
    Err(Error::Unsupported(format!(
        "{what} not supported; the supported fields are all those of degree 2, 3 and 4, and the multiquadratic ones"
    )))
}

pub(super) fn rational_field<T>() -> Result<T> {
    Err(Error::Invalid(
        "this field is Q itself: every radicand is a square, or the degree is 1".into(),
    ))
}

pub(super) fn reducible<T>() -> Result<T> {
    Err(Error::Invalid(
        "the polynomial is reducible, so it defines no field".into(),
    ))
}

pub(super) fn unsupported_degree<T>(degree: u64) -> Result<T> {
    unsupported(&format!("this field has degree {degree}, and is"))
}
