//! What Cohn's paper proves about the orders of one real field: sections 3, 6 and 7.

use std::collections::BTreeSet;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

use super::Orders;
use super::unit_modulo::UnitModulo;
use crate::arith::factor::factor;
use crate::arith::modular::kronecker;
use crate::arith::primes::primes;
use crate::arith::squarefree::{SquareClass, exact_sqrt};
use crate::class_group::{Proof, Request, Wanted};
use crate::families::quadratic::discriminant::Discriminant;
use crate::families::quadratic::form::{Form, Forms};
use crate::runtime::{Cancel, Error, Result, verify};

/// When 2 and 4 divide H(p), for the primes p that do not divide 2mb (section 6).
pub(crate) enum Parity {
    /// The unit has norm +1. Then 2 always does, and 4 does just when (−1/p) = (m/p) = (q/p), for this squarefree q.
    Even { q: i128 },
    /// It has norm −1. Then 2 does just when p ≡ 1 mod 4, and 4 does just when also p splits and (ε/𝔭) = (2/p).
    Mixed,
}

/// The cubic field in which the primes with 3 | H(p) split, and the forms that represent them (section 7).
pub(crate) struct Cubic {
    /// That of the cubic field, and of the forms.
    pub(crate) discriminant: Discriminant,
    pub(crate) class_number: u64,
    pub(crate) proof: Proof,
    /// Whether the subgroup of index 3 is that of the cubes, as in all of Cohn's cases.
    pub(crate) is_cubes: bool,
    /// The subgroup's reduced forms with b ≥ 0, unless there are too many to list.
    pub(crate) forms: Option<Vec<[i128; 3]>>,
}

impl Cubic {
    const MOST_FORMS: u64 = 3000;

    /// The a and |b| of a reduced form that represents a prime p < 2^30, if one does.
    pub(crate) fn form_of(&self, p: u64) -> Option<[i64; 2]> {
        Forms::new(self.discriminant.value())
            .prime_form(p, false)
            .map(|form| [form.a, form.b.abs()])
    }
}

impl Orders {
    fn real_unit(&self) -> Result<&UnitModulo> {
        self.unit
            .as_ref()
            .ok_or_else(|| Error::Invalid("this needs a real field, with M > 1".into()))
    }

    /// Refuses an imaginary field.
    pub(crate) fn unit_norm(&self) -> Result<i8> {
        Ok(self.real_unit()?.norm)
    }

    /// Cohn's a and b, for which ε = (a + b√m)/c with c = 2 if m ≡ 1 mod 4 and 1 otherwise; unless they are huge.
    pub(crate) fn unit_coordinates(&self) -> Option<[IBig; 2]> {
        let [x, y] = self.unit.as_ref()?.expanded.clone()?;
        Some([
            if self.field.value() & 1 == 1 {
                x
            } else {
                x >> 1
            },
            y,
        ])
    }

    /// The value at which H settles on the conductors made of these distinct primes, and the exponents of a conductor
    /// that has it while no proper divisor does (section 3).
    pub(crate) fn settled_value(&self, primes: &[u64]) -> Result<(UBig, Vec<u32>)> {
        let unit = self.real_unit()?;
        let phis: Vec<u64> = primes
            .iter()
            .map(|&p| self.phi_of_prime(p, self.psi_of_prime(p), &factor(self.psi_of_prime(p))))
            .collect();
        let value = |exponents: &[u32]| {
            let parts = primes
                .iter()
                .zip(&phis)
                .zip(exponents)
                .filter(|(_, exponent)| **exponent > 0);
            let (psi, phi) = parts.fold(
                (UBig::ONE, UBig::ONE),
                |(psi, phi), ((&p, &first), &exponent)| {
                    let own = UBig::from(p).pow(unit.lifts(p, first, exponent) as usize) * first;
                    (
                        psi * self.psi_of_prime(p) * UBig::from(p).pow(exponent as usize - 1),
                        &phi / (&phi).gcd(&own) * own,
                    )
                },
            );
            psi / phi
        };
        // Once φ(p^n) grows with n, and has more factors p than any other prime brings, ψ and φ grow together.
        let enough = |(&p, &phi): (&u64, &u64)| {
            let brought = phis
                .iter()
                .map(|&other| {
                    factor(other)
                        .iter()
                        .find(|&&(q, _)| q == p)
                        .map_or(0, |&(_, exponent)| exponent)
                })
                .max()
                .unwrap_or(0);
            (2..)
                .find(|&exponent| unit.lifts(p, phi, exponent) > brought + 1)
                .unwrap_or(0)
        };
        let mut exponents: Vec<u32> = primes.iter().zip(&phis).map(enough).collect();
        let settled = value(&exponents);
        for index in 0..primes.len() {
            while exponents[index] > 0 {
                exponents[index] -= 1;
                if value(&exponents) != settled {
                    exponents[index] += 1;
                    break;
                }
            }
        }
        Ok((settled, exponents))
    }

