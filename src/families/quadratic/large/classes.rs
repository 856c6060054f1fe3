//! Writes any invertible ideal of a quadratic order on a factor base of prime forms.
//!
//! The ideal's form is composed with random prime forms and reduced, until one of its small values is smooth. The
//! relations come from the sieve, or for a small discriminant from that same search.

use std::sync::Arc;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::base::Locals;
use super::order::LargeOrder;
use super::search::Search;
use crate::algebra::groups::relations::{Presentation, Row};
use crate::algebra::lattices::wide::bit_length;
use crate::algebra::matrices::linear::Vector;
use crate::arith::factor::TrialDivisor;
use crate::arith::modular::big_residue;
use crate::arith::quadratic_sieve::FactorBase;
use crate::arith::random::Random;
use crate::class_group::classes::{Base, Related, Smooth};
use crate::class_group::smooth::TrialDivision;
use crate::families::quadratic::binary::{BinaryForm, BinaryForms, Matrix};
use crate::ring::ideal::{Ideal, Ideals};
use crate::ring::integers::Integers;
use crate::runtime::{Cancel, Result, Workers};

/// From a discriminant of so many bits on, the sieve finds the relations.
const SIEVE_FROM_BITS: usize = 41;

/// The first columns (x, y) of some small matrices [[x, u], [y, v]] of determinant 1, each as x, y, u, v.
const SMALL_MATRICES: [[i8; 4]; 12] = [
    [1, 0, 0, 1],
    [0, 1, -1, 0],
    [1, 1, 0, 1],
    [1, -1, 0, 1],
    [2, 1, 1, 1],
    [2, -1, -1, 1],
    [1, 2, 0, 1],
    [1, -2, 0, 1],
    [3, 1, 2, 1],
    [3, -1, -2, 1],
    [3, 2, 1, 1],
    [3, -2, -1, 1],
];

/// A base of more primes than this has its trial division calibrated, on the values of so many forms.
const LONG_BASE: usize = 150;
const SAMPLED_FORMS: usize = 120;

struct PrimeForms {
    integers: Arc<Integers>,
    forms: BinaryForms,
    /// In increasing order of a.
    primes: Vec<BinaryForm>,
    division: TrialDivision,
    rows: Vec<Row>,
    /// The factors of each relation's number.
    numbers: Vec<Vec<Vector>>,
}

/// A form that is equivalent to the product of another with some prime forms.
struct Multiple {
    /// Those primes.
    drawn: Row,
    product: BinaryForm,
    reduced: BinaryForm,
    /// It takes the product to the reduced form.
    matrix: Matrix,
}

impl Multiple {
    /// The values of the reduced form at the small vectors. One that might not fit two words is left out.
    fn values(&self) -> impl Iterator<Item = (u128, [i8; 4])> {
        let BinaryForm { a, b, c } = &self.reduced;
        let words = [a, b, c].map(|x| i128::try_from(x).ok().filter(|_| x.bit_len() < 120));
        SMALL_MATRICES.into_iter().filter_map(move |matrix| {
            let [x, y, ..] = matrix.map(i128::from);
            let of_others = if y == 0 {
                0
            } else {
                (words[1]? * x + words[2]? * y) * y
            };
            Some(((words[0]? * x * x + of_others).unsigned_abs(), matrix))
        })
    }
}

impl PrimeForms {
    fn new(integers: &Arc<Integers>, base: &FactorBase) -> Self {
        let form =
            |(&p, &root): (&u32, &u32)| BinaryForm::completed(p.into(), root.into(), &base.d);
        let odd = base.primes.iter().filter(|&&p| p > 2);
        let bound = base.primes.last().map_or(2, |&p| u64::from(p) + 1);
        let mut this = Self {
            integers: Arc::clone(integers),
            forms: BinaryForms::new(&base.d),
            primes: base.primes.iter().zip(&base.roots).map(form).collect(),
            division: TrialDivision::new(
                odd.map(|&p| TrialDivisor::new(p.into())).collect(),
                bound,
            ),
            rows: Vec::new(),
            numbers: Vec::new(),
        };
        if this.primes.len() > LONG_BASE {
            let mut random = Random::default();
            let sample = |_| {
                this.multiple(&this.primes[0], 2, &mut random)
                    .values()
                    .map(|(value, _)| value)
                    .collect::<Vec<_>>()
            };
            let values: Vec<u128> = (0..SAMPLED_FORMS).flat_map(sample).collect();
            this.division.calibrate(&values);
        }
        this
    }

    /// With at least so many primes, and enough that the product is not reduced already, as its values would be large.
    fn multiple(&self, form: &BinaryForm, least: usize, random: &mut Random) -> Multiple {
        let enough_bits = self.forms.discriminant().bit_len() / 2;
        let mut product = form.clone();
        let mut drawn = Row::new();
        while drawn.len() < least || product.a.bit_len() < enough_bits {
            let choice = random.below(2 * self.primes.len());
            let prime = &self.primes[choice / 2];
            let is_conjugate = choice % 2 == 1;
            let prime = if is_conjugate {
                &prime.inverse()
            } else {
                prime
            };
            product = self.forms.compose(&product, prime);
            drawn.push((choice as u32 / 2, if is_conjugate { -1 } else { 1 }));
        }
        let (reduced, matrix) = self.forms.reduce(product.clone());
        Multiple {
            drawn,
            product,
            reduced,
            matrix,
        }
    }

