//! The names of quadratic fields and orders. A field is named by its radical, and any other order by its discriminant.

use dashu_int::IBig;

use super::Named;
use crate::arith::integer::{push_big, push_word};
use crate::class_group::Solution;
use crate::families::quadratic::{QuadraticOrder, Signed, field_discriminant};

/// Appends an integer. One that fits a word, as in any long table, is never made big.
#[inline(always)]
fn push_signed(out: &mut String, n: impl Signed) {
    match n.to_word() {
        Some(word) => push_word(out, word),
        None => push_big(out, &n.into()),
    }
}

impl<T: QuadraticOrder> Named for T {
    #[inline(always)]
    fn write_name(&self, out: &mut String) {
        if self.is_named_by_radical() {
            out.push_str("Q(sqrt(");
            push_signed(out, self.radicand());
            out.push_str("))");
        } else {
            push_signed(out, self.value());
        }
    }

    fn kind(&self) -> String {
        let m: IBig = self.radicand().into();
        let sign = if m > IBig::ZERO { "real" } else { "imaginary" };
        if self.is_maximal() {
            return format!("{sign} quadratic field");
        }
        if !self.is_factored() {
            return format!("{sign} quadratic order");
        }
        let f = self.index();
        format!("order of conductor {f} in the {sign} quadratic field Q(sqrt({m}))")
    }

    /// The report on an order that is not maximal also gives its field.
    fn particulars(&self, solution: &Solution) -> Vec<(&'static str, String)> {
        if self.is_maximal() {
            return Vec::new();
        }
        let (Some(h), Some(relative)) = (&solution.class_number, &solution.relative_class_number)
        else {
            return Vec::new();
        };
        let m: IBig = self.radicand().into();
        let d = field_discriminant(m.clone());
        vec![
            ("field", format!("Q(sqrt({m})), of discriminant {d}")),
            ("field's class number", (h / relative).to_string()),
        ]
    }
}
