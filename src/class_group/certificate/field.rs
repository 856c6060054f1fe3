//! What a certificate says of the polynomial: why it is irreducible, and the integral basis in its root.

use dashu_base::{BitTest, Gcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::algebra::lattices::wide::{ROUND_BITS, bit_length, reduce_round};
use crate::algebra::matrices::linear::{Vector, scalar_matrix};
use crate::algebra::polynomials::integer::derivative;
use crate::algebra::polynomials::modular::PrimeField;
use crate::arith::modular::inverse_modulo;
use crate::arith::primes::primes;
use crate::ring::order::Primitive;
use crate::runtime::{Cancel, Error, Result};

/// The limit of the format on the modulus. Its residues then have fewer than 40,000 digits too.
const MOST_MODULUS_BITS: usize = 130_000;

/// The basis of the integers, as polynomials in the root over one denominator.
pub(crate) struct Basis {
    pub(crate) denominator: UBig,
    pub(crate) numerators: Vec<Vector>,
}

impl Basis {
    pub(super) fn of(x: &Primitive) -> Self {
        let content = x
            .basis
            .iter()
            .flatten()
            .fold((&x.denominator).unsigned_abs(), |content, c| content.gcd(c));
        let divisor = IBig::from(content) * x.denominator.sign();
        let divided = |row: &Vector| row.iter().map(|c| c / &divisor).collect();
        Self {
            denominator: (&x.denominator / &divisor).unsigned_abs(),
            numerators: x.basis.iter().map(divided).collect(),
        }
    }
}

/// The least residue of a polynomial's value.
pub(super) fn value_modulo(polynomial: &[IBig], point: &IBig, modulus: &IBig) -> IBig {
    let step = |sum: IBig, c: &IBig| (sum * point + c).rem_euclid(modulus).into();
    polynomial.iter().rfold(IBig::ZERO, step)
}

/// A simple root modulo p^exponent, and n multiples of the vector of its powers that are short and independent.
///
/// A proper factor of the polynomial that has this root would be orthogonal to them all.
pub(crate) struct Irreducibility {
    pub(crate) prime: u64,
    pub(crate) exponent: usize,
    pub(crate) root: IBig,
    pub(crate) multipliers: Vector,
}

/// A reduced basis of the multiples of (a, a², …, a^(n−1), 1) modulo m.
fn short_multiples(a: &IBig, n: usize, m: &IBig, cancel: &Cancel) -> Result<Vec<Vector>> {
    let mut rows = scalar_matrix(n, m);
    let mut power = IBig::ONE;
    for entry in &mut rows[n - 1] {
        power = (power * a).rem_euclid(m).into();
        *entry = power.clone();
    }
    rows[n - 1][n - 1] = IBig::ONE;
    let bits = m.bit_len();
    let mut shift = bits;
    while shift > 0 {
        cancel.report(
            "showing the polynomial irreducible",
            1.0 - shift as f64 / bits as f64,
        )?;
        shift = shift.saturating_sub(ROUND_BITS);
        reduce_round(&mut rows, n - 1, shift);
    }
    Ok(rows)
}

impl Irreducibility {
    /// For a monic polynomial that is irreducible.
    pub(super) fn of(polynomial: &[IBig], cancel: &Cancel) -> Result<Self> {
        let n = polynomial.len() - 1;
        let slope = derivative(polynomial);
        let simple_root = |p: u64| {
            let field = PrimeField::new(p);
            let roots = field
                .roots(&field.of(polynomial))
                .into_iter()
                .map(IBig::from);
            let is_simple = |root: &IBig| !value_modulo(&slope, root, &p.into()).is_zero();
            Some((p, roots.filter(is_simple).min()?))
        };
        let Some((prime, mut root)) = primes().skip(1).find_map(simple_root) else {
            return Err(Error::Internal(
                "a polynomial has no root modulo any prime".into(),
            ));
        };
        let length: UBig = polynomial.iter().map(UnsignedAbs::unsigned_abs).sum();
        let room = n + length.bit_len();
        // The vectors are about m^(1 − 1/n) long, unless the root is also one of a short polynomial.
        let mut exponent = n * (room + 1 + n / 8) / prime.ilog2() as usize + 1;
        loop {
            let modulus = IBig::from(prime).pow(exponent);
            if modulus.bit_len() > MOST_MODULUS_BITS {
                return Err(Error::Limit(
                    "the polynomial is too large for a certificate".into(),
                ));
            }
            // Newton's method doubles the digits of the root.
            loop {
                let value = value_modulo(polynomial, &root, &modulus);
                if value.is_zero() {
                    break;
                }
                let inverse = inverse_modulo(&value_modulo(&slope, &root, &modulus), &modulus);
                root = (root - value * inverse).rem_euclid(&modulus).into();
            }
            let rows = short_multiples(&root, n, &modulus, cancel)?;
            if bit_length(rows.iter().flatten()) + room < modulus.bit_len() - 1 {
                let multipliers = rows.into_iter().filter_map(|mut row| row.pop());
                return Ok(Self {
                    prime,
                    exponent,
                    root,
                    multipliers: multipliers.collect(),
                });
            }
            exponent += exponent / 2 + 1;
        }
    }
}
