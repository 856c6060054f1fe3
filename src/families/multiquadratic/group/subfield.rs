//! Generators of the S-units of one quadratic subfield, up to an odd index.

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
    /// The prime powers and the large factor by which a number is divided.
    pub(super) fn divisors<'a>(
        primes: &'a [u32],
        number: &'a Smooth,
    ) -> impl Iterator<Item = u64> + 'a {
        let conjugates = number.factors.iter().flat_map(|&(index, exponent)| {
            std::iter::repeat_n(primes[index as usize], (-exponent).max(0) as usize)
        });
        conjugates.chain([number.large]).map(u64::from)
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
    let mut product = [
        1,
        1,
        Numbers::divisors(primes, number).fold(1 << number.numbers.len(), |product, p| {
            if product < 1 << 32 {
                product * p
            } else {
                product % q * p
            }
        }) % q,
    ];
    for &[x, y] in &number.numbers {
        let (x, y) = (residue(x, q), residue(y, q) * root % q);
        (product[0], product[1]) = (product[0] * (x + y) % q, product[1] * (x + q - y) % q);
    }
    product
}

/// Numbers that generate, up to an odd index, all those whose ideals lie in the base.
///
/// That holds once their valuations and some quadratic symbols have the full rank modulo 2. Nothing, if the base is too
/// short for that.
fn saturated(
    base: FactorBase,
    is_taken: impl Fn(u64) -> bool,
    workers: &Workers,
) -> Result<Option<Numbers>> {
    let (d, width) = (base.d.clone(), base.primes.len());
    let rational = |x: i128, factors| Smooth {
        numbers: smallvec![[2 * x, 0]],
        factors,
        large: 1,
    };
    // −1 or i, and the ramified primes.
    let mut list = vec![if d == IBig::from(-4) {
        Smooth {
            numbers: smallvec![[0, 1]],
            ..rational(1, smallvec![])
        }
    } else {
        rational(-1, smallvec![])
    }];
    list.extend(
        (0..width)
            .filter(|&index| base.is_ramified(index))
            .map(|index| rational(base.primes[index].into(), smallvec![(index as u32, 2)])),
    );
    let (primes_of_base, mut source) = (base.primes.clone(), SmoothNumbers::new(base));
    let witnesses = primes()
        .skip(1)
        .filter(|&q| !primes_of_base.contains(&(q as u32)) && jacobi(big_residue(&d, q), q) == 1);
    let mut witnesses = witnesses.map(|q| {
        Character::new(
            Split {
                p: q,
                roots: vec![sqrt_mod(big_residue(&d, q), q)],
            },
            2,
        )
    });
    let (mut symbols, mut wanting, mut used) = (Vec::<Character>::new(), (0..width).collect(), 0);
    for round in 1..=12 {
        if !source.extend(wanting, width + width / 8 + 4 * round, workers)? {
            break;
        }
        let fresh = source.found[used..]
            .iter()
            .filter(|number| !is_taken(number.large.into()));
        list.extend(fresh.cloned());
        used = source.found.len();
        // They must outnumber the 2-rank of the class group.
        symbols.extend(
            witnesses
                .by_ref()
                .filter(|symbol| {
                    list.iter().all(|number| {
                        number.large == 1 || !u64::from(number.large).is_multiple_of(symbol.at.p)
                    })
                })
                .take(3 + d.bit_len() / 8),
        );
        let odd_columns = |number: &Smooth| {
            let odd = number
                .factors
                .iter()
                .filter(|(_, exponent)| exponent % 2 != 0);
            let mut columns = Vec::with_capacity(2 * symbols.len() + number.factors.len());
            columns.extend(odd.map(|&(index, _)| index as usize + 2 * symbols.len()));
            for (place, symbol) in symbols.iter().enumerate() {
                let values = residues(&primes_of_base, number, symbol.at.roots[0], symbol.at.p);
                // A number that shares a prime with a symbol is left out of the count.
                if values.contains(&0) {
                    return Vec::new();
                }
                let signs = values.map(|x| symbol.logarithm(x));
                columns.extend(
                    (0..2)
                        .filter(|&side| signs[side] != signs[2])
                        .map(|side| 2 * place + side),
                );
            }
            columns
        };
        let columns = 2 * symbols.len() + width;
        let (_, unmatched) =
            dependencies(&list.iter().map(odd_columns).collect::<Vec<_>>(), columns);
        if columns - unmatched.len() == width + 1 + usize::from(d > IBig::ZERO) {
            return Ok(Some(Numbers {
                list,
                primes: primes_of_base.clone(),
            }));
        }
        wanting = unmatched
            .into_iter()
            .filter_map(|column| column.checked_sub(2 * symbols.len()))
            .collect();
    }
    Ok(None)
}

