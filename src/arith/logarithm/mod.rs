//! Many logarithms at one precision. The kernel in `limbs` takes those of a few hundred bits.

mod limbs;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

/// Bits carried beyond those asked for. They absorb some thousands of truncations, times an exponent below 2^20.
const GUARD: usize = 48;

/// The bits after the point in the double that steers the reduction.
const ROUGH_BITS: usize = 48;

/// The factors 1 − 2^−k stop at this k, where 2^−k is still well above the margin that the double needs.
const LAST_FACTOR: usize = 36;

/// −log(1 − 2^−k), times 2^bits. It falls short by at most bits/k + 2 units.
fn series_of_factor(k: usize, bits: usize) -> UBig {
    (1..=bits / k)
        .map(|j| (UBig::ONE << (bits - k * j)) / j)
        .sum()
}

/// A table from which logarithms are found by shifts and additions, and a short series.
pub(crate) struct Logarithms {
    bits: usize,
    /// −log(1 − 2^−k) from k = 1, which is log 2. It is empty if the kernel is used.
    table: Vec<UBig>,
}

impl Logarithms {
    /// For results that are scaled by 2^bits.
    pub(crate) fn new(bits: usize) -> Self {
        let uses_kernel = bits + limbs::GUARD <= 64 * limbs::MOST_LIMBS;
        let bits = bits + GUARD;
        let factors = if uses_kernel {
            0
        } else {
            bits.isqrt().min(LAST_FACTOR)
        };
        Self {
            bits,
            table: (1..=factors).map(|k| series_of_factor(k, bits)).collect(),
        }
    }

    /// log(n·2^exponent) within 2 units, for n ≥ 1 and a product between 2^−(2^20) and 2^(2^20).
    ///
    /// Factors 1 − 2^−k bring the number down to just above 1, and the series for artanh does the rest.
    pub(crate) fn of(&self, n: &UBig, exponent: i64) -> IBig {
        if self.table.is_empty() {
            return limbs::logarithm(n, exponent, self.bits - GUARD);
        }
        let top = n.bit_len() - 1;
        let mut x = if top > self.bits {
            n >> (top - self.bits)
        } else {
            n << (self.bits - top)
        };
        let leading_bits = (&x >> (self.bits - ROUGH_BITS)).to_f64().value();
        let mut rough = libm::ldexp(leading_bits, -(ROUGH_BITS as i32));
        let mut sum = UBig::ZERO;
        for (index, constant) in self.table.iter().enumerate().skip(1) {
            let factor = 1.0 - 0.5 / (1u64 << index) as f64;
            // The margin keeps x above 1, whatever the rounding.
            while rough * factor > 1.0 + 1e-12 {
                x -= &x >> (index + 1);
                sum += constant;
                rough *= factor;
            }
        }
        let one = UBig::ONE << self.bits;
        // log x = 2z + 2z³/3 + …, for z = (x − 1)/(x + 1).
        let mut power = ((&x - &one) << (self.bits + 1)) / (x + one);
        let square = power.sqr() >> (self.bits + 2);
        let mut odd = 1usize;
        while !power.is_zero() {
            sum += &power / odd;
            power = (power * &square) >> self.bits;
            odd += 2;
        }
        let log_2 = self.table[0].as_ibig();
        (log_2 * (exponent + top as i64) + sum) >> GUARD
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::UnsignedAbs;
    use proptest::prelude::*;

    use super::*;
    use crate::arith::ball::BigFloat;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn logarithms_agree_with_the_plain_method(
            n in 1..u128::MAX,
            shift in 0..127u32,
            power in 1..9usize,
            bits in 20..2000usize,
        ) {
            let n = UBig::from((n >> shift).max(1)).pow(power);
            let plain = BigFloat::approximate(&n << (bits - 10), bits + 40, 0).ln();
            let expected = plain.middle >> (plain.bits - bits);
            let gap = expected - Logarithms::new(bits).of(&n, -50);
            prop_assert!(gap.unsigned_abs() <= UBig::from(2u8));
        }

        /// The mantissa is next to a power of 2 or to a factor, where a wrong step would take it below 1.
        #[test]
        fn the_kernel_agrees_with_big_numbers_at_the_edges(
            k in 1..70usize,
            nudge in -2..3i32,
            second in 0..3u8,
            exponent in -1003..-997i64,
            bits in 20..744usize,
        ) {
            let n: IBig = (IBig::ONE << 1000) + (IBig::ONE << 1000) * second / ((IBig::ONE << k) - 1) + nudge;
            let n = n.unsigned_abs();
            let expected = Logarithms::new(bits + 800).of(&n, exponent) >> 800;
            let gap = expected - Logarithms::new(bits).of(&n, exponent);
            prop_assert!(gap.unsigned_abs() <= UBig::from(2u8));
        }
    }
}
