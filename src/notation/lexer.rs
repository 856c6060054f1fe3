//! Cuts the spelling of a field or a number into tokens.

use dashu_int::UBig;

use crate::runtime::{Error, Result};

/// The longest spelling, in bytes.
pub(crate) const LONGEST_INPUT: usize = 100_000;

/// The most digits of a number, which keeps a short text such as `1e999999999` from filling the memory.
const MOST_DIGITS: usize = 10_000;

/// A double holds every integer of this many digits. A longer one that ends in `.0` has probably been rounded.
const DIGITS_OF_DOUBLE: usize = 15;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Number(UBig),
    Name(&'a str),
    /// One of `+-*/^(),!√`.
    Symbol(char),
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(_) => f.write_str("a number"),
            Self::Name(name) => write!(f, "'{name:.30}'"),
            Self::Symbol(symbol) => write!(f, "'{symbol}'"),
        }
    }
}

/// Cuts at each separator that is outside all brackets and double quotes.
pub(crate) fn split_outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0usize;
    let mut quoted = false;
    let is_cut = move |c: char| {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' | '{' if !quoted => depth += 1,
            ')' | ']' | '}' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == separator && depth == 0 && !quoted
    };
    text.split(is_cut).collect()
}

pub(crate) fn check_length(text: &str) -> Result<()> {
    if text.len() > LONGEST_INPUT {
        return Err(Error::Limit(format!(
            "the input is too long: the limit is {LONGEST_INPUT} bytes"
        )));
    }
    Ok(())
}

fn split_while(text: &str, keep: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !keep(c)).unwrap_or(text.len()))
}

fn split_digits(text: &str) -> (&str, &str) {
    split_while(text, |c| c.is_ascii_digit())
}

/// The digits of an exponent such as `e5` or `E+5` at the start of `text`, if there is one, and what follows them.
fn split_exponent(text: &str) -> (&str, &str) {
    if let Some(after) = text.strip_prefix(['e', 'E']) {
        let unsigned = after.strip_prefix('+').unwrap_or(after);
        let (digits, rest) = split_digits(unsigned);
        if !digits.is_empty() {
            return (digits, rest);
        }
    }
    ("", text)
}

/// An integer at the start of `text`, perhaps written like 25e5, 2.5e6 or 163.0, and what follows it.
fn number(text: &str) -> Result<(UBig, &str)> {
    let (whole, rest) = split_digits(text);
    let has_point = rest.starts_with('.');
    let (fraction, rest) = match rest.strip_prefix('.') {
        Some(after) => split_digits(after),
        None => ("", rest),
    };
    let (exponent, rest) = split_exponent(rest);
    let power = if exponent.is_empty() {
        0
    } else {
        exponent.parse().unwrap_or(usize::MAX)
    };
    if power.saturating_add(whole.len()) > MOST_DIGITS {
        return Err(Error::Limit(format!(
            "a number is too large: the limit is {MOST_DIGITS} digits"
        )));
    }
    if has_point && exponent.is_empty() && fraction == "000" && whole.len() <= 3 {
        return Err(Error::Invalid(
            "the point could be a decimal point or mark the thousands; leave it out".into(),
        ));
    }
    let is_exact = !fraction.is_empty() && whole.len() <= DIGITS_OF_DOUBLE;
    let fraction = fraction.trim_end_matches('0');
    let not_whole = || {
        Error::Invalid("a decimal is not exact: write an integer, or a fraction such as 3/2".into())
    };
    if (has_point && exponent.is_empty() && !is_exact) || rest.starts_with("e-") {
        return Err(not_whole());
    }
    let zeros = power.checked_sub(fraction.len()).ok_or_else(not_whole)?;
    let value: UBig = format!("0{whole}{fraction}")
        .parse()
        .map_err(|_| not_whole())?;
    Ok((value * UBig::from(10u8).pow(zeros), rest))
}

/// The name at the start of `text`, and what follows it.
///
/// The LMFDB's nicknames run their names together, as in `Qsqrt5`, and so may `isqrt3`.
pub(crate) fn split_name(text: &str) -> (&str, &str) {
    let (word, _) = split_while(text, |c| c.is_ascii_alphabetic());
    let length = match word {
        "Qi" | "Qsqrt" | "Qcbrt" | "Qzeta" | "isqrt" => 1,
        "sqrt" | "cbrt" | "zeta" | "Sqrt" | "frac" => word.len(),
        // A variable may end in digits.
        _ => {
            let (variable, _) = split_while(text, |c| c.is_ascii_alphanumeric() || c == '_');
            variable.len()
        }
    };
    text.split_at(length)
}

fn name(text: &str) -> (Token<'_>, &str) {
    let (name, mut rest) = split_name(text);
    if name == "zeta" {
        rest = rest.trim_start_matches('_');
    }
    (Token::Name(name), rest)
}

/// The token at the start of `text`, whose first character is given, and what follows it.
fn first_token(text: &str, first: char) -> Result<(Token<'_>, &str)> {
    match first {
        '.' if !text[1..].starts_with(|c: char| c.is_ascii_digit()) => {
            Err(Error::Invalid("unexpected character '.'".into()))
        }
        '0'..='9' | '.' => {
            let (value, rest) = number(text)?;
            Ok((Token::Number(value), rest))
        }
        'a'..='z' | 'A'..='Z' => Ok(name(text)),
        '/' if text.starts_with("//") => Ok((Token::Symbol('/'), &text[2..])),
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' | '!' | '√' => {
            Ok((Token::Symbol(first), &text[first.len_utf8()..]))
        }
        _ => Err(Error::Invalid(format!("unexpected character {first:?}"))),
    }
}

/// Whether e is a variable, and also follows a digit as it would in an exponent.
fn has_ambiguous_e(text: &str, tokens: &[Token]) -> bool {
    let is_exponent = |pair: &[u8]| matches!(pair, [b'0'..=b'9', b'e' | b'E']);
    let is_e = |token: &Token| matches!(token, Token::Name("e" | "E"));
    text.as_bytes().windows(2).any(is_exponent) && tokens.iter().any(is_e)
}

/// The tokens of `text`, whose brackets are checked to balance.
pub(crate) fn tokens(text: &str) -> Result<Vec<Token<'_>>> {
    if text.contains("//") && text.replace("//", "").contains('/') {
        return Err(Error::Invalid(
            "// binds more tightly than / in Oscar; write only one of them".into(),
        ));
    }
    let mut tokens = Vec::new();
    let mut open = 0usize;
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (token, after) = first_token(rest, first)?;
        match token {
            Token::Symbol('(') => open += 1,
            Token::Symbol(')') if open == 0 => {
                return Err(Error::Invalid(
                    "unbalanced brackets: a ')' has no '('".into(),
                ));
            }
            Token::Symbol(')') => open -= 1,
            _ => {}
        }
        tokens.push(token);
        rest = after.trim_start();
    }
    if has_ambiguous_e(text, &tokens) {
        return Err(Error::Invalid(
            "2e+3 could be 2000, so with the variable e write products as 2*e".into(),
        ));
    }
    if open > 0 {
        return Err(Error::Invalid(
            "unbalanced brackets: a '(' is not closed".into(),
        ));
    }
    Ok(tokens)
}
