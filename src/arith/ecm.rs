//! Lenstra's elliptic curve method, which finds a prime factor of moderate size in a number too large for the sieve.
//!
//! The curves are Montgomery's, By² = x³ + Ax² + x, in Suyama's family, whose orders are multiples of 12. A divisor is
//! exact however it was found, and a failure shows nothing.

use dashu_base::{BitTest, ExtendedGcd, Gcd, RemEuclid};
use dashu_int::{IBig, UBig};

use super::long_montgomery::{LongRing, Residue};
use super::modular::gcd;
use super::primes::primes;

/// The giant step of the second stage, 2·3·5·7.
const WHEEL: u64 = 210;

/// The second stage goes this many times as far as the first, and then costs about as much.
const SECOND_STAGE: u64 = 40;

/// The point (x : z), up to sign.
#[derive(Clone)]
struct Point {
    x: Residue,
    z: Residue,
}

struct Curve<'a> {
    ring: &'a LongRing<'a>,
    /// (A + 2)/4.
    constant: Residue,
}

impl<'a> Curve<'a> {
    /// The curve of the parameter σ > 5 and a point on it; or a divisor of the modulus, which may be trivial.
    fn new(ring: &'a LongRing, sigma: u64) -> Result<(Self, Point), UBig> {
        let u = UBig::from(sigma * sigma - 5);
        let v = UBig::from(4 * sigma);
        let numerator = (&u - &v).cubic() * (&u * 3u8 + &v);
        let denominator = u.cubic() * &v * 16u8;
        let (common, inverse, _) = denominator.gcd_ext(ring.modulus());
        if !common.is_one() {
            return Err(common);
        }
        let constant: IBig = -inverse * numerator;
        let constant = ring.of(&constant.rem_euclid(ring.modulus().as_ibig()));
        let point = Point {
            x: ring.of(&u.cubic()),
            z: ring.of(&v.cubic()),
        };
        Ok((Self { ring, constant }, point))
    }

    fn square(&self, x: &[u64]) -> Residue {
        self.ring.mul(x, x)
    }

    /// p + q, given p − q.
    fn add(&self, p: &Point, q: &Point, difference: &Point) -> Point {
        let ring = self.ring;
        let first = ring.mul(&ring.sub(&p.x, &p.z), &ring.add(&q.x, &q.z));
        let second = ring.mul(&ring.add(&p.x, &p.z), &ring.sub(&q.x, &q.z));
        Point {
            x: ring.mul(&self.square(&ring.add(&first, &second)), &difference.z),
            z: ring.mul(&self.square(&ring.sub(&first, &second)), &difference.x),
        }
    }

    fn double(&self, p: &Point) -> Point {
        let ring = self.ring;
        let sum = self.square(&ring.add(&p.x, &p.z));
        let difference = self.square(&ring.sub(&p.x, &p.z));
        let four_xz = ring.sub(&sum, &difference);
        let cofactor = ring.add(&ring.mul(&four_xz, &self.constant), &difference);
        Point {
            x: ring.mul(&sum, &difference),
            z: ring.mul(&cofactor, &four_xz),
        }
    }

    /// By Montgomery's ladder, for k ≥ 1.
    fn multiple(&self, p: &Point, k: u64) -> Point {
        // The pair is m·p and (m + 1)·p, where m is the part of k above the current bit.
        let mut pair = [p.clone(), self.double(p)];
        for bit in (0..k.ilog2()).rev() {
            let doubled = (k >> bit & 1) as usize;
            pair[1 - doubled] = self.add(&pair[0], &pair[1], p);
            pair[doubled] = self.double(&pair[doubled]);
        }
        let [multiple, _] = pair;
        multiple
    }

    /// A product that vanishes modulo p if the point has there a prime order up to `end`, by baby steps and giant steps.
    fn second_stage(&self, point: &Point, end: u64) -> Residue {
        let ring = self.ring;
        let offsets = (1..WHEEL / 2).filter(|&j| gcd(j, WHEEL) == 1);
        let babies: Vec<Point> = offsets.map(|j| self.multiple(point, j)).collect();
        let stride = self.multiple(point, WHEEL);
        let mut giant = stride.clone();
        let mut next = self.double(&stride);
        let mut product = point.z.clone();
        for _ in 0..end / WHEEL {
            for baby in &babies {
                let gap = ring.sub(&ring.mul(&giant.x, &baby.z), &ring.mul(&baby.x, &giant.z));
                product = ring.mul(&product, &gap);
            }
            giant = self.add(&next, &stride, &giant);
            std::mem::swap(&mut giant, &mut next);
        }
        product
    }
}

/// What one curve finds with this bound on its first stage. It may be 1 or the modulus.
fn try_curve(ring: &LongRing, sigma: u64, bound: u64) -> UBig {
    let (curve, mut point) = match Curve::new(ring, sigma) {
        Ok(start) => start,
        Err(divisor) => return divisor,
    };
    for p in primes().take_while(|&p| p <= bound) {
        let largest_power = p.pow(bound.ilog(p));
        point = curve.multiple(&point, largest_power);
    }
    // Montgomery's form differs by a power of 2, which the gcd does not see.
    let product = curve.second_stage(&point, SECOND_STAGE * bound);
    UBig::from_words(&product).gcd(ring.modulus())
}

/// A proper divisor of an odd n, if one turns up in some tenths of a second.
///
/// In a number of 150 digits that finds nearly every prime of up to 13 digits, and most of 15.
pub(crate) fn find_divisor(n: &UBig) -> Option<UBig> {
    // A curve takes about 30 products for each unit of its bound, and a product about words² + 40 steps.
    let words = n.bit_len().div_ceil(64) as u64;
    let mut budget = 5_000_000 / (words * words + 40);
    let ring = LongRing::new(n);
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
