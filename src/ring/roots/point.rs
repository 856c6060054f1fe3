//! Complex numbers in fixed point and in doubles.

use dashu_int::IBig;

/// The complex number x + iy, in fixed point.
#[derive(Clone, Debug, Default)]
pub(in crate::ring) struct Point {
    pub(in crate::ring) x: IBig,
    pub(in crate::ring) y: IBig,
}

impl Point {
    pub(in crate::ring) fn real(x: IBig) -> Self {
        Self { x, y: IBig::ZERO }
    }

    pub(in crate::ring) fn is_real(&self) -> bool {
        self.y.is_zero()
    }

    pub(in crate::ring) fn times(&self, other: &Self) -> Self {
        Self {
            x: &self.x * &other.x - &self.y * &other.y,
            y: &self.x * &other.y + &self.y * &other.x,
        }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        Self {
            x: &self.x - &other.x,
            y: &self.y - &other.y,
        }
    }

    pub(super) fn conjugate(&self) -> Self {
        Self {
            x: self.x.clone(),
            y: -&self.y,
        }
    }

    pub(in crate::ring) fn map(self, change: impl Fn(IBig) -> IBig) -> Self {
        Self {
            x: change(self.x),
            y: change(self.y),
        }
    }
}

/// The real and the imaginary part.
pub(super) type Rough = [f64; 2];

pub(super) fn rough_product([a, b]: Rough, [c, d]: Rough) -> Rough {
    [a * c - b * d, a * d + b * c]
}
