//! The ring that the roots of the tower generate, where they are integers.

use dashu_int::IBig;

use super::element::Element;
use super::levels::RadicalField;
use crate::algebra::matrices::linear::Vector;
use crate::algebra::radicals::exact::{Arithmetic, Fuel};

impl RadicalField {
    /// All the coordinates of a number, if they are integers.
    pub(crate) fn integer_coordinates(&self, number: &Element) -> Option<Vector> {
        let mut coordinates = vec![IBig::ZERO; self.degree()];
        for (integer, rational) in coordinates.iter_mut().zip(&number.0) {
            *integer = rational.is_int().then(|| rational.trunc())?;
        }
        Some(coordinates)
    }

    /// For each element of the tower's basis, its products with all of them; if their coordinates are integers.
    pub(crate) fn multiplication_table(&mut self) -> Option<Vec<Vec<Vector>>> {
        self.fuel = Fuel::ample();
        let mut table: Vec<Vec<Vector>> = Vec::new();
        for i in 0..self.degree() {
            let mut products: Vec<Vector> =
                table.iter().map(|earlier| earlier[i].clone()).collect();
            for j in i..self.degree() {
                let product = self.mul(&Element::basis(i), &Element::basis(j)).ok()?;
                products.push(self.integer_coordinates(&product)?);
            }
            table.push(products);
        }
        Some(table)
    }
}
