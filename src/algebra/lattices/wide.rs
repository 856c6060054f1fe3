//! LLL for big integers, a few bits at a time in floating point.
//!
//! A round reduces the leading bits of the rows as doubles, and then makes the same change of basis exactly.
//! Every change of basis is unimodular. How short the rows become depends on rounding, so nothing is proved from it.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::small::dot;
use crate::arith::integer::as_word;

/// The bits that one round can take in, which leaves half of a double for the orthogonalisation.
pub(crate) const ROUND_BITS: usize = 22;

/// The leading bits that are kept on the way to a double. They fit a signed word.
const LEADING_BITS: usize = 62;

/// The δ of Lovász's condition. It stays well below 1, so that rounding cannot undo the gain of a swap.
const LOVASZ: f64 = 0.8;

/// A Gram–Schmidt coefficient up to this counts as reduced. The excess over 1/2 allows for rounding.
const MOST_COEFFICIENT: f64 = 0.51;

/// A double above this is an integer already, and one below it fits a word.
const SURELY_INTEGRAL: f64 = 1e17;

/// The change of basis stays below this, and so below 2^52, where doubles hold integers exactly.
const MOST_EXACT: f64 = 4e15;

/// After a larger multiple is subtracted, cancellation has spoilt the row's coefficients, and they are found again.
const MOST_TRUSTED_MULTIPLE: f64 = 1e4;

/// A step with a smaller share of the row's squared length may come from rounding alone, and would come up for ever.
const NOISE_SHARE: f64 = 1e-26;

/// Cancellation could make a squared Gram–Schmidt length 0 or negative. It is kept above this share of the row's own.
const LEAST_SHARE: f64 = 1e-30;

/// Rounding could make LLL cycle, so it gives up after this many steps for each row.
const MOST_STEPS_PER_ROW: usize = 2000;

/// For the same reason, a round gives up after this many passes in floating point.
const MOST_PASSES: usize = 200;

/// The largest entry is put near 2^450, so that squares have the whole range of a double.
const TOP_EXPONENT: i64 = 450;

/// The bits of the largest in size.
pub(crate) fn bit_length<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> usize {
    numbers.into_iter().map(BitTest::bit_len).max().unwrap_or(0)
}

/// [`combination`] on words, if they hold it. That is several times faster, and small fields need little else.
#[inline]
fn short_combination<const MOST_WIDTH: usize>(
    coefficients: &[IBig],
    rows: &[Vec<IBig>],
) -> Option<Vec<IBig>> {
    let mut all = [0i128; MOST_WIDTH];
    let sums = all.get_mut(..rows.first()?.len())?;
    for (coefficient, row) in coefficients.iter().zip(rows) {
        if coefficient.is_zero() {
            continue;
        }
        let coefficient = i128::from(as_word(coefficient)?);
        for (sum, x) in sums.iter_mut().zip(row) {
            *sum = sum.checked_add(coefficient * i128::from(as_word(x)?))?;
        }
    }
    Some(sums.iter().map(|&sum| sum.into()).collect())
}

/// The sum of the rows times the coefficients.
pub(crate) fn combination(coefficients: &[IBig], rows: &[Vec<IBig>]) -> Vec<IBig> {
    let width = rows.first().map_or(0, Vec::len);
    let on_words = if width <= 8 {
        short_combination::<8>(coefficients, rows)
    } else {
        short_combination::<64>(coefficients, rows)
    };
    if let Some(sum) = on_words {
        return sum;
    }
    let mut sum = vec![IBig::ZERO; width];
    for (coefficient, row) in coefficients.iter().zip(rows) {
        if coefficient.is_zero() {
            continue;
        }
        for (total, x) in sum.iter_mut().zip(row) {
            *total += coefficient * x;
        }
    }
    sum
}

/// n·2^−shift, nearly.
pub(crate) fn scaled(n: &IBig, shift: i64) -> f64 {
    let dropped = n.bit_len().saturating_sub(LEADING_BITS);
    let top = if dropped == 0 {
        i64::try_from(n)
    } else {
        i64::try_from(n >> dropped)
    };
    libm::ldexp(top.unwrap_or(0) as f64, (dropped as i64 - shift) as i32)
}

