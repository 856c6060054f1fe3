//! The fundamental unit modulo anything, from its compact form.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::arith::factor::Factors;
use crate::arith::montgomery::Residues;
use crate::families::quadratic::regulator::Regulator;
use crate::families::quadratic::residue_ring::{Residue, Ring};
use crate::runtime::{Cancel, Result};

pub(in crate::families::quadratic) struct UnitModulo {
    d: IBig,
    ring: Ring,
    pub(super) norm: i8,
    /// ε = (…(α₀²·α₁)²…)²·α_k, with each α as (x + yω)/z in lowest terms.
    factors: Vec<(Residue, UBig)>,
    /// The x and y of each α as a rational multiple of x + y√d, with x and y coprime.
    directions: Vec<[IBig; 2]>,
    /// ε itself, as (x + y√d)/2, if it has at most 200 digits.
    pub(super) expanded: Option<[IBig; 2]>,
    /// The trace of ε/ε̄, if it is a few words long.
    small_trace: Option<IBig>,
}

impl UnitModulo {
    /// If it will only be asked about the divisors of `only`, a residue of ε may stand in for ε.
    pub(in crate::families::quadratic) fn new(
        d: &IBig,
        regulator: &Regulator,
        only: Option<u64>,
        cancel: &Cancel,
    ) -> Result<Self> {
        let ring = Ring::new(d);
        let residue = only.and_then(|f| regulator.doubled_coordinates_modulo(2 * f));
        let is_short = residue.is_some() || regulator.value < 100.0;
        let expanded = match residue {
            Some(parts) => Some(parts.map(IBig::from)),
            None => (regulator.value < 460.0)
                .then(|| regulator.doubled_coordinates(cancel))
                .transpose()?,
        };
        let surds = match &expanded {
            Some([x, y]) => vec![[x.clone(), y.clone(), 2.into()]],
            None => regulator.factors(cancel)?,
        };
        let in_lowest_terms = |[x, y, z]: &[IBig; 3]| {
            let (x, y) = (x - y * ring.trace, y * 2u8);
            let common = z.gcd(&x).gcd(&y);
            ([x / &common, y / &common], z.unsigned_abs() / common)
        };
        let direction = |[x, y, _]: &[IBig; 3]| {
            [x, y].map(|part| part / if is_short { UBig::ONE } else { x.gcd(y) })
        };
        let small_trace = expanded
            .as_ref()
            .filter(|_| is_short)
            .map(|[x, _]| x * x * regulator.norm - 2);
        let (factors, directions) = (
            surds.iter().map(in_lowest_terms).collect(),
            surds.iter().map(direction).collect(),
        );
        Ok(Self {
            d: d.clone(),
            ring,
            norm: regulator.norm,
            factors,
            directions,
            expanded,
            small_trace,
        })
    }

    /// η + 1/η for η = ε/ε̄, in a ring modulo an odd prime p or its square. Rational factors cancel in η, so the
    /// denominators are left out; that fails only for the few p that divide the norm of a factor.
    #[inline(always)]
    pub(super) fn trace_of_ratio<R: Residues>(&self, ring: &R, p: u64) -> Option<R::Value> {
        match &self.small_trace {
            Some(trace) => Some(ring.big(trace)),
            None => self.trace_from_factors(ring, p),
        }
    }

    fn trace_from_factors<R: Residues>(&self, ring: &R, p: u64) -> Option<R::Value> {
        let d = ring.big(&self.d);
        let times = |[x, y]: [R::Value; 2], [u, v]: [R::Value; 2]| {
            [
                ring.add(ring.mul(x, u), ring.mul(ring.mul(d, v), y)),
                ring.add(ring.mul(x, v), ring.mul(y, u)),
            ]
        };
        let factors = self
            .directions
            .iter()
            .map(|[x, y]| [ring.big(x), ring.big(y)]);
        let [x, y] = factors.reduce(|product, factor| times(times(product, product), factor))?;
        let (first, second) = (ring.mul(x, x), ring.mul(d, ring.mul(y, y)));
        let half = ring.mul(
            ring.add(first, second),
            ring.inverse(ring.sub(first, second), p)?,
        );
        Some(ring.add(half, half))
    }

    /// ε modulo any number. Each partial result is an integer, so dividing by a z only costs that factor of the modulus.
    pub(in crate::families::quadratic) fn residue(&self, modulus: &IBig) -> Residue {
        let mut working = self
            .factors
            .iter()
            .fold(modulus.clone(), |product, (_, z)| product * z);
        self.factors
            .iter()
            .fold([IBig::ONE, IBig::ZERO], |partial, (numerator, z)| {
                let product = self.ring.mul(
                    &self.ring.mul(&partial, &partial, &working),
                    numerator,
                    &working,
                );
                working /= z;
                product.map(|part| part / z)
            })
    }

    fn power(&self, base: &Residue, exponent: u64, modulus: &IBig) -> Residue {
        self.ring.power(base, &exponent.into(), modulus)
    }

    /// φ(f), by the plain method: it divides ψ(f) (Cohn 1962, section 2), so primes are stripped from that.
    #[cold]
    pub(super) fn index(&self, f: &IBig, psi: u64, factors: &Factors) -> u64 {
        let unit = self.residue(f);
        let primes = factors
            .iter()
            .flat_map(|&(q, exponent)| std::iter::repeat_n(q, exponent as usize));
        primes.fold(psi, |index, q| {
            if self.power(&unit, index / q, f)[1].is_zero() {
                index / q
            } else {
                index
            }
        })
    }

    /// The k for which φ(p^exponent) = φ(p)·p^k, given φ(p).
    pub(super) fn lifts(&self, p: u64, phi: u64, exponent: u32) -> u32 {
        let modulus = IBig::from(p).pow(exponent as usize);
        let first = self.power(&self.residue(&modulus), phi, &modulus);
        std::iter::successors(Some(first), |power| Some(self.power(power, p, &modulus)))
            .take_while(|[_, y]| !y.is_zero())
            .count() as u32
    }

    /// The greatest n with φ(p^n) = φ(p), given φ(p).
    pub(super) fn depth(&self, p: u64, phi: u64) -> u32 {
        let mut depth = 1;
        while self.lifts(p, phi, depth + 1) == 0 {
            depth += 1;
        }
        depth
    }

    /// Tr ε + 2 up to a rational square, for a unit ε = β²α of norm +1. It is Tr α + 2√Nα, times d if Nβ < 0.
    pub(super) fn rational_part(&self) -> Option<IBig> {
        let norm = |residue: &Residue| self.ring.norm(residue);
        let ((last, z), earlier) = self.factors.split_last()?;
        let root = crate::arith::squarefree::exact_sqrt(&norm(last))?;
        let part = (&last[0] * 2 + &last[1] * self.ring.trace + root * 2) * z;
        // All factors of β but its last are squared.
        Some(
            if earlier
                .last()
                .is_some_and(|(factor, _)| norm(factor) < IBig::ZERO)
            {
                part * &self.d
            } else {
                part
            },
        )
    }
}
