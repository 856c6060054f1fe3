//! Exact arithmetic in Hasse's coordinates: [u, v] = (u + Re(vτ))/2, with u in k = Q(√f), v in Q(i) and τ a Gauss sum.

use dashu_base::{BitTest, Gcd, Sign, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::analytic::cyclotomic::EvenSums;
use crate::families::cyclic_quartic::CyclicQuartic;
use crate::notation::fraction::spell_fraction;
use crate::ring;
use crate::ring::Radical;
use crate::runtime::{Error, Result, verify};

/// [(x₀ + x₁√f)/2, y₀ + y₁i]/denominator, in lowest terms. An algebraic integer has denominator 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    /// x₀, x₁, y₀, y₁.
    pub(crate) parts: [IBig; 4],
    denominator: UBig,
}

impl Number {
    pub(crate) fn new<T: Into<IBig>>(parts: [T; 4]) -> Self {
        Self {
            parts: parts.map(Into::into),
            denominator: UBig::ONE,
        }
    }

    fn reduced(parts: [IBig; 4], denominator: UBig) -> Self {
        let common = parts
            .iter()
            .fold(denominator.clone(), |common, part| common.gcd(part));
        Self {
            parts: parts.map(|part| part / &common),
            denominator: denominator / common,
        }
    }

    pub(crate) fn times_sign(&self, sign: Sign) -> Self {
        Self {
            parts: self.parts.clone().map(|part| part * sign),
            denominator: self.denominator.clone(),
        }
    }

    /// The image under s^power, where s takes √f to −√f and τ to iτ.
    pub(crate) fn conjugate(&self, power: usize) -> Self {
        let turn = |[x0, x1, y0, y1]: [IBig; 4], _| [x0, -x1, -y1, y0];
        Self {
            parts: (0..power).fold(self.parts.clone(), turn),
            denominator: self.denominator.clone(),
        }
    }

    /// The sign for which this is ± the other, if there is one.
    pub(crate) fn ratio_to(&self, other: &Self) -> Option<Sign> {
        [Sign::Positive, Sign::Negative]
            .into_iter()
            .find(|&sign| *self == other.times_sign(sign))
    }

    /// Whether it is an integer of k.
    pub(super) fn is_integer_of_subfield(&self, f: i64) -> bool {
        let [x0, x1, y0, y1] = &self.parts;
        y0.is_zero()
            && y1.is_zero()
            && self.denominator.is_one()
            && x1 & 1u8 == 0
            && (x0 - x1 * f) & 3u8 == 0
    }

    fn bits(&self) -> usize {
        self.parts
            .iter()
            .map(|part| part.unsigned_abs().bit_len())
            .max()
            .unwrap_or(0)
    }
}

/// What the coordinates refer to: τ = Ω − iΩ′, with τ² = σG(a + bi)√f and G = F/f.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) field: CyclicQuartic,
    /// The discriminant of k.
    pub(crate) f: i64,
    pub(super) g: i64,
    /// For odd f, a ≡ 1 mod 4 and b > 0; for even f, a ≡ b ≡ 2 mod 8.
    pub(crate) a: i64,
    pub(crate) b: i64,
    pub(super) sigma: i64,
    /// Ω and Ω′, roughly.
    pub(super) omegas: [f64; 2],
    /// 2Ω and 2Ω′, as combinations of √(A(D + B√D)) and √(A(D − B√D)).
    in_radicals: [[i64; 2]; 2],
}

impl Frame {
    /// From the Gauss sum of either character. It is known to 10^−6, and all that is read from it are integers.
    pub(super) fn new(field: &CyclicQuartic, sums: &EvenSums) -> Result<Self> {
        let (f, [re, im]) = (field.subfield_discriminant() as i64, sums.gauss_sum);
        let g = field.conductor() as i64 / f;
        let [x, y] = [re * re - im * im, 2.0 * re * im]
            .map(|part| (part / (g as f64 * (f as f64).sqrt())).round() as i64);
        verify(x * x + y * y == f, "a Gauss sum has the wrong square")?;
        let sigma = if (x >> x.trailing_zeros()) & 3 == 1 {
            1
        } else {
            -1
        };
        let keep = if f % 2 == 1 {
            sigma * y > 0
        } else {
            (sigma * y) & 7 == 2
        };
        let (a, b, omegas) = if keep {
            (sigma * x, sigma * y, [re, -im])
        } else {
            (sigma * x, -sigma * y, [re, im])
        };

        // s turns the pair of radicals r, r̃ as it turns Ω, Ω′, one way or the other: 2τ = (p + qi)(r ∓ ir̃).
        let (big_a, d) = (field.a as f64, field.d as f64);
        let r = (big_a * (d + field.b as f64 * d.sqrt())).sqrt();
        let other = big_a * field.c as f64 * d.sqrt() / r;
        let oriented = [1, -1].into_iter().find_map(|turn: i64| {
            let other = other * turn as f64;
            let [p, q] = [
                omegas[0] * r + omegas[1] * other,
                omegas[0] * other - omegas[1] * r,
            ]
            .map(|part| (part / (big_a * d)).round() as i64);
            let (big_b, big_c) = (field.b as i64, -turn * field.c as i64);
            let square = [
                (p * p - q * q) * big_b - 2 * p * q * big_c,
                (p * p - q * q) * big_c + 2 * p * q * big_b,
            ];
            (square.map(|part| part * field.a)
                == [a, b].map(|part| 2 * sigma * g * part * (2 - f % 2)))
            .then_some([[p, q * turn], [-q, p * turn]])
        });
        let in_radicals =
            oriented.ok_or_else(|| Error::Internal("a Gauss sum is not in its field".into()))?;
        Ok(Self {
            field: *field,
            f,
            g,
            a,
            b,
            sigma,
            omegas,
            in_radicals,
        })
    }

