//! Recognises a polynomial of degree 8 or 16 whose root is a sum of square roots of rational numbers.
//!
//! Modulo a high power of a prime that splits, the roots are known, and half of them less the other half is a multiple
//! of one square root for the right halves. That proposes a root, which is then put into the polynomial exactly.

use std::cmp::Reverse;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::integer::{centred, derivative, evaluate};
use super::rational_roots::with_integer_roots;
use crate::algebra::radicals::exact::Arithmetic;
use crate::algebra::radicals::tower::{Radical, Tower};
use crate::arith::modular::{big_residue, gcd_cofactor};
use crate::arith::primes::primes;
use crate::arith::squarefree::{exact_sqrt, rational_sqrt};
use crate::runtime::Result;

/// One prime in 16 splits, so a field of degree 16 has none below this only if it was built to.
const PRIME_BOUND: u64 = 12_000;

/// The limit on the size of a root. It bounds the modulus, in which thousands of differences are squared.
const MOST_ROOT_BITS: usize = 400;

/// A sum of 16 roots that are below 2^(n + 1) has fewer than this many bits more than n.
const SUM_BITS: usize = 6;

/// The modulus has these bits to spare, so that a residue is hardly ever small by chance.
const SPARE_BITS: usize = 64;

/// All the roots of a polynomial modulo a prime power.
struct LiftedRoots {
    roots: Vec<IBig>,
    modulus: IBig,
}

/// The square root of an integer, as a residue.
struct Term {
    square: IBig,
    residue: IBig,
}

/// A product of the radicals met so far.
#[derive(Clone)]
struct Product {
    square: IBig,
    residue: IBig,
    exact: Radical,
}

/// The roots modulo a prime below 2^16, by trying every residue.
fn roots_by_trial(polynomial: &[IBig], p: u32) -> Vec<u32> {
    let reduce = |coefficient: &IBig| big_residue(coefficient, p.into()) as u32;
    let reduced: Vec<u32> = polynomial.iter().map(reduce).collect();
    let mut roots = Vec::new();
    for x in 0..p {
        let mut value = 0;
        for coefficient in reduced.iter().rev() {
            value = (value * x + coefficient) % p;
        }
        if value == 0 {
            roots.push(x);
        }
    }
    roots
}

impl LiftedRoots {
    /// Modulo some p^k of at least `bits` bits, if a prime splits.
    fn new(polynomial: &[IBig], bits: usize) -> Option<Self> {
        for p in primes().take_while(|&p| p < PRIME_BOUND) {
            let roots = roots_by_trial(polynomial, p as u32);
            if roots.len() + 1 == polynomial.len() {
                return Some(Self::lift(polynomial, &roots, p, bits));
            }
        }
        None
    }

    /// Newton's method, on the root and on the reciprocal of the slope together.
    fn lift(polynomial: &[IBig], roots_modulo_p: &[u32], p: u64, bits: usize) -> Self {
        let derivative = derivative(polynomial);
        let modulus = IBig::from(p).pow(bits / p.ilog2() as usize + 1);
        let mut roots = Vec::new();
        for &root in roots_modulo_p {
            let mut x = IBig::from(root);
            let slope = big_residue(&evaluate(&derivative, &x), p);
            let mut reciprocal = IBig::from(gcd_cofactor(slope, p).1);
            for _ in 0..=bits.ilog2() + 1 {
                x = (&x - evaluate(polynomial, &x) * &reciprocal) % &modulus;
                let correction = IBig::from(2) - evaluate(&derivative, &x) * &reciprocal;
                reciprocal = correction * reciprocal % &modulus;
            }
            roots.push(x);
        }
        Self { roots, modulus }
    }

    /// Each difference of two halves whose square has at most so many bits, with the first root counted positively.
    fn small_differences(&self, square_bits: usize) -> Vec<Term> {
        let degree = self.roots.len();
        let mut terms = Vec::new();
        for half in (1u32..1 << degree).step_by(2) {
            if half.count_ones() as usize != degree / 2 {
                continue;
            }
            let mut residue = IBig::ZERO;
            for (k, root) in self.roots.iter().enumerate() {
                if half >> k & 1 == 1 {
                    residue += root;
                } else {
                    residue -= root;
                }
            }
            let square = centred(&(&residue * &residue), &self.modulus);
            if !square.is_zero() && (&square).unsigned_abs().bit_len() <= square_bits {
                terms.push(Term { square, residue });
            }
        }
        terms
    }
}

