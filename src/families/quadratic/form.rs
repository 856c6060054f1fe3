//! Binary quadratic forms of one discriminant: reduction, composition and prime forms.

use std::ops::{Add, Div, Mul, Rem, Sub};

use super::trail::Trail;
use crate::arith::modular::{gcd_cofactor, jacobi, kronecker, residue, sqrt_mod};
use crate::arith::primes::primes;

/// The primitive form ax² + bxy + cy², which stands for the ideal [|a|, (b + √D)/2]. The discriminant decides c.
///
/// If D < 0 then a > 0. If D > 0 the sign of a tells apart the narrow classes in one class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub(super) a: i64,
    pub(super) b: i64,
}

impl Form {
    /// The form with a > 0 for the same ideal.
    pub(super) fn positive(self) -> Self {
        Self {
            a: self.a.abs(),
            b: self.b,
        }
    }
}

/// The type of intermediate products, which stay below 4|D|^(5/4).
trait Wide:
    Copy
    + Ord
    + From<i64>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Rem<Output = Self>
{
    /// For a value known to fit.
    fn of(n: i128) -> Self;

    /// For a value known to fit.
    #[inline]
    fn word(self) -> i64 {
        debug_assert!(i64::try_from(self.into()).is_ok());
        self.into() as i64
    }

    #[inline]
    fn modulo(self, modulus: i64) -> i64 {
        let remainder = (self % modulus.into()).word();
        remainder + (modulus & (remainder >> 63))
    }
}

impl Wide for i64 {
    #[inline]
    fn of(n: i128) -> Self {
        debug_assert!(Self::try_from(n).is_ok());
        n as Self
    }
}

impl Wide for i128 {
    #[inline]
    fn of(n: i128) -> Self {
        n
    }
}

/// Up to here 4|D|^(5/4) fits in 63 bits. Past it the products take two words, and the coefficients still one.
const ONE_WORD_LIMIT: u128 = 1 << 48;

/// The forms of a discriminant D with |D| ≤ 2^80.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forms {
    pub(super) d: i128,
    /// ⌊√|D|⌋.
    pub(super) root: i64,
    /// √|D|, rounded.
    pub(super) sqrt: f64,
    one_word: bool,
}

impl Forms {
    #[inline]
    pub(super) fn new(d: i128) -> Self {
        let size = d.unsigned_abs();
        assert!(size <= 1 << 80);
        if size <= ONE_WORD_LIMIT {
            // Below 2^52 the rounded root of a non-square is never an integer, so its floor is right.
            let sqrt = (size as i64 as f64).sqrt();
            Self {
                d,
                root: sqrt as i64,
                sqrt,
                one_word: true,
            }
        } else {
            Self::with_two_words(d)
        }
    }

    /// Forms that use two words whatever the size of D, and so can reduce any with |a| and |b| below 2^61.
    #[inline(never)]
    pub(super) fn with_two_words(d: i128) -> Self {
        Self {
            d,
            root: d.unsigned_abs().isqrt() as i64,
            sqrt: (d.unsigned_abs() as f64).sqrt(),
            one_word: false,
        }
    }

    /// The reduced form with a = 1.
    #[inline]
    pub(super) fn principal(&self) -> Form {
        let parity = (self.d & 1) as i64;
        Form {
            a: 1,
            b: if self.d < 0 {
                parity
            } else {
                self.root - ((self.root ^ parity) & 1)
            },
        }
    }

    /// The third coefficient.
    #[inline]
    pub(super) fn c(&self, form: Form) -> i128 {
        if self.one_word {
            self.third::<i64>(form).into()
        } else {
            self.third::<i128>(form)
        }
    }

    #[inline]
    fn third<W: Wide>(&self, Form { a, b }: Form) -> W {
        (W::from(b) * W::from(b) - W::of(self.d)) / (W::from(a) * 4.into())
    }

    /// A reduced form properly equivalent to `form`, whose |a| is below 2^30 or below 4√|D|.
    #[inline]
    pub(super) fn reduce(&self, form: Form, trail: &mut impl Trail) -> Form {
        if self.one_word {
            self.reduce_in::<i64>(form, trail)
        } else {
            self.reduce_in::<i128>(form, trail)
        }
    }

