//! Gaussian elimination modulo a prime, one row at a time.
//!
//! [`Echelon`] is the one algorithm. It runs on words where the modulus is below 2^24, and else on big integers. The
//! modulus may be composite, and a pivot that is not invertible then gives a divisor of it.

use dashu_base::{ExtendedGcd, RemEuclid};
use dashu_int::{IBig, UBig};

use super::linear::Vector;
use crate::arith::modular::{big_residue, gcd_cofactor};

/// The integers modulo a number.
trait Modulus {
    type Entry: Clone + Default + PartialEq + Into<IBig>;

    fn entry(&self, x: &IBig) -> Self::Entry;

    /// Subtracts factor·pivot from a row. The entries may be left unreduced.
    fn subtract(&self, row: &mut [Self::Entry], factor: &Self::Entry, pivot: &[Self::Entry]);

    fn reduce(&self, x: &mut Self::Entry);

    /// Divides a reduced row by its entry at `place`, or gives the gcd of that entry with the modulus.
    fn normalise(&self, row: &mut [Self::Entry], place: usize) -> Result<(), UBig>;
}

/// A modulus below 2^24. With fewer than 2^15 pivots, a word holds all the products that an entry gets.
struct Word(u64);

impl Word {
    fn new(modulus: &IBig, rank: usize) -> Option<Self> {
        let word = u64::try_from(modulus).ok()?;
        (word < 1 << 24 && rank < 1 << 15).then_some(Self(word))
    }
}

impl Modulus for Word {
    type Entry = u64;

    fn entry(&self, x: &IBig) -> u64 {
        big_residue(x, self.0)
    }

    fn subtract(&self, row: &mut [u64], factor: &u64, pivot: &[u64]) {
        let negated = self.0 - factor;
        for (x, y) in row.iter_mut().zip(pivot) {
            *x += negated * y;
        }
    }

    fn reduce(&self, x: &mut u64) {
        if *x >= self.0 {
            *x %= self.0;
        }
    }

    fn normalise(&self, row: &mut [u64], place: usize) -> Result<(), UBig> {
        let (common, cofactor) = gcd_cofactor(row[place], self.0);
        if common != 1 {
            return Err(common.into());
        }
        let inverse = cofactor.rem_euclid(self.0 as i64) as u64;
        for x in row {
            *x *= inverse;
            self.reduce(x);
        }
        Ok(())
    }
}

impl Modulus for IBig {
    type Entry = IBig;

    fn entry(&self, x: &IBig) -> IBig {
        x.clone()
    }

    fn subtract(&self, row: &mut [IBig], factor: &IBig, pivot: &[IBig]) {
        for (x, y) in row.iter_mut().zip(pivot) {
            *x -= factor * y;
        }
    }

    fn reduce(&self, x: &mut IBig) {
        *x = (&*x).rem_euclid(self).into();
    }

    fn normalise(&self, row: &mut [IBig], place: usize) -> Result<(), UBig> {
        let (common, inverse, _) = (&row[place]).gcd_ext(self);
        if !common.is_one() {
            return Err(common);
        }
        for x in row {
            *x *= &inverse;
            self.reduce(x);
        }
        Ok(())
    }
}

/// Independent rows, each with the entry 1 at a place where all later ones have 0.
struct Echelon<M: Modulus> {
    modulus: M,
    pivots: Vec<(usize, Vec<M::Entry>)>,
}

impl<M: Modulus> Echelon<M> {
    fn new(modulus: M) -> Self {
        Self {
            modulus,
            pivots: Vec::new(),
        }
    }

    /// Adds a row whose first `width` entries are independent of the others. If they are not, it gives what is left.
    fn insert(
        &mut self,
        mut row: Vec<M::Entry>,
        width: usize,
    ) -> Result<Option<Vec<M::Entry>>, UBig> {
        let zero = M::Entry::default();
        for (place, pivot) in &self.pivots {
            self.modulus.reduce(&mut row[*place]);
            let factor = row[*place].clone();
            if factor != zero {
                self.modulus.subtract(&mut row, &factor, pivot);
            }
        }
        for x in &mut row {
            self.modulus.reduce(x);
        }
        let Some(place) = row[..width].iter().position(|x| *x != zero) else {
            return Ok(Some(row));
        };
        self.modulus.normalise(&mut row, place)?;
        self.pivots.push((place, row));
        Ok(None)
    }

