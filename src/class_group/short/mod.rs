//! Short elements of products of prime ideals, with their exact norms.
//!
//! [`general`] serves any degree, with the exact norms of [`norm`]. [`quartic`] is the kernel on arrays of four words, for degree 3 and 4.

mod general;
mod norm;
mod quartic;

use std::sync::Arc;

use dashu_int::UBig;

use crate::algebra::matrices::linear::Vector;
use crate::ring::integers::Integers;
use crate::ring::prime::{Element, Prime};

/// A basis is round if its squared lengths differ by less than this factor.
const ROUNDNESS: f64 = 12.0;

/// An LLL-reduced basis of a product of distinct prime ideals. It belongs to the explorer that made it.
#[derive(Clone)]
pub(super) enum Lattice {
    Quartic(quartic::Lattice),
    General(general::Lattice),
}

impl Lattice {
    /// The rational primes under its ideals, each with its exponent in the norm.
    pub(super) fn factors(&self) -> &[(u64, u32)] {
        match self {
            Self::Quartic(lattice) => &lattice.factors,
            Self::General(lattice) => &lattice.factors,
        }
    }

    /// Whether its basis vectors are of like length. If not, the short ones lie in a subfield, and the others have large norms.
    pub(super) fn is_round(&self) -> bool {
        let [first, last] = match self {
            Self::Quartic(lattice) => lattice.extreme_lengths(),
            Self::General(lattice) => lattice.extreme_lengths(),
        };
        last < ROUNDNESS * first
    }
}

/// Finds short elements in the ideals of one field.
#[expect(clippy::large_enum_variant, reason = "there is one for a field")]
pub(super) enum Explorer {
    Quartic(quartic::Explorer),
    General(general::Explorer),
}

impl Explorer {
    pub(super) fn new(integers: &Arc<Integers>) -> Self {
        if matches!(integers.degree(), 3 | 4) {
            Self::Quartic(quartic::Explorer::new(integers))
        } else {
            Self::General(general::Explorer::new(integers))
        }
    }

    /// One that takes any lattice in any degree.
    pub(super) fn general(integers: &Arc<Integers>) -> Self {
        Self::General(general::Explorer::new(integers))
    }

    /// The lattice with this reduced basis and this norm, if the explorer is general and words hold it. It lists no factors.
    pub(super) fn lattice_of(&self, basis: &[Vector], norm: &UBig) -> Option<Lattice> {
        match self {
            Self::General(explorer) => explorer.lattice_of(basis, norm).map(Lattice::General),
            Self::Quartic(_) => None,
        }
    }

    /// The ring itself.
    pub(super) fn whole(&self) -> Lattice {
        match self {
            Self::Quartic(explorer) => Lattice::Quartic(explorer.whole()),
            Self::General(explorer) => Lattice::General(explorer.whole()),
        }
    }

    /// Whether it can make a lattice for this prime. The kernel divides by norms modulo 2^64, so it cannot over 2.
    pub(super) fn takes(&self, prime: &Prime) -> bool {
        prime.p % 2 == 1 || matches!(self, Self::General(_))
    }

    /// Whether a prime is worth using to vary a lattice. A field of higher degree may have few of degree 1.
    pub(super) fn varies_by(&self, prime: &Prime) -> bool {
        matches!(self, Self::General(_)) || (prime.p > 2 && prime.degree() == 1)
    }

    /// The product with an ideal that does not divide it yet. Nothing, if it does, or if words would not hold the product.
    pub(super) fn times(&self, lattice: &Lattice, prime: &Prime) -> Option<Lattice> {
        match (self, lattice) {
            (Self::Quartic(explorer), Lattice::Quartic(lattice)) => {
                explorer.times(lattice, prime).map(Lattice::Quartic)
            }
            (Self::General(explorer), Lattice::General(lattice)) => {
                explorer.times(lattice, prime).map(Lattice::General)
            }
            _ => None,
        }
    }

    /// Roots of unity that generate them all, together with −1.
    pub(super) fn roots_of_unity(&self) -> Vec<Element> {
        match self {
            Self::Quartic(explorer) => explorer.roots_of_unity(),
            Self::General(explorer) => explorer.roots_of_unity(),
        }
    }

    /// The first answer that `test` gives for a short element and for its norm over the lattice's.
    #[inline]
    pub(super) fn find<T>(
        &self,
        lattice: &Lattice,
        test: impl FnMut(&[i64], u128) -> Option<T>,
    ) -> Option<T> {
        match (self, lattice) {
            (Self::Quartic(explorer), Lattice::Quartic(lattice)) => explorer.find(lattice, test),
            (Self::General(explorer), Lattice::General(lattice)) => explorer.find(lattice, test),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::UnsignedAbs;
    use dashu_int::IBig;

    use super::*;
    use crate::algebra::matrices::linear::determinant;
    use crate::ring::canonical::least_generator;
    use crate::ring::prime::{Decomposition, widened};

    /// The largest norms pass a word, and what doubles can give.
    #[test]
    fn the_norms_of_cofactors_are_those_of_determinants() {
        for lower in [
            &[-105_716_031_108i64, 25_665_958_445, 101_368_157_377][..],
            &[15_358_082, -12_056_764, -9_068_836, -14_399_346],
            &[16_358_082, -12_056_764, 29_068_836, -99_346],
            &[-1_000_000_007, 0, 0, 0, 0],
            &[100_000_007, 0, 0, 0, 0, 0],
            &[-2003, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        ] {
            let polynomial: Vec<IBig> = lower.iter().chain(&[1]).map(|&c| c.into()).collect();
            let integers = Arc::new(Integers::new(&polynomial, None, &[]).unwrap());
            let generator = least_generator(&integers).unwrap();
            let decomposition = Decomposition::new(&integers, generator);
            let explorer = Explorer::new(&integers);
            let mut lattice = explorer.whole();
            let mut index = UBig::ONE;
            let mut largest = 0;
            let ideals = [101, 1009, 10_007, 10_009, 20_011, 30_011, 40_009]
                .map(|p| decomposition.ideals(p, p + 1).pop());
            for prime in ideals.into_iter().flatten() {
                lattice = explorer.times(&lattice, &prime).unwrap();
                index *= prime.p;
                explorer.find(&lattice, |element, norm| {
                    let exact = determinant(&integers.algebra.matrix(&widened(element)));
                    assert_eq!(exact.unsigned_abs(), &index * norm, "{lower:?}");
                    largest = largest.max(norm);
                    None::<()>
                });
            }
            assert!(largest > 1 << 56, "{lower:?}: {largest}");
        }
    }
}
