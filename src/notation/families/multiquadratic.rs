//! The names of multiquadratic fields.

use dashu_int::IBig;

use super::Named;
use crate::arith::integer::push_big;
use crate::class_group::Solution;
use crate::families::Member;
use crate::families::multiquadratic::Multiquadratic;

impl Named for Multiquadratic {
    fn write_name(&self, out: &mut String) {
        for (index, &radicand) in self.basis.iter().enumerate() {
            out.push_str(if index == 0 { "Q(" } else { "," });
            out.push_str("sqrt(");
            push_big(out, &self.value(radicand));
            out.push(')');
        }
        out.push(')');
    }

    fn kind(&self) -> String {
        let sign = if self.is_real() { "real" } else { "imaginary" };
        if self.basis.len() == 2 {
            format!("{sign} biquadratic field")
        } else {
            format!("{sign} multiquadratic field of degree {}", self.degree())
        }
    }

    fn particulars(&self, _: &Solution) -> Vec<(&'static str, String)> {
        let spelt: Vec<String> = self.radicands().iter().map(IBig::to_string).collect();
        vec![(
            "radicands",
            spelt
                .chunks(8)
                .map(|line| line.join(", "))
                .collect::<Vec<_>>()
                .join(",\n"),
        )]
    }

    fn name_has_comma(&self) -> bool {
        true
    }
}
