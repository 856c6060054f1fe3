//! Sieves the forms (a, b, c) that share a first coefficient, moving from one b to the next by Gray's code.

use dashu_base::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::IBig;
use multiversion::multiversion;
use smallvec::{SmallVec, smallvec};

use super::base::{FactorBase, wide_inverse};
use super::relation::Relation;
use super::residues::{Moduli, shift, to_doubles, to_words};
use crate::arith::modular::gcd_cofactor;

/// The indices of the odd primes whose product is a.
pub(super) type Choice = SmallVec<[usize; 12]>;

/// Room for the longest interval, so that a 16-bit index needs no check.
const ROOM: usize = 1 << 16;

/// A cell that has reached this is worth examining. It is the top bit, so that one "or" tests many cells.
const THRESHOLD: u8 = 128;

/// The cells that are tested together.
const CHUNK: usize = 64;

/// What is fixed for one discriminant.
pub(super) struct Shape {
    /// |D|.
    pub(super) size: f64,
    /// x runs from −M to M − 1.
    pub(super) half_width: u32,
    /// The primes before this index are too dense to repay sieving.
    pub(super) first_sieved: usize,
    /// A value may have one more factor, below this.
    pub(super) large_bound: u32,
    /// The bits of a value that the sieve may leave unexplained.
    pub(super) slack: f64,
}

impl Shape {
    /// The interval, the large prime bound and the slack all grow with the bits of D.
    pub(super) fn new(base: &FactorBase) -> Self {
        let bits = (&base.d).unsigned_abs().bit_len();
        let primes = &base.primes[..base.smooth];
        let largest = primes[primes.len() - 1];
        // A half-width of 2^15 fills all the `ROOM`.
        let most_width_bits = if bits < 170 { 14 } else { 15 };
        let least_sieved = 3.max(bits as u32 / 3);
        // The bound is at most the square of the largest prime, so a cofactor below it is not a product of two larger ones.
        let large_multiple = (bits as u32 / 2).saturating_sub(16).clamp(1, largest);
        let large_bound = largest * large_multiple;
        Self {
            size: base.d.to_f64().value().abs(),
            half_width: 1 << (6 + bits / 12).min(most_width_bits),
            first_sieved: primes.partition_point(|&p| p < least_sieved),
            large_bound,
            slack: libm::log2(large_bound.into()) + 2.0 + bits as f64 / 25.0,
        }
    }

    /// A bound on the values of the forms with this a, given that |b| ≤ 32a.
    pub(super) fn largest_value(&self, a: f64) -> f64 {
        self.size / (4.0 * a) + a * f64::from(self.half_width + 16).powi(2)
    }
}

/// A term γ·a/q of b, whose sign can change.
struct Term {
    value: i128,
    /// What a change of its sign adds to the roots: γ/q modulo each prime.
    steps: Vec<u32>,
}

/// The forms with one a, of which (a, b, c) is the current one.
pub(super) struct Family<'a> {
    base: &'a FactorBase,
    shape: &'a Shape,
    choice: &'a [usize],
    a: i128,
    b: i128,
    terms: Vec<Term>,
    /// For each prime, where in the interval it first divides a value.
    roots: [Vec<u32>; 2],
    logarithms: Vec<u8>,
}

/// Flags the primes that have a root at this place.
#[multiversion(targets("x86_64+avx2"))]
fn flag_divisors(flags: &mut [u8], place: u32, roots: &[Vec<u32>; 2], base: &FactorBase) {
    let pairs = roots[0].iter().zip(&roots[1]);
    let constants = base
        .primes
        .iter()
        .zip(&base.inverses)
        .zip(&base.largest_quotients);
    let lanes = flags.iter_mut().zip(pairs).zip(constants);
    for ((flag, (&first, &second)), ((&p, &inverse), &most)) in lanes {
        let raised = place.wrapping_add(p);
        let quotient = |root: u32| raised.wrapping_sub(root).wrapping_mul(inverse);
        *flag = u8::from(quotient(first).min(quotient(second)) <= most);
    }
}

/// The two places (twice_centre ± spread)/2 modulo each prime.
fn places_of_roots(twice_centre: &[u32], spread: &[u32], primes: &[u32]) -> [Vec<u32>; 2] {
    let halve = |(&x, &p): (&u32, &u32)| (x + (x & 1) * p) / 2;
    [true, false].map(|up| {
        let mut twice = twice_centre.to_vec();
        shift(&mut twice, spread, primes, up);
        twice.iter().zip(primes).map(halve).collect()
    })
}

