//! What all quadratic orders share, whether the discriminant is a word or a big integer.
//!
//! `Discriminant` is the order on words, which tables use, and `LargeOrder` is the order of any size. Each says how it
//! keeps D = f²d, through [`QuadraticOrder`]. The rules that follow from D and f are written here for both.

use std::hash::{Hash, Hasher};
use std::ops::Shr;

use dashu_base::{SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::arith::squarefree::exact_sqrt;
use crate::families::Member;
use crate::ring::{Definition, InRoot, Radical};
use crate::runtime::{Error, Result};

/// A type that holds a discriminant.
pub(crate) trait Signed: Clone + Into<IBig> + Shr<usize, Output = Self> {
    /// The residue from 0 to 3.
    fn modulo_four(&self) -> u8;

    fn to_word(&self) -> Option<i64>;
}

impl Signed for i128 {
    #[inline]
    fn modulo_four(&self) -> u8 {
        (self & 3) as u8
    }

    #[inline]
    fn to_word(&self) -> Option<i64> {
        i64::try_from(*self).ok()
    }
}

impl Signed for IBig {
    fn modulo_four(&self) -> u8 {
        self & 3u8
    }

    fn to_word(&self) -> Option<i64> {
        i64::try_from(self).ok()
    }
}

/// Something that follows from the discriminant and is kept beside it. Equality and hashing pass over it, so two
/// orders are equal just when their discriminants are.
#[derive(Clone, Debug)]
pub(super) struct Derived<T>(pub(super) T);

impl<T> PartialEq for Derived<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Derived<T> {}

impl<T> Hash for Derived<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Refuses a number that is not the discriminant of a quadratic order.
pub(super) fn check_shape(value: &IBig) -> Result<()> {
    if exact_sqrt(value).is_some() {
        let what = if value.is_zero() { "0" } else { "a square" };
        return Err(Error::Invalid(format!(
            "{what} is not the discriminant of a quadratic order"
        )));
    }
    if value.modulo_four() > 1 {
        return Err(Error::Invalid(
            "a discriminant must be 0 or 1 modulo 4".into(),
        ));
    }
    Ok(())
}

/// The discriminant of Q(√m), for a squarefree m.
pub(crate) fn field_discriminant(m: IBig) -> IBig {
    if m.modulo_four() == 1 { m } else { m * 4 }
}

/// The squarefree m for which Q(√m) has the discriminant d.
#[inline]
pub(super) fn radicand_of<T: Signed>(d: T) -> T {
    if d.modulo_four() == 1 { d } else { d >> 2 }
}

/// Let r² be the largest square that divides D, and let r have this many factors 2. The conductor is r if the
/// squarefree part D/r² is 1 mod 4, and otherwise r/2. This says whether it is r/2.
#[inline]
pub(super) fn conductor_loses_a_two<T: Signed>(value: T, twos: u32) -> bool {
    // Odd squares are 1 mod 4, so only the twos of r change the residue of the squarefree part.
    let without_twos = value >> (2 * twos as usize);
    without_twos.modulo_four() != 1
}

/// An order of discriminant D = f²d, where d is the discriminant of its field.
pub(crate) trait QuadraticOrder {
    type Integer: Signed;

    /// D.
    fn value(&self) -> Self::Integer;

    /// The conductor f, which is the index of the order in the ring of all integers.
    fn index(&self) -> UBig;

    /// Whether f = 1.
    fn is_maximal(&self) -> bool;

    /// Whether f is known. If not, the order counts as one of index 1 that is not maximal.
    #[inline]
    fn is_factored(&self) -> bool {
        true
    }

    /// Whether it is named as a field. One whose radical could not be read back, for want of its factors, is not.
    #[inline]
    fn is_named_by_radical(&self) -> bool {
        self.is_maximal()
    }

    /// d.
    fn fundamental(&self) -> Self::Integer;

    /// The squarefree m for which the field is Q(√m).
    #[inline]
    fn radicand(&self) -> Self::Integer {
        radicand_of(self.fundamental())
    }
}

impl<T: QuadraticOrder> Member for T {
    fn degree(&self) -> u32 {
        2
    }

    #[inline]
    fn discriminant(&self) -> IBig {
        self.value().into()
    }

    /// The minimal polynomial of √D/2 or (1 + √D)/2, which generates the order.
    fn polynomial(&self) -> Vec<IBig> {
        let trace = IBig::from(self.value().modulo_four());
        let quarter: IBig = (self.value() >> 2).into();
        vec![-quarter, -trace, IBig::ONE]
    }

    /// √m, and its value in a root of the polynomial.
    fn radicals(&self) -> Vec<Definition> {
        let m: IBig = self.radicand().into();
        let value = InRoot::Linear {
            trace: self.value().modulo_four(),
            scale: (self.discriminant() / &m).unsigned_abs().sqrt(),
        };
        let radical = Radical::Square(m);
        vec![Definition { radical, value }]
    }

    fn conductor(&self) -> Option<UBig> {
        self.is_maximal()
            .then(|| self.discriminant().unsigned_abs())
    }

    fn order_conductor(&self) -> Option<UBig> {
        self.is_factored().then(|| self.index())
    }

    fn torsion_order(&self) -> u32 {
        match self.value().to_word() {
            Some(-3) => 6,
            Some(-4) => 4,
            _ => 2,
        }
    }
}
