//! All fields over one base whose relative discriminant has a given norm.

use smallvec::{SmallVec, smallvec};

use super::field::{RelativeQuadratic, extension_of};
use super::prime::Prime;
use super::ring::{Element, Ring};
use crate::arith::factor::Factors;
use crate::arith::modular::kronecker;

/// The fields, up to isomorphism, for a norm with the given factors.
pub(crate) fn with_norm(ring: &Ring, norm: u64, factors: &Factors) -> Vec<RelativeQuadratic> {
    // An odd prime divides the discriminant as often as the squarefree radicand.
    let possible = |&(p, exponent): &(u64, u32)| {
        p == 2
            || matches!(
                (kronecker(ring.discriminant().into(), p), exponent),
                (1, 1 | 2) | (0, 1) | (-1, 2)
            )
    };
    if !factors.iter().all(possible) {
        return Vec::new();
    }
    let mut radicands: SmallVec<[Element; 16]> = ring.units()[..2].into();
    for &(p, exponent) in factors {
        let primes = Prime::over(ring, p);
        let mut choices: SmallVec<[Element; 4]> = primes.iter().map(|prime| prime.pi).collect();
        if p == 2 {
            choices.push(Element::ONE);
            choices.extend((primes.len() == 2).then_some(Element::new(2, 0)));
        } else if exponent == 2 {
            choices = smallvec![Element::new(p as i64, 0)];
        }
        radicands = radicands
            .iter()
            .flat_map(|&mu| choices.iter().map(move |&choice| ring.mul(mu, choice)))
            .collect();
    }
    radicands.retain(|&mut mu| {
        mu != Element::ONE && ring.norm(extension_of(*ring, mu).0.delta) as u64 == norm
    });

    let mut fields = Vec::new();
    for field in radicands
        .into_iter()
        .map(|mu| RelativeQuadratic::of_squarefree(ring, mu))
    {
        if !fields.contains(&field) {
            fields.push(field);
        }
    }
    fields
}
