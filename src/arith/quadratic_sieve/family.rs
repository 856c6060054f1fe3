//! Sieves the forms (a, b, c) that share a first coefficient, moving from one b to the next by Gray's code.

use dashu_base::{BitTest, RemEuclid};
use dashu_int::IBig;
use multiversion::multiversion;
use smallvec::{SmallVec, smallvec};

use super::Relation;
use super::base::{FactorBase, wide_inverse};
use crate::arith::modular::gcd_cofactor;

/// The indices of the odd primes whose product is a.
pub(super) type Choice = SmallVec<[usize; 12]>;

/// Room for the longest interval, so that a 16-bit index needs no check.
const ROOM: usize = 1 << 16;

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
    /// A bound on the values of the forms with this a, given that |b| ≤ 32a.
    pub(super) fn largest_value(&self, a: f64) -> f64 {
        self.size / (4.0 * a) + a * f64::from(self.half_width + 16).powi(2)
    }
}

pub(super) struct Family<'a> {
    base: &'a FactorBase,
    shape: &'a Shape,
    choice: &'a [usize],
    a: i128,
    b: i128,
    /// The terms of b whose sign can change, and for each what that adds to the roots.
    terms: Vec<(i128, Vec<u32>)>,
    /// For each prime, where in the interval it first divides a value.
    roots: [Vec<u32>; 2],
    logarithms: Vec<u8>,
}

