//! `venetian rust`.

use std::path::{Path, PathBuf};

use super::loading::Loading;
use super::{Console, Status};
use crate::emit::rust::{Settings, Switch};
use crate::jobs::generate::{self, Crate, Module, RustJob};
use crate::{Error, Generation};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  venetian rust order.xsd --out src/order
  venetian rust order.xsd --out order --crate order --runtime ../venetian/runtime")]
pub(super) struct Args {
    /// XSDs, WSDLs, ISO 20022 models, or folders or zips of them, which load together
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// The folder for mod.rs and its siblings, or for the crate
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Write a whole crate of this name, with examples/roundtrip.rs
    #[arg(long = "crate", value_name = "NAME", requires = "runtime")]
    name: Option<String>,
    /// Where the crate finds venetian-runtime
    #[arg(long, value_name = "PATH|GIT-URL", requires = "name")]
    runtime: Option<String>,
    /// Generate only what this root element reaches; a local name or {namespace}local
    #[arg(long = "root", value_name = "NAME")]
    roots: Vec<String>,
    /// Give Type, Type/element, Type/@attribute or Type/code another Rust name
    #[arg(long = "rename", value_name = "WHAT=NAME", value_parser = rename)]
    renames: Vec<(String, String)>,
    /// Add a derive macro to the types
    #[arg(long = "derive", value_name = "PATH")]
    derives: Vec<String>,
    /// Implement serde's traits; a crate has them anyway, under its `serde` feature
    #[arg(long)]
    serde: bool,
    /// Give the types builders; a crate has them anyway, under its `builders` feature
    #[arg(long)]
    builders: bool,
    /// Take an imported namespace's types from a module that was generated before
    #[arg(long = "extern", value_name = "NAMESPACE=PATH", value_parser = extern_path)]
    externs: Vec<(String, String)>,
    /// Record the names in this file, so that later runs keep them and tell what breaks
    #[arg(long, value_name = "FILE")]
    lock: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
}

fn rename(text: &str) -> Result<(String, String), &'static str> {
    let (what, name) = text
        .rsplit_once('=')
        .ok_or("expected WHAT=NAME, such as Party/Nm=name")?;
    Ok((what.to_owned(), name.to_owned()))
}

fn extern_path(text: &str) -> Result<(String, String), &'static str> {
    rename(text).or(Err(
        "expected NAMESPACE=PATH, such as urn:example:common=crate::common",
    ))
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let package = args
        .name
        .as_ref()
        .zip(args.runtime.as_ref())
        .map(|(name, runtime)| {
            let runtime = generate::runtime(runtime, Path::new(""), &args.out)?;
            Ok::<_, Error>(Crate {
                name: name.clone(),
                description: None,
                runtime,
                example: true,
            })
        });
    let package = package.transpose()?;
    let settings = Settings {
        roots: args.roots.clone(),
        renames: args.renames.iter().cloned().collect(),
        derives: args.derives.clone(),
        serde: Switch::new(args.serde.then_some(true), package.is_some()),
        builders: Switch::new(args.builders.then_some(true), package.is_some()),
        externs: args.externs.iter().cloned().collect(),
        ..Settings::default()
    };
    let module = Module {
        sources: args.sources.clone(),
        loader: args.loading.loader(),
        settings,
        ..Module::default()
    };
    let job = RustJob {
        out: args.out.clone(),
        package,
        modules: vec![module],
    };
    let generation = Generation::from_job(&job, args.lock.as_deref())?;
    console.warn(generation.warnings());
    super::generate::print_breaks(&generation.api_breaks(), console)?;
    console.written(&generation.write()?)?;
    Ok(Status::Fine)
}
