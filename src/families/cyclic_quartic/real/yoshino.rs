//! Yoshino's algorithm (1994): the unit index Q_K, and for Q_K = 2 Hasse's fundamental unit E*.

use dashu_base::Sign;
use dashu_int::IBig;

use super::hasse::{Frame, Number};
use crate::arith::squarefree::exact_sqrt;

/// What the algorithm finds when Q_K = 2.
pub(crate) struct Steps {
    /// The sign of E′.
    pub(crate) rho: Sign,
    /// The solution of equation (3) that leads to θ.
    pub(crate) x: IBig,
    /// The square root of ρεEE′ with u₀ ≥ 0.
    pub(crate) theta: Number,
    /// Positive, with E*·E*′ = ±E and n(E*) = ±ε.
    pub(crate) star: Number,
}

fn exact_quotient(dividend: IBig, divisor: &IBig) -> Option<IBig> {
    (!divisor.is_zero() && (&dividend % divisor).is_zero()).then(|| dividend / divisor)
}

/// Equation (3) for ρεEE′ = [t, r] and E = [x, y]: those of its two solutions that are integers.
fn solve_for_x(frame: &Frame, square: &Number, e: &Number) -> [Option<IBig>; 2] {
    let [t0, t1, ..] = &square.parts;
    let [x0, x1, y0, y1] = &e.parts;
    // The norms of t and x, and φ̂(y), all times 4.
    let norm_t = t0 * t0 - t1 * t1 * frame.f;
    let norm_x = x0 * x0 - x1 * x1 * frame.f;
    let phi = (y0 * y0 - y1 * y1) * (2 * frame.b) + y0 * y1 * (4 * frame.a);
    let middle = (&norm_t + norm_x) * t0;
    let offset = phi * t1 * (frame.g * frame.f);
    [&middle + &offset, middle - offset].map(|numerator| exact_quotient(numerator, &norm_t))
}

/// Equation (4): the u₀ and u₁ ≥ 0 with u₀² = X + gap and fu₁² = X − gap.
fn solve_for_u(x: &IBig, gap: IBig, f: i64) -> Option<[IBig; 2]> {
    let u0 = exact_sqrt(&(x + &gap))?;
    let u1 = exact_sqrt(&exact_quotient(x - gap, &f.into())?)?;
    Some([u0, u1])
}

/// Equation (5): the θ with this u, if its square is right.
fn root_with_u(frame: &Frame, square: &Number, u0: &IBig, u1: IBig) -> Option<Number> {
    let [.., r0, r1] = &square.parts;
    let a = frame.sigma * frame.a;
    let b = frame.sigma * frame.b;
    let norm = u0 * u0 - &u1 * &u1 * frame.f;
    let v0 = exact_quotient((r0 * (u0 - &u1 * a) + r1 * &u1 * b) * 2, &norm)?;
    let v1 = exact_quotient((r1 * (u0 + &u1 * a) + r0 * &u1 * b) * 2, &norm)?;
    let theta = Number::new([u0.clone(), u1, v0, v1]);
    (frame.mul(&theta, &theta) == *square).then_some(theta)
}

/// The θ to which one solution X of equation (3) leads, if it leads to one.
fn root_with_x(frame: &Frame, square: &Number, e: &Number, x: &IBig) -> Option<Number> {
    let x0 = &e.parts[0];
    let [u0, u1] = solve_for_u(x, x0 * 2, frame.f).or_else(|| solve_for_u(x, x0 * -2, frame.f))?;
    root_with_u(frame, square, &u0, -&u1).or_else(|| root_with_u(frame, square, &u0, u1))
}

/// Steps (i) to (v), for a positive relative fundamental unit E. Nothing means that Q_K = 1.
///
/// Q_K = 2 exactly when ρεEE′ is a square. If it is, Yoshino shows that its root is among these four candidates; and
/// a candidate is accepted only if its square is right.
pub(crate) fn fundamental_unit(frame: &Frame, epsilon: &Number, e: &Number) -> Option<Steps> {
    let rho = frame.signs(e)[1];
    let product = frame.mul(e, &e.conjugate(1));
    let square = frame.mul(epsilon, &product).times_sign(rho);
    for x in solve_for_x(frame, &square, e).into_iter().flatten() {
        if let Some(theta) = root_with_x(frame, &square, e, &x) {
            let unsigned = frame.mul(&theta, &e.conjugate(3));
            let star = unsigned.times_sign(frame.signs(&unsigned)[0]);
            return Some(Steps {
                rho,
                x,
                theta,
                star,
            });
        }
    }
    None
}
