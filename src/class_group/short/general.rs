//! Short elements of products of prime ideals, in any degree.
//!
//! The norms of the small combinations of a reduced basis differ by many orders of magnitude. So a beam search adds one
//! vector of the basis at a time, estimates the norms in doubles, and tries only the least.

use std::sync::Arc;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use multiversion::multiversion;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::norm::{Index, Located, Norms};
use crate::algebra::lattices::small::dot;
use crate::algebra::lattices::sublattice::{Restriction, reduce_sublattice};
use crate::algebra::matrices::linear::Vector;
use crate::arith::modular::{gcd_cofactor, residue};
use crate::arith::random::Random;
use crate::ring::integers::{Integers, Torsion};
use crate::ring::prime::{Element, Form, Prime, value};

/// The most terms in a combination. Doubles hold a sum of so many coordinates below 2^50 exactly.
const MOST_TERMS: usize = 4;

/// The combinations of least norm that are tried, for each number of terms.
const BEAM: usize = 32;

/// After a prime above this, cancellation has spoilt the Gram–Schmidt data, and LLL runs again on fresh ones.
const LARGE_PRIME: u64 = 1 << 22;

/// The matrices are stored row after row.
#[derive(Clone)]
pub(in crate::class_group) struct Lattice {
    degree: usize,
    coordinates: Vec<f64>,
    points: Vec<f64>,
    index: Index,
    pub(super) factors: SmallVec<[(u64, u32); 8]>,
}

impl Lattice {
    /// The least and the greatest squared length of its basis.
    pub(super) fn extreme_lengths(&self) -> [f64; 2] {
        let lengths = || {
            self.points
                .chunks_exact(self.degree)
                .map(|point| dot(point, point))
        };
        [
            lengths().fold(f64::MAX, f64::min),
            lengths().fold(0.0, f64::max),
        ]
    }
}

/// A vector of the basis, or its negative.
#[derive(Clone, Copy, Default)]
struct Term {
    row: u8,
    sign: i8,
}

#[derive(Clone, Copy, Default)]
struct Combination {
    terms: [Term; MOST_TERMS],
    length: usize,
    /// The value of a random linear form, by which it is known if it comes up again.
    key: i64,
}

impl Combination {
    fn terms(&self) -> &[Term] {
        &self.terms[..self.length]
    }

    /// The sum of its rows of a matrix.
    #[inline]
    fn evaluate(&self, matrix: &[f64], sum: &mut [f64]) {
        let n = sum.len();
        sum.fill(0.0);
        for term in self.terms() {
            for (x, y) in sum.iter_mut().zip(&matrix[usize::from(term.row) * n..]) {
                *x += f64::from(term.sign) * y;
            }
        }
    }
}

/// The product of two square matrices.
#[multiversion(targets("x86_64+avx2"))]
fn multiply(left: &[f64], right: &[Vec<f64>], product: &mut [f64]) {
    let n = right.len();
    product.fill(0.0);
    for (sum, row) in product.chunks_exact_mut(n).zip(left.chunks_exact(n)) {
        for (&coefficient, other) in row.iter().zip(right).filter(|(x, _)| **x != 0.0) {
            for (x, y) in sum.iter_mut().zip(other) {
                *x += coefficient * y;
            }
        }
    }
}

/// The norms of a point plus each of some others, up to sign and a constant. A column holds one coordinate of those.
#[multiversion(targets("x86_64+avx2"))]
fn norms_around(point: &[f64], columns: &[f64], real_places: usize, norms: &mut [f64]) {
    let count = norms.len();
    let (real, complex) = point.split_at(real_places);
    let (of_real, of_complex) = columns.split_at(real_places * count);
    norms.fill(1.0);
    for (x, column) in real.iter().zip(of_real.chunks_exact(count)) {
        for (norm, step) in norms.iter_mut().zip(column) {
            *norm *= x + step;
        }
    }
    for (pair, both) in complex
        .chunks_exact(2)
        .zip(of_complex.chunks_exact(2 * count))
    {
        let (first, second) = both.split_at(count);
        for (norm, (s, t)) in norms.iter_mut().zip(first.iter().zip(second)) {
            *norm *= (pair[0] + s) * (pair[0] + s) + (pair[1] + t) * (pair[1] + t);
        }
    }
}

