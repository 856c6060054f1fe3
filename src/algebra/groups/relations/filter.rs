//! Drops the generators that are not needed and have too few relations.
//!
//! A generator that is in one relation only can be written in the others, and says nothing of them. So it may go with that
//! relation, unless it is among those that are known to generate the group.

use super::sparse::Row;

/// The part of a matrix that is left.
pub(crate) struct Filtered {
    /// The given generator that each column stands for, in increasing order.
    pub(crate) columns: Vec<usize>,
    /// The number of each row in the input.
    pub(crate) origins: Vec<usize>,
    pub(crate) rows: Vec<Row>,
    /// The needed generators that have an odd exponent in no row.
    pub(crate) uncovered: Vec<usize>,
}

/// Keeps the first `needed` generators, and of the others those in at least two rows. No row may have a column twice.
pub(crate) fn filter(width: usize, needed: usize, rows: &[Row]) -> Filtered {
    let mut counts = vec![0u32; width];
    // The sum of the numbers of a column's rows, which tells the last of them.
    let mut holders = vec![0usize; width];
    for (number, row) in rows.iter().enumerate() {
        for &(column, _) in row {
            counts[column as usize] += 1;
            holders[column as usize] += number;
        }
    }
    let mut is_kept = vec![true; rows.len()];
    let mut open: Vec<usize> = (needed..width).collect();
    while let Some(column) = open.pop() {
        if column < needed || counts[column] != 1 {
            continue;
        }
        let number = holders[column];
        is_kept[number] = false;
        for &(other, _) in &rows[number] {
            counts[other as usize] -= 1;
            holders[other as usize] -= number;
            open.push(other as usize);
        }
    }

    let columns: Vec<usize> = (0..width)
        .filter(|&column| column < needed || counts[column] > 0)
        .collect();
    let mut places = vec![0; width];
    for (place, &column) in (0..).zip(&columns) {
        places[column] = place;
    }
    let origins: Vec<usize> = (0..rows.len()).filter(|&number| is_kept[number]).collect();
    let mut is_covered = vec![false; width];
    let mut renumbered = Vec::with_capacity(origins.len());
    for &number in &origins {
        let mut row = rows[number].clone();
        for (column, exponent) in &mut row {
            is_covered[*column as usize] |= *exponent % 2 != 0;
            *column = places[*column as usize];
        }
        renumbered.push(row);
    }
    Filtered {
        uncovered: (0..needed).filter(|&column| !is_covered[column]).collect(),
        columns,
        origins,
        rows: renumbered,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_lone_generators_goes_and_the_needed_ones_stay() {
        let rows = [
            vec![(0, 1), (4, 1)],
            vec![(1, 1), (2, 1), (3, -1)],
            vec![(0, 2), (4, -1)],
            vec![(0, 1), (3, 1)],
        ];
        let filtered = filter(6, 2, &rows);
        assert_eq!(filtered.columns, [0, 1, 4]);
        assert_eq!(filtered.origins, [0, 2]);
        assert_eq!(filtered.rows, [[(0, 1), (2, 1)], [(0, 2), (2, -1)]]);
        assert_eq!(filtered.uncovered, [1]);
    }
}
