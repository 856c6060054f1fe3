//! One row of a stored table. Nothing in it is trusted.

use dashu_int::{IBig, UBig};

use super::regulator::Regulator;

/// A message cuts a name after so many characters, so that it stays readable.
const LONGEST_NAME: usize = 200;

/// A column of positive integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Degree,
    Conductor,
    OrderConductor,
    ClassNumber,
    NarrowClassNumber,
    RelativeClassNumber,
    TorsionOrder,
    UnitIndex,
    Psi,
    Phi,
    IrregularityIndex,
}

impl Count {
    pub(crate) const ALL: [(Self, &str); 11] = [
        (Self::Degree, "degree"),
        (Self::Conductor, "conductor"),
        (Self::OrderConductor, "order_conductor"),
        (Self::ClassNumber, "class_number"),
        (Self::NarrowClassNumber, "narrow_class_number"),
        (Self::RelativeClassNumber, "relative_class_number"),
        (Self::TorsionOrder, "torsion_order"),
        (Self::UnitIndex, "unit_index"),
        (Self::Psi, "psi"),
        (Self::Phi, "phi"),
        (Self::IrregularityIndex, "irregularity_index"),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// A column of text that describes the field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Field,
    Polynomial,
    Parameters,
    Character,
    Radicands,
}

impl Label {
    pub(crate) const ALL: [(Self, &str); 5] = [
        (Self::Field, "field"),
        (Self::Polynomial, "polynomial"),
        (Self::Parameters, "parameters"),
        (Self::Character, "character"),
        (Self::Radicands, "radicands"),
    ];
}

/// The columns that are kept as they were written, and that `verify` reports as not checked.
pub(crate) const UNCHECKED: [&str; 7] = [
    "signature",
    "galois_group",
    "unit_signature_rank",
    "integral_basis",
    "order_index",
    "conductor_ideal",
    "class_number_bounds",
];

/// The cells of a row. One that is empty, or whose column is absent, is `None` or an empty string.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub(crate) line: u64,
    pub(crate) labels: [String; Label::ALL.len()],
    pub(crate) counts: [Option<UBig>; Count::ALL.len()],
    pub(crate) discriminant: Option<IBig>,
    /// Factors that are all at least 2.
    pub(crate) class_group: Option<Vec<UBig>>,
    pub(crate) narrow_class_group: Option<Vec<UBig>>,
    pub(crate) regulator: Option<Regulator>,
    pub(crate) unit_norm: Option<i8>,
    pub(crate) is_proved: Option<bool>,
    /// These three are as they were written.
    pub(crate) units: String,
    pub(crate) generators: String,
    pub(crate) note: String,
    /// The cells of the [`UNCHECKED`] columns. It is empty for a table that has none of them.
    pub(crate) unchecked: Vec<String>,
}

impl Row {
    #[inline]
    pub(crate) fn count(&self, column: Count) -> Option<&UBig> {
        self.counts[column as usize].as_ref()
    }

    #[inline]
    pub(crate) fn label(&self, column: Label) -> Option<&str> {
        let text = self.labels[column as usize].as_str();
        (!text.is_empty()).then_some(text)
    }

    /// From its own column, or else from the class group.
    #[inline]
    pub(crate) fn class_number(&self) -> Option<UBig> {
        if let Some(class_number) = self.count(Count::ClassNumber) {
            return Some(class_number.clone());
        }
        let factors = self.class_group.as_ref()?;
        Some(factors.iter().product())
    }

    /// Takes what [`Row::name`] needs from another row, mostly without allocating.
    pub(crate) fn copy_name_from(&mut self, other: &Self) {
        self.line = other.line;
        self.labels.clone_from(&other.labels);
        self.counts.clone_from(&other.counts);
        self.discriminant.clone_from(&other.discriminant);
    }

    /// What to call it in a message.
    pub(crate) fn name(&self) -> Option<String> {
        let name = self.full_name()?;
        if name.len() <= LONGEST_NAME {
            return Some(name);
        }
        let start: String = name.chars().take(LONGEST_NAME).collect();
        Some(start + "...")
    }

    fn full_name(&self) -> Option<String> {
        if let Some(field) = self.label(Label::Field) {
            return Some(field.to_owned());
        }
        let order_conductor = self.count(Count::OrderConductor);
        // The column ψ marks a table of the orders of one field.
        if self.count(Count::Psi).is_some()
            && let Some(conductor) = order_conductor
        {
            return Some(format!("conductor {conductor}"));
        }
        if let Some(polynomial) = self.label(Label::Polynomial) {
            return Some(polynomial.to_owned());
        }
        if let Some(discriminant) = &self.discriminant {
            return Some(format!("discriminant {discriminant}"));
        }
        let conductor = self.count(Count::Conductor).or(order_conductor)?;
        Some(format!("conductor {conductor}"))
    }
}
