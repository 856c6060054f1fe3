//! Takes a huge index out of a polynomial's order without factoring it (Buchmann and Lenstra 1994).
//!
//! The step of Pohst and Zassenhaus is run modulo a composite number q as if it were a prime. It enlarges the order, or
//! meets a zero divisor that splits q, or finds nothing. It finds nothing while q is the square of the index times
//! primes of the field's discriminant; elliptic curves then take those primes out, and leave a square. Whatever is found
//! is an order, so nothing rests on success: the discriminant that is left is factored as any other is.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::order::{Order, Primitive};
use crate::algebra::lattices::wide::combination;
use crate::arith::big_factor::perfect_power_root;
use crate::arith::ecm::find_divisor;
use crate::arith::primes::primes;

/// A discriminant of up to this many bits is factored in about a millisecond.
pub(super) const EASY_BITS: usize = 90;

/// An index that takes fewer bits than this from the discriminant is not worth another polynomial.
const LEAST_GAIN_BITS: usize = 32;

/// Up to this many bits the sieve factors a number in less time than the curves may take to fail.
const CURVES_FROM_BITS: usize = 160;

/// The primes below this are tried one by one. The others pass the degree, so the trace form gives their radicals.
const TRIAL_BOUND: u64 = 1024;

/// Pairwise coprime numbers above 1 with the same primes as these, and no perfect power among them.
fn coprime_base(mut pending: Vec<UBig>) -> Vec<UBig> {
    let mut base: Vec<UBig> = Vec::new();
    while let Some(n) = pending.pop() {
        if n.is_one() {
            continue;
        }
        if let Some((root, _)) = perfect_power_root(&n) {
            pending.push(root);
        } else if let Some(place) = base.iter().position(|known| !known.gcd(&n).is_one()) {
            let known = base.swap_remove(place);
            let common = (&known).gcd(&n);
            pending.extend([known / &common, n / &common, common]);
        } else {
            base.push(n);
        }
    }
    base
}

/// Enlarges the order at the small primes and at all that gcds reveal. Gives the divisors that it met, as hints for
/// factoring what is left.
pub(super) fn remove_index(order: &mut Order, hints: &[UBig]) -> Vec<UBig> {
    let mut rest = (&order.discriminant).unsigned_abs();
    for p in primes().take_while(|&p| p < TRIAL_BOUND) {
        if rest.remove(&p.into()) > Some(1) {
            order.maximise_at(&p.into(), None);
        }
    }
    let mut known: Vec<UBig> = hints.iter().map(|hint| hint.gcd(&rest)).collect();
    known.push(rest);
    let mut pending = coprime_base(known);
    let mut settled = Vec::new();
    while let Some(q) = pending.pop() {
        let modulus = IBig::from(q.clone());
        match order.algebra.enlargement(&modulus) {
            Ok(Some(rows)) => {
                order.enlarge(&rows, &modulus);
                pending.push(q);
            }
            Ok(None)
                if q.bit_len() > CURVES_FROM_BITS && (&order.discriminant % &modulus).is_zero() =>
            {
                match find_divisor(&q) {
                    Some(divisor) => pending.extend(coprime_base(vec![q / &divisor, divisor])),
                    None => settled.push(q),
                }
            }
            Ok(None) => settled.push(q),
            Err(divisor) => pending.extend(coprime_base(vec![q / &divisor, divisor])),
        }
    }
    settled
}

/// A polynomial with the same field as another.
pub(crate) struct Smaller {
    pub(crate) polynomial: Vec<IBig>,
    /// Divisors that may help to factor its discriminant.
    pub(crate) hints: Vec<UBig>,
}

/// For a monic quartic with a huge index, one with a small index. It is reducible if the given one is.
pub(crate) fn smaller_polynomial(polynomial: &[IBig]) -> Option<Smaller> {
    let mut order = Order::of_polynomial(polynomial);
    let bits = order.discriminant.bit_len();
    if bits <= EASY_BITS {
        return None;
    }
    let mut hints = remove_index(&mut order, &[]);
    if order.discriminant.bit_len() + LEAST_GAIN_BITS > bits {
        return None;
    }
    hints.push((&order.discriminant).unsigned_abs());
    order.cancel_content();
    let short = order.reduction().change;
    // Two conjugates of b₁ + t·b₂ + t²·b₃ agree for at most two values of t.
    let generator = (0..=12u32).find_map(|t| {
        let coefficients: Vec<IBig> = [0, 1, t, t * t].map(IBig::from).into();
        Primitive::of(&order.algebra, &combination(&coefficients, &short))
    });
    generator.map(|generator| {
        hints.push(generator.denominator.unsigned_abs());
        Smaller {
            polynomial: generator.polynomial,
            hints,
        }
    })
}
