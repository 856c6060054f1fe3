//! Exact square roots in a multiquadratic field, down its tower of subfields (Wada 1966).

use dashu_int::IBig;

use crate::arith::modular::{big_residue, jacobi, sqrt_mod};
use crate::arith::primes::primes;
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Cancel, Result};

/// Coefficient j belongs to the product of the √m_k for the bits k of j. Its length says which subfield it is in.
pub(super) type Number = Vec<IBig>;

/// Each level has this many witnesses. A number that is no square passes each with a chance of about one half.
const WITNESSES: usize = 6;

/// The witnesses come after this many primes, so that they seldom divide a number.
const SKIPPED_PRIMES: usize = 2000;

/// A prime at which one radicand is no square, with roots of the earlier radicands.
struct Witness {
    q: u64,
    roots: Vec<u64>,
}

impl Witness {
    fn new(q: u64, earlier: &[IBig], radicand: &IBig) -> Option<Self> {
        let symbol = |m: &IBig| jacobi(big_residue(m, q), q);
        if symbol(radicand) >= 0 || earlier.iter().any(|m| symbol(m) <= 0) {
            return None;
        }
        let roots = earlier.iter().map(|m| sqrt_mod(big_residue(m, q), q));
        Some(Self {
            q,
            roots: roots.collect(),
        })
    }

    /// Whether a number of the field of the earlier radicands is no square modulo this prime.
    fn shows_no_square(&self, x: &[IBig]) -> bool {
        let q = self.q;
        let mut sum = 0;
        for (j, coefficient) in x.iter().enumerate() {
            let mut term = big_residue(coefficient, q);
            for (k, root) in self.roots.iter().enumerate() {
                if j >> k & 1 == 1 {
                    term = term * root % q;
                }
            }
            sum += term;
        }
        jacobi(sum % q, q) < 0
    }
}

/// The fields Q ⊂ Q(√m₀) ⊂ Q(√m₀, √m₁) ⊂ ….
pub(super) struct Tower {
    radicands: Vec<IBig>,
    /// Those of each m_k.
    witnesses: Vec<Vec<Witness>>,
}

pub(super) fn times(x: &[IBig], factor: &IBig) -> Number {
    x.iter().map(|c| c * factor).collect()
}

impl Tower {
    pub(super) fn new(radicands: Vec<IBig>) -> Self {
        let mut witnesses = Vec::with_capacity(radicands.len());
        for (k, radicand) in radicands.iter().enumerate() {
            let candidates = primes().skip(SKIPPED_PRIMES);
            let found = candidates.filter_map(|q| Witness::new(q, &radicands[..k], radicand));
            witnesses.push(found.take(WITNESSES).collect());
        }
        Self {
            radicands,
            witnesses,
        }
    }

    /// By Karatsuba's method at each level.
    pub(super) fn mul(&self, x: &[IBig], y: &[IBig]) -> Number {
        let is_zero = |number: &[IBig]| number.iter().all(IBig::is_zero);
        if x.len() == 1 || is_zero(x) || is_zero(y) {
            return times(x, &y[0]);
        }
        let half = x.len() / 2;
        let sum_of_halves = |number: &[IBig]| -> Number {
            (0..half).map(|k| &number[k] + &number[half + k]).collect()
        };
        let low = self.mul(&x[..half], &y[..half]);
        let high = self.mul(&x[half..], &y[half..]);
        let mixed = self.mul(&sum_of_halves(x), &sum_of_halves(y));
        let m = &self.radicands[half.ilog2() as usize];
        let rational = (0..half).map(|k| &low[k] + &high[k] * m);
        let irrational = (0..half).map(|k| &mixed[k] - &low[k] - &high[k]);
        rational.chain(irrational).collect()
    }

    /// The D by which a root of this length is multiplied, so that its coefficients are integers.
    pub(super) fn denominator(&self, length: usize) -> IBig {
        let mut denominator = IBig::ONE;
        for m in &self.radicands[..length.ilog2() as usize] {
            denominator = 2 * m * denominator.sqr();
        }
        denominator
    }

    /// Whether a prime shows that a number of the subfield below m_k is no square.
    fn is_shown_no_square(&self, x: &[IBig]) -> bool {
        let witnesses = &self.witnesses[x.len().ilog2() as usize];
        witnesses.iter().any(|witness| witness.shows_no_square(x))
    }

    /// A square root times its denominator, if x is a square. With x = a + b√m and n² = a² − mb², the root is
    /// √((a + n)/2) ± √m·√((a − n)/2m) for one sign of n.
    pub(super) fn sqrt(&self, x: &[IBig], cancel: &Cancel) -> Result<Option<Number>> {
        cancel.check()?;
        if x.len() == 1 {
            return Ok(exact_sqrt(&x[0]).map(|root| vec![root]));
        }
        let (a, b) = x.split_at(x.len() / 2);
        let m = &self.radicands[a.len().ilog2() as usize];
        let mut norm = self.mul(a, a);
        for (entry, of_b) in norm.iter_mut().zip(self.mul(b, b)) {
            *entry -= of_b * m;
        }
        if self.is_shown_no_square(&norm) {
            return Ok(None);
        }
        let Some(n) = self.sqrt(&norm, cancel)? else {
            return Ok(None);
        };

        // The root n comes multiplied by the denominator of the lower field.
        let lower = self.denominator(a.len());
        let a_plus_n = |sign: i32, factor: IBig| -> Number {
            let sum = a.iter().zip(&n).map(|(a, n)| a * &lower + n * sign);
            sum.map(|entry| entry * &factor).collect()
        };
        for sign in [1, -1] {
            let first = a_plus_n(sign, 2 * &lower);
            let second = a_plus_n(-sign, 2 * m * &lower);
            if self.is_shown_no_square(&first) || self.is_shown_no_square(&second) {
                continue;
            }
            if let Some(u) = self.sqrt(&first, cancel)?
                && let Some(v) = self.sqrt(&second, cancel)?
            {
                // The squares are right, so only the sign of the mixed term is open.
                let mixed = times(&self.mul(&u, &v), &(2 * m));
                let expected = times(b, &self.denominator(x.len()).sqr().into());
                let sign_of_v = if mixed == expected {
                    IBig::ONE
                } else {
                    IBig::NEG_ONE
                };
                return Ok(Some([times(&u, m), times(&v, &sign_of_v)].concat()));
            }
        }
        Ok(None)
    }
}
