//! The ℓ-th power residue symbols that show some numbers to be independent modulo ℓ-th powers.

use dashu_base::{RemEuclid, SquareRoot};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::modular::Reduced;
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::field::{Basis, value_modulo};
use super::listing::Listing;
use super::rows::{Group, Rows};
use crate::algebra::matrices::linear::{Vector, dot};
use crate::algebra::matrices::modular::kernel_modulo;
use crate::algebra::polynomials::modular::PrimeField;
use crate::arith::factor::{FACTOR_LIMIT, is_prime};
use crate::arith::modular::inverse_modulo;
use crate::class_group::saturation::LARGEST_PRIME;
use crate::runtime::{Error, Result, Workers};

/// So many primes q with a root may fail to raise the rank before the search ends. Each fails at most half the time.
const PATIENCE: usize = 1000;

/// Below this the roots of any polynomial modulo q are found on words.
const WORD_PRIMES: u64 = 1 << 56;

/// The primes ℓ that the threads share out at a time.
const BATCH: usize = 1024;

/// The symbol at the ideal (q, θ − root). Each tested number has the value `base` to its logarithm.
pub(crate) struct Symbol {
    pub(crate) q: UBig,
    pub(crate) root: IBig,
    pub(crate) base: UBig,
    pub(crate) logarithms: Vector,
}

type Product<'a> = Vec<(&'a Vector, IBig)>;

/// All the numbers that are tested at some ℓ.
pub(super) struct Tested<'a> {
    /// The generator of each power of an ideal that is principal, with the order of that ideal.
    of_classes: Vec<(&'a UBig, Product<'a>)>,
    units: Vec<Product<'a>>,
    torsion: u32,
    basis: &'a Basis,
    listing: &'a Listing<'a>,
}

/// Some roots of a monic polynomial modulo a prime. Past a word it finds only those of a quadratic, for q ≡ 3 modulo 4.
fn roots_modulo(polynomial: &[IBig], q: &UBig) -> Vec<IBig> {
    if let Some(word) = u64::try_from(q).ok().filter(|&word| word < WORD_PRIMES) {
        let field = PrimeField::new(word);
        return field
            .roots(&field.of(polynomial))
            .into_iter()
            .map(IBig::from)
            .collect();
    }
    let ring = ConstDivisor::new(q.clone());
    let [c, b] = [0, 1].map(|k| ring.reduce(polynomial[k].clone()));
    let square_root = (b.sqr() - c.dbl().dbl()).pow(&((q + 1u8) >> 2));
    let root = IBig::from(((square_root - b) * ring.reduce((q + 1u8) >> 1)).residue());
    let is_root = value_modulo(polynomial, &root, q.as_ibig()).is_zero();
    is_root.then_some(root).into_iter().collect()
}

/// The logarithms of some ℓ-th roots of unity to one of them that is not 1, by baby steps and giant steps.
fn logarithms(values: &[Reduced], base: &Reduced, one: Reduced, modulus: &UBig) -> Option<Vector> {
    let others = values
        .iter()
        .filter(|&value| value != base && *value != one)
        .count();
    let steps = u64::try_from((modulus * others / 2u8).sqrt().min(modulus.clone()))
        .ok()?
        .max(2);
    let mut babies = FxHashMap::default();
    let mut baby = one;
    for exponent in 0..steps {
        babies.insert(baby.residue(), exponent);
        baby *= base;
    }
    let stride = baby.inv()?;
    let logarithm = |value: &Reduced| {
        let giants = std::iter::successors(Some(value.clone()), |giant| Some(giant * &stride));
        let mut skipped = (0..)
            .step_by(steps as usize)
            .take_while(|&skipped: &u64| *modulus > skipped.into())
            .zip(giants);
        skipped
            .find_map(|(skipped, giant)| Some(IBig::from(skipped + babies.get(&giant.residue())?)))
    };
    values.iter().map(logarithm).collect()
}

impl<'a> Tested<'a> {
    pub(super) fn new(
        rows: &'a Rows,
        group: &'a Group,
        units: &[usize],
        basis: &'a Basis,
        listing: &'a Listing,
        torsion: u32,
    ) -> Self {
        let of_classes = group.generators.iter().map(|&(_, row)| rows.flattened(row));
        Self {
            of_classes: group.orders.iter().zip(of_classes).collect(),
            units: units.iter().map(|&row| rows.flattened(row)).collect(),
            torsion,
            basis,
            listing,
        }
    }

