//! Reads small integers from the ways in which a table names a field: by its radicand, spelling or polynomial.

use dashu_int::IBig;

use super::claim::END;
use crate::field::Field;
use crate::runtime::{Error, Result};

/// For T and N below this, T² − 4N fits in an `i128` with room to spare.
const COEFFICIENT_END: u64 = 1 << 60;

/// The discriminant of Q(√m), for squarefree m with |m| < 2^125.
pub(in crate::survey) fn field_discriminant(m: i128) -> i128 {
    if m & 3 == 1 { m } else { 4 * m }
}

/// The discriminant of Q(√m), for any m that the command `orders` accepts.
pub(crate) fn discriminant_of_radicand(m: &IBig) -> Result<i128> {
    let field: Field = format!("Q(sqrt({m}))").parse()?;
    match i128::try_from(&field.discriminant()) {
        Ok(d) if d.unsigned_abs() < END => Ok(d),
        _ => Err(Error::Limit(
            "the field is too large for a table of orders".into(),
        )),
    }
}

/// The discriminant that the canonical spelling of a quadratic field or order stands for.
#[inline]
pub(crate) fn spelt_discriminant(name: &str) -> Option<i128> {
    let Some(rest) = name.strip_prefix("Q(sqrt(") else {
        return name.parse().ok();
    };
    let m: i128 = rest.strip_suffix("))")?.parse().ok()?;
    (m.unsigned_abs() < END).then(|| field_discriminant(m))
}

/// The T and N of a field's polynomial, if that is x⁴ − Tx² + N with T and N below 2^60.
pub(crate) fn even_quartic(field: &Field) -> Option<(i128, i128)> {
    let mut coefficients = Vec::new();
    for coefficient in &field.polynomial() {
        let coefficient = i64::try_from(coefficient).ok()?;
        if coefficient.unsigned_abs() >= COEFFICIENT_END {
            return None;
        }
        coefficients.push(i128::from(coefficient));
    }
    match coefficients[..] {
        [norm, 0, minus_trace, 0, 1] => Some((-minus_trace, norm)),
        _ => None,
    }
}
