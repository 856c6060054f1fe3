//! The logarithms of a number at all embeddings of a tower, in doubles, however much its terms cancel.
//!
//! Of a + b√r and a − b√r the larger suffers no cancellation, and the smaller is the exact norm divided by it.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use libm::{atan2, cos, exp, hypot, log, sin};

use super::tower::{Number, Tower, halves, is_zero};
use crate::survey::verify::analytic::ln;

/// The complex number exp(ln + i·angle), of any size.
#[derive(Clone, Copy)]
struct Polar {
    ln: f64,
    angle: f64,
}

impl Polar {
    fn of_integer(n: &IBig) -> Self {
        Self {
            ln: ln(&n.unsigned_abs()),
            angle: if *n < IBig::ZERO {
                std::f64::consts::PI
            } else {
                0.0
            },
        }
    }

    fn negated(self) -> Self {
        Self {
            angle: self.angle + std::f64::consts::PI,
            ..self
        }
    }

    fn times(self, other: Self) -> Self {
        Self {
            ln: self.ln + other.ln,
            angle: self.angle + other.angle,
        }
    }

    fn over(self, other: Self) -> Self {
        Self {
            ln: self.ln - other.ln,
            angle: self.angle - other.angle,
        }
    }

    /// For two that are not both 0.
    fn plus(self, other: Self) -> Self {
        let scale = self.ln.max(other.ln);
        let size = exp(self.ln - scale);
        let other_size = exp(other.ln - scale);
        let re = size * cos(self.angle) + other_size * cos(other.angle);
        let im = size * sin(self.angle) + other_size * sin(other.angle);
        Self {
            ln: scale + log(hypot(re, im)),
            angle: atan2(im, re),
        }
    }
}

pub(in crate::survey::verify) struct Places<'a> {
    tower: &'a Tower,
    /// For each level, a root of its radicand at each embedding of the level below.
    roots: Vec<Vec<Polar>>,
}

impl<'a> Places<'a> {
    pub(in crate::survey::verify) fn new(tower: &'a Tower) -> Self {
        let mut places = Self {
            tower,
            roots: Vec::new(),
        };
        for radicand in &tower.radicands {
            let root = |value: Polar| Polar {
                ln: value.ln / 2.0,
                angle: value.angle / 2.0,
            };
            places
                .roots
                .push(places.values(radicand).into_iter().map(root).collect());
        }
        places
    }

    fn values(&self, x: &[IBig]) -> Vec<Polar> {
        if let [only] = x {
            return vec![Polar::of_integer(only)];
        }
        let (a, b) = halves(x);
        let of_a = self.values(a);
        if is_zero(b) {
            return of_a.repeat(2);
        }
        let of_b = self.values(b);
        let norms = self.values(&self.tower.relative_norm(x));
        let mut values = of_a.repeat(2);
        for (index, &root) in self.roots[a.len().ilog2() as usize].iter().enumerate() {
            let term = of_b[index].times(root);
            let sum = of_a[index].plus(term);
            let difference = of_a[index].plus(term.negated());
            let is_sum_larger = sum.ln >= difference.ln;
            values[index] = if is_sum_larger {
                sum
            } else {
                norms[index].over(difference)
            };
            values[a.len() + index] = if is_sum_larger {
                norms[index].over(sum)
            } else {
                difference
            };
        }
        values
    }

    /// log |σ(x)| for every embedding σ, so that a complex place comes twice. The number must not be 0.
    pub(in crate::survey::verify) fn logarithms(&self, x: &Number) -> Vec<f64> {
        let below = ln(&x.denominator);
        self.values(&x.coordinates)
            .into_iter()
            .map(|value| value.ln - below)
            .collect()
    }
}