/// Of the differences with one radicand, the largest is the degree times a term of the first root.
fn largest_of_each_radicand(mut differences: Vec<Term>, degree: usize) -> Vec<Term> {
    differences.sort_by_key(|term| Reverse((&term.square).unsigned_abs()));
    let mut distinct: Vec<Term> = Vec::new();
    for term in differences {
        if distinct.len() == degree {
            break;
        }
        let is_alike = |other: &Term| exact_sqrt(&(&other.square * &term.square)).is_some();
        if !distinct.iter().any(is_alike) {
            distinct.push(term);
        }
    }
    distinct
}

/// The field of the terms met so far.
struct Radicals {
    tower: Tower,
    radicands: Vec<RBig>,
    products: Vec<Product>,
}

impl Radicals {
    fn new() -> Self {
        let one = Product {
            square: IBig::ONE,
            residue: IBig::ONE,
            exact: Radical::rational(1),
        };
        Self {
            tower: Tower::new(),
            radicands: Vec::new(),
            products: vec![one],
        }
    }

    fn adjoin(&mut self, term: &Term) -> Result<()> {
        let radical = self.tower.sqrt(&Radical::rational(term.square.clone()))?;
        for product in self.products.clone() {
            self.products.push(Product {
                square: product.square * &term.square,
                residue: product.residue * &term.residue,
                exact: self.tower.mul(&product.exact, &radical)?,
            });
        }
        self.radicands.push(RBig::from(term.square.clone()));
        Ok(())
    }

    /// The exact value of a term, if it is a rational multiple of one of the products. The residues give its sign.
    fn value_of(&self, term: &Term, modulus: &IBig) -> Result<Option<Radical>> {
        for product in &self.products {
            let ratio = RBig::from_parts_signed(term.square.clone(), product.square.clone());
            let Some(size) = rational_sqrt(&ratio) else {
                continue;
            };
            let gap = &term.residue * size.denominator() - &product.residue * size.numerator();
            let sign = Sign::from(!centred(&gap, modulus).is_zero());
            let multiple = Radical::rational(size * sign);
            return self.tower.mul(&product.exact, &multiple).map(Some);
        }
        Ok(None)
    }
}

/// Independent radicands whose roots generate the field of a monic polynomial of degree 8 or 16, if it is multiquadratic.
pub(crate) fn multiquadratic_radicands(polynomial: &[RBig]) -> Result<Option<Vec<RBig>>> {
    let (integral, _, root_bits) = with_integer_roots(polynomial, MOST_ROOT_BITS)?;
    let degree = integral.len() - 1;
    let square_bits = 2 * (root_bits + SUM_BITS);
    let Some(lifted) = LiftedRoots::new(&integral, 3 * square_bits + SPARE_BITS) else {
        return Ok(None);
    };
    let terms = largest_of_each_radicand(lifted.small_differences(square_bits), degree);

    // The trace and the terms add up to the degree times the first root.
    let mut radicals = Radicals::new();
    let mut sum = Radical::rational(-&integral[degree - 1]);
    for term in &terms {
        let mut value = radicals.value_of(term, &lifted.modulus)?;
        if value.is_none() && radicals.products.len() != degree {
            radicals.adjoin(term)?;
            value = radicals.value_of(term, &lifted.modulus)?;
        }
        let Some(value) = value else {
            return Ok(None);
        };
        sum = radicals.tower.add(&sum, &value)?;
    }
    let share = RBig::from_parts(IBig::ONE, UBig::from(degree));
    let root = radicals.tower.mul(&sum, &Radical::rational(share))?;
    let coefficients: Vec<RBig> = integral.into_iter().map(RBig::from).collect();
    let is_root = radicals.tower.value_at(&coefficients, &root)?.is_zero();
    // The root generates every one of its radicals, so it has the full degree, and the polynomial is irreducible.
    let has_full_degree = radicals.products.len() == degree;
    Ok((is_root && has_full_degree).then_some(radicals.radicands))
}
