//! All imaginary quadratic fields whose class number divides a given number.
//!
//! A published bound limits |d|. The small discriminants come from an ordinary table of class numbers. Among the large
//! ones, nearly all are ruled out without a class number.

use std::ops::{ControlFlow, Range};

use super::search::Search;
use crate::class_group::{Proof, ProofMode};
use crate::families::quadratic::{Discriminant, with_class_number_at_most};
use crate::field::{Column, Invariants, Options};
use crate::runtime::{Error, Result};
use crate::survey::driver::Piece;
use crate::survey::{Family, Plan, Sink, Table};

/// Watkins (2004) proved that a field with h ≤ 100 has |d| at most this.
const WATKINS_BOUND: u64 = 2_383_747;
const WATKINS_CLASS_NUMBER: u64 = 100;

/// Under GRH a field with |d| ≥ 10^10 has h > 2800 (Lamzouri, Li and Soundararajan 2015, Corollary 1.3).
const GRH_BOUND: u64 = 10_000_000_000;
pub(super) const CLASS_NUMBER_LIMIT: u64 = 2800;

/// Ruling fields out is quicker than counting their forms once h is typically 20 times the bound, which is from |d|
/// of this times the bound's square.
const COUNTED_PER_SQUARE: u64 = 2000;

/// The values of |d| in one job of ruling fields out.
const WINDOW_WIDTH: u64 = 1 << 23;

/// Few rows are kept, so a sink is handed on after it has seen this many, for the sake of progress and cancelling.
const ROWS_PER_SINK: usize = 1 << 16;

/// An imaginary quadratic field, with its class number.
pub(super) struct QuadraticField {
    /// |d|.
    size: u64,
    pub(super) class_number: u64,
}

impl QuadraticField {
    pub(super) fn discriminant(&self) -> Discriminant {
        Discriminant::trusted(-i128::from(self.size), 1)
    }
}

/// What a list of the fields with class number up to `most` rests on, and a sentence that says so.
pub(super) fn completeness(most: u64, mode: ProofMode) -> Result<(Proof, String)> {
    if most <= WATKINS_CLASS_NUMBER {
        let reason =
            "by Watkins (2004), an imaginary quadratic field with h <= 100 has |D| <= 2383747";
        return Ok((
            Proof::Proved,
            format!("The list is complete, with no hypothesis: {reason}."),
        ));
    }
    if mode == ProofMode::Proved {
        return Err(Error::Limit(format!(
            "the list needs the imaginary quadratic fields with h = {most}; completeness can be proved only up to the limit of 100, which is 50 for multiquadratic fields"
        )));
    }
    let reason = "by Lamzouri, Li and Soundararajan (2015), an imaginary quadratic field with h <= 2800 then has |D| < 10^10";
    Ok((
        Proof::Grh,
        format!("The list is complete if the generalised Riemann hypothesis holds: {reason}."),
    ))
}

/// Keeps the fields whose class number divides `multiple`.
struct Divisors {
    multiple: u64,
    kept: Vec<QuadraticField>,
    rows: usize,
}

impl Piece for Divisors {
    fn bytes(&self) -> usize {
        size_of_val(&self.kept[..])
    }
}

impl Sink for Divisors {
    fn push(&mut self, row: &mut Invariants) {
        self.rows += 1;
        let Some(h) = &row.solution.class_number else {
            return;
        };
        let Ok(class_number) = u64::try_from(h) else {
            return;
        };
        // The comparison spares most rows a division.
        if class_number > self.multiple || !self.multiple.is_multiple_of(class_number) {
            return;
        }
        if let Ok(size) = u64::try_from(-row.field.member().discriminant()) {
            self.kept.push(QuadraticField { size, class_number });
        }
    }

    fn is_full(&self) -> bool {
        self.rows >= ROWS_PER_SINK
    }
}

/// The fields with |d| ≤ `last`, from a table of all their class numbers.
fn by_counting(multiple: u64, last: u64, search: &Search) -> Result<Vec<QuadraticField>> {
    let options = Options::new()
        .columns([Column::ClassNumber])
        .threads(search.threads)
        .cancel(search.cancel.clone());
    let table = Table::new(Family::ImaginaryQuadratic, 1..=last.into());
    let plan = Plan::new(&table, &options)?;
    search.cancel.begin_pass("counting quadratic classes");
    let new_sink = || Divisors {
        multiple,
        kept: Vec::new(),
        rows: 0,
    };
    let mut found = Vec::new();
    plan.run(&[plan.range()], new_sink, |sink, position| {
        found.extend(sink.kept);
        if let Some(position) = position {
            search
                .cancel
                .advance_pass(None, position as f64 / last as f64);
        }
        ControlFlow::Continue(())
    })?;
    Ok(found)
}

/// The fields with |d| in `sizes`, where nearly every class number is far too large.
fn by_ruling_out(multiple: u64, sizes: Range<u64>, search: &Search) -> Result<Vec<QuadraticField>> {
    let mut windows = Vec::new();
    for start in sizes.clone().step_by(WINDOW_WIDTH as usize) {
        windows.push(start..sizes.end.min(start + WINDOW_WIDTH));
    }
    let survivors = search.map("ruling out larger fields", &windows, 1, |window, cancel| {
        with_class_number_at_most(multiple, window[0].clone(), cancel)
    })?;
    let mut found = Vec::new();
    for (size, class_number) in survivors {
        if multiple.is_multiple_of(class_number) {
            found.push(QuadraticField { size, class_number });
        }
    }
    Ok(found)
}

/// All the fields, by |d|.
pub(super) fn with_class_number_dividing(
    multiple: u64,
    search: &mut Search,
) -> Result<Vec<QuadraticField>> {
    let needs_grh = multiple > WATKINS_CLASS_NUMBER;
    let last_counted = if needs_grh {
        (COUNTED_PER_SQUARE * multiple * multiple).min(GRH_BOUND)
    } else {
        WATKINS_BOUND
    };
    let end = if needs_grh {
        GRH_BOUND
    } else {
        last_counted + 1
    };
    let mut found = by_counting(multiple, last_counted, search)?;
    found.extend(by_ruling_out(multiple, last_counted + 1..end, search)?);
    search.record(
        format!("imaginary quadratic fields with h dividing {multiple}"),
        found.len(),
    );
    Ok(found)
}
