//! The relative fundamental unit E: with its conjugate and −1 it generates the units whose norm to k is ±1.
//!
//! Those units, up to sign, are a free Z[i]-module of rank 1, which λ(A) = log |A| + i·log |A′| embeds in the plane.
//! A cyclotomic unit has λ = L′(0, χ). It is found exactly, and then its roots are taken, one Gaussian prime at a time.

use num_modular::{Montgomery, Reducer};

use super::hasse::{Frame, Number};
use super::walk::Walk;
use crate::arith::factor::is_prime;
use crate::arith::modular::{gcd_cofactor, jacobi, residue, sqrt_mod, two_squares};
use crate::arith::primes::primes;
use crate::runtime::{Cancel, Error, Result};

/// A root that is found may differ by this much from the λ that was sought. See [`RelativeUnit::at`].
const LAMBDA_TOLERANCE: f64 = 1e-6;

/// When no root turns up, this many more primes are asked to prove that there is none.
const FURTHER_WITNESSES: usize = 200;

/// The residues of √f, Ω and Ω′ at a prime ideal of degree 1. The last two are doubled.
struct Residues {
    sqrt_f: i128,
    omega: i128,
    omega_prime: i128,
}

impl Residues {
    /// Nothing, unless the odd number q is a prime that splits completely.
    fn modulo(frame: &Frame, q: u64) -> Option<Self> {
        let f = residue(frame.f.into(), q);
        if jacobi(f, q) != 1 || !is_prime(q.into()) {
            return None;
        }
        let sqrt_f = i128::from(sqrt_mod(f, q));
        // (2Ω)² = 2G(f + σa√f), and 2Ω·2Ω′ = −2σGb√f.
        let sum = i128::from(frame.f) + i128::from(frame.sigma * frame.a) * sqrt_f;
        let square = residue(2 * i128::from(frame.g) * sum, q);
        if jacobi(square, q) != 1 {
            return None;
        }
        let omega = sqrt_mod(square, q);
        let product = residue(-2 * i128::from(frame.sigma * frame.g * frame.b) * sqrt_f, q);
        let inverse = gcd_cofactor(omega, q).1;
        let omega_prime = residue(i128::from(product) * i128::from(inverse), q);
        Some(Self {
            sqrt_f,
            omega: omega.into(),
            omega_prime: omega_prime.into(),
        })
    }
}

/// For each Gaussian prime π over p, the x + yi whose product with π is p.
fn cofactors(p: u64) -> Vec<[i64; 2]> {
    match p % 4 {
        1 => {
            let (x, y) = two_squares(p);
            vec![[x as i64, y as i64], [x as i64, -(y as i64)]]
        }
        2 => vec![[1, 1]],
        _ => vec![[1, 0]],
    }
}

/// A unit with n = ±1 other than ±1, and its λ.
pub(super) struct RelativeUnit {
    pub(super) number: Number,
    pub(super) lambda: [f64; 2],
}

impl RelativeUnit {
    pub(super) fn size(&self) -> f64 {
        self.lambda[0].powi(2) + self.lambda[1].powi(2)
    }

    /// The relative unit with this λ, if one turns up. Its norm is checked exactly, and its λ measured afresh.
    ///
    /// For a root B of A, that leaves |πλ(B) − λ(A)| < 0.03, as |π| < 2·10^4. Only ±1 has so small a λ.
    fn at(
        frame: &Frame,
        basis: &[[i64; 4]; 4],
        [x, y]: [f64; 2],
        cancel: &Cancel,
    ) -> Result<Option<Self>> {
        let target = [x, y, -x, -y];
        let mut walk = Walk::new(frame, basis, target);
        walk.move_to(target, cancel)?;
        let Some(number) = walk.exact_fit() else {
            return Ok(None);
        };
        if frame.relative_unit_norm(&number).is_none() {
            return Ok(None);
        }
        let [first, second, ..] = frame.logarithms(&number);
        let error = (first - x).abs().max((second - y).abs());
        let lambda = [first, second];
        Ok((error < LAMBDA_TOLERANCE).then_some(Self { number, lambda }))
    }

