//! Tables of cyclic quartic fields, by conductor.

use std::ops::Range;

use crate::class_group::Request;
use crate::families::cyclic_quartic::{check_conductor, with_conductor};
use crate::field::{Description, Field, Workspace};
use crate::runtime::Result;
use crate::survey::table::{Emit, Listing, Table};

pub(crate) struct ByConductor {
    real: bool,
    prime: bool,
    end: u128,
}

impl ByConductor {
    pub(crate) fn new(table: &Table, real: bool) -> Result<Self> {
        check_conductor(*table.range.end(), real)?;
        Ok(Self {
            real,
            prime: table.prime,
            end: *table.range.end(),
        })
    }
}

impl Listing for ByConductor {
    /// A field costs about f steps if it is real and √f if not; a wide block meets the same subfields again.
    fn block_width(&self, start: u128, _: usize) -> u128 {
        if self.real {
            ((1 << 22) / start).clamp(1, 512)
        } else {
            ((1 << 22) / start.isqrt()).clamp(1, 16_384)
        }
    }

    /// The values of the character, and the primes among them.
    fn bytes_per_thread(&self) -> usize {
        (16 << 20)
            + if self.real {
                self.end.min(10_000_000)
            } else {
                6 * self.end.isqrt()
            } as usize
    }

    fn list(&self, block: Range<u128>, request: &Request, emit: Emit) -> Result<()> {
        let mut workspace = Workspace::default();
        crate::survey::for_each_factored(block, self.prime, &request.cancel, |f, factors| {
            with_conductor(f, factors, self.real)
                .into_iter()
                .try_for_each(|description| {
                    emit(
                        f.into(),
                        &mut Field(Description::CyclicQuartic(description))
                            .solve_in_table(request, &mut workspace)?,
                    )
                })
        })
    }
}
