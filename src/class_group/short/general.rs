//! Short elements of products of prime ideals, in any degree.
//!
//! The norms of the small combinations of a reduced basis differ by many orders of magnitude, so all are estimated in
//! doubles, and only the least are tried. A norm is accepted if it is the only integer within its bounds, or the only one
//! that has the right residue.

use std::cell::OnceCell;

use smallvec::SmallVec;

use crate::algebra::lattices::small::dot;
use crate::algebra::lattices::wide::reduce_doubles;
use crate::algebra::matrices::modular::determinant_up_to_sign;
use crate::arith::modular::{big_residue, gcd_cofactor};
use crate::arith::power::power_modulo;
use crate::ring::integers::Integers;
use crate::ring::prime::{Element, Form, Prime, value};
use crate::ring::torsion::Torsion;

/// A coordinate stays below this, so that a double holds it exactly, and so does a sum of three.
const LARGEST_COORDINATE: i64 = 1 << 50;

/// The largest prime below 2^24. A norm's residue modulo it gives seven more digits than the doubles do.
const MODULUS: u64 = 16_777_213;

/// The largest norm of a cofactor that is worth factoring.
const LARGEST_NORM: f64 = 1e18;

/// Sums of three elements are taken from so many of the basis.
const MOST_IN_TRIPLES: usize = 12;

/// The elements of least norm that are tried, of those with up to two terms and again of those with three.
const TRIES: usize = 24;

/// After a prime above this, cancellation has spoilt the points, and LLL runs again on fresh ones.
const LARGE_PRIME: u64 = 1 << 16;

#[derive(Clone)]
pub(in crate::class_group) struct Lattice {
    /// A row is the point of a basis element, followed by its coordinates.
    rows: Vec<Vec<f64>>,
    rough_norm: f64,
    pub(super) factors: SmallVec<[(u64, u32); 8]>,
}

impl Lattice {
    /// The least and the greatest squared length of its basis.
    pub(super) fn extreme_lengths(&self) -> [f64; 2] {
        let n = self.rows.len();
        let lengths = || self.rows.iter().map(|row| dot(&row[..n], row));
        [
            lengths().fold(f64::MAX, f64::min),
            lengths().fold(0.0, f64::max),
        ]
    }

    /// As many entries of a combination of the rows as `sum` has room for.
    #[inline]
    fn combine(&self, combination: &Combination, sum: &mut [f64]) {
        let [first, second, third] = combination.rows.map(|row| &self.rows[row]);
        let [s, t] = combination.signs;
        for (sum, ((x, y), z)) in sum.iter_mut().zip(first.iter().zip(second).zip(third)) {
            *sum = x + s * y + t * z;
        }
    }
}

/// The first row, plus the signs times the other two. A sign may be 0.
struct Combination {
    rows: [usize; 3],
    signs: [f64; 2],
}

/// The combinations of up to two rows, and those of three, up to sign.
fn combinations(n: usize) -> [Vec<Combination>; 2] {
    let mut pairs = Vec::new();
    let mut triples = Vec::new();
    for i in 0..n {
        pairs.push(Combination {
            rows: [i; 3],
            signs: [0.0; 2],
        });
        for j in 0..i {
            pairs.extend([1.0, -1.0].map(|s| Combination {
                rows: [i, j, j],
                signs: [s, 0.0],
            }));
            for k in (0..j).filter(|_| i < MOST_IN_TRIPLES) {
                let signs = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];
                triples.extend(signs.map(|signs| Combination {
                    rows: [i, j, k],
                    signs,
                }));
            }
        }
    }
    [pairs, triples]
}

