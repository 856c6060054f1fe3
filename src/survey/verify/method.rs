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
    /// The name of its check.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Forms => "sample_forms",
            Self::UnitPowers => "sample_unit_powers",
            Self::Formula => "sample_formula",
            Self::EulerProduct => "sample_euler_product",
            Self::Again => "sample_repeated",
        }
    }

    /// What its check shows.
    pub(super) fn detail(self) -> &'static str {
        match self {
            Self::Forms => "by listing all reduced forms (independent)",
            Self::UnitPowers => "by powers of the unit modulo the conductor (independent)",
            Self::Formula => "hR to 7 digits by the analytic class number formula (independent)",
            Self::EulerProduct => "hR to 2% by an Euler product (independent, heuristic)",
            Self::Again => "each on its own, with code that the table shares (not independent)",
        }
    }

    pub(super) fn found(self, complaint: Option<String>) -> Finding {
        Finding {
            method: self,
            complaint,
        }
    }
}

/// A method that was applied to a row, and what it found wrong.
pub(super) struct Finding {
    pub(super) method: Method,
    pub(super) complaint: Option<String>,
}
