//! Statistics of a stored table, gathered in one pass and in constant memory.

mod prediction;
mod summary;

use dashu_int::UBig;

pub(crate) use self::summary::{Figure, Section, Stage, Summary};
use super::stored::{Claim, Count, Regulator, Row};
use crate::runtime::{Error, Result};

/// Class numbers and odd parts up to this are counted singly, as in Lakein's table.
const LARGEST_COUNTED: usize = 30;

/// The primes whose multiples are counted. The ranks are counted for the first [`RANKED`].
const PRIMES: [u64; 8] = [2, 3, 5, 7, 11, 13, 17, 19];
const RANKED: usize = 4;

/// Ranks from this on are counted together.
const HIGH_RANK: usize = 16;

/// The counts are kept after these multiples of each power of 10 rows, which are evenly spread on a logarithmic axis.
const STAGES: [u64; 10] = [10, 13, 16, 20, 25, 32, 40, 50, 63, 80];

/// The counts whose growth is followed. Index 0 stands for all that are larger than [`LARGEST_COUNTED`].
#[derive(Clone, Default)]
struct Counts {
    rows: u64,
    class_numbers: [u64; LARGEST_COUNTED + 1],
    odd_parts: [u64; LARGEST_COUNTED + 1],
    multiples: [u64; PRIMES.len()],
}

/// The first row with the greatest of some value.
struct Extreme<T>(Option<(T, String)>);

impl<T> Default for Extreme<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: PartialOrd + Clone> Extreme<T> {
    #[inline]
    fn offer(&mut self, value: &T, row: &Row) {
        if self.0.as_ref().is_none_or(|(record, _)| value > record) {
            self.0 = Some((value.clone(), place(row)));
        }
    }
}

fn place(row: &Row) -> String {
    row.name().unwrap_or_else(|| format!("line {}", row.line))
}

#[derive(Default)]
pub(crate) struct Statistics {
    /// Whether the numbers are the relative class numbers of orders.
    is_relative: bool,
    counts: Counts,
    /// The counts at each stage, and the row that completed it.
    stages: Vec<(Counts, String)>,
    next_stage: u64,
    ranks: [[u64; HIGH_RANK + 1]; RANKED],
    /// The rows with a known group, and those of them in which it, and its odd part, is not cyclic.
    groups: u64,
    non_cyclic: u64,
    non_cyclic_odd_part: u64,
    conditional: u64,
    /// The rows with a negative discriminant, and those with a positive one.
    signs: [u64; 2],
    largest: Extreme<UBig>,
    smallest: Extreme<std::cmp::Reverse<UBig>>,
    highest_ranks: [Extreme<usize>; RANKED],
    largest_regulator: Option<(f64, Regulator, String)>,
    last_trivial: Option<Row>,
}

/// A word that the same [`PRIMES`] divide as n, and the same squares of the first [`RANKED`].
#[inline]
fn reduced(n: &UBig) -> u64 {
    const MODULUS: u64 = 2 * 2 * 3 * 3 * 5 * 5 * 7 * 7 * 11 * 13 * 17 * 19;
    u64::try_from(n).unwrap_or_else(|_| n % MODULUS)
}

impl Statistics {
    pub(crate) fn new(claim: Option<&Claim>) -> Self {
        Self {
            is_relative: claim.is_some_and(|claim| claim.family().is_none()),
            next_stage: 100,
            ..Self::default()
        }
    }

    #[inline]
    fn push_ranks(&mut self, row: &Row, h: u64) {
        let mut ranks = [Some(0); RANKED];
        for (rank, p) in ranks.iter_mut().zip(PRIMES) {
            *rank = match &row.class_group {
                Some(group) => Some(
                    group
                        .iter()
                        .filter(|factor| reduced(factor).is_multiple_of(p))
                        .count(),
                ),
                None => (!h.is_multiple_of(p * p)).then_some(usize::from(h.is_multiple_of(p))),
            };
        }
        for (index, rank) in ranks
            .into_iter()
            .enumerate()
            .filter_map(|(index, rank)| Some((index, rank?)))
        {
            self.ranks[index][rank.min(HIGH_RANK)] += 1;
            self.highest_ranks[index].offer(&rank, row);
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, row: &Row) -> Result<()> {
        let h = if self.is_relative {
            row.count(Count::RelativeClassNumber).cloned()
        } else {
            row.class_number()
        };
        let h = h.ok_or_else(|| {
            let column = if self.is_relative {
                "relative_class_number"
            } else {
                "class_number or class_group"
            };
            Error::Invalid(format!(
                "line {}: statistics need a value in the column {column}",
                row.line
            ))
        })?;
        if let Some(group) = &row.class_group {
            if group.iter().product::<UBig>() != h
                || group
                    .windows(2)
                    .any(|pair| !(&pair[1] % &pair[0]).is_zero())
            {
                return Err(Error::Invalid(format!(
                    "line {}: the class group is not a list of invariant factors whose product is the class number",
                    row.line
                )));
            }
            self.groups += 1;
            if let [.., second_largest, _] = &group[..] {
                self.non_cyclic += 1;
                self.non_cyclic_odd_part += u64::from(second_largest.count_ones() > 1);
            }
        }
        let slot = |n: &UBig| {
            usize::try_from(n)
                .ok()
                .filter(|&n| n <= LARGEST_COUNTED)
                .unwrap_or(0)
        };
        let (counts, word) = (&mut self.counts, reduced(&h));
        counts.rows += 1;
        counts.class_numbers[slot(&h)] += 1;
        counts.odd_parts[slot(&(&h >> h.trailing_zeros().unwrap_or(0)))] += 1;
        counts
            .multiples
            .iter_mut()
            .zip(PRIMES)
            .for_each(|(count, p)| *count += u64::from(word.is_multiple_of(p)));
        if counts.rows == self.next_stage {
            self.stages.push((counts.clone(), place(row)));
            self.next_stage =
                STAGES[self.stages.len() % 10] * 10u64.pow(1 + self.stages.len() as u32 / 10);
        }
        self.push_ranks(row, word);
        self.conditional += u64::from(row.is_proved == Some(false));
        if let Some(d) = &row.discriminant {
            self.signs[usize::from(*d > 0.into())] += 1;
        }
        if let Some((ln, regulator)) = row
            .regulator
            .filter(|value| !value.is_one())
            .map(|value| (value.ln(), value))
            && self
                .largest_regulator
                .as_ref()
                .is_none_or(|(record, ..)| ln > *record)
        {
            self.largest_regulator = Some((ln, regulator, place(row)));
        }
        if h.is_one() {
            self.last_trivial
                .get_or_insert_default()
                .copy_name_from(row);
        }
        self.largest.offer(&h, row);
        self.smallest.offer(&std::cmp::Reverse(h), row);
        Ok(())
    }
}