    /// Nothing, if all the numbers are ℓ-th powers at this ideal.
    fn symbol(&self, numbers: &[&Product], modulus: &UBig, q: &UBig, root: IBig) -> Option<Symbol> {
        let scale = inverse_modulo(self.basis.denominator.as_ibig(), q.as_ibig());
        let residue = |numerator: &Vector| value_modulo(numerator, &root, q.as_ibig()) * &scale;
        let of_basis: Vector = self.basis.numerators.iter().map(residue).collect();
        let ring = ConstDivisor::new(q.clone());
        let one = ring.reduce(1u8);
        let cofactor = (q - 1u8) / modulus;
        let value = |number: &&Product| {
            let power = |(element, exponent): &(&Vector, IBig)| {
                ring.reduce(dot(element, &of_basis))
                    .pow(&exponent.rem_euclid(modulus.as_ibig()))
            };
            number
                .iter()
                .map(power)
                .fold(one.clone(), |product, power| product * power)
                .pow(&cofactor)
        };
        let values: Vec<Reduced> = numbers.iter().map(value).collect();
        let base = values.iter().find(|&value| *value != one)?;
        Some(Symbol {
            q: q.clone(),
            root,
            base: base.residue(),
            logarithms: logarithms(&values, base, one, modulus)?,
        })
    }

    /// As many independent symbols as there are numbers to test at ℓ.
    fn at(&self, modulus: &UBig, workers: &Workers) -> Result<Vec<Symbol>> {
        let subject = self.listing.subject;
        let root_of_unity = subject.root_of_unity.to_vec();
        let torsion = vec![(&root_of_unity, IBig::ONE)];
        let is_multiple = |n: &UBig| (n % modulus).is_zero();
        let of_classes = self
            .of_classes
            .iter()
            .filter(|(order, _)| is_multiple(order));
        let mut numbers: Vec<&Product> = of_classes
            .map(|(_, number)| number)
            .chain(&self.units)
            .collect();
        numbers.extend(is_multiple(&self.torsion.into()).then_some(&torsion));
        if *modulus > LARGEST_PRIME.into() && (numbers.len() > 1 || subject.x.polynomial.len() > 3)
        {
            return Err(Error::Limit(format!(
                "there is no certificate, since the class number has the prime factor {modulus}, and the limit is 2^36"
            )));
        }

        let mut symbols = Vec::new();
        let mut matrix: Vec<Vector> = Vec::new();
        let step = if *modulus == 2u8.into() {
            modulus.clone()
        } else {
            modulus * 2u8
        };
        let mut q = UBig::ONE;
        let mut failures = 0;
        while symbols.len() < numbers.len() {
            workers.cancel.check()?;
            q += &step;
            let word = u128::try_from(&q)
                .ok()
                .filter(|&word| word < FACTOR_LIMIT && failures < PATIENCE);
            let word = word.ok_or_else(|| {
                Error::Limit("the search for a certificate's symbols reached its limit".into())
            })?;
            if !is_prime(word)
                || self.listing.primes.contains_key(&q)
                || (&self.basis.denominator % &q).is_zero()
            {
                continue;
            }
            let before = symbols.len();
            let roots = roots_modulo(&subject.x.polynomial, &q);
            let has_roots = !roots.is_empty();
            for root in roots {
                let Some(symbol) = (symbols.len() < numbers.len())
                    .then(|| self.symbol(&numbers, modulus, &q, root))
                    .flatten()
                else {
                    continue;
                };
                matrix.push(symbol.logarithms.clone());
                if kernel_modulo(&matrix, modulus.as_ibig()).is_empty() {
                    symbols.push(symbol);
                } else {
                    matrix.pop();
                }
            }
            failures += usize::from(has_roots && symbols.len() == before);
        }
        Ok(symbols)
    }

    /// The symbols for each of some primes ℓ.
    pub(super) fn symbols(
        &self,
        moduli: Vec<UBig>,
        workers: &Workers,
    ) -> Result<Vec<(UBig, Vec<Symbol>)>> {
        let mut all = Vec::with_capacity(moduli.len());
        for batch in moduli.chunks(BATCH) {
            workers.report(
                "finding residue symbols",
                all.len() as f64 / moduli.len() as f64,
            )?;
            for symbols in workers.map(batch, batch.len() == BATCH, |modulus| {
                self.at(modulus, workers)
            })? {
                all.push(symbols?);
            }
        }
        Ok(moduli.into_iter().zip(all).collect())
    }
}
