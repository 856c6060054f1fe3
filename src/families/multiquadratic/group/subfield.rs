//! Generators of the S-units of one quadratic subfield, up to an odd index.
//!
//! Smooth numbers over a factor base that includes S are gathered until they generate, modulo squares, all numbers with
//! ideals in that base. Eliminating the other primes 2-adically then leaves the S-units.

use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::IBig;
use smallvec::smallvec;

use super::split::{Character, Split};
use crate::algebra::matrices::two_adic::take_pivot;
use crate::arith::binary::dependencies;
use crate::arith::modular::{big_kronecker, big_residue, jacobi, residue, sqrt_mod};
use crate::arith::primes::primes;
use crate::arith::quadratic_sieve::FactorBase;
use crate::families::quadratic::smooth::{Smooth, SmoothNumbers};
use crate::runtime::{Result, Workers};

/// The bits to which the generators' exponents are right.
pub(super) const BITS: u32 = 32;

/// With fewer places than this, the surplus generators cost less than dropping them.
const LEAST_THINNED: usize = 10;

/// A factor base is asked for more numbers this often, before one of twice the length is tried.
const ROUNDS: usize = 12;

/// Where S-units are observed: by their valuations over the primes of S, and by characters at other split primes.
pub(super) struct Places {
    pub(super) s: Vec<Split>,
    pub(super) characters: Vec<Character>,
    /// The characters' logarithms are taken modulo this.
    pub(super) order: u64,
}

impl Places {
    fn moduli(&self) -> impl Iterator<Item = u64> {
        self.characters.iter().map(|character| character.at.p)
    }

    /// The primes that are neither in S nor the modulus of a character.
    fn free_primes(&self) -> impl Iterator<Item = u64> {
        primes().filter(|&p| self.s.iter().all(|at| at.p != p) && self.moduli().all(|q| q != p))
    }
}

/// One S-unit, as far as it is needed. Each pair is for the first ideal over a prime, and for its conjugate.
pub(super) struct Generator {
    pub(super) valuations: Vec<[u64; 2]>,
    pub(super) characters: Vec<[u64; 2]>,
    /// On the subfield's numbers, if they are tracked.
    pub(super) exponents: Vec<u64>,
}

/// Each number stands for itself over a rational integer, which leaves only the base's own ideals in it.
pub(super) struct Numbers {
    pub(super) list: Vec<Smooth>,
    primes: Vec<u32>,
}

impl Numbers {
    /// The prime powers and the large factors by which a number is divided.
    fn divisors<'a>(primes: &'a [u32], number: &'a Smooth) -> impl Iterator<Item = u64> + 'a {
        let conjugates = number.factors.iter().flat_map(|&(index, exponent)| {
            std::iter::repeat_n(primes[index as usize], (-exponent).max(0) as usize)
        });
        conjugates
            .chain(number.large.iter().copied())
            .map(u64::from)
    }

    pub(super) fn denominator(&self, number: &Smooth) -> IBig {
        Self::divisors(&self.primes, number)
            .map(IBig::from)
            .product::<IBig>()
            << number.numbers.len()
    }
}

/// The residues of a number's numerator, at the ideal where √d is `root` and at its conjugate, and of its denominator.
fn residues(primes: &[u32], number: &Smooth, root: u64, q: u64) -> [u64; 3] {
    let mut denominator: u64 = 1 << number.numbers.len();
    for p in Numbers::divisors(primes, number) {
        // It is reduced only when the next product could pass a word.
        if denominator >= 1 << 32 {
            denominator %= q;
        }
        denominator *= p;
    }
    let mut own = 1;
    let mut conjugate = 1;
    for &[x, y] in &number.numbers {
        let rational = residue(x, q);
        let irrational = residue(y, q) * root % q;
        own = own * (rational + irrational) % q;
        conjugate = conjugate * (rational + q - irrational) % q;
    }
    [own, conjugate, denominator % q]
}

/// −1 or i, and the ramified primes of the base.
fn obvious_numbers(base: &FactorBase) -> Vec<Smooth> {
    let doubled_root_of_unity = if base.d == IBig::from(-4) {
        [0, 1]
    } else {
        [-2, 0]
    };
    let mut list = vec![Smooth {
        numbers: smallvec![doubled_root_of_unity],
        factors: smallvec![],
        large: smallvec![],
    }];
    for (index, &p) in base.primes.iter().enumerate() {
        if base.is_ramified(index) {
            list.push(Smooth {
                numbers: smallvec![[2 * i128::from(p), 0]],
                factors: smallvec![(index as u32, 2)],
                large: smallvec![],
            });
        }
    }
    list
}

