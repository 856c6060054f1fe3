//! The regulator of a real quadratic order: chooses a method by its size, and gives it to any precision.

use std::cell::OnceCell;

use dashu_int::IBig;

use super::continued_fraction::{HalfPeriod, MODULUS_LIMIT, half_period, unit_modulo};
use super::form::Forms;
use super::infrastructure::search_regulator;
use super::unit::{CompactUnit, SplitUnit};
use crate::arith::ball::Ball;
use crate::arith::decimal::Decimal;
use crate::arith::wide_float::FixedBall;
use crate::class_group::Request;
use crate::ring::Product;
use crate::runtime::{Cancel, Error, Result, verify};

/// Steps of the continued fraction, at about 7 ns each, before the search takes over. The search and the unit that it
/// needs start at about 60 µs.
const CONTINUED_FRACTION_STEPS: u32 = 5000;

/// The bits to which a logarithm is taken before it becomes a double, which holds 53.
const DOUBLE_BITS: usize = 56;

/// The logarithm of the fundamental unit ε > 1. It is proved, unless it comes from the sieve.
#[derive(Clone, Debug)]
pub(crate) struct Regulator {
    /// Absent if the sieve found the unit.
    forms: Option<Forms>,
    /// With a relative error below 10^−13.
    pub(crate) value: f64,
    /// The norm of ε.
    pub(crate) norm: i8,
    /// Present if the continued fraction found the regulator.
    fixed: Option<FixedBall>,
    unit: OnceCell<Box<CompactUnit>>,
}

impl Regulator {
    /// For a valid discriminant d > 0.
    #[inline]
    pub(crate) fn new(d: i128, cancel: &Cancel) -> Result<Self> {
        Self::with_steps(d, CONTINUED_FRACTION_STEPS, cancel)
    }

    /// For a valid discriminant of either sign.
    pub(super) fn if_real(d: i128, cancel: &Cancel) -> Result<Option<Self>> {
        if d < 0 {
            return Ok(None);
        }
        Self::new(d, cancel).map(Some)
    }

    /// `steps` must be at least 1000, which puts half of any longer regulator past 400.
    fn with_steps(d: i128, steps: u32, cancel: &Cancel) -> Result<Self> {
        let forms = Forms::new(d);
        match half_period(&forms, steps) {
            HalfPeriod::Closed(fixed, norm) => Ok(Self {
                forms: Some(forms),
                value: fixed.to_f64(),
                norm,
                fixed: Some(fixed),
                unit: OnceCell::new(),
            }),
            HalfPeriod::Longer(half) => {
                // The search needs start ≥ 150 and R > 2·start + 232, and R is at least twice `half`.
                let balanced = 1.5 * forms.sqrt.sqrt();
                let start = (half - 120.0).min(balanced).max(150.0);
                let rough = search_regulator(&forms, start, cancel)?;
                let (unit, value) = Self::unit_near(&forms, rough, cancel)?;
                Ok(Self {
                    forms: Some(forms),
                    value,
                    norm: unit.norm,
                    fixed: None,
                    unit: OnceCell::from(unit),
                })
            }
        }
    }

    pub(super) fn of_unit(unit: CompactUnit) -> Self {
        Self {
            forms: None,
            value: unit.ln(DOUBLE_BITS).to_f64(),
            norm: unit.norm,
            fixed: None,
            unit: OnceCell::from(Box::new(unit)),
        }
    }

    /// The unit and its logarithm. That is a multiple of the regulator, so being close shows that the unit is ε.
    fn unit_near(
        forms: &Forms,
        regulator: f64,
        cancel: &Cancel,
    ) -> Result<(Box<CompactUnit>, f64)> {
        let unit = CompactUnit::near(forms, regulator, cancel)?;
        let value = unit.ln(DOUBLE_BITS).to_f64();
        verify(
            (value - regulator).abs() < (0.25 * regulator).min(2.0),
            "a unit does not match its regulator",
        )?;
        Ok((Box::new(unit), value))
    }

    fn unit(&self, cancel: &Cancel) -> Result<&CompactUnit> {
        if let Some(unit) = self.unit.get() {
            return Ok(unit);
        }
        let forms = self
            .forms
            .as_ref()
            .ok_or_else(|| Error::Internal("a unit was lost".into()))?;
        let (unit, _) = Self::unit_near(forms, self.value, cancel)?;
        verify(
            unit.norm == self.norm,
            "a unit does not match the parity of its period",
        )?;
        Ok(self.unit.get_or_init(|| unit))
    }

