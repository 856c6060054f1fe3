//! Short elements of products of prime ideals, with their exact norms, in degree 3 and 4. Everything here is on words.

use std::sync::Arc;
use std::sync::LazyLock;

use smallvec::SmallVec;

use super::norm::{LARGEST_NORM, rough_norm};
use crate::algebra::lattices::small::{dot, reduce};
use crate::arith::modular::{gcd, gcd_cofactor, residue, wrapping_inverse};
use crate::ring::integers::Integers;
use crate::ring::prime::{self, Form, Prime, value};

/// An integer of the field. In degree 3 its last coordinate is 0.
type Element = [i64; 4];

/// Below this logarithm of the discriminant smooth elements are common, and only the shortest are worth trying.
const FEW_TRIES_BELOW: f64 = 36.0;

/// The combinations with coefficients up to 1 in degree 4, and with coefficients up to 2.
const FEW_TRIES: usize = 40;
const MANY_TRIES: usize = 272;

/// It is below 2^62. So a norm whose bounds are closer than this is known from its residue modulo 2^64.
const WORD: f64 = 4e18;

/// The relative error that the roundings in a norm and in a lattice's index leave, with much to spare.
const ROUNDING: f64 = 1e-13;

/// An LLL-reduced basis of a product of distinct prime ideals over odd primes.
#[derive(Clone)]
pub(in crate::class_group) struct Lattice {
    degree: usize,
    basis: [Element; 4],
    points: [[f64; 4]; 4],
    /// Its norm modulo 2^64.
    wrapped_norm: u64,
    rough_norm: f64,
    /// The rational primes under its ideals, each with its exponent in the norm.
    pub(super) factors: SmallVec<[(u64, u32); 8]>,
}

impl Lattice {
    /// The squared lengths of the first and the last vector of its basis.
    pub(super) fn extreme_lengths(&self) -> [f64; 2] {
        [0, self.degree - 1].map(|index| squared_length(&self.points[index]))
    }
}

fn squared_length(point: &[f64; 4]) -> f64 {
    dot(point, point)
}

/// A combination of the basis. Nothing, if a coordinate would pass 2^56.
#[inline]
fn combine(coefficients: &[i64; 4], basis: &[Element; 4]) -> Option<Element> {
    let mut element = [0; 4];
    for (k, coordinate) in element.iter_mut().enumerate() {
        let terms = coefficients.iter().zip(basis);
        let sum: i128 = terms
            .map(|(&x, row)| i128::from(x) * i128::from(row[k]))
            .sum();
        if sum.unsigned_abs() >= 1 << 56 {
            return None;
        }
        *coordinate = sum as i64;
    }
    Some(element)
}

/// The determinant modulo 2^64, by Laplace's expansion along the first two rows.
#[inline]
fn determinant(rows: &[[u64; 4]; 4]) -> u64 {
    /// The even permutations that split the columns into two pairs.
    const PAIRS: [[usize; 4]; 6] = [
        [0, 1, 2, 3],
        [0, 2, 3, 1],
        [0, 3, 1, 2],
        [1, 2, 0, 3],
        [1, 3, 2, 0],
        [2, 3, 0, 1],
    ];
    let minor = |row: usize, i: usize, j: usize| {
        let diagonal = rows[row][i].wrapping_mul(rows[row + 1][j]);
        diagonal.wrapping_sub(rows[row][j].wrapping_mul(rows[row + 1][i]))
    };
    let mut sum = 0u64;
    for [i, j, k, l] in PAIRS {
        sum = sum.wrapping_add(minor(0, i, j).wrapping_mul(minor(2, k, l)));
    }
    sum
}

/// The primitive vectors with entries up to `most`, up to sign, the shortest first.
fn small_combinations(degree: u32, most: i64) -> Vec<[i64; 4]> {
    let radix = 2 * most + 1;
    let mut combinations = Vec::new();
    for code in 0..radix.pow(degree) {
        let vector = [0, 1, 2, 3].map(|place| (code / radix.pow(place) + most) % radix - most);
        let content = vector
            .iter()
            .fold(0, |common, x| gcd(common, x.unsigned_abs()));
        if vector > [0; 4] && content == 1 {
            combinations.push(vector);
        }
    }
    combinations.sort_by_key(|vector| vector.iter().map(|x| x * x).sum::<i64>());
    combinations
}

