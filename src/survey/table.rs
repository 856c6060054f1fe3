//! Tables: which fields, in what order, and how the range is cut into blocks.

use std::fmt;
use std::ops::{ControlFlow, Range, RangeInclusive};
use std::str::FromStr;

use super::background::{Odometer, Rows};
use super::driver::{Outlet, Piece, run_in_order};
use super::listings::cyclic_quartic::ByConductor;
use super::listings::multiquadratic::ByCharacters;
use super::listings::quadratic::ByDiscriminant;
use super::listings::relative_quadratic::ByNorm;
use crate::class_group::Request;
use crate::field::{Column, Invariants, Options};
use crate::runtime::{Error, Result};

/// A family of fields that can be listed in order. It parses from, and prints as, its name in the command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Imaginary quadratic fields, by |discriminant|.
    ImaginaryQuadratic,
    /// Real quadratic fields, by discriminant.
    RealQuadratic,
    /// Imaginary cyclic quartic fields, by conductor.
    ImaginaryCyclicQuartic,
    /// Real cyclic quartic fields, by conductor.
    RealCyclicQuartic,
    /// Quadratic extensions of the field given by [`Table::base`], by the norm of the relative discriminant.
    RelativeQuadratic,
    /// Imaginary multiquadratic fields of degree 4 and up, by conductor.
    ImaginaryMultiquadratic,
    /// Real multiquadratic fields of degree 4 and up, by conductor.
    RealMultiquadratic,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::ImaginaryQuadratic,
        Self::RealQuadratic,
        Self::ImaginaryCyclicQuartic,
        Self::RealCyclicQuartic,
        Self::RelativeQuadratic,
        Self::ImaginaryMultiquadratic,
        Self::RealMultiquadratic,
    ];

    /// The name in the command, such as `real-quadratic`.
    pub fn name(self) -> &'static str {
        match self {
            Self::ImaginaryQuadratic => "imaginary-quadratic",
            Self::RealQuadratic => "real-quadratic",
            Self::ImaginaryCyclicQuartic => "imaginary-cyclic-quartic",
            Self::RealCyclicQuartic => "real-cyclic-quartic",
            Self::RelativeQuadratic => "relative-quadratic",
            Self::ImaginaryMultiquadratic => "imaginary-multiquadratic",
            Self::RealMultiquadratic => "real-multiquadratic",
        }
    }

    /// What a table of this family holds unless [`Options::columns`] says otherwise.
    pub fn default_columns(self) -> &'static [Column] {
        use Column::{ClassGroup, ClassNumber, Conductor, Discriminant, Field, Proof, Regulator};
        if self.is_quadratic() || self == Self::RelativeQuadratic {
            &[
                Field,
                Discriminant,
                ClassNumber,
                ClassGroup,
                Regulator,
                Proof,
            ]
        } else {
            &[
                Field,
                Discriminant,
                Conductor,
                ClassNumber,
                ClassGroup,
                Regulator,
                Proof,
            ]
        }
    }

    pub(crate) fn is_multiquadratic(self) -> bool {
        matches!(
            self,
            Self::ImaginaryMultiquadratic | Self::RealMultiquadratic
        )
    }

    pub(crate) fn is_quadratic(self) -> bool {
        matches!(self, Self::ImaginaryQuadratic | Self::RealQuadratic)
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|family| family.name() == name)
            .ok_or_else(|| {
                let names: Vec<&str> = Self::ALL.iter().map(|family| family.name()).collect();
                Error::Unsupported(format!(
                    "the family {name:?} is not supported; the families are {}",
                    names.join(", ")
                ))
            })
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The fields of a family whose range quantity lies in a range, one for each isomorphism class.
///
/// Rows come in increasing order of that quantity; ties go by |discriminant|, then by name.
///
/// ```
/// use classnum::{Column, Family, Options, Table};
///
/// let options = Options::new().columns([Column::ClassNumber]);
/// let mut class_number_one = Vec::new();
/// for row in Table::new(Family::ImaginaryQuadratic, 1..=10_000).rows(&options)? {
///     let row = row?;
///     if row.class_number() == Some(1.into()) {
///         class_number_one.push(row.field().discriminant());
///     }
/// }
/// assert_eq!(class_number_one, [-3, -4, -7, -8, -11, -19, -43, -67, -163]);
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Table {
    pub(crate) family: Family,
    pub(crate) range: RangeInclusive<u128>,
    pub(crate) orders: bool,
    pub(crate) prime: bool,
    pub(crate) count: Option<u64>,
    pub(crate) base: Option<i64>,
    pub(crate) degree: Option<u32>,
}

