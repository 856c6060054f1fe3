//! The lattice of the logarithms of the fundamental units, and the reduction of other logarithms modulo it.
//!
//! Logarithms are centred, at all places, and times 2^[`BITS`].

use std::sync::{Arc, Mutex, PoisonError};

use dashu_base::{BitTest, Sign};
use dashu_int::IBig;

use crate::algebra::lattices::wide::{ROUND_BITS, bit_length, combination, reduce_round, scaled};
use crate::algebra::matrices::linear::{Vector, identity, rounded, solve, unit_vector};
use crate::ring::element::Powers;
use crate::ring::integers::Integers;

/// A regulator has fewer than 120 bits, and each bit of it costs one on the way to a generator.
pub(super) const BITS: usize = 256;

/// The logarithms of a reduced basis of the units at one precision, with the inverse of their matrix.
struct Precise {
    bits: usize,
    logarithms: Vec<Vector>,
    adjugate: Vec<Vector>,
    determinant: IBig,
}

pub(crate) struct UnitLattice {
    integers: Arc<Integers>,
    /// The fundamental units.
    pub(crate) units: Vec<Powers>,
    /// A reduced basis in terms of those.
    pub(in crate::class_group) change: Vec<Vector>,
    /// Its logarithms.
    basis: Vec<Vector>,
    finest: Mutex<Option<Arc<Precise>>>,
}

/// The sign of the norm of a product of powers.
pub(crate) fn sign_of_norm(integers: &Integers, product: &Powers) -> Sign {
    let odd = product.iter().filter(|(_, exponent)| exponent.bit(0));
    odd.fold(Sign::Positive, |sign, (base, _)| {
        sign * base.norm(&integers.algebra).sign()
    })
}

fn shifted(logarithms: &[IBig], step: &[IBig], sign: Sign) -> Vector {
    logarithms
        .iter()
        .zip(step)
        .map(|(x, y)| x + y.clone() * sign)
        .collect()
}

impl UnitLattice {
    pub(in crate::class_group) fn new(integers: Arc<Integers>, units: Vec<Powers>) -> Self {
        let places = units.len() + 1;
        let mut rows = Vec::new();
        for (index, unit) in units.iter().enumerate() {
            let mut row = integers.logarithms_of(unit, 2 * BITS);
            row.extend(unit_vector(units.len(), index));
            rows.push(row);
        }
        // The rounds go on until the coordinates no longer weigh against the logarithms.
        let mut shift = bit_length(rows.iter().flatten());
        while units.len() > 1 && shift > BITS + BITS / 2 {
            shift -= ROUND_BITS;
            reduce_round(&mut rows, places, shift);
        }
        let change = rows.iter_mut().map(|row| row.split_off(places)).collect();
        let basis = rows
            .into_iter()
            .map(|row| row.into_iter().map(|x| x >> BITS).collect());
        Self {
            integers,
            units,
            change,
            basis: basis.collect(),
            finest: Mutex::default(),
        }
    }

    fn precise(&self, bits: usize) -> Arc<Precise> {
        let mut finest = self.finest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(precise) = finest.as_ref().filter(|precise| precise.bits >= bits) {
            return Arc::clone(precise);
        }
        let bits = bits + bits / 4 + bit_length(self.change.iter().flatten());
        let given: Vec<Vector> = self
            .units
            .iter()
            .map(|unit| self.integers.logarithms_of(unit, bits))
            .collect();
        let logarithms: Vec<Vector> = self
            .change
            .iter()
            .map(|row| combination(row, &given))
            .collect();
        let square: Vec<Vector> = logarithms.iter().map(|row| row[1..].to_vec()).collect();
        let inverse = solve(&square, &identity(square.len()));
        let precise = Arc::new(Precise {
            bits,
            logarithms,
            adjugate: inverse.numerators,
            determinant: inverse.determinant,
        });
        Arc::clone(finest.insert(precise))
    }

