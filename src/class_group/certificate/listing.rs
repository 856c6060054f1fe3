//! The prime ideals that a certificate names. Over each rational prime it has all of them or none.

use std::collections::BTreeMap;
use std::ops::Range;

use dashu_base::{RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::subject::Subject;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{Vector, adjugate_row, determinant, unit_vector};
use crate::arith::big_factor::factor_into_primes;
use crate::arith::primes::primes;
use crate::ring::ideal::Ideal;
use crate::ring::prime::Prime;
use crate::runtime::{Error, Result, Workers, verify};

pub(crate) struct ListedIdeal {
    pub(crate) p: UBig,
    /// It has the valuation 1 here, and is a unit at the other ideals over p.
    pub(crate) uniformiser: Vector,
    /// The uniformiser times this is p times a unit at p.
    pub(crate) beta: Vector,
    pub(super) ideal: Ideal,
}

pub(super) struct Listing<'a> {
    pub(super) subject: &'a Subject<'a>,
    pub(super) workers: &'a Workers,
    pub(super) ideals: Vec<ListedIdeal>,
    /// The indices of the ideals over each prime.
    pub(super) primes: BTreeMap<UBig, Range<usize>>,
}

fn centred(element: Vector, modulus: &IBig) -> Vector {
    let half: IBig = modulus >> 1;
    let least = |x: IBig| IBig::from((x + &half).rem_euclid(modulus)) - &half;
    element.into_iter().map(least).collect()
}

/// An element of one ideal that is not in another, which must not hold the first.
fn outside<'a>(ideal: &'a Ideal, other: &Ideal) -> Result<&'a Vector> {
    let found = ideal
        .basis()
        .iter()
        .find(|element| !other.contains(element));
    found.ok_or_else(|| Error::Internal("two prime ideals are the same".into()))
}

impl<'a> Listing<'a> {
    pub(super) fn new(subject: &'a Subject<'a>, workers: &'a Workers) -> Self {
        Self {
            subject,
            workers,
            ideals: Vec::new(),
            primes: BTreeMap::new(),
        }
    }

    /// The entries of all the ideals over p. Only their numbers modulo p² matter.
    ///
    /// Let uᵢ lie in all the ideals but the i-th, and let t have the valuation 1 at that one. Then t·uᵢ + Σ uⱼ², over j ≠ i, is its
    /// uniformiser.
    fn entries(&self, p: &UBig, over: Vec<Ideal>) -> Result<Vec<ListedIdeal>> {
        let ideals = self.subject.ideals;
        let algebra = &ideals.integers.algebra;
        let square = IBig::from(p.sqr());
        let mul = |x: &[IBig], y: &[IBig]| centred(algebra.mul(x, y), &square);
        let mut separators = Vec::new();
        for own in &over {
            let mut product = unit_vector(algebra.degree(), 0);
            for other in over.iter().filter(|&other| other != own) {
                product = mul(&product, outside(other, own)?);
            }
            separators.push(product);
        }
        let squares: Vec<Vector> = separators.iter().map(|u| mul(u, u)).collect();
        let is_ramified = (&ideals.integers.discriminant % p).is_zero();
        let mut entries = Vec::new();
        for (index, ideal) in over.into_iter().enumerate() {
            // The first element of the basis is p.
            let simple = if is_ramified {
                outside(&ideal, &ideals.mul(&ideal, &ideal))?
            } else {
                &ideal.basis()[0]
            };
            let mut terms = squares.clone();
            terms[index] = mul(simple, &separators[index]);
            let uniformiser = centred(combination(&vec![IBig::ONE; terms.len()], &terms), &square);
            // The cofactor is N(π)/π, and N(π) is the ideal's norm times a unit at p.
            let cofactor = adjugate_row(&algebra.matrix(&uniformiser), 0);
            let excess = ideal.norm() / p;
            entries.push(ListedIdeal {
                p: p.clone(),
                beta: centred(cofactor.into_iter().map(|x| x / &excess).collect(), &square),
                uniformiser,
                ideal,
            });
        }
        Ok(entries)
    }

    /// The indices of the ideals over a prime, which are listed if they are not yet.
    pub(super) fn over(&mut self, p: &UBig) -> Result<Range<usize>> {
        if let Some(indices) = self.primes.get(p) {
            return Ok(indices.clone());
        }
        self.workers.report("listing prime ideals", 0.0)?;
        let over = self
            .subject
            .ideals
            .primes_above(self.subject.decomposition, p, self.workers)?;
        let first = self.ideals.len();
        let entries = self.entries(p, over)?;
        self.ideals.extend(entries);
        self.primes.insert(p.clone(), first..self.ideals.len());
        Ok(first..self.ideals.len())
    }

    pub(super) fn index_of(&mut self, prime: &Prime) -> Result<usize> {
        let ideal = self.subject.ideals.of_prime(prime);
        let found = self
            .over(&prime.p.into())?
            .find(|&index| self.ideals[index].ideal == ideal);
        found.ok_or_else(|| {
            Error::Internal("a prime ideal is not among those over its prime".into())
        })
    }

    /// The indices of the ideals that hold an integer other than 0.
    pub(super) fn holding(&mut self, element: &[IBig]) -> Result<Vec<usize>> {
        let algebra = &self.subject.ideals.integers.algebra;
        let mut rest = determinant(&algebra.matrix(element)).unsigned_abs();
        verify(!rest.is_zero(), "a relation is 0")?;
        // What is left after the primes that are known is small, and easily factored.
        let mut primes: Vec<UBig> = self
            .primes
            .keys()
            .filter(|&p| (&rest % p).is_zero())
            .cloned()
            .collect();
        for p in &primes {
            rest.remove(p);
        }
        primes.extend(
            factor_into_primes(rest, self.workers)?
                .into_iter()
                .map(|(p, _)| p),
        );
        let mut indices = Vec::new();
        for p in primes {
            let over = self.over(&p)?;
            indices.extend(over.filter(|&index| self.ideals[index].ideal.contains(element)));
        }
        Ok(indices)
    }

    /// Unless the field has the ℓ-th roots of unity, it lists an ideal whose norm shows that.
    pub(super) fn exclude_roots_of_unity(&mut self, modulus: &UBig, torsion: u32) -> Result<()> {
        if (UBig::from(torsion) % modulus).is_zero() {
            return Ok(());
        }
        for p in primes() {
            let over = self.over(&p.into())?;
            let is_witness = |listed: &ListedIdeal| listed.ideal.norm() % modulus > IBig::ONE;
            if self.ideals[over].iter().any(is_witness) {
                break;
            }
        }
        Ok(())
    }
}
