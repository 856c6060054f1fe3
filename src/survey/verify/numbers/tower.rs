//! The field Q(√r₀)(√r₁)…, where each radicand has integer coordinates in the field below it.
//!
//! Coordinate k belongs to the product of the roots whose bits are set in k. So the two halves of a list of coordinates
//! are the a and b of a + b√r, for the last root.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// A number of a tower, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::survey::verify) struct Number {
    pub(in crate::survey::verify) coordinates: Vec<IBig>,
    pub(in crate::survey::verify) denominator: UBig,
}

pub(super) fn is_zero(coordinates: &[IBig]) -> bool {
    coordinates.iter().all(IBig::is_zero)
}

pub(super) fn halves(coordinates: &[IBig]) -> (&[IBig], &[IBig]) {
    coordinates.split_at(coordinates.len() / 2)
}

impl Number {
    pub(in crate::survey::verify) fn new(mut coordinates: Vec<IBig>, denominator: UBig) -> Self {
        let mut common = denominator.clone();
        for coordinate in &coordinates {
            common = common.gcd(coordinate.unsigned_abs());
        }
        for coordinate in &mut coordinates {
            *coordinate /= &common;
        }
        Self {
            coordinates,
            denominator: denominator / common,
        }
    }

    pub(in crate::survey::verify) fn is_zero(&self) -> bool {
        is_zero(&self.coordinates)
    }

    pub(in crate::survey::verify) fn plus(&self, other: &Self) -> Self {
        let pairs = self.coordinates.iter().zip(&other.coordinates);
        let sums = pairs.map(|(x, y)| x * &other.denominator + y * &self.denominator);
        Self::new(sums.collect(), &self.denominator * &other.denominator)
    }

    /// The length of the longest integer in it.
    pub(super) fn bits(&self) -> usize {
        let longest = self.coordinates.iter().map(IBig::bit_len).max();
        longest.unwrap_or(0).max(self.denominator.bit_len())
    }
}

pub(in crate::survey::verify) struct Tower {
    pub(in crate::survey::verify) degree: usize,
    /// The radicand of level k has 2^k coordinates.
    pub(super) radicands: Vec<Vec<IBig>>,
}

impl Tower {
    /// A multiple of one element of the basis.
    pub(super) fn monomial(&self, index: usize, numerator: IBig, denominator: UBig) -> Number {
        let mut coordinates = vec![IBig::ZERO; self.degree];
        coordinates[index] = numerator;
        Number::new(coordinates, denominator)
    }

    pub(in crate::survey::verify) fn integer(&self, n: impl Into<IBig>) -> Number {
        self.monomial(0, n.into(), UBig::ONE)
    }

    fn add_product(&self, sum: &mut [IBig], x: &[IBig], y: &[IBig]) {
        if is_zero(x) || is_zero(y) {
            return;
        }
        if let [only] = sum {
            *only += &x[0] * &y[0];
            return;
        }
        let (a, b) = halves(x);
        let (c, d) = halves(y);
        let (low, high) = sum.split_at_mut(a.len());
        self.add_product(low, a, c);
        self.add_product(high, a, d);
        self.add_product(high, b, c);
        if !is_zero(b) && !is_zero(d) {
            self.add_product(
                low,
                &self.product(b, d),
                &self.radicands[b.len().ilog2() as usize],
            );
        }
    }

    /// The product of two lists of coordinates of one level.
    pub(in crate::survey::verify) fn product(&self, x: &[IBig], y: &[IBig]) -> Vec<IBig> {
        let mut product = vec![IBig::ZERO; x.len()];
        self.add_product(&mut product, x, y);
        product
    }

    pub(super) fn times(&self, x: &Number, y: &Number) -> Number {
        Number::new(
            self.product(&x.coordinates, &y.coordinates),
            &x.denominator * &y.denominator,
        )
    }

    /// a² − rb², one level down.
    pub(super) fn relative_norm(&self, x: &[IBig]) -> Vec<IBig> {
        let (a, b) = halves(x);
        let mut norm = self.product(a, a);
        if !is_zero(b) {
            let negated: Vec<IBig> = self.radicands[b.len().ilog2() as usize]
                .iter()
                .map(|r| -r)
                .collect();
            self.add_product(&mut norm, &self.product(b, b), &negated);
        }
        norm
    }

    pub(in crate::survey::verify) fn norm_of_coordinates(&self, x: &[IBig]) -> IBig {
        if let [only] = x {
            only.clone()
        } else {
            self.norm_of_coordinates(&self.relative_norm(x))
        }
    }

    pub(in crate::survey::verify) fn norm(&self, x: &Number) -> RBig {
        RBig::from_parts(
            self.norm_of_coordinates(&x.coordinates),
            x.denominator.pow(self.degree),
        )
    }

    /// 1/(a + b√r) is (a − b√r)/(a² − rb²).
    fn inverse_of_coordinates(&self, x: &[IBig]) -> Number {
        if let [only] = x {
            return Number {
                coordinates: vec![only.signum()],
                denominator: only.unsigned_abs(),
            };
        }
        let (a, b) = halves(x);
        if is_zero(b) {
            let mut inverse = self.inverse_of_coordinates(a);
            inverse.coordinates.resize(x.len(), IBig::ZERO);
            return inverse;
        }
        let below = self.inverse_of_coordinates(&self.relative_norm(x));
        let mut coordinates = self.product(a, &below.coordinates);
        coordinates.extend(
            self.product(b, &below.coordinates)
                .into_iter()
                .map(|coordinate| -coordinate),
        );
        Number::new(coordinates, below.denominator)
    }

    /// For a number other than 0.
    pub(super) fn inverse(&self, x: &Number) -> Number {
        self.times(
            &self.inverse_of_coordinates(&x.coordinates),
            &self.integer(x.denominator.clone()),
        )
    }

    /// A number is an algebraic integer just when its trace and its norm to the level below are.
    pub(in crate::survey::verify) fn is_integral(&self, x: &Number) -> bool {
        if x.denominator.is_one() || x.coordinates.len() == 1 {
            return x.denominator.is_one();
        }
        let trace = halves(&x.coordinates).0.iter().map(|a| a * 2).collect();
        self.is_integral(&Number::new(trace, x.denominator.clone()))
            && self.is_integral(&Number::new(
                self.relative_norm(&x.coordinates),
                x.denominator.sqr(),
            ))
    }

    /// A bound on the length of the denominator of an algebraic integer. Each level multiplies that by at most the norm
    /// of four times its radicand.
    pub(in crate::survey::verify) fn most_denominator_bits(&self) -> usize {
        self.radicands
            .iter()
            .map(|radicand| self.norm_of_coordinates(radicand).bit_len() + 2 * radicand.len())
            .sum()
    }
}
