//! A close upper bound on a determinant.
//!
//! Elimination leaves rows that are far from orthogonal, so Hadamard's bound may have thrice the digits of the
//! determinant. But it holds for L·A too, where L is any real triangular matrix with 1 on its diagonal. Gram–Schmidt in
//! doubles proposes an L that makes the rows nearly orthogonal, and only the product L·A needs a bound on its error.

use multiversion::multiversion;

use crate::algebra::lattices::wide::dot_in_lanes;
use crate::runtime::{Cancel, Result};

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

/// A bound on log₂ of the determinant of a square matrix, but for rounding of less than one bit.
pub(super) fn determinant_bits(rows: &[&[i32]], cancel: &Cancel) -> Result<f64> {
    let size = rows.len();
    let matrix: Vec<Vec<f64>> = rows
        .iter()
        .map(|row| row.iter().map(|&x| x.into()).collect())
        .collect();
    let lengths: Vec<f64> = matrix.iter().map(|row| dot(row, row).sqrt()).collect();
    // Each Gram–Schmidt vector, followed by its row of L up to the diagonal; and its squared length.
    let mut earlier: Vec<(Vec<f64>, f64)> = Vec::with_capacity(size);
    let mut bits = 0.0;
    for (k, row) in matrix.iter().enumerate() {
        cancel.report_item("bounding a determinant", k, size)?;
        let mut extended = row.clone();
        extended.resize(size + k, 0.0);
        extended.push(1.0);
        for (other, square) in &earlier {
            let coefficient = dot(&extended[..size], other) / square;
            add_multiple(&mut extended, -coefficient, other);
        }

        let mut product = vec![0.0; size];
        let mut size_of_terms = 0.0;
        for ((&factor, source), length) in extended[size..].iter().zip(&matrix).zip(&lengths) {
            add_multiple(&mut product, factor, source);
            size_of_terms += factor.abs() * length;
        }
        let error = (size + 2) as f64 * f64::EPSILON * size_of_terms;
        // The row of L may as well be a unit vector, which is the choice if anything has overflowed.
        let length = lengths[k].min(dot(&product, &product).sqrt() + error);
        bits += libm::log2(length);

        let square = dot(&extended[..size], &extended);
        earlier.push((extended, square));
    }
    Ok(bits)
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
            let bound = determinant_bits(&rows, &Cancel::new()).unwrap();
            prop_assert!(exact - 1e-9 <= bound && bound < exact + 1.0);
        }
    }
}
