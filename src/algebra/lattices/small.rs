//! Lattice reduction in small dimension, in floating point.

/// Rounds after which the reduction gives up; it takes about 20N where doubles can resolve the lattice.
const MOST_ROUNDS: usize = 2000;

#[inline(always)]
pub(crate) fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// LLL-reduces the rows in place, and gives the new rows as combinations of the old.
///
/// The matrix is always unimodular. How short the rows become depends on rounding, so nothing should be proved from it.
pub(crate) fn reduce<const N: usize>(rows: &mut [[f64; N]; N]) -> [[i64; N]; N] {
    let mut multiples: [[i64; N]; N] =
        std::array::from_fn(|i| std::array::from_fn(|j| i64::from(i == j)));
    let (mut orthogonal, mut sizes, mut k) = ([[0.0; N]; N], [0.0; N], 0);
    for _ in 0..MOST_ROUNDS {
        let mut last = 0.0;
        for j in (0..k).rev() {
            let coefficient = dot(&rows[k], &orthogonal[j]) / sizes[j];
            let nearest = (coefficient + 0.5f64.copysign(coefficient)) as i64;
            let updated = std::array::from_fn(|column| {
                multiples[j][column]
                    .checked_mul(nearest)
                    .and_then(|part| multiples[k][column].checked_sub(part))
            });
            if updated.contains(&None) {
                return multiples;
            }
            multiples[k] = updated.map(Option::unwrap_or_default);
            rows[k] =
                std::array::from_fn(|column| rows[k][column] - nearest as f64 * rows[j][column]);
            last = if j + 1 == k {
                coefficient - nearest as f64
            } else {
                last
            };
        }
        orthogonal[k] = (0..k).fold(rows[k], |rest, j| {
            let coefficient = dot(&rest, &orthogonal[j]) / sizes[j];
            std::array::from_fn(|column| rest[column] - coefficient * orthogonal[j][column])
        });
        sizes[k] = dot(&orthogonal[k], &orthogonal[k]);
        if k > 0 && sizes[k] < (0.99 - last * last) * sizes[k - 1] {
            rows.swap(k - 1, k);
            multiples.swap(k - 1, k);
            k -= 1;
        } else if k + 1 == N {
            break;
        } else {
            k += 1;
        }
    }
    multiples
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_integer_relation_is_found() {
        let golden = (1.0 + 5f64.sqrt()) / 2.0;
        let mut rows = [
            [1.0, 0.0, 1e6],
            [0.0, 1.0, 1e6 * golden],
            [0.0, 0.0, 1e6 * golden * golden],
        ];
        assert!(matches!(reduce(&mut rows)[0], [1, 1, -1] | [-1, -1, 1]));
    }
}
