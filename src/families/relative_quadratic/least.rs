//! The ideals of least norm in a class, from any one of its cycles.
//!
//! A class can have several cycles, and a cycle can miss the least ideals. But those correspond to the lattice vectors
//! w of least norm, and the cycle gives a chain of bases (v, v₊) of the lattice. Let the time of w be ½ log |w/w′|. It
//! lies between the times of some v and v₊, and Cramer's rule bounds w's coordinate on either by
//! 2 cosh(time from the other)·√(|N w|·|N other|)/Δ. Mostly that makes one coordinate 0, and w is on the cycle.
//! Otherwise the few possible w are tried, in integers.

use super::extension::{Extension, Ideal};
use super::ring::Element;

/// Widens every bound that is found in floating point, by far more than its rounding.
const SLACK: f64 = 1.0 + 1e-6;

/// One step of a continued fraction, in 12 bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step([i16; 6]);

impl Step {
    /// The ideal's a, the next ideal's b, and the partial quotient between them. The quotient may be cut short at the
    /// start of an expansion, where it is not used.
    #[inline]
    pub(super) fn new(a: Element, next_b: Element, q: Element) -> Self {
        debug_assert!(
            [a.x, a.y, next_b.x, next_b.y]
                .iter()
                .all(|&n| i16::try_from(n).is_ok())
        );
        Self([a.x, a.y, next_b.x, next_b.y, q.x, q.y].map(|n| n as i16))
    }

    #[inline]
    fn part(&self, index: usize) -> Element {
        Element::new(self.0[index].into(), self.0[index + 1].into())
    }

    #[inline]
    pub(super) fn a(&self) -> Element {
        self.part(0)
    }

    #[inline]
    pub(super) fn quotient(&self) -> Element {
        self.part(4)
    }
}

/// Consecutive steps, of which the first and the last are of one ideal. Position k is the step after the k-th.
#[derive(Clone, Copy)]
pub(super) struct Cycle<'a>(pub(super) &'a [Step]);

impl<'a> Cycle<'a> {
    pub(super) fn len(self) -> usize {
        self.0.len() - 1
    }

    #[inline]
    pub(super) fn ideal(self, position: usize) -> Ideal {
        Ideal {
            a: self.0[position + 1].a(),
            b: self.0[position].part(2),
        }
    }

    pub(super) fn ideals(self) -> impl Iterator<Item = Ideal> + 'a {
        (0..self.len()).map(move |position| self.ideal(position))
    }
}

/// The vector xξ + y of the lattice [1, ξ] at a position of a cycle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vector {
    pub(super) position: usize,
    pub(super) x: Element,
    pub(super) y: Element,
}

/// The vectors of least norm among those offered so far.
struct Least {
    norm: i64,
    vectors: Vec<Vector>,
}

impl Least {
    #[inline]
    fn offer(&mut self, norm: i64, w: Vector) {
        if norm < self.norm {
            self.norm = norm;
            self.vectors.clear();
        }
        if norm == self.norm {
            self.vectors.push(w);
        }
    }
}

impl Extension {
    /// a·(uv′ + u′v) for two vectors at one position; for u = v it is twice the norm of the vector's ideal.
    fn pairing(&self, cycle: Cycle, u: Vector, [x, y]: [Element; 2]) -> Element {
        let mul = |first, second| self.ring.mul(first, second);
        let Ideal { a, b } = cycle.ideal(u.position);
        let previous = cycle.0[u.position].a();
        let diagonal = mul(a, mul(u.y, y)) - mul(previous, mul(u.x, x));
        let mixed = mul(b, mul(u.x, y) + mul(u.y, x));
        diagonal.times(2) + mixed
    }

    fn vector_norm(&self, cycle: Cycle, w: Vector) -> Element {
        let twice = self.pairing(cycle, w, [w.x, w.y]);
        Element::new(twice.x / 2, twice.y / 2)
    }

    /// The ideal of the lattice divided by a primitive vector.
    pub(super) fn ideal_of(&self, cycle: Cycle, w: Vector) -> Ideal {
        // Complete w to a basis by rξ + s, with ry − sx = 1.
        let [unit, r, minus_s] = self.ring.gcd(w.y, w.x);
        let other = [r, -minus_s].map(|part| self.ring.mul(part, self.ring.conjugate(unit)));
        self.tidy(Ideal {
            a: self.vector_norm(cycle, w),
            b: self.pairing(cycle, w, other),
        })
    }

    /// Whether every vector with |N| ≤ m, timed between two neighbours with |N| = a and a₊, is a multiple of one of them.
    /// `surd` is at least |b + √δ|, so the gap in time is at most log(surd/2√(aa₊)).
    ///
    /// With P = Δ/√(ma) > 2, a coordinate is below 1 for a time of at least log(P − 2/P) on from that neighbour.
    #[inline]
    fn has_no_room(&self, m: f64, norms: [f64; 2], surd: f64) -> bool {
        let [first, second] = norms.map(|a| 1.0 - 2.0 * SLACK * m * a / self.size);
        first.min(second) > 0.5 && 0.5 * SLACK * m * surd < self.size * first * second
    }

    /// Offers every vector that could have |N| ≤ m and be timed between the two neighbours at a position.
    fn search_between(&self, cycle: Cycle, position: usize, m: f64, least: &mut Least) {
        let ring = &self.ring;
        let ideal = cycle.ideal(position);
        let norms = [ideal.a, cycle.0[position].a()].map(|a| (ring.norm(a) as f64).sqrt());
        let surd = ring.complex(ideal.b).plus(self.sqrt_delta).norm().sqrt();
        if self.has_no_room(m, norms, surd) {
            return;
        }
        let growth = (0.5 * surd / (norms[0] * norms[1]).sqrt()).max(1.0);
        let [x_bound, y_bound] =
            norms.map(|a| SLACK * (growth + 1.0 / growth).powi(2) * m * a / self.size);
        for x in ring.disc(x_bound) {
            if x == Element::ZERO || ring.normalised(x) != x {
                continue;
            }
            for y in ring.disc(y_bound).filter(|&y| y != Element::ZERO) {
                let w = Vector { position, x, y };
                least.offer(ring.norm(self.vector_norm(cycle, w)), w);
            }
        }
    }

    /// All vectors of least norm, over one turn of the cycle and up to the base's units. Some may come more than once.
    pub(super) fn least_vectors(&self, cycle: Cycle) -> Vec<Vector> {
        let mut least = Least {
            norm: i64::MAX,
            vectors: Vec::new(),
        };
        let mut greatest = 0;
        for (position, step) in cycle.0[1..].iter().enumerate() {
            let norm = self.ring.norm(step.a());
            greatest = greatest.max(norm);
            least.offer(
                norm,
                Vector {
                    position,
                    x: Element::ZERO,
                    y: Element::ONE,
                },
            );
        }
        // As |b − √δ| ≤ 2ρ|a| for the previous a, one test usually settles the whole cycle.
        let m = (least.norm as f64).sqrt();
        let largest = (greatest as f64).sqrt();
        if !self.has_no_room(m, [largest; 2], 2.0 * (self.size.sqrt() + largest)) {
            for position in 0..cycle.len() {
                self.search_between(cycle, position, m, &mut least);
            }
        }
        least.vectors
    }
}
