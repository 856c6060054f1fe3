//! Forms with coefficients of any size. They serve only for generators and for the unit, so the plain methods do.

use dashu_base::{Abs, ExtendedGcd, RemEuclid, Sign, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::algebra::groups::group::Group;
use crate::arith::power::product_of_powers;
use crate::ring::Representative;

/// The ideal [a, (b + √D)/2], with a > 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::families::quadratic) struct BigForm {
    pub(in crate::families::quadratic) a: IBig,
    pub(in crate::families::quadratic) b: IBig,
}

pub(in crate::families::quadratic) struct BigForms {
    pub(in crate::families::quadratic) d: IBig,
    /// ⌊√|D|⌋.
    root: IBig,
}

/// Is told of each μ = (x + y√D)/2 by which an ideal is changed, as x, y and |N(μ)|. See `trail.rs`.
pub(in crate::families::quadratic) type BigTrail<'a> = &'a mut dyn FnMut(&IBig, i8, IBig);

impl BigForms {
    pub(in crate::families::quadratic) fn new(d: &IBig) -> Self {
        Self {
            d: d.clone(),
            root: d.unsigned_abs().sqrt().into(),
        }
    }

    fn is_real(&self) -> bool {
        self.d > IBig::ZERO
    }

    pub(in crate::families::quadratic) fn principal(&self) -> BigForm {
        self.normal(IBig::ONE, &(&self.d & 1u8).into())
    }

    pub(in crate::families::quadratic) fn c(&self, form: &BigForm) -> IBig {
        ((form.b.sqr() - &self.d) / &form.a) >> 2
    }

    pub(in crate::families::quadratic) fn representative(&self, form: BigForm) -> Representative {
        let c = self.c(&form);
        Representative::Form([form.a, form.b, c])
    }

    /// Lenstra's distance ½ log |μ/μ̄| of a μ that a [`BigTrail`] is told of, for D > 0.
    pub(in crate::families::quadratic) fn step_length(&self, x: &IBig, y: i8, norm: &IBig) -> f64 {
        // The larger of 2|μ| and 2|μ̄| is a sum with no cancellation, and the norm gives the smaller.
        let larger = x.to_f64().value().abs() + self.d.to_f64().value().sqrt();
        let ratio = larger.powi(2) / (4.0 * norm.to_f64().value());
        let signs_agree = (x.sign() == Sign::Negative) == (y < 0);
        let half = if signs_agree { 0.5 } else { -0.5 };
        libm::log(ratio) * half
    }

    /// With the least |b|; or the largest b < √D, if D > 0 and a is small.
    fn normal(&self, a: IBig, b: &IBig) -> BigForm {
        let top = if self.is_real() && a <= self.root {
            &self.root
        } else {
            &a
        };
        BigForm {
            b: top - (top - b).rem_euclid(&a << 1),
            a,
        }
    }

    /// The next form: towards a reduced one, or on round the cycle.
    pub(in crate::families::quadratic) fn forward(
        &self,
        form: &BigForm,
        trail: BigTrail,
    ) -> BigForm {
        let c = self.c(form).abs();
        trail(&form.b, 1, &form.a * &c);
        self.normal(c, &-&form.b)
    }

    /// The form before a reduced one in its cycle.
    pub(in crate::families::quadratic) fn back(&self, form: &BigForm, trail: BigTrail) -> BigForm {
        let conjugate = self.normal(form.a.clone(), &-&form.b);
        let c = self.c(&conjugate).abs();
        trail(&conjugate.b, -1, &form.a * &c);
        BigForm {
            a: c,
            b: conjugate.b,
        }
    }

    /// For a form whose b is normal.
    fn is_reduced(&self, form: &BigForm) -> bool {
        if self.is_real() {
            return form.a <= self.root && (&form.a << 1) - &form.b <= self.root;
        }
        let c = self.c(form);
        form.a < c || (form.a == c && form.b >= IBig::ZERO)
    }

    pub(in crate::families::quadratic) fn reduce(&self, form: BigForm, trail: BigTrail) -> BigForm {
        let mut form = self.normal(form.a, &form.b);
        while !self.is_reduced(&form) {
            form = self.forward(&form, trail);
        }
        form
    }

    /// The reduced product, by Dirichlet's composition.
    pub(in crate::families::quadratic) fn compose(
        &self,
        f: &BigForm,
        g: &BigForm,
        trail: BigTrail,
    ) -> BigForm {
        self.reduce(self.unreduced_product(f, g), trail)
    }

    /// The primitive part of the product of two ideals.
    pub(in crate::families::quadratic) fn unreduced_product(
        &self,
        f: &BigForm,
        g: &BigForm,
    ) -> BigForm {
        let half_sum: IBig = (&f.b + &g.b) >> 1;
        let (common, _, v) = (&f.a).gcd_ext(&g.a);
        let (content, s, w) = common.gcd_ext(&half_sum);
        let a1 = &f.a / &content;
        let a2 = &g.a / &content;
        let r = (s * v * (half_sum - &g.b) - w * self.c(g)) % &a1;
        let b = &g.b + ((&a2 * r) << 1);
        BigForm { a: a1 * a2, b }
    }

    /// The product of the forms to their exponents.
    pub(in crate::families::quadratic) fn product(&self, powers: &[(BigForm, UBig)]) -> BigForm {
        product_of_powers(powers, self.principal(), |f, g| {
            self.compose(f, g, &mut |_, _, _| ())
        })
    }
}

/// The classes of a negative discriminant, each of which has one reduced form.
pub(super) struct Definite<'a>(pub(super) &'a BigForms);

impl Group for Definite<'_> {
    type Element = BigForm;
    type Key = BigForm;

    fn identity(&self) -> BigForm {
        self.0.principal()
    }

    fn compose(&self, x: &BigForm, y: &BigForm) -> BigForm {
        self.0.compose(x, y, &mut |_, _, _| ())
    }

    fn inverse(&self, x: &BigForm) -> BigForm {
        let conjugate = BigForm {
            a: x.a.clone(),
            b: -&x.b,
        };
        self.0.reduce(conjugate, &mut |_, _, _| ())
    }

    fn is_identity(&self, x: &BigForm) -> bool {
        x.a.is_one()
    }

    fn store(&self, x: &BigForm, mut keep: impl FnMut(BigForm)) {
        keep(x.clone());
    }

    fn probe<T>(&self, x: &BigForm, mut look_up: impl FnMut(BigForm) -> Option<T>) -> Option<T> {
        look_up(x.clone())
    }
}
