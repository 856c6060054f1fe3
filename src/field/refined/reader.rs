//! Reads fields, moduli and orders, and remembers the fields of the last two.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use dashu_int::IBig;

use super::base::Base;
use super::refinement::Refinement;
use crate::families::Description;
use crate::families::arithmetic::Arithmetic;
use crate::families::quadratic::Quadratic;
use crate::field::Field;
use crate::field::lettering::Lettering;
use crate::field::recognise::{Recognised, of_integer, of_spelling};
use crate::notation::named;
use crate::notation::read::read;
use crate::notation::refinement::{Addition, Place, split};
use crate::notation::syntax::{Expression, Spelling, invalid};
use crate::ring::element::FieldElement;
use crate::ring::ideal::Ideal;
use crate::ring::residues::Modulus;
use crate::ring::suborder::Suborder;
use crate::runtime::{Error, Result};

/// The number of fields that are remembered.
const MOST_KNOWN: usize = 256;

/// Reads [`Field`]s as `parse` does, but so that the moduli and orders of one field share its work.
///
/// That field is then read and solved once, however many threads ask. No answer depends on what was read before.
///
/// ```
/// use classnum::{Options, Reader};
///
/// let reader = Reader::new();
/// let mut class_numbers = Vec::new();
/// for m in 1..=7 {
///     let ray = reader.read(&format!("Q(i) mod {m}"))?.invariants(&Options::new())?;
///     class_numbers.extend(ray.class_number());
/// }
/// assert_eq!(class_numbers, [1, 1, 2, 2, 4, 4, 12]);
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Default)]
pub struct Reader {
    /// By their spellings, the latest first.
    known: Mutex<VecDeque<(String, Arc<Base>)>>,
}

/// What a text stands for, and the spelling in which its numbers are written.
pub(in crate::field) struct Read {
    pub(in crate::field) field: Field,
    pub(in crate::field) spelling: Arc<Spelling>,
}

fn ideal_of_modulus(base: &Base, text: &str) -> Result<Ideal> {
    let arithmetic = &base.arithmetic;
    match text.parse::<i64>() {
        Ok(0) => return invalid("it may not be 0"),
        Ok(n) => return Ok(arithmetic.ideals.span([], &n.unsigned_abs().into())),
        Err(_) => {}
    }
    let ideal = base.lettering()?.read_ideal(arithmetic, text)?;
    if !ideal.denominator.is_one() {
        return invalid("it must be an integral ideal");
    }
    Ok(ideal.integral)
}

/// The real places are numbered by the values of the typed root, from the least up.
fn places_of_modulus(base: &Base, places: &[Place]) -> Result<u64> {
    let integers = base.arithmetic.integers();
    let mut bits = 0;
    for &place in places {
        bits |= match place {
            Place::All => integers.all_real_places(),
            Place::Numbered(number) if (1..=integers.real_places()).contains(&number) => {
                1 << base
                    .arithmetic
                    .ideals
                    .places_by(&base.lettering()?.theta.numerator)[number - 1]
            }
            Place::Numbered(number) => {
                return invalid(match integers.real_places() {
                    0 => format!("there is no place oo{number}, since the field has no real place"),
                    1 => format!("there is no place oo{number}: the one real place is oo1"),
                    count => format!(
                        "there is no place oo{number}: the real places are oo1 to oo{count}"
                    ),
                });
            }
        };
    }
    Ok(bits)
}

fn suborder(arithmetic: &Arithmetic, generators: Vec<FieldElement>) -> Result<Suborder> {
    if !generators
        .iter()
        .all(|generator| generator.denominator.is_one())
    {
        return invalid("a generator is not an algebraic integer, so this ring is not an order");
    }
    let integers: Vec<_> = generators
        .into_iter()
        .map(|generator| generator.numerator)
        .collect();
    Suborder::generated_by(arithmetic.algebra(), &integers).ok_or_else(|| {
        Error::Invalid(
            "these numbers lie in a smaller field, so their ring is not an order of this one"
                .into(),
        )
    })
}

