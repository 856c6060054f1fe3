//! Shows for many imaginary fields at once that the odd part of the class group is cyclic, as it nearly always is.
//!
//! If some class x has x^(h/p) ≠ 1, then the order of x holds the whole power of p in h, and the p-part is cyclic.

use super::form::Forms;
use super::form_lanes::{Power, powers};
use crate::arith::factor::factor;

/// The classes that are tried for a prime. Each fails with a chance of 1/p, unless the p-part is not cyclic.
const TRIES: usize = 4;

/// The odd primes whose squares divide a class number. One below 2^20 has at most four, each below 2^10.
#[derive(Clone, Copy, Default)]
struct Repeated {
    primes: [u16; 4],
    count: u8,
    is_known: bool,
}

/// A prime at which the group at some place of the list is not yet known to be cyclic.
struct Doubt {
    place: usize,
    p: u16,
}

/// An order of discriminant −`size`, and its class number, if that is known.
pub(crate) struct Counted {
    pub(crate) size: u64,
    pub(crate) class_number: Option<u32>,
}

/// Remembers the repeated primes of class numbers, which recur in a table.
#[derive(Default)]
pub(crate) struct Cyclicity(Vec<Repeated>);

impl Cyclicity {
    const CLASS_NUMBER_LIMIT: u32 = 1 << 20;

    #[inline]
    fn repeated_primes(&mut self, h: u32) -> &[u16] {
        let odd_part = h >> h.trailing_zeros();
        let index = odd_part as usize / 2;
        if self.0.len() <= index {
            self.0.resize(index + 1, Repeated::default());
        }
        let entry = &mut self.0[index];
        if !entry.is_known {
            for (p, exponent) in factor(odd_part.into()) {
                if exponent > 1 {
                    entry.primes[usize::from(entry.count)] = p as u16;
                    entry.count += 1;
                }
            }
            entry.is_known = true;
        }
        &entry.primes[..entry.count.into()]
    }

    /// For each order, whether the odd part of its group is shown to be cyclic.
    pub(crate) fn of(&mut self, orders: &[Counted]) -> Vec<bool> {
        let mut is_cyclic = vec![false; orders.len()];
        let mut doubts = Vec::new();
        for (place, order) in orders.iter().enumerate() {
            if let Some(h) = order.class_number
                && h < Self::CLASS_NUMBER_LIMIT
            {
                is_cyclic[place] = true;
                doubts.extend(self.repeated_primes(h).iter().map(|&p| Doubt { place, p }));
            }
        }
        for attempt in 0..TRIES {
            let power = |doubt: &Doubt| {
                let Counted { size, class_number } = orders[doubt.place];
                let forms = Forms::new(-i128::from(size));
                let form = forms.split_primes().nth(attempt);
                Power {
                    size,
                    form: form.unwrap_or(forms.principal()),
                    exponent: class_number.map_or(1, |h| h / u32::from(doubt.p)),
                }
            };
            let tests: Vec<Power> = doubts.iter().map(power).collect();
            let mut values = powers(&tests).into_iter();
            doubts.retain(|_| values.next().is_some_and(|form| form.a == 1));
        }
        for doubt in doubts {
            is_cyclic[doubt.place] = false;
        }
        is_cyclic
    }
}
