//! A small generator of the field that does not depend on how the field was given.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::integers::Integers;
use super::order::Primitive;
use crate::algebra::lattices::small::dot;
use crate::runtime::{Error, Result};

/// The integers outside Q that may be the shortest to generate the field, up to sign, with their squared lengths.
///
/// If the second basis element lies in a subfield it may be far shorter than any generator, and rounding could not
/// tell its multiples apart. So those multiples are bounded by a condition that rounding does not disturb.
fn candidates(integers: &Integers) -> Vec<(f64, [i64; 4])> {
    let n = integers.degree() as f64;
    let trace = |element: &[i64; 4]| integers.point(element).iter().sum::<f64>();
    let across = |element: &[i64; 4]| -> [f64; 4] {
        let mean = trace(element) / n;
        let point = integers.point(element);
        std::array::from_fn(|k| {
            if k < integers.degree() {
                point[k] - mean
            } else {
                0.0
            }
        })
    };
    let (second, mut found) = (across(&[0, 1, 0, 0]), Vec::new());
    for (third, fourth) in (0..=if n > 3.0 { 2 } else { 0 })
        .flat_map(|fourth| (-2..=2).map(move |third| (third, fourth)))
    {
        let centre = -dot(&across(&[0, 0, third, fourth]), &second) / dot(&second, &second);
        for multiple in ((centre - 1.501).ceil() as i64..=(centre + 1.501).floor() as i64)
            .filter(|&multiple| (fourth, third, multiple) > (0, 0, 0))
        {
            let centre = -trace(&[0, multiple, third, fourth]) / n;
            let elements = ((centre - 0.55).ceil() as i64..=(centre + 0.55).floor() as i64)
                .map(|constant| [constant, multiple, third, fourth]);
            found.extend(elements.map(|element| {
                (
                    dot(&integers.point(&element), &integers.point(&element)),
                    element,
                )
            }));
        }
    }
    found.sort_by(|x, y| x.0.total_cmp(&y.0));
    found
}

/// The generator of least length; among those, of least index, and then with the least coefficients from the top.
pub(crate) fn least_generator(integers: &Integers) -> Result<Primitive> {
    let (mut shortest, mut found) = (f64::MAX, Vec::new());
    for (length, element) in candidates(integers) {
        if length * (1.0 - 1e-10) > shortest {
            break;
        }
        let element: Vec<IBig> = element[..integers.degree()]
            .iter()
            .map(|&x| x.into())
            .collect();
        if let Some(generator) = Primitive::of(&integers.algebra, &element) {
            shortest = shortest.min(length);
            found.extend([generator.negated(), generator]);
        }
    }
    let key = |generator: &Primitive| {
        let coefficients = generator
            .polynomial
            .iter()
            .rev()
            .map(|c| (c.unsigned_abs(), *c > IBig::ZERO));
        (
            (&generator.denominator).unsigned_abs(),
            coefficients.collect::<Vec<_>>(),
        )
    };
    found
        .into_iter()
        .min_by_key(key)
        .ok_or_else(|| Error::Internal("a field has no small generator".into()))
}

impl Primitive {
    fn negated(&self) -> Self {
        let flipped = |coefficients: &[IBig], parity: usize| {
            coefficients
                .iter()
                .enumerate()
                .map(|(k, c)| if k % 2 == parity { c.clone() } else { -c })
                .collect()
        };
        Self {
            polynomial: flipped(&self.polynomial, self.basis.len() % 2),
            basis: self.basis.iter().map(|row| flipped(row, 0)).collect(),
            denominator: self.denominator.clone(),
        }
    }
}
