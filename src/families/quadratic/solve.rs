//! From a discriminant to its invariants: chooses the methods, and does only what was asked.

use super::census::Tally;
use super::classes::{Cycles, Definite};
use super::discriminant::Discriminant;
use super::form::{Form, Forms};
use super::genus::Genus;
use super::large::LargeOrder;
use super::orders::Orders;
use super::regulator::Regulator;
use super::root_count;
use crate::algebra::groups::group::Group;
use crate::algebra::groups::order::{Estimate, group_order};
use crate::algebra::groups::structure::{AbelianGroup, basis, structure};
use crate::analytic::euler_product::quadratic_l_value;
use crate::arith::decimal::Decimal;
use crate::class_group::{Proof, ProofMode, Request, Solution, Wanted};
use crate::ring::Representative;
use crate::runtime::{Cancel, Error, Result};

/// By default the class number is proved up to this |d| of the field, where that takes about 2 ms.
const AUTO_PROOF_LIMIT: u128 = 10u128.pow(12);

/// On request it is proved up to here, where that takes about 20 s.
const PROOF_LIMIT: u128 = 10u128.pow(20);

/// Below this the proof is no slower than the Euler product, which needs the primes to about 3000.
const EULER_PRODUCT_FROM: u128 = 100_000_000;

/// Where the sieve overtakes baby steps and giant steps (measured on 60 fields at each size).
const IMAGINARY_SIEVE_FROM: u128 = 4 * 10u128.pow(21);
const REAL_SIEVE_FROM: u128 = 10u128.pow(15);

/// Past this discriminant a real order is quicker from its field. No table counts forms so far.
const FROM_FIELD_ABOVE: i128 = 10i128.pow(12);

const BY_COUNTING: &str = "count of reduced forms";
const BY_ROOTS: &str = "bounds from the roots of b^2 = D mod 4a, and the order of a subgroup";
const BY_EULER_PRODUCT: &str =
    "Euler product with the bound of Belabas and Friedman, and the order of a subgroup";

/// Refuses a proof that would take too long, for a field with |d| = `size`.
pub(crate) fn check_provable(size: u128, mode: ProofMode) -> Result<()> {
    if mode == ProofMode::Proved && size > PROOF_LIMIT {
        return Err(Error::Limit(
            "a class number can be proved only in a field with |d| <= 10^20, and a unit only in one with d <= 10^24; past that limit they assume GRH".into(),
        ));
    }
    Ok(())
}

/// What the class number of the field of discriminant d will rest on.
pub(super) fn proof_for(d: i128, mode: ProofMode) -> Result<Proof> {
    check_provable(d.unsigned_abs(), mode)?;
    let limit = match mode {
        ProofMode::Auto => AUTO_PROOF_LIMIT,
        ProofMode::Proved => PROOF_LIMIT,
        ProofMode::Grh => EULER_PRODUCT_FROM,
    };
    Ok(if d.unsigned_abs() <= limit {
        Proof::Proved
    } else {
        Proof::Grh
    })
}

/// The class number of a field, from bounds on h, or on hR if it is real.
#[inline]
fn settle(
    genus: &Genus,
    forms: Forms,
    regulator: Option<&Regulator>,
    estimate: Estimate,
    cancel: &Cancel,
) -> Result<u64> {
    let genera = 1 << genus.two_rank(false);
    match regulator {
        None => group_order(
            &Definite(forms),
            estimate,
            genera,
            forms.generating_primes(),
            cancel,
        ),
        Some(regulator) => {
            let cycles = Cycles::new(forms, regulator.value, false);
            group_order(
                &cycles,
                estimate.times(1.0 / regulator.value),
                genera,
                forms.generating_primes(),
                cancel,
            )
        }
    }
}

