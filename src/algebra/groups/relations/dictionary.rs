//! Discrete logarithms in a presented group, and the relations that a trivial element is made of.
//!
//! The pivots of the elimination write any element in the generators that remain. There it is a matter of a small dense
//! matrix.

use dashu_base::RemEuclid;
use dashu_int::{IBig, UBig};

use super::presentation::Presentation;
use super::smith::logarithms_on_basis;
use super::sparse::{Row, merged};
use crate::algebra::matrices::linear::Vector;
use crate::runtime::{Result, Workers, verify};

/// A relation that writes one generator in later ones.
struct Pivot {
    column: usize,
    /// Its entry in that column.
    sign: i32,
    row: Row,
}

pub(crate) struct Dictionary {
    presentation: Presentation,
    width: usize,
    pivots: Vec<Pivot>,
    /// The given relation that each pivot began as, and then each row of the presentation.
    origins: Vec<usize>,
    /// Of the cyclic factors.
    pub(crate) orders: Vec<UBig>,
    /// The logarithm of each of the given generators.
    logarithms: Vec<Vector>,
}

/// An element, as a combination of the pivots and a rest.
struct Substituted {
    on_pivots: Vector,
    /// On the generators that remain.
    rest: Vector,
}

impl Dictionary {
    /// For the presentation of these relations, and a basis of the group with these orders, each dividing the next.
    ///
    /// It fails unless that is a basis.
    pub(crate) fn new(
        presentation: Presentation,
        width: usize,
        relations: &[Row],
        basis: &[Row],
        orders: Vec<UBig>,
    ) -> Result<Self> {
        let mut origins: Vec<usize> = presentation
            .pivots
            .iter()
            .map(|pivot| pivot.origin)
            .collect();
        let rows = presentation.replay_to(
            &origins,
            |row| merged(relations[row].clone()),
            |sum, other, factor| {
                sum.extend(
                    other
                        .iter()
                        .map(|&(column, value)| (column, factor * value)),
                );
                *sum = merged(std::mem::take(sum));
            },
        );
        let mut pivots = Vec::new();
        for (pivot, row) in presentation.pivots.iter().zip(rows) {
            let own = row
                .iter()
                .find(|&&(column, _)| column as usize == pivot.column);
            let sign = own.map_or(0, |&(_, sign)| sign);
            verify(sign.abs() == 1, "a pivot is not 1 or -1")?;
            pivots.push(Pivot {
                column: pivot.column,
                sign,
                row,
            });
        }
        origins.extend(&presentation.origins);
        let mut dictionary = Self {
            presentation,
            width,
            pivots,
            origins,
            orders,
            logarithms: vec![Vector::new(); width],
        };
        dictionary.find_logarithms(basis)?;
        Ok(dictionary)
    }

    fn substitute(&self, element: &Row) -> Substituted {
        let mut dense = vec![IBig::ZERO; self.width];
        for &(column, exponent) in element {
            dense[column as usize] += exponent;
        }
        let mut on_pivots = Vec::with_capacity(self.pivots.len());
        for pivot in &self.pivots {
            let multiple = &dense[pivot.column] * pivot.sign;
            if !multiple.is_zero() {
                for &(column, value) in &pivot.row {
                    dense[column as usize] -= &multiple * value;
                }
            }
            on_pivots.push(multiple);
        }
        let rest = self
            .presentation
            .columns
            .iter()
            .map(|&column| dense[column].clone());
        Substituted {
            on_pivots,
            rest: rest.collect(),
        }
    }

    /// First those of the generators that remain, and from them those of the pivots.
    fn find_logarithms(&mut self, basis: &[Row]) -> Result<()> {
        if self.orders.is_empty() {
            return Ok(());
        }
        let basis: Vec<Vector> = basis
            .iter()
            .map(|element| self.substitute(element).rest)
            .collect();
        let Presentation { rows, columns, .. } = &self.presentation;
        let relations = rows
            .iter()
            .map(|row| row.iter().map(|&x| x.into()).collect());
        let logarithms = logarithms_on_basis(&basis, &self.orders, relations, columns.len())?;
        for (&column, logarithm) in columns.iter().zip(logarithms) {
            self.logarithms[column] = logarithm;
        }
        for pivot in self.pivots.iter().rev() {
            let others = pivot
                .row
                .iter()
                .filter(|&&(column, _)| column as usize != pivot.column);
            let equal: Row = others
                .map(|&(column, value)| (column, -pivot.sign * value))
                .collect();
            self.logarithms[pivot.column] =
                self.logarithm(&equal).into_iter().map(IBig::from).collect();
        }
        Ok(())
    }

    /// The exponents of an element on the basis, each below its order.
    pub(crate) fn logarithm(&self, element: &Row) -> Vec<UBig> {
        let exponent = |(place, order): (usize, &UBig)| {
            let terms = element
                .iter()
                .map(|&(column, value)| &self.logarithms[column as usize][place] * value);
            terms.sum::<IBig>().rem_euclid(order.as_ibig())
        };
        self.orders.iter().enumerate().map(exponent).collect()
    }

    /// The values of a homomorphism on the pivots and on the presentation's rows, from those on the given relations.
    pub(crate) fn replay<T>(
        &self,
        value: impl Fn(usize) -> T,
        add_multiple: impl Fn(&mut T, &T, i32),
    ) -> Vec<T> {
        self.presentation
            .replay_to(&self.origins, value, add_multiple)
    }

    /// A trivial element as a combination of the rows of [`Self::replay`]. Nothing, in the rare case that it grows too large.
    pub(crate) fn combination(&self, element: &Row, workers: &Workers) -> Result<Option<Vector>> {
        let Substituted {
            mut on_pivots,
            rest,
        } = self.substitute(element);
        let Ok(rest) = rest
            .iter()
            .map(i32::try_from)
            .collect::<Result<Vec<i32>, _>>()
        else {
            return Ok(None);
        };
        for coordinates in self.presentation.coordinates(&[rest], workers)? {
            on_pivots.extend(self.presentation.on_rows(coordinates)?);
        }
        Ok(Some(on_pivots))
    }
}
