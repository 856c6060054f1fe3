//! What the report tells of the units of a real cyclic quartic field: the quantities of Yoshino's table, as values.

use dashu_int::UBig;

use crate::ring::{Number, Product};

/// A number [u, v]/denominator of a real cyclic quartic field, where [u, v] = (u + v₀Ω + v₁Ω′)/2.
#[derive(Clone, Debug)]
pub(crate) struct HasseCoordinates {
    /// A number of the quadratic subfield.
    pub(crate) u: Number,
    /// The Gaussian integer v₀ + v₁i.
    pub(crate) v: Number,
    pub(crate) denominator: UBig,
}

/// A unit in Hasse's coordinates.
#[derive(Clone, Debug)]
pub(crate) enum HasseUnit {
    /// Multiplied out, and also as a polynomial in the root of the field's polynomial.
    Whole {
        coordinates: HasseCoordinates,
        in_root: Number,
    },
    /// The α of the compact representation (…(α₀²·α₁)²…)²·α_k.
    Compact(Vec<HasseCoordinates>),
}

/// Hasse's Ω or Ω′. It is ±α or ±β, where α > β are √(G(f ± |a|√f)/2).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Omega {
    pub(crate) approximation: f64,
    pub(crate) is_alpha: bool,
}

/// The quantities of Yoshino's table, for one real cyclic quartic field.
#[derive(Clone, Debug)]
pub(crate) struct HasseUnits {
    /// Hasse's F.
    pub(crate) conductor: u64,
    /// Hasse's f.
    pub(crate) subfield_discriminant: i64,
    /// The Gaussian integer a + bi of norm f.
    pub(crate) basis_number: Number,
    /// The fundamental unit of the quadratic subfield.
    pub(crate) epsilon: Product,
    /// Ω and Ω′.
    pub(crate) omegas: [Omega; 2],
    /// The relative fundamental unit E.
    pub(crate) relative: HasseUnit,
    /// E*, which exists just when the unit index Q_K is 2.
    pub(crate) star: Option<HasseUnit>,
}
