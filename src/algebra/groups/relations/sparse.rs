//! The first steps of the elimination in a wide matrix, on sparse rows.
//!
//! Most generators of a long factor base are in very few relations. They are removed here, so that the dense matrix
//! that follows fits the cache and the memory.

use crate::runtime::{Cancel, Result};

/// Generators, perhaps repeated, with exponents.
pub(crate) type Row = Vec<(u32, i32)>;

/// Adds `factor` times the row `source` to the row `target`.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) target: u32,
    pub(super) source: u32,
    pub(super) factor: i32,
}

/// The row that has removed a generator.
#[derive(Clone, Copy)]
pub(crate) struct Pivot {
    pub(crate) column: usize,
    /// Its number in the input.
    pub(crate) origin: usize,
}

/// Keeps the entries far inside 32 bits.
pub(super) const MOST_WEIGHT: u64 = 1 << 24;

/// A narrower matrix is quicker on whole rows.
pub(super) const LEAST_WIDTH: usize = 400;

/// It stops once one entry in so many is not 0.
const LEAST_SPARSITY: usize = 10;

/// What the sparse steps leave.
pub(super) struct Remainder {
    /// The generator that each column stands for.
    pub(super) columns: Vec<usize>,
    /// The number of each row in the input.
    pub(super) origins: Vec<usize>,
    pub(super) rows: Vec<Row>,
    pub(super) steps: Vec<Step>,
    pub(super) pivots: Vec<Pivot>,
}

/// The row by increasing columns, with no column twice and no zero.
pub(crate) fn merged(mut entries: Row) -> Row {
    entries.sort_unstable_by_key(|&(column, _)| column);
    entries.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        if is_same {
            earlier.1 += later.1;
        }
        is_same
    });
    entries.retain(|&(_, value)| value != 0);
    entries
}

/// The sum of a row and a multiple of another, both by increasing columns.
fn plus_multiple(row: &Row, other: &Row, factor: i32) -> Row {
    let mut sum = Row::with_capacity(row.len() + other.len());
    let mut rest = row.iter().copied().peekable();
    for &(column, value) in other {
        while let Some(entry) = rest.next_if(|entry| entry.0 < column) {
            sum.push(entry);
        }
        let own = rest
            .next_if(|entry| entry.0 == column)
            .map_or(0, |entry| entry.1);
        if own + factor * value != 0 {
            sum.push((column, own + factor * value));
        }
    }
    sum.extend(rest);
    sum
}

fn weight(row: &Row) -> u64 {
    row.iter()
        .map(|&(_, value)| u64::from(value.unsigned_abs()))
        .sum()
}

fn entry(row: &Row, column: u32) -> i32 {
    let place = row.binary_search_by_key(&column, |&(column, _)| column);
    place.map_or(0, |place| row[place].1)
}

struct Matrix {
    /// A pivot's row is emptied.
    rows: Vec<Row>,
    is_pivot: Vec<bool>,
    /// The rows that have had an entry in each column, perhaps more than once.
    holders: Vec<Vec<u32>>,
    /// How many entries of each column are not 0.
    counts: Vec<usize>,
    steps: Vec<Step>,
    pivots: Vec<Pivot>,
}

impl Matrix {
    fn set_row(&mut self, index: usize, row: Row) {
        let old = std::mem::take(&mut self.rows[index]);
        for &(column, _) in &old {
            self.counts[column as usize] -= 1;
        }
        let mut earlier = old.iter().peekable();
        for &(column, _) in &row {
            self.counts[column as usize] += 1;
            while earlier.next_if(|entry| entry.0 < column).is_some() {}
            if earlier.peek().is_none_or(|entry| entry.0 != column) {
                self.holders[column as usize].push(index as u32);
            }
        }
        self.rows[index] = row;
    }

    /// Removes a generator by the lightest row in which it has the exponent ±1, if there is one and no row grows too heavy.
    fn remove(&mut self, column: u32) -> Option<()> {
        let holders = &mut self.holders[column as usize];
        holders.sort_unstable();
        holders.dedup();
        holders.retain(|&index| entry(&self.rows[index as usize], column) != 0);
        let involved = holders.clone();

        let row = |index: u32| &self.rows[index as usize];
        let units = involved
            .iter()
            .filter(|&&index| entry(row(index), column).abs() == 1);
        let pivot = *units.min_by_key(|&&index| weight(row(index)))?;
        let source = row(pivot).clone();
        let of_source = weight(&source);
        let grown = |index: u32| {
            weight(row(index)) + u64::from(entry(row(index), column).unsigned_abs()) * of_source
        };
        if involved.iter().any(|&index| grown(index) >= MOST_WEIGHT) {
            return None;
        }

        for target in involved.into_iter().filter(|&index| index != pivot) {
            let own = &self.rows[target as usize];
            let factor = -entry(&source, column) * entry(own, column);
            let sum = plus_multiple(own, &source, factor);
            self.set_row(target as usize, sum);
            self.steps.push(Step {
                target,
                source: pivot,
                factor,
            });
        }
        self.set_row(pivot as usize, Row::new());
        self.is_pivot[pivot as usize] = true;
        self.pivots.push(Pivot {
            column: column as usize,
            origin: pivot as usize,
        });
        Some(())
    }

    fn into_remainder(self, columns: Vec<usize>) -> Remainder {
        let mut places = vec![0; self.counts.len()];
        for (place, &column) in (0..).zip(&columns) {
            places[column] = place;
        }
        let origins: Vec<usize> = (0..self.rows.len())
            .filter(|&index| !self.is_pivot[index])
            .collect();
        let renumbered = |&index: &usize| {
            let entries = self.rows[index].iter();
            entries
                .map(|&(column, value)| (places[column as usize], value))
                .collect()
        };
        Remainder {
            columns,
            rows: origins.iter().map(renumbered).collect(),
            origins,
            steps: self.steps,
            pivots: self.pivots,
        }
    }
}

/// Removes the generators that are in one relation, then those in two, and so on while the matrix is sparse and wide.
pub(super) fn thin_out(width: usize, input: &[Row], cancel: &Cancel) -> Result<Remainder> {
    let mut matrix = Matrix {
        rows: vec![Row::new(); input.len()],
        is_pivot: vec![false; input.len()],
        holders: vec![Vec::new(); width],
        counts: vec![0; width],
        steps: Vec::new(),
        pivots: Vec::new(),
    };
    for (index, row) in input.iter().enumerate() {
        matrix.set_row(index, merged(row.clone()));
    }
    let mut columns: Vec<usize> = (0..width).collect();
    let mut most_count = 1;
    while columns.len() > LEAST_WIDTH / 2 && most_count <= input.len() {
        let entries: usize = matrix.counts.iter().sum();
        if entries * LEAST_SPARSITY > columns.len().pow(2) {
            break;
        }
        cancel.report("eliminating", 1.0 - columns.len() as f64 / width as f64)?;
        let before = columns.len();
        columns.retain(|&column| {
            matrix.counts[column] > most_count || matrix.remove(column as u32).is_none()
        });
        // A pass that removes much has made other columns as light.
        if 50 * (before - columns.len()) < before {
            most_count += 1 + most_count / 8;
        }
    }
    Ok(matrix.into_remainder(columns))
}
