//! How the sieve's work is kept outside it, so that it survives a crash and can be shared among machines.

use dashu_int::IBig;

use crate::runtime::Result;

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
