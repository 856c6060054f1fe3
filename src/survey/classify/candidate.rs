//! An imaginary multiquadratic field that may have a class number dividing N, and the tests that it must pass.
//!
//! The cheap test is that the class numbers of its quadratic subfields fit a [`Budget`]. The final one is [`examine`].

use dashu_base::Gcd;

use crate::arith::squarefree::SquareClass;
use crate::class_group::{ProofMode, Request, Wanted};
use crate::families::multiquadratic::{Multiquadratic, solve};
use crate::families::quadratic::{Discriminant, Quadratic, Subfields};
use crate::runtime::{Cancel, Result};

/// What is left of a number that a product of class numbers must divide.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    twos: u32,
    odd: u64,
}

impl Budget {
    /// In degree 2^rank, the imaginary subfields' class numbers multiply to a divisor of 2^(2^(rank − 1) − 1)·h.
    pub(super) fn new(multiple: u64, rank: u32) -> Self {
        Self {
            twos: multiple.trailing_zeros() + (1 << (rank - 1)) - 1,
            odd: multiple >> multiple.trailing_zeros(),
        }
    }

    /// What is left after one more class number, if that divides it.
    pub(super) fn spend(self, h: u64) -> Option<Self> {
        let twos = self.twos.checked_sub(h.trailing_zeros())?;
        let odd_part = h >> h.trailing_zeros();
        if !self.odd.is_multiple_of(odd_part) {
            return None;
        }
        Some(Self {
            twos,
            odd: self.odd / odd_part,
        })
    }

    pub(super) fn spend_all(mut self, subfields: &[Imaginary]) -> Option<Self> {
        for subfield in subfields {
            self = self.spend(subfield.class_number)?;
        }
        Some(self)
    }
}

/// The squarefree part of the product of two squarefree numbers. Past 2^127 it is only known to be too large.
pub(super) fn times(m: i128, n: i128) -> i128 {
    if let (Ok(m), Ok(n)) = (i64::try_from(m), i64::try_from(n)) {
        let common = m.unsigned_abs().gcd(n.unsigned_abs()) as i64;
        return i128::from(m / common) * i128::from(n / common);
    }
    let common = m.unsigned_abs().gcd(n.unsigned_abs()) as i128;
    (m / common).saturating_mul(n / common)
}

pub(super) fn discriminant(m: i128) -> Result<Discriminant> {
    Discriminant::of_field(&SquareClass::of_squarefree(m)?)
}

pub(super) fn proved_class_number(
    field: Discriminant,
    subfields: &mut Subfields,
    cancel: &Cancel,
) -> Result<u64> {
    let request = Request {
        cancel: cancel.clone(),
        ..Request::new(Wanted::default())
    };
    let subfield = subfields.get(Quadratic::Word(field));
    let class_number = subfield.class_number(ProofMode::Proved, &request)?.0;
    Ok(class_number.try_into().unwrap_or(u64::MAX))
}

/// An imaginary quadratic subfield. They are ordered by radicand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Imaginary {
    pub(super) radicand: i128,
    pub(super) class_number: u64,
}

/// A field, by its imaginary quadratic subfields. Above degree 4 they are in decreasing order.
pub(super) type Candidate = Vec<Imaginary>;

/// A field whose class number divides N.
pub(super) struct Found {
    pub(super) field: Multiquadratic,
    pub(super) imaginary: Candidate,
    pub(super) class_number: u64,
}

/// The candidate, if its class number divides `multiple`.
pub(super) fn examine(
    candidate: &[Imaginary],
    multiple: u64,
    subfields: &mut Subfields,
    cancel: &Cancel,
) -> Result<Option<Found>> {
    let mut radicands = Vec::new();
    for subfield in candidate {
        let order = Quadratic::Word(discriminant(subfield.radicand)?);
        subfields
            .get(order)
            .accept_class_number(subfield.class_number);
        radicands.push(subfield.radicand);
    }
    let field = Multiquadratic::of_radicands(&radicands)?;
    let wanted = Wanted {
        class_number: true,
        ..Wanted::default()
    };
    let request = Request {
        proof: ProofMode::Proved,
        cancel: cancel.clone(),
        ..Request::new(wanted)
    };
    let solution = solve(&field, subfields, &request)?;
    let Some(Ok(class_number)) = solution.class_number.map(u64::try_from) else {
        return Ok(None);
    };
    if !multiple.is_multiple_of(class_number) {
        return Ok(None);
    }
    Ok(Some(Found {
        field,
        imaginary: candidate.to_vec(),
        class_number,
    }))
}