impl Table {
    /// The table of `family` over `range`.
    pub fn new(family: Family, range: RangeInclusive<u128>) -> Self {
        Self {
            family,
            range,
            orders: false,
            prime: false,
            count: None,
            base: None,
            degree: None,
        }
    }

    /// Whether to list the non-maximal orders too, in a quadratic table.
    pub fn orders(mut self, orders: bool) -> Self {
        self.orders = orders;
        self
    }

    /// Whether to keep only the rows whose range quantity is a prime.
    pub fn prime(mut self, prime: bool) -> Self {
        self.prime = prime;
        self
    }

    /// The base field Q(√m) of a relative quadratic table: m is −1, the default, or any other m < 0 with class number 1.
    pub fn base(mut self, m: i64) -> Self {
        self.base = Some(m);
        self
    }

    /// Keep only the fields of this degree, in a multiquadratic table.
    pub fn degree(mut self, degree: u32) -> Self {
        self.degree = Some(degree);
        self
    }

    /// Stop after this many rows.
    pub fn count(mut self, count: u64) -> Self {
        self.count = Some(count);
        self
    }

    /// Starts the computation, on other threads. It keeps a bounded way ahead of the iterator, and ends when that is
    /// dropped. An error is the iterator's last item.
    pub fn rows(&self, options: &Options) -> Result<Rows> {
        let plan = Plan::new(self, options)?;
        Rows::start(self.count, plan.request.cancel.clone(), move |send| {
            let mut odometer = Odometer::new(plan.range(), plan.count, &plan.request.cancel);
            let new_batch = || Vec::with_capacity(BATCH_ROWS);
            plan.run(&[plan.range()], new_batch, |batch, position| {
                odometer.advance(batch.len(), position);
                send(batch)
            })
        })
    }
}

/// Gathers rows on a worker thread, as they are or as text.
pub(crate) trait Sink: Piece {
    fn push(&mut self, row: &mut Invariants);
    /// Whether it is time to hand it on.
    fn is_full(&self) -> bool;
}

/// Rows are handed to an iterator so many at a time.
const BATCH_ROWS: usize = 512;

impl Piece for Vec<Invariants> {
    fn bytes(&self) -> usize {
        self.capacity() * size_of::<Invariants>()
            + self
                .iter()
                .map(|row| row.solution.heap_bytes())
                .sum::<usize>()
    }
}

impl Sink for Vec<Invariants> {
    fn push(&mut self, row: &mut Invariants) {
        Vec::push(
            self,
            Invariants::new(row.field.clone(), std::mem::take(&mut row.solution)),
        );
    }

    fn is_full(&self) -> bool {
        self.len() >= BATCH_ROWS
            || self
                .last()
                .is_some_and(|row| row.solution.heap_bytes() > 4096)
    }
}

/// Takes each row of a block, with its range quantity.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(u128, &mut Invariants) -> Result<()>;

/// A family's side of a table. Its rows must not depend on where the blocks are cut.
pub(crate) trait Listing: Send + Sync {
    /// The best number of range values for a block that begins at `start`.
    fn block_width(&self, start: u128, threads: usize) -> u128;

    /// The most memory that one thread needs.
    fn bytes_per_thread(&self) -> usize;

    fn list(&self, block: Range<u128>, request: &Request, emit: Emit) -> Result<()>;
}

pub(crate) fn check_range(range: &RangeInclusive<u128>) -> Result<()> {
    match (range.start(), range.end()) {
        (_, 0) => Err(Error::Invalid(
            "the range is empty: it must reach at least 1".into(),
        )),
        (start, end) if start > end => Err(Error::Invalid(format!(
            "the range is reversed: {start} is greater than {end}"
        ))),
        _ => Ok(()),
    }
}

/// A table that has been checked, and is ready to run.
pub(crate) struct Plan {
    listing: Box<dyn Listing>,
    range: Range<u128>,
    count: Option<u64>,
    request: Request,
    threads: usize,
}

/// Rows, and the range value before which the table is complete with them. That is absent amid the rows of one
/// value, and just before a failure.
pub(crate) struct Stretch<S>(pub(crate) S, pub(crate) Option<u128>);

impl<S: Piece> Piece for Stretch<S> {
    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

impl Plan {
    /// The threads' working memory together; with the driver's queue it keeps a table under 500 MB.
    const MOST_WORKING_BYTES: usize = 280 << 20;

