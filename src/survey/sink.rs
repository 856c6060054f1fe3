//! How the rows of a table travel from a worker thread to their reader.
//!
//! A worker pushes rows into a [`Sink`]. When that is full, or the block ends, it is handed on as a [`Stretch`].

use super::driver::Piece;
use crate::field::Invariants;

/// Rows are handed to an iterator so many at a time, which spreads the cost of a hand-over between threads.
pub(super) const BATCH_ROWS: usize = 512;

/// A row that holds more memory than this ends its batch, so that long units cannot make a batch huge.
const LARGE_ROW_BYTES: usize = 4096;

/// Gathers rows on a worker thread, as they are or as text.
pub(crate) trait Sink: Piece {
    fn push(&mut self, row: &mut Invariants);
    /// Whether it is time to hand it on.
    fn is_full(&self) -> bool;
}

impl Piece for Vec<Invariants> {
    fn bytes(&self) -> usize {
        let on_heap: usize = self.iter().map(|row| row.solution.heap_bytes()).sum();
        self.capacity() * size_of::<Invariants>() + on_heap
    }
}

impl Sink for Vec<Invariants> {
    fn push(&mut self, row: &mut Invariants) {
        let solution = std::mem::take(&mut row.solution);
        Vec::push(self, Invariants::new(row.field.clone(), solution));
    }

    fn is_full(&self) -> bool {
        let is_large = |row: &Invariants| row.solution.heap_bytes() > LARGE_ROW_BYTES;
        self.len() >= BATCH_ROWS || self.last().is_some_and(is_large)
    }
}

/// Consecutive rows of a table.
pub(super) struct Stretch<S> {
    pub(super) rows: S,
    /// The range value before which the table is complete with these rows. It is absent amid the rows of one value,
    /// and just before a failure.
    pub(super) complete_before: Option<u128>,
}

impl<S: Piece> Piece for Stretch<S> {
    fn bytes(&self) -> usize {
        self.rows.bytes()
    }
}
