//! The roll call: holds each stored row to the one that the table should have next.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Claim, Count, Label, Row, Subject, field_discriminant};
use crate::arith::factor::{Factors, factor_wide, is_prime};
use crate::arith::sieve::FactorSieve;
use crate::field::{Column, Field, Options};
use crate::runtime::{Error, Result};
use crate::survey::{Family, Table};

/// No table of any family reaches this range value, and every number below it can be factored.
pub(super) const END: u128 = 2 * 10u128.pow(24);

/// A row that a table should have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// The value of the range's quantity.
    pub(crate) position: u128,
    /// Absent in degree 2, where the position says all.
    pub(crate) field: Option<Field>,
}

impl Entry {
    /// The field or quadratic order, in a table of such.
    pub(crate) fn field_in(&self, claim: &Claim) -> Result<Field> {
        self.field
            .clone()
            .map_or_else(|| Field::from_discriminant(claim.signed(self.position)), Ok)
    }
}

/// The T and N of a field's polynomial, if that is x⁴ − Tx² + N with T and N below 2^60.
pub(crate) fn even_quartic(field: &Field) -> Option<(i128, i128)> {
    let small = |c| {
        i64::try_from(c)
            .ok()
            .filter(|c| c.unsigned_abs() < 1 << 60)
            .map(i128::from)
    };
    match field
        .polynomial()
        .iter()
        .map(small)
        .collect::<Option<Vec<_>>>()?[..]
    {
        [norm, 0, minus_trace, 0, 1] => Some((-minus_trace, norm)),
        _ => None,
    }
}

/// The discriminant that the canonical spelling of a quadratic field or order stands for.
#[inline]
pub(crate) fn spelt_discriminant(name: &str) -> Option<i128> {
    match name
        .strip_prefix("Q(sqrt(")
        .and_then(|rest| rest.strip_suffix("))"))
    {
        Some(m) => m
            .parse()
            .ok()
            .filter(|m: &i128| m.unsigned_abs() < END)
            .map(field_discriminant),
        None => name.parse().ok(),
    }
}

pub(crate) struct Roll {
    claim: Claim,
    stripes: Vec<Range<u128>>,
    /// The first position that has not been listed.
    next: u128,
    previous: Option<Entry>,
    sieve: FactorSieve,
    /// Of the position that was last called, in degree 2.
    factors: Factors<u128>,
    /// Fields of higher degree that are listed and not yet called, and how many positions to list at once.
    waiting: VecDeque<Entry>,
    width: u128,
}

impl Roll {
    pub(crate) fn new(claim: &Claim) -> Self {
        Self {
            stripes: claim
                .stripes
                .clone()
                .unwrap_or_else(|| Vec::from_iter(Some(1..END))),
            claim: claim.clone(),
            next: 1,
            previous: None,
            sieve: FactorSieve::new(1 << 63),
            factors: Factors::new(),
            waiting: VecDeque::new(),
            width: 1,
        }
    }

    /// In degree 2, the factors of the position that was last called.
    pub(crate) fn factors(&self) -> &[(u128, u32)] {
        &self.factors
    }

    pub(crate) fn previous(&self) -> Option<&Entry> {
        self.previous.as_ref()
    }

    /// Whether a table in degree 2 has a row at this position, by the definitions alone.
    #[inline]
    fn has_row_at(&mut self, n: u128) -> bool {
        let is_table = self.claim.family().is_some();
        let residue = self.claim.signed(n) & 15;
        if is_table
            && !(residue & 3 == 1
                || residue == 8
                || residue == 12
                || (self.claim.orders && residue & 3 == 0))
        {
            return false;
        }
        let only_primes = self.claim.prime || self.claim.irregular;
        if n >= END || (only_primes && n >> 40 > 0 && !is_prime(n)) {
            return false;
        } else if n >> 62 == 0 {
            self.factors.clear();
            self.factors.extend(
                self.sieve
                    .factor(n as u64)
                    .iter()
                    .map(|&(p, exponent)| (p.into(), exponent)),
            );
        } else {
            self.factors = factor_wide(n);
        }
        match &self.factors[..] {
            factors if only_primes => factors == [(n, 1)],
            _ if !is_table => true,
            factors
                if self.claim.is_real()
                    && factors.iter().all(|(_, exponent)| exponent % 2 == 0) =>
            {
                false
            }
            factors => {
                self.claim.orders || factors.iter().all(|&(p, exponent)| p == 2 || exponent == 1)
            }
        }
    }

    fn entry_of(&self, field: Field) -> Option<Entry> {
        let position = if self.claim.family() == Some(Family::RelativeQuadratic) {
            u128::try_from(&field.discriminant()).ok()?
                / field_discriminant(self.claim.base.into()).pow(2) as u128
        } else {
            u128::try_from(&field.conductor()?).ok()?
        };
        Some(Entry {
            position,
            field: Some(field),
        })
    }

    /// Lists some more fields of higher degree, before `end`.
    fn list(&mut self, family: Family, end: u128) -> Result<()> {
        let window = self.next..end.min(self.next + self.width);
        let mut table = Table::new(family, window.start..=window.end - 1).prime(self.claim.prime);
        (table.base, table.degree) = (
            (family == Family::RelativeQuadratic).then_some(self.claim.base),
            self.claim.degree,
        );
        match table.rows(&Options::new().columns([Column::Field]).threads(1)) {
            // The window, and perhaps the family, ends past the limit.
            Err(Error::Limit(_)) if self.width > 1 => self.width /= 2,
            Err(Error::Limit(_)) => self.next = END,
            rows => {
                for row in rows? {
                    self.waiting.extend(self.entry_of(row?.field().clone()));
                }
                self.next = window.end;
                self.width = (if self.waiting.len() < 2048 {
                    2 * self.width
                } else {
                    self.width / 2
                })
                .clamp(1, 1 << 16);
            }
        }
        Ok(())
    }

