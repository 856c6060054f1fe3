//! Writes any ideal of a field of degree 3 or more on the factor base of Buchmann's method.
//!
//! A short element of a random multiple of the ideal is tried, until its cofactor is smooth. The cofactor's norm must be
//! prime to the ideal's, so that no valuation of the ideal itself is needed.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::base::{Base, Smooth};
use crate::algebra::groups::relations::Row;
use crate::algebra::matrices::linear::Vector;
use crate::arith::random::Random;
use crate::class_group::relations::Relations;
use crate::class_group::short::{Explorer, Lattice};
use crate::class_group::smooth::NormFactors;
use crate::ring::ideal::{Aim, Ideal, Ideals, LEVEL};
use crate::ring::prime::{Prime, widened};
use crate::runtime::{Cancel, Result};

/// The multiples that are tried of one ideal, on a short and on a long base, before another of its class is taken.
const TRIES: [usize; 2] = [24, 400];

/// Relations, and an explorer that takes any lattice.
pub(crate) struct GeneralBase {
    relations: Relations,
    explorer: Explorer,
}

impl GeneralBase {
    pub(in crate::class_group) fn new(relations: Relations) -> Self {
        let explorer = Explorer::general(&relations.decomposition.integers);
        Self {
            relations,
            explorer,
        }
    }

    fn tries(&self) -> usize {
        TRIES[usize::from(self.relations.base.is_long())]
    }

    /// A short element of a multiple of an ideal that has this least integer, with its cofactor on the base.
    ///
    /// `known` are the rational primes under the multiple's other ideals.
    fn in_multiple(
        &self,
        explorer: &Explorer,
        lattice: &Lattice,
        known: &[(u64, u32)],
        minimum: &UBig,
    ) -> Option<(Vector, Row)> {
        let base = &self.relations.base;
        let is_coprime = |factors: &[(u64, u32)]| factors.iter().all(|&(p, _)| minimum % p != 0);
        if !is_coprime(known) {
            return None;
        }
        explorer.find(lattice, |element, norm| {
            let mut divided = base
                .division
                .divide(norm, 1)
                .filter(|divided| is_coprime(&divided.factors))?;
            divided.multiply(known);
            let row = base.ideal_of(
                &self.relations.integers().algebra,
                element,
                &divided.factors,
            )?;
            Some((widened(element), row))
        })
    }

    /// On words, for an ideal such as a prime whose residues are vectors modulo a small number.
    fn on_words(&self, ideal: &Ideal, random: &mut Random) -> Option<Smooth> {
        let target = Prime::with_quotient(ideal.basis())?;
        let multiples = &self.relations.multiples;
        if !multiples.explorer.takes(&target) {
            return None;
        }
        let minimum = UBig::from(target.p);
        (0..self.tries()).find_map(|attempt| {
            let lattice = multiples.draw(
                &self.relations.base.primes,
                &target,
                1 + attempt.min(1) + attempt / 12 % 3,
                random,
            )?;
            let mut known = NormFactors::from_slice(lattice.factors());
            let own = known
                .iter()
                .position(|&factor| factor == (target.p, target.degree() as u32))?;
            known.remove(own);
            let (element, row) =
                self.in_multiple(&multiples.explorer, &lattice, &known, &minimum)?;
            Some(Smooth {
                row: inverted(row),
                number: vec![(element, 1)],
            })
        })
    }

    /// Through a small ideal C with I·A·C = (α), where A is a product of so many random primes.
    fn through_small_ideal(
        &self,
        ideals: &Ideals,
        ideal: &Ideal,
        count: usize,
        random: &mut Random,
        cancel: &Cancel,
    ) -> Option<Smooth> {
        let primes = &self.relations.base.primes;
        let mut multiple = ideal.clone();
        let mut drawn = Row::new();
        for _ in 0..count {
            let column = random.below(primes.len());
            multiple = ideals.mul(&multiple, &ideals.of_prime(&primes[column]));
            drawn.push((column as u32, -1));
        }
        let reduced = ideals.reduce(&multiple, &LEVEL, Aim::Short);
        let small = ideals.cofactor(&reduced.ideal);
        let minimum = small.minimum().unsigned_abs();
        let start = self
            .explorer
            .lattice_of(&ideals.reduced_basis(&small), &small.norm().unsigned_abs())?;

        let mut attempts = (0..self.tries()).take_while(|_| !cancel.is_cancelled());
        let (element, mut row) = attempts.find_map(|attempt| {
            let mut lattice = start.clone();
            for _ in 0..attempt.min(1) + attempt / 12 % 3 {
                let prime = &primes[random.below(primes.len())];
                if &minimum % prime.p != 0 {
                    lattice = self.explorer.times(&lattice, prime)?;
                }
            }
            self.in_multiple(&self.explorer, &lattice, lattice.factors(), &minimum)
        })?;
        row.extend(drawn);
        Some(Smooth {
            row,
            number: vec![(reduced.alpha, 1), (element, -1)],
        })
    }
}

fn inverted(mut row: Row) -> Row {
    for (_, exponent) in &mut row {
        *exponent = -*exponent;
    }
    row
}

impl Base for GeneralBase {
    fn width(&self) -> usize {
        self.relations.base.primes.len()
    }

    fn rows(&self) -> &[Row] {
        &self.relations.rows
    }

    fn smooth(
        &self,
        ideals: &Ideals,
        ideal: &Ideal,
        least_drawn: usize,
        random: &mut Random,
        cancel: &Cancel,
    ) -> Result<Smooth> {
        let primitive = ideal.divided(&ideal.content().into());
        if primitive.minimum().is_one() {
            return Ok(Smooth {
                row: Row::new(),
                number: Vec::new(),
            });
        }
        if least_drawn == 0
            && let Some(smooth) = self.on_words(&primitive, random)
        {
            return Ok(smooth);
        }
        let mut count = least_drawn;
        loop {
            cancel.check()?;
            if let Some(smooth) =
                self.through_small_ideal(ideals, &primitive, count, random, cancel)
            {
                return Ok(smooth);
            }
            count = count % 7 + 1;
        }
    }

    fn logarithms(&self, bits: usize) -> Box<dyn Fn(usize) -> Vec<IBig> + '_> {
        Box::new(
            self.relations
                .logarithms_at(self.relations.integers().unit_rank() + 1, bits),
        )
    }
}