/// A step that is too long for doubles: from row `target`, subtract `multiple` times row `source`.
struct LongStep {
    target: usize,
    source: usize,
    multiple: f64,
}

#[inline]
fn nearest_integer(x: f64) -> f64 {
    if x.abs() > SURELY_INTEGRAL {
        return x;
    }
    (x + 0.5f64.copysign(x)) as i64 as f64
}

/// Whether doubles hold row − multiple·other exactly, for rows of integers.
#[inline]
fn stays_exact(row: &[f64], multiple: f64, other: &[f64]) -> bool {
    for (x, y) in row.iter().zip(other) {
        if x.abs() + (multiple * y).abs() > MOST_EXACT {
            return false;
        }
    }
    true
}

#[inline]
fn subtract(row: &mut [f64], multiple: f64, other: &[f64]) {
    for (x, y) in row.iter_mut().zip(other) {
        *x -= multiple * y;
    }
}

/// LLL on the first `width` entries of each row. The others record the change of basis, and it stops before they could
/// cease to be exact. It then gives the step that it did not take.
#[inline(always)]
fn reduce(
    rows: &mut [Vec<f64>],
    width: usize,
    lovasz: f64,
    dot: impl Fn(&[f64], &[f64]) -> f64,
) -> Option<LongStep> {
    let count = rows.len();
    // The Gram–Schmidt coefficients and squared lengths, and the inner products of row k with those vectors.
    let mut coefficients = vec![vec![0.0; count]; count];
    let mut sizes = vec![0.0; count];
    let mut products = vec![0.0; count];
    let mut k = 0;
    for _ in 0..MOST_STEPS_PER_ROW * count {
        // There is no row k once all are reduced.
        let (earlier, [row, ..]) = rows.split_at_mut(k) else {
            return None;
        };
        let (known, [mu, ..]) = coefficients.split_at_mut(k) else {
            return None;
        };
        for j in 0..k {
            products[j] = dot(&row[..width], &earlier[j]) - dot(&known[j][..j], &products);
            mu[j] = products[j] / sizes[j];
        }
        let mut largest = 0.0f64;
        for j in (0..k).rev() {
            if sizes[j] > 0.0 && mu[j].abs() > MOST_COEFFICIENT {
                let multiple = nearest_integer(mu[j]);
                let is_noise = multiple.abs() > MOST_TRUSTED_MULTIPLE
                    && multiple * (multiple * sizes[j]) < NOISE_SHARE * dot(&row[..width], row);
                if is_noise {
                    continue;
                }
                if !stays_exact(&row[width..], multiple, &earlier[j][width..]) {
                    return Some(LongStep {
                        target: k,
                        source: j,
                        multiple,
                    });
                }
                subtract(row, multiple, &earlier[j]);
                subtract(&mut mu[..j], multiple, &known[j]);
                mu[j] -= multiple;
                largest = largest.max(multiple.abs());
            }
        }
        if largest > MOST_TRUSTED_MULTIPLE {
            continue;
        }
        let whole = dot(&row[..width], row);
        let projected: f64 = (0..k).map(|j| mu[j] * mu[j] * sizes[j]).sum();
        sizes[k] = (whole - projected).max(LEAST_SHARE * whole);
        if k > 0 && sizes[k] < (lovasz - mu[k - 1] * mu[k - 1]) * sizes[k - 1] {
            rows.swap(k - 1, k);
            k -= 1;
        } else {
            k += 1;
        }
    }
    None
}

