//! Quadratic fields as parts of larger ones: each value is computed when first needed, and once.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::class_number::Prepared;
use super::discriminant::Discriminant;
use super::large::{LargeOrder, WORKING_DIGITS, has_at_most_digits};
use super::method::{check_provable, is_for_the_sieve, proof_for};
use super::regulator::Regulator;
use crate::arith::big_factor::factor_big;
use crate::arith::quadratic_sieve::Share;
use crate::arith::quadratic_sieve::journal::Journal;
use crate::arith::squarefree::SquareClass;
use crate::class_group::{Proof, ProofMode, Request, Solution, Wanted};
use crate::families::Member;
use crate::runtime::{Error, Result};

/// Past so many digits, the logarithms of all the primes of a factor base take many minutes.
const MOST_ARITHMETIC_DIGITS: usize = 62;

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

    /// The ring of integers of Q(√m), for an integer m that [`SquareClass`] cannot factor.
    pub(crate) fn of_hard_radicand(m: &IBig) -> Result<Self> {
        let field = LargeOrder::of_hard_radicand(m)?;
        Ok(Discriminant::new(&field.discriminant()).map_or(Self::Large(field), Self::Word))
    }

    /// Refuses an order whose relations are too many to keep for the classes of its ideals.
    pub(crate) fn check_arithmetic(&self) -> Result<()> {
        if has_at_most_digits(&self.member().discriminant(), MOST_ARITHMETIC_DIGITS) {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "the discriminant is too large: the limit for ideals, forms, moduli and equations is |D| <= 10^{MOST_ARITHMETIC_DIGITS}"
        )))
    }

    /// Sieves a share of the relations, for the journal alone. An order on words has no use for that.
    pub(crate) fn gather_share(
        &self,
        share: Share,
        journal: &Arc<dyn Journal>,
        request: &Request,
    ) -> Result<()> {
        match self {
            Self::Word(order) => journal.replay(&order.value().into(), &mut |_| Ok(())),
            Self::Large(order) => order.gather_share(share, journal, request),
        }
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
            Self::Large(order) => {
                let mut solution = order.solve(request)?;
                if request.wanted.unit_index {
                    order.add_unit_index(request, &mut solution)?;
                }
                Ok(solution)
            }
        }
    }
}

pub(crate) struct Subfield {
    field: Quadratic,
    regulator: OnceCell<Regulator>,
    proved_class_number: OnceCell<UBig>,
    class_number_under_grh: OnceCell<UBig>,
}

fn get_or_compute<T>(cell: &OnceCell<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(known) => Ok(known),
        None => compute().map(|value| cell.get_or_init(|| value)),
    }
}

/// What one run of the sieve gives.
struct Sieved {
    class_number: UBig,
    regulator: Option<Regulator>,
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
            Quadratic::Word(field) if class_number => {
                check_provable(field.value().unsigned_abs(), mode)
            }
            Quadratic::Word(_) => Ok(()),
            Quadratic::Large(_) => check_provable(u128::MAX, mode),
        }
    }

    /// One search gives the class number and the unit.
    fn sieve(field: &LargeOrder, with_unit: bool, request: &Request) -> Result<Sieved> {
        let wanted = Wanted {
            class_number: true,
            ..Wanted::default()
        };
        let request = Request {
            wanted,
            digits: WORKING_DIGITS,
            ..request.clone()
        };
        let solved = field.solve_with_unit(&request, with_unit)?;
        let Some(class_number) = solved.solution.class_number else {
            return Err(Error::Internal("a class number is missing".into()));
        };
        Ok(Sieved {
            class_number,
            regulator: solved.regulator,
        })
    }

    /// Of a real field.
    pub(crate) fn regulator(&self, request: &Request) -> Result<&Regulator> {
        get_or_compute(&self.regulator, || match &self.field {
            Quadratic::Word(field) => Regulator::new(field.value(), &request.cancel),
            Quadratic::Large(field) => {
                let sieved = Self::sieve(field, true, request)?;
                self.class_number_under_grh
                    .get_or_init(|| sieved.class_number);
                sieved
                    .regulator
                    .ok_or_else(|| Error::Internal("a unit is missing".into()))
            }
        })
    }

    pub(crate) fn class_number(
        &self,
        mode: ProofMode,
        request: &Request,
    ) -> Result<(&UBig, Proof)> {
        // What is remembered is what this mode would give, so that no answer depends on what was asked before.
        self.check_provable(true, mode)?;
        let proof = match &self.field {
            Quadratic::Word(field) => proof_for(field.value(), mode)?,
            Quadratic::Large(_) => Proof::Grh,
        };
        let cell = match proof {
            Proof::Proved => &self.proved_class_number,
            Proof::Grh => &self.class_number_under_grh,
        };
        let h = get_or_compute(cell, || self.find_class_number(proof, mode, request))?;
        Ok((h, proof))
    }

    fn find_class_number(&self, proof: Proof, mode: ProofMode, request: &Request) -> Result<UBig> {
        let field = match &self.field {
            Quadratic::Word(field) => field,
            Quadratic::Large(field) => return Ok(Self::sieve(field, false, request)?.class_number),
        };
        if proof == Proof::Grh && is_for_the_sieve(field.value()) {
            let field = LargeOrder::of_word(field)?;
            return Ok(Self::sieve(&field, false, request)?.class_number);
        }
        let regulator = if field.is_real() {
            Some(self.regulator(request)?)
        } else {
            None
        };
        let prepared = Prepared {
            order: field,
            primes: &field.primes(),
            regulator,
        };
        Ok(prepared.field_class_number(mode, &request.cancel)?.into())
    }

    /// The class group without its 2-part. It rests on what the class number does.
    pub(crate) fn odd_factors(&self, request: &Request) -> Result<Vec<UBig>> {
        let odd_part = |n: &UBig| n >> n.trailing_zeros().unwrap_or(0);
        let (h, _) = self.class_number(request.proof, request)?;
        let odd = odd_part(h);
        let primes = factor_big(odd.clone(), &[], false, &request.workers())?;
        // An abelian group of squarefree order is cyclic.
        if primes.iter().all(|&(_, exponent)| exponent == 1) {
            return Ok(vec![odd]);
        }
        let wanted = Wanted {
            class_group: true,
            ..Wanted::default()
        };
        let request = Request {
            wanted,
            ..request.clone()
        };
        let mut factors = Vec::new();
        if let Some(group) = self.field.solve(&request)?.class_group {
            for factor in group.factors() {
                factors.push(odd_part(&factor));
            }
        }
        Ok(factors)
    }

    /// Takes a class number that has been proved elsewhere.
    pub(crate) fn accept_class_number(&self, h: u64) {
        self.proved_class_number.get_or_init(|| h.into());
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
                proved_class_number: OnceCell::new(),
                class_number_under_grh: OnceCell::new(),
            })
        };
        self.0.entry(field).or_insert_with_key(new).clone()
    }
}
