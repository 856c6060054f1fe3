//! The integer type of the public interface, and fast decimal output.

use std::fmt::{self, Write};
use std::str::FromStr;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use crate::runtime::Error;

/// An integer of any size.
///
/// It converts from every primitive integer, to the 64-bit and 128-bit ones where it fits, and to and from decimal text.
///
/// ```
/// let n = classnum::Integer::from(-163);
/// assert_eq!(n, -163);
/// assert_eq!(i64::try_from(&n)?, -163);
/// assert_eq!(n.to_string(), "-163");
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(pub(crate) IBig);

impl Integer {
    /// Its bytes in two's complement, least significant first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_le_bytes().into()
    }

    /// The integer with these bytes in two's complement, least significant first.
    pub fn from_le_bytes(bytes: &[u8]) -> Self {
        Self(IBig::from_le_bytes(bytes))
    }

    pub(crate) fn unsigned(n: &UBig) -> Self {
        Self(n.as_ibig().clone())
    }
}

macro_rules! from_primitive {
    ($($word:ty)*) => {$(
        impl From<$word> for Integer {
            fn from(n: $word) -> Self {
                Self(n.into())
            }
        }
    )*};
}
from_primitive!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! to_primitive {
    ($($word:ty)*) => {$(
        impl TryFrom<&Integer> for $word {
            type Error = Error;

            fn try_from(n: &Integer) -> Result<Self, Error> {
                let too_large = |_| {
                    let word = stringify!($word);
                    Error::Limit(format!("the integer does not fit in {word}"))
                };
                Self::try_from(&n.0).map_err(too_large)
            }
        }
    )*};
}
to_primitive!(i64 i128 u64 u128);

impl PartialEq<i64> for Integer {
    fn eq(&self, other: &i64) -> bool {
        self.0 == IBig::from(*other)
    }
}

impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse()
            .map(Self)
            .map_err(|_| Error::Invalid(format!("{text:?} is not a decimal integer")))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The number, if its size is below 2^63.
#[inline(always)]
pub(crate) fn as_word(n: &IBig) -> Option<i64> {
    match n.as_sign_words() {
        (_, []) => Some(0),
        (sign, &[size]) => {
            let size = i64::try_from(size).ok()?;
            Some(if sign == Sign::Negative { -size } else { size })
        }
        _ => None,
    }
}

/// Appends a primitive integer in decimal, several times faster than `write!`.
#[inline]
pub(crate) fn push_word(out: &mut String, n: impl itoa::Integer) {
    out.push_str(itoa::Buffer::new().format(n));
}

/// Appends an integer of any size in decimal.
#[inline]
pub(crate) fn push_big(out: &mut String, n: &IBig) {
    match i64::try_from(n) {
        Ok(word) => push_word(out, word),
        Err(_) => drop(write!(out, "{n}")),
    }
}
