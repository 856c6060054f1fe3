//! The roots of unity of a field of any degree.
//!
//! They are the integers of squared length n under the trace form. In degree up to 64 any other integer but 0 has a
//! conjugate above 2^(1/256) in size (Dimitrov 2019), and so a squared length above n + 10^−5. Their number divides
//! p − 1 for each odd unramified p that has an ideal of degree 1. That mostly leaves only ±1, or else tells when the search may stop.

use std::f64::consts::{FRAC_PI_4, TAU};

use super::integers::{Integers, Torsion};
use crate::algebra::lattices::enumeration::find_vector;
use crate::algebra::polynomials::root_counts::{LANES, root_counts};
use crate::arith::factor::factor;
use crate::arith::modular::{big_residue, gcd};
use crate::arith::primes::primes;

/// It is far above the rounding in a length, and far below the gap to the next one.
const TOLERANCE: f64 = 1e-6;

/// In degree n up to 64 there are fewer roots of unity than this, and fewer than 6n.
const MOST_ORDER: u32 = 250;

/// The greatest number of roots of unity that the degree and some primes allow. It is nearly always the true one.
fn greatest_possible_order(integers: &Integers) -> u32 {
    /// A false order survives each of these primes about half the time, or less.
    const PRIMES: usize = 24;

    /// In a Galois field only one prime in n has an ideal of degree 1.
    const MOST_BATCHES: usize = 400;

    let n = integers.degree();
    let totient = |order: u32| {
        (1..order)
            .filter(|&k| gcd(k.into(), order.into()) == 1)
            .count()
    };
    // A prime at which the cyclotomic field ramifies divides the discriminant.
    let ramifies = |order: u32| {
        factor((order / if order.is_multiple_of(4) { 1 } else { 2 }).into())
            .iter()
            .all(|&(p, _)| big_residue(&integers.discriminant, p) == 0)
    };
    let mut orders: Vec<u32> = (2..MOST_ORDER.min(6 * n as u32))
        .step_by(2)
        .filter(|&order| ramifies(order) && n.is_multiple_of(totient(order)))
        .collect();
    let is_plain = |&p: &u64| {
        big_residue(&integers.discriminant, p) != 0
            && big_residue(&integers.given.denominator, p) != 0
    };
    let mut plain = primes().filter(|&p| p > n as u64).filter(is_plain);
    let mut used = 0;
    for _ in 0..MOST_BATCHES {
        if orders.len() == 1 || used >= PRIMES {
            break;
        }
        let batch: [u64; LANES] = std::array::from_fn(|_| plain.next().unwrap_or_default());
        let counts = root_counts(&integers.given.polynomial, batch);
        for (p, _) in batch
            .into_iter()
            .zip(counts)
            .filter(|&(_, count)| count > 0)
        {
            orders.retain(|&order| (p - 1).is_multiple_of(order.into()));
            used += 1;
        }
    }
    orders.pop().unwrap_or(2)
}

/// The order of a root of unity, or of its negative if that is greater.
fn order_of(integers: &Integers, root: &[i64]) -> u32 {
    // The first two coordinates are x + y and x − y. A false order is at least 1/250 from an integer.
    let point = integers.rough_point(root);
    let turns = (libm::atan2(point[0], point[1]) - FRAC_PI_4) / TAU;
    let is_order = |&order: &u32| {
        let multiple = turns * f64::from(order);
        (multiple - multiple.round()).abs() < TOLERANCE
    };
    (2..MOST_ORDER).step_by(2).find(is_order).unwrap_or(2)
}

impl Torsion {
    pub(crate) fn of(integers: &Integers) -> &Self {
        integers.torsion.get_or_init(|| Self::find(integers))
    }

    fn find(integers: &Integers) -> Self {
        let mut best = Self {
            order: 2,
            generator: None,
        };
        if integers.real_places() > 0 {
            return best;
        }
        let most = greatest_possible_order(integers);
        if most > 2 {
            find_vector(
                &integers.points,
                integers.degree() as f64 + TOLERANCE,
                |root| {
                    let order = order_of(integers, root);
                    if order > best.order {
                        best = Self {
                            order,
                            generator: Some(root.into()),
                        };
                    }
                    order == most
                },
            );
        }
        best
    }
}
