//! What the checks have found.

use crate::survey::stored::Row;

/// Reading stops after this many faults.
pub(super) const MOST_FAULTS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Passed,
    Failed,
    NotRun,
}

/// One line of the verdict.
pub(crate) struct Check {
    pub(crate) name: &'static str,
    pub(crate) outcome: Outcome,
    /// The rows that it was applied to.
    pub(crate) rows: u64,
    /// What it holds them to, or why it was not run.
    pub(crate) detail: String,
}

impl Check {
    pub(crate) fn not_run(name: &'static str, reason: impl Into<String>) -> Self {
        Self {
            name,
            outcome: Outcome::NotRun,
            rows: 0,
            detail: reason.into(),
        }
    }
}

/// The rows that one check has seen.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub(super) rows: u64,
    pub(super) has_failed: bool,
}

impl Score {
    #[inline]
    pub(super) fn note(&mut self, row: &Row, complaint: Option<String>, faults: &mut Vec<String>) {
        self.rows += 1;
        if let Some(complaint) = complaint {
            self.blame(row, &complaint, faults);
        }
    }

    /// Records a fault of a row, without counting the row.
    pub(super) fn blame(&mut self, row: &Row, complaint: &str, faults: &mut Vec<String>) {
        self.has_failed = true;
        let name = row
            .name()
            .map(|name| format!(" ({name})"))
            .unwrap_or_default();
        let fault = format!("line {}{name}: {complaint}", row.line);
        // Two methods may find the same.
        if faults.len() < MOST_FAULTS && !faults.contains(&fault) {
            faults.push(fault);
        }
    }

    pub(super) fn check(self, name: &'static str, detail: impl Into<String>) -> Check {
        let outcome = if self.has_failed {
            Outcome::Failed
        } else {
            Outcome::Passed
        };
        Check {
            name,
            outcome,
            rows: self.rows,
            detail: detail.into(),
        }
    }
}

/// How many rows were computed a second time, and what was left open.
#[derive(Clone, Copy, Default)]
pub(crate) struct Coverage {
    pub(crate) rows: u64,
    /// The rows, from the first on, that were recomputed as a table.
    pub(crate) in_order: u64,
    /// Later rows that were recomputed because they fell in the sample.
    pub(crate) sampled: u64,
    /// Later rows that were recomputed only because their hR was far from the Euler product.
    pub(crate) outliers: u64,
    /// Rows that say `proved`, and were not proved again.
    pub(crate) open_proofs: u64,
    /// Rows whose generators belong to the field, but were not shown to generate its class group.
    pub(crate) open_generators: u64,
}

impl Coverage {
    pub(crate) fn recomputed(&self) -> u64 {
        self.in_order + self.sampled + self.outliers
    }
}
