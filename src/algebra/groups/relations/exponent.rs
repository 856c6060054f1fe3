//! A guess at the exponent of a presented group, for a small part of the cost of its order. Nothing here is proved.
//!
//! Let A be a square matrix of independent relations, and v a random vector. Then x ↦ x·A⁻¹v modulo 1 is a random character of
//! A's group. Its least multiple that is 0 on some further relations is a random character of the whole group, and the
//! order of that is the exponent, or a small factor less.

use dashu_base::Gcd;
use dashu_int::UBig;

use super::elimination::eliminate;
use super::lifting::{Lifting, columns_of, unit_row};
use super::sparse::Row;
use crate::runtime::{Result, Workers};

/// The further relations that are used. They cost next to nothing.
const MOST_FURTHER: usize = 40;

/// The coordinates whose denominators are taken for that of all.
const SAMPLED: usize = 8;

fn lcm(numbers: &[UBig]) -> UBig {
    numbers
        .iter()
        .fold(UBig::ONE, |all, n| n / n.gcd(&all) * all)
}

/// The guess; or, if the group is infinite, generators that need more relations.
pub(crate) fn guess_exponent(
    width: usize,
    given: &[Row],
    workers: &Workers,
) -> Result<Result<UBig, Vec<usize>>> {
    let core = match eliminate(width, given, workers)? {
        Ok(core) => core,
        Err(unrelated) => return Ok(Err(unrelated)),
    };
    let width = core.columns.len();
    let rows: Vec<&[i32]> = core.rows.iter().map(|row| &row.entries[..]).collect();
    let transpose = columns_of(&rows, &(0..width).collect::<Vec<_>>());
    let lifting = match Lifting::new(
        &transpose.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        workers,
    )? {
        Ok(found) => found,
        Err(dependent) => {
            return Ok(Err(dependent
                .into_iter()
                .map(|index| core.columns[index])
                .collect()));
        }
    };
    drop(transpose);
    let further = (0..rows.len()).filter(|row| lifting.independent.binary_search(row).is_err());

    let mut elements: Vec<Vec<i32>> = further
        .take(MOST_FURTHER)
        .map(|row| rows[row].to_vec())
        .collect();
    let relations = elements.len();
    elements.extend((0..width.min(SAMPLED)).map(|index| unit_row(width, index)));
    let orders = lifting.denominators_of_products(&elements, workers)?;
    Ok(Ok(lcm(&orders) / lcm(&orders[..relations])))
}
