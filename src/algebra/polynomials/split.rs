//! Recognises a polynomial of degree 8 or 16 whose root is a sum of square roots of rational numbers.
//!
//! Modulo a high power of a prime that splits, the roots are known, and half of them less the other half is a multiple
//! of one square root for the right halves. That proposes a root, which is then put into the polynomial exactly.

use std::cmp::Reverse;

use dashu_base::{BitTest, RemEuclid, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::quartic::{evaluate, with_integer_roots};
use crate::algebra::radicals::exact::Arithmetic;
use crate::algebra::radicals::tower::{Radical, Tower};
use crate::arith::modular::gcd_cofactor;
use crate::arith::primes::primes;
use crate::arith::squarefree::{exact_sqrt, rational_sqrt};
use crate::runtime::Result;

/// One prime in 16 splits, so a field of degree 16 has none below this only if it was built to.
const PRIME_BOUND: u64 = 12_000;

/// All the roots modulo some p^k of at least `bits` bits, and that modulus.
fn lifted_roots(polynomial: &[IBig], bits: usize) -> Option<(Vec<IBig>, IBig)> {
    let (p, roots) = primes().take_while(|&p| p < PRIME_BOUND).find_map(|p| {
        let reduced: Vec<u32> = polynomial
            .iter()
            .rev()
            .map(|c| u32::try_from(c.rem_euclid(IBig::from(p))).unwrap_or(0))
            .collect();
        let roots: Vec<u32> = (0..p as u32)
            .filter(|x| reduced.iter().fold(0, |sum, c| (sum * x + c) % p as u32) == 0)
            .collect();
        (roots.len() + 1 == polynomial.len()).then_some((p, roots))
    })?;
    let derivative: Vec<IBig> = polynomial
        .iter()
        .enumerate()
        .skip(1)
        .map(|(k, c)| c * k)
        .collect();
    let modulus = IBig::from(p).pow(bits / p.ilog2() as usize + 1);
    // Newton's method, on the root and on the reciprocal of the slope together.
    let lift = |root: u32| {
        let slope = u64::try_from(evaluate(&derivative, &root.into()).rem_euclid(IBig::from(p)))
            .unwrap_or(0);
        let start = (IBig::from(root), IBig::from(gcd_cofactor(slope, p).1));
        let step = |(x, reciprocal): (IBig, IBig), _| {
            let x = (&x - evaluate(polynomial, &x) * &reciprocal) % &modulus;
            let reciprocal = (2 - evaluate(&derivative, &x) * &reciprocal) * reciprocal % &modulus;
            (x, reciprocal)
        };
        (0..=bits.ilog2() + 1).fold(start, step).0
    };
    Some((roots.into_iter().map(lift).collect(), modulus))
}

/// Independent radicands whose roots generate the field of a monic polynomial of degree 8 or 16, if it is multiquadratic.
pub(crate) fn multiquadratic_radicands(polynomial: &[RBig]) -> Result<Option<Vec<RBig>>> {
    let (integral, _, root_bits) = with_integer_roots(polynomial, 400)?;
    let degree = integral.len() - 1;
    let small = 2 * (root_bits + 6);
    let Some((roots, modulus)) = lifted_roots(&integral, 3 * small + 64) else {
        return Ok(None);
    };
    let centred =
        |n: IBig| IBig::from((n + (&modulus >> 1)).rem_euclid(&modulus)) - (&modulus >> 1);

    // Each difference that is the root of a small integer, with the first root counted positively. Of those with one
    // radicand, the largest is the degree times a term of that first root.
    let halves = (0u32..1 << degree)
        .filter(|half| half & 1 == 1 && half.count_ones() as usize == degree / 2);
    let differences = halves.map(|half| {
        roots
            .iter()
            .enumerate()
            .map(|(k, root)| root.clone() * Sign::from(half >> k & 1 == 0))
            .sum::<IBig>()
    });
    let mut terms: Vec<(IBig, IBig)> = differences
        .map(|t| (centred(&t * &t), t))
        .filter(|(square, _)| !square.is_zero() && square.unsigned_abs().bit_len() <= small)
        .collect();
    terms.sort_by_key(|(square, _)| Reverse(square.unsigned_abs()));
    let mut distinct: Vec<(IBig, IBig)> = Vec::new();
    for (square, t) in terms {
        if distinct.len() < degree
            && distinct
                .iter()
                .all(|(other, _)| exact_sqrt(&(other * &square)).is_none())
        {
            distinct.push((square, t));
        }
    }

    // The products of the radicals met so far: each one's square, its residue, and its exact value.
    let mut tower = Tower::new();
    let mut products = vec![(IBig::ONE, IBig::ONE, Radical::rational(1))];
    let (mut radicands, mut sum) = (Vec::new(), Radical::rational(-&integral[degree - 1]));
    for (square, t) in distinct {
        let ratio = |(other, ..): &(IBig, IBig, Radical)| {
            rational_sqrt(&RBig::from_parts_signed(square.clone(), other.clone()))
        };
        if products.iter().all(|product| ratio(product).is_none()) {
            if products.len() == degree {
                return Ok(None);
            }
            let radical = tower.sqrt(&Radical::rational(square.clone()))?;
            for (other, residue, exact) in products.clone() {
                products.push((other * &square, residue * &t, tower.mul(&exact, &radical)?));
            }
            radicands.push(RBig::from(square.clone()));
        }
        let Some((size, (_, residue, exact))) = products
            .iter()
            .find_map(|product| Some((ratio(product)?, product)))
        else {
            return Ok(None);
        };
        let sign =
            Sign::from(!centred(t * size.denominator() - residue * size.numerator()).is_zero());
        sum = tower.add(&sum, &tower.mul(exact, &Radical::rational(size * sign))?)?;
    }
    let root = tower.mul(
        &sum,
        &Radical::rational(RBig::from_parts(IBig::ONE, UBig::from(degree))),
    )?;
    let value = integral
        .iter()
        .rev()
        .try_fold(Radical::rational(0), |value, c| {
            tower.add(&tower.mul(&value, &root)?, &Radical::rational(c.clone()))
        })?;
    // The root generates every one of its radicals, so it has the full degree, and the polynomial is irreducible.
    Ok((products.len() == degree && value.is_zero()).then_some(radicands))
}
