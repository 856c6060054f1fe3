//! Linear algebra on small matrices: modulo a prime, and over the integers.

use dashu_base::{DivEuclid, ExtendedGcd, RemEuclid, Sign};
use dashu_int::{IBig, UBig};
use smallvec::SmallVec;

use crate::arith::integer::as_word;
use crate::arith::modular::{big_residue, gcd_cofactor};

pub(crate) type Vector = Vec<IBig>;

pub(crate) fn unit_vector(length: usize, place: usize) -> Vector {
    (0..length)
        .map(|other| IBig::from(other == place))
        .collect()
}

pub(crate) fn reduced(vector: impl IntoIterator<Item = IBig>, modulus: &IBig) -> Vector {
    match as_word(modulus) {
        Some(modulus) => vector
            .into_iter()
            .map(|x| big_residue(&x, modulus as u64).into())
            .collect(),
        None => vector
            .into_iter()
            .map(|x| x.rem_euclid(modulus).into())
            .collect(),
    }
}

/// [`kernel_modulo`] for p < 2^24 and fewer than 2^15 rows, so that a word holds all the products that an entry gets.
fn kernel_on_words(rows: &[Vector], p: u64) -> Result<Vec<(usize, Vector)>, UBig> {
    let width = rows.first().map_or(0, Vec::len);
    let (mut columns, mut pivots, mut kernel) = (Vec::with_capacity(width), Vec::new(), Vec::new());
    let mut sums = vec![0u64; width + rows.len()];
    for (index, row) in rows.iter().enumerate() {
        sums.iter_mut().enumerate().for_each(|(place, sum)| {
            *sum = row
                .get(place)
                .map_or((place == width + index).into(), |x| big_residue(x, p))
        });
        for (&column, pivot) in columns.iter().zip(pivots.chunks(sums.len())) {
            let sum: u64 = sums[column];
            let factor = (p - sum % p) % p;
            sums.iter_mut()
                .zip(pivot)
                .for_each(|(sum, y)| *sum += factor * y);
        }
        sums.iter_mut()
            .filter(|sum| **sum >= p)
            .for_each(|sum| *sum %= p);
        if let Some(column) = sums[..width].iter().position(|&x| x != 0) {
            let (common, cofactor) = gcd_cofactor(sums[column], p);
            if common != 1 {
                return Err(common.into());
            }
            let inverse = cofactor.rem_euclid(p as i64) as u64;
            columns.push(column);
            pivots.extend(sums.iter().map(|&x| {
                if inverse == 1 || x == 0 {
                    x
                } else {
                    x * inverse % p
                }
            }));
        } else {
            kernel.push((index, sums[width..].iter().map(|&x| x.into()).collect()));
        }
    }
    Ok(kernel)
}

/// The combinations of the rows that vanish modulo a prime, each with its last place.
///
/// Each has the entry 1 in its last place, where all the others have 0.
pub(crate) fn kernel_modulo(rows: &[Vector], p: &IBig) -> Vec<(usize, Vector)> {
    kernel_or_divisor(rows, p).unwrap_or_default()
}

/// The same modulo any number; or a proper divisor of that number, if a pivot is not invertible.
pub(crate) fn kernel_or_divisor(rows: &[Vector], p: &IBig) -> Result<Vec<(usize, Vector)>, UBig> {
    if let Some(p) = as_word(p).filter(|&p| p < 1 << 24 && rows.len() < 1 << 15) {
        return kernel_on_words(rows, p as u64);
    }
    let (mut pivots, mut kernel): (Vec<(usize, Vector)>, _) = (Vec::new(), Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let (width, mut row) = (
            row.len(),
            [&row[..], &unit_vector(rows.len(), index)].concat(),
        );
        for (column, pivot) in &pivots {
            let factor = &row[*column] % p;
            if !factor.is_zero() {
                row.iter_mut()
                    .zip(pivot)
                    .filter(|(_, y)| !y.is_zero())
                    .for_each(|(x, y)| *x -= &factor * y);
            }
        }
        let mut row = reduced(row, p);
        match row[..width].iter().position(|x| !x.is_zero()) {
            Some(column) => {
                let (common, inverse, _) = (&row[column]).gcd_ext(p);
                if !common.is_one() {
                    return Err(common);
                }
                pivots.push((
                    column,
                    if row[column].is_one() {
                        row
                    } else {
                        reduced(row.into_iter().map(|x| x * &inverse), p)
                    },
                ));
            }
            None => kernel.push((index, row.split_off(width))),
        }
    }
    Ok(kernel)
}

