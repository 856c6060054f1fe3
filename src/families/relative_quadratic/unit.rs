//! The fundamental unit and the regulator, from the vectors of norm 1 on the principal cycle.
//!
//! The product of the cycle's complete quotients is a unit. It is taken in [`Run`]s, each as long as fits machine words.
//! It is fundamental unless a further vector of norm 1 lies on the way, and then the nearest of those gives ε.

use std::ops::Range;

use dashu_base::SquareRoot;
use dashu_int::UBig;
use libm::log;

use super::extension::{Extension, Ideal};
use super::least::{Cycle, Vector};
use super::number::{BigElement, Number};
use super::ring::Element;
use crate::arith::ball::{Ball, BigFloat};
use crate::arith::decimal::Decimal;
use crate::arith::wide_float::WideFloat;
use crate::class_group::Request;
use crate::runtime::{Cancel, Error, Result};

/// The product of a run of complete quotients: x·ξ + y, with ξ the last of them.
struct Run {
    x: Element,
    y: Element,
    last: Ideal,
    /// The a before the first. The product has relative norm ±before/a.
    before: Element,
}

impl Run {
    /// Ends a run. A partial quotient is below 2^15, so the next convergent still fits a word.
    const LARGEST: u64 = 1 << 44;

    /// The trace x·b + 2a·y of 2a times the product, halved. With |a| and |b| below 2^15 it could pass a word.
    fn numerator(&self, extension: &Extension) -> [i128; 2] {
        let ring = &extension.ring;
        let wide = |a: Element, b: Element| {
            let [ax, ay, bx, by] = [a.x, a.y, b.x, b.y].map(i128::from);
            [
                ax * bx - i128::from(ring.omega_norm) * ay * by,
                ax * by + ay * bx + i128::from(ring.trace) * ay * by,
            ]
        };
        let first = wide(self.x, self.last.b);
        let second = wide(self.y, self.last.a.times(2));
        [first[0] + second[0], first[1] + second[1]]
    }

    fn exact(&self, extension: &Extension) -> Number {
        let [x, y] = self.numerator(extension).map(Into::into);
        Number::new(
            &BigElement { x, y },
            &self.x.into(),
            &self.last.a.times(2).into(),
            &extension.ring,
        )
    }

    /// The square of its absolute value, with a relative error below 2^−47.
    ///
    /// The product and its conjugate are (T ± x√δ)/2a. The larger is at least as large as either term, so it is found
    /// to 20 roundings; the smaller comes from it and the norm.
    fn size(&self, extension: &Extension) -> f64 {
        let ring = &extension.ring;
        let [x, y] = self.numerator(extension);
        let first = ring.complex_from((2 * x + i128::from(ring.trace) * y) as f64, y as f64);
        let second = ring.complex(self.x).times(extension.sqrt_delta);
        let norm = ring.norm(self.last.a) as f64;
        let [own, conjugate] =
            [1.0, -1.0].map(|sign| first.plus(second.scaled(sign)).norm() / (4.0 * norm));
        if own >= conjugate {
            own
        } else {
            ring.norm(self.before) as f64 / norm / conjugate
        }
    }
}

/// The complete quotients at these positions, in runs.
fn runs(extension: &Extension, cycle: Cycle, positions: Range<usize>) -> impl Iterator<Item = Run> {
    let mut position = positions.start;
    std::iter::from_fn(move || {
        if position >= positions.end {
            return None;
        }
        let before = cycle.0.get(position)?.a();
        let mut x = Element::ONE;
        let mut y = Element::ZERO;
        position += 1;
        while position < positions.end && (x.x.unsigned_abs() | x.y.unsigned_abs()) < Run::LARGEST {
            (x, y) = (extension.ring.mul(cycle.0[position].quotient(), x) + y, x);
            position += 1;
        }
        Some(Run {
            x,
            y,
            last: cycle.ideal(position - 1),
            before,
        })
    })
}

