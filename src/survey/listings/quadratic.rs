//! Tables of quadratic fields and orders, by |discriminant|.
//!
//! A block is sieved for squares and prime factors if it is wide enough, and otherwise each discriminant is factored on
//! its own. A sieved block may also take a census, which counts the reduced forms of all its discriminants at once. Where
//! that does not pay, imaginary fields share the work on their bounds. A block's orders are solved in batches, which share the lanes of vectors.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use smallvec::SmallVec;

use super::listing::{Emit, Listing, Table};
use crate::arith::factor::is_prime;
use crate::arith::primes::{primes, sift};
use crate::arith::sieve::{FactorSieve, has_odd_square, is_worth_sieving};
use crate::class_group::{ProofMode, Request, Solution};
use crate::families::quadratic::census::{
    CENSUS_LIMIT, Census, Tally, beats_single_fields, is_worth_a_census,
};
use crate::families::quadratic::far::{FAR, FarField, Window};
use crate::families::quadratic::{
    Counted, Cyclicity, Discriminant, Hints, LIMIT, Quadratic, Regulator, check_provable,
    proof_bytes, solve,
};
use crate::field::{Description, Field, Invariants};
use crate::runtime::{Error, Result};

/// The widths of all threads' blocks together. Their tallies take 32 MB, and their text fits the driver's queue.
const WIDEST_BLOCKS: u64 = 1 << 23;

/// A narrower table does not fill the lanes of vectors.
const NARROWEST_FAR: u64 = 256;

/// No number in a sieved window has as many primes as this.
const MOST_PRIMES: usize = 14;

/// A batch has about this many orders. The lanes are then seldom idle, and its values stay in the cache.
const BATCH: usize = 1024;

pub(crate) struct ByDiscriminant {
    real: bool,
    orders: bool,
    prime: bool,
    end: u128,
    /// Whether blocks up to [`CENSUS_LIMIT`] are proved in any case, and may take a census.
    census: bool,
    /// Whether every class number is to be proved, however large.
    insists: bool,
    /// Whether its imaginary fields share their bounds, as far as those are [`FAR`]. It then proves them by default.
    far: bool,
    /// The latest of those bounds.
    window: Mutex<Option<Arc<Window>>>,
}

/// Whether a table is wide enough to repay the making of a [`Window`]. This too is settled once.
fn shares_bounds(table: &Table, request: &Request) -> bool {
    let first = (*table.range.start()).min((*FAR.end()).into()) as u64;
    let last = (*table.range.end()).min((*FAR.end()).into()) as u64;
    // Far fewer discriminants are prime than fundamental.
    let width = (last - first) / if table.prime { 16 } else { 1 };
    request.wanted.full_class_number()
        && width >= NARROWEST_FAR
        && is_worth_sieving(&(last - width..last))
}

/// Whether a table may take censuses. A census proves its rows, so this is settled once, and not block by block. A block that
/// is too narrow for one is then proved by the bounds on each class number.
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

fn field_of(order: Discriminant) -> Field {
    Field::of(Description::Quadratic(Quadratic::Word(order)))
}

#[inline(always)]
fn solve_into(
    order: &Discriminant,
    hints: &Hints,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    solve(order, hints, request, solution)
        .map_err(|error| error.about(format_args!("discriminant {}", order.value())))
}

fn solved(order: Discriminant, hints: &Hints, request: &Request) -> Result<Invariants> {
    let mut solution = Solution::default();
    solve_into(&order, hints, request, &mut solution)?;
    Ok(Invariants::new(field_of(order), solution))
}

/// An order that is to have a row.
#[derive(Clone, Copy)]
struct Listed {
    size: u64,
    is_fundamental: bool,
}

/// The work that the rows of one sieved block share.
struct SievedBlock<'a> {
    table: &'a ByDiscriminant,
    request: &'a Request,
    census: Option<Census>,
    /// Only where there is no census.
    window: Option<Arc<Window>>,
    sieve: FactorSieve,
    cyclicity: Cyclicity,
    /// A count of forms fills in the same values for every order, so one row serves for all.
    counted_row: Invariants,
}

