//! The rows of `orders`: Cohn's ψ(f), φ(f) and H(f).

use dashu_int::{IBig, UBig};

use super::columns::{count_differs, differs};
use super::compare;
use super::forms::count_forms;
use super::genus::characters;
use super::method::{Finding, Method};
use crate::arith::factor::{factor, factor_wide};
use crate::arith::modular::kronecker;
use crate::field::Options;
use crate::runtime::Result;
use crate::survey::Orders;
use crate::survey::stored::{Count, Row};

/// The continued fraction has up to about √d steps.
const LARGEST_EXPANDED: i128 = 100_000_000_000;

fn psi(d: i128, factors: impl Iterator<Item = (u64, u32)>) -> u128 {
    factors
        .map(|(p, k)| {
            u128::from(p).pow(k - 1) * (i128::from(p) - i128::from(kronecker(d, p))) as u128
        })
        .product()
}

/// Holds the row of conductor f to ψ = φ·H and, if the field's discriminant d is known, to the formula for ψ.
pub(super) fn of_columns(
    row: &Row,
    d: Option<i128>,
    f: u128,
    factors: &[(u128, u32)],
) -> Option<String> {
    let product = || Some(row.count(Count::Phi)? * row.count(Count::RelativeClassNumber)?);
    let formula = d.map(|d| UBig::from(psi(d, factors.iter().map(|&(p, k)| (p as u64, k)))));
    let units = |d: i128| match d {
        -3 if f > 1 => Some(3u8),
        -4 if f > 1 => Some(2),
        _ => (d < 0).then_some(1),
    };
    count_differs(row, Count::Psi, || formula.clone())
        .or_else(|| {
            differs(
                "phi times relative_class_number",
                product().as_ref(),
                row.count(Count::Psi).or(formula.as_ref()),
            )
        })
        .or_else(|| count_differs(row, Count::Phi, || units(d?)))
        .or_else(|| {
            differs(
                "discriminant",
                Some(row.discriminant.as_ref()?),
                Some(&(IBig::from(d?) * f * f)),
            )
        })
}

/// The genus characters of one field, which its orders add to.
pub(super) struct Genera {
    d: i128,
    odd_primes: Vec<u128>,
}

impl Genera {
    pub(super) fn new(d: i128) -> Self {
        Self {
            d,
            odd_primes: factor_wide(d.unsigned_abs())
                .iter()
                .map(|&(p, _)| p)
                .filter(|&p| p > 2)
                .collect(),
        }
    }

    /// The class group of the order maps onto that of the field, so H(f) has a factor 2 for each step in the 2-rank.
    pub(super) fn complaint(&self, row: &Row, f: u128, factors: &[(u128, u32)]) -> Option<String> {
        let rank = |(count, has_odd): (usize, bool)| count - 1 - usize::from(self.d > 0 && has_odd);
        let old = self.odd_primes.iter().copied();
        let new = factors
            .iter()
            .map(|&(p, _)| p)
            .filter(|p| *p > 2 && !self.odd_primes.contains(p));
        let of_order = characters(
            (self.d & 31) * (f as i128 & 31).pow(2),
            old.clone().chain(new),
        );
        let twos = rank(of_order) - rank(characters(self.d, old));
        (row.count(Count::RelativeClassNumber)?.trailing_zeros()? < twos).then(|| {
            format!(
                "by genus theory the relative class number is a multiple of {}",
                1u64 << twos
            )
        })
    }
}

/// The fundamental unit x + yω modulo some number, where ω = (d mod 2 + √d)/2.
struct Unit {
    d: u64,
    modulus: UBig,
    value: [UBig; 2],
}

impl Unit {
    /// From one whole period of the continued fraction of ω, for d > 0.
    fn new(d: u64, modulus: UBig) -> Self {
        let floor = d.isqrt();
        let start = floor - (floor + d) % 2;
        let (mut a, mut b, mut denominators) = (1, start, [UBig::ONE, UBig::ZERO]);
        loop {
            let (quotient, [before, last]) = ((b + floor) / (2 * a), denominators);
            denominators = [last.clone(), (last * quotient + before) % &modulus];
            b = 2 * a * quotient - b;
            a = (d - b * b) / (4 * a);
            if a == 1 {
                let [before, last] = denominators;
                return Self {
                    d,
                    value: [(before + &last * (start / 2)) % &modulus, last],
                    modulus,
                };
            }
        }
    }

    /// The coefficient of ω in a power. The power lies in the orders whose conductors divide it.
    fn coefficient(&self, exponent: u64) -> UBig {
        let times = |[x, y]: &[UBig; 2], [u, v]: &[UBig; 2]| {
            [
                x * u + y * v * (self.d / 4),
                x * v + y * u + y * v * (self.d % 2),
            ]
            .map(|part| part % &self.modulus)
        };
        let [_, y] = (0..64).rev().fold([UBig::ONE, UBig::ZERO], |power, bit| {
            let square = times(&power, &power);
            if exponent >> bit & 1 == 1 {
                times(&square, &self.value)
            } else {
                square
            }
        });
        y
    }
}

/// Finds φ(f) and the irregularity index from their definitions.
fn by_powers(row: &Row, d: u64, f: u64, psi: u64) -> Option<String> {
    // No irregularity index comes near this.
    const DEPTH: usize = 64;
    let is_irregular = row.count(Count::IrregularityIndex).is_some();
    let unit = Unit::new(d, UBig::from(f).pow(if is_irregular { DEPTH } else { 1 }));
    let mut phi = psi;
    for (p, _) in factor(psi) {
        while phi.is_multiple_of(p) && unit.coefficient(phi / p) % f == 0 {
            phi /= p;
        }
    }
    let index = || {
        let coefficient = unit.coefficient(phi);
        Some(
            (2..DEPTH)
                .take_while(|&k| (&coefficient % UBig::from(f).pow(k)).is_zero())
                .count(),
        )
    };
    count_differs(row, Count::Phi, || Some(phi))
        .or_else(|| count_differs(row, Count::RelativeClassNumber, || Some(psi / phi)))
        .or_else(|| count_differs(row, Count::IrregularityIndex, index))
}

/// Recomputes the row of conductor f in the field of discriminant d, by every method that reaches it.
pub(super) fn recompute(row: &Row, d: i128, f: u128, options: &Options) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    if row.count(Count::RelativeClassNumber).is_some()
        && let Some(order) = f
            .checked_pow(2)
            .and_then(|square| count_forms(d.checked_mul(square.try_into().ok()?)?))
    {
        let ratio = || Some(order.class_number / count_forms(d)?.class_number);
        findings.push((
            Method::Forms,
            count_differs(row, Count::RelativeClassNumber, ratio),
        ));
    }
    if (1..=LARGEST_EXPANDED).contains(&d)
        && let Ok(f) = u64::try_from(f)
        && let Ok(psi) = u64::try_from(psi(d, factor(f).into_iter()))
    {
        findings.push((Method::UnitPowers, by_powers(row, d as u64, f, psi)));
    } else if let Some(again) = Orders::new(d, f..=f).rows(options)?.next().transpose()? {
        findings.push((Method::Again, compare::with_order(row, &again)));
    }
    Ok(findings)
}
