//! A relation for each prime ideal up to the bound that is not in the factor base, which writes it in ideals of smaller norms.

use std::collections::BTreeMap;

use dashu_int::{IBig, UBig};
use smallvec::SmallVec;

use super::field::Basis;
use super::listing::Listing;
use super::rows::Group;
use crate::arith::factor::factor;
use crate::arith::modular::big_residue;
use crate::arith::primes::primes;
use crate::arith::random::Random;
use crate::class_group::relations::Relations;
use crate::ring::prime::{Element, Prime};
use crate::runtime::{Error, Result, Workers};

/// Ideals tried for one prime ideal before the certificate is given up.
const TRIES: usize = 100_000;

/// The primes that the threads share out at a time.
const BATCH: usize = 4096;

/// An element of a prime ideal. Its norm is the ideal's times the least common multiple of the factors, which are smaller than
/// that. With no factors, the cofactor itself is smaller.
pub(crate) struct Descent {
    pub(crate) element: Element,
    pub(crate) factors: SmallVec<[u32; 4]>,
}

#[derive(Default)]
pub(crate) struct Descents {
    /// Each with the index of its ideal.
    pub(crate) listed: Vec<(usize, Descent)>,
    /// Each with its prime, and the residue of the root at its ideal.
    pub(crate) unlisted: Vec<([u32; 2], Descent)>,
}

/// Coprime factors of the cofactor, each below `norm`, given that of a lattice and that lattice's own factors.
fn smaller_factors(
    of_lattice: u64,
    lattice: &[(u64, u32)],
    prime: &Prime,
) -> Option<SmallVec<[u32; 4]>> {
    let norm = prime.norm();
    let mut exponents = BTreeMap::<u64, u32>::new();
    for &(p, exponent) in factor(of_lattice).iter().chain(lattice) {
        *exponents.entry(p).or_default() += exponent;
    }
    // The ideal itself is among the lattice's factors.
    let own = exponents.get_mut(&prime.p)?;
    *own = own.checked_sub(prime.degree() as u32)?;
    let mut factors = SmallVec::<[u32; 4]>::new();
    for (p, exponent) in exponents {
        let power = p.checked_pow(exponent).filter(|&power| power < norm)?;
        match factors.last_mut() {
            Some(last) if u64::from(*last) * power < norm => *last *= power as u32,
            _ => factors.push(power as u32),
        }
    }
    if factors.len() == 1 {
        factors.clear();
    }
    Some(factors)
}

/// For a norm below 2^32.
fn descend(prime: &Prime, relations: &Relations, workers: &Workers) -> Result<Descent> {
    let Relations {
        base, multiples, ..
    } = relations;
    let degree = relations.decomposition.integers.degree();
    if prime.degree() == degree {
        // An inert prime generates its ideal. A search would seldom meet an element of it.
        let mut element = Element::from_elem(0, degree);
        element[0] = (prime.p as u32).into();
        return Ok(Descent {
            element,
            factors: SmallVec::new(),
        });
    }
    let mut random = Random::seeded(prime.p);
    for attempt in 0..TRIES {
        workers.cancel.check()?;
        let Some(lattice) = multiples.draw(&base.primes, prime, 1 + attempt.min(2), &mut random)
        else {
            continue;
        };
        let found = multiples.explorer.find(&lattice, |element, norm| {
            if !(relations.is_made_of_smaller(norm, prime.norm()) && prime.contains(element)) {
                return None;
            }
            Some(Descent {
                factors: smaller_factors(norm.try_into().ok()?, lattice.factors(), prime)?,
                element: element.into(),
            })
        });
        if let Some(descent) = found {
            return Ok(descent);
        }
    }
    Err(Error::Limit(format!(
        "the search for a certificate reached its limit, at an ideal of norm {}",
        prime.norm()
    )))
}

impl Descents {
    /// For a bound below 2^32. It lists the primes over which the roots of the polynomial do not tell all.
    pub(super) fn up_to(
        bound: u64,
        relations: &Relations,
        basis: &Basis,
        group: &Group,
        listing: &mut Listing,
    ) -> Result<Self> {
        let (subject, workers) = (listing.subject, listing.workers);
        let decomposition = subject.decomposition;
        let mut unlisted = Vec::new();
        for p in primes().take_while(|&p| p <= bound) {
            let is_plain = p > 2
                && p * p > bound
                && &basis.denominator % p != 0
                && !decomposition.divides_index(p);
            if is_plain && !listing.primes.contains_key(&p.into()) {
                unlisted.push(p);
            } else {
                listing.over(&p.into())?;
            }
        }

        let mut descents = Self::default();
        let listed = listing.primes.range(..=UBig::from(bound));
        let listed: Vec<u64> = listed.flat_map(|(p, _)| u64::try_from(p)).collect();
        for prime in listed
            .into_iter()
            .flat_map(|p| decomposition.ideals(p, bound + 1))
        {
            let index = listing.index_of(&prime)?;
            if !group.base.contains(&index) {
                descents
                    .listed
                    .push((index, descend(&prime, relations, workers)?));
            }
        }

        let root = |prime: &Prime| {
            let terms = subject.x.powers[1].iter().zip(&prime.forms[0]);
            big_residue(&terms.map(|(x, &a)| x * a).sum::<IBig>(), prime.p)
        };
        let over = |&p: &u64| {
            let descent = |prime: &Prime| {
                Ok((
                    [p as u32, root(prime) as u32],
                    descend(prime, relations, workers)?,
                ))
            };
            decomposition
                .of_degree_one(p)
                .iter()
                .map(descent)
                .collect::<Result<Vec<_>>>()
        };
        for batch in unlisted.chunks(BATCH) {
            workers.report("relating prime ideals", batch[0] as f64 / bound as f64)?;
            for found in workers.map(batch, batch.len() == BATCH, over)? {
                descents.unlisted.extend(found?);
            }
        }
        Ok(descents)
    }
}
