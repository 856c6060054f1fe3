//! Finds which table some rows are the beginning of, where no record says.

use dashu_int::IBig;

use super::roll::END;
use super::{Claim, Count, Label, Roll, Row, Subject, even_quartic};
use crate::arith::squarefree::exact_sqrt;
use crate::field::Field;
use crate::runtime::Result;
use crate::survey::Family;

/// The radicands of the imaginary quadratic fields of class number 1, among which are the bases.
const BASES: [i64; 9] = [-1, -2, -3, -7, -11, -19, -43, -67, -163];

/// Each row out of place costs a new listing, and so many show well enough that a guess is poor.
const MOST_MISFITS: usize = 40;

/// How well rows fit a claim. The lesser is the better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fit {
    /// Rows that are not of the table at all.
    pub(crate) strangers: usize,
    /// Rows that follow a gap, or are repeated or out of order.
    pub(crate) misplaced: usize,
}

impl Fit {
    fn of(claim: &Claim, rows: &[Row]) -> Result<Self> {
        let (mut roll, mut fit) = (Roll::new(claim), Self::default());
        for row in rows {
            match roll.call(row)? {
                (_, false) => fit.strangers += 1,
                (complaint, true) => fit.misplaced += usize::from(complaint.is_some()),
            }
            if fit.strangers + fit.misplaced == MOST_MISFITS {
                break;
            }
        }
        Ok(fit)
    }
}

fn field_of(row: &Row) -> Option<Field> {
    if let Some(spelling) = row.label(Label::Field).or(row.label(Label::Polynomial)) {
        return spelling.parse().ok();
    }
    // The discriminant of every other field here is positive, and has that of a quadratic subfield squared in it.
    let order = Field::from_discriminant(i128::try_from(row.discriminant.as_ref()?).ok()?).ok()?;
    let is_quadratic = match row.count(Count::Degree) {
        Some(degree) => *degree == 2u8.into(),
        None => order.conductor().is_some() || order.discriminant() < 0.into(),
    };
    is_quadratic.then_some(order)
}

/// The tables that have this field, the plainest first.
fn tables_with(field: &Field) -> Vec<Claim> {
    let plain = |family| Claim::new(Subject::Fields(family));
    let by_sign = |is_real, real, imaginary| plain(if is_real { real } else { imaginary });
    let and_prime = |claim: Claim| {
        [
            claim.clone(),
            Claim {
                prime: true,
                ..claim
            },
        ]
    };
    let over = |base| {
        and_prime(Claim {
            base,
            ..plain(Family::RelativeQuadratic)
        })
    };
    if field.degree() == 2 {
        let claim = by_sign(
            field.discriminant() > 0.into(),
            Family::RealQuadratic,
            Family::ImaginaryQuadratic,
        );
        and_prime(claim.clone())
            .into_iter()
            .chain([Claim {
                orders: true,
                ..claim
            }])
            .collect()
    } else if let Some([a, ..]) = field.parameters() {
        and_prime(by_sign(
            a > 0.into(),
            Family::RealCyclicQuartic,
            Family::ImaginaryCyclicQuartic,
        ))
        .into()
    } else if let Some(radicands) = field.radicands() {
        let is_real = radicands.iter().all(|m| *m > 0.into());
        let claim = by_sign(
            is_real,
            Family::RealMultiquadratic,
            Family::ImaginaryMultiquadratic,
        );
        let bases = BASES
            .into_iter()
            .filter(|&base| field.degree() == 4 && radicands.contains(&base.into()));
        [
            claim.clone(),
            Claim {
                degree: Some(field.degree()),
                ..claim
            },
        ]
        .into_iter()
        .chain(bases.flat_map(over))
        .collect()
    } else {
        let is_base = |&base: &i64| {
            even_quartic(field)
                .is_none_or(|(t, n)| exact_sqrt(&(IBig::from(t * t - 4 * n) * base)).is_some())
        };
        BASES.into_iter().filter(is_base).flat_map(over).collect()
    }
}

/// The tables that `orders` writes, with the field's discriminant if it is given or the row tells.
fn tables_of_orders(row: &Row, discriminant: Option<i128>) -> Vec<Claim> {
    let told = || {
        let d =
            i128::try_from(row.discriminant.as_ref()? / row.count(Count::OrderConductor)?.sqr())
                .ok()?;
        Field::from_discriminant(d)
            .ok()
            .filter(|_| d.unsigned_abs() < END)?
            .conductor()
            .map(|_| d)
    };
    let claim = Claim::new(Subject::Orders(discriminant.or_else(told)));
    if row.count(Count::IrregularityIndex).is_some() {
        return vec![Claim {
            irregular: true,
            ..claim
        }];
    }
    vec![
        claim.clone(),
        Claim {
            prime: true,
            ..claim
        },
    ]
}

/// The table that the first rows of a file fit best, among those of `subject` if that is given. Its range is left open.
pub(crate) fn infer(rows: &[Row], subject: Option<&Subject>) -> Option<(Claim, Fit)> {
    let first = rows.first()?;
    let may_be_orders = first.count(Count::OrderConductor).is_some()
        && first.label(Label::Field).is_none()
        && first.class_number().is_none();
    let candidates = match subject {
        Some(Subject::Orders(discriminant)) => tables_of_orders(first, *discriminant),
        None if first
            .count(Count::Psi)
            .or(first.count(Count::Phi))
            .is_some() =>
        {
            tables_of_orders(first, None)
        }
        _ => {
            let of_fields = rows
                .iter()
                .take(MOST_MISFITS)
                .find_map(field_of)
                .as_ref()
                .map(tables_with);
            let of_orders =
                (may_be_orders && subject.is_none()).then(|| tables_of_orders(first, None));
            of_fields.into_iter().chain(of_orders).flatten().collect()
        }
    };
    let fitted = candidates
        .into_iter()
        .filter(|claim| subject.is_none_or(|subject| claim.subject == *subject))
        .filter_map(|claim| Fit::of(&claim, rows).ok().map(|fit| (claim, fit)));
    // A few strangers are faults of a table; they do not make it a table of orders with most of its rows missing.
    fitted.min_by_key(|(_, fit)| (fit.strangers + fit.misplaced, *fit))
}
