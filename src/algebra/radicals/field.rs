//! Exact arithmetic in a subfield of C that grows as roots of any index and roots of unity are taken.
//!
//! The field is a tower of simple extensions. A new root's polynomial may factor over the tower. Trager's method finds
//! the factors, from those over Q of the polynomial of a primitive element, and interval arithmetic finds the one that
//! the root meant satisfies. So every level is a field, and a number is zero only if its coordinates are.
//!
//! Where all roots are square roots, [`super::tower::Tower`] does the same much faster.

use std::f64::consts::{PI, TAU};

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::complex_ball::ComplexBall;
use super::exact::{Arithmetic, Fuel, rational_root};
use crate::algebra::polynomials::quartic::with_integer_roots;
use crate::algebra::polynomials::zassenhaus::irreducible_factors;
use crate::arith::modular::gcd;
use crate::runtime::{Error, Result, verify};

/// Twice 64, so that a square root can still be sought in a field of degree 64.
const MOST_DEGREE: usize = 128;

/// Intervals start at the first precision and double up to the last, which is twice the size of the largest number.
const PRECISIONS: std::ops::RangeInclusive<u32> = 7..=16;

/// The size of the roots of a polynomial that can be factored in a moment.
const MOST_ROOT_BITS: usize = 2048;

/// Coordinates in the products of powers of the levels' roots, with no zero at the end unless it is the only one.
///
/// The basis of each level begins with that of the level below, so a number keeps its meaning as the tower grows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Element(Vec<RBig>);

impl Element {
    fn new(mut coordinates: Vec<RBig>) -> Self {
        let length = coordinates
            .iter()
            .rposition(|c| !c.is_zero())
            .map_or(1, |last| last + 1);
        coordinates.resize(length, RBig::ZERO);
        Self(coordinates)
    }

    fn integer(n: impl Into<RBig>) -> Self {
        Self(vec![n.into()])
    }

    fn basis(place: usize) -> Self {
        let mut coordinates = vec![RBig::ZERO; place];
        coordinates.push(RBig::ONE);
        Self(coordinates)
    }

    fn is_zero(&self) -> bool {
        self.0 == [RBig::ZERO]
    }

    /// As a polynomial in the root of a level that stands on a field of the given degree.
    fn coefficients(&self, degree_below: usize) -> Vec<Self> {
        self.0
            .chunks(degree_below)
            .map(|chunk| Self::new(chunk.to_vec()))
            .collect()
    }

    fn from_coefficients(coefficients: Vec<Self>, degree_below: usize) -> Self {
        let mut coordinates = Vec::new();
        for (power, coefficient) in coefficients.into_iter().enumerate() {
            coordinates.resize(power * degree_below, RBig::ZERO);
            coordinates.extend(coefficient.0);
        }
        Self::new(coordinates)
    }
}

/// The complex number z with z^index = radicand whose argument is about `argument`.
#[derive(Clone)]
struct Root {
    radicand: Element,
    index: usize,
    argument: f64,
}

struct Level {
    degree_below: usize,
    /// Monic, over the field below, and constant term first.
    polynomial: Vec<Element>,
}

impl Level {
    fn generator(&self) -> Element {
        Element::basis(self.degree_below)
    }

    fn degree(&self) -> usize {
        self.degree_below * (self.polynomial.len() - 1)
    }
}

/// A row of Gaussian elimination, with the combination of the first vectors that has gone into it.
struct Row {
    vector: Vec<RBig>,
    combination: Vec<RBig>,
}

/// A number with its minimal polynomial over Q.
pub(crate) struct Algebraic {
    number: Element,
    /// Monic, and constant term first.
    pub(crate) polynomial: Vec<RBig>,
    /// A basis of the span of its powers, in echelon form.
    rows: Vec<Row>,
}

impl Algebraic {
    pub(crate) fn number(&self) -> &Element {
        &self.number
    }

    pub(crate) fn degree(&self) -> usize {
        self.rows.len()
    }
}

#[derive(Default)]
pub(crate) struct RadicalField {
    levels: Vec<Level>,
    /// The complex number that generates each level.
    roots: Vec<Root>,
    /// Every root that has been taken, with its value.
    taken: Vec<(Root, Element)>,
    fuel: Fuel,
}

impl RadicalField {
    /// Q, with more work allowed than input gets.
    pub(crate) fn patient() -> Self {
        Self {
            fuel: Fuel::ample(),
            ..Self::default()
        }
    }