    #[inline(always)]
    fn reduce_in<W: Wide>(&self, Form { mut a, mut b }: Form, trail: &mut impl Trail) -> Form {
        loop {
            // Definite forms, and indefinite ones with a large a, take the least |b|; the others the largest b < √D.
            let size = a.abs();
            let top = if self.d < 0 || size > self.root {
                size
            } else {
                self.root
            };
            b = top - (top - b).modulo(2 * size);
            if self.d > 0 && size <= self.root && 2 * size - b <= self.root {
                return Form { a, b };
            }
            if self.d < 0 {
                // Compares 4ac with 4a², which saves a division on the last round.
                match (W::from(b) * b.into() - W::of(self.d))
                    .cmp(&(W::from(2 * a) * (2 * a).into()))
                {
                    std::cmp::Ordering::Greater => return Form { a, b },
                    std::cmp::Ordering::Equal => return Form { a, b: b.abs() },
                    std::cmp::Ordering::Less => {}
                }
            }
            let c = self.third::<W>(Form { a, b }).word();
            trail.advance(b.into(), 1, (a as f64 * c as f64).abs());
            (a, b) = (c, -b);
        }
    }

    /// A reduced form in the inverse class of a reduced form: the conjugate ideal, at the opposite distance.
    #[inline]
    pub(super) fn inverse(&self, form: Form) -> Form {
        self.reduce(
            Form {
                a: form.a,
                b: -form.b,
            },
            &mut (),
        )
    }

    /// The reduced product of two reduced forms.
    #[inline]
    pub(super) fn compose(&self, f: Form, g: Form, trail: &mut impl Trail) -> Form {
        let (first, second) = if f.a.abs() >= g.a.abs() {
            (f.positive(), g.positive())
        } else {
            (g.positive(), f.positive())
        };
        let product = if self.one_word {
            self.compose_in::<i64>(first, second, trail)
        } else {
            self.compose_in::<i128>(first, second, trail)
        };
        if (f.a < 0) == (g.a < 0) {
            product
        } else {
            Form {
                a: -product.a,
                b: product.b,
            }
        }
    }

    /// Shanks's NUCOMP, for f.a ≥ g.a > 0.
    ///
    /// The product is F = (a₁a₂, b₂ + 2a₂r, ·) once the common factor s is taken out of a₁ and a₂. With z = a₁x + ry,
    /// a₁F(x, y) = a₂z² + b₂zy + sc₂y², so Euclid's algorithm on a₁ and r, stopped when the terms balance, nearly
    /// reduces F. Then each term is below 2|D|, but for 2a₂z₀z₁ ≤ 2|D|^(5/4) in the middle coefficient.
    fn compose_in<W: Wide>(&self, f: Form, g: Form, trail: &mut impl Trail) -> Form {
        let w = W::from;
        let bound = (f.a as f64 / g.a as f64 * (0.5 * self.sqrt)).sqrt() as i64 + 1;
        let c2 = self.third::<W>(g);
        let (half_sum, half_difference) = ((f.b + g.b) >> 1, (g.b - f.b) >> 1);

        // r solves a₂r ≡ −half_difference and half_sum·r ≡ −sc₂ modulo a₁.
        let (common, u) = if f.a == g.a {
            (f.a as u64, 0)
        } else {
            gcd_cofactor(g.a as u64, f.a as u64)
        };
        let (a1, a2, c2, r) = if common == 1 {
            (f.a, g.a, c2, (w(-u) * w(half_difference)).modulo(f.a))
        } else {
            let (s, x) = gcd_cofactor(half_sum.unsigned_abs(), common);
            let (s, x) = (s as i64, x * half_sum.signum());
            let (a1, a2) = if s == 1 {
                (f.a, g.a)
            } else {
                (f.a / s, g.a / s)
            };
            let mut r = w(-x) * c2;
            if u != 0 {
                let y = (w(s) - w(x) * w(half_sum)) / w(common as i64);
                r = r - w((w(u) * y).modulo(a1)) * w(half_difference);
            }
            (a1, a2, c2 * w(s), r.modulo(a1))
        };
        if a1 <= bound {
            return self.reduce_in::<W>(
                Form {
                    a: a1 * a2,
                    b: g.b + 2 * a2 * r,
                },
                trail,
            );
        }

        let (mut z0, mut y0, mut z1, mut y1, mut orientation) = (a1, 0, r, 1, -1);
        while z1 > bound {
            let q = (z0 as u64 / z1 as u64) as i64;
            (z0, y0, z1, y1, orientation) = (z1, y1, z0 - q * z1, y0 - q * y1, -orientation);
        }
        let along_z = w(a2) * w(2 * z1) + w(g.b) * w(y1);
        let along_y = w(g.b) * w(z1) + c2 * w(2 * y1);
        let a = ((along_z * w(z1) + along_y * w(y1)) / w(2 * a1)).word();
        let b = ((along_z * w(z0) + along_y * w(y0)) / w(a1)).word() * orientation;
        trail.advance(along_z.into(), y1, (a1 as f64 * a2 as f64 * a as f64).abs());
        self.reduce_in::<W>(Form { a, b }, trail)
    }

