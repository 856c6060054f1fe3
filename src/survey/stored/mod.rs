//! Tables that were computed earlier: their rows, and which table they claim to be.

mod infer;
mod regulator;
mod roll;
mod row;

use std::fmt;
use std::ops::Range;

use dashu_int::IBig;

pub(crate) use self::infer::{Fit, infer};
pub(crate) use self::regulator::{Precision, Regulator};
pub(crate) use self::roll::{Entry, Roll, even_quartic, spelt_discriminant};
pub(crate) use self::row::{Count, Label, Row};
use super::Family;

/// What the rows of a table are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Fields(Family),
    /// The orders of one quadratic field, whose discriminant may be unknown.
    Orders(Option<i128>),
}

/// The arguments that a table was made with, as far as they are known.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) subject: Subject,
    pub(crate) orders: bool,
    pub(crate) prime: bool,
    pub(crate) irregular: bool,
    /// The radicand of the base of a relative quadratic table.
    pub(crate) base: i64,
    pub(crate) degree: Option<u32>,
    /// The parts of the range that it covers, in order: one, unless it is a shard.
    pub(crate) stripes: Option<Vec<Range<u128>>>,
    pub(crate) count: Option<u64>,
}

/// The discriminant of Q(√m), for squarefree m with |m| < 2^125.
pub(super) fn field_discriminant(m: i128) -> i128 {
    if m & 3 == 1 { m } else { 4 * m }
}

/// The discriminant of Q(√m), for any m that the command `orders` accepts.
pub(crate) fn discriminant_of_radicand(m: &IBig) -> crate::Result<i128> {
    let field: crate::Field = format!("Q(sqrt({m}))").parse()?;
    let d = i128::try_from(&field.discriminant())
        .ok()
        .filter(|d| d.unsigned_abs() < roll::END);
    d.ok_or_else(|| crate::Error::Limit("the field is too large for a table of orders".into()))
}

impl Claim {
    pub(crate) fn new(subject: Subject) -> Self {
        Self {
            subject,
            orders: false,
            prime: false,
            irregular: false,
            base: -1,
            degree: None,
            stripes: None,
            count: None,
        }
    }

    pub(crate) fn family(&self) -> Option<Family> {
        if let Subject::Fields(family) = self.subject {
            Some(family)
        } else {
            None
        }
    }

    /// Whether the fields are totally real. The others are totally complex.
    pub(super) fn is_real(&self) -> bool {
        matches!(
            self.family(),
            Some(Family::RealQuadratic | Family::RealCyclicQuartic | Family::RealMultiquadratic)
        )
    }

    /// The signed discriminant of a row of a quadratic table.
    pub(super) fn signed(&self, size: u128) -> i128 {
        if self.is_real() {
            size as i128
        } else {
            -(size as i128)
        }
    }
}

/// As on the command line, without the range.
impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.subject {
            Subject::Fields(Family::RelativeQuadratic) => {
                write!(f, "relative-quadratic --base {}", self.base)
            }
            Subject::Fields(family) => write!(f, "{family}"),
            Subject::Orders(Some(d)) => write!(f, "orders {}", if d & 3 == 0 { d / 4 } else { d }),
            Subject::Orders(None) => write!(f, "orders"),
        }?;
        self.degree
            .map_or(Ok(()), |degree| write!(f, " --degree {degree}"))?;
        let flags = [
            (self.orders, "orders"),
            (self.prime, "prime"),
            (self.irregular, "irregular"),
        ];
        flags
            .iter()
            .filter(|(given, _)| *given)
            .try_for_each(|(_, name)| write!(f, " --{name}"))
    }
}
