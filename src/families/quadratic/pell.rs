//! The equation x² − Dy² = N, through the forms of discriminant 4D.
//!
//! A solution with gcd g generates g times a primitive ideal [N/g², z + √D], and its class under the units of norm 1 is
//! decided by that ideal. So each square root z of D modulo N/g² gives one class if its form is in the principal cycle.

use dashu_base::{Gcd, Sign};
use dashu_int::IBig;

use super::classes::Cycles;
use super::discriminant::Discriminant;
use super::form::{Form, Forms};
use super::infrastructure::Walker;
use super::regulator::Regulator;
use super::trail::Trail;
use crate::algebra::groups::group::Group;
use crate::arith::factor::factor;
use crate::arith::modular::square_roots;
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Cancel, Error, Result, verify};

/// x + y√D.
pub(crate) type Pair = [IBig; 2];

pub(crate) fn times([x, y]: &Pair, [u, v]: &Pair, d: &IBig) -> Pair {
    [x * u + y * (v * d), x * v + y * u]
}

/// The product of the μ, up to a rational factor. Equal parts are merged, so long multiplications are balanced.
struct Generator {
    d: IBig,
    /// Primitive partial products, each with its norm, which stays small, and its number of factors.
    stack: Vec<(Pair, IBig, u64)>,
}

impl Generator {
    fn merge_while(&mut self, should: impl Fn(u64, u64) -> bool) {
        while let [
            ..,
            (first, first_norm, first_count),
            (second, second_norm, second_count),
        ] = &self.stack[..]
            && should(*first_count, *second_count)
        {
            let ([x, y], norm) = (times(first, second, &self.d), first_norm * second_norm);
            let content = (&norm).gcd(&x).gcd(&y);
            let merged = (
                [x / &content, y / &content],
                norm / content.sqr(),
                first_count + second_count,
            );
            self.stack.truncate(self.stack.len() - 2);
            self.stack.push(merged);
        }
    }
}

impl Trail for Generator {
    /// Reduction and baby steps only give μ = (x + √4D)/2, with x even.
    fn advance(&mut self, x: i128, _: i64, _: f64) {
        let half = IBig::from(x / 2);
        self.stack
            .push(([half.clone(), IBig::ONE], &half * &half - &self.d, 1));
        self.merge_while(|first, second| first == second);
    }
}

/// The solutions in positive integers.
pub(crate) struct Solutions {
    /// The least unit above 1 of Z[√D], its norm, and the least of norm +1. They are absent if there is no solution.
    pub(crate) units: Option<(Pair, i8, Pair)>,
    /// The least positive solution of each class, in increasing order.
    pub(crate) least: Vec<Pair>,
    /// Of the unit of norm +1.
    pub(crate) digits: f64,
}

/// No more digits than this are multiplied out: in all the least solutions together, or in any later one.
pub(crate) const MOST_DIGITS: f64 = 1e7;

/// About 20 s of tests for principal forms.
const MOST_GIANT_STEPS: f64 = 1e8;

/// The multiple of ±α by a power of the unit that is the least with x > 0 and y > 0.
fn least_positive(mut alpha: Pair, unit: &Pair, n: i64, d: &IBig) -> Pair {
    let is_positive = |pair: &Pair| pair.iter().all(|part| *part > IBig::ZERO);
    let sign = alpha[usize::from(n < 0)].sign();
    alpha = alpha.map(|part| part * sign);
    while !is_positive(&alpha) {
        alpha = times(&alpha, unit, d);
    }
    let inverse = [unit[0].clone(), -&unit[1]];
    let smaller = |pair: &Pair| Some(times(pair, &inverse, d)).filter(is_positive);
    std::iter::successors(Some(alpha.clone()), smaller)
        .last()
        .unwrap_or(alpha)
}

fn check(d: &IBig, n: &IBig) -> Result<(i128, i64)> {
    let invalid = |message: &str| Err(Error::Invalid(message.to_owned()));
    if d.sign() == Sign::Negative || d.is_zero() {
        return invalid(
            "D must be positive; otherwise the equation has finitely many solutions, and is not Pell's",
        );
    }
    if exact_sqrt(d).is_some() {
        return invalid("D is a square, so the left side factors and the equation is not Pell's");
    }
    if n.is_zero() {
        return invalid("N is 0, and then the only solution is x = y = 0, as D is not a square");
    }
    let discriminant = Discriminant::new(&(d * 4))
        .map_err(|_| Error::Limit("D is too large: the limit is 2.5*10^23".into()))?;
    let n = i64::try_from(n)
        .ok()
        .filter(|n| n.unsigned_abs() <= 10u64.pow(18));
    Ok((
        discriminant.value() / 4,
        n.ok_or_else(|| Error::Limit("N is too large: the limit is 10^18 in size".into()))?,
    ))
}