impl<'a> Family<'a> {
    /// For an a whose values are below 2^126, and a base whose first `smooth` primes are below 2^22.
    pub(super) fn new(base: &'a FactorBase, shape: &'a Shape, choice: &'a [usize]) -> Self {
        let factors: SmallVec<[u64; 12]> = choice
            .iter()
            .map(|&index| base.primes[index].into())
            .collect();
        let a: i128 = factors.iter().map(|&q| i128::from(q)).product();
        // b is the sum of the γ·a/q, each a root of D modulo its q and 0 modulo the others, and of a if parity needs it.
        let mut gammas = SmallVec::<[u64; 12]>::new();
        for (&index, &q) in choice.iter().zip(&factors) {
            let cofactor = (a / i128::from(q) % i128::from(q)) as u64;
            let (_, inverse) = gcd_cofactor(cofactor, q);
            let inverse = inverse.rem_euclid(q as i64) as u64;
            gammas.push(inverse * u64::from(base.roots[index]) % q);
        }
        let term = |k: usize| a / i128::from(factors[k]) * i128::from(gammas[k]);
        let sum: i128 = (0..choice.len()).map(term).sum();
        let adds_a = (sum & 1 == 1) != base.d.bit(0);

        let primes = &base.primes[..base.smooth];
        let moduli = Moduli::new(primes);
        // prefixes[k] is the product of the first k factors, so that one inversion gives every 1/q.
        let mut prefixes = vec![moduli.constant(1)];
        for (k, &q) in factors.iter().enumerate() {
            prefixes.push(moduli.mul(&prefixes[k], &moduli.constant(q)));
        }
        let mut inverse = moduli.inverse(&prefixes[factors.len()]);
        let roots_of_d = to_doubles(&base.roots[..primes.len()]);
        let spread = to_words(moduli.mul(&inverse, &roots_of_d));

        // A root is x = (±r − b)/2a, and b/a is the sum of the γ/q.
        let offset = moduli.constant(u64::from(2 * shape.half_width) - u64::from(adds_a));
        let mut twice_centre = to_words(moduli.mul(&moduli.constant(1), &offset));
        let mut terms = Vec::new();
        for k in (0..factors.len()).rev() {
            let inverse_of_q = moduli.mul(&inverse, &prefixes[k]);
            let steps = to_words(moduli.mul(&inverse_of_q, &moduli.constant(gammas[k])));
            inverse = moduli.mul(&inverse, &moduli.constant(factors[k]));
            shift(&mut twice_centre, &steps, primes, false);
            if gammas[k] != 0 {
                terms.push(Term {
                    value: term(k),
                    steps,
                });
            }
        }
        // Changing every sign gives only the conjugates.
        terms.pop();
        let roots = places_of_roots(&twice_centre, &spread, moduli.primes);

        // The roots mean nothing at a prime that divides a, so it adds nothing to the cells.
        let mut logarithms = base.logarithms[..primes.len()].to_vec();
        for &index in choice {
            if index < primes.len() {
                logarithms[index] = 0;
            }
        }
        Self {
            base,
            shape,
            choice,
            a,
            b: sum + if adds_a { a } else { 0 },
            terms,
            roots,
            logarithms,
        }
    }

    /// Sets each cell to `start` plus the logarithms of the sieved primes that divide its value.
    fn sieve(&self, cells: &mut [u8; ROOM], start: u8) {
        let width = 2 * self.shape.half_width;
        let first = self.shape.first_sieved;
        cells[..width as usize].fill(start);
        let primes = self.base.primes[first..]
            .iter()
            .zip(&self.logarithms[first..]);
        let roots = self.roots[0][first..].iter().zip(&self.roots[1][first..]);
        for ((&p, &logarithm), (&one, &other)) in primes.zip(roots) {
            let mut add = |place: u32| {
                let cell = &mut cells[usize::from(place as u16)];
                *cell = cell.wrapping_add(logarithm);
            };
            let mut low = one.min(other);
            let mut high = one.max(other);
            while high < width {
                add(low);
                add(high);
                low += p;
                high += p;
            }
            if low < width {
                add(low);
            }
        }
    }

