//! Spells a certificate as JSON, in the format of `docs/methods/certificates.md`. Each entry of a long list has its own line.

use std::fmt::{Display, Write};

use crate::class_group::Proof;
use crate::class_group::certificate::{Descent, Evidence, Symbol, Terms};

/// Every certificate begins so. Stored ones depend on both.
pub(crate) const OPENING: &str = r#"{"format": "classnum certificate""#;
const VERSION: u32 = 1;

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::from("[");
    for (place, item) in items.into_iter().enumerate() {
        // Writing to a string cannot fail.
        let _ = write!(text, "{}{item}", if place == 0 { "" } else { "," });
    }
    text + "]"
}

fn lines(items: impl IntoIterator<Item = String>) -> String {
    list(items.into_iter().map(|item| format!("\n{item}")))
}

fn terms(terms: &Terms) -> String {
    list(
        terms
            .iter()
            .map(|(index, coefficient)| format!("[{index},{coefficient}]")),
    )
}

fn descent(descent: &Descent) -> String {
    format!("{},{}", list(&descent.element), list(&descent.factors))
}

fn symbol(symbol: &Symbol) -> String {
    format!(
        "[{},{},{},{}]",
        symbol.q,
        symbol.root,
        symbol.base,
        list(&symbol.logarithms)
    )
}

/// The keys of steps 1 to 5.
fn of_field(evidence: &Evidence) -> Vec<(&'static str, String)> {
    let Evidence {
        irreducibility,
        roots,
        basis,
        bound,
        ..
    } = evidence;
    let name = if bound.proof == Proof::Proved {
        "Minkowski"
    } else {
        "Bach"
    };
    let ideals = evidence.ideals.iter();
    vec![
        ("polynomial", list(&evidence.polynomial)),
        (
            "bound",
            format!(r#"{{"name": "{name}", "value": {}}}"#, bound.value),
        ),
        (
            "irreducibility",
            format!(
                r#"{{"prime": {}, "exponent": {}, "root": {}, "multipliers": {}}}"#,
                irreducibility.prime,
                irreducibility.exponent,
                irreducibility.root,
                list(&irreducibility.multipliers)
            ),
        ),
        (
            "roots",
            format!(
                r#"{{"bits": {}, "real": {}, "complex": {}}}"#,
                roots.bits,
                list(&roots.real),
                list(roots.complex.iter().map(list))
            ),
        ),
        (
            "basis",
            format!(
                r#"{{"denominator": {}, "numerators": {}}}"#,
                basis.denominator,
                list(basis.numerators.iter().map(list))
            ),
        ),
        ("discriminant_primes", list(&evidence.discriminant_primes)),
        (
            "primality",
            lines(
                evidence
                    .primality
                    .0
                    .iter()
                    .map(|(p, (root, primes))| format!("[{p},{root},{}]", list(primes))),
            ),
        ),
        (
            "ideals",
            lines(ideals.map(|ideal| {
                format!(
                    "[{},{},{}]",
                    ideal.p,
                    list(&ideal.uniformiser),
                    list(&ideal.beta)
                )
            })),
        ),
    ]
}

/// The keys of steps 6 to 8.
fn of_relations(evidence: &Evidence) -> Vec<(&'static str, String)> {
    let Evidence {
        descents, derived, ..
    } = evidence;
    let generators = derived.group.generators.iter();
    let expressions = derived.group.expressions.iter();
    vec![
        (
            "descents",
            lines(
                descents
                    .listed
                    .iter()
                    .map(|(ideal, found)| format!("[{ideal},{}]", descent(found))),
            ),
        ),
        (
            "unlisted_descents",
            lines(
                descents
                    .unlisted
                    .iter()
                    .map(|([p, root], found)| format!("[{p},{root},{}]", descent(found))),
            ),
        ),
        (
            "relations",
            lines(
                derived
                    .relations
                    .iter()
                    .map(|(element, ideals)| format!("[{},{}]", list(element), list(ideals))),
            ),
        ),
        (
            "combinations",
            lines(derived.combinations.iter().map(terms)),
        ),
        (
            "generators",
            lines(
                generators.map(|(ideals, row)| {
                    format!(r#"{{"ideals": {}, "row": {row}}}"#, terms(ideals))
                }),
            ),
        ),
        (
            "expressions",
            lines(
                expressions
                    .map(|each| format!("[{},{},{}]", each.ideal, each.row, list(&each.exponents))),
            ),
        ),
    ]
}

/// The keys of steps 9 and 10.
fn of_units(evidence: &Evidence) -> Vec<(&'static str, String)> {
    let symbols = evidence.symbols.iter();
    vec![
        ("units", list(&evidence.units)),
        (
            "torsion",
            format!(
                r#"{{"order": {}, "element": {}}}"#,
                evidence.torsion_order,
                list(&evidence.root_of_unity)
            ),
        ),
        (
            "unit_index_bound",
            evidence
                .unit_index_bound
                .map_or("null".into(), |bound| bound.to_string()),
        ),
        (
            "symbols",
            lines(symbols.map(|(modulus, symbols)| {
                format!("[{modulus},{}]", list(symbols.iter().map(symbol)))
            })),
        ),
    ]
}

pub(crate) fn json(evidence: &Evidence) -> String {
    let group = list(&evidence.derived.group.orders);
    let mut text = format!("{OPENING}, \"version\": {VERSION},\n\"class_group\": {group}");
    for part in [of_field, of_relations, of_units] {
        for (key, value) in part(evidence) {
            let _ = write!(text, ",\n\"{key}\": {value}");
        }
    }
    text + "\n}\n"
}
