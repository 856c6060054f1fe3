//! The column of bounds on a class number, which can be had where nothing else can.

use super::{Column, Description, Field, Invariants};
use crate::class_group::{Proof, ProofMode, Request, Wanted};
use crate::families::quadratic::class_number_bounds;
use crate::runtime::{Error, Result, verify};

/// The columns that a quadratic order has without the factors of its discriminant.
const WITHOUT_FACTORS: [Column; 10] = [
    Column::ClassNumberBounds,
    Column::Field,
    Column::Polynomial,
    Column::Degree,
    Column::Discriminant,
    Column::Signature,
    Column::GaloisGroup,
    Column::TorsionOrder,
    Column::Proof,
    Column::Note,
];

pub(super) fn need_no_factors(columns: &[Column]) -> bool {
    columns
        .iter()
        .all(|column| WITHOUT_FACTORS.contains(column))
}

impl Field {
    /// Whether this is a quadratic order that solving would only factor, which may take hours, for no column that is named.
    pub(super) fn has_nothing_to_solve(&self, request: &Request) -> bool {
        request.needs_no_factors
            && request.wanted == Wanted::default()
            && matches!(self, Self(Description::Quadratic(_), None))
            && (request.bounds || !self.is_factored())
    }

    fn is_imaginary_quadratic(&self) -> bool {
        matches!(self, Self(Description::Quadratic(_), None))
            && self.member().discriminant() < 0.into()
    }
}

impl Invariants {
    /// Adds the bounds, if they are wanted and the field has them. They rest on GRH, unless a class number is seen to obey them.
    #[inline]
    pub(crate) fn add_bounds(&mut self, request: &Request) -> Result<()> {
        if !request.bounds || !self.field.is_imaginary_quadratic() {
            return Ok(());
        }
        let [low, high] = class_number_bounds(&self.field.member().discriminant());
        match &self.solution.class_number {
            Some(h) => verify(
                (&low..=&high).contains(&h),
                "a class number contradicts the Euler product",
            )?,
            None if request.proof == ProofMode::Proved => {
                return Err(Error::Limit(
                    "class_number_bounds rests on GRH, and is proved only together with class_number".into(),
                ));
            }
            None => self.solution.proof = Proof::Grh,
        }
        self.solution.class_number_bounds = Some(Box::new([low, high]));
        Ok(())
    }
}