    /// Each row gets a unit vector at its end, which records the combination that it becomes.
    fn kernel(mut self, rows: &[Vector]) -> Result<Vec<KernelVector>, UBig> {
        let mut kernel = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let width = row.len();
            let mut extended = Vec::with_capacity(width + rows.len());
            extended.extend(row.iter().map(|x| self.modulus.entry(x)));
            extended.resize(width + rows.len(), M::Entry::default());
            extended[width + index] = self.modulus.entry(&IBig::ONE);
            if let Some(rest) = self.insert(extended, width)? {
                let coefficients = rest.into_iter().skip(width).map(Into::into).collect();
                kernel.push(KernelVector {
                    last: index,
                    coefficients,
                });
            }
        }
        Ok(kernel)
    }

    fn insert_words(&mut self, row: &[u64]) {
        let entries = row.iter().map(|&x| self.modulus.entry(&x.into()));
        // Modulo a prime every pivot is invertible.
        _ = self.insert(entries.collect(), row.len());
    }
}

/// A combination of rows that vanishes.
#[derive(Clone)]
pub(crate) struct KernelVector {
    /// Its last place. It has the entry 1 there, where all the other vectors of the kernel's basis have 0.
    pub(crate) last: usize,
    pub(crate) coefficients: Vector,
}

/// A basis of the combinations of the rows that vanish; or a proper divisor of the modulus, if one is met.
pub(crate) fn kernel_or_divisor(
    rows: &[Vector],
    modulus: &IBig,
) -> Result<Vec<KernelVector>, UBig> {
    match Word::new(modulus, rows.len()) {
        Some(word) => Echelon::new(word).kernel(rows),
        None => Echelon::new(modulus.clone()).kernel(rows),
    }
}

/// A basis of the combinations of the rows that vanish modulo a prime.
pub(crate) fn kernel_modulo(rows: &[Vector], p: &IBig) -> Vec<Vector> {
    let kernel = kernel_or_divisor(rows, p).unwrap_or_default();
    kernel
        .into_iter()
        .map(|vector| vector.coefficients)
        .collect()
}

/// The span modulo a prime of rows that arrive one by one.
pub(crate) struct Span(AnyEchelon);

enum AnyEchelon {
    Word(Echelon<Word>),
    Big(Echelon<IBig>),
}

impl Span {
    /// For a span whose rank will not pass `most_rank`.
    pub(crate) fn new(p: u64, most_rank: usize) -> Self {
        Self(match Word::new(&p.into(), most_rank) {
            Some(word) => AnyEchelon::Word(Echelon::new(word)),
            None => AnyEchelon::Big(Echelon::new(p.into())),
        })
    }

    pub(crate) fn insert(&mut self, row: &[u64]) {
        match &mut self.0 {
            AnyEchelon::Word(echelon) => echelon.insert_words(row),
            AnyEchelon::Big(echelon) => echelon.insert_words(row),
        }
    }

    pub(crate) fn rank(&self) -> usize {
        match &self.0 {
            AnyEchelon::Word(echelon) => echelon.pivots.len(),
            AnyEchelon::Big(echelon) => echelon.pivots.len(),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::matrices::linear::dot;
    use crate::testing::seeded;

    fn coefficients(kernel: Result<Vec<KernelVector>, UBig>) -> Result<Vec<Vector>, UBig> {
        Ok(kernel?
            .into_iter()
            .map(|vector| vector.coefficients)
            .collect())
    }

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn words_and_big_integers_give_one_kernel(
            entries in prop::collection::vec(-4..5i32, 24),
            modulus in prop::sample::select(vec![2u64, 3, 7, 35, 16_777_213]),
        ) {
            let rows: Vec<Vector> = entries.chunks(4).map(|row| row.iter().map(|&x| x.into()).collect()).collect();
            let on_words = coefficients(Echelon::new(Word(modulus)).kernel(&rows));
            let on_big = coefficients(Echelon::new(IBig::from(modulus)).kernel(&rows));
            prop_assert_eq!(&on_words, &on_big);
            for vector in on_words.unwrap_or_default() {
                for column in 0..4 {
                    let entries: Vector = rows.iter().map(|row| row[column].clone()).collect();
                    prop_assert_eq!(big_residue(&dot(&vector, &entries), modulus), 0);
                }
            }
        }
    }
}
