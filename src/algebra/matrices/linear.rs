//! Small matrices over the integers: determinants, inverses and Hermite's normal form.

use dashu_base::{DivEuclid, ExtendedGcd, RemEuclid, Sign};
use dashu_int::IBig;
use smallvec::SmallVec;

use crate::arith::integer::as_word;
use crate::arith::modular::big_residue;

pub(crate) type Vector = Vec<IBig>;

pub(crate) fn unit_vector(length: usize, place: usize) -> Vector {
    (0..length)
        .map(|other| IBig::from(other == place))
        .collect()
}

pub(crate) fn identity(size: usize) -> Vec<Vector> {
    (0..size).map(|place| unit_vector(size, place)).collect()
}

/// The identity matrix times a number.
pub(crate) fn scalar_matrix(size: usize, scalar: &IBig) -> Vec<Vector> {
    let mut matrix = identity(size);
    for (place, row) in matrix.iter_mut().enumerate() {
        row[place] = scalar.clone();
    }
    matrix
}

pub(crate) fn dot(x: &[IBig], y: &[IBig]) -> IBig {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// The entries modulo a positive number, each from 0 on.
pub(crate) fn reduced(vector: impl IntoIterator<Item = IBig>, modulus: &IBig) -> Vector {
    let entries = vector.into_iter();
    match as_word(modulus) {
        Some(word) => entries
            .map(|x| big_residue(&x, word as u64).into())
            .collect(),
        None => entries.map(|x| x.rem_euclid(modulus).into()).collect(),
    }
}

/// The indices of the largest matrix whose determinant is expanded by minors.
const INDICES: [usize; 4] = [0, 1, 2, 3];

fn without(indices: &[usize], place: usize) -> SmallVec<[usize; 4]> {
    let mut rest = SmallVec::from_slice(indices);
    rest.remove(place);
    rest
}

/// The determinant of some rows and columns, by Laplace's expansion along the first row.
fn minor(matrix: &[Vector], rows: &[usize], columns: &[usize]) -> IBig {
    let top = &matrix[rows[0]];
    match *columns {
        [column] => top[column].clone(),
        [left, right] => {
            let bottom = &matrix[rows[1]];
            &top[left] * &bottom[right] - &top[right] * &bottom[left]
        }
        _ => {
            let mut sum = IBig::ZERO;
            for (place, &column) in columns.iter().enumerate() {
                if !top[column].is_zero() {
                    let rest = minor(matrix, &rows[1..], &without(columns, place));
                    sum += &top[column] * rest * Sign::from(place % 2 == 1);
                }
            }
            sum
        }
    }
}

/// For a matrix of size 1 to 4.
pub(crate) fn determinant(matrix: &[Vector]) -> IBig {
    let all = &INDICES[..matrix.len()];
    minor(matrix, all, all)
}

/// One row of the inverse times the determinant, for a matrix of size 2 to 4.
pub(crate) fn adjugate_row(matrix: &[Vector], row: usize) -> Vector {
    let all = &INDICES[..matrix.len()];
    let cofactor = |column: usize| {
        let sign = Sign::from((row + column) % 2 == 1);
        minor(matrix, &without(all, column), &without(all, row)) * sign
    };
    (0..matrix.len()).map(cofactor).collect()
}

/// Hermite's normal form of the lattice of the rows and of `modulus` times everything.
///
/// The result is triangular, with no entry right of the diagonal.
pub(crate) fn hermite_form(
    rows: impl IntoIterator<Item = Vector>,
    size: usize,
    modulus: &IBig,
) -> Vec<Vector> {
    let mut basis = scalar_matrix(size, modulus);
    for mut row in rows {
        for place in (0..size).rev() {
            row = reduced(row, modulus);
            if !row[place].is_zero() {
                absorb(&mut basis[place], &mut row, place, modulus);
            }
        }
    }
    shorten(&mut basis);
    basis
}

/// A unimodular change of two rows that end at `place`, which leaves there their gcd in the first and 0 in the second.
fn absorb(own: &mut [IBig], row: &mut [IBig], place: usize, modulus: &IBig) {
    let (common, s, t) = (&own[place]).gcd_ext(&row[place]);
    let u = &own[place] / &common;
    let v = &row[place] / &common;
    for (x, y) in own[..place].iter_mut().zip(row.iter_mut()) {
        let combined = (&s * &*x + &t * &*y) % modulus;
        *y = &u * &*y - &v * &*x;
        *x = combined;
    }
    own[place] = common.into();
    row[place] = IBig::ZERO;
}

/// Makes each entry of a triangular basis at least 0, and less than the diagonal entry of its column.
pub(crate) fn shorten(basis: &mut [Vector]) {
    for index in 1..basis.len() {
        let (earlier, later) = basis.split_at_mut(index);
        let row = &mut later[0];
        for (place, other) in earlier.iter().enumerate().rev() {
            let quotient = (&row[place]).div_euclid(&other[place]);
            if quotient.is_zero() {
                continue;
            }
            for (x, y) in row.iter_mut().zip(other) {
                *x -= &quotient * y;
            }
        }
    }
}
