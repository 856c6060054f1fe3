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

/// The number, sum and sum of squares of the terms of an arithmetic progression.
#[derive(Default)]
struct PowerSums {
    count: i128,
    sum: i128,
    squares: i128,
}

/// For first, first + step, … up to `last`.
fn power_sums(first: u64, step: u64, last: u64) -> PowerSums {
    let Some(length) = last.checked_sub(first) else {
        return PowerSums::default();
    };
    let k = i128::from(length / step);
    let first = i128::from(first);
    let step = i128::from(step);
    // The sums of j and of j² for j up to k.
    let linear = k * (k + 1) / 2;
    let square = k * (k + 1) * (2 * k + 1) / 6;
    PowerSums {
        count: k + 1,
        sum: (k + 1) * first + step * linear,
        squares: (k + 1) * first * first + 2 * first * step * linear + step * step * square,
    }
}

/// The right-hand sides, in O(√L) steps: for each lesser divisor a, the sum over the greater b has a closed form.
fn divisor_sums(last: u64) -> Sums {
    let mut plain = 0i128;
    let mut times_m = 0i128;
    for divisor in 1..=(last / 4).isqrt() {
        // m = 4ab gives Σ max(a, b) over ordered pairs, and 1/6 more if a = b, for the two terms H(0) = −1/12.
        let a = i128::from(divisor);
        let b = power_sums(divisor + 1, 1, last / 4 / divisor);
        plain += 12 * b.sum + 6 * a + 1;
        times_m += 48 * a * b.squares + (6 * a + 1) * 4 * a * a;
    }
    for divisor in (1..=last.isqrt()).step_by(2) {
        // m = ab ≡ 3 mod 4 gives Σ (a + b)/3 − a over a < b.
        let a = i128::from(divisor);
        let b = power_sums(divisor + 2, 4, last / divisor);
        plain += 2 * b.sum - 4 * a * b.count;
        times_m += 2 * a * b.squares - 4 * a * a * b.sum;
    }
    [plain.unsigned_abs(), times_m.unsigned_abs()]
}

/// Σ ψ(g) over g | f, in the field of discriminant −`size`.
#[inline]
fn psi_sum(size: u64, f: u64) -> u64 {
    let mut product = 1;
    for &(p, exponent) in &factor(f) {
        let symbol = kronecker(-i128::from(size), p);
        let psi = p.wrapping_add_signed(-i64::from(symbol));
        let powers: u64 = (0..exponent).map(|k| p.pow(k)).sum();
        product *= 1 + psi * powers;
    }
    product
}

/// Whether −`size` is the discriminant of a field.
fn is_fundamental(size: u64) -> bool {
    matches!(size % 16, 3 | 4 | 7 | 8 | 11 | 15)
        && factor(size).iter().all(|&(p, power)| p == 2 || power == 1)
}

/// The class number of the discriminant −`size` is too large by `excess`.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct SingleError {
    pub(super) size: u64,
    pub(super) excess: i128,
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
    fn coefficients_of_hurwitz(&self, n: u64) -> Sums {
        let shift = u32::from(n.is_multiple_of(4));
        let k = (self.last - n).isqrt() >> shift;
        // The t are j·2^shift for |j| ≤ k.
        let count = 2 * k + 1;
        let squares = (k * (k + 1) * count / 3) << (2 * shift);
        [count.into(), (count * n + squares).into()]
    }

    /// The coefficients of h(−`size`), which has a share in each H(size·f²).
    #[inline]
    fn coefficients(&self, size: u64) -> Sums {
        let mut sums = [0; 2];
        for f in (1..).take_while(|f| size * f * f <= self.last) {
            let share = if f == 1 || self.has_orders {
                1
            } else {
                psi_sum(size, f)
            };
            let [plain, times_m] = self.coefficients_of_hurwitz(size * f * f);
            sums[0] += u128::from(share) * plain;
            sums[1] += u128::from(share) * times_m;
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
    pub(super) fn single_errors(&self, cancel: &Cancel) -> Result<Vec<SingleError>> {
        let mut found = Vec::new();
        let due = divisor_sums(self.last);
        let [plain, times_m] = [0, 1].map(|k| self.sums[k].abs_diff(due[k]));
        for size in (3..=self.last).filter(|size| matches!(size % 4, 0 | 3)) {
            cancel.check()?;
            let [first, second] = self.coefficients(size);
            if plain.is_multiple_of(first)
                && (plain / first).checked_mul(second) == Some(times_m)
                && (self.sums[0] > due[0]) == (self.sums[1] > due[1])
                && (self.has_orders || is_fundamental(size))
            {
                let error = (plain / first) as i128;
                let excess = if self.sums[0] > due[0] { error } else { -error };
                found.push(SingleError { size, excess });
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

    #[derive(Clone)]
    struct Line {
        size: u64,
        h: u64,
    }

    fn table(last: u64, has_orders: bool) -> Vec<Line> {
        let mut rows = Vec::new();
        for size in 3..=last {
            let Ok(order) = Field::from_discriminant(-(size as i64)) else {
                continue;
            };
            if has_orders || order.conductor().is_some() {
                let h = count_forms(-i128::from(size)).unwrap().class_number;
                rows.push(Line { size, h });
            }
        }
        rows
    }

    fn relation(last: u64, has_orders: bool, rows: &[Line]) -> Relation {
        let mut relation = Relation::new(last, has_orders);
        for row in rows {
            relation.add(row.size, row.h);
        }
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
            for (index, row) in rows.iter().enumerate() {
                for excess in [2, -1] {
                    let mut wrong = rows.clone();
                    wrong[index].h = row.h.strict_add_signed(excess);
                    let broken = relation(last, has_orders, &wrong);
                    let found = broken.single_errors(&Cancel::new()).unwrap();
                    let made = SingleError {
                        size: row.size,
                        excess: excess.into(),
                    };
                    assert!(found.contains(&made), "{found:?}");
                }
                if index > 0 && row.h != rows[index - 1].h {
                    let mut swapped = rows.clone();
                    swapped[index].h = rows[index - 1].h;
                    swapped[index - 1].h = row.h;
                    assert!(!relation(last, has_orders, &swapped).holds());
                }
            }
        }
    }

    #[test]
    fn two_discriminants_can_explain_one_error() {
        let mut rows = table(5000, false);
        let row = rows.iter_mut().find(|row| row.size == 4967).unwrap();
        row.h += 26;
        let found = relation(5000, false, &rows).single_errors(&Cancel::new());
        let other = SingleError {
            size: 4963,
            excess: 22,
        };
        let made = SingleError {
            size: 4967,
            excess: 26,
        };
        assert_eq!(found, Ok(vec![other, made]));
    }

    #[test]
    fn nothing_overflows_at_the_limit() {
        let relation = Relation::new(LIMIT, false);
        let due = divisor_sums(LIMIT);
        assert!(due[1] < 1 << 126);
        assert!(relation.coefficients(3)[1] < due[1]);
    }
}
