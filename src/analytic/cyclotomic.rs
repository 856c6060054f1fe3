//! The Gauss sum and L′(0, χ) of an even quartic character, by their finite sums.

use std::f64::consts::{LN_2, PI};

use super::character::{QuarticCharacter, ZERO};
use crate::runtime::{Cancel, Result};

/// The largest conductor: the sums have f/2 terms, and take a fifth of a second here.
pub(crate) const EVEN_CONDUCTOR_LIMIT: u64 = 10_000_000;

pub(crate) struct EvenSums {
    /// Σ χ(a)·exp(2πia/f), within 10^−6 in practice and 0.01 at worst.
    pub(crate) gauss_sum: [f64; 2],
    /// L′(0, χ) = −Σ χ(a)·log sin(πa/f) over 0 < a < f/2, within 10^−7.
    pub(crate) derivative: [f64; 2],
}

impl EvenSums {
    /// The sines of each value of χ are multiplied, with their exponents kept apart. Each brings a relative error below
    /// 7·2^−53, as a relative error in an angle below π/2 is no larger in its sine.
    pub(crate) fn new(character: &QuarticCharacter, cancel: &Cancel) -> Result<Self> {
        assert!(character.conductor <= EVEN_CONDUCTOR_LIMIT);
        /// A product is scaled up by 2^SHIFT when it falls below 2^−SHIFT. The quotient of two is then still a double.
        const SHIFT: i64 = 500;
        let angle = PI / character.conductor as f64;
        let small = libm::ldexp(1.0, -SHIFT as i32);
        // Entry k gathers the a with χ(a) = i^k.
        let mut products = [1.0; 4];
        let mut exponents = [0i64; 4];
        let mut cosines = [0.0; 4];
        let values = character.values(character.conductor as usize / 2);
        for (a, &value) in values.iter().enumerate() {
            if value >= ZERO {
                continue;
            }
            let k = usize::from(value & 3);
            let sine = libm::sin(angle * a as f64);
            // The terms a and f − a of the Gauss sum come to 2cos(2πa/f).
            cosines[k] += 2.0 - 4.0 * sine * sine;
            products[k] *= sine;
            if products[k] < small {
                cancel.check()?;
                products[k] /= small;
                exponents[k] -= SHIFT;
            }
        }
        let part = |k: usize| {
            libm::log(products[k + 2] / products[k])
                + (exponents[k + 2] - exponents[k]) as f64 * LN_2
        };
        Ok(Self {
            gauss_sum: [cosines[0] - cosines[2], cosines[1] - cosines[3]],
            derivative: [part(0), part(1)],
        })
    }
}
