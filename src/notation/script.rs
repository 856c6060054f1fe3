//! Spells fields, units and ideals as objects of PARI/GP, Sage or Magma.
//!
//! A script first defines a root `a` of the field's polynomial, and each radical as a rational function `r1`, `r2`, …
//! of that root. Units and ideals are then written in those names, so that the system can compute with them.

use dashu_int::IBig;

use super::spelling;
use crate::ring::{Definition, InRoot, Number, Product, Radical, Representative};
use crate::runtime::{Error, Result};

/// The system that a script is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    Gp,
    Sage,
    Magma,
}

impl Language {
    /// A polynomial in x, from its coefficients with the constant term first.
    pub(crate) fn polynomial(self, coefficients: &[IBig]) -> String {
        self.in_variable(spelling::polynomial(coefficients))
    }

    /// The list of these numbers, each as a polynomial in x.
    pub(crate) fn polynomials(self, numbers: &[Number]) -> String {
        let spell = |number| self.in_variable(spelling::number(number));
        let spelt: Vec<String> = numbers.iter().map(spell).collect();
        self.list(&spelt)
    }

    fn in_variable(self, polynomial: String) -> String {
        match self {
            // In GP, 'x is the variable even if the user has given x a value.
            Self::Gp => polynomial.replace('x', "'x"),
            Self::Sage | Self::Magma => polynomial,
        }
    }

    /// Makes an expression an element of the field, even if it is rational.
    fn element(self, expression: &str) -> String {
        match self {
            Self::Gp => format!("a^0*({expression})"),
            Self::Sage => format!("K({expression})"),
            Self::Magma => format!("K!({expression})"),
        }
    }

    fn list(self, items: &[String]) -> String {
        let items = items.join(", ");
        match self {
            Self::Gp | Self::Sage => format!("[{items}]"),
            Self::Magma => format!("[* {items} *]"),
        }
    }

    fn assignment(self, name: &str, value: &str) -> String {
        match self {
            Self::Gp | Self::Sage => format!("{name} = {value}; "),
            Self::Magma => format!("{name} := {value}; "),
        }
    }
}

/// PARI silently changes the root of a polynomial that is not monic, so no script is written in one.
pub(crate) fn check_monic(coefficients: &[IBig]) -> Result<()> {
    if coefficients.last().is_some_and(IBig::is_one) {
        return Ok(());
    }
    Err(Error::Invalid(
        "a script with --as-typed needs a monic polynomial with integer coefficients".into(),
    ))
}

/// Writes the objects of one field, in which each radical has a name.
pub(crate) struct Script {
    language: Language,
    radicals: Vec<Definition>,
}

impl Script {
    pub(crate) fn new(language: Language, radicals: Vec<Definition>) -> Self {
        Self { language, radicals }
    }

    /// The statements that make the field of this polynomial, its root and its radicals. GP computes the ring of
    /// integers only `with_ideals`, since elements do not need it.
    pub(crate) fn definitions(&self, coefficients: &[IBig], with_ideals: bool) -> String {
        let polynomial = self.language.polynomial(coefficients);
        let mut text = match self.language {
            Language::Gp if with_ideals => {
                format!("a = Mod('x, {polynomial}); K = nfinit(a.mod); ")
            }
            Language::Gp => format!("a = Mod('x, {polynomial}); "),
            Language::Sage => format!("K = NumberField({polynomial}, 'a'); a = K.gen(); "),
            Language::Magma => format!("K<a> := NumberField({polynomial}); "),
        };
        for definition in &self.radicals {
            let name = self.name(&definition.radical);
            let value = self.value(&definition.value);
            text += &self.language.assignment(&name, &value);
        }
        text
    }

    /// The list of these units.
    pub(crate) fn units(&self, units: &[Product]) -> String {
        let spelt: Vec<String> = units.iter().map(|unit| self.unit(unit)).collect();
        self.language.list(&spelt)
    }

    /// The list of these forms or ideals. Magma must be told the `discriminant` of a form.
    pub(crate) fn generators(&self, generators: &[Representative], discriminant: &IBig) -> String {
        let mut spelt = Vec::new();
        for generator in generators {
            spelt.push(match generator {
                Representative::Form([a, b, c]) => match self.language {
                    Language::Gp => format!("Qfb({a}, {b}, {c})"),
                    Language::Sage => format!("BinaryQF([{a},{b},{c}])"),
                    Language::Magma => {
                        format!("BinaryQuadraticForms({discriminant})![{a},{b},{c}]")
                    }
                },
                Representative::Ideal(numbers) => self.ideal(&numbers[..]),
            });
        }
        self.language.list(&spelt)
    }

    /// The root is `a`, and the radicals are `r1`, `r2` and so on.
    fn name(&self, radical: &Radical) -> String {
        for (index, known) in self.radicals.iter().enumerate() {
            if known.radical == *radical {
                return format!("r{}", index + 1);
            }
        }
        "a".to_owned()
    }

    /// A radical in terms of the root and of the radicals before it.
    fn value(&self, value: &InRoot) -> String {
        match value {
            InRoot::Root => "a".to_owned(),
            InRoot::Linear { trace, scale } => format!("(2*a-{trace})/{scale}"),
            InRoot::Quadratic { trace, scale } => format!("(2*a^2-({trace}))/{scale}"),
            InRoot::Cyclic { a, b, d } => format!("(a^2/({a})-{d})/{b}"),
            InRoot::Quotient {
                numerator,
                denominator,
            } => {
                let numerator = self.polynomial_in_root(numerator);
                let denominator = self.polynomial_in_root(denominator);
                format!("({numerator})/({denominator})")
            }
            InRoot::Product {
                first,
                second,
                divisor,
            } => {
                format!("{}*{}/({divisor})", self.name(first), self.name(second))
            }
        }
    }

    fn polynomial_in_root(&self, coefficients: &[IBig]) -> String {
        self.number(&Number::in_root(coefficients.to_vec(), 1u8.into()))
    }

    fn number(&self, number: &Number) -> String {
        spelling::number_with(number, &|radical| self.name(radical))
    }

    /// An element, or for a product of powers the system's own unevaluated product.
    fn unit(&self, unit: &Product) -> String {
        if unit.powers().iter().all(|(_, exponent)| exponent.is_one()) {
            let product = spelling::product_with(unit, &|radical| self.name(radical));
            return self.language.element(&product);
        }
        let mut factors = Vec::new();
        for (base, exponent) in unit.powers() {
            let base = self.language.element(&format!("({})", self.number(base)));
            factors.push(format!("{base}, {}", spelling::exponent(exponent)));
        }
        match self.language {
            Language::Gp => format!("Mat([{}])", factors.join("; ")),
            Language::Sage => format!(
                "Factorization([({})], sort=False, simplify=False)",
                factors.join("), (")
            ),
            Language::Magma => format!("[<{}>]", factors.join(">, <")),
        }
    }

    /// The ideal that two numbers generate.
    fn ideal(&self, numbers: &[Number]) -> String {
        let mut elements = Vec::new();
        for number in numbers {
            elements.push(self.language.element(&self.number(number)));
        }
        let elements = elements.join(", ");
        match self.language {
            Language::Gp => format!("idealadd(K, {elements})"),
            Language::Sage => format!("K.ideal({elements})"),
            Language::Magma => format!("ideal<MaximalOrder(K) | {elements}>"),
        }
    }
}
