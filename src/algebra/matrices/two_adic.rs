//! Elimination modulo powers of 2, where an odd number is a unit and words wrap harmlessly.

use multiversion::multiversion;

use crate::arith::modular::wrapping_inverse;

#[multiversion(targets("x86_64+avx2"))]
fn subtract(row: &mut [u64], factor: u64, pivot: &[u64]) {
    row.iter_mut()
        .zip(pivot)
        .for_each(|(x, y)| *x = x.wrapping_sub(factor.wrapping_mul(*y)));
}

/// Removes and gives the row whose entry in this column has the fewest factors 2, if that is below `bits`, after clearing
/// the column in the other rows.
pub(crate) fn take_pivot(rows: &mut Vec<Vec<u64>>, column: usize, bits: u32) -> Option<Vec<u64>> {
    let (twos, index) = rows
        .iter()
        .map(|row| row[column].trailing_zeros())
        .zip(0..)
        .min()
        .filter(|&(twos, _)| twos < bits)?;
    let pivot = rows.remove(index);
    let odd = pivot[column] >> twos;
    let inverse = wrapping_inverse(odd);
    for row in rows.iter_mut().filter(|row| row[column] != 0) {
        let factor = (row[column] >> twos).wrapping_mul(inverse);
        subtract(row, factor, &pivot);
    }
    Some(pivot)
}

/// The Smith form of the first `width` columns, modulo 2^bits: for each column an exponent, the least first, and the
/// row that is that power of 2 times a generator. A column with no pivot has the exponent `bits`, and no row.
pub(crate) fn smith_form(
    mut rows: Vec<Vec<u64>>,
    width: usize,
    bits: u32,
) -> Vec<(u32, Option<Vec<u64>>)> {
    let (mut open, mut found): (Vec<usize>, _) = ((0..width).collect(), Vec::new());
    for twos in 0..bits {
        // Clearing one column brings no entry of so few twos into a column that had none.
        open.retain(|&column| {
            take_pivot(&mut rows, column, twos + 1)
                .map(|pivot| found.push((twos, Some(pivot))))
                .is_none()
        });
    }
    found.extend(open.iter().map(|_| (bits, None)));
    found
}
