//! What the name of a column says that its cells hold, and the spelling of the field that a cell gives.

use super::cells::{cells, inside_brackets, is_closed};
use crate::runtime::{Error, Result};

/// A double holds every integer of this many digits exactly.
const EXACT_DIGITS: usize = 15;

/// What a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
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

pub(super) fn content_of(name: &str) -> Option<Content> {
    for (known, content) in NAMES {
        if known.eq_ignore_ascii_case(name) {
            return Some(content);
        }
    }
    None
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_integer(text: &str) -> bool {
    is_digits(text.trim_start_matches(['-', '+']))
}

/// An integer without the `.0` that pandas gives to all of a column in which a value is missing.
pub(super) fn without_point(cell: &str) -> &str {
    let Some(whole) = cell.strip_suffix(".0") else {
        return cell;
    };
    let is_exact = is_integer(whole) && whole.trim_start_matches('-').len() <= EXACT_DIGITS;
    if is_exact { whole } else { cell }
}

/// Whether a cell is like 2024-03-01, which as an expression would be 2020.
pub(super) fn is_date(cell: &str) -> bool {
    cell.split('-').all(is_digits) && cell.split('-').map(str::len).eq([4, 2, 2])
}

/// The integers of a list or a tuple.
pub(super) fn integer_list(cell: &str) -> Option<Vec<&str>> {
    // Python writes a tuple of one as (5,).
    let inner = inside_brackets(cell)?.trim_end_matches(',');
    let items = cells(inner, ',');
    items.iter().all(|item| is_integer(item)).then_some(items)
}

/// Why a cell cannot be taken as it stands, if a spreadsheet or a program may have changed its meaning.
pub(super) fn damage(cell: &str) -> Option<&'static str> {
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
    let mut terms = Vec::new();
    for (degree, coefficient) in coefficients.iter().enumerate() {
        terms.push(format!("({coefficient})*x^{degree}"));
    }
    format!("NumberField({})", terms.join("+"))
}

fn refusal<T>(message: &str) -> Result<T> {
    Err(Error::Invalid(message.to_owned()))
}

/// The number in a cell that should have just one.
fn lone_number(cell: &str) -> Result<&str> {
    if cell.contains([',', ';']) {
        return refusal("write a number with no separators between its digits");
    }
    Ok(without_point(cell))
}

/// The spelling of the field of one radicand, or of a list of them.
fn of_radicands(cell: &str) -> Result<String> {
    let radicands = if let Some(list) = integer_list(cell) {
        list
    } else if let Some(rest) = cell.strip_prefix('[')
        && let Some(list) = rest.strip_suffix(']')
    {
        list.split(',').collect()
    } else {
        vec![lone_number(cell)?]
    };
    Ok(format!("Q(sqrt({}))", radicands.join("),sqrt(")))
}

/// What to parse for a cell, if that is not the cell itself.
pub(super) fn spelling(cell: &str, content: Content) -> Result<Option<String>> {
    if let Some(cause) = damage(cell) {
        return refusal(cause);
    }
    match content {
        Content::Radicand => of_radicands(cell).map(Some),
        Content::Discriminant => Ok(Some(format!("quadclassunit({})", lone_number(cell)?))),
        Content::Name | Content::Polynomial if is_integer(cell) => refusal(
            "a bare integer in this column is ambiguous; name the column discriminant or radicand, or pick another with --input-column",
        ),
        Content::Polynomial if let Some(list) = integer_list(cell) => {
            if list.last() != Some(&"1") {
                return refusal(
                    "the list does not end in 1; if its constant term is first, name the column coeffs",
                );
            }
            Ok(Some(of_coefficients(&list)))
        }
        Content::Coefficients => {
            if !is_closed(cell) {
                return refusal("the list of coefficients is cut off");
            }
            let list = inside_brackets(cell).unwrap_or(cell);
            Ok(Some(of_coefficients(&cells(list, ','))))
        }
        Content::Spelling | Content::Name | Content::Polynomial | Content::Unclear => Ok(None),
    }
}
