//! Exact square roots in a multiquadratic field, down its tower of subfields (Wada 1966).

use dashu_int::IBig;

use crate::arith::modular::{big_residue, jacobi, sqrt_mod};
use crate::arith::primes::primes;
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Cancel, Result};

/// Coefficient j belongs to the product of the √m_k for the bits k of j. Its length says which subfield it is in.
pub(super) type Number = Vec<IBig>;

pub(super) struct Tower {
    radicands: Vec<IBig>,
    /// For each m_k, primes at which it is no square, each with roots of the earlier ones.
    witnesses: Vec<Vec<(u64, Vec<u64>)>>,
}

pub(super) fn times(x: &[IBig], factor: &IBig) -> Number {
    x.iter().map(|c| c * factor).collect()
}

impl Tower {
    pub(super) fn new(radicands: Vec<IBig>) -> Self {
        let witness = |k: usize, q: u64| {
            let symbol = |m: &IBig| jacobi(big_residue(m, q), q);
            (symbol(&radicands[k]) < 0 && radicands[..k].iter().all(|m| symbol(m) > 0)).then(|| {
                (
                    q,
                    radicands[..k]
                        .iter()
                        .map(|m| sqrt_mod(big_residue(m, q), q))
                        .collect(),
                )
            })
        };
        let witnesses = (0..radicands.len())
            .map(|k| {
                primes()
                    .skip(2000)
                    .filter_map(|q| witness(k, q))
                    .take(6)
                    .collect()
            })
            .collect();
        Self {
            radicands,
            witnesses,
        }
    }

    /// By Karatsuba's method at each level.
    pub(super) fn mul(&self, x: &[IBig], y: &[IBig]) -> Number {
        if x.len() == 1 || [x, y].iter().any(|number| number.iter().all(IBig::is_zero)) {
            return times(x, &y[0]);
        }
        let half = x.len() / 2;
        let sum = |number: &[IBig]| -> Number {
            number[..half]
                .iter()
                .zip(&number[half..])
                .map(|(a, b)| a + b)
                .collect()
        };
        let (low, high, mixed) = (
            self.mul(&x[..half], &y[..half]),
            self.mul(&x[half..], &y[half..]),
            self.mul(&sum(x), &sum(y)),
        );
        let m = &self.radicands[half.ilog2() as usize];
        (0..half)
            .map(|k| &low[k] + &high[k] * m)
            .chain((0..half).map(|k| &mixed[k] - &low[k] - &high[k]))
            .collect()
    }

    /// The D by which a root of this length is multiplied, so that its coefficients are integers.
    pub(super) fn denominator(&self, length: usize) -> IBig {
        self.radicands[..length.ilog2() as usize]
            .iter()
            .fold(IBig::ONE, |lower, m| 2 * m * lower.sqr())
    }

    /// Whether a prime shows that a number of the subfield below m_k is no square.
    fn is_shown_no_square(&self, x: &[IBig]) -> bool {
        self.witnesses[x.len().ilog2() as usize]
            .iter()
            .any(|(q, roots)| {
                let radical = |j: usize| {
                    (0..roots.len())
                        .filter(|k| j >> k & 1 == 1)
                        .fold(1, |product, k| product * roots[k] % q)
                };
                jacobi(
                    x.iter()
                        .enumerate()
                        .map(|(j, c)| big_residue(c, *q) * radical(j) % q)
                        .sum::<u64>()
                        % q,
                    *q,
                ) < 0
            })
    }

    /// A square root times its denominator, if x is a square. With x = a + b√m and n² = a² − mb², the root is
    /// √((a + n)/2) ± √m·√((a − n)/2m) for one sign of n.
    pub(super) fn sqrt(&self, x: &[IBig], cancel: &Cancel) -> Result<Option<Number>> {
        cancel.check()?;
        if x.len() == 1 {
            return Ok(exact_sqrt(&x[0]).map(|root| vec![root]));
        }
        let (a, b) = x.split_at(x.len() / 2);
        let (m, lower) = (
            &self.radicands[a.len().ilog2() as usize],
            self.denominator(a.len()),
        );
        let norm: Number = self
            .mul(a, a)
            .into_iter()
            .zip(self.mul(b, b))
            .map(|(a, b)| a - b * m)
            .collect();
        let Some(n) = (!self.is_shown_no_square(&norm))
            .then(|| self.sqrt(&norm, cancel))
            .transpose()?
            .flatten()
        else {
            return Ok(None);
        };
        for sign in [1, -1] {
            let half = |sign: i32, factor: IBig| -> Number {
                a.iter()
                    .zip(&n)
                    .map(|(a, n)| (a * &lower + n * sign) * &factor)
                    .collect()
            };
            let (first, second) = (half(sign, 2 * &lower), half(-sign, 2 * m * &lower));
            if self.is_shown_no_square(&first) || self.is_shown_no_square(&second) {
                continue;
            }
            if let Some(u) = self.sqrt(&first, cancel)?
                && let Some(v) = self.sqrt(&second, cancel)?
            {
                // The squares are right, so only the sign of the mixed term is open.
                let is_right = times(&self.mul(&u, &v), &(2 * m))
                    == times(b, &self.denominator(x.len()).sqr().into());
                return Ok(Some(
                    [
                        times(&u, m),
                        times(&v, &if is_right { IBig::ONE } else { IBig::NEG_ONE }),
                    ]
                    .concat(),
                ));
            }
        }
        Ok(None)
    }
}
