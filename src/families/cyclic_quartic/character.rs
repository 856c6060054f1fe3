//! The Dirichlet character of a cyclic quartic field.

use super::field::CyclicQuartic;
use crate::analytic::character::QuarticCharacter;
use crate::arith::factor::{Factors, factor};
use crate::arith::modular::{jacobi, residue, sqrt_mod};
use crate::arith::primes::primes;

impl CyclicQuartic {
    /// One of the two conjugate characters of order 4 that belong to the field. `factors` are the conductor's.
    ///
    /// At the odd primes of D it is the quartic residue symbol of B + Ci, and at those of A the Legendre symbol. At 2
    /// it has the conductor that Theorem 3 gives, and the parity that makes χ(−1) the sign of A.
    pub(super) fn character(&self, factors: &Factors) -> QuarticCharacter {
        let b = self.b as i64;
        let c = self.c as i64;
        // For even D, the factor 1 + i is taken out of B + Ci.
        let (x, y) = if self.d % 2 == 1 {
            (b, c)
        } else {
            ((b + c) / 2, (c - b) / 2)
        };
        // The quartic symbol of −1 is −1 at the primes ≡ 5 mod 8, and the Legendre symbol at those ≡ 3 mod 4.
        let odd_part = self.d >> self.d.trailing_zeros();
        let odd_so_far = (odd_part % 8 == 5) != (self.a.unsigned_abs() % 4 == 3);
        let at_five = if self.d.is_multiple_of(2) {
            1
        } else {
            2 * u8::from(self.twos() == 3)
        };
        let mut character = QuarticCharacter {
            conductor: self.conductor(),
            quartic_primes: factors
                .iter()
                .map(|&(p, _)| p)
                .filter(|&p| p > 2 && self.d.is_multiple_of(p))
                .collect(),
            gamma: if x & 1 == 1 { (x, y) } else { (y, -x) },
            quadratic_modulus: self.a.unsigned_abs(),
            at_two: [2 * u8::from(odd_so_far == self.is_real()), at_five],
        };
        // For even D > 2 the part at 2 may be i or −i at 5, and a prime ≡ ±3 mod 8 tells the two apart.
        if self.d.is_multiple_of(2) && self.d > 2 {
            for p in primes().filter(|p| matches!(p % 8, 3 | 5)) {
                let Some(splits) = self.splits_completely(p) else {
                    continue;
                };
                let is_in_kernel = character.at(&[p as u32])[0] & 3 == 0;
                if splits != is_in_kernel {
                    character.at_two[1] = 3;
                }
                break;
            }
        }
        character
    }

    /// For an odd prime p that splits in Q(√D) and does not divide A or C, whether it splits in the field too
    /// (Hardy et al., Theorem 4).
    fn splits_completely(&self, p: u64) -> Option<bool> {
        if jacobi(self.d % p, p) != 1
            || self.c.is_multiple_of(p)
            || self.a.unsigned_abs().is_multiple_of(p)
        {
            return None;
        }
        let radicand = i128::from(self.a)
            * (i128::from(self.d) + i128::from(self.b) * i128::from(sqrt_mod(self.d % p, p)));
        Some(jacobi(residue(radicand, p), p) == 1)
    }

    /// The character's Conrey label, `conductor.index`.
    pub(crate) fn conrey_label(&self) -> String {
        format!(
            "{}.{}",
            self.conductor(),
            self.character(&factor(self.conductor())).conrey_index()
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analytic::character::{ZERO, complex};
    use crate::families::cyclic_quartic::with_conductor;

    fn check_splitting(field: &CyclicQuartic, factors: &Factors, primes: &[u32]) {
        for (&p, value) in primes.iter().zip(field.character(factors).at(primes)) {
            let p = u64::from(p);
            let is_ramified = field.conductor().is_multiple_of(p);
            assert_eq!(value >= ZERO, is_ramified);
            if !is_ramified {
                let is_inert_in_subfield = jacobi(field.d % p, p) == -1;
                assert_eq!(complex(value)[0] == 0, is_inert_in_subfield);
            }
            if let Some(splits) = field.splits_completely(p) {
                assert_eq!(splits, complex(value) == [1, 0], "{field:?} at {p}");
            }
        }
    }

    #[test]
    fn the_character_describes_how_primes_split() {
        let small: Vec<u32> = primes().skip(1).take(60).map(|p| p as u32).collect();
        for f in (1..6000).chain(999_999_999_000..1_000_000_000_000) {
            let factors = factor(f);
            for real in [false, true] {
                for field in with_conductor(f, &factors, real) {
                    check_splitting(&field, &factors, &small);
                }
            }
        }
    }
}
