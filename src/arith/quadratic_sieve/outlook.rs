//! Predicts how many families the sieve will need, from what the first ones gave. Nothing but its timing depends on this.
//!
//! Numbers come at a steady rate, but relations come ever faster. The graph of the large factors is taken to be random, with
//! each prime q as likely as a fixed power of 1/q.

use libm::{exp, log, pow};

use super::relation::Harvest;

/// That power. It was fitted to whole runs at 60 to 80 digits.
const DECAY: f64 = 0.9;

/// The range of the large primes is cut into so many parts, by their logarithms.
const PARTS: usize = 24;

/// Rounds of the iteration for the share of the graph that is joined to 1.
const ROUNDS: usize = 60;

/// Large primes of about one size.
struct Part {
    count: f64,
    /// The chance that a large factor is a given one of them.
    chance: f64,
}

pub(super) struct Outlook {
    /// The least and the greatest large factor.
    range: [f64; 2],
    pub(super) families: usize,
    /// How many numbers those gave with no large factor, with one, and with two.
    numbers: [usize; 3],
}

impl Outlook {
    pub(super) fn new(least: u32, greatest: u32) -> Self {
        Self {
            range: [least.into(), f64::from(greatest) + 1.0],
            families: 0,
            numbers: [0; 3],
        }
    }

    pub(super) fn count(&mut self, harvest: &Harvest) {
        self.families += 1;
        for number in &harvest.numbers {
            self.numbers[number.large.iter().filter(|&&q| q > 1).count()] += 1;
        }
    }

    fn parts(&self) -> Vec<Part> {
        let [least, greatest] = self.range;
        let step = log(greatest / least) / PARTS as f64;
        let part = |k: usize| {
            let q = least * exp((k as f64 + 0.5) * step);
            // Half of the primes split.
            Part {
                count: 0.5 * q * step / log(q),
                chance: pow(q, -DECAY),
            }
        };
        let mut parts: Vec<Part> = (0..PARTS).map(part).collect();
        let total: f64 = parts.iter().map(|part| part.count * part.chance).sum();
        for part in &mut parts {
            part.chance /= total;
        }
        parts
    }

    /// The relations from so many families: the edges of the part of the graph that is joined to 1, less its vertices.
    fn relations_from(&self, families: f64, parts: &[Part]) -> f64 {
        let scale = families / self.families as f64;
        let [complete, single, double] = self.numbers.map(|count| count as f64 * scale);
        // The chance that an end of an edge is joined to 1 by other edges.
        let mut joined = 0.0;
        let mut vertices = 0.0;
        for _ in 0..if double > 0.0 { ROUNDS } else { 1 } {
            let joining_ends = single + 2.0 * double * joined;
            (joined, vertices) = (0.0, 0.0);
            for part in parts {
                let reached = -part.count * libm::expm1(-part.chance * joining_ends);
                joined += reached * part.chance;
                vertices += reached;
            }
        }
        complete + single + double * joined * (2.0 - joined) - vertices
    }

    /// The families that should give `count` relations. Nothing, while there are too few numbers to say.
    pub(super) fn families_for(&self, count: usize) -> Option<f64> {
        if self.numbers.iter().sum::<usize>() < 100 {
            return None;
        }
        let parts = self.parts();
        let [mut low, mut high] = [1.0, 1e9f64];
        while high > 1.002 * low {
            let middle = (low * high).sqrt();
            if self.relations_from(middle, &parts) < count as f64 {
                low = middle;
            } else {
                high = middle;
            }
        }
        Some(high)
    }
}