/// The generators for subfield j, whose discriminant is d; with the rational primes of S they give all its S-units.
/// Nothing, if its class group has so large a 2-part that the words would not hold them.
pub(super) fn generators(
    (j, d): (usize, &IBig),
    s: &[Split],
    characters: &[Character],
    tracked: bool,
    workers: &Workers,
) -> Result<Option<(Vec<Generator>, Numbers)>> {
    let moduli = || characters.iter().map(|character| character.at.p);
    let root_of_d = |at: &Split| at.roots[j] * (2 - big_residue(d, 2)) % at.p;
    let attempt = |doublings: u32| {
        let free = || {
            primes().filter(|&p| {
                s.iter()
                    .map(|at| at.p)
                    .chain(moduli())
                    .all(|other| other != p)
            })
        };
        // A ramified prime adds little to the number of smooth norms, so only the split ones count.
        let end = free()
            .filter(|&p| big_kronecker(d, p) == 1)
            .nth(SmoothNumbers::best_size(d) << doublings)
            .unwrap_or(0);
        let mut base = FactorBase::new(d, free(), |_, p| p == end);
        // The base's ideal holds (r + √d)/2, so there √d is −r.
        let is_first = |at: &Split| {
            base.include(at.p).is_some_and(|index| {
                (u64::from(base.roots[index]) + root_of_d(at)).is_multiple_of(at.p)
            })
        };
        let is_first: Vec<bool> = s.iter().map(is_first).collect();
        Ok(saturated(
            base,
            |large| moduli().any(|q| large.is_multiple_of(q)),
            workers,
        )?
        .map(|numbers| (numbers, is_first)))
    };
    let mut doublings = 0;
    let (numbers, is_first) = loop {
        match attempt(doublings)? {
            Some(found) => break found,
            None => doublings += 1,
        }
    };
    let size = numbers.primes.len() - s.len();

    let (width, count) = (size + s.len(), numbers.list.len());
    let row = |(index, number): (usize, &Smooth)| {
        let mut row = Vec::with_capacity(width + 2 * characters.len());
        row.resize(width, 0u64);
        number.factors.iter().for_each(|&(index, exponent)| {
            row[index as usize] = row[index as usize].wrapping_add_signed(exponent.into())
        });
        for character in characters {
            let [first, second, denominator] = residues(
                &numbers.primes,
                number,
                root_of_d(&character.at),
                character.at.p,
            )
            .map(|x| character.logarithm(x));
            row.extend([first, second].map(|numerator| numerator.wrapping_sub(denominator)));
        }
        row.extend((0..if tracked { count } else { 0 }).map(|other| u64::from(other == index)));
        row
    };
    let (mut rows, mut lost): (Vec<Vec<u64>>, _) =
        (numbers.list.iter().enumerate().map(row).collect(), 0);
    for column in (0..size).rev() {
        workers.report("eliminating", 1.0 - column as f64 / size as f64)?;
        lost += take_pivot(&mut rows, column, u64::BITS)
            .map_or(u64::BITS, |pivot| pivot[column].trailing_zeros());
    }
    let generator = |row: Vec<u64>| {
        let (pairs, exponents) = row[width..].split_at(2 * characters.len());
        Generator {
            valuations: row[size..width]
                .iter()
                .zip(&is_first)
                .map(|(&valuation, &is_first)| {
                    if is_first {
                        [valuation, 0]
                    } else {
                        [0, valuation]
                    }
                })
                .collect(),
            characters: pairs.as_chunks().0.to_vec(),
            exponents: exponents.to_vec(),
        }
    };
    Ok((lost <= u64::BITS - BITS).then(|| (rows.into_iter().map(generator).collect(), numbers)))
}
