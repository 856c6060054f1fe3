//! Tables of quadratic fields and orders, by |discriminant|.
//!
//! A block is sieved for squares and prime factors if it is wide enough, and otherwise each discriminant is factored on
//! its own. A sieved block may also take a census, which counts the reduced forms of all its discriminants at once.

use std::ops::Range;

use super::listing::{Emit, Listing, Table};
use crate::arith::factor::is_prime;
use crate::arith::sieve::{FactorSieve, has_odd_square, is_worth_sieving};
use crate::class_group::{ProofMode, Request, Solution};
use crate::families::quadratic::census::{CENSUS_LIMIT, Census, Tally, is_worth_a_census};
use crate::families::quadratic::{Discriminant, LIMIT, Quadratic, check_provable, solve};
use crate::field::{Description, Field, Invariants};
use crate::runtime::{Error, Result};

/// The widths of all threads' blocks together. Their tallies take 32 MB, and their text fits the driver's queue.
const WIDEST_BLOCKS: u64 = 1 << 23;

/// No number in a sieved window has more primes than this.
const MOST_PRIMES: usize = 13;

pub(crate) struct ByDiscriminant {
    real: bool,
    orders: bool,
    prime: bool,
    end: u128,
    /// Whether blocks up to [`CENSUS_LIMIT`] may take a census.
    census: bool,
}

/// Whether a table takes censuses. A census proves its rows, so this is settled once, and not block by block.
fn takes_censuses(table: &Table, request: &Request) -> bool {
    let first = (*table.range.start()).min(CENSUS_LIMIT.into()) as u64;
    let last = (*table.range.end()).min(CENSUS_LIMIT.into()) as u64;
    let low_part = first..last + 1;
    // Under GRH one field costs about 20 µs whatever its size, and a census must spread its patterns thinner.
    let width = (low_part.end - low_part.start).min(WIDEST_BLOCKS / 2);
    let beats_grh = width > low_part.end / 10_000;
    request.wanted.full_class_number()
        && is_worth_a_census(&low_part)
        && (beats_grh || request.proof != ProofMode::Grh)
}

/// Sixty-four consecutive values of |D|, one in each bit. Which discriminants are fundamental is too irregular for the
/// branch predictor, so they are picked out in this form.
struct Masks {
    /// Those that may give a row.
    listed: u64,
    fundamental: u64,
}

impl ByDiscriminant {
    pub(crate) fn new(table: &Table, real: bool, request: &Request) -> Result<Self> {
        let end = *table.range.end();
        if end > LIMIT {
            return Err(Error::Limit(
                "the range is too large: the limit for a quadratic table is |D| <= 10^24".into(),
            ));
        }
        if request.wanted.full_class_number() {
            check_provable(end, request.proof)?;
        }
        let census = takes_censuses(table, request);
        Ok(Self {
            real,
            orders: table.orders,
            prime: table.prime,
            end,
            census,
        })
    }

    fn signed(&self, size: u128) -> i128 {
        if self.real {
            size as i128
        } else {
            -(size as i128)
        }
    }

    #[inline(always)]
    fn row(
        order: Discriminant,
        primes: Option<&[u128]>,
        tally: Option<Tally>,
        request: &Request,
        emit: Emit,
    ) -> Result<()> {
        let size = order.value().unsigned_abs();
        let mut solution = Solution::default();
        solve(&order, primes, tally, request, &mut solution)
            .map_err(|error| error.about(format_args!("discriminant {}", order.value())))?;
        let field = Field(Description::Quadratic(Quadratic::Word(order)));
        emit(size, &mut Invariants::new(field, solution))
    }

    fn list_one_by_one(&self, block: Range<u128>, request: &Request, emit: Emit) -> Result<()> {
        for size in block {
            let value = self.signed(size);
            let is_discriminant = value & 3 <= 1;
            if !is_discriminant || (self.prime && !is_prime(size)) {
                continue;
            }
            request.cancel.check()?;
            // Only a square is refused.
            let Ok(order) = Discriminant::new(&value.into()) else {
                continue;
            };
            if self.orders || order.is_fundamental() {
                Self::row(order, None, None, request, emit)?;
            }
        }
        Ok(())
    }

    /// Bit k says whether `keep` accepts the residue modulo 16 of the D with |D| = `start` + k.
    #[inline]
    fn residue_mask(&self, start: u64, keep: impl Fn(i128) -> bool) -> u64 {
        const EVERY_SIXTEENTH_BIT: u64 = 0x0001_0001_0001_0001;
        let mut mask = 0;
        for k in 0..16 {
            let residue = self.signed((start + k).into()) & 15;
            if keep(residue) {
                mask |= EVERY_SIXTEENTH_BIT << k;
            }
        }
        mask
    }

