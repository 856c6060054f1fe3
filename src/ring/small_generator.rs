//! The shortest generators of a field of degree above 4, by a search that is cut off if it grows long.
//!
//! Where the search is complete, the result does not depend on how the field was given.

use dashu_int::IBig;
use rustc_hash::FxHashSet;

use super::integers::Integers;
use super::order::Primitive;
use super::prime::{Element, widened};
use crate::algebra::lattices::enumeration::short_vectors;
use crate::algebra::lattices::small::dot;
use crate::algebra::matrices::linear::Vector;
use crate::arith::random::Random;

/// Some milliseconds. Subfields of small discriminant may have millions of integers that are shorter than any generator.
const MOST_STEPS: u64 = 100_000;

/// Conjugates that agree to this share of the element's length count as equal.
const SAME_CONJUGATE: f64 = 1e-9;

/// The embeddings after the first that seem to agree with the first at a point, as bits.
fn coincidences(integers: &Integers, point: &[f64]) -> u64 {
    let (real, complex) = point.split_at(integers.real_places());
    let mut conjugates: Vec<[f64; 2]> = real.iter().map(|&x| [x, x]).collect();
    for pair in complex.chunks(2) {
        conjugates.extend([[pair[0], pair[1]], [pair[1], pair[0]]]);
    }
    let tolerance = SAME_CONJUGATE * dot(point, point).sqrt();
    let [x, y] = conjugates[0];
    let mut bits = 0;
    for [u, v] in &conjugates[1..] {
        bits = bits << 1 | u64::from((x - u).abs() + (y - v).abs() <= tolerance);
    }
    bits
}

/// An element generates the field if its first conjugate differs from all the others.
fn seems_primitive(integers: &Integers, element: &[i64]) -> bool {
    coincidences(integers, &integers.rough_point(element)) == 0
}

/// How many elements at the start of the basis seem to lie in one proper subfield.
fn leading_in_a_subfield(integers: &Integers) -> usize {
    let mut common = u64::MAX;
    let stays_inside = |point: &&Vec<f64>| {
        common &= coincidences(integers, point);
        common != 0
    };
    integers.points.iter().take_while(stays_inside).count()
}

fn squared_length(integers: &Integers, element: &[i64]) -> f64 {
    let point = integers.rough_point(element);
    dot(&point, &point)
}

/// The shortest element of the basis that seems to generate the field, or else the shortest of some random sums.
fn first_candidate(integers: &Integers, random: &mut Random) -> Element {
    let n = integers.degree();
    let mut candidates: Vec<Element> = (1..n)
        .map(|k| (0..n).map(|j| i64::from(j == k)).collect())
        .collect();
    for terms in 2.. {
        candidates.retain(|element| seems_primitive(integers, element));
        let length = |element: &Element| squared_length(integers, element);
        if let Some(shortest) = candidates
            .drain(..)
            .min_by(|x, y| length(x).total_cmp(&length(y)))
        {
            return shortest;
        }
        for _ in 0..n * n {
            let mut sum = Element::from_elem(0, n);
            for _ in 0..terms {
                sum[1 + random.below(n - 1)] += [1, -1][random.below(2)];
            }
            candidates.push(sum);
        }
    }
    Element::new()
}

/// The generators that tie for the least length that was found, up to sign, and one for each polynomial.
pub(super) fn shortest_generators(integers: &Integers, tie: f64) -> Vec<Primitive> {
    let mut random = Random::default();
    let mut found = vec![first_candidate(integers, &mut random)];
    let mut shortest = squared_length(integers, &found[0]);
    short_vectors(
        &integers.points,
        leading_in_a_subfield(integers),
        shortest * (1.0 + tie),
        MOST_STEPS,
        &mut |element, length| {
            if seems_primitive(integers, element) {
                if length < shortest * (1.0 - tie) {
                    shortest = length;
                    found.clear();
                }
                found.push(element.into());
            }
            shortest * (1.0 + tie)
        },
    );

    let mut polynomials = FxHashSet::default();
    let mut generators = Vec::new();
    for element in found.iter().map(|element| widened(element)) {
        if polynomials.insert(integers.algebra.powers(&element).polynomial) {
            generators.extend(Primitive::of(&integers.algebra, &element));
        }
    }
    // Rounding may have misled the search. Nearly every larger element generates the field.
    while generators.is_empty() {
        let n = integers.degree();
        let element: Vector = (0..n).map(|_| IBig::from(random.below(n))).collect();
        generators.extend(Primitive::of(&integers.algebra, &element));
    }
    generators
}
