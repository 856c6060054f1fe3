//! The orders of one quadratic field: Cohn's H(f) = ψ(f)/φ(f). `docs/methods/orders.md` has the proofs.

mod irregular;
mod theory;
mod unit_modulo;

use rustc_hash::FxHashMap;

pub(crate) use self::theory::{Cubic, Parity};
pub(super) use self::unit_modulo::UnitModulo;
use super::discriminant::Discriminant;
use super::regulator::Regulator;
use crate::arith::factor::{Factors, factor};
use crate::arith::modular::{kronecker, lcm};
use crate::arith::montgomery::{OneWord, Residues, lucas};
use crate::runtime::{Cancel, Result};

/// The largest conductor. Then ψ(f) < 5f fits a word.
pub(crate) const CONDUCTOR_LIMIT: u64 = 10u64.pow(18);

/// One field, ready to say anything about its orders.
pub(crate) struct Orders {
    pub(crate) field: Discriminant,
    /// Of a real field.
    unit: Option<UnitModulo>,
}

/// φ at the prime powers met so far. Small ones recur, and those that need big numbers are slow.
#[derive(Default)]
pub(crate) struct KnownIndices(FxHashMap<u64, u64>);

impl Orders {
    fn with_regulator(
        field: Discriminant,
        regulator: Option<&Regulator>,
        only: Option<u64>,
        cancel: &Cancel,
    ) -> Result<Self> {
        Ok(Self {
            unit: regulator
                .map(|regulator| UnitModulo::new(&field.value().into(), regulator, only, cancel))
                .transpose()?,
            field,
        })
    }

    /// For a fundamental discriminant.
    pub(crate) fn new(field: Discriminant, cancel: &Cancel) -> Result<Self> {
        let regulator = field
            .is_real()
            .then(|| Regulator::new(field.value(), cancel))
            .transpose()?;
        Self::with_regulator(field, regulator.as_ref(), None, cancel)
    }

    /// H(f) for one order, given the regulator of its field if that is real.
    pub(super) fn of_one(
        order: &Discriminant,
        regulator: Option<&Regulator>,
        cancel: &Cancel,
    ) -> Result<u64> {
        let (field, f) = (
            Discriminant::trusted(order.fundamental(), 1),
            order.conductor(),
        );
        Ok(Self::with_regulator(field, regulator, Some(f), cancel)?.relative_class_number(f))
    }

    /// ψ(p) = p − (d/p), the order of the group (O/p)*/(Z/p)*.
    #[inline]
    pub(crate) fn psi_of_prime(&self, p: u64) -> u64 {
        p.wrapping_add_signed((-kronecker(self.field.value(), p)).into())
    }

    /// φ(p) for a prime p, given the factors of ψ(p).
    #[inline]
    pub(crate) fn phi_of_prime(&self, p: u64, psi: u64, factors: &Factors) -> u64 {
        let Some(unit) = &self.unit else {
            return self.field.half_the_units();
        };
        let ring = OneWord::new(p | 1);
        match (p > 2 && psi != p)
            .then(|| unit.trace_of_ratio(&ring, p))
            .flatten()
        {
            Some(trace) => order_from_trace(&ring, trace, psi, factors),
            None => unit.index(&p.into(), psi, factors),
        }
    }

    /// φ(p^exponent): the least t ≥ 1 for which ε^t is in the order of that conductor.
    fn phi_of_prime_power(&self, p: u64, exponent: u32) -> u64 {
        let psi = self.psi_of_prime(p);
        let phi = self.phi_of_prime(p, psi, &factor(psi));
        self.unit
            .as_ref()
            .filter(|_| exponent > 1)
            .map_or(phi, |unit| phi * p.pow(unit.lifts(p, phi, exponent)))
    }

    /// ψ(f) and φ(f), for a conductor with these factors.
    pub(crate) fn psi_and_phi(&self, factors: &Factors, known: &mut KnownIndices) -> (u64, u64) {
        factors.iter().fold((1, 1), |(psi, phi), &(p, exponent)| {
            let compute = || self.phi_of_prime_power(p, exponent);
            let own = if p < 1 << 14 {
                *known.0.entry(p.pow(exponent)).or_insert_with(compute)
            } else {
                compute()
            };
            (
                psi * self.psi_of_prime(p) * p.pow(exponent - 1),
                lcm(phi, own),
            )
        })
    }

    /// H(f) = h(order)/h(field).
    pub(crate) fn relative_class_number(&self, f: u64) -> u64 {
        let (psi, phi) = self.psi_and_phi(&factor(f), &mut KnownIndices::default());
        psi / phi
    }
}

