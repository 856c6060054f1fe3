//! Short elements of products of prime ideals, with their exact norms. Everything here is on words.

use smallvec::SmallVec;

use crate::algebra::lattices::small::{dot, reduce};
use crate::arith::modular::{gcd_cofactor, wrapping_inverse};
use crate::ring::integers::Integers;
use crate::ring::prime::{Element, Prime, value};

/// A reduced basis of a product of distinct prime ideals over odd primes.
#[derive(Clone)]
pub(crate) struct Lattice {
    basis: [Element; 4],
    points: [[f64; 4]; 4],
    /// Modulo 2^64, and roughly.
    norm: (u64, f64),
    /// The rational primes under its ideals, each with its exponent in the norm.
    pub(crate) factors: SmallVec<[(u64, u32); 8]>,
}

fn length(point: &[f64; 4]) -> f64 {
    dot(point, point)
}

/// Nothing if a coordinate would pass 2^60.
#[inline]
fn combine(coefficients: &[i64; 4], basis: &[Element; 4]) -> Option<Element> {
    let sums: [i128; 4] = std::array::from_fn(|k| {
        (0..4)
            .map(|j| i128::from(coefficients[j]) * i128::from(basis[j][k]))
            .sum()
    });
    sums.iter()
        .all(|sum| sum.unsigned_abs() < 1 << 60)
        .then(|| sums.map(|sum| sum as i64))
}

/// Modulo 2^64.
#[inline]
fn determinant(rows: &[[u64; 4]; 4]) -> u64 {
    let minor = |row: usize, i: usize, j: usize| {
        rows[row][i]
            .wrapping_mul(rows[row + 1][j])
            .wrapping_sub(rows[row][j].wrapping_mul(rows[row + 1][i]))
    };
    let terms = [
        (0, 1, 2, 3),
        (0, 2, 3, 1),
        (0, 3, 1, 2),
        (1, 2, 0, 3),
        (1, 3, 2, 0),
        (2, 3, 0, 1),
    ];
    terms.iter().fold(0, |sum, &(i, j, k, l)| {
        sum.wrapping_add(minor(0, i, j).wrapping_mul(minor(2, k, l)))
    })
}

/// Finds short elements in the ideals of one field.
pub(crate) struct Explorer<'a> {
    integers: &'a Integers,
    /// The multiplication table modulo 2^64.
    table: [[[u64; 4]; 4]; 4],
    /// Small primitive combinations of a basis, up to sign, the shortest first.
    combinations: Vec<[i64; 4]>,
}

impl<'a> Explorer<'a> {
    pub(crate) fn new(integers: &'a Integers) -> Self {
        let mut table = [[[0; 4]; 4]; 4];
        for (words, x) in table
            .iter_mut()
            .zip(&integers.algebra.0)
            .flat_map(|(words, products)| words.iter_mut().zip(products))
            .flat_map(|(words, product)| words.iter_mut().zip(product))
        {
            *words = i128::try_from(x).unwrap_or(0) as u64;
        }
        let all = (0..5i64.pow(integers.degree() as u32))
            .map(|code| std::array::from_fn(|k| (code / [1, 5, 25, 125][k] + 2) % 5 - 2));
        let mut combinations: Vec<[i64; 4]> = all
            .filter(|c: &[i64; 4]| *c > [0; 4] && c.iter().any(|x| x & 1 == 1))
            .collect();
        combinations.sort_by_key(|c| c.iter().map(|x| x * x).sum::<i64>());
        Self {
            integers,
            table,
            combinations,
        }
    }

    /// The ring itself.
    pub(crate) fn whole(&self) -> Lattice {
        let basis = std::array::from_fn(|i| std::array::from_fn(|j| i64::from(i == j)));
        Lattice {
            basis,
            points: self.integers.places,
            norm: (1, 1.0),
            factors: SmallVec::new(),
        }
    }

