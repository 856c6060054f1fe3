//! A close upper bound on a determinant.
//!
//! Elimination leaves rows that are far from orthogonal, so Hadamard's bound may have thrice the digits of the
//! determinant. But it holds for L·A too, where L is any real triangular matrix with 1 on its diagonal. Gram–Schmidt in
//! doubles proposes an L that makes the rows nearly orthogonal, and only the product L·A needs a bound on its error.

use multiversion::multiversion;

use crate::algebra::lattices::wide::dot_in_lanes;
use crate::runtime::{Result, Workers};

/// So many rows are treated together, so that each earlier one comes from memory only once for them.
const GROUP: usize = 8;

/// Up to this size the work for a group is too little to share among threads.
const MOST_SERIAL_SIZE: usize = 500;

#[multiversion(targets("x86_64+avx2"))]
fn add_multiple(sum: &mut [f64], factor: f64, other: &[f64]) {
    for (x, y) in sum.iter_mut().zip(other) {
        *x += factor * y;
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn dot(x: &[f64], y: &[f64]) -> f64 {
    dot_in_lanes(x, y)
}

/// A Gram–Schmidt vector, followed by its row of L up to the diagonal; and its squared length.
struct Orthogonal {
    extended: Vec<f64>,
    square: f64,
}

/// Takes from some rows, followed by their rows of L, their parts along earlier vectors.
fn project(group: &mut [Vec<f64>], earlier: &[Orthogonal], size: usize) {
    for other in earlier {
        for extended in group.iter_mut() {
            let coefficient = dot(&extended[..size], &other.extended) / other.square;
            add_multiple(extended, -coefficient, &other.extended);
        }
    }
}

/// The rows of L. It need not be good, so nothing here is bounded.
fn orthogonaliser(matrix: &[Vec<f64>], workers: &Workers) -> Result<Vec<Vec<f64>>> {
    let size = matrix.len();
    let extended = |k: usize| {
        let mut extended = matrix[k].clone();
        extended.resize(size + k, 0.0);
        extended.push(1.0);
        extended
    };
    let is_long = size > MOST_SERIAL_SIZE;
    let threads = workers.count(is_long);
    let places: Vec<usize> = (0..size).collect();
    let mut earlier: Vec<Orthogonal> = Vec::with_capacity(size);
    for batch in places.chunks(GROUP * threads) {
        let known = earlier.len();
        workers.report(
            "bounding a determinant",
            (known as f64 / size as f64).powi(2),
        )?;
        let groups: Vec<&[usize]> = batch.chunks(GROUP).collect();
        let reduced = workers.map(&groups, is_long, |group| {
            let mut group: Vec<Vec<f64>> = group.iter().map(|&k| extended(k)).collect();
            project(&mut group, &earlier, size);
            group
        })?;
        for mut extended in reduced.into_iter().flatten() {
            project(std::slice::from_mut(&mut extended), &earlier[known..], size);
            let square = dot(&extended[..size], &extended);
            earlier.push(Orthogonal { extended, square });
        }
    }
    Ok(earlier
        .into_iter()
        .map(|vector| vector.extended[size..].to_vec())
        .collect())
}

/// A bound on log₂ of the determinant of a square matrix, but for rounding of less than one bit.
pub(super) fn determinant_bits(rows: &[&[i32]], workers: &Workers) -> Result<f64> {
    let size = rows.len();
    let matrix: Vec<Vec<f64>> = rows
        .iter()
        .map(|row| row.iter().map(|&x| x.into()).collect())
        .collect();
    let lengths: Vec<f64> = matrix.iter().map(|row| dot(row, row).sqrt()).collect();
    let triangle = orthogonaliser(&matrix, workers)?;
    let groups: Vec<&[Vec<f64>]> = triangle.chunks(GROUP).collect();
    let of_group = |group: &&[Vec<f64>]| {
        let mut products = vec![vec![0.0; size]; group.len()];
        for (k, source) in matrix.iter().enumerate() {
            for (product, factors) in products.iter_mut().zip(*group) {
                if let Some(&factor) = factors.get(k) {
                    add_multiple(product, factor, source);
                }
            }
        }
        let mut bits = 0.0;
        for (product, factors) in products.iter().zip(*group) {
            let size_of_terms: f64 = factors
                .iter()
                .zip(&lengths)
                .map(|(factor, length)| factor.abs() * length)
                .sum();
            let error = (size + 2) as f64 * f64::EPSILON * size_of_terms;
            // The row of L may as well be a unit vector, which is the choice if anything has overflowed.
            let length = lengths[factors.len() - 1].min(dot(product, product).sqrt() + error);
            bits += libm::log2(length);
        }
        bits
    };
    Ok(workers
        .map(&groups, size > MOST_SERIAL_SIZE, of_group)?
        .into_iter()
        .sum())
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::matrices::linear::determinant;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]
        /// The rows share a large vector, so Hadamard's own bound is far off.
        #[test]
        fn the_bound_is_within_a_bit_of_the_determinant(entries in prop::collection::vec(-9..9i32, 144), common in 0..100_000i32) {
            let entries: Vec<i32> = entries.iter().zip((0..12).cycle()).map(|(x, column)| x + column * common).collect();
            let rows: Vec<&[i32]> = entries.chunks(12).collect();
            let big: Vec<Vec<IBig>> = rows.iter().map(|row| row.iter().map(|&x| x.into()).collect()).collect();
            let exact = determinant(&big).to_f64().value().abs().log2();
            let bound = determinant_bits(&rows, &Workers::default()).unwrap();
            prop_assert!(exact - 1e-9 <= bound && bound < exact + 1.0);
        }
    }
}
