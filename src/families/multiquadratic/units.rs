//! The unit group of a multiquadratic field, from that of its real subfield.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_int::{IBig, UBig};

use super::embeddings::Embeddings;
use super::field::{Multiquadratic, Radicand, span};
use super::lattice::Lattice;
use crate::arith::squarefree::exact_sqrt;
use crate::class_group::Request;
use crate::families::quadratic::{Regulator, Subfield};
use crate::ring::{Monomial, Number, Product, Radical};
use crate::runtime::{Cancel, Error, Result};

/// The radicands of the real subfield, 1 first, in the order that [`Embeddings`] needs.
pub(super) fn real_radicands(field: &Multiquadratic) -> Vec<Radicand> {
    let negative = field
        .basis
        .iter()
        .copied()
        .find(|radicand| radicand & 1 == 1)
        .unwrap_or(0);
    let positive = field.basis.iter().map(|&radicand| {
        if radicand & 1 == 1 {
            radicand ^ negative
        } else {
            radicand
        }
    });
    span(
        &positive
            .filter(|&radicand| radicand != 0)
            .collect::<Vec<_>>(),
    )
}

/// A number z of an imaginary field with z/z̄ a root of unity that is no square. Hasse's index is 2 exactly when a real
/// number y has y² = |z|² times a unit, and then y/z is a new unit.
struct Twist {
    /// |z|² is this to the power 2/roots, times the unit of Q(√2) if `roots` is 4.
    rational: UBig,
    roots: i32,
    /// 1/z is the sum of these multiples of radicals, over `rational`.
    inverse: Vec<(Radicand, i8)>,
}

impl Twist {
    fn of(field: &Multiquadratic) -> Self {
        // If the field has √2, that is its first prime, so the radicands 0, 1 and 3 are 1, −1 and −2.
        match field.basis.iter().find(|&radicand| radicand & 1 == 1) {
            None => Self {
                rational: UBig::ONE,
                roots: 1,
                inverse: Vec::new(),
            },
            // z is 1 + ζ₈, or 1 + i, or the root of a negative radicand.
            Some(1) if field.contains(2) => Self {
                rational: 2u8.into(),
                roots: 4,
                inverse: vec![(0, 1), (1, 1), (3, -1)],
            },
            Some(1) => Self {
                rational: 2u8.into(),
                roots: 2,
                inverse: vec![(0, 1), (1, -1)],
            },
            Some(&m) => Self {
                rational: field.size(m),
                roots: 2,
                inverse: vec![(m, -1)],
            },
        }
    }
}

pub(super) struct Units<'a> {
    field: &'a Multiquadratic,
    radicands: &'a [Radicand],
    regulators: Vec<&'a Regulator>,
    twist: Twist,
    pub(super) lattice: Lattice,
}

/// A sum of multiples of radicals, over a denominator.
type Expansion = (BTreeMap<Radicand, IBig>, UBig);

impl<'a> Units<'a> {
    /// From the real quadratic subfields of `radicands[1..]`.
    pub(super) fn new(
        field: &'a Multiquadratic,
        radicands: &'a [Radicand],
        subfields: &'a [Rc<Subfield>],
        request: &Request,
    ) -> Result<Self> {
        Self::with_twist(field, radicands, subfields, Twist::of(field), request)
    }

    fn with_twist(
        field: &'a Multiquadratic,
        radicands: &'a [Radicand],
        subfields: &'a [Rc<Subfield>],
        twist: Twist,
        request: &Request,
    ) -> Result<Self> {
        let cancel = &request.cancel;
        let mut regulators: Vec<&Regulator> = Vec::with_capacity(subfields.len());
        for (index, subfield) in subfields.iter().enumerate() {
            cancel.report_item("units of subfields", index, subfields.len())?;
            regulators.push(subfield.regulator(request)?);
        }
        // The (degree/2)-th power of a unit is a product of quadratic units, and y² is a unit but for |z|².
        let scale = radicands.len().max(4) as i32;
        let lattice = Lattice::new(
            regulators.iter().map(|regulator| regulator.norm),
            scale,
            twist.roots,
        );
        let mut units = Self {
            field,
            radicands,
            regulators,
            twist,
            lattice,
        };
        let mut embeddings = units.embeddings(true, cancel)?;
        units
            .lattice
            .saturate(field, radicands, &mut embeddings, cancel)?;
        Ok(units)
    }