    /// The exponents on the fundamental units of a unit that lies near these logarithms, and what it leaves of them.
    pub(super) fn nearest(&self, logarithms: &[IBig]) -> (Vector, Vector) {
        if self.units.is_empty() {
            return (Vector::new(), logarithms.to_vec());
        }
        // A coefficient multiplies the error of its unit. The basis is reduced, so none is far above the logarithms.
        let precise = self.precise(bit_length(logarithms).max(BITS) + 64 + 2 * self.units.len());
        let fine: Vector = logarithms
            .iter()
            .map(|x| x << (precise.bits - BITS))
            .collect();
        let coefficients = rounded(
            combination(&fine[1..], &precise.adjugate),
            &precise.determinant,
        );
        let rest = shifted(
            &fine,
            &combination(&coefficients, &precise.logarithms),
            Sign::Negative,
        );
        let rest = rest.into_iter().map(|x| x >> (precise.bits - BITS));
        (combination(&coefficients, &self.change), rest.collect())
    }

    /// The exponents of a unit whose conjugates are in size about those of a number, up to a common factor.
    pub(in crate::class_group) fn nearest_to(&self, number: &Powers) -> Vector {
        self.nearest(&self.integers.logarithms_of(number, BITS)).0
    }

    /// The logarithm of the squared length in Minkowski's space, for the norm 1.
    fn log_length(&self, logarithms: &[IBig]) -> f64 {
        let degree = |place: usize| self.integers.local_degree(place) as f64;
        let of_square =
            |place: usize| 2.0 * scaled(&logarithms[place], BITS as i64) / degree(place);
        let largest = (0..logarithms.len())
            .map(of_square)
            .fold(f64::MIN, f64::max);
        let sum: f64 = (0..logarithms.len())
            .map(|place| degree(place) * libm::exp(of_square(place) - largest))
            .sum();
        largest + libm::log(sum)
    }

    /// The shortest after one step in either direction.
    fn best_step<'a>(
        &self,
        logarithms: &[IBig],
        steps: impl Iterator<Item = &'a Vector>,
    ) -> Option<Vector> {
        let both = steps.flat_map(|step| {
            [Sign::Positive, Sign::Negative].map(|sign| shifted(logarithms, step, sign))
        });
        // Lengths that agree but for rounding count as equal, so that the choice does not depend on it.
        both.min_by_key(|logarithms| (1e6 * self.log_length(logarithms)).round() as i128)
    }

    /// The logarithms of a unit multiple that no unit of the reduced basis makes shorter.
    pub(super) fn reduce(&self, logarithms: &[IBig]) -> Vector {
        let (_, mut logarithms) = self.nearest(logarithms);
        while let Some(shorter) = self.best_step(&logarithms, self.basis.iter())
            && self.log_length(&shorter) < self.log_length(&logarithms) * (1.0 - 1e-9) - 1e-6
        {
            logarithms = shorter;
        }
        logarithms
    }

    /// The logarithms of a short multiple by a unit of infinite order and of norm −1, if there is one.
    pub(super) fn with_other_sign(&self, logarithms: &[IBig]) -> Option<Vector> {
        let signs: Vec<Sign> = self
            .units
            .iter()
            .map(|unit| sign_of_norm(&self.integers, unit))
            .collect();
        let is_negative = |exponents: &Vector| {
            let odd = exponents
                .iter()
                .zip(&signs)
                .filter(|&(x, &sign)| x.bit(0) && sign == Sign::Negative);
            odd.count() % 2 == 1
        };
        let negative = self
            .basis
            .iter()
            .zip(&self.change)
            .filter(|(_, exponents)| is_negative(exponents));
        self.best_step(logarithms, negative.map(|(step, _)| step))
    }

    /// The logarithm of the larger conjugate of the fundamental unit, in a real quadratic field.
    pub(crate) fn first_height(&self) -> f64 {
        self.basis
            .first()
            .map_or(0.0, |unit| scaled(&unit[0], BITS as i64).abs())
    }
}
