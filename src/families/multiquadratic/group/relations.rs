//! The relations among the ideals over S, as far as characters of 2-power order tell them, in Smith form.

use dashu_int::IBig;

use super::special::Powers;
use super::split::{Character, Split, split_primes};
use super::subfield::{BITS, Generator, Numbers, generators};
use crate::algebra::matrices::two_adic::{smith_form, take_pivot};
use crate::class_group::Request;
use crate::families::multiquadratic::field::{Multiquadratic, span};
use crate::runtime::{Error, Result};

pub(super) fn too_large() -> Error {
    Error::Limit("the 2-part of a subfield's class group is too large".into())
}

/// The primes of S, and the characters: `count` of the full order m, and a few of each lower kind that is met on the way.
fn choose_primes(
    field: &Multiquadratic,
    m: u64,
    size: usize,
    count: usize,
) -> (Vec<Split>, Vec<Character>) {
    let (mut s, mut characters, mut kinds) = (Vec::new(), Vec::new(), [0; 16]);
    for at in split_primes(field) {
        let kind = (at.p % m) as usize;
        if s.len() < size {
            s.push(at);
        } else if kinds[1] == count {
            break;
        } else if kind == 1 || kinds[kind] < count / 8 + 1 {
            kinds[kind] += 1;
            characters.push(Character::new(at, m));
        }
    }
    (s, characters)
}

/// A cyclic factor of the order 2^twos. One whose order is past the precision has neither of its vectors.
pub(super) struct Factor {
    pub(super) twos: u32,
    /// The valuations of its generator at the ideals over S.
    pub(super) generator: Option<Vec<u64>>,
    /// If they are tracked, the exponents of its relation on the primes of S and then on the subfields' generators.
    pub(super) exponents: Option<Vec<u64>>,
}

/// The Smith form of the relations that the characters allow, and what is needed to multiply one out.
pub(super) struct Relations {
    pub(super) s: Vec<Split>,
    /// The least first.
    pub(super) factors: Vec<Factor>,
    subfields: Vec<(Vec<Generator>, Numbers)>,
}

impl Relations {
    /// For a 2-part of the order 2^twos. Each attempt takes more primes and characters than the one before.
    pub(super) fn new(
        field: &Multiquadratic,
        twos: u32,
        attempt: usize,
        tracked: bool,
        request: &Request,
    ) -> Result<Self> {
        // The ideals over one prime generate a module, and genus theory says about how many modules are needed.
        let modules = (field.primes.len() + 2)
            .saturating_sub(field.basis.len())
            .min(twos as usize);
        let size = modules + 1 + attempt * (attempt + 3) / 2;
        let count = modules + 3 + attempt * (attempt + 5) / 2;
        let (all, workers) = (span(&field.basis), &request.workers());
        let (n, m) = (all.len(), all.len() as u64 / 2);
        let (s, characters) = choose_primes(field, m, size, count);
        let of_subfield = |j: usize| {
            generators(
                (j, &field.subfield_discriminant(all[j])),
                &s,
                &characters,
                tracked,
                workers,
            )
        };
        let subfields = (1..n)
            .map(of_subfield)
            .collect::<Result<Option<Vec<_>>>>()?
            .ok_or_else(too_large)?;

        let spread = |j: usize, pairs: &[[u64; 2]]| -> Vec<u64> {
            (0..n * pairs.len())
                .map(|place| pairs[place >> n.ilog2()][(j & place).count_ones() as usize % 2])
                .collect()
        };
        let of_prime = |at: &Split| {
            let valuations = s.iter().map(|other| [u64::from(other.p == at.p); 2]);
            spread(
                0,
                &valuations
                    .chain(
                        characters
                            .iter()
                            .map(|character| [character.logarithm(at.p % character.at.p); 2]),
                    )
                    .collect::<Vec<_>>(),
            )
        };
        let mut rows: Vec<Vec<u64>> = s.iter().map(of_prime).collect();
        for (j, (generators, _)) in (1..).zip(&subfields) {
            rows.extend(generators.iter().map(|generator| {
                spread(
                    j,
                    &[&generator.valuations[..], &generator.characters].concat(),
                )
            }));
        }
        let (width, conditions, total) = (
            n * size,
            n * (size + characters.len()),
            if tracked { rows.len() } else { 0 },
        );
        rows.iter_mut()
            .enumerate()
            .for_each(|(index, row)| row.extend((0..total).map(|other| u64::from(other == index))));
        // Every valuation and character must vanish modulo m.
        for column in (0..conditions).rev() {
            request.cancel.check()?;
            if let Some(pivot) = take_pivot(&mut rows, column, m.ilog2()) {
                let multiple = m >> pivot[column].trailing_zeros();
                rows.push(
                    pivot
                        .into_iter()
                        .map(|x| x.wrapping_mul(multiple))
                        .collect(),
                );
            }
        }
        // The valuations are left multiplied by m, so that the exponents stay those of an m-th power.
        rows.iter_mut()
            .for_each(|row| drop(row.drain(width..conditions)));
        let factor = |(twos, row): (u32, Option<Vec<u64>>)| Factor {
            twos: twos - m.ilog2(),
            generator: row.as_ref().map(|row| {
                row[..width]
                    .iter()
                    .map(|valuation| valuation >> twos)
                    .collect()
            }),
            exponents: row.map(|mut row| row.split_off(width)),
        };
        let factors = smith_form(rows, width, BITS)
            .into_iter()
            .map(factor)
            .collect();
        Ok(Self {
            s,
            factors,
            subfields,
        })
    }

    /// The exponent of 2 in the order of the group that they present.
    pub(super) fn twos(&self) -> u32 {
        self.factors.iter().map(|factor| factor.twos).sum()
    }

    /// Whether the root of a tracked row has an ideal in the class of 𝔞, and not the principal one; if it has either.
    pub(super) fn is_twisted(
        &self,
        powers: &Powers,
        m: u64,
        row: &[u64],
        request: &Request,
    ) -> Result<Option<bool>> {
        let mut coefficients = row.iter().map(|x| x % m);
        let rational = self
            .s
            .iter()
            .zip(coefficients.by_ref())
            .map(|(at, exponent)| IBig::from(at.p).pow(exponent as usize))
            .product();
        let mut parts = Vec::new();
        for (generators, numbers) in &self.subfields {
            let mut exponents = vec![0u64; numbers.list.len()];
            for (generator, coefficient) in generators.iter().zip(coefficients.by_ref()) {
                exponents
                    .iter_mut()
                    .zip(&generator.exponents)
                    .for_each(|(sum, x)| *sum += x % m * coefficient);
            }
            parts.push((numbers, exponents));
        }
        powers.is_twisted(rational, &parts, &request.cancel)
    }
}