/// The bits of a positive double sort as it does. The last sixteen give way to the number of a combination.
const NUMBER_MASK: u64 = (1 << 16) - 1;

pub(in crate::class_group) struct Explorer {
    integers: Arc<Integers>,
    norms: Norms,
    real_places: usize,
    /// The lengths of the basis of the integers.
    lengths: Vec<f64>,
    /// The linear form that gives the key of a combination.
    keys: Vec<i64>,
}

impl Explorer {
    pub(super) fn new(integers: &Arc<Integers>) -> Self {
        let mut random = Random::default();
        let points = integers.points.iter();
        Self {
            integers: Arc::clone(integers),
            norms: Norms::new(integers),
            real_places: integers.real_places(),
            lengths: points
                .clone()
                .map(|point| dot(point, point).sqrt())
                .collect(),
            keys: points.map(|_| random.word() as i64 >> 8).collect(),
        }
    }

    pub(super) fn roots_of_unity(&self) -> Vec<Element> {
        let generator = &Torsion::of(&self.integers).generator;
        generator.iter().map(|root| root[..].into()).collect()
    }

    pub(super) fn whole(&self) -> Lattice {
        let n = self.integers.degree();
        Lattice {
            degree: n,
            coordinates: (0..n * n)
                .map(|place| f64::from(place % (n + 1) == 0))
                .collect(),
            points: self.integers.points.concat(),
            index: Index::ONE,
            factors: SmallVec::new(),
        }
    }

    pub(super) fn lattice_of(&self, basis: &[Vector], norm: &UBig) -> Option<Lattice> {
        let exact = |x: &IBig| (x.bit_len() < 50).then(|| x.to_f64().value());
        let mut lattice = self.whole();
        lattice.coordinates = basis.iter().flatten().map(exact).collect::<Option<_>>()?;
        lattice.index.multiply(norm.clone());
        multiply(
            &lattice.coordinates,
            &self.integers.points,
            &mut lattice.points,
        );
        self.reduce(&mut lattice, None)?;
        Some(lattice)
    }

    /// Reduces a lattice or a sublattice, and computes the points afresh from the coordinates.
    fn reduce(&self, lattice: &mut Lattice, restriction: Option<&Restriction>) -> Option<()> {
        reduce_sublattice(
            lattice.degree,
            &lattice.points,
            &mut lattice.coordinates,
            restriction,
        )?;
        multiply(
            &lattice.coordinates,
            &self.integers.points,
            &mut lattice.points,
        );
        Some(())
    }

    /// Passes to the sublattice of index p on which a form vanishes. It fails if that is the whole lattice.
    fn restrict(&self, lattice: &mut Lattice, form: &Form, p: u64) -> Option<()> {
        let at_row = |row: &[f64]| {
            let element: SmallVec<[i64; 32]> = row.iter().map(|&x| x as i64).collect();
            value(form, &element, p)
        };
        let values: Vec<u64> = lattice
            .coordinates
            .chunks_exact(lattice.degree)
            .map(at_row)
            .collect();
        let pivot = values.iter().position(|&value| value != 0)?;
        let (1, inverse) = gcd_cofactor(values[pivot], p) else {
            return None;
        };
        let multiple = |&value: &u64| residue(-i128::from(value) * i128::from(inverse), p) as f64;
        let multiples: Vec<f64> = values.iter().map(multiple).collect();
        let restriction = Restriction {
            pivot,
            index: p as f64,
            multiples: &multiples,
        };
        self.reduce(lattice, Some(&restriction))?;
        if p > LARGE_PRIME {
            self.reduce(lattice, None)?;
        }
        lattice.index.multiply(p.into());
        Some(())
    }

    pub(super) fn times(&self, lattice: &Lattice, prime: &Prime) -> Option<Lattice> {
        let mut product = lattice.clone();
        for form in &prime.forms {
            self.restrict(&mut product, form, prime.p)?;
        }
        product.factors.push((prime.p, prime.degree() as u32));
        Some(product)
    }