pub(crate) fn solve(big_d: &IBig, big_n: &IBig, cancel: &Cancel) -> Result<Solutions> {
    let (d, n) = check(big_d, big_n)?;
    let (forms, regulator) = (Forms::with_two_words(4 * d), Regulator::new(4 * d, cancel)?);
    let digits =
        regulator.value * if regulator.norm < 0 { 2.0 } else { 1.0 } * std::f64::consts::LOG10_E;
    let cycles = Cycles::new(forms, regulator.value, regulator.norm > 0);

    let divisors =
        factor(n.unsigned_abs())
            .iter()
            .fold(vec![1], |list: Vec<i64>, &(p, exponent)| {
                list.iter()
                    .flat_map(|&g| (0..=exponent / 2).map(move |k| g * (p as i64).pow(k)))
                    .collect()
            });
    let mut candidates = Vec::new();
    for g in divisors {
        let a = n / (g * g);
        let roots = square_roots(d, a.unsigned_abs())?
            .into_iter()
            .map(|z| Form { a, b: 2 * z as i64 });
        let is_primitive = |form: &Form| {
            u128::from(a.unsigned_abs().gcd(form.b as u64)).gcd(forms.c(*form).unsigned_abs()) == 1
        };
        // The roots z and −z give inverse classes, so one stands for both.
        candidates.extend(
            roots
                .filter(|form| form.b <= a.abs() && is_primitive(form))
                .map(|form| (g, form)),
        );
    }
    if candidates.len() as f64 * cycles.steps_round() > MOST_GIANT_STEPS {
        return Err(Error::Limit(format!(
            "{} forms would have to be followed round a cycle of length {:.0}, which passes the limit of 10^8 giant steps",
            candidates.len(),
            regulator.value
        )));
    }
    let mut principal = Vec::new();
    for (g, form) in candidates {
        cancel.check()?;
        if cycles.is_identity(&forms.reduce(form, &mut ())) {
            principal.push((g, form));
            principal.extend((form.b % form.a != 0).then_some((
                g,
                Form {
                    a: form.a,
                    b: 2 * form.a.abs() - form.b,
                },
            )));
        }
        if digits * principal.len() as f64 > MOST_DIGITS {
            return Err(Error::Limit(format!(
                "there are solutions, but with {:.0} digits or more in all they pass the limit of 10^7; the report on {} has the unit in compact form",
                digits * principal.len() as f64,
                4 * d
            )));
        }
    }
    if principal.is_empty() {
        return Ok(Solutions {
            units: None,
            least: Vec::new(),
            digits,
        });
    }

    let [x, y] = regulator.doubled_coordinates(cancel)?;
    let fundamental = [x >> 1, y];
    let unit = if regulator.norm < 0 {
        times(&fundamental, &fundamental, big_d)
    } else {
        fundamental.clone()
    };
    let mut least = Vec::new();
    for (g, form) in principal {
        let mut generator = Generator {
            d: big_d.clone(),
            stack: vec![([IBig::ONE, IBig::ZERO], IBig::ONE, u64::MAX / 2)],
        };
        let mut walker = Walker::new(&forms, forms.reduce(form, &mut generator));
        while walker.form().a.abs() != 1 {
            cancel.check()?;
            walker.forward(&mut generator);
        }
        generator.merge_while(|_, _| true);
        let (alpha, norm, _) = &generator.stack[0];
        let alpha = if *norm == form.a.into() {
            alpha.clone()
        } else {
            times(alpha, &fundamental, big_d)
        };
        let [x, y] = least_positive(alpha, &unit, n, big_d).map(|part| part * g);
        verify(
            &x * &x - &y * &y * big_d == *big_n,
            "a solution of Pell's equation is wrong",
        )?;
        least.push([x, y]);
    }
    least.sort();
    Ok(Solutions {
        units: Some((fundamental, regulator.norm, unit)),
        least,
        digits,
    })
}
