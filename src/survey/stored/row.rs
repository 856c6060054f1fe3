//! One row of a stored table. Nothing in it is trusted.

use dashu_int::{IBig, UBig};

use super::regulator::Regulator;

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
}

impl Row {
    #[inline]
    pub(crate) fn count(&self, column: Count) -> Option<&UBig> {
        self.counts[column as usize].as_ref()
    }

    #[inline]
    pub(crate) fn label(&self, column: Label) -> Option<&str> {
        Some(self.labels[column as usize].as_str()).filter(|text| !text.is_empty())
    }

    /// From its own column, or else from the class group.
    #[inline]
    pub(crate) fn class_number(&self) -> Option<UBig> {
        self.count(Count::ClassNumber)
            .cloned()
            .or_else(|| Some(self.class_group.as_ref()?.iter().product()))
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
        let name = (self.label(Label::Field).map(str::to_owned))
            .or_else(|| {
                self.count(Count::Psi)
                    .and(self.count(Count::OrderConductor))
                    .map(|f| format!("conductor {f}"))
            })
            .or_else(|| self.label(Label::Polynomial).map(str::to_owned))
            .or_else(|| {
                self.discriminant
                    .as_ref()
                    .map(|d| format!("discriminant {d}"))
            })
            .or_else(|| {
                self.count(Count::Conductor)
                    .or(self.count(Count::OrderConductor))
                    .map(|f| format!("conductor {f}"))
            })?;
        Some(if name.len() > 200 {
            name.chars().take(200).chain("...".chars()).collect()
        } else {
            name
        })
    }
}
