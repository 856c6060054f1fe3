//! Rows as statements of PARI/GP, Sage or Magma, with units and ideals as objects of that system.
//!
//! Each row is one line, which appends to the list `fields`.

use crate::cli::common::Format;
use crate::field::Invariants;
use crate::notation::spelling;
use crate::notation::spelling::polynomial as spell;
use crate::ring::{Definition, InRoot, Number, Product, Radical, Representative};
use crate::runtime::{Error, Result};

/// The languages' syntax, as far as it differs.
pub(crate) struct Language {
    format: Format,
    assign: &'static str,
    /// Before and after a row.
    pub(crate) row: [&'static str; 2],
    /// Before and after a column's name, and between columns.
    pub(crate) entry: [&'static str; 3],
    pub(crate) absent: &'static str,
}

static LANGUAGES: [Language; 3] = [
    Language {
        format: Format::Gp,
        assign: "=",
        row: ["listput(~fields, Map(Mat([", "])));"],
        entry: ["\"", "\", ", "; "],
        absent: "\"\"",
    },
    Language {
        format: Format::Sage,
        assign: "=",
        row: ["fields.append({", "})"],
        entry: ["\"", "\": ", ", "],
        absent: "None",
    },
    Language {
        format: Format::Magma,
        assign: ":=",
        row: ["Append(~fields, rec<Row | ", ">);"],
        entry: ["", " := ", ", "],
        absent: "false",
    },
];

impl Format {
    pub(crate) fn language(self) -> Option<&'static Language> {
        LANGUAGES.iter().find(|language| language.format == self)
    }
}

/// A row's field, with each radical of its spellings given a name.
pub(crate) struct Objects<'a> {
    language: &'static Language,
    row: &'a Invariants,
    radicals: Vec<Definition>,
}

impl Language {
    pub(crate) fn preamble(&self, names: &[&str]) -> String {
        match self.format {
            Format::Gp => "fields = List();\n".to_owned(),
            Format::Sage => "x = polygen(QQ, 'x')\nfields = []\n".to_owned(),
            _ => format!(
                "Qx<x> := PolynomialRing(Rationals());\nRow := recformat<{}>;\nfields := [* *];\n",
                names.join(", ")
            ),
        }
    }

    /// PARI silently changes the root of a polynomial that is not monic, so no script is written in one.
    pub(crate) fn check(&self, row: &Invariants) -> Result<()> {
        if row
            .coefficients()
            .last()
            .is_some_and(|leading| leading.is_one())
        {
            return Ok(());
        }
        Err(Error::Invalid(
            "a script with --as-typed needs a monic polynomial with integer coefficients".into(),
        ))
    }

    pub(crate) fn objects<'a>(&'static self, row: &'a Invariants) -> Objects<'a> {
        Objects {
            language: self,
            row,
            radicals: row.radicals(),
        }
    }

    pub(crate) fn polynomial(&self, row: &Invariants) -> String {
        let polynomial = spell(&row.coefficients());
        if self.format == Format::Gp {
            polynomial.replace('x', "'x")
        } else {
            polynomial
        }
    }
}

impl Objects<'_> {
    /// The statements that make the field, its root `a` and the radicals `r1`, `r2`, ….
    pub(crate) fn definitions(&self, with_ideals: bool) -> String {
        let polynomial = self.language.polynomial(self.row);
        let mut text = match self.language.format {
            Format::Gp if with_ideals => format!("a = Mod('x, {polynomial}); K = nfinit(a.mod); "),
            Format::Gp => format!("a = Mod('x, {polynomial}); "),
            Format::Sage => format!("K = NumberField({polynomial}, 'a'); a = K.gen(); "),
            _ => format!("K<a> := NumberField({polynomial}); "),
        };
        for Definition { radical, value } in &self.radicals {
            text += &format!(
                "{} {} {}; ",
                self.name(radical),
                self.language.assign,
                self.value(value)
            );
        }
        text
    }

    /// The root is `a`, and the radicals are `r1`, `r2` and so on.
    fn name(&self, radical: &Radical) -> String {
        match self
            .radicals
            .iter()
            .position(|known| known.radical == *radical)
        {
            Some(index) => format!("r{}", index + 1),
            None => "a".to_owned(),
        }
    }

    fn value(&self, value: &InRoot) -> String {
        let in_root =
            |coefficients: &[_]| self.number(&Number::in_root(coefficients.to_vec(), 1u8.into()));
        match value {
            InRoot::Root => "a".to_owned(),
            InRoot::Linear { trace, scale } => format!("(2*a-{trace})/{scale}"),
            InRoot::Quadratic { trace, scale } => format!("(2*a^2-({trace}))/{scale}"),
            InRoot::Cyclic { a, b, d } => format!("(a^2/({a})-{d})/{b}"),
            InRoot::Quotient {
                numerator,
                denominator,
            } => {
                format!("({})/({})", in_root(numerator), in_root(denominator))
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

    fn number(&self, number: &Number) -> String {
        spelling::number_with(number, &|radical| self.name(radical))
    }

    /// Makes an expression an element of the field, even if it is rational.
    fn element(&self, expression: &str) -> String {
        match self.language.format {
            Format::Gp => format!("a^0*({expression})"),
            Format::Sage => format!("K({expression})"),
            _ => format!("K!({expression})"),
        }
    }

    /// An element, or for a product of powers the system's own unevaluated product.
    fn unit(&self, unit: &Product) -> String {
        if unit.powers().iter().all(|(_, exponent)| exponent.is_one()) {
            return self.element(&spelling::product_with(unit, &|radical| self.name(radical)));
        }
        let factor = |(base, exponent): &(Number, _)| {
            let base = self.element(&format!("({})", self.number(base)));
            format!("{base}, {}", spelling::exponent(exponent))
        };
        let factors: Vec<String> = unit.powers().iter().map(factor).collect();
        match self.language.format {
            Format::Gp => format!("Mat([{}])", factors.join("; ")),
            Format::Sage => format!(
                "Factorization([({})], sort=False, simplify=False)",
                factors.join("), (")
            ),
            _ => format!("[<{}>]", factors.join(">, <")),
        }
    }

    fn generator(&self, generator: &Representative) -> String {
        match generator {
            Representative::Form([a, b, c]) => match self.language.format {
                Format::Gp => format!("Qfb({a}, {b}, {c})"),
                Format::Sage => format!("BinaryQF([{a},{b},{c}])"),
                _ => format!(
                    "BinaryQuadraticForms({})![{a},{b},{c}]",
                    self.row.field.discriminant()
                ),
            },
            Representative::Ideal(numbers) => {
                let numbers = numbers
                    .each_ref()
                    .map(|number| self.element(&self.number(number)))
                    .join(", ");
                match self.language.format {
                    Format::Gp => format!("idealadd(K, {numbers})"),
                    Format::Sage => format!("K.ideal({numbers})"),
                    _ => format!("ideal<MaximalOrder(K) | {numbers}>"),
                }
            }
        }
    }

    fn list(&self, items: impl Iterator<Item = String>) -> String {
        let items = items.collect::<Vec<_>>().join(", ");
        if self.language.format == Format::Magma {
            format!("[* {items} *]")
        } else {
            format!("[{items}]")
        }
    }

    pub(crate) fn units(&self) -> Option<String> {
        let units = self.row.solution.units.as_ref()?;
        Some(self.list(units.iter().map(|unit| self.unit(unit))))
    }

    pub(crate) fn generators(&self) -> Option<String> {
        let generators = self.row.solution.generators.as_ref()?;
        Some(self.list(generators.iter().map(|generator| self.generator(generator))))
    }
}
