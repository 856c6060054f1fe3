//! What a family answers.

use dashu_int::UBig;

use super::{Proof, Wanted};
use crate::algebra::groups::structure::AbelianGroup;
use crate::arith::decimal::Decimal;
use crate::ring::Product;
use crate::ring::Representative;

/// The computed invariants of one field. A value is absent if it does not apply or was not needed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    pub(crate) class_number: Option<UBig>,
    pub(crate) class_group: Option<AbelianGroup>,
    pub(crate) generators: Option<Vec<Representative>>,
    pub(crate) narrow_class_number: Option<UBig>,
    pub(crate) narrow_class_group: Option<AbelianGroup>,
    pub(crate) relative_class_number: Option<UBig>,
    pub(crate) regulator: Option<Decimal>,
    pub(crate) units: Option<Vec<Product>>,
    pub(crate) unit_norm: Option<i8>,
    pub(crate) unit_index: Option<UBig>,
    pub(crate) proof: Proof,
    /// How the class number was found, in words.
    pub(crate) class_method: Option<&'static str>,
    /// How the class group was found, if that took another method.
    pub(crate) group_method: Option<&'static str>,
    /// Why the class group is missing.
    pub(crate) note: Option<&'static str>,
    /// How the units were found, in words.
    pub(crate) unit_method: Option<&'static str>,
    /// Labelled results on the way, for the report on one field.
    pub(crate) particulars: Vec<(&'static str, String)>,
}

impl Solution {
    /// Records class numbers, and as much of the groups as their orders decide.
    pub(crate) fn set_class_numbers(&mut self, h: UBig, narrow: Option<UBig>, wanted: &Wanted) {
        if wanted.structure() {
            let decided = |order: &UBig| {
                u64::try_from(order)
                    .ok()
                    .and_then(AbelianGroup::decided_by_order)
            };
            self.class_group = decided(&h);
            self.narrow_class_group = narrow.as_ref().and_then(|narrow| {
                if *narrow == h {
                    self.class_group.clone()
                } else {
                    decided(narrow)
                }
            });
            self.generators = h.is_one().then(Vec::new);
        }
        (self.class_number, self.narrow_class_number) = (Some(h), narrow);
    }

    /// Roughly the memory that it holds beyond its own size.
    pub(crate) fn heap_bytes(&self) -> usize {
        let units: usize = self.units.iter().flatten().map(Product::heap_bytes).sum();
        units
            + self.generators.as_deref().map_or(0, size_of_val)
            + self.regulator.as_ref().map_or(0, Decimal::heap_bytes)
    }
}
