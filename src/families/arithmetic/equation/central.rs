//! Ellipses and hyperbolas with irrational asymptotes, through the class group of the discriminant of their form.
//!
//! The form (a, b, c) takes the value k at (X, Y) just if Xa + Y(b + √D)/2 has the norm ak. So the solutions are elements
//! of the form's ideal, in finitely many classes under the units of norm 1.

use dashu_base::{Abs, RemEuclid, Sign};
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::conic::Centred;
use super::curve::Pair;
use crate::algebra::lattices::wide::bit_length;
use crate::arith::power::power;
use crate::class_group::Request;
use crate::class_group::classes::{Classes, sign_of_norm};
use crate::class_group::compact::Compact;
use crate::families::arithmetic::Arithmetic;
use crate::families::quadratic::{BinaryForm, IDENTITY, Matrix, matrix_inverse, matrix_product};
use crate::ring::element::{FieldElement, Powers, expand};
use crate::runtime::{Cancel, Error, Result, Workers};

/// The most powers of the unit that are tried for the congruence that makes x and y integers.
const LONGEST_PERIOD: usize = 1_000_000;

pub(crate) struct Central {
    centred: Centred,
    form: BinaryForm,
    ring: Arithmetic,
    /// One of each class.
    elements: Vec<Compact>,
    /// The least unit of norm 1 and of infinite order, with its logarithm.
    unit: Option<(Powers, f64)>,
}

/// Infinitely many solutions: the `seeds`, and their images under the powers of (x, y) ↦ matrix·(x, y) + shift.
pub(crate) struct Orbits {
    pub(crate) seeds: Vec<Pair>,
    pub(crate) matrix: Matrix,
    pub(crate) shift: Pair,
}

fn image(matrix: &Matrix, [x, y]: &Pair) -> Pair {
    matrix.each_ref().map(|[p, q]| p * x + q * y)
}

fn matrix_power(matrix: &Matrix, exponent: usize) -> Matrix {
    power(matrix, &exponent, matrix_product).unwrap_or(IDENTITY)
}

fn size(pair: &Pair) -> IBig {
    (&pair[0]).abs().max((&pair[1]).abs())
}

impl Central {
    /// For a value other than 0, given the arithmetic of the form's discriminant.
    pub(super) fn new(
        centred: Centred,
        ring: Arithmetic,
        classes: &Classes,
        workers: &Workers,
    ) -> Result<Self> {
        let form = BinaryForm::new(centred.form.clone())?;
        let norm = &centred.value * form.a.signum();
        let elements = ring
            .with_norm(classes, &form.ideal(&ring.ideals), &norm, workers)?
            .unwrap_or_default();
        let unit = classes.units().first().map(|unit| {
            let exponent = if sign_of_norm(ring.integers(), unit) == Sign::Negative {
                2
            } else {
                1
            };
            let powers = unit
                .iter()
                .map(|(base, own)| (base.clone(), own * exponent));
            (
                powers.collect(),
                classes.quadratic_regulator() * f64::from(exponent),
            )
        });
        Ok(Self {
            centred,
            form,
            ring,
            elements,
            unit,
        })
    }

    pub(super) fn is_finite(&self) -> bool {
        self.unit.is_none() || self.elements.is_empty()
    }

    /// The matrix by which a unit acts on (X, Y).
    fn matrix_of(&self, unit: &FieldElement) -> Matrix {
        let [[p, r], [q, s]] = IDENTITY.map(|[x, y]| {
            let element = self
                .ring
                .algebra()
                .mul(&unit.numerator, &self.form.element(&x, &y));
            self.form.coordinates(&element)
        });
        [[p, q], [r, s]]
    }

    fn expanded(&self, powers: &Powers) -> Result<FieldElement> {
        expand(powers, self.ring.algebra(), 8)
    }

    /// The (X, Y) of an element's multiples by the roots of unity.
    fn points(&self, element: &Compact) -> Result<Vec<Pair>> {
        let root = self.matrix_of(self.ring.root_of_unity());
        let mut points = vec![
            self.form
                .coordinates(&self.expanded(&element.powers())?.numerator),
        ];
        loop {
            let next = image(&root, &points[points.len() - 1]);
            if next == points[0] {
                return Ok(points);
            }
            points.push(next);
        }
    }

    /// All solutions, where they are finitely many.
    pub(super) fn all(&self) -> Result<Vec<Pair>> {
        let mut solutions = Vec::new();
        for element in &self.elements {
            solutions.extend(
                self.points(element)?
                    .iter()
                    .filter_map(|point| self.centred.original(point)),
            );
        }
        Ok(solutions)
    }

