//! Reads the numbers and ranges of the command line. Each number may be an expression, such as `1e7` or `2^20+1`.

use std::ops::RangeInclusive;

use dashu_int::IBig;

use super::write::output::quoted;
use crate::notation::parse_integer;
use crate::runtime::{Error, Result};

/// An integer of any size. An error calls it by `name`.
pub(super) fn read_integer(name: &str, text: &str) -> Result<IBig> {
    parse_integer(text).map_err(|error| error.about(format_args!("{name} {}", quoted(text))))
}

/// An integer that fits the machine word `T`.
pub(super) fn word<T: TryFrom<IBig>>(text: &str) -> Result<T> {
    let number = parse_integer(text)?;
    T::try_from(number).map_err(|_| Error::Limit("it is too large, far past the limit".into()))
}

/// A positive integer that fits the machine word `T`.
pub(super) fn positive<T: TryFrom<IBig>>(text: &str) -> Result<T> {
    if parse_integer(text)? <= IBig::ZERO {
        return Err(Error::Invalid("it must be at least 1".into()));
    }
    word(text)
}

/// `N` for 1 to N, or `A..B` with both ends included.
pub(super) fn read_range(range: &str) -> Result<RangeInclusive<u128>> {
    let about_range = |error: Error| error.about(format_args!("range {}", quoted(range)));
    let (first, last) = range.split_once("..").unwrap_or(("1", range));
    let first = end_of_range(first).map_err(about_range)?;
    let last = end_of_range(last).map_err(about_range)?;
    Ok(first..=last)
}

/// An end past 128 bits becomes the largest word, so that the table refuses it and names its own limit.
fn end_of_range(text: &str) -> Result<u128> {
    let end = parse_integer(text)?;
    if end < IBig::ZERO {
        return Err(Error::Invalid(
            "a range runs over positive numbers; for a discriminant give its absolute value".into(),
        ));
    }
    Ok(u128::try_from(end).unwrap_or(u128::MAX))
}
