//! The names of quadratic fields and orders.

use dashu_int::{IBig, UBig};

use super::Named;
use crate::arith::integer::{push_big, push_word};
use crate::class_group::Solution;
use crate::families::quadratic::{Discriminant, LargeOrder, field_discriminant};

/// The order of conductor f in Q(√m), in words.
fn describe(m: &IBig, f: &UBig) -> String {
    let sign = if *m > IBig::ZERO { "real" } else { "imaginary" };
    if f.is_one() {
        format!("{sign} quadratic field")
    } else {
        format!("order of conductor {f} in the {sign} quadratic field Q(sqrt({m}))")
    }
}

/// What the report on a non-maximal order says of its field Q(√m).
fn field_particulars(m: &IBig, solution: &Solution) -> Vec<(&'static str, String)> {
    let (Some(h), Some(relative)) = (&solution.class_number, &solution.relative_class_number)
    else {
        return Vec::new();
    };
    vec![
        (
            "field",
            format!(
                "Q(sqrt({m})), of discriminant {}",
                field_discriminant(m.clone())
            ),
        ),
        ("field's class number", (h / relative).to_string()),
    ]
}

/// Appends `sqrt(m)`.
#[inline]
fn write_radical(out: &mut String, m: i128) {
    out.push_str("sqrt(");
    match i64::try_from(m) {
        Ok(word) => push_word(out, word),
        Err(_) => push_word(out, m),
    }
    out.push(')');
}

impl Named for Discriminant {
    #[inline]
    fn write_name(&self, out: &mut String) {
        if self.is_fundamental() {
            out.push_str("Q(");
            write_radical(out, self.radicand());
            out.push(')');
        } else {
            push_big(out, &self.value().into());
        }
    }

    fn kind(&self) -> String {
        describe(&self.radicand().into(), &self.conductor().into())
    }

    fn particulars(&self, solution: &Solution) -> Vec<(&'static str, String)> {
        if self.is_fundamental() {
            Vec::new()
        } else {
            field_particulars(&self.radicand().into(), solution)
        }
    }
}

impl Named for LargeOrder {
    fn write_name(&self, out: &mut String) {
        *out += &if self.index().is_one() {
            format!("Q(sqrt({}))", self.radicand())
        } else {
            self.value.to_string()
        };
    }

    fn kind(&self) -> String {
        describe(&self.radicand(), &self.index())
    }

    fn particulars(&self, solution: &Solution) -> Vec<(&'static str, String)> {
        if self.index().is_one() {
            Vec::new()
        } else {
            field_particulars(&self.radicand(), solution)
        }
    }
}
