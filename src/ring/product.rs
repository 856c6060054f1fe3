//! A number as a product of powers. A unit of 10^20 digits takes a few lines in this form.

use dashu_int::IBig;

use super::number::Number;

/// A product of powers of numbers. No base is 1, and no exponent is 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Product(Vec<(Number, IBig)>);

impl Product {
    pub(crate) fn new(mut powers: Vec<(Number, IBig)>) -> Self {
        powers.retain(|(base, exponent)| !base.is_one() && !exponent.is_zero());
        Self(powers)
    }

    /// The compact representation (…(α₀²·α₁)²…)²·α_k, given the α.
    pub(crate) fn compact(factors: Vec<Number>) -> Self {
        let exponents = (0..factors.len())
            .rev()
            .map(|doublings| IBig::ONE << doublings);
        Self::new(factors.into_iter().zip(exponents).collect())
    }

    /// The bases, each with its exponent.
    pub(crate) fn powers(&self) -> &[(Number, IBig)] {
        &self.0
    }

    /// Roughly the memory that it holds beyond its own size.
    pub(crate) fn heap_bytes(&self) -> usize {
        let of_bases: usize = self.0.iter().map(|(base, _)| base.heap_bytes()).sum();
        size_of_val(&self.0[..]) + of_bases
    }
}

impl From<Number> for Product {
    fn from(number: Number) -> Self {
        Self::new(vec![(number, IBig::ONE)])
    }
}
