//! All the short vectors of a lattice, by the method of Fincke and Pohst, in floating point.
//!
//! The basis should be LLL-reduced. The search is then short, and its lengths are right to about ten digits.

use super::small::dot;
use super::sublattice::reduce_sublattice;

/// The squared length of Σ xᵢ·bᵢ is Σ sizes\[j\]·(x_j + Σ_(i > j) xᵢ·coefficients\[i\]\[j\])².
struct Search<'a> {
    coefficients: Vec<Vec<f64>>,
    sizes: Vec<f64>,
    vector: Vec<i64>,
    bound: f64,
    /// The coordinates from j on may use the share 1 − j/n + this of the bound. From 1 on, nothing is missed.
    slack: f64,
    skipped: usize,
    steps_left: u64,
    visit: &'a mut dyn FnMut(&[i64], f64) -> f64,
}

impl Search<'_> {
    /// Tries each value of the coordinate below `level`, where those from `level` on contribute `length`.
    fn descend(&mut self, level: usize, length: f64) {
        let is_zero = self.vector[level..].iter().all(|&x| x == 0);
        if is_zero && level <= self.skipped {
            return;
        }
        let Some(j) = level.checked_sub(1) else {
            self.bound = (self.visit)(&self.vector, length);
            return;
        };
        let above = self.vector[level..].iter().zip(&self.coefficients[level..]);
        let centre: f64 = above.map(|(&x, row)| -(x as f64) * row[j]).sum();
        let share = (1.0 - j as f64 / self.vector.len() as f64 + self.slack).min(1.0);
        let nearest = centre.round() as i64;
        // Of a vector and its negative, the one whose last coordinate is positive is taken.
        let directions: &[i64] = if is_zero { &[1] } else { &[1, -1] };
        for &direction in directions {
            let mut x = if direction == 1 { nearest } else { nearest - 1 };
            loop {
                let longer = length + self.sizes[j] * (x as f64 - centre).powi(2);
                if longer > share * self.bound || self.steps_left == 0 {
                    break;
                }
                self.steps_left -= 1;
                self.vector[j] = x;
                self.descend(j, longer);
                x += direction;
            }
        }
        self.vector[j] = 0;
    }
}

/// The coefficients and the squared lengths of Gram and Schmidt.
fn orthogonalised(basis: &[Vec<f64>]) -> (Vec<Vec<f64>>, Vec<f64>) {
    // The modified method of Gram and Schmidt, which is the stable one.
    let mut orthogonal: Vec<Vec<f64>> = Vec::new();
    let mut coefficients = Vec::new();
    let mut sizes = Vec::new();
    for row in basis {
        let mut rest = row.clone();
        let mut own = Vec::new();
        for (earlier, size) in orthogonal.iter().zip(&sizes) {
            let coefficient = dot(&rest, earlier) / size;
            for (x, y) in rest.iter_mut().zip(earlier) {
                *x -= coefficient * y;
            }
            own.push(coefficient);
        }
        sizes.push(dot(&rest, &rest));
        orthogonal.push(rest);
        coefficients.push(own);
    }
    (coefficients, sizes)
}

/// The logarithm of the determinant of a lattice.
pub(crate) fn log_determinant(basis: &[Vec<f64>]) -> f64 {
    orthogonalised(basis)
        .1
        .into_iter()
        .map(|size| 0.5 * libm::log(size))
        .sum()
}

/// The coordinates of a vector within the bound that passes a test, up to sign. Only the lack of one takes a full search.
///
/// The basis is reduced more strongly first. The search is then pruned as Schnorr and Hörner (1995) do, ever less. That
/// matters from dimension 50 on, where a full one may take hours.
pub(crate) fn find_vector(
    basis: &[Vec<f64>],
    bound: f64,
    mut test: impl FnMut(&[i64]) -> bool,
) -> Option<Vec<i64>> {
    let n = basis.len();
    let mut change: Vec<f64> = (0..n * n)
        .map(|place| f64::from(place % (n + 1) == 0))
        .collect();
    let unchanged = change.clone();
    if reduce_sublattice(n, &basis.concat(), &mut change, None).is_none() {
        change = unchanged;
    }
    let point = |row: &[f64]| {
        (0..n)
            .map(|k| row.iter().zip(basis).map(|(x, own)| x * own[k]).sum())
            .collect()
    };
    let reduced: Vec<Vec<f64>> = change.chunks(n).map(point).collect();

    let mut found = None;
    for slack in [0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 1.0] {
        let mut visit = |vector: &[i64], _| {
            let coordinate = |k: usize| {
                vector
                    .iter()
                    .zip(change.chunks(n))
                    .map(|(x, row)| x * row[k] as i64)
                    .sum()
            };
            let vector: Vec<i64> = (0..n).map(coordinate).collect();
            if !test(&vector) {
                return bound;
            }
            found = Some(vector);
            -1.0
        };
        pruned_search(&reduced, 0, bound, slack, u64::MAX, &mut visit);
        if found.is_some() {
            break;
        }
    }
    found
}

/// Shows `visit` the coordinates and the squared length of each vector within the bound, up to sign. It leaves out
/// the span of the first `skipped` vectors of the basis.
///
/// `visit` gives the bound from then on. The search stops after `most_steps`, and says whether it was complete.
pub(crate) fn short_vectors(
    basis: &[Vec<f64>],
    skipped: usize,
    bound: f64,
    most_steps: u64,
    visit: &mut dyn FnMut(&[i64], f64) -> f64,
) -> bool {
    pruned_search(basis, skipped, bound, 1.0, most_steps, visit)
}

fn pruned_search(
    basis: &[Vec<f64>],
    skipped: usize,
    bound: f64,
    slack: f64,
    most_steps: u64,
    visit: &mut dyn FnMut(&[i64], f64) -> f64,
) -> bool {
    let (coefficients, sizes) = orthogonalised(basis);
    let mut search = Search {
        slack,
        coefficients,
        sizes,
        vector: vec![0; basis.len()],
        bound,
        skipped,
        steps_left: most_steps,
        visit,
    };
    search.descend(basis.len(), 0.0);
    search.steps_left > 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lattice_d4_has_24_roots() {
        let basis = [
            [1.0, 1.0, 0.0, 0.0],
            [1.0, -1.0, 0.0, 0.0],
            [0.0, 1.0, -1.0, 0.0],
            [0.0, 0.0, 1.0, -1.0],
        ]
        .map(Vec::from);
        let mut count = 0;
        let is_complete = short_vectors(&basis, 0, 2.5, 1000, &mut |_, _| {
            count += 2;
            2.5
        });
        assert!(is_complete);
        assert_eq!(count, 24);
    }
}
