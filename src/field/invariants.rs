//! The one result type, which gives the values of a family's `Solution` in their public forms.

use std::sync::OnceLock;

use dashu_int::IBig;

use super::integral_basis::{conductor_ideal, integral_basis};
use super::refined::Read;
use super::typed::{Presentation, Translation};
use super::{Field, Generator, Reader};
use crate::algebra::groups::structure::AbelianGroup;
use crate::arith::decimal::Decimal;
use crate::arith::integer::Integer;
use crate::class_group::{Proof, Solution};
use crate::notation::syntax::Spelling;
use crate::notation::{read, refinement, spelling};
use crate::ring::{Definition, Number};
use crate::runtime::{Error, Result};

/// The computed invariants of a field.
///
/// A value is `None` if it does not apply to the field or is not known for it, and may be `None` if its
/// [`Column`](crate::Column) was not asked for.
///
/// ```
/// use classnum::{Field, Options, Proof};
///
/// let invariants = "Q(sqrt(79))".parse::<Field>()?.invariants(&Options::new())?;
/// assert_eq!(invariants.class_group().unwrap(), [3]);
/// assert_eq!(invariants.narrow_class_group().unwrap(), [6]);
/// assert_eq!(invariants.units().unwrap(), ["80+9*sqrt(79)"]);
/// assert_eq!(invariants.proof(), Proof::Proved);
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Invariants {
    pub(crate) field: Field,
    pub(crate) solution: Solution,
    /// Present if the numbers are written as the field was typed.
    pub(crate) typed: Option<Box<Presentation>>,
    /// Made when it is first asked for.
    text: OnceLock<Box<Text>>,
}

/// The values that the public interface gives as text.
#[derive(Clone, Debug)]
struct Text {
    units: Vec<String>,
    generators: Vec<Generator>,
}

fn factors(group: &AbelianGroup) -> Vec<Integer> {
    group
        .factors()
        .map(|factor| Integer(factor.into()))
        .collect()
}

impl Invariants {
    #[inline]
    pub(crate) fn new(field: Field, solution: Solution) -> Self {
        Self {
            field,
            solution,
            typed: None,
            text: OnceLock::new(),
        }
    }

    /// Takes another field, whose values the caller must then write over those of the last.
    #[inline]
    pub(crate) fn reuse_for(&mut self, field: Field) {
        self.field = field;
        if self.text.get().is_some() {
            self.text.take();
        }
    }

    fn text(&self) -> &Text {
        self.text.get_or_init(|| {
            let units = self.solution.units.iter().flatten();
            let generators = self.solution.generators.iter().flatten();
            Box::new(Text {
                units: units.map(spelling::product).collect(),
                generators: generators.map(Generator::new).collect(),
            })
        })
    }

    /// The field that these belong to.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The same values, with the polynomial, the units and the ideals written as `spelling` writes the field: in a root `x`
    /// of its polynomial, or in its radicals.
    ///
    /// It fails if `spelling` is of another field, or if these values have been rewritten before.
    ///
    /// ```
    /// use classnum::{Field, Options};
    ///
    /// let invariants = "x^2-8".parse::<Field>()?.invariants(&Options::new())?;
    /// assert_eq!(invariants.units().unwrap(), ["1+sqrt(2)"]);
    /// assert_eq!(invariants.as_typed("x^2-8")?.units().unwrap(), ["(x+2)/2"]);
    /// # Ok::<(), classnum::Error>(())
    /// ```
    pub fn as_typed(&self, spelling: &str) -> Result<Self> {
        if self.typed.is_some() {
            return Err(Error::Invalid(
                "these values are written as a field was typed already".into(),
            ));
        }
        let Read { field, spelling } = Reader::new().read_with_spelling(spelling)?;
        if field != self.field {
            return Err(Error::Invalid(format!(
                "this is not a spelling of {}",
                self.field
            )));
        }
        // A modulus or an order was placed in the field by the root that this reading has found.
        let field = if field.1.is_some() {
            field
        } else {
            self.field.clone()
        };
        Self::new(field, self.solution.clone()).rewritten(&spelling)
    }

    /// [`Self::as_typed`] for the text from which the field was read.
    pub(crate) fn in_own_spelling(self, text: &str) -> Result<Self> {
        self.rewritten(&read::read(&refinement::field_of(text)?)?)
    }

    fn rewritten(mut self, spelling: &Spelling) -> Result<Self> {
        if let Some(translation) = Translation::new(spelling, &self.field.0)? {
            translation.apply(&mut self.solution)?;
            self.typed = Some(Box::new(translation.presentation));
            self.text = OnceLock::new();
        }
        Ok(self)
    }

    /// The coefficients, constant term first, of the polynomial of the `x` in the units and ideals. It is the field's, except
    /// after [`Self::as_typed`].
    pub fn polynomial(&self) -> Vec<Integer> {
        self.coefficients().into_iter().map(Integer).collect()
    }

    pub(crate) fn coefficients(&self) -> Vec<IBig> {
        match &self.typed {
            Some(typed) => typed.polynomial.clone(),
            None => self.field.member().polynomial(),
        }
    }

    /// The radicals of the units and ideals, with their values in a root of the polynomial.
    pub(crate) fn radicals(&self) -> Vec<Definition> {
        match &self.typed {
            Some(typed) => typed.radicals.clone(),
            None => self.field.member().radicals(),
        }
    }

