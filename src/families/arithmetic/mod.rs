//! Arithmetic with the answer, in a field of any family or in a quadratic order.
//!
//! An [`Arithmetic`] is the ring with its ideals, and it makes the [`Classes`] of a family's solution. With those, `norm`
//! solves norm equations, `forms` lists and compares binary forms, and `equation` solves quadratic equations. `order`
//! makes the ring of an order above degree 2.

pub(crate) mod equation;
pub(crate) mod forms;
pub(crate) mod norm;
pub(crate) mod order;

use std::sync::{Arc, OnceLock};

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Description;
use super::general::{member_integers, multiquadratic_integers};
use super::quadratic::{BinaryForm, related};
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::unit_vector;
use crate::algebra::polynomials::rational::RationalPolynomial;
use crate::class_group::classes::{Classes, Related};
use crate::class_group::{Solution, Wanted};
use crate::ring::canonical::least_generator;
use crate::ring::element::{FieldElement, Powers};
use crate::ring::ideal::{Ideal, Ideals};
use crate::ring::integers::{Integers, Torsion};
use crate::ring::order::Primitive;
use crate::ring::prime::{Decomposition, widened};
use crate::ring::table::Algebra;
use crate::ring::{Number, PowerBasis, Product, Radical, Representative};
use crate::runtime::{Error, Result, Workers};

pub(crate) struct Arithmetic {
    field: Description,
    pub(crate) ideals: Arc<Ideals>,
    pub(crate) decomposition: Arc<Decomposition>,
    /// The root of the field's own polynomial.
    pub(crate) x: Primitive,
    /// The field's own radicals in that root. A field of no family never needs them.
    radicals: OnceLock<Result<PowerBasis>>,
    root_of_unity: OnceLock<FieldElement>,
}

impl Arithmetic {
    /// What a solution must hold to be made into [`Classes`].
    pub(crate) fn wanted() -> Wanted {
        Wanted {
            class_number: true,
            class_group: true,
            generators: true,
            units: true,
            unit_norm: true,
            ..Wanted::default()
        }
    }

    pub(crate) fn new(field: &Description) -> Result<Self> {
        let general = field.general().transpose()?;
        let integers = match (field, general) {
            (_, Some(field)) => Arc::clone(field.integers()),
            (Description::Quadratic(order), _) => {
                order.check_arithmetic()?;
                Arc::new(Integers::of_quadratic(&order.member().polynomial())?)
            }
            (Description::Multiquadratic(field), _) => multiquadratic_integers(field)?,
            _ => member_integers(field.member())?,
        };
        let (x, generator) = match (field, general) {
            (_, Some(field)) => (field.generator().clone(), field.generator().clone()),
            (Description::Quadratic(_), _) => {
                let root = integers.given.with_powers();
                (root.clone(), root)
            }
            _ => (integers.given.with_powers(), least_generator(&integers)?),
        };
        Ok(Self {
            field: field.clone(),
            ideals: Arc::new(Ideals::for_generators(&integers)),
            decomposition: Arc::new(Decomposition::new(&integers, generator)),
            x,
            radicals: OnceLock::new(),
            root_of_unity: OnceLock::new(),
        })
    }

    pub(crate) fn integers(&self) -> &Integers {
        &self.ideals.integers
    }

    pub(crate) fn algebra(&self) -> &Algebra {
        &self.integers().algebra
    }

    pub(crate) fn degree(&self) -> usize {
        self.integers().degree()
    }

    pub(crate) fn rational(&self, value: impl Into<RBig>) -> FieldElement {
        FieldElement::rational(self.degree(), value)
    }

    /// A generator of the roots of unity.
    pub(crate) fn root_of_unity(&self) -> &FieldElement {
        self.root_of_unity.get_or_init(|| self.find_root_of_unity())
    }

    fn find_root_of_unity(&self) -> FieldElement {
        let torsion = Torsion::of(self.integers());
        let Some(generator) = &torsion.generator else {
            return self.rational(-1);
        };
        // It generates them together with −1, so either it or its negative has the full order.
        let root = FieldElement::new(widened(generator), IBig::ONE);
        let mut half_power = self.rational(1);
        for _ in 0..torsion.order / 2 {
            half_power = half_power.mul(&root, self.algebra());
        }
        if half_power.numerator == unit_vector(self.degree(), 0) {
            root.negated()
        } else {
            root
        }
    }

