//! The column of bounds on a class number, which can be had where nothing else can.

use super::{Column, Description, Field, Invariants};
use crate::class_group::{Bounds, Proof, ProofMode, Request};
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

/// What it means for the bounds that these columns were named.
pub(super) fn bounds_among(columns: &[Column]) -> Bounds {
    if !columns.contains(&Column::ClassNumberBounds) {
        Bounds::Unwanted
    } else if columns
        .iter()
        .all(|column| WITHOUT_FACTORS.contains(column))
    {
        Bounds::Alone
    } else {
        Bounds::Too
    }
}

impl Field {
    pub(super) fn is_imaginary_quadratic(&self) -> bool {
        matches!(self, Self(Description::Quadratic(_), None))
            && self.member().discriminant() < 0.into()
    }
}

impl Invariants {
    /// Adds the bounds, if they are wanted and the field has them. They rest on GRH, unless a class number is seen to obey them.
    #[inline]
    pub(crate) fn add_bounds(&mut self, request: &Request) -> Result<()> {
        if request.bounds == Bounds::Unwanted || !self.field.is_imaginary_quadratic() {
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