    /// The field of an irreducible polynomial over Q, and its root. No roots can be taken in it.
    pub(crate) fn of_polynomial(polynomial: &[RBig]) -> Result<(Self, Element)> {
        let mut field = Self::patient();
        let coefficients: Vec<Element> = polynomial.iter().cloned().map(Self::rational).collect();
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
        let polynomial: Vec<Element> = polynomial.iter().cloned().map(Self::rational).collect();
        algebra.adjoin_formally(&polynomial)?;
        let polynomial = algebra.monic(&polynomial)?;
        // The algebra is a product of fields, and each one of the least degree is a root.
        let generator = algebra.generator_of_tower()?;
        let (integral, scale, _) = with_integer_roots(&generator.polynomial, MOST_ROOT_BITS)?;
        let scaled = algebra.mul(&generator.number, &Element::integer(scale))?;
        let mut roots = Vec::new();
        for factor in irreducible_factors(&integral)?
            .into_iter()
            .filter(|factor| factor.len() == degree + 1)
        {
            let factor: Vec<RBig> = factor.into_iter().map(RBig::from).collect();
            let vanishing = algebra.evaluate(&factor, &scaled)?;
            let linear = algebra.gcd(polynomial.clone(), vanishing.coefficients(degree))?;
            verify(linear.len() == 2, "a factor of a norm gives no root")?;
            roots.push(Self::negated(&linear[0]).0);
        }
        Ok(roots)
    }

    /// The coordinates of a number in some independent ones, if it is in their span over Q.
    pub(crate) fn coordinates(
        &self,
        number: &Element,
        basis: &[Element],
    ) -> Result<Option<Vec<RBig>>> {
        let mut rows = Vec::new();
        for (place, element) in basis.iter().enumerate() {
            let mut row = Row {
                vector: element.0.clone(),
                combination: Element::basis(place).0,
            };
            verify(!self.eliminate(&mut row, &rows)?, "a basis is dependent")?;
            rows.push(row);
        }
        let mut row = Row {
            vector: Self::negated(number).0,
            combination: Vec::new(),
        };
        Ok(self.eliminate(&mut row, &rows)?.then_some(row.combination))
    }

    pub(crate) fn degree(&self) -> usize {
        self.levels.last().map_or(1, Level::degree)
    }

    /// The numerators and denominators of the rational radicands, which help to factor what is made from them.
    pub(crate) fn hints(&self) -> Vec<UBig> {
        let rational = self
            .roots
            .iter()
            .filter_map(|root| Self::as_rational(&root.radicand));
        rational
            .flat_map(|r| [r.numerator().unsigned_abs(), r.denominator().clone()])
            .collect()
    }

    /// The index of the lowest level that holds a number with so many coordinates, unless it is rational.
    fn level_of(&self, length: usize) -> Option<usize> {
        self.levels
            .iter()
            .rposition(|level| level.degree_below < length)
    }

    /// Adds factor·other to a vector.
    fn add_multiple(&self, vector: &mut Vec<RBig>, factor: &RBig, other: &[RBig]) -> Result<()> {
        self.fuel.spend(1 + other.len() / 8)?;
        vector.resize(vector.len().max(other.len()), RBig::ZERO);
        for (entry, term) in vector.iter_mut().zip(other) {
            if !term.is_zero() {
                *entry = self.fuel.checked(&*entry + factor * term)?;
            }
        }
        Ok(())
    }

    /// f modulo a monic g, with no zero at the end.
    fn remainder(&self, mut f: Vec<Element>, g: &[Element]) -> Result<Vec<Element>> {
        while let Some(top) = f.pop() {
            if top.is_zero() {
                continue;
            }
            let Some(shift) = (f.len() + 1).checked_sub(g.len()) else {
                f.push(top);
                break;
            };
            let factor = Self::negated(&top);
            for (entry, coefficient) in f[shift..].iter_mut().zip(g) {
                *entry = self.add(entry, &self.mul(&factor, coefficient)?)?;
            }
        }
        Ok(f)
    }

    fn monic(&self, f: &[Element]) -> Result<Vec<Element>> {
        let inverse = self.invert(&f[f.len() - 1])?;
        f.iter()
            .map(|coefficient| self.mul(coefficient, &inverse))
            .collect()
    }

    /// The monic gcd, for a monic f and a g of lower degree.
    fn gcd(&self, mut f: Vec<Element>, g: Vec<Element>) -> Result<Vec<Element>> {
        let mut g = self.remainder(g, &f)?;
        while !g.is_empty() {
            let monic = self.monic(&g)?;
            g = self.remainder(f, &monic)?;
            f = monic;
        }
        Ok(f)
    }