/// The class number of the field of discriminant d, and what it rests on. A real field comes with its regulator.
pub(super) fn field_class_number(
    field: &Discriminant,
    primes: &[u128],
    regulator: Option<&Regulator>,
    mode: ProofMode,
    cancel: &Cancel,
) -> Result<(u64, Proof)> {
    let forms = Forms::new(field.value());
    let proof = proof_for(forms.d, mode)?;
    let estimate = match proof {
        Proof::Proved => root_count::estimate(&forms, cancel)?,
        // Dirichlet: h = √|d|·L(1, χ)/π for d < −4, and hR = √d·L(1, χ)/2.
        Proof::Grh => quadratic_l_value(forms.d).times(
            forms.sqrt
                / if forms.d < 0 {
                    std::f64::consts::PI
                } else {
                    2.0
                },
        ),
    };
    Ok((
        settle(
            &Genus {
                discriminant: field,
                primes,
            },
            forms,
            regulator,
            estimate,
            cancel,
        )?,
        proof,
    ))
}

/// An order that is not maximal, beside its field.
struct Relative {
    /// h(order)/h(field): ψ(f) over the index of the order's units.
    relative: u64,
    /// The sum of ψ(g) over g | f.
    psi_sum: u64,
    field_regulator: Option<Regulator>,
}

impl Relative {
    fn new(order: &Discriminant, regulator: Option<&Regulator>, cancel: &Cancel) -> Result<Self> {
        let d = order.fundamental();
        let field_regulator = regulator.map(|_| Regulator::new(d, cancel)).transpose()?;
        Ok(Self {
            relative: Orders::of_one(order, field_regulator.as_ref(), cancel)?,
            psi_sum: order.psi_sum(),
            field_regulator,
        })
    }
}

/// The class number of the order.
#[inline]
fn class_number(
    order: &Discriminant,
    primes: &[u128],
    (regulator, suborder): (Option<&Regulator>, Option<&Relative>),
    tally: Option<Tally>,
    request: &Request,
    solution: &mut Solution,
) -> Result<u64> {
    let cancel = &request.cancel;
    let mut of_field = |field: &Discriminant,
                        primes: &[u128],
                        regulator: Option<&Regulator>,
                        psi_sum: u64| match tally {
        // The census counted every order between this one and the field, each ψ(g) times the field's share.
        Some(Tally::Forms(count)) => {
            solution.class_method = Some(BY_COUNTING);
            Ok(if field.value() >= -4 {
                1
            } else if psi_sum == 1 {
                count.into()
            } else {
                u64::from(count) / psi_sum
            })
        }
        Some(Tally::Arcs(low, high)) => {
            solution.class_method = Some(BY_ROOTS);
            let estimate =
                root_count::from_arcs(low.into(), high.into()).times(1.0 / psi_sum as f64);
            settle(
                &Genus {
                    discriminant: field,
                    primes,
                },
                Forms::new(field.value()),
                regulator,
                estimate,
                cancel,
            )
        }
        None => {
            field_class_number(field, primes, regulator, request.proof, cancel).map(|(h, proof)| {
                (solution.proof, solution.class_method) = (
                    proof,
                    Some(if proof == Proof::Grh {
                        BY_EULER_PRODUCT
                    } else {
                        BY_ROOTS
                    }),
                );
                h
            })
        }
    };
    let Some(suborder) = suborder else {
        return of_field(order, primes, regulator, 1);
    };
    let field = Discriminant::trusted(order.fundamental(), 1);
    let field_primes: Vec<u128> = primes
        .iter()
        .copied()
        .filter(|&p| field.value().unsigned_abs().is_multiple_of(p))
        .collect();
    Ok(of_field(
        &field,
        &field_primes,
        suborder.field_regulator.as_ref(),
        suborder.psi_sum,
    )? * suborder.relative)
}

/// The structure of the class group or the narrow class group, with generators if they are wanted.
#[inline]
fn group<G: Group<Element = Form>>(
    classes: &G,
    forms: Forms,
    genus: &Genus,
    (order, narrow): (u64, bool),
    generators: Option<&mut Option<Vec<Representative>>>,
    cancel: &Cancel,
) -> Result<AbelianGroup> {
    let Some(generators) = generators else {
        return structure(
            classes,
            order,
            genus.two_part(order, narrow),
            || forms.split_primes(),
            cancel,
        );
    };
    let (group, basis) = basis(classes, order, || forms.split_primes(), cancel)?;
    let spelt = basis
        .into_iter()
        .map(Form::positive)
        .map(|form| [form.a.into(), form.b.into(), forms.c(form).into()]);
    *generators = Some(spelt.map(Representative::Form).collect());
    Ok(group)
}

