//! The names of quadratic extensions of imaginary quadratic fields.

use super::Named;
use crate::class_group::Solution;
use crate::families::relative_quadratic::RelativeQuadratic;

impl Named for RelativeQuadratic {
    fn write_name(&self, out: &mut String) {
        out.extend(["Q(sqrt(", &self.ring().spell(self.radicand), "))"]);
    }

    fn kind(&self) -> String {
        format!("quartic field, quadratic over Q({})", self.ring().radical())
    }

    fn particulars(&self, _: &Solution) -> Vec<(&'static str, String)> {
        let (ring, extension) = (self.ring(), self.extension());
        vec![
            (
                "relative discriminant",
                format!(
                    "{}, of norm {}",
                    ring.spell(extension.delta),
                    ring.norm(extension.delta)
                ),
            ),
            ("relative basis", format!("1, {}", self.spell_omega())),
        ]
    }
}