/// The quadratic characters at the odd primes outside the base that split in Q(√d).
fn quadratic_symbols(d: &IBig, base: &[u32]) -> impl Iterator<Item = Character> {
    primes().skip(1).filter_map(|p| {
        if base.contains(&(p as u32)) || jacobi(big_residue(d, p), p) != 1 {
            return None;
        }
        let roots = vec![sqrt_mod(big_residue(d, p), p)];
        Some(Character::new(Split { p, roots }, 2))
    })
}

/// The columns in which a number is odd. Each symbol has two, and then each prime of the base has one.
fn odd_columns(base: &[u32], symbols: &[Character], number: &Smooth) -> Vec<usize> {
    let mut columns = Vec::with_capacity(2 * symbols.len() + number.factors.len());
    for &(index, exponent) in &number.factors {
        if exponent % 2 != 0 {
            columns.push(index as usize + 2 * symbols.len());
        }
    }
    for (place, symbol) in symbols.iter().enumerate() {
        let values = residues(base, number, symbol.at.roots[0], symbol.at.p);
        // A number that shares a prime with a symbol is left out of the count.
        if values.contains(&0) {
            return Vec::new();
        }
        let [own, conjugate, denominator] = values.map(|x| symbol.logarithm(x));
        if own != denominator {
            columns.push(2 * place);
        }
        if conjugate != denominator {
            columns.push(2 * place + 1);
        }
    }
    columns
}

/// Whether a prime divides one of a number's large factors.
fn divides(q: u64, number: &Smooth) -> bool {
    number
        .large
        .iter()
        .any(|&large| u64::from(large).is_multiple_of(q))
}

/// Numbers that generate, up to an odd index, all those whose ideals lie in the base.
///
/// That holds once their valuations and some quadratic symbols have the full rank modulo 2. Nothing, if the base is too
/// short for that.
fn saturated(base: FactorBase, places: &Places, workers: &Workers) -> Result<Option<Numbers>> {
    let d = base.d.clone();
    let primes = base.primes.clone();
    let width = primes.len();
    // One for each prime, one for the roots of unity, and one for the unit of a real field.
    let full_rank = width + 1 + usize::from(d > IBig::ZERO);
    let mut list = obvious_numbers(&base);
    let mut source = SmoothNumbers::new(base);
    let mut witnesses = quadratic_symbols(&d, &primes);
    let mut symbols = Vec::new();
    let mut wanting = (0..width).collect();
    let mut used = 0;
    for round in 1..=ROUNDS {
        if !source.extend(wanting, width + width / 8 + 4 * round, workers)? {
            break;
        }
        for number in &source.found[used..] {
            if !places.moduli().any(|q| divides(q, number)) {
                list.push(number.clone());
            }
        }
        used = source.found.len();

        // The symbols must outnumber the 2-rank of the class group.
        let is_usable =
            |symbol: &Character| !list.iter().any(|number| divides(symbol.at.p, number));
        symbols.extend(
            witnesses
                .by_ref()
                .filter(is_usable)
                .take(3 + d.bit_len() / 8),
        );

        let mut rows = Vec::with_capacity(list.len());
        for number in &list {
            rows.push(odd_columns(&primes, &symbols, number));
        }
        let columns = 2 * symbols.len() + width;
        let (_, unmatched) = dependencies(&rows, columns, &workers.cancel)?;
        if columns - unmatched.len() == full_rank {
            let primes = primes.clone();
            return Ok(Some(Numbers { list, primes }));
        }
        wanting = unmatched
            .into_iter()
            .filter_map(|column| column.checked_sub(2 * symbols.len()))
            .collect();
    }
    Ok(None)
}

/// Subfield j, whose discriminant is d, as it is seen at some places.
struct Observed<'a> {
    j: usize,
    d: &'a IBig,
    places: &'a Places,
}

/// Numbers over a base that ends with the primes of S.
struct Gathered {
    numbers: Numbers,
    /// For each prime of S, whether the base's ideal over it is the first one.
    is_first: Vec<bool>,
}

