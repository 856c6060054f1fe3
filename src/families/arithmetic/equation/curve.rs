//! Families of solutions that one integer parameter gives, by polynomials of degree at most 2.

use dashu_base::{DivEuclid, ExtendedGcd, SquareRoot, UnsignedAbs};
use dashu_int::IBig;

pub(crate) type Pair = [IBig; 2];

/// A polynomial in t, with the constant term first.
pub(crate) type Quadratic = [IBig; 3];

/// The integers from the first to the second.
type Interval = [IBig; 2];

/// The pairs (x(t), y(t)) for all integers t. No two are equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Curve(pub(crate) [Quadratic; 2]);

fn value([constant, linear, square]: &Quadratic, t: &IBig) -> IBig {
    (square * t + linear) * t + constant
}

/// The t at which a polynomial with a positive leading coefficient is at most `bound`.
fn at_most([constant, b, a]: &Quadratic, bound: &IBig) -> Option<Interval> {
    // (2at + b)² ≤ b² − 4a(constant − bound).
    let discriminant: IBig = b.sqr() - ((a * (constant - bound)) << 2);
    if discriminant < IBig::ZERO {
        return None;
    }
    let root = IBig::from(discriminant.unsigned_abs().sqrt());
    Some([
        -(b + &root).div_euclid(a << 1),
        (root - b).div_euclid(a << 1),
    ])
}

/// The t at which a polynomial that is not constant has a size of at most `bound`. An interval may be empty.
fn within(polynomial: &Quadratic, bound: &IBig) -> Vec<Interval> {
    let leading = if polynomial[2].is_zero() {
        &polynomial[1]
    } else {
        &polynomial[2]
    };
    let positive = polynomial.clone().map(|c| c * leading.sign());
    let [constant, b, a] = &positive;
    if a.is_zero() {
        return vec![[
            -(bound + constant).div_euclid(b),
            (bound - constant).div_euclid(b),
        ]];
    }
    match (at_most(&positive, bound), at_most(&positive, &(-bound - 1))) {
        (Some([first, last]), Some([low, high])) if low <= high => {
            vec![[first, low - 1], [high + 1, last]]
        }
        (whole, _) => whole.into_iter().collect(),
    }
}

impl Curve {
    /// The solutions of ux + vy = w, where u or v is not 0.
    pub(super) fn line(u: &IBig, v: &IBig, w: &IBig) -> Option<Self> {
        let (common, s, t) = u.gcd_ext(v);
        if !(w % &common).is_zero() {
            return None;
        }
        let scale = w / &common;
        let sign = if v.is_zero() { -u.sign() } else { v.sign() };
        let step = [v.clone() * sign, -u * sign].map(|x| x / &common);
        // The parameter starts where the first coordinate that moves is least, but not negative.
        let start = [s * &scale, t * scale];
        let moving = usize::from(step[0].is_zero());
        let back = (&start[moving]).div_euclid(&step[moving]);
        Some(Self([0, 1].map(|k| {
            [&start[k] - &back * &step[k], step[k].clone(), IBig::ZERO]
        })))
    }

    pub(crate) fn at(&self, t: &IBig) -> Pair {
        self.0.each_ref().map(|polynomial| value(polynomial, t))
    }

    /// The parameters of its pairs with |x|, |y| ≤ `bound`, as intervals that are not empty.
    pub(super) fn parameters_within(&self, bound: &IBig) -> Vec<Interval> {
        let mut common: Option<Vec<Interval>> = None;
        for polynomial in &self.0 {
            if polynomial[1..].iter().all(IBig::is_zero) {
                if polynomial[0].clone() * polynomial[0].sign() > *bound {
                    return Vec::new();
                }
                continue;
            }
            let own = within(polynomial, bound);
            let Some(earlier) = common else {
                common = Some(own);
                continue;
            };
            let meet = |x: &Interval, y: &Interval| {
                [(&x[0]).max(&y[0]).clone(), (&x[1]).min(&y[1]).clone()]
            };
            common = Some(
                earlier
                    .iter()
                    .flat_map(|x| own.iter().map(move |y| meet(x, y)))
                    .collect(),
            );
        }
        let mut intervals = common.unwrap_or_default();
        intervals.retain(|[first, last]| first <= last);
        intervals
    }
}
