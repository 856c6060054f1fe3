//! The relations of a certificate, and the combinations of them that give the Smith form and the units.

use std::collections::BTreeMap;

use dashu_int::{IBig, UBig};
use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::Listing;
use super::size::{MOST_BYTES, too_large};
use crate::algebra::groups::relations::smith::logarithms_on_basis;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{Vector, unit_vector};
use crate::class_group::search::Presented;
use crate::ring::element::Powers;
use crate::ring::prime::widened;
use crate::runtime::{Result, Workers};

/// Rows, or ideals, each with its coefficient.
pub(crate) type Terms = Vec<(usize, IBig)>;

enum Row {
    /// An integer, and the ideals that hold it.
    Relation(Vector, Vec<usize>),
    Combination(Terms),
}

/// The rows in the order in which they are made. Only at the end do the relations go first.
#[derive(Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    of_elements: FxHashMap<Vector, usize>,
}

/// An ideal of the factor base, with a row that writes it in the generators, to these exponents, and in earlier such ideals.
pub(crate) struct Expression {
    pub(crate) ideal: usize,
    pub(crate) row: usize,
    pub(crate) exponents: Vector,
}

/// What the rows show of the class group.
pub(crate) struct Group {
    pub(crate) orders: Vec<UBig>,
    /// Each generator as a product of ideals, and the row of its power that is principal.
    pub(crate) generators: Vec<(Terms, usize)>,
    pub(crate) expressions: Vec<Expression>,
    /// The ideals that have those.
    pub(super) base: FxHashSet<usize>,
}

/// The rows as a certificate numbers them.
pub(crate) struct Derived {
    pub(crate) relations: Vec<(Vector, Vec<usize>)>,
    pub(crate) combinations: Vec<Terms>,
    pub(crate) group: Group,
}

/// Refuses a dense matrix whose transformations would not fit. Their entries have about a digit for each column.
fn check_core(width: usize) -> Result<()> {
    let bytes = (width as f64).powi(3);
    if bytes > MOST_BYTES as f64 {
        return Err(too_large("the transformations of the Smith form", bytes));
    }
    Ok(())
}

impl Rows {
    fn relation(&mut self, element: Vector, listing: &mut Listing) -> Result<usize> {
        if let Some(&row) = self.of_elements.get(&element) {
            return Ok(row);
        }
        let ideals = listing.holding(&element)?;
        self.of_elements.insert(element.clone(), self.rows.len());
        self.rows.push(Row::Relation(element, ideals));
        Ok(self.rows.len() - 1)
    }

    fn combination(&mut self, mut terms: Terms) -> usize {
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        if let [(row, coefficient)] = &terms[..]
            && coefficient.is_one()
        {
            return *row;
        }
        self.rows.push(Row::Combination(terms));
        self.rows.len() - 1
    }

    /// The row of a product of powers.
    pub(super) fn of_product(&mut self, powers: &Powers, listing: &mut Listing) -> Result<usize> {
        let mut terms = Terms::new();
        for (base, exponent) in powers {
            if !base.denominator.is_one() {
                let mut denominator = vec![IBig::ZERO; base.numerator.len()];
                denominator[0] = base.denominator.clone();
                terms.push((self.relation(denominator, listing)?, -exponent));
            }
            terms.push((
                self.relation(base.numerator.clone(), listing)?,
                exponent.clone(),
            ));
        }
        Ok(self.combination(terms))
    }

    /// What the elimination has made of each of the given relations that it uses.
    fn eliminated(
        &mut self,
        presented: &Presented,
        listing: &mut Listing,
    ) -> Result<FxHashMap<usize, usize>> {
        let mut rows = FxHashMap::<usize, usize>::default();
        for (given, sources) in presented.presentation.history() {
            let number = &presented.relations.numbers[given];
            let mut terms = vec![(
                self.relation(widened(&number.numerator), listing)?,
                IBig::ONE,
            )];
            if let Some(denominator) = &number.denominator {
                terms.push((self.relation(widened(denominator), listing)?, IBig::NEG_ONE));
            }
            terms.extend(
                sources
                    .into_iter()
                    .map(|(source, factor)| (rows[&source], factor.into())),
            );
            rows.insert(given, self.combination(terms));
        }
        Ok(rows)
    }

