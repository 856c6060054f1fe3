//! The value of each radical of a field, in a root of the field's polynomial.

use dashu_int::{IBig, UBig};

use super::number::Radical;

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
