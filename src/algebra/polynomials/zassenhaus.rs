//! Factors a monic squarefree polynomial over Z, by Zassenhaus's method.
//!
//! The polynomial is factored modulo a small prime, each factor is lifted to a power of that prime, and products of
//! the lifts are tried as divisors. Coefficients come constant term first, and the zero polynomial has none.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::integer::{centred, product};
use super::modular;
use crate::arith::power::power;
use crate::arith::primes::primes;
use crate::runtime::{Error, Result};

type Polynomial = Vec<IBig>;

/// The prime with the fewest factors is taken from this many, since each factor doubles the products to try.
const PRIMES_COMPARED: usize = 7;

/// A squarefree polynomial has a repeated factor modulo every prime below this only if it was built to.
const PRIME_BOUND: u64 = 3000;

/// About a tenth of a second's worth of products.
const MOST_PRODUCTS: usize = 50_000;

fn too_hard() -> Error {
    Error::Limit("a polynomial passes the limit on the work of factoring it".into())
}

struct Division {
    quotient: Polynomial,
    remainder: Polynomial,
}

/// The polynomials over Z/m.
struct Ring {
    modulus: IBig,
}

impl Ring {
    /// With each coefficient least in absolute value.
    fn reduced(&self, mut f: Polynomial) -> Polynomial {
        for coefficient in &mut f {
            *coefficient = centred(coefficient, &self.modulus);
        }
        while f.last().is_some_and(IBig::is_zero) {
            f.pop();
        }
        f
    }

    /// f + multiple·g.
    fn add(&self, f: &[IBig], multiple: i8, g: &[IBig]) -> Polynomial {
        let mut sum = f.to_vec();
        sum.resize(f.len().max(g.len()), IBig::ZERO);
        for (total, term) in sum.iter_mut().zip(g) {
            *total += term * multiple;
        }
        self.reduced(sum)
    }

    fn mul(&self, f: &[IBig], g: &[IBig]) -> Polynomial {
        self.reduced(product(f, g))
    }

    /// For a monic g.
    fn divide(&self, f: &[IBig], g: &[IBig]) -> Division {
        let mut remainder = f.to_vec();
        let mut quotient = vec![IBig::ZERO; (f.len() + 1).saturating_sub(g.len())];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = centred(&remainder[shift + g.len() - 1], &self.modulus);
            for (k, coefficient) in g.iter().enumerate() {
                remainder[shift + k] -= coefficient * &quotient[shift];
            }
        }
        Division {
            quotient,
            remainder: self.reduced(remainder),
        }
    }

    fn mul_modulo(&self, f: &[IBig], g: &[IBig], divisor: &[IBig]) -> Polynomial {
        self.divide(&product(f, g), divisor).remainder
    }

    fn power_modulo(&self, base: &[IBig], exponent: &UBig, divisor: &[IBig]) -> Polynomial {
        let base = self.divide(base, divisor).remainder;
        let power = power(&base, exponent, |f, g| self.mul_modulo(f, g, divisor));
        power.unwrap_or_else(|| vec![IBig::ONE])
    }
}

/// The polynomials modulo an odd prime.
struct PrimeField {
    ring: Ring,
    p: u64,
}

impl PrimeField {
    fn new(p: u64) -> Self {
        let ring = Ring { modulus: p.into() };
        Self { ring, p }
    }

    /// Lifts an irreducible factor of f to the modulus p^(2^steps), by Newton's method on it and on the inverse of its
    /// cofactor.
    fn lift(&self, f: &[IBig], mut factor: Polynomial, steps: u32) -> Polynomial {
        let cofactor = self.ring.divide(f, &factor).quotient;
        let field_size = UBig::from(self.p).pow(factor.len() - 1);
        let mut inverse = self
            .ring
            .power_modulo(&cofactor, &(field_size - 2u8), &factor);
        for step in 1..=steps {
            let ring = Ring {
                modulus: self.ring.modulus.pow(1 << step),
            };
            let error = ring.divide(f, &factor).remainder;
            factor = ring.add(&factor, 1, &ring.mul_modulo(&error, &inverse, &factor));
            let cofactor = ring.divide(f, &factor).quotient;
            let nearly_one = ring.mul_modulo(&cofactor, &inverse, &factor);
            let correction = ring.add(&[IBig::from(2)], -1, &nearly_one);
            inverse = ring.mul_modulo(&inverse, &correction, &factor);
        }
        factor
    }
}

/// Moves to the next subset of 0..count of the same size, if there is one.
fn advance(subset: &mut [usize], count: usize) -> bool {
    let size = subset.len();
    let Some(place) = (0..size).rfind(|&place| subset[place] + size - place < count) else {
        return false;
    };
    subset[place] += 1;
    for later in place + 1..size {
        subset[later] = subset[later - 1] + 1;
    }
    true
}

