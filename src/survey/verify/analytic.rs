//! The product hR by the analytic class number formula, with L-values that share no code with the tables'.

use std::f64::consts::{LN_2, PI};

use dashu_base::BitTest;
use dashu_int::UBig;
use libm::log;
use num_modular::ModularPow;

use super::forms::count_forms;
use crate::arith::factor::factor;
use crate::arith::modular::{jacobi, kronecker, residue, sqrt_mod};
use crate::arith::primes::primes;
use crate::arith::squarefree::exact_sqrt;
use crate::field::Field;
use crate::survey::stored::{even_quartic, field_discriminant};

/// Euler products stop here. Each then has a relative error of about 1/√(x log x), or 0.06%.
const EULER_BOUND: u64 = 1 << 18;

/// A character sum has f/2 terms, which here take a tenth of a second.
const LARGEST_SUMMED_CONDUCTOR: u64 = 1_000_000;

/// How L-values are found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// By a finite formula if that is short enough, and else by a long Euler product.
    Full,
    /// By the Euler product over the primes below this.
    Rough(u64),
}

/// The logarithm of an L-value or of hR.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub(super) ln: f64,
    /// Whether it came from finite formulas alone, and no Euler product.
    pub(super) is_exact: bool,
}

impl Estimate {
    fn times(self, other: Self) -> Self {
        Self {
            ln: self.ln + other.ln,
            is_exact: self.is_exact && other.is_exact,
        }
    }

    pub(super) fn agrees_with(self, ln: f64) -> bool {
        (self.ln - ln).abs() <= if self.is_exact { 1e-7 } else { 0.02 }
    }
}

pub(super) fn ln(n: &UBig) -> f64 {
    let shift = n.bit_len().saturating_sub(64);
    log((n >> shift).to_f64().value()) + shift as f64 * LN_2
}

/// `inverse_factor` gives the reciprocal of the Euler factor at a prime.
fn euler_product(effort: Effort, inverse_factor: impl Fn(u64) -> f64) -> Estimate {
    let bound = if let Effort::Rough(bound) = effort {
        bound.min(EULER_BOUND)
    } else {
        EULER_BOUND
    };
    let product: f64 = primes()
        .take_while(|&p| p < bound)
        .map(inverse_factor)
        .product();
    Estimate {
        ln: -log(product),
        is_exact: false,
    }
}

/// L(1, χ) for the Kronecker symbol of a discriminant.
fn quadratic(d: i128, effort: Effort) -> Estimate {
    let Some(counted) = (effort == Effort::Full).then(|| count_forms(d)).flatten() else {
        return euler_product(effort, |p| 1.0 - f64::from(kronecker(d, p)) / p as f64);
    };
    let volume = match d {
        -3 => PI / 3.0,
        -4 => PI / 2.0,
        ..0 => PI,
        _ => 2.0 * counted.regulator,
    };
    Estimate {
        ln: log(volume * counted.class_number as f64 / (d.abs() as f64).sqrt()),
        is_exact: true,
    }
}

/// A primitive character of order 4, by its Conrey label `conductor.index`.
struct QuarticCharacter {
    conductor: u64,
    index: u64,
    odd_primes: Vec<u64>,
}

impl QuarticCharacter {
    fn of(field: &Field) -> Option<Self> {
        let label = field.character()?;
        let (conductor, index) = label.split_once('.')?;
        let conductor = conductor.parse().ok()?;
        let odd_primes = factor(conductor)
            .iter()
            .map(|&(p, _)| p)
            .filter(|&p| p > 2)
            .collect();
        Some(Self {
            conductor,
            index: index.parse().ok()?,
            odd_primes,
        })
    }

    /// The k below 4 with χ(n) = i^k, unless χ(n) = 0.
    fn exponent(&self, n: u64) -> Option<usize> {
        let mut k = 0;
        if let twos @ 1.. = self.conductor.trailing_zeros() {
            // Each odd number is ±5^a modulo the power of 2, which is at most 16.
            let modulus = 1u64 << twos;
            let logarithm = |x: u64| {
                let is_power = |a: &u32| {
                    [x % modulus, modulus - x % modulus].contains(&(5u64.pow(*a) % modulus))
                };
                (0..4).find(is_power).map(|a| (u32::from(x % 4 == 3), a))
            };
            let ((sign, a), (other_sign, b)) = (logarithm(self.index)?, logarithm(n)?);
            k += (2 * sign * other_sign + a * b * (16 >> twos)) as usize;
        }
        for &p in &self.odd_primes {
            // The index is −1 modulo p where the character is quadratic, and else the root of −1 that stands for i.
            let i = self.index % p;
            let power = (n % p).powm(if i == p - 1 { p / 2 } else { p / 4 }, &p);
            k += [(1, 0), (p - 1, 2), (i, 1), (p - i, 3)]
                .iter()
                .find(|(value, _)| *value == power)?
                .1;
        }
        Some(k % 4)
    }

