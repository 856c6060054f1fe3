//! The prime ideals over a rational prime.

use std::cell::{OnceCell, RefCell};

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::integers::Integers;
use super::order::Primitive;
use super::table::Algebra;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{Vector, kernel_modulo, reduced};
use crate::algebra::polynomials::modular_roots::{count_roots_modulo, roots_modulo};
use crate::analytic::euler_product::Splitting;
use crate::arith::modular::{big_kronecker, big_residue, residue};
use crate::arith::montgomery::{OneWord, Residues};

/// An integer of the field, in the reduced basis. In degree 3 its last coordinate is 0.
pub(crate) type Element = [i64; 4];

pub(crate) fn widened(element: &Element, degree: usize) -> Vector {
    element[..degree].iter().map(|&x| x.into()).collect()
}

#[derive(Clone)]
pub(crate) struct Prime {
    pub(crate) p: u64,
    /// The ideal is where these vanish modulo p. There is one for each degree of its residue field.
    pub(crate) forms: SmallVec<[[u64; 4]; 1]>,
    /// Multiplication by a β for which β/p has the valuation −1 here, and no pole elsewhere.
    divider: OnceCell<Box<[[i128; 4]; 4]>>,
}

fn words(vector: &[IBig]) -> [u64; 4] {
    std::array::from_fn(|k| vector.get(k).map_or(0, |x| x.try_into().unwrap_or(0)))
}

fn transposed(rows: &[Vector], width: usize) -> Vec<Vector> {
    (0..width)
        .map(|column| rows.iter().map(|row| row[column].clone()).collect())
        .collect()
}

/// The vectors that are orthogonal to all the rows, modulo p.
fn orthogonal(rows: &[Vector], width: usize, p: u64) -> Vec<Vector> {
    kernel_modulo(&transposed(rows, width), &p.into())
        .into_iter()
        .map(|(_, vector)| vector)
        .collect()
}

/// A form's value. It fits, as p is below 2^62 and an element's coordinates are below 2^61.
#[inline]
pub(crate) fn value(form: &[u64; 4], element: &Element, p: u64) -> u64 {
    let sum: i128 = form
        .iter()
        .zip(element)
        .map(|(&a, &x)| i128::from(a) * i128::from(x))
        .sum();
    residue(sum, p)
}

impl Prime {
    fn new(p: u64, forms: SmallVec<[[u64; 4]; 1]>) -> Self {
        Self {
            p,
            forms,
            divider: OnceCell::new(),
        }
    }

    pub(crate) fn norm(&self) -> u64 {
        self.p.saturating_pow(self.forms.len() as u32)
    }

    #[inline]
    pub(crate) fn contains(&self, element: &Element) -> bool {
        self.forms
            .iter()
            .all(|form| value(form, element, self.p) == 0)
    }

    /// With the multiples of p, these span the ideal.
    pub(crate) fn generators(&self, degree: usize) -> Vec<Vector> {
        orthogonal(
            &self
                .forms
                .iter()
                .map(|form| form[..degree].iter().map(|&x| x.into()).collect())
                .collect::<Vec<_>>(),
            degree,
            self.p,
        )
    }

    /// The valuation of an element in whose norm p has this exponent, unless p^exponent passes 2^62.
    pub(crate) fn valuation(
        &self,
        algebra: &Algebra,
        element: &Element,
        exponent: u32,
    ) -> Option<u32> {
        let divider = self.divider.get_or_init(|| {
            let generators = self.generators(algebra.degree());
            let products = |products: &Vec<Vector>| {
                generators
                    .iter()
                    .flat_map(|generator| combination(generator, products))
                    .collect()
            };
            let beta = kernel_modulo(
                &algebra.0.iter().map(products).collect::<Vec<_>>(),
                &self.p.into(),
            )
            .pop()
            .unwrap_or_default()
            .1;
            let mut matrix = [[0; 4]; 4];
            for (words, row) in matrix.iter_mut().zip(algebra.matrix(&beta)) {
                words
                    .iter_mut()
                    .zip(row)
                    .for_each(|(word, x)| *word = x.try_into().unwrap_or(0));
            }
            Box::new(matrix)
        });
        // Each division by p uses up one digit.
        let modulus = self
            .p
            .checked_pow(exponent)
            .filter(|&modulus| modulus < 1 << 62)?;
        let columns: [[u64; 4]; 4] =
            std::array::from_fn(|k| divider.map(|row| residue(row[k], modulus)));
        let divide = |element: &Element| {
            let product = columns.map(|column| value(&column, element, modulus));
            product
                .iter()
                .all(|x| x.is_multiple_of(self.p))
                .then(|| product.map(|x| (x / self.p) as i64))
        };
        Some(
            std::iter::successors(Some(*element), divide)
                .take(exponent as usize + 1)
                .count() as u32
                - 1,
        )
    }
}

/// Splits primes, mostly by the roots of a small generator's polynomial.
pub(crate) struct Decomposition<'a> {
    pub(crate) integers: &'a Integers,
    generator: &'a Primitive,
    /// The primes that took linear algebra.
    hard: RefCell<FxHashMap<u64, Vec<Prime>>>,
}