/// The product of the chosen lifts and its cofactor, if it divides f over Z.
fn try_product(
    ring: &Ring,
    f: &[IBig],
    lifts: &[Polynomial],
    subset: &[usize],
) -> Option<[Polynomial; 2]> {
    // The constant terms rule out nearly every product.
    let mut constant = IBig::ONE;
    for &k in subset {
        constant = centred(&(constant * &lifts[k][0]), &ring.modulus);
    }
    if !constant.is_zero() && !(&f[0] % constant).is_zero() {
        return None;
    }
    let mut divisor = vec![IBig::ONE];
    for &k in subset {
        divisor = ring.mul(&divisor, &lifts[k]);
    }
    let cofactor = ring.divide(f, &divisor).quotient;
    (product(&divisor, &cofactor) == f).then_some([divisor, cofactor])
}

/// The first odd prime with the fewest factors of f, among the first few that leave it squarefree; and their number,
/// which is given as 1 if the degrees of the factors show that f is irreducible.
fn best_prime(f: &[IBig]) -> Option<(u64, usize)> {
    let degree = f.len() - 1;
    // The degrees that a factor over Z can have, as a sum of degrees modulo each prime.
    let mut possible = vec![true; degree + 1];
    let mut candidates = Vec::new();
    for p in primes().skip(1).take_while(|&p| p < PRIME_BOUND) {
        let field = modular::PrimeField::new(p);
        let parts = field.parts(&field.of(f), degree);
        let degrees: Vec<usize> = parts
            .iter()
            .flat_map(|part| vec![part.degree; part.count()])
            .collect();
        if degrees.iter().sum::<usize>() < degree {
            continue;
        }
        let mut sums = vec![false; degree + 1];
        sums[0] = true;
        for &own in &degrees {
            for sum in (own..=degree).rev() {
                sums[sum] |= sums[sum - own];
            }
        }
        for (is_possible, is_sum) in possible.iter_mut().zip(sums) {
            *is_possible &= is_sum;
        }
        if !possible[1..degree].contains(&true) {
            return Some((p, 1));
        }
        candidates.push((p, degrees.len()));
        if candidates.len() == PRIMES_COMPARED {
            break;
        }
    }
    candidates.into_iter().min_by_key(|&(_, count)| count)
}

/// The monic irreducible factors of a monic squarefree polynomial of positive degree.
pub(crate) fn irreducible_factors(f: &[IBig]) -> Result<Vec<Polynomial>> {
    let (p, count) = best_prime(f).ok_or_else(too_hard)?;
    if count == 1 {
        return Ok(vec![f.to_vec()]);
    }
    let field = PrimeField::new(p);
    let on_words = modular::PrimeField::new(p);
    let factors = on_words.factors(&on_words.of(f), f.len() - 1);

    // By Mignotte's bound no coefficient of a factor passes 2^degree times the sum of the sizes of those of f.
    let length: UBig = f.iter().map(|c| c.unsigned_abs()).sum();
    let bits = length.bit_len() + f.len() + 1;
    let exponent = bits.div_ceil(field.p.ilog2() as usize).next_power_of_two();
    let ring = Ring {
        modulus: field.ring.modulus.pow(exponent),
    };
    let mut lifts = Vec::new();
    for factor in factors {
        let factor = field
            .ring
            .reduced(factor.into_iter().map(IBig::from).collect());
        lifts.push(field.lift(f, factor, exponent.ilog2()));
    }
    recombine(&ring, f, lifts)
}

/// The factors of f over Z, from the products of its lifted factors, the shortest products first.
fn recombine(ring: &Ring, f: &[IBig], mut lifts: Vec<Polynomial>) -> Result<Vec<Polynomial>> {
    let mut factors = Vec::new();
    let mut rest = f.to_vec();
    let mut subset = vec![0];
    for _ in 0..MOST_PRODUCTS {
        if 2 * subset.len() > lifts.len() {
            factors.push(rest);
            return Ok(factors);
        }
        if let Some([divisor, cofactor]) = try_product(ring, &rest, &lifts, &subset) {
            factors.push(divisor);
            rest = cofactor;
            for &k in subset.iter().rev() {
                lifts.remove(k);
            }
            subset = (0..subset.len()).collect();
        } else if !advance(&mut subset, lifts.len()) {
            subset = (0..=subset.len()).collect();
        }
    }
    Err(too_hard())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn x_to_the_n_less_1_has_a_factor_for_each_divisor_of_n() {
        for n in 1..=30 {
            let mut f = vec![IBig::ZERO; n + 1];
            f[0] = IBig::NEG_ONE;
            f[n] = IBig::ONE;
            let factors = irreducible_factors(&f).unwrap();
            assert_eq!(factors.len(), (1..=n).filter(|d| n % d == 0).count());
            let mut all = vec![IBig::ONE];
            for factor in &factors {
                all = product(&all, factor);
            }
            assert_eq!(all, f);
        }
    }
}
