//! A unit, exactly, from its logarithms: as a short product of powers (Thiel 1995).

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::IBig;

use super::Request;
use crate::algebra::lattices::wide::{combination, scaled};
use crate::algebra::matrices::linear::{Vector, unit_vector};
use crate::arith::ball::Ball;
use crate::arith::logarithm::Logarithms;
use crate::ring::Product;
use crate::ring::ideal::Ideals;
use crate::ring::integers::Integers;
use crate::ring::order::Primitive;
use crate::runtime::{Cancel, Result, verify};

/// The unit (…(α₀²·α₁)²…)²·α_k. Each partial result is an integer of small norm.
pub(crate) struct CompactUnit {
    /// Each α as an integer of the field over a rational one.
    pub(crate) factors: Vec<(Vector, IBig)>,
    /// The logarithm of its largest conjugate.
    height: f64,
}

impl CompactUnit {
    /// The unit with these logarithms at all places but the last, up to a root of unity. They must be known within 10^−6.
    ///
    /// A partial result β is kept through the reduced ideal O/β. The next α is a short element of its square, under
    /// weights that bring β²α near the next multiple of the logarithms.
    pub(crate) fn at(integers: &Integers, logarithms: &[Ball], cancel: &Cancel) -> Result<Self> {
        let largest = logarithms
            .iter()
            .map(|ball| ball.to_f64().abs())
            .sum::<f64>();
        let doublings = ((largest / 8.0) as u128).checked_ilog2().unwrap_or(0) as usize;
        let bits = doublings + 48;
        let (ideals, table) = (Ideals::new(integers, bits)?, Logarithms::new(bits));
        let mut target: Vector = logarithms
            .iter()
            .map(|ball| (&ball.middle << bits) >> ball.bits)
            .collect();
        target.push(-target.iter().sum::<IBig>());
        let local_degree = |place: usize| 1 + usize::from(place >= integers.real_places());
        let per_conjugate =
            |(place, x): (usize, IBig)| scaled(&x, bits as i64) / local_degree(place) as f64;

        let (mut ideal, mut reached, mut factors) =
            (ideals.whole(), vec![IBig::ZERO; target.len()], Vec::new());
        for remaining in (0..=doublings).rev() {
            cancel.check()?;
            let weights: Vec<f64> = target
                .iter()
                .zip(&reached)
                .map(|(target, reached)| (target >> remaining) - reached * 2)
                .enumerate()
                .map(per_conjugate)
                .collect();
            let (denominator, alpha) = (
                ideal.minimum().sqr(),
                ideals.reduce(&ideals.mul(&ideal, &ideal), &weights),
            );
            let (point, of_denominator) = (
                combination(&alpha.0, &ideals.embedded),
                table.of(&denominator, 0),
            );
            for (place, (sum, logarithm)) in reached
                .iter_mut()
                .zip(integers.logarithms(&point, ideals.bits, &table))
                .enumerate()
            {
                *sum = &*sum * 2 + logarithm - &of_denominator * local_degree(place);
            }
            let common = alpha
                .0
                .iter()
                .fold(denominator.clone(), |common, x| common.gcd(x));
            factors.push((
                alpha.0.iter().map(|x| x / &common).collect(),
                (denominator / common).into(),
            ));
            ideal = alpha.1;
        }
        // Two units this close differ by a root of unity.
        let is_there = target.iter().zip(reached).all(|(target, reached)| {
            (target - reached).unsigned_abs() >> (bits - 10) == 0u8.into()
        });
        verify(
            is_there && ideal == ideals.whole(),
            "there is no unit at its logarithms",
        )?;
        Ok(Self {
            factors,
            height: target
                .into_iter()
                .enumerate()
                .map(per_conjugate)
                .fold(0.0, f64::max),
        })
    }

    /// In the powers of a generator x.
    pub(crate) fn in_root(
        &self,
        integers: &Integers,
        generator: &Primitive,
        request: &Request,
    ) -> Result<Product> {
        if !request.expands(self.height)? {
            return Ok(Product::compact(
                self.factors
                    .iter()
                    .map(|(numerator, denominator)| generator.number(numerator, denominator))
                    .collect(),
            ));
        }
        let (algebra, mut product) = (&integers.algebra, unit_vector(integers.degree(), 0));
        for (numerator, denominator) in &self.factors {
            request.cancel.check()?;
            product = algebra
                .mul(numerator, &algebra.mul(&product, &product))
                .into_iter()
                .map(|x| x / denominator)
                .collect();
        }
        Ok(generator.number(&product, &IBig::ONE).into())
    }
}
