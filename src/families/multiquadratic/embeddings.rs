//! Products of rational powers of quadratic units, through their values in all real embeddings.
//!
//! Subfield j and embedding σ are numbered so that σ moves √m_j just when j & σ has an odd number of bits. The
//! logarithms of a product, and its coordinates, are then Walsh-Hadamard transforms.

use std::f64::consts::LN_2;

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig};

use crate::arith::ball::{Ball, BigFloat};
use crate::families::quadratic::SplitUnit;
use crate::runtime::{Cancel, Error, Result};

/// Bit σ is set if a number is negative in embedding σ.
pub(super) type Signs = u128;

/// The signs of √m_j in `degree` embeddings.
pub(super) fn signs_of_radical(j: usize, degree: usize) -> Signs {
    let mut signs = 0;
    for sigma in 0..degree {
        signs |= Signs::from((j & sigma).count_ones() & 1) << sigma;
    }
    signs
}

/// The transform, in place, where `butterfly` gives the sum and the difference.
fn hadamard<T>(values: &mut [T], butterfly: impl Fn(&T, &T) -> (T, T)) {
    for half in (0..values.len().ilog2()).map(|level| 1 << level) {
        for low in (0..values.len()).filter(|index| index & half == 0) {
            (values[low], values[low + half]) = butterfly(&values[low], &values[low + half]);
        }
    }
}

/// A root that has been computed, to this many bits.
#[derive(Clone)]
struct KnownRoot {
    value: BigFloat,
    precision: usize,
}

/// The numbers η₀^(k₀/scale)·∏ η_j^(k_j/scale), where η₀ is a positive integer and η_j the small part of a unit.
pub(super) struct Embeddings<'a> {
    rational: UBig,
    /// From subfield 1 on.
    pub(super) units: Vec<SplitUnit<'a>>,
    scale: u32,
    /// Each η^(1/scale), once needed.
    roots: Vec<Option<KnownRoot>>,
}

/// For each subfield j, the sum over σ of ±x_σ with the signs of √m_j. The x_σ are `multiplier` times the values.
pub(super) struct Traces {
    sums: Vec<Ball>,
    pub(super) multiplier: UBig,
}

impl Traces {
    /// The square of sum j, which the caller knows to be an integer.
    pub(super) fn square(&self, j: usize) -> Result<IBig> {
        let square = self.sums[j].mul(&self.sums[j]).only_integer();
        square.ok_or_else(|| Error::Internal("the square of a trace is not an integer".into()))
    }

    /// The sign of sum j, if its square is not 0.
    pub(super) fn sign(&self, j: usize) -> Sign {
        self.sums[j].middle.sign()
    }
}

impl<'a> Embeddings<'a> {
    pub(super) fn new(rational: UBig, units: Vec<SplitUnit<'a>>, scale: u32) -> Self {
        Self {
            rational,
            roots: vec![None; units.len() + 1],
            units,
            scale,
        }
    }

    /// η_j^(1/scale).
    fn root(&mut self, j: usize, precision: usize) -> BigFloat {
        if let Some(known) = &self.roots[j]
            && known.precision >= precision
        {
            return known.value.shortened(precision);
        }
        // A little to spare, for the next products.
        let spare = precision + precision.min(8192) / 2;
        let mut value = if j == 0 {
            BigFloat::new(self.rational.clone(), spare)
        } else {
            self.units[j - 1].small_part(spare)
        };
        for _ in 0..self.scale.ilog2() {
            value = value.sqrt();
        }
        let root = value.shortened(precision);
        self.roots[j] = Some(KnownRoot {
            value,
            precision: spare,
        });
        root
    }

    /// What makes the number integral.
    fn multiplier(&self, exponents: &[i32]) -> UBig {
        let mut product = UBig::ONE;
        for (unit, k) in self.units.iter().zip(&exponents[1..]) {
            product *= unit.denominator.pow(k.unsigned_abs() as usize);
        }
        product
    }

    /// The logarithm of its largest value, roughly.
    fn height(&self, exponents: &[i32]) -> f64 {
        let mut values = Vec::with_capacity(exponents.len());
        for (j, &k) in exponents.iter().enumerate() {
            let logarithm = if j == 0 {
                libm::log(self.rational.to_f64().value())
            } else {
                self.units[j - 1].logarithm
            };
            values.push(logarithm * f64::from(k) / f64::from(self.scale));
        }
        hadamard(&mut values, |x, y| (x + y, x - y));
        values.into_iter().fold(0.0, f64::max)
    }

    /// The traces of the number with these exponents, if it is given these signs, precisely enough to square them.
    pub(super) fn traces(
        &mut self,
        exponents: &[i32],
        signs: Signs,
        cancel: &Cancel,
    ) -> Result<Traces> {
        let multiplier = self.multiplier(exponents);
        // The balls carry their own errors, so too few bits could only make `Traces::square` fail.
        let bits = (self.height(exponents) / LN_2) as usize + multiplier.bit_len() + 24;
        let precision = 2 * bits + 24;
        let mut values = Vec::with_capacity(exponents.len());
        for (j, &k) in exponents.iter().enumerate() {
            cancel.check()?;
            values.push((k != 0).then(|| self.root(j, precision).pow(k)));
        }
        let scaled = BigFloat::new(multiplier.clone(), precision);
        values[0] = match &values[0] {
            Some(value) => Some(value.mul(&scaled)),
            None => Some(scaled),
        };
        // A conjugate of η_j is ±1/η_j. `None` stands for 1.
        hadamard(&mut values, |x, y| match (x, y) {
            (_, None) => (x.clone(), x.clone()),
            (None, Some(y)) => (Some(y.clone()), Some(y.pow(-1))),
            (Some(x), Some(y)) => (Some(x.mul(y)), Some(x.div(y))),
        });
        let mut sums = Vec::with_capacity(values.len());
        for (sigma, value) in values.iter().flatten().enumerate() {
            let sign = Sign::from(signs >> sigma & 1 == 1);
            sums.push(value.to_ball(bits).with_sign(sign));
        }
        hadamard(&mut sums, |x, y| {
            (x.add(y), x.add(&y.clone().with_sign(Sign::Negative)))
        });
        Ok(Traces { sums, multiplier })
    }
}
