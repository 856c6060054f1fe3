//! The names of cyclic quartic fields.

use super::Named;
use crate::arith::integer::push_word;
use crate::class_group::Solution;
use crate::families::cyclic_quartic::CyclicQuartic;

impl Named for CyclicQuartic {
    fn write_name(&self, out: &mut String) {
        for (before, number) in [
            ("Q(sqrt(", self.a),
            ("*(", self.d as i64),
            ("+", self.b as i64),
            ("*sqrt(", self.d as i64),
        ] {
            out.push_str(before);
            push_word(out, number);
        }
        out.push_str("))))");
    }

    fn kind(&self) -> String {
        format!(
            "{} cyclic quartic field",
            if self.is_real() { "real" } else { "imaginary" }
        )
    }

    fn particulars(&self, solution: &Solution) -> Vec<(&'static str, String)> {
        let mut subfield = format!("Q(sqrt({}))", self.d);
        if let (Some(h), Some(relative)) = (&solution.class_number, &solution.relative_class_number)
        {
            subfield += &format!(", of class number {}", h / relative);
        }
        vec![
            (
                "(A, B, C, D)",
                format!("({}, {}, {}, {})", self.a, self.b, self.c, self.d),
            ),
            (
                "character",
                format!("{} in Conrey's numbering, of order 4", self.conrey_label()),
            ),
            ("quadratic subfield", subfield),
        ]
    }
}
