//! The conjugates of small integers to many bits, for their signs and their logarithms.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};
use smallvec::{SmallVec, smallvec};

use crate::algebra::lattices::wide::bit_length;
use crate::ring::integers::Integers;

/// The basis of the integers in Minkowski's space, times 2^bits.
pub(super) struct Embedding {
    pub(super) bits: usize,
    degree: usize,
    /// The words of a number. They are in two's complement, the least first, and a sum may wrap on its way.
    length: usize,
    /// Each coordinate of each element of the basis, coordinate after coordinate.
    words: Vec<u64>,
}

fn negate(words: &mut [u64]) {
    let mut borrow = false;
    for word in words {
        (*word, borrow) = 0u64.borrowing_sub(*word, borrow);
    }
}

impl Embedding {
    /// It is so fine that each coordinate of each of these elements is right to `bits` bits.
    pub(super) fn new<'a>(
        integers: &Integers,
        elements: impl Iterator<Item = &'a [i64]>,
        bits: usize,
    ) -> Self {
        let degree = integers.degree();
        let size = |point: &Vec<f64>| point.iter().map(|x| x.abs()).sum();
        let sizes: Vec<f64> = integers.points.iter().map(size).collect();
        let bound = |element: &[i64]| {
            element
                .iter()
                .zip(&sizes)
                .map(|(x, size)| x.abs() as f64 * size)
                .sum()
        };
        let size_bits = libm::log2(elements.map(bound).fold(2.0, f64::max)) as usize + 1;
        // The norm is at least 1, so no conjugate is below the largest to the power 1 − n.
        let bits = bits + degree * size_bits + 6;
        let basis = integers.embedded(bits);

        let length = (bit_length(basis.iter().flatten()).max(bits + size_bits) + 2).div_ceil(64);
        let mut words = vec![0; degree * degree * length];
        for (place, own) in words.chunks_exact_mut(length).enumerate() {
            let (sign, size) = basis[place % degree][place / degree].as_sign_words();
            own[..size.len()].copy_from_slice(size);
            if sign == Sign::Negative {
                negate(own);
            }
        }
        Self {
            bits,
            degree,
            length,
            words,
        }
    }

    /// One coordinate of one of those elements.
    pub(super) fn coordinate(&self, element: &[i64], coordinate: usize) -> IBig {
        let column = self.words[coordinate * self.degree * self.length..].chunks_exact(self.length);
        // The positive and the negative terms.
        let mut sums: SmallVec<[u64; 24]> = smallvec![0; 2 * self.length];
        let (positive, negative) = sums.split_at_mut(self.length);
        for (&factor, term) in element.iter().zip(column).filter(|(x, _)| **x != 0) {
            let sum = if factor < 0 {
                &mut *negative
            } else {
                &mut *positive
            };
            let mut carry = 0;
            for (word, &other) in sum.iter_mut().zip(term) {
                (*word, carry) = other.carrying_mul_add(factor.unsigned_abs(), *word, carry);
            }
        }
        let mut borrow = false;
        for (word, &other) in positive.iter_mut().zip(&*negative) {
            (*word, borrow) = word.borrowing_sub(other, borrow);
        }
        let is_negative = (positive[self.length - 1] as i64) < 0;
        if is_negative {
            negate(positive);
        }
        IBig::from_parts(is_negative.into(), UBig::from_words(positive))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::lattices::wide::combination;
    use crate::ring::prime::widened;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(50))]
        #[test]
        fn words_give_the_point_of_big_numbers(element in prop::array::uniform3(any::<i64>()), shift in 1..64u32, bits in 2..200usize) {
            let element = element.map(|x| x >> shift);
            let integers = Integers::new(&[-1001, 17, 0, 1].map(IBig::from), None, &[]).unwrap();
            let embedding = Embedding::new(&integers, [&element[..]].into_iter(), bits);
            let point: Vec<IBig> = (0..3).map(|k| embedding.coordinate(&element, k)).collect();
            prop_assert_eq!(point, combination(&widened(&element), &integers.embedded(embedding.bits)));
        }
    }
}
