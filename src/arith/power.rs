//! Powers by repeated squaring, in any ring or group.

use dashu_base::BitTest;
use dashu_int::UBig;

/// base^exponent, from the top bit down. It is nothing for the exponent 0, so that no caller must make a 1 in vain.
#[inline]
pub(crate) fn power<T: Clone>(
    base: &T,
    exponent: &impl BitTest,
    mut mul: impl FnMut(&T, &T) -> T,
) -> Option<T> {
    let top = exponent.bit_len().checked_sub(1)?;
    let mut power = base.clone();
    for bit in (0..top).rev() {
        power = mul(&power, &power);
        if exponent.bit(bit) {
            power = mul(&power, base);
        }
    }
    Some(power)
}

/// base^exponent modulo a number from 2 to 2^32, for a base below that.
#[inline]
pub(crate) fn power_modulo(base: u64, exponent: u64, modulus: u64) -> u64 {
    power(&base, &exponent, |x, y| x * y % modulus).unwrap_or(1)
}

/// The product of the bases to their exponents. All the bases share the squarings.
pub(crate) fn product_of_powers<T>(
    powers: &[(T, UBig)],
    one: T,
    mut mul: impl FnMut(&T, &T) -> T,
) -> T {
    let bits = powers
        .iter()
        .map(|(_, exponent)| exponent.bit_len())
        .max()
        .unwrap_or(0);
    let mut product = one;
    for bit in (0..bits).rev() {
        product = mul(&product, &product);
        for (base, exponent) in powers {
            if exponent.bit(bit) {
                product = mul(&product, base);
            }
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_is_a_repeated_product() {
        let mut plain = 1;
        for exponent in 0..70u64 {
            assert_eq!(power_modulo(3, exponent, 1009), plain);
            let powers = [(3, exponent.into()), (9, 2u8.into())];
            assert_eq!(
                product_of_powers(&powers, 1, |x, y| x * y % 1009),
                plain * 81 % 1009
            );
            plain = plain * 3 % 1009;
        }
    }
}