impl SievedBlock<'_> {
    /// Empty unless the orders are real and need their units.
    fn regulators(&self, batch: &[Listed]) -> Vec<Option<Regulator>> {
        let wanted = &self.request.wanted;
        let needs_unit = wanted.full_class_number() || wanted.regulator || wanted.unit_norm;
        if !(self.table.real && needs_unit) {
            return Vec::new();
        }
        let sizes: Vec<u64> = batch.iter().map(|order| order.size).collect();
        Regulator::of_many(&sizes)
    }

    /// Which groups have a cyclic odd part. Empty unless their structure is all that a count of forms leaves open.
    fn cyclic_odd_parts(&mut self, batch: &[Listed]) -> Vec<bool> {
        let wanted = &self.request.wanted;
        let Some(census) = &self.census else {
            return Vec::new();
        };
        if self.table.real || !wanted.structure() || wanted.generators {
            return Vec::new();
        }
        let counted = |order: &Listed| Counted {
            size: order.size,
            class_number: match census.get(order.size) {
                Tally::Forms(count) if order.is_fundamental => Some(count),
                _ => None,
            },
        };
        let orders: Vec<Counted> = batch.iter().map(counted).collect();
        self.cyclicity.of(&orders)
    }

    /// The orders that a filter may still want, if their forms have been counted.
    fn screened(&self, batch: &[Listed]) -> Option<Vec<Listed>> {
        let (screen, census) = self.request.screen.as_ref().zip(self.census.as_ref())?;
        let may_pass = |order: &&Listed| match census.get(order.size) {
            Tally::Forms(count) if order.is_fundamental => !screen.rejects(&count.into()),
            _ => true,
        };
        Some(batch.iter().filter(may_pass).copied().collect())
    }

    /// The same as [`Self::list`], for a block that has a window.
    fn list_far(&mut self, window: &Window, batch: &[Listed], emit: Emit) -> Result<()> {
        let request = self.request;
        request.cancel.check()?;
        let mut orders = Vec::with_capacity(batch.len());
        for &listed in batch {
            let mut primes = [0; MOST_PRIMES];
            let (order, count) = self.factored(listed, true, &mut primes);
            orders.push((order, SmallVec::<[u128; 6]>::from_slice(&primes[..count])));
        }
        let mut fields = Vec::with_capacity(batch.len());
        for (
            &Listed {
                size,
                is_fundamental,
            },
            (_, primes),
        ) in batch.iter().zip(&orders)
        {
            if is_fundamental {
                fields.push(FarField { size, primes });
            }
        }
        let mut tallies = window.tallies(&fields).into_iter();
        for (listed, (order, primes)) in batch.iter().zip(&orders) {
            let tally = listed
                .is_fundamental
                .then(|| tallies.next())
                .flatten()
                .flatten();
            let hints = Hints {
                primes: Some(primes),
                tally,
                regulator: None,
                odd_part_is_cyclic: matches!(tally, Some(Tally::Settled(_))),
                screen: request.screen.as_deref(),
            };
            emit(
                listed.size.into(),
                &mut solved(order.clone(), &hints, request)?,
            )?;
        }
        Ok(())
    }

    /// The order, and the number of its primes, which are put at the start of `primes`. Those of a field are found only if they
    /// are needed.
    #[inline(always)]
    fn factored(
        &mut self,
        listed: Listed,
        needs_primes: bool,
        primes: &mut [u128],
    ) -> (Discriminant, usize) {
        let size = listed.size;
        let value = self.table.signed(size.into());
        if !listed.is_fundamental {
            let factors = self.sieve.factor(size);
            for (prime, &(p, _)) in primes.iter_mut().zip(&factors) {
                *prime = p.into();
            }
            return (Discriminant::factored(value, &factors), factors.len());
        }
        let count = if self.table.prime {
            primes[0] = size.into();
            1
        } else if needs_primes {
            self.sieve.primes_of_squarefree(size, primes)
        } else {
            0
        };
        (Discriminant::trusted(value, 1), count)
    }

    fn list(&mut self, batch: &[Listed], emit: Emit) -> Result<()> {
        if let Some(window) = self.window.clone() {
            return self.list_far(&window, batch, emit);
        }
        let request = self.request;
        let screened = self.screened(batch);
        let batch = screened.as_deref().unwrap_or(batch);
        let regulators = self.regulators(batch);
        let cyclic_odd_parts = self.cyclic_odd_parts(batch);
        let is_counted = self.census.is_some() && !self.table.real;
        let needs_primes =
            request.wanted.structure() || (request.wanted.full_class_number() && !is_counted);
        let mut primes = [0; MOST_PRIMES];
        for (place, &listed) in batch.iter().enumerate() {
            let size = listed.size;
            let (order, count) = self.factored(listed, needs_primes, &mut primes);
            let hints = Hints {
                primes: (count > 0).then_some(&primes[..count]),
                tally: self.census.as_ref().map(|census| census.get(size)),
                regulator: regulators.get(place).and_then(Option::as_ref),
                odd_part_is_cyclic: cyclic_odd_parts.get(place) == Some(&true),
                screen: request.screen.as_deref(),
            };
            if is_counted {
                solve_into(&order, &hints, request, &mut self.counted_row.solution)?;
                self.counted_row.reuse_for(field_of(order));
                emit(size.into(), &mut self.counted_row)?;
            } else {
                emit(size.into(), &mut solved(order, &hints, request)?)?;
            }
        }
        Ok(())
    }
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
            far: !real && shares_bounds(table, request),
            window: Mutex::default(),
            insists: request.proof == ProofMode::Proved && request.wanted.full_class_number(),
        })
    }

    fn signed(&self, size: u128) -> i128 {
        if self.real {
            size as i128
        } else {
            -(size as i128)
        }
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
                let hints = Hints {
                    screen: request.screen.as_deref(),
                    ..Hints::default()
                };
                emit(size, &mut solved(order, &hints, request)?)?;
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
        Masks {
            listed,
            fundamental,
        }
    }

    /// Gives `list` the orders of a window, in batches.
    fn for_each_batch(
        &self,
        window: Range<u64>,
        mut list: impl FnMut(&[Listed]) -> Result<()>,
    ) -> Result<()> {
        let mut batch = Vec::with_capacity(BATCH + 64);
        if self.prime {
            let mut sizes = sift(window.start.max(3)..window.end, primes().skip(1));
            sizes.retain(|&size| self.signed(size.into()) & 3 == 1);
            return sizes.chunks(BATCH).try_for_each(|sizes| {
                batch.clear();
                batch.extend(sizes.iter().map(|&size| Listed {
                    size,
                    is_fundamental: true,
                }));
                list(&batch)
            });
        }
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
                let is_fundamental = fundamental >> k & 1 == 1;
                // 1 passes for fundamental.
                let may_be_square = self.real && (!is_fundamental || size == 1);
                if !(may_be_square && size.isqrt().pow(2) == size) {
                    batch.push(Listed {
                        size,
                        is_fundamental,
                    });
                }
            }
            if batch.len() >= BATCH {
                list(&batch)?;
                batch.clear();
            }
        }
        list(&batch)
    }

    /// The bounds for a block, which nearly always are those of the last one.
    fn window_for(&self, block: &Range<u64>) -> Option<Arc<Window>> {
        let last = block.end - 1;
        if !(self.far && FAR.contains(&last)) {
            return None;
        }
        let mut latest = self.window.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = latest.take().filter(|window| window.suits(last));
        let window = kept.unwrap_or_else(|| Arc::new(Window::reaching(last)));
        Some(Arc::clone(latest.insert(window)))
    }

    /// The best width of a block that takes a census.
    fn census_width(&self, start: u128, threads: usize) -> u128 {
        // A wide block spreads the cost of making the patterns. But the forms that come in within it are counted
        // singly, the bounds for real fields loosen, and its output waits in memory.
        let relative = if self.real { start / 32 } else { start / 16 };
        let narrowest = if self.real { 256 } else { 4096 };
        let widest = WIDEST_BLOCKS / threads.clamp(2, 128) as u64;
        let left_to_count = u128::from(CENSUS_LIMIT) + 1 - start;
        relative.clamp(narrowest, widest.into()).min(left_to_count)
    }

    /// The best width of a block that has no window.
    fn plain_width(&self, start: u128, threads: usize) -> u128 {
        if self.census && start <= CENSUS_LIMIT.into() {
            return self.census_width(start, threads);
        }
        // About a tenth of a second of work.
        let fourth_root = start.isqrt().isqrt();
        ((1 << 22) / fourth_root).clamp(4, 4096)
    }

    fn list_by_sieve(&self, window: Range<u64>, request: &Request, emit: Emit) -> Result<()> {
        let mut census = None;
        if self.census && beats_single_fields(&window) {
            let with_even = !self.prime;
            census = Some(Census::new(
                window.clone(),
                self.real,
                with_even,
                &request.cancel,
            )?);
        }
        let any_field = field_of(Discriminant::trusted(-3, 1));
        let mut block = SievedBlock {
            table: self,
            request,
            window: census.is_none().then(|| self.window_for(&window)).flatten(),
            census,
            sieve: FactorSieve::new(window.end),
            cyclicity: Cyclicity::default(),
            counted_row: Invariants::new(any_field, Solution::default()),
        };
        self.for_each_batch(window, |batch| block.list(batch, emit))
    }
}