    /// Whether q ≡ 1 mod 2p shows that A^x·A′^y is not ± a p-th power. Nothing, unless q is a prime that splits
    /// completely.
    fn is_witness(&self, frame: &Frame, p: u64, [x, y]: [i64; 2], q: u64) -> Option<bool> {
        let Residues {
            sqrt_f,
            omega,
            omega_prime,
        } = Residues::modulo(frame, q)?;
        let parts = self.number.parts.each_ref();
        let [x0, x1, y0, y1] = parts.map(|part| i128::from(part % q as i64));
        let ring = Montgomery::<u64>::new(q);
        let quarter = ring.sqr(ring.transform(q.div_ceil(2)));
        // The p-th power residue symbol of a number, which is given times 4, to an exponent.
        let symbol = |quadruple: i128, exponent: i64| {
            let base = ring.mul(&ring.transform(residue(quadruple, q)), &quarter);
            ring.pow(base, &(residue(exponent.into(), p) * ((q - 1) / p)))
        };
        let of_unit = symbol(x0 + x1 * sqrt_f + y0 * omega + y1 * omega_prime, x);
        let of_conjugate = symbol(x0 - x1 * sqrt_f + y0 * omega_prime - y1 * omega, y);
        Some(ring.mul(&of_unit, &of_conjugate) != ring.transform(1))
    }

    /// Its π-th root, where π times x + yi is p; or nothing, if it is proved to have none. An error of the kind `Limit`
    /// says that neither a root nor a witness was found.
    fn root(
        &self,
        frame: &Frame,
        basis: &[[i64; 4]; 4],
        p: u64,
        cofactor: [i64; 2],
        cancel: &Cancel,
    ) -> Result<Option<Self>> {
        let moduli = (2 * p + 1..).step_by(2 * p as usize);
        let mut witnesses = moduli.filter_map(|q| self.is_witness(frame, p, cofactor, q));
        // A number with no root passes each test with a chance of 1/p, so a small p takes more tests.
        let first_tests = if p < 5 { 4 } else { 2 };
        if witnesses.by_ref().take(first_tests).any(|shown| shown) {
            return Ok(None);
        }
        // λ(A′) is λ(A) turned by −i.
        let [l1, l2] = self.lambda;
        let [x, y] = cofactor.map(|part| part as f64 / p as f64);
        let root = Self::at(frame, basis, [x * l1 + y * l2, x * l2 - y * l1], cancel)?;
        if root.is_none() && !witnesses.take(FURTHER_WITNESSES).any(|shown| shown) {
            return Err(Error::Limit(
                "the search for a root of a unit was not decided".into(),
            ));
        }
        Ok(root)
    }

    /// The positive one of its conjugates and their negatives that is largest in size.
    fn normalised(&self, frame: &Frame) -> Self {
        // Two conjugates of equal size would put it in k; they are compared to full precision.
        let values = frame.conjugates(&self.number, 16).values;
        let largest = (0..4).max_by_key(|&power| values[power].sqr()).unwrap_or(0);
        let mut lambda = self.lambda;
        for _ in 0..largest {
            lambda = [lambda[1], -lambda[0]];
        }
        let conjugate = self.number.conjugate(largest);
        Self {
            number: conjugate.times_sign(values[largest].sign()),
            lambda,
        }
    }

    /// E, from L′(0, χ). It is made unique by being positive and the largest of its conjugates in size.
    pub(super) fn fundamental(frame: &Frame, [re, im]: [f64; 2], cancel: &Cancel) -> Result<Self> {
        let basis = frame.integral_basis();
        // Which of the two characters goes with s is settled by trying.
        let mut cyclotomic = Self::at(frame, &basis, [re, im], cancel)?;
        if cyclotomic.is_none() {
            cyclotomic = Self::at(frame, &basis, [re, -im], cancel)?;
        }
        let mut unit =
            cyclotomic.ok_or_else(|| Error::Internal("a cyclotomic unit was not found".into()))?;

        // (A − A″)² + (A′ − A‴)² = F·|v|² ≥ F, so cosh² |λ| ≥ F/4 − 1 for every relative unit but ±1.
        let least_cosh = (frame.field.conductor() as f64 / 4.0 - 1.0).sqrt();
        let least_size = libm::acosh(least_cosh).powi(2) * (1.0 - 1e-9);
        for p in primes() {
            if p as f64 * least_size > unit.size() {
                break;
            }
            cancel.check()?;
            let norm = if p % 4 == 3 { p * p } else { p };
            for cofactor in cofactors(p) {
                while norm as f64 * least_size <= unit.size()
                    && let Some(root) = unit.root(frame, &basis, p, cofactor, cancel)?
                {
                    unit = root;
                }
            }
        }
        Ok(unit.normalised(frame))
    }
}