/// Whether the sieve is the faster way to a class number under GRH, for a field of this discriminant.
pub(super) fn is_for_the_sieve(d: i128) -> bool {
    d.unsigned_abs()
        >= if d < 0 {
            IMAGINARY_SIEVE_FROM
        } else {
            REAL_SIEVE_FROM
        }
}

/// Whether the sieve should find what is asked of the field of discriminant d.
pub(super) fn prefers_sieve(d: i128, request: &Request) -> bool {
    // Unless the class number assumes GRH anyway, a regulator is worth proving.
    let assumes_grh = match request.proof {
        ProofMode::Grh => true,
        ProofMode::Auto => request.wanted.full_class_number(),
        ProofMode::Proved => false,
    };
    is_for_the_sieve(d) && assumes_grh
}

/// Fills in the invariants of an order. A table passes the primes that divide D and the census's tally, where it has them.
#[inline]
pub(crate) fn solve(
    order: &Discriminant,
    primes: Option<&[u128]>,
    tally: Option<Tally>,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    if prefers_sieve(order.fundamental(), request) {
        *solution = LargeOrder::of_word(order)?.solve(request)?;
        return Ok(());
    }
    if order.value() > FROM_FIELD_ABOVE
        && !order.is_fundamental()
        && request.wanted != Wanted::default()
        && let Some(derived) = LargeOrder::of_word(order)?.solve_from_field(request)?
    {
        *solution = derived;
        return Ok(());
    }
    solve_on_words(order, primes, tally, request, solution)
}

