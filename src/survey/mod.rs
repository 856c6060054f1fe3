//! Families as ordered streams of fields.

mod background;
mod classify;
pub(crate) mod driver;
pub(crate) mod listings;
mod orders;
pub(crate) mod shard;
pub(crate) mod statistics;
pub(crate) mod stored;
mod table;
pub(crate) mod verify;

use std::ops::Range;

pub use self::background::Rows;
pub use self::classify::{Classification, Classified};
pub use self::orders::{OrderRow, Orders};
pub(crate) use self::orders::{OrdersPlan, orders_of};
pub use self::table::{Family, Table};
pub(crate) use self::table::{Plan, Sink};
use crate::arith::factor::Factors;
use crate::arith::sieve::FactorSieve;
use crate::runtime::{Cancel, Result};

/// Visits the numbers of a block below 2^64, or only its primes, with their factors.
fn for_each_factored(
    block: Range<u128>,
    prime: bool,
    cancel: &Cancel,
    mut visit: impl FnMut(u64, &Factors) -> Result<()>,
) -> Result<()> {
    let mut sieve = FactorSieve::new(block.end as u64);
    for n in (block.start as u64..block.end as u64).filter(|&n| !prime || n % 2 == 1 || n == 2) {
        let factors = sieve.factor(n);
        if !prime || factors[..] == [(n, 1)] {
            cancel.check()?;
            visit(n, &factors)?;
        }
    }
    Ok(())
}
