//! The Smith form of a matrix of relations, modulo a multiple of the group's exponent.
//!
//! Most columns have an invertible entry, and go by plain elimination. Euclid's algorithm then runs on the small
//! matrix that is left, and keeps track of the generators.

use dashu_base::{Gcd, RemEuclid};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::modular::Reduced;
use dashu_int::{IBig, UBig};
use multiversion::multiversion;

use super::echelon::add_multiple;
use crate::algebra::matrices::hermite::hermite_form;
use crate::algebra::matrices::linear::{Vector, unit_vector};
use crate::arith::modular::{big_residue, gcd, inverse_of_word};
use crate::runtime::{Cancel, Result, verify};

/// A cyclic factor: its order, and a generator as columns with their exponents.
pub(crate) type Cyclic = (UBig, Vec<(usize, UBig)>);

/// Relations on some generators, modulo a number.
struct Matrix<'a> {
    modulus: &'a UBig,
    rows: Vec<Vec<UBig>>,
    /// The given columns that had no invertible entry.
    columns: Vec<usize>,
    /// The generator that each entry of a row stands for, as exponents on `columns`.
    generators: Vec<Vec<UBig>>,
}

struct Place {
    row: usize,
    column: usize,
}

/// Takes out the first row with an invertible entry in this column, and clears and removes the column with it. Says
/// whether there was such a row.
fn remove_column(rows: &mut Vec<Vec<Reduced>>, column: usize) -> bool {
    for index in 0..rows.len() {
        let Some(inverse) = rows[index][column].inv() else {
            continue;
        };
        let mut pivot = rows.swap_remove(index);
        pivot.swap_remove(column);
        for row in rows.iter_mut() {
            let factor = row.swap_remove(column) * &inverse;
            for (x, y) in row.iter_mut().zip(&pivot) {
                *x -= &factor * y;
            }
        }
        return true;
    }
    false
}

/// The modulus, if a residue and `width` products of residues fit a word together.
fn as_word(modulus: &UBig, width: usize) -> Option<u64> {
    let word = u64::from(u32::try_from(modulus).ok()?);
    (word * word).checked_mul(width as u64 + 1).map(|_| word)
}

#[multiversion(targets("x86_64+avx2"))]
fn add_to_sums(sums: &mut [u64], pivot: &[u32], factor: u32) {
    add_multiple(sums, pivot, factor);
}

/// The same as [`remove_column`], on entries that are reduced only when they are read.
fn remove_column_of_words(rows: &mut Vec<Vec<u64>>, column: usize, modulus: u64) -> bool {
    let is_invertible = |row: &Vec<u64>| gcd(row[column] % modulus, modulus) == 1;
    let Some(index) = rows.iter().position(is_invertible) else {
        return false;
    };
    let mut pivot = rows.swap_remove(index);
    let scale = modulus - inverse_of_word(pivot.swap_remove(column) % modulus, modulus);
    let pivot: Vec<u32> = pivot
        .iter()
        .map(|sum| (sum % modulus * scale % modulus) as u32)
        .collect();
    for row in rows {
        let factor = row.swap_remove(column) % modulus;
        if factor != 0 {
            add_to_sums(row, &pivot, factor as u32);
        }
    }
    true
}

/// x − factor·y modulo m, entry by entry.
fn subtract(x: &mut [UBig], factor: &IBig, y: &[UBig], modulus: &UBig) {
    for (x, y) in x.iter_mut().zip(y) {
        *x = (x.as_ibig() - factor * y).rem_euclid(modulus.as_ibig());
    }
}

impl<'a> Matrix<'a> {
    /// Removes each column that has an invertible entry.
    fn without_units<T: Clone + Into<IBig>>(
        given: &[Vec<T>],
        width: usize,
        modulus: &'a UBig,
        cancel: &Cancel,
    ) -> Result<Self> {
        let mut columns: Vec<usize> = (0..width).collect();
        let mut remove_columns = |remove: &mut dyn FnMut(usize) -> bool| {
            for column in (0..width).rev() {
                cancel.report_item("Smith form", width - 1 - column, width)?;
                if remove(column) {
                    columns.swap_remove(column);
                }
            }
            Ok(())
        };
        let mut rows = Vec::with_capacity(given.len());
        if let Some(word) = as_word(modulus, width) {
            let residue = |x: &T| big_residue(&x.clone().into(), word);
            let mut sums: Vec<Vec<u64>> = given
                .iter()
                .map(|row| row.iter().map(residue).collect())
                .collect();
            remove_columns(&mut |column| remove_column_of_words(&mut sums, column, word))?;
            for row in &sums {
                rows.push(row.iter().map(|sum| UBig::from(sum % word)).collect());
            }
        } else {
            let ring = ConstDivisor::new(modulus.clone());
            let residue = |x: &T| ring.reduce(x.clone().into());
            let mut reduced: Vec<Vec<Reduced>> = given
                .iter()
                .map(|row| row.iter().map(residue).collect())
                .collect();
            remove_columns(&mut |column| remove_column(&mut reduced, column))?;
            for row in &reduced {
                rows.push(row.iter().map(Reduced::residue).collect());
            }
        }
        let mut generators = Vec::with_capacity(columns.len());
        for i in 0..columns.len() {
            generators.push((0..columns.len()).map(|j| UBig::from(i == j)).collect());
        }
        Ok(Self {
            modulus,
            rows,
            columns,
            generators,
        })
    }