    /// The product with an ideal over an odd prime that does not divide it yet. Nothing, if words would not hold it.
    pub(crate) fn times(&self, lattice: &Lattice, prime: &Prime) -> Option<Lattice> {
        let (n, p, mut product) = (self.integers.degree(), prime.p, lattice.clone());
        for form in &prime.forms {
            let values = product.basis.map(|element| value(form, &element, p) as i64);
            let pivot = values[..n].iter().position(|&value| value != 0)?;
            let (inverse, old) = (gcd_cofactor(values[pivot] as u64, p).1, product.basis);
            for (row, element) in product.basis.iter_mut().enumerate().take(n) {
                let mut coefficients = [0; 4];
                coefficients[row] = 1;
                coefficients[pivot] = if row == pivot {
                    p as i64
                } else {
                    -values[row] * inverse % p as i64
                };
                *element = combine(&coefficients, &old)?;
            }
            let (change, old) = (
                reduce(&mut product.basis.map(|element| self.integers.point(&element))),
                product.basis,
            );
            for (element, coefficients) in product.basis.iter_mut().zip(&change) {
                *element = combine(coefficients, &old)?;
            }
            product.norm = (product.norm.0.wrapping_mul(p), product.norm.1 * p as f64);
        }
        product.points = product.basis.map(|element| self.integers.point(&element));
        product.factors.push((p, prime.forms.len() as u32));
        Some(product)
    }

    /// Whether its basis vectors are of like length. If not, the short ones lie in a subfield, and the others have large norms.
    pub(crate) fn is_round(&self, lattice: &Lattice) -> bool {
        length(&lattice.points[self.integers.degree() - 1]) < 12.0 * length(&lattice.points[0])
    }

    /// The roots of unity other than ±1, up to sign. No other integer is so short, by far more than any rounding.
    pub(crate) fn roots_of_unity(&self) -> impl Iterator<Item = Element> {
        self.combinations.iter().copied().filter(|element| {
            element[1..] != [0; 3]
                && length(&self.integers.point(element)) < self.integers.degree() as f64 + 1e-6
        })
    }

    /// Short elements, each with its norm over the lattice's, where that is below `most` ≤ 2^62.
    ///
    /// That quotient is found modulo 2^64, which gives it exactly because doubles bound it.
    pub(crate) fn elements(
        &self,
        lattice: &'a Lattice,
        count: usize,
        most: f64,
    ) -> impl Iterator<Item = (Element, u64)> {
        let (n, real, odd) = (
            self.integers.degree(),
            self.integers.real_places(),
            lattice.norm.0,
        );
        let inverse = wrapping_inverse(odd);
        // The terms of a coordinate are rounded to 2^−50 of their sizes.
        let sizes = (0..n)
            .flat_map(|i| (0..n).map(move |j| (i, j)))
            .map(|(i, j)| {
                lattice.basis[i][j].abs() as f64 * length(&self.integers.places[j]).sqrt()
            });
        let error = 1e-13 * sizes.sum::<f64>();
        self.combinations
            .iter()
            .take(count)
            .filter_map(move |coefficients| {
                let point: [f64; 4] = std::array::from_fn(|k| {
                    (0..n)
                        .map(|j| coefficients[j] as f64 * lattice.points[j][k])
                        .sum()
                });
                // An element of a subfield has equal coordinates. Its norm is a power, so it is often smooth, but says nothing new.
                if point[1..n].iter().any(|x| (x - point[0]).abs() < error) {
                    return None;
                }
                let point = point.map(|x| x.abs() + error);
                let complex: f64 = point[real..n]
                    .chunks(2)
                    .map(|pair| 0.5 * (pair[0] * pair[0] + pair[1] * pair[1]))
                    .product();
                if point[..real].iter().product::<f64>() * complex > most * lattice.norm.1 {
                    return None;
                }
                let element = combine(coefficients, &lattice.basis)?;
                let mut matrix: [[u64; 4]; 4] = std::array::from_fn(|i| {
                    std::array::from_fn(|k| {
                        (0..4).fold(0, |sum: u64, j| {
                            sum.wrapping_add((element[j] as u64).wrapping_mul(self.table[i][j][k]))
                        })
                    })
                });
                matrix[3][3] = if n == 3 { 1 } else { matrix[3][3] };
                Some((
                    element,
                    (determinant(&matrix).wrapping_mul(inverse) as i64).unsigned_abs(),
                ))
            })
    }
}