    /// A basis over Z of the ring of integers, or of an order, in a root `x` of [`Self::polynomial`].
    ///
    /// It is in Hermite's form: the degrees are 0, 1, 2 and so on, the leading coefficients are positive, and every other
    /// coefficient is at least 0 and less than the leading one of the same degree.
    ///
    /// It is computed at each call, whatever columns were asked for. There is none for a multiquadratic field above degree
    /// 32, or for a cyclic quartic field with a discriminant past 10^46.
    ///
    /// ```
    /// use classnum::{Field, Options};
    ///
    /// let invariants = "x^2-5".parse::<Field>()?.invariants(&Options::new())?;
    /// assert_eq!(invariants.as_typed("x^2-5")?.integral_basis().unwrap(), ["1", "(x+1)/2"]);
    /// # Ok::<(), classnum::Error>(())
    /// ```
    pub fn integral_basis(&self) -> Option<Vec<String>> {
        Some(self.basis()?.iter().map(spelling::number).collect())
    }

    pub(crate) fn basis(&self) -> Option<Vec<Number>> {
        integral_basis(&self.field, self.typed.as_deref())
    }

    /// The conductor of an order, by generators in a root `x` of [`Self::polynomial`]: the largest ideal of the ring of all
    /// integers that lies in the order. It is `(1)` for a field, and there is none if that has a modulus.
    ///
    /// ```
    /// use classnum::{Field, Options};
    ///
    /// let invariants = "Z[cbrt(10)]".parse::<Field>()?.invariants(&Options::new())?;
    /// assert_eq!(invariants.field().order_index(), 3);
    /// assert!(invariants.conductor_ideal().unwrap().starts_with("(3,"));
    /// # Ok::<(), classnum::Error>(())
    /// ```
    pub fn conductor_ideal(&self) -> Option<String> {
        let generators = conductor_ideal(&self.field, self.typed.as_deref())?;
        let spelt: Vec<String> = generators.iter().map(spelling::number).collect();
        Some(format!("({})", spelt.join(",")))
    }

    /// The order of the class group.
    pub fn class_number(&self) -> Option<Integer> {
        self.solution.class_number.as_ref().map(Integer::unsigned)
    }

    /// The least and the greatest value that the class number of an imaginary quadratic order can have, under GRH.
    ///
    /// They need no factoring, and come at once for a discriminant of up to 10,000 digits.
    ///
    /// ```
    /// use classnum::{Column, Field, Options};
    ///
    /// let options = Options::new().columns([Column::ClassNumberBounds]);
    /// let [low, high] = Field::from_discriminant(-3299)?.invariants(&options)?.class_number_bounds().unwrap();
    /// assert!(low <= 27.into() && high >= 27.into());
    /// # Ok::<(), classnum::Error>(())
    /// ```
    pub fn class_number_bounds(&self) -> Option<[Integer; 2]> {
        let bounds = self.solution.class_number_bounds.as_deref()?;
        Some(bounds.each_ref().map(Integer::unsigned))
    }

    /// The invariant factors of the class group, each dividing the next; none if it is trivial.
    pub fn class_group(&self) -> Option<Vec<Integer>> {
        self.solution.class_group.as_ref().map(factors)
    }

    /// A generator for each invariant factor of the class group.
    pub fn generators(&self) -> Option<&[Generator]> {
        self.solution
            .generators
            .is_some()
            .then(|| &self.text().generators[..])
    }

    /// The order of the narrow class group.
    pub fn narrow_class_number(&self) -> Option<Integer> {
        self.solution
            .narrow_class_number
            .as_ref()
            .map(Integer::unsigned)
    }

    /// The invariant factors of the narrow class group.
    pub fn narrow_class_group(&self) -> Option<Vec<Integer>> {
        self.solution.narrow_class_group.as_ref().map(factors)
    }

    /// h over that of the field, in degree 2 and for an order or a modulus. Otherwise h over that of the real subfield, for a CM
    /// field.
    pub fn relative_class_number(&self) -> Option<Integer> {
        self.solution
            .relative_class_number
            .as_ref()
            .map(Integer::unsigned)
    }

    /// The regulator, normalised as in PARI and the LMFDB; 1 at unit rank 0.
    pub fn regulator(&self) -> Option<&Decimal> {
        self.solution.regulator.as_ref()
    }

    /// Fundamental units, as exact expressions in the field's radicals.
    pub fn units(&self) -> Option<&[String]> {
        self.solution
            .units
            .is_some()
            .then(|| &self.text().units[..])
    }

    /// The norm, ±1, of the fundamental unit of a real quadratic order.
    pub fn unit_norm(&self) -> Option<i8> {
        self.solution.unit_norm
    }

    /// Hasse's unit index of a cyclic quartic or imaginary abelian field, or Kuroda's of a multiquadratic one: that of the product of the
    /// quadratic subfields' unit groups, roots of unity included.
    ///
    /// For an order that is not maximal, or for a modulus, it is the index in the field's units of those in the order, or of
    /// those that are 1 modulo it.
    pub fn unit_index(&self) -> Option<Integer> {
        self.solution.unit_index.as_ref().map(Integer::unsigned)
    }

    /// The rank over F₂ of the signs of the units at the real places, as in the LMFDB; 0 if there is no real place. There is
    /// none for a modulus.
    pub fn unit_signature_rank(&self) -> Option<u32> {
        if self.field.has_modulus() {
            return None;
        }
        let (real_places, _) = self.field.signature();
        if real_places == 0 {
            return Some(0);
        }
        // The quotient h⁺/h is a power of 2: the index of the signs of the units among all signs.
        let narrow = self.solution.narrow_class_number.as_ref()?;
        let wide = self.solution.class_number.as_ref()?;
        let missing = narrow.trailing_zeros()? - wide.trailing_zeros()?;
        Some(real_places - missing as u32)
    }

    /// Why the class number or group is missing, if it was asked for and the field is past a limit.
    pub fn note(&self) -> Option<&str> {
        self.solution.note
    }

    /// What the weakest of the values rests on.
    pub fn proof(&self) -> Proof {
        self.solution.proof
    }
}