    /// Twice the v of u·[0, v], for u = (x₀ + x₁√f)/2, since √f·τ = σ(a + bi)τ̄.
    fn act(&self, [x0, x1, ..]: &[IBig; 4], [.., y0, y1]: &[IBig; 4]) -> [IBig; 2] {
        let (a, b) = (self.sigma * self.a, self.sigma * self.b);
        [
            x0 * y0 + x1 * (y0 * a - y1 * b),
            x0 * y1 - x1 * (y1 * a + y0 * b),
        ]
    }

    pub(crate) fn mul(&self, first: &Number, second: &Number) -> Number {
        let ([x0, x1, y0, y1], [z0, z1, w0, w1]) = (&first.parts, &second.parts);
        let (reals, imaginaries) = (y0 * w0, y1 * w1);
        let twisted = (&reals - &imaginaries) * self.a - (y0 * w1 + y1 * w0) * self.b;
        let ([p0, p1], [q0, q1]) = (
            self.act(&first.parts, &second.parts),
            self.act(&second.parts, &first.parts),
        );
        let u0 = x0 * z0 + (x1 * z1 + (reals + imaginaries) * (2 * self.g)) * self.f;
        let u1 = x0 * z1 + x1 * z0 + twisted * (2 * self.sigma * self.g);
        Number::reduced(
            [u0, u1, p0 + q0, p1 + q1],
            (&first.denominator * &second.denominator) << 2,
        )
    }

    /// The norm n(A) = A·A″ to k.
    pub(crate) fn relative_norm(&self, number: &Number) -> Number {
        self.mul(number, &number.conjugate(2))
    }

    /// n(A), if it is ±1.
    pub(crate) fn relative_unit_norm(&self, number: &Number) -> Option<Sign> {
        self.relative_norm(number)
            .ratio_to(&Number::new([4, 0, 0, 0]))
    }

    /// For a number other than 0.
    pub(super) fn inverse(&self, number: &Number) -> Number {
        let relative = self.relative_norm(number);
        let Number {
            parts: [four_norm, ..],
            denominator,
        } = self.mul(&relative, &relative.conjugate(1));
        let cofactor = self.mul(&number.conjugate(2), &relative.conjugate(1));
        let (sign, size) = four_norm.into_parts();
        Number::reduced(
            cofactor.parts.map(|part| part * (&denominator << 2) * sign),
            cofactor.denominator * size,
        )
    }

    /// Ω, Ω′ and √f in units of 2^−bits, each within 2. Their 64 guard bits cover the cancellation in Ω², for F < 2^30.
    pub(super) fn constants(&self, bits: usize) -> [IBig; 3] {
        let guarded = bits + 64;
        let root = IBig::from((UBig::from(self.f as u64) << (2 * guarded)).sqrt());
        let omega = |index: usize, turn: i64| {
            let twice_square =
                ((IBig::from(self.f) << guarded) + &root * (turn * self.sigma * self.a)) * self.g;
            (twice_square.unsigned_abs() << (guarded - 1)).sqrt()
                * Sign::from(self.omegas[index] < 0.0)
        };
        [omega(0, 1), omega(1, -1), root].map(|value| value >> 64)
    }

    /// Four times A, A′, A″ and A‴, for an integer A, in the units of the `constants`.
    pub(super) fn embed(
        &self,
        [x0, x1, y0, y1]: &[IBig; 4],
        [omega, omega_prime, root]: &[IBig; 3],
        bits: usize,
    ) -> [IBig; 4] {
        let (rational, irrational) = (x0 << bits, x1 * root);
        let (u, u_prime) = (&rational + &irrational, rational - irrational);
        let (w, w_prime) = (
            (y0 * omega + y1 * omega_prime) << 1,
            (y0 * omega_prime - y1 * omega) << 1,
        );
        [&u + &w, &u_prime + &w_prime, u - w, u_prime - w_prime]
    }