/// A fundamental unit that is a proper root of the product over the cycle.
struct Root {
    number: Number,
    /// The power of it that the cycle gives.
    power: u32,
}

/// How much later than the first vector of norm 1 another one comes: some whole turns of the cycle, and a gap.
struct Delay {
    vector: Vector,
    turns: f64,
    gap: f64,
}

/// The fundamental unit ε of a field, proved.
pub(super) struct Unit<'a> {
    extension: &'a Extension,
    cycle: Cycle<'a>,
    /// Present if the cycle has several vectors of norm 1. Otherwise ε is the product of its complete quotients.
    between: Option<Root>,
}

impl<'a> Unit<'a> {
    /// The least regulator of a totally complex quartic field is 0.337, so units closer than this differ by torsion.
    const SAME_TIME: f64 = 0.1;

    /// `vectors` are all those of norm 1 on one turn. Their quotients are the units.
    pub(super) fn new(extension: &'a Extension, cycle: Cycle<'a>, vectors: &[Vector]) -> Self {
        let mut unit = Self {
            extension,
            cycle,
            between: None,
        };
        if vectors.len() > 1 {
            unit.between = unit.root_between(&vectors[0], &vectors[1..]);
        }
        unit
    }

    /// Twice the logarithm of a vector's absolute value, roughly.
    ///
    /// Each lattice of the cycle is the one before times its ξ, so a vector is referred back by dividing.
    fn time(&self, w: &Vector) -> f64 {
        let Ideal { a, b } = self.cycle.ideal(w.position);
        let complex = |element| self.extension.ring.complex(element);
        let numerator = complex(b).plus(self.extension.sqrt_delta);
        let xi = numerator.over(complex(a.times(2)));
        let value = complex(w.x).times(xi).plus(complex(w.y));
        log(value.norm()) - self.logarithm(0..w.position + 1)
    }

    /// The least unit that is the quotient of one of the `others` by `first`, if that is less than a whole turn.
    fn root_between(&self, first: &Vector, others: &[Vector]) -> Option<Root> {
        let extension = self.extension;
        let period = self.logarithm(0..self.cycle.len());
        let start = self.time(first);
        let mut nearest: Option<Delay> = None;
        for &vector in others {
            let delay = self.time(&vector) - start;
            let turns = (delay / period).floor();
            let gap = delay - turns * period;
            let is_proper = (Self::SAME_TIME..period - Self::SAME_TIME).contains(&gap);
            if is_proper && nearest.as_ref().is_none_or(|known| gap < known.gap) {
                nearest = Some(Delay { vector, turns, gap });
            }
        }
        let Delay { vector, turns, gap } = nearest?;

        let divisor = self.referred(first).inverse(extension);
        let mut number = self.referred(&vector).times(&divisor, extension);
        let turn = self.product(0..self.cycle.len());
        let correction = if turns < 0.0 {
            turn
        } else {
            turn.inverse(extension)
        };
        for _ in 0..turns.abs() as u32 {
            number = number.times(&correction, extension);
        }
        Some(Root {
            number,
            power: (period / gap).round() as u32,
        })
    }

    /// Which power of ε the period of the continued fraction gives, up to torsion.
    pub(super) fn cycle_power(&self) -> u32 {
        self.between.as_ref().map_or(1, |root| root.power)
    }

    /// Twice the logarithm of the absolute value of the product of these complete quotients, roughly.
    fn logarithm(&self, positions: Range<usize>) -> f64 {
        runs(self.extension, self.cycle, positions)
            .map(|run| log(run.size(self.extension)))
            .sum()
    }

    fn product(&self, positions: Range<usize>) -> Number {
        let factors: Vec<Number> = runs(self.extension, self.cycle, positions)
            .map(|run| run.exact(self.extension))
            .collect();
        Number::product(&factors, self.extension)
    }

