//! Class numbers, class groups, units and regulators of number fields, fast and with proof.
//!
//! Read a [`Field`] from text and ask for its [`Invariants`], or list a whole [`Family`] with a [`Table`].
//! [`Options`] say what to compute, and every answer says what it rests on: see [`Proof`].
//! A [`Ring`] and its [`ClassGroup`] compute with numbers and ideals, a [`Form`] is a binary quadratic form, and an
//! [`Equation`] of degree 2 is solved in integers. A [`Certificate`] lets others check a class group.
//!
//! ```
//! use classnum::{Field, Options, Proof};
//!
//! let field: Field = "Q(sqrt(-4027))".parse()?;
//! let invariants = field.invariants(&Options::new())?;
//! assert_eq!(invariants.class_group().unwrap(), [3, 3]);
//! assert_eq!(invariants.proof(), Proof::Proved);
//! # Ok::<(), classnum::Error>(())
//! ```

// Some of what the lower layers offer is used only by the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algebra;
mod analytic;
mod arith;
mod class_group;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod families;
mod field;
mod notation;
mod papers;
mod ring;
mod runtime;
mod survey;
#[cfg(test)]
mod testing;

/// Runs the README's Rust example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

pub use crate::arith::decimal::Decimal;
pub use crate::arith::integer::Integer;
pub use crate::class_group::{Proof, ProofMode};
pub use crate::field::{
    Certificate, ClassGroup, Column, Element, Equation, Field, Form, FormClass, Generator, Ideal,
    Invariants, Options, Pell, PowerProduct, Reader, ResidueGroup, Ring, Solutions,
};
pub use crate::runtime::{Cancel, Error, Progress, Result, Status};
pub use crate::survey::{Classification, Classified, Family, OrderRow, Orders, Rows, Table};
