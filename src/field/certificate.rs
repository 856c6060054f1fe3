//! A certificate for a field's class group, as users get it.

use std::fmt;

use dashu_base::UnsignedAbs;

use super::{Column, Field, Options, Workspace};
use crate::arith::integer::Integer;
use crate::class_group::certificate::{Bound, Found, Subject, check_text, gather};
use crate::class_group::{Proof, ProofMode, Request, Wanted};
use crate::families::arithmetic::Arithmetic;
use crate::notation::certificate::json;
use crate::runtime::{Error, Result};

/// All that is needed to check a field's ring of integers and its class group, with no search and without this library.
///
/// It prints as JSON, which the program `checker/check.py` checks.
///
/// ```
/// use classnum::{Field, Options, Proof};
///
/// let certificate = Field::from_discriminant(-3299)?.certificate(&Options::new())?;
/// assert_eq!(certificate.class_group(), [3, 9]);
/// assert_eq!(certificate.proof(), Proof::Proved);
/// assert!(certificate.json().contains("Minkowski"));
/// # Ok::<(), classnum::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Certificate {
    json: String,
    class_group: Vec<Integer>,
    proof: Proof,
}

impl Certificate {
    /// The text of its file.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// The invariant factors that it shows the class group to have.
    pub fn class_group(&self) -> Vec<Integer> {
        self.class_group.clone()
    }

    /// What that rests on: Minkowski's bound, or under GRH Bach's.
    pub fn proof(&self) -> Proof {
        self.proof
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.json)
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate")
            .field("class_group", &self.class_group)
            .field("proof", &self.proof)
            .finish_non_exhaustive()
    }
}

impl Field {
    /// A quadratic field's class number and unit come from its family, by the quickest route.
    fn found_by_family(
        &self,
        subject: &Subject,
        arithmetic: &Arithmetic,
        request: &Request,
    ) -> Result<Found> {
        let wanted = Wanted {
            class_number: true,
            regulator: true,
            units: true,
            ..Wanted::default()
        };
        let quickest = Request {
            wanted,
            proof: ProofMode::Grh,
            digits: f64::DIGITS,
            expand: false,
            bounds: false,
            ..request.clone()
        };
        let solution = self
            .clone()
            .solve(&quickest, &mut Workspace::default())?
            .solution;
        let (Some(h), Some(regulator), Some(units)) =
            (solution.class_number, solution.regulator, solution.units)
        else {
            return Err(Error::Internal("a quadratic field lacks a value".into()));
        };
        let units = units
            .iter()
            .map(|unit| arithmetic.powers(unit))
            .collect::<Result<_>>()?;
        Found::with_class_number(subject, &h, units, regulator.to_f64(), &request.workers())
    }

    /// A certificate for the ring of integers and the class group, in a root of [`Self::polynomial`].
    ///
    /// By default it is proved if Minkowski's bound is at most 10^6, and otherwise it rests on GRH; [`Options::proof`] can insist on
    /// either. If [`Options::columns`] has named the regulator or the units, it also shows that its units are fundamental. It fails for an
    /// order that is not maximal, for a modulus, and where it would pass 256 MB.
    pub fn certificate(&self, options: &Options) -> Result<Certificate> {
        let request = options.single_request()?;
        Bound::check_field(
            self.degree() as usize,
            &self.member().discriminant().unsigned_abs(),
        )?;
        if self.1.is_some() || self.order_index() != 1 {
            return Err(Error::Unsupported(
                "a certificate is only for a field, and not for a modulus or an order that is not maximal".into(),
            ));
        }
        let arithmetic = Arithmetic::new(&self.0)?;
        let bound = Bound::choose(arithmetic.integers(), request.proof)?;
        let subject = Subject {
            ideals: &arithmetic.ideals,
            decomposition: &arithmetic.decomposition,
            x: &arithmetic.x,
            root_of_unity: &arithmetic.root_of_unity().numerator,
        };
        let workers = request.workers();
        let found = if self.degree() == 2 {
            self.found_by_family(&subject, &arithmetic, &request)?
        } else {
            Found::from_nothing(&subject, &workers)?
        };
        let fundamental = options.names(Column::Regulator) || options.names(Column::Units);
        let evidence = gather(&subject, found, bound, fundamental, &workers)?;
        let json = json(&evidence);
        check_text(&json)?;
        Ok(Certificate {
            json,
            class_group: evidence
                .derived
                .group
                .orders
                .iter()
                .map(Integer::unsigned)
                .collect(),
            proof: bound.proof,
        })
    }
}