    /// For each vector of the basis, what it adds to the error in each coordinate of the point of a combination.
    ///
    /// The points of the ring's basis are right to 2^−52 of their lengths, and a coordinate takes at most n + 3 more
    /// roundings.
    fn rounding_errors(&self, lattice: &Lattice) -> Vec<f64> {
        let n = lattice.degree;
        let error = |row: &[f64]| {
            let terms = row.iter().zip(&self.lengths);
            let size: f64 = terms.map(|(x, length)| x.abs() * length).sum();
            (n + 8) as f64 * f64::EPSILON * 0.5 * size
        };
        lattice.coordinates.chunks_exact(n).map(error).collect()
    }

    /// Each combination of the beam, plus or minus each vector of the basis, as a number under its norm. The least come first.
    fn ranked(&self, lattice: &Lattice, beam: &[Combination], columns: &[f64]) -> Vec<u64> {
        let n = lattice.degree;
        let mut point = vec![0.0; n];
        let mut norms = vec![0.0; 2 * n];
        let mut ranked: Vec<u64> = Vec::with_capacity(beam.len() * norms.len());
        for combination in beam {
            combination.evaluate(&lattice.points, &mut point);
            norms_around(&point, columns, self.real_places, &mut norms);
            let numbers = ranked.len() as u64..;
            let key = |(number, norm): (u64, &f64)| norm.abs().to_bits() & !NUMBER_MASK | number;
            ranked.extend(numbers.zip(&norms).map(key));
        }
        // Many are met twice, or undo an earlier term.
        let kept = 8 * BEAM;
        if ranked.len() > kept {
            ranked.select_nth_unstable(kept);
            ranked.truncate(kept);
        }
        ranked.sort_unstable();
        ranked
    }

    pub(super) fn find<T>(
        &self,
        lattice: &Lattice,
        mut test: impl FnMut(&[i64], u128) -> Option<T>,
    ) -> Option<T> {
        let n = lattice.degree;
        // The coordinates of the basis and then of its negatives.
        let mut columns = Vec::with_capacity(2 * n * n);
        for coordinate in 0..n {
            let column = || lattice.points[coordinate..].iter().step_by(n);
            columns.extend(column());
            columns.extend(column().map(|x| -x));
        }
        let errors = self.rounding_errors(lattice);
        let mut point = vec![0.0; n];
        let mut coordinates = vec![0.0; n];
        let mut element = vec![0; n];

        let mut met: FxHashSet<u64> =
            FxHashSet::with_capacity_and_hasher(2 * BEAM, Default::default());
        met.insert(0);
        let mut beam = vec![Combination::default()];
        for length in 1..=MOST_TERMS {
            let mut next = Vec::with_capacity(BEAM);
            for key in self.ranked(lattice, &beam, &columns) {
                let number = (key & NUMBER_MASK) as usize;
                let row = number % n;
                let sign = if number % (2 * n) < n { 1 } else { -1 };
                let mut combination = beam[number / (2 * n)];
                combination.terms[length - 1] = Term {
                    row: row as u8,
                    sign,
                };
                combination.length = length;
                combination.key += i64::from(sign) * self.keys[row];
                if !met.insert(combination.key.unsigned_abs()) {
                    continue;
                }
                combination.evaluate(&lattice.points, &mut point);
                let error: f64 = combination
                    .terms()
                    .iter()
                    .map(|term| errors[usize::from(term.row)])
                    .sum();
                // An element of a subfield has equal coordinates. Its norm is a power, so it is often smooth, but says nothing new.
                let is_in_subfield = point[1..]
                    .iter()
                    .any(|x| (x - point[0]).abs() < 2.0 * error);
                if is_in_subfield && length > 1 {
                    continue;
                }
                next.push(combination);
                if !is_in_subfield {
                    combination.evaluate(&lattice.coordinates, &mut coordinates);
                    for (word, &coordinate) in element.iter_mut().zip(&coordinates) {
                        *word = coordinate as i64;
                    }
                    let located = Located {
                        element: &element,
                        point: &point,
                        error,
                    };
                    if let Some(norm) = self.norms.of_cofactor(&located, &lattice.index)
                        && let Some(answer) = test(&element, norm)
                    {
                        return Some(answer);
                    }
                }
                if next.len() == BEAM {
                    break;
                }
            }
            beam = next;
        }
        None
    }
}
