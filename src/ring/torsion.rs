//! The roots of unity of a field of any degree.
//!
//! They are the integers of squared length n under the trace form. In degree up to 64 any other integer but 0 has a
//! conjugate above 2^(1/256) in size (Dimitrov 2019), and so a squared length above n + 10^−5.

use super::integers::Integers;
use super::prime::Element;
use crate::algebra::lattices::enumeration::short_vectors;

/// It is far above the rounding in a length, and far below the gap to the next one.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Torsion {
    pub(crate) order: u32,
    /// A generator, unless there is only ±1.
    pub(crate) generator: Option<Element>,
}

impl Torsion {
    pub(crate) fn of(integers: &Integers) -> Self {
        if integers.real_places() > 0 {
            return Self {
                order: 2,
                generator: None,
            };
        }
        let bound = integers.degree() as f64 + TOLERANCE;
        let mut roots: Vec<Element> = Vec::new();
        short_vectors(&integers.points, 1, bound, u64::MAX, &mut |root, _| {
            roots.push(root.into());
            roots.push(root.iter().map(|x| -x).collect());
            bound
        });
        // The root that lies nearest to 1 at a place generates them all.
        let real_part = |root: &Element| {
            let point = integers.rough_point(root);
            point[0] + point[1]
        };
        let order = 2 + roots.len() as u32;
        let generator = roots
            .into_iter()
            .max_by(|x, y| real_part(x).total_cmp(&real_part(y)));
        Self { order, generator }
    }
}
