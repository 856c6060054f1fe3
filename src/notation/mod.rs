//! Text in and text out.

pub(crate) mod constructor;
pub(crate) mod expression;
pub(crate) mod families;
pub(crate) mod fraction;
pub(crate) mod lexer;
pub(crate) mod printing;
pub(crate) mod read;
pub(crate) mod spelling;
pub(crate) mod statement;
pub(crate) mod syntax;
pub(crate) mod typography;

pub(crate) use self::expression::parse_integer;
pub(crate) use self::families::{Named, named};
pub(crate) use self::lexer::{LONGEST_INPUT, split_outside_brackets};
