//! The classes of the primitive forms of one discriminant under proper equivalence, with their genera.
//!
//! If D < 0, or if a unit has the norm −1, they are the ideal classes. Otherwise each ideal class holds two, those of
//! (a, b, c) and of (−a, b, −c), and they make up the narrow class group.

use dashu_base::{Abs, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Arithmetic;
use crate::algebra::groups::relations::cyclic_factors;
use crate::algebra::matrices::linear::Vector;
use crate::arith::big_factor::factor_into_primes;
use crate::arith::modular::kronecker_at_prime;
use crate::class_group::Request;
use crate::class_group::classes::{Classes, order_of_class, sign_of_norm};
use crate::families::quadratic::{BinaryForm, BinaryForms, IDENTITY, Matrix};
use crate::ring::element::{FieldElement, expand};
use crate::runtime::{Error, Result, Workers, verify};

/// The most classes that are listed.
const MOST_CLASSES: u32 = 2_000_000;

/// So many forms of a cycle are looked at for the smallest.
const LONGEST_WALK: usize = 200;

pub(crate) struct FormClass {
    pub(crate) form: BinaryForm,
    /// The exponents of the generators of the group of forms.
    pub(crate) class: Vec<UBig>,
    pub(crate) order: UBig,
    /// The value of each character.
    pub(crate) genus: Vec<i8>,
}

pub(crate) struct FormClasses {
    /// The invariant factors of the group.
    pub(crate) orders: Vec<UBig>,
    /// Gauss's characters: for each discriminant m here, the symbol (m/n) at the numbers n that a form represents.
    pub(crate) characters: Vec<IBig>,
    pub(crate) classes: Vec<FormClass>,
}

fn characters(d: &IBig, workers: &Workers) -> Result<Vec<IBig>> {
    let at_two: &[i8] = match d & 31u8 {
        0 => &[-4, 8],
        8 => &[8],
        24 => &[-8],
        12 | 16 | 28 => &[-4],
        _ => &[],
    };
    let mut characters: Vec<IBig> = at_two.iter().map(|&m| m.into()).collect();
    for (p, _) in factor_into_primes(d.unsigned_abs(), workers)? {
        match &p & 3u8 {
            1 => characters.push(p.into()),
            3 => characters.push(-p),
            _ => {}
        }
    }
    Ok(characters)
}

/// A primitive form has a or c prime to the character's prime.
fn value_of_character(m: &IBig, form: &BinaryForm) -> i8 {
    if (m & 1u8) == 1 {
        let symbol = |n: &IBig| kronecker_at_prime(n, &m.unsigned_abs());
        return match symbol(&form.a) {
            0 => symbol(&form.c),
            value => value,
        };
    }
    let odd = if (&form.a & 1u8) == 1 {
        &form.a
    } else {
        &form.c
    };
    let of_minus_four = if (odd & 3u8) == 1 { 1 } else { -1 };
    let of_eight = if matches!(odd & 7u8, 1 | 7) { 1 } else { -1 };
    match i8::try_from(m) {
        Ok(-4) => of_minus_four,
        Ok(8) => of_eight,
        _ => of_minus_four * of_eight,
    }
}

/// The reduced form with the least |a| among the next of its cycle, with a > 0 if there is the choice.
fn smallest_in_cycle(forms: &BinaryForms, start: &BinaryForm) -> BinaryForm {
    let key = |form: &BinaryForm| ((&form.a).abs(), form.a < IBig::ZERO, form.b.clone());
    let mut best = start.clone();
    let mut form = start.clone();
    for _ in 0..if *forms.discriminant() > IBig::ZERO {
        LONGEST_WALK
    } else {
        0
    } {
        forms.step(&mut form, &mut IDENTITY.clone());
        if form == *start {
            break;
        }
        if key(&form) < key(&best) {
            best = form.clone();
        }
    }
    best
}

impl Arithmetic {
    /// Generators of the group of forms, with their orders.
    fn generating_forms(
        &self,
        forms: &BinaryForms,
        classes: &Classes,
        workers: &Workers,
    ) -> Result<Vec<(BinaryForm, UBig)>> {
        let d = forms.discriminant();
        let mut generators: Vec<BinaryForm> = classes
            .generators
            .iter()
            .map(|ideal| BinaryForm::of_ideal(ideal, d))
            .collect();
        let orders = classes.orders();
        if classes
            .units()
            .iter()
            .all(|unit| sign_of_norm(self.integers(), unit) == Sign::Negative)
        {
            return Ok(generators.into_iter().zip(orders.to_vec()).collect());
        }
        // The last generator is the form that represents −1. Each other has a power that is this one, or principal.
        let width = orders.len() + 1;
        let mut relations: Vec<Vector> = vec![vec![IBig::ZERO; width]; width];
        for (index, (generator, order)) in generators.iter().zip(orders).enumerate() {
            let power = forms.power(generator, order);
            let of_sign =
                classes.generator_with_sign(&power.ideal(&self.ideals), power.a.sign(), workers)?;
            relations[index][index] = order.clone().into();
            relations[index][width - 1] = of_sign.is_none().into();
        }
        relations[width - 1][width - 1] = 2.into();
        generators.push(BinaryForm::principal(d, Sign::Negative));
        let exponent = orders.last().unwrap_or(&UBig::ONE) * 2u8;
        let mut cyclic = Vec::new();
        for (order, exponents) in cyclic_factors(&relations, width, &exponent, &workers.cancel)? {
            let powers = exponents
                .iter()
                .map(|(column, exponent)| forms.power(&generators[*column], exponent));
            let product = powers.fold(BinaryForm::principal(d, Sign::Positive), |f, g| {
                forms.mul(&f, &g)
            });
            cyclic.push((product, order));
        }
        Ok(cyclic)
    }

    /// A reduced form for each class, in the order of their coefficients' sizes.
    pub(crate) fn form_classes(&self, classes: &Classes, workers: &Workers) -> Result<FormClasses> {
        if self.degree() != 2 {
            return Err(Error::Invalid(
                "only a quadratic field or order has binary quadratic forms".into(),
            ));
        }
        let d = &self.integers().discriminant;
        let forms = BinaryForms::new(d);
        let h: UBig = classes.orders().iter().product();
        if h > MOST_CLASSES.into() {
            return Err(Error::Limit(format!(
                "there are too many classes to list: the class number is {h}, and the limit is {MOST_CLASSES}"
            )));
        }
        let cyclic = self.generating_forms(&forms, classes, workers)?;
        let mut all = vec![(
            forms.reduce(BinaryForm::principal(d, Sign::Positive)).0,
            Vec::new(),
        )];
        for (generator, order) in &cyclic {
            let subgroup = std::mem::take(&mut all);
            for (mut form, class) in subgroup {
                for exponent in 0..u32::try_from(order).unwrap_or(0) {
                    workers.cancel.check()?;
                    let next = forms.mul(&form, generator);
                    all.push((
                        std::mem::replace(&mut form, next),
                        [&class[..], &[UBig::from(exponent)]].concat(),
                    ));
                }
            }
        }

        let orders: Vec<UBig> = cyclic.into_iter().map(|(_, order)| order).collect();
        let characters = characters(d, workers)?;
        let count = all.len();
        let mut listed = Vec::with_capacity(count);
        for (form, class) in all {
            workers
                .cancel
                .report_item("listing forms", listed.len(), count)?;
            listed.push(FormClass {
                genus: characters
                    .iter()
                    .map(|m| value_of_character(m, &form))
                    .collect(),
                form: smallest_in_cycle(&forms, &form),
                order: order_of_class(&class, &orders),
                class,
            });
        }
        listed.sort_by_cached_key(|FormClass { form, .. }| {
            (
                (&form.a).abs(),
                form.a < IBig::ZERO,
                (&form.b).abs(),
                form.b < IBig::ZERO,
            )
        });
        Ok(FormClasses {
            orders,
            characters,
            classes: listed,
        })
    }

    /// A matrix that takes one form to another, if there is one. Its columns are γ times the second's basis in the
    /// first's, for a generator γ of the quotient of their ideals whose norm is a₁/a₂.
    pub(crate) fn equivalence(
        &self,
        classes: &Classes,
        [first, second]: [&BinaryForm; 2],
        workers: &Workers,
    ) -> Result<Option<Matrix>> {
        // The conjugate ideal is a₂ times the inverse.
        let product = self.ideals.mul(
            &self.ideal_of_form(first)?,
            &self.ideal_of_form(&second.inverse())?,
        );
        if !classes.class(&product, workers)?.iter().all(UBig::is_zero) {
            return Ok(None);
        }
        let Some(generator) =
            classes.generator_with_sign(&product, first.a.sign() * second.a.sign(), workers)?
        else {
            return Ok(None);
        };
        Request::check_digits(generator.height, "the forms are equivalent, but the matrix")?;
        let gamma = expand(
            &generator.times_rational(IBig::ONE, &second.a).powers(),
            self.algebra(),
            8,
        )?;
        let [[p, r], [q, s]] = [(IBig::ONE, IBig::ZERO), (IBig::ZERO, IBig::ONE)].map(|(x, y)| {
            let image = gamma.mul(
                &FieldElement::new(second.element(&x, &y), IBig::ONE),
                self.algebra(),
            );
            first.coordinates(&image.numerator)
        });
        let is_proper = (&p * &s - &q * &r).is_one();
        let matrix = [[p, q], [r, s]];
        verify(
            is_proper && first.transformed(&matrix) == *second,
            "a matrix does not take one form to the other",
        )?;
        Ok(Some(matrix))
    }
}
