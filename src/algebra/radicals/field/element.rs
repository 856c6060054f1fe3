//! A number of a tower of simple extensions, as its rational coordinates.

use dashu_ratio::RBig;

/// Coordinates in the products of powers of the levels' roots, with no zero at the end unless it is the only one.
///
/// The basis of each level begins with that of the level below, so a number keeps its meaning as the tower grows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Element(pub(super) Vec<RBig>);

impl Element {
    pub(super) fn new(mut coordinates: Vec<RBig>) -> Self {
        let last = coordinates.iter().rposition(|c| !c.is_zero());
        let length = last.unwrap_or(0) + 1;
        coordinates.resize(length, RBig::ZERO);
        Self(coordinates)
    }

    pub(super) fn integer(n: impl Into<RBig>) -> Self {
        Self(vec![n.into()])
    }

    pub(super) fn basis(place: usize) -> Self {
        let mut coordinates = vec![RBig::ZERO; place];
        coordinates.push(RBig::ONE);
        Self(coordinates)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0 == [RBig::ZERO]
    }

    /// As a polynomial in the root of a level that stands on a field of the given degree.
    pub(super) fn coefficients(&self, degree_below: usize) -> Vec<Self> {
        self.0
            .chunks(degree_below)
            .map(|chunk| Self::new(chunk.to_vec()))
            .collect()
    }

    pub(super) fn from_coefficients(coefficients: Vec<Self>, degree_below: usize) -> Self {
        let mut coordinates = Vec::new();
        for (power, coefficient) in coefficients.into_iter().enumerate() {
            coordinates.resize(power * degree_below, RBig::ZERO);
            coordinates.extend(coefficient.0);
        }
        Self::new(coordinates)
    }
}
