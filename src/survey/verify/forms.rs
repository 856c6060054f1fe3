//! Class numbers and regulators of quadratic orders from a list of all reduced forms, as Gauss would have found them.

use crate::arith::factor::factor;
use crate::arith::modular::gcd;

/// The count factors about √|D|/2 numbers, which here takes a tenth of a second.
const LIMIT: u128 = 10_000_000_000;

/// Far more than the relative rounding error of a sum of 10^6 positive doubles.
pub(super) const PRECISION: f64 = 1e-9;

pub(super) struct Counted {
    pub(super) class_number: u64,
    /// 1 if D < 0.
    pub(super) regulator: f64,
    pub(super) unit_norm: Option<i8>,
}

/// The a > 0 of the primitive forms (a, b, ±c) with the given product ac.
fn first_coefficients(b: u64, product: u64) -> impl Iterator<Item = u64> {
    let mut divisors = vec![1];
    for (p, exponent) in factor(product) {
        for index in 0..divisors.len() * exponent as usize {
            divisors.push(divisors[index] * p);
        }
    }
    divisors
        .into_iter()
        .filter(move |&a| gcd(gcd(a, b), product / a) == 1)
}

/// Counts the reduced forms of discriminant −`size`, which have |b| ≤ a ≤ c.
fn definite(size: u64) -> Counted {
    let mut class_number = 0;
    for b in (size % 2..=(size / 3).isqrt()).step_by(2) {
        let product = (b * b + size) / 4;
        for a in first_coefficients(b, product) {
            let c = product / a;
            if b <= a && a <= c {
                // The form with −b is reduced too, unless this one is ambiguous.
                let is_ambiguous = b == 0 || b == a || a == c;
                class_number += if is_ambiguous { 1 } else { 2 };
            }
        }
    }
    Counted {
        class_number,
        regulator: 1.0,
        unit_norm: None,
    }
}

/// The steps log((b + √D)/2a) add up to R round each cycle of reduced ideals, and so to hR over all of them.
fn indefinite(d: u64) -> Counted {
    let root = (d as f64).sqrt();
    let floor = d.isqrt();
    let step = |a: u64, b: u64| libm::log((b as f64 + root) / (2 * a) as f64);
    let mut total = 0.0;
    for b in (2 - d % 2..=floor).step_by(2) {
        for a in first_coefficients(b, (d - b * b) / 4) {
            if floor - b < 2 * a && 2 * a <= floor + b {
                total += step(a, b);
            }
        }
    }
    // Once round the principal cycle. Each step changes the sign of the norm.
    let mut a = 1;
    let mut b = floor - (floor + d) % 2;
    let mut regulator = 0.0;
    let mut norm = 1;
    loop {
        regulator += step(a, b);
        norm = -norm;
        a = (d - b * b) / (4 * a);
        b = floor - (floor + b) % (2 * a);
        if a == 1 {
            return Counted {
                class_number: (total / regulator).round() as u64,
                regulator,
                unit_norm: Some(norm),
            };
        }
    }
}

/// For a discriminant d, unless it is too large.
pub(super) fn count_forms(d: i128) -> Option<Counted> {
    if d.unsigned_abs() > LIMIT {
        return None;
    }
    let size = d.unsigned_abs() as u64;
    Some(if d < 0 {
        definite(size)
    } else {
        indefinite(size)
    })
}