    /// The first of the least entries other than 0.
    fn least_entry(&self) -> Option<Place> {
        let mut least: Option<&UBig> = None;
        let mut place = None;
        for (row, entries) in self.rows.iter().enumerate() {
            for (column, entry) in entries.iter().enumerate() {
                if !entry.is_zero() && least.is_none_or(|least| entry < least) {
                    least = Some(entry);
                    place = Some(Place { row, column });
                }
            }
        }
        place
    }

    /// Reduces the pivot's row modulo its entry j, which is alone in its column. That changes generator j.
    fn reduce_row(&mut self, pivot: &mut [UBig], j: usize) {
        for k in 0..pivot.len() {
            if k == j {
                continue;
            }
            let quotient = IBig::from(&pivot[k] / &pivot[j]);
            pivot[k] = &pivot[k] % &pivot[j];
            let other = self.generators[k].clone();
            subtract(&mut self.generators[j], &-quotient, &other, self.modulus);
        }
    }

    /// A step of Euclid's algorithm: entry j of a row that has been taken out reduces its column and its row. Says
    /// whether that entry is now the order of a cyclic factor.
    fn isolate(&mut self, pivot: &mut Vec<UBig>, j: usize) -> bool {
        for row in &mut self.rows {
            let quotient = IBig::from(&row[j] / &pivot[j]);
            subtract(row, &quotient, pivot, self.modulus);
        }
        if self.rows.iter().any(|row| !row[j].is_zero()) {
            return false;
        }
        self.reduce_row(pivot, j);
        if pivot.iter().filter(|x| !x.is_zero()).count() > 1 {
            return false;
        }
        let order = (&pivot[j]).gcd(self.modulus);
        // The order must divide all that is left, or a row that it does not divide is brought in.
        let is_undivided = |row: &&Vec<UBig>| row.iter().any(|x| !(x % &order).is_zero());
        let Some(undivided) = self.rows.iter().find(is_undivided) else {
            pivot[j] = order;
            return true;
        };
        pivot.clone_from(undivided);
        pivot[j] = order;
        self.reduce_row(pivot, j);
        false
    }

    /// A generator in terms of the given columns.
    fn sparse(&self, exponents: Vec<UBig>) -> Vec<(usize, UBig)> {
        let mut generator = Vec::new();
        for (&column, exponent) in self.columns.iter().zip(exponents) {
            if !exponent.is_zero() {
                generator.push((column, exponent));
            }
        }
        generator
    }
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
    let mut matrix = Matrix::without_units(rows, width, modulus, cancel)?;
    let mut factors = Vec::new();
    while let Some(least) = matrix.least_entry() {
        let mut pivot = matrix.rows.swap_remove(least.row);
        if !matrix.isolate(&mut pivot, least.column) {
            matrix.rows.push(pivot);
            continue;
        }
        for row in &mut matrix.rows {
            row.swap_remove(least.column);
        }
        let order = pivot.swap_remove(least.column);
        let generator = matrix.generators.swap_remove(least.column);
        if !order.is_one() {
            factors.push((order, matrix.sparse(generator)));
        }
    }
    // Only the modulus bounds the generators that are left.
    for generator in std::mem::take(&mut matrix.generators) {
        factors.push((modulus.clone(), matrix.sparse(generator)));
    }
    Ok(factors)
}

/// The exponents of each of `width` generators on a basis of their group, which has these orders, each dividing the next. It
/// fails unless that is a basis.
///
/// The basis gets columns of its own, in front. Hermite's form then writes each generator in those.
pub(crate) fn logarithms_on_basis(
    basis: &[Vector],
    orders: &[UBig],
    relations: impl Iterator<Item = Vector>,
    width: usize,
) -> Result<Vec<Vector>> {
    let rank = orders.len();
    if rank + width == 0 {
        return Ok(Vec::new());
    }
    let definition = |(index, element): (usize, &Vector)| {
        let negated = element.iter().map(|x| -x);
        unit_vector(rank, index)
            .into_iter()
            .chain(negated)
            .collect()
    };
    let shifted = |relation: Vector| [vec![IBig::ZERO; rank], relation].concat();
    let rows = basis
        .iter()
        .enumerate()
        .map(definition)
        .chain(relations.map(shifted));
    let exponent = orders.last().cloned().unwrap_or(UBig::ONE);
    let form = hermite_form(rows, rank + width, exponent.as_ibig());
    let is_diagonal = |(place, order): (usize, &UBig)| {
        form[place][..place].iter().all(IBig::is_zero) && form[place][place] == *order.as_ibig()
    };
    let is_basis = orders.iter().enumerate().all(is_diagonal)
        && (rank..form.len()).all(|place| form[place][place].is_one());
    verify(is_basis, "two methods disagree on a class group")?;
    let logarithm = |row: &Vector| row[..rank].iter().map(|x| -x).collect();
    Ok(form[rank..].iter().map(logarithm).collect())
}
