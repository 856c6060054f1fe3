//! The maps between the ideals of an order, those of its field, and the residues modulo its conductor.
//!
//! A residue γ gives the ideal Zγ + fO of the order, where O is the ring of all integers. These ideals make up the
//! classes that become principal in O.

use dashu_base::{Abs, BitTest, ExtendedGcd, RemEuclid};
use dashu_int::{IBig, UBig};

use crate::arith::big_factor::BigFactors;
use crate::arith::modular::inverse_modulo;
use crate::families::quadratic::large::form::{BigForm, BigForms};
use crate::families::quadratic::residue_ring::{ONE, Residue};
use crate::runtime::{Cancel, Result, verify};

/// An order of conductor f, beside its field.
pub(super) struct Lattices<'a> {
    pub(super) order: BigForms,
    field: BigForms,
    pub(super) f: IBig,
    conductor: &'a BigFactors,
}

/// A multiple μ·𝔞 of an ideal 𝔞, with the sign of the norm of μ, on which the narrow class depends.
pub(super) struct Multiple<T> {
    pub(super) ideal: T,
    pub(super) has_negative_norm: bool,
}

impl<'a> Lattices<'a> {
    pub(super) fn new(d: &IBig, f: IBig, conductor: &'a BigFactors) -> Self {
        Self {
            order: BigForms::new(&(d * f.sqr())),
            field: BigForms::new(d),
            f,
            conductor,
        }
    }

    /// The trace of ω.
    fn trace(&self) -> u8 {
        &self.field.d & 1u8
    }

    /// An equivalent ideal whose norm is prime to f.
    fn prime_to_conductor(&self, forms: &BigForms, form: &BigForm) -> Multiple<BigForm> {
        let BigForm { a, b } = form;
        let c = forms.c(form);
        // At (s, t) each prime of f divides all terms of as² + bst + ct² but one.
        let mut s = IBig::ONE;
        let mut t = IBig::ONE;
        for (p, _) in self.conductor {
            if !(a % p).is_zero() {
                t *= p;
            } else if !(&c % p).is_zero() {
                s *= p;
            }
        }
        let value = a * s.sqr() + b * &s * &t + &c * t.sqr();
        // (s, t) and (−u, v) are a basis, as sv + tu = 1.
        let (_, v, u) = (&s).gcd_ext(&t);
        let middle = b * (&s * &v - &t * &u) + (c * t * v - a * s * u) * 2;
        Multiple {
            has_negative_norm: value < IBig::ZERO,
            ideal: BigForm {
                a: value.abs(),
                b: middle,
            },
        }
    }

    /// A reduced ideal of the order that extends to the class of this ideal of the field.
    pub(super) fn contract(&self, form: &BigForm) -> BigForm {
        let BigForm { a, b } = self.prime_to_conductor(&self.field, form).ideal;
        self.order
            .reduce(BigForm { a, b: b * &self.f }, &mut |_, _, _| ())
    }

    /// A reduced ideal in the class of Zγ + fO.
    pub(super) fn of_residue(&self, [x, y]: &Residue) -> BigForm {
        // The lattice has the basis f/g and ux + gω, where g = gcd(y, f) ≡ uy.
        let (g, u, _) = y.gcd_ext(&self.f);
        let index = &self.f / g;
        let b = u * x * &index * 2 + &self.f * self.trace();
        self.order.reduce(
            BigForm {
                a: index.sqr().into(),
                b,
            },
            &mut |_, _, _| (),
        )
    }

    fn power(&self, form: &BigForm, exponent: &UBig) -> Multiple<BigForm> {
        let mut ideal = self.order.principal();
        let mut has_negative_norm = false;
        for bit in (0..exponent.bit_len()).rev() {
            // The multiplier so far is squared.
            has_negative_norm = false;
            let mut trail =
                |b: &IBig, _, _| has_negative_norm ^= IBig::from(b.sqr()) < self.order.d;
            ideal = self.order.compose(&ideal, &ideal, &mut trail);
            if exponent.bit(bit) {
                ideal = self.order.compose(&ideal, form, &mut trail);
            }
        }
        Multiple {
            ideal,
            has_negative_norm,
        }
    }

    /// The γ for which Zγ + fO is a multiple of this power of an ideal of the order. That power must be principal in O.
    ///
    /// The ideal is Zv + fI, for an ideal I of the field and a vector v of I. While I is reduced, and led round its cycle
    /// to O in at most `most_steps`, the coordinates of v are kept modulo f.
    pub(super) fn residue_of_power(
        &self,
        form: &BigForm,
        exponent: &UBig,
        most_steps: u64,
        cancel: &Cancel,
    ) -> Result<Multiple<Residue>> {
        let power = self.power(form, exponent);
        let coprime = self.prime_to_conductor(&self.order, &power.ideal);
        let mut has_negative_norm = power.has_negative_norm ^ coprime.has_negative_norm;

        let BigForm { a, b } = coprime.ideal;
        let half = ((b - &self.f * self.trace()) / 2 * inverse_modulo(&self.f, &a)) % &a;
        let mut ideal = BigForm {
            a,
            b: half * 2 + self.trace(),
        };
        let [mut x, mut y] = ONE;
        let mut steps = 0;
        while !ideal.a.is_one() {
            cancel.check()?;
            steps += 1;
            verify(steps <= most_steps, "a power of an ideal is not principal")?;
            // The step multiplies by (b − √d)/2a, whose norm is c/a.
            let is_negative = IBig::from(ideal.b.sqr()) < self.field.d;
            let next = self.field.forward(&ideal, &mut |_, _, _| ());
            let shift = (&next.b + &ideal.b) / (&next.a << 1);
            let first = &x * shift + if is_negative { -y } else { y };
            y = -x;
            x = first.rem_euclid(&self.f).into();
            has_negative_norm ^= is_negative;
            ideal = next;
        }
        let residue = [x + &y * ((ideal.b - self.trace()) / 2), y];
        Ok(Multiple {
            ideal: residue,
            has_negative_norm,
        })
    }
}