impl<'a> Decomposition<'a> {
    /// For a generator whose denominator is its index.
    pub(crate) fn new(integers: &'a Integers, generator: &'a Primitive) -> Self {
        Self {
            integers,
            generator,
            hard: RefCell::default(),
        }
    }

    pub(crate) fn divides_index(&self, p: u64) -> bool {
        big_residue(&self.generator.denominator, p) == 0
    }

    fn all_over(&self, p: u64) -> Vec<Prime> {
        self.hard
            .borrow_mut()
            .entry(p)
            .or_insert_with(|| self.by_linear_algebra(p))
            .clone()
    }

    /// All the ideals over any p. Modulo the radical, the elements with x^p = x take a constant value at each ideal, and
    /// tell them apart (Buchmann and Lenstra).
    fn by_linear_algebra(&self, p: u64) -> Vec<Prime> {
        let (algebra, n, modulus) = (
            &self.integers.algebra,
            self.integers.degree(),
            IBig::from(p),
        );
        let is_ramified = big_residue(&self.integers.discriminant, p) == 0;
        let radical: Vec<Vector> = if is_ramified {
            algebra
                .radical(&modulus)
                .into_iter()
                .flatten()
                .map(|(_, vector)| vector)
                .collect()
        } else {
            Vec::new()
        };
        let mut moved = algebra.frobenius(p);
        (0..n).for_each(|k| moved[k][k] -= 1);
        let fixed = kernel_modulo(&[&moved[1..], &radical].concat(), &modulus);
        let (count, mut ideals) = (fixed.len() + 1 - radical.len(), vec![radical]);
        for (_, coefficients) in fixed {
            if ideals.len() == count {
                break;
            }
            let element: Vector = std::iter::once(IBig::ZERO)
                .chain(coefficients)
                .take(n)
                .collect();
            let (matrix, constants) = (
                algebra.matrix(&element),
                roots_modulo(&algebra.powers_and_polynomial(&element).1, p),
            );
            let with_value = |(ideal, &constant): (&Vec<Vector>, &u64)| {
                let mut rows = [&matrix[..], ideal].concat();
                (0..n).for_each(|k| rows[k][k] -= constant);
                (!orthogonal(&rows, n, p).is_empty())
                    .then(|| rows.into_iter().map(|row| reduced(row, &modulus)).collect())
            };
            ideals = ideals
                .iter()
                .flat_map(|ideal| constants.iter().map(move |constant| (ideal, constant)))
                .filter_map(with_value)
                .collect();
        }
        ideals
            .iter()
            .map(|ideal| {
                Prime::new(
                    p,
                    orthogonal(ideal, n, p)
                        .iter()
                        .map(|form| words(form))
                        .collect(),
                )
            })
            .collect()
    }

    /// The ideals of degree 1 over an odd p that does not divide the index. Each form gives an element's residue.
    pub(crate) fn of_degree_one(&self, p: u64) -> Vec<Prime> {
        let roots = roots_modulo(&self.generator.polynomial, p);
        if roots.is_empty() {
            return Vec::new();
        }
        let ring = OneWord::new(p);
        let word = |x: &IBig| ring.word(big_residue(x, p));
        let inverse = ring
            .inverse(word(&self.generator.denominator), p)
            .unwrap_or(0);
        let at = |root: u64| {
            let evaluate = |row: &Vector| {
                row.iter()
                    .rev()
                    .fold(0, |sum, c| ring.add(ring.mul(sum, root), word(c)))
            };
            Prime::new(
                p,
                smallvec![std::array::from_fn(|k| self
                    .generator
                    .basis
                    .get(k)
                    .map_or(0, |row| ring
                        .rough_residue(ring.mul(evaluate(row), inverse))))],
            )
        };
        roots.into_iter().map(|root| at(ring.word(root))).collect()
    }

    /// The ideals over p with a norm below `bound`.
    pub(crate) fn ideals(&self, p: u64, bound: u64) -> Vec<Prime> {
        let has_higher = || {
            (2..)
                .zip(&self.splitting(p, bound)[1..])
                .any(|(f, &count)| count > 0 && p.saturating_pow(f) < bound)
        };
        if p == 2 || self.divides_index(p) || (p * p < bound && has_higher()) {
            return self
                .all_over(p)
                .into_iter()
                .filter(|prime| prime.norm() < bound)
                .collect();
        }
        self.of_degree_one(p)
    }

    /// How p splits, at least in the ideals with a norm below `bound`.
    pub(crate) fn splitting(&self, p: u64, bound: u64) -> Splitting {
        let symbol = (p * p < bound).then(|| big_kronecker(&self.integers.discriminant, p));
        let mut counts = [0; 4];
        if symbol == Some(0) || self.divides_index(p) {
            self.all_over(p)
                .iter()
                .for_each(|prime| counts[prime.forms.len() - 1] += 1);
            return counts;
        }
        counts[0] = count_roots_modulo(&self.generator.polynomial, p) as u8;
        match (symbol, self.integers.degree() - usize::from(counts[0])) {
            (None, _) | (_, 0) => {}
            // By Stickelberger's theorem the symbol is the sign of Frobenius.
            (Some(1), 4) => counts[1] = 2,
            (_, rest) => counts[rest - 1] = 1,
        }
        counts
    }
}
