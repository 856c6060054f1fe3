//! Cuts a line pasted from Sage, PARI, Magma or Oscar into statements, and a statement into its parts.
//!
//! Comments, prompts and imports are dropped here. What the statements mean is left to [`super::scope`].

use super::lexer::split_outside_brackets;
use super::syntax::invalid;
use crate::runtime::Result;

/// What may stand before a statement in a transcript.
const PROMPTS: [&str; 8] = ["sage:", "julia>", "magma>", "gp >", "gp>", ">>>", ">", "?"];

const IMPORTS: [&str; 4] = [
    "using Oscar",
    "using Hecke",
    "using Nemo",
    "from sage.all import *",
];

pub(super) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_name_part)
}

/// Whether `rest` opens a comment to the end of the line, after the `kept` text.
fn opens_comment(kept: &str, rest: &str) -> bool {
    let before = kept.trim_end_matches([' ', '\t']);
    let is_between_statements = before.is_empty() || before.ends_with([';', '\n']);
    let stands_apart = is_between_statements || before.len() < kept.len();
    match rest.strip_prefix("//") {
        // Oscar divides with //, so within a statement only a word makes it a comment.
        Some(after) => {
            let after = after.trim_start();
            let is_call = after.trim_start_matches(is_name_part).starts_with('(');
            is_between_statements
                || (stands_apart && after.starts_with(char::is_alphabetic) && !is_call)
        }
        // 13# is a primorial.
        None => rest.starts_with("\\\\") || (rest.starts_with('#') && stands_apart),
    }
}

pub(crate) fn without_comments(text: &str) -> Result<String> {
    let mut kept = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        if rest.starts_with("/*") || rest.starts_with("#=") {
            let end = if c == '/' { "*/" } else { "=#" };
            let Some((_, after)) = rest[2..].split_once(end) else {
                return invalid("a comment is not closed");
            };
            kept.push(' ');
            rest = after;
        } else if matches!(c, '/' | '\\' | '#') && opens_comment(&kept, rest) {
            rest = rest.find('\n').map_or("", |end| &rest[end..]);
        } else {
            kept.push(c);
            rest = &rest[c.len_utf8()..];
        }
    }
    Ok(kept)
}

/// A function's name, its arguments, and whatever follows the closing bracket.
pub(crate) struct Call<'a> {
    pub(crate) name: &'a str,
    pub(crate) first: &'a str,
    pub(crate) others: Vec<&'a str>,
    pub(crate) suffix: &'a str,
}

impl<'a> Call<'a> {
    pub(crate) fn read(text: &'a str) -> Option<Self> {
        let (name, rest) = text.split_once('(')?;
        let mut depth = 1;
        let end = rest.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        })?;
        let mut arguments = Vec::new();
        // Julia's keywords follow a semicolon, and Magma's a colon.
        for part in split_outside_brackets(&rest[..end], ';') {
            for argument in split_outside_brackets(part, ',') {
                match argument.split_once(':') {
                    Some((value, keyword)) if keyword.contains(":=") => {
                        arguments.extend([value.trim(), keyword.trim()])
                    }
                    _ => arguments.push(argument.trim()),
                }
            }
        }
        let first = arguments.remove(0);
        Some(Self {
            name: name.trim(),
            first,
            others: arguments,
            suffix: rest[end + 1..].trim(),
        })
    }
}

/// The left side of an assignment: `K`, `K.<a>`, `K<a>`, `K, a`, or a caption such as `discriminant D`.
fn targets(left: &str) -> Option<Vec<&str>> {
    let left = left.trim().trim_end_matches(':').trim_end();
    let generators = left.strip_suffix('>').and_then(|left| left.split_once('<'));
    let (names, generators) = match generators {
        Some((name, list)) => (name.trim_end_matches(['.', ' ']), list),
        None => (left, ""),
    };
    let words = names
        .split([',', ' ', ':'])
        .chain(generators.split([',', ' ']));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let is_target =
        |word: &&str| is_name(word) && !matches!(*word, "mod" | "modulo" | "div" | "over");
    (!words.is_empty() && words.iter().all(is_target)).then_some(words)
}

/// A value, and the names that it is assigned to, if any.
pub(super) struct Statement<'a> {
    pub(super) targets: Vec<&'a str>,
    pub(super) value: &'a str,
}

impl<'a> Statement<'a> {
    pub(super) fn read(text: &'a str) -> Result<Self> {
        let Some((left, right)) = text.split_once('=').filter(|(left, _)| balances(left)) else {
            return Ok(Self {
                targets: Vec::new(),
                value: text,
            });
        };
        match targets(left) {
            Some(targets) if !right.starts_with('=') => Ok(Self {
                targets,
                value: right.trim(),
            }),
            _ if left.ends_with(['!', '<', '>']) => invalid("an inequality defines no field"),
            _ if right.strip_prefix('=').unwrap_or(right).trim() == "0" => Ok(Self {
                targets: Vec::new(),
                value: left.trim(),
            }),
            _ => invalid("'=' must follow a name, or stand in an equation whose right side is 0"),
        }
    }
}

fn balances(text: &str) -> bool {
    text.matches('(').count() == text.matches(')').count()
}

fn without_prompt(text: &str) -> &str {
    let text = text.trim();
    for prompt in PROMPTS {
        if let Some(rest) = text.strip_prefix(prompt) {
            return rest.trim_start();
        }
    }
    text
}

/// A statement ends at a semicolon. In a script it also ends with its line, unless an operator joins that to the next.
pub(super) fn statements(text: &str) -> Vec<String> {
    let is_script = text.contains('=');
    let mut statements: Vec<String> = Vec::new();
    for part in split_outside_brackets(text, ';') {
        let mut is_first = true;
        for line in split_outside_brackets(part, '\n') {
            let line = without_prompt(line);
            if line.is_empty() || IMPORTS.contains(&line) {
                continue;
            }
            let starts_anew = is_script && line.starts_with(is_name_part);
            let continues =
                |last: &str| !starts_anew || last.ends_with(['+', '-', '*', '/', '^', '=']);
            match statements.last_mut() {
                Some(last) if !is_first && continues(last) => {
                    last.push(' ');
                    last.push_str(line);
                }
                _ => statements.push(line.to_owned()),
            }
            is_first = false;
        }
    }
    statements
}
