//! Applies the Kronecker-Hurwitz relation to a stream of rows, whose end may not be known beforehand.

use super::hurwitz;
use super::hurwitz::Relation;
use super::verdict::{Check, Score};
use crate::runtime::{Cancel, Result};
use crate::survey::stored::{Claim, Roll, Row};

/// The relation needs the end of the range. While that is unknown, up to so many rows wait for it, in 32 MB.
const MOST_WAITING_ROWS: usize = 1 << 22;

pub(super) enum Hurwitz {
    Running(Relation),
    Waiting(Vec<(u32, u32)>),
    Impossible(&'static str),
}

impl Hurwitz {
    pub(super) fn up_to(last: u128, claim: &Claim) -> Self {
        match u64::try_from(last) {
            Ok(last @ ..=hurwitz::LIMIT) => Self::Running(Relation::new(last, claim.orders)),
            _ => Self::Impossible("its limit is |D| <= 2^41"),
        }
    }

    pub(super) fn new(claim: &Claim, first: Option<&Row>) -> Self {
        let start = match claim.stripes.as_deref() {
            Some([whole]) => Some(whole.start),
            Some(_) => return Self::Impossible("a shard is not enough; merge the shards first"),
            None => first.and_then(|row| Roll::new(claim).position(row)),
        };
        match claim.stripes.as_deref() {
            _ if claim.prime || start.is_none_or(|start| start > 3) => {
                Self::Impossible("it needs all discriminants from -3 on")
            }
            _ if first.is_some_and(|row| row.class_number().is_none()) => {
                Self::Impossible("there are no class numbers")
            }
            Some([whole]) if claim.count.is_none() => Self::up_to(whole.end - 1, claim),
            _ => Self::Waiting(Vec::new()),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, size: u128, row: &Row) {
        let h = || {
            row.class_number()
                .map_or(0, |h| h.try_into().unwrap_or(u64::MAX))
        };
        match self {
            Self::Running(relation) => relation.add(size.try_into().unwrap_or(u64::MAX), h()),
            Self::Waiting(rows) if rows.len() < MOST_WAITING_ROWS => {
                rows.push((
                    size.try_into().unwrap_or(u32::MAX),
                    h().try_into().unwrap_or(u32::MAX),
                ));
            }
            Self::Waiting(_) => {
                *self =
                    Self::Impossible("so long a stream needs its range beforehand; give --range")
            }
            Self::Impossible(_) => {}
        }
    }

    /// Ends the check, after so many rows.
    pub(super) fn check(
        mut self,
        claim: &Claim,
        rows: u64,
        faults: &mut Vec<String>,
    ) -> Result<Check> {
        const NAME: &str = "kronecker_hurwitz";
        if let Self::Waiting(rows) = self {
            let mut relation = Relation::new(
                rows.last().map_or(0, |&(size, _)| size.into()),
                claim.orders,
            );
            rows.into_iter()
                .for_each(|(size, h)| relation.add(size.into(), h.into()));
            self = Self::Running(relation);
        }
        let relation = match self {
            Self::Running(relation) => relation,
            Self::Impossible(reason) => return Ok(Check::not_run(NAME, reason)),
            Self::Waiting(_) => unreachable!("the rows have just been added"),
        };
        let score = Score {
            rows,
            has_failed: !relation.holds(),
        };
        if score.has_failed {
            // The search takes as long as the reading did, so a long one is made only if no row has been named.
            let is_searched = faults.is_empty() || rows <= MOST_WAITING_ROWS as u64;
            let spell = |&(size, error): &(u64, i128)| {
                let side = if error > 0 { "large" } else { "small" };
                format!(
                    "the class number of discriminant -{size} were too {side} by {}",
                    error.abs()
                )
            };
            let cause = match is_searched
                .then(|| relation.single_errors(&Cancel::new()))
                .transpose()?
                .as_deref()
            {
                Some([]) => ", and no one class number accounts for it".to_owned(),
                Some(errors) => {
                    format!(
                        ", exactly as if {}",
                        errors
                            .iter()
                            .take(20)
                            .map(spell)
                            .collect::<Vec<_>>()
                            .join(", or ")
                    )
                }
                None => String::new(),
            };
            faults.push(format!("the Kronecker-Hurwitz relation fails{cause}"));
        }
        Ok(score.check(NAME, "two exact sums over all class numbers (independent)"))
    }
}
