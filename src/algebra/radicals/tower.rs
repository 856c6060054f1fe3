//! Exact arithmetic on numbers built from the rationals by square roots.
//!
//! A number is re + im·i, with both parts in a tower of real quadratic extensions that grows as roots are taken.
//! Signs in a real tower can be decided exactly, so every square root is the principal one and no rounding enters.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::exact::{Arithmetic, Fuel, rational_root};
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
            Self::Rational(x) => drop(into.insert(basis, x.clone())),
            Self::Sum(level, parts) => {
                parts[0].coordinates(basis, into);
                parts[1].coordinates(basis | 2 << level, into);
            }
        }
    }
}

type Vector = BTreeMap<u64, RBig>;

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

    fn vector(&self) -> Vector {
        let mut vector = Vector::new();
        self.re.coordinates(0, &mut vector);
        self.im.coordinates(1, &mut vector);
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
        let rational = self.radicands.iter().filter_map(|r| {
            if let Real::Rational(r) = r {
                Some(r)
            } else {
                None
            }
        });
        rational
            .flat_map(|r| [r.numerator().unsigned_abs(), r.denominator().clone()])
            .collect()
    }

    /// If the number is a sum of square roots of rational numbers: those, up to square factors.
    pub(crate) fn squares_of_terms(&self, number: &Radical) -> Option<Vec<RBig>> {
        let square = |basis: u64| {
            let mut levels = self
                .radicands
                .iter()
                .enumerate()
                .filter(|(level, _)| basis & 2 << level != 0);
            levels.try_fold(
                if basis & 1 == 1 {
                    RBig::NEG_ONE
                } else {
                    RBig::ONE
                },
                |product, (_, r)| {
                    if let Real::Rational(r) = r {
                        Some(product * r)
                    } else {
                        None
                    }
                },
            )
        };
        number.vector().into_keys().map(square).collect()
    }

    fn add_real(&self, a: &Real, b: &Real) -> Result<Real> {
        match (a, b) {
            (Real::Rational(a), Real::Rational(b)) => self.fuel.checked(a + b).map(Real::Rational),
            _ if a.is_zero() || b.is_zero() => Ok(if a.is_zero() { b } else { a }.clone()),
            _ => {
                let level = a.height().max(b.height()) - 1;
                let ([x1, y1], [x2, y2]) = (a.parts(level), b.parts(level));
                Ok(Real::sum(
                    level,
                    self.add_real(&x1, &x2)?,
                    self.add_real(&y1, &y2)?,
                ))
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
        let x = self.add_real(
            &self.mul_real(x1, x2)?,
            &self.mul_real(&self.mul_real(y1, y2)?, r)?,
        )?;
        Ok([
            x,
            self.add_real(&self.mul_real(x1, y2)?, &self.mul_real(y1, x2)?)?,
        ])
    }

    /// x² − ry².
    fn norm(&self, [x, y]: &[Real; 2], r: &Real) -> Result<Real> {
        self.add_real(
            &self.mul_real(x, x)?,
            &self.mul_real(&self.mul_real(y, y)?, r)?.negated(),
        )
    }

    /// 1/(x + y√r), which is not 1/0.
    fn invert_pair(&self, pair: &[Real; 2], r: &Real) -> Result<[Real; 2]> {
        let scale = self.invert_real(&self.norm(pair, r)?)?;
        Ok([
            self.mul_real(&pair[0], &scale)?,
            self.mul_real(&pair[1], &scale)?.negated(),
        ])
    }

    fn invert_real(&self, a: &Real) -> Result<Real> {
        match a {
            Real::Rational(x) if x.is_zero() => Err(Error::Invalid("division by zero".into())),
            Real::Rational(x) => Ok(Real::Rational(RBig::ONE / x)),
            Real::Sum(level, parts) => self
                .invert_pair(parts, &self.radicands[*level])
                .map(|[x, y]| Real::sum(*level, x, y)),
        }
    }

    fn half(&self, a: &Real) -> Result<Real> {
        self.mul_real(a, &Real::Rational(RBig::from_parts(1.into(), 2u8.into())))
    }

    /// Zero counts as positive.
    fn sign(&self, a: &Real) -> Result<Sign> {
        match a {
            Real::Rational(x) => Ok(x.sign()),
            Real::Sum(level, parts) => {
                let (x, y) = (self.sign(&parts[0])?, self.sign(&parts[1])?);
                Ok(if x == y || parts[0].is_zero() {
                    y
                } else {
                    x * self.sign(&self.norm(parts, &self.radicands[*level])?)?
                })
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
        let (parts, r) = (a.parts(level), &self.radicands[level]);
        let [x, y] = &parts;
        if y.is_zero() {
            return Ok(match self.sqrt_within(x, level)? {
                None => self
                    .sqrt_within(&self.mul_real(x, &self.invert_real(r)?)?, level)?
                    .map(|v| Real::sum(level, Real::ZERO, v)),
                found => found,
            });
        }
        // If a = (u + v√r)², then u² is (x ± √norm)/2 and v = y/2u.
        let Some(n) = self.sqrt_within(&self.norm(&parts, r)?, level)? else {
            return Ok(None);
        };
        for n in [n.negated(), n] {
            if let Some(u) = self.sqrt_within(&self.half(&self.add_real(x, &n)?)?, level)? {
                let v = self.half(&self.mul_real(y, &self.invert_real(&u)?)?)?;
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
        self.radicands.push(a.clone());
        Ok(Real::sum(
            self.radicands.len() - 1,
            Real::ZERO,
            Real::Rational(RBig::ONE),
        ))
    }

    const MINUS_ONE: Real = Real::Rational(RBig::NEG_ONE);

    /// The root with positive real part, or on the positive imaginary axis.
    pub(crate) fn sqrt(&mut self, a: &Radical) -> Result<Radical> {
        if a.im.is_zero() {
            return Ok(match self.sign(&a.re)? {
                Sign::Positive => Radical {
                    re: self.sqrt_real(&a.re)?,
                    im: Real::ZERO,
                },
                Sign::Negative => Radical {
                    re: Real::ZERO,
                    im: self.sqrt_real(&a.re.negated())?,
                },
            });
        }
        let modulus =
            self.sqrt_real(&self.norm(&[a.re.clone(), a.im.clone()], &Self::MINUS_ONE)?)?;
        let re = self.sqrt_real(&self.half(&self.add_real(&modulus, &a.re)?)?)?;
        Ok(Radical {
            im: self.half(&self.mul_real(&a.im, &self.invert_real(&re)?)?)?,
            re,
        })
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
                let Some((factor, pivot)) = earlier
                    .first_key_value()
                    .and_then(|(key, pivot)| Some((row.get(key)?, pivot)))
                else {
                    continue;
                };
                let factor = factor / pivot;
                for (key, entry) in earlier {
                    let difference = self
                        .fuel
                        .checked(row.remove(key).unwrap_or_default() - entry * &factor)?;
                    if !difference.is_zero() {
                        row.insert(*key, difference);
                    }
                }
            }
            rows.push(row);
        }
        let last = rows
            .pop()
            .filter(|row| row.keys().all(|&key| key >= tag(basis.len())));
        Ok(last.map(|mut row| {
            (0..basis.len())
                .map(|index| row.remove(&tag(index)).unwrap_or_default())
                .collect()
        }))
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
        let [re, im] = self.mul_pairs(
            &[a.re.clone(), a.im.clone()],
            &[b.re.clone(), b.im.clone()],
            &Self::MINUS_ONE,
        )?;
        Ok(Radical { re, im })
    }

    fn invert(&self, a: &Radical) -> Result<Radical> {
        if a.im.is_zero() {
            return Ok(Radical {
                re: self.invert_real(&a.re)?,
                im: Real::ZERO,
            });
        }
        self.invert_pair(&[a.re.clone(), a.im.clone()], &Self::MINUS_ONE)
            .map(|[re, im]| Radical { re, im })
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
                return (1..exponent).try_fold(Radical::rational(-1), |root, _| self.sqrt(&root));
            }
            (3, 1) => self.half(&Self::MINUS_ONE)?,
            (5, 1) => {
                let root = self.sqrt_real(&Real::Rational(5.into()))?;
                self.half(&self.half(&self.add_real(&root, &Self::MINUS_ONE)?)?)?
            }
            _ => return Err(beyond_square_roots()),
        };
        let sine_squared = self
            .add_real(&self.mul_real(&cosine, &cosine)?, &Self::MINUS_ONE)?
            .negated();
        Ok(Radical {
            re: cosine,
            im: self.sqrt_real(&sine_squared)?,
        })
    }
}

fn beyond_square_roots() -> Error {
    Error::Unsupported("this number needs more than square roots".into())
}
