//! Refines roots that doubles can tell apart, to some hundreds of bits.
//!
//! The divisor of Weierstrass's correction is then known well enough in doubles. So a step takes only one value of the
//! polynomial in big numbers, and gains up to 50 bits. Of two conjugate roots only one is refined.

use dashu_int::IBig;

use super::point::{Point, Rough, rough_product};
use crate::algebra::lattices::wide::{bit_length, scaled};

/// Up to here a double holds a correction in units of the last bit, and the steps are fewer than doubling would repay.
const MOST_BITS: usize = 950;

/// Any two roots must differ by this share of their sizes, and by this much. A divisor is then right to 2^−24.
const SEPARATION: f64 = 1e-6;

/// The share by which a divisor may change while the points move.
const MOST_DRIFT: f64 = 1e-3;

fn size([x, y]: Rough) -> f64 {
    libm::hypot(x, y)
}

fn rough(point: &Point, bits: usize) -> Rough {
    [&point.x, &point.y].map(|part| scaled(part, bits as i64))
}

/// For each of the points, the product of its differences from all the others and from the conjugates. Nothing, if two
/// are close, or if a product nears the ends of the range of doubles.
fn divisors(points: &[Point], bits: usize) -> Option<Vec<Rough>> {
    let mut all: Vec<Rough> = points.iter().map(|point| rough(point, bits)).collect();
    let conjugates = points.iter().filter(|point| !point.is_real());
    all.extend(
        conjugates
            .map(|point| rough(point, bits))
            .map(|[x, y]| [x, -y]),
    );
    let length = |[x, y]: Rough| x.abs() + y.abs();
    let divisor = |index: usize| {
        let z = all[index];
        let mut product = [1.0, 0.0];
        for (_, &w) in all.iter().enumerate().filter(|&(other, _)| other != index) {
            let difference = [z[0] - w[0], z[1] - w[1]];
            product = rough_product(product, difference);
            let is_apart = length(difference) > SEPARATION * (1.0 + length(z) + length(w));
            if !(is_apart && (1e-100..1e100).contains(&length(product))) {
                return None;
            }
        }
        Some(product)
    };
    (0..points.len()).map(divisor).collect()
}

/// The value of the polynomial times 2^(bits + guard). Each step is rounded by less than √2 units.
fn value_at(shifted_coefficients: &[IBig], z: &Point, bits: usize) -> Point {
    let degree = shifted_coefficients.len() - 1;
    let mut value = Point::real(shifted_coefficients[degree].clone());
    for coefficient in shifted_coefficients[..degree].iter().rev() {
        value = if z.is_real() {
            Point::real((value.x * &z.x) >> bits)
        } else {
            value.times(z).map(|part| part >> bits)
        };
        value.x += coefficient;
    }
    value
}

/// Moves a point until its correction, which is known within 1/16 of a unit, is below a unit in both parts.
fn settle(polynomial: &[IBig], z: &mut Point, divisor: Rough, bits: usize) -> Option<()> {
    let n = polynomial.len() as f64 - 1.0;
    // The errors of Horner's rule grow by the powers of z, and by the division.
    let growth = libm::log2(n) + (n - 1.0) * libm::log2(size(rough(z, bits)) + 1.0);
    let log_divisor = libm::log2(size(divisor)) as i64;
    let guard = (growth as i64 - log_divisor + 8).max(0);
    let shifted: Vec<IBig> = polynomial
        .iter()
        .map(|c| c << (bits + guard as usize))
        .collect();
    let [c, d] = divisor.map(|part| libm::ldexp(part, -log_divisor as i32));
    let reciprocal = [c, -d].map(|part| part / (c * c + d * d));
    for _ in 0..bits / 16 {
        let value = value_at(&shifted, z, bits);
        let value = [&value.x, &value.y].map(|part| scaled(part, guard + log_divisor));
        let [x, y] = rough_product(value, reciprocal);
        if x.abs() < 1.0 && y.abs() < 1.0 {
            return Some(());
        }
        z.x -= IBig::try_from(x.trunc()).ok()?;
        if !z.is_real() {
            z.y -= IBig::try_from(y.trunc()).ok()?;
        }
    }
    None
}

/// The real roots and those above the axis, each within 1.6n units, from guesses of all the roots and in their order.
pub(super) fn refined(polynomial: &[IBig], guesses: &[Point], bits: usize) -> Option<Vec<Point>> {
    if bit_length(guesses.iter().flat_map(|point| [&point.x, &point.y])).max(bits) > MOST_BITS {
        return None;
    }
    let mut points = Vec::new();
    for guess in guesses {
        let [x, y] = rough(guess, bits);
        if y.abs() < 0.1 * SEPARATION * (1.0 + x.abs()) {
            points.push(Point::real(guess.x.clone()));
        } else if y > 0.0 {
            points.push(guess.clone());
        }
    }
    let count_all = |points: &[Point]| {
        points
            .iter()
            .map(|point| if point.is_real() { 1 } else { 2 })
            .sum::<usize>()
    };
    if count_all(&points) != guesses.len() {
        return None;
    }
    let used = divisors(&points, bits)?;
    for (point, &divisor) in points.iter_mut().zip(&used) {
        settle(polynomial, point, divisor, bits)?;
    }
    // The discs are those about the points as they are now. A disc about a real point holds a real root.
    let has_stayed =
        |(&[a, b], [c, d]): (&Rough, Rough)| size([a - c, b - d]) < MOST_DRIFT * size([c, d]);
    let is_sound = count_all(&points) == guesses.len()
        && points.iter().all(|point| point.y >= IBig::ZERO)
        && used.iter().zip(divisors(&points, bits)?).all(has_stayed);
    is_sound.then_some(points)
}