    /// Makes the rows that write the factor base in a basis of the group, and that give the orders of that.
    pub(super) fn present(
        &mut self,
        presented: &Presented,
        listing: &mut Listing,
        workers: &Workers,
    ) -> Result<Group> {
        let presentation = &presented.presentation;
        let width = presentation.columns.len();
        check_core(width)?;
        let base = presented
            .relations
            .base
            .primes
            .iter()
            .map(|prime| listing.index_of(prime));
        let base = base.collect::<Result<Vec<usize>>>()?;
        let eliminated = self.eliminated(presented, listing)?;

        let (orders, products): (Vec<UBig>, Vec<_>) = presentation
            .cyclic_factors(&workers.cancel)?
            .into_iter()
            .unzip();
        let on_columns = |product: &Vec<(usize, UBig)>| {
            let exponent = |column: &usize| {
                product
                    .iter()
                    .find(|(own, _)| own == column)
                    .map(|(_, exponent)| exponent.clone())
            };
            presentation
                .columns
                .iter()
                .map(|column| exponent(column).unwrap_or_default().into())
                .collect()
        };
        let basis: Vec<Vector> = products.iter().map(on_columns).collect();
        let relations = presentation
            .rows
            .iter()
            .map(|row| row.iter().map(|&x| x.into()).collect());
        let logarithms = logarithms_on_basis(&basis, &orders, relations, width)?;

        // These are trivial in the group: each column less its logarithm, and each generator times its order.
        let mut trivial: Vec<Vector> = Vec::new();
        for (place, logarithm) in logarithms.iter().enumerate() {
            let mut target = unit_vector(width, place);
            for (entry, term) in target.iter_mut().zip(combination(logarithm, &basis)) {
                *entry -= term;
            }
            trivial.push(target);
        }
        let times_order =
            |(generator, order): (&Vector, &UBig)| generator.iter().map(|x| x * order).collect();
        trivial.extend(basis.iter().zip(&orders).map(times_order));
        let dense: Vec<usize> = presentation
            .origins
            .iter()
            .map(|origin| eliminated[origin])
            .collect();
        let mut rows = Vec::new();
        for coefficients in presentation.combinations(&trivial, workers)? {
            rows.push(self.combination(dense.iter().copied().zip(coefficients).collect()));
        }

        let mut expressions = Vec::new();
        for ((&column, &row), logarithm) in presentation.columns.iter().zip(&rows).zip(logarithms) {
            expressions.push(Expression {
                ideal: base[column],
                row,
                exponents: logarithm.into_iter().map(|x| -x).collect(),
            });
        }
        expressions.extend(presentation.pivots.iter().rev().map(|pivot| Expression {
            ideal: base[pivot.column],
            row: eliminated[&pivot.origin],
            exponents: vec![IBig::ZERO; orders.len()],
        }));
        let on_ideals = |product: Vec<(usize, UBig)>| {
            product
                .into_iter()
                .map(|(column, exponent)| (base[column], exponent.into()))
                .collect()
        };
        Ok(Group {
            generators: products
                .into_iter()
                .map(on_ideals)
                .zip(rows.split_off(width))
                .collect(),
            orders,
            expressions,
            base: base.into_iter().collect(),
        })
    }

    /// The number of a row, as integers with their exponents.
    pub(super) fn flattened(&self, row: usize) -> Vec<(&Vector, IBig)> {
        let mut open = BTreeMap::from([(row, IBig::ONE)]);
        let mut powers = Vec::new();
        while let Some((latest, exponent)) = open.pop_last() {
            match &self.rows[latest] {
                Row::Relation(element, _) => powers.push((element, exponent)),
                Row::Combination(terms) => {
                    for (earlier, coefficient) in terms {
                        *open.entry(*earlier).or_default() += &exponent * coefficient;
                    }
                }
            }
        }
        powers
    }

    /// Puts the relations first, and gives the new numbers of the units' rows too.
    pub(super) fn finish(self, mut group: Group, units: &[usize]) -> (Derived, Vec<usize>) {
        let mut relations = Vec::new();
        let mut combinations = Vec::new();
        let mut numbers = Vec::with_capacity(self.rows.len());
        for row in self.rows {
            match row {
                Row::Relation(element, ideals) => {
                    numbers.push(relations.len());
                    relations.push((element, ideals));
                }
                Row::Combination(terms) => {
                    let renumbered = terms
                        .into_iter()
                        .map(|(row, coefficient)| (numbers[row], coefficient));
                    combinations.push(renumbered.collect());
                    numbers.push(self.of_elements.len() + combinations.len() - 1);
                }
            }
        }
        let of_generators = group.generators.iter_mut().map(|(_, row)| row);
        for row in of_generators.chain(
            group
                .expressions
                .iter_mut()
                .map(|expression| &mut expression.row),
        ) {
            *row = numbers[*row];
        }
        let derived = Derived {
            relations,
            combinations,
            group,
        };
        (derived, units.iter().map(|&row| numbers[row]).collect())
    }
}