    /// |L(1, χ)|², by Dirichlet's finite sums if they are short.
    fn l_value_squared(&self, is_even: bool, effort: Effort) -> Estimate {
        let f = self.conductor as f64;
        if effort != Effort::Full || self.conductor > LARGEST_SUMMED_CONDUCTOR {
            return euler_product(effort, |p| {
                let x = 1.0 / p as f64;
                self.exponent(p)
                    .map_or(1.0, |k| 1.0 + x * x - 2.0 * x * [1.0, 0.0, -1.0, 0.0][k])
            });
        }
        let mut sums = [0.0; 4];
        for (n, k) in (1..=self.conductor / 2).filter_map(|n| Some((n as f64, self.exponent(n)?))) {
            sums[k] += if is_even {
                2.0 * log(2.0 * libm::sin(PI * n / f))
            } else {
                PI * (2.0 * n / f - 1.0)
            };
        }
        Estimate {
            ln: log(((sums[0] - sums[2]).powi(2) + (sums[1] - sums[3]).powi(2)) / f),
            is_exact: true,
        }
    }
}

/// The extension of the imaginary quadratic field of discriminant d by the root of the squarefree μ = (t + y√d)/2.
struct Extension {
    d: i128,
    t: i128,
    y: i128,
}

impl Extension {
    /// The character at the primes over 2, with their norms. Such a prime splits if μ is a square modulo 4 times it,
    /// and is otherwise inert if μ is an odd square modulo 4.
    fn at_two(&self) -> Vec<(i8, f64)> {
        let Self { d, t, y } = *self;
        if d & 7 == 1 {
            let roots = (1..16).filter(|root| (root * root - d) & 31 == 0);
            let symbol = |mu: i128| if mu & 3 == 1 { kronecker(mu, 2) } else { 0 };
            return roots
                .map(|root| (symbol((t + y * root) / 2), 2.0))
                .collect();
        }
        // With one prime over 2, the norm tells the valuation. Here x = (u + v√d)/2.
        let twos_in_norm = |t: i128, y: i128| ((t * t - d * y * y) / 4).trailing_zeros();
        let integers = (0..8).flat_map(|u| (0..4).map(move |v| (2 * u + v * (d & 1), v)));
        let closest = integers
            .map(|(u, v)| twos_in_norm(t - (u * u + d * v * v) / 2, y - u * v))
            .max();
        let symbol = match closest {
            Some(5..) if twos_in_norm(t, y) == 0 => 1,
            Some(4) if twos_in_norm(t, y) == 0 => -1,
            _ => 0,
        };
        vec![(symbol, if d & 1 == 1 { 4.0 } else { 2.0 })]
    }

    fn inverse_euler_factor(&self, p: u64) -> f64 {
        let Self { d, t, y } = *self;
        let local = |(symbol, norm): (i8, f64)| 1.0 - f64::from(symbol) / norm;
        let at_root = |root: i128| local((jacobi(residue(2 * (t + y * root), p), p), p as f64));
        match kronecker(d, p) {
            _ if p == 2 => self.at_two().into_iter().map(local).product(),
            0 => at_root(0),
            1 => {
                let root = i128::from(sqrt_mod(residue(d, p), p));
                at_root(root) * at_root(-root)
            }
            _ => local((jacobi(residue(t * t - d * y * y, p), p), (p * p) as f64)),
        }
    }
}

/// The residue of the Dedekind zeta function at 1.
fn zeta_residue(field: &Field, is_real: bool, base: i64, effort: Effort) -> Option<Estimate> {
    if field.degree() == 2 {
        Some(quadratic(
            i128::try_from(&field.discriminant()).ok()?,
            effort,
        ))
    } else if let Some(radicands) = field.radicands() {
        radicands.iter().try_fold(
            Estimate {
                ln: 0.0,
                is_exact: true,
            },
            |product, m| {
                Some(product.times(quadratic(
                    field_discriminant(i128::try_from(m).ok()?),
                    effort,
                )))
            },
        )
    } else if let Some([.., m]) = field.parameters() {
        let subfield = quadratic(field_discriminant(i128::try_from(&m).ok()?), effort);
        Some(subfield.times(QuarticCharacter::of(field)?.l_value_squared(is_real, effort)))
    } else {
        let (d, (t, norm)) = (field_discriminant(base.into()), even_quartic(field)?);
        let y = i128::try_from(exact_sqrt(&((t * t - 4 * norm) / d).into())?).ok()?;
        let extension = Extension { d, t, y };
        Some(
            quadratic(d, effort)
                .times(euler_product(effort, |p| extension.inverse_euler_factor(p))),
        )
    }
}

fn by_formula(field: &Field, is_real: bool, base: i64, effort: Effort) -> Option<Estimate> {
    let degree = f64::from(field.degree());
    let at_infinity = if is_real {
        degree * LN_2
    } else {
        degree / 2.0 * log(2.0 * PI)
    };
    let size = ln(&field.discriminant().0.into_parts().1) / 2.0;
    let constant = Estimate {
        ln: log(field.torsion_order().into()) + size - at_infinity,
        is_exact: true,
    };
    Some(zeta_residue(field, is_real, base, effort)?.times(constant))
}

/// hR of a totally real or totally complex field. `base` matters only if it is not abelian.
pub(super) fn class_number_times_regulator(
    field: &Field,
    is_real: bool,
    base: i64,
) -> Option<Estimate> {
    by_formula(field, is_real, base, Effort::Full)
}

/// The logarithm of the same, roughly, from the primes below `bound` alone.
pub(super) fn rough_logarithm(field: &Field, is_real: bool, base: i64, bound: u64) -> Option<f64> {
    by_formula(field, is_real, base, Effort::Rough(bound)).map(|estimate| estimate.ln)
}
