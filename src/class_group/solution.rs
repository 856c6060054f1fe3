//! What a family, or the general method, answers about one field.
//!
//! A [`Solution`] holds the invariants. It may also hold [`Particulars`], the values that a family found on the way.
//! Their type is the family's own, since this layer lies below the families and knows nothing of them.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use dashu_int::UBig;

use super::{Proof, Wanted};
use crate::algebra::groups::structure::AbelianGroup;
use crate::arith::decimal::Decimal;
use crate::ring::{Product, Representative};

/// A value of a type that one family defines. The bounds keep the auto traits of the public results that hold it.
#[derive(Clone)]
pub(crate) struct Particulars(Arc<dyn Any + Send + Sync + RefUnwindSafe>);

impl fmt::Debug for Particulars {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Particulars").finish_non_exhaustive()
    }
}

/// The computed invariants of one field. A value is absent if it does not apply or was not needed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    pub(crate) class_number: Option<UBig>,
    pub(crate) class_number_bounds: Option<Box<[UBig; 2]>>,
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
    /// Why the generators or the narrow class group are missing, though the class group is not.
    pub(crate) omission: Option<&'static str>,
    /// How the units were found, in words.
    pub(crate) unit_method: Option<&'static str>,
    /// Results on the way, for the report on one field. They are boxed because a table moves a solution for every row.
    pub(crate) particulars: Option<Particulars>,
}

/// The abelian group of this order, if the order fits a word and decides it.
fn group_decided_by(order: &UBig) -> Option<AbelianGroup> {
    AbelianGroup::decided_by_order(u64::try_from(order).ok()?)
}

impl Solution {
    /// Records class numbers, and as much of the groups as their orders decide.
    pub(crate) fn set_class_numbers(&mut self, h: UBig, narrow: Option<UBig>, wanted: &Wanted) {
        if wanted.structure() {
            self.class_group = group_decided_by(&h);
            self.narrow_class_group = match &narrow {
                Some(order) if *order == h => self.class_group.clone(),
                Some(order) => group_decided_by(order),
                None => None,
            };
            self.generators = h.is_one().then(Vec::new);
        }
        self.class_number = Some(h);
        self.narrow_class_number = narrow;
    }

    pub(crate) fn set_particulars(&mut self, value: impl Any + Send + Sync + RefUnwindSafe) {
        self.particulars = Some(Particulars(Arc::new(value)));
    }

    /// The particulars, if it has some of this type.
    pub(crate) fn particulars_of_type<T: Any>(&self) -> Option<&T> {
        let value: &dyn Any = &*self.particulars.as_ref()?.0;
        value.downcast_ref()
    }

    /// Roughly the memory that it holds beyond its own size.
    pub(crate) fn heap_bytes(&self) -> usize {
        let units: usize = self.units.iter().flatten().map(Product::heap_bytes).sum();
        units
            + self.generators.as_deref().map_or(0, size_of_val)
            + self.regulator.as_ref().map_or(0, Decimal::heap_bytes)
    }
}
