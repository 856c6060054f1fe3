//! The roots of a polynomial of degree 2 modulo an integer of any size, as a few residue classes.
//!
//! Modulo a prime power the roots fill at most two classes, though they may be very many. `square_roots` lists square
//! roots one by one, on words.

use dashu_base::{ExtendedGcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::modular::{inverse_modulo, kronecker_at_prime};
use super::power::power;

/// The integers that are congruent to one of the residues modulo the period.
pub(crate) struct RootClasses {
    pub(crate) residues: Vec<UBig>,
    pub(crate) period: UBig,
}

fn reduced(x: IBig, modulus: &UBig) -> UBig {
    x.rem_euclid(modulus.as_ibig())
}

/// By Cipolla's method, for a square u that is prime to the odd prime p. It is (t + √(t² − u))^((p + 1)/2).
fn root_modulo_prime(u: &IBig, p: &UBig) -> UBig {
    let mut t = UBig::ZERO;
    while kronecker_at_prime(&(t.sqr() - u), p) != -1 {
        t += 1u8;
    }
    let radicand = reduced(t.sqr() - u, p);
    let multiply = |[a, b]: &[UBig; 2], [c, d]: &[UBig; 2]| {
        [(a * c + b * d * &radicand) % p, (a * d + b * c) % p]
    };
    let [root, _] = power(&[t, UBig::ONE], &((p + 1u8) >> 1), multiply).unwrap_or_default();
    root
}

/// The roots of a number that is prime to p, modulo p^exponent with exponent ≥ 1.
fn roots_of_unit(u: &IBig, p: &UBig, exponent: usize) -> Option<RootClasses> {
    let modulus = p.pow(exponent);
    let is_two = *p == UBig::from(2u8);
    let is_square = if is_two {
        u & ((1u8 << exponent.min(3)) - 1) == 1
    } else {
        kronecker_at_prime(u, p) == 1
    };
    if !is_square {
        return None;
    }
    if is_two && exponent <= 3 {
        return Some(RootClasses {
            residues: vec![UBig::ONE],
            period: p.clone(),
        });
    }
    // Newton's step x − (x² − u)/2x takes a root modulo p^k to one modulo p^2k, or modulo 2^(2k − 2) for k ≥ 3.
    let mut root = if is_two {
        UBig::ONE
    } else {
        root_modulo_prime(u, p)
    };
    loop {
        let defect = reduced(root.sqr() - u, &modulus);
        if defect.is_zero() {
            break;
        }
        let half = if &defect & 1u8 == 0 {
            defect >> 1
        } else {
            (defect + &modulus) >> 1
        };
        let step = half * inverse_modulo(root.as_ibig(), modulus.as_ibig());
        root = reduced(IBig::from(root) - step, &modulus);
    }
    let period = if is_two { modulus >> 1 } else { modulus };
    root %= &period;
    Some(RootClasses {
        residues: vec![&period - &root, root],
        period,
    })
}

fn square_roots_modulo_power(a: &IBig, p: &UBig, exponent: usize) -> Option<RootClasses> {
    let mut unit = reduced(a.clone(), &p.pow(exponent));
    if unit.is_zero() {
        return Some(RootClasses {
            residues: vec![UBig::ZERO],
            period: p.pow(exponent.div_ceil(2)),
        });
    }
    let valuation = unit.remove(p).unwrap_or(0);
    if valuation % 2 == 1 {
        return None;
    }
    let scale = p.pow(valuation / 2);
    let RootClasses { residues, period } = roots_of_unit(unit.as_ibig(), p, exponent - valuation)?;
    Some(RootClasses {
        residues: residues.into_iter().map(|root| root * &scale).collect(),
        period: period * scale,
    })
}

/// at² + bt + c ≡ 0 just if (2at + b)² ≡ b² − 4ac modulo as much more as p divides 4a.
fn roots_of_polynomial([c, b, a]: &[IBig; 3], p: &UBig, exponent: usize) -> Option<RootClasses> {
    let of_four_a = (a * 4u8).unsigned_abs().remove(p).unwrap_or(0);
    let squares = square_roots_modulo_power(&(b.sqr() - a * c * 4u8), p, exponent + of_four_a)?;
    let twice_a = a * 2u8;
    let (common, inverse, _) = (&twice_a).gcd_ext(squares.period.as_ibig());
    let mut period = squares.period / &common;
    let targets = squares.residues.into_iter().map(|z| IBig::from(z) - b);
    let solvable = targets.filter(|target| (target % &common).is_zero());
    let mut residues: Vec<UBig> = solvable
        .map(|target| reduced(target / &common * &inverse, &period))
        .collect();
    residues.sort_unstable();
    if let [low, high] = &residues[..]
        && (high - low) * 2u8 == period
    {
        period >>= 1;
        residues.pop();
    }
    (!residues.is_empty()).then_some(RootClasses { residues, period })
}

impl RootClasses {
    /// The roots of a polynomial, which has its constant term first, modulo the product of these prime powers. Nothing, if
    /// they fill more than `most` classes.
    pub(crate) fn new(
        polynomial: &[IBig; 3],
        factors: &[(UBig, u32)],
        most: usize,
    ) -> Option<Self> {
        let local =
            |(p, exponent): &(UBig, u32)| roots_of_polynomial(polynomial, p, *exponent as usize);
        let Some(parts) = factors
            .iter()
            .filter(|(_, exponent)| *exponent > 0)
            .map(local)
            .collect::<Option<Vec<_>>>()
        else {
            return Some(Self {
                residues: Vec::new(),
                period: UBig::ONE,
            });
        };
        let mut whole = Self {
            residues: vec![UBig::ZERO],
            period: UBig::ONE,
        };
        for part in parts {
            if whole.residues.len() * part.residues.len() > most {
                return None;
            }
            let inverse = inverse_modulo(whole.period.as_ibig(), part.period.as_ibig());
            let join = |z: &UBig, w: &UBig| {
                z + &whole.period * reduced((w.as_ibig() - z) * &inverse, &part.period)
            };
            let residues = whole
                .residues
                .iter()
                .flat_map(|z| part.residues.iter().map(move |w| join(z, w)))
                .collect();
            whole = Self {
                residues,
                period: whole.period * part.period,
            };
        }
        Some(whole)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::factor::factor;

    #[test]
    fn the_classes_hold_just_the_roots() {
        for n in (1..50u64).chain([64, 81, 256, 729, 1800]) {
            let factors: Vec<(UBig, u32)> = factor(n)
                .iter()
                .map(|&(p, exponent)| (p.into(), exponent))
                .collect();
            for [b, a] in [[0, 1], [1, 1], [3, -2], [4, 12], [-9, 45]] {
                for c in (-17..13i64).chain([-81, -128, -144, -272, -900]) {
                    let RootClasses { residues, period } =
                        RootClasses::new(&[c, b, a].map(IBig::from), &factors, 100).unwrap();
                    assert!((UBig::from(n) % &period).is_zero());
                    for t in 0..n as i64 {
                        let is_listed = residues.contains(&reduced(t.into(), &period));
                        let is_root = (a * t * t + b * t + c) % n as i64 == 0;
                        assert_eq!(is_listed, is_root, "{:?} at {t} modulo {n}", [a, b, c]);
                    }
                }
            }
        }
    }

    #[test]
    fn roots_are_found_modulo_powers_of_a_large_prime() {
        let p = (UBig::ONE << 89) - 1u8;
        let root = UBig::from(10u8).pow(40);
        let polynomial = [-root.sqr(), IBig::ZERO, IBig::ONE];
        let classes = RootClasses::new(&polynomial, &[(2u8.into(), 200), (p, 3)], 4).unwrap();
        assert!(classes.residues.contains(&root));
    }
}
