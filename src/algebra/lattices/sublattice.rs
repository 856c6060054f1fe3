//! LLL for a sublattice of prime index in a reduced lattice, in any dimension.
//!
//! The Gram–Schmidt data are computed once, from the reduced basis, and are then carried through each step in doubles.
//! Rounding can only make the result less short. The coordinates are integers, and are checked to stay exact.

use multiversion::multiversion;

use super::wide::dot_in_lanes;

/// The δ of Lovász's condition.
const LOVASZ: f64 = 0.97;

/// A Gram–Schmidt coefficient up to this counts as reduced. The excess over 1/2 allows for rounding.
const MOST_COEFFICIENT: f64 = 0.51;

/// Coordinates stay below this. A step that had rounded one would have left it above.
const LARGEST_COORDINATE: f64 = (1u64 << 50) as f64;

/// Rounding could make LLL cycle, so it gives up after this many steps for each pair of rows.
const MOST_STEPS: usize = 200;

/// A basis, with its matrices stored row after row.
struct Basis<'a> {
    size: usize,
    coordinates: &'a mut [f64],
    /// The coefficients μ of each vector on the earlier Gram–Schmidt vectors.
    coefficients: Vec<f64>,
    /// The squared lengths of those.
    squares: Vec<f64>,
    is_exact: bool,
}

/// Row `target` of a square matrix, and the earlier row `source`.
#[inline(always)]
fn two_rows(matrix: &mut [f64], size: usize, target: usize, source: usize) -> [&mut [f64]; 2] {
    let (earlier, later) = matrix.split_at_mut(target * size);
    [&mut later[..size], &mut earlier[source * size..][..size]]
}

impl<'a> Basis<'a> {
    #[inline(always)]
    fn new(size: usize, points: &[f64], coordinates: &'a mut [f64]) -> Self {
        let mut coefficients = vec![0.0; size * size];
        let mut squares = vec![0.0; size];
        let mut products = vec![0.0; size];
        for (k, point) in points.chunks_exact(size).enumerate() {
            for (j, earlier) in points.chunks_exact(size).enumerate().take(k + 1) {
                let known = dot_in_lanes(&coefficients[j * size..][..j], &products);
                products[j] = dot_in_lanes(point, earlier) - known;
                if j < k {
                    coefficients[k * size + j] = products[j] / squares[j];
                }
            }
            squares[k] = products[k];
        }
        Self {
            size,
            coordinates,
            coefficients,
            squares,
            is_exact: true,
        }
    }

    #[inline(always)]
    fn add_multiple(&mut self, target: usize, source: usize, multiple: f64) {
        let [own, other] = two_rows(self.coordinates, self.size, target, source);
        let mut fits = true;
        for (x, y) in own.iter_mut().zip(other) {
            *x += multiple * *y;
            fits &= x.abs() < LARGEST_COORDINATE;
        }
        self.is_exact &= fits;
        let [own, other] = two_rows(&mut self.coefficients, self.size, target, source);
        for (x, y) in own[..source].iter_mut().zip(other) {
            *x += multiple * *y;
        }
        own[source] += multiple;
    }

    #[inline(always)]
    fn scale(&mut self, row: usize, factor: f64) {
        let size = self.size;
        for x in &mut self.coordinates[row * size..][..size] {
            *x *= factor;
            self.is_exact &= x.abs() < LARGEST_COORDINATE;
        }
        self.squares[row] *= factor * factor;
        for x in &mut self.coefficients[row * size..][..row] {
            *x *= factor;
        }
        for later in self.coefficients.chunks_exact_mut(size).skip(row + 1) {
            later[row] /= factor;
        }
    }

    #[inline(always)]
    fn shorten(&mut self, target: usize, source: usize) {
        let coefficient = self.coefficients[target * self.size + source];
        if coefficient.abs() > MOST_COEFFICIENT {
            let nearest = (coefficient + 0.5f64.copysign(coefficient)) as i64;
            self.add_multiple(target, source, -(nearest as f64));
        }
    }

