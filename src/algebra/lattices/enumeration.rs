//! All the short vectors of a lattice, by the method of Fincke and Pohst, in floating point.
//!
//! The basis should be LLL-reduced. The search is then short, and its lengths are right to about ten digits.

use super::small::dot;

/// The squared length of Σ xᵢ·bᵢ is Σ sizes\[j\]·(x_j + Σ_(i > j) xᵢ·coefficients\[i\]\[j\])².
struct Search<'a> {
    coefficients: Vec<Vec<f64>>,
    sizes: Vec<f64>,
    vector: Vec<i64>,
    bound: f64,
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
        let nearest = centre.round() as i64;
        // Of a vector and its negative, the one whose last coordinate is positive is taken.
        let directions: &[i64] = if is_zero { &[1] } else { &[1, -1] };
        for &direction in directions {
            let mut x = if direction == 1 { nearest } else { nearest - 1 };
            loop {
                let longer = length + self.sizes[j] * (x as f64 - centre).powi(2);
                if longer > self.bound || self.steps_left == 0 {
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
    let mut search = Search {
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
