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

fn definite(size: u64) -> Counted {
    let with_middle = |b: u64| {
        let product = (b * b + size) / 4;
        let reduced = first_coefficients(b, product).filter(move |&a| b <= a && a <= product / a);
        reduced.map(move |a| {
            if b == 0 || b == a || a * a == product {
                1
            } else {
                2
            }
        })
    };
    let class_number = (size % 2..=(size / 3).isqrt())
        .step_by(2)
        .flat_map(with_middle)
        .sum();
    Counted {
        class_number,
        regulator: 1.0,
        unit_norm: None,
    }
}

/// The steps log((b + √D)/2a) add up to R round each cycle of reduced ideals, and so to hR over all of them.
fn indefinite(d: u64) -> Counted {
    let (root, floor) = ((d as f64).sqrt(), d.isqrt());
    let step = |a: u64, b: u64| libm::log((b as f64 + root) / (2 * a) as f64);
    let with_middle = |b: u64| {
        let reduced = first_coefficients(b, (d - b * b) / 4)
            .filter(move |a| floor - b < 2 * a && 2 * a <= floor + b);
        reduced.map(move |a| step(a, b))
    };
    let total: f64 = (2 - d % 2..=floor).step_by(2).flat_map(with_middle).sum();
    let (mut a, mut b, mut regulator, mut norm) = (1, floor - (floor + d) % 2, 0.0, 1);
    loop {
        (regulator, norm) = (regulator + step(a, b), -norm);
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
    (d.unsigned_abs() <= LIMIT).then(|| {
        if d < 0 {
            definite(d.unsigned_abs() as u64)
        } else {
            indefinite(d as u64)
        }
    })
}
