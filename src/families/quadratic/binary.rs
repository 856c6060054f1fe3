//! Binary quadratic forms with all three coefficients and of any size, under proper equivalence.

use dashu_base::{Abs, Gcd, RemEuclid, Sign, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::large::form::{BigForm, BigForms};
use super::order::check_shape;
use crate::algebra::matrices::linear::Vector;
use crate::arith::power::power;
use crate::ring::ideal::{Ideal, Ideals};
use crate::runtime::{Error, Result};

/// [[p, q], [r, s]] with determinant 1, which takes f(x, y) to f(px + qy, rx + sy).
pub(crate) type Matrix = [[IBig; 2]; 2];

pub(crate) const IDENTITY: Matrix = [[IBig::ONE, IBig::ZERO], [IBig::ZERO, IBig::ONE]];

pub(crate) fn matrix_product(first: &Matrix, second: &Matrix) -> Matrix {
    [0, 1].map(|i| [0, 1].map(|j| &first[i][0] * &second[0][j] + &first[i][1] * &second[1][j]))
}

pub(crate) fn matrix_inverse([[p, q], [r, s]]: Matrix) -> Matrix {
    [[s, -q], [-r, p]]
}

/// The primitive form ax² + bxy + cy². It is positive if it is definite, and it stands for the ideal [a, (b + √D)/2].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BinaryForm {
    pub(crate) a: IBig,
    pub(crate) b: IBig,
    pub(crate) c: IBig,
}

impl BinaryForm {
    pub(crate) fn new([a, b, c]: [IBig; 3]) -> Result<Self> {
        let form = Self { a, b, c };
        let d = form.discriminant();
        let invalid = |cause: String| Err(Error::Invalid(cause));
        if check_shape(&d).is_err() {
            return invalid(format!(
                "the form has the discriminant {d}, a square, so it factors"
            ));
        }
        if !form.is_primitive() {
            return invalid(
                "the form is not primitive: its coefficients have a common factor".into(),
            );
        }
        if d < IBig::ZERO && form.a < IBig::ZERO {
            return invalid("the form is negative definite; take its negative".into());
        }
        Ok(form)
    }

    /// For an a that divides (b² − D)/4.
    pub(crate) fn completed(a: IBig, b: IBig, d: &IBig) -> Self {
        let c = ((b.sqr() - d) / &a) >> 2;
        Self { a, b, c }
    }

    /// The form that represents 1, or −1.
    pub(crate) fn principal(d: &IBig, sign: Sign) -> Self {
        Self::completed(IBig::ONE * sign, (d & 1u8).into(), d)
    }

    /// The form with a > 0 of the primitive part of an ideal. The order's basis is 1 and (D mod 2 + √D)/2.
    pub(crate) fn of_ideal(ideal: &Ideal, d: &IBig) -> Self {
        let basis = ideal.basis();
        let content = &basis[1][1];
        let b = ((&basis[1][0] / content) << 1) + (d & 1u8);
        Self::completed(&basis[0][0] / content, b, d)
    }

    /// xa + y(b + √D)/2 in that basis. Its norm is a·f(x, y).
    pub(crate) fn element(&self, x: &IBig, y: &IBig) -> Vector {
        vec![x * &self.a + y * (&self.b >> 1), y.clone()]
    }

    /// The x and y of an element of its ideal.
    pub(crate) fn coordinates(&self, element: &[IBig]) -> [IBig; 2] {
        let y = &element[1];
        [(&element[0] - y * (&self.b >> 1)) / &self.a, y.clone()]
    }

    pub(crate) fn ideal(&self, ideals: &Ideals) -> Ideal {
        ideals.span([self.element(&IBig::ZERO, &IBig::ONE)], &(&self.a).abs())
    }

    pub(crate) fn discriminant(&self) -> IBig {
        self.b.sqr() - ((&self.a * &self.c) << 2)
    }

    /// Only a form that was [completed](Self::completed) can fail to be.
    pub(crate) fn is_primitive(&self) -> bool {
        (&self.a).gcd(&self.b).gcd(&self.c).is_one()
    }

