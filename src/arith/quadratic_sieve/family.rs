//! Sieves the forms (a, b, c) that share a first coefficient, moving from one b to the next by Gray's code.
//!
//! A value of a form may have more than 128 bits, but it is only ever computed modulo 2^128. The roots say which primes
//! divide it, an exact division can be done in that ring, and the quotient is small enough to be known by its residue.

use dashu_base::{BitTest, RemEuclid};
use dashu_int::IBig;
use multiversion::multiversion;
use smallvec::SmallVec;

use super::base::{FactorBase, wide_inverse};
use super::cells::{Cells, Roots, THRESHOLD};
use super::relation::{Harvest, Power};
use super::residues::{Moduli, shift, to_doubles};
use super::shape::Shape;
use crate::arith::factor::split_in_two;
use crate::arith::modular::{big_residue, inverse_of_word};
use crate::runtime::Result;

/// A quotient below this, which is just below 2^126, is known by its residue.
const QUOTIENT_LIMIT: f64 = 8e37;

/// The primes whose roots are compared with a place together.
const LANES: usize = 32;

fn low_bits(n: &IBig) -> u128 {
    match i128::try_from(n) {
        Ok(short) => short as u128,
        Err(_) => u128::try_from(n.rem_euclid(IBig::ONE << 128)).unwrap_or(0),
    }
}

/// A term γ·a/q of b, whose sign can change.
struct Term {
    /// The place of q among the factors of a.
    factor: usize,
    value: IBig,
    /// What a change of its sign adds to the roots: γ/q modulo each prime.
    steps: Vec<u32>,
}

/// The forms with one a, of which (a, b, c) is the current one.
pub(super) struct Family<'a> {
    base: &'a FactorBase,
    shape: &'a Shape,
    /// The ideal of norm a that divides each number of the current form.
    ideal: SmallVec<[Power; 16]>,
    twice_a: IBig,
    b: IBig,
    /// a, b and c modulo 2^128.
    residues: [u128; 3],
    /// A bound on the values.
    largest_value: f64,
    terms: Vec<Term>,
    /// For each prime, where in the interval its ideal first divides a number, and where the conjugate does.
    roots: [Vec<u32>; 2],
    /// They are 0 just at the primes whose roots mean nothing: 2, and the factors of a.
    logarithms: Vec<u8>,
}

/// (place + p − root)/p modulo 2^32, given the inverse of p. It is at most the largest quotient just if the division is exact.
#[inline(always)]
fn quotient(place: u32, root: u32, p: u32, inverse: u32) -> u32 {
    place
        .wrapping_add(p)
        .wrapping_sub(root)
        .wrapping_mul(inverse)
}

/// For each odd prime in turn, whether it has a root at this place.
#[inline(always)]
fn meetings(place: u32, roots: &[Vec<u32>; 2], base: &FactorBase) -> impl Iterator<Item = bool> {
    let pairs = roots[0].iter().zip(&roots[1]);
    let constants = base
        .primes
        .iter()
        .zip(&base.inverses)
        .zip(&base.largest_quotients);
    pairs
        .zip(constants)
        .map(move |((&first, &second), ((&p, &inverse), &most))| {
            quotient(place, first, p, inverse).min(quotient(place, second, p, inverse)) <= most
        })
}

/// Flags the primes that have a root at this place. Those from the index `beyond` on are above it.
#[multiversion(targets("x86_64+avx2"))]
fn flag_divisors(
    flags: &mut [u8],
    place: u32,
    beyond: usize,
    roots: &[Vec<u32>; 2],
    base: &FactorBase,
) {
    let (of_small, of_large) = flags.split_at_mut(beyond);
    for (flag, meets) in of_small.iter_mut().zip(meetings(place, roots, base)) {
        *flag = meets.into();
    }
    let pairs = roots[0][beyond..].iter().zip(&roots[1][beyond..]);
    for (flag, (&first, &second)) in of_large.iter_mut().zip(pairs) {
        *flag = u8::from((first == place) | (second == place));
    }
}

