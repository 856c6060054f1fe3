//! Tables of quadratic fields and orders, by |discriminant|.

use std::ops::Range;

use crate::arith::factor::is_prime;
use crate::arith::sieve::{FactorSieve, has_odd_square, is_worth_sieving};
use crate::class_group::{ProofMode, Request, Solution};
use crate::families::quadratic::census::{CENSUS_LIMIT, Census, Tally, is_worth_a_census};
use crate::families::quadratic::{Discriminant, LIMIT, Quadratic, check_provable, solve};
use crate::field::{Description, Field, Invariants};
use crate::runtime::{Error, Result};
use crate::survey::table::{Emit, Listing, Table};

/// The widths of all threads' blocks together. Their tallies take 32 MB, and their text fits the driver's queue.
const WIDEST_BLOCKS: u64 = 1 << 23;

pub(crate) struct ByDiscriminant {
    real: bool,
    orders: bool,
    prime: bool,
    end: u128,
    /// Whether blocks up to [`CENSUS_LIMIT`] may take a census.
    census: bool,
}

impl ByDiscriminant {
    pub(crate) fn new(table: &Table, real: bool, request: &Request) -> Result<Self> {
        let (start, end) = (*table.range.start(), *table.range.end());
        if end > LIMIT {
            return Err(Error::Limit(
                "the range is too large: the limit for a quadratic table is |D| <= 10^24".into(),
            ));
        }
        if request.wanted.full_class_number() {
            check_provable(end, request.proof)?;
        }
        // A census proves its rows, so whether a table takes them is settled once, not block by block.
        let low_part =
            start.min(CENSUS_LIMIT.into()) as u64..end.min(CENSUS_LIMIT.into()) as u64 + 1;
        // Under GRH one field costs about 20 µs whatever its size, and a census must spread its patterns thinner.
        let beats_grh =
            (low_part.end - low_part.start).min(WIDEST_BLOCKS / 2) > low_part.end / 10_000;
        let census = request.wanted.full_class_number()
            && is_worth_a_census(&low_part)
            && (beats_grh || request.proof != ProofMode::Grh);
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
        emit(
            size,
            &mut Invariants::new(
                Field(Description::Quadratic(Quadratic::Word(order))),
                solution,
            ),
        )
    }

    fn list_one_by_one(&self, block: Range<u128>, request: &Request, emit: Emit) -> Result<()> {
        for size in
            block.filter(|&size| self.signed(size) & 3 <= 1 && (!self.prime || is_prime(size)))
        {
            request.cancel.check()?;
            // Only a square is refused.
            if let Some(order) = Discriminant::new(&self.signed(size).into())
                .ok()
                .filter(|order| self.orders || order.is_fundamental())
            {
                Self::row(order, None, None, request, emit)?;
            }
        }
        Ok(())
    }

    fn list_by_sieve(
        &self,
        window: Range<u64>,
        census: bool,
        request: &Request,
        emit: Emit,
    ) -> Result<()> {
        let census = census
            .then(|| Census::new(window.clone(), self.real, !self.prime, &request.cancel))
            .transpose()?;
        let needs_primes = self.prime
            || request.wanted.structure()
            || (request.wanted.full_class_number() && (self.real || census.is_none()));
        let mut sieve = FactorSieve::new(window.end);
        let mut row = |size: u64, fundamental: bool| {
            let (value, tally) = (
                self.signed(size.into()),
                census.as_ref().map(|census| census.get(size)),
            );
            if fundamental && !needs_primes {
                return Self::row(Discriminant::trusted(value, 1), None, tally, request, emit);
            }
            let factors = sieve.factor(size);
            if (self.prime && factors[..] != [(size, 1)])
                || (self.real && factors.iter().all(|(_, exponent)| exponent % 2 == 0))
            {
                return Ok(());
            }
            let order = if fundamental {
                Discriminant::trusted(value, 1)
            } else {
                Discriminant::factored(value, &factors)
            };
            // No number in a sieved window has more primes than this.
            let mut primes = [0; 13];
            primes
                .iter_mut()
                .zip(&factors)
                .for_each(|(prime, &(p, _))| *prime = p.into());
            Self::row(order, Some(&primes[..factors.len()]), tally, request, emit)
        };
        // Which discriminants are fundamental is too irregular for the branch predictor, so 64 at a time become bits.
        for (start, squares) in window
            .clone()
            .step_by(64)
            .zip(has_odd_square(window).chunks(64))
        {
            let by_residue = |keep: fn(i128) -> bool| {
                (0..16)
                    .filter(|&k| keep(self.signed((start + k).into()) & 15))
                    .fold(0u64, |bits, k| bits | 0x0001_0001_0001_0001 << k)
            };
            let with_square = squares
                .iter()
                .enumerate()
                .fold(0, |bits, (k, &flag)| bits | u64::from(flag) << k);
            let fundamental = by_residue(|d| d & 3 == 1 || d == 8 || d == 12) & !with_square;
            let mut listed = if self.orders {
                by_residue(|d| d & 3 <= 1)
            } else {
                fundamental
            } & (u64::MAX >> (64 - squares.len()));
            if self.prime {
                listed &= by_residue(|d| d & 1 == 1);
            }
            while listed != 0 {
                let k = listed.trailing_zeros();
                listed &= listed - 1;
                // 1 passes for fundamental, but is a square.
                if start + u64::from(k) > 1 {
                    row(start + u64::from(k), fundamental >> k & 1 == 1)?;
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
            relative
                .clamp(
                    if self.real { 256 } else { 4096 },
                    (WIDEST_BLOCKS / threads.clamp(2, 128) as u64).into(),
                )
                .min(u128::from(CENSUS_LIMIT) + 1 - start)
        } else {
            // About a tenth of a second of work.
            ((1 << 22) / start.isqrt().isqrt()).clamp(4, 4096)
        }
    }

    fn bytes_per_thread(&self) -> usize {
        // Patterns take up to 128 periods; the baby steps of a search grow like the fourth root.
        let patterns = if self.census {
            128 * self.end.min(CENSUS_LIMIT.into()).isqrt() / 4
        } else {
            0
        };
        (2 << 20) + (patterns + 80 * self.end.isqrt().isqrt()) as usize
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
        let window = u64::try_from(block.end)
            .ok()
            .map(|end| block.start as u64..end);
        match window.filter(is_worth_sieving) {
            Some(window) => self.list_by_sieve(
                window.clone(),
                self.census && is_worth_a_census(&window),
                request,
                emit,
            ),
            None => self.list_one_by_one(block, request, emit),
        }
    }
}
