//! The Kronecker-Hurwitz class number relations, summed over a whole imaginary quadratic table.
//!
//! With H the Hurwitz class number, Σ H(m − t²) over all integers t is a divisor sum, both for m ≡ 0 mod 4 (Kronecker
//! and Hurwitz) and for m ≡ 3 mod 4 (Eichler). Adding these for all m ≤ L, once as they are and once times m, gives two
//! linear equations in the class numbers up to L, in which every coefficient is positive.

use crate::arith::factor::factor;
use crate::arith::modular::kronecker;
use crate::runtime::{Cancel, Result};

/// Up to this L the sums, which are about L³, fit 127 bits.
pub(super) const LIMIT: u64 = 1 << 41;

/// A sum over m, plain and with each term times m. All are six times their true value, which makes them integers.
type Sums = [u128; 2];

/// The number, sum and sum of squares of first, first + step, … up to `last`.
fn power_sums(first: u64, step: u64, last: u64) -> [i128; 3] {
    let Some(length) = last.checked_sub(first) else {
        return [0; 3];
    };
    let (first, step, k) = (
        i128::from(first),
        i128::from(step),
        i128::from(length / step),
    );
    let (linear, square) = (k * (k + 1) / 2, k * (k + 1) * (2 * k + 1) / 6);
    [
        k + 1,
        (k + 1) * first + step * linear,
        (k + 1) * first * first + 2 * first * step * linear + step * step * square,
    ]
}

/// The right-hand sides, in O(√L) steps: for each lesser divisor a, the sum over the greater b has a closed form.
fn divisor_sums(last: u64) -> Sums {
    let mut sums = [0i128; 2];
    let mut add = |plain: i128, times_m: i128| sums = [sums[0] + plain, sums[1] + times_m];
    for divisor in 1..=(last / 4).isqrt() {
        // m = 4ab gives Σ max(a, b) over ordered pairs, and 1/6 more if a = b, for the two terms H(0) = −1/12.
        let (a, [_, b, b_squared]) = (
            i128::from(divisor),
            power_sums(divisor + 1, 1, last / 4 / divisor),
        );
        add(
            12 * b + 6 * a + 1,
            48 * a * b_squared + (6 * a + 1) * 4 * a * a,
        );
    }
    for divisor in (1..=last.isqrt()).step_by(2) {
        // m = ab ≡ 3 mod 4 gives Σ (a + b)/3 − a over a < b.
        let (a, [pairs, b, b_squared]) = (
            i128::from(divisor),
            power_sums(divisor + 2, 4, last / divisor),
        );
        add(2 * b - 4 * a * pairs, 2 * a * b_squared - 4 * a * a * b);
    }
    sums.map(i128::unsigned_abs)
}

/// The left-hand sides, built up a row at a time in any order.
pub(super) struct Relation {
    last: u64,
    /// Whether the non-maximal orders have rows. If not, each field stands for its orders too.
    has_orders: bool,
    sums: Sums,
}

impl Relation {
    /// For the table of all |D| ≤ `last` ≤ [`LIMIT`].
    pub(super) fn new(last: u64, has_orders: bool) -> Self {
        assert!(last <= LIMIT);
        Self {
            last,
            has_orders,
            sums: [0; 2],
        }
    }

    /// The coefficients of H(n): over the t for which m = n + t² ≤ L is 0 or 3 mod 4.
    #[inline]
    fn coefficients_of_hurwitz(&self, n: u64) -> (u64, u64) {
        let shift = u32::from(n.is_multiple_of(4));
        let k = (self.last - n).isqrt() >> shift;
        (
            2 * k + 1,
            (2 * k + 1) * n + ((k * (k + 1) * (2 * k + 1) / 3) << (2 * shift)),
        )
    }

    /// The coefficients of h(−`size`), which has a share in each H(size·f²).
    #[inline]
    fn coefficients(&self, size: u64) -> Sums {
        let mut sums = [0; 2];
        for f in (1..).take_while(|f| size * f * f <= self.last) {
            // Σ ψ(g) over g | f.
            let local = |&(p, exponent): &(u64, u32)| {
                let psi = p.wrapping_add_signed(-i64::from(kronecker(-i128::from(size), p)));
                1 + psi * (0..exponent).map(|k| p.pow(k)).sum::<u64>()
            };
            let share = u128::from(if f == 1 || self.has_orders {
                1
            } else {
                factor(f).iter().map(local).product::<u64>()
            });
            let (plain, times_m) = self.coefficients_of_hurwitz(size * f * f);
            sums = [
                sums[0] + share * u128::from(plain),
                sums[1] + share * u128::from(times_m),
            ];
        }
        let twelve_over_units = match size {
            3 => 2,
            4 => 3,
            _ => 6,
        };
        sums.map(|sum| sum * twelve_over_units)
    }

