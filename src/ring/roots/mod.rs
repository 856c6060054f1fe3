//! The complex roots of a monic polynomial with no repeated root, to any precision and with a bound on the error.
//!
//! Weierstrass's correction of z_i is W_i = f(z_i)/∏(z_i − z_j). The discs of radius n|W_i| about the z_i hold all the
//! roots, and each holds one if they are disjoint (Smith 1970). The roots are first guessed in doubles, and the last
//! corrections are computed exactly, or in high degree with a bounded error. Roots that are well [`separated`] take a
//! quicker way to the same bound.

mod point;
mod separated;

use dashu_base::BitTest;
use dashu_int::IBig;

pub(super) use self::point::Point;
use self::point::{Rough, rough_product};
use crate::algebra::lattices::wide::{bit_length, scaled};

/// The roots times 2^bits, each within 16 up to degree 4, and within 128 up to degree 64: the real ones in increasing order, then one of each conjugate pair.
#[derive(Clone, Debug)]
pub(super) struct Roots {
    pub(super) points: Vec<Point>,
    pub(super) bits: usize,
}

/// The roots of a polynomial times 2^bits, rounded: the real ones, and one of each conjugate pair.
pub(crate) struct Centres {
    pub(crate) bits: usize,
    pub(crate) real: Vec<IBig>,
    pub(crate) complex: Vec<[IBig; 2]>,
}

/// With at least so many bits.
pub(crate) fn centres(polynomial: &[IBig], bits: usize) -> Centres {
    let Roots { points, bits } = Roots::new(polynomial, bits, None);
    let (real, complex): (Vec<Point>, Vec<Point>) = points.into_iter().partition(Point::is_real);
    Centres {
        bits,
        real: real.into_iter().map(|point| point.x).collect(),
        complex: complex
            .into_iter()
            .map(|point| [point.x, point.y])
            .collect(),
    }
}

/// The roots are below 2^(this + 1), by Fujiwara's bound.
pub(crate) fn root_bits(polynomial: &[IBig]) -> usize {
    let below_the_top = polynomial.iter().rev().enumerate().skip(1);
    below_the_top
        .map(|(k, c)| c.bit_len().div_ceil(k))
        .max()
        .unwrap_or(0)
}

/// Weierstrass's correction of one point, for coefficients with the leading one first.
fn rough_correction(coefficients: &[f64], points: &[Rough], index: usize) -> Rough {
    let z = points[index];
    let mut value = [0.0; 2];
    for coefficient in coefficients {
        value = rough_product(value, z);
        value[0] += coefficient;
    }
    let mut divisor = [1.0, 0.0];
    for (other, w) in points.iter().enumerate() {
        if other != index {
            divisor = rough_product(divisor, [z[0] - w[0], z[1] - w[1]]);
        }
    }
    let [c, d] = divisor;
    rough_product(value, [c, -d]).map(|part| part / (c * c + d * d))
}

/// All the roots over 2^`root_bits`, roughly. Nothing rests on them.
fn guesses(polynomial: &[IBig]) -> Vec<Rough> {
    /// Roots that are well apart settle in a dozen rounds. A cluster is left to the exact corrections.
    const ROUNDS: usize = 60;

    let n = polynomial.len() - 1;
    let scale = root_bits(polynomial);
    let from_the_top = polynomial.iter().rev().enumerate();
    let coefficients: Vec<f64> = from_the_top
        .map(|(k, c)| scaled(c, (k * scale) as i64))
        .collect();
    // The start is a spiral, which shares no symmetry with a real polynomial.
    let mut points = vec![[0.9, 0.3]];
    for k in 1..n {
        points.push(rough_product(points[k - 1], [0.2, 0.9]));
    }
    for _ in 0..ROUNDS + 20 * n.saturating_sub(4) {
        let mut has_moved = false;
        for index in 0..n {
            let [x, y] = points[index];
            let [dx, dy] = rough_correction(&coefficients, &points, index);
            let is_sane = dx.abs() < 1e3 && dy.abs() < 1e3;
            if is_sane {
                has_moved |= dx.abs() + dy.abs() > 1e-13 * (x.abs() + y.abs());
                points[index] = [x - dx, y - dy];
            }
        }
        if !has_moved {
            break;
        }
    }
    points
}

/// Weierstrass's correction of one point, cut to whole units. Nothing, if another point is the same.
fn correction(polynomial: &[IBig], points: &[Point], index: usize, bits: usize) -> Option<Point> {
    if points.len() > 4 {
        return rounded_correction(polynomial, points, index, bits);
    }
    let z = &points[index];
    let mut value = Point::real(IBig::ONE);
    for (k, coefficient) in polynomial.iter().rev().enumerate().skip(1) {
        value = value.times(z);
        value.x += coefficient << (k * bits);
    }
    let others = (0..points.len()).filter(|&other| other != index);
    let differences = others.map(|other| z.minus(&points[other]));
    let divisor = differences.reduce(|product, difference| product.times(&difference))?;
    let norm = IBig::from(divisor.x.sqr() + divisor.y.sqr());
    if norm.is_zero() {
        return None;
    }
    Some(value.times(&divisor.conjugate()).map(|part| part / &norm))
}

