//! Gaussian elimination over Q on numbers of the tower: coordinates, inverses, minimal polynomials, primitive elements.

use dashu_ratio::RBig;

use super::element::Element;
use super::levels::RadicalField;
use crate::algebra::radicals::exact::Arithmetic;
use crate::runtime::{Result, verify};

/// A row of Gaussian elimination, with the combination of the first vectors that has gone into it.
struct Row {
    vector: Vec<RBig>,
    combination: Vec<RBig>,
}

impl Row {
    /// One of the first vectors, at its place among them.
    fn at(place: usize, number: Element) -> Self {
        Self {
            vector: number.0,
            combination: Element::basis(place).0,
        }
    }

    /// A vector that is to be written in terms of the first ones.
    fn outside(number: Element) -> Self {
        Self {
            vector: number.0,
            combination: Vec::new(),
        }
    }
}

/// A number with its minimal polynomial over Q.
pub(crate) struct Algebraic {
    number: Element,
    /// Monic, and constant term first.
    pub(crate) polynomial: Vec<RBig>,
    /// A basis of the span of its powers, in echelon form.
    rows: Vec<Row>,
}

impl Algebraic {
    pub(crate) fn number(&self) -> &Element {
        &self.number
    }

    pub(crate) fn degree(&self) -> usize {
        self.rows.len()
    }
}

impl RadicalField {
    /// Clears from `row` the last coordinate of each of the `rows`, and says whether nothing is left.
    fn eliminate(&self, row: &mut Row, rows: &[Row]) -> Result<bool> {
        for earlier in rows {
            let pivot = earlier.vector.len() - 1;
            if let Some(entry) = row.vector.get(pivot)
                && !entry.is_zero()
            {
                let factor = -entry / &earlier.vector[pivot];
                self.add_multiple(&mut row.vector, &factor, &earlier.vector)?;
                self.add_multiple(&mut row.combination, &factor, &earlier.combination)?;
            }
        }
        while row.vector.last().is_some_and(RBig::is_zero) {
            row.vector.pop();
        }
        Ok(row.vector.is_empty())
    }

    /// The coordinates of a number in some independent ones, if it is in their span over Q.
    pub(crate) fn coordinates(
        &self,
        number: &Element,
        basis: &[Element],
    ) -> Result<Option<Vec<RBig>>> {
        let mut rows = Vec::new();
        for (place, element) in basis.iter().enumerate() {
            let mut row = Row::at(place, element.clone());
            let is_dependent = self.eliminate(&mut row, &rows)?;
            verify(!is_dependent, "a basis is dependent")?;
            rows.push(row);
        }
        let mut row = Row::outside(Self::negated(number));
        let is_in_span = self.eliminate(&mut row, &rows)?;
        Ok(is_in_span.then_some(row.combination))
    }

    /// 1/a, for a ≠ 0. The multiples of a by a basis span the least level that holds it, so they give 1.
    pub(super) fn solve_for_inverse(&self, a: &Element) -> Result<Element> {
        let level = self.level_of(a.0.len());
        let degree = level.map_or(1, |level| self.levels[level].degree());
        let mut rows = Vec::new();
        for place in 0..degree {
            let multiple = self.mul(a, &Element::basis(place))?;
            let mut row = Row::at(place, multiple);
            let is_dependent = self.eliminate(&mut row, &rows)?;
            verify(!is_dependent, "a tower of radicals is not a field")?;
            rows.push(row);
        }
        let mut row = Row::outside(Element::integer(-1));
        self.eliminate(&mut row, &rows)?;
        Ok(Element::new(row.combination))
    }

    /// Finds the first linear relation among the powers of a number.
    pub(super) fn algebraic(&self, number: &Element) -> Result<Algebraic> {
        let mut rows = Vec::new();
        let mut power = Element::integer(1);
        loop {
            let mut row = Row::at(rows.len(), power.clone());
            if self.eliminate(&mut row, &rows)? {
                return Ok(Algebraic {
                    number: number.clone(),
                    polynomial: row.combination,
                    rows,
                });
            }
            rows.push(row);
            power = self.mul(&power, number)?;
        }
    }

    /// A number that generates the same field as all the `generators`. It is the first of them, if that will do.
    pub(crate) fn primitive_element(&self, generators: &[Element]) -> Result<Algebraic> {
        let mut primitive = self.algebraic(generators.first().unwrap_or(&Element::integer(0)))?;
        for generator in generators {
            // Q(a, b) is Q(a + tb) for all but finitely many t, and it is so exactly when that field holds b.
            loop {
                let mut row = Row::outside(generator.clone());
                if self.eliminate(&mut row, &primitive.rows)? {
                    break;
                }
                primitive = self.algebraic(&self.add(&primitive.number, generator)?)?;
            }
        }
        Ok(primitive)
    }

    /// A generator over Q of the whole tower, whose last level may be only a product of fields.
    pub(super) fn generator_of_tower(&self) -> Result<Algebraic> {
        // All but finitely many t will do in Σ t^k·(the root k levels from the top).
        let mut t = 0;
        loop {
            let mut sum = Element::integer(0);
            for level in &self.levels {
                sum = self.add(&self.mul(&sum, &Element::integer(t))?, &level.generator())?;
            }
            let candidate = self.algebraic(&sum)?;
            if candidate.degree() == self.degree() {
                return Ok(candidate);
            }
            t += 1;
        }
    }
}
