//! Definite forms of many discriminants at once, on doubles in the lanes of vectors.
//!
//! Every loop runs until all lanes have ended. A reduced form has a ≤ √(|D|/3) < 2^23.3, so Euclid's algorithm is exact in
//! single precision: with the least remainders, none of its values passes 1.5a + 1. Also ac ≤ |D|/3 < 2^46.8.

use multiversion::multiversion;

use super::form::Form;

/// The largest |D|, a little above 2^48.
pub(crate) const LANES_LIMIT: u64 = 5 << 46;

/// Up to this |D|, Dirichlet's composition has no value above 2^50, and is quicker than NUCOMP.
const DIRICHLET_LIMIT: f64 = (1u64 << 32) as f64;

/// Four registers in single precision, which hide the latency of a division.
pub(super) const LANES: usize = 32;

pub(super) type Doubles = [f64; LANES];
pub(super) type Singles = [f32; LANES];

/// A reduced form in each lane, but that b may have either sign if the form is ambiguous.
#[derive(Clone, Copy)]
pub(super) struct FormLanes {
    pub(super) a: Doubles,
    pub(super) b: Doubles,
    c: Doubles,
}

#[inline(always)]
pub(super) fn singles(x: &Doubles) -> Singles {
    let mut singles = [0.0; LANES];
    for lane in 0..LANES {
        singles[lane] = x[lane] as f32;
    }
    singles
}

/// Two vectors (z, y) of a lattice, in each lane.
struct Basis {
    z: [Singles; 2],
    y: [Singles; 2],
}

impl Basis {
    /// Euclid's algorithm with the least remainders, until one z is at most the bound in size. The determinant stays the same.
    #[inline(always)]
    fn shorten(mut self, bounds: &Singles) -> Self {
        let [first, second] = &mut self.z;
        let [of_first, of_second] = &mut self.y;
        loop {
            let mut goes_on = false;
            for lane in 0..LANES {
                let is_long = |z: f32| z.abs() > bounds[lane];
                let quotient = |x: f32, y: f32| {
                    let q = (x / y).round_ties_even();
                    if is_long(x) & is_long(y) { q } else { 0.0 }
                };
                let q = quotient(first[lane], second[lane]);
                first[lane] -= q * second[lane];
                of_first[lane] -= q * of_second[lane];
                let q = quotient(second[lane], first[lane]);
                second[lane] -= q * first[lane];
                of_second[lane] -= q * of_first[lane];
                goes_on |= is_long(first[lane]) & is_long(second[lane]);
            }
            if !goes_on {
                return self;
            }
        }
    }
}

/// The positive gcd of x and y, and a u for which u·x is congruent to it modulo y.
struct Gcds {
    gcd: Doubles,
    cofactor: Doubles,
}

/// For y > 0, and numbers no larger than an a.
#[inline(always)]
fn gcds(x: &Doubles, y: &Doubles) -> Gcds {
    let basis = Basis {
        z: [singles(x), singles(y)],
        y: [[1.0; LANES], [0.0; LANES]],
    };
    let Basis { z, y } = basis.shorten(&[0.0; LANES]);
    let mut result = Gcds {
        gcd: [0.0; LANES],
        cofactor: [0.0; LANES],
    };
    for lane in 0..LANES {
        let signed = z[0][lane] + z[1][lane];
        let cofactor = if z[0][lane] == 0.0 {
            y[1][lane]
        } else {
            y[0][lane]
        };
        result.gcd[lane] = signed.abs().into();
        result.cofactor[lane] = (cofactor * 1f32.copysign(signed)).into();
    }
    result
}

/// The product (a₁a₂, b + 2a₂r, ·) before it is reduced. With z = a₁x + ry, its value at (x, y) is (a₂z² + bzy + cy²)/a₁.
struct Product {
    a1: Doubles,
    a2: Doubles,
    b: Doubles,
    c: Doubles,
    r: Doubles,
    /// 1/a₁, rounded.
    reciprocal: Doubles,
}

impl Product {
    /// For the gcd of the two first coefficients, with the cofactor of the second's. Each product here is below 2^48.
    #[inline(always)]
    fn new(first: &FormLanes, second: &FormLanes, of_firsts: &Gcds) -> Self {
        let mut half_sums = [0.0; LANES];
        for (lane, half_sum) in half_sums.iter_mut().enumerate() {
            *half_sum = 0.5 * (first.b[lane] + second.b[lane]);
        }
        let of_all = gcds(&half_sums, &of_firsts.gcd);
        let mut product = Self {
            a1: first.a,
            a2: second.a,
            b: second.b,
            c: second.c,
            r: [0.0; LANES],
            reciprocal: [0.0; LANES],
        };
        for (lane, half_sum) in half_sums.into_iter().enumerate() {
            let common = of_all.gcd[lane];
            let x = of_all.cofactor[lane];
            let y = (x * half_sum - common) / of_firsts.gcd[lane];
            // These quotients are exact, in single precision too.
            let a1 = f64::from(first.a[lane] as f32 / common as f32);
            let a2 = f64::from(second.a[lane] as f32 / common as f32);
            let reciprocal = 1.0 / a1;
            let centred = |n: f64| n - a1 * (n * reciprocal).round_ties_even();
            let root = centred(of_firsts.cofactor[lane] * y) * (second.b[lane] - half_sum)
                - x * second.c[lane];
            product.a1[lane] = a1;
            product.a2[lane] = a2;
            product.c[lane] *= common;
            product.r[lane] = centred(root);
            product.reciprocal[lane] = reciprocal;
        }
        product
    }

