//! Numbers of a quadratic field whose ideals factor over a base, for a discriminant of up to 62 digits.
//!
//! For a small discriminant they are short vectors of random ideals, which are factored by trial division. For a large
//! one they are the relations of the quadratic sieve.

use dashu_int::IBig;
use smallvec::{SmallVec, smallvec};

use crate::arith::modular::gcd_cofactor;
use crate::arith::quadratic_sieve::{FactorBase, Relation, Sieve};
use crate::arith::random::Random;
use crate::runtime::{Error, Result, Workers};

/// From here on the sieve is used. Below it, reduced forms have coefficients under 2^22.
const SIEVE_FROM: u64 = 1 << 44;

/// Random ideals have norms below this, so that their coefficients and the vectors made of them fit a word.
const NORM_LIMIT: i64 = 1 << 40;

/// A prime for which this many ideals give no smooth number is taken to need a longer base.
const MOST_TRIES: usize = 100_000;

/// The small combinations of a reduced basis that are tried, shortest first.
const COMBINATIONS: [[i64; 2]; 8] = [
    [1, 0],
    [0, 1],
    [1, 1],
    [1, -1],
    [2, 1],
    [2, -1],
    [1, 2],
    [1, -2],
];

/// The x and y of the number (x + y√d)/2.
type Vector = [i64; 2];

/// A product of numbers (x + y√d)/2 that is the product of the `large` integers times a product of prime ideals and their conjugates.
#[derive(Clone)]
pub(crate) struct Smooth {
    pub(crate) numbers: SmallVec<[[i128; 2]; 2]>,
    /// Indices in the base, perhaps repeated, each with the exponent of its ideal; or, if negative, of the conjugate.
    pub(crate) factors: SmallVec<[(u32, i32); 8]>,
    pub(crate) large: SmallVec<[u32; 4]>,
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
fn factored(d: i64, base: &FactorBase, [x, y]: Vector) -> Option<Smooth> {
    let x = i128::from(x);
    let y = i128::from(y);
    let norm = (x * x - i128::from(d) * y * y).abs() / 4;
    let mut rest = u64::try_from(norm).ok()?;
    let mut factors = SmallVec::new();
    for (index, (&p, &root)) in base.primes.iter().zip(&base.roots).enumerate() {
        let mut exponent = 0;
        while rest.is_multiple_of(p.into()) {
            rest /= u64::from(p);
            exponent += 1;
        }
        if exponent == 0 {
            continue;
        }
        let ideal_divides = |y: i128| (x - y * i128::from(root)) % (2 * i128::from(p)) == 0;
        if !ideal_divides(y) {
            exponent = -exponent;
        } else if ideal_divides(-y) && !base.is_ramified(index) {
            return None;
        }
        factors.push((index as u32, exponent));
    }
    (rest == 1).then(|| Smooth {
        numbers: smallvec![[x, y]],
        factors,
        large: SmallVec::new(),
    })
}

/// A basis of the product [a, (b + √d)/2] of this prime ideal and up to three random ones.
fn random_multiple(base: &FactorBase, random: &mut Random, index: usize) -> [Vector; 2] {
    let mut a = i64::from(base.primes[index]);
    let mut b = i64::from(base.roots[index]);
    for _ in 0..1 + random.below(3) {
        let other = random.below(base.primes.len());
        let sign = [1, -1][random.below(2)];
        let p = i64::from(base.primes[other]);
        let root = sign * i64::from(base.roots[other]);
        if a % p != 0 && a * p < NORM_LIMIT {
            // By the Chinese remainder theorem b stays the same modulo 2a, and becomes the root modulo 2p.
            let (_, inverse) = gcd_cofactor((a % p) as u64, p as u64);
            let steps = (root - b) / 2 % p * inverse % p;
            b += 2 * a * steps;
            a *= p;
        }
    }
    [[2 * a, 0], [b, 1]]
}

/// Gauss's reduction for x² + |d|y². Rounding affects only how short the result is.
fn reduced(d: i64, [mut u, mut v]: [Vector; 2]) -> [Vector; 2] {
    let dot = |u: Vector, v: Vector| {
        u[0] as f64 * v[0] as f64 + d.abs() as f64 * u[1] as f64 * v[1] as f64
    };
    loop {
        let multiple = (dot(u, v) / dot(u, u)).round() as i64;
        v = [v[0] - multiple * u[0], v[1] - multiple * u[1]];
        if dot(v, v) >= dot(u, u) {
            return [u, v];
        }
        std::mem::swap(&mut u, &mut v);
    }
}

/// A short number, with a smooth norm, of this prime ideal times a few random ones. Nothing, if the tries run out.
fn short_multiple(d: i64, base: &FactorBase, random: &mut Random, index: usize) -> Option<Smooth> {
    for _ in 0..MOST_TRIES {
        let [u, v] = reduced(d, random_multiple(base, random, index));
        // A random start lets one ideal give different numbers.
        let mut combinations = COMBINATIONS;
        combinations.rotate_left(random.below(4));
        for [s, t] in combinations {
            let vector = [s * u[0] + t * v[0], s * u[1] + t * v[1]];
            if let Some(smooth) = factored(d, base, vector) {
                return Some(smooth);
            }
        }
    }
    None
}

/// A relation of the sieve. It fits these words for a discriminant of up to 62 digits.
fn of_relation(relation: &Relation) -> Option<Smooth> {
    let vector = |b: &IBig| i128::try_from(b).ok().map(|b| [b, 1]);
    Some(Smooth {
        numbers: relation.numbers.iter().map(vector).collect::<Option<_>>()?,
        factors: relation.factors[..].into(),
        large: relation.large.clone(),
    })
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
                let largest_first = (0..base.primes.len()).rev().cycle().take(more);
                for index in indices.into_iter().chain(largest_first) {
                    let Some(number) = short_multiple(*d, base, random, index) else {
                        return Ok(false);
                    };
                    self.found.push(number);
                }
            }
            Source::Sieve(sieve) => {
                let is_first = sieve.relations.is_empty();
                sieve.gather(count, workers)?;
                let wanting = if is_first { sieve.uncovered() } else { indices };
                sieve.cover(wanting, workers)?;
                for relation in &sieve.relations[self.found.len()..] {
                    let smooth = of_relation(relation);
                    self.found.push(
                        smooth.ok_or_else(|| Error::Internal("a relation is too large".into()))?,
                    );
                }
            }
        }
        Ok(true)
    }
}
