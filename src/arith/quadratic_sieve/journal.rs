//! How the sieve's work is kept outside it, so that it survives a crash and can be shared among machines.

use std::iter::repeat_n;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::base::FactorBase;
use super::relation::{Harvest, Number};
use crate::runtime::{Error, Result};

/// A number (B + √D)/2 with the factors of its norm. It says nothing of any factor base.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factored {
    pub(crate) b: IBig,
    /// The primes whose product is |B² − D|/4, each as often as it divides that, in increasing order.
    pub(crate) primes: Vec<u32>,
}

/// What one family of forms has given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// The family's place in the sieve's sequence. It only spares the sieve from doing that family again.
    pub(crate) family: u64,
    pub(crate) numbers: Vec<Factored>,
}

/// A store of entries for each discriminant. The sieve checks every number that it takes from one.
pub(crate) trait Journal: Send + Sync {
    /// Gives `take` the entries of this discriminant, in the order in which they were kept.
    fn replay(&self, d: &IBig, take: &mut dyn FnMut(Entry) -> Result<()>) -> Result<()>;

    /// Keeps an entry.
    fn record(&self, d: &IBig, entry: &Entry) -> Result<()>;
}

impl Entry {
    pub(super) fn of(family: u64, harvest: &Harvest, base: &FactorBase) -> Self {
        let factored = |number: &Number| {
            let mut primes: Vec<u32> = number.large.into_iter().filter(|&q| q > 1).collect();
            for &(index, exponent) in harvest.powers(number) {
                primes.extend(repeat_n(
                    base.primes[index as usize],
                    exponent.unsigned_abs() as usize,
                ));
            }
            primes.sort_unstable();
            Factored {
                b: number.b.clone(),
                primes,
            }
        };
        Self {
            family,
            numbers: harvest.numbers.iter().map(factored).collect(),
        }
    }

    /// The numbers that have at most two factors outside the base. It fails if a norm is not the product of its factors.
    ///
    /// A factor outside the base need not be prime, since a cycle checks all that it needs of one.
    pub(super) fn harvest(self, base: &FactorBase) -> Result<Harvest> {
        let smooth = &base.primes[..base.smooth];
        let mut harvest = Harvest::default();
        for Factored { b, primes } in self.numbers {
            if !is_factorisation(&b, &primes, &base.d) {
                return Err(Error::Invalid(format!(
                    "a stored relation is false: the factors given for B = {b} are not those of (B^2 - D)/4; delete that line, and the rest will be used"
                )));
            }
            let mut powers = Vec::new();
            let mut large = Vec::new();
            for run in primes.chunk_by(|p, q| p == q) {
                match smooth.binary_search(&run[0]) {
                    Ok(index) => {
                        powers.push((index as u32, run.len() as i32 * base.side(index, &b)))
                    }
                    Err(_) => large.extend(run),
                }
            }
            let large = match large[..] {
                [] => [1, 1],
                [q] => [q, 1],
                [lesser, greater] if lesser < greater => [greater, lesser],
                _ => continue,
            };
            let is_negative = b.sqr().as_ibig() < &base.d;
            harvest.push(b, large, is_negative, &powers);
        }
        Ok(harvest)
    }
}

/// Whether these are increasing factors above 1 whose product is |B² − D|/4.
fn is_factorisation(b: &IBig, factors: &[u32], d: &IBig) -> bool {
    let norm = (b * b - d).unsigned_abs();
    let is_plausible = factors.is_sorted()
        && factors.first().is_none_or(|&p| p > 1)
        && factors.len() < norm.bit_len();
    is_plausible
        && factors
            .iter()
            .fold(UBig::from(4u8), |product, &p| product * p)
            == norm
}