fn minor(matrix: &[Vector], rows: &[usize], columns: &[usize]) -> IBig {
    match (rows, columns) {
        ([row], [column]) => matrix[*row][*column].clone(),
        ([first, second], &[left, right]) => {
            &matrix[*first][left] * &matrix[*second][right]
                - &matrix[*first][right] * &matrix[*second][left]
        }
        _ => {
            let term = |place: usize| {
                &matrix[rows[0]][columns[place]]
                    * minor(matrix, &rows[1..], &without(columns, place))
                    * Sign::from(place % 2 == 1)
            };
            (0..columns.len())
                .filter(|&place| !matrix[rows[0]][columns[place]].is_zero())
                .map(term)
                .sum()
        }
    }
}

fn without(indices: &[usize], place: usize) -> SmallVec<[usize; 4]> {
    indices[..place]
        .iter()
        .chain(&indices[place + 1..])
        .copied()
        .collect()
}

const INDICES: [usize; 4] = [0, 1, 2, 3];

/// Of a matrix of size 2 to 4.
pub(crate) fn determinant(matrix: &[Vector]) -> IBig {
    minor(matrix, &INDICES[..matrix.len()], &INDICES[..matrix.len()])
}

/// One row of the inverse times the determinant, for a matrix of size 2 to 4.
pub(crate) fn adjugate_row(matrix: &[Vector], row: usize) -> Vector {
    let all = &INDICES[..matrix.len()];
    all.iter()
        .map(|&column| {
            minor(matrix, &without(all, column), &without(all, row))
                * Sign::from((row + column) % 2 == 1)
        })
        .collect()
}

/// Hermite's form, with no entry right of the diagonal, of the lattice of the rows and of `modulus` times everything.
pub(crate) fn hermite_form(
    rows: impl IntoIterator<Item = Vector>,
    size: usize,
    modulus: &IBig,
) -> Vec<Vector> {
    let mut basis: Vec<Vector> = (0..size)
        .map(|place| {
            unit_vector(size, place)
                .into_iter()
                .map(|x| x * modulus)
                .collect()
        })
        .collect();
    for mut row in rows {
        for place in (0..size).rev() {
            row = reduced(row, modulus);
            if row[place].is_zero() {
                continue;
            }
            let own = &mut basis[place];
            let (common, s, t) = (&own[place]).gcd_ext(&row[place]);
            let (u, v) = (&own[place] / &common, &row[place] / &common);
            for (x, y) in own.iter_mut().zip(&mut row).take(place) {
                (*x, *y) = ((&s * &*x + &t * &*y) % modulus, &u * &*y - &v * &*x);
            }
            (own[place], row[place]) = (common.into(), IBig::ZERO);
        }
    }
    shorten(&mut basis);
    basis
}

/// Makes each entry of a triangular basis at least 0, and less than the diagonal entry of its column.
pub(crate) fn shorten(basis: &mut [Vector]) {
    for index in 1..basis.len() {
        let (earlier, [row, ..]) = basis.split_at_mut(index) else {
            return;
        };
        for (place, other) in earlier.iter().enumerate().rev() {
            let quotient = (&row[place]).div_euclid(&other[place]);
            row.iter_mut()
                .zip(other)
                .filter(|_| !quotient.is_zero())
                .for_each(|(x, y)| *x -= &quotient * y);
        }
    }
}