    /// The form's ideal as an element times primes of the base, if a value of the multiple after the `skipped` ones is smooth.
    fn through(&self, multiple: &Multiple, skipped: usize) -> Option<(Vector, Row)> {
        multiple
            .values()
            .skip(skipped)
            .find_map(|(value, entries)| {
                let factors = self.division.divide(value, 1)?.factors;
                let [x, y, u, v] = entries.map(IBig::from);
                let [first, second] = multiple.matrix.each_ref().map(|[p, q]| p * &x + q * &y);
                let smooth = multiple.reduced.transformed(&[[x, u], [y, v]]);
                let mut row: Row = multiple
                    .drawn
                    .iter()
                    .map(|&(column, exponent)| (column, -exponent))
                    .collect();
                for (p, exponent) in factors {
                    let column = self
                        .primes
                        .binary_search_by(|prime| prime.a.cmp(&p.into()))
                        .ok()?;
                    let is_own = big_residue(&(&smooth.b - &self.primes[column].b), 2 * p) == 0;
                    row.push((column as u32, exponent as i32 * if is_own { 1 } else { -1 }));
                }
                Some((multiple.product.element(&first, &second), row))
            })
    }

    /// Gathers relations until they present a group of this order.
    fn relate(&mut self, h: &UBig, workers: &Workers) -> Result<Presentation> {
        let width = self.primes.len();
        let mut random = Random::default();
        let mut wanting: Vec<usize> = (0..width).chain(0..8).collect();
        let mut extra = 8;
        loop {
            for &column in &wanting {
                let (element, mut row) = loop {
                    workers.cancel.check()?;
                    let multiple =
                        self.multiple(&self.primes[column], random.below(3), &mut random);
                    // The first value of a form that was reduced already is the product of the same primes.
                    if let Some(found) = self.through(&multiple, random.below(4)) {
                        break found;
                    }
                };
                for (_, exponent) in &mut row {
                    *exponent = -*exponent;
                }
                row.push((column as u32, 1));
                self.rows.push(row);
                self.numbers.push(vec![element]);
            }
            wanting = match Presentation::new(width, &self.rows, extra, workers)? {
                Ok(presentation) if presentation.order == *h => return Ok(presentation),
                Ok(presentation) => presentation
                    .columns
                    .into_iter()
                    .chain((0..4).map(|_| random.below(width)))
                    .collect(),
                Err(unrelated) => unrelated,
            };
            extra += 1;
        }
    }
}

impl Base for PrimeForms {
    fn width(&self) -> usize {
        self.primes.len()
    }

    fn rows(&self) -> &[Row] {
        &self.rows
    }

    fn smooth(
        &self,
        _: &Ideals,
        ideal: &Ideal,
        least_drawn: usize,
        random: &mut Random,
        cancel: &Cancel,
    ) -> Result<Smooth> {
        let form = BinaryForm::of_ideal(ideal, self.forms.discriminant());
        let (reduced, [[x, _], [y, _]]) = self.forms.reduce(form.clone());
        let mut attempt = 0usize;
        loop {
            cancel.check()?;
            // More primes give more multiples, as those with fewer are used up.
            let least =
                (attempt + 1).ilog(self.primes.len()) as usize + attempt.min(1) + least_drawn;
            if let Some((element, row)) = self.through(&self.multiple(&reduced, least, random), 0) {
                return Ok(Smooth {
                    row,
                    number: vec![(form.element(&x, &y), 1), (element, 1)],
                });
            }
            attempt += 1;
        }
    }

    fn logarithms(&self, bits: usize) -> Box<dyn Fn(usize) -> Vec<IBig> + '_> {
        let of_element = self
            .integers
            .logarithms(bit_length(self.numbers.iter().flatten().flatten()), bits);
        Box::new(move |row| {
            let mut sum = vec![IBig::ZERO; 2];
            for logarithms in self.numbers[row].iter().map(|element| of_element(element)) {
                for (total, logarithm) in sum.iter_mut().zip(logarithms) {
                    *total += logarithm;
                }
            }
            sum
        })
    }
}

/// Relations for the order with these integers, whose class number is h.
pub(crate) fn related(integers: &Arc<Integers>, h: &UBig, workers: &Workers) -> Result<Related> {
    let d = &integers.discriminant;
    let order = LargeOrder::new(d)?;
    if d.unsigned_abs().bit_len() < SIEVE_FROM_BITS {
        let mut base = PrimeForms::new(integers, &Locals::new(d).base().0);
        let presentation = base.relate(h, workers)?;
        return Ok(Related {
            base: Box::new(base),
            presentation,
        });
    }
    let complete = Search::new(&order, true, None, workers)?.complete(workers)?;
    let mut base = PrimeForms::new(integers, complete.relations.base());
    base.rows = complete.relations.matrix.rows.clone();
    // (B + √D)/2 in the order's basis.
    let element = |b: &IBig| vec![b >> 1, IBig::ONE];
    let of_row = |row: usize| {
        complete
            .relations
            .numbers(row)
            .iter()
            .map(element)
            .collect()
    };
    base.numbers = (0..base.rows.len()).map(of_row).collect();
    Ok(Related {
        base: Box::new(base),
        presentation: complete.presentation,
    })
}
