//! Rewrites LaTeX and Unicode in plain characters. A root of index n becomes `√(n)`, before its radicand.

use super::syntax::invalid;
use crate::runtime::Result;

/// Each is replaced in turn, so longer ones come first.
const REPLACEMENTS: [(&str, &str); 33] = [
    ("\\left", ""),
    ("\\right", ""),
    ("\\mathbb", ""),
    ("\\mathbf", ""),
    ("\\mathrm", ""),
    ("\\Bbb", ""),
    ("\\QQ", "Q"),
    ("\\Q", "Q"),
    ("{Q}", "Q"),
    ("\\ZZ", "Z"),
    ("\\Z", "Z"),
    ("{Z}", "Z"),
    ("\\langle", "<"),
    ("\\rangle", ">"),
    ("⟨", "<"),
    ("⟩", ">"),
    ("∛", " cbrt"),
    ("∜", "\\sqrt[4]"),
    ("\\zeta", " zeta"),
    ("\\dfrac", " frac"),
    ("\\tfrac", " frac"),
    ("\\frac", " frac"),
    ("\\cdot", "*"),
    ("\\times", "*"),
    ("\\(", ""),
    ("\\)", ""),
    ("\\,", " "),
    ("\\;", " "),
    ("\\!", ""),
    ("\\ ", " "),
    ("\\alpha", " alpha"),
    ("**", "^"),
    ("$", " "),
];

/// The digit or minus sign that a superscript stands for.
fn lowered(c: char) -> Option<char> {
    let place = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().position(|high| high == c)?;
    "0123456789-".chars().nth(place)
}

/// Writes the superscript at the start of `text` as an exponent, or as the index of a root, and gives what follows.
fn superscript<'a>(text: &'a str, plain: &mut String) -> Result<&'a str> {
    let digits: String = text.chars().map_while(lowered).collect();
    let rest = text.trim_start_matches(|c| lowered(c).is_some());
    let Some(radicand) = rest.strip_prefix('√') else {
        plain.push_str(&format!("^({digits})"));
        return Ok(rest);
    };
    if plain.ends_with(|c: char| c.is_alphanumeric() || c == ')') {
        return invalid(
            "a superscript before a root could be an exponent or an index; put * before or after it",
        );
    }
    plain.push_str(&format!("√({digits})"));
    Ok(radicand)
}

/// Writes `\sqrt` with its index, if it has one, and gives what follows.
fn latex_root<'a>(after: &'a str, plain: &mut String) -> &'a str {
    let bracketed = after.trim_start().strip_prefix('[');
    match bracketed.and_then(|index| index.split_once(']')) {
        Some((index, radicand)) => {
            plain.push_str(&format!("√({})", index.replace('{', "(").replace('}', ")")));
            radicand
        }
        None => {
            plain.push_str(" sqrt");
            after
        }
    }
}

/// The text in the characters that the lexer knows. Any other character is kept, for it to refuse.
pub(crate) fn plain(text: &str) -> Result<String> {
    let mut text = text.to_owned();
    for (from, to) in REPLACEMENTS {
        if text.contains(from) {
            text = text.replace(from, to);
        }
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = text.as_str();
    let mut in_subscript = false;
    while let Some(c) = rest.chars().next() {
        if !c.is_ascii() && lowered(c).is_some() {
            rest = superscript(rest, &mut plain)?;
            continue;
        }
        if let Some(after) = rest.strip_prefix("\\sqrt") {
            rest = latex_root(after, &mut plain);
            continue;
        }
        // A subscript belongs to a name. After a number it would run into the digits.
        in_subscript =
            matches!(c, '₀'..='₉') && (in_subscript || plain.ends_with(char::is_alphabetic));
        match c {
            'ℚ' | '𝐐' => plain.push('Q'),
            'ℤ' | '𝐙' => plain.push('Z'),
            '⁺' => plain.push_str("^+"),
            '√' => plain.push_str(" sqrt"),
            'ζ' => plain.push_str(" zeta"),
            'α' => plain.push_str(" alpha"),
            '𝑥' => plain.push('x'),
            '𝑖' | 'ⅈ' => plain.push('i'),
            '−' | '–' | '—' | '‐' | '‑' | '﹣' | '－' => plain.push('-'),
            '·' | '⋅' | '×' | '∗' => plain.push('*'),
            '⁄' | '∕' => plain.push('/'),
            '{' | '（' => plain.push('('),
            '}' | '）' => plain.push(')'),
            '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2063}' | '\u{feff}' => {}
            '₀'..='₉' if in_subscript => {
                plain.extend(char::from_digit(c as u32 - '₀' as u32, 10))
            }
            other => plain.push(other),
        }
        rest = &rest[c.len_utf8()..];
    }
    Ok(plain)
}
