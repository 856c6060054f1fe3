//! An abelian group from generators and sparse relations: its order, its structure, and the relations' dependencies.
//!
//! It knows nothing of where the relations come from. `docs/methods/relations.md` describes the steps.

mod determinant;
mod elimination;
mod smith;
mod units;

use dashu_base::{ExtendedGcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use self::elimination::{Core, Step, eliminate};
pub(crate) use self::smith::{Cyclic, cyclic_factors};
pub(crate) use self::units::{Logarithmic, Units};
use super::structure::AbelianGroup;
use crate::algebra::lattices::wide::{ROUND_BITS, bit_length, combination, reduce_round};
use crate::algebra::matrices::linear::{shorten, unit_vector};
use crate::arith::big_factor::factor_big;
use crate::runtime::{Cancel, Result, Workers, verify};

/// Generators, perhaps repeated, with exponents.
pub(crate) type Row = Vec<(u32, i32)>;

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
    /// The given relation that each row began as, and the steps that made the rows.
    origins: Vec<usize>,
    steps: Vec<Step>,
    given: usize,
    /// The determinant d of the independent rows, and d times each extra row's coordinates in them.
    determinant: IBig,
    coordinates: Vec<Vec<IBig>>,
    /// A triangular basis of the combinations of the extra rows that have integer coordinates.
    integral: Vec<Vec<IBig>>,
}