/// The order of an η with η + 1/η = `trace`, in a cyclic group of the given order. Modulo a prime, η^n = 1 just when
/// V_n = 2. The largest prime goes first, so that the later ladders are short.
#[inline]
fn order_from_trace(ring: &OneWord, mut trace: u64, mut rest: u64, factors: &Factors) -> u64 {
    let (two, mut order) = (ring.add(ring.one(), ring.one()), 1);
    let power = |trace: u64, n: u64| lucas(&[*ring], [trace], [n])[0];
    for &(q, exponent) in factors.iter().rev() {
        let size = q.pow(exponent);
        rest /= size;
        let mut part = if rest == 1 { trace } else { power(trace, rest) };
        for remaining in (0..exponent).rev() {
            if part == two {
                break;
            }
            order *= q;
            part = if remaining > 0 { power(part, q) } else { two };
        }
        trace = if rest == 1 { two } else { power(trace, size) };
    }
    order
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::squarefree::SquareClass;
    use crate::families::quadratic::plain;
    use crate::testing::seeded;

    pub(super) fn orders(m: i128) -> Orders {
        Orders::new(
            Discriminant::of_field(&SquareClass::of_squarefree(m).unwrap()).unwrap(),
            &Cancel::new(),
        )
        .unwrap()
    }

    pub(super) fn radicands(end: i128) -> impl Iterator<Item = i128> {
        (2..end).filter(|&m| factor(m as u64).iter().all(|&(_, exponent)| exponent == 1))
    }

    /// Section 4 of Cohn's paper, with 2 − (d/2) in (4.2), and the factor 1 − (d/q)/q in (4.6) where q divides b.
    #[test]
    fn the_closed_formulas_hold() {
        for m in radicands(400) {
            let orders = orders(m);
            let ([a, b], e) = (
                orders.unit_coordinates().unwrap(),
                orders.unit_norm().unwrap(),
            );
            let part = |n: &dashu_int::IBig, q: u64| {
                (0..12)
                    .map(|k| q.saturating_pow(k))
                    .take_while(|&power| (n % i128::from(power)) == 0)
                    .last()
                    .unwrap()
            };
            let big_m = |a: &dashu_int::IBig, b: &dashu_int::IBig, f: u64| {
                if f == 1 {
                    1
                } else if part(a, 2) == 1 {
                    part(b, 2).min(f)
                } else {
                    part(a, 2).min(f / 2)
                }
            };
            for f in [2, 4, 8, 16, 32, 64] {
                let expected = match (m % 4, part(&(&a * &b), 2)) {
                    (2 | 3, _) => big_m(&a, &b, f),
                    (_, 1) => big_m(&((&a * &a - 3 * e) / 2), &((&a * &a - e) / 2), f / 2),
                    _ => orders.psi_of_prime(2) * big_m(&(&a / 2), &(&b / 2), f / 2),
                };
                assert_eq!(orders.relative_class_number(f), expected, "{m} {f}");
            }
            for f in [3, 9, 27, 81] {
                let expected = match (m % 3, part(&a, 3), part(&b, 3)) {
                    (0, _, 1) => f.min(part(&(&a * &a * 3 + &b * &b * m), 3)) / 3,
                    (0, _, of_b) => f.min(of_b),
                    (_, 1, 1) => f.min(part(&(&a * &a + &b * &b * m), 3)) / 3,
                    (_, of_a, 1) => orders.psi_of_prime(3) * f.min(of_a) / 6,
                    (_, _, of_b) => orders.psi_of_prime(3) * f.min(of_b) / 3,
                };
                assert_eq!(orders.relative_class_number(f), expected, "{m} {f}");
            }
            for q in [5, 7, 11, 13]
                .into_iter()
                .filter(|&q| part(&(&b * m), q) > 1)
            {
                assert!(
                    [q, q * q, q * q * q]
                        .iter()
                        .all(|&f| orders.relative_class_number(f)
                            == f.min(part(&b, q)) * orders.psi_of_prime(q) / q)
                );
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(400))]
        #[test]
        fn h_of_f_is_a_quotient_of_counts_of_forms(d in -400..400i128, f in 1..90u64) {
            prop_assume!(d != 1 && d != 0 && plain::is_fundamental(d));
            let orders = Orders::new(Discriminant::trusted(d, 1), &Cancel::new()).unwrap();
            prop_assert_eq!(orders.relative_class_number(f) * plain::class_number(d, false), plain::class_number(d * i128::from(f * f), false));
        }

        #[test]
        fn phi_is_a_quotient_of_regulators_for_huge_units_too(d in 100_000_000..200_000_000i128, f in 1..3000u64) {
            prop_assume!(plain::is_fundamental(d));
            let regulator = |d| Regulator::new(d, &Cancel::new()).unwrap().value;
            let (_, phi) = Orders::new(Discriminant::trusted(d, 1), &Cancel::new()).unwrap().psi_and_phi(&factor(f), &mut KnownIndices::default());
            prop_assert_eq!(phi, (regulator(d * i128::from(f * f)) / regulator(d)).round() as u64);
        }
    }
}
