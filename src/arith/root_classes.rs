//! The square roots of a number modulo an integer of any size, as a few residue classes.
//!
//! Modulo a prime power the roots fill at most two classes, though they may be very many. `square_roots` lists them one
//! by one, on words.

use dashu_base::RemEuclid;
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

fn roots_modulo_prime_power(a: &IBig, p: &UBig, exponent: usize) -> Option<RootClasses> {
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

impl RootClasses {
    /// The z with z² ≡ a modulo the product of these prime powers. Nothing, if they fill more than `most` classes.
    pub(crate) fn new(a: &IBig, factors: &[(UBig, u32)], most: usize) -> Option<Self> {
        let local =
            |(p, exponent): &(UBig, u32)| roots_modulo_prime_power(a, p, *exponent as usize);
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
        for n in (1..130u64).chain([256, 729, 1024, 1800]) {
            let factors: Vec<(UBig, u32)> = factor(n)
                .iter()
                .map(|&(p, exponent)| (p.into(), exponent))
                .collect();
            for a in (-20..70i64).chain([81, 128, 144, 272, 900]) {
                let RootClasses { residues, period } =
                    RootClasses::new(&a.into(), &factors, 100).unwrap();
                for z in 0..n as i64 {
                    let is_listed = residues.contains(&reduced(z.into(), &period));
                    assert_eq!(
                        is_listed,
                        (z * z - a) % n as i64 == 0,
                        "{z}² − {a} modulo {n}"
                    );
                }
            }
        }
    }

    #[test]
    fn roots_are_found_modulo_powers_of_a_large_prime() {
        let p = (UBig::ONE << 89) - 1u8;
        let root = UBig::from(10u8).pow(40);
        let classes =
            RootClasses::new(&root.sqr().into(), &[(2u8.into(), 200), (p, 3)], 4).unwrap();
        assert!(classes.residues.contains(&root));
    }
}
