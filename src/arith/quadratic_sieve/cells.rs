//! Adds the logarithm of each prime to the cells of the values that it divides.

use std::ops::Range;

use multiversion::multiversion;

use super::residues::shift;
use super::run::Run;

/// So many cells fill the fastest cache. The primes below this are sieved one block at a time.
const BLOCK: usize = 1 << 15;

/// A cell that has reached this is worth examining. It is the top bit, so that one "or" tests many cells.
pub(super) const THRESHOLD: u8 = 128;

/// The cells that are tested together.
const CHUNK: usize = 128;

/// The roots whose meetings are listed together, where most have none.
const BATCH: usize = 256;

/// How the primes are sieved over an interval whose width is a power of 2.
pub(super) struct Plan {
    width: usize,
    /// The primes below the length of a block.
    in_blocks: Vec<Run>,
    /// That length modulo each of the primes up to the last of those.
    block_residues: Vec<u32>,
    /// The other primes below the width.
    in_interval: Vec<Run>,
    /// The primes that meet the interval at most once for each root.
    sparse: Range<usize>,
}

impl Plan {
    pub(super) fn new(primes: &[u32], first: usize, width: usize) -> Self {
        let block = width.min(BLOCK);
        let below = |bound: usize| primes.partition_point(|&p| (p as usize) < bound).max(first);
        let residue = |&p: &u32| block as u32 % p;
        Self {
            width,
            in_blocks: Run::all(&primes[first..below(block)], first, block),
            block_residues: primes[..below(block)].iter().map(residue).collect(),
            in_interval: Run::all(&primes[below(block)..below(width)], below(block), width),
            sparse: below(width)..primes.len(),
        }
    }
}

/// The primes with their logarithms, and the two places at which each first divides a value.
#[derive(Clone, Copy)]
pub(super) struct Roots<'a> {
    pub(super) primes: &'a [u32],
    pub(super) logarithms: &'a [u8],
    pub(super) places: &'a [Vec<u32>; 2],
}

#[inline(never)]
fn sieve_runs(cells: &mut [u8], roots: Roots, runs: &[Run]) {
    for run in runs {
        run.sieve(cells, roots.logarithms, roots.places);
    }
}

/// For primes above the number of cells. The roots that fall inside are first listed, with no branch.
#[inline(never)]
fn sieve_sparsely(cells: &mut [u8], places: &[u32], logarithms: &[u8]) {
    let Some(mask) = cells.len().checked_sub(1) else {
        return;
    };
    let mut inside = [0u32; BATCH];
    for (places, logarithms) in places.chunks(BATCH).zip(logarithms.chunks(BATCH)) {
        let mut count = 0;
        for &place in places {
            inside[count % BATCH] = place;
            count += usize::from(place as usize <= mask);
        }
        // The logarithms of a batch hardly differ.
        let logarithm = logarithms[0].max(logarithms[logarithms.len() / 2]);
        for &place in &inside[..count] {
            let cell = &mut cells[place as usize & mask];
            *cell = cell.wrapping_add(logarithm);
        }
    }
}

/// Appends the places of the cells that have reached the [`THRESHOLD`].
#[multiversion(targets("x86_64+avx2"))]
fn list_high_cells(cells: &[u8], places: &mut Vec<u32>) {
    const TOP_BITS: u64 = u64::from_le_bytes([THRESHOLD; 8]);
    for (chunk, bytes) in cells.as_chunks::<CHUNK>().0.iter().enumerate() {
        if bytes.iter().fold(0, |all, byte| all | byte) < THRESHOLD {
            continue;
        }
        for (word, bytes) in bytes.as_chunks::<8>().0.iter().enumerate() {
            let mut bits = u64::from_le_bytes(*bytes) & TOP_BITS;
            while bits != 0 {
                places.push((CHUNK * chunk + 8 * word) as u32 + bits.trailing_zeros() / 8);
                bits &= bits - 1;
            }
        }
    }
}

/// A cell for each value of a form over the interval.
pub(super) struct Cells<'a> {
    plan: &'a Plan,
    /// Twice as many as the interval has, since a run may pass its end.
    pub(super) levels: Vec<u8>,
    /// The places of the roots, from the start of a later block.
    moved: [Vec<u32>; 2],
}

impl<'a> Cells<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            levels: vec![0; 2 * plan.width],
            moved: Default::default(),
        }
    }

    /// Sets each cell to `start` plus about the logarithms of the sieved primes that divide its value, and lists those that
    /// reach the [`THRESHOLD`].
    pub(super) fn sieve(&mut self, roots: Roots, start: u8, high: &mut Vec<u32>) {
        let plan = self.plan;
        for (number, first) in (0..plan.width).step_by(BLOCK).enumerate() {
            let mut of_block = roots;
            if number > 0 {
                for (moved, places) in self.moved.iter_mut().zip(roots.places) {
                    if number == 1 {
                        moved.clear();
                        moved.extend(&places[..plan.block_residues.len()]);
                    }
                    shift(moved, &plan.block_residues, roots.primes, false);
                }
                of_block.places = &self.moved;
            }
            let cells = &mut self.levels[first..];
            cells[..plan.width.min(BLOCK)].fill(start);
            sieve_runs(cells, of_block, &plan.in_blocks);
        }
        sieve_runs(&mut self.levels, roots, &plan.in_interval);
        for places in roots.places {
            let logarithms = &roots.logarithms[plan.sparse.clone()];
            sieve_sparsely(
                &mut self.levels[..plan.width],
                &places[plan.sparse.clone()],
                logarithms,
            );
        }
        high.clear();
        list_high_cells(&self.levels[..plan.width], high);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::primes::primes;
    use crate::arith::random::Random;

    #[test]
    fn each_cell_counts_the_roots_that_meet_it() {
        let primes: Vec<u32> = primes().step_by(29).take(700).map(|p| p as u32).collect();
        let mut random = Random::default();
        let places = [(); 2].map(|()| {
            let place = |&p: &u32| random.below(p as usize) as u32;
            primes.iter().map(place).collect::<Vec<_>>()
        });
        let roots = Roots {
            primes: &primes,
            logarithms: &vec![1; primes.len()],
            places: &places,
        };
        for width in [512, BLOCK, 4 * BLOCK] {
            let mut expected = vec![THRESHOLD - 2; width];
            for (&p, &first) in places
                .iter()
                .flat_map(|places| primes.iter().zip(places).skip(1))
            {
                for place in (first as usize..width).step_by(p as usize) {
                    expected[place] += 1;
                }
            }
            let plan = Plan::new(&primes, 1, width);
            let mut cells = Cells::new(&plan);
            let mut high = Vec::new();
            cells.sieve(roots, THRESHOLD - 2, &mut high);
            assert!(cells.levels[..width] == expected, "{width}");
            let is_high = |&place: &u32| expected[place as usize] >= THRESHOLD;
            assert!(high.into_iter().eq((0..width as u32).filter(is_high)));
        }
    }
}
