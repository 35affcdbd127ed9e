//! A whole crate of bindings.

use std::path::Path;

use quote::quote;
use toml::Value;

use super::emit::{plain_lines, print};
use super::files::{Bindings, HEADER, inner_doc};
use super::identifier::{ident, is_keyword, is_legal};
use super::{File, Package, Runtime, Serde};
use crate::{Diagnostic, Error};

pub fn package(package: &Package) -> Result<Vec<File>, Error> {
    let library = checked_name(&package.name.replace('-', "_"), "crate")?;
    let (mut files, mut features) = (vec![rustfmt_file()], Vec::new());
    let doc = inner_doc(plain_lines(&package.description));
    let mut items = String::new();
    print(
        quote!(
            #[doc = " Value types, errors and options."]
            pub use venetian_runtime as runtime;
        ),
        &mut items,
    )?;
    let mut example = None;
    for module in &package.modules {
        let bindings = Bindings::new(module.graph, &module.settings, true)?;
        features.extend(
            module
                .feature
                .clone()
                .into_iter()
                .chain(bindings.features().map(String::from)),
        );
        let name = module
            .name
            .as_deref()
            .map(|name| checked_name(name, "module"))
            .transpose()?;
        example.get_or_insert((name.clone(), bindings.any_root()));
        let Some(name) = name else {
            files.extend(bindings.files(Path::new("src/lib.rs"), &doc, &items)?);
            continue;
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
    match package
        .modules
        .iter()
        .filter(|module| module.name.is_none())
        .count()
    {
        0 => files.push(File {
            path: "src/lib.rs".into(),
            text: format!("// {HEADER}\n\n{doc}{items}"),
        }),
        _ if package.modules.len() == 1 => {}
        _ => {
            return Err(
                Diagnostic::error("a crate with several modules needs a name for each").into(),
            );
        }
    }
    if let Some((module, any_root)) = example.filter(|_| package.example) {
        let (module, any_root) = (module.into_iter(), ident(any_root));
        files.push(round_trip_example(
            &quote!(#library::#(#module::)* #any_root),
        )?);
    }
    files.push(manifest(package, features));
    Ok(files)
}

/// Keeps `cargo fmt` from making generated files stale.
fn rustfmt_file() -> File {
    File {
        path: "rustfmt.toml".into(),
        text: format!("# {HEADER}\ndisable_all_formatting = true\n"),
    }
}

fn checked_name(name: &str, what: &str) -> Result<proc_macro2::Ident, Error> {
    let is_taken = matches!(
        name,
        "runtime" | "venetian_runtime" | "std" | "core" | "lib" | "test"
    );
    match name.is_ascii() && is_legal(name) && !is_keyword(name) && !is_taken {
        true => Ok(ident(name)),
        false => Err(Diagnostic::error(format!("`{name}` cannot name a {what}")).into()),
    }
}

fn manifest(package: &Package, mut features: Vec<String>) -> File {
    let quoted = |text: &str| Value::from(text).to_string();
    let version = quoted(env!("CARGO_PKG_VERSION"));
    let runtime = match &package.runtime {
        Runtime::Path(path) => format!("{{ version = {version}, path = {} }}", quoted(path)),
        Runtime::Git(url) => format!("{{ version = {version}, git = {} }}", quoted(url)),
    };
    features.sort();
    features.dedup();
    let has_serde = |serde| {
        package
            .modules
            .iter()
            .any(|module| module.settings.serde == serde)
    };
    let mut default: String = features
        .iter()
        .map(|feature| format!("    {},\n", quoted(feature)))
        .collect();
    default.extend(has_serde(Serde::Always).then_some("    \"serde\",\n"));
    let default = if default.is_empty() {
        default
    } else {
        format!("default = [\n{default}]\n")
    };
    let key = |feature: &String| {
        if is_legal(feature) && feature.is_ascii() {
            feature.clone()
        } else {
            quoted(feature)
        }
    };
    let features: String = features
        .iter()
        .map(|feature| format!("{} = []\n", key(feature)))
        .collect();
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
{default}{features}jiff = ["venetian-runtime/jiff"]
rust_decimal = ["venetian-runtime/rust_decimal"]
serde = ["venetian-runtime/serde"]
"#
    );
    File {
        path: "Cargo.toml".into(),
        text,
    }
}

fn round_trip_example(any_root: &proc_macro2::TokenStream) -> Result<File, Error> {
    let mut text = format!(
        "// {HEADER}\n\n//! Reads a document into typed values, and writes them to standard output.\n"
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
