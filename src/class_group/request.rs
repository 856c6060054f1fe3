//! What a caller asks of a family.

use std::fmt;
use std::sync::Arc;

use super::screen::Screen;
use crate::arith::quadratic_sieve::journal::Journal;
use crate::runtime::{Cancel, Error, Result, Workers};

/// What an answer rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// Correct with no hypothesis.
    #[default]
    Proved,
    /// Correct if the generalised Riemann hypothesis holds.
    Grh,
}

impl Proof {
    /// What two results rest on together.
    pub(crate) fn and(self, other: Self) -> Self {
        if self == Self::Proved { other } else { self }
    }

    /// `proved` or `grh`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Grh => "grh",
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How much time a proof is worth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProofMode {
    /// Prove whatever is cheap to prove.
    #[default]
    Auto,
    /// Prove everything, or fail with [`Error::Limit`].
    Proved,
    /// Take the fastest route, even if it assumes GRH.
    Grh,
}

/// The values that cost something. Each flag asks for one; a family works out what else that takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wanted {
    pub(crate) class_number: bool,
    pub(crate) class_group: bool,
    pub(crate) generators: bool,
    pub(crate) narrow_class_number: bool,
    pub(crate) narrow_class_group: bool,
    pub(crate) relative_class_number: bool,
    pub(crate) regulator: bool,
    pub(crate) units: bool,
    pub(crate) unit_norm: bool,
    pub(crate) unit_index: bool,
    pub(crate) particulars: bool,
}

impl Wanted {
    #[cfg(test)]
    pub(crate) const ALL: Self = Self {
        class_number: true,
        class_group: true,
        generators: true,
        narrow_class_number: true,
        narrow_class_group: true,
        relative_class_number: true,
        regulator: true,
        units: true,
        unit_norm: true,
        unit_index: true,
        particulars: true,
    };

    /// Whether anything about ideal classes is asked for.
    pub(crate) fn classes(&self) -> bool {
        self.relative_class_number || self.full_class_number()
    }

    /// Whether that takes the class number itself, and not only a quotient.
    pub(crate) fn full_class_number(&self) -> bool {
        self.class_number || self.narrow_class_number || self.structure()
    }

    /// Whether anything is asked for that the order of a group does not decide.
    pub(crate) fn structure(&self) -> bool {
        self.class_group || self.generators || self.narrow_class_group
    }
}

#[derive(Clone)]
pub(crate) struct Request {
    pub(crate) wanted: Wanted,
    /// Whether nobody has named those values. A family then leaves out what would take it far longer than the rest.
    pub(crate) is_routine: bool,
    pub(crate) proof: ProofMode,
    /// Significant digits of the regulator.
    pub(crate) digits: u32,
    /// Whether to multiply huge units out.
    pub(crate) expand: bool,
    pub(crate) cancel: Cancel,
    /// The threads for one field. A table gives each field one.
    pub(crate) threads: usize,
    /// Only a table reads this, and passes it on for its own rows. Their subfields inherit the request.
    pub(crate) screen: Option<Arc<Screen>>,
    /// Whether the bounds on a class number were named. Only the field that the user named reads this, and not its subfields.
    pub(crate) bounds: bool,
    /// Whether a quadratic order has each named column without the factors of its discriminant.
    pub(crate) needs_no_factors: bool,
    /// Where the relations of a large quadratic discriminant are kept.
    pub(crate) journal: Option<Arc<dyn Journal>>,
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request")
            .field("proof", &self.proof)
            .field("digits", &self.digits)
            .field("expand", &self.expand)
            .finish_non_exhaustive()
    }
}

impl Request {
    const MOST_DIGITS: u32 = 10_000;

    /// Units with more digits than this are written as products of powers, unless `expand` is set.
    const SHORT_UNIT_DIGITS: f64 = 200.0;

    /// Multiplying out and printing a unit of this many digits takes some seconds.
    pub(crate) const LONGEST_UNIT_DIGITS: f64 = 1e7;

    pub(crate) fn new(wanted: Wanted) -> Self {
        Self {
            wanted,
            is_routine: false,
            proof: ProofMode::Auto,
            digits: 15,
            expand: false,
            cancel: Cancel::new(),
            threads: 1,
            screen: None,
            bounds: false,
            needs_no_factors: false,
            journal: None,
        }
    }

    pub(crate) fn workers(&self) -> Workers {
        Workers {
            threads: self.threads,
            cancel: self.cancel.clone(),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.digits {
            0 => Err(Error::Invalid(
                "the number of digits must be at least 1".into(),
            )),
            1..=Self::MOST_DIGITS => self.cancel.check(),
            _ => Err(Error::Limit(format!(
                "at most {} digits of a regulator can be given",
                Self::MOST_DIGITS
            ))),
        }
    }

    /// Refuses to multiply out `what`, a number with this natural logarithm, if it passes the limit.
    pub(crate) fn check_digits(logarithm: f64, what: &str) -> Result<()> {
        let digits = logarithm * std::f64::consts::LOG10_E;
        if digits > Self::LONGEST_UNIT_DIGITS {
            return Err(Error::Limit(format!(
                "{what} has about {digits:.0} digits: the limit is 10^7"
            )));
        }
        Ok(())
    }

    /// Whether a unit with this natural logarithm is to be multiplied out.
    pub(crate) fn expands(&self, logarithm: f64) -> Result<bool> {
        let digits = logarithm * std::f64::consts::LOG10_E;
        if self.expand && digits > Self::LONGEST_UNIT_DIGITS {
            return Err(Error::Limit(format!(
                "the unit has about {digits:.0} digits, too many to expand: the limit is 10^7"
            )));
        }
        Ok(self.expand || digits <= Self::SHORT_UNIT_DIGITS)
    }
}