    pub(crate) fn method(&self) -> &'static str {
        match self.fixed {
            Some(_) => "continued fraction",
            None => "baby steps and giant steps in the infrastructure",
        }
    }

    /// An interval of relative width about 2^−bits.
    pub(crate) fn ball(&self, bits: usize, cancel: &Cancel) -> Result<Ball> {
        Ok(self.unit(cancel)?.ln(bits))
    }

    /// A small multiple of the regulator, correctly rounded.
    #[inline]
    pub(crate) fn decimal(&self, multiple: u64, request: &Request) -> Result<Decimal> {
        if let Some(fixed) = self.fixed
            && let Some(decimal) = Decimal::from_fixed(fixed.times(multiple), request.digits)
        {
            return Ok(decimal);
        }
        Decimal::round(request.digits, |bits| {
            Ok(self.ball(bits, &request.cancel)?.times(multiple))
        })
    }

    /// ε as a small number times a power with the exponent `scale`; or as it is, if there is no `scale` or ε is small.
    pub(crate) fn split(&self, scale: Option<u32>, cancel: &Cancel) -> Result<SplitUnit<'_>> {
        Ok(self.unit(cancel)?.split(self.value, scale))
    }

    /// The x and y of ε = (x + y√D)/2 modulo a small number, if the period is short enough to make that quick.
    pub(super) fn doubled_coordinates_modulo(&self, modulus: u64) -> Option<[u64; 2]> {
        if self.fixed.is_none() || modulus >= MODULUS_LIMIT {
            return None;
        }
        Some(unit_modulo(self.forms.as_ref()?, modulus))
    }

    /// The factors (x + y√D)/z of ε = (…(α₀²·α₁)²…)²·α_k.
    pub(super) fn factors(&self, cancel: &Cancel) -> Result<Vec<[IBig; 3]>> {
        Ok(self.unit(cancel)?.factors())
    }

    /// The x and y for which ε = (x + y√D)/2.
    pub(crate) fn doubled_coordinates(&self, cancel: &Cancel) -> Result<[IBig; 2]> {
        self.unit(cancel)?.doubled_coordinates(cancel)
    }

    /// ε in √m, for the squarefree part m of the discriminant.
    pub(crate) fn unit_in_radical(&self, m: impl Into<IBig>, request: &Request) -> Result<Product> {
        let expanded = request.expands(self.value)?;
        self.unit(&request.cancel)?
            .in_radical(&m.into(), expanded, &request.cancel)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::class_group::Wanted;
    use crate::families::quadratic::plain;
    use crate::testing::seeded;

    #[test]
    fn units_are_the_least_solutions_of_pells_equation() {
        let request = Request {
            expand: true,
            ..Request::new(Wanted::ALL)
        };
        for d in plain::discriminants(5..4000)
            .chain(plain::discriminants(9_000_000..9_000_100))
            .filter(|d| d % 4 == 0)
        {
            let (x, y, norm) = plain::pell(d / 4);
            let regulator = Regulator::new(d, &request.cancel).unwrap();
            let y = if y.is_one() {
                String::new()
            } else {
                format!("{y}*")
            };
            let unit = regulator.unit_in_radical(d / 4, &request).unwrap();
            assert_eq!(
                crate::notation::spelling::product(&unit),
                format!("{x}+{y}sqrt({})", d / 4)
            );
            assert_eq!(regulator.norm, norm);
        }
    }

    proptest! {
        #![proptest_config(seeded(400))]
        #[test]
        fn the_search_and_the_continued_fraction_agree(n in 1i128 << 30..1 << 31, shift in 0..30u32, odd: bool) {
            let d = 4 * (n >> shift) + i128::from(odd);
            prop_assume!(d.isqrt().pow(2) != d);
            let request = Request::new(Wanted::ALL);
            let [early, late] = [1000, 5000].map(|steps| Regulator::with_steps(d, steps, &request.cancel).unwrap());
            prop_assert_eq!(early.norm, late.norm);
            prop_assert!((early.value / plain::regulator(d) - 1.0).abs() < 1e-10);
            let precise = Decimal::round(15, |bits| early.ball(bits, &request.cancel));
            prop_assert_eq!(late.decimal(1, &request), precise);
        }
    }
}