    fn evaluate(&self, polynomial: &[RBig], x: &Element) -> Result<Element> {
        let mut value = Element::integer(0);
        for coefficient in polynomial.iter().rev() {
            value = self.add(&self.mul(&value, x)?, &Self::rational(coefficient.clone()))?;
        }
        Ok(value)
    }

    /// Clears from `row` the last coordinate of each of the `rows`, and says whether nothing is left.
    fn eliminate(&self, row: &mut Row, rows: &[Row]) -> Result<bool> {
        for earlier in rows {
            let pivot = earlier.vector.len() - 1;
            if let Some(entry) = row.vector.get(pivot).filter(|entry| !entry.is_zero()) {
                let factor = -entry / &earlier.vector[pivot];
                self.add_multiple(&mut row.vector, &factor, &earlier.vector)?;
                self.add_multiple(&mut row.combination, &factor, &earlier.combination)?;
            }
        }
        while row.vector.last().is_some_and(RBig::is_zero) {
            row.vector.pop();
        }
        Ok(row.vector.is_empty())
    }

    /// Finds the first linear relation among the powers of a number.
    fn algebraic(&self, number: &Element) -> Result<Algebraic> {
        let mut rows = Vec::new();
        let mut power = Element::integer(1);
        loop {
            let mut row = Row {
                vector: power.0.clone(),
                combination: Element::basis(rows.len()).0,
            };
            if self.eliminate(&mut row, &rows)? {
                return Ok(Algebraic {
                    number: number.clone(),
                    polynomial: row.combination,
                    rows,
                });
            }
            rows.push(row);
            power = self.mul(&power, number)?;
        }
    }

    /// A number that generates the same field as all the `generators`. It is the first of them, if that will do.
    pub(crate) fn primitive_element(&self, generators: &[Element]) -> Result<Algebraic> {
        let mut primitive = self.algebraic(generators.first().unwrap_or(&Element::integer(0)))?;
        for generator in generators {
            // Q(a, b) is Q(a + tb) for all but finitely many t, and it is so exactly when that field holds b.
            loop {
                let mut row = Row {
                    vector: generator.0.clone(),
                    combination: Vec::new(),
                };
                if self.eliminate(&mut row, &primitive.rows)? {
                    break;
                }
                primitive = self.algebraic(&self.add(&primitive.number, generator)?)?;
            }
        }
        Ok(primitive)
    }

    fn enclose(&self, number: &Element, roots: &[ComplexBall], bits: usize) -> ComplexBall {
        let Some(level) = self.level_of(number.0.len()) else {
            return ComplexBall::rational(&number.0[0], bits);
        };
        let mut value = ComplexBall::rational(&RBig::ZERO, bits);
        for coefficient in number
            .coefficients(self.levels[level].degree_below)
            .iter()
            .rev()
        {
            value = value
                .mul(&roots[level])
                .add(&self.enclose(coefficient, roots, bits));
        }
        value
    }

    /// Encloses a number ever more tightly, until `decide` can answer.
    fn decide<T>(&self, number: &Element, decide: impl Fn(&ComplexBall) -> Option<T>) -> Result<T> {
        let attempt = |bits| {
            let mut balls = Vec::new();
            for root in &self.roots {
                balls.push(
                    self.enclose(&root.radicand, &balls, bits)
                        .root(root.index, root.argument)?,
                );
            }
            decide(&self.enclose(number, &balls, bits))
        };
        for doublings in PRECISIONS {
            let bits: usize = 1 << doublings;
            let products: usize = self
                .roots
                .iter()
                .map(|root| root.index * doublings as usize + self.degree())
                .sum();
            self.fuel
                .spend(products * (1 + bits / 64 + (bits / 1024).pow(2)))?;
            if let Some(answer) = attempt(bits) {
                return Ok(answer);
            }
        }
        Err(Error::Limit(
            "the expression passes the limit on the precision that tells its roots apart".into(),
        ))
    }

