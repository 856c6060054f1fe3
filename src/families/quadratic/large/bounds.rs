//! Bounds under GRH on the class number of an imaginary order of any size. They need no factors of its discriminant D.
//!
//! With w roots of unity, h = w·√|D|·L/2π. Here L is the field's L(1, χ) times 1 − χ(p)/p for each prime of the conductor. The
//! error of the Euler product grows with the field's discriminant, so |D| may stand for that. The small primes of the conductor
//! are seen on the way, and the others are too few to matter much.

use std::f64::consts::{LN_2, PI};

use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::base::Locals;
use crate::analytic::euler_product::{cutoff, quadratic_splitting, residue};

/// The error in the logarithm of the class number that is aimed at.
const ERROR: f64 = 0.1;

/// The Euler product ends here at the latest, so that it takes less than a second.
const MOST_CUTOFF: f64 = 6e6;

/// The bits after the point in a square root and in its factor.
const FRACTION_BITS: usize = 48;

/// The least and the greatest value of the class number, for D < 0.
pub(crate) fn class_number_bounds(d: &IBig) -> [UBig; 2] {
    let size = d.unsigned_abs();
    let log_size = size.bit_len() as f64 * LN_2;
    let end = cutoff(2, log_size, ERROR).min(MOST_CUTOFF);
    let mut locals = Locals::new(d);
    let mut local = locals.in_turn();
    let mut of_conductor = 1.0;
    let l_value = residue(2, log_size, end, |p| {
        let local = local(p);
        if local.divides_conductor {
            of_conductor *= 1.0 - f64::from(local.symbol) / p as f64;
        }
        quadratic_splitting(local.symbol)
    });
    // The square of each further prime of the conductor divides D.
    let further_primes = log_size / (2.0 * libm::log(end));
    let doubt = libm::exp(further_primes / (end - 1.0));
    let half_of_w = match u8::try_from(&size) {
        Ok(3) => 3.0,
        Ok(4) => 2.0,
        _ => 1.0,
    };
    let factor = l_value.times(of_conductor * half_of_w / PI * (1u64 << FRACTION_BITS) as f64);

    // Every rounding is outwards.
    let root = (size << (2 * FRACTION_BITS)).sqrt();
    let low = (&root * (factor.low / doubt) as u128) >> (2 * FRACTION_BITS);
    let high = ((root + 1u8) * (factor.high * doubt).ceil() as u128) >> (2 * FRACTION_BITS);
    // The true bound is above the one that was rounded down, so the class number is too.
    [low + 1u8, high]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::quadratic::plain;

    #[test]
    fn the_bounds_hold_in_fields_and_in_orders() {
        let orders = [-3 * 210 * 210, -4 * 1009 * 1009, -23 * 64 * 49];
        for d in plain::discriminants(-60..-2).chain(orders) {
            let [low, high] = class_number_bounds(&d.into());
            let h = UBig::from(plain::class_number(d, false));
            assert!(low <= h && h <= high && 4u8 * high <= 5u8 * low, "{d}");
        }
    }

    /// The conductor is a prime p ≡ 3 mod 4, so h = (p + 1)/2.
    #[test]
    fn the_bounds_hold_when_the_conductor_is_not_seen() {
        let p = (UBig::ONE << 127) - 1u8;
        let [low, high] = class_number_bounds(&(IBig::from(-4) * p.sqr()));
        let h = (p + 1u8) / 2u8;
        assert!(low <= h && h <= high);
    }
}