    /// If `compact`, a large unit is replaced by a small number that differs from it by a power of something totally
    /// positive. That changes no sign, and no answer to whether a product has a root.
    fn embeddings(&self, compact: bool, cancel: &Cancel) -> Result<Embeddings<'a>> {
        let scale = self.lattice.scale as u32;
        let units = self
            .regulators
            .iter()
            .map(|regulator| regulator.split(compact.then_some(scale), cancel));
        Ok(Embeddings::new(
            self.twist.rational.clone(),
            units.collect::<Result<_>>()?,
            scale,
        ))
    }

    /// Hasse's index of the real units and the roots of unity in all units: 1 or 2.
    pub(super) fn hasse_index(&self) -> u32 {
        1 + u32::from(!self.field.is_real() && self.lattice.reaches_floor())
    }

    /// Whether the field has the eighth roots of unity, which no quadratic subfield has.
    pub(super) fn has_eighth_roots(&self) -> bool {
        self.twist.roots == 4
    }

    /// The exponents of a y whose square is |z|² times a product of distinct rows, and the first of those rows.
    fn new_root(&self) -> (Vec<i32>, usize) {
        let lattice = &self.lattice;
        let mut norm = vec![0; self.radicands.len()];
        norm[0] = 2 * lattice.rows[0][0];
        if let Some(j) = self
            .radicands
            .iter()
            .position(|&m| self.has_eighth_roots() && m == 2)
        {
            norm[j] = lattice.scale;
        }
        let rows = lattice.coordinates(
            lattice.rows[0]
                .iter()
                .zip(&norm)
                .map(|(entry, norm)| 2 * entry - norm)
                .collect(),
        );
        (
            lattice
                .sum(rows)
                .iter()
                .zip(norm)
                .map(|(entry, norm)| (entry + norm) / 2)
                .collect(),
            rows.trailing_zeros() as usize,
        )
    }

    /// The small part of a number of the lattice, in radicals.
    fn expand(
        &self,
        exponents: &[i32],
        embeddings: &mut Embeddings,
        cancel: &Cancel,
    ) -> Result<Expansion> {
        let traces =
            embeddings.traces(exponents, self.lattice.signs_of(exponents.to_vec()), cancel)?;
        let coefficient = |(j, &m): (usize, &Radicand)| {
            let ((square, sign), size) = (traces.square(j)?, self.field.size(m));
            let root = exact_sqrt(&(&square / &size)).filter(|root| root * root * &size == square);
            Ok((
                m,
                root.ok_or_else(|| Error::Internal("a unit is not in its field".into()))? * sign,
            ))
        };
        Ok((
            self.radicands
                .iter()
                .enumerate()
                .map(coefficient)
                .collect::<Result<_>>()?,
            &traces.multiplier * self.radicands.len(),
        ))
    }

    /// A real number over z.
    fn over_twist(&self, (terms, denominator): Expansion) -> Expansion {
        let mut product = BTreeMap::new();
        for &(other, factor) in &self.twist.inverse {
            for (m, coefficient) in &terms {
                *product.entry(m ^ other).or_insert(IBig::ZERO) +=
                    coefficient * self.field.size(m & other) * factor;
            }
        }
        (product, denominator * &self.twist.rational)
    }

    /// The number, with its radicals in order of size.
    fn number(&self, (terms, denominator): Expansion) -> Number {
        let monomial = |m: Radicand| {
            if m == 0 {
                Monomial::ONE
            } else {
                Radical::Square(self.field.value(m)).into()
            }
        };
        let mut terms: Vec<(Radicand, IBig)> = terms.into_iter().collect();
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        terms.sort_by_cached_key(|&(m, _)| (self.field.size(m), m & 1));
        Number::new(
            terms
                .into_iter()
                .map(|(m, coefficient)| (coefficient, monomial(m))),
            denominator,
        )
    }

    /// A system of fundamental units.
    pub(super) fn fundamental(&self, request: &Request) -> Result<Vec<Product>> {
        let mut system = self.lattice.rows[1..].to_vec();
        if self.hasse_index() == 2 {
            let (root, replaced) = self.new_root();
            system[replaced - 1] = root;
        }
        if request.expand {
            // Each unit has up to one coefficient for each real radicand.
            let size = |exponents: &Vec<i32>| {
                let height: f64 = exponents[1..]
                    .iter()
                    .zip(&self.regulators)
                    .map(|(&k, regulator)| f64::from(k.abs()) * regulator.value)
                    .sum();
                height / f64::from(self.lattice.scale) * self.radicands.len() as f64
            };
            request.expands(system.iter().map(size).sum())?;
        }
        let mut embeddings = self.embeddings(!request.expand, &request.cancel)?;
        let unit = |(index, exponents): (usize, &Vec<i32>)| {
            request
                .cancel
                .report_item("writing the units", index, system.len())?;
            let real = self.expand(exponents, &mut embeddings, &request.cancel)?;
            let mut powers = Vec::new();
            for ((unit, &k), &m) in embeddings
                .units
                .iter()
                .zip(&exponents[1..])
                .zip(&self.radicands[1..])
            {
                powers.extend(unit.large_part(&self.field.value(m), k)?);
            }
            powers.push((
                self.number(if exponents[0] == 0 {
                    real
                } else {
                    self.over_twist(real)
                }),
                IBig::ONE,
            ));
            Ok(Product::new(powers))
        };
        system.iter().enumerate().map(unit).collect()
    }
}

/// Whether the real subfield has a number whose `roots`-th power is a given rational number times a unit.
pub(super) fn has_root_times_unit(
    field: &Multiquadratic,
    radicands: &[Radicand],
    subfields: &[Rc<Subfield>],
    (rational, roots): (UBig, i32),
    request: &Request,
) -> Result<bool> {
    Ok(Units::with_twist(
        field,
        radicands,
        subfields,
        Twist {
            rational,
            roots,
            inverse: Vec::new(),
        },
        request,
    )?
    .lattice
    .reaches_floor())
}
