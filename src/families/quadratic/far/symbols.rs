//! How each small prime splits in the imaginary fields of 64 consecutive values of |D|, from tables of bits.

use crate::arith::primes::primes;

/// The values of |D| that are taken together. The first is a multiple of this.
pub(super) const SPAN: u64 = 64;

/// Those of them that can be fundamental, which are 3 modulo 4, or 4 or 8 modulo 16.
pub(super) const OFFSETS: [u32; 24] = [
    3, 4, 7, 8, 11, 15, 19, 20, 23, 24, 27, 31, 35, 36, 39, 40, 43, 47, 51, 52, 55, 56, 59, 63,
];

/// A bit for each value of |D|.
#[derive(Clone, Copy)]
pub(super) struct Splitting {
    pub(super) split: u64,
    pub(super) ramified: u64,
}

/// 2 splits where |D| ≡ 7 modulo 8.
pub(super) const AT_TWO: Splitting = Splitting {
    split: 0x8080_8080_8080_8080,
    ramified: 0x5555_5555_5555_5555,
};

/// The table of an odd prime.
pub(super) struct Table {
    pub(super) p: u32,
    /// Bit n says whether −n is a square other than 0, for n < p + 64.
    squares: Vec<u8>,
    /// Bit n says whether p divides n.
    multiples: u64,
    /// The [`SPAN`] modulo p.
    step: u32,
}

impl Table {
    fn new(p: u32) -> Self {
        let mut squares = vec![0u8; p as usize / 8 + 18];
        let mut negated = 0;
        // From (k − 1)² to k² is 2k − 1.
        for difference in (1..p).step_by(2) {
            negated = (negated + p - difference).min(negated.wrapping_sub(difference));
            for n in (negated..p + SPAN as u32).step_by(p as usize) {
                squares[n as usize / 8] |= 1 << (n % 8);
            }
        }
        Self {
            p,
            squares,
            multiples: (0..u64::BITS).step_by(p as usize).map(|n| 1 << n).sum(),
            step: SPAN as u32 % p,
        }
    }

    /// Those of the odd primes up to a bound.
    pub(super) fn all(bound: u64) -> Vec<Self> {
        let odd_primes = primes().skip(1).take_while(|&p| p <= bound);
        odd_primes.map(|p| Self::new(p as u32)).collect()
    }

    /// For the span whose first value has this residue modulo p.
    #[inline(always)]
    pub(super) fn splitting(&self, residue: u32) -> Splitting {
        let bytes = self.squares[residue as usize / 8..].first_chunk();
        let bits = bytes.map_or(0, |&bytes| u128::from_le_bytes(bytes));
        let first_multiple = if residue == 0 { 0 } else { self.p - residue };
        Splitting {
            split: (bits >> (residue % 8)) as u64,
            ramified: self.multiples.unbounded_shl(first_multiple),
        }
    }

    /// The residue of the next span.
    #[inline(always)]
    pub(super) fn next(&self, residue: u32) -> u32 {
        let sum = residue + self.step;
        sum.min(sum.wrapping_sub(self.p))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::modular::kronecker;

    #[test]
    fn the_bits_are_kronecker_symbols() {
        for table in Table::all(150) {
            let mut residue = 0;
            for first in (0..u64::from(table.p)).map(|k| k * SPAN) {
                for (p, at) in [(2, AT_TWO), (table.p, table.splitting(residue))] {
                    for offset in OFFSETS {
                        let symbol = kronecker(-i128::from(first + u64::from(offset)), p.into());
                        assert_eq!(at.split >> offset & 1 == 1, symbol == 1);
                        assert_eq!(at.ramified >> offset & 1 == 1, symbol == 0);
                    }
                }
                residue = table.next(residue);
            }
        }
    }
}
