//! The complex roots of a monic polynomial with no repeated root, to any precision and with a bound on the error.
//!
//! Weierstrass's correction of z_i is W_i = f(z_i)/∏(z_i − z_j). The discs of radius n|W_i| about the z_i hold all the
//! roots, and each holds one if they are disjoint (Smith 1970). The corrections are computed exactly.

use dashu_base::BitTest;
use dashu_int::IBig;

use crate::algebra::lattices::wide::{bit_length, scaled};
use crate::runtime::{Error, Result};

/// Real and imaginary part.
pub(crate) type Point = [IBig; 2];

pub(crate) fn times([a, b]: &Point, [c, d]: &Point) -> Point {
    [a * c - b * d, a * d + b * c]
}

/// The roots times 2^bits, each within 16: the real ones in increasing order, then one of each conjugate pair.
#[derive(Clone, Debug)]
pub(crate) struct Roots {
    pub(crate) points: Vec<Point>,
    pub(crate) bits: usize,
}

/// The roots are below 2^(this + 1).
pub(crate) fn root_bits(polynomial: &[IBig]) -> usize {
    polynomial
        .iter()
        .rev()
        .enumerate()
        .skip(1)
        .map(|(k, c)| c.bit_len().div_ceil(k))
        .max()
        .unwrap_or(0)
}

/// All the roots over 2^`root_bits`, roughly.
fn guesses(polynomial: &[IBig]) -> Vec<[f64; 2]> {
    let (n, scale) = (polynomial.len() - 1, root_bits(polynomial));
    let f: Vec<f64> = polynomial
        .iter()
        .rev()
        .enumerate()
        .map(|(k, c)| scaled(c, (k * scale) as i64))
        .collect();
    let mul = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a * c - b * d, a * d + b * c];
    let mut points: Vec<[f64; 2]> =
        std::iter::successors(Some([0.9, 0.3]), |&z| Some(mul(z, [0.2, 0.9])))
            .take(n)
            .collect();
    for _ in 0..60 {
        let mut has_moved = false;
        for i in 0..n {
            let z = points[i];
            let value = f.iter().fold([0.0; 2], |sum, c| {
                let [x, y] = mul(sum, z);
                [x + c, y]
            });
            let [c, d] = (0..n).filter(|&j| j != i).fold([1.0, 0.0], |product, j| {
                mul(product, [z[0] - points[j][0], z[1] - points[j][1]])
            });
            let step = mul(value, [c, -d]).map(|part| part / (c * c + d * d));
            if step.iter().all(|part| part.abs() < 1e3) {
                has_moved |= step[0].abs() + step[1].abs() > 1e-13 * (z[0].abs() + z[1].abs());
                points[i] = [z[0] - step[0], z[1] - step[1]];
            }
        }
        if !has_moved {
            break;
        }
    }
    points
}

/// Moves the points until no correction is as large as a unit in either part. Says whether it got there.
fn polish(polynomial: &[IBig], points: &mut [Point], bits: usize) -> bool {
    // A cluster of roots is approached a bit at a time.
    for round in 0..100 + 4 * (bits + root_bits(polynomial)) {
        let mut has_moved = false;
        for i in 0..points.len() {
            let z = &points[i];
            let lower = polynomial.iter().rev().enumerate().skip(1);
            let value = lower.fold([IBig::ONE, IBig::ZERO], |sum, (k, c)| {
                let [x, y] = times(&sum, z);
                [x + (c << (k * bits)), y]
            });
            let differences = (0..points.len())
                .filter(|&j| j != i)
                .map(|j| [&z[0] - &points[j][0], &z[1] - &points[j][1]]);
            let [c, d] = differences
                .reduce(|product, difference| times(&product, &difference))
                .unwrap_or_default();
            let norm = IBig::from(c.sqr() + d.sqr());
            // Points that have met, or that have been caught in a symmetry, are nudged.
            let is_stuck = norm.is_zero() || round % 64 == 63;
            let step = if norm.is_zero() {
                Point::default()
            } else {
                times(&value, &[c, -d]).map(|part| part / &norm)
            };
            if is_stuck || step.iter().any(|part| !part.is_zero()) {
                let nudge = if is_stuck {
                    (IBig::ONE << bit_length(&step).saturating_sub(2)) * (i + 1)
                } else {
                    IBig::ZERO
                };
                points[i] = [&z[0] - &step[0] + &nudge, &z[1] - &step[1] + nudge];
                has_moved = true;
            }
        }
        if !has_moved {
            return true;
        }
    }
    false
}

impl Roots {
    /// With at least these bits, starting from `earlier` roots if there are any.
    pub(crate) fn new(polynomial: &[IBig], bits: usize, earlier: Option<&Self>) -> Result<Self> {
        if let Some(earlier) = earlier.filter(|earlier| earlier.bits >= bits) {
            return Ok(earlier.clone());
        }
        // The discriminant is at least 1, so this many bits keep the roots more than 2^8 units apart.
        let scale = root_bits(polynomial);
        let bits = bits.max(5 * (scale + 2) + 64);
        let mut points: Vec<Point> = match earlier {
            Some(earlier) => {
                let conjugates = earlier
                    .points
                    .iter()
                    .filter(|[_, y]| !y.is_zero())
                    .map(|[x, y]| [x.clone(), -y]);
                earlier
                    .points
                    .iter()
                    .cloned()
                    .chain(conjugates)
                    .map(|point| point.map(|part| part << (bits - earlier.bits)))
                    .collect()
            }
            None => guesses(polynomial)
                .iter()
                .map(|point| {
                    point.map(|part| {
                        IBig::from((part * 2f64.powi(52)) as i128) << (bits + scale - 52)
                    })
                })
                .collect(),
        };
        if !polish(polynomial, &mut points, bits) {
            return Err(Error::Internal(
                "the roots of a polynomial were not found".into(),
            ));
        }
        // Each point is within 6 units of its own root, so one this near the axis is too near its conjugate to differ.
        points
            .iter_mut()
            .filter(|[_, y]| y.bit_len() <= 4)
            .for_each(|[_, y]| *y = IBig::ZERO);
        points.retain(|[_, y]| *y >= IBig::ZERO);
        // Conjugate pairs may share a real part, so their order is taken once and kept.
        if earlier.is_none() {
            points.sort_by_key(|[x, y]| (!y.is_zero(), x.clone()));
        }
        Ok(Self { points, bits })
    }

    pub(crate) fn real_count(&self) -> usize {
        self.points.iter().filter(|[_, y]| y.is_zero()).count()
    }
}
