//! Questions about a polynomial that are answered by adjoining a formal root of it, which has no place in C.
//!
//! If the polynomial is reducible, the last level is a product of fields. Trager's method finds them, from the factors
//! over Q of the polynomial of a primitive element.

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::element::Element;
use super::levels::{Level, RadicalField};
use crate::algebra::polynomials::integer::derivative;
use crate::algebra::polynomials::rational_roots::with_integer_roots;
use crate::algebra::polynomials::zassenhaus::irreducible_factors;
use crate::algebra::radicals::exact::Arithmetic;
use crate::runtime::{Result, verify};

/// The size of the roots of a polynomial that can be factored in a moment.
const MOST_ROOT_BITS: usize = 2048;

/// The irreducible factors of the polynomial whose roots are `scale` times those of a given one.
pub(super) struct ScaledFactors {
    pub(super) scale: UBig,
    pub(super) factors: Vec<Vec<RBig>>,
}

impl ScaledFactors {
    /// For a monic squarefree polynomial.
    pub(super) fn of(polynomial: &[RBig]) -> Result<Self> {
        let (integral, scale, _) = with_integer_roots(polynomial, MOST_ROOT_BITS)?;
        let mut factors = Vec::new();
        for factor in irreducible_factors(&integral)? {
            factors.push(factor.into_iter().map(RBig::from).collect());
        }
        Ok(Self { scale, factors })
    }
}

fn as_elements(polynomial: &[RBig]) -> Vec<Element> {
    polynomial
        .iter()
        .cloned()
        .map(RadicalField::rational)
        .collect()
}

impl RadicalField {
    /// The field of an irreducible polynomial over Q, and its root. No roots can be taken in it.
    pub(crate) fn of_polynomial(polynomial: &[RBig]) -> Result<(Self, Element)> {
        let mut field = Self::patient();
        let coefficients = as_elements(polynomial);
        let root = field.adjoin_formally(&coefficients)?;
        Ok((field, root))
    }

    /// Adjoins a root of a squarefree polynomial without placing it in C, after which no roots can be taken.
    pub(crate) fn adjoin_formally(&mut self, polynomial: &[Element]) -> Result<Element> {
        let level = Level {
            degree_below: self.degree(),
            polynomial: self.monic(polynomial)?,
        };
        if let [constant, _] = &level.polynomial[..] {
            return Ok(Self::negated(constant));
        }
        let root = level.generator();
        self.levels.push(level);
        Ok(root)
    }

    /// The roots of an irreducible polynomial in Q[θ]/(modulus), as polynomials in θ, by Trager's method.
    pub(crate) fn roots_in_extension(
        modulus: &[RBig],
        polynomial: &[RBig],
    ) -> Result<Vec<Vec<RBig>>> {
        let (mut algebra, _) = Self::of_polynomial(modulus)?;
        let degree = algebra.degree();
        let polynomial = as_elements(polynomial);
        algebra.adjoin_formally(&polynomial)?;
        let polynomial = algebra.monic(&polynomial)?;
        // The algebra is a product of fields, and each one of the least degree is a root.
        let generator = algebra.generator_of_tower()?;
        let ScaledFactors { scale, factors } = ScaledFactors::of(&generator.polynomial)?;
        let scaled = algebra.mul(generator.number(), &Element::integer(scale))?;
        let mut roots = Vec::new();
        for factor in factors {
            if factor.len() != degree + 1 {
                continue;
            }
            let vanishing = algebra.value_at(&factor, &scaled)?;
            let linear = algebra.gcd(polynomial.clone(), vanishing.coefficients(degree))?;
            verify(linear.len() == 2, "a factor of a norm gives no root")?;
            roots.push(Self::negated(&linear[0]).0);
        }
        Ok(roots)
    }

    /// A polynomial over Q for the extension by a root of one of positive degree, or nothing if that is reducible.
    pub(crate) fn absolute_polynomial(
        mut self,
        polynomial: &[Element],
    ) -> Result<Option<Vec<RBig>>> {
        self.check_degree(polynomial.len() as u64 - 1)?;
        let polynomial = self.monic(polynomial)?;
        let mut derivative = Vec::new();
        for (k, coefficient) in polynomial.iter().enumerate().skip(1) {
            derivative.push(self.mul(coefficient, &Element::integer(k))?);
        }
        if self.gcd(polynomial.clone(), derivative)?.len() > 1 {
            return Ok(None);
        }
        if polynomial.len() > 2 {
            self.levels.push(Level {
                degree_below: self.degree(),
                polynomial,
            });
        }
        let absolute = self.generator_of_tower()?.polynomial;
        let is_irreducible = ScaledFactors::of(&absolute)?.factors.len() == 1;
        Ok(is_irreducible.then_some(absolute))
    }

    /// The discriminant of a monic irreducible polynomial, which is ± the norm of the slope at a root.
    pub(crate) fn discriminant(polynomial: &[RBig]) -> Result<RBig> {
        let level = Level {
            degree_below: 1,
            polynomial: as_elements(polynomial),
        };
        let field = Self {
            levels: vec![level],
            ..Self::default()
        };
        let slope = field.algebraic(&Element::new(derivative(polynomial)))?;
        let n = field.degree();
        // The constant term of the characteristic polynomial is (−1)^n times the norm.
        let mut constant = RBig::ONE;
        for _ in 0..n / slope.degree() {
            constant *= &slope.polynomial[0];
        }
        let keeps_sign = (n * (n + 1) / 2).is_multiple_of(2);
        Ok(if keeps_sign { constant } else { -constant })
    }
}
