//! Shows that a group of S-units has an index prime to p, by its rank under p-th power residue symbols.
//!
//! The symbols and the valuations map the S-units modulo p-th powers to a vector space. If the group's image has the
//! full dimension of that quotient, the group maps onto it. A symbol thus only ever shows that something is not a power.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::compact::Compact;
use super::relations::{Quotient, Relations};
use crate::algebra::groups::relations::Presentation;
use crate::algebra::matrices::linear::Vector;
use crate::algebra::matrices::modular::{Span, kernel_modulo};
use crate::arith::factor::is_prime;
use crate::arith::modular::{big_residue, lcm};
use crate::arith::montgomery::{OneWord, Residues};
use crate::arith::power::power;
use crate::ring::prime::{Decomposition, Element, Prime, value};

/// The largest p for which the symbols' logarithms are quick, and the primes q ≡ 1 mod p far below 2^56.
pub(crate) const LARGEST_PRIME: u64 = 1 << 36;

/// How many rational primes may fail to raise the rank before a search ends. Such a search has shown nothing.
///
/// The ideals over one prime are counted together, since in a Galois field they fail together.
#[derive(Clone, Copy)]
pub(super) enum Patience {
    /// For a group that may well lack something, so that more relations are the better remedy.
    Short = 20,
    /// For a group that is saturated if GRH holds. Each prime then fails at most half the time.
    Long = 1000,
}

/// A residue as a fraction, in Montgomery form, which saves the inverses.
#[derive(Clone, Copy)]
struct Fraction {
    numerator: u64,
    denominator: u64,
}

/// The residue field of a prime ideal of degree 1.
struct ResidueField<'a> {
    ring: OneWord,
    prime: &'a Prime,
}

impl ResidueField<'_> {
    fn power(&self, x: u64, exponent: u64) -> u64 {
        power(&x, &exponent, |&x, &y| self.ring.mul(x, y)).unwrap_or(self.ring.one())
    }

    fn whole(&self, numerator: u64) -> Fraction {
        Fraction {
            numerator,
            denominator: self.ring.one(),
        }
    }

    fn of_number(&self, number: &Quotient) -> Fraction {
        let residue = |element: &Element| {
            self.ring
                .word(value(&self.prime.forms[0], element, self.prime.p))
        };
        Fraction {
            numerator: residue(&number.numerator),
            denominator: number.denominator.as_ref().map_or(self.ring.one(), residue),
        }
    }

    fn of_unit(&self, unit: &Compact) -> Fraction {
        let ring = self.ring;
        let word = |x: &IBig| ring.word(big_residue(x, self.prime.p));
        let mut product = self.whole(ring.one());
        for factor in &unit.factors {
            let mut residue = 0;
            for (x, &a) in factor.numerator.iter().zip(&self.prime.forms[0]) {
                residue = ring.add(residue, ring.mul(word(x), ring.word(a)));
            }
            let Fraction {
                numerator,
                denominator,
            } = product;
            product.numerator = ring.mul(ring.mul(numerator, numerator), residue);
            product.denominator = ring.mul(
                ring.mul(denominator, denominator),
                word(&factor.denominator),
            );
        }
        product
    }

    /// The roots of unity, which are the first relations.
    fn of_torsion<'b>(&'b self, relations: &'b Relations) -> impl Iterator<Item = Fraction> + 'b {
        let roots = &relations.numbers[..relations.roots_of_unity];
        roots.iter().map(|root| self.of_number(root))
    }

    /// Multiplies a product by other^exponent.
    fn multiply(&self, product: &mut Fraction, other: &Fraction, exponent: i64) {
        let mut top = self.power(other.numerator, exponent.unsigned_abs());
        let mut bottom = self.power(other.denominator, exponent.unsigned_abs());
        if exponent < 0 {
            std::mem::swap(&mut top, &mut bottom);
        }
        product.numerator = self.ring.mul(product.numerator, top);
        product.denominator = self.ring.mul(product.denominator, bottom);
    }

    /// The p-th power residue symbol, which is 0 for a number that is no unit here.
    fn symbol(&self, x: &Fraction, p: u64) -> u64 {
        // Modulo p-th powers, the inverse is the power p − 1.
        let residue = self.ring.mul(x.numerator, self.power(x.denominator, p - 1));
        self.power(residue, (self.prime.p - 1) / p)
    }

    /// The logarithms of the symbols to some base. Nothing, if all are 1 or one is 0.
    fn logarithms(&self, fractions: &[Fraction], p: u64) -> Option<Vec<u64>> {
        let one = self.ring.one();
        let symbols: Vec<u64> = fractions.iter().map(|x| self.symbol(x, p)).collect();
        if symbols.contains(&0) {
            return None;
        }
        let base = *symbols.iter().find(|&&symbol| symbol != one)?;
        // Baby steps and giant steps, but the base itself needs none.
        let others = symbols
            .iter()
            .filter(|&&symbol| symbol != base && symbol != one)
            .count() as u64;
        let steps = (p * others / 2).isqrt().clamp(2, p);
        let mut babies = FxHashMap::with_capacity_and_hasher(steps as usize, Default::default());
        let mut baby = one;
        for exponent in 0..steps {
            babies.insert(baby, exponent);
            baby = self.ring.mul(baby, base);
        }
        let stride = self.power(base, p - steps);
        let logarithm = |mut giant: u64| {
            for skipped in (0..p).step_by(steps as usize) {
                if let Some(exponent) = babies.get(&giant) {
                    return Some(skipped + exponent);
                }
                giant = self.ring.mul(giant, stride);
            }
            None
        };
        symbols.into_iter().map(logarithm).collect()
    }
}

