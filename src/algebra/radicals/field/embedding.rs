//! Places the numbers of the tower in C, by intervals that are narrowed until they decide a question.

use std::f64::consts::PI;

use dashu_ratio::RBig;

use super::element::Element;
use super::levels::RadicalField;
use crate::algebra::polynomials::integer::derivative;
use crate::algebra::radicals::complex_ball::ComplexBall;
use crate::algebra::radicals::exact::Arithmetic;
use crate::runtime::{Error, Result};

/// Intervals start at the first precision and double up to the last, which is twice the size of the largest number.
const PRECISIONS: std::ops::RangeInclusive<u32> = 7..=16;

/// A product of intervals is charged one more unit for each word.
const LINEAR_COST_BITS: usize = 64;

/// Long multiplication is charged as the square of the number of blocks of so many bits.
const QUADRATIC_COST_BITS: usize = 1024;

impl RadicalField {
    /// Encloses a number by Horner's rule, given an enclosure of the root of each level that it needs.
    fn enclose(&self, number: &Element, roots: &[ComplexBall], bits: usize) -> ComplexBall {
        let Some(level) = self.level_of(number.0.len()) else {
            return ComplexBall::rational(&number.0[0], bits);
        };
        let mut value = ComplexBall::rational(&RBig::ZERO, bits);
        let coefficients = number.coefficients(self.levels[level].degree_below);
        for coefficient in coefficients.iter().rev() {
            let term = self.enclose(coefficient, roots, bits);
            value = value.mul(&roots[level]).add(&term);
        }
        value
    }

    /// Encloses the root of each level, unless that needs more bits.
    fn enclose_roots(&self, bits: usize) -> Option<Vec<ComplexBall>> {
        let mut balls = Vec::new();
        for root in &self.roots {
            let radicand = self.enclose(&root.radicand, &balls, bits);
            balls.push(radicand.root(root.index, root.argument)?);
        }
        Some(balls)
    }

    /// Encloses a number ever more tightly, until `decide` can answer.
    pub(super) fn decide<T>(
        &self,
        number: &Element,
        decide: impl Fn(&ComplexBall) -> Option<T>,
    ) -> Result<T> {
        for doublings in PRECISIONS {
            let bits: usize = 1 << doublings;
            // Each root takes a power for each of Newton's steps, and the enclosure of its radicand.
            let mut products = 0;
            for root in &self.roots {
                products += root.index * doublings as usize + self.degree();
            }
            let cost = 1 + bits / LINEAR_COST_BITS + (bits / QUADRATIC_COST_BITS).pow(2);
            self.fuel.spend(products * cost)?;
            let Some(roots) = self.enclose_roots(bits) else {
                continue;
            };
            if let Some(answer) = decide(&self.enclose(number, &roots, bits)) {
                return Ok(answer);
            }
        }
        Err(Error::Limit(
            "the expression passes the limit on the precision that tells its roots apart".into(),
        ))
    }

    /// The argument of the p-th root that is meant: the real one if there is one, and otherwise the principal one.
    pub(super) fn argument_of_root(&self, radicand: &Element, p: usize) -> Result<f64> {
        let of_negative = if p == 2 { PI / 2.0 } else { PI };
        if let Some(x) = Self::as_rational(radicand) {
            return Ok(if *x < RBig::ZERO { of_negative } else { 0.0 });
        }
        let minimal = self.algebraic(radicand)?.polynomial;
        let derivative = derivative(&minimal);
        self.decide(radicand, |ball| {
            let argument = ball.polar()?.argument;
            if !ball.meets_negative_axis() {
                return Some(argument / p as f64);
            }
            // If the slopes on a rectangle lie in a rectangle without 0, the polynomial has only one root there. The
            // radicand and its conjugate are both roots, so they are equal.
            let is_real = !ball.with_conjugate().evaluate(&derivative).may_be_zero();
            is_real.then_some(of_negative)
        })
    }
}
