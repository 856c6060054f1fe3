//! The class number of an order on words.
//!
//! A census may have counted the reduced forms already. Otherwise bounds on h, or on hR, come from counts of roots or
//! from the Euler product, and the order of a subgroup leaves one value between them. The class number of an order
//! that is not maximal is its field's times Cohn's H(f).

use std::f64::consts::PI;

use super::census::Tally;
use super::classes::{Cycles, Definite};
use super::discriminant::Discriminant;
use super::form::Forms;
use super::genus::Genus;
use super::method::proof_for;
use super::orders::Orders;
use super::regulator::Regulator;
use super::root_count;
use crate::algebra::groups::order::{Estimate, group_order};
use crate::analytic::euler_product::quadratic_l_value;
use crate::class_group::{Proof, ProofMode, Request, Solution};
use crate::runtime::{Cancel, Result};

pub(super) const BY_COUNTING: &str = "count of reduced forms";
const BY_ROOTS: &str = "bounds from the roots of b^2 = D mod 4a, and the order of a subgroup";
const BY_EULER_PRODUCT: &str =
    "Euler product with the bound of Belabas and Friedman, and the order of a subgroup";

/// The likely value of a tally is nearly always right, so the search takes few baby steps around it.
const SPREAD_OF_A_TALLY: f64 = 1e-4;

/// Notes that bounds from a table have proved the class number. The row claims no more than one found alone would, since a
/// table's rows must not depend on where its blocks are cut.
fn note_bounded(d: i128, request: &Request, solution: &mut Solution) -> Result<()> {
    solution.class_method = Some(BY_ROOTS);
    solution.proof = proof_for(d, request.proof)?;
    Ok(())
}

/// An order, with what the search for its classes starts from.
#[derive(Clone, Copy)]
pub(super) struct Prepared<'a> {
    pub(super) order: &'a Discriminant,
    /// The primes that divide D, in increasing order.
    pub(super) primes: &'a [u128],
    /// Present just when the order is real.
    pub(super) regulator: Option<&'a Regulator>,
}

/// An order that is not maximal, beside its field.
pub(super) struct Relative {
    /// h(order)/h(field): ψ(f) over the index of the order's units.
    pub(super) class_number: u64,
    /// The sum of ψ(g) over g | f.
    psi_sum: u64,
    field_regulator: Option<Regulator>,
}

impl Relative {
    pub(super) fn new(order: &Discriminant, cancel: &Cancel) -> Result<Self> {
        let field_regulator = Regulator::if_real(order.fundamental(), cancel)?;
        let class_number = Orders::of_one(order, field_regulator.as_ref(), cancel)?;
        Ok(Self {
            class_number,
            psi_sum: order.psi_sum(),
            field_regulator,
        })
    }
}

impl<'a> Prepared<'a> {
    #[inline]
    pub(super) fn genus(&self) -> Genus<'a> {
        Genus {
            discriminant: self.order,
            primes: self.primes,
        }
    }

    /// The class number of a field, from bounds on h, or on hR if it is real.
    #[inline]
    fn settle(&self, forms: Forms, estimate: Estimate, cancel: &Cancel) -> Result<u64> {
        let genera = 1 << self.genus().two_rank(false);
        let generators = forms.generating_primes();
        let Some(regulator) = self.regulator else {
            return group_order(&Definite(forms), estimate, genera, generators, cancel);
        };
        let cycles = Cycles::new(forms, regulator.value, false);
        let estimate = estimate.times(1.0 / regulator.value);
        group_order(&cycles, estimate, genera, generators, cancel)
    }

    /// The class number of a field, with no census. It rests on what [`proof_for`] says.
    pub(super) fn field_class_number(&self, mode: ProofMode, cancel: &Cancel) -> Result<u64> {
        let forms = Forms::new(self.order.value());
        let estimate = match proof_for(forms.d, mode)? {
            Proof::Proved => root_count::estimate(&forms, cancel)?,
            Proof::Grh => {
                // Dirichlet: h = √|d|·L(1, χ)/π for d < −4, and hR = √d·L(1, χ)/2.
                let divisor = if forms.d < 0 { PI } else { 2.0 };
                quadratic_l_value(forms.d).times(forms.sqrt / divisor)
            }
        };
        self.settle(forms, estimate, cancel)
    }

    /// The class number of a field, from the tally of one of its orders if there is one. The census counted every
    /// order between that one and the field, each ψ(g) times the field's share, so `psi_sum` shares in all.
    #[inline(always)]
    fn of_field(
        &self,
        tally: Option<Tally>,
        psi_sum: u64,
        request: &Request,
        solution: &mut Solution,
    ) -> Result<u64> {
        let d = self.order.value();
        match tally {
            Some(Tally::Forms(count)) => {
                solution.class_method = Some(BY_COUNTING);
                // The fields −3 and −4 have further units, so their orders do not count in whole shares.
                if d >= -4 {
                    return Ok(1);
                }
                // This spares most rows a division.
                if psi_sum == 1 {
                    return Ok(count.into());
                }
                Ok(u64::from(count) / psi_sum)
            }
            Some(Tally::Arcs(low, high)) => {
                solution.class_method = Some(BY_ROOTS);
                let of_all_orders = root_count::from_arcs(low.into(), high.into());
                let estimate = of_all_orders.times(1.0 / psi_sum as f64);
                self.settle(Forms::new(d), estimate, &request.cancel)
            }
            Some(Tally::Settled(h)) => {
                note_bounded(d, request, solution)?;
                Ok(h.into())
            }
            Some(Tally::Between { low, guess, high }) => {
                note_bounded(d, request, solution)?;
                let estimate = Estimate {
                    low: low.into(),
                    high: high.into(),
                    guess: guess.into(),
                    spread: SPREAD_OF_A_TALLY * f64::from(guess),
                };
                self.settle(Forms::new(d), estimate, &request.cancel)
            }
            None => {
                let h = self.field_class_number(request.proof, &request.cancel)?;
                solution.proof = proof_for(d, request.proof)?;
                solution.class_method = match solution.proof {
                    Proof::Proved => Some(BY_ROOTS),
                    Proof::Grh => Some(BY_EULER_PRODUCT),
                };
                Ok(h)
            }
        }
    }

    /// The class number of the order, which has a `relative` unless it is maximal. The method and the proof are noted
    /// in the solution.
    #[inline]
    pub(super) fn class_number(
        &self,
        relative: Option<&Relative>,
        tally: Option<Tally>,
        request: &Request,
        solution: &mut Solution,
    ) -> Result<u64> {
        let Some(relative) = relative else {
            return self.of_field(tally, 1, request, solution);
        };
        let maximal = self.order.maximal_order();
        let mut ramified = self.primes.to_vec();
        ramified.retain(|&p| maximal.value().unsigned_abs().is_multiple_of(p));
        let field = Prepared {
            order: &maximal,
            primes: &ramified,
            regulator: relative.field_regulator.as_ref(),
        };
        let h = field.of_field(tally, relative.psi_sum, request, solution)?;
        Ok(h * relative.class_number)
    }
}