/// The same within 1/8 of a unit and a share 2^−60, without the long numbers that an exact one has in high degree.
fn rounded_correction(
    polynomial: &[IBig],
    points: &[Point],
    index: usize,
    bits: usize,
) -> Option<Point> {
    let size = |point: &Point| bit_length([&point.x, &point.y]);
    let z = &points[index];
    let n = points.len();
    // The divisor is a mantissa times 2^exponent.
    let mut divisor = Point::real(IBig::ONE);
    let mut exponent = 0;
    for other in (0..n).filter(|&other| other != index) {
        divisor = divisor.times(&z.minus(&points[other]));
        let dropped = size(&divisor).saturating_sub(bits + 72);
        divisor = divisor.map(|part| part >> dropped);
        exponent += dropped as i64 - bits as i64;
    }
    let norm = IBig::from(divisor.x.sqr() + divisor.y.sqr());
    if norm.is_zero() {
        return None;
    }
    // Each step of Horner's rule is rounded, and its error then grows by the powers of z and by the division.
    let growth = (n - 1) * (size(z) + 1).saturating_sub(bits);
    let smallness = (1 - exponent - size(&divisor) as i64).max(0) as usize;
    let guard = growth + smallness + 12;
    let mut value = Point::real(IBig::ONE << (bits + guard));
    for coefficient in polynomial[..n].iter().rev() {
        value = value.times(z).map(|part| part >> bits);
        value.x += coefficient << (bits + guard);
    }
    let shift = guard as i64 + exponent;
    let numerator = value
        .times(&divisor.conjugate())
        .map(|part| part << (-shift).max(0) as usize);
    let denominator = norm << shift.max(0) as usize;
    Some(numerator.map(|part| part / &denominator))
}

/// Whether any two points differ by at least 2^11 units.
fn are_apart(points: &[Point]) -> bool {
    let is_apart = |z: &Point, w: &Point| bit_length([&(&z.x - &w.x), &(&z.y - &w.y)]) > 11;
    (0..points.len()).all(|i| points[..i].iter().all(|other| is_apart(&points[i], other)))
}

/// Moves the points until no correction is as large as a unit in either part. Says whether it got there.
fn polish(polynomial: &[IBig], points: &mut [Point], bits: usize) -> bool {
    /// Points that are still moving after so many rounds may be caught in a symmetry, and are nudged.
    const NUDGE_PERIOD: usize = 64;

    // A cluster of roots is approached a bit at a time.
    let most_rounds = 100 + 4 * (bits + root_bits(polynomial));
    for round in 1..=most_rounds {
        let mut has_moved = false;
        for index in 0..points.len() {
            let step = correction(polynomial, points, index, bits);
            let is_stuck = step.is_none() || round.is_multiple_of(NUDGE_PERIOD);
            let mut step = step.unwrap_or_default();
            if is_stuck {
                let size = bit_length([&step.x, &step.y]).saturating_sub(2);
                let nudge = (IBig::ONE << size) * (index + 1);
                step = step.map(|part| part - &nudge);
            }
            if is_stuck || !step.x.is_zero() || !step.y.is_zero() {
                points[index] = points[index].minus(&step);
                has_moved = true;
            }
        }
        if !has_moved {
            return true;
        }
    }
    false
}

/// Rough roots times 2^bits. They are sought about their mean, since doubles cannot tell apart a cluster far from 0.
fn first_points(polynomial: &[IBig], bits: usize) -> Vec<Point> {
    let n = polynomial.len() - 1;
    let mean = if n > 4 {
        -&polynomial[n - 1] / n
    } else {
        IBig::ZERO
    };
    let mut centred = polynomial.to_vec();
    for low in 0..n {
        for k in (low..n).rev() {
            let carried = &centred[k + 1] * &mean;
            centred[k] += carried;
        }
    }
    let scale = root_bits(&centred);
    let fixed = |part: f64| IBig::from((part * 2f64.powi(52)) as i128) << (bits + scale - 52);
    let point = |[x, y]: [f64; 2]| Point {
        x: fixed(x) + (&mean << bits),
        y: fixed(y),
    };
    guesses(&centred).into_iter().map(point).collect()
}

fn order_of_places(point: &Point) -> (bool, IBig) {
    (!point.is_real(), point.x.clone())
}

impl Roots {
    /// With at least these bits, starting from `earlier` roots if there are any.
    pub(super) fn new(polynomial: &[IBig], bits: usize, earlier: Option<&Self>) -> Self {
        if let Some(earlier) = earlier.filter(|earlier| earlier.bits >= bits) {
            return earlier.clone();
        }
        // The discriminant is at least 1, so up to degree 4 this many bits keep the roots far apart.
        let scale = root_bits(polynomial);
        let mut bits = bits.max(5 * (scale + 2) + 64);
        let mut points: Vec<Point> = match earlier {
            Some(earlier) => earlier.with_conjugates(bits),
            None => first_points(polynomial, bits),
        };
        if let Some(mut points) = separated::refined(polynomial, &points, bits) {
            if earlier.is_none() {
                points.sort_by_key(order_of_places);
            }
            return Self { points, bits };
        }
        while !(polish(polynomial, &mut points, bits) && are_apart(&points)) {
            points = points
                .into_iter()
                .map(|point| point.map(|part| part << bits))
                .collect();
            bits *= 2;
        }
        // Each point is within 1.6n units of its own root, so one this near the axis is too near its conjugate to differ.
        for point in points.iter_mut().filter(|point| point.y.bit_len() <= 7) {
            point.y = IBig::ZERO;
        }
        points.retain(|point| point.y >= IBig::ZERO);
        // Conjugate pairs may share a real part, so their order is taken once and kept.
        if earlier.is_none() {
            points.sort_by_key(order_of_places);
        }
        Self { points, bits }
    }

    /// All the roots, in a finer unit.
    fn with_conjugates(&self, bits: usize) -> Vec<Point> {
        let conjugates = self
            .points
            .iter()
            .filter(|point| !point.is_real())
            .map(Point::conjugate);
        let all = self.points.iter().cloned().chain(conjugates);
        all.map(|point| point.map(|part| part << (bits - self.bits)))
            .collect()
    }

    pub(super) fn real_count(&self) -> usize {
        self.points.iter().filter(|point| point.is_real()).count()
    }
}
