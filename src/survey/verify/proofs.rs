//! Checks the rows that say `proved`. One that says `grh` claims less, and is right whatever can be proved of it.

use super::verdict::{Check, Score};
use crate::class_group::ProofMode;
use crate::families::quadratic::check_provable;
use crate::field::Column;
use crate::survey::Family;
use crate::survey::stored::{Claim, Row};

pub(super) struct Proofs {
    /// Whether these are quadratic rows that rest on a class number, whose proof has a known limit.
    has_limit: bool,
    /// Whether one run writes all its `proved` rows before any `grh`, as it does for quadratic fields.
    is_monotone: bool,
    follows_grh: bool,
    /// The last row, if it says `proved` after one that says `grh`.
    after_grh: Option<Row>,
    score: Score,
    /// The rows that say `proved`, and were neither proved again nor refused.
    pub(super) open: u64,
}

impl Proofs {
    pub(super) fn new(claim: &Claim, columns: &[Column]) -> Self {
        use Column::{ClassGroup, ClassNumber, Generators, NarrowClassGroup, NarrowClassNumber};
        let is_quadratic = claim.family().is_some_and(Family::is_quadratic);
        let of_classes = [
            ClassNumber,
            ClassGroup,
            Generators,
            NarrowClassNumber,
            NarrowClassGroup,
        ];
        Self {
            has_limit: is_quadratic && of_classes.iter().any(|column| columns.contains(column)),
            is_monotone: is_quadratic && !claim.orders,
            follows_grh: false,
            after_grh: None,
            score: Score::default(),
            open: 0,
        }
    }

    /// In degree 2, `factors` are those of the discriminant. `is_provable` is known if the row was recomputed.
    #[inline]
    pub(super) fn note(
        &mut self,
        row: &Row,
        factors: &[(u128, u32)],
        is_provable: Option<bool>,
        faults: &mut Vec<String>,
    ) {
        let says_grh = row.is_proved == Some(false);
        if let Some(lone) = self.after_grh.take()
            && says_grh
        {
            let complaint = "proof is proved between two rows with grh, which no run writes";
            self.score.blame(&lone, complaint, faults);
        }
        if row.is_proved == Some(true) {
            if self.is_monotone && self.follows_grh {
                self.after_grh = Some(row.clone());
            }
            // The field's discriminant is a multiple of this.
            let squarefree = || {
                factors
                    .iter()
                    .filter(|(_, exponent)| exponent % 2 == 1)
                    .map(|&(p, _)| p)
                    .product()
            };
            let is_past_limit =
                || self.has_limit && check_provable(squarefree(), ProofMode::Proved).is_err();
            match is_provable.or_else(|| is_past_limit().then_some(false)) {
                Some(true) => self.score.note(row, None, faults),
                Some(false) => self.score.note(
                    row,
                    Some("proof is proved, but only grh can be shown".into()),
                    faults,
                ),
                None => self.open += 1,
            }
        }
        self.follows_grh = says_grh;
    }

    pub(super) fn check(&self) -> Check {
        match self.score.rows {
            0 if self.score.has_failed => self.score.check("proof", "no run writes these claims"),
            0 if self.open > 0 => {
                Check::not_run("proof", "no row that says proved was recomputed in order")
            }
            0 => Check::not_run("proof", "no row says proved"),
            _ => self
                .score
                .check("proof", "a row that says proved is proved again"),
        }
    }
}
