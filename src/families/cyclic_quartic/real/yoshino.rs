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

/// Steps (i) to (v), for a positive relative fundamental unit E. Nothing means that Q_K = 1.
///
/// Q_K = 2 exactly when ρεEE′ is a square. If it is, Yoshino shows that its root is among these four candidates; and
/// a candidate is accepted only if its square is right.
pub(crate) fn fundamental_unit(frame: &Frame, epsilon: &Number, e: &Number) -> Option<Steps> {
    let rho = frame.signs(e)[1];
    let square = frame
        .mul(epsilon, &frame.mul(e, &e.conjugate(1)))
        .times_sign(rho);
    let ([t0, t1, r0, r1], [x0, x1, y0, y1]) = (&square.parts, &e.parts);
    let (f, a, b) = (frame.f, frame.sigma * frame.a, frame.sigma * frame.b);

    // Equation (3), with the norms of t and x, and φ̂(y), all times 4.
    let (norm_t, norm_x) = (t0 * t0 - t1 * t1 * f, x0 * x0 - x1 * x1 * f);
    let phi = (y0 * y0 - y1 * y1) * (2 * frame.b) + y0 * y1 * (4 * frame.a);
    let (middle, offset) = ((&norm_t + norm_x) * t0, phi * t1 * (frame.g * f));
    let solutions = [&middle + &offset, middle - offset]
        .into_iter()
        .filter_map(|numerator| exact_quotient(numerator, &norm_t));
    let (x, theta) = solutions.into_iter().find_map(|x| {
        // Equation (4), then (5).
        let halves = |gap: IBig| {
            Some((
                exact_sqrt(&(&x + &gap))?,
                exact_sqrt(&exact_quotient(&x - gap, &f.into())?)?,
            ))
        };
        let (u0, size) = halves(x0 * 2).or_else(|| halves(x0 * -2))?;
        let theta = [-&size, size].into_iter().find_map(|u1| {
            let norm = &u0 * &u0 - &u1 * &u1 * f;
            let v0 = exact_quotient((r0 * (&u0 - &u1 * a) + r1 * &u1 * b) * 2, &norm)?;
            let v1 = exact_quotient((r1 * (&u0 + &u1 * a) + r0 * &u1 * b) * 2, &norm)?;
            Some(Number::new([u0.clone(), u1, v0, v1]))
                .filter(|theta| frame.mul(theta, theta) == square)
        })?;
        Some((x, theta))
    })?;
    let star = frame.mul(&theta, &e.conjugate(3));
    Some(Steps {
        rho,
        x,
        theta,
        star: star.times_sign(frame.signs(&star)[0]),
    })
}
