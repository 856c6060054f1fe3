//! The Smith form of a matrix of relations, modulo a multiple of the group's exponent.

use dashu_base::{Gcd, RemEuclid};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::modular::Reduced;
use dashu_int::{IBig, UBig};

use crate::runtime::{Cancel, Result};

/// A cyclic factor: its order, and a generator as columns with their exponents.
pub(crate) type Cyclic = (UBig, Vec<(usize, UBig)>);

/// Removes each column that has an invertible entry. Gives the other columns, and the rows that remain on them.
fn remove_units<T: Clone + Into<IBig>>(
    rows: &[Vec<T>],
    width: usize,
    modulus: &UBig,
    cancel: &Cancel,
) -> Result<(Vec<usize>, Vec<Vec<UBig>>)> {
    let ring = ConstDivisor::new(modulus.clone());
    let mut rows: Vec<Vec<Reduced>> = rows
        .iter()
        .map(|row| row.iter().map(|x| ring.reduce(x.clone().into())).collect())
        .collect();
    let mut columns: Vec<usize> = (0..width).collect();
    for column in (0..width).rev() {
        cancel.report_item("Smith form", width - 1 - column, width)?;
        let Some((index, inverse)) = rows
            .iter()
            .enumerate()
            .find_map(|(index, row)| Some((index, row[column].inv()?)))
        else {
            continue;
        };
        let mut pivot = rows.swap_remove(index);
        pivot.swap_remove(column);
        columns.swap_remove(column);
        for row in &mut rows {
            let factor = row.swap_remove(column) * &inverse;
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(x, y)| *x -= &factor * y);
        }
    }
    Ok((
        columns,
        rows.iter()
            .map(|row| row.iter().map(Reduced::residue).collect())
            .collect(),
    ))
}

/// x − factor·y modulo m, entry by entry.
fn subtract(x: &mut [UBig], factor: &IBig, y: &[UBig], modulus: &UBig) {
    x.iter_mut()
        .zip(y)
        .for_each(|(x, y)| *x = (x.as_ibig() - factor * y).rem_euclid(modulus.as_ibig()));
}

/// The cyclic factors, each dividing the next, of the group with these relations and the exponent `modulus`.
pub(crate) fn cyclic_factors<T: Clone + Into<IBig>>(
    rows: &[Vec<T>],
    width: usize,
    modulus: &UBig,
    cancel: &Cancel,
) -> Result<Vec<Cyclic>> {
    if modulus.is_one() {
        return Ok(Vec::new());
    }
    let (columns, mut rows) = remove_units(rows, width, modulus, cancel)?;
    let mut generators: Vec<Vec<UBig>> = (0..columns.len())
        .map(|i| (0..columns.len()).map(|j| (i == j).into()).collect())
        .collect();
    let mut factors = Vec::new();
    while !generators.is_empty() {
        // Euclid's algorithm on the whole matrix: the least entry reduces its column and its row.
        let places = (0..rows.len()).flat_map(|i| (0..generators.len()).map(move |j| (i, j)));
        let Some((i, j)) = places
            .filter(|&(i, j)| !rows[i][j].is_zero())
            .min_by_key(|&(i, j)| &rows[i][j])
        else {
            factors.extend(
                generators
                    .drain(..)
                    .map(|generator| (modulus.clone(), generator)),
            );
            break;
        };
        let mut pivot = rows.swap_remove(i);
        for row in &mut rows {
            let quotient = IBig::from(&row[j] / &pivot[j]);
            subtract(row, &quotient, &pivot, modulus);
        }
        if rows.iter().all(|row| row[j].is_zero()) {
            for k in (0..generators.len()).filter(|&k| k != j) {
                let (quotient, other) = (&pivot[k] / &pivot[j], generators[k].clone());
                pivot[k] = &pivot[k] % &pivot[j];
                subtract(&mut generators[j], &-IBig::from(quotient), &other, modulus);
            }
            if pivot.iter().filter(|x| !x.is_zero()).count() == 1 {
                pivot[j] = (&pivot[j]).gcd(modulus);
                // The order must divide all that is left, or a row that it does not divide is brought in.
                let Some(other) = rows
                    .iter()
                    .find(|row| row.iter().any(|x| !(x % &pivot[j]).is_zero()))
                else {
                    rows.iter_mut().for_each(|row| drop(row.swap_remove(j)));
                    factors.push((pivot.swap_remove(j), generators.swap_remove(j)));
                    continue;
                };
                for k in (0..generators.len()).filter(|&k| k != j) {
                    let (quotient, generator) = (&other[k] / &pivot[j], generators[k].clone());
                    pivot[k] = &other[k] % &pivot[j];
                    subtract(
                        &mut generators[j],
                        &-IBig::from(quotient),
                        &generator,
                        modulus,
                    );
                }
            }
        }
        rows.push(pivot);
    }
    let spelt = |(order, exponents): (UBig, Vec<UBig>)| {
        (
            order,
            columns
                .iter()
                .copied()
                .zip(exponents)
                .filter(|(_, exponent)| !exponent.is_zero())
                .collect(),
        )
    };
    Ok(factors
        .into_iter()
        .filter(|(order, _)| !order.is_one())
        .map(spelt)
        .collect())
}
