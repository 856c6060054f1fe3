//! Linear algebra modulo 2.

use smallvec::SmallVec;

use crate::runtime::{Cancel, Result};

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

fn flip(bits: &mut [u64], place: usize) {
    bits[place / 64] ^= 1 << (place % 64);
}

#[inline(always)]
fn add(bits: &mut [u64], other: &[u64]) {
    for (word, other_word) in bits.iter_mut().zip(other) {
        *word ^= other_word;
    }
}

fn highest_bit(bits: &[u64]) -> Option<usize> {
    let word = bits.iter().rposition(|&word| word != 0)?;
    Some(64 * word + bits[word].ilog2() as usize)
}

/// For rows that list their odd columns: the sets of rows, as bits, whose sums are zero; and the columns with no pivot.
///
/// This is Gaussian elimination on the matrix with the identity beside it, which records the rows in each sum.
pub(crate) fn dependencies(
    rows: &[Vec<usize>],
    columns: usize,
    cancel: &Cancel,
) -> Result<(Vec<Vec<u64>>, Vec<usize>)> {
    let matrix_words = columns.div_ceil(64);
    let mut pivots: Vec<Option<Vec<u64>>> = vec![None; columns];
    let mut zero_sums = Vec::new();
    'rows: for (number, row) in rows.iter().enumerate() {
        cancel.report_item("seeking squares", number, rows.len())?;
        // Only this row and earlier ones can be in its sum.
        let mut bits = vec![0u64; matrix_words + number / 64 + 1];
        for &column in row {
            flip(&mut bits, column);
        }
        flip(&mut bits, 64 * matrix_words + number);
        // The last columns are the sparsest, so they go first.
        let mut end = matrix_words;
        while let Some(column) = highest_bit(&bits[..end]) {
            let Some(pivot) = &pivots[column] else {
                pivots[column] = Some(bits);
                continue 'rows;
            };
            end = column / 64 + 1;
            add(&mut bits[..end], pivot);
            add(&mut bits[matrix_words..], &pivot[matrix_words..]);
        }
        bits.resize(matrix_words + rows.len().div_ceil(64), 0);
        zero_sums.push(bits.split_off(matrix_words));
    }
    let free_columns = (0..columns).filter(|&column| pivots[column].is_none());
    Ok((zero_sums, free_columns.collect()))
}
