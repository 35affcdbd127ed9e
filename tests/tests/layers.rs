//! Each top module of the generator and of the runtime uses only those before it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

const GENERATOR: &[&str] = &[
    "input", "graph", "read", "emit", "load", "analyze", "jobs", "cli",
];

const RUNTIME: &[&str] = &[
    "index",
    "limits",
    "name",
    "violation",
    "report",
    "error",
    "xml",
    "datatype",
    "value",
    "rules",
    "plan",
    "moves",
    "options",
    "step",
    "engine",
    "bind",
];

#[test]
fn the_generator_keeps_to_its_layers() {
    assert_eq!(breaches(&sources("codegen"), GENERATOR), [""; 0]);
}

#[test]
fn the_runtime_keeps_to_its_layers() {
    assert_eq!(breaches(&sources("runtime"), RUNTIME), [""; 0]);
}

#[test]
fn a_breach_is_found_in_every_spelling() {
    let lib = "mod low; mod high; pub use high::{Top, inner::Deep as Alias};";
    let found = |text: &str| {
        let files = [("lib.rs", lib), ("low/a.rs", text)];
        let files = files.map(|(path, text)| (path.into(), text.to_owned()));
        breaches(&files.into(), &["low", "high"])
    };
    for text in [
        "use crate::high::Top;",
        "use crate::Top;",
        "use crate::{low::X, Alias};",
        "use super::super::high;",
        "fn f() { m!(crate::Top::new()) }",
    ] {
        assert_eq!(found(text), ["low/a.rs uses high"], "{text}");
    }
    assert_eq!(found("/// [`crate::Top`]\nuse crate::low::high;"), [""; 0]);
    assert_eq!(found("use super::high;"), [""; 0]);
}

/// A crate's files by their path below `src`. Unit tests may use any layer, and are left out.
fn sources(package: &str) -> BTreeMap<PathBuf, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../{package}/src"));
    let (mut files, mut folders) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|it| it == "rs") && !path.ends_with("tests.rs") {
                let text = fs::read_to_string(&path).unwrap();
                files.insert(path.strip_prefix(&root).unwrap().to_owned(), text);
            }
        }
    }
    files.remove(Path::new("main.rs"));
    files
}

fn breaches(files: &BTreeMap<PathBuf, String>, layers: &[&str]) -> Vec<String> {
    let homes = re_exports(&tokens(&files[Path::new("lib.rs")]));
    let rank = |module: &str| layers.iter().position(|layer| *layer == module);
    let mut found = Vec::new();
    for (path, text) in files
        .iter()
        .filter(|(path, _)| *path != Path::new("lib.rs"))
    {
        let module = path.with_extension("");
        let module: Vec<_> = module.iter().filter(|step| *step != "mod").collect();
        let shown = path.display().to_string().replace('\\', "/");
        let Some(own) = module[0].to_str().and_then(rank) else {
            found.push(format!("{shown} is in no layer"));
            continue;
        };
        let mut names = Vec::new();
        names_at_root(&tokens(text), module.len(), &mut names);
        for name in &names {
            let home = homes.get(name).unwrap_or(name);
            if rank(home).is_some_and(|used| used > own) {
                found.push(format!("{shown} uses {home}"));
            }
        }
    }
    found.dedup();
    found
}

fn tokens(text: &str) -> Vec<TokenTree> {
    text.parse::<TokenStream>().unwrap().into_iter().collect()
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(ident) => ident == text,
        TokenTree::Punct(punct) => text.chars().eq([punct.as_char()]),
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    }
}

/// The module that each name of `lib.rs` comes from.
fn re_exports(lib: &[TokenTree]) -> BTreeMap<String, String> {
    let mut homes = BTreeMap::new();
    for item in lib.split(|token| is(token, ";")) {
        let mut path = item.iter().skip_while(|token| !is(token, "use")).skip(1);
        let Some(home) = path.next() else { continue };
        let last = path.last().map(ToString::to_string).unwrap_or_default();
        for tree in last.trim_matches(['{', '}']).split(',') {
            let name = tree.trim().rsplit([' ', ':']).next().unwrap();
            homes.insert(name.to_owned(), home.to_string());
        }
    }
    homes
}

/// Collects the first name of each path from the crate's root, in a module that is `depth` deep.
fn names_at_root(tokens: &[TokenTree], depth: usize, names: &mut Vec<String>) {
    let mut supers = 0;
    for (index, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            names_at_root(&Vec::from_iter(group.stream()), depth, names);
        }
        if is(token, "super") {
            supers += 1;
        } else if !is(token, ":") {
            supers = 0;
        }
        let is_root = is(token, "crate") || (is(token, "super") && supers == depth);
        match tokens.get(index + 1..index + 4) {
            Some([colon, _, next]) if is_root && is(colon, ":") => first_names(next, names),
            _ => {}
        }
    }
}

fn first_names(tree: &TokenTree, names: &mut Vec<String>) {
    let TokenTree::Group(group) = tree else {
        return names.push(tree.to_string());
    };
    let members = Vec::from_iter(group.stream());
    let paths = members.split(|token| is(token, ","));
    names.extend(paths.filter_map(<[_]>::first).map(ToString::to_string));
}