impl Observed<'_> {
    /// The residue of √d at the first ideal over a prime.
    fn root_of_d(&self, at: &Split) -> u64 {
        at.roots[self.j] * (2 - big_residue(self.d, 2)) % at.p
    }

    /// Tries a base of the best size for d, doubled so many times.
    fn gather(&self, doublings: u32, workers: &Workers) -> Result<Option<Gathered>> {
        let Self { d, places, .. } = *self;
        // A ramified prime adds little to the number of smooth norms, so only the split ones count.
        let mut split = places.free_primes().filter(|&p| big_kronecker(d, p) == 1);
        let end = split
            .nth(SmoothNumbers::best_size(d) << doublings)
            .unwrap_or(0);
        let mut base = FactorBase::new(d, places.free_primes(), |_, p| p == end);
        let mut is_first = Vec::with_capacity(places.s.len());
        for at in &places.s {
            // The base's ideal holds (r + √d)/2, so there √d is −r.
            let r = base.include(at.p).map(|index| u64::from(base.roots[index]));
            is_first.push(r.is_some_and(|r| (r + self.root_of_d(at)).is_multiple_of(at.p)));
        }
        let numbers = saturated(base, places, workers)?;
        Ok(numbers.map(|numbers| Gathered { numbers, is_first }))
    }

    /// The valuations of a number on the base, and then each character at its two ideals.
    fn row(&self, base: &[u32], number: &Smooth) -> Vec<u64> {
        let characters = &self.places.characters;
        let mut row = Vec::with_capacity(base.len() + 2 * characters.len());
        row.resize(base.len(), 0u64);
        for &(index, exponent) in &number.factors {
            let entry = &mut row[index as usize];
            *entry = entry.wrapping_add_signed(exponent.into());
        }
        for character in characters {
            let values = residues(base, number, self.root_of_d(&character.at), character.at.p);
            let [own, conjugate, denominator] = values.map(|x| character.logarithm(x));
            row.push(own.wrapping_sub(denominator));
            row.push(conjugate.wrapping_sub(denominator));
        }
        row
    }
}

/// Few rows that generate the same valuations, in these columns, and the same characters, which follow.
fn without_surplus(
    mut rows: Vec<Vec<u64>>,
    valuations: Range<usize>,
    places: &Places,
) -> Vec<Vec<u64>> {
    let end = valuations.end;
    let mut kept: Vec<Vec<u64>> = valuations
        .filter_map(|column| take_pivot(&mut rows, column, BITS))
        .collect();
    // What is left are units, so their characters have a rank of 2 at most.
    for bits in 1..=places.order.ilog2() {
        kept.extend(
            (end..end + 2 * places.characters.len())
                .filter_map(|column| take_pivot(&mut rows, column, bits)),
        );
    }
    kept
}

/// With the rational primes of S, the generators give all S-units of a subfield. They are products of the numbers.
pub(super) struct SUnits {
    pub(super) generators: Vec<Generator>,
    pub(super) numbers: Numbers,
}

impl SUnits {
    /// For subfield j, whose discriminant is d. Nothing, if its class group has so large a 2-part that the words would
    /// not hold the generators.
    pub(super) fn new(
        j: usize,
        d: &IBig,
        places: &Places,
        tracked: bool,
        workers: &Workers,
    ) -> Result<Option<Self>> {
        let subfield = Observed { j, d, places };
        let mut doublings = 0;
        let Gathered { numbers, is_first } = loop {
            match subfield.gather(doublings, workers)? {
                Some(gathered) => break gathered,
                None => doublings += 1,
            }
        };
        let count = numbers.list.len();
        let mut rows = Vec::with_capacity(count);
        for (index, number) in numbers.list.iter().enumerate() {
            let mut row = subfield.row(&numbers.primes, number);
            if tracked {
                row.extend((0..count).map(|other| u64::from(other == index)));
            }
            rows.push(row);
        }

        let width = numbers.primes.len();
        let outside_s = width - places.s.len();
        let mut lost_bits = 0;
        for column in (0..outside_s).rev() {
            workers.report("eliminating", 1.0 - column as f64 / outside_s as f64)?;
            lost_bits += match take_pivot(&mut rows, column, u64::BITS) {
                Some(pivot) => pivot[column].trailing_zeros(),
                None => u64::BITS,
            };
        }
        if lost_bits > u64::BITS - BITS {
            return Ok(None);
        }

        if places.s.len() + places.characters.len() >= LEAST_THINNED {
            rows = without_surplus(rows, outside_s..width, places);
        }
        let mut generators = Vec::with_capacity(rows.len());
        for row in rows {
            let mut valuations = Vec::with_capacity(is_first.len());
            for (&valuation, &is_first) in row[outside_s..width].iter().zip(&is_first) {
                valuations.push(if is_first {
                    [valuation, 0]
                } else {
                    [0, valuation]
                });
            }
            let (pairs, exponents) = row[width..].split_at(2 * places.characters.len());
            generators.push(Generator {
                valuations,
                characters: pairs.as_chunks().0.to_vec(),
                exponents: exponents.to_vec(),
            });
        }
        Ok(Some(Self {
            generators,
            numbers,
        }))
    }
}