/// The order of some numbers in the `field` of a base. A maximal or quadratic one has a description of its own.
fn order(field: Description, base: Arc<Base>, generators: Vec<FieldElement>) -> Result<Field> {
    let order = suborder(&base.arithmetic, generators)?;
    if order.index.is_one() {
        return Ok(Field::of(field));
    }
    if order.basis.len() == 2 {
        let discriminant: IBig = field.member().discriminant() * order.index.sqr();
        return Ok(Field::of(Description::Quadratic(Quadratic::new(
            &discriminant,
        )?)));
    }
    Ok(Field(
        field,
        Some(Arc::new(Refinement::of_order(base, order)?)),
    ))
}

fn values(
    lettering: &Lettering,
    arithmetic: &Arithmetic,
    numbers: &[Expression],
) -> Result<Vec<FieldElement>> {
    numbers
        .iter()
        .map(|number| lettering.read(arithmetic, number))
        .collect()
}

impl Reader {
    /// One that remembers nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The field, the order or the field with a modulus that a text spells.
    pub fn read(&self, text: &str) -> Result<Field> {
        // Long lists are mostly plain integers.
        if let Ok(n) = text.trim().parse::<i128>() {
            return of_integer(n.into()).map(Field::of);
        }
        Ok(self.read_with_spelling(text)?.field)
    }

    /// The base of a field's spelling.
    fn base(&self, text: &str) -> Result<Arc<Base>> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let find = |known: &VecDeque<(String, Arc<Base>)>| {
            let entry = known.iter().find(|(spelt, _)| spelt == text);
            entry.map(|(_, base)| Arc::clone(base))
        };
        if let Some(base) = find(&known()) {
            return Ok(base);
        }
        let Read { field, spelling } = self.read_with_spelling(text)?;
        if let Description::Quadratic(order) = &field.0 {
            order.check_arithmetic()?;
        }
        if field.order_index() != 1 {
            return Err(Error::Unsupported(
                "'mod' and 'in' take a field, but this is an order that is not maximal".into(),
            ));
        }
        let base = Base::new(spelling, field.0)?;
        let mut known = known();
        // Another thread may have been quicker.
        Ok(find(&known).unwrap_or_else(|| {
            known.truncate(MOST_KNOWN - 1);
            known.push_front((text.to_owned(), Arc::clone(&base)));
            base
        }))
    }

    /// An order that is typed by its own numbers. It shares the base of its field's canonical spelling.
    fn order_within(&self, field: Description, spelling: &Arc<Spelling>) -> Result<Field> {
        let mut base = self.base(&named(&field).name())?;
        // Above degree 4 a name may be read back as another polynomial.
        if base.field != field || base.field.member().polynomial() != field.member().polynomial() {
            base = Base::new(Arc::clone(spelling), field.clone())?;
        }
        let lettering = Lettering::new(spelling, &field, &base.arithmetic)?;
        let generators = match &**spelling {
            Spelling::Order(numbers) => values(&lettering, &base.arithmetic, numbers)?,
            _ => vec![lettering.theta],
        };
        order(field, base, generators)
    }

    pub(in crate::field) fn read_with_spelling(&self, text: &str) -> Result<Read> {
        let Some((of_field, addition)) = split(text)? else {
            let spelling = Arc::new(read(text)?);
            let field = match of_spelling(&spelling)? {
                Recognised::Ring(description) => Field::of(description),
                Recognised::FieldOfOrder(field) => self.order_within(field, &spelling)?,
            };
            return Ok(Read { field, spelling });
        };
        let base = self.base(&of_field)?;
        let spelling = Arc::clone(&base.spelling);
        let description = base.field.clone();
        let field = match addition {
            Addition::Modulus { ideal, places } => {
                let ideal =
                    ideal_of_modulus(&base, &ideal).map_err(|error| error.about("the modulus"))?;
                let modulus =
                    Modulus::new(ideal, places_of_modulus(&base, &places)?, "the modulus")?;
                Field(
                    description,
                    Some(Arc::new(Refinement::of_modulus(base, modulus))),
                )
            }
            Addition::Generators(numbers) => {
                let generators = values(base.lettering()?, &base.arithmetic, &numbers)?;
                order(description, base, generators)?
            }
        };
        Ok(Read { field, spelling })
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").finish_non_exhaustive()
    }
}
