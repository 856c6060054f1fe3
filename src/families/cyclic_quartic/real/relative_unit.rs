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
        let mut walk = Walk::new(frame, basis, [x, y, -x, -y]);
        walk.move_to([x, y, -x, -y], cancel)?;
        let found = walk
            .exact_fit()
            .filter(|number| frame.relative_unit_norm(number).is_some())
            .map(|number| {
                let [first, second, ..] = frame.logarithms(&number);
                Self {
                    number,
                    lambda: [first, second],
                }
            });
        Ok(found.filter(|unit| (unit.lambda[0] - x).abs().max((unit.lambda[1] - y).abs()) < 1e-6))
    }

    /// For the primes q ≡ 1 mod 2p that split completely, whether q shows that A^x·A′^y is not ± a p-th power.
    fn witnesses<'a>(
        &'a self,
        frame: &'a Frame,
        p: u64,
        [x, y]: [i64; 2],
    ) -> impl Iterator<Item = bool> + 'a {
        (2 * p + 1..).step_by(2 * p as usize).filter_map(move |q| {
            let root = |n: u64| (jacobi(n, q) == 1).then(|| sqrt_mod(n, q));
            let f = residue(frame.f.into(), q);
            let sqrt_f =
                i128::from((jacobi(f, q) == 1 && is_prime(q.into())).then(|| sqrt_mod(f, q))?);
            // (2Ω)² = 2G(f + σa√f), and 2Ω·2Ω′ = −2σGb√f.
            let omega = root(residue(
                2 * i128::from(frame.g)
                    * (i128::from(frame.f) + i128::from(frame.sigma * frame.a) * sqrt_f),
                q,
            ))?;
            let product = residue(-2 * i128::from(frame.sigma * frame.g * frame.b) * sqrt_f, q);
            let (omega, omega_prime) = (
                i128::from(omega),
                i128::from(residue(
                    i128::from(product) * i128::from(gcd_cofactor(omega, q).1),
                    q,
                )),
            );
            let [x0, x1, y0, y1] = self
                .number
                .parts
                .each_ref()
                .map(|part| i128::from(part % q as i64));
            let ring = Montgomery::<u64>::new(q);
            let quarter = ring.sqr(ring.transform(q.div_ceil(2)));
            let conjugates = [
                x0 + x1 * sqrt_f + y0 * omega + y1 * omega_prime,
                x0 - x1 * sqrt_f + y0 * omega_prime - y1 * omega,
            ];
            let power = |index: usize, exponent: i64| {
                ring.pow(
                    ring.mul(&ring.transform(residue(conjugates[index], q)), &quarter),
                    &(residue(exponent.into(), p) * ((q - 1) / p)),
                )
            };
            Some(ring.mul(&power(0, x), &power(1, y)) != ring.transform(1))
        })
    }

    /// Its π-th root, where π times x + yi is p; or nothing, if it is proved to have none. An error of the kind `Limit`
    /// says that neither a root nor a witness was found.
    fn root(
        &self,
        frame: &Frame,
        basis: &[[i64; 4]; 4],
        p: u64,
        [x, y]: [i64; 2],
        cancel: &Cancel,
    ) -> Result<Option<Self>> {
        let mut witnesses = self.witnesses(frame, p, [x, y]);
        if witnesses
            .by_ref()
            .take(if p < 5 { 4 } else { 2 })
            .any(|shown| shown)
        {
            return Ok(None);
        }
        // λ(A′) is λ(A) turned by −i.
        let ([l1, l2], [x, y]) = (self.lambda, [x, y].map(|part| part as f64 / p as f64));
        match Self::at(frame, basis, [x * l1 + y * l2, x * l2 - y * l1], cancel)? {
            None if !witnesses.take(200).any(|shown| shown) => Err(Error::Limit(
                "the search for a root of a unit was not decided".into(),
            )),
            found => Ok(found),
        }
    }

    /// E, made unique by being positive and the largest of its conjugates in size.
    pub(super) fn fundamental(frame: &Frame, [re, im]: [f64; 2], cancel: &Cancel) -> Result<Self> {
        let basis = frame.integral_basis();
        // Which of the two characters goes with s is settled by trying.
        let cyclotomic = Self::at(frame, &basis, [re, im], cancel)?.map_or_else(
            || Self::at(frame, &basis, [re, -im], cancel),
            |unit| Ok(Some(unit)),
        )?;
        let mut unit =
            cyclotomic.ok_or_else(|| Error::Internal("a cyclotomic unit was not found".into()))?;

        // (A − A″)² + (A′ − A‴)² = F·|v|² ≥ F, so cosh² |λ| ≥ F/4 − 1 for every relative unit but ±1.
        let least_size =
            libm::acosh((frame.field.conductor() as f64 / 4.0 - 1.0).sqrt()).powi(2) * (1.0 - 1e-9);
        for p in primes() {
            if p as f64 * least_size > unit.size() {
                break;
            }
            cancel.check()?;
            let (norm, cofactors) = match p % 4 {
                1 => {
                    let (x, y) = two_squares(p);
                    (p, vec![[x as i64, y as i64], [x as i64, -(y as i64)]])
                }
                2 => (2, vec![[1, 1]]),
                _ => (p * p, vec![[1, 0]]),
            };
            for cofactor in cofactors {
                while norm as f64 * least_size <= unit.size()
                    && let Some(root) = unit.root(frame, &basis, p, cofactor, cancel)?
                {
                    unit = root;
                }
            }
        }

        // Two conjugates of equal size would put it in k; they are compared to full precision.
        let (values, _) = frame.conjugates(&unit.number, 16);
        let largest = (0..4).max_by_key(|&power| values[power].sqr()).unwrap_or(0);
        let lambda = (0..largest).fold(unit.lambda, |[first, second], _| [second, -first]);
        Ok(Self {
            number: unit
                .number
                .conjugate(largest)
                .times_sign(values[largest].sign()),
            lambda,
        })
    }
}
