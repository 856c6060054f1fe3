//! The prime ideals over a rational prime, on words.
//!
//! A [`Prime`] is known by linear forms that vanish on it. A [`Decomposition`] finds those, mostly from the roots of a
//! polynomial modulo p, and by linear algebra where p divides the index or an ideal has a higher degree.

use std::cell::{OnceCell, RefCell};

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::integers::Integers;
use super::order::Primitive;
use super::table::Algebra;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{Vector, reduced};
use crate::algebra::matrices::modular::kernel_modulo;
use crate::algebra::polynomials::modular_roots::{count_roots_modulo, roots_modulo};
use crate::analytic::euler_product::Splitting;
use crate::arith::modular::{big_kronecker, big_residue, residue};
use crate::arith::montgomery::{OneWord, Residues};

/// An integer of the field, in the reduced basis. In degree 3 its last coordinate is 0.
pub(crate) type Element = [i64; 4];

/// A linear form on the elements, modulo some number.
pub(crate) type Form = [u64; 4];

pub(crate) fn widened(element: &Element, degree: usize) -> Vector {
    element[..degree].iter().map(|&x| x.into()).collect()
}

/// A form's value. It fits, as p is below 2^62 and an element's coordinates are below 2^61.
#[inline]
pub(crate) fn value(form: &Form, element: &Element, p: u64) -> u64 {
    let terms = form
        .iter()
        .zip(element)
        .map(|(&a, &x)| i128::from(a) * i128::from(x));
    residue(terms.sum(), p)
}

#[derive(Clone)]
pub(crate) struct Prime {
    pub(crate) p: u64,
    /// The ideal is where these vanish modulo p. There is one for each degree of its residue field.
    pub(crate) forms: SmallVec<[Form; 1]>,
    /// Multiplication by a β for which β/p has the valuation −1 here, and no pole elsewhere.
    divider: OnceCell<Box<[[i128; 4]; 4]>>,
}

/// The entries must fit the type. A shorter vector is filled with zeros.
fn words<T: Default + for<'a> TryFrom<&'a IBig>>(vector: &[IBig]) -> [T; 4] {
    let word = |k: usize| T::try_from(vector.get(k)?).ok();
    std::array::from_fn(|k| word(k).unwrap_or_default())
}

/// The vectors that are orthogonal to all the rows, modulo p.
fn orthogonal(rows: &[Vector], width: usize, p: u64) -> Vec<Vector> {
    let column = |index: usize| rows.iter().map(|row| row[index].clone()).collect();
    let columns: Vec<Vector> = (0..width).map(column).collect();
    kernel_modulo(&columns, &p.into())
}

impl Prime {
    fn new(p: u64, forms: SmallVec<[Form; 1]>) -> Self {
        Self {
            p,
            forms,
            divider: OnceCell::new(),
        }
    }

    /// The degree of its residue field.
    pub(crate) fn degree(&self) -> usize {
        self.forms.len()
    }

    pub(crate) fn norm(&self) -> u64 {
        self.p.saturating_pow(self.degree() as u32)
    }

    #[inline]
    pub(crate) fn contains(&self, element: &Element) -> bool {
        self.forms
            .iter()
            .all(|form| value(form, element, self.p) == 0)
    }

    /// With the multiples of p, these span the ideal.
    pub(super) fn generators(&self, degree: usize) -> Vec<Vector> {
        let wide = |form: &Form| form[..degree].iter().map(|&x| x.into()).collect();
        let forms: Vec<Vector> = self.forms.iter().map(wide).collect();
        orthogonal(&forms, degree, self.p)
    }

    /// β is any element outside pO that multiplies the ideal into pO.
    fn find_divider(&self, algebra: &Algebra) -> Box<[[i128; 4]; 4]> {
        let generators = self.generators(algebra.degree());
        let mut products = Vec::new();
        for matrix in &algebra.0 {
            let images = generators
                .iter()
                .flat_map(|generator| combination(generator, matrix));
            products.push(images.collect());
        }
        let beta = kernel_modulo(&products, &self.p.into())
            .pop()
            .unwrap_or_default();
        let mut divider = Box::new([[0; 4]; 4]);
        for (own, row) in divider.iter_mut().zip(algebra.matrix(&beta)) {
            *own = words(&row);
        }
        divider
    }

