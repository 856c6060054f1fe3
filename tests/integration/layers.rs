//! Imports point only down the layers, and no files import each other in a circle.
//!
//! An import is any path that begins with `crate`, `super` or `self`, outside tests and comments. One that goes through a
//! re-export counts for the file that defines the item, and the re-export itself is no import.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the bottom up, as in `docs/architecture.md`.
const LAYERS: [&str; 12] = [
    "runtime",
    "arith",
    "algebra",
    "analytic",
    "ring",
    "class_group",
    "families",
    "notation",
    "field",
    "survey",
    "papers",
    "cli",
];

/// The path of a module or an item, from the crate's root.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    imports: Vec<Name>,
    re_exports: Vec<Name>,
}

type Modules = BTreeMap<Name, Module>;

/// Words and single symbols, without comments and without the module of tests at the end.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut spaced = String::new();
    for line in code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
    {
        for character in line.chars() {
            if character.is_alphanumeric() || character == '_' {
                spaced.push(character);
            } else {
                spaced.extend([' ', character, ' ']);
            }
        }
        spaced.push(' ');
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Reads a path, with its groups in braces, and gives the tokens after it.
fn read_path<'a>(mut rest: &'a [String], mut name: Name, found: &mut Vec<Name>) -> &'a [String] {
    loop {
        match rest[0].as_str() {
            "{" => {
                while rest[0] != "}" {
                    rest = &rest[1..];
                    if rest[0] != "}" {
                        rest = read_path(rest, name.clone(), found);
                    }
                    while rest[0] != "," && rest[0] != "}" {
                        rest = &rest[1..];
                    }
                }
                return &rest[1..];
            }
            "crate" => name.clear(),
            "super" => drop(name.pop()),
            "self" => {}
            word => name.push(word.to_owned()),
        }
        if !continues_path(&rest[1..]) {
            found.push(name);
            return &rest[1..];
        }
        rest = &rest[3..];
    }
}

fn continues_path(rest: &[String]) -> bool {
    matches!(rest, [first, second, _, ..] if first == ":" && second == ":")
}

fn read_module(name: &Name, source: &str) -> Module {
    let all = tokens(source);
    let mut module = Module::default();
    let mut rest = &all[..];
    while let Some(token) = rest.first() {
        let before = &all[..all.len() - rest.len()];
        let is_visibility = before.last().is_some_and(|word| word == "in");
        if !["crate", "super", "self"].contains(&token.as_str())
            || !continues_path(&rest[1..])
            || is_visibility
        {
            rest = &rest[1..];
            continue;
        }
        let is_re_export = matches!(before, [.., visibility, word] if word == "use" && (visibility == "pub" || visibility == ")"));
        let list = if is_re_export {
            &mut module.re_exports
        } else {
            &mut module.imports
        };
        rest = read_path(rest, name.clone(), list);
    }
    module
}

fn read_folder(folder: &Path, name: &Name, modules: &mut Modules) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let mut own = name.clone();
        if stem != "mod" && stem != "lib" {
            own.push(stem.to_owned());
        }
        if path.is_dir() {
            read_folder(&path, &own, modules);
        } else if stem != "tests" {
            let source = std::fs::read_to_string(&path).unwrap().replace('\r', "");
            modules.insert(own.clone(), read_module(&own, &source));
        }
    }
}

/// The module whose file defines an item.
fn home(modules: &Modules, item: &[String]) -> Name {
    let length = (0..=item.len())
        .rfind(|&length| modules.contains_key(&item[..length]))
        .unwrap();
    let re_exports = &modules[&item[..length]].re_exports;
    match re_exports
        .iter()
        .find(|target| target.last() == item.get(length))
    {
        Some(target) => home(modules, &[target, &item[length + 1..]].concat()),
        None => item[..length].to_vec(),
    }
}

fn layer(module: &Name) -> Option<usize> {
    LAYERS
        .iter()
        .position(|layer| module.first().is_some_and(|first| first == layer))
}

/// The modules that each module of a layer imports.
fn graph(modules: &Modules) -> BTreeMap<&Name, BTreeSet<Name>> {
    let mut graph = BTreeMap::new();
    for (name, module) in modules {
        let homes = module.imports.iter().map(|item| home(modules, item));
        graph.insert(name, homes.filter(|home| home != name).collect());
    }
    graph
}

/// A line for each import that points up or closes a circle.
fn faults(modules: &Modules) -> Vec<String> {
    let graph = graph(modules);
    let leads_to = |start: &Name, goal: &Name| {
        let mut seen = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                pending.extend(&graph[next]);
            }
        }
        seen.contains(goal)
    };
    let mut faults = Vec::new();
    for (&name, imported) in &graph {
        let own = name.join("::");
        if layer(name).is_none() {
            if !["", "main", "testing"].contains(&own.as_str()) {
                faults.push(format!("{own} is in no layer"));
            }
            continue;
        }
        let re_exported = modules[name]
            .re_exports
            .iter()
            .map(|item| home(modules, item));
        for other in re_exported.chain(imported.iter().cloned()) {
            if layer(&other) > layer(name) {
                faults.push(format!("{own} imports {} from above", other.join("::")));
            }
        }
        for other in imported
            .iter()
            .filter(|other| layer(other) == layer(name) && leads_to(other, name))
        {
            faults.push(format!("{own} imports {} in a circle", other.join("::")));
        }
    }
    faults
}

#[test]
fn imports_point_down_and_close_no_circle() {
    let mut modules = Modules::new();
    read_folder(Path::new("src"), &Name::new(), &mut modules);
    let faults = faults(&modules);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_import_from_above_and_a_circle_through_a_re_export_are_found() {
    let mut modules = Modules::new();
    for (name, source) in [
        ("arith", "pub(crate) use self::gcd::gcd;"),
        ("arith::gcd", "use super::{primes::{self, Sieve}};"),
        ("arith::primes", "fn f() { crate::arith::gcd(); }"),
        ("runtime", "use crate::arith::gcd;\n// use crate::cli::run;"),
    ] {
        let name: Name = name.split("::").map(str::to_owned).collect();
        modules.insert(name.clone(), read_module(&name, source));
    }
    let expected = [
        "arith::gcd imports arith::primes in a circle",
        "arith::primes imports arith::gcd in a circle",
        "runtime imports arith::gcd from above",
    ];
    assert_eq!(faults(&modules), expected);
}
