//! The tower itself: each level's polynomial, and the complex root of it that is meant.

use dashu_int::UBig;

use super::element::Element;
use crate::algebra::radicals::exact::{Arithmetic, Fuel, factoring_hints};
use crate::runtime::{Error, Result};

/// Twice 64, so that a square root can still be sought in a field of degree 64.
const MOST_DEGREE: usize = 128;

/// The complex number z with z^index = radicand whose argument is about `argument`.
#[derive(Clone)]
pub(super) struct Root {
    pub(super) radicand: Element,
    pub(super) index: usize,
    pub(super) argument: f64,
}

/// A root that has been taken, and the number of the tower that it is.
#[derive(Clone)]
pub(super) struct Taken {
    pub(super) root: Root,
    pub(super) value: Element,
}

#[derive(Clone)]
pub(super) struct Level {
    pub(super) degree_below: usize,
    /// Monic, over the field below, and constant term first.
    pub(super) polynomial: Vec<Element>,
}

impl Level {
    pub(super) fn generator(&self) -> Element {
        Element::basis(self.degree_below)
    }

    pub(super) fn degree(&self) -> usize {
        self.degree_below * (self.polynomial.len() - 1)
    }
}

#[derive(Clone, Default)]
pub(crate) struct RadicalField {
    pub(super) levels: Vec<Level>,
    /// The complex number that generates each level.
    pub(super) roots: Vec<Root>,
    /// Every root that has been taken, whether or not it needed a level.
    pub(super) taken: Vec<Taken>,
    pub(super) fuel: Fuel,
}

impl RadicalField {
    /// Q, with more work allowed than input gets.
    pub(crate) fn patient() -> Self {
        Self {
            fuel: Fuel::ample(),
            ..Self::default()
        }
    }

    pub(crate) fn degree(&self) -> usize {
        self.levels.last().map_or(1, Level::degree)
    }

    /// Whether a number of this tower, or of one that has grown from it, is in this one.
    pub(crate) fn holds(&self, number: &Element) -> bool {
        number.0.len() <= self.degree()
    }

    /// The levels that lie in C, where roots can be taken, with a new allowance of work.
    pub(crate) fn without_formal_root(mut self) -> Self {
        self.levels.truncate(self.roots.len());
        self.fuel = Fuel::ample();
        self
    }

    /// The numerators and denominators of the rational radicands, which help to factor what is made from them.
    pub(crate) fn hints(&self) -> Vec<UBig> {
        let radicands = self.roots.iter().map(|root| &root.radicand);
        factoring_hints(radicands.filter_map(Self::as_rational))
    }

    /// The index of the lowest level that holds a number with so many coordinates, unless it is rational.
    pub(super) fn level_of(&self, length: usize) -> Option<usize> {
        self.levels
            .iter()
            .rposition(|level| level.degree_below < length)
    }

    pub(super) fn check_degree(&self, relative_degree: u64) -> Result<()> {
        if relative_degree > (MOST_DEGREE / self.degree()) as u64 {
            return Err(Error::Unsupported(format!(
                "roots whose degrees multiply to more than {MOST_DEGREE} are not supported, unless all are square roots"
            )));
        }
        Ok(())
    }

    /// Allows more work if a level of this degree takes the tower to the highest degrees that are supported.
    pub(super) fn allow_for(&self, relative_degree: usize) {
        let highest = MOST_DEGREE / 4 + 1..=MOST_DEGREE / 2;
        if highest.contains(&(self.degree() * relative_degree)) {
            self.fuel.raise();
        }
    }
}
