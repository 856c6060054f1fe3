//! The class group of a quadratic order by the textbook: products of ideals, reduction, and the whole principal cycle.

use dashu_base::{Abs, ExtendedGcd, RemEuclid};
use dashu_int::IBig;
use rustc_hash::FxHashSet;

/// A principal cycle of so many ideals takes some hundredths of a second to list.
pub(super) const LONGEST_CYCLE: usize = 1 << 18;

/// The primitive ideal [a, (b + √D)/2], with a > 0.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Ideal {
    a: IBig,
    b: IBig,
}

pub(super) struct Classes {
    d: IBig,
    /// ⌊√D⌋, or 0 if D < 0.
    floor: IBig,
    /// All reduced principal ideals.
    principal: FxHashSet<Ideal>,
}

impl Classes {
    /// For a discriminant d, unless its principal cycle is too long.
    pub(super) fn new(d: i128) -> Option<Self> {
        let mut classes = Self {
            d: d.into(),
            floor: d.max(0).isqrt().into(),
            principal: FxHashSet::default(),
        };
        let mut ideal = classes.one();
        while classes.principal.insert(ideal.clone()) && d > 0 {
            if classes.principal.len() > LONGEST_CYCLE {
                return None;
            }
            ideal = classes.neighbour(&ideal);
        }
        Some(classes)
    }

    pub(super) fn one(&self) -> Ideal {
        self.reduced(IBig::ONE, (&self.d & 1u8).into())
    }

    pub(super) fn is_principal(&self, reduced: &Ideal) -> bool {
        self.principal.contains(reduced)
    }

    /// The same ideal, with the greatest b that is at most the larger of a and √D.
    fn translated(&self, a: IBig, b: IBig) -> Ideal {
        let ceiling = (&a).max(&self.floor);
        let b = ceiling - (ceiling - b).rem_euclid(&a * 2);
        Ideal { a, b }
    }

    fn neighbour(&self, Ideal { a, b }: &Ideal) -> Ideal {
        self.translated(((b * b - &self.d) / (a * 4u8)).abs(), -b)
    }

    /// A reduced ideal in the class of the form with these first coefficients.
    pub(super) fn reduced(&self, a: IBig, b: IBig) -> Ideal {
        let mut ideal = self.translated(a.abs(), b);
        loop {
            let next = self.neighbour(&ideal);
            if next.a >= ideal.a {
                // An ideal of a real order that is no larger than its neighbour has 2a < √D, and so is reduced.
                return ideal;
            }
            ideal = next;
        }
    }

    /// The coefficients of √D in the products of the two bases have a gcd, which is the content of the product. The
    /// same combination of those products is the second element of its basis.
    pub(super) fn product(&self, first: &Ideal, second: &Ideal) -> Ideal {
        let mean: IBig = (&first.b + &second.b) / 2;
        let (of_norms, x, y) = (&first.a).gcd_ext(&second.a);
        let (content, z, w) = IBig::from(of_norms).gcd_ext(mean);
        let mixed = x * &first.a * &second.b + y * &second.a * &first.b;
        let rational: IBig = (&first.b * &second.b + &self.d) / 2;
        self.reduced(
            &first.a * &second.a / content.sqr(),
            (z * mixed + w * rational) / content,
        )
    }

    pub(super) fn power(&self, ideal: &Ideal, exponent: u128) -> Ideal {
        match exponent {
            0 => self.one(),
            1 => ideal.clone(),
            _ => {
                let half = self.power(&self.product(ideal, ideal), exponent / 2);
                if exponent % 2 == 1 {
                    self.product(&half, ideal)
                } else {
                    half
                }
            }
        }
    }
}
