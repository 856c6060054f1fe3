//! The rows of `orders`: Cohn's ψ(f), φ(f) and H(f).
//!
//! Here φ(f) is the index of the order's units in the field's, H(f) is the ratio of the class numbers, and ψ = φ·H.

use dashu_int::{IBig, UBig};

use super::columns::{count_differs, differs};
use super::compare;
use super::forms::count_forms;
use super::genus::{Characters, odd_primes};
use super::method::{Finding, Method};
use crate::arith::factor::{factor, factor_wide};
use crate::arith::modular::kronecker;
use crate::field::Options;
use crate::runtime::Result;
use crate::survey::Orders;
use crate::survey::stored::{Count, Row};

/// The continued fraction has up to about √d steps.
const LARGEST_EXPANDED: i128 = 100_000_000_000;

/// No irregularity index comes near this.
const MOST_IRREGULARITY: usize = 64;

/// ψ(f) = f·Π (1 − (d/p)/p), from the factors of f.
fn psi(d: i128, factors: impl Iterator<Item = (u64, u32)>) -> u128 {
    let mut psi = 1;
    for (p, exponent) in factors {
        let at_p = i128::from(p) - i128::from(kronecker(d, p));
        psi *= u128::from(p).pow(exponent - 1) * at_p as u128;
    }
    psi
}

/// φ(f) in an imaginary field, whose only units are roots of unity.
fn imaginary_phi(d: i128, f: u128) -> Option<u8> {
    match d {
        -3 if f > 1 => Some(3),
        -4 if f > 1 => Some(2),
        ..0 => Some(1),
        _ => None,
    }
}

/// Holds the row of conductor f to ψ = φ·H and, if the field's discriminant d is known, to the formula for ψ.
pub(super) fn of_columns(
    row: &Row,
    d: Option<i128>,
    f: u128,
    factors: &[(u128, u32)],
) -> Option<String> {
    let factors = factors.iter().map(|&(p, exponent)| (p as u64, exponent));
    let formula = d.map(|d| UBig::from(psi(d, factors)));
    let of_product = || {
        let product = row.count(Count::Phi)? * row.count(Count::RelativeClassNumber)?;
        let psi = row.count(Count::Psi).or(formula.as_ref());
        differs("phi times relative_class_number", Some(&product), psi)
    };
    let of_discriminant = || {
        let stated = row.discriminant.as_ref()?;
        let due = IBig::from(d?) * f * f;
        differs("discriminant", Some(stated), Some(&due))
    };
    count_differs(row, Count::Psi, || formula.clone())
        .or_else(of_product)
        .or_else(|| count_differs(row, Count::Phi, || imaginary_phi(d?, f)))
        .or_else(of_discriminant)
}

/// The genus characters of one field, which its orders add to.
pub(super) struct Genera {
    d: i128,
    odd_primes: Vec<u128>,
}

impl Genera {
    pub(super) fn new(d: i128) -> Self {
        let odd_primes = odd_primes(&factor_wide(d.unsigned_abs())).collect();
        Self { d, odd_primes }
    }

    /// The class group of the order maps onto that of the field, so H(f) has a factor 2 for each step in the 2-rank.
    pub(super) fn complaint(&self, row: &Row, f: u128, factors: &[(u128, u32)]) -> Option<String> {
        let old = self.odd_primes.iter().copied();
        let new = odd_primes(factors).filter(|p| !self.odd_primes.contains(p));
        let order_mod_32 = (self.d & 31) * (f as i128 & 31).pow(2);
        let of_order = Characters::new(order_mod_32, old.clone().chain(new));
        let of_field = Characters::new(self.d, old);
        let is_real = self.d > 0;
        let twos = of_order.wide_rank(is_real) - of_field.wide_rank(is_real);
        if row.count(Count::RelativeClassNumber)?.trailing_zeros()? >= twos {
            return None;
        }
        let divisor = 1u64 << twos;
        Some(format!(
            "by genus theory the relative class number is a multiple of {divisor}"
        ))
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
        let mut a = 1;
        let mut b = start;
        // The denominators of the last two convergents.
        let mut before = UBig::ONE;
        let mut last = UBig::ZERO;
        loop {
            let quotient = (b + floor) / (2 * a);
            let next = (&last * quotient + before) % &modulus;
            before = last;
            last = next;
            b = 2 * a * quotient - b;
            a = (d - b * b) / (4 * a);
            if a == 1 {
                let x = (before + &last * (start / 2)) % &modulus;
                return Self {
                    d,
                    value: [x, last],
                    modulus,
                };
            }
        }
    }

