//! The contract between the families of fields and the layers above them: a request goes down, a solution comes up.

mod request;
mod solution;

use dashu_int::{IBig, UBig};

pub use self::request::{Proof, ProofMode};
pub(crate) use self::request::{Request, Wanted};
pub(crate) use self::solution::{Representative, Solution};
use crate::ring::Definition;

/// One field, or one quadratic order, in the canonical description of its family.
pub(crate) trait Member {
    /// Appends the canonical spelling: ASCII, and valid as input.
    fn write_name(&self, out: &mut String);

    fn name(&self) -> String {
        let mut name = String::new();
        self.write_name(&mut name);
        name
    }

    fn name_has_comma(&self) -> bool {
        false
    }

    /// What it is, in words: "imaginary quadratic field".
    fn kind(&self) -> String;

    fn degree(&self) -> u32;

    fn discriminant(&self) -> IBig;

    /// A monic defining polynomial, constant term first.
    fn polynomial(&self) -> Vec<IBig>;

    /// The radicals in which the numbers of the field are given, each with its value in a root of the polynomial.
    fn radicals(&self) -> Vec<Definition>;

    /// The conductor, of an abelian field.
    fn conductor(&self) -> Option<UBig>;

    /// The index in the ring of all integers, in degree 2.
    fn order_conductor(&self) -> Option<UBig> {
        None
    }

    /// The (A, B, C, D) of a cyclic quartic field.
    fn parameters(&self) -> Option<[i64; 4]> {
        None
    }

    /// The Conrey label of the character of a cyclic quartic field.
    fn character(&self) -> Option<String> {
        None
    }

    /// The complete radicand list of a multiquadratic field.
    fn radicands(&self) -> Option<Vec<IBig>> {
        None
    }

    /// The number of roots of unity.
    fn torsion_order(&self) -> u32;

    /// Labelled facts that only this family has, for the report on one field.
    fn particulars(&self, solution: &Solution) -> Vec<(&'static str, String)>;
}