    /// The masks from `start` on, given which of the next 1 to 64 numbers have an odd square factor.
    #[inline]
    fn masks(&self, start: u64, squares: &[bool]) -> Masks {
        let mut with_square = 0;
        for (k, &has_square) in squares.iter().enumerate() {
            with_square |= u64::from(has_square) << k;
        }
        let fundamental_at_two = self.residue_mask(start, |d| d & 3 == 1 || d == 8 || d == 12);
        let fundamental = fundamental_at_two & !with_square;
        let mut listed = if self.orders {
            self.residue_mask(start, |d| d & 3 <= 1)
        } else {
            fundamental
        };
        let in_window = u64::MAX >> (64 - squares.len());
        listed &= in_window;
        if self.prime {
            listed &= self.residue_mask(start, |d| d & 1 == 1);
        }
        Masks {
            listed,
            fundamental,
        }
    }

    fn list_by_sieve(
        &self,
        window: Range<u64>,
        takes_census: bool,
        request: &Request,
        emit: Emit,
    ) -> Result<()> {
        let census = if takes_census {
            Some(Census::new(
                window.clone(),
                self.real,
                !self.prime,
                &request.cancel,
            )?)
        } else {
            None
        };
        let needs_primes = self.prime
            || request.wanted.structure()
            || (request.wanted.full_class_number() && (self.real || census.is_none()));
        let mut sieve = FactorSieve::new(window.end);
        let mut row = |size: u64, fundamental: bool| {
            let value = self.signed(size.into());
            let tally = census.as_ref().map(|census| census.get(size));
            if fundamental && !needs_primes {
                return Self::row(Discriminant::trusted(value, 1), None, tally, request, emit);
            }
            let factors = sieve.factor(size);
            if self.prime && factors[..] != [(size, 1)] {
                return Ok(());
            }
            let is_square = self.real && factors.iter().all(|(_, exponent)| exponent % 2 == 0);
            if is_square {
                return Ok(());
            }
            let order = if fundamental {
                Discriminant::trusted(value, 1)
            } else {
                Discriminant::factored(value, &factors)
            };
            let mut primes = [0; MOST_PRIMES];
            for (prime, &(p, _)) in primes.iter_mut().zip(&factors) {
                *prime = p.into();
            }
            Self::row(order, Some(&primes[..factors.len()]), tally, request, emit)
        };
        let starts = window.clone().step_by(64);
        let squares = has_odd_square(window);
        for (start, chunk) in starts.zip(squares.chunks(64)) {
            let Masks {
                mut listed,
                fundamental,
            } = self.masks(start, chunk);
            while listed != 0 {
                let k = listed.trailing_zeros();
                listed &= listed - 1;
                let size = start + u64::from(k);
                // 1 passes for fundamental, but is a square.
                if size > 1 {
                    row(size, fundamental >> k & 1 == 1)?;
                }
            }
        }
        Ok(())
    }
}

impl Listing for ByDiscriminant {
    fn block_width(&self, start: u128, threads: usize) -> u128 {
        if self.census && start <= CENSUS_LIMIT.into() {
            // A wide block spreads the cost of making the patterns. But the forms that come in within it are counted
            // singly, the bounds for real fields loosen, and its output waits in memory.
            let relative = if self.real { start / 32 } else { start / 16 };
            let narrowest = if self.real { 256 } else { 4096 };
            let widest = WIDEST_BLOCKS / threads.clamp(2, 128) as u64;
            let left_to_count = u128::from(CENSUS_LIMIT) + 1 - start;
            relative.clamp(narrowest, widest.into()).min(left_to_count)
        } else {
            // About a tenth of a second of work.
            let fourth_root = start.isqrt().isqrt();
            ((1 << 22) / fourth_root).clamp(4, 4096)
        }
    }

    fn bytes_per_thread(&self) -> usize {
        // Patterns take up to 128 periods; the baby steps of a search grow like the fourth root.
        let patterns = if self.census {
            128 * self.end.min(CENSUS_LIMIT.into()).isqrt() / 4
        } else {
            0
        };
        let baby_steps = 80 * self.end.isqrt().isqrt();
        let all_else = 2 << 20;
        (patterns + baby_steps) as usize + all_else
    }

    fn list(&self, block: Range<u128>, request: &Request, emit: Emit) -> Result<()> {
        let proving;
        let request = if self.census && block.start <= CENSUS_LIMIT.into() {
            proving = Request {
                proof: ProofMode::Auto,
                ..request.clone()
            };
            &proving
        } else {
            request
        };
        if let Ok(end) = u64::try_from(block.end) {
            let window = block.start as u64..end;
            if is_worth_sieving(&window) {
                let takes_census = self.census && is_worth_a_census(&window);
                return self.list_by_sieve(window, takes_census, request, emit);
            }
        }
        self.list_one_by_one(block, request, emit)
    }
}
