//! Upper bounds on the class numbers of neighbouring imaginary fields, side by side in the lanes of vectors.
//!
//! As in [`crate::families::quadratic::root_count`], h ≤ Σ ρ(a) over a ≤ A, and the primes above some z ≥ √A are taken to split.
//! Write a as m times its largest prime. For each m the sum over that prime is a difference of two running totals of ρ(p). The
//! list of the m is the same for every field, and all the arithmetic is on integers.

use multiversion::multiversion;

use super::symbols::{AT_TWO, OFFSETS, SPAN, Splitting, Table};
use crate::arith::primes::primes;
use crate::families::quadratic::root_count::largest_coefficient;

/// With z this power of A, the bound is below 2h in all but a few fields in a thousand.
const EXPONENT: f64 = 0.67;

/// An a below 2^24 has fewer prime factors than this.
const MOST_DEPTH: usize = 25;

/// A number for each of the [`OFFSETS`]. As ρ(a) is at most the number of divisors of a, and A < 2^24, every sum fits.
type Lanes = [i32; OFFSETS.len()];

/// An m > 1 whose largest prime p has m·p ≤ A. They are listed depth first, so that m/p is the latest one of its depth.
struct Term {
    /// The number of its prime factors.
    depth: u8,
    /// Whether p² divides it.
    repeats: bool,
    /// The index of p among all primes.
    prime: u16,
    cofactors: Cofactors,
}

/// The primes up to A/m.
#[derive(Clone, Copy)]
struct Cofactors {
    /// The index of the last that is known.
    last_known: u16,
    /// Twice the number of the others.
    unknown_roots: i32,
}

/// What is known of one class number.
#[derive(Clone, Copy)]
pub(super) struct Ceiling {
    /// Certainly h is at most this.
    pub(super) most: u32,
    /// The Euler product for L(1, χ) over the known primes.
    pub(super) l_value: f32,
}

/// Bounds the class numbers of the fields with |D| up to some size.
pub(super) struct Ceilings {
    tables: Vec<Table>,
    /// The number of the primes up to √A.
    small: usize,
    of_one: Cofactors,
    terms: Vec<Term>,
}

/// Lists the terms.
struct Planner {
    end: u64,
    known: Vec<u64>,
    /// Entry m is the number of primes up to A/m, while that is past the known ones.
    counts: Vec<usize>,
    terms: Vec<Term>,
}

impl Planner {
    fn new(end: u64, bound: u64) -> Self {
        let mut counts = vec![0; (end / bound + 1) as usize];
        let mut further = primes().peekable();
        let mut count = 0;
        for m in (1..counts.len()).rev() {
            while further.next_if(|&p| p * m as u64 <= end).is_some() {
                count += 1;
            }
            counts[m] = count;
        }
        Self {
            end,
            known: primes().take_while(|&p| p <= bound).collect(),
            counts,
            terms: Vec::new(),
        }
    }

    fn cofactors(&self, m: u64) -> Cofactors {
        let known = self.known.partition_point(|&p| p * m <= self.end);
        let all = self.counts.get(m as usize).copied().unwrap_or(known);
        Cofactors {
            last_known: known as u16 - 1,
            unknown_roots: 2 * (all - known) as i32,
        }
    }

    /// Adds the multiples of m by primes from its largest on.
    fn add_multiples(&mut self, m: u64, depth: u8, largest: usize) {
        for index in largest..self.known.len() {
            let p = self.known[index];
            if m * p * p > self.end {
                break;
            }
            self.terms.push(Term {
                depth: depth + 1,
                repeats: m > 1 && index == largest,
                prime: index as u16,
                cofactors: self.cofactors(m * p),
            });
            self.add_multiples(m * p, depth + 1, index);
        }
    }
}

/// The values at the primes, for the fields of one span.
struct Values {
    /// Entry k is the sum of ρ(p) over the primes up to that of index k.
    totals: Vec<Lanes>,
    /// For the small primes, ρ(p) and ρ(p²)/ρ(p). The last is 1 if p splits, and is otherwise taken to be 0.
    factors: Vec<[Lanes; 2]>,
    /// The product of the 1 − χ(p)/p.
    products: [f32; OFFSETS.len()],
}

/// The bit of each lane.
#[inline(always)]
fn spread(bits: u64) -> Lanes {
    let halves = [bits as u32, (bits >> 32) as u32];
    let mut lanes = [0; OFFSETS.len()];
    for (lane, offset) in lanes.iter_mut().zip(OFFSETS) {
        *lane = (halves[offset as usize / 32] >> (offset % 32) & 1) as i32;
    }
    lanes
}

/// Fills in the values, given the residues of the span's first |D|, and moves those on to the next span.
#[multiversion(targets("x86_64+avx2+fma"))]
fn look_up(values: &mut Values, tables: &[Table], residues: &mut [u32]) {
    let mut total = [0; OFFSETS.len()];
    let mut products = [1.0; OFFSETS.len()];
    for (index, kept) in values.totals.iter_mut().enumerate() {
        let (p, Splitting { split, ramified }) = match index.checked_sub(1) {
            None => (2, AT_TWO),
            Some(odd) => {
                let table = &tables[odd];
                let residue = residues[odd];
                residues[odd] = table.next(residue);
                (table.p, table.splitting(residue))
            }
        };
        let split = spread(split);
        let mut roots = split;
        for roots in &mut roots {
            *roots <<= 1;
        }
        if ramified != 0 {
            for (roots, bit) in roots.iter_mut().zip(spread(ramified)) {
                *roots |= bit;
            }
        }
        let reciprocal = 1.0 / p as i32 as f32;
        for lane in 0..OFFSETS.len() {
            total[lane] += roots[lane];
            products[lane] *= 1.0 + reciprocal - reciprocal * roots[lane] as f32;
        }
        *kept = total;
        if let Some(factors) = values.factors.get_mut(index) {
            *factors = [roots, split];
        }
    }
    values.products = products;
}