    /// The next row of the table, unless it lies past `last`.
    #[inline]
    fn take(&mut self, last: u128) -> Result<Option<Entry>> {
        let higher = self.claim.family().filter(|family| !family.is_quadratic());
        while self.waiting.is_empty() {
            let Some(stripe) = self.stripes.get(
                self.stripes
                    .partition_point(|stripe| stripe.end <= self.next),
            ) else {
                return Ok(None);
            };
            let end = stripe.end;
            self.next = self.next.max(stripe.start);
            if self.next > last.min(END - 1) {
                return Ok(None);
            } else if let Some(family) = higher {
                self.list(family, end)?;
                continue;
            }
            while self.next < end && self.next <= last {
                self.next += 1;
                if self.has_row_at(self.next - 1) {
                    return Ok(Some(Entry {
                        position: self.next - 1,
                        field: None,
                    }));
                }
            }
        }
        Ok(self.waiting.pop_front_if(|entry| entry.position <= last))
    }

    fn move_to(&mut self, position: u128) {
        (self.next, self.width) = (position, 1);
        self.waiting.clear();
    }

    /// Goes on from just after `entry`, and says whether the table has it.
    fn move_past(&mut self, entry: &Entry) -> Result<bool> {
        self.move_to(entry.position);
        while let Some(listed) = self.take(entry.position)? {
            if listed == *entry {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The entry that a row names: `None` if it has no column that tells, and `Some(None)` if it is of another family.
    #[inline]
    fn identify(&self, row: &Row) -> Option<Option<Entry>> {
        let at = |position: u128| {
            Some(Entry {
                position,
                field: None,
            })
            .filter(|_| position < END)
        };
        let spelling = row
            .label(Label::Field)
            .or(row.label(Label::Polynomial).filter(|_| !self.claim.orders));
        let Subject::Fields(family) = self.claim.subject else {
            return row
                .count(Count::OrderConductor)
                .map(|f| at(f.try_into().ok()?));
        };
        if family.is_quadratic() {
            let parsed = |text: &str| {
                i128::try_from(
                    &text
                        .parse::<Field>()
                        .ok()
                        .filter(|field| field.degree() == 2)?
                        .discriminant(),
                )
                .ok()
            };
            let d = match &row.discriminant {
                Some(d) => i128::try_from(d).ok(),
                None => spelt_discriminant(spelling?).or_else(|| parsed(spelling?)),
            };
            return Some(
                d.filter(|&d| (d > 0) == self.claim.is_real())
                    .and_then(|d| at(d.unsigned_abs())),
            );
        }
        let spelling = spelling?;
        // Parsing costs more than most rows do.
        let expected = self.waiting.front().filter(|entry| {
            entry
                .field
                .as_ref()
                .is_some_and(|field| field.to_string() == spelling)
        });
        Some(expected.cloned().or_else(|| {
            self.entry_of(spelling.parse().ok()?)
                .filter(|entry| entry.position < END)
        }))
    }

    pub(crate) fn can_identify(&self, row: &Row) -> bool {
        self.identify(row).is_some()
    }

    /// The position that a row names.
    pub(crate) fn position(&self, row: &Row) -> Option<u128> {
        Some(self.identify(row)??.position)
    }

    pub(crate) fn spell(&self, entry: &Entry) -> String {
        match &entry.field {
            Some(field) => field.to_string(),
            None if self.claim.family().is_some() => {
                format!("discriminant {}", self.claim.signed(entry.position))
            }
            None => format!("conductor {}", entry.position),
        }
    }

    /// Takes the next row, and gives what is wrong with its place, and whether it is of the table at all. If so, it is
    /// now [`Roll::previous`]. A row that does not name its field is taken to be the one that is due.
    #[inline]
    pub(crate) fn call(&mut self, row: &Row) -> Result<(Option<String>, bool)> {
        let stranger = || Ok((Some("it does not belong in this table".to_owned()), false));
        let entry = match self.identify(row) {
            Some(Some(entry)) => entry,
            Some(None) => return stranger(),
            None => {
                let Some(due) = self.take(END)? else {
                    return stranger();
                };
                self.previous = Some(due);
                return Ok((None, true));
            }
        };
        // Irregular primes are too rare to be listed again.
        let may_skip = match &self.previous {
            None => self.claim.stripes.is_none() || self.claim.irregular,
            Some(previous) => self.claim.irregular && previous.position < entry.position,
        };
        if may_skip {
            self.move_to(entry.position);
        }
        let due = self.take(entry.position)?;
        let complaint = if due.as_ref() == Some(&entry) {
            None
        } else if !self.move_past(&entry)? {
            match self.previous.clone() {
                Some(previous) => drop(self.move_past(&previous)?),
                None => self.move_to(1),
            }
            return stranger();
        } else if self.previous.as_ref() == Some(&entry) {
            Some("it repeats the row before it".to_owned())
        } else {
            Some(due.map_or("it is out of order".to_owned(), |due| {
                format!(
                    "a row is missing or out of order: {} should come here",
                    self.spell(&due)
                )
            }))
        };
        self.previous = Some(entry);
        Ok((complaint, true))
    }

    /// The first row that a known range has after those that were called.
    pub(crate) fn first_absent(&mut self) -> Result<Option<Entry>> {
        if self.claim.stripes.is_none() || self.claim.irregular {
            Ok(None)
        } else {
            self.take(END)
        }
    }
}
