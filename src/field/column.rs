//! The names of the invariants.

use std::fmt;
use std::str::FromStr;

use crate::class_group::Wanted;
use crate::runtime::Error;

/// Defines [`Column`] from one list, which gives each its name and the flags of [`Wanted`] that it needs.
macro_rules! columns {
    ($($(#[$doc:meta])* $variant:ident $name:literal $(wants $flag:ident)*,)*) => {
        /// An invariant that can be asked for. It parses from, and prints as, its name in the command's output.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Column {
            $($(#[$doc])* $variant,)*
        }

        impl Column {
            /// Every column.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name in the command's output, such as `class_number`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub(crate) fn add_to(self, wanted: &mut Wanted) {
                match self {
                    $(Self::$variant => { $(wanted.$flag = true;)* })*
                }
            }
        }
    };
}

columns! {
    /// The canonical spelling.
    Field "field",
    /// A monic defining polynomial.
    Polynomial "polynomial",
    /// The degree over Q.
    Degree "degree",
    /// The signed discriminant.
    Discriminant "discriminant",
    /// The conductor of an abelian field.
    Conductor "conductor",
    /// The conductor of a quadratic order in its field.
    OrderConductor "order_conductor",
    /// The unique (A, B, C, D) of a cyclic quartic field Q(√(A(D + B√D))).
    Parameters "parameters",
    /// The Conrey label of the character of a cyclic field of degree 3 or more.
    Character "character",
    /// The complete radicand list of a multiquadratic field.
    Radicands "radicands",
    /// The order of the class group.
    ClassNumber "class_number" wants class_number,
    /// The invariant factors of the class group.
    ClassGroup "class_group" wants class_group,
    /// A generator for each invariant factor.
    Generators "generators" wants generators,
    /// The order of the narrow class group.
    NarrowClassNumber "narrow_class_number" wants narrow_class_number,
    /// The invariant factors of the narrow class group.
    NarrowClassGroup "narrow_class_group" wants narrow_class_group,
    /// h over that of the field, in degree 2 and for an order or a modulus; otherwise h over that of the real subfield, for a CM field.
    RelativeClassNumber "relative_class_number" wants relative_class_number,
    /// The regulator.
    Regulator "regulator" wants regulator,
    /// A system of fundamental units.
    Units "units" wants units,
    /// The number of roots of unity.
    TorsionOrder "torsion_order",
    /// The norm of the fundamental unit of a real quadratic order.
    UnitNorm "unit_norm" wants unit_norm,
    /// Hasse's unit index of a cyclic quartic or imaginary abelian field, or Kuroda's of a multiquadratic one: that of the product of the
    /// quadratic subfields' unit groups, roots of unity included. For an order that is not maximal, or for a modulus, the index in the field's units of those in the order, or of those that are 1 modulo it.
    UnitIndex "unit_index" wants unit_index,
    /// Whether the other values are proved or assume GRH.
    Proof "proof",
    /// Why the class number or group is missing, if it was asked for and the field is past a limit.
    Note "note",
    /// The numbers r₁ and r₂ of real and complex places.
    Signature "signature",
    /// The LMFDB's label of the Galois group, in degree 2 to 4.
    GaloisGroup "galois_group",
    /// The rank over F₂ of the signs of the units at the real places.
    UnitSignatureRank "unit_signature_rank" wants class_number wants narrow_class_number,
    /// A basis over Z of the ring of integers, or of an order, in Hermite's form.
    IntegralBasis "integral_basis",
    /// The index of an order in the ring of all integers.
    OrderIndex "order_index",
    /// The conductor of an order, as an ideal of the ring of all integers.
    ConductorIdeal "conductor_ideal",
    /// Bounds under GRH on the class number of an imaginary quadratic order. They are computed only if they are named.
    ClassNumberBounds "class_number_bounds",
}

impl Column {
    /// Those that are printed for a field if none are named. Scripts may count on them, so later columns are left out.
    pub(crate) const USUAL: &[Self] = Self::ALL.split_at(Self::Signature as usize).0;
}

impl FromStr for Column {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        for &column in Self::ALL {
            if column.name() == name {
                return Ok(column);
            }
        }
        let names: Vec<&str> = Self::ALL.iter().map(|column| column.name()).collect();
        Err(Error::Invalid(format!(
            "unknown column {name:?}; the columns are {}",
            names.join(", ")
        )))
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
