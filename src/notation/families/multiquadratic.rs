//! The names of multiquadratic fields.

use dashu_int::IBig;

use super::Named;
use crate::arith::integer::push_big;
use crate::class_group::Solution;
use crate::families::Member;
use crate::families::multiquadratic::Multiquadratic;

/// The report breaks the list of radicands, of which there may be 255, into lines of this many.
const RADICANDS_IN_A_LINE: usize = 8;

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
        let mut lines = Vec::new();
        for line in spelt.chunks(RADICANDS_IN_A_LINE) {
            lines.push(line.join(", "));
        }
        vec![("radicands", lines.join(",\n"))]
    }

    fn name_has_comma(&self) -> bool {
        true
    }
}
