//! Many logarithms at one precision, each in a few microseconds.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

/// Bits carried beyond those asked for. They absorb some thousands of truncations, times an exponent below 2^20.
const GUARD: usize = 48;

/// The bits after the point in the double that steers the reduction.
const ROUGH_BITS: usize = 48;

/// The factors 1 − 2^−k stop at this k, where 2^−k is still well above the margin that the double needs.
const LAST_FACTOR: usize = 36;

/// A table from which logarithms are found by shifts and additions, and a short series.
pub(crate) struct Logarithms {
    bits: usize,
    /// −log(1 − 2^−k) from k = 1, which is log 2.
    table: Vec<UBig>,
}

impl Logarithms {
    /// For results that are scaled by 2^bits.
    pub(crate) fn new(bits: usize) -> Self {
        let bits = bits + GUARD;
        let series = |k: usize| {
            (1..=bits / k)
                .map(|j| (UBig::ONE << (bits - k * j)) / j)
                .sum()
        };
        Self {
            bits,
            table: (1..=bits.isqrt()).map(series).collect(),
        }
    }

    /// log(n·2^exponent) within 2 units, for n ≥ 1 and a product between 2^−(2^20) and 2^(2^20).
    ///
    /// Factors 1 − 2^−k bring the number down to just above 1, and the series for artanh does the rest.
    pub(crate) fn of(&self, n: &UBig, exponent: i64) -> IBig {
        let top = n.bit_len() - 1;
        let mut x = if top > self.bits {
            n >> (top - self.bits)
        } else {
            n << (self.bits - top)
        };
        let leading_bits = (&x >> (self.bits - ROUGH_BITS)).to_f64().value();
        let mut rough = libm::ldexp(leading_bits, -(ROUGH_BITS as i32));
        let mut sum = UBig::ZERO;
        for (index, constant) in self.table.iter().enumerate().take(LAST_FACTOR).skip(1) {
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
    }
}