    /// A number in the field's own radicals.
    fn element(&self, number: &Number) -> Result<FieldElement> {
        let mut numerators = vec![IBig::ZERO; self.degree()];
        for (coefficient, monomial) in number.terms() {
            match monomial.powers() {
                [] => numerators[0] = coefficient.clone(),
                [(Radical::Root, degree)] => numerators[*degree] = coefficient.clone(),
                _ => {
                    let member = self.field.member();
                    let radicals = self
                        .radicals
                        .get_or_init(|| PowerBasis::new(&member.polynomial(), &member.radicals()));
                    return Ok(
                        self.in_own_root(&radicals.as_ref().map_err(Clone::clone)?.of(number)?)
                    );
                }
            }
        }
        Ok(FieldElement::new(
            combination(&numerators, &self.x.powers),
            number.denominator().clone().into(),
        ))
    }

    fn in_own_root(&self, polynomial: &RationalPolynomial) -> FieldElement {
        let (numerators, denominator) = polynomial.over_common_denominator(self.degree());
        FieldElement::new(combination(&numerators, &self.x.powers), denominator.into())
    }

    /// A product in the field's own radicals.
    pub(crate) fn powers(&self, product: &Product) -> Result<Powers> {
        let powers = product.powers().iter();
        powers
            .map(|(base, exponent)| Ok((self.element(base)?, exponent.clone())))
            .collect()
    }

    /// The ideal of a form, which must have the order's discriminant.
    pub(crate) fn ideal_of_form(&self, form: &BinaryForm) -> Result<Ideal> {
        let own = &self.integers().discriminant;
        self.check_has_forms()?;
        if form.discriminant() != *own {
            return Err(Error::Invalid(format!(
                "the form has the discriminant {}, but the ring has {own}",
                form.discriminant()
            )));
        }
        Ok(form.ideal(&self.ideals))
    }

    pub(crate) fn check_has_forms(&self) -> Result<()> {
        if self.degree() > 2 {
            return Err(Error::Invalid("a form [a,b,c] stands for an ideal only in degree 2; put generators in round brackets".into()));
        }
        Ok(())
    }

    /// Whether some numbers are the three coefficients of a form of the ring's discriminant.
    pub(crate) fn looks_like_a_form(&self, numbers: &[FieldElement]) -> bool {
        let integer = |number: &FieldElement| match &number.numerator[..] {
            [constant, other] if other.is_zero() && number.denominator.is_one() => {
                Some(constant.clone())
            }
            _ => None,
        };
        let integers: Option<Vec<IBig>> = numbers.iter().map(integer).collect();
        matches!(integers.as_deref(), Some([a, b, c]) if b * b - a * c * 4u8 == self.integers().discriminant)
    }

    fn ideal(&self, representative: &Representative) -> Result<Ideal> {
        match representative {
            Representative::Form(coefficients) => {
                self.ideal_of_form(&BinaryForm::new(coefficients.clone())?)
            }
            Representative::Ideal([first, second]) => Ok(self
                .ideals
                .generated_by(&[self.element(first)?, self.element(second)?])?
                .integral),
        }
    }

    /// The class group with the generators and the units of a solution for this field.
    ///
    /// Relations are gathered, unless those that gave the solution are at hand.
    pub(crate) fn classes(
        &self,
        solution: &Solution,
        related_before: Option<Related>,
        workers: &Workers,
    ) -> Result<Classes> {
        let (Some(group), Some(generators), Some(units)) =
            (&solution.class_group, &solution.generators, &solution.units)
        else {
            let cause = solution
                .note
                .or(solution.omission)
                .unwrap_or("the field has no generators of its class group");
            return Err(Error::Limit(cause.into()));
        };
        let mut cyclic = Vec::new();
        for (generator, order) in generators.iter().zip(group.factors()) {
            cyclic.push((self.ideal(generator)?, order));
        }
        let units = units
            .iter()
            .map(|unit| self.powers(unit))
            .collect::<Result<_>>()?;
        let related = if let Some(related) = related_before {
            related
        } else if self.degree() == 2 {
            related(
                &self.ideals.integers,
                &group.factors().product::<UBig>(),
                workers,
            )?
        } else {
            Related::general(&self.decomposition, workers)?
        };
        Classes::new(Arc::clone(&self.ideals), related, cyclic, units, workers)
    }
}
