//! The unit group of a real multiquadratic field, as a lattice of exponents on the quadratic units.
//!
//! It is found by taking square roots until there are none. A 2-group acting on a 2-group has a fixed element, so if any
//! root is missing, one is missing whose conjugates differ from it by known units. For such a candidate u the signs of
//! those units say whether u is a rational number times a square, and one trace says which rational number.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::embeddings::{Embeddings, Signs, signs_of_radical};
use super::field::{Multiquadratic, Radicand};
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Cancel, Error, Result, verify};

/// A set of rows of the lattice: an element of it modulo squares.
type Rows = u128;

/// The indices of the set bits, in increasing order.
fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if set == 0 {
            return None;
        }
        let least = set.trailing_zeros() as usize;
        set &= set - 1;
        Some(least)
    })
}

/// A vector of an echelon basis. No later one has its `bit` in its `word`.
struct Pivot {
    word: usize,
    bit: u128,
    vector: Vec<u128>,
    /// The set whose image it is.
    preimage: Rows,
}

/// The sums of `sets` on which a linear map vanishes. If the sets have different first rows, in decreasing order, so do
/// these.
///
/// The images are dense words of 128 bits, and a table asks for a few tiny kernels for each field. So this is not
/// `arith::binary`, whose span has 64 bits and keeps no preimages, and whose elimination has a slot for every column.
fn kernel(
    sets: impl IntoIterator<Item = Rows>,
    mut image: impl FnMut(Rows) -> Vec<u128>,
) -> Vec<Rows> {
    let mut pivots: Vec<Pivot> = Vec::new();
    let mut found = Vec::new();
    for mut set in sets {
        let mut vector = image(set);
        for pivot in &pivots {
            if vector[pivot.word] & pivot.bit != 0 {
                for (entry, other) in vector.iter_mut().zip(&pivot.vector) {
                    *entry ^= other;
                }
                set ^= pivot.preimage;
            }
        }
        let Some(word) = vector.iter().position(|&word| word != 0) else {
            found.push(set);
            continue;
        };
        let bit = vector[word] & vector[word].wrapping_neg();
        pivots.push(Pivot {
            word,
            bit,
            vector,
            preimage: set,
        });
    }
    found
}

/// The square root y of a candidate, which may lie outside the field.
#[derive(Clone)]
struct Root {
    exponents: Vec<i32>,
    /// The squarefree r for which y² is r times a square.
    rational: Radicand,
    /// If r is a radicand, so that y is in the field, the signs of y are these times the signs of √r.
    signs: Signs,
}

