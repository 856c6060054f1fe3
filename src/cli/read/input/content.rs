//! What the name of a column says that its cells hold, and the spelling of the field that a cell gives.

use super::cells::{cells, inside_brackets, is_closed};
use crate::runtime::{Error, Result};

/// A double holds every integer of this many digits exactly.
const EXACT_DIGITS: usize = 15;

/// What a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Spelling,
    /// A spelling that is no bare integer, since that could be the number of a row.
    Name,
    /// A name, or the coefficients of a monic polynomial with the constant term first.
    Polynomial,
    /// A list, constant term first.
    Coefficients,
    Discriminant,
    Radicand,
    /// A name such as `d`, which some use for the discriminant and some for the radicand.
    Unclear,
}

const NAMES: [(&str, Content); 14] = [
    ("field", Content::Spelling),
    ("fields", Content::Spelling),
    ("label", Content::Name),
    ("polynomial", Content::Polynomial),
    ("poly", Content::Polynomial),
    ("defining polynomial", Content::Polynomial),
    ("coeffs", Content::Coefficients),
    ("discriminant", Content::Discriminant),
    ("discriminants", Content::Discriminant),
    ("disc", Content::Discriminant),
    ("radicand", Content::Radicand),
    ("radicands", Content::Radicand),
    ("d", Content::Unclear),
    ("m", Content::Unclear),
];

pub(crate) fn content_of(name: &str) -> Option<Content> {
    NAMES
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|&(_, content)| content)
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn is_integer(text: &str) -> bool {
    is_digits(text.trim_start_matches(['-', '+']))
}

/// An integer without the `.0` that pandas gives to all of a column in which a value is missing.
pub(crate) fn without_point(cell: &str) -> &str {
    let is_exact =
        |whole: &&str| is_integer(whole) && whole.trim_start_matches('-').len() <= EXACT_DIGITS;
    cell.strip_suffix(".0").filter(is_exact).unwrap_or(cell)
}

/// Whether a cell is like 2024-03-01, which as an expression would be 2020.
pub(crate) fn is_date(cell: &str) -> bool {
    cell.split('-').all(is_digits) && cell.split('-').map(str::len).eq([4, 2, 2])
}

/// The integers of a list or a tuple.
pub(crate) fn integer_list(cell: &str) -> Option<Vec<&str>> {
    // Python writes a tuple of one as (5,).
    let inner = inside_brackets(cell)?.trim_end_matches(',');
    let items = cells(inner, ',');
    items.iter().all(|item| is_integer(item)).then_some(items)
}

/// Why a cell cannot be taken as it stands, if a spreadsheet or a program may have changed its meaning.
pub(crate) fn damage(cell: &str) -> Option<&'static str> {
    let is_rounded = cell.parse::<f64>().is_ok()
        && (cell.contains("E+") || (cell.contains('.') && cell.contains(['e', 'E'])));
    let in_parentheses = cell
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    if cell.is_empty() {
        Some("the row has no field")
    } else if is_rounded {
        Some("a spreadsheet or a program seems to have rounded this number; save all its digits")
    } else if in_parentheses.is_some_and(is_digits) {
        Some("a spreadsheet's brackets may stand for a minus sign; write the sign")
    } else if cell.contains(char::is_whitespace) && cell.split_whitespace().all(is_integer) {
        Some("there are several numbers here; separate columns by commas or tabs")
    } else if is_date(cell) {
        Some("this is a date, not a field")
    } else {
        None
    }
}

fn of_coefficients(coefficients: &[&str]) -> String {
    let terms: Vec<String> = coefficients
        .iter()
        .enumerate()
        .map(|(k, c)| format!("({c})*x^{k}"))
        .collect();
    format!("NumberField({})", terms.join("+"))
}

/// What to parse for a cell, if that is not the cell itself.
pub(crate) fn spelling(cell: &str, content: Content) -> Result<Option<String>> {
    let refuse = |message: &str| Err(Error::Invalid(message.to_owned()));
    if let Some(cause) = damage(cell) {
        return refuse(cause);
    }
    Ok(Some(match content {
        Content::Radicand if let Some(list) = integer_list(cell) => {
            format!("Q(sqrt({}))", list.join("),sqrt("))
        }
        Content::Radicand
            if let Some(list) = cell
                .strip_prefix('[')
                .and_then(|list| list.strip_suffix(']')) =>
        {
            format!("Q(sqrt({}))", list.replace(',', "),sqrt("))
        }
        Content::Discriminant | Content::Radicand if cell.contains([',', ';']) => {
            return refuse("write a number with no separators between its digits");
        }
        Content::Name | Content::Polynomial if is_integer(cell) => {
            return refuse(
                "a bare integer in this column is ambiguous; name the column discriminant or radicand, or pick another with --input-column",
            );
        }
        Content::Polynomial if let Some(list) = integer_list(cell) => {
            if list.last() != Some(&"1") {
                return refuse(
                    "the list does not end in 1; if its constant term is first, name the column coeffs",
                );
            }
            of_coefficients(&list)
        }
        Content::Coefficients if !is_closed(cell) => {
            return refuse("the list of coefficients is cut off");
        }
        Content::Coefficients => {
            of_coefficients(&cells(inside_brackets(cell).unwrap_or(cell), ','))
        }
        Content::Discriminant => format!("quadclassunit({})", without_point(cell)),
        Content::Radicand => format!("Q(sqrt({}))", without_point(cell)),
        Content::Spelling | Content::Name | Content::Polynomial | Content::Unclear => {
            return Ok(None);
        }
    }))
}
