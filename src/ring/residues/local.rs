//! The prime powers of a modulus, and what the moduli of one field share of them.

use std::sync::{Arc, Mutex, PoisonError};

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::prime::LocalPrime;
use super::subject::Memo;
use super::tame::Tame;
use super::wild::Wild;
use crate::algebra::matrices::linear::Vector;
use crate::arith::big_factor::factor_quickly;
use crate::ring::element::Powers;
use crate::ring::ideal::{Ideal, Ideals};
use crate::ring::prime::Decomposition;
use crate::runtime::{Result, Workers};

/// What is known of the rational primes is forgotten once their number, times the cube of the degree plus 500, passes this.
/// That is at some 100 MB.
const MOST_KNOWN: usize = 5_000_000;

/// A prime power P^k of a modulus, with the group (O/P^k)^×.
pub(crate) struct Local {
    pub(crate) prime: Arc<LocalPrime>,
    pub(super) tame: Arc<Tame>,
    /// If k > 1.
    pub(super) wild: Option<Arc<Wild>>,
}

impl Local {
    /// P^k.
    pub(super) fn modulus(&self) -> &Ideal {
        self.wild
            .as_ref()
            .map_or(&self.prime.ideal, |wild| wild.modulus())
    }

    /// An integer that is congruent to a number's unit part modulo P^k.
    pub(super) fn residue(&self, number: &Powers) -> Vector {
        match &self.wild {
            Some(wild) => wild.residue(number),
            None => self.prime.lift(&self.tame.residue(number)),
        }
    }
}

struct KnownPrime {
    prime: Arc<LocalPrime>,
    /// In the slot 0.
    tame: Memo<Arc<Tame>>,
    /// By k.
    wild: Memo<Arc<Wild>>,
}

/// The groups at the prime powers that have come up, with the logarithms that they remember.
pub(crate) struct Locals {
    pub(crate) ideals: Arc<Ideals>,
    decomposition: Arc<Decomposition>,
    known: Mutex<FxHashMap<UBig, Arc<[KnownPrime]>>>,
    pub(super) signs: Memo<u64>,
}

impl Locals {
    /// For the ring of all integers.
    pub(crate) fn new(ideals: &Arc<Ideals>, decomposition: &Arc<Decomposition>) -> Arc<Self> {
        Arc::new(Self {
            ideals: Arc::clone(ideals),
            decomposition: Arc::clone(decomposition),
            known: Mutex::default(),
            signs: Memo::default(),
        })
    }

    fn above(&self, p: UBig, workers: &Workers) -> Result<Arc<[KnownPrime]>> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(primes) = known().get(&p) {
            return Ok(Arc::clone(primes));
        }
        let fresh = |ideal| KnownPrime {
            prime: Arc::new(LocalPrime::new(&self.ideals, ideal)),
            tame: Memo::default(),
            wild: Memo::default(),
        };
        let ideals = self.ideals.primes_above(&self.decomposition, &p, workers)?;
        let primes = ideals.into_iter().map(fresh).collect();
        let mut known = known();
        if known.len() * (self.ideals.integers.degree().pow(3) + 500) > MOST_KNOWN {
            known.clear();
        }
        Ok(Arc::clone(known.entry(p).or_insert(primes)))
    }

    /// The prime powers of an ideal.
    pub(super) fn of(&self, modulus: &Ideal, workers: &Workers) -> Result<Vec<Local>> {
        let minimum = modulus.minimum().unsigned_abs();
        let is_rational = modulus.is_rational();
        let mut locals = Vec::new();
        for (p, times) in factor_quickly(minimum, "the modulus", workers)? {
            for KnownPrime { prime, tame, wild } in self.above(p, workers)?.iter() {
                let k = if is_rational {
                    times as usize * prime.ramification()
                } else {
                    prime.least_of(modulus.basis()).1
                };
                if k == 0 {
                    continue;
                }
                let deeper = || Wild::new(prime, k, &workers.cancel).map(Arc::new);
                locals.push(Local {
                    prime: Arc::clone(prime),
                    tame: tame.get(Some(0), || Tame::new(prime, workers).map(Arc::new))?,
                    wild: (k > 1).then(|| wild.get(Some(k), deeper)).transpose()?,
                });
            }
        }
        Ok(locals)
    }
}