/// [`dot`] in four sums that do not wait for each other, for an x that is no longer than y.
#[inline(always)]
pub(crate) fn dot_in_lanes(x: &[f64], y: &[f64]) -> f64 {
    let (x_blocks, x_rest) = x.as_chunks::<4>();
    let (y_blocks, y_rest) = y[..x.len()].as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (x, y) in x_blocks.iter().zip(y_blocks) {
        for lane in 0..4 {
            sums[lane] += x[lane] * y[lane];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + dot(x_rest, y_rest)
}

/// The rows as doubles on a common scale, with the first `heavy` columns divided by 2^shift, beside a unit matrix.
fn approximate(rows: &[Vec<IBig>], heavy: usize, shift: usize) -> Vec<Vec<f64>> {
    let shift_of = |column: usize| if column < heavy { shift as i64 } else { 0 };
    let mut most_bits = None;
    for row in rows {
        for (column, x) in row.iter().enumerate() {
            let bits = x.bit_len() as i64 - shift_of(column);
            most_bits = most_bits.max(Some(bits));
        }
    }
    let common_shift = most_bits.unwrap_or(0) - TOP_EXPONENT;
    let mut doubles = Vec::with_capacity(rows.len());
    for (index, row) in rows.iter().enumerate() {
        let mut entries = Vec::with_capacity(row.len() + rows.len());
        for (column, x) in row.iter().enumerate() {
            entries.push(scaled(x, shift_of(column) + common_shift));
        }
        entries.resize(row.len() + rows.len(), 0.0);
        entries[row.len() + index] = 1.0;
        doubles.push(entries);
    }
    doubles
}

/// Reduces independent rows whose first `heavy` columns are taken as divided by 2^shift.
///
/// They should be reduced already for a shift that is larger by [`ROUND_BITS`].
pub(crate) fn reduce_round(rows: &mut Vec<Vec<IBig>>, heavy: usize, shift: usize) {
    let width = rows.first().map_or(0, Vec::len);
    for _ in 0..MOST_PASSES {
        let mut doubles = approximate(rows, heavy, shift);
        let long_step = reduce(&mut doubles, width, LOVASZ, dot);
        let mut reduced = Vec::with_capacity(rows.len());
        for row in &doubles {
            let change: Vec<IBig> = row[width..].iter().map(|&x| IBig::from(x as i64)).collect();
            reduced.push(combination(&change, rows));
        }
        *rows = reduced;
        let Some(step) = long_step else {
            return;
        };
        let Ok(multiple) = IBig::try_from(step.multiple) else {
            return;
        };
        let source = rows[step.source].clone();
        for (x, y) in rows[step.target].iter_mut().zip(source) {
            *x -= &multiple * y;
        }
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::UnsignedAbs;
    use dashu_int::UBig;
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::lattices::small;
    use crate::algebra::matrices::linear::determinant;
    use crate::testing::seeded;

    fn big(row: [i64; 4]) -> Vec<IBig> {
        row.map(IBig::from).to_vec()
    }

    fn squared_length(row: &[IBig]) -> UBig {
        row.iter().map(IBig::sqr).sum()
    }

    /// By Cramer's rule, a vector is in a lattice if the determinant divides each one with the vector put in.
    fn holds(basis: &[Vec<IBig>], vector: &[IBig]) -> bool {
        let volume = determinant(basis);
        (0..basis.len()).all(|place| {
            let mut replaced = basis.to_vec();
            replaced[place] = vector.to_vec();
            (determinant(&replaced) % &volume).is_zero()
        })
    }

    proptest! {
        #![proptest_config(seeded(200))]
        /// The lattice is that of a linear congruence, whose given basis is far from reduced.
        #[test]
        fn both_reductions_give_one_lattice_and_first_vectors_of_like_length(
            modulus in 100_000..1_000_000i64,
            [a, b, c] in prop::array::uniform3(0..1_000_000i64),
        ) {
            let basis = [[modulus, 0, 0, 0], [a, 1, 0, 0], [b, 0, 1, 0], [c, 0, 0, 1]];
            let given = basis.map(big).to_vec();
            let mut doubles = basis.map(|row| row.map(|x| x as f64));
            let change = small::reduce(&mut doubles);
            let by_kernel = change.map(|row| combination(&big(row), &given));
            let mut by_general = given.clone();
            reduce_round(&mut by_general, 0, 0);

            for reduced in [&by_kernel[..], &by_general[..]] {
                prop_assert_eq!(determinant(reduced).unsigned_abs(), modulus.unsigned_abs().into());
                prop_assert!(reduced.iter().all(|row| holds(&given, row)));
            }
            // In dimension 4 a first vector's squared length is within (δ − η²)^−3 of the least. That is below 3 for
            // the kernel, and below 7 for the general routine.
            let of_kernel = squared_length(&by_kernel[0]);
            let of_general = squared_length(&by_general[0]);
            prop_assert!(of_kernel <= &of_general * 3u8);
            prop_assert!(of_general <= &of_kernel * 7u8);
        }
    }
}