/// A search for p-th power residue symbols that give some numbers a rank.
struct Search<'a> {
    decomposition: &'a Decomposition,
    p: u64,
    rank: usize,
    /// The symbols are taken at primes q ≡ 1 mod p from here on.
    least_modulus: u64,
    patience: Patience,
}

impl Search<'_> {
    /// Whether the rank is reached. `residues` gives the numbers modulo a prime ideal.
    fn succeeds(&self, residues: impl Fn(&ResidueField) -> Vec<Fraction>) -> bool {
        let step = lcm(2, self.p);
        let candidates = (self.least_modulus.div_ceil(step)..).map(|k| k * step + 1);
        let moduli =
            candidates.filter(|&q| is_prime(q.into()) && !self.decomposition.divides_index(q));
        let mut span = Span::new(self.p, self.rank);
        let mut failures = 0;
        for q in moduli {
            let before = span.rank();
            if before >= self.rank || failures > self.patience as usize {
                break;
            }
            let primes = self.decomposition.of_degree_one(q);
            for prime in &primes {
                let field = ResidueField {
                    ring: OneWord::new(q),
                    prime,
                };
                if let Some(row) = field.logarithms(&residues(&field), self.p) {
                    span.insert(&row);
                }
                if span.rank() >= self.rank {
                    return true;
                }
            }
            if !primes.is_empty() && span.rank() == before {
                failures += 1;
            }
        }
        span.rank() >= self.rank
    }
}

/// The dimension of the units modulo p-th powers.
fn unit_dimension(relations: &Relations, torsion: u32, p: u64) -> usize {
    let has_root_of_unity = u64::from(torsion).is_multiple_of(p);
    relations.decomposition.integers.unit_rank() + usize::from(has_root_of_unity)
}

/// Whether the presentation's relations are saturated at p. Then the p-part of its group embeds in the class group.
pub(super) fn relations_are_saturated(
    relations: &Relations,
    presentation: &Presentation,
    torsion: u32,
    p: u64,
    patience: Patience,
) -> bool {
    // The valuations give a part of the rank. The symbols must give the rest, on the products whose ideals are p-th powers.
    let wide = |row: &Vec<i32>| row.iter().map(|&x| x.into()).collect();
    let rows: Vec<Vector> = presentation.rows.iter().map(wide).collect();
    let narrow = |vector: &Vector| vector.iter().map(|x| big_residue(x, p)).collect();
    let kernel: Vec<Vec<u64>> = kernel_modulo(&rows, &p.into()).iter().map(narrow).collect();
    let rank_of_valuations = rows.len() - kernel.len();
    let dimension = presentation.columns.len() + unit_dimension(relations, torsion, p);
    let search = Search {
        decomposition: &relations.decomposition,
        p,
        rank: dimension - rank_of_valuations,
        least_modulus: relations.base.bound,
        patience,
    };
    search.succeeds(|field| {
        let of_rows = presentation.replay(
            |row| field.of_number(&relations.numbers[row]),
            |product, other, factor| field.multiply(product, other, factor.into()),
        );
        let mut residues = Vec::new();
        for exponents in &kernel {
            let mut product = field.whole(field.ring.one());
            for (residue, &exponent) in of_rows.iter().zip(exponents) {
                if exponent > 0 {
                    field.multiply(&mut product, residue, exponent as i64);
                }
            }
            residues.push(product);
        }
        residues.extend(field.of_torsion(relations));
        residues
    })
}

/// Whether these units and the roots of unity have an index prime to p in all the units.
pub(super) fn units_are_saturated(
    relations: &Relations,
    units: &[Compact],
    torsion: u32,
    p: u64,
) -> bool {
    let search = Search {
        decomposition: &relations.decomposition,
        p,
        rank: unit_dimension(relations, torsion, p),
        least_modulus: 1,
        patience: Patience::Long,
    };
    search.succeeds(|field| {
        let of_units = units.iter().map(|unit| field.of_unit(unit));
        of_units.chain(field.of_torsion(relations)).collect()
    })
}
