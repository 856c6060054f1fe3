//! A stored regulator, and which of its digits it can be held to.

use std::fmt;

/// Every decimal of so many digits survives being read as a double.
const DOUBLE_DIGITS: i64 = 15;

/// A significand takes no further digit from here on, as 17 digits tell all doubles apart.
const FULL_SIGNIFICAND: u64 = 10u64.pow(16);

/// Significands are compared in a `u128`, and so many bits leave room for the sums and doublings.
const COMPARED_BITS: u32 = 100;

/// significand·10^places, unless that is too large to compare.
fn shifted(significand: u64, places: i64) -> Option<u128> {
    let power = 10u128.checked_pow(u32::try_from(places).ok()?)?;
    let product = power.checked_mul(significand.into())?;
    (product >> COMPARED_BITS == 0).then_some(product)
}

/// A positive decimal of any size, to at most 17 of its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Regulator {
    significand: u64,
    exponent: i64,
}

impl Regulator {
    /// Reads digits with an optional point and exponent.
    pub(crate) fn read(text: &[u8], point: u8) -> Option<Self> {
        let mut digits = text;
        let mut exponent = 0;
        if let Some(at) = text.iter().position(|byte| matches!(byte, b'e' | b'E')) {
            let written: i32 = str::from_utf8(&text[at + 1..]).ok()?.parse().ok()?;
            exponent = i64::from(written);
            digits = &text[..at];
        }
        let mut significand = 0u64;
        let mut after_point = false;
        for &byte in digits {
            match byte {
                b'0'..=b'9' if significand < FULL_SIGNIFICAND => {
                    significand = 10 * significand + u64::from(byte - b'0');
                    exponent -= i64::from(after_point);
                }
                b'0'..=b'9' => exponent += i64::from(!after_point),
                _ if byte == point && !after_point => after_point = true,
                _ => return None,
            }
        }
        (significand > 0).then_some(Self {
            significand,
            exponent,
        })
    }

    pub(crate) fn ln(self) -> f64 {
        libm::log(self.significand as f64) + self.exponent as f64 * std::f64::consts::LN_10
    }

    pub(crate) fn is_one(self) -> bool {
        let Ok(places) = u32::try_from(-self.exponent) else {
            return false;
        };
        10u64.checked_pow(places) == Some(self.significand)
    }

    /// How far its logarithm may be from that of the number which it was rounded from.
    pub(crate) fn ln_error(self) -> f64 {
        0.5 / (self.significand as f64 - 0.5)
    }

    fn digits(self) -> i64 {
        i64::from(self.significand.ilog10()) + 1
    }

    /// Whether this is a rounding of a value that is known to 17 digits, perhaps by way of a double.
    pub(crate) fn is_rounding_of(self, exact: Self) -> bool {
        let finest = self.exponent.min(exact.exponent);
        let Some(stated) = shifted(self.significand, self.exponent - finest) else {
            return false;
        };
        let Some(due) = shifted(exact.significand, exact.exponent - finest) else {
            return false;
        };
        let Some(last_place) = shifted(1, self.exponent - finest) else {
            return false;
        };
        // A double is off by up to 2^-52 of itself. Fewer digits than it keeps may have been rounded twice.
        let slack = if self.digits() < DOUBLE_DIGITS {
            due / 10u128.pow(DOUBLE_DIGITS as u32 - 1)
        } else {
            due >> 52
        };
        2 * stated.abs_diff(due) <= last_place + 2 * slack
    }

    /// Whether this is a rounding of a value that has the given relative error.
    pub(crate) fn is_near(self, value: f64, error: f64) -> bool {
        let scaled = value * libm::exp10(-self.exponent as f64);
        (scaled - self.significand as f64).abs() <= 0.5 + error * self.significand as f64
    }

    /// More digits than a double keeps may be noise, which can reach the last digit that it does keep.
    fn without_noise(self) -> Self {
        if self.digits() <= DOUBLE_DIGITS {
            return self;
        }
        let dropped = self.digits() - (DOUBLE_DIGITS - 1);
        let unit = 10u64.pow(dropped as u32);
        Self {
            significand: (self.significand + unit / 2) / unit,
            exponent: self.exponent + dropped,
        }
    }

    /// Without the zeros at its end that stand below 10^`place`.
    fn without_zeros_below(mut self, place: i64) -> Self {
        while self.exponent < place && self.significand.is_multiple_of(10) {
            self.significand /= 10;
            self.exponent += 1;
        }
        self
    }
}

/// How finely the regulators of a table are given. Another program may have printed them again, to a fixed number of
/// digits or of places, and so have added zeros or noise: 9.49e4 becomes 94900.0, and 0.481 becomes 0.48099999999999998.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    most_digits: i64,
    finest_place: i64,
}

impl Precision {
    /// As some regulators of the table show it.
    pub(crate) fn of(regulators: impl Iterator<Item = Regulator>) -> Self {
        let mut precision = Self {
            most_digits: 1,
            finest_place: i64::MAX,
        };
        for regulator in regulators {
            let bare = regulator.without_noise().without_zeros_below(i64::MAX);
            precision.most_digits = precision.most_digits.max(bare.digits());
            precision.finest_place = precision.finest_place.min(bare.exponent);
        }
        precision
    }

    /// The digits of a regulator that mean something. One that is shorter than the others ends in zeros.
    #[inline]
    pub(crate) fn trim(self, written: Regulator) -> Regulator {
        let mut regulator = written.without_noise();
        let last_digit = regulator.exponent + regulator.digits() - self.most_digits;
        let place = last_digit.max(self.finest_place);
        while regulator.exponent > place && written.digits() <= DOUBLE_DIGITS {
            regulator.significand *= 10;
            regulator.exponent -= 1;
        }
        regulator.without_zeros_below(place)
    }
}

impl fmt::Display for Regulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.significand.to_string();
        if self.exponent == 0 {
            return f.write_str(&digits);
        }
        let whole_digits = digits.len() as i64 + self.exponent;
        if whole_digits == 0 {
            return write!(f, "0.{digits}");
        }
        if whole_digits > 0 && self.exponent < 0 {
            let (whole, fraction) = digits.split_at(whole_digits as usize);
            return write!(f, "{whole}.{fraction}");
        }
        let (first, rest) = digits.split_at(1);
        let point = if rest.is_empty() { "" } else { "." };
        write!(f, "{first}{point}{rest}e{}", whole_digits - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Regulator {
        Regulator::read(text.as_bytes(), b'.').unwrap()
    }

    #[test]
    fn a_regulator_is_held_to_the_digits_that_it_has() {
        for text in [
            "0.481",
            "1",
            "740",
            "9.49e4",
            "5.15325818041370",
            "1.25e400",
        ] {
            assert_eq!(read(text).to_string(), text);
        }
        let exact = read("1.2345678901234567890e400");
        assert!(read("1.23E+400").is_rounding_of(exact));
        assert!(read("1.23456789012346e400").is_rounding_of(exact));
        assert!(!read("1.24e400").is_rounding_of(exact));
        assert!(!read("1.23e399").is_rounding_of(exact));
        assert!(read("1.00").is_one());
        assert!(!read("10").is_one());
        for text in ["", "0", "-1", "1.2.3", "1e", "NaN"] {
            assert_eq!(Regulator::read(text.as_bytes(), b'.'), None);
        }
    }
}
