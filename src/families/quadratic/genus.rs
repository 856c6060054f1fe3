//! The 2-rank of a class group by Gauss's genus theory, and its 4-rank by Rédei's matrix.

use smallvec::smallvec;

use super::discriminant::Discriminant;
use crate::algebra::groups::structure::Partition;
use crate::arith::binary::WordSpan;
use crate::arith::modular::{jacobi, kronecker, residue};

/// The product of the first 19 primes passes 10^24.
const MOST_PRIMES: usize = 18;

/// For two primes p < q with the prime discriminants p* and q*, which symbols are −1.
struct Symbols {
    /// Whether (q*/p) is.
    at_p: bool,
    /// Whether (p*/q) is.
    at_q: bool,
}

/// A discriminant with its prime factors.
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

    /// Only the largest prime of a discriminant can pass one word, so p does not.
    #[inline]
    fn symbols(&self, p: u64, q: u128) -> Symbols {
        let q_is_three_mod_four = q & 3 == 3;
        if p != 2 {
            // By reciprocity (p*/q) = (q/p), and (q*/p) differs from that just when both primes are 3 mod 4.
            let at_q = jacobi(residue(q as i128, p), p) < 0;
            let at_p = at_q ^ (p & q as u64 & 2 != 0);
            return Symbols { at_p, at_q };
        }
        let q_star = if q_is_three_mod_four {
            -(q as i128)
        } else {
            q as i128
        };
        // (q*/2) = (2/q).
        let at_p = kronecker(q_star, 2) < 0;
        // The even prime discriminant is what the odd ones leave: −4, or −8 if d ≡ 24 mod 32, or else 8.
        let d = self.discriminant.value();
        let at_q = if d & 7 == 4 {
            q_is_three_mod_four
        } else {
            at_p ^ (q_is_three_mod_four && d & 31 == 24)
        };
        Symbols { at_p, at_q }
    }

    /// The 4-rank of the narrow class group of a field: t − 1 less the rank over F₂ of the symbols (d_j/p_i), where
    /// d = d_1⋯d_t in prime discriminants and each row is completed to sum to zero (Rédei 1934).
    pub(super) fn narrow_four_rank(&self) -> u32 {
        let mut rows = [0u32; MOST_PRIMES];
        let rows = &mut rows[..self.primes.len()];
        for (j, &q) in self.primes.iter().enumerate() {
            for (i, &p) in self.primes[..j].iter().enumerate() {
                let symbols = self.symbols(p as u64, q);
                let entry_and_diagonal = 1 << i | 1 << j;
                rows[i] ^= u32::from(symbols.at_p) * entry_and_diagonal;
                rows[j] ^= u32::from(symbols.at_q) * entry_and_diagonal;
            }
        }
        let rank = WordSpan::rank_of(rows.iter().map(|&row| row.into())) as u32;
        rows.len() as u32 - 1 - rank
    }

    /// The 4-rank, where it is known, of a group of this 2-rank whose 2-part has the order 2^(rank + excess).
    #[inline]
    fn four_rank(&self, rank: u32, excess: u32, narrow: bool) -> Option<u32> {
        if excess <= 1 || rank == 1 {
            return Some(excess.min(1));
        }
        if !self.discriminant.is_fundamental() {
            return None;
        }
        // A quotient of the narrow group may have a lower 4-rank, but not 0, since there is an excess.
        let four_rank = self.narrow_four_rank();
        let is_narrow_group = narrow || !self.discriminant.is_real();
        (is_narrow_group || four_rank == 1).then_some(four_rank)
    }

    /// The 2-part of the class group or the narrow class group, where its order and these ranks decide it.
    #[inline]
    pub(super) fn two_part(&self, order: u64, narrow: bool) -> Option<Partition> {
        let rank = self.two_rank(narrow);
        let excess = order.trailing_zeros().checked_sub(rank)?;
        // This many cyclic factors share the excess. Each takes one 2, and what is beyond must have only one place to go.
        let four_rank = self.four_rank(rank, excess, narrow)?;
        let beyond = excess.checked_sub(four_rank)?;
        let is_decided = four_rank == 1 || beyond <= four_rank.min(1);
        if four_rank > rank || !is_decided {
            return None;
        }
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
    let genus = Genus {
        discriminant,
        primes: &discriminant.primes(),
    };
    1 << genus.two_rank(false)
}
