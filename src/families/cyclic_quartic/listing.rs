//! All cyclic quartic fields with a given conductor, or with given A and D.

use smallvec::{SmallVec, smallvec};

use super::field::CyclicQuartic;
use crate::arith::factor::{Factors, factor};
use crate::arith::modular::two_squares;
use crate::notation::Named;

type Gaussian = (i64, i64);

/// One Gaussian integer, up to units and conjugation, for each way of choosing a prime factor or none over each of
/// the given primes.
fn products(primes: impl Iterator<Item = u64>) -> SmallVec<[Gaussian; 8]> {
    let mut list: SmallVec<[Gaussian; 8]> = smallvec![(1, 0)];
    for p in primes {
        let (x, y) = two_squares(p);
        let (x, y) = (x as i64, y as i64);
        for index in 0..list.len() {
            let (u, v) = list[index];
            list.push((u * x - v * y, u * y + v * x));
            if index > 0 {
                list.push((u * x + v * y, v * x - u * y));
            }
        }
    }
    list
}

/// The fields with this A whose D is the norm of γ, or twice it.
fn fields_of(a: i64, (u, v): Gaussian, even: bool) -> impl Iterator<Item = CyclicQuartic> {
    let (u, v) = if even { (u + v, u - v) } else { (u, v) };
    let (u, v) = (u.unsigned_abs(), v.unsigned_abs());
    let orders = if v == 0 { 0 } else { 1 + usize::from(u != v) };
    [(u, v), (v, u)]
        .into_iter()
        .take(orders)
        .map(move |(b, c)| CyclicQuartic {
            a,
            b,
            c,
            d: u * u + v * v,
        })
}

/// The real or the imaginary fields of conductor f, which has the given factors, by discriminant and then by name.
pub(crate) fn with_conductor(f: u64, factors: &Factors, real: bool) -> Vec<CyclicQuartic> {
    let twos = f.trailing_zeros();
    if !matches!(twos, 0 | 2 | 3 | 4) || factors.iter().any(|&(p, exponent)| p > 2 && exponent > 1)
    {
        return Vec::new();
    }
    let mut fields = Vec::new();
    for (u, v) in products(factors.iter().map(|&(p, _)| p).filter(|p| p % 4 == 1)) {
        let a = (f >> twos) as i64 / (u * u + v * v);
        fields.extend(
            fields_of(if real { a } else { -a }, (u, v), twos == 4)
                .filter(|field| field.conductor() == f),
        );
    }
    fields.sort_by(|x, y| {
        x.subfield_discriminant()
            .cmp(&y.subfield_discriminant())
            .then_with(|| x.name().cmp(&y.name()))
    });
    fields
}

/// The fields with these A and D, if they meet the conditions of the unique description.
pub(crate) fn with_parameters(a: i64, d: u64) -> Vec<CyclicQuartic> {
    if a & 1 == 0
        || factor(a.unsigned_abs() * d)
            .iter()
            .any(|&(_, exponent)| exponent > 1)
    {
        return Vec::new();
    }
    let list = products(factor(d).into_iter().map(|(p, _)| p).filter(|p| p % 4 == 1));
    list.into_iter()
        .flat_map(|gamma| fields_of(a, gamma, d.is_multiple_of(2)))
        .filter(|field| field.d == d)
        .collect()
}
