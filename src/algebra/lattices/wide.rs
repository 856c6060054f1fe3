//! Lattice reduction for big integers, a few bits at a time in floating point.
//!
//! Every change of basis is unimodular. How short the rows become depends on rounding, so nothing is proved from it.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::small::dot;
use crate::arith::integer::as_word;

/// The bits that one round can take in, which leaves half of a double for the orthogonalisation.
pub(crate) const ROUND_BITS: usize = 22;

/// Of the largest in size.
pub(crate) fn bit_length<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> usize {
    numbers.into_iter().map(BitTest::bit_len).max().unwrap_or(0)
}

/// [`combination`] on words, if they hold it. That is several times faster, and small fields need little else.
#[inline]
fn short_combination(coefficients: &[IBig], rows: &[Vec<IBig>]) -> Option<Vec<IBig>> {
    let mut all = [0i128; 16];
    let sums = all.get_mut(..rows.first()?.len())?;
    for (coefficient, row) in coefficients
        .iter()
        .zip(rows)
        .filter(|(coefficient, _)| !coefficient.is_zero())
    {
        let coefficient = i128::from(as_word(coefficient)?);
        for (sum, x) in sums.iter_mut().zip(row) {
            *sum = sum.checked_add(coefficient * i128::from(as_word(x)?))?;
        }
    }
    Some(sums.iter().map(|&sum| sum.into()).collect())
}

/// The sum of the rows times the coefficients.
pub(crate) fn combination(coefficients: &[IBig], rows: &[Vec<IBig>]) -> Vec<IBig> {
    if let Some(sum) = short_combination(coefficients, rows) {
        return sum;
    }
    let mut sum = vec![IBig::ZERO; rows.first().map_or(0, Vec::len)];
    for (coefficient, row) in coefficients
        .iter()
        .zip(rows)
        .filter(|(coefficient, _)| !coefficient.is_zero())
    {
        sum.iter_mut()
            .zip(row)
            .for_each(|(total, x)| *total += coefficient * x);
    }
    sum
}

/// n·2^−shift, nearly.
pub(crate) fn scaled(n: &IBig, shift: i64) -> f64 {
    let dropped = n.bit_len().saturating_sub(62);
    let top = if dropped == 0 {
        i64::try_from(n)
    } else {
        i64::try_from(n >> dropped)
    };
    libm::ldexp(top.unwrap_or(0) as f64, (dropped as i64 - shift) as i32)
}

/// LLL on the first `width` entries of each row. The others record the change of basis, and it stops before they could
/// cease to be exact. It then gives the step that it did not take: from row k, subtract row j so many times.
fn reduce(rows: &mut [Vec<f64>], width: usize) -> Option<(usize, usize, f64)> {
    let count = rows.len();
    let (mut coefficients, mut sizes, mut products) = (
        vec![vec![0.0; count]; count],
        vec![0.0; count],
        vec![0.0; count],
    );
    let mut k = 0;
    for _ in 0..2000 * count {
        let (earlier, [row, ..]) = rows.split_at_mut(k) else {
            return None;
        };
        let (known, [own, ..]) = coefficients.split_at_mut(k) else {
            return None;
        };
        for j in 0..k {
            products[j] = dot(&row[..width], &earlier[j]) - dot(&known[j][..j], &products);
            own[j] = products[j] / sizes[j];
        }
        let mut largest = 0.0f64;
        for j in (0..k).rev().filter(|&j| sizes[j] > 0.0) {
            if own[j].abs() > 0.51 {
                let nearest = if own[j].abs() > 1e17 {
                    own[j]
                } else {
                    (own[j] + 0.5f64.copysign(own[j])) as i64 as f64
                };
                if row[width..]
                    .iter()
                    .zip(&earlier[j][width..])
                    .any(|(x, y)| x.abs() + (nearest * y).abs() > 4e15)
                {
                    return Some((k, j, nearest));
                }
                row.iter_mut()
                    .zip(&earlier[j])
                    .for_each(|(x, y)| *x -= nearest * y);
                own[..j]
                    .iter_mut()
                    .zip(&known[j])
                    .for_each(|(x, y)| *x -= nearest * y);
                own[j] -= nearest;
                largest = largest.max(nearest.abs());
            }
        }
        if largest > 1e4 {
            continue;
        }
        let whole = dot(&row[..width], row);
        sizes[k] =
            (whole - (0..k).map(|j| own[j] * own[j] * sizes[j]).sum::<f64>()).max(1e-30 * whole);
        if k > 0 && sizes[k] < (0.8 - own[k - 1] * own[k - 1]) * sizes[k - 1] {
            rows.swap(k - 1, k);
            k -= 1;
        } else {
            k += 1;
        }
    }
    None
}

/// Reduces independent rows whose first `heavy` columns are taken as divided by 2^shift.
///
/// They should be reduced already for a shift that is larger by [`ROUND_BITS`].
pub(crate) fn reduce_round(rows: &mut Vec<Vec<IBig>>, heavy: usize, shift: usize) {
    let (count, width) = (rows.len(), rows.first().map_or(0, Vec::len));
    let shift_of = |column: usize| if column < heavy { shift as i64 } else { 0 };
    for _ in 0..200 {
        // The largest entry is put near 2^450, so that squares have the whole range of a double.
        let sizes = rows
            .iter()
            .flat_map(|row| row.iter().enumerate())
            .map(|(column, x)| x.bit_len() as i64 - shift_of(column));
        let top = sizes.max().unwrap_or(0) - 450;
        let approximate = |(index, row): (usize, &Vec<IBig>)| {
            let entries = row
                .iter()
                .enumerate()
                .map(|(column, x)| scaled(x, shift_of(column) + top));
            entries
                .chain((0..count).map(|other| f64::from(other == index)))
                .collect()
        };
        let mut doubles: Vec<Vec<f64>> = rows.iter().enumerate().map(approximate).collect();
        let long_step = reduce(&mut doubles, width);
        let exact = |row: &Vec<f64>| {
            combination(
                &row[width..]
                    .iter()
                    .map(|&x| IBig::from(x as i64))
                    .collect::<Vec<_>>(),
                rows,
            )
        };
        *rows = doubles.iter().map(exact).collect();
        let Some((k, j, Ok(multiple))) =
            long_step.map(|(k, j, multiple)| (k, j, IBig::try_from(multiple)))
        else {
            return;
        };
        rows[k] = rows[k]
            .iter()
            .zip(&rows[j])
            .map(|(x, y)| x - &multiple * y)
            .collect();
    }
}
