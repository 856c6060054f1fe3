//! Shows in milliseconds that a regulator is large, where finding it would take seconds.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::form::BigForms;
use crate::runtime::{Cancel, Result};

/// More than a reduction or a step moves a form, which is below log D.
const MARGIN: f64 = 500.0;

/// Whether the principal cycle of a real order is shown to be longer than `length`, by baby steps and giant steps.
///
/// The baby steps cover more than a giant step, so the giants cannot pass a multiple of the regulator without a match.
pub(super) fn is_longer_than(forms: &BigForms, length: f64, cancel: &Cancel) -> Result<bool> {
    let distance = Cell::new(0.0);
    let trail = &mut |x: &_, y, norm| distance.set(distance.get() + forms.step_length(x, y, &norm));

    let stride_length = length.sqrt() + 2.0 * MARGIN;
    let mut babies = FxHashSet::default();
    let mut baby = forms.principal();
    let mut stride = baby.clone();
    let mut stride_distance = 0.0;
    while distance.get() < stride_length + MARGIN {
        if distance.get() < stride_length {
            stride = baby.clone();
            stride_distance = distance.get();
        }
        let next = forms.forward(&baby, trail);
        if !babies.insert(baby) {
            return Ok(false);
        }
        baby = next;
    }

    let mut giant = baby;
    while distance.get() < length + 2.0 * (stride_length + MARGIN) {
        cancel.check()?;
        if babies.contains(&giant) {
            return Ok(false);
        }
        distance.set(distance.get() + stride_distance);
        giant = forms.compose(&giant, &stride, trail);
    }
    Ok(true)
}
