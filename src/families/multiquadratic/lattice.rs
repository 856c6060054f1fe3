//! The unit group of a real multiquadratic field, as a lattice of exponents on the quadratic units.
//!
//! It is found by taking square roots until there are none. A 2-group acting on a 2-group has a fixed element, so if any
//! root is missing, one is missing whose conjugates differ from it by known units. For such a candidate u the signs of
//! those units say whether u is a rational number times a square, and one trace says which rational number.

use dashu_int::{IBig, UBig};

use super::embeddings::{Embeddings, Signs, signs_of_radical};
use super::field::{Multiquadratic, Radicand};
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Cancel, Error, Result, verify};

/// A set of rows of the lattice: an element of it modulo squares.
type Rows = u128;

fn members(set: u128) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// The sums of `sets` on which a linear map vanishes. If the sets have different first rows, in decreasing order, so do
/// these.
fn kernel(
    sets: impl IntoIterator<Item = Rows>,
    mut image: impl FnMut(Rows) -> Vec<u128>,
) -> Vec<Rows> {
    let mut pivots: Vec<(usize, u128, Vec<u128>, Rows)> = Vec::new();
    let mut found = Vec::new();
    for mut set in sets {
        let mut vector = image(set);
        for (word, bit, other, other_set) in &pivots {
            if vector[*word] & bit != 0 {
                vector
                    .iter_mut()
                    .zip(other)
                    .for_each(|(entry, other)| *entry ^= other);
                set ^= other_set;
            }
        }
        match vector.iter().position(|&word| word != 0) {
            Some(word) => pivots.push((
                word,
                vector[word] & vector[word].wrapping_neg(),
                vector,
                set,
            )),
            None => found.push(set),
        }
    }
    found
}

/// A group of positive numbers of the field, stable under conjugation up to sign.
///
/// Row j has no entry before column j. Column 0 is for a rational number, so the rows after the first are units.
pub(super) struct Lattice {
    /// Exponents are whole multiples of 1/scale.
    pub(super) scale: i32,
    /// The exponent of the rational number may be lowered to this, and no further.
    floor: i32,
    pub(super) rows: Vec<Vec<i32>>,
    pub(super) signs: Vec<Signs>,
}

impl Lattice {
    /// The group of a rational number, whose `roots`-th root may be taken, and of the quadratic units with these norms.
    pub(super) fn new(norms: impl Iterator<Item = i8>, scale: i32, roots: i32) -> Self {
        let norms: Vec<i8> = std::iter::once(1).chain(norms).collect();
        let degree = norms.len();
        let signs: Vec<Signs> = norms
            .iter()
            .enumerate()
            .map(|(j, &norm)| {
                if norm < 0 {
                    signs_of_radical(j, degree)
                } else {
                    0
                }
            })
            .collect();
        let rows = (0..degree)
            .map(|i| {
                (0..degree)
                    .map(|j| if i == j { scale } else { 0 })
                    .collect()
            })
            .collect();
        Self {
            scale,
            floor: scale / roots,
            rows,
            signs,
        }
    }

    fn degree(&self) -> usize {
        self.rows.len()
    }

