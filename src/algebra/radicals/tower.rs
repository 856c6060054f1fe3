//! Exact arithmetic on numbers built from the rationals by square roots.
//!
//! A number is re + im·i, with both parts in a tower of real quadratic extensions that grows as roots are taken.
//! Signs in a real tower can be decided exactly, so every square root is the principal one and no rounding enters.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_base::Sign;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::exact::{Arithmetic, Fuel, factoring_hints, rational_root};
use crate::arith::squarefree::rational_sqrt;
use crate::runtime::{Error, Result};

#[derive(Clone, Debug)]
enum Real {
    Rational(RBig),
    /// x + y√r, with r the radicand of this level, x and y from lower levels, and y ≠ 0.
    Sum(usize, Rc<[Real; 2]>),
}

impl Real {
    const ZERO: Self = Self::Rational(RBig::ZERO);

    fn sum(level: usize, x: Self, y: Self) -> Self {
        if y.is_zero() {
            x
        } else {
            Self::Sum(level, Rc::new([x, y]))
        }
    }

    fn as_rational(&self) -> Option<&RBig> {
        match self {
            Self::Rational(x) => Some(x),
            Self::Sum(..) => None,
        }
    }

    fn is_zero(&self) -> bool {
        matches!(self, Self::Rational(x) if x.is_zero())
    }

    /// The number of levels that it needs.
    fn height(&self) -> usize {
        if let Self::Sum(level, _) = self {
            level + 1
        } else {
            0
        }
    }

    /// The x and y for which it is x + y√r at a level that is not below its own.
    fn parts(&self, level: usize) -> [Self; 2] {
        match self {
            Self::Sum(own, parts) if *own == level => (**parts).clone(),
            _ => [self.clone(), Self::ZERO],
        }
    }

    fn negated(&self) -> Self {
        match self {
            Self::Rational(x) => Self::Rational(-x),
            Self::Sum(level, parts) => Self::sum(*level, parts[0].negated(), parts[1].negated()),
        }
    }

    /// Records its coordinates; a basis element is named by the set of levels whose roots it multiplies.
    fn coordinates(&self, basis: u64, into: &mut Vector) {
        match self {
            Self::Rational(x) if x.is_zero() => {}
            Self::Rational(x) => {
                into.insert(basis, x.clone());
            }
            Self::Sum(level, parts) => {
                parts[0].coordinates(basis, into);
                parts[1].coordinates(basis | level_bit(*level), into);
            }
        }
    }
}

/// The coordinates other than 0. A key has a bit for i and for each root that its basis element multiplies.
type Vector = BTreeMap<u64, RBig>;

const IMAGINARY_BIT: u64 = 1;

fn level_bit(level: usize) -> u64 {
    2 << level
}

/// A number of some [`Tower`].
#[derive(Clone, Debug)]
pub(crate) struct Radical {
    re: Real,
    im: Real,
}

impl Radical {
    pub(crate) fn rational(x: impl Into<RBig>) -> Self {
        Self {
            re: Real::Rational(x.into()),
            im: Real::ZERO,
        }
    }