    /// A vector as a number of the lattice before the first position.
    fn referred(&self, w: &Vector) -> Number {
        let run = Run {
            x: w.x,
            y: w.y,
            last: self.cycle.ideal(w.position),
            before: Element::ZERO,
        };
        let way_back = self.product(0..w.position + 1).inverse(self.extension);
        run.exact(self.extension).times(&way_back, self.extension)
    }

    pub(super) fn exact(&self) -> Number {
        match &self.between {
            Some(root) => root.number.clone(),
            None => self.product(0..self.cycle.len()),
        }
    }

    /// log |ε|, roughly.
    pub(super) fn height(&self) -> f64 {
        0.5 * self.logarithm(0..self.cycle.len()) / f64::from(self.cycle_power())
    }

    /// The α for which ε = (…(α₀²·α₁)²…)²·α_k. The partial results are the products over a half, a quarter, … of the
    /// logarithm, so that each α is small.
    pub(super) fn compact(&self, cancel: &Cancel) -> Result<Vec<Number>> {
        let extension = self.extension;
        let total = 2.0 * self.height();
        // The height is halved until it is below 32, which is that of the first factor.
        let doublings = ((total / 32.0) as u64).checked_ilog2().unwrap_or(0);
        let mut factors = Vec::new();
        let mut partial = Number::one();
        let mut position = 0;
        let mut reached = 0.0;
        for remaining in (0..=doublings).rev() {
            cancel.check()?;
            if remaining == 0
                && let Some(Root { number: unit, .. }) = &self.between
            {
                // Any number of small norm and half the logarithm leaves a small last factor.
                let inverse = partial.inverse(extension);
                factors.push(unit.times(&inverse, extension).times(&inverse, extension));
                break;
            }
            let start = position;
            while position < self.cycle.len()
                && (remaining == 0 || reached < total / (1u64 << remaining) as f64)
            {
                reached += self.logarithm(position..position + 1);
                position += 1;
            }
            let stretch = self.product(start..position);
            factors.push(stretch.times(&partial.inverse(extension), extension));
            partial = partial.times(&stretch, extension);
        }
        Ok(factors)
    }

    /// 2 log |ε|, correctly rounded.
    pub(super) fn regulator(&self, request: &Request) -> Result<Decimal> {
        if self.between.is_none() {
            let mut product = WideFloat::new(1, 0);
            let mut errors = 0;
            for run in runs(self.extension, self.cycle, 0..self.cycle.len()) {
                product = product * WideFloat::from_f64(run.size(self.extension));
                // A run's error is 2^15 of a wide float's, and multiplying it in is one more.
                errors += (1 << 15) + 1;
            }
            if let Some(decimal) = Decimal::from_fixed(product.ln(errors), request.digits) {
                return Ok(decimal);
            }
        }
        let unit = self.exact();
        Decimal::round(request.digits, |bits| {
            self.precise_regulator(&unit, bits + 8)
        })
    }

    /// For ε = (u + v√δ)/n, 2 cosh R = |ε|² + |ε′|² = 2(|u|² + |v|²·|δ|)/n².
    fn precise_regulator(&self, unit: &Number, precision: usize) -> Result<Ball> {
        let ring = &self.extension.ring;
        let scaled_v =
            (unit.v.norm(ring).sqr() * ring.norm(self.extension.delta) as u64) << (2 * precision);
        let cosh = ((unit.u.norm(ring) << precision) + scaled_v.sqrt()) / unit.denominator.sqr();
        let one = UBig::ONE << precision;
        if cosh <= &one + (&one >> 5) {
            return Err(Error::Internal(
                "a fundamental unit is a root of unity".into(),
            ));
        }
        // cosh R is within 2 units, and coth R < 4.1, so e^R ≥ 1 is within 12: four errors of a big float.
        let sinh = (cosh.sqr() - one.sqr()).sqrt();
        Ok(BigFloat::approximate(cosh + sinh, precision, 4).ln())
    }
}
