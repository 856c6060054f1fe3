//! Determinants and linear systems over the integers, from their residues modulo primes.

use dashu_base::RemEuclid;
use dashu_int::IBig;
use multiversion::multiversion;

use crate::arith::factor::is_prime;
use crate::arith::modular::{big_residue, gcd_cofactor};
use crate::runtime::{Result, Workers};

/// Primes, in decreasing order, so small that `count` products of residues and one more residue fit a word.
fn moduli(count: usize) -> impl Iterator<Item = u64> {
    let bits = ((63 - (count as u64 + 1).ilog2()) / 2).min(30);
    (3..1u64 << bits)
        .rev()
        .step_by(2)
        .filter(|&n| is_prime(n.into()))
}

#[multiversion(targets("x86_64+avx2"))]
fn reduce_by(sums: &mut [u64], earlier: &[Vec<u32>], p: u64) {
    for (index, pivot) in earlier.iter().enumerate() {
        let factor = (sums[index] % p) as u32;
        for (sum, &x) in sums[index + 1..].iter_mut().zip(&pivot[index + 1..]) {
            *sum = sum.wrapping_add(u64::from(factor) * u64::from(x));
        }
    }
}

/// The transpose of a matrix, made triangular modulo p. Its equations are the matrix's columns.
struct Echelon {
    /// Each equation, scaled so that its pivot, on the diagonal, is −1.
    equations: Vec<Vec<u32>>,
    /// The row of the matrix that each unknown stands for.
    unknowns: Vec<usize>,
    determinant: u64,
    /// The columns that depend on earlier ones.
    dependent: Vec<usize>,
}

impl Echelon {
    /// Pivots are taken from the first `eligible` rows, the earliest first.
    fn new(rows: &[&[i32]], width: usize, eligible: usize, p: u64) -> Self {
        let mut echelon = Self {
            equations: Vec::new(),
            unknowns: (0..rows.len()).collect(),
            determinant: 1,
            dependent: Vec::new(),
        };
        let entry = |row: usize, column: usize| rows[row][column].rem_euclid(p as i32) as u64;
        for column in 0..width {
            let rank = echelon.equations.len();
            let mut sums: Vec<u64> = echelon
                .unknowns
                .iter()
                .map(|&row| entry(row, column))
                .collect();
            reduce_by(&mut sums, &echelon.equations, p);
            let Some(pivot) = (rank..eligible).find(|&place| !sums[place].is_multiple_of(p)) else {
                echelon.dependent.push(column);
                continue;
            };
            if pivot != rank {
                echelon
                    .equations
                    .iter_mut()
                    .for_each(|equation| equation.swap(pivot, rank));
                sums.swap(pivot, rank);
                echelon.unknowns.swap(pivot, rank);
                echelon.determinant = p - echelon.determinant;
            }
            echelon.determinant = echelon.determinant * (sums[rank] % p) % p;
            let scale = (-gcd_cofactor(sums[rank] % p, p).1).rem_euclid(p as i64) as u64;
            let mut equation = vec![0; rank];
            equation.extend(sums[rank..].iter().map(|sum| (sum % p * scale % p) as u32));
            echelon.equations.push(equation);
        }
        echelon
    }

    /// The determinant, then the determinant times each further row's coordinates in the first `width` rows.
    fn solutions(&self, width: usize, p: u64) -> Vec<u64> {
        let mut all = vec![self.determinant];
        for extra in width..self.unknowns.len() {
            let (mut x, start) = (vec![0u32; width], all.len());
            all.resize(start + width, 0);
            for (index, equation) in self.equations.iter().enumerate().rev() {
                let known = equation[index + 1..]
                    .iter()
                    .zip(&x[index + 1..])
                    .fold(0u64, |sum, (&u, &x)| {
                        sum.wrapping_add(u64::from(u) * u64::from(x))
                    });
                x[index] = ((known + p - u64::from(equation[extra])) % p) as u32;
                all[start + self.unknowns[index]] = u64::from(x[index]) * self.determinant % p;
            }
        }
        all
    }
}

/// An order of the rows in which the first `width` are independent; or the columns that seem to depend on others.
pub(super) fn independent_first(rows: &[&[i32]], width: usize) -> Result<Vec<usize>, Vec<usize>> {
    let echelon = Echelon::new(rows, width, rows.len(), moduli(width).next().unwrap_or(3));
    if echelon.dependent.is_empty() {
        Ok(echelon.unknowns)
    } else {
        Err(echelon.dependent)
    }
}

/// The determinant d ≠ 0 of the first `width` rows, and for each further row r the y for which y·rows = d·r.
pub(super) fn solve(
    rows: &[&[i32]],
    width: usize,
    workers: &Workers,
) -> Result<(IBig, Vec<Vec<IBig>>)> {
    // Each of these numbers is a minor, so Hadamard's bound on the longest rows holds for all.
    let mut lengths: Vec<f64> = rows
        .iter()
        .map(|row| {
            0.5 * libm::log2(
                row.iter()
                    .map(|&x| f64::from(x).powi(2))
                    .sum::<f64>()
                    .max(1.0),
            )
        })
        .collect();
    let longest_extra = lengths.split_off(width).into_iter().fold(0.0, f64::max);
    let bits = lengths.iter().sum::<f64>()
        + (longest_extra - lengths.iter().copied().fold(f64::MAX, f64::min)).max(0.0)
        + 2.0;

    let (mut primes, mut found, mut covered) = (moduli(width), Vec::new(), 0.0);
    while covered < bits {
        let batch: Vec<u64> = primes
            .by_ref()
            .take((((bits - covered) / 30.0).ceil() as usize).min(64))
            .collect();
        let work = |&p: &u64| {
            let earlier = batch.partition_point(|&other| other > p);
            // A cancelled call fails in `map`.
            workers
                .report(
                    "determinants",
                    (covered + earlier as f64 * libm::log2(p as f64)) / bits,
                )
                .ok()?;
            Some(Echelon::new(rows, width, width, p))
                .filter(|echelon| echelon.dependent.is_empty())
                .map(|echelon| (p, echelon.solutions(width, p)))
        };
        for (p, residues) in workers.map(&batch, width > 60, work)?.into_iter().flatten() {
            covered += libm::log2(p as f64);
            found.push((p, residues));
        }
    }
    let modulus: IBig = found.iter().map(|&(p, _)| IBig::from(p)).product();
    let unit_at = |&(p, _): &(u64, Vec<u64>)| {
        let others = &modulus / p;
        gcd_cofactor(big_residue(&others, p), p).1 * others
    };
    let (basis, half): (Vec<IBig>, _) = (found.iter().map(unit_at).collect(), &modulus >> 1);
    let lift = |index: usize| {
        let sum = basis
            .iter()
            .zip(&found)
            .fold(half.clone(), |sum, (unit, (_, residues))| {
                sum + unit * residues[index]
            });
        IBig::from(sum.rem_euclid(&modulus)) - &half
    };
    Ok((
        lift(0),
        (0..rows.len() - width)
            .map(|extra| {
                (0..width)
                    .map(|index| lift(1 + extra * width + index))
                    .collect()
            })
            .collect(),
    ))
}
