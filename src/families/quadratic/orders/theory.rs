//! What Cohn's paper proves about the orders of one real field: sections 3, 6 and 7.

use std::collections::BTreeSet;

use dashu_base::{Gcd, UnsignedAbs};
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
    /// A subgroup of more forms than this is too long to list.
    const MOST_FORMS: u64 = 3000;

    /// The a and |b| of a reduced form that represents a prime p < 2^30, if one does.
    pub(crate) fn form_of(&self, p: u64) -> Option<[i64; 2]> {
        Forms::new(self.discriminant.value())
            .prime_form(p, false)
            .map(|form| [form.a, form.b.abs()])
    }
}

/// A prime of a conductor, with φ(p).
struct Local {
    p: u64,
    phi: u64,
}

/// An exponent of the prime from which H no longer grows: once φ(p^n) grows with n, and has more factors p than any
/// other prime brings, ψ and φ grow together.
fn sufficient_exponent(unit: &UnitModulo, local: &Local, all: &[Local]) -> u32 {
    let mut brought = 0;
    for other in all {
        for &(q, exponent) in factor(other.phi).iter() {
            if q == local.p {
                brought = brought.max(exponent);
            }
        }
    }
    let mut exponent = 2;
    while unit.lifts(local.p, local.phi, exponent) <= brought + 1 {
        exponent += 1;
    }
    exponent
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
        let a = if self.field.value() & 1 == 1 {
            x
        } else {
            x >> 1
        };
        Some([a, y])
    }

    /// H at the product of the primes to these exponents, which may pass a word.
    fn value_at(&self, unit: &UnitModulo, locals: &[Local], exponents: &[u32]) -> UBig {
        let mut psi = UBig::ONE;
        let mut phi = UBig::ONE;
        for (local, &exponent) in locals.iter().zip(exponents) {
            if exponent == 0 {
                continue;
            }
            let p = UBig::from(local.p);
            let lifts = unit.lifts(local.p, local.phi, exponent);
            let local_phi = p.pow(lifts as usize) * local.phi;
            psi *= p.pow(exponent as usize - 1) * self.psi_of_prime(local.p);
            phi = &phi / (&phi).gcd(&local_phi) * local_phi;
        }
        psi / phi
    }

    /// The value at which H settles on the conductors made of these distinct primes, and the exponents of a conductor
    /// that has it while no proper divisor does (section 3).
    pub(crate) fn settled_value(&self, primes: &[u64]) -> Result<(UBig, Vec<u32>)> {
        let unit = self.real_unit()?;
        let mut locals = Vec::new();
        for &p in primes {
            locals.push(Local {
                p,
                phi: self.phi(p),
            });
        }
        let mut exponents = Vec::new();
        for local in &locals {
            exponents.push(sufficient_exponent(unit, local, &locals));
        }
        let settled = self.value_at(unit, &locals, &exponents);
        for index in 0..primes.len() {
            while exponents[index] > 0 {
                exponents[index] -= 1;
                if self.value_at(unit, &locals, &exponents) != settled {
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
        let rational_part = unit.rational_part().ok_or_else(internal)?;
        let mut rest = (rational_part * self.field.radicand()).unsigned_abs();
        let mut class = SquareClass {
            negative: false,
            primes: Vec::new(),
        };
        for &p in [2].iter().chain(self.field.primes().iter()) {
            let exponent = rest.remove(&p.into()).unwrap_or(0);
            if exponent % 2 == 1 {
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
        let m = self.field.radicand();
        let c = 1 + (self.field.value() & 1);
        // Modulo 9 the unit is x + bω, and Cohn writes it as (a + b√m)/c.
        let residue = self.real_unit()?.residue(&9.into());
        let [x, b] = residue.map(|part| i128::try_from(part).unwrap_or(0));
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
        let wanted = Wanted {
            class_group: true,
            ..Wanted::default()
        };
        let solution = discriminant.solve(&Request {
            wanted,
            ..request.clone()
        })?;
        let mut class_number = 1;
        let mut rank = 0;
        if let Some(group) = &solution.class_group {
            for factor in group.word_factors().unwrap_or_default() {
                class_number *= factor;
                rank += u32::from(factor % 3 == 0);
            }
        }
        verify(rank > 0, "a cubic field has no subgroup of index 3")?;
        let order = class_number / 3;
        let mut forms = None;
        if order <= Cubic::MOST_FORMS {
            forms =
                Some(self.subgroup(Forms::new(discriminant.value()), order, &request.cancel)?);
        }
        Ok(Cubic {
            discriminant,
            class_number,
            proof: solution.proof,
            is_cubes: rank == 1,
            forms,
        })
    }

    /// The reduced forms with b ≥ 0, in order, of the subgroup that the primes p > 3 with 3 | H(p) generate.
    fn subgroup(&self, forms: Forms, order: u64, cancel: &Cancel) -> Result<Vec<[i128; 3]>> {
        let principal = forms.principal();
        let mut members = vec![principal];
        let mut seen = BTreeSet::from([(principal.a, principal.b)]);
        for p in primes().skip(2) {
            if members.len() as u64 >= order {
                break;
            }
            if kronecker(forms.d, p) != 1 || !self.relative_class_number(p).is_multiple_of(3) {
                continue;
            }
            cancel.check()?;
            let Some(new) = forms.prime_form(p, false) else {
                continue;
            };
            if seen.contains(&(new.a, new.b)) {
                continue;
            }
            let mut index = 0;
            while let Some(&member) = members.get(index) {
                let product = forms.compose(member, new, &mut ());
                if seen.insert((product.a, product.b)) {
                    members.push(product);
                }
                index += 1;
            }
        }
        verify(
            members.len() as u64 == order,
            "the primes with 3 | H(p) fill more than a subgroup of index 3",
        )?;
        let mut listed = Vec::new();
        for (a, b) in seen {
            if b >= 0 {
                listed.push([a.into(), b.into(), forms.c(Form { a, b })]);
            }
        }
        Ok(listed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::modular::{jacobi, residue, sqrt_mod};
    use crate::families::quadratic::orders::tests::{orders, radicands};
    use crate::families::quadratic::plain;

    #[test]
    fn the_criteria_for_2_3_and_4_hold() {
        for m in radicands(200) {
            let orders = orders(m);
            let [a, b] = orders.unit_coordinates().unwrap();
            let parity = orders.parity().unwrap();
            let cubic = orders.cubic(&Request::new(Wanted::ALL)).unwrap();
            let listed = cubic.forms.as_deref().unwrap_or_default();
            let is_listed =
                |[a, b]: [i64; 2]| listed.iter().any(|form| form[..2] == [a.into(), b.into()]);
            for p in primes().skip(2).take(150) {
                let modulus = i128::from(p);
                if (&b * m) % modulus == 0 {
                    continue;
                }
                let h = orders.relative_class_number(p);
                let symbol = |n: i128| jacobi(residue(n, p), p);
                // The unit times c², modulo a prime ideal over a split p.
                let unit = || {
                    let root = i128::from(sqrt_mod(residue(m, p), p));
                    let c = if m % 4 == 1 { 2 } else { 1 };
                    (&a % modulus + &b % modulus * root) * c
                };
                let two = matches!(parity, Parity::Even { .. }) || p % 4 == 1;
                let four = match parity {
                    Parity::Even { q } => symbol(-1) == symbol(m) && symbol(m) == symbol(q),
                    Parity::Mixed => two && symbol(m) == 1 && symbol(unit()) == symbol(2),
                };
                let three = cubic.form_of(p).is_some_and(is_listed);
                assert_eq!(
                    [
                        h.is_multiple_of(2),
                        h.is_multiple_of(4),
                        h.is_multiple_of(3)
                    ],
                    [two, four, three],
                    "{m} {p}"
                );
            }
        }
    }

    #[test]
    fn the_criterion_for_4_holds_for_units_in_compact_form() {
        let mut count = 0;
        for m in (32_900..34_000).filter(|&m| plain::is_fundamental(4 * m)) {
            let orders = orders(m);
            let unit = orders.real_unit().unwrap();
            if unit.expanded.is_some() {
                continue;
            }
            let Parity::Even { q } = orders.parity().unwrap() else {
                continue;
            };
            for p in primes().skip(2).take(40) {
                let [_, b] = unit.residue(&p.into());
                let symbols = [-1, m, q].map(|n| jacobi(residue(n, p), p));
                if b.is_zero() || symbols[1] == 0 {
                    continue;
                }
                let four = orders.relative_class_number(p).is_multiple_of(4);
                assert_eq!(four, symbols == [symbols[0]; 3], "{m} {p}");
            }
            count += 1;
        }
        assert!(count >= 2);
    }

    #[test]
    fn for_142_the_forms_are_not_the_cubes() {
        let orders = orders(142);
        let cubic = orders.cubic(&Request::new(Wanted::ALL)).unwrap();
        assert_eq!(cubic.class_number, 72);
        assert!(!cubic.is_cubes);
        assert_eq!(orders.relative_class_number(11), 6);
        assert!(cubic.forms.unwrap().contains(&[11, 8, 350]));
    }

    #[test]
    fn h_settles_where_it_is_said_to() {
        for m in radicands(80) {
            let orders = orders(m);
            let h = |f: u64| UBig::from(orders.relative_class_number(f));
            for primes in [&[2][..], &[3], &[2, 3], &[3, 5], &[2, 7]] {
                let (value, exponents) = orders.settled_value(primes).unwrap();
                let mut f = 1u64;
                for (p, exponent) in primes.iter().zip(exponents) {
                    f *= p.pow(exponent);
                }
                let radical: u64 = primes.iter().product();
                assert_eq!(h(f), value);
                assert_eq!(h(f * radical.pow(6)), value);
                for &p in primes {
                    assert!(!f.is_multiple_of(p) || h(f / p) != value);
                }
            }
        }
    }
}
