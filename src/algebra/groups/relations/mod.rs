//! An abelian group from generators and sparse relations: its order, its structure, and the relations' dependencies.
//!
//! It knows nothing of where the relations come from. `filter`, `sparse` and `elimination` shrink the matrix to a small dense
//! one. `determinant` solves linear systems in that, with `echelon`, `lifting` and the bound of `volume`, and `presentation` finds
//! the group's order from them. Then `smith` gives the structure, and `units` reduces the dependencies. A `dictionary` gives
//! discrete logarithms. `exponent` is a shortcut for a group in which one can compute, and so check a guess.
//! `docs/methods/relations.md` describes the steps.

mod determinant;
mod dictionary;
mod echelon;
mod elimination;
mod exponent;
mod filter;
mod lifting;
mod presentation;
pub(crate) mod smith;
mod sparse;
mod units;
mod volume;

pub(crate) use self::dictionary::Dictionary;
pub(crate) use self::exponent::guess_exponent;
pub(crate) use self::filter::{Filtered, filter};
pub(crate) use self::presentation::Presentation;
pub(crate) use self::smith::{Cyclic, cyclic_factors};
pub(crate) use self::sparse::{Row, merged};
pub(crate) use self::units::{Logarithmic, Units, add_multiple, regulator_of};