/// A triangular basis of the c for which c·vectors ≡ 0.
fn annihilator(vectors: &[Vec<IBig>], modulus: &IBig) -> Vec<Vec<IBig>> {
    let count = vectors.len();
    let mut basis: Vec<Vec<IBig>> = (0..count).map(|place| unit_vector(count, place)).collect();
    for column in 0..vectors.first().map_or(0, Vec::len) {
        // The earlier rows' values have the gcd `common`, which is the value of `witness`.
        let (mut common, mut witness) = (modulus.clone(), vec![IBig::ZERO; count]);
        for (index, row) in basis.iter_mut().enumerate() {
            let terms = row.iter().zip(vectors).filter(|(c, _)| !c.is_zero());
            let value = terms.map(|(c, vector)| c * &vector[column]).sum::<IBig>() % modulus;
            if value.is_zero() {
                continue;
            }
            let (divisor, s, t) = if (&value % &common).is_zero() {
                ((&common).unsigned_abs(), IBig::ONE, IBig::ZERO)
            } else {
                (&common).gcd_ext(&value)
            };
            let (scale, quotient) = (common / &divisor, value / &divisor);
            for (place, (x, w)) in row.iter_mut().zip(&mut witness).enumerate().take(index + 1) {
                let combined = &scale * &*x - &quotient * &*w;
                *w = (&s * &*w + &t * &*x) % modulus;
                *x = if place == index {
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

impl Presentation {
    /// Keeps `extra` rows more than columns. If the group is infinite, it gives generators that need more relations.
    pub(crate) fn new(
        width: usize,
        given: &[Row],
        extra: usize,
        workers: &Workers,
    ) -> Result<Result<Self, Vec<usize>>> {
        let Core {
            columns,
            mut rows,
            mut steps,
        } = match eliminate(width, given, &workers.cancel)? {
            Ok(core) => core,
            Err(unrelated) => return Ok(Err(unrelated)),
        };
        let order = match determinant::independent_first(
            &rows.iter().map(|(_, row)| &row[..]).collect::<Vec<_>>(),
            columns.len(),
        ) {
            Ok(order) => order,
            Err(dependent) => {
                return Ok(Err(dependent
                    .into_iter()
                    .map(|index| columns[index])
                    .collect()));
            }
        };
        rows = order
            .into_iter()
            .map(|index| std::mem::take(&mut rows[index]))
            .collect();
        // A surplus row is added to an extra one, so that whatever it alone knows is seldom lost.
        let surplus = rows.split_off(rows.len().min(columns.len() + extra));
        for (index, (source, row)) in surplus.into_iter().rev().take(120 * extra).enumerate() {
            let (target, sum) = &mut rows[columns.len() + index % extra];
            sum.iter_mut().zip(row).for_each(|(x, y)| *x += y);
            steps.push(Step {
                target: *target as u32,
                source: source as u32,
                factor: 1,
            });
        }
        let (origins, rows): (Vec<usize>, Vec<Vec<i32>>) = rows.into_iter().unzip();
        let mut is_needed = vec![false; given.len()];
        origins.iter().for_each(|&origin| is_needed[origin] = true);
        steps.reverse();
        steps.retain(|step| {
            is_needed[step.source as usize] |= is_needed[step.target as usize];
            is_needed[step.target as usize]
        });
        steps.reverse();

        let (determinant, coordinates) = determinant::solve(
            &rows.iter().map(|row| &row[..]).collect::<Vec<_>>(),
            columns.len(),
            workers,
        )?;
        let integral = annihilator(&coordinates, &(&determinant).unsigned_abs().into());
        let index: IBig = integral
            .iter()
            .enumerate()
            .map(|(place, row)| &row[place])
            .product();
        verify(
            (&determinant % &index).is_zero(),
            "an index does not divide a determinant",
        )?;
        let order = (&determinant / index).unsigned_abs();
        Ok(Ok(Self {
            order,
            columns,
            rows,
            origins,
            steps,
            given: given.len(),
            determinant,
            coordinates,
            integral,
        }))
    }

    /// The value of a homomorphism on each row, from its values on the given relations.
    pub(crate) fn replay<T>(
        &self,
        value: impl Fn(usize) -> T,
        add_multiple: impl Fn(&mut T, &T, i32),
    ) -> Vec<T> {
        let mut values: Vec<Option<T>> = std::iter::repeat_with(|| None).take(self.given).collect();
        for &Step {
            target,
            source,
            factor,
        } in &self.steps
        {
            let (target, source) = (target as usize, source as usize);
            let mut sum = values[target].take().unwrap_or_else(|| value(target));
            add_multiple(
                &mut sum,
                values[source].get_or_insert_with(|| value(source)),
                factor,
            );
            values[target] = Some(sum);
        }
        self.origins
            .iter()
            .map(|&origin| values[origin].take().unwrap_or_else(|| value(origin)))
            .collect()
    }

    /// A short basis of the combinations of the rows that vanish.
    fn kernel(&self) -> Vec<Vec<IBig>> {
        let mut basis = self.integral.clone();
        // Nearly all of the index falls on the first column.
        let mut shift = bit_length(basis.iter().flatten());
        while shift > 1 {
            shift = shift.saturating_sub(ROUND_BITS);
            reduce_round(&mut basis, 1, shift);
        }
        let vanishing = |c: Vec<IBig>| {
            combination(&c, &self.coordinates)
                .into_iter()
                .map(|x| -x / &self.determinant)
                .chain(c)
                .collect()
        };
        basis.into_iter().map(vanishing).collect()
    }

    /// The cyclic factors of the group, each dividing the next, with generators in terms of the given ones.
    pub(crate) fn cyclic_factors(&self, cancel: &Cancel) -> Result<Vec<Cyclic>> {
        let mut factors =
            smith::cyclic_factors(&self.rows, self.columns.len(), &self.order, cancel)?;
        verify(
            factors.iter().map(|(order, _)| order).product::<UBig>() == self.order,
            "a Smith form has the wrong determinant",
        )?;
        factors
            .iter_mut()
            .flat_map(|(_, generator)| generator)
            .for_each(|(column, _)| *column = self.columns[*column]);
        Ok(factors)
    }

    /// The structure alone. A prime that divides the order once needs no work, and the largest nearly always does.
    pub(crate) fn group(&self, workers: &Workers) -> Result<AbelianGroup> {
        let factors = factor_big(self.order.clone(), &[], false, workers)?;
        let simple: UBig = factors
            .into_iter()
            .filter(|&(_, exponent)| exponent == 1)
            .map(|(p, _)| p)
            .product();
        let factors = smith::cyclic_factors(
            &self.rows,
            self.columns.len(),
            &(&self.order / &simple),
            &workers.cancel,
        )?;
        let mut orders: Vec<UBig> = factors.into_iter().map(|(order, _)| order).collect();
        let largest = orders.pop().unwrap_or(UBig::ONE) * simple;
        verify(
            orders.iter().product::<UBig>() * &largest == self.order,
            "a Smith form has the wrong determinant",
        )?;
        Ok(AbelianGroup::with_factors(
            orders.into_iter().chain([largest]),
        ))
    }

    /// The invariant factors of the narrow group, given the bits that say where each relation's number is negative.
    pub(crate) fn narrow_factors(
        &self,
        places: usize,
        signs: impl Fn(usize) -> u8,
        cancel: &Cancel,
    ) -> Result<Vec<UBig>> {
        let width = self.columns.len();
        let extended = |row: &[i32], signs: u8, scale: i32| {
            row.iter()
                .copied()
                .chain((0..places).map(|place| scale * i32::from(signs >> place & 1)))
                .collect()
        };
        let signs = self.replay(signs, |sum, other, factor| {
            *sum ^= other * (factor & 1) as u8
        });
        let mut rows: Vec<Vec<i32>> = self
            .rows
            .iter()
            .zip(signs)
            .map(|(row, signs)| extended(row, signs, 1))
            .collect();
        rows.extend((0..places).map(|place| extended(&vec![0; width], 1 << place, 2)));
        rows.push(extended(&vec![0; width], u8::MAX, 1));
        let factors = smith::cyclic_factors(&rows, width + places, &(&self.order * 2u8), cancel)?;
        Ok(factors.into_iter().map(|(order, _)| order).collect())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::random::Random;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]
        /// The generators are given images in a product of cyclic groups, and the relations span the kernel of that map.
        #[test]
        fn a_hidden_group_is_recovered(steps in prop::collection::vec(1..8i32, 0..5), width in 5..40usize) {
            let orders: Vec<i32> = steps.iter().scan(1, |order, step| { *order *= step; Some(*order) }).filter(|&order| order > 1).collect();
            let mut random = Random::default();
            let image = |column: usize| -> Vec<i32> { (0..orders.len()).map(|k| if column < orders.len() { i32::from(k == column) } else { (column * (k + 3) % 5) as i32 }).collect() };
            let basic = |column: usize| -> Row {
                let others = image(column).into_iter().zip(0..).map(|(x, k)| (k, -x));
                orders.get(column).map_or_else(|| others.chain([(column as u32, 1)]).collect(), |&order| vec![(column as u32, order)])
            };
            let mut rows: Vec<Row> = (0..width + 16).map(|index| basic(index % width)).collect();
            for _ in 0..2 * width {
                let (target, source) = (random.below(rows.len()), random.below(rows.len()));
                let added = if target == source { Row::new() } else { rows[source].clone() };
                rows[target].extend(added);
            }
            let presentation = Presentation::new(width, &rows, 16, &Workers::default()).unwrap().unwrap();
            let factors = presentation.cyclic_factors(&Cancel::new()).unwrap();
            prop_assert!(factors.iter().map(|(order, _)| i32::try_from(order).unwrap()).eq(orders.iter().copied()));
            for (order, generator) in factors {
                let coordinate = |k: usize| generator.iter().map(|(column, exponent)| exponent * image(*column)[k] as u32).sum::<UBig>() % orders[k] as u32;
                let own_order = (1u32..).find(|n| (0..orders.len()).all(|k| (n * coordinate(k)).is_multiple_of(orders[k] as u32)));
                prop_assert_eq!(own_order.map(UBig::from), Some(order));
            }
            let dense: Vec<Vec<IBig>> = presentation.rows.iter().map(|row| row.iter().map(|&x| x.into()).collect()).collect();
            prop_assert!(presentation.kernel().iter().all(|vector| combination(vector, &dense).iter().all(IBig::is_zero)));
        }
    }
}