    /// The conjugates of a unit in units of 2^−bits, and those bits: each has a relative error below 2^−precision.
    ///
    /// With coordinates below 2^n, each conjugate is below 2^(n + 16), and so above 2^(−3n − 48).
    pub(super) fn conjugates(&self, unit: &Number, precision: usize) -> ([IBig; 4], usize) {
        let bits = 4 * unit.bits() + 56 + precision;
        (
            self.embed(&unit.parts, &self.constants(bits), bits),
            bits + 2,
        )
    }

    pub(crate) fn signs(&self, unit: &Number) -> [Sign; 4] {
        self.conjugates(unit, 2).0.map(|value| value.sign())
    }

    /// The logarithms of the sizes of a unit's conjugates, with a relative error of 2^−50 and an absolute one of 2^−48.
    pub(super) fn logarithms(&self, unit: &Number) -> [f64; 4] {
        let (values, bits) = self.conjugates(unit, 56);
        values.map(|value| {
            let size = value.unsigned_abs();
            let top = size.bit_len() - 56;
            libm::log((size >> top).to_f64().value() / (1u64 << 56) as f64)
                + (top as f64 + 56.0 - bits as f64) * std::f64::consts::LN_2
        })
    }

    /// The coefficients of 1, √D, r and r√D, where r = √(A(D + B√D)), and their denominator.
    fn over_radicals(&self, number: &Number) -> ([IBig; 4], UBig) {
        let ([x0, x1, y0, y1], [first, second], CyclicQuartic { b, c, .. }) =
            (&number.parts, self.in_radicals, self.field);
        let [on_r, on_other] = [0, 1].map(|index| y0 * first[index] + y1 * second[index]);
        // The other radical is r(√D − B)/C.
        (
            [
                x0 * c,
                x1 * c * (2 - self.f % 2),
                on_r * c - &on_other * b,
                on_other,
            ],
            &number.denominator * (4 * c),
        )
    }

    /// The number in √D and r.
    pub(crate) fn in_radicals(&self, number: &Number) -> ring::Number {
        let (coordinates, denominator) = self.over_radicals(number);
        let CyclicQuartic { a, b, d, .. } = self.field;
        ring::Number::in_tower(
            coordinates,
            Radical::Square(d.into()),
            Radical::Cyclic { a, b, d },
            denominator,
        )
    }

    /// As a polynomial in the root r of the field's polynomial, where √D = (r² − AD)/AB.
    pub(crate) fn spell_in_x(&self, number: &Number) -> String {
        let ([e0, e1, e2, e3], denominator) = self.over_radicals(number);
        let (ab, ad) = (
            self.field.a as u64 * self.field.b,
            self.field.a as u64 * self.field.d,
        );
        let (constant, linear) = (e0 * ab - &e1 * ad, e2 * ab - &e3 * ad);
        spell_fraction(
            &[(e3, "x^3"), (e1, "x^2"), (linear, "x"), (constant, "")],
            &(denominator * ab),
        )
    }

    /// u = (x₀ + x₁√f)/2, in √D.
    pub(crate) fn spell_u(&self, [x0, x1, ..]: &[IBig; 4]) -> String {
        spell_fraction(
            &[
                (x0.clone(), ""),
                (x1 * (2 - self.f % 2), &format!("sqrt({})", self.field.d)),
            ],
            &2u8.into(),
        )
    }

    /// As [u, v].
    pub(crate) fn spell(&self, number: &Number) -> String {
        let v = spell_fraction(
            &[
                (number.parts[2].clone(), ""),
                (number.parts[3].clone(), "i"),
            ],
            &UBig::ONE,
        );
        let over = if number.denominator.is_one() {
            String::new()
        } else {
            format!("/{}", number.denominator)
        };
        format!("[{}, {v}]{over}", self.spell_u(&number.parts))
    }

    pub(crate) fn spell_basis_number(&self) -> String {
        spell_fraction(&[(self.a.into(), ""), (self.b.into(), "i")], &UBig::ONE)
    }

    /// Ω and Ω′ as ±alpha and ±beta, where alpha > beta are √(G(f ± |a|√f)/2).
    pub(crate) fn name_omegas(&self) -> [String; 2] {
        [0, 1].map(|index| {
            let is_larger = (self.sigma * self.a > 0) == (index == 0);
            format!(
                "{}{}",
                if self.omegas[index] < 0.0 { "-" } else { "" },
                if is_larger { "alpha" } else { "beta" }
            )
        })
    }
}