    /// A reduced form for a prime ideal over p < 2^30, if p splits or ramifies and does not divide the conductor.
    #[inline]
    pub(super) fn prime_form(&self, p: u64, with_ramified: bool) -> Option<Form> {
        let b = if p == 2 {
            let b =
                [Some(0), Some(1), None, None, Some(2), None, None, None][(self.d & 7) as usize];
            b.filter(|_| with_ramified || kronecker(self.d, 2) == 1)?
        } else {
            let square = residue(self.d, p);
            if square == 0 && !with_ramified {
                return None;
            }
            let root = match SMALL_ROOTS.get(p as usize / 2) {
                Some(roots) => Some(roots[square as usize].into()).filter(|&root| root < p)?,
                None => (jacobi(square, p) >= 0).then(|| sqrt_mod(square, p))?,
            };
            if (root ^ self.d as u64) & 1 == 0 {
                root
            } else {
                p - root
            }
        };
        Some(self.reduce(
            Form {
                a: p as i64,
                b: b as i64,
            },
            &mut (),
        ))
    }

    /// Forms over the split primes. By Chebotarev's theorem they meet every class, narrow classes too.
    #[inline]
    pub(super) fn split_primes(self) -> impl Iterator<Item = Form> {
        primes()
            .take_while(|&p| p < 1 << 30)
            .filter_map(move |p| self.prime_form(p, false))
    }

    /// For a fundamental D, forms over the primes p ≤ √(|D|/3). They generate the class group, as every class has a
    /// form with |a| no larger.
    pub(super) fn generating_primes(self) -> impl Iterator<Item = Form> {
        let bound = (self.sqrt * 0.578) as u64;
        primes()
            .take_while(move |&p| p <= bound)
            .filter_map(move |p| {
                // Under GRH the search is over long before; going on would leave the range of the words.
                assert!(
                    p < 1 << 30,
                    "the primes below 2^30 do not generate the class group"
                );
                self.prime_form(p, true)
            })
    }
}

/// For each odd n < 64, at n/2: the least square root of each residue, or 255.
static SMALL_ROOTS: [[u8; 64]; 32] = {
    let mut table = [[u8::MAX; 64]; 32];
    let mut n = 1;
    while n < 64 {
        let mut root = n / 2 + 1;
        while root > 0 {
            root -= 1;
            table[n / 2][root * root % n] = root as u8;
        }
        n += 2;
    }
    table
};

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::families::quadratic::plain;
    use crate::testing::seeded;

    /// Reduced forms all over the class group, and all round its cycles.
    fn scattered(forms: Forms) -> Vec<Form> {
        let mut list: Vec<Form> = forms.split_primes().take(4).collect();
        for i in 0..20 {
            let square = forms.compose(list[i + 3], list[i + 3], &mut ());
            list.push(forms.compose(square, list[i], &mut ()));
        }
        list
    }

    proptest! {
        #![proptest_config(seeded(400))]
        #[test]
        fn nucomp_agrees_with_dirichlet_composition(n in 1i128 << 77..1 << 78, shift in 0..76u32, odd: bool) {
            let forms = Forms::new(-4 * (n >> shift) + i128::from(odd));
            let list = scattered(forms);
            for (&f, &g) in list.iter().zip(list.iter().rev()).chain(list.iter().zip(&list)) {
                prop_assert_eq!(forms.compose(f, g, &mut ()), plain::compose_definite(forms.d, f, g));
                prop_assert_eq!(forms.compose(f, forms.inverse(f), &mut ()), forms.principal());
            }
        }

        /// Overflow checks are on, so this also tests the word sizes at the top of each range.
        #[test]
        fn products_of_indefinite_forms_are_reduced(gap in 1..1i128 << 40, top in prop::sample::select(vec![46, 78]), odd: bool) {
            let forms = Forms::new(4 * ((1 << top) - gap) + i128::from(odd));
            prop_assume!(i128::from(forms.root).pow(2) != forms.d);
            for form in scattered(forms) {
                prop_assert_eq!(i128::from(form.b).pow(2) - 4 * i128::from(form.a) * forms.c(form), forms.d);
                prop_assert!(form.b <= forms.root && (forms.root - 2 * form.a.abs()).abs() <= form.b);
            }
        }
    }
}