impl Listing for ByDiscriminant {
    fn block_width(&self, start: u128, threads: usize) -> u128 {
        let plain = self.plain_width(start, threads);
        let Some(start) = u64::try_from(start)
            .ok()
            .filter(|start| self.far && FAR.contains(start))
        else {
            return plain;
        };
        if self.census && beats_single_fields(&(start..start + plain as u64)) {
            return plain;
        }
        // This spreads the cost of the primes up to √|D|, by which the block is sieved.
        let width = (start.isqrt() / 64).max(1 << 15);
        width.min(FAR.end() + 1 - start).into()
    }

    fn stripe_width(&self, last: u128) -> u128 {
        self.plain_width(last, 1)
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
        let of_proof = match (self.insists, self.far) {
            (true, _) => proof_bytes(self.end),
            (false, true) => proof_bytes(self.end.min((*FAR.end()).into())),
            (false, false) => 0,
        };
        let of_sieve = FactorSieve::bytes(self.end.min(1 << 50) as u64);
        (patterns + baby_steps) as usize + of_proof + of_sieve + all_else
    }

    fn list(&self, block: Range<u128>, request: &Request, emit: Emit) -> Result<()> {
        let far_end = u128::from(*FAR.end()) + 1;
        if block.contains(&far_end) && block.start < far_end {
            self.list(block.start..far_end, request, emit)?;
            return self.list(far_end..block.end, request, emit);
        }
        let proof = if self.census && block.start <= CENSUS_LIMIT.into() {
            ProofMode::Auto
        } else if self.far && block.start < far_end && request.proof == ProofMode::Auto {
            ProofMode::Proved
        } else {
            request.proof
        };
        let request = &Request {
            proof,
            ..request.clone()
        };
        if request.bounds {
            let without = Request {
                bounds: false,
                ..request.clone()
            };
            return self.list(block, &without, &mut |size, row| {
                row.add_bounds(request)?;
                emit(size, row)
            });
        }
        if let Ok(end) = u64::try_from(block.end) {
            let window = block.start as u64..end;
            if is_worth_sieving(&window) {
                return self.list_by_sieve(window, request, emit);
            }
        }
        self.list_one_by_one(block, request, emit)
    }
}
