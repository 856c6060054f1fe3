//! All fields over one base whose relative discriminant has a given norm.

use smallvec::{SmallVec, smallvec};

use super::field::{RelativeQuadratic, extension_of};
use super::prime::Prime;
use super::ring::{Element, Ring};
use crate::arith::factor::Factors;
use crate::arith::modular::kronecker;

/// Whether p^exponent can be the part at p of the norm of a relative discriminant. An odd prime divides the
/// discriminant as often as the squarefree radicand.
fn is_possible(ring: &Ring, p: u64, exponent: u32) -> bool {
    if p == 2 {
        return true;
    }
    match kronecker(ring.discriminant().into(), p) {
        1 => matches!(exponent, 1 | 2),
        0 => exponent == 1,
        _ => exponent == 2,
    }
}

/// What the part of a squarefree radicand over p may be, if p^exponent is that part of the norm.
fn local_factors(ring: &Ring, p: u64, exponent: u32) -> SmallVec<[Element; 4]> {
    if p > 2 && exponent == 2 {
        return smallvec![Element::new(p as i64, 0)];
    }
    let primes = Prime::over(ring, p);
    let mut choices: SmallVec<[Element; 4]> = primes.iter().map(|prime| prime.pi).collect();
    if p == 2 {
        choices.push(Element::ONE);
        if primes.len() == 2 {
            choices.push(Element::new(2, 0));
        }
    }
    choices
}

/// The fields, up to isomorphism, for a norm with the given factors.
pub(crate) fn with_norm(ring: &Ring, norm: u64, factors: &Factors) -> Vec<RelativeQuadratic> {
    let mut fields = Vec::new();
    for &(p, exponent) in factors {
        if !is_possible(ring, p, exponent) {
            return fields;
        }
    }
    // The first two units are all of them modulo squares.
    let mut radicands: SmallVec<[Element; 16]> = ring.units()[..2].into();
    for &(p, exponent) in factors {
        let choices = local_factors(ring, p, exponent);
        for mu in std::mem::take(&mut radicands) {
            for &choice in &choices {
                radicands.push(ring.mul(mu, choice));
            }
        }
    }
    for mu in radicands {
        if mu == Element::ONE {
            continue;
        }
        let delta = extension_of(*ring, mu).extension.delta;
        if ring.norm(delta) as u64 != norm {
            continue;
        }
        let field = RelativeQuadratic::of_squarefree(ring, mu);
        if !fields.contains(&field) {
            fields.push(field);
        }
    }
    fields
}
