//! Text in and text out.
//!
//! The lexer, the syntax and the expressions turn what a user typed into values. The spellings and the scripts turn
//! values back into text. The mathematics below this layer passes only values.

pub(crate) mod certificate;
mod characters;
pub(crate) mod constructor;
pub(crate) mod equation;
pub(crate) mod expression;
pub(crate) mod families;
pub(crate) mod fraction;
pub(crate) mod ideal;
pub(crate) mod lexer;
pub(crate) mod printing;
pub(crate) mod read;
pub(crate) mod refinement;
mod scope;
#[cfg(feature = "cli")]
pub(crate) mod script;
pub(crate) mod spelling;
pub(crate) mod statement;
pub(crate) mod syntax;
pub(crate) mod typography;

pub(crate) use self::expression::parse_integer;
pub(crate) use self::families::{Named, named};
pub(crate) use self::lexer::{LONGEST_INPUT, split_outside_brackets};