    pub(crate) fn new(table: &Table, options: &Options) -> Result<Self> {
        let (start, end) = (*table.range.start(), *table.range.end());
        check_range(&table.range)?;
        if table.orders && !table.family.is_quadratic() {
            return Err(Error::Invalid(format!(
                "orders can be listed only for the quadratic families, not for {}",
                table.family
            )));
        }
        if table.base.is_some() && table.family != Family::RelativeQuadratic {
            return Err(Error::Invalid(format!(
                "a base can be given only for relative-quadratic, not for {}",
                table.family
            )));
        }
        if table.degree.is_some() && !table.family.is_multiquadratic() {
            return Err(Error::Invalid(format!(
                "a degree can be given only for a multiquadratic family, not for {}",
                table.family
            )));
        }
        let mut request = options.request(table.family.default_columns())?;
        request.cancel = request.cancel.child();
        let listing: Box<dyn Listing> = match table.family {
            Family::ImaginaryQuadratic => Box::new(ByDiscriminant::new(table, false, &request)?),
            Family::RealQuadratic => Box::new(ByDiscriminant::new(table, true, &request)?),
            Family::ImaginaryCyclicQuartic => Box::new(ByConductor::new(table, false)?),
            Family::RealCyclicQuartic => Box::new(ByConductor::new(table, true)?),
            Family::RelativeQuadratic => Box::new(ByNorm::new(table)?),
            Family::ImaginaryMultiquadratic => Box::new(ByCharacters::new(table, false)?),
            Family::RealMultiquadratic => Box::new(ByCharacters::new(table, true)?),
        };
        let bytes = listing.bytes_per_thread()
            + if request.expand && request.wanted.units {
                64 << 20
            } else {
                1 << 20
            };
        let threads = options
            .thread_count()
            .min(Self::MOST_WORKING_BYTES / bytes)
            .max(1);
        Ok(Self {
            listing,
            range: start.max(1)..end + 1,
            count: table.count,
            request,
            threads,
        })
    }

    pub(crate) fn range(&self) -> Range<u128> {
        self.range.clone()
    }

    /// The widest block, which does not depend on the machine.
    pub(crate) fn block_width(&self) -> u128 {
        self.listing.block_width(self.range.end - 1, 1)
    }

    fn blocks(&self, stripe: Range<u128>) -> impl Iterator<Item = Range<u128>> + Send {
        let mut start = stripe.start;
        std::iter::from_fn(move || {
            let remaining = Some(stripe.end - start).filter(|&remaining| remaining > 0)?;
            let mut width = self.listing.block_width(start, self.threads);
            if self.threads > 1 {
                // Smaller blocks near the end let the threads finish together.
                width = width.min((remaining / self.threads as u128).max(width / 4));
            }
            if let Some(count) = self.count {
                width = width.min((4 * u128::from(count)).max(start - self.range.start));
            }
            let block = start..start + width.clamp(1, remaining);
            start = block.end;
            Some(block)
        })
    }

    /// Gives `consume` all rows of some stripes of the range, in order. With each sink comes the range value before
    /// which the stripes are then complete, if there is one. Stopping at the table's count is left to
    /// `consume`.
    pub(crate) fn run<S: Sink>(
        &self,
        stripes: &[Range<u128>],
        new_sink: impl Fn() -> S + Sync,
        mut consume: impl FnMut(S, Option<u128>) -> ControlFlow<()>,
    ) -> Result<()> {
        let work = |block: Range<u128>, outlet: Outlet<Stretch<S>>| {
            self.request.cancel.check()?;
            let (mut sink, mut last, end) = (new_sink(), block.start, block.end);
            let outcome = self
                .listing
                .list(block, &self.request, &mut |position, row| {
                    if sink.is_full() {
                        outlet(Stretch(
                            std::mem::replace(&mut sink, new_sink()),
                            (position != last).then_some(position),
                        ))?;
                        self.request.cancel.check()?;
                    }
                    last = position;
                    sink.push(row);
                    Ok(())
                });
            // The rows before a failure are still delivered.
            outlet(Stretch(sink, outcome.is_ok().then_some(end)))?;
            outcome
        };
        let blocks = stripes
            .iter()
            .flat_map(|stripe| self.blocks(stripe.clone()));
        run_in_order(
            blocks,
            self.threads,
            &self.request.cancel,
            work,
            |Stretch(sink, position)| consume(sink, position),
        )
    }
}
