//! The names of moduli and orders. Their generators come from Hermite's form on the powers of the field's own root, so they
//! do not depend on how they were typed.

use std::hash::{Hash, Hasher};

use dashu_base::Abs;
use dashu_int::IBig;

use super::refinement::Refinement;
use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::hermite::hermite_form;
use crate::algebra::matrices::linear::Vector;
use crate::arith::integer::push_big;
use crate::class_group::Solution;
use crate::families::Member;
use crate::notation::{Named, named, spelling};
use crate::ring::Number;
use crate::ring::suborder::Suborder;

impl Refinement {
    /// The basis of a lattice in which the degrees in x are 0, 1, 2 and so on. The lattice holds `multiple` times all integers.
    fn canonical_basis(&self, basis: &[Vector], multiple: &IBig) -> Vec<Vector> {
        let x = &self.base.arithmetic.x;
        let denominator = (&x.denominator).abs();
        let numerators = basis.iter().map(|row| combination(row, &x.basis));
        let form = hermite_form(numerators, basis.len(), &(multiple * &denominator));
        let integer = |row: &Vector| {
            combination(row, &x.powers)
                .into_iter()
                .map(|c| c / &denominator)
                .collect()
        };
        form.iter().map(integer).collect()
    }

    fn is_rational(&self) -> bool {
        self.modulus.ideal.is_rational()
    }

    /// Generators of the modulus or the conductor: its least integer, and each further row that those before it do not give.
    fn generators_of_ideal(&self) -> Vec<Vector> {
        let ideals = &self.base.arithmetic.ideals;
        let ideal = &self.modulus.ideal;
        let rows = self.canonical_basis(ideal.basis(), ideal.minimum());
        [
            ideal.basis()[..1].to_vec(),
            ideals.further_generators(ideal.minimum(), rows),
        ]
        .concat()
    }

    /// The same for an order. The row of degree 1 generates the field.
    fn generators_of_order(&self, order: &Suborder) -> Vec<Vector> {
        let algebra = self.base.arithmetic.algebra();
        let mut generators = Vec::new();
        let mut generated: Option<Suborder> = None;
        for row in self
            .canonical_basis(&order.basis, &order.index)
            .split_off(1)
        {
            generated = match generated {
                Some(ring) if ring.contains(&row) => Some(ring),
                _ => {
                    generators.push(row);
                    Suborder::generated_by(algebra, &generators)
                }
            };
        }
        generators
    }

    fn numbers(&self, integers: Vec<Vector>) -> impl Iterator<Item = Number> {
        integers
            .into_iter()
            .map(|integer| self.base.integer(integer))
    }

    fn spell(&self, integers: Vec<Vector>) -> String {
        let spelt: Vec<String> = self
            .numbers(integers)
            .map(|number| spelling::number(&number))
            .collect();
        spelt.join(",")
    }

    /// Generators of an order's conductor.
    pub(crate) fn conductor_ideal(&self) -> Option<Vec<Number>> {
        self.order
            .as_ref()
            .map(|_| self.numbers(self.generators_of_ideal()).collect())
    }

    /// A basis over Z of an order.
    pub(crate) fn order_basis(&self) -> Option<Vec<Number>> {
        self.order
            .as_ref()
            .map(|order| self.numbers(order.basis.clone()).collect())
    }

    fn write_modulus(&self, out: &mut String) {
        let arithmetic = &self.base.arithmetic;
        let places = self.modulus.places;
        let has_some_places = places != 0 && places != arithmetic.integers().all_real_places();
        let is_rational = self.is_rational();
        // Above degree 2, numbers and places refer to the root of the polynomial.
        if self.degree() > 2 && (has_some_places || !is_rational) {
            out.push_str(&spelling::polynomial(&self.polynomial()));
        } else {
            out.push_str(self.base.name());
        }
        out.push_str(" mod ");
        if is_rational {
            push_big(out, self.modulus.ideal.minimum());
        } else {
            *out += &format!("({})", self.spell(self.generators_of_ideal()));
        }
        if has_some_places {
            for (place, number) in arithmetic
                .ideals
                .places_by(&arithmetic.x.powers[1])
                .into_iter()
                .zip(1..)
            {
                if places >> place & 1 == 1 {
                    *out += &format!("*oo{number}");
                }
            }
        } else if places != 0 {
            out.push_str("*oo");
        }
    }
}

impl Named for Refinement {
    fn write_name(&self, out: &mut String) {
        match &self.order {
            Some(order) => {
                let generators = self.spell(self.generators_of_order(order));
                *out += &format!(
                    "Z[{generators}] in {}",
                    spelling::polynomial(&self.polynomial())
                );
            }
            None => self.write_modulus(out),
        }
    }

    fn name_has_comma(&self) -> bool {
        self.name().contains(',')
    }

    fn kind(&self) -> String {
        let field = named(&self.base.field).kind();
        let article = if field.starts_with(['a', 'i']) {
            "an"
        } else {
            "a"
        };
        match self.index() {
            Some(index) => format!("order of index {index} in {article} {field}"),
            None => format!("ray classes of {article} {field}"),
        }
    }

    fn particulars(&self, solution: &Solution) -> Vec<(&'static str, String)> {
        let mut lines = vec![("field", self.base.name().to_owned())];
        if self.order.is_some() {
            lines.push((
                "conductor ideal",
                format!("({})", self.spell(self.generators_of_ideal())),
            ));
        } else {
            lines.push(("norm of the modulus", self.modulus.ideal.norm().to_string()));
        }
        if let (Some(h), Some(relative)) = (&solution.class_number, &solution.relative_class_number)
        {
            lines.push(("field's class number", (h / relative).to_string()));
        }
        lines
    }
}

impl PartialEq for Refinement {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Refinement {}

impl Hash for Refinement {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.modulus.ideal.minimum().hash(state);
    }
}
