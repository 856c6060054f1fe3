//! The bound that a certificate works to, and whether the certificate will fit its limits.

use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::UBig;

use crate::class_group::least_regulator::LEAST_REGULATOR;
use crate::class_group::proof::prime_count;
use crate::class_group::{Proof, ProofMode};
use crate::ring::integers::{Integers, most_digits};
use crate::runtime::{Error, Result};

/// The limits of the format.
pub(super) const MOST_BYTES: usize = 1 << 28;
const MOST_VALUES: usize = 1 << 25;
const MOST_DEGREE: usize = 32;
const MOST_ROOT_BITS: usize = 100_000;

/// Near the limit of the general method the transformations would not fit, so the discriminant has so many digits fewer.
const FEWER_DIGITS: usize = 10;

/// In degree 2 the general method finds few small elements in an ideal, and past this it takes minutes.
const MOST_QUADRATIC_DIGITS: usize = 28;

/// By default Minkowski's bound is taken up to here, where a checker needs about a minute.
const CHEAP_BOUND: u64 = 1_000_000;

/// The room that is left for a checker's error in the regulator.
const REGULATOR_MARGIN: f64 = 1.02;

/// The prime ideals up to this norm generate the class group: by Minkowski if it is proved, and otherwise by Bach.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub(crate) proof: Proof,
    pub(crate) value: u64,
}

pub(super) fn too_large(what: &str, bytes: f64) -> Error {
    Error::Limit(format!(
        "the certificate would be too large: {what} would take about {:.0} MB, and the limit is {} MB",
        bytes / f64::from(1 << 20),
        MOST_BYTES >> 20
    ))
}

/// Refuses what would take too many bytes, or hold too many numbers and lists.
fn check_size(what: &str, bytes: f64, values: f64) -> Result<()> {
    if bytes > MOST_BYTES as f64 {
        return Err(too_large(what, bytes));
    }
    if values > MOST_VALUES as f64 {
        return Err(Error::Limit(format!(
            "the certificate would be too large: {what} would hold about {values:.1e} numbers and lists, and the limit is 2^{}",
            MOST_VALUES.ilog2()
        )));
    }
    Ok(())
}

/// Refuses a finished certificate that is past the limits of the format.
pub(crate) fn check_text(json: &str) -> Result<()> {
    let values = json.bytes().filter(|byte| b",[{".contains(byte)).count();
    check_size("all its parts", json.len() as f64, values as f64)
}

/// Minkowski's bound, rounded down, with 3.141592 for π.
fn minkowski_bound(integers: &Integers) -> UBig {
    let n = integers.degree();
    let factorial: UBig = (1..=n).map(UBig::from).product();
    let numerator = factorial * UBig::from(4_000_000u32).pow(integers.complex_places());
    let denominator =
        UBig::from(n).pow(n) * UBig::from(3_141_592u32).pow(integers.complex_places());
    (numerator.sqr() * (&integers.discriminant).unsigned_abs() / denominator.sqr()).sqrt()
}

/// Bach's bound 12 log² |Δ|, rounded up, with 0.6932 for each binary digit.
fn bach_bound(integers: &Integers) -> u64 {
    let logarithm = 6932 * (&integers.discriminant).unsigned_abs().bit_len() as u64;
    (12 * logarithm * logarithm).div_ceil(100_000_000)
}

/// About the bytes of the descents up to a bound. There is one for each prime, on average.
fn bytes_of_descents(degree: usize, bound: f64) -> f64 {
    let digits = libm::log10(bound.max(10.0));
    prime_count(bound) * (10.0 + 3.0 * digits + 2.5 * degree as f64)
}

/// About the numbers and lists in those descents.
fn values_of_descents(degree: usize, bound: f64) -> f64 {
    prime_count(bound) * (degree + 7) as f64
}

impl Bound {
    /// Refuses a field that can have no certificate.
    pub(crate) fn check_field(degree: usize, discriminant: &UBig) -> Result<()> {
        let digits = match degree {
            2 => MOST_QUADRATIC_DIGITS,
            _ => most_digits(degree) - FEWER_DIGITS,
        };
        if degree > MOST_DEGREE {
            return Err(Error::Limit(format!(
                "there is no certificate above degree {MOST_DEGREE}"
            )));
        }
        if *discriminant > UBig::from(10u8).pow(digits) {
            return Err(Error::Limit(format!(
                "the discriminant is too large for a certificate: the limit in degree {degree} is 10^{digits}"
            )));
        }
        Ok(())
    }

    pub(crate) fn choose(integers: &Integers, mode: ProofMode) -> Result<Self> {
        let minkowski = minkowski_bound(integers);
        let bach = bach_bound(integers);
        let most = match mode {
            ProofMode::Grh => bach,
            ProofMode::Auto => bach.max(CHEAP_BOUND),
            ProofMode::Proved => {
                let size = minkowski.to_f64().value();
                check_size(
                    &format!("the relations up to Minkowski's bound, {size:.1e},"),
                    bytes_of_descents(integers.degree(), size),
                    values_of_descents(integers.degree(), size),
                )?;
                u64::MAX
            }
        };
        Ok(match u64::try_from(minkowski) {
            Ok(value) if value <= most => Self {
                proof: Proof::Proved,
                value,
            },
            _ => Self {
                proof: Proof::Grh,
                value: bach,
            },
        })
    }
}

/// A bound on the index of units that have this regulator, unless the symbols up to it would not fit.
pub(super) fn unit_index_bound(integers: &Integers, regulator: f64, bound: Bound) -> Result<u64> {
    let end = REGULATOR_MARGIN * regulator / LEAST_REGULATOR;
    let rank = integers.unit_rank() as f64;
    let digits = libm::log10(end.max(10.0));
    let of_symbols =
        prime_count(end) * (digits + 5.0 + rank * (3.0 * digits + 14.0 + rank * digits));
    let values_of_symbols = prime_count(end) * (3.0 + rank * (rank + 5.0));
    let (degree, size) = (integers.degree(), bound.value as f64);
    check_size(
        &format!(
            "for the regulator {regulator:.1e}, the symbols that show the units to be fundamental"
        ),
        of_symbols + bytes_of_descents(degree, size),
        values_of_symbols + values_of_descents(degree, size),
    )?;
    Ok(end as u64)
}

pub(super) fn check_precision(bits: usize) -> Result<usize> {
    if bits > MOST_ROOT_BITS {
        return Err(Error::Limit(format!(
            "the certificate would be too large: its roots would need {bits} bits, and the limit is {MOST_ROOT_BITS}"
        )));
    }
    Ok(bits)
}
