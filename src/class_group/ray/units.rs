//! The units that are 1 modulo a modulus, or that lie in an order, and the generators of principal ideals.
//!
//! One Hermite form has a column for each unit of the field, followed by those of the residues. Its first rows are the
//! lattice of these units, and the others tell which unit has a given residue.

use std::sync::Arc;

use dashu_int::{IBig, UBig};

use super::group::RayGroup;
use crate::algebra::groups::primary::Part;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::hermite::{hermite_form, index_of, reduce_by};
use crate::algebra::matrices::linear::{Vector, identity};
use crate::class_group::classes::UnitLattice;
use crate::ring::element::Powers;
use crate::runtime::{Result, Workers, verify};

pub(crate) struct CongruentUnits {
    /// The Sylow subgroups that have columns. The others are covered by the residues of the order.
    sylows: Vec<usize>,
    form: Vec<Vector>,
    /// The exponents on the field's units of a generator of the roots of unity, and of reduced fundamental units.
    pub(crate) exponents: Vec<Vector>,
    /// Of those fundamental units, before they were reduced.
    lattice: UnitLattice,
}

impl CongruentUnits {
    /// Unless it is wanted `for_generators`, a single unit of infinite order is spared some logarithms.
    pub(crate) fn new(group: &RayGroup, for_generators: bool, workers: &Workers) -> Result<Self> {
        let cancel = &workers.cancel;
        let sequence = &group.sequence;
        let (field, residues) = (&sequence.field, &sequence.residues);
        let count = field.units.len();
        let mut of_units = identity(count);
        let mut relations: Vec<Vector> = Vec::new();
        let mut sylows = Vec::new();
        let mut exponent = UBig::ONE;
        for (index, sylow) in residues.sylows.iter().enumerate() {
            let own = sequence.relations(sylow, sylow.width(), cancel)?;
            if Part::primary(
                &sylow.prime,
                &sylow.exponent,
                sylow.width(),
                own.clone(),
                cancel,
            )?
            .is_trivial()
            {
                continue;
            }
            let zeros = vec![IBig::ZERO; of_units[0].len()];
            relations.extend(own.iter().map(|row| [&zeros[..], row].concat()));
            let has_one_unit = count == 2 && sylow.prime > UBig::from(field.torsion);
            for (row, unit) in of_units.iter_mut().zip(field.each_unit()) {
                row.extend(if has_one_unit && !for_generators {
                    residues.logarithm_up_to_unit(sylow, unit, cancel)?
                } else {
                    residues.logarithm(sylow, unit, cancel)?
                });
            }
            sylows.push(index);
            exponent *= &sylow.exponent;
        }
        let width = of_units[0].len();
        relations
            .iter_mut()
            .for_each(|row| row.resize(width, IBig::ZERO));
        let form = hermite_form(
            relations.into_iter().chain(of_units),
            width,
            exponent.as_ibig(),
        );

        let kernel: Vec<Vector> = form[..count]
            .iter()
            .map(|row| row[..count].to_vec())
            .collect();
        let index = index_of(&kernel);
        verify(
            index == group.unit_index()?.into(),
            "two methods disagree on an index of units",
        )?;
        let fundamental = kernel[1..].iter().map(|row| field.unit(row)).collect();
        let lattice = UnitLattice::new(Arc::clone(&field.ideals().integers), fundamental);
        let mut exponents = vec![kernel[0].clone()];
        exponents.extend(
            lattice
                .change
                .iter()
                .map(|row| combination(row, &kernel[1..])),
        );
        Ok(Self {
            sylows,
            form,
            exponents,
            lattice,
        })
    }

    /// A generator of an ideal whose class is trivial, reduced by these units: one that is 1 modulo the modulus, or one that
    /// generates it over the order. The ideal is this basis over this denominator.
    pub(crate) fn generator(
        &self,
        group: &RayGroup,
        basis: &[Vector],
        denominator: &IBig,
        workers: &Workers,
    ) -> Result<Powers> {
        let sequence = &group.sequence;
        let field = &sequence.field;
        let count = field.units.len();
        let written = group.write(basis, denominator, workers)?;
        let mut row = vec![IBig::ZERO; count];
        for &index in &self.sylows {
            row.extend(sequence.logarithm_of_number(
                &sequence.residues.sylows[index],
                &written,
                &workers.cancel,
            )?);
        }
        reduce_by(&self.form, &mut row);
        let (on_units, left) = row.split_at_mut(count);
        let is_principal = left
            .iter()
            .chain(&written.decomposed.exponents)
            .all(IBig::is_zero);
        verify(is_principal, "a trivial class has no generator")?;

        let number = written.decomposed.number;
        let excess = self
            .lattice
            .nearest_to(&[number.clone(), field.unit(on_units)].concat());
        for (multiple, unit) in excess.iter().zip(&self.form[1..]) {
            on_units
                .iter_mut()
                .zip(unit)
                .for_each(|(x, y)| *x -= multiple * y);
        }
        Ok([number, field.unit(on_units)].concat())
    }
}