/// Σ ρ(a).
#[multiversion(targets("x86_64+avx2+fma"))]
fn sum(values: &Values, of_one: Cofactors, terms: &[Term]) -> Lanes {
    let mut sums =
        values.totals[usize::from(of_one.last_known)].map(|total| 1 + total + of_one.unknown_roots);
    // ρ(m) for the latest m of each depth.
    let mut weights = [[1; OFFSETS.len()]; MOST_DEPTH];
    for term in terms {
        let depth = usize::from(term.depth);
        let factors = &values.factors[usize::from(term.prime)];
        let factor = &factors[usize::from(term.repeats)];
        let up_to_prime = &values.totals[usize::from(term.prime)];
        let up_to_end = &values.totals[usize::from(term.cofactors.last_known)];
        let mut weight = weights[depth - 1];
        for lane in 0..OFFSETS.len() {
            weight[lane] *= factor[lane];
            let larger = up_to_end[lane] - up_to_prime[lane] + term.cofactors.unknown_roots;
            sums[lane] += weight[lane] * (factors[1][lane] + larger);
        }
        weights[depth] = weight;
    }
    sums
}

impl Ceilings {
    /// For 100 ≤ size < 3·2^48.
    pub(super) fn up_to(size: u64) -> Self {
        let end = largest_coefficient(size.into());
        assert!((5..1 << 24).contains(&end));
        let bound = (libm::pow(end as f64, EXPONENT) as u64).max(end.isqrt() + 1);
        let mut planner = Planner::new(end, bound);
        planner.add_multiples(1, 0, 0);
        Self {
            tables: Table::all(bound),
            small: planner.known.partition_point(|&p| p * p <= end),
            of_one: planner.cofactors(1),
            terms: planner.terms,
        }
    }

    /// The relative error that an Euler product probably has.
    pub(super) fn spread(&self) -> f64 {
        let bound = self.tables.last().map_or(2.0, |table| f64::from(table.p));
        1.0 / (bound * libm::log(bound)).sqrt()
    }

    /// For the increasing |D| of some fields that lie close together.
    pub(super) fn of(&self, sizes: &[u64]) -> Vec<Ceiling> {
        let mut values = Values {
            totals: vec![Lanes::default(); self.tables.len() + 1],
            factors: vec![Default::default(); self.small],
            products: Default::default(),
        };
        let mut ceilings = Vec::with_capacity(sizes.len());
        let mut span = sizes.first().map_or(0, |size| size / SPAN);
        let residue = |table: &Table| (span * SPAN % u64::from(table.p)) as u32;
        let mut residues: Vec<u32> = self.tables.iter().map(residue).collect();
        for together in sizes.chunk_by(|x, y| x / SPAN == y / SPAN) {
            for _ in span..together[0] / SPAN {
                for (residue, table) in residues.iter_mut().zip(&self.tables) {
                    *residue = table.next(*residue);
                }
            }
            span = together[0] / SPAN + 1;
            look_up(&mut values, &self.tables, &mut residues);
            let sums = sum(&values, self.of_one, &self.terms);
            for size in together {
                let lane = OFFSETS.partition_point(|&offset| u64::from(offset) < size % SPAN);
                assert_eq!(u64::from(OFFSETS[lane]), size % SPAN);
                ceilings.push(Ceiling {
                    most: sums[lane] as u32,
                    l_value: 1.0 / values.products[lane],
                });
            }
        }
        ceilings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::factor::factor;
    use crate::arith::modular::kronecker;
    use crate::families::quadratic::plain;

    #[test]
    fn a_ceiling_is_the_sum_of_its_terms_and_above_the_class_number() {
        for last in [1000, 3_000_000] {
            let is_fundamental = |&size: &u64| plain::is_fundamental(-i128::from(size));
            let near = (last - 400..last - 330).chain(last - 70..=last);
            let sizes: Vec<u64> = near.filter(is_fundamental).collect();
            let ceilings = Ceilings::up_to(last);
            let bound = u64::from(ceilings.tables.last().unwrap().p);
            for (&size, ceiling) in sizes.iter().zip(ceilings.of(&sizes)) {
                let d = -i128::from(size);
                let of_power = |&(p, exponent): &(u64, u32)| match kronecker(d, p) {
                    _ if p > bound => 2,
                    1 => 2,
                    0 if exponent == 1 => 1,
                    _ => 0,
                };
                let roots = |a| factor(a).iter().map(of_power).product::<u32>();
                assert_eq!(
                    ceiling.most,
                    (1..=largest_coefficient(last.into()))
                        .map(roots)
                        .sum::<u32>()
                );
                assert!(u64::from(ceiling.most) >= plain::class_number(d, false));
            }
        }
    }
}
