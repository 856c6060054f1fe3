//! Ideals with big coefficients: products, reduction, and two generators.

use std::sync::Arc;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::integers::Integers;
use super::order::Primitive;
use super::prime::{Prime, widened};
use super::{Number, Representative};
use crate::algebra::lattices::enumeration::{find_vector, log_determinant, short_vectors};
use crate::algebra::lattices::small::dot;
use crate::algebra::lattices::wide::{ROUND_BITS, bit_length, combination, reduce_round, scaled};
use crate::algebra::matrices::hermite::{hermite_form, index_of, is_in_lattice};
use crate::algebra::matrices::linear::{Vector, adjugate_row, unit_vector};
use crate::arith::power::product_of_powers;
use crate::arith::random::Random;

/// The weights under which all places count alike.
pub(crate) const LEVEL: [f64; 64] = [0.0; 64];

/// The bits to which the scale of a weighted place is taken.
const SCALE_BITS: f64 = 40.0;

/// The search for a short element is cut off after about a millisecond.
const MOST_STEPS: u64 = 20_000;

/// An integral ideal, in Hermite's form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Ideal(Vec<Vector>);

impl Ideal {
    /// Its least positive integer.
    pub(crate) fn minimum(&self) -> &IBig {
        &self.0[0][0]
    }

    pub(crate) fn basis(&self) -> &[Vector] {
        &self.0
    }

    pub(crate) fn norm(&self) -> IBig {
        index_of(&self.0)
    }

    /// The greatest rational integer that divides it.
    pub(crate) fn content(&self) -> UBig {
        let mut content = self.minimum().unsigned_abs();
        for x in self.0.iter().rev().flatten() {
            if content.is_one() {
                break;
            }
            content = content.gcd(x);
        }
        content
    }

    /// Whether a rational integer generates it.
    pub(crate) fn is_rational(&self) -> bool {
        self.content().as_ibig() == self.minimum()
    }

    /// By a positive divisor of its content.
    pub(crate) fn divided(&self, divisor: &IBig) -> Self {
        Self(
            self.0
                .iter()
                .map(|row| row.iter().map(|x| x / divisor).collect())
                .collect(),
        )
    }

    /// By a positive integer.
    pub(crate) fn scaled(&self, factor: &IBig) -> Self {
        Self(
            self.0
                .iter()
                .map(|row| row.iter().map(|x| x * factor).collect())
                .collect(),
        )
    }

    pub(crate) fn contains(&self, element: &[IBig]) -> bool {
        is_in_lattice(&self.0, element)
    }
}

/// A short element α of an ideal I, and the ideal J for which I/α = J/min J.
pub(crate) struct Reduced {
    pub(crate) alpha: Vector,
    pub(crate) ideal: Ideal,
}

/// The arithmetic of one field's ideals.
pub(crate) struct Ideals {
    pub(crate) integers: Arc<Integers>,
    /// The basis in Minkowski's space, times 2^bits.
    pub(crate) embedded: Vec<Vector>,
    pub(crate) bits: usize,
}

/// Which element of an ideal a reduction takes.
#[derive(Clone, Copy)]
pub(crate) enum Aim {
    Short,
    /// The ideal has a generator whose conjugates the weights make equal in size. No other element is so short.
    Generator,
}

/// A short combination of n reduced rows, whose first n entries count. Up to degree 4 it is the shortest with the
/// coefficients 0 and ±1.
fn short_combination(rows: &[Vector], aim: Aim, log_discriminant: f64) -> Vector {
    let n = rows.len();
    let size = bit_length(&rows[0][..n]) as i64;
    let rough = |row: &Vector| row[..n].iter().map(|x| scaled(x, size)).collect();
    let points: Vec<Vec<f64>> = rows.iter().map(rough).collect();
    if n > 4 {
        if let Aim::Generator = aim {
            // The lattice is that of the integers, on another scale, and there 1 has the squared length n.
            let scale = libm::exp((2.0 * log_determinant(&points) - log_discriminant) / n as f64);
            if let Some(vector) = find_vector(&points, n as f64 * scale * (1.0 + 1e-6), |_| true) {
                return widened(&vector);
            }
        }
        let mut best = unit_vector(n, 0);
        short_vectors(
            &points,
            0,
            dot(&points[0], &points[0]),
            MOST_STEPS,
            &mut |vector, length| {
                best = widened(vector);
                length * (1.0 - 1e-12)
            },
        );
        return best;
    }
    // The digits of a code in base 3 are the coefficients, with 2 for −1.
    let coefficient = |code: i32, j: usize| (code / 3i32.pow(j as u32) + 1) % 3 - 1;
    let squared_length = |code: i32| {
        let mut sum = 0.0;
        for k in 0..n {
            let terms = points
                .iter()
                .enumerate()
                .map(|(j, point)| f64::from(coefficient(code, j)) * point[k]);
            sum += terms.sum::<f64>().powi(2);
        }
        sum
    };
    let codes = 1..3i32.pow(n as u32);
    let best = codes
        .min_by(|&x, &y| f64::total_cmp(&squared_length(x), &squared_length(y)))
        .unwrap_or(1);
    (0..n).map(|j| coefficient(best, j).into()).collect()
}

