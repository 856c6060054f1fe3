//! Structured elimination: removes generators through relations in which they have the exponent ±1.

use multiversion::multiversion;

use super::Row;
use crate::runtime::{Cancel, Result};

/// Adds `factor` times the row `source` to the row `target`.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) target: u32,
    pub(super) source: u32,
    pub(super) factor: i32,
}

/// What is left of the matrix. It presents the same group.
pub(super) struct Core {
    /// The generators that remain.
    pub(super) columns: Vec<usize>,
    /// Each with its number in the input, the lightest first.
    pub(super) rows: Vec<(usize, Vec<i32>)>,
    pub(super) steps: Vec<Step>,
}

/// A pivot's row may be this heavy on average. A heavier one lengthens the determinants by more than it saves.
const MOST_PIVOT_ENTRY: u32 = 3;

/// Keeps the entries far inside 32 bits.
const MOST_WEIGHT: u64 = 1 << 24;

/// Does a step, keeps the counts of the columns' entries, and gives the new sum of the row's sizes.
#[multiversion(targets("x86_64+avx2"))]
fn add_multiple(target: &mut [i32], source: &[i32], factor: i32, counts: &mut [i32]) -> u32 {
    let mut weight = 0u32;
    for ((x, &y), count) in target.iter_mut().zip(source).zip(counts) {
        let sum = x.wrapping_add(factor.wrapping_mul(y));
        *count = count.wrapping_add(i32::from(*x == 0) - i32::from(sum == 0));
        (*x, weight) = (sum, weight.wrapping_add(sum.unsigned_abs()));
    }
    weight
}

/// The core; or the generators that no relation is left for, if there are any.
///
/// The sparsest column goes first, by its lightest row. Rows are stored whole, since a vector instruction adds eight
/// entries in less time than a merge takes for one.
pub(super) fn eliminate(
    width: usize,
    input: &[Row],
    cancel: &Cancel,
) -> Result<Result<Core, Vec<usize>>> {
    let (mut entries, mut counts) = (vec![0i32; width * input.len()], vec![0; width]);
    let mut weights = Vec::with_capacity(input.len());
    for (row, sparse) in entries.chunks_exact_mut(width).zip(input) {
        sparse
            .iter()
            .for_each(|&(column, exponent)| row[column as usize] += exponent);
        row.iter()
            .zip(&mut counts)
            .for_each(|(&x, count)| *count += i32::from(x != 0));
        weights.push(row.iter().map(|x| x.unsigned_abs()).sum::<u32>());
    }
    let (mut rows, mut columns): (Vec<usize>, Vec<usize>) =
        ((0..input.len()).collect(), (0..width).collect());
    // The columns before `open` are those not yet found to lack a pivot.
    let (mut open, mut steps, mut unrelated, mut involved) =
        (width, Vec::new(), Vec::new(), Vec::new());
    while let Some(column) = counts[..open]
        .iter()
        .min()
        .and_then(|least| counts[..open].iter().rposition(|count| count == least))
    {
        cancel.report_item("eliminating", width - open, width)?;
        // The column moves to the end of the open ones, and on to the very end if it goes.
        let last = columns.len() - 1;
        involved.clear();
        involved.extend(
            rows.iter()
                .map(|&row| (row, entries[row * width + column]))
                .filter(|&(_, x)| x != 0),
        );
        let pivot = involved
            .iter()
            .copied()
            .filter(|(_, x)| x.abs() == 1)
            .min_by_key(|&(row, _)| weights[row])
            .filter(|&(pivot, _)| {
                let is_safe = |&(row, x): &(usize, i32)| {
                    u64::from(weights[row])
                        + u64::from(x.unsigned_abs()) * u64::from(weights[pivot])
                        < MOST_WEIGHT
                };
                weights[pivot] <= MOST_PIVOT_ENTRY * (last as u32 + 8)
                    && involved.iter().all(is_safe)
            });
        if let Some((pivot, sign)) = pivot {
            let source = entries[pivot * width..][..=last].to_vec();
            for &(row, x) in &involved {
                // The pivot's row is cleared too, which takes it out of the counts.
                weights[row] = add_multiple(
                    &mut entries[row * width..][..=last],
                    &source,
                    -sign * x,
                    &mut counts,
                );
                steps.extend((row != pivot).then_some(Step {
                    target: row as u32,
                    source: pivot as u32,
                    factor: -sign * x,
                }));
            }
            rows.retain(|&row| row != pivot);
        }
        open -= 1;
        let goes = pivot.is_some() || involved.is_empty();
        let end = if goes { last } else { open };
        for (first, second) in [(column, open), (open, end)]
            .into_iter()
            .filter(|(first, second)| first != second)
        {
            rows.iter()
                .for_each(|row| entries.swap(row * width + first, row * width + second));
            columns.swap(first, second);
            counts.swap(first, second);
        }
        if goes {
            unrelated.extend(columns.pop().filter(|_| pivot.is_none()));
        }
    }
    if !unrelated.is_empty() {
        return Ok(Err(unrelated));
    }
    rows.sort_by_key(|&row| weights[row]);
    let rows = rows
        .into_iter()
        .map(|row| (row, entries[row * width..][..columns.len()].to_vec()))
        .collect();
    Ok(Ok(Core {
        columns,
        rows,
        steps,
    }))
}
