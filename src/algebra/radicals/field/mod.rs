//! Exact arithmetic in a subfield of C that grows as roots of any index and roots of unity are taken.
//!
//! The field is a tower of simple extensions. A new root's polynomial may factor over the tower. Trager's method finds
//! the factors, from those over Q of the polynomial of a primitive element, and interval arithmetic finds the one that
//! the root meant satisfies. So every level is a field, and a number is zero only if its coordinates are.
//!
//! Where all roots are square roots, [`super::tower::Tower`] does the same much faster.
//!
//! `element` holds a number's coordinates and `levels` the tower. `arithmetic` has the field operations, and `span` the
//! linear algebra over Q. `embedding` places numbers in C, `roots` takes new roots, and `extension` answers questions
//! about a polynomial by adjoining a formal root of it. `order` gives the ring that the roots generate.

mod arithmetic;
mod element;
mod embedding;
mod extension;
mod levels;
mod order;
mod roots;
mod span;

pub(crate) use self::element::Element;
pub(crate) use self::levels::RadicalField;
pub(crate) use self::span::Algebraic;
