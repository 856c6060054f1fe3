//! One column of a table, as a Python list.
//!
//! Only one thread can make Python objects while all cores compute rows, so rows share an object wherever values repeat.
//! That also spares the garbage collector a tuple for each row.

use std::collections::hash_map::Entry;
use std::fmt::Write;

use classnum::{Column, Integer, Invariants};
use pyo3::prelude::*;
use pyo3::types::PyString;
use rustc_hash::FxHashMap;

use crate::invariants::value;

pub(crate) struct Gathered<'py> {
    pub(crate) column: Column,
    /// A Python list would be scanned by the garbage collector while it grows.
    pub(crate) values: Vec<Bound<'py, PyAny>>,
    floats: bool,
    groups: FxHashMap<u64, Bound<'py, PyAny>>,
    last_regulator: Option<(Option<classnum::Decimal>, Bound<'py, PyAny>)>,
    spelling: String,
}

/// The invariant factors of a small group in one word, 16 bits each. None is 0, so different groups get different words.
fn packed(factors: &[Integer]) -> Option<u64> {
    factors.iter().try_fold(0u64, |word, factor| {
        let factor = u64::try_from(factor)
            .ok()
            .filter(|&factor| factor < 1 << 16)?;
        Some(word.checked_mul(1 << 16)? | factor)
    })
}

impl<'py> Gathered<'py> {
    pub(crate) fn new(column: Column, floats: bool) -> Self {
        let groups = FxHashMap::default();
        Self {
            column,
            values: Vec::new(),
            floats,
            groups,
            last_regulator: None,
            spelling: String::new(),
        }
    }

    pub(crate) fn push(&mut self, py: Python<'py>, row: &Invariants) -> PyResult<()> {
        let make = || value(py, row, self.column, self.floats);
        let object = match self.column {
            Column::ClassGroup | Column::NarrowClassGroup => {
                let group = if self.column == Column::ClassGroup {
                    row.class_group()
                } else {
                    row.narrow_class_group()
                };
                match group
                    .as_deref()
                    .and_then(packed)
                    .map(|word| self.groups.entry(word))
                {
                    Some(Entry::Occupied(known)) => known.get().clone(),
                    Some(Entry::Vacant(place)) => place.insert(make()?).clone(),
                    None => make()?,
                }
            }
            Column::Regulator => match &self.last_regulator {
                Some((last, object)) if last.as_ref() == row.regulator() => object.clone(),
                _ => self
                    .last_regulator
                    .insert((row.regulator().cloned(), make()?))
                    .1
                    .clone(),
            },
            Column::Field => {
                self.spelling.clear();
                // Writing to a string cannot fail.
                let _ = write!(self.spelling, "{}", row.field());
                PyString::new(py, &self.spelling).into_any()
            }
            _ => make()?,
        };
        self.values.push(object);
        Ok(())
    }
}
