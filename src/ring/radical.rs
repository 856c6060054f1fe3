//! The irrational numbers from which a field's other numbers are made.

use std::sync::Arc;

use dashu_int::{IBig, UBig};

use super::number::Number;

/// An irrational number that has a name. Square roots are the principal ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Radical {
    /// The root x of the field's polynomial.
    Root,
    /// √−1, where it is called i.
    I,
    /// √m, for a squarefree integer m.
    Square(IBig),
    /// The square root of an irrational number.
    Nested(Arc<Number>),
    /// √(A(D + B√D)), which generates a cyclic quartic field.
    Cyclic { a: i64, b: u64, d: u64 },
    /// A number that the user typed, by its text.
    Typed(Arc<str>),
}

/// The value of a radical, in terms of the root x of the field's polynomial.
#[derive(Clone, Debug)]
pub(crate) enum InRoot {
    /// x itself.
    Root,
    /// (2x − trace)/scale.
    Linear { trace: u8, scale: UBig },
    /// (2x² − trace)/scale.
    Quadratic { trace: i64, scale: i64 },
    /// (x²/A − D)/B.
    Cyclic { a: i64, b: u64, d: u64 },
    /// A quotient of two polynomials in x, each with its constant term first.
    Quotient {
        numerator: Vec<IBig>,
        denominator: Vec<IBig>,
    },
    /// The product of two radicals that were defined earlier, over an integer.
    Product {
        first: Radical,
        second: Radical,
        divisor: IBig,
    },
}

/// A radical of a field, with its value.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) radical: Radical,
    pub(crate) value: InRoot,
}