    /// The form itself, as Dirichlet composes.
    #[inline(always)]
    fn plain(&self) -> FormLanes {
        let mut form = FormLanes::SPARE;
        for lane in 0..LANES {
            let [a2, b, r] = [self.a2[lane], self.b[lane], self.r[lane]];
            form.a[lane] = self.a1[lane] * a2;
            form.b[lane] = b + 2.0 * a2 * r;
            form.c[lane] =
                ((self.c[lane] + r * (b + a2 * r)) * self.reciprocal[lane]).round_ties_even();
        }
        form
    }

    /// The form on a basis whose two terms a₂z² and cy² balance, as in Shanks's NUCOMP.
    ///
    /// The sums are rounded, but the coefficients are not: each term is below 2^48·a₁, so after the division the error is far
    /// below a half.
    #[inline(always)]
    fn balanced(&self) -> FormLanes {
        let mut bounds = [0.0; LANES];
        for (lane, bound) in bounds.iter_mut().enumerate() {
            let [a1, a2, c] = [
                self.a1[lane] as f32,
                self.a2[lane] as f32,
                self.c[lane] as f32,
            ];
            // |y| is about a₁/|z|.
            *bound = (a1 * (c / a2).sqrt()).sqrt();
        }
        let basis = Basis {
            z: [singles(&self.a1), singles(&self.r)],
            y: [[0.0; LANES], [1.0; LANES]],
        };
        let Basis { z, y } = basis.shorten(&bounds);
        let mut form = FormLanes::SPARE;
        for lane in 0..LANES {
            let [a2, b, c] = [self.a2[lane], self.b[lane], self.c[lane]];
            let [z0, z1] = [f64::from(z[0][lane]), f64::from(z[1][lane])];
            let [y0, y1] = [f64::from(y[0][lane]), f64::from(y[1][lane])];
            let exact = |sum: f64| (sum * self.reciprocal[lane]).round_ties_even();
            form.a[lane] = exact((a2 * z0 + b * y0) * z0 + c * y0 * y0);
            form.b[lane] = exact((2.0 * a2 * z0 + b * y0) * z1 + (b * z0 + 2.0 * c * y0) * y1);
            form.c[lane] = exact((a2 * z1 + b * y1) * z1 + c * y1 * y1);
        }
        form
    }
}

impl FormLanes {
    /// A lane that is not in use holds the form of discriminant −3.
    pub(super) const SPARE: Self = Self {
        a: [1.0; LANES],
        b: [1.0; LANES],
        c: [1.0; LANES],
    };

    /// Puts a reduced form of discriminant −`size` in a lane.
    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, size: u64, Form { a, b }: Form) {
        assert!(size <= LANES_LIMIT);
        let [a, b] = [a as f64, b as f64];
        self.a[lane] = a;
        self.b[lane] = b;
        self.c[lane] = (b * b + size as i64 as f64) / (4.0 * a);
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Form {
        Form {
            a: self.a[lane] as i64,
            b: self.b[lane] as i64,
        }
    }

    /// |D|.
    #[inline(always)]
    fn size(&self, lane: usize) -> f64 {
        4.0 * self.a[lane] * self.c[lane] - self.b[lane] * self.b[lane]
    }

    /// To |b| ≤ a ≤ c. No value grows, so all stay exact.
    #[inline(always)]
    fn reduced(mut self) -> Self {
        loop {
            let mut goes_on = false;
            for lane in 0..LANES {
                let [a, b, c] = [self.a[lane], self.b[lane], self.c[lane]];
                let q = (0.5 * b / a).round_ties_even();
                let mean = b - q * a;
                let b = mean - q * a;
                let c = c - q * mean;
                let turns = c < a;
                self.a[lane] = if turns { c } else { a };
                self.b[lane] = if turns { -b } else { b };
                self.c[lane] = if turns { a } else { c };
                goes_on |= turns;
            }
            if !goes_on {
                return self;
            }
        }
    }

    #[inline(always)]
    pub(super) fn inverse(mut self) -> Self {
        self.b = self.b.map(|b| -b);
        self
    }

    /// The principal form of each lane's discriminant.
    #[inline(always)]
    pub(super) fn principal(&self) -> Self {
        let mut principal = Self::SPARE;
        for lane in 0..LANES {
            let size = self.size(lane);
            principal.c[lane] = (0.25 * size).ceil();
            principal.b[lane] = 4.0 * principal.c[lane] - size;
        }
        principal
    }

    /// Takes the other's form in the lanes whose exponent has this bit.
    #[inline(always)]
    fn take_from(&mut self, other: &Self, exponents: &[u64; LANES], bit: u32) {
        for (lane, exponent) in exponents.iter().enumerate() {
            let is_set = exponent & 1 << bit != 0;
            let pick = |own: f64, other: f64| if is_set { other } else { own };
            self.a[lane] = pick(self.a[lane], other.a[lane]);
            self.b[lane] = pick(self.b[lane], other.b[lane]);
            self.c[lane] = pick(self.c[lane], other.c[lane]);
        }
    }

    /// Each form to its exponent.
    pub(super) fn power(&self, exponents: &[u64; LANES]) -> Self {
        let mut power = self.principal();
        let top = exponents.iter().fold(1, |all, bits| all | bits).ilog2();
        power.take_from(self, exponents, top);
        for bit in (0..top).rev() {
            power = compose(&power, None);
            if exponents.iter().any(|exponent| exponent & 1 << bit != 0) {
                let product = self.times(&power);
                power.take_from(&product, exponents, bit);
            }
        }
        power
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        compose(self, Some(other))
    }
}

