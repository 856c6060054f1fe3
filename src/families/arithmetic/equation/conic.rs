//! An equation of degree at most 2, and the same about its centre.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

use super::curve::Pair;

/// ax² + bxy + cy² + dx + ey + f = 0, as those six coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conic(pub(crate) [IBig; 6]);

/// form(X, Y) = value, where (X, Y) = scale·(x, y) + offset.
pub(super) struct Centred {
    /// Primitive, and positive if it is definite.
    pub(super) form: [IBig; 3],
    pub(super) value: IBig,
    pub(super) scale: IBig,
    pub(super) offset: Pair,
}

/// The gcd, which is 0 only if all are.
pub(super) fn content<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> IBig {
    let others = numbers.into_iter().filter(|x| !x.is_zero());
    others.fold(UBig::ZERO, |common, x| common.gcd(x)).into()
}

impl Conic {
    pub(super) fn discriminant(&self) -> IBig {
        let [a, b, c, ..] = &self.0;
        b.sqr() - ((a * c) << 2)
    }

    pub(crate) fn value(&self, [x, y]: &Pair) -> IBig {
        let [a, b, c, d, e, f] = &self.0;
        (a * x + b * y + d) * x + (c * y + e) * y + f
    }

    /// For a discriminant other than 0. Nothing, if the form's content does not divide the value, so that there is no solution.
    pub(super) fn centred(&self) -> Option<Centred> {
        let [a, b, c, d, e, f] = &self.0;
        let discriminant = self.discriminant();
        let offset: Pair = [b * e - ((c * d) << 1), b * d - ((a * e) << 1)];
        let common = content(offset.iter().chain([&discriminant])) * discriminant.sign();
        let scale = &discriminant / &common;
        let offset: Pair = offset.map(|x: IBig| x / &common);
        let [u, v] = &offset;
        let value: IBig = (a * u + b * v) * u + c * v.sqr() - f * scale.sqr();

        let is_negative = discriminant < IBig::ZERO && *a < IBig::ZERO;
        let divisor: IBig = if is_negative {
            -content([a, b, c])
        } else {
            content([a, b, c])
        };
        (&value % &divisor).is_zero().then(|| Centred {
            form: [a, b, c].map(|x| x / &divisor),
            value: value / &divisor,
            scale,
            offset,
        })
    }
}

impl Centred {
    /// The (x, y) of an (X, Y), if they are integers.
    pub(super) fn original(&self, point: &Pair) -> Option<Pair> {
        let moved = [0, 1].map(|k| &point[k] - &self.offset[k]);
        let is_integral = moved.iter().all(|x| (x % &self.scale).is_zero());
        is_integral.then(|| moved.map(|x| x / &self.scale))
    }
}
