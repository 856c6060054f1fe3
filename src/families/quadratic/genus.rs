//! The 2-rank of a class group by Gauss's genus theory, and its 4-rank by Rédei's matrix.

use smallvec::smallvec;

use super::discriminant::Discriminant;
use crate::algebra::groups::structure::Partition;
use crate::arith::binary::WordSpan;
use crate::arith::modular::{jacobi, kronecker, residue};

/// A discriminant with its prime factors, of which there are at most 18.
pub(super) struct Genus<'a> {
    pub(super) discriminant: &'a Discriminant,
    /// In increasing order.
    pub(super) primes: &'a [u128],
}

impl Genus<'_> {
    /// The 2-rank of the narrow class group is one less than the number of genus characters. That of the class group
    /// is one less again, unless every character is 1 at −1.
    #[inline]
    pub(super) fn two_rank(&self, narrow: bool) -> u32 {
        let d = self.discriminant.value();
        // The primes count 2 once. It has no character for D ≡ 4 mod 16, and two for D ≡ 0 mod 32.
        let characters = self.primes.len() as u32 - u32::from(d & 15 == 4) + u32::from(d & 31 == 0);
        let loses_one = !narrow && d > 0 && (d & 15 == 0 || self.primes.iter().any(|p| p & 3 == 3));
        characters - 1 - u32::from(loses_one)
    }

    /// The 4-rank of the narrow class group of a field: t − 1 less the rank over F₂ of the symbols (d_j/p_i), where
    /// d = d_1⋯d_t in prime discriminants and each row is completed to sum to zero (Rédei 1934).
    pub(super) fn narrow_four_rank(&self) -> u32 {
        let mut rows = [0u32; 18];
        let rows = &mut rows[..self.primes.len()];
        let signed = |q: u128| if q & 3 == 1 { q as i128 } else { -(q as i128) };
        for (j, &q) in self.primes.iter().enumerate() {
            // Only the largest prime can pass one word.
            for (i, p) in self.primes[..j].iter().map(|&p| p as u64).enumerate() {
                let (at_p, at_q) = if p == 2 {
                    // The even prime discriminant is −4, 8 or −8: what the odd ones leave.
                    let d = self.discriminant.value();
                    let two_at_q = kronecker(signed(q), 2) < 0;
                    let minus_one_at_q = q & 3 == 3;
                    (
                        two_at_q,
                        if d & 7 == 4 {
                            minus_one_at_q
                        } else {
                            two_at_q ^ (minus_one_at_q && d & 31 == 24)
                        },
                    )
                } else {
                    // By reciprocity (p*/q) = (q/p).
                    let at_q = jacobi(residue(q as i128, p), p) < 0;
                    (at_q ^ (p & q as u64 & 2 != 0), at_q)
                };
                rows[i] ^= u32::from(at_p) * (1 << j | 1 << i);
                rows[j] ^= u32::from(at_q) * (1 << i | 1 << j);
            }
        }
        let rank = WordSpan::rank_of(rows.iter().map(|&row| row.into())) as u32;
        rows.len() as u32 - 1 - rank
    }

    /// The 2-part of the class group or the narrow class group, where its order and these ranks decide it.
    #[inline]
    pub(super) fn two_part(&self, order: u64, narrow: bool) -> Option<Partition> {
        let rank = self.two_rank(narrow);
        let excess = order.trailing_zeros().checked_sub(rank)?;
        // The number of cyclic factors that share the excess.
        let four_rank = if excess <= 1 || rank == 1 {
            excess.min(1)
        } else if self.discriminant.is_fundamental() {
            // A quotient of the narrow group may have a lower 4-rank, but not 0, since there is an excess.
            Some(self.narrow_four_rank())
                .filter(|&four_rank| four_rank == 1 || narrow || !self.discriminant.is_real())?
        } else {
            return None;
        };
        let beyond = excess.checked_sub(four_rank).filter(|&beyond| {
            four_rank <= rank && (four_rank == 1 || beyond <= four_rank.min(1))
        })?;
        let mut partition: Partition = smallvec![1; rank as usize];
        partition[..four_rank as usize].fill(2);
        if beyond > 0 {
            partition[0] += beyond as u8;
        }
        Some(partition)
    }
}

/// The divisor of the class number that genus theory gives.
pub(crate) fn genus_count(discriminant: &Discriminant) -> u64 {
    1 << Genus {
        discriminant,
        primes: &discriminant.primes(),
    }
    .two_rank(false)
}
