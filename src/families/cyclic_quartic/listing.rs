//! All cyclic quartic fields with a given conductor, or with given A and D.
//!
//! Both lists come from the ways to write D = B² + C², which are products of Gaussian primes.

use smallvec::{SmallVec, smallvec};

use super::field::CyclicQuartic;
use crate::arith::factor::{Factors, factor};
use crate::arith::modular::two_squares;

/// The u and v of u + vi.
type Gaussian = [i64; 2];

/// One Gaussian integer, up to units and conjugation, for each way of choosing a prime factor or none over each of
/// the primes ≡ 1 mod 4 among the factors.
fn products(factors: &Factors) -> SmallVec<[Gaussian; 8]> {
    let mut list: SmallVec<[Gaussian; 8]> = smallvec![[1, 0]];
    for &(p, _) in factors {
        if p % 4 != 1 {
            continue;
        }
        let (x, y) = two_squares(p);
        let [x, y] = [x, y].map(|part| part as i64);
        for index in 0..list.len() {
            let [u, v] = list[index];
            list.push([u * x - v * y, u * y + v * x]);
            if index > 0 {
                list.push([u * x + v * y, v * x - u * y]);
            }
        }
    }
    list
}

/// The fields with this A whose D is the norm of γ, or twice it if D is to be `even`.
fn fields_of(a: i64, [u, v]: Gaussian, even: bool) -> SmallVec<[CyclicQuartic; 2]> {
    let gamma = if even { [u + v, u - v] } else { [u, v] };
    let [b, c] = gamma.map(i64::unsigned_abs);
    let d = b * b + c * c;
    let mut fields = SmallVec::new();
    if c != 0 {
        fields.push(CyclicQuartic { a, b, c, d });
        if b != c {
            fields.push(CyclicQuartic { a, b: c, c: b, d });
        }
    }
    fields
}

/// The real or the imaginary fields of conductor f, which has the given factors. They are not sorted.
pub(crate) fn with_conductor(f: u64, factors: &Factors, real: bool) -> Vec<CyclicQuartic> {
    let twos = f.trailing_zeros();
    let has_odd_square = factors.iter().any(|&(p, exponent)| p > 2 && exponent > 1);
    let mut fields = Vec::new();
    if !matches!(twos, 0 | 2 | 3 | 4) || has_odd_square {
        return fields;
    }
    for [u, v] in products(factors) {
        let size = (f >> twos) as i64 / (u * u + v * v);
        let a = if real { size } else { -size };
        for field in fields_of(a, [u, v], twos == 4) {
            if field.conductor() == f {
                fields.push(field);
            }
        }
    }
    fields
}

/// The fields with these A and D, if they meet the conditions of the unique description.
pub(crate) fn with_parameters(a: i64, d: u64) -> Vec<CyclicQuartic> {
    let is_squarefree = |n: u64| factor(n).iter().all(|&(_, exponent)| exponent == 1);
    let mut fields = Vec::new();
    if a & 1 == 0 || !is_squarefree(a.unsigned_abs() * d) {
        return fields;
    }
    for gamma in products(&factor(d)) {
        for field in fields_of(a, gamma, d.is_multiple_of(2)) {
            if field.d == d {
                fields.push(field);
            }
        }
    }
    fields
}