    pub(crate) fn as_rational(&self) -> Option<&RBig> {
        match &self.re {
            Real::Rational(x) if self.im.is_zero() => Some(x),
            _ => None,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub(crate) fn negated(&self) -> Self {
        Self {
            re: self.re.negated(),
            im: self.im.negated(),
        }
    }

    fn real(re: Real) -> Self {
        Self { re, im: Real::ZERO }
    }

    /// As x + y√−1.
    fn parts(&self) -> [Real; 2] {
        [self.re.clone(), self.im.clone()]
    }

    fn vector(&self) -> Vector {
        let mut vector = Vector::new();
        self.re.coordinates(0, &mut vector);
        self.im.coordinates(IMAGINARY_BIT, &mut vector);
        vector
    }
}

/// Q(√r₀)(√r₁)…, where each r is positive and not a square in the field below it.
pub(crate) struct Tower {
    radicands: Vec<Real>,
    fuel: Fuel,
}

impl Tower {
    /// Each level doubles the cost of a square root.
    const MOST_LEVELS: usize = 12;

    pub(crate) fn new() -> Self {
        Self {
            radicands: Vec::new(),
            fuel: Fuel::default(),
        }
    }

    /// The numerators and denominators of the rational radicands, which help to factor what is made from them.
    pub(crate) fn hints(&self) -> Vec<UBig> {
        factoring_hints(self.radicands.iter().filter_map(Real::as_rational))
    }

    /// The square of a basis element, if its radicands are rational.
    fn square_of_basis(&self, basis: u64) -> Option<RBig> {
        let mut square = if basis & IMAGINARY_BIT == 0 {
            RBig::ONE
        } else {
            RBig::NEG_ONE
        };
        for (level, radicand) in self.radicands.iter().enumerate() {
            if basis & level_bit(level) != 0 {
                square *= radicand.as_rational()?;
            }
        }
        Some(square)
    }

    /// If the number is a sum of square roots of rational numbers: those, up to square factors.
    pub(crate) fn squares_of_terms(&self, number: &Radical) -> Option<Vec<RBig>> {
        let terms = number.vector().into_keys();
        terms.map(|basis| self.square_of_basis(basis)).collect()
    }

    fn add_real(&self, a: &Real, b: &Real) -> Result<Real> {
        match (a, b) {
            (Real::Rational(a), Real::Rational(b)) => self.fuel.checked(a + b).map(Real::Rational),
            _ if a.is_zero() => Ok(b.clone()),
            _ if b.is_zero() => Ok(a.clone()),
            _ => {
                let level = a.height().max(b.height()) - 1;
                let [x1, y1] = a.parts(level);
                let [x2, y2] = b.parts(level);
                let x = self.add_real(&x1, &x2)?;
                let y = self.add_real(&y1, &y2)?;
                Ok(Real::sum(level, x, y))
            }
        }
    }

    fn mul_real(&self, a: &Real, b: &Real) -> Result<Real> {
        match (a, b) {
            _ if a.is_zero() || b.is_zero() => Ok(Real::ZERO),
            (Real::Rational(a), Real::Rational(b)) => self.fuel.checked(a * b).map(Real::Rational),
            _ => {
                self.fuel.spend(1)?;
                let level = a.height().max(b.height()) - 1;
                let [x, y] =
                    self.mul_pairs(&a.parts(level), &b.parts(level), &self.radicands[level])?;
                Ok(Real::sum(level, x, y))
            }
        }
    }

    /// (x₁ + y₁√r)(x₂ + y₂√r).
    fn mul_pairs(&self, [x1, y1]: &[Real; 2], [x2, y2]: &[Real; 2], r: &Real) -> Result<[Real; 2]> {
        let x1_x2 = self.mul_real(x1, x2)?;
        let y1_y2 = self.mul_real(y1, y2)?;
        let x = self.add_real(&x1_x2, &self.mul_real(&y1_y2, r)?)?;
        let x1_y2 = self.mul_real(x1, y2)?;
        let y1_x2 = self.mul_real(y1, x2)?;
        let y = self.add_real(&x1_y2, &y1_x2)?;
        Ok([x, y])
    }

    /// x² − ry².
    fn norm(&self, [x, y]: &[Real; 2], r: &Real) -> Result<Real> {
        let x_squared = self.mul_real(x, x)?;
        let y_squared = self.mul_real(y, y)?;
        let subtracted = self.mul_real(&y_squared, r)?;
        self.add_real(&x_squared, &subtracted.negated())
    }

    /// 1/(x + y√r), which is not 1/0.
    fn invert_pair(&self, pair: &[Real; 2], r: &Real) -> Result<[Real; 2]> {
        let scale = self.invert_real(&self.norm(pair, r)?)?;
        let x = self.mul_real(&pair[0], &scale)?;
        let y = self.mul_real(&pair[1], &scale)?;
        Ok([x, y.negated()])
    }

    fn invert_real(&self, a: &Real) -> Result<Real> {
        match a {
            Real::Rational(x) if x.is_zero() => Err(Error::Invalid("division by zero".into())),
            Real::Rational(x) => Ok(Real::Rational(RBig::ONE / x)),
            Real::Sum(level, parts) => {
                let [x, y] = self.invert_pair(parts, &self.radicands[*level])?;
                Ok(Real::sum(*level, x, y))
            }
        }
    }

    fn div_real(&self, a: &Real, b: &Real) -> Result<Real> {
        self.mul_real(a, &self.invert_real(b)?)
    }

    fn half(&self, a: &Real) -> Result<Real> {
        self.mul_real(a, &Real::Rational(RBig::from_parts(1.into(), 2u8.into())))
    }

    /// Zero counts as positive.
    fn sign(&self, a: &Real) -> Result<Sign> {
        match a {
            Real::Rational(x) => Ok(x.sign()),
            Real::Sum(level, parts) => {
                let of_x = self.sign(&parts[0])?;
                let of_y = self.sign(&parts[1])?;
                if of_x == of_y || parts[0].is_zero() {
                    return Ok(of_y);
                }
                // The norm is positive exactly when x outweighs y√r.
                let norm = self.norm(parts, &self.radicands[*level])?;
                Ok(of_x * self.sign(&norm)?)
            }
        }
    }

    /// A square root of `a` within the first `height` levels, if there is one.
    fn sqrt_within(&self, a: &Real, height: usize) -> Result<Option<Real>> {
        let Some(level) = height.checked_sub(1) else {
            let Real::Rational(x) = a else {
                return Ok(None);
            };
            return Ok(rational_sqrt(&self.fuel.checked(x.clone())?).map(Real::Rational));
        };
        let parts = a.parts(level);
        let r = &self.radicands[level];
        let [x, y] = &parts;
        if y.is_zero() {
            // The root is u or v√r.
            if let Some(u) = self.sqrt_within(x, level)? {
                return Ok(Some(u));
            }
            let v = self.sqrt_within(&self.div_real(x, r)?, level)?;
            return Ok(v.map(|v| Real::sum(level, Real::ZERO, v)));
        }
        // If a = (u + v√r)², then u² is (x ± √norm)/2 and v = y/2u.
        let Some(n) = self.sqrt_within(&self.norm(&parts, r)?, level)? else {
            return Ok(None);
        };
        for n in [n.negated(), n] {
            let u_squared = self.half(&self.add_real(x, &n)?)?;
            if let Some(u) = self.sqrt_within(&u_squared, level)? {
                let v = self.half(&self.div_real(y, &u)?)?;
                return Ok(Some(Real::sum(level, u, v)));
            }
        }
        Ok(None)
    }

    /// The non-negative root of a ≥ 0, on a new level if need be.
    fn sqrt_real(&mut self, a: &Real) -> Result<Real> {
        if let Some(root) = self.sqrt_within(a, self.radicands.len())? {
            return Ok(if self.sign(&root)? == Sign::Negative {
                root.negated()
            } else {
                root
            });
        }
        if self.radicands.len() == Self::MOST_LEVELS {
            return Err(Error::Limit(format!(
                "the degree is too large: the limit is {} independent square roots in an expression, and degree 256 for a field",
                Self::MOST_LEVELS
            )));
        }
        let level = self.radicands.len();
        self.radicands.push(a.clone());
        Ok(Real::sum(level, Real::ZERO, Real::Rational(RBig::ONE)))
    }

    const MINUS_ONE: Real = Real::Rational(RBig::NEG_ONE);

    /// The root with positive real part, or on the positive imaginary axis.
    pub(crate) fn sqrt(&mut self, a: &Radical) -> Result<Radical> {
        if a.im.is_zero() {
            if self.sign(&a.re)? == Sign::Positive {
                return self.sqrt_real(&a.re).map(Radical::real);
            }
            let im = self.sqrt_real(&a.re.negated())?;
            return Ok(Radical { re: Real::ZERO, im });
        }
        let norm = self.norm(&a.parts(), &Self::MINUS_ONE)?;
        let modulus = self.sqrt_real(&norm)?;
        let re_squared = self.half(&self.add_real(&modulus, &a.re)?)?;
        let re = self.sqrt_real(&re_squared)?;
        let im = self.half(&self.div_real(&a.im, &re)?)?;
        Ok(Radical { re, im })
    }

    /// Clears from `row` the first coordinate of an earlier row.
    fn eliminate(&self, row: &mut Vector, earlier: &Vector) -> Result<()> {
        let Some((pivot_key, pivot)) = earlier.first_key_value() else {
            return Ok(());
        };
        let Some(cleared) = row.get(pivot_key) else {
            return Ok(());
        };
        let factor = cleared / pivot;
        for (key, entry) in earlier {
            let own = row.remove(key).unwrap_or_default();
            let difference = self.fuel.checked(own - entry * &factor)?;
            if !difference.is_zero() {
                row.insert(*key, difference);
            }
        }
        Ok(())
    }

    /// The coefficients that give `target` as a rational combination of the independent `basis`, if there are any.
    pub(crate) fn express(&self, target: &Radical, basis: &[Radical]) -> Result<Option<Vec<RBig>>> {
        // Each row carries, under keys past all coordinates, the combination that it is.
        let tag = |index: usize| u64::MAX - index as u64;
        let mut rows: Vec<Vector> = Vec::new();
        for (index, number) in basis.iter().chain([target]).enumerate() {
            let mut row = number.vector();
            row.insert(tag(index), RBig::NEG_ONE);
            for earlier in &rows {
                self.eliminate(&mut row, earlier)?;
            }
            rows.push(row);
        }
        let of_target = &mut rows[basis.len()];
        if of_target.keys().any(|&key| key < tag(basis.len())) {
            return Ok(None);
        }
        let mut coefficients = Vec::with_capacity(basis.len());
        for index in 0..basis.len() {
            coefficients.push(of_target.remove(&tag(index)).unwrap_or_default());
        }
        Ok(Some(coefficients))
    }
}

/// What lies outside the tower is [`Error::Unsupported`], and is left to [`super::field::RadicalField`].
impl Arithmetic for Tower {
    type Number = Radical;

    fn fuel(&self) -> &Fuel {
        &self.fuel
    }

    fn rational(x: RBig) -> Radical {
        Radical::rational(x)
    }

    fn as_rational(a: &Radical) -> Option<&RBig> {
        a.as_rational()
    }

    fn negated(a: &Radical) -> Radical {
        a.negated()
    }

    fn add(&self, a: &Radical, b: &Radical) -> Result<Radical> {
        Ok(Radical {
            re: self.add_real(&a.re, &b.re)?,
            im: self.add_real(&a.im, &b.im)?,
        })
    }

    fn mul(&self, a: &Radical, b: &Radical) -> Result<Radical> {
        let [re, im] = self.mul_pairs(&a.parts(), &b.parts(), &Self::MINUS_ONE)?;
        Ok(Radical { re, im })
    }

    fn invert(&self, a: &Radical) -> Result<Radical> {
        if a.im.is_zero() {
            return self.invert_real(&a.re).map(Radical::real);
        }
        let [re, im] = self.invert_pair(&a.parts(), &Self::MINUS_ONE)?;
        Ok(Radical { re, im })
    }

    fn prime_root(&mut self, a: &Radical, p: u64) -> Result<Radical> {
        if p == 2 {
            return self.sqrt(a);
        }
        let root = a.as_rational().and_then(|x| rational_root(x, p));
        root.map(Radical::rational).ok_or_else(beyond_square_roots)
    }

    fn root_of_unity(&mut self, p: u64, exponent: u32) -> Result<Radical> {
        let cosine = match (p, exponent) {
            (2, ..=4) => {
                let mut root = Radical::rational(-1);
                for _ in 1..exponent {
                    root = self.sqrt(&root)?;
                }
                return Ok(root);
            }
            (3, 1) => self.half(&Self::MINUS_ONE)?,
            (5, 1) => {
                // cos(2π/5) = (√5 − 1)/4.
                let root = self.sqrt_real(&Real::Rational(5.into()))?;
                self.half(&self.half(&self.add_real(&root, &Self::MINUS_ONE)?)?)?
            }
            _ => return Err(beyond_square_roots()),
        };
        let cosine_squared = self.mul_real(&cosine, &cosine)?;
        let sine_squared = self.add_real(&cosine_squared, &Self::MINUS_ONE)?.negated();
        Ok(Radical {
            re: cosine,
            im: self.sqrt_real(&sine_squared)?,
        })
    }
}

fn beyond_square_roots() -> Error {
    Error::Unsupported("this number needs more than square roots".into())
}