    pub(crate) fn parity(&self) -> Result<Parity> {
        let unit = self.real_unit()?;
        if unit.norm < 0 {
            return Ok(Parity::Mixed);
        }
        // Tr ε + 2 is the rational part times a square, so Cohn's Tr ε − 2 is m times that. Only ramified primes remain.
        let internal =
            || Error::Internal("a unit of norm 1 is no rational number times a square".into());
        let mut rest = (unit.rational_part().ok_or_else(internal)? * self.field.radicand())
            .into_parts()
            .1;
        let mut class = SquareClass {
            negative: false,
            primes: Vec::new(),
        };
        for &p in [2].iter().chain(self.field.primes().iter()) {
            if rest
                .remove(&p.into())
                .is_some_and(|exponent| exponent % 2 == 1)
            {
                class.toggle(p.into());
            }
        }
        exact_sqrt(&rest.into()).ok_or_else(internal)?;
        Ok(Parity::Even {
            q: class.value().try_into().map_err(|_| internal())?,
        })
    }

    /// −108m/s²c², with the s of (7.5).
    fn cubic_discriminant(&self) -> Result<Discriminant> {
        let (m, c) = (self.field.radicand(), 1 + (self.field.value() & 1));
        let [x, b] = self
            .real_unit()?
            .residue(&9.into())
            .map(|part| i128::try_from(part).unwrap_or(0));
        let a = (c * x + (c - 1) * b) % 9;
        let s = match (m % 3, a * b % 3) {
            (0, _) if b % 3 == 0 => 9,
            (0, _) => 1,
            (_, 0) if a * b % 9 == 0 => 3,
            (_, 1 | 2) if (a * m - b) % 9 == 0 || (a * m + b) % 9 == 0 => 3,
            _ => 1,
        };
        Discriminant::new(&(-108 * m / (s * s * c * c)).into())
    }

    /// By class field theory the forms make a subgroup of index 3. Primes with 3 | H(p) are added until they fill it.
    pub(crate) fn cubic(&self, request: &Request) -> Result<Cubic> {
        let discriminant = self
            .cubic_discriminant()
            .map_err(|error| error.about("the cubic field"))?;
        let solution = discriminant.solve(&Request {
            wanted: Wanted {
                class_group: true,
                ..Wanted::default()
            },
            ..request.clone()
        })?;
        let factors = solution
            .class_group
            .iter()
            .flat_map(|group| group.word_factors().unwrap_or_default());
        let (class_number, rank) = (
            factors.clone().product::<u64>(),
            factors.filter(|&factor| factor % 3 == 0).count(),
        );
        verify(rank > 0, "a cubic field has no subgroup of index 3")?;
        let forms = (class_number / 3 <= Cubic::MOST_FORMS)
            .then(|| {
                self.subgroup(
                    Forms::new(discriminant.value()),
                    class_number / 3,
                    &request.cancel,
                )
            })
            .transpose()?;
        Ok(Cubic {
            discriminant,
            class_number,
            proof: solution.proof,
            is_cubes: rank == 1,
            forms,
        })
    }

