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
use crate::arith::square_roots::square_roots;
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Cancel, Error, Result, verify};

/// x + y√D.
pub(crate) type Pair = [IBig; 2];

pub(crate) fn times([x, y]: &Pair, [u, v]: &Pair, d: &IBig) -> Pair {
    [x * u + y * (v * d), x * v + y * u]
}

/// A primitive product of some of the μ.
struct Part {
    number: Pair,
    /// It stays small.
    norm: IBig,
    /// The number of its factors.
    count: u64,
}

/// The product of the μ, up to a rational factor. Equal parts are merged, so long multiplications are balanced.
struct Generator {
    d: IBig,
    stack: Vec<Part>,
}

impl Generator {
    fn new(d: &IBig) -> Self {
        // No other part reaches this count, so the 1 is merged only at the end.
        let one = Part {
            number: [IBig::ONE, IBig::ZERO],
            norm: IBig::ONE,
            count: u64::MAX / 2,
        };
        Self {
            d: d.clone(),
            stack: vec![one],
        }
    }

    /// Merges the last two parts for as long as their counts pass the test.
    fn merge_while(&mut self, should: impl Fn(u64, u64) -> bool) {
        while let [.., first, second] = &self.stack[..]
            && should(first.count, second.count)
        {
            let [x, y] = times(&first.number, &second.number, &self.d);
            let norm = &first.norm * &second.norm;
            let content = (&norm).gcd(&x).gcd(&y);
            let merged = Part {
                number: [x / &content, y / &content],
                norm: norm / content.sqr(),
                count: first.count + second.count,
            };
            self.stack.truncate(self.stack.len() - 2);
            self.stack.push(merged);
        }
    }

    fn product(mut self) -> Part {
        self.merge_while(|_, _| true);
        self.stack.swap_remove(0)
    }
}

impl Trail for Generator {
    /// Reduction and baby steps only give μ = (x + √4D)/2, with x even.
    fn advance(&mut self, x: i128, _: i64, _: f64) {
        let half = IBig::from(x / 2);
        let norm = &half * &half - &self.d;
        self.stack.push(Part {
            number: [half, IBig::ONE],
            norm,
            count: 1,
        });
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
    // The sign of α is that of x if its norm is positive, and otherwise that of y.
    let sign = alpha[usize::from(n < 0)].sign();
    alpha = alpha.map(|part| part * sign);
    while !is_positive(&alpha) {
        alpha = times(&alpha, unit, d);
    }
    let inverse = [unit[0].clone(), -&unit[1]];
    loop {
        let smaller = times(&alpha, &inverse, d);
        if !is_positive(&smaller) {
            return alpha;
        }
        alpha = smaller;
    }
}

/// The largest |N|. It is below 2^61, up to which forms on two words can be reduced.
const N_LIMIT: u64 = 10u64.pow(18);

/// The equation x² − Dy² = N, within the limits.
struct Equation {
    d: i128,
    n: i64,
}

/// The solutions whose gcd is g and whose primitive ideal is that of this form, if the form is principal.
#[derive(Clone, Copy)]
struct Class {
    g: i64,
    form: Form,
}

impl Equation {
    fn new(d: &IBig, n: &IBig) -> Result<Self> {
        let invalid = |message: &str| Err(Error::Invalid(message.to_owned()));
        if d.sign() == Sign::Negative || d.is_zero() {
            return invalid(
                "D must be positive; otherwise the equation has finitely many solutions, and is not Pell's",
            );
        }
        if exact_sqrt(d).is_some() {
            return invalid(
                "D is a square, so the left side factors and the equation is not Pell's",
            );
        }
        if n.is_zero() {
            return invalid(
                "N is 0, and then the only solution is x = y = 0, as D is not a square",
            );
        }
        let discriminant = Discriminant::new(&(d * 4))
            .map_err(|_| Error::Limit("D is too large: the limit is 2.5*10^23".into()))?;
        let d = discriminant.value() / 4;
        match i64::try_from(n) {
            Ok(n) if n.unsigned_abs() <= N_LIMIT => Ok(Self { d, n }),
            _ => Err(Error::Limit(
                "N is too large: the limit is 10^18 in size".into(),
            )),
        }
    }

