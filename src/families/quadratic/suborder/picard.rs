//! The Picard group of an order, presented by the exact sequence that ties it to its field.
//!
//! The generators are those of the field's class group, those of G = (O/f)^×/(Z/f)^×, and for the narrow group the class
//! of √D. The relations are those of G, one for the fundamental unit, and one for each generator of the field's group.

use dashu_int::{IBig, UBig};

use super::lattices::Lattices;
use super::residues::Component;
use crate::algebra::groups::relations::{Cyclic, cyclic_factors};
use crate::families::quadratic::large::form::BigForm;
use crate::families::quadratic::residue_ring::{ONE, Residue, Ring};
use crate::ring::Representative;
use crate::runtime::{Cancel, Result};

/// The total length of the cycles that may be walked step by step, which takes about a second.
const LONGEST_WALK: f64 = 3e6;

/// What is known of the field.
pub(super) struct FieldData {
    pub(super) ring: Ring,
    /// A generator of each cyclic factor of the class group, with its order.
    pub(super) classes: Vec<(BigForm, UBig)>,
    /// A generator of the units modulo ±1, as a residue modulo f.
    pub(super) unit: Residue,
    pub(super) unit_norm: i8,
    /// It is 0 for an imaginary field.
    pub(super) regulator: f64,
}

pub(super) struct Picard<'a> {
    lattices: &'a Lattices<'a>,
    field: &'a FieldData,
    components: &'a [Component],
    /// The first generators, each as a power of an ideal of the order.
    ideals: Vec<(BigForm, UBig)>,
    /// The columns are the ideals, then the generators of the components, and last the class of √D.
    rows: Vec<Vec<IBig>>,
}

impl<'a> Picard<'a> {
    /// The last column is right only if `narrow` is set. Nothing, if a logarithm or a walk would take too long.
    pub(super) fn new(
        lattices: &'a Lattices<'a>,
        field: &'a FieldData,
        components: &'a [Component],
        narrow: bool,
        cancel: &Cancel,
    ) -> Result<Option<Self>> {
        let mut picard = Self {
            lattices,
            field,
            components,
            ideals: Vec::new(),
            rows: Vec::new(),
        };
        let is_complete = picard.add_unit(cancel)? && picard.add_classes(narrow, cancel)?;
        picard.add_components();
        Ok(is_complete.then_some(picard))
    }

    fn width(&self) -> usize {
        let of_components: usize = self
            .components
            .iter()
            .map(|component| component.generators().len())
            .sum();
        self.field.classes.len() + of_components + 1
    }

    /// The relations of G, and that of the class of √D.
    fn add_components(&mut self) {
        let width = self.width();
        let mut start = self.field.classes.len();
        let blocks = self
            .components
            .iter()
            .map(Component::relations)
            .chain([vec![vec![IBig::from(2)]]]);
        for block in blocks {
            let size = block.len();
            for relation in block {
                let mut row = vec![IBig::ZERO; start];
                row.extend(relation);
                row.resize(width, IBig::ZERO);
                self.rows.push(row);
            }
            start += size;
        }
    }

    /// Whether no other generator has an order that the prime of this component divides.
    fn stands_alone(&self, component: &Component) -> bool {
        let prime = &component.prime;
        let sharing = self
            .components
            .iter()
            .filter(|other| other.prime == *prime)
            .count();
        let divides_class = self
            .field
            .classes
            .iter()
            .any(|(_, order)| (order % prime).is_zero());
        sharing == 1 && !divides_class && *prime != UBig::from(2u8)
    }

    fn add_unit(&mut self, cancel: &Cancel) -> Result<bool> {
        let mut row = vec![IBig::ZERO; self.field.classes.len()];
        for component in self.components {
            let logarithm = if self.stands_alone(component) {
                component.logarithm_of_subgroup(&self.field.unit, cancel)?
            } else {
                component.logarithm(&self.field.unit, cancel)?
            };
            let Some(logarithm) = logarithm else {
                return Ok(false);
            };
            row.extend(logarithm);
        }
        row.push((self.field.unit_norm < 0).into());
        self.rows.push(row);
        Ok(true)
    }

    /// A generator of order n in the field's group is raised to the part m of 2ψ(f) that is prime to n. Its n-th power
    /// then lies in the components whose primes divide n, and the others need no logarithm.
    fn add_classes(&mut self, narrow: bool, cancel: &Cancel) -> Result<bool> {
        let mut walked = 0.0;
        for (index, (class, order)) in self.field.classes.iter().enumerate() {
            let meets = |component: &Component| (order % &component.prime).is_zero();
            let is_even = order % 2u8 == 0;
            let mut others = UBig::ONE;
            for component in self.components {
                if !meets(component) {
                    others *= &component.order;
                }
            }
            let multiplier = if is_even { others } else { others * 2u8 };
            let ideal = self.lattices.contract(class);

            let mut row = vec![IBig::ZERO; self.field.classes.len()];
            row[index] = -IBig::from(order.clone());
            if self.components.iter().any(meets) || (narrow && is_even) {
                walked += self.field.regulator;
                if walked > LONGEST_WALK {
                    return Ok(false);
                }
                // Two steps round a cycle cover at least log 2, and a reduction takes fewer steps than D has bits.
                let most_steps = 3 * self.field.regulator as u64 + 2000;
                let power = self
                    .lattices
                    .residue_of_power(&ideal, order, most_steps, cancel)?;
                for component in self.components {
                    let residue = if meets(component) { &power.ideal } else { &ONE };
                    let Some(logarithm) = component.logarithm(residue, cancel)? else {
                        return Ok(false);
                    };
                    row.extend(logarithm.into_iter().map(|exponent| exponent * &multiplier));
                }
                row.push((power.has_negative_norm && is_even).into());
            }
            row.resize(self.width(), IBig::ZERO);
            self.rows.push(row);
            self.ideals.push((ideal, multiplier));
        }
        Ok(true)
    }

    /// The cyclic factors of the Picard group, whose order is h.
    pub(super) fn factors(&self, h: &UBig, cancel: &Cancel) -> Result<Vec<Cyclic>> {
        let width = self.width() - 1;
        let rows: Vec<Vec<IBig>> = self.rows.iter().map(|row| row[..width].to_vec()).collect();
        cyclic_factors(&rows, width, h, cancel)
    }

    /// The cyclic factors of the narrow group, which has this order.
    pub(super) fn narrow_factors(&self, order: &UBig, cancel: &Cancel) -> Result<Vec<Cyclic>> {
        cyclic_factors(&self.rows, self.width(), order, cancel)
    }

    /// A reduced form in the class with these exponents on the columns.
    pub(super) fn form(&self, exponents: &[(usize, UBig)]) -> Representative {
        let f = &self.lattices.f;
        let mut generators = Vec::new();
        for component in self.components {
            for generator in component.generators() {
                generators.push((component, generator));
            }
        }
        let mut powers = Vec::new();
        let mut residue = ONE;
        for (column, exponent) in exponents {
            if let Some((ideal, multiplier)) = self.ideals.get(*column) {
                powers.push((ideal.clone(), exponent * multiplier));
            } else {
                let (component, generator) = &generators[column - self.ideals.len()];
                let power = component.spread_power(generator, exponent, f);
                residue = self.field.ring.mul(&residue, &power, f);
            }
        }
        powers.push((self.lattices.of_residue(&residue), UBig::ONE));
        let forms = &self.lattices.order;
        forms.representative(forms.product(&powers))
    }
}
