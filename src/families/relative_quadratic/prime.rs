//! The primes of the base ring.

use smallvec::{SmallVec, smallvec};

use super::ring::{Element, Ring};
use crate::arith::modular::{gcd_cofactor, jacobi, kronecker, residue, sqrt_mod};
use crate::arith::primes::primes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Prime {
    /// Normalised.
    pub(super) pi: Element,
    /// The rational prime below it.
    pub(super) p: u64,
    /// The rational integer that ω is congruent to, unless p is inert.
    pub(super) omega: Option<u64>,
}

impl Prime {
    /// The one or two primes over p < 2^44.
    pub(super) fn over(ring: &Ring, p: u64) -> SmallVec<[Self; 2]> {
        let d = i128::from(ring.discriminant());
        let symbol = kronecker(d, p);
        if symbol < 0 {
            return smallvec![Self {
                pi: Element::new(p as i64, 0),
                p,
                omega: None
            }];
        }
        let omega = if p == 2 {
            ring.omega_norm as u64 % 2
        } else {
            half(sqrt_mod(residue(d, p), p) + ring.trace as u64, p)
        };
        let pi = if ring.is_euclidean() {
            ring.gcd(Element::new(p as i64, 0), Element::new(-(omega as i64), 1))[0]
        } else {
            generator(ring, p, omega)
        };
        let mut found = smallvec![Self {
            pi: ring.normalised(pi),
            p,
            omega: Some(omega)
        }];
        if symbol > 0 {
            found.push(Self {
                pi: ring.normalised(ring.conjugate(pi)),
                p,
                omega: Some((p + ring.trace as u64 - omega) % p),
            });
        }
        found
    }

    /// For p < 2^32 if it is inert.
    pub(super) fn norm(&self) -> u64 {
        if self.omega.is_some() {
            self.p
        } else {
            self.p * self.p
        }
    }

    /// A square root of a modulo this prime, if there is one. p is odd and below 2^24, and |a| is below 2^30.
    #[inline]
    pub(super) fn sqrt(&self, ring: &Ring, a: Element) -> Option<Element> {
        let p = self.p;
        let root = |n: i64| {
            let n = residue(n.into(), p);
            (jacobi(n, p) >= 0).then(|| sqrt_mod(n, p) as i64)
        };
        if let Some(omega) = self.omega {
            return Some(Element::new(root(a.x + a.y * omega as i64)?, 0));
        }
        // In the field of p² elements, (a + n)² = a·(Tr a + 2n) where n² is the norm of a. Every rational number is a
        // square there: of a rational, or of a rational multiple of √d.
        let n = root(ring.norm(a))?;
        let inverse = |n: i64| gcd_cofactor(residue(n.into(), p), p).1;
        let reduced = |a: Element| Element::new(a.x % p as i64, a.y % p as i64);
        let a = reduced(a);
        if a.y == 0 {
            if let Some(rational) = root(a.x) {
                return Some(Element::new(rational, 0));
            }
            let sqrt_d = Element::new(-ring.trace, 2);
            return Some(sqrt_d.times(root(a.x * inverse(ring.discriminant()))?));
        }
        let [trace, _] = ring.doubled(a);
        for n in [n, -n] {
            if let Some(divisor) = root(trace + 2 * n) {
                return Some(reduced((a + Element::new(n, 0)).times(inverse(divisor))));
            }
        }
        None
    }
}

/// A generator of the ideal (p, ω − omega), for odd p and odd d, from 4p = b² + |d|y² by Cornacchia's algorithm.
fn generator(ring: &Ring, p: u64, omega: u64) -> Element {
    let mut previous = 2 * p;
    let mut b = (2 * omega).abs_diff(1);
    while b > (4 * p).isqrt() {
        (previous, b) = (b, previous % b);
    }
    let y = ((4 * p - b * b) / ring.discriminant().unsigned_abs()).isqrt() as i64;
    let pi = Element::new((b as i64 - y) / 2, y);
    if residue(i128::from(pi.x) + i128::from(y) * i128::from(omega), p) == 0 {
        pi
    } else {
        ring.conjugate(pi)
    }
}

/// n/2 modulo an odd p.
fn half(n: u64, p: u64) -> u64 {
    (n + n % 2 * p) / 2 % p
}

/// The primes of one base ring in order of norm, listed as far as has been needed. A table keeps them between fields.
#[derive(Default)]
pub(crate) struct Primes {
    m: i64,
    bound: u64,
    list: Vec<Prime>,
}

impl Primes {
    pub(super) fn up_to(&mut self, ring: &Ring, bound: u64) -> &[Prime] {
        if self.m != ring.m || self.bound < bound {
            // A little to spare, for the next fields of a table.
            self.bound = bound + bound / 8;
            self.m = ring.m;
            self.list = primes()
                .take_while(|&p| p <= self.bound)
                .flat_map(|p| Prime::over(ring, p))
                .collect();
            self.list.retain(|prime| prime.norm() <= self.bound);
            self.list.sort_by_key(|prime| (prime.norm(), prime.pi));
        }
        &self.list[..self.list.partition_point(|prime| prime.norm() <= bound)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::relative_quadratic::BASES;

    /// For the odd primes up to one norm, and the elements up to another.
    fn check_square_roots(prime_bound: u64, element_bound: f64) {
        for ring in BASES.map(Ring::of_base) {
            let mut primes = Primes::default();
            for prime in primes.up_to(&ring, prime_bound) {
                if prime.p == 2 {
                    continue;
                }
                assert_eq!(ring.norm(prime.pi) as u64, prime.norm());
                for a in ring.disc(element_bound) {
                    let is_root = |root: Element| {
                        ring.remainder(ring.mul(root, root) - a, prime.pi) == Element::ZERO
                    };
                    match prime.sqrt(&ring, a) {
                        Some(root) => assert!(is_root(root)),
                        None => assert!(!ring.disc(prime.norm() as f64).any(is_root)),
                    }
                }
            }
        }
    }

    #[test]
    fn square_roots_are_found_exactly_for_squares() {
        check_square_roots(50, 60.0);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn square_roots_are_found_exactly_for_squares_modulo_larger_primes() {
        check_square_roots(170, 200.0);
    }
}