    /// The valuation of an element in whose norm p has this exponent, unless p^exponent passes 2^62.
    pub(crate) fn valuation(
        &self,
        algebra: &Algebra,
        element: &Element,
        exponent: u32,
    ) -> Option<u32> {
        let divider = self.divider.get_or_init(|| self.find_divider(algebra));
        // Each division by p uses up one digit.
        let modulus = self
            .p
            .checked_pow(exponent)
            .filter(|&modulus| modulus < 1 << 62)?;
        let columns: [Form; 4] =
            std::array::from_fn(|k| divider.map(|row| residue(row[k], modulus)));
        let mut element = *element;
        for valuation in 0..exponent {
            let product = columns.map(|column| value(&column, &element, modulus));
            if !product.iter().all(|x| x.is_multiple_of(self.p)) {
                return Some(valuation);
            }
            element = product.map(|x| (x / self.p) as i64);
        }
        Some(exponent)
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

    pub(crate) fn is_ramified(&self, p: u64) -> bool {
        big_residue(&self.integers.discriminant, p) == 0
    }

    fn all_over(&self, p: u64) -> Vec<Prime> {
        let mut known = self.hard.borrow_mut();
        known
            .entry(p)
            .or_insert_with(|| self.by_linear_algebra(p))
            .clone()
    }

    /// A basis modulo p of the product of the ideals over p.
    fn radical(&self, p: u64) -> Vec<Vector> {
        if !self.is_ramified(p) {
            return Vec::new();
        }
        let kernel = self.integers.algebra.radical(&p.into()).unwrap_or_default();
        kernel
            .into_iter()
            .map(|vector| vector.coefficients)
            .collect()
    }

    /// All the ideals over any p, by the method of Buchmann and Lenstra.
    ///
    /// Modulo the radical, the elements with x^p = x take a constant value at each ideal, and tell the ideals apart.
    fn by_linear_algebra(&self, p: u64) -> Vec<Prime> {
        let n = self.integers.degree();
        let radical = self.radical(p);
        let mut moved = self.integers.algebra.frobenius(p);
        for (k, row) in moved.iter_mut().enumerate() {
            row[k] -= 1;
        }
        // The first basis element, 1, is fixed and tells nothing.
        let fixed = kernel_modulo(&[&moved[1..], &radical].concat(), &p.into());
        let count = fixed.len() + 1 - radical.len();
        let mut ideals = vec![radical];
        for coefficients in fixed {
            if ideals.len() == count {
                break;
            }
            let element = [&[IBig::ZERO], &coefficients[..n - 1]].concat();
            ideals = self.split_by(&ideals, &element, p);
        }
        let prime = |ideal: &Vec<Vector>| {
            let forms = orthogonal(ideal, n, p);
            Prime::new(p, forms.iter().map(|form| words(form)).collect())
        };
        ideals.iter().map(prime).collect()
    }

    /// The proper ideals among the sums of each ideal with (element − c), for the values c that the element takes.
    fn split_by(&self, ideals: &[Vec<Vector>], element: &[IBig], p: u64) -> Vec<Vec<Vector>> {
        let algebra = &self.integers.algebra;
        let n = algebra.degree();
        let matrix = algebra.matrix(element);
        let constants = roots_modulo(&algebra.powers(element).polynomial, p);
        let mut sums = Vec::new();
        for ideal in ideals {
            for &constant in &constants {
                let mut rows = [&matrix[..], ideal].concat();
                for (k, row) in rows[..n].iter_mut().enumerate() {
                    row[k] -= constant;
                }
                if !orthogonal(&rows, n, p).is_empty() {
                    sums.push(
                        rows.into_iter()
                            .map(|row| reduced(row, &p.into()))
                            .collect(),
                    );
                }
            }
        }
        sums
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
        let mut primes = Vec::with_capacity(roots.len());
        for root in roots {
            let root = ring.word(root);
            let mut form = [0; 4];
            for (entry, polynomial) in form.iter_mut().zip(&self.generator.basis) {
                let mut value = 0;
                for coefficient in polynomial.iter().rev() {
                    value = ring.add(ring.mul(value, root), word(coefficient));
                }
                *entry = ring.rough_residue(ring.mul(value, inverse));
            }
            primes.push(Prime::new(p, smallvec![form]));
        }
        primes
    }

    /// Whether an ideal over p has a degree above 1 and a norm below `bound`.
    fn has_higher_degree(&self, p: u64, bound: u64) -> bool {
        if p * p >= bound {
            return false;
        }
        let counts = self.splitting(p, bound);
        (2..=4).any(|degree| counts[degree as usize - 1] > 0 && p.saturating_pow(degree) < bound)
    }

    /// The ideals over p with a norm below `bound`.
    pub(crate) fn ideals(&self, p: u64, bound: u64) -> Vec<Prime> {
        if p > 2 && !self.divides_index(p) && !self.has_higher_degree(p, bound) {
            return self.of_degree_one(p);
        }
        let mut primes = self.all_over(p);
        primes.retain(|prime| prime.norm() < bound);
        primes
    }

    /// How p splits, at least in the ideals with a norm below `bound`.
    pub(crate) fn splitting(&self, p: u64, bound: u64) -> Splitting {
        // Where p² passes the bound, only the ideals of degree 1 count.
        let symbol = (p * p < bound).then(|| big_kronecker(&self.integers.discriminant, p));
        let mut counts = [0; 4];
        if symbol == Some(0) || self.divides_index(p) {
            for prime in self.all_over(p) {
                counts[prime.degree() - 1] += 1;
            }
            return counts;
        }
        let roots = count_roots_modulo(&self.generator.polynomial, p);
        counts[0] = roots as u8;
        match (symbol, self.integers.degree() - roots) {
            (None, _) | (_, 0) => {}
            // By Stickelberger's theorem the symbol is the sign of Frobenius.
            (Some(1), 4) => counts[1] = 2,
            (_, rest) => counts[rest - 1] = 1,
        }
        counts
    }
}
