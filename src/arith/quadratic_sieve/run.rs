//! The innermost loop of the sieve.
//!
//! A root of p meets a stretch of n cells ⌊n/p⌋ times, or once more. The primes with the same ⌊n/p⌋ are taken together,
//! and the last meeting is made with no branch, so the processor can predict every loop.

use std::hint::select_unpredictable;

/// Consecutive primes of the base, each root of which surely meets a stretch `count` times.
pub(super) struct Run {
    /// The index of the first.
    first: usize,
    primes: Vec<u32>,
    /// The length of the stretch, which is a power of 2. It is at least `count` times each prime.
    length: usize,
    count: usize,
}

impl Run {
    /// The runs of some primes, of which the first has this index, for a length that is a power of 2.
    pub(super) fn all(primes: &[u32], mut first: usize, length: usize) -> Vec<Self> {
        assert!(length >= 2 && length.is_power_of_two());
        let count = |p: u32| length / p as usize;
        let mut runs = Vec::new();
        for primes in primes.chunk_by(|&p, &q| count(p) == count(q)) {
            runs.push(Self {
                first,
                primes: primes.to_vec(),
                length,
                count: count(primes[0]),
            });
            first += primes.len();
        }
        runs
    }

    /// Adds each prime's logarithm at its two `places`, and at each p-th cell from those on.
    ///
    /// There must be twice as many cells as the stretch has. The two that follow it take the meetings that miss.
    #[inline(always)]
    pub(super) fn sieve(&self, cells: &mut [u8], logarithms: &[u8], places: &[Vec<u32>; 2]) {
        // Most primes have a small count, for which the inner loop is unrolled.
        match self.count {
            1 => self.sieve_with(1, cells, logarithms, places),
            2 => self.sieve_with(2, cells, logarithms, places),
            3 => self.sieve_with(3, cells, logarithms, places),
            4 => self.sieve_with(4, cells, logarithms, places),
            5 => self.sieve_with(5, cells, logarithms, places),
            6 => self.sieve_with(6, cells, logarithms, places),
            count => self.sieve_with(count, cells, logarithms, places),
        }
    }

    /// With a mask on each index in place of these pointers, a field of 60 digits takes a third longer.
    #[allow(unsafe_code)]
    #[inline(always)]
    fn sieve_with(
        &self,
        count: usize,
        cells: &mut [u8],
        logarithms: &[u8],
        places: &[Vec<u32>; 2],
    ) {
        assert!(count == self.count && cells.len() / 2 >= self.length);
        let mask = self.length - 1;
        let start = cells.as_mut_ptr();
        let ends = [0, 1].map(|k| start.wrapping_add(self.length + k));
        let primes = self.primes.iter().zip(&logarithms[self.first..]);
        let pairs = places[0][self.first..].iter().zip(&places[1][self.first..]);
        for ((&p, &logarithm), (&first, &second)) in primes.zip(pairs) {
            // SAFETY: a pointer begins less than `length` past the start, whatever the places are. It then moves `count` times
            // by p, which is at most `length` in all by the making of a run. So it stays among the 2·`length` cells, which are
            // borrowed mutably. The two ends are among them too, as `length` is at least 2.
            unsafe {
                let add = |cell: *mut u8| *cell = (*cell).wrapping_add(logarithm);
                let mut first = start.add(first as usize & mask);
                let mut second = start.add(second as usize & mask);
                for _ in 0..count {
                    add(first);
                    add(second);
                    first = first.add(p as usize);
                    second = second.add(p as usize);
                }
                add(select_unpredictable(first < ends[0], first, ends[0]));
                add(select_unpredictable(second < ends[1], second, ends[1]));
            }
        }
    }
}
