//! Structured elimination: removes generators through relations in which they have the exponent ±1.
//!
//! The sparsest column goes first, by its lightest row. The weight of a row is the sum of the sizes of its entries.

use multiversion::multiversion;
use smallvec::SmallVec;

use super::sparse::{LEAST_WIDTH, MOST_WEIGHT, Pivot, Row, Step, thin_out};
use crate::runtime::{Result, Workers};

/// A relation on the generators that remain.
#[derive(Default)]
pub(super) struct DenseRow {
    /// Its number in the input.
    pub(super) origin: usize,
    pub(super) entries: Vec<i32>,
}

/// What is left of the matrix. It presents the same group.
pub(super) struct Core {
    /// The generators that remain.
    pub(super) columns: Vec<usize>,
    /// The lightest first.
    pub(super) rows: Vec<DenseRow>,
    pub(super) steps: Vec<Step>,
    /// In the order of their use.
    pub(super) pivots: Vec<Pivot>,
}

/// A pivot's row may be this heavy on average. A heavier one lengthens the determinants by more than it saves.
const MOST_PIVOT_ENTRY: u32 = 3;

/// The average is taken as if a row had so many more columns, so that the last few columns can still find pivots.
const SPARE_COLUMNS: u32 = 7;

/// A step that changes no more entries than this is too short to share among threads.
const MOST_SERIAL_ENTRIES: usize = 1 << 20;

/// A generator in at most so many relations may still lose them all.
const MOST_RARE: usize = 5;

/// Does a step, keeps the counts of the columns' entries, and gives the row's new weight.
#[multiversion(targets("x86_64+avx2"))]
fn add_multiple(target: &mut [i32], source: &[i32], factor: i32, counts: &mut [i32]) -> u32 {
    let mut weight = 0u32;
    for ((x, &y), count) in target.iter_mut().zip(source).zip(counts) {
        let sum = x.wrapping_add(factor.wrapping_mul(y));
        *count = count.wrapping_add(i32::from(*x == 0) - i32::from(sum == 0));
        *x = sum;
        weight = weight.wrapping_add(sum.unsigned_abs());
    }
    weight
}

/// An entry other than 0 of the column in hand.
#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    value: i32,
}

/// The matrix during elimination.
///
/// Rows are stored whole, since a vector instruction adds eight entries in less time than a merge takes for one.
struct Matrix {
    /// Row i begins at i·`stride`.
    entries: Vec<i32>,
    stride: usize,
    /// The rows that have not been pivots.
    rows: Vec<usize>,
    /// The generator that each remaining column stands for.
    columns: Vec<usize>,
    /// How many entries of each column are not 0.
    counts: Vec<i32>,
    weights: Vec<u32>,
    steps: Vec<Step>,
    pivots: Vec<Pivot>,
}

impl Matrix {
    fn new(width: usize, input: &[Row]) -> Self {
        let mut entries = vec![0i32; width * input.len()];
        let mut counts = vec![0; width];
        let mut weights = Vec::with_capacity(input.len());
        for (row, sparse) in entries.chunks_exact_mut(width.max(1)).zip(input) {
            for &(column, exponent) in sparse {
                row[column as usize] += exponent;
            }
            for (&x, count) in row.iter().zip(&mut counts) {
                *count += i32::from(x != 0);
            }
            weights.push(row.iter().map(|x| x.unsigned_abs()).sum::<u32>());
        }
        Self {
            entries,
            stride: width,
            rows: (0..input.len()).collect(),
            columns: (0..width).collect(),
            counts,
            weights,
            steps: Vec::with_capacity(4 * input.len()),
            pivots: Vec::with_capacity(width),
        }
    }

    /// The last of the sparsest among the first `open` columns.
    fn sparsest_column(&self, open: usize) -> Option<usize> {
        let counts = &self.counts[..open];
        let least = counts.iter().min()?;
        counts.iter().rposition(|count| count == least)
    }

    /// Moves a column to another place, in exchange for the one there, and lists its entries.
    fn take_column(&mut self, column: usize, place: usize, involved: &mut Vec<Entry>) {
        // There is a spare slot, so that an entry can be written before it is known to count.
        involved.resize(self.counts[column] as usize + 1, Entry { row: 0, value: 0 });
        let mut count = 0;
        for &row in &self.rows {
            let entries = &mut self.entries[row * self.stride..][..=place];
            let value = entries[column];
            entries.swap(column, place);
            involved[count] = Entry { row, value };
            count += usize::from(value != 0);
        }
        involved.truncate(count);
        self.columns.swap(column, place);
        self.counts.swap(column, place);
    }

    /// The entry ±1 with the lightest row, unless that row is too heavy or would make another so.
    fn pivot(&self, involved: &[Entry]) -> Option<Entry> {
        let units = involved.iter().filter(|entry| entry.value.abs() == 1);
        let pivot = *units.min_by_key(|entry| self.weights[entry.row])?;
        let weight = self.weights[pivot.row];
        if weight > MOST_PIVOT_ENTRY * (self.columns.len() as u32 + SPARE_COLUMNS) {
            return None;
        }
        for entry in involved {
            let added = u64::from(entry.value.unsigned_abs()) * u64::from(weight);
            if u64::from(self.weights[entry.row]) + added >= MOST_WEIGHT {
                return None;
            }
        }
        Some(pivot)
    }

