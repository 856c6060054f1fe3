//! Cuts a line into cells. As a separator, a space stands for a run of two or more.

use std::ops::Range;

use crate::notation::split_outside_brackets;

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    for quote in ['"', '\''] {
        if let Some(rest) = cell.strip_prefix(quote)
            && let Some(inner) = rest.strip_suffix(quote)
        {
            return inner.trim();
        }
    }
    cell
}

fn cells_at(line: &str, spans: Vec<Range<usize>>) -> Vec<&str> {
    spans
        .into_iter()
        .map(|span| unquoted(&line[span]))
        .collect()
}

/// Where the cells lie that runs of spaces separate, outside brackets and quotation marks.
pub(super) fn spans(line: &str) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for word in split_outside_brackets(line, ' ') {
        let end = start + word.len();
        match spans.last_mut() {
            _ if word.is_empty() => {}
            Some(last) if last.end + 1 == start => last.end = end,
            _ => spans.push(start..end),
        }
        start = end + 1;
    }
    spans
}

/// Whether the spaces between two pieces of a line are inside one expression. A sign that touches what follows it
/// begins a cell, so that `x^2+1  -4` is a polynomial and its discriminant.
fn continues(left: &str, right: &str) -> bool {
    let is_joint = |c: char| "+-−*/^=:;".contains(c);
    // Between numbers, a dash on its own is how a table shows a missing value.
    let is_missing_value =
        (right == "-" || left.ends_with("  -")) && !left.contains(char::is_alphabetic);
    let is_signed = right
        .strip_prefix(['+', '-', '−'])
        .is_some_and(|rest| !rest.is_empty() && !rest.starts_with(' '));
    !is_missing_value && (left.ends_with(is_joint) || (right.starts_with(is_joint) && !is_signed))
}

/// The cells that runs of spaces separate, where a run beside an operator separates nothing.
pub(super) fn expressions(line: &str) -> Vec<&str> {
    let mut joined: Vec<Range<usize>> = Vec::new();
    for span in spans(line) {
        match joined.last_mut() {
            Some(last) if continues(&line[last.clone()], &line[span.clone()]) => {
                last.end = span.end
            }
            _ => joined.push(span),
        }
    }
    cells_at(line, joined)
}

pub(super) fn cells(line: &str, separator: char) -> Vec<&str> {
    if separator == ' ' {
        return cells_at(line, spans(line));
    }
    split_outside_brackets(line, separator)
        .into_iter()
        .map(unquoted)
        .collect()
}

/// The separator that cuts a line into the most cells. A comma may also be part of a number, so it yields to a tab
/// between cells, and to as many semicolons.
pub(super) fn separator_of(line: &str) -> char {
    let count = |separator: char| {
        if line.contains(separator) {
            cells(line, separator).len()
        } else {
            1
        }
    };
    let has_inner_tab = line.trim().contains('\t') && count('\t') > 1;
    let is_padded_with_tabs = line.contains(",\t") || line.contains(";\t");
    if has_inner_tab && !is_padded_with_tabs {
        return '\t';
    }
    // Of equal counts, the last is taken.
    let best = ['|', '\t', ',', ';']
        .into_iter()
        .max_by_key(|&separator| count(separator))
        .unwrap_or(',');
    match count(best) {
        1 if count(' ') > 1 => ' ',
        1 => ',',
        _ => best,
    }
}

/// Whether every bracket and quotation mark that `text` opens is closed.
pub(super) fn is_closed(text: &str) -> bool {
    let opened = text.matches(['[', '{', '(']).count();
    let closed = text.matches([']', '}', ')']).count();
    opened == closed && text.matches('"').count().is_multiple_of(2)
}

/// What is between the brackets of a list or a tuple, as Python, PARI, Magma or Mathematica write it.
pub(super) fn inside_brackets(text: &str) -> Option<&str> {
    const BRACKETS: [(&str, &str); 5] =
        [("[*", "*]"), ("[", "]"), ("(", ")"), ("{", "}"), ("<", ">")];
    BRACKETS
        .iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}
