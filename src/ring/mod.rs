//! The arithmetic of one number field.
//!
//! Half of this layer is the values that the families hand up, in any degree. A [`Number`] is a rational combination of
//! products of [`Radical`]s. A [`Product`] is a number that is kept as a product of powers, because it is too large to
//! multiply out. A [`Definition`] ties a radical to a root of the field's polynomial, and with those a [`PowerBasis`]
//! adds and multiplies numbers that come from different methods.
//!
//! The other half is the ring of integers of a field of degree 3 or more. An [`order`] is known by its multiplication
//! [`table`], and is enlarged until it is the ring of all [`integers`]. The [`roots`] of the polynomial embed that in
//! Minkowski's space. It has [`prime`] ideals on words, and any [`ideal`] in Hermite's form.
//!
//! For arithmetic with the answer, that half also serves any order. It adds any [`element`] of the field with the
//! logarithms and the [`signs`] of its [`conjugates`], and [`fractional`] ideals with their [`factorisation`]. For ray classes
//! it has the [`residues`] modulo an ideal, and a [`suborder`] with its conductor.

pub(crate) mod canonical;
mod conjugates;
mod definition;
pub(crate) mod element;
mod factorisation;
pub(crate) mod fractional;
pub(crate) mod ideal;
pub(crate) mod index;
pub(crate) mod integers;
mod number;
pub(crate) mod order;
mod power_basis;
pub(crate) mod prime;
mod product;
mod representative;
pub(crate) mod residues;
mod roots;
mod signs;
mod small_generator;
pub(crate) mod suborder;
pub(crate) mod table;
mod torsion;
pub(crate) mod words;

pub(crate) use self::definition::{Definition, InRoot};
pub(crate) use self::number::{Monomial, Number, Radical};
pub(crate) use self::power_basis::PowerBasis;
pub(crate) use self::product::Product;
pub(crate) use self::representative::Representative;
pub(crate) use self::roots::{Centres, centres, root_bits};