pub(in crate::class_group) struct Explorer<'a> {
    integers: &'a Integers,
    real_places: usize,
    /// The lengths of the basis of the integers.
    lengths: Vec<f64>,
    combinations: [Vec<Combination>; 2],
    /// For each basis element its matrix modulo [`MODULUS`], row after row. Small norms never need it.
    table: OnceCell<Vec<Vec<u32>>>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(integers: &'a Integers) -> Self {
        Self {
            integers,
            real_places: integers.real_places(),
            lengths: integers
                .points
                .iter()
                .map(|point| dot(point, point).sqrt())
                .collect(),
            combinations: combinations(integers.degree()),
            table: OnceCell::new(),
        }
    }

    pub(super) fn roots_of_unity(&self) -> Vec<Element> {
        Torsion::of(self.integers).generator.into_iter().collect()
    }

    pub(super) fn whole(&self) -> Lattice {
        let n = self.integers.degree();
        let mut rows = self.integers.points.clone();
        for (index, row) in rows.iter_mut().enumerate() {
            row.extend((0..n).map(|k| f64::from(k == index)));
        }
        Lattice {
            rows,
            rough_norm: 1.0,
            factors: SmallVec::new(),
        }
    }

    /// Computes a row's point afresh from its coordinates.
    fn refresh(&self, row: &mut [f64]) {
        let (point, coordinates) = row.split_at_mut(self.integers.degree());
        point.fill(0.0);
        for (&coordinate, own) in coordinates.iter().zip(&self.integers.points) {
            for (x, y) in point.iter_mut().zip(own) {
                *x += coordinate * y;
            }
        }
    }

    /// Passes to the sublattice of index p on which a form vanishes. It fails if that is the whole lattice.
    fn restrict(&self, rows: &mut [Vec<f64>], form: &Form, p: u64) -> Option<()> {
        let n = rows.len();
        let coordinates = |row: &[f64]| {
            row[n..]
                .iter()
                .map(|&x| x as i64)
                .collect::<SmallVec<[i64; 32]>>()
        };
        let values: Vec<u64> = rows
            .iter()
            .map(|row| value(form, &coordinates(row), p))
            .collect();
        let pivot = values.iter().position(|&value| value != 0)?;
        let of_pivot = rows[pivot].clone();
        let largest = rows
            .iter()
            .flat_map(|row| &row[n..])
            .fold(0.0, |largest, x| x.abs().max(largest));
        if largest * (p + 1) as f64 >= LARGEST_COORDINATE as f64 {
            return None;
        }
        let (_, inverse) = gcd_cofactor(values[pivot], p);
        for (index, row) in rows.iter_mut().enumerate() {
            let multiple = if index == pivot {
                p as i128 - 1
            } else {
                -i128::from(values[index]) * i128::from(inverse) % i128::from(p)
            };
            let multiple = multiple as f64;
            for (x, y) in row.iter_mut().zip(&of_pivot) {
                *x += multiple * y;
            }
        }
        Some(())
    }

    pub(super) fn times(&self, lattice: &Lattice, prime: &Prime) -> Option<Lattice> {
        let p = prime.p;
        let mut product = lattice.clone();
        for form in &prime.forms {
            self.restrict(&mut product.rows, form, p)?;
            for _ in 0..if p > LARGE_PRIME { 2 } else { 1 } {
                reduce_doubles(&mut product.rows, self.integers.degree());
                for row in &mut product.rows {
                    self.refresh(row);
                }
            }
            product.rough_norm *= p as f64;
        }
        product.factors.push((p, prime.degree() as u32));
        let mut coordinates = product
            .rows
            .iter()
            .flat_map(|row| &row[self.integers.degree()..]);
        coordinates
            .all(|x| x.abs() < LARGEST_COORDINATE as f64)
            .then_some(product)
    }

    /// The size of the norm of a point, with each coordinate moved away from 0 by `shift`, but not past 0.
    #[inline]
    fn norm(&self, point: &[f64], shift: f64) -> f64 {
        let size = |x: f64| (x.abs() + shift).max(0.0);
        let (real, complex) = point.split_at(self.real_places);
        let mut product = 1.0;
        for &x in real {
            product *= size(x);
        }
        for pair in complex.chunks_exact(2) {
            product *= 0.5 * (size(pair[0]).powi(2) + size(pair[1]).powi(2));
        }
        product
    }

    /// A bound on the error in each coordinate of the point of a combination.
    ///
    /// The basis's points are right to 2^−52 of their lengths, and a coordinate takes at most n + 3 more roundings.
    fn rounding_error(&self, lattice: &Lattice, combination: &Combination) -> f64 {
        let n = self.integers.degree();
        let mut size = 0.0;
        for row in combination.rows {
            let terms = lattice.rows[row][n..].iter().zip(&self.lengths);
            size += terms.map(|(x, length)| x.abs() * length).sum::<f64>();
        }
        (n + 8) as f64 * f64::EPSILON * 0.5 * size
    }

    /// The norm of an element over the lattice's, up to sign and modulo [`MODULUS`].
    fn cofactor_residue(&self, lattice: &Lattice, element: &[i64]) -> Option<u64> {
        let n = self.integers.degree();
        let table = self.table.get_or_init(|| {
            let reduced = |matrix: &Vec<Vec<_>>| {
                matrix
                    .iter()
                    .flatten()
                    .map(|x| big_residue(x, MODULUS) as u32)
                    .collect()
            };
            self.integers.algebra.0.iter().map(reduced).collect()
        });
        let mut matrix = vec![0u64; n * n];
        for (coordinate, own) in element.iter().zip(table) {
            let coordinate = coordinate.rem_euclid(MODULUS as i64) as u32;
            for (sum, &x) in matrix.iter_mut().zip(own) {
                *sum += u64::from(coordinate) * u64::from(x);
            }
        }
        let mut of_lattice = 1;
        for &(p, exponent) in &lattice.factors {
            of_lattice = of_lattice * power_modulo(p % MODULUS, exponent.into(), MODULUS) % MODULUS;
        }
        let (1, inverse) = gcd_cofactor(of_lattice, MODULUS) else {
            return None;
        };
        Some(
            determinant_up_to_sign(&matrix, n, MODULUS) * inverse.rem_euclid(MODULUS as i64) as u64
                % MODULUS,
        )
    }

    /// The exact norm of an element over the lattice's, unless its bounds leave a doubt.
    fn cofactor_norm(
        &self,
        lattice: &Lattice,
        element: &[i64],
        point: &[f64],
        error: f64,
    ) -> Option<u64> {
        // The products and the quotient take fewer than 4n + 80 roundings.
        let margin = (2 * point.len() + 40) as f64 * f64::EPSILON;
        let low = self.norm(point, -error) / lattice.rough_norm * (1.0 - margin);
        let high = self.norm(point, error) / lattice.rough_norm * (1.0 + margin);
        let is_narrow = high < LARGEST_NORM && high - low < MODULUS as f64;
        if !is_narrow {
            return None;
        }
        let least = (low.ceil() as u64).max(1);
        let most = high as u64;
        if least == most {
            return Some(least);
        }
        let residue = self.cofactor_residue(lattice, element)?;
        let first_with = |residue: u64| least + (residue + MODULUS - least % MODULUS) % MODULUS;
        let if_positive = first_with(residue);
        let if_negative = first_with((MODULUS - residue) % MODULUS);
        let nearer = if_positive.min(if_negative);
        let further = if_positive.max(if_negative);
        (nearer <= most && further > most).then_some(nearer)
    }

    pub(super) fn find<T>(
        &self,
        lattice: &Lattice,
        mut test: impl FnMut(&[i64], u64) -> Option<T>,
    ) -> Option<T> {
        let n = self.integers.degree();
        let mut row = vec![0.0; 2 * n];
        let mut element = vec![0; n];
        for combinations in &self.combinations {
            // The bits of a positive double sort as it does. The last twenty give way to the combination's number.
            const INDEX_MASK: u64 = (1 << 20) - 1;
            let mut ranked: Vec<u64> = Vec::with_capacity(combinations.len());
            for (index, combination) in (0..).zip(combinations) {
                lattice.combine(combination, &mut row[..n]);
                ranked.push(self.norm(&row[..n], 0.0).to_bits() & !INDEX_MASK | index);
            }
            ranked.sort_unstable();
            let mut tries = 0;
            for key in ranked {
                let combination = &combinations[(key & INDEX_MASK) as usize];
                lattice.combine(combination, &mut row);
                let (point, coordinates) = row.split_at(n);
                let error = self.rounding_error(lattice, combination);
                // An element of a subfield has equal coordinates. Its norm is a power, so it is often smooth, but says nothing new.
                if point[1..]
                    .iter()
                    .any(|x| (x - point[0]).abs() < 2.0 * error)
                {
                    continue;
                }
                for (word, &coordinate) in element.iter_mut().zip(coordinates) {
                    *word = coordinate as i64;
                }
                if let Some(norm) = self.cofactor_norm(lattice, &element, point, error)
                    && let Some(answer) = test(&element, norm)
                {
                    return Some(answer);
                }
                tries += 1;
                if tries == TRIES {
                    break;
                }
            }
        }
        None
    }
}
