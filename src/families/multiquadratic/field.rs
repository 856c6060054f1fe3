//! A multiquadratic field, as a group of rational numbers modulo squares.

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig};

use crate::arith::binary::WordSpan;
use crate::arith::squarefree::SquareClass;
use crate::families::Member;
use crate::families::quadratic::{Quadratic, field_discriminant, has_at_most_digits};
use crate::ring::{Definition, InRoot, Radical};
use crate::runtime::{Error, Result};

/// A squarefree integer made of a field's primes: bit 0 is the sign, and bit k + 1 the k-th prime.
pub(crate) type Radicand = u64;

/// The primes and the sign must fit the bits of a [`Radicand`].
const MOST_PRIMES: usize = 60;

#[inline]
pub(super) fn is_negative(radicand: Radicand) -> bool {
    radicand & 1 == 1
}

/// Q(√m₁, …, √m_n) with n ≥ 2.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Multiquadratic {
    /// Those that divide some radicand, in increasing order.
    pub(crate) primes: Box<[UBig]>,
    /// Each is the least radicand that the earlier ones do not give; of m and −m, m comes first.
    pub(crate) basis: Box<[Radicand]>,
}

/// What some square roots generate.
pub(crate) enum Span {
    Rational,
    Quadratic(SquareClass),
    Multiquadratic(Multiquadratic),
}

/// Refuses a degree that is no power of 2, or past the limit: the signs of a real unit are kept in 128 bits.
pub(crate) fn check_degree(degree: u128, real: bool) -> Result<()> {
    let limit = if real { 128 } else { 256 };
    if degree > limit {
        return Err(Error::Limit(
            "the degree is too large: the limit is 128 for a real multiquadratic field, and 256 for an imaginary one"
                .into(),
        ));
    }
    if degree < 4 || !degree.is_power_of_two() {
        return Err(Error::Invalid(format!(
            "a multiquadratic field has degree 4, 8, 16 and so on, not {degree}"
        )));
    }
    Ok(())
}

/// All products of the generators; entry j is that of the generators whose bits are set in j.
pub(crate) fn span(generators: &[Radicand]) -> Vec<Radicand> {
    let mut all = vec![0];
    for generator in generators {
        for index in 0..all.len() {
            all.push(all[index] ^ generator);
        }
    }
    all
}

/// Those of `vectors` that are independent of the ones before them.
fn independent(vectors: impl IntoIterator<Item = Radicand>) -> Vec<Radicand> {
    let mut span = WordSpan::default();
    vectors
        .into_iter()
        .filter(|&vector| span.insert(vector))
        .collect()
}

/// The numbers that the sieve finds in a subfield then fit two words.
const MOST_SUBFIELD_DIGITS: usize = 62;

fn subfield_too_large() -> Error {
    Error::Limit("a quadratic subfield is too large: the limit on its discriminant is 10^62".into())
}

impl Span {
    pub(crate) fn of(classes: &[SquareClass]) -> Result<Self> {
        let mut primes: Vec<UBig> = classes
            .iter()
            .flat_map(|class| class.primes.iter().cloned())
            .collect();
        primes.sort_unstable();
        primes.dedup();
        if primes.len() > MOST_PRIMES {
            return Err(Error::Limit(
                "the radicands have too many prime factors: the limit is 60".into(),
            ));
        }
        let radicand = |class: &SquareClass| {
            let mut bits = Radicand::from(class.negative);
            for p in &class.primes {
                bits |= 2 << primes.partition_point(|q| q < p);
            }
            bits
        };
        match &independent(classes.iter().map(radicand))[..] {
            [] => Ok(Self::Rational),
            [only] => Ok(Self::Quadratic(SquareClass {
                negative: only & 1 == 1,
                primes,
            })),
            generators => Multiquadratic::new(primes, generators).map(Self::Multiquadratic),
        }
    }
}