    /// The argument of the p-th root that is meant: the real one if there is one, and otherwise the principal one.
    fn argument_of_root(&self, radicand: &Element, p: usize) -> Result<f64> {
        let of_negative = if p == 2 { PI / 2.0 } else { PI };
        if let Some(x) = Self::as_rational(radicand) {
            return Ok(if *x < RBig::ZERO { of_negative } else { 0.0 });
        }
        let minimal = self.algebraic(radicand)?.polynomial;
        let derivative: Vec<RBig> = minimal
            .iter()
            .enumerate()
            .skip(1)
            .map(|(k, c)| c * RBig::from(k))
            .collect();
        self.decide(radicand, |ball| {
            let argument = ball.polar()?.argument;
            if !ball.meets_negative_axis() {
                return Some(argument / p as f64);
            }
            // If the slopes on a rectangle lie in a rectangle without 0, the polynomial has only one root there. The
            // radicand and its conjugate are both roots, so they are equal.
            let is_real = !ball.with_conjugate().evaluate(&derivative).may_be_zero();
            is_real.then_some(of_negative)
        })
    }

    fn check_degree(&self, relative_degree: u64) -> Result<()> {
        if relative_degree > (MOST_DEGREE / self.degree()) as u64 {
            return Err(Error::Unsupported(format!(
                "roots whose degrees multiply to more than {MOST_DEGREE} are not supported, unless all are square roots"
            )));
        }
        Ok(())
    }

    /// A generator over Q of the whole tower, whose last level may be only a product of fields.
    fn generator_of_tower(&self) -> Result<Algebraic> {
        // All but finitely many t will do in Σ t^k·(the root k levels from the top).
        let mut t = 0;
        loop {
            let mut sum = Element::integer(0);
            for level in &self.levels {
                sum = self.add(&self.mul(&sum, &Element::integer(t))?, &level.generator())?;
            }
            let candidate = self.algebraic(&sum)?;
            if candidate.degree() == self.degree() {
                return Ok(candidate);
            }
            t += 1;
        }
    }

    /// The factor of the last level's polynomial that its root satisfies.
    fn factor_of_last_root(&self) -> Result<Vec<Element>> {
        let level = &self.levels[self.levels.len() - 1];
        let generator = self.generator_of_tower()?;
        let (integral, scale, _) = with_integer_roots(&generator.polynomial, MOST_ROOT_BITS)?;
        let mut factors: Vec<Vec<RBig>> = Vec::new();
        for factor in irreducible_factors(&integral)? {
            factors.push(factor.into_iter().map(RBig::from).collect());
        }
        if factors.len() == 1 {
            return Ok(level.polynomial.clone());
        }
        let scaled = self.mul(&generator.number, &Element::integer(scale))?;
        let factor = self.decide(&scaled, |ball| {
            let mut possible = factors
                .iter()
                .filter(|factor| ball.evaluate(factor).may_be_zero());
            possible.next().filter(|_| possible.next().is_none())
        })?;
        let vanishing = self.evaluate(factor, &scaled)?;
        self.gcd(
            level.polynomial.clone(),
            vanishing.coefficients(level.degree_below),
        )
    }

    /// Takes a root of a monic squarefree polynomial, which is irreducible over Q if its coefficients are rational.
    fn adjoin(&mut self, root: Root, polynomial: Vec<Element>) -> Result<Element> {
        let degree_below = self.degree();
        let is_rational = polynomial
            .iter()
            .all(|coefficient| Self::as_rational(coefficient).is_some());
        let stays_irreducible =
            is_rational && gcd(degree_below as u64, polynomial.len() as u64 - 1) == 1;
        let mut level = Level {
            degree_below,
            polynomial,
        };
        if !stays_irreducible {
            self.levels.push(level);
            self.roots.push(root.clone());
            let factor = self.factor_of_last_root();
            self.levels.pop();
            self.roots.pop();
            level = Level {
                degree_below,
                polynomial: factor?,
            };
        }
        let value = if let [constant, _] = &level.polynomial[..] {
            Self::negated(constant)
        } else {
            level.generator()
        };
        if level.polynomial.len() > 2 {
            self.levels.push(level);
            self.roots.push(root.clone());
        }
        self.taken.push((root, value.clone()));
        Ok(value)
    }

    fn already_taken(&self, radicand: &Element, index: u64) -> Option<Element> {
        let found = self
            .taken
            .iter()
            .find(|(root, _)| root.index as u64 == index && root.radicand == *radicand);
        found.map(|(_, value)| value.clone())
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
        let (integral, ..) = with_integer_roots(&absolute, MOST_ROOT_BITS)?;
        Ok((irreducible_factors(&integral)?.len() == 1).then_some(absolute))
    }

