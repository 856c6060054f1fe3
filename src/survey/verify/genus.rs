//! What the ramified primes say of the 2-part of a class group.

use std::ops::RangeInclusive;

use dashu_int::UBig;

use crate::arith::factor::factor;
use crate::arith::modular::kronecker;
use crate::field::Field;
use crate::survey::stored::{Count, Row, field_discriminant};

/// The number of Gauss's assigned characters of the discriminant d, and whether one of them is odd.
#[inline]
pub(super) fn characters(d_mod_32: i128, odd_primes: impl Iterator<Item = u128>) -> (usize, bool) {
    let at_two = match d_mod_32 & 31 {
        0 => (2, true),
        12 | 16 | 24 | 28 => (1, true),
        8 => (1, false),
        _ => (0, false),
    };
    odd_primes.fold(at_two, |(count, has_odd), p| {
        (count + 1, has_odd || p & 3 == 3)
    })
}

/// What is known of the 2-part of one group.
struct TwoPart {
    rank: RangeInclusive<usize>,
    /// The order is a multiple of this power of 2.
    twos: usize,
}

impl TwoPart {
    fn of_rank(rank: RangeInclusive<usize>) -> Self {
        Self {
            twos: *rank.start(),
            rank,
        }
    }

    #[inline]
    fn complaint(
        &self,
        narrow: &str,
        order: Option<&UBig>,
        group: Option<&[UBig]>,
    ) -> Option<String> {
        let twos = |n: &UBig| n.trailing_zeros().unwrap_or(0);
        let rank = group.map(|group| group.iter().filter(|factor| twos(factor) > 0).count());
        let found = order
            .map(twos)
            .or_else(|| Some(group?.iter().map(twos).sum()))?;
        if found < self.twos {
            Some(format!(
                "by genus theory the {narrow}class number is a multiple of {}",
                UBig::ONE << self.twos
            ))
        } else if found > 0 && *self.rank.end() == 0 {
            Some(format!("by genus theory the {narrow}class number is odd"))
        } else {
            let rank = rank.filter(|rank| !self.rank.contains(rank))?;
            let (least, most) = (self.rank.start(), self.rank.end());
            let due = if least == most {
                least.to_string()
            } else {
                format!("{least} or {most}")
            };
            Some(format!(
                "by genus theory the {narrow}class group has 2-rank {due}, not {rank}"
            ))
        }
    }
}

#[inline]
fn complaint(row: &Row, wide: &TwoPart, narrow: &TwoPart) -> Option<String> {
    wide.complaint(
        "",
        row.count(Count::ClassNumber),
        row.class_group.as_deref(),
    )
    .or_else(|| {
        narrow.complaint(
            "narrow ",
            row.count(Count::NarrowClassNumber),
            row.narrow_class_group.as_deref(),
        )
    })
}

/// With μ characters the narrow 2-rank is μ − 1. For d > 0 the wide one is less by 1 just when a character is odd.
#[inline]
pub(super) fn of_quadratic(row: &Row, d: i128, factors: &[(u128, u32)]) -> Option<String> {
    let (count, has_odd) = characters(d, factors.iter().map(|&(p, _)| p).filter(|&p| p > 2));
    let (narrow, wide) = (count - 1, count - 1 - usize::from(d > 0 && has_odd));
    if has_odd && row.unit_norm == Some(-1) {
        return Some("by genus theory no unit has norm -1".to_owned());
    }
    complaint(
        row,
        &TwoPart::of_rank(wide..=wide),
        &TwoPart::of_rank(narrow..=narrow),
    )
}

/// The narrow genus field of an abelian field has the product of the ramification indices as its degree (Leopoldt).
pub(super) fn of_abelian(
    row: &Row,
    field: &Field,
    conductor: u64,
    is_real: bool,
) -> Option<String> {
    let quartic_part = field
        .parameters()
        .and_then(|[.., d]| u64::try_from(&d).ok())
        .unwrap_or(1);
    // The characters at 2 of the quadratic subfields, told apart by the parity of m and by its odd part modulo 4.
    let mut kinds: Vec<(u32, i128)> = (field.radicands().iter().flatten())
        .filter_map(|m| {
            i128::try_from(m)
                .ok()
                .map(|m| (m.trailing_zeros(), (m >> m.trailing_zeros()) & 3))
        })
        .filter(|&kind| kind != (0, 1))
        .collect();
    kinds.dedup();
    let (mut twos, mut is_complex) = (0, false);
    for (p, _) in factor(conductor) {
        let index_twos = if quartic_part.is_multiple_of(p) || (p == 2 && kinds.len() > 1) {
            2
        } else {
            1
        };
        twos += index_twos;
        is_complex |= p > 2 && (p - 1).trailing_zeros() as usize == index_twos;
    }
    let narrow = twos - field.degree().ilog2() as usize;
    let multiple = |twos| TwoPart {
        rank: 0..=usize::MAX,
        twos,
    };
    complaint(
        row,
        &multiple(narrow - usize::from(is_real && is_complex)),
        &multiple(narrow),
    )
}

/// Over a base of odd class number whose units are cyclic, t ramified primes give 2-rank t − 1 or t − 2 (Chevalley).
pub(super) fn of_relative(row: &Row, base: i64, norm: u64) -> Option<String> {
    let primes_over = |&(p, exponent): &(u64, u32)| {
        let has_both = kronecker(field_discriminant(base.into()), p) == 1
            && exponent > if p == 2 { 3 } else { 1 };
        1 + usize::from(has_both)
    };
    let ramified: usize = factor(norm).iter().map(primes_over).sum();
    let part = TwoPart::of_rank(ramified.saturating_sub(2)..=ramified.saturating_sub(1));
    complaint(row, &part, &part)
}