    /// The g whose squares divide N.
    fn possible_gcds(&self) -> Vec<i64> {
        let mut divisors = vec![1];
        for &(p, exponent) in factor(self.n.unsigned_abs()).iter() {
            let mut multiples = Vec::new();
            for g in divisors {
                for k in 0..=exponent / 2 {
                    multiples.push(g * (p as i64).pow(k));
                }
            }
            divisors = multiples;
        }
        divisors
    }

    /// The primitive forms (N/g², 2z, ·). The roots z and −z give inverse classes, so one stands for both.
    fn candidates(&self, forms: &Forms) -> Result<Vec<Class>> {
        let mut candidates = Vec::new();
        for g in self.possible_gcds() {
            let a = self.n / (g * g);
            for z in square_roots(self.d, a.unsigned_abs())? {
                let form = Form { a, b: 2 * z as i64 };
                if form.b > a.abs() {
                    continue;
                }
                let common = u128::from(a.unsigned_abs().gcd(form.b as u64));
                if common.gcd(forms.c(form).unsigned_abs()) == 1 {
                    candidates.push(Class { g, form });
                }
            }
        }
        Ok(candidates)
    }

    /// The classes that have solutions, each of which may have this many digits.
    fn principal_classes(
        &self,
        forms: Forms,
        regulator: &Regulator,
        digits: f64,
        cancel: &Cancel,
    ) -> Result<Vec<Class>> {
        let cycles = Cycles::new(forms, regulator.value, regulator.norm > 0);
        let candidates = self.candidates(&forms)?;
        if candidates.len() as f64 * cycles.steps_round() > MOST_GIANT_STEPS {
            return Err(Error::Limit(format!(
                "{} forms would have to be followed round a cycle of length {:.0}, which passes the limit of 10^8 giant steps",
                candidates.len(),
                regulator.value
            )));
        }
        let mut principal = Vec::new();
        for Class { g, form } in candidates {
            cancel.check()?;
            if cycles.is_identity(&forms.reduce(form, &mut ())) {
                principal.push(Class { g, form });
                let is_ambiguous = form.b % form.a == 0;
                if !is_ambiguous {
                    let inverse = Form {
                        a: form.a,
                        b: 2 * form.a.abs() - form.b,
                    };
                    principal.push(Class { g, form: inverse });
                }
            }
            let all_digits = digits * principal.len() as f64;
            if all_digits > MOST_DIGITS {
                return Err(Error::Limit(format!(
                    "there are solutions, but with {all_digits:.0} digits or more in all they pass the limit of 10^7; the report on {} has the unit in compact form",
                    4 * self.d
                )));
            }
        }
        Ok(principal)
    }
}

/// A generator of the ideal of a principal form, from a walk along its cycle.
fn generator_of(form: Form, forms: &Forms, d: &IBig, cancel: &Cancel) -> Result<Part> {
    let mut generator = Generator::new(d);
    let mut walker = Walker::new(forms, forms.reduce(form, &mut generator));
    while walker.form().a.abs() != 1 {
        cancel.check()?;
        walker.forward(&mut generator);
    }
    Ok(generator.product())
}

pub(crate) fn solve(d: &IBig, n: &IBig, cancel: &Cancel) -> Result<Solutions> {
    let equation = Equation::new(d, n)?;
    let forms = Forms::with_two_words(4 * equation.d);
    let regulator = Regulator::new(forms.d, cancel)?;
    let exponent = if regulator.norm < 0 { 2.0 } else { 1.0 };
    let digits = regulator.value * exponent * std::f64::consts::LOG10_E;
    let classes = equation.principal_classes(forms, &regulator, digits, cancel)?;
    if classes.is_empty() {
        return Ok(Solutions {
            units: None,
            least: Vec::new(),
            digits,
        });
    }

    let [x, y] = regulator.doubled_coordinates(cancel)?;
    let fundamental = [x >> 1, y];
    let unit = if regulator.norm < 0 {
        times(&fundamental, &fundamental, d)
    } else {
        fundamental.clone()
    };
    let mut least = Vec::new();
    for Class { g, form } in classes {
        let generator = generator_of(form, &forms, d, cancel)?;
        let mut alpha = generator.number;
        // The norm can have the wrong sign only if the fundamental unit has norm −1.
        if generator.norm != form.a.into() {
            alpha = times(&alpha, &fundamental, d);
        }
        let [x, y] = least_positive(alpha, &unit, equation.n, d).map(|part| part * g);
        verify(
            &x * &x - &y * &y * d == *n,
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