impl Ideals {
    /// Spare bits that do for a generator of any ideal, whatever the regulator.
    const USUAL_SPARE: usize = 192;

    /// Bits enough for the product of two reduced ideals, however it is weighted.
    fn least_bits(integers: &Integers) -> usize {
        192 + 8 * integers.discriminant.bit_len()
    }

    /// With `spare` bits more than a reduction needs.
    pub(crate) fn new(integers: &Arc<Integers>, spare: usize) -> Self {
        let bits = Self::least_bits(integers) + spare;
        Self {
            integers: Arc::clone(integers),
            embedded: integers.embedded(bits),
            bits,
        }
    }

    /// For a class group that is kept.
    pub(crate) fn for_generators(integers: &Arc<Integers>) -> Self {
        let bits = Self::least_bits(integers) + Self::USUAL_SPARE;
        Self {
            integers: Arc::clone(integers),
            embedded: integers.embedded_again(bits),
            bits,
        }
    }

    /// The ideal that these rows span together with the multiples of an integer.
    pub(crate) fn span(&self, rows: impl IntoIterator<Item = Vector>, integer: &IBig) -> Ideal {
        Ideal(hermite_form(rows, self.integers.degree(), integer))
    }

    pub(crate) fn whole(&self) -> Ideal {
        self.span([], &IBig::ONE)
    }

    pub(crate) fn of_prime(&self, prime: &Prime) -> Ideal {
        self.span(prime.generators(self.integers.degree()), &prime.p.into())
    }

    /// Elements that generate an ideal. In high degree two are worth looking for.
    pub(super) fn generators(&self, ideal: &Ideal) -> Vec<Vector> {
        const TRIES: usize = 4;
        if self.integers.degree() > 4 {
            let mut random = Random::default();
            for _ in 0..TRIES {
                let coefficients: Vector =
                    ideal.0.iter().map(|_| random.below(16).into()).collect();
                let element = combination(&coefficients, &ideal.0);
                if self.is_second_generator(ideal, &element) {
                    return vec![ideal.0[0].clone(), element];
                }
            }
        }
        ideal.0.clone()
    }

    pub(crate) fn mul(&self, first: &Ideal, second: &Ideal) -> Ideal {
        let mut products = Vec::new();
        for x in &self.generators(first) {
            let matrix = self.integers.algebra.matrix(x);
            products.extend(second.0.iter().map(|y| combination(y, &matrix)));
        }
        self.span(products, &(first.minimum() * second.minimum()))
    }

    /// Where an element lies when each place is scaled by e^−weight, up to a factor that all elements share.
    fn weighted_point(&self, element: &[IBig], weights: &[f64]) -> Vector {
        let heaviest = weights.iter().copied().fold(f64::MIN, f64::max);
        let mut point = combination(element, &self.embedded);
        for (coordinate, x) in point.iter_mut().enumerate() {
            let weight = weights[self.integers.place_of(coordinate)];
            let twos = (heaviest - weight) / std::f64::consts::LN_2;
            *x *= libm::exp2(twos.fract() + SCALE_BITS) as i64;
            *x <<= twos as usize;
        }
        point
    }

