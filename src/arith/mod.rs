//! Words, primes, factoring, big integers and intervals.

pub(crate) mod ball;
pub(crate) mod big_factor;
pub(crate) mod binary;
pub(crate) mod decimal;
pub(crate) mod ecm;
pub(crate) mod factor;
pub(crate) mod integer;
pub(crate) mod logarithm;
pub(crate) mod modular;
pub(crate) mod montgomery;
pub(crate) mod power;
pub(crate) mod primes;
pub(crate) mod quadratic_sieve;
pub(crate) mod random;
pub(crate) mod sieve;
pub(crate) mod squarefree;
pub(crate) mod wide_float;
