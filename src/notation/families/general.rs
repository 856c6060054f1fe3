//! The names of fields that belong to no family.

use dashu_int::IBig;

use super::Named;
use crate::algebra::matrices::linear::unit_vector;
use crate::class_group::Solution;
use crate::families::Member;
use crate::families::general::NumberField;
use crate::notation::spelling;

impl Named for NumberField {
    fn write_name(&self, out: &mut String) {
        out.push_str(&spelling::polynomial(&self.polynomial()));
    }

    fn kind(&self) -> String {
        let signature = match (self.degree(), self.integers().real_places()) {
            (3, 1) => "complex",
            (_, 0) => "totally imaginary",
            (_, 2) => "mixed",
            _ => "totally real",
        };
        let group = if self.conductor().is_some() {
            " cyclic"
        } else {
            ""
        };
        let subfield = self
            .subfield()
            .map(|m| format!(", quadratic over Q(sqrt({m}))"))
            .unwrap_or_default();
        format!(
            "{signature}{group} {} field{subfield}",
            if self.degree() == 3 {
                "cubic"
            } else {
                "quartic"
            }
        )
    }

    fn particulars(&self, _: &Solution) -> Vec<(&'static str, String)> {
        let integers = self.integers();
        let generator = self.generator();
        let (n, real) = (integers.degree(), integers.real_places());
        let basis: Vec<String> = (0..n)
            .map(|k| spelling::number(&generator.number(&unit_vector(n, k), &IBig::ONE)))
            .collect();
        vec![
            (
                "signature",
                format!("{real} real, {} complex", (n - real) / 2),
            ),
            ("integral basis", basis.join(", ")),
        ]
    }
}
