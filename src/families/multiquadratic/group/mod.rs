//! The class group of a multiquadratic field: the odd part from its quadratic subfields, and the 2-part from their S-units
//! (after Biasse and van Vredendaal 2019).
//!
//! In degree N = 2m, the m-th power of an S-unit is a product of S-units of quadratic subfields. So the products that
//! characters cannot tell from m-th powers give all the relations among the ideals over S, and perhaps some false ones.
//! They present a quotient of a subgroup of the class group, which is all of it once its order is Kuroda's.

mod generators;
mod relations;
mod special;
mod split;
mod subfield;
mod tower;

use dashu_base::Gcd;
use dashu_int::UBig;

pub(crate) use self::generators::add_generators;
use self::relations::{Relations, too_large};
use self::special::{Powers, is_special};
use super::field::{Multiquadratic, span};
use crate::algebra::groups::structure::AbelianGroup;
use crate::class_group::{Request, Solution};
use crate::families::quadratic::Subfields;
use crate::runtime::{Error, Result, verify};

const MOST_DEGREE: usize = 32;

const METHOD: &str =
    "the quadratic subfields' groups and S-units, until they give that class number";

/// The exponents of the cyclic factors of the 2-part, whose order is 2^twos. An error of the kind `Limit` says that the
/// numbers are too large.
fn two_part(
    field: &Multiquadratic,
    twos: u32,
    known: &mut Subfields,
    request: &Request,
) -> Result<Vec<u32>> {
    if twos <= 1 {
        return Ok(vec![twos]);
    }
    let (special, m) = (
        is_special(field, known, request)?,
        1 << (field.basis.len() - 1),
    );
    let mut attempt = 0;
    'attempts: loop {
        let relations = Relations::new(field, twos, attempt, special, request)?;
        attempt += 1;
        let mut exponents: Vec<u32> = relations.factors.iter().map(|factor| factor.twos).collect();
        let found = relations.twos() + u32::from(special);
        verify(
            found <= twos,
            "a class group is larger than Kuroda's formula allows",
        )?;
        if found < twos {
            continue;
        }
        if special {
            // The largest factor whose generator has a power in the class of 𝔞 is doubled. If none has, 𝔞 is a factor.
            let powers = Powers::new(field, m);
            for (index, factor) in relations
                .factors
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, factor)| factor.twos > 0)
            {
                match relations.is_twisted(
                    &powers,
                    m,
                    factor.exponents.as_deref().ok_or_else(too_large)?,
                    request,
                )? {
                    None => continue 'attempts,
                    Some(false) => {}
                    Some(true) => {
                        exponents[index] += 1;
                        return Ok(exponents);
                    }
                }
            }
            exponents.push(1);
        }
        return Ok(exponents);
    }
}

/// Adds the class group to a solution that has the class number, or a note on why not. It is as certain as that number.
pub(crate) fn add_group(
    field: &Multiquadratic,
    known: &mut Subfields,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    let (all, Some(h), None) = (
        span(&field.basis),
        &solution.class_number,
        &solution.class_group,
    ) else {
        return Ok(());
    };
    let twos = h.trailing_zeros().unwrap_or(0) as u32;
    if all.len() > MOST_DEGREE && twos > 1 {
        solution.note = Some("no class group: the limit for it is degree 32");
        return Ok(());
    }
    let mut factors: Vec<UBig> = match two_part(field, twos, known, request) {
        Err(Error::Limit(_)) => {
            solution.note =
                Some("no class group: the numbers that decide its 2-part pass the limit of size");
            return Ok(());
        }
        exponents => exponents?
            .into_iter()
            .map(|exponent| UBig::ONE << exponent as usize)
            .collect(),
    };
    for &radicand in &all[1..] {
        factors.extend(known.get(field.subfield(radicand)?).odd_factors(request)?);
    }
    factors.retain(|factor| !factor.is_one());
    // Replacing each pair by its gcd and its lcm leaves factors that each divide the next.
    for (i, j) in (0..factors.len())
        .flat_map(|i| (i + 1..factors.len()).map(move |j| (i, j)))
        .collect::<Vec<_>>()
    {
        let common = (&factors[i]).gcd(&factors[j]);
        (factors[j], factors[i]) = (&factors[i] / &common * &factors[j], common);
    }
    verify(
        factors.iter().product::<UBig>() == *h,
        "a class group does not match Kuroda's formula",
    )?;
    solution.class_group = Some(AbelianGroup::with_factors(factors));
    if solution.narrow_class_number == solution.class_number {
        solution.narrow_class_group = solution.class_group.clone();
    }
    solution.group_method = Some(METHOD);
    Ok(())
}