    fn subgroup(&self, forms: Forms, order: u64, cancel: &Cancel) -> Result<Vec<[i128; 3]>> {
        let mut members = vec![forms.principal()];
        let mut seen = BTreeSet::from([(members[0].a, members[0].b)]);
        let mut splitting = primes().skip(2).filter(|&p| {
            kronecker(forms.d, p) == 1 && self.relative_class_number(p).is_multiple_of(3)
        });
        while (members.len() as u64) < order {
            cancel.check()?;
            let new = splitting
                .next()
                .and_then(|p| forms.prime_form(p, false))
                .filter(|form| !seen.contains(&(form.a, form.b)));
            let mut index = 0;
            while let (Some(new), Some(&member)) = (new, members.get(index)) {
                let product = forms.compose(member, new, &mut ());
                members.extend(seen.insert((product.a, product.b)).then_some(product));
                index += 1;
            }
        }
        verify(
            members.len() as u64 == order,
            "the primes with 3 | H(p) fill more than a subgroup of index 3",
        )?;
        Ok(seen
            .into_iter()
            .filter(|&(_, b)| b >= 0)
            .map(|(a, b)| [a.into(), b.into(), forms.c(Form { a, b })])
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::modular::{jacobi, residue, sqrt_mod};
    use crate::families::quadratic::orders::tests::{orders, radicands};

    #[test]
    fn the_criteria_for_2_3_and_4_hold() {
        for m in radicands(200) {
            let orders = orders(m);
            let ([a, b], parity, cubic) = (
                orders.unit_coordinates().unwrap(),
                orders.parity().unwrap(),
                orders.cubic(&Request::new(Wanted::ALL)).unwrap(),
            );
            for p in primes()
                .skip(2)
                .take(150)
                .filter(|&p| (&b * m) % i128::from(p) != 0)
            {
                let (h, symbol) = (orders.relative_class_number(p), |n: i128| {
                    jacobi(residue(n, p), p)
                });
                let unit = || {
                    (&a % i128::from(p)
                        + &b % i128::from(p) * i128::from(sqrt_mod(residue(m, p), p)))
                        * if m % 4 == 1 { 2 } else { 1 }
                };
                let (two, four) = match parity {
                    Parity::Even { q } => (true, symbol(-1) == symbol(m) && symbol(m) == symbol(q)),
                    Parity::Mixed => (
                        p % 4 == 1,
                        p % 4 == 1 && symbol(m) == 1 && symbol(unit()) == symbol(2),
                    ),
                };
                let listed = |[a, b]: [i64; 2]| {
                    cubic
                        .forms
                        .iter()
                        .flatten()
                        .any(|form| form[..2] == [a.into(), b.into()])
                };
                assert_eq!(
                    [h % 2 == 0, h % 4 == 0, h % 3 == 0],
                    [two, four, cubic.form_of(p).is_some_and(listed)],
                    "{m} {p}"
                );
            }
        }
    }

    #[test]
    fn the_criterion_for_4_holds_for_units_in_compact_form() {
        let compact = (32_900..34_000)
            .filter(|&m| crate::families::quadratic::plain::is_fundamental(4 * m))
            .map(|m| (m, orders(m)));
        let mut count = 0;
        for (m, orders) in
            compact.filter(|(_, orders)| orders.real_unit().unwrap().expanded.is_none())
        {
            let Parity::Even { q } = orders.parity().unwrap() else {
                continue;
            };
            for p in primes()
                .skip(2)
                .take(40)
                .filter(|&p| orders.real_unit().unwrap().residue(&p.into())[1] != IBig::ZERO)
            {
                let symbols = [-1, m, q].map(|n| jacobi(residue(n, p), p));
                assert!(
                    symbols[1] == 0
                        || (orders.relative_class_number(p) % 4 == 0)
                            == (symbols == [symbols[0]; 3]),
                    "{m} {p}"
                );
            }
            count += 1;
        }
        assert!(count >= 2);
    }

    #[test]
    fn for_142_the_forms_are_not_the_cubes() {
        let (orders, request) = (orders(142), Request::new(Wanted::ALL));
        let cubic = orders.cubic(&request).unwrap();
        assert_eq!(
            (
                cubic.class_number,
                cubic.is_cubes,
                orders.relative_class_number(11)
            ),
            (72, false, 6)
        );
        assert!(cubic.forms.unwrap().contains(&[11, 8, 350]));
    }

    #[test]
    fn h_settles_where_it_is_said_to() {
        for (m, primes) in radicands(80)
            .flat_map(|m| [&[2][..], &[3], &[2, 3], &[3, 5], &[2, 7]].map(|primes| (m, primes)))
        {
            let orders = orders(m);
            let (value, exponents) = orders.settled_value(primes).unwrap();
            let f: u64 = primes
                .iter()
                .zip(exponents)
                .map(|(p, exponent)| p.pow(exponent))
                .product();
            for multiple in [f, f * primes.iter().product::<u64>().pow(6)] {
                assert_eq!(UBig::from(orders.relative_class_number(multiple)), value);
            }
            assert!(
                primes
                    .iter()
                    .filter(|&p| f.is_multiple_of(*p))
                    .all(|p| UBig::from(orders.relative_class_number(f / p)) != value)
            );
        }
    }
}
