//! The factor base of an order, and the sieve on it. Neither needs the discriminant to be factored.

use std::sync::Arc;

use dashu_int::IBig;

use crate::analytic::euler_product::quadratic_splitting;
use crate::analytic::generation::generating_bound;
use crate::arith::modular::big_kronecker;
use crate::arith::primes::{Primes, primes};
use crate::arith::quadratic_sieve::journal::Journal;
use crate::arith::quadratic_sieve::{FactorBase, Sieve};
use crate::arith::symbols::symbols_of_big;
use crate::runtime::{Result, Workers};

/// Where relations are kept, if anywhere.
pub(super) type Keeper<'a> = Option<&'a Arc<dyn Journal>>;

/// The symbols at so many primes are found together.
const SYMBOLS_AT_ONCE: usize = 128;

/// How a prime lies in an order.
#[derive(Clone, Copy)]
pub(super) struct Local {
    pub(super) p: u32,
    /// The Kronecker symbol of the field.
    pub(super) symbol: i8,
    pub(super) divides_conductor: bool,
}

impl Local {
    fn new(d: &IBig, p: u32) -> Self {
        let square = IBig::from(p).sqr();
        let mut rest = d.clone();
        while (&rest % &square).is_zero() && ((&rest / &square) & 3u8) <= 1 {
            rest /= &square;
        }
        Self {
            p,
            symbol: big_kronecker(&rest, p.into()),
            divides_conductor: rest != *d,
        }
    }

    /// Whether an invertible ideal has this norm.
    fn is_a_norm(&self) -> bool {
        self.symbol >= 0 && !self.divides_conductor
    }
}

/// The first primes, as they lie in the order of discriminant D. The list grows as it is read.
pub(super) struct Locals {
    d: IBig,
    known: Vec<Local>,
    further: Primes,
}

impl Locals {
    pub(super) fn new(d: &IBig) -> Self {
        let mut further = primes();
        further.next();
        Self {
            d: d.clone(),
            known: vec![Local::new(d, 2)],
            further,
        }
    }

    fn nth(&mut self, index: usize) -> Local {
        while self.known.len() <= index {
            let moduli: Vec<u32> = self
                .further
                .by_ref()
                .take(SYMBOLS_AT_ONCE)
                .map(|p| p as u32)
                .collect();
            for (&p, symbol) in moduli.iter().zip(symbols_of_big(&self.d, &moduli)) {
                let unramified = Local {
                    p,
                    symbol,
                    divides_conductor: false,
                };
                self.known.push(if symbol == 0 {
                    Local::new(&self.d, p)
                } else {
                    unramified
                });
            }
        }
        self.known[index]
    }

    /// Gives how each prime lies, and must be called with all the primes in order.
    pub(super) fn in_turn(&mut self) -> impl FnMut(u64) -> Local {
        let mut index = 0;
        move |p| {
            let local = self.nth(index);
            assert_eq!(u64::from(local.p), p);
            index += 1;
            local
        }
    }

    /// Under GRH the invertible ideals of prime norm below this generate the class group.
    fn generating_bound(&mut self) -> u64 {
        let real_places = if self.d > IBig::ZERO { 2 } else { 0 };
        let log_disc = libm::log(self.d.to_f64().value().abs());
        let mut local = self.in_turn();
        generating_bound(2, real_places, log_disc, |p| {
            let local = local(p);
            (quadratic_splitting(local.symbol), local.divides_conductor)
        })
    }

    /// A base of primes that do not divide the conductor, and how many of its first primes generate the group under GRH.
    pub(super) fn base(&mut self) -> (FactorBase, usize) {
        let d = self.d.clone();
        let bound = self.generating_bound();
        let size = FactorBase::best_size(&d);
        let norms = (0..).map(|index| self.nth(index)).filter(Local::is_a_norm);
        let base = FactorBase::new(&d, norms.map(|local| local.p.into()), |count, p| {
            count >= size && p >= bound
        });
        let generating = base.primes.partition_point(|&p| u64::from(p) < bound);
        (base, generating)
    }
}

/// A sieve for the class group.
pub(super) struct Sieving {
    pub(super) sieve: Sieve,
    pub(super) locals: Locals,
    /// Under GRH the first so many primes of the base generate the group.
    pub(super) generating: usize,
}

impl Sieving {
    /// For |D| ≥ 10^12.
    pub(super) fn new(d: &IBig, journal: Keeper, workers: &Workers) -> Result<Self> {
        let mut locals = Locals::new(d);
        let (base, generating) = locals.base();
        let mut sieve = Sieve::new(base);
        if let Some(journal) = journal {
            sieve.attach(journal, workers)?;
        }
        Ok(Self {
            sieve,
            locals,
            generating,
        })
    }

    /// The relations that are gathered at first: one for each prime.
    pub(super) fn quota(&self) -> usize {
        self.sieve.base.primes.len()
    }
}