/// The reduced product, or the square if there is no other.
#[multiversion(targets("x86_64+avx2+fma"))]
fn compose(first: &FormLanes, other: Option<&FormLanes>) -> FormLanes {
    let of_firsts = match other {
        Some(other) => gcds(&other.a, &first.a),
        None => Gcds {
            gcd: first.a,
            cofactor: [0.0; LANES],
        },
    };
    let product = Product::new(first, other.unwrap_or(first), &of_firsts);
    let is_small = (0..LANES).fold(true, |all, lane| {
        all & (first.size(lane) <= DIRICHLET_LIMIT)
    });
    let result = if is_small {
        product.plain()
    } else {
        product.balanced()
    }
    .reduced();
    debug_assert!((0..LANES).all(|lane| result.size(lane) == first.size(lane)));
    result
}

/// A reduced form of discriminant −`size`, to an exponent.
#[derive(Clone, Copy)]
pub(super) struct Power {
    pub(super) size: u64,
    pub(super) form: Form,
    pub(super) exponent: u32,
}

/// Each power. It is the principal class just if a = 1. Exponents of like size should stand together.
pub(super) fn powers(powers: &[Power]) -> Vec<Form> {
    let mut values = Vec::with_capacity(powers.len());
    for chunk in powers.chunks(LANES) {
        let mut bases = FormLanes::SPARE;
        let mut exponents = [0; LANES];
        for (lane, power) in chunk.iter().enumerate() {
            bases.set(lane, power.size, power.form);
            exponents[lane] = power.exponent.into();
        }
        let results = bases.power(&exponents);
        values.extend((0..chunk.len()).map(|lane| results.get(lane)));
    }
    values
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::groups::group::Group;
    use crate::families::quadratic::classes::Definite;
    use crate::families::quadratic::form::Forms;
    use crate::testing::seeded;

    fn compare_with_nucomp_on_words(cases: u32) {
        let input = (
            LANES_LIMIT / 8..LANES_LIMIT / 4,
            0..45u32,
            any::<bool>(),
            0..3000u32,
        );
        proptest!(seeded(cases), |(inputs in prop::collection::vec(input, 1..40), least_shift in 0..3usize)| {
            let mut all = Vec::new();
            let mut expected = Vec::new();
            for (place, (n, shift, is_odd, exponent)) in inputs.into_iter().enumerate() {
                // Some lists are of the largest sizes only, and some are all small enough for Dirichlet's composition.
                let shift = [0, shift, shift.max(17)][least_shift];
                let size = 4 * (n >> shift) - u64::from(is_odd);
                let group = Definite(Forms::new(-i128::from(size)));
                let prime = group.0.split_primes().nth(place % 3).unwrap();
                let form = group.power(&prime, n % 4 * n % 97 + 1);
                all.push(Power { size, form, exponent });
                expected.push((group.0, group.power(&form, exponent.into())));
            }
            for (found, (forms, expected)) in powers(&all).into_iter().zip(expected) {
                prop_assert_eq!(forms.reduce(found, &mut ()), expected);
            }
        });
    }

    #[test]
    fn the_lanes_agree_with_nucomp_on_words() {
        compare_with_nucomp_on_words(40);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn the_lanes_agree_with_nucomp_on_words_for_many_forms() {
        compare_with_nucomp_on_words(20_000);
    }
}
