//! A multiquadratic field, as a group of rational numbers modulo squares.

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig};

use crate::arith::binary::WordSpan;
use crate::arith::squarefree::SquareClass;
use crate::families::Member;
use crate::families::quadratic::{Quadratic, field_discriminant, is_within_limit};
use crate::ring::{Definition, InRoot, Radical};
use crate::runtime::{Error, Result};

/// A squarefree integer made of a field's primes: bit 0 is the sign, and bit k + 1 the k-th prime.
pub(crate) type Radicand = u64;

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
    if degree > if real { 128 } else { 256 } {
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
        (0..all.len()).for_each(|index| all.push(all[index] ^ generator));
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
        if primes.len() > 60 {
            return Err(Error::Limit(
                "the radicands have too many prime factors: the limit is 60".into(),
            ));
        }
        let radicand = |class: &SquareClass| {
            class
                .primes
                .iter()
                .fold(class.negative.into(), |bits: Radicand, p| {
                    bits | 2 << primes.partition_point(|q| q < p)
                })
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
        check_degree(
            1 << generators.len(),
            generators.iter().all(|generator| generator & 1 == 0),
        )?;
        let mut field = Self {
            primes: primes.into(),
            basis: Box::default(),
        };
        let mut radicands = span(generators);
        if radicands
            .iter()
            .any(|&radicand| !is_within_limit(&field.subfield_discriminant(radicand)))
        {
            return Err(subfield_too_large());
        }
        radicands.sort_by_cached_key(|&radicand| (field.size(radicand), radicand & 1));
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
        self.size(radicand) * Sign::from(radicand & 1 == 1)
    }

    /// The radicand m, if m is ±1, or ± one of this field's primes.
    fn small_radicand(&self, m: i32) -> Option<Radicand> {
        let prime = if m.abs() == 1 {
            0
        } else {
            2 << self
                .primes
                .iter()
                .position(|p| *p == m.unsigned_abs().into())?
        };
        Some(prime | Radicand::from(m < 0))
    }

    pub(crate) fn subfield_discriminant(&self, radicand: Radicand) -> IBig {
        field_discriminant(self.value(radicand))
    }

    pub(crate) fn subfield(&self, radicand: Radicand) -> Result<Quadratic> {
        Quadratic::of_field(&SquareClass {
            negative: radicand & 1 == 1,
            primes: self.primes_of(radicand).cloned().collect(),
        })
    }

    pub(crate) fn is_real(&self) -> bool {
        self.basis.iter().all(|radicand| radicand & 1 == 0)
    }

    /// Whether √m is in the field, for m = ±1 or ± a prime.
    pub(crate) fn contains(&self, m: i32) -> bool {
        self.small_radicand(m)
            .is_some_and(|radicand| span(&self.basis).contains(&radicand))
    }

    /// The complete radicand list, in the order that chose the basis.
    pub(crate) fn radicands(&self) -> Vec<IBig> {
        let mut all = span(&self.basis).split_off(1);
        all.sort_by_cached_key(|&radicand| (self.size(radicand), radicand & 1));
        all.into_iter()
            .map(|radicand| self.value(radicand))
            .collect()
    }

    /// The degree over it of its genus field, the largest abelian field unramified over it at every finite prime.
    pub(crate) fn genus_number(&self) -> u64 {
        let at_two: std::collections::HashSet<u8> = span(&self.basis)
            .iter()
            .map(|&radicand| self.value(radicand) & 7u8)
            .map(|m| if m & 1 == 1 { m & 3 } else { m & 7 })
            .collect();
        ((at_two.len() as u64) << self.primes.iter().filter(|p| p.bit(0)).count())
            >> self.basis.len()
    }
}

/// The A and B for which f(x + √m) = A(x) + B(x)√m.
fn shifted(polynomial: &[IBig], m: &IBig) -> (Vec<IBig>, Vec<IBig>) {
    // Horner's rule on rational + irrational·√m.
    let (mut rational, mut irrational) = (
        vec![IBig::ZERO; polynomial.len()],
        vec![IBig::ZERO; polynomial.len()],
    );
    for coefficient in polynomial.iter().rev() {
        for k in (0..polynomial.len()).rev() {
            let (lower_rational, lower_irrational) = if k == 0 {
                (coefficient, &IBig::ZERO)
            } else {
                (&rational[k - 1], &irrational[k - 1])
            };
            (rational[k], irrational[k]) = (
                lower_rational + &irrational[k] * m,
                lower_irrational + &rational[k],
            );
        }
    }
    (rational, irrational)
}

/// f(x + √m)·f(x − √m).
fn adjoin_root(polynomial: &[IBig], m: &IBig) -> Vec<IBig> {
    let (rational, irrational) = shifted(polynomial, m);
    let mut norm = vec![IBig::ZERO; 2 * polynomial.len() - 1];
    for (i, j) in (0..polynomial.len()).flat_map(|i| (0..polynomial.len()).map(move |j| (i, j))) {
        norm[i + j] += &rational[i] * &rational[j] - &irrational[i] * &irrational[j] * m;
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
        self.basis
            .iter()
            .fold(vec![IBig::ZERO, IBig::ONE], |polynomial, &radicand| {
                adjoin_root(&polynomial, &self.value(radicand))
            })
    }

    /// If f belongs to the sum of the other radicals, then f(a − √m) = A(a) − B(a)√m is 0.
    fn radicals(&self) -> Vec<Definition> {
        let radical = |radicand: Radicand| Radical::Square(self.value(radicand));
        let of_basis = self.basis.iter().map(|&radicand| {
            let others = self.basis.iter().filter(|&&other| other != radicand);
            let (rational, irrational) = shifted(
                &others.fold(vec![IBig::ZERO, IBig::ONE], |f, &other| {
                    adjoin_root(&f, &self.value(other))
                }),
                &self.value(radicand),
            );
            Definition {
                radical: radical(radicand),
                value: InRoot::Quotient {
                    numerator: rational,
                    denominator: irrational,
                },
            }
        });
        // A product of two principal roots is the principal one times their gcd, negated if both are imaginary.
        let all = span(&self.basis);
        let products = (1..all.len())
            .filter(|index| !index.is_power_of_two())
            .map(|index| {
                let (first, second) = (
                    all[index & (index - 1)],
                    self.basis[index.trailing_zeros() as usize],
                );
                let value = InRoot::Product {
                    first: radical(first),
                    second: radical(second),
                    divisor: self.value(first & second),
                };
                Definition {
                    radical: radical(first ^ second),
                    value,
                }
            });
        of_basis.chain(products).collect()
    }

    fn conductor(&self) -> Option<UBig> {
        let twos = self
            .basis
            .iter()
            .map(|&radicand| self.subfield_discriminant(radicand).trailing_zeros())
            .max()??;
        Some(self.primes.iter().filter(|p| p.bit(0)).product::<UBig>() << twos)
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
