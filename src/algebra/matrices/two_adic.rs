//! Elimination modulo powers of 2, where an odd number is a unit and words wrap harmlessly.

use multiversion::multiversion;

use crate::arith::modular::wrapping_inverse;

#[multiversion(targets("x86_64+avx2"))]
fn subtract(row: &mut [u64], factor: u64, pivot: &[u64]) {
    for (x, y) in row.iter_mut().zip(pivot) {
        *x = x.wrapping_sub(factor.wrapping_mul(*y));
    }
}

/// Removes the row whose entry in this column has the fewest factors 2, and clears the column in the other rows.
///
/// It gives that row, or nothing if every entry is a multiple of 2^bits.
pub(crate) fn take_pivot(rows: &mut Vec<Vec<u64>>, column: usize, bits: u32) -> Option<Vec<u64>> {
    let valuations = rows.iter().map(|row| row[column].trailing_zeros());
    let (twos, index) = valuations.zip(0..).min()?;
    if twos >= bits {
        return None;
    }
    let pivot = rows.remove(index);
    let inverse = wrapping_inverse(pivot[column] >> twos);
    for row in rows.iter_mut().filter(|row| row[column] != 0) {
        let factor = (row[column] >> twos).wrapping_mul(inverse);
        subtract(row, factor, &pivot);
    }
    Some(pivot)
}

/// The Smith form of the first `width` columns, modulo 2^bits.
///
/// For each column it gives an exponent, the least first, and the row that is that power of 2 times a generator. A
/// column with no pivot has the exponent `bits`, and no row.
pub(crate) fn smith_form(
    mut rows: Vec<Vec<u64>>,
    width: usize,
    bits: u32,
) -> Vec<(u32, Option<Vec<u64>>)> {
    let mut open: Vec<usize> = (0..width).collect();
    let mut found = Vec::new();
    for twos in 0..bits {
        // Clearing one column brings no entry of so few twos into a column that had none.
        open.retain(|&column| match take_pivot(&mut rows, column, twos + 1) {
            Some(pivot) => {
                found.push((twos, Some(pivot)));
                false
            }
            None => true,
        });
    }
    found.resize(width, (bits, None));
    found
}