static CUBIC_COMBINATIONS: LazyLock<Vec<[i64; 4]>> = LazyLock::new(|| small_combinations(3, 3));
static QUARTIC_COMBINATIONS: LazyLock<Vec<[i64; 4]>> = LazyLock::new(|| small_combinations(4, 2));

/// Finds short elements in the ideals of one field.
pub(in crate::class_group) struct Explorer {
    integers: Arc<Integers>,
    /// The multiplication table modulo 2^64.
    table: [[[u64; 4]; 4]; 4],
    combinations: &'static [[i64; 4]],
    /// How many combinations of a basis are tried.
    tries: usize,
    /// The largest norm of a cofactor that is worth factoring.
    most_norm: f64,
}

impl Explorer {
    pub(super) fn new(integers: &Arc<Integers>) -> Self {
        let mut table = [[[0; 4]; 4]; 4];
        for (i, products) in integers.algebra.0.iter().enumerate() {
            for (j, product) in products.iter().enumerate() {
                for (k, x) in product.iter().enumerate() {
                    table[i][j][k] = x & u64::MAX;
                }
            }
        }
        let log_discriminant = integers.log_discriminant();
        Self {
            integers: Arc::clone(integers),
            table,
            combinations: if integers.degree() == 3 {
                &CUBIC_COMBINATIONS
            } else {
                &QUARTIC_COMBINATIONS
            },
            tries: if log_discriminant < FEW_TRIES_BELOW {
                FEW_TRIES
            } else {
                MANY_TRIES
            },
            // By Minkowski's theorem the shortest elements are well below the root of the discriminant.
            most_norm: (2.0 * libm::exp(0.5 * log_discriminant) + 1000.0).min(LARGEST_NORM),
        }
    }

    /// The ring itself.
    pub(super) fn whole(&self) -> Lattice {
        Lattice {
            basis: std::array::from_fn(|i| std::array::from_fn(|j| i64::from(i == j))),
            degree: self.integers.degree(),
            points: self.integers.places,
            wrapped_norm: 1,
            rough_norm: 1.0,
            factors: SmallVec::new(),
        }
    }

    /// Passes to a reduced basis of the sublattice of index p on which a form vanishes.
    #[inline]
    fn restrict(&self, lattice: &mut Lattice, form: &Form, p: u64) -> Option<()> {
        let n = self.integers.degree();
        let values = lattice
            .basis
            .each_ref()
            .map(|element| value(form, element, p) as i64);
        let pivot = values[..n].iter().position(|&value| value != 0)?;
        let (1, inverse) = gcd_cofactor(values[pivot] as u64, p) else {
            return None;
        };
        // Each vector gets a multiple of the pivot added.
        let mut multiples = [0; 4];
        multiples[pivot] = p as i64 - 1;
        for row in pivot + 1..n {
            multiples[row] = residue((-values[row] * inverse).into(), p) as i64;
        }
        let mut points = lattice.points;
        for (point, &multiple) in points.iter_mut().zip(&multiples) {
            for (x, y) in point.iter_mut().zip(&lattice.points[pivot]) {
                *x += multiple as f64 * y;
            }
        }
        let old = lattice.basis;
        for (row, mut coefficients) in reduce(&mut points).into_iter().enumerate().take(n) {
            let terms = coefficients.iter().zip(multiples);
            let of_pivot: i128 = terms
                .map(|(&x, multiple)| i128::from(x) * i128::from(multiple))
                .sum();
            coefficients[pivot] = i64::try_from(of_pivot + i128::from(coefficients[pivot])).ok()?;
            lattice.basis[row] = combine(&coefficients, &old)?;
            lattice.points[row] = self.integers.point(&lattice.basis[row]);
        }
        Some(())
    }

    /// The product with an ideal over an odd prime that does not divide it yet. Nothing, if words would not hold it.
    pub(super) fn times(&self, lattice: &Lattice, prime: &Prime) -> Option<Lattice> {
        let p = prime.p;
        let mut product = lattice.clone();
        for form in &prime.forms {
            self.restrict(&mut product, form, p)?;
            product.wrapped_norm = product.wrapped_norm.wrapping_mul(p);
            product.rough_norm *= p as f64;
        }
        product.factors.push((p, prime.degree() as u32));
        Some(product)
    }

