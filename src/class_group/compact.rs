//! A unit, or a generator of an ideal, exactly, from its logarithms: in the compact representation of Thiel (1995), a short product of powers.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use super::Request;
use crate::algebra::lattices::wide::{combination, scaled};
use crate::algebra::matrices::linear::{Vector, unit_vector};
use crate::arith::ball::Ball;
use crate::arith::logarithm::Logarithms;
use crate::ring::Product;
use crate::ring::element::{FieldElement, Powers};
use crate::ring::ideal::{Aim, Ideal, Ideals, Reduced};
use crate::ring::integers::Integers;
use crate::ring::order::Primitive;
use crate::runtime::{Cancel, Result, Workers, verify};

/// The first factor goes at most twice this far, which one reduction reaches.
const FIRST_DISTANCE: f64 = 8.0;

/// The bits that the logarithms keep beyond the one that each squaring costs.
const SPARE_BITS: usize = 48;

/// Two units whose logarithms agree to this many bits differ by a root of unity.
const MATCHING_BITS: usize = 10;

/// The number (…(α₀²·α₁)²…)²·α_k. Each partial result is an integer of small norm.
pub(crate) struct Compact {
    pub(super) factors: Vec<FieldElement>,
    /// The logarithm of its largest conjugate.
    pub(crate) height: f64,
}

/// The units with these logarithms, as [`Compact::generator`] takes them.
pub(super) fn compact_units(
    integers: &Arc<Integers>,
    units: &[Vec<Ball>],
    workers: &Workers,
) -> Result<Vec<Compact>> {
    let most_doublings = units.iter().map(|unit| doublings(unit)).max().unwrap_or(0);
    let ideals = Ideals::new(integers, most_doublings + SPARE_BITS);
    let done = AtomicUsize::new(0);
    let find = |logarithms: &Vec<Ball>| {
        workers.report(
            "finding the units",
            done.fetch_add(1, Ordering::Relaxed) as f64 / units.len() as f64,
        )?;
        Compact::generator(&ideals, &ideals.whole(), logarithms, &workers.cancel)
    };
    workers
        .map(units, integers.degree() > 4, find)?
        .into_iter()
        .collect()
}

/// How often the first factor of a unit is squared.
fn doublings(logarithms: &[Ball]) -> usize {
    let distance: f64 = logarithms.iter().map(|ball| ball.to_f64().abs()).sum();
    // A higher rank spreads the distance over more places.
    let first = if logarithms.len() > 3 {
        FIRST_DISTANCE * logarithms.len() as f64
    } else {
        FIRST_DISTANCE
    };
    ((distance / first) as u128).checked_ilog2().unwrap_or(0) as usize
}

impl Compact {
    /// The generator of an ideal that has these logarithms at all places but the last, up to a root of unity. They are
    /// centred, as if its norm were 1, and must be known within 10^−6.
    ///
    /// A partial result β is kept through the reduced ideal O/β. The next α is a short element of its square, under
    /// weights that bring β²α near the next multiple of the logarithms. The last α generates that square times the ideal.
    pub(super) fn generator(
        ideals: &Ideals,
        generated: &Ideal,
        logarithms: &[Ball],
        cancel: &Cancel,
    ) -> Result<Self> {
        let integers = &ideals.integers;
        let doublings = doublings(logarithms);
        let bits = doublings + SPARE_BITS;
        let table = Logarithms::new(bits);
        let mut target: Vector = logarithms
            .iter()
            .map(|ball| (&ball.middle << bits) >> ball.bits)
            .collect();
        target.push(-target.iter().sum::<IBig>());
        let places = 0..target.len();
        let local_degree = |place: usize| integers.local_degree(place);
        let of_conjugate =
            |place: usize, x: &IBig| scaled(x, bits as i64) / local_degree(place) as f64;

        let mut ideal = ideals.whole();
        let mut reached = vec![IBig::ZERO; target.len()];
        let mut factors = Vec::new();
        for remaining in (0..=doublings).rev() {
            cancel.check()?;
            let mut weights = Vec::new();
            for place in places.clone() {
                reached[place] *= 2;
                let lacking = (&target[place] >> remaining) - &reached[place];
                weights.push(of_conjugate(place, &lacking));
            }
            let denominator = ideal.minimum().sqr();
            let square = ideals.mul(&ideal, &ideal);
            let Reduced { alpha, ideal: next } = if remaining == 0 {
                ideals.reduce(&ideals.mul(generated, &square), &weights, Aim::Generator)
            } else {
                ideals.reduce(&square, &weights, Aim::Short)
            };
            let point = combination(&alpha, &ideals.embedded);
            let of_denominator = table.of(&denominator, 0);
            for place in places.clone() {
                let logarithm =
                    integers.logarithm(place, |k| point[k].clone(), ideals.bits, &table);
                reached[place] += logarithm - &of_denominator * local_degree(place);
            }
            factors.push(FieldElement::new(alpha, denominator.into()));
            ideal = next;
        }

        let mean = table.of(&generated.norm().unsigned_abs(), 0) / integers.degree();
        for place in places.clone() {
            target[place] += &mean * local_degree(place);
        }
        let miss = |place: usize| (&target[place] - &reached[place]).unsigned_abs();
        let is_there = places
            .clone()
            .all(|place| miss(place).bit_len() <= bits - MATCHING_BITS);
        verify(
            is_there && ideal == ideals.whole(),
            "there is no generator at its logarithms",
        )?;
        let height = places
            .map(|place| of_conjugate(place, &target[place]))
            .fold(0.0, f64::max);
        Ok(Self { factors, height })
    }

    /// Its factors, each with its exponent.
    pub(crate) fn powers(&self) -> Powers {
        let exponents = (0..self.factors.len())
            .rev()
            .map(|doublings| IBig::ONE << doublings);
        self.factors.iter().cloned().zip(exponents).collect()
    }

    pub(crate) fn times_rational(mut self, numerator: IBig, denominator: &IBig) -> Self {
        if let Some(last) = self.factors.last_mut() {
            let scaled = last.numerator.iter().map(|x| x * &numerator).collect();
            *last = FieldElement::new(scaled, &last.denominator * denominator);
        }
        self
    }

    /// A unit in the powers of a generator x. It is multiplied out if it is short, or if the request says so.
    pub(super) fn in_root(
        &self,
        integers: &Integers,
        x: &Primitive,
        request: &Request,
    ) -> Result<Product> {
        if !request.expands(self.height)? {
            let factors = self
                .factors
                .iter()
                .map(|factor| x.number(&factor.numerator, &factor.denominator));
            return Ok(Product::compact(factors.collect()));
        }
        let mut product = unit_vector(integers.degree(), 0);
        for factor in &self.factors {
            request.cancel.check()?;
            let square = integers.algebra.mul(&product, &product);
            product = integers.algebra.mul(&factor.numerator, &square);
            for coordinate in &mut product {
                *coordinate /= &factor.denominator;
            }
        }
        Ok(x.number(&product, &IBig::ONE).into())
    }
}