    /// The relation of the value at a place, if that is smooth but for one large factor.
    fn examine(&self, place: u32, c: i128, flags: &mut [u8]) -> Option<Relation> {
        let base = self.base;
        let x = i128::from(place) - i128::from(self.shape.half_width);
        let value = (self.a * x + self.b) * x + c;
        if value == 0 {
            return None;
        }
        let mut rest = value.unsigned_abs();
        let mut found = SmallVec::<[(u32, i32); 32]>::new();
        if base.primes[0] == 2 && rest.is_multiple_of(2) {
            found.push((0, rest.trailing_zeros() as i32));
            rest >>= rest.trailing_zeros();
        }
        let mut divide = |index: usize, mut exponent: i32| {
            let divisor = base.divisors[index];
            while rest.wrapping_mul(divisor.inverse) <= divisor.largest_quotient {
                rest = rest.wrapping_mul(divisor.inverse);
                exponent += 1;
            }
            if exponent > 0 {
                found.push((index as u32, exponent));
            }
        };
        // The norm is a times the value, so each prime of a counts once more.
        for &index in self.choice {
            divide(index, 1);
        }
        flag_divisors(&mut flags[..base.smooth], place, &self.roots, base);
        flags[0] &= u8::from(base.primes[0] != 2);
        for (chunk, bytes) in flags.as_chunks::<8>().0.iter().enumerate() {
            let mut bits = u64::from_le_bytes(*bytes);
            while bits != 0 {
                divide(8 * chunk + bits.trailing_zeros() as usize / 8, 0);
                bits &= bits - 1;
            }
        }
        let large = u32::try_from(rest).ok()?;
        if large >= self.shape.large_bound {
            return None;
        }
        let b = 2 * self.a * x + self.b;
        let factors = found
            .into_iter()
            .map(|(index, exponent)| (index, exponent * base.side(index as usize, b)))
            .collect();
        Some(Relation {
            numbers: smallvec![b],
            factors,
            large,
            negative: value < 0,
        })
    }

    /// The value at which cells start, so that a typical value reaches [`THRESHOLD`] when all but the slack is explained.
    fn starting_level(&self) -> u8 {
        let a = self.a as f64;
        let half_width = f64::from(self.shape.half_width);
        let typical = (self.shape.size / (4.0 * a)).max(0.5 * a * half_width * half_width);
        let needed_bits = (libm::log2(typical) - self.shape.slack).clamp(0.0, 120.0);
        (f64::from(THRESHOLD) - needed_bits) as u8
    }

    /// Moves on from the form of this number, counted from 1, by changing the sign of one term of b. The last form stays.
    fn advance(&mut self, number: u32) {
        let changed = number.trailing_zeros();
        let Some(term) = self.terms.get(changed as usize) else {
            return;
        };
        let lowers = number >> (changed + 1) & 1 == 0;
        self.b += if lowers {
            -2 * term.value
        } else {
            2 * term.value
        };
        for roots in &mut self.roots {
            shift(roots, &term.steps, &self.base.primes, lowers);
        }
    }

    /// Sieves form after form, until `quota` relations have no large factor.
    pub(super) fn relations(mut self, quota: usize) -> Vec<Relation> {
        let mut found = Vec::new();
        let mut complete = 0;
        let mut cells = vec![0; ROOM];
        let mut flags = vec![0; self.base.smooth.next_multiple_of(8)];
        let Some(cells) = cells.first_chunk_mut::<ROOM>() else {
            return found;
        };
        // c = (b² − D)/4a fits 128 bits though b² does not, so the exact division is done modulo 2^128.
        let parity = self.b & 1;
        let quarter_of_d = (&self.base.d - parity) >> 2usize;
        let quarter_of_d = u128::try_from(quarter_of_d.rem_euclid(IBig::ONE << 128)).unwrap_or(0);
        let inverse_of_a = wide_inverse(self.a as u128);
        let start = self.starting_level();
        let width = 2 * self.shape.half_width as usize;

        for number in 1u32..=1 << self.terms.len() {
            let half = self.b >> 1;
            let quarter_of_square = half.wrapping_mul(half + parity) as u128;
            let c = quarter_of_square
                .wrapping_sub(quarter_of_d)
                .wrapping_mul(inverse_of_a) as i128;
            self.sieve(cells, start);
            let (chunks, _) = cells[..width].as_chunks::<CHUNK>();
            for (chunk, bytes) in chunks.iter().enumerate() {
                if bytes.iter().fold(0, |all, byte| all | byte) < THRESHOLD {
                    continue;
                }
                for (k, &level) in bytes.iter().enumerate() {
                    if level < THRESHOLD {
                        continue;
                    }
                    let place = (CHUNK * chunk + k) as u32;
                    let Some(relation) = self.examine(place, c, &mut flags) else {
                        continue;
                    };
                    complete += usize::from(relation.large == 1);
                    found.push(relation);
                    if complete == quota {
                        return found;
                    }
                }
            }
            self.advance(number);
        }
        found
    }
}