    /// The roots of unity other than ±1, up to sign. No other integer is so short, by far more than any rounding.
    pub(super) fn roots_of_unity(&self) -> Vec<prime::Element> {
        if self.integers.real_places() > 0 {
            return Vec::new();
        }
        let bound = self.integers.degree() as f64 + 1e-6;
        let mut roots = self.combinations.to_vec();
        roots.retain(|element| {
            element[1..] != [0; 3] && squared_length(&self.integers.point(element)) < bound
        });
        roots
            .iter()
            .map(|root| root[..self.integers.degree()].into())
            .collect()
    }

    /// A bound on the error in a coordinate of a small combination. Its terms are rounded to 2^−50 of their sizes.
    fn rounding_error(&self, lattice: &Lattice) -> f64 {
        let n = self.integers.degree();
        let lengths = self
            .integers
            .places
            .map(|point| squared_length(&point).sqrt());
        let mut size = 0.0;
        for element in &lattice.basis[..n] {
            for (coordinate, length) in element[..n].iter().zip(lengths) {
                size += coordinate.abs() as f64 * length;
            }
        }
        1e-13 * size
    }

    /// The norm modulo 2^64.
    #[inline]
    fn wrapped_norm(&self, element: &Element) -> u64 {
        let mut matrix = [[0u64; 4]; 4];
        for (row, products) in matrix.iter_mut().zip(&self.table) {
            for (&coordinate, product) in element.iter().zip(products) {
                for (sum, &x) in row.iter_mut().zip(product) {
                    *sum = sum.wrapping_add((coordinate as u64).wrapping_mul(x));
                }
            }
        }
        if self.integers.degree() == 3 {
            matrix[3][3] = 1;
        }
        determinant(&matrix)
    }

    /// The first answer that `test` gives for a short element whose cofactor has a small norm.
    ///
    /// Doubles bound that norm. If they leave more than one integer, its residue modulo 2^64 tells which it is.
    #[inline]
    pub(super) fn find<T>(
        &self,
        lattice: &Lattice,
        mut test: impl FnMut(&[i64], u128) -> Option<T>,
    ) -> Option<T> {
        let n = self.integers.degree();
        let real_places = self.integers.real_places();
        let inverse = wrapping_inverse(lattice.wrapped_norm);
        let error = self.rounding_error(lattice);
        let per_index = 1.0 / lattice.rough_norm;
        for coefficients in self.combinations.iter().take(self.tries) {
            let mut point = [0.0; 4];
            // The basis is below 2^56, and the coefficients are at most 3.
            let mut element = [0; 4];
            for (j, &coefficient) in coefficients.iter().enumerate() {
                for k in 0..4 {
                    point[k] += coefficient as f64 * lattice.points[j][k];
                    element[k] += coefficient * lattice.basis[j][k];
                }
            }
            // An element of a subfield has equal coordinates. Its norm is a power, so it is often smooth, but says nothing new.
            if point[1..n].iter().any(|x| (x - point[0]).abs() < error) {
                continue;
            }
            let high = rough_norm(&point[..n], real_places, error) * per_index;
            if high > self.most_norm {
                continue;
            }
            let low = rough_norm(&point[..n], real_places, -error) * per_index;
            let width = high - low + ROUNDING * high;
            let norm = if width < 0.25 {
                u128::from((high + 0.5) as u64)
            } else if high < WORD {
                let signed = self.wrapped_norm(&element).wrapping_mul(inverse) as i64;
                signed.unsigned_abs().into()
            } else if low > 0.0 && width < WORD {
                // The signs of the real coordinates are then right.
                let signed = self.wrapped_norm(&element).wrapping_mul(inverse) as i64;
                let negatives = point[..real_places].iter().filter(|&&x| x < 0.0).count();
                let residue = if negatives % 2 == 0 {
                    signed
                } else {
                    signed.wrapping_neg()
                };
                let near = low as u128;
                near.wrapping_add_signed(residue.wrapping_sub(near as i64).into())
            } else {
                continue;
            };
            if let Some(answer) = test(&element[..n], norm) {
                return Some(answer);
            }
        }
        None
    }
}
