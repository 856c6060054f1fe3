//! The textbook methods, short enough to check by eye. The tests hold the fast methods to them.

use std::collections::HashSet;
use std::ops::Range;

use dashu_base::{ExtendedGcd, Gcd, RemEuclid};
use dashu_int::IBig;

use super::form::Form;
use crate::arith::factor::factor_wide;

pub(super) fn discriminants(range: Range<i128>) -> impl Iterator<Item = i128> {
    range.filter(|d| d.rem_euclid(4) <= 1 && (*d < 0 || d.isqrt().pow(2) != *d))
}

pub(super) fn of_both_signs(sizes: Range<i128>) -> impl Iterator<Item = i128> {
    discriminants(1 - sizes.end..1 - sizes.start).chain(discriminants(sizes))
}

pub(super) fn is_fundamental(d: i128) -> bool {
    let squarefree = |n: i128| {
        factor_wide(n.unsigned_abs())
            .iter()
            .all(|&(_, exponent)| exponent == 1)
    };
    (d.rem_euclid(4) == 1 && squarefree(d))
        || (matches!(d.rem_euclid(16), 8 | 12) && squarefree(d / 4))
}

/// All reduced forms, primitive or not.
pub(super) fn reduced_forms(d: i128) -> Vec<[i128; 3]> {
    let root = d.abs().isqrt();
    let mut forms = Vec::new();
    for a in 1..=root {
        let middles = if d < 0 {
            1 - a..=a
        } else {
            (root + 1 - 2 * a).max(2 * a - root)..=root
        };
        for b in middles {
            if (b * b - d) as i64 % (4 * a) as i64 != 0 {
                continue;
            }
            let c = (b * b - d) / (4 * a);
            if d > 0 {
                forms.extend([[a, b, c], [-a, b, -c]]);
            } else if a < c || (a == c && b >= 0) {
                forms.push([a, b, c]);
            }
        }
    }
    forms
}

fn next_in_cycle(d: i128, [_, b, c]: [i128; 3]) -> [i128; 3] {
    let b = d.isqrt() - (d.isqrt() + b) % (2 * c.abs());
    [c, b, (b * b - d) / (4 * c)]
}

/// The number of primitive reduced forms, or of cycles of them.
pub(super) fn class_number(d: i128, narrow: bool) -> u64 {
    let mut primitive = reduced_forms(d);
    primitive.retain(|[a, b, c]| a.unsigned_abs().gcd(b.unsigned_abs()).gcd(c.unsigned_abs()) == 1);
    if d < 0 {
        return primitive.len() as u64;
    }
    let key = |[a, b, _]: [i128; 3]| if narrow { [a, b] } else { [a.abs(), b] };
    let mut seen = HashSet::new();
    let mut cycles = 0;
    for mut form in primitive {
        cycles += u64::from(!seen.contains(&key(form)));
        while seen.insert(key(form)) {
            form = next_in_cycle(d, form);
        }
    }
    cycles
}

/// The sum of the logarithms of the complete quotients over one period.
pub(super) fn regulator(d: i128) -> f64 {
    let b = d.isqrt() - (d.isqrt() + d) % 2;
    let mut form = [1, b, (b * b - d) / 4];
    let mut sum = 0.0;
    loop {
        let [_, b, c] = form;
        sum += ((b as f64 + (d as f64).sqrt()) / (2 * c.abs()) as f64).ln();
        if c.abs() == 1 {
            return sum;
        }
        form = next_in_cycle(d, form);
    }
}

/// The first convergent x/y of √n with x² − ny² = ±1, and that sign.
pub(super) fn pell(n: i128) -> (IBig, IBig, i8) {
    // The complete quotient is (p + √n)/q.
    let mut p = 0;
    let mut q = 1;
    let mut sign = 1;
    let mut x = [IBig::ZERO, IBig::ONE];
    let mut y = [IBig::ONE, IBig::ZERO];
    loop {
        let quotient = (p + n.isqrt()) / q;
        x = [x[1].clone(), &x[1] * quotient + &x[0]];
        y = [y[1].clone(), &y[1] * quotient + &y[0]];
        p = quotient * q - p;
        q = (n - p * p) / q;
        sign = -sign;
        if q == 1 {
            return (x[1].clone(), y[1].clone(), sign);
        }
    }
}

/// Dirichlet composition on big integers, then reduction, for d < 0.
pub(super) fn compose_definite(d: i128, f: Form, g: Form) -> Form {
    let [a1, b1, a2, b2] = [f.a, f.b, g.a, g.b].map(IBig::from);
    let (common, u, v) = (&a1).gcd_ext(&a2);
    let (s, x, w) = IBig::from(common).gcd_ext((&b1 + &b2) / IBig::from(2));
    let mut a = &a1 * &a2 / s.sqr();
    let mut b: IBig = (&x * u * a1 * &b2 + x * v * a2 * &b1 + w * ((b1 * b2 + d) / 2)) / s;
    loop {
        b = &a - (&a - b).rem_euclid(&a * IBig::from(2));
        let c = (b.sqr() - IBig::from(d)) / (&a * 4);
        if a < c || (a == c && b >= IBig::ZERO) {
            return Form {
                a: a.try_into().unwrap(),
                b: b.try_into().unwrap(),
            };
        }
        (a, b) = (c, -b);
    }
}