/// The squarefree part of the square of a trace, which has no primes but the field's and 2.
fn squarefree_part(mut square: UBig, field: &Multiquadratic) -> Result<Radicand> {
    let mut is_odd = |p: &UBig| square.remove(p).is_some_and(|exponent| exponent % 2 == 1);
    let mut part = 0;
    for (index, p) in field.primes.iter().enumerate() {
        part |= Radicand::from(is_odd(p)) << (index + 1);
    }
    // A 2 that divides no radicand takes the bit of the sign.
    part |= Radicand::from(is_odd(&2u8.into()));
    verify(
        exact_sqrt(&IBig::from(square)).is_some(),
        "a unit is a square times an unramified number",
    )?;
    Ok(part)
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
    pub(super) fn new(norms: impl ExactSizeIterator<Item = i8>, scale: i32, roots: i32) -> Self {
        let degree = norms.len() + 1;
        let mut signs = vec![0; degree];
        for (j, norm) in (1..).zip(norms) {
            if norm < 0 {
                signs[j] = signs_of_radical(j, degree);
            }
        }
        let mut rows = vec![vec![0; degree]; degree];
        for (j, row) in rows.iter_mut().enumerate() {
            row[j] = scale;
        }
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
        // Row 0 is no unit, so −1 takes its place.
        let signs = |set: Rows| match set {
            1 => vec![minus_one],
            _ => vec![self.signs_of_rows(set)],
        };
        let totally_positive = kernel((0..self.degree()).map(|j| 1 << j), signs);
        self.degree() - totally_positive.len()
    }

    pub(super) fn sum(&self, set: Rows) -> Vec<i32> {
        let mut sum = vec![0; self.degree()];
        for i in members(set) {
            for (total, entry) in sum.iter_mut().zip(&self.rows[i]) {
                *total += entry;
            }
        }
        sum
    }

    /// A vector of the lattice modulo twice the lattice, which holds every multiple of 2·scale.
    pub(super) fn coordinates(&self, mut vector: Vec<i32>) -> Rows {
        let mut set = 0;
        for (i, row) in self.rows.iter().enumerate() {
            let entry = vector[i] & (2 * self.scale - 1);
            debug_assert!(entry % row[i] == 0);
            let multiple = entry >> row[i].trailing_zeros();
            if multiple != 0 {
                for (rest, entry) in vector[i..].iter_mut().zip(&row[i..]) {
                    *rest -= multiple * entry;
                }
                set |= Rows::from(multiple & 1 == 1) << i;
            }
        }
        set
    }

    fn signs_of_rows(&self, set: Rows) -> Signs {
        let mut signs = 0;
        for i in members(set) {
            signs ^= self.signs[i];
        }
        signs
    }

    pub(super) fn signs_of(&self, vector: Vec<i32>) -> Signs {
        self.signs_of_rows(self.coordinates(vector))
    }

    /// The exponents of (σu/u)^(factor/2), where u has the given ones.
    fn twisted(vector: &[i32], sigma: usize, factor: i32) -> Vec<i32> {
        let mut exponents = vector.to_vec();
        for (j, entry) in exponents.iter_mut().enumerate() {
            let is_moved = (j & sigma).count_ones() % 2 == 1;
            *entry *= if is_moved { -factor } else { 0 };
        }
        exponents
    }

    /// For each generator σ, the signs of w_σ = √(σu/u).
    fn cocycle(&self, vector: &[i32]) -> Vec<Signs> {
        self.generators()
            .map(|sigma| self.signs_of(Self::twisted(vector, sigma, 1)))
            .collect()
    }

    /// What keeps row i from having an invariant root: exponents that may not be halved, negative conjugates, and for each
    /// generator σ the class of σu/u modulo squares.
    fn obstructions(&self, i: usize) -> Vec<u128> {
        let row = &self.rows[i];
        let mut too_fine = 0;
        for (j, &entry) in row.iter().enumerate() {
            let least = if j == 0 { self.floor } else { 1 };
            too_fine |= u128::from(entry & least != 0) << j;
        }
        let mut words = Vec::with_capacity(2 + self.degree().ilog2() as usize);
        words.extend([too_fine, self.signs[i]]);
        for sigma in self.generators() {
            words.push(self.coordinates(Self::twisted(row, sigma, 2)));
        }
        words
    }

    /// A bit for each pair of generators, which is set if the w_σ of this product fail the cocycle condition there.
    fn cocycle_defects(&self, set: Rows) -> u128 {
        let cocycle = self.cocycle(&self.sum(set));
        let sign = |i: usize, j: usize| cocycle[i] >> (1 << j) & 1;
        let mut defects = 0;
        for i in 0..cocycle.len() {
            for j in 0..i {
                defects = defects << 1 | (sign(i, j) ^ sign(j, i));
            }
            defects = defects << 1 | sign(i, i);
        }
        defects
    }

    /// A basis of the u, modulo squares, that are a rational number times a square in the field.
    ///
    /// u must be totally positive, with each σu/u the square of some w_σ of the group. By Hilbert's Theorem 90 it is then
    /// enough that the w_σ form a cocycle, which on generators says that σw_σ > 0, and that σw_τ and τw_σ have one sign.
    fn candidates(&self) -> Vec<Rows> {
        let single_rows = (0..self.degree()).rev().map(|i| 1 << i);
        let invariant = kernel(single_rows, |row| {
            self.obstructions(row.trailing_zeros() as usize)
        });
        kernel(invariant, |set| vec![self.cocycle_defects(set)])
    }

    /// The exponents of the square root of a candidate, times the quadratic units that make them least.
    fn half(&self, set: Rows) -> Vec<i32> {
        let first = set.trailing_zeros() as usize;
        let offset = self.scale / 2 - 1;
        let mut exponents = self.sum(set);
        for (j, entry) in exponents.iter_mut().enumerate() {
            *entry /= 2;
            if j != first {
                *entry = (*entry + offset).rem_euclid(self.scale) - offset;
            }
        }
        exponents
    }

    /// The square root y of a candidate, with the squarefree r for which y² is r times a square.
    ///
    /// The cocycle says what the conjugates of y would be. Their sum, with the signs of any √m, is y times a number of
    /// the field, and its square is a rational integer: r times a square, which is checked exactly.
    fn root(
        &self,
        set: Rows,
        field: &Multiquadratic,
        embeddings: &mut Embeddings,
        cancel: &Cancel,
    ) -> Result<Root> {
        let exponents = self.half(set);
        let doubled: Vec<i32> = exponents.iter().map(|entry| 2 * entry).collect();
        let cocycle = self.cocycle(&doubled);
        let mut signs: Signs = 0;
        for sigma in 1..self.degree() {
            // σ is its last generator times an embedding whose sign is known.
            let generator = sigma.ilog2() as usize;
            let rest = sigma & !(1 << generator);
            signs |= ((signs ^ cocycle[generator]) >> rest & 1) << sigma;
        }
        let traces = embeddings.traces(&exponents, signs, cancel)?;
        for j in 0..self.degree() {
            let square = traces.square(j)?.unsigned_abs();
            if !square.is_zero() {
                return Ok(Root {
                    exponents,
                    rational: squarefree_part(square, field)?,
                    signs: signs ^ signs_of_radical(j, self.degree()),
                });
            }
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
        let modulo_radicands = |r: Radicand| radicands.iter().map(|m| r ^ m).min().unwrap_or(r);
        loop {
            let candidates = self.candidates();
            let mut of_candidates = Vec::with_capacity(candidates.len());
            for (index, &set) in candidates.iter().enumerate() {
                cancel.report_item("testing units for squares", index, candidates.len())?;
                of_candidates.push(self.root(set, field, embeddings, cancel)?);
            }
            let known_root = |set: Rows| {
                let index = candidates.iter().position(|&other| other == set)?;
                Some(&of_candidates[index])
            };
            // A product of candidates is a square just when the product of their rational numbers is a radicand.
            let squares = kernel(candidates.iter().copied(), |set| {
                let class = known_root(set).map_or(0, |root| modulo_radicands(root.rational));
                vec![class.into()]
            });
            if squares.is_empty() {
                return Ok(());
            }

            let mut roots = Vec::new();
            for (index, &set) in squares.iter().enumerate() {
                cancel.report_item("square roots of units", index, squares.len())?;
                let mut root = match known_root(set) {
                    Some(root) => root.clone(),
                    None => self.root(set, field, embeddings, cancel)?,
                };
                let Some(j) = radicands.iter().position(|&m| m == root.rational) else {
                    return Err(Error::Internal("a product of units is no square".into()));
                };
                root.signs ^= signs_of_radical(j, self.degree());
                roots.push(root);
            }
            // Each root takes the place of the first row of its square.
            for (set, root) in squares.into_iter().zip(roots) {
                let first = set.trailing_zeros() as usize;
                self.rows[first] = root.exponents;
                self.signs[first] = root.signs;
            }
        }
    }
}
