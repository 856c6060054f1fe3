//! Exact numbers of a field, in any degree, as the families hand them up.
//!
//! A [`Number`] is a rational combination of products of [`Radical`]s. A [`Product`] is a number that is kept as a
//! product of powers, because it is too large to multiply out. A [`Definition`] ties a radical to a root of the field's
//! polynomial, so that numbers from different methods can be combined.

pub(crate) mod canonical;
pub(crate) mod ideal;
pub(crate) mod index;
pub(crate) mod integers;
mod number;
pub(crate) mod order;
mod power_basis;
pub(crate) mod prime;
mod product;
mod radical;
pub(crate) mod representative;
pub(crate) mod roots;
pub(crate) mod table;

pub(crate) use self::number::{Monomial, Number};
pub(crate) use self::power_basis::PowerBasis;
pub(crate) use self::product::Product;
pub(crate) use self::radical::{Definition, InRoot, Radical};
pub(crate) use self::representative::Representative;
