//! The ways in which one row is recomputed on its own.

/// A way to recompute a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Method {
    Forms,
    UnitPowers,
    Formula,
    EulerProduct,
    Again,
}

impl Method {
    /// The name of its check, and what that shows.
    pub(super) fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Forms => ("sample_forms", "by listing all reduced forms (independent)"),
            Self::UnitPowers => (
                "sample_unit_powers",
                "by powers of the unit modulo the conductor (independent)",
            ),
            Self::Formula => (
                "sample_formula",
                "hR to 7 digits by the analytic class number formula (independent)",
            ),
            Self::EulerProduct => (
                "sample_euler_product",
                "hR to 2% by an Euler product (independent, heuristic)",
            ),
            Self::Again => (
                "sample_repeated",
                "each on its own, with code that the table shares (not independent)",
            ),
        }
    }
}

/// A method that was applied to a row, and what it found wrong.
pub(super) type Finding = (Method, Option<String>);