    pub(crate) fn value(&self, x: &IBig, y: &IBig) -> IBig {
        (&self.a * x + &self.b * y) * x + &self.c * y.sqr()
    }

    pub(crate) fn transformed(&self, [[p, q], [r, s]]: &Matrix) -> Self {
        let a = self.value(p, r);
        let c = self.value(q, s);
        Self {
            b: self.value(&(p + q), &(r + s)) - &a - &c,
            a,
            c,
        }
    }

    pub(crate) fn inverse(&self) -> Self {
        Self {
            b: -&self.b,
            ..self.clone()
        }
    }
}

/// The forms of one discriminant.
pub(crate) struct BinaryForms {
    ideals: BigForms,
    /// ⌊√|D|⌋.
    root: IBig,
}

impl BinaryForms {
    pub(crate) fn new(d: &IBig) -> Self {
        Self {
            ideals: BigForms::new(d),
            root: d.unsigned_abs().sqrt().into(),
        }
    }

    pub(crate) fn discriminant(&self) -> &IBig {
        &self.ideals.d
    }

    fn is_definite(&self) -> bool {
        *self.discriminant() < IBig::ZERO
    }

    /// Replaces x by x + ty, for the least |b|; or for the largest b < √D, if D > 0 and a is small.
    fn normalise(&self, form: &mut BinaryForm, matrix: &mut Matrix) {
        let size = (&form.a).abs();
        let top = if self.is_definite() || size > self.root {
            &size
        } else {
            &self.root
        };
        let b: IBig = top - (top - &form.b).rem_euclid(&size << 1);
        let t = ((&b - &form.b) >> 1) / &form.a;
        form.c += &t * ((&b + &form.b) >> 1);
        form.b = b;
        for [first, second] in matrix {
            *second += &t * &*first;
        }
    }

    /// The next form, towards a reduced one or on round the cycle.
    pub(crate) fn step(&self, form: &mut BinaryForm, matrix: &mut Matrix) {
        std::mem::swap(&mut form.a, &mut form.c);
        form.b *= Sign::Negative;
        for row in matrix.iter_mut() {
            row.swap(0, 1);
            row[1] *= Sign::Negative;
        }
        self.normalise(form, matrix);
    }

    /// For a form whose b is normal.
    fn is_reduced(&self, form: &BinaryForm) -> bool {
        if self.is_definite() {
            return form.a < form.c || (form.a == form.c && form.b >= IBig::ZERO);
        }
        let size = (&form.a).abs();
        size <= self.root && (size << 1) - &form.b <= self.root
    }

    /// A reduced form of its class, and the matrix that takes it there.
    pub(crate) fn reduce(&self, mut form: BinaryForm) -> (BinaryForm, Matrix) {
        let mut matrix = IDENTITY;
        self.normalise(&mut form, &mut matrix);
        while !self.is_reduced(&form) {
            self.step(&mut form, &mut matrix);
        }
        (form, matrix)
    }

    /// Dirichlet's composition, not reduced. Its ideal is the primitive part of the product of theirs.
    pub(crate) fn compose(&self, first: &BinaryForm, second: &BinaryForm) -> BinaryForm {
        let [f, g] = [first, second].map(|form| BigForm {
            a: (&form.a).abs(),
            b: form.b.clone(),
        });
        let BigForm { a, b } = self.ideals.unreduced_product(&f, &g);
        BinaryForm::completed(a * first.a.sign() * second.a.sign(), b, self.discriminant())
    }

    /// A reduced form of the product of two classes.
    pub(crate) fn mul(&self, first: &BinaryForm, second: &BinaryForm) -> BinaryForm {
        self.reduce(self.compose(first, second)).0
    }

    pub(crate) fn power(&self, form: &BinaryForm, exponent: &UBig) -> BinaryForm {
        let power = power(form, exponent, |f, g| self.mul(f, g));
        self.reduce(
            power.unwrap_or_else(|| BinaryForm::principal(self.discriminant(), Sign::Positive)),
        )
        .0
    }
}
