//! Cuts the spelling of a field or a number into tokens.

use dashu_int::UBig;

use crate::runtime::{Error, Result};

/// The longest spelling, in bytes.
pub(crate) const LONGEST_INPUT: usize = 100_000;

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
    let (mut depth, mut quoted) = (0usize, false);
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

/// An integer at the start of `text`, perhaps written like 25e5, 2.5e6 or 163.0, and what follows it.
fn number(text: &str) -> Result<(UBig, &str)> {
    let digits = |text| split_while(text, |c| c.is_ascii_digit());
    let (whole, rest) = digits(text);
    let has_point = rest.starts_with('.');
    let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), digits);
    let scientific = rest
        .strip_prefix(['e', 'E'])
        .map(|after| digits(after.strip_prefix('+').unwrap_or(after)));
    let (exponent, rest) = scientific
        .filter(|(exponent, _)| !exponent.is_empty())
        .unwrap_or(("", rest));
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
        _ => split_while(text, |c| c.is_ascii_alphanumeric() || c == '_')
            .0
            .len(),
    };
    text.split_at(length)
}

fn name(text: &str) -> (Token<'_>, &str) {
    let (name, rest) = split_name(text);
    (
        Token::Name(name),
        if name == "zeta" {
            rest.trim_start_matches('_')
        } else {
            rest
        },
    )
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
        let token;
        (token, rest) = match first {
            '.' if !rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                return Err(Error::Invalid("unexpected character '.'".into()));
            }
            '0'..='9' | '.' => number(rest).map(|(value, rest)| (Token::Number(value), rest))?,
            'a'..='z' | 'A'..='Z' => name(rest),
            '/' if rest.starts_with("//") => (Token::Symbol('/'), &rest[2..]),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' | '!' | '√' => {
                (Token::Symbol(first), &rest[first.len_utf8()..])
            }
            _ => return Err(Error::Invalid(format!("unexpected character {first:?}"))),
        };
        match token {
            Token::Symbol('(') => open += 1,
            Token::Symbol(')') => {
                open = open
                    .checked_sub(1)
                    .ok_or_else(|| Error::Invalid("unbalanced brackets: a ')' has no '('".into()))?
            }
            _ => {}
        }
        tokens.push(token);
        rest = rest.trim_start();
    }
    let has_exponent = text
        .as_bytes()
        .windows(2)
        .any(|pair| matches!(pair, [b'0'..=b'9', b'e' | b'E']));
    if has_exponent
        && tokens
            .iter()
            .any(|token| matches!(token, Token::Name("e" | "E")))
    {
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
