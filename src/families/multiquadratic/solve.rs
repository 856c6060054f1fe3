//! Class number and regulator from those of the quadratic subfields and the unit index (Kuroda 1950).

use std::rc::Rc;

use dashu_int::UBig;

use super::field::{Multiquadratic, Radicand, span};
use super::units::{Units, real_radicands};
use crate::arith::ball::Ball;
use crate::arith::decimal::Decimal;
use crate::class_group::{Proof, Request, Solution};
use crate::families::quadratic::{Subfield, Subfields};
use crate::runtime::{Result, verify};

/// 2^twos times the product of the subfields' class numbers, which must be an integer.
fn class_number(
    subfields: &[Rc<Subfield>],
    twos: i64,
    request: &Request,
    proof: &mut Proof,
) -> Result<UBig> {
    let mut product = UBig::ONE << twos.max(0) as usize;
    for (index, subfield) in subfields.iter().enumerate() {
        request
            .cancel
            .report_item("class numbers of subfields", index, subfields.len())?;
        let (h, own_proof) = subfield.class_number(request.proof, request)?;
        product *= h;
        *proof = if own_proof == Proof::Grh {
            own_proof
        } else {
            *proof
        };
    }
    let divisor = (-twos).max(0) as usize;
    verify(
        product.trailing_zeros() >= Some(divisor),
        "Kuroda's formula does not give an integer",
    )?;
    Ok(product >> divisor)
}

/// The invariants of a field, proved if the class numbers of its quadratic subfields are.
pub(crate) fn solve(
    field: &Multiquadratic,
    known: &mut Subfields,
    request: &Request,
) -> Result<Solution> {
    let (wanted, cancel) = (&request.wanted, &request.cancel);
    let mut solution = Solution::default();
    let relative_applies = wanted.relative_class_number && !field.is_real();
    if !(wanted.full_class_number()
        || relative_applies
        || wanted.regulator
        || wanted.units
        || wanted.unit_index)
    {
        return Ok(solution);
    }
    let radicands = real_radicands(field);
    let negative: Vec<Radicand> = span(&field.basis)
        .into_iter()
        .filter(|radicand| radicand & 1 == 1)
        .collect();
    let mut subfields = |radicands: &[Radicand], counted: bool| {
        let subfield = |&radicand: &Radicand| {
            let subfield = known.get(field.subfield(radicand)?);
            if counted || radicand & 1 == 0 {
                subfield.check_provable(counted, request.proof)?;
            }
            Ok(subfield)
        };
        radicands.iter().map(subfield).collect::<Result<Vec<_>>>()
    };
    let (real, imaginary) = (
        subfields(&radicands[1..], wanted.full_class_number())?,
        subfields(&negative, wanted.classes())?,
    );

    let units = Units::new(field, &radicands, &real, request)?;
    if real
        .iter()
        .any(|subfield| subfield.unit_proof() == Proof::Grh)
    {
        solution.proof = Proof::Grh;
    }
    solution.unit_method =
        Some("square roots of products of quadratic units, each checked by an exact trace");
    let (degree, index) = (
        radicands.len() as i64,
        i64::from(units.lattice.index_exponent()),
    );
    // The quadratic units alone have regulator 2^hadamard times the product of theirs.
    let hadamard = i64::from(degree.ilog2()) * (degree / 2 - 1);
    let (hasse, torsion) = (
        i64::from(units.hasse_index() - 1),
        i64::from(units.has_eighth_roots()),
    );
    solution.unit_index = Some(UBig::ONE << (index + hasse + torsion) as usize);
    if wanted.regulator {
        // A complex place counts twice.
        let twos = hadamard - index
            + if field.is_real() {
                0
            } else {
                degree - 1 - hasse
            };
        let enclose = |bits: usize| {
            let factors = real
                .iter()
                .map(|subfield| subfield.regulator(request)?.ball(bits + 8, cancel));
            Ok(factors
                .collect::<Result<Vec<Ball>>>()?
                .iter()
                .fold(Ball::one(bits + 16), |product, factor| product.mul(factor))
                .shifted(twos))
        };
        solution.regulator = Some(Decimal::round(request.digits, enclose)?);
    }
    solution.units = wanted
        .units
        .then(|| units.fundamental(request))
        .transpose()?;

    if wanted.classes() && !field.is_real() {
        solution.relative_class_number = Some(class_number(
            &imaginary,
            hasse + torsion + 1 - degree,
            request,
            &mut solution.proof,
        )?);
    }
    if wanted.full_class_number() {
        let h = class_number(&real, index - hadamard, request, &mut solution.proof)?
            * solution
                .relative_class_number
                .as_ref()
                .unwrap_or(&UBig::ONE);
        solution.class_method =
            Some("Kuroda's formula, from the quadratic subfields and the unit index");
        let narrow = if field.is_real() {
            &h << (radicands.len() - units.lattice.signature_rank())
        } else {
            h.clone()
        };
        solution.set_class_numbers(h, Some(narrow), wanted);
    }
    Ok(solution)
}
