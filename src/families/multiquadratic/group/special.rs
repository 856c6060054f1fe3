//! The special case of Grunwald and Wang, in which one number is a power at every odd prime without being a power.
//!
//! That number is θ^(m/2), where θ is 2, or 2 + √2 if the field has √2. It matters if (θ) is the square of an ideal 𝔞
//! that is not principal: characters then give the class group modulo 𝔞, and exact roots tell where 𝔞 lies.

use std::rc::Rc;

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig};

use super::subfield::Numbers;
use super::tower::{Number, Tower, times};
use crate::algebra::lattices::wide::bit_length;
use crate::algebra::matrices::linear::unit_vector;
use crate::arith::primes::primes;
use crate::arith::squarefree::exact_sqrt;
use crate::class_group::Request;
use crate::families::multiquadratic::field::{Multiquadratic, span};
use crate::families::multiquadratic::units::{has_root_times_unit, real_radicands};
use crate::families::quadratic::{Subfield, Subfields};
use crate::runtime::{Cancel, Error, Result};

/// Roots of numbers with this many bits in all take about a minute.
const MOST_BITS: usize = 8_000_000;

/// Whether 𝔞 exists, is not principal, and escapes the characters.
pub(super) fn is_special(
    field: &Multiquadratic,
    known: &mut Subfields,
    request: &Request,
) -> Result<bool> {
    let (all, has_root_two) = (span(&field.basis), field.contains(2));
    let ramifies = |&radicand: &u64| {
        if has_root_two {
            field.value(radicand) & 3u8 == 3
        } else {
            !field.subfield_discriminant(radicand).bit(0)
        }
    };
    if all.len() < if has_root_two { 32 } else { 16 }
        || field.contains(-1)
        || field.contains(-2)
        || !all.iter().any(ramifies)
    {
        return Ok(false);
    }
    // A generator of 𝔞 is real, or √−d times a real number, as the only roots of unity of 2-power order are ±1.
    let radicands = real_radicands(field);
    let subfields: Vec<Rc<Subfield>> = radicands[1..]
        .iter()
        .map(|&radicand| Ok(known.get(field.subfield(radicand)?)))
        .collect::<Result<_>>()?;
    for d in std::iter::once(UBig::ONE).chain(
        all.iter()
            .find(|&radicand| radicand & 1 == 1)
            .map(|&radicand| field.size(radicand)),
    ) {
        let (rational, roots) = if has_root_two {
            (d.sqr() * 2u8, 4)
        } else {
            (d * 2u8, 2)
        };
        if has_root_times_unit(field, &radicands, &subfields, (rational, roots), request)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Decides exactly which products of the subfields' numbers are m-th powers.
pub(super) struct Powers<'a> {
    field: &'a Multiquadratic,
    tower: Tower,
    /// m.
    exponent: u64,
}

impl<'a> Powers<'a> {
    pub(super) fn new(field: &'a Multiquadratic, exponent: u64) -> Self {
        Self {
            field,
            tower: Tower::new(
                field
                    .basis
                    .iter()
                    .map(|&radicand| field.value(radicand))
                    .collect(),
            ),
            exponent,
        }
    }

    /// x + y√m for subfield j, times a rational number; and that number.
    fn in_tower(&self, j: usize, [x, y]: [IBig; 2]) -> (Number, IBig) {
        let basis = self
            .field
            .basis
            .iter()
            .enumerate()
            .filter(|(k, _)| j >> k & 1 == 1);
        let product: IBig = basis
            .map(|(_, &radicand)| self.field.value(radicand))
            .product();
        let scale = exact_sqrt(&(product / self.field.value(span(&self.field.basis)[j])))
            .unwrap_or(IBig::ONE);
        let mut number = vec![IBig::ZERO; 1 << self.field.basis.len()];
        (number[0], number[j]) = (x * &scale, y);
        (number, scale)
    }

    /// The product of a rational integer and of each subfield's numbers to their exponents, modulo m-th powers.
    fn product(&self, mut rational: IBig, parts: &[(&Numbers, Vec<u64>)]) -> Number {
        let all = span(&self.field.basis);
        let (mut product, mut divisor) = (unit_vector(all.len(), 0), IBig::ONE);
        for (j, (numbers, exponents)) in (1..).zip(parts) {
            let (m, scale) = (
                self.field.value(all[j]),
                2 - i32::from(self.field.subfield_discriminant(all[j]).bit(0)),
            );
            let mut own = [IBig::ONE, IBig::ZERO];
            for (number, exponent) in numbers.list.iter().zip(exponents) {
                for &[x, y] in (0..exponent % self.exponent).flat_map(|_| &number.numbers) {
                    own = [
                        &own[0] * x + &own[1] * &m * y * scale,
                        &own[0] * y * scale + &own[1] * x,
                    ];
                }
                divisor *= numbers
                    .denominator(number)
                    .pow((exponent % self.exponent) as usize);
            }
            let content = (&own[0]).gcd(&own[1]);
            let (number, scale) = self.in_tower(j, own.map(|part| part / &content));
            (product, rational, divisor) = (
                self.tower.mul(&product, &number),
                rational * content,
                divisor * scale,
            );
        }
        let content = product.iter().fold(UBig::ZERO, |content, x| {
            if x.is_zero() { content } else { content.gcd(x) }
        });
        // The fraction has only small primes, so its m-th powers are taken out one by one.
        let (mut top, mut bottom) = ((rational * &content).into_parts().1, divisor.into_parts().1);
        let common = (&top).gcd(&bottom);
        (top, bottom) = (top / &common, bottom / common);
        let mut factor = UBig::ONE;
        for p in primes().take_while(|&p| p < 1 << 16).map(UBig::from) {
            if top.is_one() && bottom.is_one() {
                break;
            }
            let [up, down] =
                [&mut top, &mut bottom].map(|part| part.remove(&p).unwrap_or(0) as i64);
            factor *= p.pow((up - down).rem_euclid(self.exponent as i64) as usize);
        }
        let factor = IBig::from(factor * top * bottom.pow(self.exponent as usize - 1));
        product
            .into_iter()
            .map(|x| x / &content * &factor)
            .collect()
    }

    /// `Some(false)` if the product is an m-th power, `Some(true)` if it is θ^(m/2) times one, and else nothing.
    /// An error of the kind `Limit` says that it is too large to tell.
    pub(super) fn is_twisted(
        &self,
        rational: IBig,
        parts: &[(&Numbers, Vec<u64>)],
        cancel: &Cancel,
    ) -> Result<Option<bool>> {
        let mut number = self.product(rational, parts);
        if bit_length(&number) * number.len() > MOST_BITS {
            return Err(Error::Limit("a number is too large for exact roots".into()));
        }
        let all = span(&self.field.basis);
        let theta = match all
            .iter()
            .position(|&radicand| self.field.value(radicand) == IBig::from(2))
        {
            Some(j) => {
                let (number, scale) = self.in_tower(j, [2.into(), IBig::ONE]);
                times(&number, &scale)
            }
            None => times(&unit_vector(all.len(), 0), &2.into()),
        };
        // After the first root a sign is open, but only one sign can have a root.
        let root = |number: &Number, is_first: bool| match self.tower.sqrt(number, cancel)? {
            None if !is_first => self.tower.sqrt(&times(number, &IBig::NEG_ONE), cancel),
            root => Ok(root),
        };
        for remaining in (1..self.exponent.ilog2()).rev() {
            let Some(scaled) = root(&number, 2 << remaining == self.exponent)? else {
                return Ok(None);
            };
            let denominator = self.tower.denominator(all.len());
            let common = scaled
                .iter()
                .fold(denominator.clone(), |common, x| common.gcd(x).into());
            let factor = (denominator / &common).pow((1 << remaining) - 1);
            number = scaled.into_iter().map(|x| x / &common * &factor).collect();
        }
        if root(&number, false)?.is_some() {
            return Ok(Some(false));
        }
        Ok(root(&self.tower.mul(&number, &theta), false)?.map(|_| true))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::class_group::Wanted;

    /// The reference tests have the groups of these fields.
    #[test]
    fn the_special_case_arises_in_some_fields_of_degree_16() {
        let special = |radicands: [i128; 4]| {
            is_special(
                &Multiquadratic::of_radicands(&radicands).unwrap(),
                &mut Subfields::default(),
                &Request::new(Wanted::ALL),
            )
            .unwrap()
        };
        assert_eq!(
            [
                [5, -6, 13, 17],
                [-5, 13, 21, 33],
                [-3, 5, 7, 11],
                [-13, -1, 14, -11]
            ]
            .map(special),
            [true, true, false, false]
        );
    }
}
