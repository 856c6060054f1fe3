//! Binary cubic forms, which are the cubic rings (Delone and Faddeev).
//!
//! Let θ be a root of F(θ, 1). The ring has the basis 1, aθ and aθ² + bθ. The pair (x, y) stands for x and y times the last
//! two, modulo Z, and that element has the index |F(x, y)|. Three times it, less its trace, is its *centre* r. This is a
//! root of r³ − 3H(x, y)·r + U(x, y), where H is the Hessian and U is the cubic covariant.

use std::f64::consts::TAU;

use crate::arith::arrays::Mapped;
use crate::ring::canonical::TIE;

/// The coefficients of a monic cubic polynomial, constant term first and without the last.
pub(crate) type Cubic = [i64; 3];

/// ax³ + bx²y + cxy² + dy³, with a > 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CubicForm(pub(crate) [i64; 4]);

/// The value of a binary form, from the coefficient of the highest power of x on.
fn evaluate<const N: usize>(coefficients: [i128; N], [x, y]: [i64; 2]) -> i128 {
    let mut power_of_y = 1;
    let mut value = 0;
    for coefficient in coefficients {
        value = value * i128::from(x) + coefficient * power_of_y;
        power_of_y *= i128::from(y);
    }
    value
}

/// A form with the real conjugates of the centres of its two basis elements.
#[derive(Clone, Copy)]
pub(crate) struct Embedded {
    pub(crate) form: CubicForm,
    pub(crate) is_real: bool,
    /// For each real place, the two centres. A complex field has only the first.
    centres: [[f64; 2]; 3],
    /// Julia's covariant J. The squares of the sizes of a centre's conjugates add up to 6·J(x, y).
    pub(crate) julia: [f64; 3],
}

impl CubicForm {
    fn wide(self) -> [i128; 4] {
        self.0.map(i128::from)
    }

    pub(crate) fn value(self, point: [i64; 2]) -> i128 {
        evaluate(self.wide(), point)
    }

    fn hessian(self) -> [i128; 3] {
        let [a, b, c, d] = self.wide();
        [b * b - 3 * a * c, b * c - 9 * a * d, c * c - 3 * b * d]
    }

    pub(crate) fn discriminant(self) -> i128 {
        let [p, q, r] = self.hessian();
        (4 * p * r - q * q) / 3
    }

    pub(crate) fn hessian_at(self, point: [i64; 2]) -> i128 {
        evaluate(self.hessian(), point)
    }

    fn cubic_covariant(self) -> [i128; 4] {
        let [a, b, c, d] = self.wide();
        [
            2 * b * b * b - 9 * a * b * c + 27 * a * a * d,
            3 * (b * b * c + 9 * a * b * d - 6 * a * c * c),
            -3 * (b * c * c + 9 * a * c * d - 6 * b * b * d),
            -(2 * c * c * c - 9 * b * c * d + 27 * a * d * d),
        ]
    }

    /// H and U at a point.
    fn covariants(self, point: [i64; 2]) -> [i128; 2] {
        [
            self.hessian_at(point),
            evaluate(self.cubic_covariant(), point),
        ]
    }

    /// The same on words, for a reduced form up to the discriminant 10^10 and points where J is below 2^23.
    pub(crate) fn small_covariants(self) -> impl Fn([i64; 2]) -> [i64; 2] {
        let [p, q, r] = self.hessian().map(|term| term as i64);
        let [a, b, c, d] = self.cubic_covariant().map(|term| term as i64);
        move |[x, y]| {
            [
                (p * x + q * y) * x + r * y * y,
                ((a * x + b * y) * x + c * y * y) * x + d * y * y * y,
            ]
        }
    }

    /// The product of the centres at two points is an integer plus the centre at a third point. This gives both.
    pub(crate) fn product(self, [x, y]: [i64; 2], [v, w]: [i64; 2]) -> (i64, [i64; 2]) {
        let [a, b, c, d] = self.0;
        let [p, q, r] = self.hessian().map(|term| term as i64);
        let [first, mixed, second] = [x * v, x * w + y * v, y * w];
        let point = [
            -(b * first + c * mixed + 3 * d * second),
            3 * a * first + b * mixed + c * second,
        ];
        (2 * p * first + q * mixed + 2 * r * second, point)
    }

    /// The trace, modulo 3, of the elements at a point. It is −1, 0 or 1.
    #[inline]
    pub(crate) fn trace(self, [x, y]: [i64; 2]) -> i64 {
        let [_, b, c, _] = self.0;
        (c * y - b * x + 1).rem_euclid(3) - 1
    }

