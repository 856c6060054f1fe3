//! Lenstra's elliptic curve method, which finds a prime factor of moderate size in a number too large for the sieve.
//!
//! The curves are Montgomery's, By² = x³ + Ax² + x, in Suyama's family, whose orders are multiples of 12. A divisor is
//! exact however it was found, and a failure shows nothing.

use dashu_base::{BitTest, Gcd};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::modular::Reduced;

use super::modular::gcd;
use super::primes::primes;

/// The giant step of the second stage, 2·3·5·7.
const WHEEL: u64 = 210;

/// The second stage goes this many times as far as the first, and then costs about as much.
const SECOND_STAGE: u64 = 40;

/// The point (x : z), up to sign.
#[derive(Clone)]
struct Point<'a> {
    x: Reduced<'a>,
    z: Reduced<'a>,
}

/// A curve, by its constant (A + 2)/4.
struct Curve<'a>(Reduced<'a>);

/// p + q, given p − q.
fn add<'a>(p: &Point<'a>, q: &Point<'a>, difference: &Point<'a>) -> Point<'a> {
    let first = (&p.x - &p.z) * (&q.x + &q.z);
    let second = (&p.x + &p.z) * (&q.x - &q.z);
    Point {
        x: (&first + &second).sqr() * &difference.z,
        z: (first - second).sqr() * &difference.x,
    }
}

impl<'a> Curve<'a> {
    /// The curve of the parameter σ > 5 and a point on it; or a divisor of the modulus, which may be trivial.
    fn new(ring: &'a ConstDivisor, sigma: u64) -> Result<(Self, Point<'a>), UBig> {
        let cube = |x: &Reduced<'a>| x.sqr() * x;
        let u = ring.reduce(sigma * sigma - 5);
        let v = ring.reduce(4 * sigma);
        let numerator = cube(&(&v - &u)) * (&u * ring.reduce(3u8) + &v);
        let denominator = cube(&u) * &v * ring.reduce(16u8);
        let inverse = denominator
            .inv()
            .ok_or_else(|| denominator.residue().gcd(ring.value()))?;
        let point = Point {
            x: cube(&u),
            z: cube(&v),
        };
        Ok((Self(numerator * inverse), point))
    }

    fn double(&self, p: &Point<'a>) -> Point<'a> {
        let sum = (&p.x + &p.z).sqr();
        let difference = (&p.x - &p.z).sqr();
        let four_xz = &sum - &difference;
        Point {
            x: sum * &difference,
            z: (&four_xz * &self.0 + difference) * four_xz,
        }
    }

    /// By Montgomery's ladder, for k ≥ 1.
    fn multiple(&self, p: &Point<'a>, k: u64) -> Point<'a> {
        // The pair is m·p and (m + 1)·p, where m is the part of k above the current bit.
        let mut pair = [p.clone(), self.double(p)];
        for bit in (0..k.ilog2()).rev() {
            let doubled = (k >> bit & 1) as usize;
            pair[1 - doubled] = add(&pair[0], &pair[1], p);
            pair[doubled] = self.double(&pair[doubled]);
        }
        let [multiple, _] = pair;
        multiple
    }

    /// A product that vanishes modulo p if the point has there a prime order up to `end`, by baby steps and giant steps.
    fn second_stage(&self, point: &Point<'a>, end: u64) -> Reduced<'a> {
        let offsets = (1..WHEEL / 2).filter(|&j| gcd(j, WHEEL) == 1);
        let babies: Vec<Point> = offsets.map(|j| self.multiple(point, j)).collect();
        let stride = self.multiple(point, WHEEL);
        let mut giant = stride.clone();
        let mut next = self.double(&stride);
        let mut product = point.z.clone();
        for _ in 0..end / WHEEL {
            for baby in &babies {
                product *= &giant.x * &baby.z - &baby.x * &giant.z;
            }
            giant = add(&next, &stride, &giant);
            std::mem::swap(&mut giant, &mut next);
        }
        product
    }
}

/// What one curve finds with this bound on its first stage. It may be 1 or the modulus.
fn try_curve(ring: &ConstDivisor, sigma: u64, bound: u64) -> UBig {
    let (curve, mut point) = match Curve::new(ring, sigma) {
        Ok(start) => start,
        Err(divisor) => return divisor,
    };
    for p in primes().take_while(|&p| p <= bound) {
        let largest_power = p.pow(bound.ilog(p));
        point = curve.multiple(&point, largest_power);
    }
    let product = curve.second_stage(&point, SECOND_STAGE * bound);
    product.residue().gcd(ring.value())
}

/// A proper divisor of an odd n, if one turns up in about a third of a second.
///
/// In a number of 150 digits that finds nearly every prime of up to 13 digits, and most of 15.
pub(crate) fn find_divisor(n: &UBig) -> Option<UBig> {
    // A curve takes about 30 products for each unit of its bound, and a product about words² + 40 steps of 2 ns.
    let words = n.bit_len().div_ceil(64) as u64;
    let mut budget = 5_000_000 / (words * words + 40);
    let ring = ConstDivisor::new(n.clone());
    for curve in 0.. {
        let bound = 150 + 50 * curve;
        budget = budget.checked_sub(bound)?;
        let sigma = 6 + curve;
        let divisor = try_curve(&ring, sigma, bound);
        if !divisor.is_one() && divisor != *n {
            return Some(divisor);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prime_of_twelve_digits_is_found_beside_a_huge_square() {
        let square = (UBig::from(10u8).pow(60) + 7u8).sqr();
        for p in [
            65_537u64,
            213_272_203,
            1_000_000_007,
            100_000_000_003,
            1_000_000_000_039,
        ] {
            assert_eq!(find_divisor(&(&square * p)), Some(p.into()));
        }
    }
}
