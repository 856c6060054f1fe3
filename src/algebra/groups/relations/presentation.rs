//! A small dense presentation of the group of some sparse relations, and what can be read from it.
//!
//! After elimination, as many independent rows as there are columns span a lattice whose index is their determinant.
//! A few extra rows enlarge that lattice, by the index of those combinations of them that it held already. The
//! quotient of the two numbers is the order of the group.

use dashu_base::{ExtendedGcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::determinant::{Solution, solve};
use super::echelon::independent_first;
use super::elimination::{DenseRow, eliminate};
use super::lifting::unit_row;
use super::smith::{self, Cyclic};
use super::sparse::{Pivot, Row, Step};
use crate::algebra::groups::structure::AbelianGroup;
use crate::algebra::lattices::wide::{ROUND_BITS, bit_length, combination, reduce_round};
use crate::algebra::matrices::hermite::shorten;
use crate::algebra::matrices::linear::unit_vector;
use crate::arith::big_factor::factor_big;
use crate::runtime::{Cancel, Result, Workers, verify};

/// An extra row takes in at most so many surplus rows. Elimination keeps a row's weight below 2^24, so the sum fits
/// 31 bits.
const MOST_SURPLUS_ROWS: usize = 120;

/// A few dense relations on a few generators, all of which are combinations of the given ones.
///
/// Its group maps onto that of the given relations, and is nearly always the same.
pub(crate) struct Presentation {
    /// The order of the group.
    pub(crate) order: UBig,
    /// The generators that remain.
    pub(crate) columns: Vec<usize>,
    /// As many independent rows as there are columns, then the extra ones.
    pub(crate) rows: Vec<Vec<i32>>,
    /// The given relation that each row began as.
    pub(crate) origins: Vec<usize>,
    /// The relations that have removed the other generators.
    pub(crate) pivots: Vec<Pivot>,
    /// The steps that made the rows.
    steps: Vec<Step>,
    /// The number of given relations.
    given: usize,
    /// The extra rows in terms of the independent ones.
    solution: Solution,
    /// A triangular basis of the combinations of the extra rows that have integer coordinates.
    integral: Vec<Vec<IBig>>,
}

/// One entry of the combination of some vectors.
fn entry_of_combination(coefficients: &[IBig], vectors: &[Vec<IBig>], column: usize) -> IBig {
    let mut sum = IBig::ZERO;
    for (coefficient, vector) in coefficients.iter().zip(vectors) {
        if !coefficient.is_zero() {
            sum += coefficient * &vector[column];
        }
    }
    sum
}

/// A triangular basis of the c for which c·vectors ≡ 0.
fn annihilator(vectors: &[Vec<IBig>], modulus: &IBig) -> Vec<Vec<IBig>> {
    let count = vectors.len();
    let width = vectors.first().map_or(0, Vec::len);
    let mut basis: Vec<Vec<IBig>> = (0..count).map(|place| unit_vector(count, place)).collect();
    for column in 0..width {
        // The earlier rows' values have the gcd `common`, which is the value of `witness`.
        let mut common = modulus.clone();
        let mut witness = vec![IBig::ZERO; count];
        for (index, row) in basis.iter_mut().enumerate() {
            let value = entry_of_combination(row, vectors, column) % modulus;
            if value.is_zero() {
                continue;
            }
            // The gcd is s·common + t·value.
            let (divisor, s, t) = if (&value % &common).is_zero() {
                ((&common).unsigned_abs(), IBig::ONE, IBig::ZERO)
            } else {
                (&common).gcd_ext(&value)
            };
            let scale = common / &divisor;
            let quotient = value / &divisor;
            for place in 0..=index {
                let combined = &scale * &row[place] - &quotient * &witness[place];
                witness[place] = (&s * &witness[place] + &t * &row[place]) % modulus;
                row[place] = if place == index {
                    combined
                } else {
                    combined.rem_euclid(modulus).into()
                };
            }
            common = divisor.into();
        }
    }
    shorten(&mut basis);
    basis
}

/// Leaves `extra` rows after the first `width`. A surplus row is added to an extra one, so that whatever it alone
/// knows is seldom lost.
fn absorb_surplus(rows: &mut Vec<DenseRow>, width: usize, extra: usize, steps: &mut Vec<Step>) {
    let surplus = rows.split_off(rows.len().min(width + extra));
    let absorbed = surplus.into_iter().rev().take(MOST_SURPLUS_ROWS * extra);
    for (index, source) in absorbed.enumerate() {
        let target = &mut rows[width + index % extra];
        for (x, y) in target.entries.iter_mut().zip(source.entries) {
            *x += y;
        }
        steps.push(Step {
            target: target.origin as u32,
            source: source.origin as u32,
            factor: 1,
        });
    }
}

/// The row, followed by `scale` at each of the `places` whose bit is set in `signs`.
fn with_signs(row: &[i32], places: usize, signs: u64, scale: i32) -> Vec<i32> {
    let mut extended = Vec::with_capacity(row.len() + places);
    extended.extend_from_slice(row);
    for place in 0..places {
        extended.push(scale * (signs >> place & 1) as i32);
    }
    extended
}

impl Presentation {
    /// Keeps `extra` rows more than columns. If the group is infinite, it gives generators that need more relations.
    pub(crate) fn new(
        width: usize,
        given: &[Row],
        extra: usize,
        workers: &Workers,
    ) -> Result<Result<Self, Vec<usize>>> {
        let mut core = match eliminate(width, given, workers)? {
            Ok(core) => core,
            Err(unrelated) => return Ok(Err(unrelated)),
        };
        let columns = core.columns;
        let entries: Vec<&[i32]> = core.rows.iter().map(|row| &row.entries[..]).collect();
        let arrangement = match independent_first(&entries, columns.len(), workers)? {
            Ok(arrangement) => arrangement,
            Err(dependent) => {
                let generators = dependent.into_iter().map(|index| columns[index]);
                return Ok(Err(generators.collect()));
            }
        };
        let mut arranged = Vec::with_capacity(arrangement.len());
        for index in arrangement {
            arranged.push(std::mem::take(&mut core.rows[index]));
        }
        let mut steps = core.steps;
        absorb_surplus(&mut arranged, columns.len(), extra, &mut steps);
        let origins: Vec<usize> = arranged.iter().map(|row| row.origin).collect();
        let rows: Vec<Vec<i32>> = arranged.into_iter().map(|row| row.entries).collect();

        let entries: Vec<&[i32]> = rows.iter().map(Vec::as_slice).collect();
        let solution = solve(&entries, columns.len(), workers)?;
        let volume = IBig::from((&solution.determinant).unsigned_abs());
        let integral = annihilator(&solution.coordinates, &volume);
        let mut index = IBig::ONE;
        for (place, row) in integral.iter().enumerate() {
            index *= &row[place];
        }
        let divides = (&volume % &index).is_zero();
        verify(divides, "an index does not divide a determinant")?;
        Ok(Ok(Self {
            order: (volume / index).unsigned_abs(),
            columns,
            rows,
            origins,
            pivots: core.pivots,
            steps,
            given: given.len(),
            solution,
            integral,
        }))
    }

    /// The value of a homomorphism on each row, from its values on the given relations.
    pub(crate) fn replay<T>(
        &self,
        value: impl Fn(usize) -> T,
        add_multiple: impl Fn(&mut T, &T, i32),
    ) -> Vec<T> {
        self.replay_to(&self.origins, value, add_multiple)
    }

    /// The same on what some given relations have become. A value is computed when it is first needed, and dropped after
    /// its last use, since it may be long.
    pub(super) fn replay_to<T>(
        &self,
        origins: &[usize],
        value: impl Fn(usize) -> T,
        add_multiple: impl Fn(&mut T, &T, i32),
    ) -> Vec<T> {
        let mut last_uses = vec![None; self.given];
        for &origin in origins {
            last_uses[origin] = Some(usize::MAX);
        }
        // No row changes once it has been a source.
        for (number, step) in self.steps.iter().enumerate().rev() {
            if last_uses[step.target as usize].is_some() {
                last_uses[step.source as usize].get_or_insert(number);
            }
        }
        let mut values: Vec<Option<T>> = Vec::new();
        values.resize_with(self.given, || None);
        for (number, step) in self.steps.iter().enumerate() {
            let target = step.target as usize;
            let source = step.source as usize;
            if last_uses[target].is_none() {
                continue;
            }
            let mut sum = values[target].take().unwrap_or_else(|| value(target));
            let term = values[source].get_or_insert_with(|| value(source));
            add_multiple(&mut sum, term, step.factor);
            values[target] = Some(sum);
            if last_uses[source] == Some(number) {
                values[source] = None;
            }
        }
        origins
            .iter()
            .map(|&origin| values[origin].take().unwrap_or_else(|| value(origin)))
            .collect()
    }

    /// The given relations that have become pivots or rows, or have gone into those. Each comes with the multiples of others that
    /// were added to it, and after those others.
    pub(crate) fn history(&self) -> Vec<(usize, Vec<(usize, i32)>)> {
        let mut added = vec![Vec::new(); self.given];
        for step in &self.steps {
            added[step.target as usize].push((step.source as usize, step.factor));
        }
        // A row that is no pivot is a source only when it is absorbed, after the elimination.
        let pivots = self.pivots.iter().map(|pivot| pivot.origin);
        let absorbed = self
            .origins
            .iter()
            .flat_map(|&origin| &added[origin])
            .map(|&(source, _)| source);
        let mut is_new = vec![true; self.given];
        let all = pivots.chain(absorbed).chain(self.origins.iter().copied());
        let order: Vec<usize> = all
            .filter(|&given| std::mem::take(&mut is_new[given]))
            .collect();
        order
            .into_iter()
            .map(|given| (given, std::mem::take(&mut added[given])))
            .collect()
    }

    /// A vector on the columns as a combination of the rows, from its coordinates in the independent ones times their determinant.
    /// It fails unless the vector is trivial in the group.
    pub(super) fn on_rows(&self, coordinates: Vec<IBig>) -> Result<Vec<IBig>> {
        let determinant = &self.solution.determinant;
        // With some multiples of the extra rows, it has integer coordinates in the independent ones.
        let mut further = self.solution.coordinates.clone();
        further.push(coordinates);
        let mut on_further = annihilator(&further, &determinant.unsigned_abs().into())
            .pop()
            .unwrap_or_default();
        let on_independent = combination(&on_further, &further)
            .into_iter()
            .map(|x| x / determinant);
        verify(
            on_further.pop() == Some(IBig::ONE),
            "a principal ideal is no product of relations",
        )?;
        Ok(on_independent
            .chain(on_further.into_iter().map(|x| -x))
            .collect())
    }

    /// The coordinates of some further rows in the independent ones, times the determinant of those.
    pub(super) fn coordinates(
        &self,
        further: &[Vec<i32>],
        workers: &Workers,
    ) -> Result<Vec<Vec<IBig>>> {
        let width = self.columns.len();
        let rows: Vec<&[i32]> = self.rows[..width]
            .iter()
            .chain(further)
            .map(Vec::as_slice)
            .collect();
        Ok(solve(&rows, width, workers)?.coordinates)
    }

    /// Each of some vectors on the columns as a combination of the rows. They must be trivial in the group.
    pub(crate) fn combinations(
        &self,
        vectors: &[Vec<IBig>],
        workers: &Workers,
    ) -> Result<Vec<Vec<IBig>>> {
        let width = self.columns.len();
        let identity: Vec<_> = (0..width).map(|index| unit_row(width, index)).collect();
        let adjugate = self.coordinates(&identity, workers)?;
        let mut combinations = Vec::with_capacity(vectors.len());
        for vector in vectors {
            workers.cancel.report_item(
                "transforming the relations",
                combinations.len(),
                vectors.len(),
            )?;
            combinations.push(self.on_rows(combination(vector, &adjugate))?);
        }
        Ok(combinations)
    }

    /// A short basis of the combinations of the rows that vanish.
    pub(super) fn kernel(&self) -> Vec<Vec<IBig>> {
        let mut basis = self.integral.clone();
        // Nearly all of the index falls on the first column.
        let mut shift = bit_length(basis.iter().flatten());
        while shift > 1 {
            shift = shift.saturating_sub(ROUND_BITS);
            reduce_round(&mut basis, 1, shift);
        }
        let mut kernel = Vec::with_capacity(basis.len());
        for on_extra_rows in basis {
            let mut vector = Vec::with_capacity(self.rows.len());
            for coordinate in combination(&on_extra_rows, &self.solution.coordinates) {
                vector.push(-coordinate / &self.solution.determinant);
            }
            vector.extend(on_extra_rows);
            kernel.push(vector);
        }
        kernel
    }

    /// The cyclic factors of the group, each dividing the next, with generators in terms of the given ones.
    pub(crate) fn cyclic_factors(&self, cancel: &Cancel) -> Result<Vec<Cyclic>> {
        self.quotient(&self.order, cancel)
    }

    /// The same for the group modulo its m-th powers, where m divides the order and is prime to the cofactor.
    fn quotient(&self, m: &UBig, cancel: &Cancel) -> Result<Vec<Cyclic>> {
        let mut factors = smith::cyclic_factors(&self.rows, self.columns.len(), m, cancel)?;
        let product: UBig = factors.iter().map(|(order, _)| order).product();
        verify(product == *m, "a Smith form has the wrong determinant")?;
        for (_, generator) in &mut factors {
            for (column, _) in generator {
                *column = self.columns[*column];
            }
        }
        Ok(factors)
    }

    /// The structure alone. A prime that divides the order once needs no work, and the largest nearly always does.
    pub(crate) fn group(&self, workers: &Workers) -> Result<AbelianGroup> {
        let mut simple_primes = UBig::ONE;
        for (p, exponent) in factor_big(self.order.clone(), &[], false, workers)? {
            if exponent == 1 {
                simple_primes *= p;
            }
        }
        let rest = self.quotient(&(&self.order / &simple_primes), &workers.cancel)?;
        let mut orders: Vec<UBig> = rest.into_iter().map(|(order, _)| order).collect();
        let largest = orders.pop().unwrap_or(UBig::ONE) * simple_primes;
        orders.push(largest);
        Ok(AbelianGroup::with_factors(orders))
    }

    /// The invariant factors of the narrow group, given the bits that say where each relation's number is negative.
    pub(crate) fn narrow_factors(
        &self,
        places: usize,
        signs: impl Fn(usize) -> u64,
        cancel: &Cancel,
    ) -> Result<Vec<UBig>> {
        let width = self.columns.len();
        let signs = self.replay(signs, |sum, other, factor| {
            *sum ^= other * (factor & 1) as u64;
        });
        let mut rows = Vec::new();
        for (row, signs) in self.rows.iter().zip(signs) {
            rows.push(with_signs(row, places, signs, 1));
        }
        // Each sign has order 2, and −1 is negative at every place.
        let zero = vec![0; width];
        for place in 0..places {
            rows.push(with_signs(&zero, places, 1 << place, 2));
        }
        rows.push(with_signs(&zero, places, u64::MAX, 1));
        let exponent = &self.order * 2u8;
        let factors = smith::cyclic_factors(&rows, width + places, &exponent, cancel)?;
        Ok(factors.into_iter().map(|(order, _)| order).collect())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::random::Random;
    use crate::testing::seeded;

    const EXTRA_ROWS: usize = 16;

    /// A product of cyclic groups, in which each generator is given an image. The first ones are its basis.
    struct Hidden {
        orders: Vec<u32>,
    }

    impl Hidden {
        fn new(ratios: &[u32]) -> Self {
            let mut orders = Vec::new();
            let mut order = 1;
            for ratio in ratios {
                order *= ratio;
                if order > 1 {
                    orders.push(order);
                }
            }
            Self { orders }
        }

        /// Coordinate k of a generator's image.
        fn image(&self, column: usize, k: usize) -> u32 {
            if column < self.orders.len() {
                return u32::from(k == column);
            }
            (column * (k + 3) % 5) as u32
        }

        fn basic_relation(&self, column: usize) -> Row {
            if let Some(&order) = self.orders.get(column) {
                return vec![(column as u32, order as i32)];
            }
            let mut row = Row::new();
            for k in 0..self.orders.len() {
                row.push((k as u32, -(self.image(column, k) as i32)));
            }
            row.push((column as u32, 1));
            row
        }

        /// Scrambled relations that span the kernel of the map.
        fn relations(&self, width: usize) -> Vec<Row> {
            let mut rows = Vec::new();
            for index in 0..width + EXTRA_ROWS {
                rows.push(self.basic_relation(index % width));
            }
            let mut random = Random::default();
            for _ in 0..2 * width {
                let target = random.below(rows.len());
                let source = random.below(rows.len());
                if target != source {
                    let added = rows[source].clone();
                    rows[target].extend(added);
                }
            }
            rows
        }

        fn kills(&self, n: u32, element: &[(usize, UBig)]) -> bool {
            for (k, &order) in self.orders.iter().enumerate() {
                let mut coordinate = UBig::ZERO;
                for (column, exponent) in element {
                    coordinate += exponent * self.image(*column, k);
                }
                if coordinate * n % order != 0 {
                    return false;
                }
            }
            true
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn a_hidden_group_is_recovered(
            ratios in prop::collection::vec(1..8u32, 0..5),
            width in prop_oneof![20 => 5..40usize, 1 => 400..600usize],
        ) {
            let hidden = Hidden::new(&ratios);
            let rows = hidden.relations(width);
            let found = Presentation::new(width, &rows, EXTRA_ROWS, &Workers::default());
            let presentation = found.unwrap().unwrap();
            let factors = presentation.cyclic_factors(&Cancel::new()).unwrap();
            prop_assert_eq!(factors.len(), hidden.orders.len());
            for ((order, generator), &expected) in factors.iter().zip(&hidden.orders) {
                prop_assert_eq!(order, &UBig::from(expected));
                let own_order = (1..=expected).find(|&n| hidden.kills(n, generator));
                prop_assert_eq!(own_order, Some(expected));
            }
            let mut dense: Vec<Vec<IBig>> = Vec::new();
            for row in &presentation.rows {
                dense.push(row.iter().map(|&x| x.into()).collect());
            }
            for vector in presentation.kernel() {
                prop_assert!(combination(&vector, &dense).iter().all(IBig::is_zero));
            }
        }
    }
}
