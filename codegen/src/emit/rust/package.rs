//! A whole crate of bindings.

use std::collections::BTreeSet;
use std::path::Path;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use toml::Value;

use super::emit::{plain_lines, print};
use super::files::{Bindings, HEADER, inner_doc};
use super::identifier::{ident, is_keyword, is_legal};
use super::modules::is_module_name;
use super::{File, Package, Runtime};
use crate::{Diagnostic, Error};

/// The runtime's features, which every generated crate passes on.
const RUNTIME_FEATURES: [&str; 3] = ["jiff", "rust_decimal", "serde"];

pub fn package(package: &Package) -> Result<Vec<File>, Error> {
    let library = library_name(&package.name)?;
    let names = module_names(package)?;
    let all = Vec::from_iter(package.modules.iter().map(|module| &module.bindings));
    let mut files = sources(package, &names, &all)?;
    if package.example
        && let (Some(name), Some(bindings)) = (names.first(), all.first())
    {
        let (module, any_root) = (name.iter(), ident(bindings.any_root()));
        let any_root = quote!(::#library::#(#module::)* #any_root);
        files.push(round_trip_example(&any_root, &recursion_limit(&all))?);
    }
    let own = package
        .modules
        .iter()
        .filter_map(|module| module.feature.as_deref());
    let features = own.chain(all.iter().flat_map(|it| it.features())).collect();
    files.extend([manifest(package, &features)?, rustfmt_file()]);
    Ok(files)
}

/// All under `src`.
fn sources(
    package: &Package,
    names: &[Option<Ident>],
    all: &[&Bindings],
) -> Result<Vec<File>, Error> {
    let mut head = inner_doc(plain_lines(&package.description)) + &recursion_limit(all);
    // These lints can be allowed only for a whole crate.
    if all.iter().any(|it| it.has_other_scripts()) {
        head += "#![allow(confusable_idents, mixed_script_confusables, uncommon_codepoints)]\n";
    }
    let mut items = String::new();
    let runtime = quote! {
        #[doc = " Value types, errors and options."]
        pub use venetian_runtime as runtime;
    };
    print(runtime, &mut items)?;
    let (root, mut files) = (Path::new("src/lib.rs"), Vec::new());
    for ((module, name), bindings) in package.modules.iter().zip(names).zip(all) {
        let Some(name) = name else {
            return bindings.files(root, &head, &items);
        };
        let feature = module.feature.iter();
        print(
            quote!(#(#[cfg(feature = #feature)])* pub mod #name;),
            &mut items,
        )?;
        let doc = if module.doc.is_empty() {
            bindings.doc(0)
        } else {
            inner_doc(plain_lines(&module.doc))
        };
        files.extend(bindings.files(Path::new(&format!("src/{name}/mod.rs")), &doc, "")?);
    }
    files.push(File {
        path: root.into(),
        text: format!("// {HEADER}\n\n{head}{items}"),
    });
    Ok(files)
}

/// The attribute for a crate root, or nothing.
fn recursion_limit(all: &[&Bindings]) -> String {
    let limit = all.iter().filter_map(|it| it.recursion_limit()).max();
    limit.map_or(String::new(), |limit| {
        format!("#![recursion_limit = \"{limit}\"]\n")
    })
}

/// Keeps `cargo fmt` from making generated files stale.
fn rustfmt_file() -> File {
    File {
        path: "rustfmt.toml".into(),
        text: format!("# {HEADER}\ndisable_all_formatting = true\n"),
    }
}

fn refuse<T>(name: &str, what: &str) -> Result<T, Error> {
    Err(Diagnostic::error(format!("`{name}` cannot name a {what}")).into())
}

fn library_name(package: &str) -> Result<Ident, Error> {
    let name = package.replace('-', "_");
    let is_taken = matches!(
        &*name,
        "alloc" | "core" | "std" | "test" | "venetian_runtime"
    );
    if !name.is_ascii()
        || !is_legal(&name)
        || is_keyword(&name)
        || is_taken
        || package.starts_with('-')
    {
        return refuse(package, "crate");
    }
    Ok(ident(&name))
}

/// Only a crate's sole module may go without a name.
fn module_names(package: &Package) -> Result<Vec<Option<Ident>>, Error> {
    let names = package.modules.iter().map(|module| match &module.name {
        Some(name) if is_module_name(name) => Ok(Some(ident(name))),
        Some(name) => refuse(name, "module"),
        None if package.modules.len() == 1 => Ok(None),
        None => Err(Diagnostic::error("a crate with several modules needs a name for each").into()),
    });
    names.collect()
}

/// Cargo takes more, but not as a bare key.
fn is_feature_name(name: &str) -> bool {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    name.starts_with(is_word)
        && name.chars().all(|c| is_word(c) || c == '-')
        && !matches!(name, "default" | "venetian-runtime")
        && !RUNTIME_FEATURES.contains(&name)
}

fn manifest(package: &Package, features: &BTreeSet<&str>) -> Result<File, Error> {
    if let Some(feature) = features.iter().find(|feature| !is_feature_name(feature)) {
        return refuse(feature, "feature");
    }
    let quoted = |text: &str| Value::from(text).to_string();
    let version = quoted(concat!("=", env!("CARGO_PKG_VERSION")));
    let runtime = match &package.runtime {
        Runtime::Path(path) => format!("{{ version = {version}, path = {} }}", quoted(path)),
        Runtime::Git(url) => format!("{{ version = {version}, git = {} }}", quoted(url)),
    };
    let mut table = String::new();
    if !features.is_empty() {
        table += "default = [\n";
        table.extend(
            features
                .iter()
                .map(|feature| format!("    \"{feature}\",\n")),
        );
        table += "]\n";
    }
    table.extend(features.iter().map(|feature| format!("{feature} = []\n")));
    // A module may have taken this name for its own feature, which then does both jobs.
    if !features.contains("builders") {
        table += "builders = []\n";
    }
    table.extend(RUNTIME_FEATURES.map(|name| format!("{name} = [\"venetian-runtime/{name}\"]\n")));
    let (name, description) = (quoted(&package.name), quoted(&package.description));
    let minimum = env!("CARGO_PKG_RUST_VERSION");
    let text = format!(
        r#"# {HEADER}

[package]
name = {name}
description = {description}
version = "0.1.0"
edition = "2024"
rust-version = "{minimum}"

[lib]
path = "src/lib.rs"

[dependencies]
venetian-runtime = {runtime}

[features]
{table}"#
    );
    Ok(File {
        path: "Cargo.toml".into(),
        text,
    })
}

fn round_trip_example(any_root: &TokenStream, attributes: &str) -> Result<File, Error> {
    let mut text = format!(
        "// {HEADER}\n\n//! Reads a document into typed values, and writes them to standard output.\n{attributes}"
    );
    let code = quote! {
        use std::{env, fs::File, io, process::ExitCode};

        fn main() -> ExitCode {
            let Some(path) = env::args_os().nth(1) else {
                eprintln!("usage: roundtrip FILE");
                return ExitCode::from(2);
            };
            let file = match File::open(&path) {
                Ok(file) => io::BufReader::new(file),
                Err(error) => {
                    eprintln!("{}: {error}", path.display());
                    return ExitCode::from(2);
                }
            };
            match #any_root::read(file).and_then(|document| document.write(io::stdout().lock())) {
                Ok(()) => ExitCode::SUCCESS,
                Err(error) => {
                    eprintln!("{error}");
                    ExitCode::FAILURE
                }
            }
        }
    };
    print(code, &mut text)?;
    Ok(File {
        path: "examples/roundtrip.rs".into(),
        text,
    })
}