/// x·y mod p for a product below 2^53, in doubles, which vector instructions have and 64-bit division lacks.
#[inline(always)]
fn times(x: f64, y: f64, p: f64, reciprocal: f64) -> f64 {
    let product = x * y;
    let rest = product - (product * reciprocal).floor() * p;
    rest + if rest < 0.0 {
        p
    } else if rest >= p {
        -p
    } else {
        0.0
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn multiply(values: &[f64], factor: &[f64], primes: &[f64], reciprocals: &[f64]) -> Vec<f64> {
    let mut products = values.to_vec();
    for (((x, &y), &p), &reciprocal) in products.iter_mut().zip(factor).zip(primes).zip(reciprocals)
    {
        *x = times(*x, y, p, reciprocal);
    }
    products
}

/// Each value to the power p − 2, which is its inverse, or 0.
#[multiversion(targets("x86_64+avx2"))]
fn invert(values: &[f64], primes: &[u32], moduli: &[f64], reciprocals: &[f64]) -> Vec<f64> {
    let mut powers = vec![1.0; values.len()];
    for bit in (0..=primes.last().map_or(0, |p| p.ilog2())).rev() {
        for ((((power, &x), &p), &modulus), &reciprocal) in powers
            .iter_mut()
            .zip(values)
            .zip(primes)
            .zip(moduli)
            .zip(reciprocals)
        {
            let square = times(*power, *power, modulus, reciprocal);
            *power = times(
                square,
                if p.wrapping_sub(2) >> bit & 1 == 1 {
                    x
                } else {
                    1.0
                },
                modulus,
                reciprocal,
            );
        }
    }
    powers
}

#[multiversion(targets("x86_64+avx2"))]
fn shift(roots: &mut [u32], steps: &[u32], primes: &[u32], up: bool) {
    for ((root, &step), &p) in roots.iter_mut().zip(steps).zip(primes) {
        let sum = *root + if up { step } else { p - step };
        *root = sum.min(sum.wrapping_sub(p));
    }
}

/// Flags the primes that have a root at this place.
#[multiversion(targets("x86_64+avx2"))]
fn flag_divisors(flags: &mut [u8], place: u32, roots: &[Vec<u32>; 2], base: &FactorBase) {
    let constants = base
        .primes
        .iter()
        .zip(&base.inverses)
        .zip(&base.largest_quotients);
    for ((flag, (&first, &second)), ((&p, &inverse), &most)) in flags
        .iter_mut()
        .zip(roots[0].iter().zip(&roots[1]))
        .zip(constants)
    {
        let quotient = |root: u32| {
            place
                .wrapping_add(p)
                .wrapping_sub(root)
                .wrapping_mul(inverse)
        };
        *flag = u8::from(quotient(first).min(quotient(second)) <= most);
    }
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
        let gamma = |(&index, &q): (&usize, &u64)| {
            let inverse = gcd_cofactor((a / i128::from(q) % i128::from(q)) as u64, q)
                .1
                .rem_euclid(q as i64) as u64;
            inverse * u64::from(base.roots[index]) % q
        };
        let gammas: SmallVec<[u64; 12]> = choice.iter().zip(&factors).map(gamma).collect();
        let term = |k: usize| a / i128::from(factors[k]) * i128::from(gammas[k]);
        let sum: i128 = (0..choice.len()).map(term).sum();
        let adds_a = (sum & 1 == 1) != base.d.bit(0);

        let primes = &base.primes[..base.smooth];
        let moduli: Vec<f64> = primes.iter().map(|&p| p.into()).collect();
        let reciprocals: Vec<f64> = moduli.iter().map(|p| 1.0 / p).collect();
        let product = |x: &[f64], y: &[f64]| multiply(x, y, &moduli, &reciprocals);
        let constant = |n: u64| vec![n as f64; primes.len()];
        let mut prefixes = vec![constant(1)];
        factors
            .iter()
            .for_each(|&q| prefixes.push(product(&prefixes[prefixes.len() - 1], &constant(q))));
        let mut inverse = invert(&prefixes[factors.len()], primes, &moduli, &reciprocals);
        let roots_of_d: Vec<f64> = base.roots[..primes.len()]
            .iter()
            .map(|&r| r.into())
            .collect();
        let words = |values: Vec<f64>| {
            values
                .into_iter()
                .map(|x| x as i32 as u32)
                .collect::<Vec<u32>>()
        };
        let spread = words(product(&inverse, &roots_of_d));

        // A root is x = (±r − b)/2a, and b/a is the sum of the γ/q.
        let (mut twice_centre, mut terms) = (
            words(product(
                &constant(1),
                &constant(u64::from(2 * shape.half_width) - u64::from(adds_a)),
            )),
            Vec::new(),
        );
        for k in (0..factors.len()).rev() {
            let steps = words(product(
                &product(&inverse, &prefixes[k]),
                &constant(gammas[k]),
            ));
            inverse = product(&inverse, &constant(factors[k]));
            shift(&mut twice_centre, &steps, primes, false);
            terms.extend((gammas[k] != 0).then_some((term(k), steps)));
        }
        // Changing every sign gives only the conjugates.
        terms.pop();
        let roots = [true, false].map(|up| {
            let mut twice = twice_centre.clone();
            shift(&mut twice, &spread, primes, up);
            twice
                .iter()
                .zip(primes)
                .map(|(&x, &p)| (x + (x & 1) * p) / 2)
                .collect()
        });
        let mut logarithms = base.logarithms[..primes.len()].to_vec();
        choice
            .iter()
            .filter(|&&index| index < primes.len())
            .for_each(|&index| logarithms[index] = 0);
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

    fn sieve(&self, cells: &mut [u8; ROOM], start: u8) {
        let (width, first) = (2 * self.shape.half_width, self.shape.first_sieved);
        cells[..width as usize].fill(start);
        let roots = self.roots[0][first..].iter().zip(&self.roots[1][first..]);
        for ((&p, &logarithm), (&one, &other)) in self.base.primes[first..]
            .iter()
            .zip(&self.logarithms[first..])
            .zip(roots)
        {
            let mut add = |place: u32| {
                cells[usize::from(place as u16)] =
                    cells[usize::from(place as u16)].wrapping_add(logarithm)
            };
            let (mut low, mut high) = (one.min(other), one.max(other));
            while high < width {
                add(low);
                add(high);
                (low, high) = (low + p, high + p);
            }
            if low < width {
                add(low);
            }
        }
    }

    /// The relation of the value at a place, if that is smooth but for one large factor.
    fn examine(&self, place: u32, c: i128, flags: &mut [u8]) -> Option<Relation> {
        let (base, x) = (
            self.base,
            i128::from(place) - i128::from(self.shape.half_width),
        );
        let value = (self.a * x + self.b) * x + c;
        let (mut rest, mut found) = (
            Some(value.unsigned_abs()).filter(|&rest| rest != 0)?,
            SmallVec::<[(u32, i32); 32]>::new(),
        );
        if base.primes[0] == 2 && rest.is_multiple_of(2) {
            found.push((0, rest.trailing_zeros() as i32));
            rest >>= rest.trailing_zeros();
        }
        let mut divide = |index: usize, mut exponent: i32| {
            let divisor = base.divisors[index];
            while rest.wrapping_mul(divisor.inverse) <= divisor.largest_quotient {
                (rest, exponent) = (rest.wrapping_mul(divisor.inverse), exponent + 1);
            }
            found.extend((exponent > 0).then_some((index as u32, exponent)));
        };
        self.choice.iter().for_each(|&index| divide(index, 1));
        flag_divisors(&mut flags[..base.smooth], place, &self.roots, base);
        flags[0] &= u8::from(base.primes[0] != 2);
        for (chunk, bytes) in flags.as_chunks::<8>().0.iter().enumerate() {
            let mut bits = u64::from_le_bytes(*bytes);
            while bits != 0 {
                divide(8 * chunk + bits.trailing_zeros() as usize / 8, 0);
                bits &= bits - 1;
            }
        }
        let large = u32::try_from(rest)
            .ok()
            .filter(|&large| large < self.shape.large_bound)?;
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

    /// Sieves form after form, until `quota` relations have no large factor.
    pub(super) fn relations(mut self, quota: usize) -> Vec<Relation> {
        let (mut found, mut complete) = (Vec::new(), 0);
        let (mut cells, mut flags) = (vec![0; ROOM], vec![0; self.base.smooth.next_multiple_of(8)]);
        let Some(cells) = cells.first_chunk_mut::<ROOM>() else {
            return found;
        };
        // c = (b² − D)/4a fits 128 bits though b² does not, so the exact division is done modulo 2^128.
        let parity = self.b & 1;
        let quarter =
            u128::try_from(((&self.base.d - parity) >> 2usize).rem_euclid(IBig::ONE << 128))
                .unwrap_or(0);
        let inverse = wide_inverse(self.a as u128);
        let (a, width) = (self.a as f64, f64::from(self.shape.half_width));
        let typical = (self.shape.size / (4.0 * a)).max(0.5 * a * width * width);
        let start = (128.0 - (libm::log2(typical) - self.shape.slack).clamp(0.0, 120.0)) as u8;

        for number in 1u32..=1 << self.terms.len() {
            let half = self.b >> 1;
            let c = (half.wrapping_mul(half + parity) as u128)
                .wrapping_sub(quarter)
                .wrapping_mul(inverse) as i128;
            self.sieve(cells, start);
            for (chunk, bytes) in cells[..2 * self.shape.half_width as usize]
                .as_chunks::<64>()
                .0
                .iter()
                .enumerate()
            {
                if bytes.iter().fold(0, |all, byte| all | byte) < 128 {
                    continue;
                }
                let places = (0..64)
                    .filter(|&k| bytes[k] >= 128)
                    .map(|k| (64 * chunk + k) as u32);
                for relation in places.filter_map(|place| self.examine(place, c, &mut flags)) {
                    complete += usize::from(relation.large == 1);
                    found.push(relation);
                    if complete == quota {
                        return found;
                    }
                }
            }
            let Some((term, steps)) = self.terms.get(number.trailing_zeros() as usize) else {
                break;
            };
            let lowers = number >> (number.trailing_zeros() + 1) & 1 == 0;
            self.b += if lowers { -2 * term } else { 2 * term };
            self.roots
                .iter_mut()
                .for_each(|roots| shift(roots, steps, &self.base.primes, lowers));
        }
        found
    }
}