    /// Clears the pivot's column, and drops its row.
    fn clear_column(&mut self, pivot: Entry, involved: &[Entry], workers: &Workers) -> Result<()> {
        let width = self.columns.len();
        let source: SmallVec<[i32; 128]> =
            SmallVec::from_slice(&self.entries[pivot.row * self.stride..][..width]);
        let factor = |entry: &Entry| -pivot.value * entry.value;
        // The pivot's row is cleared too, which takes it out of the counts.
        if involved.len() * width > MOST_SERIAL_ENTRIES {
            self.add_on_threads(&source, involved, factor, workers)?;
        } else {
            for entry in involved {
                let target = &mut self.entries[entry.row * self.stride..][..width];
                self.weights[entry.row] =
                    add_multiple(target, &source, factor(entry), &mut self.counts);
            }
        }
        let others = involved.iter().filter(|entry| entry.row != pivot.row);
        self.steps.extend(others.map(|entry| Step {
            target: entry.row as u32,
            source: pivot.row as u32,
            factor: factor(entry),
        }));
        self.rows.retain(|&row| row != pivot.row);
        Ok(())
    }

    /// Adds multiples of a row to those of some entries, which are in increasing order of their rows.
    fn add_on_threads(
        &mut self,
        source: &[i32],
        involved: &[Entry],
        factor: impl Fn(&Entry) -> i32,
        workers: &Workers,
    ) -> Result<()> {
        let mut entries = involved.iter().peekable();
        let rows = self
            .entries
            .chunks_exact_mut(self.stride)
            .zip(&mut self.weights);
        let with_factor =
            |(row, target)| Some((target, factor(entries.next_if(|entry| entry.row == row)?)));
        let mut targets: Vec<_> = rows.enumerate().filter_map(with_factor).collect();
        let changes = workers.map_parts(&mut targets, true, |_, part| {
            let mut changes = vec![0; source.len()];
            for ((target, weight), factor) in part {
                **weight = add_multiple(target, source, *factor, &mut changes);
            }
            changes
        })?;
        for changes in changes {
            for (count, change) in self.counts.iter_mut().zip(changes) {
                *count += change;
            }
        }
        Ok(())
    }

    fn swap_columns(&mut self, first: usize, second: usize) {
        if first == second {
            return;
        }
        for row in &self.rows {
            let start = row * self.stride;
            self.entries.swap(start + first, start + second);
        }
        self.columns.swap(first, second);
        self.counts.swap(first, second);
    }

    /// The last column takes its place.
    fn remove_column(&mut self, column: usize) {
        self.swap_columns(column, self.columns.len() - 1);
        self.columns.pop();
    }

    fn into_core(mut self) -> Core {
        self.rows.sort_by_key(|&row| self.weights[row]);
        let mut rows = Vec::with_capacity(self.rows.len());
        for origin in self.rows {
            let entries = self.entries[origin * self.stride..][..self.columns.len()].to_vec();
            rows.push(DenseRow { origin, entries });
        }
        Core {
            columns: self.columns,
            rows,
            steps: self.steps,
            pivots: self.pivots,
        }
    }
}

/// The core; or the generators that no relation is left for, if there are any.
pub(super) fn eliminate(
    width: usize,
    input: &[Row],
    workers: &Workers,
) -> Result<Result<Core, Vec<usize>>> {
    if width < LEAST_WIDTH {
        return eliminate_densely(width, input, workers);
    }
    let thin = thin_out(width, input, &workers.cancel)?;
    let as_given = |columns: Vec<usize>| {
        columns
            .into_iter()
            .map(|column| thin.columns[column])
            .collect()
    };
    let mut core = match eliminate_densely(thin.columns.len(), &thin.rows, workers)? {
        Ok(core) => core,
        Err(unrelated) => return Ok(Err(as_given(unrelated))),
    };
    for row in &mut core.rows {
        row.origin = thin.origins[row.origin];
    }
    let columns = as_given(core.columns);
    let mut steps = thin.steps;
    steps.extend(core.steps.into_iter().map(|step| Step {
        target: thin.origins[step.target as usize] as u32,
        source: thin.origins[step.source as usize] as u32,
        ..step
    }));
    let mut pivots = thin.pivots;
    pivots.extend(core.pivots.into_iter().map(|pivot| Pivot {
        column: thin.columns[pivot.column],
        origin: thin.origins[pivot.origin],
    }));
    Ok(Ok(Core {
        pivots,
        columns,
        rows: core.rows,
        steps,
    }))
}

fn eliminate_densely(
    width: usize,
    input: &[Row],
    workers: &Workers,
) -> Result<Result<Core, Vec<usize>>> {
    let mut matrix = Matrix::new(width, input);
    // The columns before `open` are those not yet found to lack a pivot.
    let mut open = width;
    let mut unrelated = Vec::new();
    let mut involved = Vec::new();
    while let Some(column) = matrix.sparsest_column(open) {
        workers
            .cancel
            .report_item("eliminating", width - open, width)?;
        open -= 1;
        matrix.take_column(column, open, &mut involved);
        // A generator is left with no relation early or not at all, and then the rest of the work would be lost.
        if !unrelated.is_empty() && involved.len() > MOST_RARE {
            break;
        }
        let pivot = matrix.pivot(&involved);
        if let Some(pivot) = pivot {
            matrix.clear_column(pivot, &involved, workers)?;
            matrix.pivots.push(Pivot {
                column: matrix.columns[open],
                origin: pivot.row,
            });
        }
        if involved.is_empty() {
            unrelated.push(matrix.columns[open]);
        }
        if pivot.is_some() || involved.is_empty() {
            matrix.remove_column(open);
        }
    }
    if !unrelated.is_empty() {
        return Ok(Err(unrelated));
    }
    Ok(Ok(matrix.into_core()))
}
