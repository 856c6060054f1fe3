//! The names of quadratic extensions of imaginary quadratic fields, and Lakein's notation for their ideals.

use super::Named;
use crate::class_group::Solution;
use crate::families::relative_quadratic::cycles::ListedIdeal;
use crate::families::relative_quadratic::{Element, RelativeQuadratic, Ring};
use crate::notation::fraction::spell_fraction;
use crate::notation::spelling;

/// The radical that generates the base field. It is static, since a table spells it for every row.
fn base_radical(ring: &Ring) -> &'static str {
    match ring.m {
        -1 => "i",
        -2 => "sqrt(-2)",
        -3 => "sqrt(-3)",
        -7 => "sqrt(-7)",
        -11 => "sqrt(-11)",
        -19 => "sqrt(-19)",
        -43 => "sqrt(-43)",
        -67 => "sqrt(-67)",
        _ => "sqrt(-163)",
    }
}

/// An integer of the base field.
fn spell_element(ring: &Ring, element: Element) -> String {
    let [x, y] = ring.doubled(element);
    let terms = [(x.into(), ""), (y.into(), base_radical(ring))];
    spell_fraction(&terms, &2u8.into())
}

impl ListedIdeal {
    /// The a and the b of [a, b + Ω].
    pub(crate) fn spell(&self) -> [String; 2] {
        [self.a, self.b].map(|part| spell_element(&self.ring, part))
    }

    /// The a and the b, with a separator between them.
    pub(crate) fn join(&self, separator: &str) -> String {
        self.spell().join(separator)
    }
}

impl Named for RelativeQuadratic {
    fn write_name(&self, out: &mut String) {
        let radicand = spell_element(&self.ring(), self.radicand);
        out.extend(["Q(sqrt(", &radicand, "))"]);
    }

    fn kind(&self) -> String {
        format!(
            "quartic field, quadratic over Q({})",
            base_radical(&self.ring())
        )
    }

    fn particulars(&self, _: &Solution) -> Vec<(&'static str, String)> {
        let delta = spell_element(&self.ring(), self.extension().delta);
        let norm = self.discriminant_norm();
        let omega = spelling::number(&self.omega());
        vec![
            ("relative discriminant", format!("{delta}, of norm {norm}")),
            ("relative basis", format!("1, {omega}")),
        ]
    }
}
