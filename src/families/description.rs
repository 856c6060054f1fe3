//! A field, as a member of the one family that it is assigned to.

use super::cyclic_quartic::CyclicQuartic;
use super::general::NumberField;
use super::member::Member;
use super::multiquadratic::Multiquadratic;
use super::quadratic::Quadratic;
use super::relative_quadratic::RelativeQuadratic;

/// One entry for each family.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Description {
    Quadratic(Quadratic),
    CyclicQuartic(CyclicQuartic),
    /// Never biquadratic.
    RelativeQuadratic(RelativeQuadratic),
    Multiquadratic(Multiquadratic),
    /// Of degree 3 or more, and in none of the families or past their limits.
    General(NumberField),
}

impl Description {
    #[inline]
    pub(crate) fn member(&self) -> &dyn Member {
        match self {
            Self::Quadratic(order) => order.member(),
            Self::CyclicQuartic(field) => field,
            Self::RelativeQuadratic(field) => field,
            Self::Multiquadratic(field) => field,
            Self::General(field) => field,
        }
    }
}
