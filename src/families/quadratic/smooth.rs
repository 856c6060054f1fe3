//! Numbers of a quadratic field whose ideals factor over a base, for a discriminant of any size.

use dashu_int::IBig;
use smallvec::{SmallVec, smallvec};

use crate::arith::modular::gcd_cofactor;
use crate::arith::quadratic_sieve::{FactorBase, Relation, Sieve};
use crate::arith::random::Random;
use crate::runtime::{Result, Workers};

/// From here on the sieve is used. Below it, reduced forms have coefficients under 2^22.
const SIEVE_FROM: u64 = 1 << 44;

/// A product of numbers (x + y√d)/2 that is `large` times a product of prime ideals and their conjugates.
#[derive(Clone)]
pub(crate) struct Smooth {
    pub(crate) numbers: SmallVec<[[i128; 2]; 2]>,
    /// Indices in the base, perhaps repeated, each with the exponent of its ideal; or, if negative, of the conjugate.
    pub(crate) factors: SmallVec<[(u32, i32); 8]>,
    pub(crate) large: u32,
}

enum Source {
    Lattices {
        d: i64,
        base: FactorBase,
        random: Random,
    },
    Sieve(Box<Sieve>),
}

pub(crate) struct SmoothNumbers {
    source: Source,
    pub(crate) found: Vec<Smooth>,
}

/// The ideal of (x + y√d)/2, if no rational integer divides it and the base has all of it.
fn factored(d: i64, base: &FactorBase, [x, y]: [i64; 2]) -> Option<Smooth> {
    let mut rest =
        u64::try_from((i128::from(x).pow(2) - i128::from(d) * i128::from(y).pow(2)).abs() / 4)
            .ok()?;
    let mut factors = SmallVec::new();
    for (index, (&p, &root)) in base.primes.iter().zip(&base.roots).enumerate() {
        let mut exponent = 0;
        while rest.is_multiple_of(p.into()) {
            (rest, exponent) = (rest / u64::from(p), exponent + 1);
        }
        if exponent > 0 {
            let divides = |y: i64| {
                (i128::from(x) - i128::from(y) * i128::from(root)) % (2 * i128::from(p)) == 0
            };
            if divides(y) && divides(-y) && !base.is_ramified(index) {
                return None;
            }
            factors.push((index as u32, if divides(y) { exponent } else { -exponent }));
        }
    }
    (rest == 1).then(|| Smooth {
        numbers: smallvec![[x.into(), y.into()]],
        factors,
        large: 1,
    })
}

/// A short number, with a smooth norm, of this prime ideal times a few random ones.
fn short_multiple(d: i64, base: &FactorBase, random: &mut Random, index: usize) -> Option<Smooth> {
    let (mut a, mut b) = (i64::from(base.primes[index]), i64::from(base.roots[index]));
    for _ in 0..1 + random.below(3) {
        let other = random.below(base.primes.len());
        let (p, root) = (
            i64::from(base.primes[other]),
            i64::from(base.roots[other]) * [1, -1][random.below(2)],
        );
        if a % p != 0 && a * p < 1 << 40 {
            (a, b) = (
                a * p,
                b + 2 * a * ((root - b) / 2 % p * gcd_cofactor((a % p) as u64, p as u64).1 % p),
            );
        }
    }
    // Gauss's reduction for x² + |d|y². Rounding affects only how short the result is.
    let dot = |u: [i64; 2], v: [i64; 2]| {
        u[0] as f64 * v[0] as f64 + d.abs() as f64 * u[1] as f64 * v[1] as f64
    };
    let (mut u, mut v) = ([2 * a, 0], [b, 1]);
    loop {
        let multiple = (dot(u, v) / dot(u, u)).round() as i64;
        v = [v[0] - multiple * u[0], v[1] - multiple * u[1]];
        if dot(v, v) >= dot(u, u) {
            break;
        }
        (u, v) = (v, u);
    }
    let mut combinations = [
        [1, 0],
        [0, 1],
        [1, 1],
        [1, -1],
        [2, 1],
        [2, -1],
        [1, 2],
        [1, -2],
    ];
    combinations.rotate_left(random.below(4));
    combinations
        .into_iter()
        .find_map(|[s, t]| factored(d, base, [s * u[0] + t * v[0], s * u[1] + t * v[1]]))
}

impl SmoothNumbers {
    /// The number of split primes in a base that suits d.
    pub(crate) fn best_size(d: &IBig) -> usize {
        match i64::try_from(d) {
            Ok(d) if d.unsigned_abs() < SIEVE_FROM => {
                (1.0 + 1.3 * libm::pow(d.abs() as f64, 0.11)) as usize
            }
            _ => FactorBase::best_size(d),
        }
    }

    /// For the base of a fundamental discriminant.
    pub(crate) fn new(base: FactorBase) -> Self {
        let source = match i64::try_from(&base.d) {
            Ok(d) if d.unsigned_abs() < SIEVE_FROM => Source::Lattices {
                d,
                base,
                random: Random::default(),
            },
            _ => Source::Sieve(Box::new(Sieve::new(base))),
        };
        Self {
            source,
            found: Vec::new(),
        }
    }

    /// Finds a number for each of these primes, and more until there are `count`. At first any number with the prime does.
    /// Says whether it succeeded; if not, the base is too short.
    pub(crate) fn extend(
        &mut self,
        indices: Vec<usize>,
        count: usize,
        workers: &Workers,
    ) -> Result<bool> {
        match &mut self.source {
            Source::Lattices { d, base, random } => {
                let more = count.saturating_sub(self.found.len() + indices.len());
                for index in indices
                    .into_iter()
                    .chain((0..base.primes.len()).rev().cycle().take(more))
                {
                    let number = (0..100_000).find_map(|_| short_multiple(*d, base, random, index));
                    let Some(number) = number else {
                        return Ok(false);
                    };
                    self.found.push(number);
                }
            }
            Source::Sieve(sieve) => {
                let is_first = sieve.relations.is_empty();
                sieve.gather(count, workers)?;
                sieve.cover(if is_first { sieve.uncovered() } else { indices }, workers)?;
                let smooth = |relation: &Relation| Smooth {
                    numbers: relation.numbers.iter().map(|&b| [b, 1]).collect(),
                    factors: relation.factors[..].into(),
                    large: relation.large,
                };
                self.found
                    .extend(sieve.relations[self.found.len()..].iter().map(smooth));
            }
        }
        Ok(true)
    }
}