    /// (x + yω)(u + vω), where ω² = ⌊d/4⌋ + (d mod 2)ω.
    fn product(&self, [x, y]: &[UBig; 2], [u, v]: &[UBig; 2]) -> [UBig; 2] {
        let rational = x * u + y * v * (self.d / 4);
        let of_omega = x * v + y * u + y * v * (self.d % 2);
        [rational % &self.modulus, of_omega % &self.modulus]
    }

    /// The coefficient of ω in a power. The power lies in the orders whose conductors divide it.
    fn coefficient(&self, exponent: u64) -> UBig {
        let mut power = [UBig::ONE, UBig::ZERO];
        for bit in (0..u64::BITS).rev() {
            power = self.product(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.product(&power, &self.value);
            }
        }
        let [_, y] = power;
        y
    }

    /// How many powers of f, from the second on, divide the coefficient of ω in the power φ.
    fn irregularity_index(&self, f: u64, phi: u64) -> usize {
        let coefficient = self.coefficient(phi);
        let divides = |&k: &usize| (&coefficient % UBig::from(f).pow(k)).is_zero();
        (2..MOST_IRREGULARITY).take_while(divides).count()
    }
}

/// Finds φ(f) and the irregularity index from their definitions.
fn by_powers(row: &Row, d: u64, f: u64, psi: u64) -> Option<String> {
    let is_irregular = row.count(Count::IrregularityIndex).is_some();
    let depth = if is_irregular { MOST_IRREGULARITY } else { 1 };
    let unit = Unit::new(d, UBig::from(f).pow(depth));
    let mut phi = psi;
    for (p, _) in factor(psi) {
        while phi.is_multiple_of(p) && unit.coefficient(phi / p) % f == 0 {
            phi /= p;
        }
    }
    let index = || Some(unit.irregularity_index(f, phi));
    count_differs(row, Count::Phi, || Some(phi))
        .or_else(|| count_differs(row, Count::RelativeClassNumber, || Some(psi / phi)))
        .or_else(|| count_differs(row, Count::IrregularityIndex, index))
}

/// The discriminant df², if it fits.
fn order_discriminant(d: i128, f: u128) -> Option<i128> {
    let square = i128::try_from(f.checked_pow(2)?).ok()?;
    d.checked_mul(square)
}

/// Recomputes the row of conductor f in the field of discriminant d, by every method that reaches it.
pub(super) fn recompute(row: &Row, d: i128, f: u128, options: &Options) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    if row.count(Count::RelativeClassNumber).is_some()
        && let Some(order) = order_discriminant(d, f).and_then(count_forms)
    {
        let ratio = || Some(order.class_number / count_forms(d)?.class_number);
        let complaint = count_differs(row, Count::RelativeClassNumber, ratio);
        findings.push(Method::Forms.found(complaint));
    }
    if (1..=LARGEST_EXPANDED).contains(&d)
        && let Ok(f) = u64::try_from(f)
        && let Ok(psi) = u64::try_from(psi(d, factor(f).into_iter()))
    {
        findings.push(Method::UnitPowers.found(by_powers(row, d as u64, f, psi)));
    } else if let Some(again) = Orders::new(d, f..=f).rows(options)?.next().transpose()? {
        findings.push(Method::Again.found(compare::with_order(row, &again)));
    }
    Ok(findings)
}