    /// A short combination of an LLL-reduced basis under the weights, and then that basis.
    fn short_elements(&self, ideal: &Ideal, weights: &[f64], aim: Aim) -> Vec<Vector> {
        let n = self.integers.degree();
        // A row is a point, followed by its coordinates in the ideal's basis.
        let mut rows = Vec::new();
        for (index, element) in ideal.0.iter().enumerate() {
            let mut row = self.weighted_point(element, weights);
            row.extend(unit_vector(n, index));
            rows.push(row);
        }
        // The rounds go on until the coordinates no longer weigh against the shortest vector.
        let weighs =
            |row: &Vector, shift: usize| bit_length(&row[..n]) < shift + bit_length(&row[n..]) + 16;
        let mut shift = bit_length(rows.iter().flatten());
        while shift > 0 && rows.iter().any(|row| weighs(row, shift)) {
            shift = shift.saturating_sub(ROUND_BITS);
            reduce_round(&mut rows, n, shift);
        }
        let shortest = combination(
            &short_combination(&rows, aim, self.integers.log_discriminant()),
            &rows,
        );
        rows.insert(0, shortest);
        rows.iter()
            .map(|row| combination(&row[n..], &ideal.0))
            .collect()
    }

    pub(crate) fn reduced_basis(&self, ideal: &Ideal) -> Vec<Vector> {
        self.short_elements(ideal, &LEVEL, Aim::Short).split_off(1)
    }

    /// Divides an ideal by an element of it that is short when each place is scaled by e^−weight.
    pub(crate) fn reduce(&self, ideal: &Ideal, weights: &[f64], aim: Aim) -> Reduced {
        let algebra = &self.integers.algebra;
        let alpha = self.short_elements(ideal, weights, aim).swap_remove(0);
        // α times its cofactor is its norm.
        let matrix = algebra.matrix(&alpha);
        let cofactor = adjugate_row(&matrix, 0);
        let norm: IBig = cofactor
            .iter()
            .zip(&matrix)
            .map(|(x, row)| x * &row[0])
            .sum();
        let norm = norm.unsigned_abs();

        let matrix = algebra.matrix(&cofactor);
        let mut rows: Vec<Vector> = ideal
            .0
            .iter()
            .map(|row| combination(row, &matrix))
            .collect();
        let mut content = norm.clone();
        for x in rows.iter().flatten() {
            content = content.gcd(x);
        }
        for x in rows.iter_mut().flatten() {
            *x /= &content;
        }
        Reduced {
            alpha,
            ideal: self.span(rows, &(norm / content).into()),
        }
    }

    /// Reduction gains nothing below about the root of the discriminant, or below 15 bits.
    pub(super) fn is_small(&self, ideal: &Ideal) -> bool {
        2 * ideal.minimum().bit_len() <= self.integers.discriminant.bit_len().max(30)
    }

    /// A small ideal in the class of a product of powers.
    pub(crate) fn product(&self, powers: &[(Ideal, UBig)]) -> Ideal {
        product_of_powers(powers, self.whole(), |first, second| {
            let product = self.mul(first, second);
            if self.is_small(&product) {
                return product;
            }
            self.reduce(&product, &LEVEL, Aim::Short).ideal
        })
    }

    /// Whether an element generates the ideal together with its least integer.
    pub(super) fn is_second_generator(&self, ideal: &Ideal, element: &[IBig]) -> bool {
        self.span(self.integers.algebra.matrix(element), ideal.minimum()) == *ideal
    }

    /// A short element that does. Every invertible ideal has many.
    pub(crate) fn second_generator(&self, ideal: &Ideal) -> Vector {
        let generates = |element: &[IBig]| self.is_second_generator(ideal, element);
        let short = self.short_elements(ideal, &LEVEL, Aim::Short);
        if let Some(element) = short.iter().find(|element| generates(element)) {
            return element.clone();
        }
        // Random combinations follow, whose coefficients slowly grow.
        let mut random = Random::default();
        let mut attempt = 16;
        loop {
            let draw = |_| IBig::from(random.below(attempt / 8)) - attempt / 16;
            let coefficients: Vector = short.iter().map(draw).collect();
            let element = combination(&coefficients, &short);
            if generates(&element) {
                return element;
            }
            attempt += 1;
        }
    }

    /// Two generators, as polynomials in x.
    pub(crate) fn representative(&self, ideal: &Ideal, x: &Primitive) -> Representative {
        let second = x.number(&self.second_generator(ideal), &IBig::ONE);
        Representative::Ideal([Number::integer(ideal.minimum().clone()), second])
    }
}