    /// The solutions with |x|, |y| ≤ bound. Nothing larger is multiplied out.
    pub(super) fn within(
        &self,
        bound: &IBig,
        cancel: &Cancel,
        mut take: impl FnMut(Pair) -> Result<()>,
    ) -> Result<()> {
        let BinaryForm { a, b, c } = &self.form;
        let most = bound * &self.centred.scale + size(&self.centred.offset);
        // Each conjugate of a solution's element is below 2^this.
        let most_bits = bit_length([&most]) + bit_length([a, b, c]) + 2;
        let most_height = most_bits as f64 * std::f64::consts::LN_2 + 1.0;
        // The product of the two conjugates is at least 1, so a larger unit leaves at most one element of each class within that.
        let mut steps = Vec::new();
        if let Some((unit, _)) = self
            .unit
            .as_ref()
            .filter(|(_, logarithm)| *logarithm <= 2.0 * most_height)
        {
            let matrix = self.matrix_of(&self.expanded(unit)?);
            steps = vec![matrix.clone(), matrix_inverse(matrix)];
        }
        let mut offer = |point: &Pair| match self.centred.original(point) {
            Some(solution) if size(&solution) <= *bound => take(solution),
            _ => Ok(()),
        };
        // An element has the least height of its class, and the height grows in both directions. X and Y bound it.
        for element in self
            .elements
            .iter()
            .filter(|element| element.height <= most_height)
        {
            for start in self.points(element)? {
                offer(&start)?;
                for step in &steps {
                    let mut point = image(step, &start);
                    while bit_length(&point) <= most_bits + 2 * bit_length([a, b, c]) + 8 {
                        cancel.check()?;
                        offer(&point)?;
                        point = image(step, &point);
                    }
                }
            }
        }
        Ok(())
    }

    /// The solutions on a hyperbola, if it has any.
    pub(super) fn orbits(&self, cancel: &Cancel) -> Result<Option<Orbits>> {
        let Some((unit, logarithm)) = &self.unit else {
            return Ok(None);
        };
        const WHAT: &str = "give a bound on the solutions, since a formula for all";
        Request::check_digits(*logarithm, WHAT)?;
        let matrix = self.matrix_of(&self.expanded(unit)?);
        // A point is a solution if it is congruent to the offset. These are the residues that the unit takes that to.
        let Centred { scale, offset, .. } = &self.centred;
        let residue = |pair: &Pair| -> [UBig; 2] { pair.each_ref().map(|x| x.rem_euclid(scale)) };
        let small = matrix.each_ref().map(|row| residue(row).map(IBig::from));
        let mut steps_to = FxHashMap::default();
        let mut point = residue(offset);
        while !steps_to.contains_key(&point) {
            cancel.check()?;
            if steps_to.len() == LONGEST_PERIOD {
                return Err(Error::Limit(format!(
                    "{WHAT} needs more powers of a unit than the limit of {LONGEST_PERIOD}"
                )));
            }
            let next = residue(&image(&small, &point.clone().map(IBig::from)));
            steps_to.insert(std::mem::replace(&mut point, next), steps_to.len());
        }
        let period = steps_to.len();

        let mut seeds = Vec::new();
        let inverse = matrix_inverse(matrix.clone());
        for element in &self.elements {
            for point in self.points(element)? {
                let Some(&steps) = steps_to.get(&residue(&point)) else {
                    continue;
                };
                cancel.check()?;
                Request::check_digits(logarithm * period as f64 * (seeds.len() + 1) as f64, WHAT)?;
                let both = [
                    matrix_power(&inverse, steps),
                    matrix_power(&matrix, period - steps),
                ];
                let nearer = both
                    .iter()
                    .map(|matrix| image(matrix, &point))
                    .min_by_key(size);
                seeds.extend(nearer.and_then(|point| self.centred.original(&point)));
            }
        }
        if seeds.is_empty() {
            return Ok(None);
        }
        // Of the map and its inverse, the one with fewer signs is shown.
        let forward = matrix_power(&matrix, period);
        let signs = |matrix: &Matrix| matrix.iter().flatten().filter(|x| **x < IBig::ZERO).count();
        let matrix = [matrix_inverse(forward.clone()), forward]
            .into_iter()
            .min_by_key(signs)
            .unwrap_or(IDENTITY);
        let shift = self
            .centred
            .original(&image(&matrix, offset))
            .unwrap_or_default();
        Ok(Some(Orbits {
            seeds,
            matrix,
            shift,
        }))
    }
}