    /// The discriminant of a monic irreducible polynomial, which is ± the norm of the slope at a root.
    pub(crate) fn discriminant(polynomial: &[RBig]) -> Result<RBig> {
        let level = Level {
            degree_below: 1,
            polynomial: polynomial.iter().cloned().map(Self::rational).collect(),
        };
        let field = Self {
            levels: vec![level],
            ..Self::default()
        };
        let slope = Element::new(
            polynomial
                .iter()
                .enumerate()
                .skip(1)
                .map(|(k, c)| c * RBig::from(k))
                .collect(),
        );
        let slope = field.algebraic(&slope)?;
        let n = field.degree();
        // The constant term of the characteristic polynomial is (−1)^n times the norm.
        let constant =
            (0..n / slope.degree()).fold(RBig::ONE, |power, _| power * &slope.polynomial[0]);
        Ok(if (n * (n + 1) / 2).is_multiple_of(2) {
            constant
        } else {
            -constant
        })
    }
}

impl Arithmetic for RadicalField {
    type Number = Element;

    fn fuel(&self) -> &Fuel {
        &self.fuel
    }

    fn rational(x: RBig) -> Element {
        Element(vec![x])
    }

    fn as_rational(a: &Element) -> Option<&RBig> {
        if let [x] = &a.0[..] { Some(x) } else { None }
    }

    fn negated(a: &Element) -> Element {
        Element(a.0.iter().map(|c| -c).collect())
    }

    fn add(&self, a: &Element, b: &Element) -> Result<Element> {
        let mut sum = a.0.clone();
        self.add_multiple(&mut sum, &RBig::ONE, &b.0)?;
        Ok(Element::new(sum))
    }

    fn mul(&self, a: &Element, b: &Element) -> Result<Element> {
        let [short, long] = if a.0.len() <= b.0.len() {
            [a, b]
        } else {
            [b, a]
        };
        let Some(level) = self.level_of(long.0.len()).filter(|_| short.0.len() > 1) else {
            let mut product = Vec::new();
            self.add_multiple(&mut product, &short.0[0], &long.0)?;
            return Ok(Element::new(product));
        };
        let level = &self.levels[level];
        let f = short.coefficients(level.degree_below);
        let g = long.coefficients(level.degree_below);
        let product = self.remainder(self.mul_polynomials(&f, &g)?, &level.polynomial)?;
        Ok(Element::from_coefficients(product, level.degree_below))
    }

    fn invert(&self, a: &Element) -> Result<Element> {
        if a.is_zero() {
            return Err(Error::Invalid("division by zero".into()));
        }
        // The multiples of a by a basis span the least level that holds it, so they give 1.
        let degree = self
            .level_of(a.0.len())
            .map_or(1, |level| self.levels[level].degree());
        let mut rows = Vec::new();
        for k in 0..degree {
            let basis = Element::basis(k);
            let mut row = Row {
                vector: self.mul(a, &basis)?.0,
                combination: basis.0,
            };
            verify(
                !self.eliminate(&mut row, &rows)?,
                "a tower of radicals is not a field",
            )?;
            rows.push(row);
        }
        let mut row = Row {
            vector: vec![RBig::NEG_ONE],
            combination: Vec::new(),
        };
        self.eliminate(&mut row, &rows)?;
        Ok(Element::new(row.combination))
    }

    fn prime_root(&mut self, a: &Element, p: u64) -> Result<Element> {
        if let Some(root) = Self::as_rational(a).and_then(|x| rational_root(x, p)) {
            return Ok(Self::rational(root));
        }
        if let Some(root) = self.already_taken(a, p) {
            return Ok(root);
        }
        self.check_degree(p)?;
        let index = p as usize;
        let mut polynomial = vec![Element::integer(0); index + 1];
        polynomial[0] = Self::negated(a);
        polynomial[index] = Element::integer(1);
        let argument = self.argument_of_root(a, index)?;
        self.adjoin(
            Root {
                radicand: a.clone(),
                index,
                argument,
            },
            polynomial,
        )
    }

    fn root_of_unity(&mut self, p: u64, exponent: u32) -> Result<Element> {
        let one = Element::integer(1);
        let order = p.pow(exponent);
        if order == 2 {
            return Ok(Element::integer(-1));
        }
        if let Some(root) = self.already_taken(&one, order) {
            return Ok(root);
        }
        // The cyclotomic polynomial is 1 + y + … + y^(p − 1), with y = x^(order/p).
        let step = order / p;
        self.check_degree(order - step)?;
        let polynomial = (0..=order - step)
            .map(|k| Element::integer(u8::from(k.is_multiple_of(step))))
            .collect();
        self.adjoin(
            Root {
                radicand: one,
                index: order as usize,
                argument: TAU / order as f64,
            },
            polynomial,
        )
    }
}