#[inline]
pub(super) fn solve_on_words(
    order: &Discriminant,
    primes: Option<&[u128]>,
    tally: Option<Tally>,
    request: &Request,
    solution: &mut Solution,
) -> Result<()> {
    let (wanted, cancel) = (&request.wanted, &request.cancel);
    if wanted.full_class_number() && tally.is_none() {
        check_provable(order.fundamental().unsigned_abs(), request.proof)?;
    }
    let needs_index = wanted.relative_class_number && !order.is_fundamental();
    let needs_unit = wanted.full_class_number()
        || needs_index
        || wanted.regulator
        || wanted.units
        || wanted.unit_norm;
    let regulator = if order.is_real() && needs_unit {
        Some(Regulator::new(order.value(), cancel)?)
    } else {
        None
    };
    if let Some(regulator) = &regulator {
        (solution.unit_norm, solution.unit_method) =
            (Some(regulator.norm), Some(regulator.method()));
    }
    if wanted.regulator {
        solution.regulator = Some(
            regulator
                .as_ref()
                .map_or(Ok(Decimal::ONE), |regulator| regulator.decimal(1, request))?,
        );
    }
    if wanted.units {
        solution.units = Some(
            regulator
                .iter()
                .map(|regulator| regulator.unit_in_radical(order.radicand(), request))
                .collect::<Result<_>>()?,
        );
    }
    if !wanted.classes() {
        return Ok(());
    }

    let suborder = if order.is_fundamental() {
        None
    } else {
        Some(Relative::new(order, regulator.as_ref(), cancel)?)
    };
    solution.relative_class_number = Some(
        suborder
            .as_ref()
            .map_or(1, |suborder| suborder.relative)
            .into(),
    );
    if !wanted.full_class_number() {
        return Ok(());
    }

    let factored;
    let primes = match primes {
        Some(primes) => primes,
        None if matches!(tally, Some(Tally::Forms(_))) && !wanted.structure() => &[],
        None => {
            factored = order.primes();
            &factored
        }
    };
    let h = class_number(
        order,
        primes,
        (regulator.as_ref(), suborder.as_ref()),
        tally,
        request,
        solution,
    )?;
    let splits = solution.unit_norm == Some(1);
    solution.class_number = Some(h.into());
    solution.narrow_class_number = Some((h << u32::from(splits)).into());
    if !wanted.structure() {
        return Ok(());
    }

    let (forms, genus) = (
        Forms::new(order.value()),
        Genus {
            discriminant: order,
            primes,
        },
    );
    if wanted.class_group || wanted.generators || !splits {
        let generators = wanted.generators.then_some(&mut solution.generators);
        solution.class_group = Some(match &regulator {
            None => group(
                &Definite(forms),
                forms,
                &genus,
                (h, false),
                generators,
                cancel,
            )?,
            Some(regulator) => group(
                &Cycles::new(forms, regulator.value, false),
                forms,
                &genus,
                (h, !splits),
                generators,
                cancel,
            )?,
        });
    }
    if wanted.narrow_class_group {
        solution.narrow_class_group = match regulator.filter(|_| splits) {
            Some(regulator) => Some(group(
                &Cycles::new(forms, regulator.value, true),
                forms,
                &genus,
                (2 * h, true),
                None,
                cancel,
            )?),
            None => solution.class_group.clone(),
        };
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::families::quadratic::plain;
    use crate::testing::seeded;

    fn solved(d: i128, wanted: Wanted, proof: ProofMode) -> Solution {
        Discriminant::new(&d.into())
            .unwrap()
            .solve(&Request {
                proof,
                ..Request::new(wanted)
            })
            .unwrap()
    }

    const WITHOUT_GENERATORS: Wanted = Wanted {
        generators: false,
        units: false,
        ..Wanted::ALL
    };

    #[test]
    fn class_numbers_match_the_plain_count() {
        for d in [3..6000, 2_000_000..2_000_200]
            .into_iter()
            .flat_map(plain::of_both_signs)
        {
            let solution = solved(d, WITHOUT_GENERATORS, ProofMode::Auto);
            assert_eq!(
                solution.class_number,
                Some(plain::class_number(d, false).into()),
                "{d}"
            );
            assert_eq!(
                solution.narrow_class_number,
                Some(plain::class_number(d, true).into()),
                "{d}"
            );
        }
    }

    #[test]
    fn genus_theory_agrees_with_the_group_algorithm() {
        let many_primes = (1..3000)
            .flat_map(|k| [4 * 15015 * k, -4 * 15015 * k, 4 * 32045 * k])
            .filter(|d: &i128| *d < 0 || d.isqrt().pow(2) != *d);
        for d in plain::of_both_signs(3..30_000).chain(many_primes) {
            let (shortcut, full) = (
                solved(d, WITHOUT_GENERATORS, ProofMode::Auto),
                solved(
                    d,
                    Wanted {
                        units: false,
                        ..Wanted::ALL
                    },
                    ProofMode::Auto,
                ),
            );
            assert_eq!(shortcut.class_group, full.class_group, "{d}");
            if full.unit_norm == Some(1) {
                let (forms, cancel) = (Forms::new(d), Cancel::new());
                let cycles = Cycles::new(forms, Regulator::new(d, &cancel).unwrap().value, true);
                let order = u64::try_from(full.narrow_class_number.unwrap()).unwrap();
                assert_eq!(
                    shortcut.narrow_class_group,
                    structure(&cycles, order, None, || forms.split_primes(), &cancel).ok(),
                    "{d}"
                );
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn the_euler_product_agrees_with_the_proof(n in 25_000_000..100_000_000_000i128, odd: bool, real: bool) {
            let d = if real { 4 * n } else { -4 * n } + i128::from(odd);
            prop_assume!(plain::is_fundamental(d));
            let [proved, assumed] = [ProofMode::Proved, ProofMode::Grh].map(|mode| solved(d, WITHOUT_GENERATORS, mode));
            prop_assert_eq!((proved.proof, assumed.proof), (Proof::Proved, Proof::Grh));
            prop_assert_eq!(proved.class_group, assumed.class_group);
        }
    }
}
