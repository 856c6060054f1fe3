//! A field as users see it: read from text, assigned to its family, and asked for its invariants.
//!
//! `recognise` turns a spelling into a [`Field`]. [`Options`] and their [`Column`]s say what to compute, and `dispatch`
//! sends that to the family. The answer is an [`Invariants`], which `typed` can write as the field was typed. `pell`
//! is the public face of Pell's equation. `shape` and `integral_basis` give what takes no class group. The `objects`
//! compute with the answer, which `kept` gives them, and `lettering` and `read_ideal` read and write their numbers.
//! A field may be `refined` by a modulus, or to an order. A very large quadratic one has `bounds`, and may keep its work in a
//! `relation_file`. A `certificate` lets others check the answer.

mod bounds;
mod certificate;
mod column;
mod dispatch;
mod generator;
mod integral_basis;
mod invariants;
mod kept;
mod lettering;
mod objects;
mod options;
mod pell;
mod read_ideal;
mod recognise;
mod refined;
mod relation_file;
mod shape;
mod typed;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use dashu_int::UBig;

pub use self::certificate::Certificate;
pub use self::column::Column;
pub(crate) use self::dispatch::Workspace;
pub use self::generator::Generator;
pub use self::invariants::Invariants;
pub use self::objects::{
    ClassGroup, Element, Equation, Form, FormClass, Ideal, PowerProduct, ResidueGroup, Ring,
    Solutions,
};
pub use self::options::Options;
pub use self::pell::Pell;
pub use self::refined::Reader;
pub(crate) use self::refined::Refinement;
use crate::algebra::polynomials::quartic::QuadraticNumber;
use crate::arith::integer::Integer;
use crate::arith::quadratic_sieve::Share;
pub(crate) use crate::families::Description;
use crate::families::Member;
use crate::families::quadratic::Quadratic;
use crate::notation::{Named, named};
use crate::runtime::{Error, Result};

/// A number field up to isomorphism, an order in one, or a field with a modulus.
///
/// It is read from radicals, a polynomial or a discriminant, and prints in a canonical spelling. The class group of an order such
/// as `Z[x]/(x^3-54)` is its Picard group, and that of `x^2-3 mod 5` is the ray class group. A [`Reader`] is quicker for many
/// of those in one field.
///
/// ```
/// use classnum::{Field, Options};
///
/// let field: Field = "x^4 + 5*x^2 + 5".parse()?;
/// assert_eq!(field.to_string(), "Q(sqrt(-1*(5+2*sqrt(5))))");
/// assert_eq!(field, "Q(sqrt(-10-2*sqrt(5)))".parse()?);
/// assert_eq!(field.discriminant(), 125);
///
/// let invariants = field.invariants(&Options::new())?;
/// assert_eq!(invariants.class_number(), Some(1.into()));
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Field(
    /// The field, or the quadratic order.
    pub(crate) Description,
    /// A modulus in it, or an order above degree 2.
    pub(crate) Option<Arc<Refinement>>,
);

impl Field {
    #[inline]
    pub(crate) fn of(description: Description) -> Self {
        Self(description, None)
    }

    #[inline]
    pub(crate) fn member(&self) -> &dyn Member {
        match &self.1 {
            Some(refinement) => &**refinement,
            None => self.0.member(),
        }
    }