    /// Whether its ring is maximal at a prime whose square divides the discriminant (Davenport and Heilbronn 1971).
    ///
    /// It is not if p divides the form, or if p² divides its value at a multiple root modulo p.
    pub(crate) fn is_maximal_at(self, p: u64) -> bool {
        let p = i128::from(p);
        if p > 3 {
            // That leaves a triple root, and no further factor p in the discriminant.
            return self.hessian().iter().all(|term| term % p == 0)
                && self.discriminant() % p.pow(3) != 0;
        }
        let [a, b, c, d] = self.wide();
        let is_singular = |point: [i64; 2]| {
            let slopes = [[3 * a, 2 * b, c], [b, 2 * c, 3 * d]];
            self.value(point) % (p * p) == 0
                && slopes.iter().all(|&slope| evaluate(slope, point) % p == 0)
        };
        let mut points = (0..p as i64).map(|x| [x, 1]).chain([[1, 0]]);
        self.wide().iter().any(|term| term % p != 0) && !points.any(is_singular)
    }

    /// Nothing, if the form is reducible. Its first centre is below 2^20 in size.
    pub(crate) fn embedded(self, discriminant: i64) -> Option<Embedded> {
        let [a, b, c, _] = self.0.map(|term| term as f64);
        let [h, u] = self.covariants([1, 0]);
        // U² − 4H³ is −27a² times the discriminant.
        let gap = a * (27.0 * discriminant.abs() as f64).sqrt();
        let is_real = discriminant > 0;
        let roots = if is_real {
            let angle = libm::atan2(gap, -(u as f64)) / 3.0;
            [0.0, 1.0, 2.0].map(|k| 2.0 * (h as f64).sqrt() * libm::cos(angle + k * TAU / 3.0))
        } else {
            let cube_root = libm::cbrt(-0.5 * (u as f64 + gap.copysign(u as f64)));
            [cube_root + h as f64 / cube_root; 3]
        };
        let is_root = |root: f64| {
            let r = i128::from((root + 0.5f64.copysign(root)) as i64);
            r * r * r - 3 * h * r + u == 0
        };
        if roots.into_iter().any(is_root) {
            return None;
        }
        let centres = roots.map(|r| [r, (r - b) * (r + 2.0 * b) / (3.0 * a) + 2.0 * c]);
        let [p, q, r] = self.hessian().map(|term| term as f64);
        let [first, second] = centres[0];
        let julia = if is_real {
            [p, q, r]
        } else {
            [
                0.5 * first * first - p,
                first * second - q,
                0.5 * second * second - r,
            ]
        };
        Some(Embedded {
            form: self,
            is_real,
            centres,
            julia,
        })
    }
}

impl Embedded {
    /// The real conjugates of the centre at a point. A complex field has one, three times.
    #[inline]
    pub(crate) fn centres(&self, [x, y]: [i64; 2]) -> [f64; 3] {
        self.centres
            .mapped(|[first, second]| x as f64 * first + y as f64 * second)
    }

    fn julia_at(&self, point: [i64; 2]) -> f64 {
        let [x, y] = point.map(|part| part as f64);
        let [p, q, r] = self.julia;
        p * x * x + q * x * y + r * y * y
    }

    /// The x for which (x, 1) is shortest.
    fn shift(&self) -> i64 {
        libm::round(-0.5 * self.julia[1] / self.julia[0]) as i64
    }

    /// Whether (1, 0) is a shortest point, or so nearly one that rounding could hide it.
    pub(crate) fn is_reduced(&self) -> bool {
        self.julia[0] <= 1.000_001 * self.julia_at([self.shift(), 1])
    }

    /// The polynomial of the element at a point that has the least trace, with the sign that makes its first odd term negative.
    fn polynomial_at(&self, point: [i64; 2]) -> Cubic {
        let [h, u] = self.form.covariants(point);
        let trace = i128::from(self.form.trace(point));
        let constant = if trace == 0 {
            -u.abs()
        } else {
            3 * h - 1 + trace * u
        };
        [constant / 27, (trace * trace - h) / 3, -trace.abs()].map(|term| term as i64)
    }

    /// The polynomial that names the field of a reduced form: that of its shortest generator, with ties broken by the index
    /// and then by the coefficients.
    pub(crate) fn name(&self) -> Cubic {
        let shift = self.shift();
        let points = [[1, 0], [shift, 1], [shift - 1, 1], [shift + 1, 1]];
        let length =
            |point: [i64; 2]| 2.0 * self.julia_at(point) + self.form.trace(point).abs() as f64;
        let least = points.map(length).into_iter().fold(f64::MAX, f64::min);
        let shortest = points
            .into_iter()
            .filter(|&point| length(point) * (1.0 - TIE) <= least);
        let ranked = |point: [i64; 2]| {
            let polynomial = self.polynomial_at(point);
            let from_the_top = [2, 1, 0].map(|k| (polynomial[k].abs(), polynomial[k] > 0));
            (self.form.value(point).abs(), from_the_top, polynomial)
        };
        shortest
            .map(ranked)
            .min()
            .expect("one point is the shortest")
            .2
    }
}
