//! Reads a call that makes a field in Sage, PARI, Magma or Oscar. Each argument is read, or known to change nothing.

use super::lexer::split_outside_brackets;
use super::scope::{Scope, other_base};
use super::statement::Call;
use super::syntax::{Expression, Names, Spelling, invalid, parse};
use crate::runtime::{Error, Result};

/// As in `bnfinit(nfinit(polcyclo(5)))`, with room to spare.
const MOST_NESTED_CALLS: usize = 5;

/// What a function makes of its first argument.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Radicand,
    Discriminant,
    Cyclotomic,
    RealCyclotomic,
    Field,
    EquationOrder,
}

fn kind(function: &str) -> Option<Kind> {
    Some(match function {
        "QuadraticField" | "quadratic_field" => Kind::Radicand,
        "quadclassunit" | "qfbclassno" | "quadpoly" | "quadregulator" => Kind::Discriminant,
        "CyclotomicField" | "cyclotomic_field" => Kind::Cyclotomic,
        "polcyclo" | "cyclotomic_polynomial" | "CyclotomicPolynomial" => Kind::Cyclotomic,
        "cyclotomic_real_subfield" => Kind::RealCyclotomic,
        "NumberField" | "number_field" | "nfinit" | "bnfinit" => Kind::Field,
        "EquationOrder" | "equation_order" => Kind::EquationOrder,
        _ if function.ends_with(".extension") => Kind::Field,
        _ => return None,
    })
}

/// Whether the argument is one of PARI's flags or lists of tuning parameters, which change only the method.
fn is_tuning(function: &str, argument: &str) -> bool {
    let argument = ["flag=", "tech="]
        .iter()
        .find_map(|keyword| argument.strip_prefix(keyword))
        .unwrap_or(argument);
    let is_list = argument.starts_with('[')
        && argument
            .chars()
            .all(|c| c.is_ascii_digit() || "[]., ".contains(c));
    match function {
        "nfinit" | "bnfinit" => is_list || matches!(argument.as_bytes(), [] | [b'0'..=b'9']),
        // Its flag 1 asks for the narrow class group.
        "quadclassunit" => is_list || matches!(argument, "" | "0"),
        "qfbclassno" => matches!(argument, "" | "0" | "1"),
        _ => argument.is_empty(),
    }
}

/// An expression in which square brackets only group.
pub(crate) fn parse_bracketed(text: &str, names: Names) -> Result<Expression> {
    parse(&with_round_brackets(text)?, names)
}

/// Refuses square brackets that could hold a list, a subscript or the index of a root, and makes the others round.
pub(crate) fn with_round_brackets(text: &str) -> Result<String> {
    for (place, _) in text.match_indices('[') {
        let before = text[..place].trim_end();
        if before.ends_with(|c: char| c.is_ascii_digit()) {
            return invalid("a list follows a number; give one field at a time");
        }
        if before.ends_with("sqrt") || before.ends_with("Sqrt") {
            let after = text[place..]
                .split_once(']')
                .map_or("", |(_, after)| after.trim_start());
            if after.starts_with(|c: char| c == '(' || c.is_ascii_digit()) {
                return invalid(
                    "sqrt[n](a) could be a product or a root; write a^(1/n) or \\sqrt[n]{a}",
                );
            }
        } else if before.ends_with(char::is_alphabetic)
            && !before.ends_with("zeta")
            && !before.ends_with("cbrt")
        {
            return invalid(
                "square brackets after a name could be a subscript or make a ring; write a product with *",
            );
        }
    }
    Ok(text.replace('[', "(").replace(']', ")"))
}

/// What the text makes, if it is a call of a constructor.
pub(crate) fn read(text: &str, scope: &mut Scope) -> Result<Option<Spelling>> {
    read_nested(text, scope, 0)
}

/// Refuses a call in which anything but the first argument could change the field.
fn check_rest_of_call(call: &Call, scope: &Scope) -> Result<()> {
    if let Some(base) = call.name.strip_suffix(".extension")
        && !scope.is_rationals(base)
    {
        return other_base(base);
    }
    if !call.suffix.is_empty() {
        return invalid(format!(
            "cannot read '{:.30}' after {:.30}(...); give only the field",
            call.suffix, call.name
        ));
    }
    for argument in &call.others {
        if !is_tuning(call.name, argument) {
            scope.check_option(call.name, argument)?;
        }
    }
    Ok(())
}

fn read_nested(text: &str, scope: &mut Scope, depth: usize) -> Result<Option<Spelling>> {
    let Some(call) = Call::read(text) else {
        return Ok(None);
    };
    let Some(kind) = kind(call.name) else {
        return Ok(None);
    };
    if depth == MOST_NESTED_CALLS {
        return Err(Error::Limit(format!(
            "calls are nested too deeply: the limit is {MOST_NESTED_CALLS}"
        )));
    }
    check_rest_of_call(&call, scope)?;
    // Names are replaced once, in the outermost call.
    let first = if depth == 0 {
        scope.expanded(call.first)?
    } else {
        call.first.to_owned()
    };
    let is_oscar = matches!(
        call.name,
        "number_field" | "quadratic_field" | "equation_order"
    );
    if first.contains("//") && !is_oscar {
        return invalid("// rounds down in Sage and divides in Oscar; write /");
    }
    let argument = || parse_bracketed(&first, Names::Variable);
    Ok(Some(match kind {
        Kind::Radicand => Spelling::Radicand(argument()?),
        Kind::Discriminant => Spelling::Discriminant(argument()?),
        Kind::Cyclotomic => Spelling::Cyclotomic {
            order: argument()?,
            is_real: false,
        },
        Kind::RealCyclotomic => Spelling::Cyclotomic {
            order: argument()?,
            is_real: true,
        },
        Kind::EquationOrder => Spelling::EquationOrder(argument()?),
        Kind::Field => match read_nested(&first, scope, depth + 1)? {
            // The field of an order has all its integers.
            Some(Spelling::Discriminant(d)) => Spelling::Radicand(d),
            Some(Spelling::EquationOrder(polynomial)) => Spelling::Polynomials(vec![polynomial]),
            Some(inner) => inner,
            None => polynomials(call.name, &first)?,
        },
    }))
}

/// One polynomial, or a list of them.
fn polynomials(function: &str, text: &str) -> Result<Spelling> {
    let list = text
        .strip_prefix('[')
        .and_then(|list| list.strip_suffix(']'))
        .unwrap_or(text);
    let list = split_outside_brackets(list, ',');
    if list.len() > 1 && function.ends_with("nfinit") {
        return invalid(
            "to PARI a list holds a basis or primes for an order; give only the polynomial",
        );
    }
    let mut polynomials = Vec::new();
    for text in list {
        polynomials.push(parse_bracketed(text, Names::Variable)?);
    }
    Ok(Spelling::Polynomials(polynomials))
}