impl Multiquadratic {
    /// From two or more independent generators, which involve all the primes.
    pub(crate) fn new(primes: Vec<UBig>, generators: &[Radicand]) -> Result<Self> {
        let is_real = !generators.iter().copied().any(is_negative);
        check_degree(1 << generators.len(), is_real)?;
        let mut field = Self {
            primes: primes.into(),
            basis: Box::default(),
        };
        let mut radicands = span(generators);
        for &radicand in &radicands {
            if !has_at_most_digits(&field.subfield_discriminant(radicand), MOST_SUBFIELD_DIGITS) {
                return Err(subfield_too_large());
            }
        }
        radicands.sort_by_cached_key(|&radicand| field.sort_key(radicand));
        field.basis = independent(radicands).into();
        Ok(field)
    }

    /// From independent squarefree radicands.
    pub(crate) fn of_radicands(radicands: &[i128]) -> Result<Self> {
        let classes: Vec<SquareClass> = radicands
            .iter()
            .map(|&m| SquareClass::of_squarefree(m))
            .collect::<Result<_>>()?;
        match Span::of(&classes)? {
            Span::Multiquadratic(field) => Ok(field),
            _ => Err(Error::Internal("radicands are not independent".into())),
        }
    }

    fn primes_of(&self, radicand: Radicand) -> impl Iterator<Item = &UBig> {
        self.primes
            .iter()
            .enumerate()
            .filter(move |(index, _)| radicand & 2 << index != 0)
            .map(|(_, p)| p)
    }

    pub(crate) fn size(&self, radicand: Radicand) -> UBig {
        self.primes_of(radicand).product()
    }

    pub(crate) fn value(&self, radicand: Radicand) -> IBig {
        self.size(radicand) * Sign::from(is_negative(radicand))
    }

    /// Radicands are ordered by size, and m comes before −m.
    pub(super) fn sort_key(&self, radicand: Radicand) -> (UBig, bool) {
        (self.size(radicand), is_negative(radicand))
    }

    /// The radicand m, if m is ±1, or ± one of this field's primes.
    fn small_radicand(&self, m: i32) -> Option<Radicand> {
        let sign = Radicand::from(m < 0);
        if m.abs() == 1 {
            return Some(sign);
        }
        let size = UBig::from(m.unsigned_abs());
        let index = self.primes.iter().position(|p| *p == size)?;
        Some(2 << index | sign)
    }

    /// The minimal polynomial of the sum of the roots of some independent radicands.
    fn polynomial_of_sum(&self, radicands: impl Iterator<Item = Radicand>) -> Vec<IBig> {
        let mut polynomial = vec![IBig::ZERO, IBig::ONE];
        for radicand in radicands {
            polynomial = adjoin_root(&polynomial, &self.value(radicand));
        }
        polynomial
    }

    pub(crate) fn subfield_discriminant(&self, radicand: Radicand) -> IBig {
        field_discriminant(self.value(radicand))
    }

    pub(crate) fn subfield(&self, radicand: Radicand) -> Result<Quadratic> {
        Quadratic::of_field(&SquareClass {
            negative: is_negative(radicand),
            primes: self.primes_of(radicand).cloned().collect(),
        })
    }

    pub(crate) fn is_real(&self) -> bool {
        self.first_negative().is_none()
    }

    /// The first negative radicand of the basis, which an imaginary field has.
    pub(super) fn first_negative(&self) -> Option<Radicand> {
        self.basis.iter().copied().find(|&m| is_negative(m))
    }

    /// Whether √m is in the field, for m = ±1 or ± a prime.
    pub(crate) fn contains(&self, m: i32) -> bool {
        self.small_radicand(m)
            .is_some_and(|radicand| span(&self.basis).contains(&radicand))
    }

    /// The complete radicand list, in the order that chose the basis.
    pub(crate) fn radicands(&self) -> Vec<IBig> {
        let mut all = span(&self.basis).split_off(1);
        all.sort_by_cached_key(|&radicand| self.sort_key(radicand));
        all.into_iter()
            .map(|radicand| self.value(radicand))
            .collect()
    }

    /// The degree over it of its genus field, the largest abelian field unramified over it at every finite prime.
    pub(crate) fn genus_number(&self) -> u64 {
        // The part at 2 of the character of Q(√m) is told by m modulo 4 if m is odd, and modulo 8 if it is even.
        let mut at_two = std::collections::HashSet::new();
        for radicand in span(&self.basis) {
            let m: u8 = self.value(radicand) & 7u8;
            at_two.insert(if m & 1 == 1 { m & 3 } else { m });
        }
        let odd_primes = self.primes.iter().filter(|p| p.bit(0)).count();
        let genus_degree = (at_two.len() as u64) << odd_primes;
        genus_degree >> self.basis.len()
    }
}

