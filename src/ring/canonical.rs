//! A small generator of the field that does not depend on how the field was given.
//!
//! It is the shortest under the trace form, so its polynomial can serve as the field's name. Above degree 4 the search
//! may be cut off: see [`super::small_generator`].

use std::ops::RangeInclusive;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::integers::Integers;
use super::order::Primitive;
use super::prime::widened;
use super::small_generator::shortest_generators;
use crate::algebra::lattices::small::dot;
use crate::algebra::matrices::linear::Vector;
use crate::arith::arrays::from_fn;
use crate::runtime::{Error, Result};

/// Squared lengths that agree to this share count as equal. It is far above the rounding of doubles.
pub(crate) const TIE: f64 = 1e-10;

/// An integer of a cubic or quartic field.
type Element = [i64; 4];

struct Candidate {
    squared_length: f64,
    element: Element,
}

fn integers_within(radius: f64, centre: f64) -> RangeInclusive<i64> {
    (centre - radius).ceil() as i64..=(centre + radius).floor() as i64
}

/// The points of a reduced basis of a cubic or quartic field, whose first element is 1.
pub(super) struct Frame<'a> {
    pub(super) degree: usize,
    pub(super) places: &'a [[f64; 4]; 4],
}

impl Frame<'_> {
    fn point(&self, element: &Element) -> [f64; 4] {
        from_fn(|k| (0..4).map(|j| element[j] as f64 * self.places[j][k]).sum())
    }
}

fn mean_conjugate(frame: &Frame, element: &Element) -> f64 {
    frame.point(element).iter().sum::<f64>() / frame.degree as f64
}

/// The part of an element that is orthogonal to Q.
fn projection(frame: &Frame, element: &Element) -> [f64; 4] {
    let mean = mean_conjugate(frame, element);
    let point = frame.point(element);
    from_fn(|k| {
        if k < frame.degree {
            point[k] - mean
        } else {
            0.0
        }
    })
}

/// The integers outside Q that may be the shortest to generate the field, up to sign, the shortest first.
///
/// If the second basis element lies in a subfield it may be far shorter than any generator, and rounding could not
/// tell its multiples apart. So those multiples are bounded by a condition that rounding does not disturb.
fn candidates(frame: &Frame) -> Vec<Candidate> {
    let of_second = projection(frame, &[0, 1, 0, 0]);
    let most_fourth = if frame.degree > 3 { 2 } else { 0 };
    let mut found = Vec::new();
    for fourth in 0..=most_fourth {
        for third in -2..=2 {
            let rest = projection(frame, &[0, 0, third, fourth]);
            let best_second = -dot(&rest, &of_second) / dot(&of_second, &of_second);
            for second in integers_within(1.501, best_second) {
                if [fourth, third, second] <= [0; 3] {
                    continue;
                }
                let best_constant = -mean_conjugate(frame, &[0, second, third, fourth]);
                for constant in integers_within(0.55, best_constant) {
                    let element = [constant, second, third, fourth];
                    let point = frame.point(&element);
                    found.push(Candidate {
                        squared_length: dot(&point, &point),
                        element,
                    });
                }
            }
        }
    }
    found.sort_by(|x, y| x.squared_length.total_cmp(&y.squared_length));
    found
}

/// Orders generators by their index, and then by their coefficients from the top: by size, with the negative one first.
fn tie_break(generator: &Primitive) -> (UBig, Vec<(UBig, bool)>) {
    let from_the_top = generator.polynomial.iter().rev();
    let coefficients = from_the_top.map(|c| (c.unsigned_abs(), *c > IBig::ZERO));
    (
        (&generator.denominator).unsigned_abs(),
        coefficients.collect(),
    )
}

/// What `of_generator` gives for the shortest elements for which it gives anything, up to sign.
pub(super) fn shortest_candidates<T>(
    frame: &Frame,
    mut of_generator: impl FnMut(&Element) -> Option<T>,
) -> Vec<T> {
    let mut shortest = f64::MAX;
    let mut found = Vec::new();
    for Candidate {
        squared_length,
        element,
    } in candidates(frame)
    {
        if squared_length * (1.0 - TIE) > shortest {
            break;
        }
        if let Some(generator) = of_generator(&element) {
            shortest = shortest.min(squared_length);
            found.push(generator);
        }
    }
    found
}

/// The generator of least length; among those, of least index, and then with the least coefficients from the top.
pub(crate) fn least_generator(integers: &Integers) -> Result<Primitive> {
    let shortest = if integers.degree() <= 4 {
        let frame = Frame {
            degree: integers.degree(),
            places: &integers.places,
        };
        shortest_candidates(&frame, |element| {
            Primitive::of(&integers.algebra, &widened(&element[..frame.degree]))
        })
    } else {
        shortest_generators(integers, TIE)
    };
    let of_both_signs = shortest
        .into_iter()
        .flat_map(|generator| [negated(&generator), generator]);
    let least = of_both_signs.min_by_key(tie_break);
    least.ok_or_else(|| Error::Internal("a field has no small generator".into()))
}

/// Changes the signs of the coefficients whose degree does not have this parity.
fn flipped(coefficients: &[IBig], parity: usize) -> Vector {
    let signed = |(k, c): (usize, &IBig)| if k % 2 == parity { c.clone() } else { -c };
    coefficients.iter().enumerate().map(signed).collect()
}

fn negated(generator: &Primitive) -> Primitive {
    let degree = generator.basis.len();
    let mut powers = generator.powers.clone();
    for x in powers.iter_mut().skip(1).step_by(2).flatten() {
        *x = -&*x;
    }
    Primitive {
        polynomial: flipped(&generator.polynomial, degree % 2),
        basis: generator.basis.iter().map(|row| flipped(row, 0)).collect(),
        denominator: generator.denominator.clone(),
        powers,
    }
}
