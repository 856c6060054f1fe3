//! Lucas's proofs that numbers are prime, as Pratt (1975) chains them.

use std::collections::BTreeMap;

use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;

use crate::arith::big_factor::factor_into_primes;
use crate::runtime::{Result, Workers};

/// A checker tests a smaller number by trial division.
const LEAST_SHOWN: u32 = 100_000_000;

/// For each prime p, a primitive root and the primes of p − 1.
#[derive(Default)]
pub(crate) struct Primality(pub(crate) BTreeMap<UBig, (u64, Vec<UBig>)>);

impl Primality {
    pub(super) fn show(&mut self, p: &UBig, workers: &Workers) -> Result<()> {
        if *p < LEAST_SHOWN.into() || self.0.contains_key(p) {
            return Ok(());
        }
        let order = p - 1u8;
        let factors = factor_into_primes(order.clone(), workers)?;
        let primes: Vec<UBig> = factors.into_iter().map(|(q, _)| q).collect();
        let ring = ConstDivisor::new(p.clone());
        let is_power = |g: u64, q: &UBig| ring.reduce(g).pow(&(&order / q)).residue().is_one();
        let mut root = 2;
        while primes.iter().any(|q| is_power(root, q)) {
            root += 1;
        }
        for q in &primes {
            self.show(q, workers)?;
        }
        self.0.insert(p.clone(), (root, primes));
        Ok(())
    }
}