    /// Takes the class number of the discriminant −`size`. A sum that saturates is too large to pass.
    #[inline]
    pub(super) fn add(&mut self, size: u64, class_number: u64) {
        if size <= self.last {
            let coefficients = self.coefficients(size);
            for (sum, coefficient) in self.sums.iter_mut().zip(coefficients) {
                *sum = sum.saturating_add(coefficient.saturating_mul(class_number.into()));
            }
        }
    }

    pub(super) fn holds(&self) -> bool {
        self.sums == divisor_sums(self.last)
    }

    /// Each |D| at which one wrong class number would explain both sums, and by how much it is too large.
    pub(super) fn single_errors(&self, cancel: &Cancel) -> Result<Vec<(u64, i128)>> {
        let mut found = Vec::new();
        let due = divisor_sums(self.last);
        let [plain, times_m] = [0, 1].map(|k| self.sums[k].abs_diff(due[k]));
        let is_fundamental = |size: u64| {
            matches!(size % 16, 3 | 4 | 7 | 8 | 11 | 15)
                && factor(size).iter().all(|&(p, power)| p == 2 || power == 1)
        };
        for size in (3..=self.last).filter(|size| matches!(size % 4, 0 | 3)) {
            cancel.check()?;
            let [first, second] = self.coefficients(size);
            if plain.is_multiple_of(first)
                && (plain / first).checked_mul(second) == Some(times_m)
                && (self.sums[0] > due[0]) == (self.sums[1] > due[1])
                && (self.has_orders || is_fundamental(size))
            {
                let error = (plain / first) as i128;
                found.push((size, if self.sums[0] > due[0] { error } else { -error }));
            }
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Field;
    use crate::survey::verify::forms::count_forms;

    fn table(last: u64, has_orders: bool) -> Vec<(u64, u64)> {
        let order = |size: u64| Field::from_discriminant(-(size as i64)).ok();
        (3..=last)
            .filter(|&size| {
                order(size).is_some_and(|order| has_orders || order.conductor().is_some())
            })
            .map(|size| (size, count_forms(-i128::from(size)).unwrap().class_number))
            .collect()
    }

    fn relation(last: u64, has_orders: bool, rows: &[(u64, u64)]) -> Relation {
        let mut relation = Relation::new(last, has_orders);
        rows.iter().for_each(|&(size, h)| relation.add(size, h));
        relation
    }

    #[test]
    fn the_relation_holds_wherever_the_table_ends() {
        for has_orders in [false, true] {
            let rows = table(600, has_orders);
            assert!((1..=600).all(|last| relation(last, has_orders, &rows).holds()));
        }
    }

    #[test]
    fn every_wrong_class_number_is_found_and_every_swap_shows() {
        for (last, has_orders) in [(403, false), (404, false), (403, true), (404, true)] {
            let rows = table(last, has_orders);
            for (index, error) in (0..rows.len()).flat_map(|index| [(index, 2), (index, -1)]) {
                let mut wrong = rows.clone();
                wrong[index].1 = wrong[index].1.strict_add_signed(error);
                let found = relation(last, has_orders, &wrong)
                    .single_errors(&Cancel::new())
                    .unwrap();
                assert!(found.contains(&(rows[index].0, error.into())), "{found:?}");
            }
            for index in (1..rows.len()).filter(|&index| rows[index].1 != rows[index - 1].1) {
                let mut swapped = rows.clone();
                (swapped[index].1, swapped[index - 1].1) = (rows[index - 1].1, rows[index].1);
                assert!(!relation(last, has_orders, &swapped).holds());
            }
        }
    }

    #[test]
    fn two_discriminants_can_explain_one_error() {
        let mut rows = table(5000, false);
        rows.iter_mut()
            .filter(|row| row.0 == 4967)
            .for_each(|row| row.1 += 26);
        assert_eq!(
            relation(5000, false, &rows).single_errors(&Cancel::new()),
            Ok(vec![(4963, 22), (4967, 26)])
        );
    }

    #[test]
    fn nothing_overflows_at_the_limit() {
        let (relation, due) = (Relation::new(LIMIT, false), divisor_sums(LIMIT));
        assert!(due[1] < 1 << 126 && relation.coefficients(3)[1] < due[1]);
    }
}
