//! Class number and regulator from those of the quadratic subfields and the unit index (Kuroda 1950).

use std::rc::Rc;

use dashu_int::UBig;

use super::field::{Multiquadratic, Radicand, is_negative, span};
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
        if own_proof == Proof::Grh {
            *proof = Proof::Grh;
        }
    }
    let divisor = (-twos).max(0) as usize;
    verify(
        product.trailing_zeros() >= Some(divisor),
        "Kuroda's formula does not give an integer",
    )?;
    Ok(product >> divisor)
}

/// The quadratic subfields with these radicands. If their class numbers are `counted`, those must be provable as the
/// request demands, and so must the unit of a real one in any case.
fn subfields(
    field: &Multiquadratic,
    radicands: &[Radicand],
    counted: bool,
    known: &mut Subfields,
    request: &Request,
) -> Result<Vec<Rc<Subfield>>> {
    let mut subfields = Vec::with_capacity(radicands.len());
    for &radicand in radicands {
        let subfield = known.get(field.subfield(radicand)?);
        if counted || !is_negative(radicand) {
            subfield.check_provable(counted, request.proof)?;
        }
        subfields.push(subfield);
    }
    Ok(subfields)
}

/// 2^twos times the product of the regulators of the real subfields, correctly rounded.
fn regulator(real: &[Rc<Subfield>], twos: i64, request: &Request) -> Result<Decimal> {
    Decimal::round(request.digits, |bits: usize| {
        let mut product = Ball::one(bits + 16);
        for subfield in real {
            let factor = subfield
                .regulator(request)?
                .ball(bits + 8, &request.cancel)?;
            product = product.mul(&factor);
        }
        Ok(product.shifted(twos))
    })
}

/// The invariants of a field, proved if the class numbers of its quadratic subfields are.
pub(crate) fn solve(
    field: &Multiquadratic,
    known: &mut Subfields,
    request: &Request,
) -> Result<Solution> {
    let wanted = &request.wanted;
    let mut solution = Solution::default();
    let relative_applies = wanted.relative_class_number && !field.is_real();
    let wants_units = wanted.regulator || wanted.units || wanted.unit_index;
    if !(wanted.full_class_number() || relative_applies || wants_units) {
        return Ok(solution);
    }
    let radicands = real_radicands(field);
    let mut negative = span(&field.basis);
    negative.retain(|&radicand| is_negative(radicand));
    let real = subfields(
        field,
        &radicands[1..],
        wanted.full_class_number(),
        known,
        request,
    )?;
    let imaginary = subfields(field, &negative, wanted.classes(), known, request)?;

    let units = Units::new(field, &radicands, &real, request)?;
    if real
        .iter()
        .any(|subfield| subfield.unit_proof() == Proof::Grh)
    {
        solution.proof = Proof::Grh;
    }
    solution.unit_method =
        Some("square roots of products of quadratic units, each checked by an exact trace");

    // Each of `index`, `hasse`, `torsion` and `hadamard` is the exponent of a power of 2.
    let real_degree = radicands.len() as i64;
    let index = i64::from(units.lattice.index_exponent());
    let hasse = i64::from(units.hasse_index() - 1);
    let torsion = i64::from(units.has_eighth_roots());
    // The quadratic units alone have regulator 2^hadamard times the product of theirs.
    let hadamard = i64::from(real_degree.ilog2()) * (real_degree / 2 - 1);
    solution.unit_index = Some(UBig::ONE << (index + hasse + torsion) as usize);
    if wanted.regulator {
        // A complex place counts twice.
        let complex = if field.is_real() {
            0
        } else {
            real_degree - 1 - hasse
        };
        solution.regulator = Some(regulator(&real, hadamard - index + complex, request)?);
    }
    if wanted.units {
        solution.units = Some(units.fundamental(request)?);
    }

    if wanted.classes() && !field.is_real() {
        let twos = hasse + torsion + 1 - real_degree;
        let relative = class_number(&imaginary, twos, request, &mut solution.proof)?;
        solution.relative_class_number = Some(relative);
    }
    if wanted.full_class_number() {
        let mut h = class_number(&real, index - hadamard, request, &mut solution.proof)?;
        if let Some(relative) = &solution.relative_class_number {
            h *= relative;
        }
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
