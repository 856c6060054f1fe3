//! All imaginary quadratic fields whose class number divides a given number.

use std::ops::{ControlFlow, Range};

use super::Search;
use crate::class_group::{Proof, ProofMode};
use crate::families::quadratic::with_class_number_at_most;
use crate::field::{Column, Invariants, Options};
use crate::runtime::{Error, Result};
use crate::survey::driver::Piece;
use crate::survey::{Family, Plan, Sink, Table};

/// Watkins (2004) proved that a field with h ≤ 100 has |d| at most this.
const WATKINS_BOUND: u64 = 2_383_747;

/// Under GRH a field with |d| ≥ 10^10 has h > 2800 (Lamzouri, Li and Soundararajan 2015, Corollary 1.3).
const GRH_BOUND: u64 = 10_000_000_000;
pub(super) const CLASS_NUMBER_LIMIT: u64 = 2800;

/// What a list of the fields with class number up to `most` rests on, and a sentence that says so.
pub(super) fn completeness(most: u64, mode: ProofMode) -> Result<(Proof, String)> {
    if most <= 100 {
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

/// Keeps the |d| and h of the rows whose class number divides `multiple`.
struct Divisors {
    multiple: u64,
    kept: Vec<(u64, u64)>,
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
        let h = row
            .solution
            .class_number
            .as_ref()
            .and_then(|h| u64::try_from(h).ok());
        if let Some(h) = h.filter(|&h| h <= self.multiple && self.multiple.is_multiple_of(h)) {
            self.kept
                .extend(u64::try_from(-row.field.member().discriminant()).map(|size| (size, h)));
        }
    }

    fn is_full(&self) -> bool {
        self.rows >= 1 << 16
    }
}

/// The |d| and h of each, in order.
pub(super) fn with_class_number_dividing(
    multiple: u64,
    search: &mut Search,
) -> Result<Vec<(u64, u64)>> {
    // Ruling fields out is quicker than counting their forms once h is typically 20 times the bound.
    let (counted, end) = if multiple <= 100 {
        (WATKINS_BOUND, 0)
    } else {
        ((2000 * multiple * multiple).min(GRH_BOUND), GRH_BOUND)
    };
    let options = Options::new()
        .columns([Column::ClassNumber])
        .threads(search.threads)
        .cancel(search.cancel.clone());
    let mut found = Vec::new();
    let plan = Plan::new(
        &Table::new(Family::ImaginaryQuadratic, 1..=counted.into()),
        &options,
    )?;
    search.cancel.begin_pass("counting quadratic classes");
    plan.run(
        &[plan.range()],
        || Divisors {
            multiple,
            kept: Vec::new(),
            rows: 0,
        },
        |sink, position| {
            found.extend(sink.kept);
            if let Some(position) = position {
                search
                    .cancel
                    .advance_pass(None, position as f64 / counted as f64);
            }
            ControlFlow::Continue(())
        },
    )?;

    const WIDTH: u64 = 1 << 23;
    let windows: Vec<Range<u64>> = (counted + 1..end)
        .step_by(WIDTH as usize)
        .map(|start| start..end.min(start + WIDTH))
        .collect();
    let sparse = search.map("ruling out larger fields", &windows, 1, |window, cancel| {
        with_class_number_at_most(multiple, window[0].clone(), cancel)
    })?;
    found.extend(
        sparse
            .into_iter()
            .filter(|&(_, h)| multiple.is_multiple_of(h)),
    );
    search.record(
        format!("imaginary quadratic fields with h dividing {multiple}"),
        found.len(),
    );
    Ok(found)
}