/// The sum of the logarithms of those primes, among the first ones, that have a root at this place.
#[multiversion(targets("x86_64+avx2"))]
fn sum_over_divisors(
    logarithms: &[u32],
    place: u32,
    roots: &[Vec<u32>; 2],
    base: &FactorBase,
) -> u32 {
    let terms = logarithms.iter().zip(meetings(place, roots, base));
    terms.fold(0, |sum, (&logarithm, meets)| {
        sum.wrapping_add(if meets { logarithm } else { 0 })
    })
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
    /// For a base whose first `smooth` primes are below 2^22, and the indices of the odd primes of a.
    pub(super) fn new(base: &'a FactorBase, shape: &'a Shape, choice: &[usize]) -> Self {
        let factors: SmallVec<[u64; 16]> = choice
            .iter()
            .map(|&index| base.primes[index].into())
            .collect();
        let a: IBig = factors.iter().map(|&q| IBig::from(q)).product();
        // b is the sum of the γ·a/q, each a root of D modulo its q and 0 modulo the others, and of a if parity needs it.
        let mut gammas = SmallVec::<[u64; 16]>::new();
        let mut values = Vec::with_capacity(choice.len());
        for (&index, &q) in choice.iter().zip(&factors) {
            let cofactor = &a / q;
            let gamma =
                inverse_of_word(big_residue(&cofactor, q), q) * u64::from(base.roots[index]) % q;
            gammas.push(gamma);
            values.push(cofactor * gamma);
        }
        let sum: IBig = values.iter().sum();
        let adds_a = sum.bit(0) != base.d.bit(0);

        let primes = &base.primes[..base.smooth];
        let moduli = Moduli::new(primes);
        // prefixes[k] is the product of the first k factors, so that one inversion gives every 1/q.
        let mut prefixes = vec![moduli.constant(1)];
        for (k, &q) in factors.iter().enumerate() {
            prefixes.push(moduli.times(&prefixes[k], q));
        }
        let mut inverse = moduli.inverse(&prefixes[factors.len()]);
        let roots_of_d = to_doubles(&base.roots[..primes.len()]);
        let spread = moduli.to_words(&moduli.mul(&inverse, &roots_of_d));

        // A root is x = (±r − b)/2a, and b/a is the sum of the γ/q.
        let offset = u64::from(2 * shape.half_width) - u64::from(adds_a);
        let mut twice_centre = moduli.to_words(&moduli.times(&prefixes[0], offset));
        let mut terms = Vec::new();
        for (k, value) in values.into_iter().enumerate().rev() {
            let inverse_of_q = moduli.mul(&inverse, &prefixes[k]);
            let steps = moduli.to_words(&moduli.times(&inverse_of_q, gammas[k]));
            inverse = moduli.times(&inverse, factors[k]);
            shift(&mut twice_centre, &steps, primes, false);
            if gammas[k] != 0 {
                terms.push(Term {
                    factor: k,
                    value,
                    steps,
                });
            }
        }
        // Changing every sign gives only the conjugates.
        terms.pop();

        let mut logarithms = base.logarithms[..primes.len()].to_vec();
        for &index in choice.iter().filter(|&&index| index < primes.len()) {
            logarithms[index] = 0;
        }
        if primes[0] == 2 {
            logarithms[0] = 0;
        }
        Self {
            base,
            shape,
            ideal: choice.iter().map(|&index| (index as u32, 1)).collect(),
            twice_a: &a << 1,
            residues: [low_bits(&a), 0, 0],
            largest_value: shape.largest_value(a.to_f64().value()),
            b: if adds_a { sum + a } else { sum },
            terms,
            roots: places_of_roots(&twice_centre, &spread, primes),
            logarithms,
        }
    }

    fn x_at(&self, place: u32) -> i32 {
        place as i32 - self.shape.half_width as i32
    }

    /// The value at a place, modulo 2^128.
    fn value(&self, place: u32) -> u128 {
        let [a, b, c] = self.residues;
        let x = self.x_at(place) as u128;
        a.wrapping_mul(x)
            .wrapping_add(b)
            .wrapping_mul(x)
            .wrapping_add(c)
    }

    /// Divides the value at a place once by each prime that has a root there, and lists those. Gives the quotient, unless
    /// that may be too large to be known.
    fn divide_once(&self, place: u32, flags: &mut [u8], powers: &mut Vec<Power>) -> Option<i128> {
        let base = self.base;
        let below = base.primes[..base.smooth].partition_point(|&p| p <= place);
        let beyond = below.next_multiple_of(LANES).min(base.smooth);
        flag_divisors(&mut flags[..base.smooth], place, beyond, &self.roots, base);
        let mut rest = self.value(place);
        let mut product = 1.0;
        for (chunk, bytes) in flags.as_chunks::<LANES>().0.iter().enumerate() {
            let words: [u64; LANES / 8] =
                std::array::from_fn(|k| u64::from_le_bytes(bytes.as_chunks().0[k]));
            // The four words go into the four low bits of each byte.
            let mut bits = words[0] | words[1] << 1 | words[2] << 2 | words[3] << 3;
            while bits != 0 {
                let bit = bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let index = LANES * chunk + 8 * (bit % 8) + bit / 8;
                if self.logarithms[index] == 0 {
                    continue;
                }
                let p = base.primes[index];
                let is_own = quotient(place, self.roots[0][index], p, base.inverses[index])
                    <= base.largest_quotients[index];
                powers.push((index as u32, if is_own { 1 } else { -1 }));
                rest = rest.wrapping_mul(base.divisors[index].inverse);
                product *= f64::from(p);
            }
        }
        (self.largest_value < QUOTIENT_LIMIT * product).then_some(rest as i128)
    }

    /// The large factors of what the base leaves of a value, if they are within the bounds.
    fn large_factors(&self, rest: u128) -> Option<[u32; 2]> {
        let shape = self.shape;
        let rest = u64::try_from(rest)
            .ok()
            .filter(|&rest| rest < shape.cofactor_bound)?;
        if rest < shape.large_bound.into() {
            return Some([rest as u32, 1]);
        }
        let largest = u64::from(self.base.primes[self.base.smooth - 1]);
        if rest < largest * largest {
            return None;
        }
        let [lesser, greater] = split_in_two(rest)?;
        (greater < shape.large_bound.into() && lesser != greater)
            .then_some([greater as u32, lesser as u32])
    }

    /// Adds the number at a place to the harvest, if its norm is smooth but for large factors. Gives those.
    fn examine(
        &self,
        place: u32,
        flags: &mut [u8],
        powers: &mut Vec<Power>,
        harvest: &mut Harvest,
    ) -> Option<[u32; 2]> {
        let base = self.base;
        powers.clear();
        let quotient = self
            .divide_once(place, flags, powers)
            .filter(|&quotient| quotient != 0)?;
        let mut rest = quotient.unsigned_abs();
        // The norm is a times the value. No rational prime divides the number, so of two conjugates only one does.
        powers.extend_from_slice(&self.ideal);
        for (index, exponent) in powers.iter_mut() {
            let divisor = base.divisors[*index as usize];
            while rest.wrapping_mul(divisor.inverse) <= divisor.largest_quotient {
                rest = rest.wrapping_mul(divisor.inverse);
                *exponent += exponent.signum();
            }
        }
        let twos = if base.primes[0] == 2 {
            rest.trailing_zeros()
        } else {
            0
        };
        let large = self.large_factors(rest >> twos)?;
        let b = &self.twice_a * self.x_at(place) + &self.b;
        if twos > 0 {
            powers.push((0, twos as i32 * base.side(0, &b)));
        }
        harvest.push(b, large, quotient < 0, powers);
        Some(large)
    }

    /// The bits of a typical value.
    fn typical_bits(&self) -> f64 {
        let a = self.twice_a.to_f64().value() / 2.0;
        let half_width = f64::from(self.shape.half_width);
        libm::log2((self.shape.size / (4.0 * a)).max(0.5 * a * half_width * half_width))
    }

    /// Moves on from the form of this number, counted from 1, by changing the sign of one term of b. The last form stays.
    fn advance(&mut self, number: u32) {
        let changed = number.trailing_zeros();
        let Some(term) = self.terms.get(changed as usize) else {
            return;
        };
        let lowers = number >> (changed + 1) & 1 == 0;
        self.b += &term.value * if lowers { -2 } else { 2 };
        self.ideal[term.factor].1 *= -1;
        for roots in &mut self.roots {
            shift(roots, &term.steps, &self.base.primes, lowers);
        }
    }

    /// Sieves form after form, until `quota` numbers have no large factor. It calls `watch` before each form.
    pub(super) fn harvest(
        mut self,
        quota: usize,
        watch: impl Fn() -> Result<()>,
    ) -> Result<Harvest> {
        let Self { base, shape, .. } = self;
        let mut harvest = Harvest::default();
        let mut complete = 0;
        let mut cells = Cells::new(&shape.plan);
        let mut flags = vec![0; base.smooth.next_multiple_of(LANES)];
        let mut high = Vec::new();
        let mut powers = Vec::with_capacity(64);
        let mut unsieved: Vec<u32> = self.logarithms[..shape.first_sieved]
            .iter()
            .map(|&bits| bits.into())
            .collect();
        unsieved.resize(unsieved.len().next_multiple_of(8), 0);

        // A cell starts so high that a typical value reaches the threshold when all but the slack is explained.
        let typical_bits = self.typical_bits();
        let start = THRESHOLD - (typical_bits - shape.slack).clamp(0.0, 127.0) as u8;
        let final_level = (f64::from(start) + typical_bits - shape.final_slack) as u32;

        // c = (b² − D)/4a is an exact division too.
        let parity = u128::from(base.d.bit(0));
        let quarter_of_d = low_bits(&(&base.d >> 2));
        let inverse_of_a = wide_inverse(self.residues[0]);
        for number in 1u32..=1 << self.terms.len() {
            watch()?;
            let half = low_bits(&(&self.b >> 1));
            let quarter_of_square = half.wrapping_mul(half.wrapping_add(parity));
            self.residues[1] = half << 1 | parity;
            self.residues[2] = quarter_of_square
                .wrapping_sub(quarter_of_d)
                .wrapping_mul(inverse_of_a);
            let roots = Roots {
                primes: &base.primes,
                logarithms: &self.logarithms,
                places: &self.roots,
            };
            cells.sieve(roots, start, &mut high);
            for &place in &high {
                let of_small_primes = sum_over_divisors(&unsieved, place, &self.roots, base);
                let twos = (self.value(place) as u32).trailing_zeros();
                if u32::from(cells.levels[place as usize]) + of_small_primes + twos < final_level {
                    continue;
                }
                let large = self.examine(place, &mut flags, &mut powers, &mut harvest);
                complete += usize::from(large == Some([1, 1]));
                if complete == quota {
                    return Ok(harvest);
                }
            }
            self.advance(number);
        }
        Ok(harvest)
    }
}
