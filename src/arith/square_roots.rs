//! All the square roots of a number modulo a composite word.
//!
//! The roots modulo each prime are lifted to its power by Hensel's lemma, and joined by the Chinese remainder theorem.

use super::factor::factor;
use super::modular::{gcd_cofactor, jacobi, residue, sqrt_mod};
use crate::runtime::{Error, Result};

/// The roots are all kept in memory, and a modulus with a large square factor can have up to about √n of them.
const MOST_ROOTS: usize = 200_000;

fn too_many_roots() -> Error {
    Error::Limit(format!(
        "D has too many square roots modulo N: the limit is {MOST_ROOTS}"
    ))
}

/// Whether a is a square modulo p^exponent.
fn is_square_modulo(a: i128, p: u64, exponent: u32) -> bool {
    let rest = residue(a, p.pow(exponent));
    if rest == 0 {
        return true;
    }
    if rest.is_multiple_of(p) {
        let quotient = rest / p;
        return quotient.is_multiple_of(p)
            && is_square_modulo((quotient / p).into(), p, exponent - 2);
    }
    if p == 2 {
        rest % 8 == 1
    } else {
        jacobi(rest % p, p) == 1
    }
}

/// The roots of a modulo pq, from those modulo a power q of p.
///
/// (z + t·q)² ≡ z² + 2ztq modulo pq, so either one t will do, or all or none.
fn lift(a: i128, roots: &[u64], p: u64, q: u64) -> Result<Vec<u64>> {
    let mut lifted = Vec::new();
    for &z in roots {
        let defect = residue((a - i128::from(z).pow(2)) / i128::from(q), p);
        let slope = 2 * z % p;
        if slope != 0 {
            let (_, inverse) = gcd_cofactor(slope, p);
            let t = residue(i128::from(defect) * i128::from(inverse), p);
            lifted.push(z + t * q);
        } else if defect == 0 {
            for t in (0..p).take(MOST_ROOTS + 1) {
                lifted.push(z + t * q);
            }
        }
        if lifted.len() > MOST_ROOTS {
            return Err(too_many_roots());
        }
    }
    Ok(lifted)
}

/// The roots of a square a modulo p^exponent.
fn roots_modulo_prime_power(a: i128, p: u64, exponent: u32) -> Result<Vec<u64>> {
    let least = residue(a, p);
    let mut roots = if p == 2 || least == 0 {
        vec![least]
    } else {
        let root = sqrt_mod(least, p);
        vec![root, p - root]
    };
    for k in 1..exponent {
        roots = lift(a, &roots, p, p.pow(k))?;
    }
    Ok(roots)
}

/// All z modulo n ≤ 2^62 with z² ≡ a.
pub(crate) fn square_roots(a: i128, n: u64) -> Result<Vec<u64>> {
    let factors = factor(n);
    // One prime with no root settles the matter, even if another has too many.
    for &(p, exponent) in &factors {
        if !is_square_modulo(a, p, exponent) {
            return Ok(Vec::new());
        }
    }
    let mut roots = vec![0];
    let mut modulus = 1;
    for (p, exponent) in factors {
        let local_roots = roots_modulo_prime_power(a, p, exponent)?;
        let count = roots.len() * local_roots.len();
        if count > MOST_ROOTS {
            return Err(too_many_roots());
        }
        let prime_power = p.pow(exponent);
        let (_, inverse) = gcd_cofactor(modulus, prime_power);
        let mut joined = Vec::with_capacity(count);
        for &z in &roots {
            for &w in &local_roots {
                let gap = i128::from(w) - i128::from(z);
                joined.push(z + modulus * residue(gap * i128::from(inverse), prime_power));
            }
        }
        roots = joined;
        modulus *= prime_power;
    }
    Ok(roots)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_square_roots_are_found() {
        for a in -40..200 {
            for n in 1..130 {
                let mut roots = square_roots(a, n).unwrap();
                roots.sort_unstable();
                let expected: Vec<u64> = (0..n).filter(|z| z * z % n == residue(a, n)).collect();
                assert_eq!(roots, expected, "{a} {n}");
            }
        }
        let p = 500_029u64;
        assert_eq!(
            square_roots(2 * i128::from(p * p), p.pow(3)),
            Ok(Vec::new())
        );
    }
}
