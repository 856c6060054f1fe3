//! A small integer with given residues and signs, by the Chinese remainder theorem and rounding in a reduced basis.

use dashu_int::IBig;

use super::units::{ResidueUnits, Target};
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{Vector, reduced, rounded, unit_vector};
use crate::ring::element::FieldElement;
use crate::ring::ideal::Ideal;
use crate::ring::table::Inverse;
use crate::runtime::{Cancel, Result};

/// The bits after the point with which a direction in Minkowski's space is found. No integer but 0 is shorter than 1.
const DIRECTION_BITS: usize = 40;

impl ResidueUnits {
    /// An integer that is prime to one prime power of the modulus, and is a multiple of all the others.
    fn selector(&self, index: usize) -> Vector {
        let algebra = &self.shared.ideals.integers.algebra;
        let mut product = unit_vector(algebra.degree(), 0);
        for (_, other) in self.locals.iter().enumerate().filter(|&(k, _)| k != index) {
            let (factor, _) = self.locals[index].prime.least_of(other.modulus().basis());
            product = reduced(algebra.mul(factor, &product), self.modulus.ideal.minimum());
        }
        product
    }

    /// Any element of the ideal with the least valuations and the right unit parts. Each prime power gives one term.
    fn with_residues(&self, target: &Target, ideal: &Ideal) -> Vector {
        let algebra = &self.shared.ideals.integers.algebra;
        let mut sum = vec![IBig::ZERO; algebra.degree()];
        for (index, local) in self.locals.iter().enumerate() {
            let (least, _) = local.prime.least_of(ideal.basis());
            let term = algebra.mul(&self.selector(index), least);
            let mut quotient = target.residues[index].clone();
            quotient.push((FieldElement::integer(term.clone()), IBig::NEG_ONE));
            for (x, y) in sum
                .iter_mut()
                .zip(algebra.mul(&local.residue(&quotient), &term))
            {
                *x += y;
            }
        }
        sum
    }

    /// A point of Minkowski's space with these signs, as coordinates over a denominator.
    fn direction(&self, signs: u64) -> (Vector, IBig) {
        let integers = &self.shared.ideals.integers;
        if signs == 0 {
            return (unit_vector(integers.degree(), 0), IBig::ONE);
        }
        let coordinate = |k: usize| IBig::from(1 - 2 * (signs >> k & 1) as i8) << DIRECTION_BITS;
        let point: Vector = (0..integers.degree()).map(coordinate).collect();
        let inverse = Inverse::of(&integers.embedded(DIRECTION_BITS));
        (combination(&point, &inverse.adjugate), inverse.determinant)
    }

    /// A small element α ≠ 0 of an ideal A with the given unit parts and signs, for which α/A is prime to the modulus m.
    ///
    /// It is free modulo A·m. It is taken near a point that moves out in the direction of the signs, until it has them.
    pub(crate) fn lift(&self, target: &Target, ideal: &Ideal, cancel: &Cancel) -> Result<Vector> {
        let ideals = &self.shared.ideals;
        let places = self.modulus.places;
        let element = self.with_residues(target, ideal);
        let basis = ideals.reduced_basis(&ideals.mul(ideal, &self.modulus.ideal));
        let inverse = Inverse::of(&basis);
        let (direction, denominator) = self.direction(target.signs & places);
        let mut distance = IBig::ZERO;
        loop {
            cancel.check()?;
            let centre = rounded(direction.iter().map(|x| x * &distance), &denominator);
            let offset: Vector = element.iter().zip(centre).map(|(x, y)| x - y).collect();
            let steps = rounded(
                combination(&offset, &inverse.adjugate),
                &inverse.determinant,
            );
            let shift = combination(&steps, &basis);
            let near: Vector = element.iter().zip(shift).map(|(x, y)| x - y).collect();
            let has_signs = || places == 0 || (ideals.signs(&near) ^ target.signs) & places == 0;
            if !near.iter().all(IBig::is_zero) && has_signs() {
                return Ok(near);
            }
            distance = distance * 2u8 + 1u8;
        }
    }
}
