//! Quadratic fields as parts of larger ones: each value is computed when first needed, and once.

use std::cell::OnceCell;
use std::rc::Rc;

use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::discriminant::Discriminant;
use super::large::LargeOrder;
use super::regulator::Regulator;
use super::solve::{check_provable, field_class_number, is_for_the_sieve, proof_for};
use crate::arith::big_factor::factor_big;
use crate::arith::squarefree::SquareClass;
use crate::class_group::{Proof, ProofMode, Request, Solution, Wanted};
use crate::families::Member;
use crate::runtime::{Error, Result};

/// A quadratic order of any size, in the narrowest type that holds it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Quadratic {
    Word(Discriminant),
    Large(LargeOrder),
}

impl Quadratic {
    pub(crate) fn new(discriminant: &IBig) -> Result<Self> {
        Discriminant::new(discriminant)
            .map(Self::Word)
            .or_else(|_| LargeOrder::new(discriminant).map(Self::Large))
    }

    /// The ring of integers of Q(√m), for m in a class other than the squares.
    pub(crate) fn of_field(radicand: &SquareClass) -> Result<Self> {
        Discriminant::of_field(radicand)
            .map(Self::Word)
            .or_else(|_| LargeOrder::of_field(radicand).map(Self::Large))
    }

    #[inline]
    pub(crate) fn member(&self) -> &dyn Member {
        match self {
            Self::Word(order) => order,
            Self::Large(order) => order,
        }
    }

    pub(crate) fn solve(&self, request: &Request) -> Result<Solution> {
        match self {
            Self::Word(order) => order.solve(request),
            Self::Large(order) => order.solve(request),
        }
    }
}

pub(crate) struct Subfield {
    field: Quadratic,
    regulator: OnceCell<Regulator>,
    /// Proved, and under GRH.
    class_numbers: [OnceCell<UBig>; 2],
}

fn get_or_compute<T>(cell: &OnceCell<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(known) => Ok(known),
        None => compute().map(|value| cell.get_or_init(|| value)),
    }
}

impl Subfield {
    /// What its unit rests on, if it is real.
    pub(crate) fn unit_proof(&self) -> Proof {
        if matches!(self.field, Quadratic::Word(_)) {
            Proof::Proved
        } else {
            Proof::Grh
        }
    }

    /// Refuses at once a proof that is out of reach: of the class number, or else of the unit.
    pub(crate) fn check_provable(&self, class_number: bool, mode: ProofMode) -> Result<()> {
        match &self.field {
            Quadratic::Word(field) => check_provable(
                if class_number {
                    field.value().unsigned_abs()
                } else {
                    0
                },
                mode,
            ),
            Quadratic::Large(_) => check_provable(u128::MAX, mode),
        }
    }

    /// One search gives the class number and the unit.
    fn sieve(
        field: &LargeOrder,
        with_unit: bool,
        request: &Request,
    ) -> Result<(UBig, Option<Regulator>)> {
        let request = Request {
            wanted: Wanted {
                class_number: true,
                ..Wanted::default()
            },
            digits: 15,
            ..request.clone()
        };
        let (solution, regulator) = field.solve_with_unit(&request, with_unit)?;
        let h = solution
            .class_number
            .ok_or_else(|| Error::Internal("a class number is missing".into()))?;
        Ok((h, regulator))
    }

    /// Of a real field.
    pub(crate) fn regulator(&self, request: &Request) -> Result<&Regulator> {
        get_or_compute(&self.regulator, || match &self.field {
            Quadratic::Word(field) => Regulator::new(field.value(), &request.cancel),
            Quadratic::Large(field) => {
                let (h, regulator) = Self::sieve(field, true, request)?;
                self.class_numbers[1].get_or_init(|| h);
                regulator.ok_or_else(|| Error::Internal("a unit is missing".into()))
            }
        })
    }

    pub(crate) fn class_number(
        &self,
        mode: ProofMode,
        request: &Request,
    ) -> Result<(&UBig, Proof)> {
        // What is remembered is what this mode would give, so that no answer depends on what was asked before.
        let proof = match &self.field {
            Quadratic::Word(field) => proof_for(field.value(), mode)?,
            Quadratic::Large(_) => self.check_provable(true, mode).map(|()| Proof::Grh)?,
        };
        let compute = || match &self.field {
            Quadratic::Word(field)
                if proof == Proof::Proved || !is_for_the_sieve(field.value()) =>
            {
                let regulator = field
                    .is_real()
                    .then(|| self.regulator(request))
                    .transpose()?;
                Ok(
                    field_class_number(field, &field.primes(), regulator, mode, &request.cancel)?
                        .0
                        .into(),
                )
            }
            Quadratic::Word(field) => {
                Ok(Self::sieve(&LargeOrder::of_word(field)?, false, request)?.0)
            }
            Quadratic::Large(field) => Ok(Self::sieve(field, false, request)?.0),
        };
        get_or_compute(
            &self.class_numbers[usize::from(proof == Proof::Grh)],
            compute,
        )
        .map(|h| (h, proof))
    }

    /// The class group without its 2-part. It rests on what the class number does.
    pub(crate) fn odd_factors(&self, request: &Request) -> Result<Vec<UBig>> {
        let odd_part = |n: &UBig| n >> n.trailing_zeros().unwrap_or(0);
        let odd = odd_part(self.class_number(request.proof, request)?.0);
        if factor_big(odd.clone(), &[], false, &request.workers())?
            .iter()
            .all(|&(_, exponent)| exponent == 1)
        {
            return Ok(vec![odd]);
        }
        let wanted = Wanted {
            class_group: true,
            ..Wanted::default()
        };
        let group = self
            .field
            .solve(&Request {
                wanted,
                ..request.clone()
            })?
            .class_group;
        Ok(group
            .iter()
            .flat_map(|group| group.factors())
            .map(|factor| odd_part(&factor))
            .collect())
    }

    /// Takes a class number that has been proved elsewhere.
    pub(crate) fn accept_class_number(&self, h: u64) {
        self.class_numbers[0].get_or_init(|| h.into());
    }
}

/// The quadratic fields met lately. Many fields of a table share a subfield.
#[derive(Default)]
pub(crate) struct Subfields(FxHashMap<Quadratic, Rc<Subfield>>);

impl Subfields {
    /// Past this many, which take some megabytes, all are forgotten.
    const MOST: usize = 8192;

    pub(crate) fn get(&mut self, field: Quadratic) -> Rc<Subfield> {
        if self.0.len() >= Self::MOST {
            self.0.clear();
        }
        let new = |field: &Quadratic| {
            Rc::new(Subfield {
                field: field.clone(),
                regulator: OnceCell::new(),
                class_numbers: Default::default(),
            })
        };
        self.0.entry(field).or_insert_with_key(new).clone()
    }
}
