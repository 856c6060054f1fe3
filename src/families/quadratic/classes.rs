//! The class group of a discriminant on words, as a [`Group`] whose order and structure can be searched for.
//!
//! Composition is the same for both signs. They differ in how two forms are seen to be in one class.

use std::cell::OnceCell;

use super::form::{Form, Forms};
use super::infrastructure::{Stride, Walker};
use super::trail::Distance;
use crate::algebra::groups::group::{Group, Index};

/// The class group of a negative discriminant: each class has one reduced form.
pub(super) struct Definite(pub(super) Forms);

impl Group for Definite {
    type Element = Form;
    type Key = Form;

    fn identity(&self) -> Form {
        self.0.principal()
    }

    #[inline]
    fn compose(&self, x: &Form, y: &Form) -> Form {
        self.0.compose(*x, *y, &mut ())
    }

    fn inverse(&self, x: &Form) -> Form {
        self.0.inverse(*x)
    }

    fn is_identity(&self, x: &Form) -> bool {
        x.a == 1
    }

    fn store(&self, x: &Form, mut keep: impl FnMut(Form)) {
        keep(*x);
    }

    fn probe<T>(&self, x: &Form, mut look_up: impl FnMut(Form) -> Option<T>) -> Option<T> {
        look_up(*x)
    }
}

/// The class group of a positive discriminant: each class is a cycle of reduced forms, whose length is the regulator.
///
/// A short cycle is stored whole. Of a long one a stretch is stored, and a probe goes once round in giant steps that
/// are shorter than the stretch.
pub(super) struct Cycles {
    forms: Forms,
    regulator: f64,
    /// Whether the sign of a counts. It may only if the fundamental unit has norm +1.
    narrow: bool,
    stride: OnceCell<Stride>,
    principal: OnceCell<Index<Self>>,
}

impl Cycles {
    /// Cycles up to this length are stored whole.
    const SHORT: f64 = 800.0;

    /// No stored stretch is longer, which bounds the memory that a class takes.
    const MOST_REACH: f64 = 100_000.0;

    pub(super) fn new(forms: Forms, regulator: f64, narrow: bool) -> Self {
        Self {
            forms,
            regulator,
            narrow,
            stride: OnceCell::new(),
            principal: OnceCell::new(),
        }
    }

    #[inline]
    fn key(&self, form: Form) -> Form {
        if self.narrow { form } else { form.positive() }
    }

    /// The length of a stored stretch, which balances baby steps against giant steps.
    fn reach(&self) -> f64 {
        (4.0 * self.regulator.sqrt()).clamp(Stride::LEAST_REACH, Self::MOST_REACH)
    }

    /// About how many giant steps a probe takes.
    pub(super) fn steps_round(&self) -> f64 {
        self.regulator / self.reach()
    }

    fn stride(&self) -> &Stride {
        self.stride.get_or_init(|| {
            let mut walker = Walker::new(&self.forms, self.forms.principal());
            let length = walker.sweep(&self.forms, self.reach(), |_| {});
            Stride::new(&self.forms, walker.form(), length, self.reach())
        })
    }
}

impl Group for Cycles {
    type Element = Form;
    type Key = Form;

    fn identity(&self) -> Form {
        self.forms.principal()
    }

    fn compose(&self, x: &Form, y: &Form) -> Form {
        self.forms.compose(*x, *y, &mut ())
    }

    fn inverse(&self, x: &Form) -> Form {
        self.forms.inverse(*x)
    }

    fn is_identity(&self, x: &Form) -> bool {
        let principal = self.principal.get_or_init(|| {
            // A cycle has about one form for each unit of distance.
            let length = if self.regulator <= Self::SHORT {
                self.regulator
            } else {
                self.reach() + Distance::MOST_LAG
            };
            let mut index = Index::with_capacity(length as usize);
            index.insert(self, &self.identity(), 0);
            index
        });
        principal.get(self, x).is_some()
    }

    fn store(&self, x: &Form, mut keep: impl FnMut(Form)) {
        let mut walker = Walker::new(&self.forms, *x);
        if self.regulator > Self::SHORT {
            walker.sweep(&self.forms, self.reach(), |form| keep(self.key(form)));
            return;
        }
        loop {
            walker.forward(&mut ());
            keep(self.key(walker.form()));
            if self.key(walker.form()) == self.key(*x) {
                return;
            }
        }
    }

    fn probe<T>(&self, x: &Form, mut look_up: impl FnMut(Form) -> Option<T>) -> Option<T> {
        let mut form = *x;
        let mut travelled = 0.0;
        loop {
            let found = look_up(self.key(form));
            // The margin covers the rounding in a sum of up to 2^30 terms.
            let is_round = travelled > self.regulator * (1.0 + 1e-6);
            if found.is_some() || self.regulator <= Self::SHORT || is_round {
                return found;
            }
            let (landed, advance) = self.stride().jump(&self.forms, form);
            form = landed;
            travelled += advance;
        }
    }
}
