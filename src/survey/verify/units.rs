//! Shows that the stored units of a row are units, and that they have its regulator.
//!
//! A product u of powers is never multiplied out. Horner's rule on the bits of the exponents passes through numbers that
//! differ from a root of u by less than one of each factor. If u is a unit, their norms and denominators therefore stay
//! small. Their numerators do not, but are needed only modulo a multiple of the denominators.

use std::f64::consts::LN_2;

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use libm::log;

use super::columns::differs;
use super::numbers::{Notation, Number, Places, Power, Tower, items};
use crate::algebra::lattices::small::dot;
use crate::survey::stored::{Regulator, Row};

/// Far above the rounding error in the logarithm of a determinant, and far below the log 2 of the least index.
const TOLERANCE: f64 = 1e-6;

/// A modulus that falls short by some factor is multiplied by this power of it, as later steps will need more too.
const MODULUS_GROWTH: usize = 8;

/// No regulator is below this (Friedman).
const LEAST_REGULATOR: f64 = 0.2;

struct Product<'a> {
    tower: &'a Tower,
    powers: &'a [Power],
    /// No norm or denominator on the way to a unit is longer.
    most_bits: usize,
}

/// How an attempt to find a product modulo some number ends.
enum Attempt {
    /// A number that differs from the product by an element with integer coordinates.
    Found(Number),
    ModulusLacks(UBig),
    NoUnit,
}

impl<'a> Product<'a> {
    fn new(tower: &'a Tower, powers: &'a [Power]) -> Self {
        let bits = |Power { base, .. }: &Power| {
            tower.norm_of_coordinates(&base.coordinates).bit_len()
                + tower.degree * base.denominator.bit_len()
        };
        Self {
            tower,
            powers,
            most_bits: tower.most_denominator_bits() + powers.iter().map(bits).sum::<usize>(),
        }
    }

    /// The places of the exponents' bits, from the highest down.
    fn steps(&self) -> impl Iterator<Item = u32> {
        let mut all = 0u128;
        for power in self.powers {
            all |= power.exponent;
        }
        (0..u128::BITS - all.leading_zeros()).rev()
    }

    fn bases_at(&self, bit: u32) -> impl Iterator<Item = &Number> {
        self.powers
            .iter()
            .filter(move |power| power.exponent >> bit & 1 == 1)
            .map(|power| &power.base)
    }

    /// The norm, if it is ±1.
    fn unit_norm(&self) -> Option<i8> {
        let mut norm = RBig::ONE;
        for bit in self.steps() {
            norm = norm.sqr();
            for base in self.bases_at(bit) {
                norm *= self.tower.norm(base);
            }
            if norm.numerator().bit_len().max(norm.denominator().bit_len()) > self.most_bits {
                return None;
            }
        }
        i8::try_from(norm.numerator())
            .ok()
            .filter(|n| matches!(n, -1 | 1) && norm.denominator().is_one())
    }

    fn modulo(&self, mut modulus: UBig) -> Attempt {
        let mut value = self.tower.integer(1);
        for bit in self.steps() {
            let mut coordinates = self.tower.product(&value.coordinates, &value.coordinates);
            let mut denominator = value.denominator.sqr();
            for base in self.bases_at(bit) {
                coordinates = self.tower.product(&coordinates, &base.coordinates);
                denominator *= &base.denominator;
            }
            let lack = &denominator / (&denominator).gcd(&modulus);
            if !lack.is_one() {
                return Attempt::ModulusLacks(lack);
            }
            let residues: Vec<IBig> = coordinates
                .iter()
                .map(|coordinate| coordinate % &modulus)
                .collect();
            value = Number::new(residues, denominator.clone());
            // What cancels from the fraction is lost from the precision of its numerator.
            modulus /= denominator / &value.denominator;
            if value.denominator.bit_len() > self.most_bits {
                return Attempt::NoUnit;
            }
        }
        Attempt::Found(value)
    }

    /// For a product of norm ±1: whether it is an integer of the field, and in degree 2 of the order.
    fn is_integral(&self) -> bool {
        let mut modulus = self
            .powers
            .iter()
            .map(|power| &power.base.denominator)
            .product::<UBig>()
            .pow(4);
        loop {
            match self.modulo(modulus.clone()) {
                Attempt::ModulusLacks(lack) => modulus *= lack.pow(MODULUS_GROWTH),
                Attempt::NoUnit => return false,
                Attempt::Found(value) => {
                    // The order of discriminant D has the integers (a + b√D)/2.
                    let is_in_order = self.tower.degree > 2 || value.denominator <= 2u8.into();
                    return is_in_order && self.tower.is_integral(&value);
                }
            }
        }
    }

    fn logarithms(&self, places: &Places) -> Vec<f64> {
        let mut sums = vec![0.0; self.tower.degree];
        for Power { base, exponent } in self.powers.iter().filter(|power| power.exponent > 0) {
            for (sum, logarithm) in sums.iter_mut().zip(places.logarithms(base)) {
                *sum += *exponent as f64 * logarithm;
            }
        }
        sums
    }
}

/// The logarithm of the regulator of some units, from their logarithms at all embeddings, by Gram and Schmidt.
fn ln_regulator(mut rows: Vec<Vec<f64>>, is_real: bool) -> f64 {
    let rank = rows.len() as f64;
    let mut ln_volume = 0.0;
    while let Some(row) = rows.pop() {
        let square = dot(&row, &row);
        ln_volume += log(square) / 2.0;
        for other in &mut rows {
            let multiple = dot(other, &row) / square;
            for (entry, x) in other.iter_mut().zip(&row) {
                *entry -= multiple * x;
            }
        }
    }
    // The volume is R√(rank + 1), with a complex place taken once and doubled. Taking it twice shortens a row by √2.
    ln_volume - log(rank + 1.0) / 2.0 + if is_real { 0.0 } else { rank * LN_2 / 2.0 }
}

/// What is wrong with the units of a row whose field is totally real or totally complex.
pub(super) fn complaint(
    row: &Row,
    notation: &mut Notation,
    is_real: bool,
    regulator: Option<Regulator>,
) -> Option<String> {
    let Some(units) = items(&row.units) else {
        return Some("units is not a list".to_owned());
    };
    let degree = notation.tower.degree;
    let rank = if is_real { degree - 1 } else { degree / 2 - 1 };
    if units.len() != rank {
        return differs("the number of units", Some(units.len()), Some(rank));
    }
    let mut rows = Vec::new();
    for (number, unit) in (1..).zip(&units) {
        let Some(powers) = notation.powers(unit) else {
            return Some(format!("unit {number} is not a number of this field"));
        };
        let product = Product::new(&notation.tower, &powers);
        let Some(norm) = product.unit_norm() else {
            return Some(format!("unit {number} does not have norm 1 or -1"));
        };
        if !product.is_integral() {
            return Some(format!(
                "unit {number} is not in the ring of integers or the order"
            ));
        }
        if let Some(stated) = row
            .unit_norm
            .filter(|&stated| degree == 2 && stated != norm)
        {
            return Some(format!(
                "unit_norm is {stated}, but the unit has norm {norm}"
            ));
        }
        rows.push(product.logarithms(&Places::new(&notation.tower)));
    }
    let found = libm::exp(ln_regulator(rows, is_real));
    if found.is_nan() || found < LEAST_REGULATOR {
        return Some("the units are not independent".to_owned());
    }
    let regulator = regulator.filter(|regulator| !regulator.is_near(found, TOLERANCE))?;
    Some(format!(
        "the units have the regulator {found:.6}, not {regulator}"
    ))
}
