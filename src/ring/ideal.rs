//! Ideals with big coefficients: products, reduction, and two generators. They serve only to write answers down.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::integers::Integers;
use super::order::Primitive;
use super::prime::Prime;
use super::table::dot;
use super::{Number, Representative};
use crate::algebra::lattices::wide::{ROUND_BITS, bit_length, combination, reduce_round, scaled};
use crate::algebra::matrices::linear::{Vector, adjugate_row, hermite_form, unit_vector};
use crate::arith::power::product_of_powers;
use crate::arith::random::Random;
use crate::runtime::Result;

/// An integral ideal, in Hermite's form.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Ideal(Vec<Vector>);

/// The arithmetic of one field's ideals.
pub(crate) struct Ideals {
    pub(crate) integers: Integers,
    /// The basis in Minkowski's space, times 2^bits.
    pub(crate) embedded: Vec<Vector>,
    pub(crate) bits: usize,
}

impl Ideal {
    /// Its least positive integer.
    pub(crate) fn minimum(&self) -> &IBig {
        &self.0[0][0]
    }
}

impl Ideals {
    /// With bits enough for the product of two reduced ideals, however it is weighted, and `spare` more.
    pub(crate) fn new(integers: &Integers, spare: usize) -> Result<Self> {
        let bits = 192 + 8 * integers.discriminant.bit_len() + spare;
        Ok(Self {
            integers: integers.clone(),
            embedded: integers.embedded(bits)?,
            bits,
        })
    }

    pub(crate) fn of_prime(&self, prime: &Prime) -> Ideal {
        self.span(prime.generators(self.integers.degree()), &prime.p.into())
    }

    /// Two generators, as polynomials in x.
    pub(crate) fn representative(&self, ideal: &Ideal, x: &Primitive) -> Representative {
        let second = x.number(&self.second_generator(ideal), &IBig::ONE);
        Representative::Ideal([Number::integer(ideal.minimum().clone()), second])
    }

    /// The ideal that these rows span together with the multiples of an integer.
    pub(crate) fn span(&self, rows: impl IntoIterator<Item = Vector>, integer: &IBig) -> Ideal {
        Ideal(hermite_form(rows, self.integers.degree(), integer))
    }

    pub(crate) fn whole(&self) -> Ideal {
        self.span([], &IBig::ONE)
    }

    pub(crate) fn mul(&self, first: &Ideal, second: &Ideal) -> Ideal {
        let products = first
            .0
            .iter()
            .map(|x| self.integers.algebra.matrix(x))
            .flat_map(|matrix| second.0.iter().map(move |y| combination(y, &matrix)));
        self.span(products, &(first.minimum() * second.minimum()))
    }

    /// A reduced basis, with the shortest small combination first, when each place is scaled by e^−weight.
    fn short_elements(&self, ideal: &Ideal, weights: &[f64]) -> Vec<Vector> {
        let (n, top) = (
            self.integers.degree(),
            weights.iter().copied().fold(f64::MIN, f64::max),
        );
        let scale = |(coordinate, x): (usize, IBig)| {
            let twos = (top - weights[self.integers.place_of(coordinate)]) / std::f64::consts::LN_2;
            (x * (libm::exp2(twos.fract() + 40.0) as i64)) << twos as usize
        };
        let row = |(index, x): (usize, &Vector)| {
            combination(x, &self.embedded)
                .into_iter()
                .enumerate()
                .map(scale)
                .chain(unit_vector(n, index))
                .collect()
        };
        let mut rows: Vec<Vector> = ideal.0.iter().enumerate().map(row).collect();
        // The rounds go on until the coefficients no longer weigh against the shortest vector.
        let mut shift = bit_length(rows.iter().flatten());
        while shift > 0
            && rows
                .iter()
                .any(|row| bit_length(&row[..n]) < shift + bit_length(&row[n..]) + 16)
        {
            shift = shift.saturating_sub(ROUND_BITS);
            reduce_round(&mut rows, n, shift);
        }
        let size = bit_length(&rows[0][..n]) as i64;
        let points: Vec<Vec<f64>> = rows
            .iter()
            .map(|row| row[..n].iter().map(|x| scaled(x, size)).collect())
            .collect();
        let coefficient = |code: i32, j: usize| (code / 3i32.pow(j as u32) + 1) % 3 - 1;
        let length = |code: i32| {
            (0..n)
                .map(|k| {
                    (0..n)
                        .map(|j| f64::from(coefficient(code, j)) * points[j][k])
                        .sum::<f64>()
                        .powi(2)
                })
                .sum::<f64>()
        };
        let best = (1..3i32.pow(n as u32))
            .min_by(|&x, &y| length(x).total_cmp(&length(y)))
            .unwrap_or(1);
        rows.insert(
            0,
            combination(
                &(0..n)
                    .map(|j| coefficient(best, j).into())
                    .collect::<Vector>(),
                &rows,
            ),
        );
        rows.iter()
            .map(|row| combination(&row[n..], &ideal.0))
            .collect()
    }

    /// A short α of the ideal I, and the ideal J for which I/α = J/min J.
    pub(crate) fn reduce(&self, ideal: &Ideal, weights: &[f64]) -> (Vector, Ideal) {
        let alpha = self.short_elements(ideal, weights).swap_remove(0);
        let matrix = self.integers.algebra.matrix(&alpha);
        let cofactor = adjugate_row(&matrix, 0);
        let norm = dot(
            &cofactor,
            &matrix.iter().map(|row| row[0].clone()).collect::<Vector>(),
        )
        .unsigned_abs();
        let matrix = self.integers.algebra.matrix(&cofactor);
        let rows: Vec<Vector> = ideal
            .0
            .iter()
            .map(|row| combination(row, &matrix))
            .collect();
        let content = rows
            .iter()
            .flatten()
            .fold(norm.clone(), |content, x| content.gcd(x));
        (
            alpha,
            self.span(
                rows.into_iter()
                    .map(|row| row.into_iter().map(|x| x / &content).collect()),
                &(norm / &content).into(),
            ),
        )
    }

    /// A small ideal in the class of a product of powers.
    pub(crate) fn product(&self, powers: &[(Ideal, UBig)]) -> Ideal {
        let level = [0.0; 4];
        let times = |first: &Ideal, second: &Ideal| {
            let product = self.mul(first, second);
            if 2 * product.minimum().bit_len() > self.integers.discriminant.bit_len().max(30) {
                self.reduce(&product, &level).1
            } else {
                product
            }
        };
        product_of_powers(powers, self.whole(), times)
    }

    /// A short element that generates the ideal together with its least integer. Every ideal has many.
    fn second_generator(&self, ideal: &Ideal) -> Vector {
        let (short, mut random) = (self.short_elements(ideal, &[0.0; 4]), Random::default());
        let mixed = (16..).map(|attempt| {
            combination(
                &short
                    .iter()
                    .map(|_| IBig::from(random.below(attempt / 8)) - attempt / 16)
                    .collect::<Vector>(),
                &short,
            )
        });
        let generates = |element: &Vector| {
            self.span(self.integers.algebra.matrix(element), ideal.minimum()) == *ideal
        };
        short
            .iter()
            .cloned()
            .chain(mixed)
            .find(generates)
            .unwrap_or_default()
    }
}