/// The polynomial rational(x) + irrational(x)·√m.
struct Shifted {
    rational: Vec<IBig>,
    irrational: Vec<IBig>,
}

/// f(x + √m), by Horner's rule.
fn shifted(polynomial: &[IBig], m: &IBig) -> Shifted {
    let mut rational = vec![IBig::ZERO; polynomial.len()];
    let mut irrational = rational.clone();
    for coefficient in polynomial.iter().rev() {
        for k in (0..polynomial.len()).rev() {
            let lower_rational = if k == 0 {
                coefficient
            } else {
                &rational[k - 1]
            };
            let lower_irrational = if k == 0 {
                &IBig::ZERO
            } else {
                &irrational[k - 1]
            };
            let next_rational = lower_rational + &irrational[k] * m;
            irrational[k] = lower_irrational + &rational[k];
            rational[k] = next_rational;
        }
    }
    Shifted {
        rational,
        irrational,
    }
}

/// f(x + √m)·f(x − √m).
fn adjoin_root(polynomial: &[IBig], m: &IBig) -> Vec<IBig> {
    let Shifted {
        rational,
        irrational,
    } = shifted(polynomial, m);
    let mut norm = vec![IBig::ZERO; 2 * polynomial.len() - 1];
    for i in 0..polynomial.len() {
        for j in 0..polynomial.len() {
            norm[i + j] += &rational[i] * &rational[j] - &irrational[i] * &irrational[j] * m;
        }
    }
    norm
}

impl Member for Multiquadratic {
    fn degree(&self) -> u32 {
        1 << self.basis.len()
    }

    /// By the conductor-discriminant formula.
    fn discriminant(&self) -> IBig {
        span(&self.basis)
            .into_iter()
            .map(|radicand| self.subfield_discriminant(radicand))
            .product()
    }

    /// The minimal polynomial of the sum of the radicals in its name.
    fn polynomial(&self) -> Vec<IBig> {
        self.polynomial_of_sum(self.basis.iter().copied())
    }

    /// If f belongs to the sum of the other radicals and f(x + √m) = A(x) + B(x)√m, then f(a − √m) = A(a) − B(a)√m is 0.
    fn radicals(&self) -> Vec<Definition> {
        let radical = |radicand: Radicand| Radical::Square(self.value(radicand));
        let mut definitions = Vec::new();
        for &radicand in &self.basis {
            let others = self.basis.iter().copied().filter(|&m| m != radicand);
            let parts = shifted(&self.polynomial_of_sum(others), &self.value(radicand));
            let value = InRoot::Quotient {
                numerator: parts.rational,
                denominator: parts.irrational,
            };
            definitions.push(Definition {
                radical: radical(radicand),
                value,
            });
        }
        // A product of two principal roots is the principal one times their gcd, negated if both are imaginary.
        let all = span(&self.basis);
        for index in (1..all.len()).filter(|index| !index.is_power_of_two()) {
            let first = all[index & (index - 1)];
            let second = self.basis[index.trailing_zeros() as usize];
            let value = InRoot::Product {
                first: radical(first),
                second: radical(second),
                divisor: self.value(first & second),
            };
            definitions.push(Definition {
                radical: radical(first ^ second),
                value,
            });
        }
        definitions
    }

    fn conductor(&self) -> Option<UBig> {
        let mut twos = 0;
        for &radicand in &self.basis {
            twos = twos.max(self.subfield_discriminant(radicand).trailing_zeros()?);
        }
        let odd_part: UBig = self.primes.iter().filter(|p| p.bit(0)).product();
        Some(odd_part << twos)
    }

    fn radicands(&self) -> Option<Vec<IBig>> {
        Some(self.radicands())
    }

    fn torsion_order(&self) -> u32 {
        let two_part = if !self.contains(-1) {
            2
        } else if self.contains(2) {
            8
        } else {
            4
        };
        if self.contains(-3) {
            3 * two_part
        } else {
            two_part
        }
    }
}
