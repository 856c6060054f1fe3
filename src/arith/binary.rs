//! Linear algebra modulo 2.

use smallvec::SmallVec;

/// The span of some vectors that each fit a word. It allocates nothing up to rank 20.
#[derive(Default)]
pub(crate) struct WordSpan {
    /// A basis, in which no vector has the top bit of an earlier one.
    basis: SmallVec<[u64; 20]>,
}

impl WordSpan {
    /// Adds a vector, and says whether that has raised the rank.
    #[inline]
    pub(crate) fn insert(&mut self, mut vector: u64) -> bool {
        for &known in &self.basis {
            vector = vector.min(vector ^ known);
        }
        if vector != 0 {
            self.basis.push(vector);
        }
        vector != 0
    }

    /// The rank of some vectors.
    #[inline]
    pub(crate) fn rank_of(vectors: impl IntoIterator<Item = u64>) -> usize {
        let mut span = Self::default();
        vectors
            .into_iter()
            .filter(|&vector| span.insert(vector))
            .count()
    }
}

/// For rows that list their odd columns: the sets of rows, as bits, whose sums are zero; and the columns with no pivot.
pub(crate) fn dependencies(rows: &[Vec<usize>], columns: usize) -> (Vec<Vec<u64>>, Vec<usize>) {
    let left = columns.div_ceil(64);
    let (mut pivots, mut found): (Vec<Option<Vec<u64>>>, _) = (vec![None; columns], Vec::new());
    for (number, row) in rows.iter().enumerate() {
        let mut bits = vec![0u64; left + rows.len().div_ceil(64)];
        row.iter()
            .chain([&(64 * left + number)])
            .for_each(|place| bits[place / 64] ^= 1 << (place % 64));
        // The last columns are the sparsest, so they go first.
        loop {
            let Some(word) = bits[..left].iter().rposition(|&word| word != 0) else {
                break found.push(bits.split_off(left));
            };
            match &mut pivots[64 * word + bits[word].ilog2() as usize] {
                Some(pivot) => bits.iter_mut().zip(pivot).for_each(|(x, y)| *x ^= *y),
                empty => break *empty = Some(bits),
            }
        }
    }
    (
        found,
        (0..columns)
            .filter(|&column| pivots[column].is_none())
            .collect(),
    )
}