    /// The generators of the Galois group, as embeddings.
    fn generators(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.degree().ilog2()).map(|bit| 1 << bit)
    }

    /// Whether the rational number's root, times a unit, is in the group.
    pub(super) fn reaches_floor(&self) -> bool {
        self.rows[0][0] == self.floor
    }

    /// The power of 2 that is the index of the quadratic units in the group's units.
    pub(super) fn index_exponent(&self) -> u32 {
        (1..self.degree())
            .map(|j| (self.scale / self.rows[j][j]).ilog2())
            .sum()
    }

    /// The dimension of the signs of the units, with those of −1.
    pub(super) fn signature_rank(&self) -> usize {
        let minus_one = Signs::MAX >> (128 - self.degree());
        self.degree()
            - kernel((0..self.degree()).map(|j| 1 << j), |set| {
                vec![if set == 1 {
                    minus_one
                } else {
                    self.signs_of_rows(set)
                }]
            })
            .len()
    }

    pub(super) fn sum(&self, set: Rows) -> Vec<i32> {
        members(set).fold(vec![0; self.degree()], |mut sum, i| {
            sum.iter_mut()
                .zip(&self.rows[i])
                .for_each(|(total, entry)| *total += entry);
            sum
        })
    }

    /// A vector of the lattice modulo twice the lattice, which holds every multiple of 2·scale.
    pub(super) fn coordinates(&self, mut vector: Vec<i32>) -> Rows {
        let mut set = 0;
        for (i, row) in self.rows.iter().enumerate() {
            let entry = vector[i] & (2 * self.scale - 1);
            debug_assert!(entry % row[i] == 0);
            let multiple = entry >> row[i].trailing_zeros();
            if multiple != 0 {
                vector[i..]
                    .iter_mut()
                    .zip(&row[i..])
                    .for_each(|(rest, entry)| *rest -= multiple * entry);
                set |= Rows::from(multiple & 1 == 1) << i;
            }
        }
        set
    }

    fn signs_of_rows(&self, set: Rows) -> Signs {
        members(set).fold(0, |signs, i| signs ^ self.signs[i])
    }

    pub(super) fn signs_of(&self, vector: Vec<i32>) -> Signs {
        self.signs_of_rows(self.coordinates(vector))
    }

    /// The exponents of (σu/u)^(factor/2), where u has the given ones.
    fn twisted(vector: &[i32], sigma: usize, factor: i32) -> Vec<i32> {
        vector
            .iter()
            .enumerate()
            .map(|(j, entry)| {
                if (j & sigma).count_ones() % 2 == 1 {
                    -factor * entry
                } else {
                    0
                }
            })
            .collect()
    }

    /// For each generator σ, the signs of w_σ = √(σu/u).
    fn cocycle(&self, vector: &[i32]) -> Vec<Signs> {
        self.generators()
            .map(|sigma| self.signs_of(Self::twisted(vector, sigma, 1)))
            .collect()
    }

    /// A basis of the u, modulo squares, that are a rational number times a square in the field.
    ///
    /// u must be totally positive, with each σu/u the square of some w_σ of the group. By Hilbert's Theorem 90 it is then
    /// enough that the w_σ form a cocycle, which on generators says that σw_σ > 0, and that σw_τ and τw_σ have one sign.
    fn candidates(&self) -> Vec<Rows> {
        let invariant = kernel((0..self.degree()).rev().map(|i| 1 << i), |set| {
            let (i, least) = (set.trailing_zeros() as usize, |j: usize| {
                if j == 0 { self.floor } else { 1 }
            });
            let too_fine = self.rows[i]
                .iter()
                .enumerate()
                .fold(0, |bits, (j, &entry)| {
                    bits | u128::from(entry & least(j) != 0) << j
                });
            let moved = self
                .generators()
                .map(|sigma| self.coordinates(Self::twisted(&self.rows[i], sigma, 2)));
            [too_fine, self.signs[i]].into_iter().chain(moved).collect()
        });
        kernel(invariant, |set| {
            let cocycle = self.cocycle(&self.sum(set));
            let sign = |i: usize, j: usize| cocycle[i] >> (1 << j) & 1;
            let pairs = (0..cocycle.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
            vec![pairs.fold(0, |bits, (i, j)| {
                bits << 1
                    | if i == j {
                        sign(i, i)
                    } else {
                        sign(i, j) ^ sign(j, i)
                    }
            })]
        })
    }

    /// The exponents of the square root of a candidate, times the quadratic units that make them least.
    fn half(&self, set: Rows) -> Vec<i32> {
        let first = set.trailing_zeros() as usize;
        let centred =
            |half: i32| (half + self.scale / 2 - 1).rem_euclid(self.scale) - (self.scale / 2 - 1);
        self.sum(set)
            .iter()
            .enumerate()
            .map(|(j, entry)| {
                if j == first {
                    entry / 2
                } else {
                    centred(entry / 2)
                }
            })
            .collect()
    }

    /// Finds the squarefree r for which y² is r times a square, where y has the exponents `half`. If r is a radicand,
    /// so that y is in the field, its signs are those returned times the signs of √r.
    ///
    /// The cocycle says what the conjugates of y would be. Their sum, with the signs of any √m, is y times a number of
    /// the field, and its square is a rational integer: r times a square, which is checked exactly.
    fn rational_factor(
        &self,
        half: &[i32],
        field: &Multiquadratic,
        embeddings: &mut Embeddings,
        cancel: &Cancel,
    ) -> Result<(Radicand, Signs)> {
        let cocycle = self.cocycle(&half.iter().map(|entry| 2 * entry).collect::<Vec<_>>());
        let signs = (1..self.degree()).fold(0, |signs: Signs, sigma| {
            let (top, rest) = (sigma.ilog2(), sigma & !(1 << sigma.ilog2()));
            signs | ((signs ^ cocycle[top as usize]) >> rest & 1) << sigma
        });
        let traces = embeddings.traces(half, signs, cancel)?;
        for j in 0..self.degree() {
            let mut square = traces.square(j)?.0.into_parts().1;
            if square.is_zero() {
                continue;
            }
            let mut is_odd = |p: &UBig| square.remove(p).is_some_and(|exponent| exponent % 2 == 1);
            let r = field
                .primes
                .iter()
                .enumerate()
                .fold(0, |r: Radicand, (index, p)| {
                    r | Radicand::from(is_odd(p)) << (index + 1)
                });
            // A 2 that divides no radicand takes the bit of the sign.
            let r = r | Radicand::from(is_odd(&2u8.into()));
            verify(
                exact_sqrt(&IBig::from(square)).is_some(),
                "a unit is a square times an unramified number",
            )?;
            return Ok((r, signs ^ signs_of_radical(j, self.degree())));
        }
        Err(Error::Internal("all traces of a unit vanish".into()))
    }

    /// Takes every square root that lies in the field, whose subfield j is that of `radicands[j]`.
    pub(super) fn saturate(
        &mut self,
        field: &Multiquadratic,
        radicands: &[Radicand],
        embeddings: &mut Embeddings,
        cancel: &Cancel,
    ) -> Result<()> {
        let mut classify = |lattice: &Self, set: Rows| {
            let half = lattice.half(set);
            lattice
                .rational_factor(&half, field, embeddings, cancel)
                .map(|(r, signs)| (r, half, signs))
        };
        let modulo_radicands = |r: Radicand| radicands.iter().map(|m| r ^ m).min().unwrap_or(r);
        loop {
            let candidates = self.candidates();
            let mut classified = Vec::with_capacity(candidates.len());
            for (index, &set) in candidates.iter().enumerate() {
                cancel.report_item("testing units for squares", index, candidates.len())?;
                classified.push(classify(self, set)?);
            }
            let known = |set: Rows| {
                candidates
                    .iter()
                    .position(|&candidate| candidate == set)
                    .map(|index| &classified[index])
            };
            let squares = kernel(candidates.iter().copied(), |set| {
                vec![known(set).map_or(0, |(r, ..)| modulo_radicands(*r)).into()]
            });
            if squares.is_empty() {
                return Ok(());
            }
            let mut roots = Vec::new();
            for (index, &set) in squares.iter().enumerate() {
                cancel.report_item("square roots of units", index, squares.len())?;
                let (r, half, signs) = known(set)
                    .cloned()
                    .map_or_else(|| classify(self, set), Ok)?;
                let j = radicands
                    .iter()
                    .position(|&m| m == r)
                    .ok_or_else(|| Error::Internal("a product of units is no square".into()))?;
                roots.push((
                    set.trailing_zeros() as usize,
                    half,
                    signs ^ signs_of_radical(j, self.degree()),
                ));
            }
            for (i, half, signs) in roots {
                (self.rows[i], self.signs[i]) = (half, signs);
            }
        }
    }
}