    /// The order, if it is quadratic and fits in words.
    #[cfg(feature = "cli")]
    #[inline]
    pub(crate) fn on_words(&self) -> Option<&crate::families::quadratic::Discriminant> {
        match self {
            Self(Description::Quadratic(Quadratic::Word(order)), None) => Some(order),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn named(&self) -> &dyn Named {
        match &self.1 {
            Some(refinement) => &**refinement,
            None => named(&self.0),
        }
    }

    /// The field of a quadratic field's radical and of the root of a non-zero number in it.
    pub(crate) fn of_square_root(radicand: &QuadraticNumber) -> Result<Self> {
        recognise::of_tower(radicand, &[]).map(Self::of)
    }

    /// The quadratic order of the given discriminant, which must be 0 or 1 mod 4 and not a square.
    pub fn from_discriminant(discriminant: impl Into<Integer>) -> Result<Self> {
        Quadratic::new(&discriminant.into().0).map(|order| Self::of(Description::Quadratic(order)))
    }

    /// The degree over Q.
    pub fn degree(&self) -> u32 {
        self.member().degree()
    }

    /// The signed discriminant.
    pub fn discriminant(&self) -> Integer {
        Integer(self.member().discriminant())
    }

    /// The coefficients of a monic defining polynomial, constant term first.
    ///
    /// There are none for an abelian field, other than a cyclotomic one, whose polynomial would take more than some seconds.
    pub fn polynomial(&self) -> Vec<Integer> {
        self.member()
            .polynomial()
            .into_iter()
            .map(Integer)
            .collect()
    }

    /// The conductor of an abelian field. A non-maximal order has none.
    pub fn conductor(&self) -> Option<Integer> {
        self.member().conductor().as_ref().map(Integer::unsigned)
    }

    /// In degree 2, the index of the order in the ring of all integers of its field.
    ///
    /// A discriminant of more than 62 digits may be hard to factor. Its conductors are then known only after [`Self::invariants`].
    pub fn order_conductor(&self) -> Option<Integer> {
        self.member()
            .order_conductor()
            .as_ref()
            .map(Integer::unsigned)
    }

    /// The index of an order in the ring of all integers of its field. It is 1 for a field, with a modulus or without.
    ///
    /// It is 0 where [`Self::order_conductor`] is not known.
    pub fn order_index(&self) -> Integer {
        if !self.is_factored() {
            return 0.into();
        }
        let above_degree_two = self.1.as_ref().and_then(|refinement| refinement.index());
        let index = above_degree_two.or_else(|| self.member().order_conductor());
        Integer::unsigned(&index.unwrap_or(UBig::ONE))
    }

    /// False just for a quadratic order whose conductor is not known.
    pub(crate) fn is_factored(&self) -> bool {
        !matches!(self.0, Description::Quadratic(_)) || self.0.member().order_conductor().is_some()
    }

    /// Refuses a modulus, or an order above degree 2, for `what` cannot be computed there.
    pub(crate) fn check_unrefined(&self, what: &str) -> Result<()> {
        let Some(refinement) = &self.1 else {
            return Ok(());
        };
        let kind = refinement.index().map_or(
            "with a modulus",
            |_| "in an order above degree 2 that is not maximal",
        );
        Err(Error::Unsupported(format!(
            "{what} are not supported {kind}"
        )))
    }

    /// Whether it is a field with a modulus.
    pub fn has_modulus(&self) -> bool {
        self.1
            .as_ref()
            .is_some_and(|refinement| refinement.index().is_none())
    }

    /// For a cyclic quartic field, the unique (A, B, C, D) for which it is Q(√(A(D + B√D))), with A odd, squarefree and
    /// prime to D, and D = B² + C² squarefree with B, C > 0.
    pub fn parameters(&self) -> Option<[Integer; 4]> {
        self.member()
            .parameters()
            .map(|parameters| parameters.map(Integer::from))
    }

    /// For a cyclic field of degree 3 or more, the least Conrey label of a character that generates all, such as `5.2`.
    pub fn character(&self) -> Option<String> {
        self.member().character()
    }

    /// For a multiquadratic field, the squarefree radicands of all its quadratic subfields, by size.
    pub fn radicands(&self) -> Option<Vec<Integer>> {
        self.member()
            .radicands()
            .map(|radicands| radicands.into_iter().map(Integer).collect())
    }

    /// The number of roots of unity.
    pub fn torsion_order(&self) -> u32 {
        self.member().torsion_order()
    }

    /// Computes the invariants that `options` ask for; by default, all.
    pub fn invariants(&self, options: &Options) -> Result<Invariants> {
        self.clone()
            .solve(&options.single_request()?, &mut Workspace::default())
    }

    /// Does part `index` of `count`, counted from 0, of the sieving for a large quadratic discriminant, and keeps it in the file
    /// of [`Options::relations`]. Given the files of all the parts, [`Self::invariants`] has little left to sieve.
    pub fn gather_relations(&self, index: u32, count: u32, options: &Options) -> Result<()> {
        let request = options.single_request()?;
        let Self(Description::Quadratic(order), None) = self else {
            return Err(Error::Unsupported(
                "relations can be gathered in shards only for a quadratic field or order".into(),
            ));
        };
        let Some(journal) = &request.journal else {
            return Err(Error::Invalid(
                "a shard needs a file to keep its relations in".into(),
            ));
        };
        if index >= count {
            return Err(Error::Invalid(format!(
                "there is no shard {index} of {count}: they are counted from 0"
            )));
        }
        let share = Share {
            index: index.into(),
            count: count.into(),
        };
        order.gather_share(share, journal, &request)
    }
}

impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Reader::new().read(text)
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.named().name())
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Field({self})")
    }
}
