//! The unit group of a multiquadratic field, from that of its real subfield.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_int::{IBig, UBig};

use super::embeddings::Embeddings;
use super::field::{Multiquadratic, Radicand, is_negative, span};
use super::lattice::Lattice;
use crate::arith::squarefree::exact_sqrt;
use crate::class_group::Request;
use crate::families::quadratic::{Regulator, Subfield};
use crate::ring::{Monomial, Number, Product, Radical};
use crate::runtime::{Cancel, Error, Result};

/// The radicands of the real subfield, 1 first, in the order that [`Embeddings`] needs.
pub(super) fn real_radicands(field: &Multiquadratic) -> Vec<Radicand> {
    let negative = field.first_negative().unwrap_or(0);
    let mut generators = Vec::with_capacity(field.basis.len());
    for &radicand in &field.basis {
        if !is_negative(radicand) {
            generators.push(radicand);
        } else if radicand != negative {
            generators.push(radicand ^ negative);
        }
    }
    span(&generators)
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
        match field.first_negative() {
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
            Some(m) => Self {
                rational: field.size(m),
                roots: 2,
                inverse: vec![(m, -1)],
            },
        }
    }
}

/// The units of a field: the lattice of its real subfield, in which the twist may have given one more root.
pub(super) struct Units<'a> {
    field: &'a Multiquadratic,
    radicands: &'a [Radicand],
    regulators: Vec<&'a Regulator>,
    twist: Twist,
    pub(super) lattice: Lattice,
}

/// A sum of multiples of radicals, over a denominator.
struct Expansion {
    terms: BTreeMap<Radicand, IBig>,
    denominator: UBig,
}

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

    /// Puts into a system of real units a y whose square is |z|² times a product of distinct rows. It takes the place of
    /// the first of those rows.
    fn insert_new_root(&self, system: &mut [Vec<i32>]) {
        let lattice = &self.lattice;
        // The exponents of |z|².
        let mut norm = vec![0; self.radicands.len()];
        norm[0] = 2 * lattice.rows[0][0];
        if self.has_eighth_roots()
            && let Some(j) = self.radicands.iter().position(|&m| m == 2)
        {
            norm[j] = lattice.scale;
        }
        let mut quotient = lattice.rows[0].clone();
        for (entry, of_norm) in quotient.iter_mut().zip(&norm) {
            *entry = 2 * *entry - of_norm;
        }
        let rows = lattice.coordinates(quotient);
        let mut root = lattice.sum(rows);
        for (entry, of_norm) in root.iter_mut().zip(&norm) {
            *entry = (*entry + of_norm) / 2;
        }
        system[rows.trailing_zeros() as usize - 1] = root;
    }

    /// The small part of a number of the lattice, in radicals.
    fn expand(
        &self,
        exponents: &[i32],
        embeddings: &mut Embeddings,
        cancel: &Cancel,
    ) -> Result<Expansion> {
        let signs = self.lattice.signs_of(exponents.to_vec());
        let traces = embeddings.traces(exponents, signs, cancel)?;
        let mut terms = BTreeMap::new();
        for (j, &m) in self.radicands.iter().enumerate() {
            // Trace j is the coefficient of √m, times √m.
            let square = traces.square(j)?;
            let size = self.field.size(m);
            let root = exact_sqrt(&(&square / &size)).filter(|root| root * root * &size == square);
            let root = root.ok_or_else(|| Error::Internal("a unit is not in its field".into()))?;
            terms.insert(m, root * traces.sign(j));
        }
        let denominator = &traces.multiplier * self.radicands.len();
        Ok(Expansion { terms, denominator })
    }

    /// A real number over z.
    fn over_twist(&self, real: Expansion) -> Expansion {
        let mut terms = BTreeMap::new();
        for &(other, factor) in &self.twist.inverse {
            for (m, coefficient) in &real.terms {
                let term = coefficient * self.field.size(m & other) * factor;
                *terms.entry(m ^ other).or_insert(IBig::ZERO) += term;
            }
        }
        let denominator = real.denominator * &self.twist.rational;
        Expansion { terms, denominator }
    }

    /// The number, with its radicals in order of size.
    fn number(&self, Expansion { terms, denominator }: Expansion) -> Number {
        let monomial = |m: Radicand| {
            if m == 0 {
                Monomial::ONE
            } else {
                Radical::Square(self.field.value(m)).into()
            }
        };
        let mut terms: Vec<(Radicand, IBig)> = terms.into_iter().collect();
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        terms.sort_by_cached_key(|&(m, _)| self.field.sort_key(m));
        Number::new(
            terms
                .into_iter()
                .map(|(m, coefficient)| (coefficient, monomial(m))),
            denominator,
        )
    }

    /// The logarithm of the product of a unit's coefficients, roughly. It has up to one for each real radicand.
    fn expanded_size(&self, exponents: &[i32]) -> f64 {
        let mut height = 0.0;
        for (&k, regulator) in exponents[1..].iter().zip(&self.regulators) {
            height += f64::from(k.abs()) * regulator.value;
        }
        height / f64::from(self.lattice.scale) * self.radicands.len() as f64
    }

    /// The unit with these exponents: the large parts of the quadratic units, times one number in radicals.
    fn unit(
        &self,
        exponents: &[i32],
        embeddings: &mut Embeddings,
        cancel: &Cancel,
    ) -> Result<Product> {
        let mut small_part = self.expand(exponents, embeddings, cancel)?;
        if exponents[0] != 0 {
            small_part = self.over_twist(small_part);
        }
        let mut powers = Vec::new();
        for (j, unit) in (1..).zip(&embeddings.units) {
            let m = self.field.value(self.radicands[j]);
            powers.extend(unit.large_part(&m, exponents[j])?);
        }
        powers.push((self.number(small_part), IBig::ONE));
        Ok(Product::new(powers))
    }

    /// A system of fundamental units.
    pub(super) fn fundamental(&self, request: &Request) -> Result<Vec<Product>> {
        let cancel = &request.cancel;
        let mut system = self.lattice.rows[1..].to_vec();
        if self.hasse_index() == 2 {
            self.insert_new_root(&mut system);
        }
        if request.expand {
            let sizes = system.iter().map(|unit| self.expanded_size(unit));
            request.expands(sizes.sum())?;
        }
        let mut embeddings = self.embeddings(!request.expand, cancel)?;
        let mut units = Vec::with_capacity(system.len());
        for (index, exponents) in system.iter().enumerate() {
            cancel.report_item("writing the units", index, system.len())?;
            units.push(self.unit(exponents, &mut embeddings, cancel)?);
        }
        Ok(units)
    }
}

/// Whether the real subfield has a number whose `roots`-th power is a given rational number times a unit.
pub(super) fn has_root_times_unit(
    field: &Multiquadratic,
    radicands: &[Radicand],
    subfields: &[Rc<Subfield>],
    rational: UBig,
    roots: i32,
    request: &Request,
) -> Result<bool> {
    let twist = Twist {
        rational,
        roots,
        inverse: Vec::new(),
    };
    let units = Units::with_twist(field, radicands, subfields, twist, request)?;
    Ok(units.lattice.reaches_floor())
}
