//! Matrices over the integers: determinants and inverses.

use dashu_base::{DivEuclid, RemEuclid, Sign};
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

pub(crate) fn transposed(rows: &[Vector], width: usize) -> Vec<Vector> {
    let column = |index: usize| rows.iter().map(|row| row[index].clone()).collect();
    (0..width).map(column).collect()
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

/// The integers nearest to some quotients.
pub(crate) fn rounded(numerators: impl IntoIterator<Item = IBig>, denominator: &IBig) -> Vector {
    let size = denominator.clone() * denominator.sign();
    let nearest = |x: IBig| (x * denominator.sign() * 2u8 + &size).div_euclid(&size * 2u8);
    numerators.into_iter().map(nearest).collect()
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

/// A matrix's inverse times some columns, as integers over its determinant.
pub(crate) struct Solved {
    pub(crate) determinant: IBig,
    /// They mean nothing if the determinant is 0.
    pub(crate) numerators: Vec<Vector>,
}

/// Solves matrix·X = right by the fraction-free elimination of Bareiss, in which every entry is a minor.
pub(crate) fn solve(matrix: &[Vector], right: &[Vector]) -> Solved {
    let size = matrix.len();
    let mut rows: Vec<Vector> = matrix
        .iter()
        .zip(right)
        .map(|(left, right)| [&left[..], right].concat())
        .collect();
    let mut previous = IBig::ONE;
    let mut sign = Sign::Positive;
    for place in 0..size {
        let Some(index) = (place..size).find(|&index| !rows[index][place].is_zero()) else {
            return Solved {
                determinant: IBig::ZERO,
                numerators: right.to_vec(),
            };
        };
        if index != place {
            rows.swap(index, place);
            sign = -sign;
        }
        let pivot = std::mem::take(&mut rows[place]);
        // The rows above matter only if there is a right side.
        let first = if pivot.len() > size { 0 } else { place };
        for row in rows[first..].iter_mut().filter(|row| !row.is_empty()) {
            let factor = std::mem::take(&mut row[place]);
            for (x, y) in row.iter_mut().zip(&pivot).skip(place + 1) {
                if !(x.is_zero() && (y.is_zero() || factor.is_zero())) {
                    *x = (&*x * &pivot[place] - &factor * y) / &previous;
                }
            }
        }
        previous = pivot[place].clone();
        rows[place] = pivot;
    }
    let numerators = |row: Vector| row.into_iter().skip(size).map(|x| x * sign).collect();
    Solved {
        determinant: previous * sign,
        numerators: rows.into_iter().map(numerators).collect(),
    }
}

pub(crate) fn determinant(matrix: &[Vector]) -> IBig {
    if matrix.len() > INDICES.len() {
        return solve(matrix, &vec![Vector::new(); matrix.len()]).determinant;
    }
    let all = &INDICES[..matrix.len()];
    minor(matrix, all, all)
}

/// One row of the inverse times the determinant, for an invertible matrix of size 2 or more.
pub(crate) fn adjugate_row(matrix: &[Vector], row: usize) -> Vector {
    let size = matrix.len();
    if size > INDICES.len() {
        let right: Vec<Vector> = (0..size).map(|place| vec![(place == row).into()]).collect();
        return solve(&transposed(matrix, size), &right).numerators.concat();
    }
    let all = &INDICES[..matrix.len()];
    let cofactor = |column: usize| {
        let sign = Sign::from((row + column) % 2 == 1);
        minor(matrix, &without(all, column), &without(all, row)) * sign
    };
    (0..matrix.len()).map(cofactor).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn elimination_agrees_with_the_expansion_by_minors(entries in prop::collection::vec(-2..3i32, 16)) {
            let matrix: Vec<Vector> = entries.chunks(4).map(|row| row.iter().map(|&x| x.into()).collect()).collect();
            let solved = solve(&matrix, &identity(4));
            prop_assert_eq!(&solved.determinant, &determinant(&matrix));
            prop_assert_eq!(&solve(&matrix, &vec![Vector::new(); 4]).determinant, &solved.determinant);
            for row in (0..4).filter(|_| !solved.determinant.is_zero()) {
                prop_assert_eq!(&solved.numerators[row], &adjugate_row(&matrix, row));
            }
        }
    }
}
