//! Follows the statements of a line pasted from Sage, PARI, Magma or Oscar, of which the last gives the field.
//!
//! No statement is passed over. An earlier one declares the rationals or polynomials over them, which changes nothing,
//! or else names a value, which must then be used.

use super::lexer::check_length;
use super::statement::{Call, Statement, is_name, is_name_part, statements};
use super::syntax::invalid;
use crate::runtime::{Error, Result};

/// Far more than it takes to define one field.
const MOST_STATEMENTS: usize = 32;

/// Q, and Z, whose polynomials are read alike.
const RATIONALS: [&str; 10] = [
    "Q",
    "QQ",
    "Z",
    "ZZ",
    "FlintQQ",
    "FlintZZ",
    "Rationals()",
    "RationalField()",
    "Integers()",
    "IntegerRing()",
];

/// Keyword arguments that name or embed a generator, or choose an algorithm. None changes a ring.
const HARMLESS_KEYWORDS: [&str; 21] = [
    "name",
    "names",
    "var",
    "latex_name",
    "latex_names",
    "embedding",
    "bracket",
    "check",
    "cached",
    "sparse",
    "order",
    "implementation",
    "structure",
    "assume_disc_small",
    "maximize_at_primes",
    "precision",
    "prec",
    "Check",
    "Abs",
    "Global",
    "Sparse",
];

/// Whether it is a quoted name or a symbol, or a list of those.
fn is_quoted_name(text: &str) -> bool {
    let is_string =
        |quote| text.split(quote).count() == 3 && text.starts_with(quote) && text.ends_with(quote);
    if is_string('"') || is_string('\'') {
        return true;
    }
    let text = text.trim_start_matches(['(', '[', ' ']);
    text.starts_with(['\'', '"', ':'])
        && text
            .chars()
            .all(|c| is_name_part(c) || "'\":,\\ )]".contains(c))
}

#[derive(PartialEq)]
enum Meaning {
    Rationals,
    /// A ring of polynomials over Q, or its variable.
    Polynomials,
    Value(String),
}

struct Binding {
    name: String,
    meaning: Meaning,
    is_used: bool,
}

/// The names that earlier statements have given a meaning.
#[derive(Default)]
pub(crate) struct Scope {
    bindings: Vec<Binding>,
}

impl Scope {
    /// Takes in all statements but the last, and gives the value of that.
    pub(crate) fn run(&mut self, text: &str) -> Result<String> {
        let mut statements = statements(text);
        if statements.len() > MOST_STATEMENTS {
            return Err(Error::Limit(format!(
                "there are too many statements: the limit is {MOST_STATEMENTS}"
            )));
        }
        let Some(last) = statements.pop() else {
            return invalid("the input is empty");
        };
        for statement in &statements {
            self.declare(&Statement::read(statement)?)?;
        }
        let last = Statement::read(&last)?;
        if let [name] = last.targets[..]
            && self.may_be_equation(name, last.value)
        {
            return invalid(format!(
                "'{name:.30}' is on both sides of '='; write an equation with 0 on its right"
            ));
        }
        Ok(last.value.to_owned())
    }

    /// `Q = Q(i)` and `K.<x> = NumberField(x^2+1)` are assignments, but `x = x^2-1` may well be an equation.
    fn may_be_equation(&self, name: &str, value: &str) -> bool {
        let is_call =
            Call::read(value).is_some_and(|call| call.name.len() > 1 && is_name(call.name));
        let may_be_variable =
            name != "Q" && matches!(self.meaning(name), None | Some(Meaning::Polynomials));
        let mut words = value.split(|c: char| !is_name_part(c));
        let is_on_right = words.any(|word| word.trim_start_matches(char::is_numeric) == name);
        !is_call && may_be_variable && is_on_right
    }

    fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.bindings
            .iter()
            .rfind(|binding| binding.name == name)
            .map(|binding| &binding.meaning)
    }

    fn bind(&mut self, name: &str, meaning: Meaning) {
        let is_used = !matches!(meaning, Meaning::Value(_));
        self.bindings.push(Binding {
            name: name.to_owned(),
            meaning,
            is_used,
        });
    }

    fn declare(&mut self, statement: &Statement) -> Result<()> {
        let value = statement.value;
        if self.declares_polynomials(value)? {
            for name in &statement.targets {
                self.bind(name, Meaning::Polynomials);
            }
            return Ok(());
        }
        match statement.targets[..] {
            [] => return invalid("an earlier statement assigns nothing; give one field at a time"),
            [name] if self.is_rationals(value) => self.bind(name, Meaning::Rationals),
            [name] => {
                let value = self.expanded(value)?;
                self.bind(name, Meaning::Value(value));
            }
            _ => return other_base(value),
        }
        Ok(())
    }

    pub(crate) fn is_rationals(&self, ring: &str) -> bool {
        let ring = ring.trim();
        match self.meaning(ring) {
            Some(meaning) => *meaning == Meaning::Rationals,
            None => RATIONALS.contains(&ring.replace(' ', "").as_str()),
        }
    }

    /// Whether the value is a ring of polynomials over Q, or a variable. One over another ring is an error.
    fn declares_polynomials(&self, value: &str) -> Result<bool> {
        let is_ring = |name: &str| self.meaning(name) == Some(&Meaning::Polynomials);
        if let Some((base, names)) = value
            .strip_suffix(']')
            .and_then(|value| value.rsplit_once('['))
            && (names.trim().is_empty()
                || is_quoted_name(names)
                || (is_name(names) && self.is_rationals(base)))
        {
            return if self.is_rationals(base) {
                Ok(true)
            } else {
                other_base(base)
            };
        }
        if let Some((ring, "0" | "1" | "gen()")) = value.split_once('.') {
            return Ok(is_ring(ring));
        }
        let Some(call) = Call::read(value) else {
            return Ok(false);
        };
        match call.name {
            "PolynomialRing" | "polynomial_ring" | "polygen" if !self.is_rationals(call.first) => {
                return other_base(call.first);
            }
            "PolynomialRing" | "polynomial_ring" | "polygen" => {}
            "var" if is_quoted_name(call.first) => {}
            "gen" if is_ring(call.first) => {}
            _ => return Ok(false),
        }
        if !matches!(call.suffix, "" | ".gen()" | ".0" | ".1" | ".objgen()") {
            return invalid(format!(
                "cannot read '{:.30}' after {}(...)",
                call.suffix, call.name
            ));
        }
        for argument in &call.others {
            // A number says how many variables there are.
            if argument.parse::<u8>().is_err() {
                self.check_option(call.name, argument)?;
            }
        }
        Ok(true)
    }

    /// Passes an argument that only names a generator, or chooses how to compute.
    pub(crate) fn check_option(&self, function: &str, argument: &str) -> Result<()> {
        let is_harmless = match argument.split_once('=') {
            Some((keyword, _)) => HARMLESS_KEYWORDS.contains(&keyword.trim_end_matches([':', ' '])),
            None if is_name(argument) => match self.meaning(argument) {
                Some(meaning) => *meaning == Meaning::Polynomials,
                // A capital such as K is likely to be a base field.
                None => {
                    argument.chars().all(char::is_lowercase)
                        || ["X", "Y", "T", "True", "False", "None"].contains(&argument)
                }
            },
            None => is_quoted_name(argument),
        };
        if is_harmless {
            return Ok(());
        }
        invalid(format!(
            "cannot read the argument '{argument:.30}' of {function}, which could change the field"
        ))
    }

    fn use_value(&mut self, name: &str) -> Option<String> {
        let binding = self
            .bindings
            .iter_mut()
            .rfind(|binding| binding.name == name)?;
        let Meaning::Value(value) = &binding.meaning else {
            return None;
        };
        binding.is_used = true;
        Some(value.clone())
    }

    /// The text, with each name of a value replaced by that value.
    pub(crate) fn expanded(&mut self, text: &str) -> Result<String> {
        if let Some(value) = self.use_value(text.trim()) {
            return Ok(value);
        }
        let mut expanded = String::new();
        let mut rest = text;
        while let Some(start) = rest.find(|c: char| c.is_alphabetic() || c == '_') {
            expanded.push_str(&rest[..start]);
            let after = rest[start..].trim_start_matches(is_name_part);
            let name = &rest[start..rest.len() - after.len()];
            match self.use_value(name) {
                // f(2) is no product, and 1e+5 holds no name.
                Some(_)
                    if after.trim_start().starts_with(['(', '[', '.'])
                        || expanded.ends_with(char::is_numeric) =>
                {
                    return invalid(format!(
                        "'{name:.30}' was assigned a value, and can only stand between operators"
                    ));
                }
                Some(value) => expanded.push_str(&format!("({value})")),
                None => expanded.push_str(name),
            }
            check_length(&expanded)?;
            rest = after;
        }
        Ok(expanded + rest)
    }

    /// Refuses a value that the field does not depend on, since two fields on a line are not one.
    pub(crate) fn check_all_used(&self) -> Result<()> {
        match self.bindings.iter().find(|binding| !binding.is_used) {
            Some(binding) => invalid(format!(
                "'{:.30}' is assigned but not used; give one field at a time",
                binding.name
            )),
            None => Ok(()),
        }
    }
}

pub(crate) fn other_base<T>(ring: &str) -> Result<T> {
    Err(Error::Unsupported(format!(
        "the base ring '{:.40}' is not supported; give a polynomial over Q, or write like Q(i)[x]/(x^2-3)",
        ring.trim()
    )))
}