    /// Exchanges the vectors k − 1 and k, where the first of them gets the squared Gram–Schmidt length `shorter`.
    #[inline(always)]
    fn swap(&mut self, k: usize, shorter: f64) {
        let size = self.size;
        let [own, other] = two_rows(self.coordinates, size, k, k - 1);
        own.swap_with_slice(other);
        let [own, other] = two_rows(&mut self.coefficients, size, k, k - 1);
        own[..k - 1].swap_with_slice(&mut other[..k - 1]);
        let old = own[k - 1];
        let ratio = self.squares[k - 1] / shorter;
        let new = old * ratio;
        own[k - 1] = new;
        self.squares[k] *= ratio;
        self.squares[k - 1] = shorter;
        for later in self.coefficients[(k + 1) * size..].chunks_exact_mut(size) {
            let second = later[k];
            later[k] = later[k - 1] - old * second;
            later[k - 1] = second + new * later[k];
        }
    }

    #[inline(always)]
    fn reduce(&mut self) {
        let mut k = 1;
        for _ in 0..MOST_STEPS * self.size * self.size {
            if k == self.size || !self.is_exact {
                return;
            }
            self.shorten(k, k - 1);
            let coefficient = self.coefficients[k * self.size + k - 1];
            let if_swapped = self.squares[k] + coefficient * coefficient * self.squares[k - 1];
            if if_swapped < LOVASZ * self.squares[k - 1] {
                self.swap(k, if_swapped);
                k = (k - 1).max(1);
            } else {
                for earlier in (0..k - 1).rev() {
                    self.shorten(k, earlier);
                }
                k += 1;
            }
        }
    }
}

/// Vector `pivot` is multiplied by `index`, after each later one has had its multiple of it added.
pub(crate) struct Restriction<'a> {
    pub(crate) pivot: usize,
    pub(crate) index: f64,
    /// One for each vector.
    pub(crate) multiples: &'a [f64],
}

/// Changes the integer `coordinates` of a basis that lies at these `points` into those of a reduced basis of a sublattice,
/// or of the same lattice if there is no restriction. They are below 2^50, or else it fails.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn reduce_sublattice(
    size: usize,
    points: &[f64],
    coordinates: &mut [f64],
    restriction: Option<&Restriction>,
) -> Option<()> {
    let mut basis = Basis::new(size, points, coordinates);
    if let Some(restriction) = restriction {
        for row in restriction.pivot + 1..size {
            basis.add_multiple(row, restriction.pivot, restriction.multiples[row]);
        }
        basis.scale(restriction.pivot, restriction.index);
    }
    basis.reduce();
    basis.is_exact.then_some(())
}

#[cfg(test)]
mod tests {
    use dashu_base::UnsignedAbs;
    use dashu_int::IBig;
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::matrices::linear::determinant;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn a_congruence_gets_a_short_basis(multiples in prop::collection::vec(0..1_000_003i32, 5..20)) {
            const P: i64 = 1_000_003;
            let n = multiples.len();
            let multiples: Vec<f64> = multiples.into_iter().map(f64::from).collect();
            let points: Vec<f64> = (0..n * n).map(|place| f64::from(place % (n + 1) == 0)).collect();
            let mut coordinates = points.clone();
            let restriction = Restriction { pivot: 0, index: P as f64, multiples: &multiples };
            prop_assert!(reduce_sublattice(n, &points, &mut coordinates, Some(&restriction)).is_some());

            let mut rows = Vec::new();
            for row in coordinates.chunks(n) {
                let of_later: f64 = row.iter().zip(&multiples).skip(1).map(|(x, y)| x * y).sum();
                prop_assert_eq!((row[0] - of_later) as i64 % P, 0);
                rows.push(row.iter().map(|&x| IBig::from(x as i64)).collect());
            }
            prop_assert_eq!(determinant(&rows).unsigned_abs(), P.unsigned_abs().into());
            // The bound of Lenstra, Lenstra and Lovász on the first vector.
            let bound = (LOVASZ - MOST_COEFFICIENT.powi(2)).powf((1.0 - n as f64) / 2.0) * (P as f64).powf(2.0 / n as f64);
            prop_assert!(dot_in_lanes(&coordinates[..n], &coordinates) <= bound);
        }
    }
}
