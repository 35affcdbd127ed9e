//! Generation from a build script.

use std::env;
use std::path::{Path, PathBuf};

use venetian_runtime::internal::Printable;

use super::{ApiBreak, Generation, Lock};
use crate::emit::rust::{Bindings, Settings, Switch};
use crate::jobs::output::Batch;
use crate::{Changes, Diagnostic, Error, Loader, Schema};

/// Generates bindings from a build script, which then reruns when any schema changes.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), venetian::Error> {
///     venetian::Builder::new(["schemas/order.xsd"]).root("Order").write("order.rs")?;
///     Ok(())
/// }
/// ```
///
/// The crate depends on `venetian-runtime` and takes the bindings in with
/// `mod order { include!(concat!(env!("OUT_DIR"), "/order.rs")); }`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    sources: Vec<PathBuf>,
    loader: Loader,
    settings: Settings,
    out_dir: Option<PathBuf>,
    lock: Option<PathBuf>,
}

impl Builder {
    /// Starts with XSDs, ISO 20022 models, or folders or zips of them.
    pub fn new(sources: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self {
            sources: sources
                .into_iter()
                .map(|path| path.as_ref().to_owned())
                .collect(),
            loader: Loader::new(),
            settings: Settings::default(),
            out_dir: None,
            lock: None,
        }
    }

    /// Loads with these catalogs, rule files and limits.
    pub fn loader(mut self, loader: Loader) -> Self {
        self.loader = loader;
        self
    }

    /// Generates only what the chosen roots reach. `name` is local, or `{namespace}local`.
    pub fn root(mut self, name: impl Into<String>) -> Self {
        self.settings.roots.push(name.into());
        self
    }

    /// Gives `Type`, `Type/element`, `Type/@attribute` or `Type/code` another Rust name.
    pub fn rename(mut self, what: impl Into<String>, to: impl Into<String>) -> Self {
        self.settings.renames.insert(what.into(), to.into());
        self
    }

    /// Adds a derive macro, by its path, to the generated types.
    pub fn derive(mut self, path: impl Into<String>) -> Self {
        self.settings.derives.push(path.into());
        self
    }

    /// Implements serde's traits, which needs the `serde` feature of `venetian-runtime`.
    pub fn serde(mut self, on: bool) -> Self {
        self.settings.serde = Switch::new(Some(on), false);
        self
    }

    /// Gives every struct and choice a `builder()`.
    pub fn builders(mut self, on: bool) -> Self {
        self.settings.builders = Switch::new(Some(on), false);
        self
    }

    /// Takes the types of an imported namespace from a module that was generated before, such as
    /// `crate::common`.
    pub fn extern_path(mut self, namespace: impl Into<String>, path: impl Into<String>) -> Self {
        self.settings.externs.insert(namespace.into(), path.into());
        self
    }

    /// Records the names in this file, so that no addition to the schema changes one. Commit it.
    /// Each break of the API is then a warning of the build.
    pub fn lock(mut self, path: impl Into<PathBuf>) -> Self {
        self.lock = Some(path.into());
        self
    }

    /// Writes into this folder instead of Cargo's `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Only loads the schema, to check it or to validate documents during the build.
    pub fn load(&self) -> Result<Schema, Error> {
        let schema = self.loader.load(&self.sources)?;
        let folders = self.sources.iter().filter(|source| source.is_dir());
        tell_cargo(schema.files().iter().chain(folders), schema.warnings());
        Ok(schema)
    }

    /// Writes the bindings as the one file `name`, and gives their schema.
    pub fn write(&self, name: impl AsRef<Path>) -> Result<Schema, Error> {
        let folder = self
            .out_dir
            .clone()
            .or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let folder = folder.ok_or_else(|| {
            Error::Usage("OUT_DIR is not set: outside a build script, call `out_dir`".to_owned())
        })?;
        let schema = self.load()?;
        let mut lock = Lock::shared(self.lock.as_deref())?;
        // `OUT_DIR` differs from build to build, so the record goes by the file's name alone.
        let place = lock.place(&name);
        let bindings = lock.keep(&place, self.settings.clone(), |settings| {
            Bindings::new(&schema.graph, &settings, false)
        })?;
        let mut batch = Batch::default();
        batch.add(&folder, name.as_ref(), bindings.single_file()?)?;
        if let Some((path, text)) = lock.file()? {
            batch.add_named(path, text)?;
        }
        batch.write()?;
        tell_cargo(
            &self.lock,
            &Vec::from_iter(lock.breaks().iter().map(ApiBreak::warning)),
        );
        drop(bindings);
        Ok(schema)
    }

    /// Runs the jobs of a `venetian.toml` instead, as `venetian generate` does.
    pub fn run_config(path: impl AsRef<Path>) -> Result<Changes, Error> {
        let generation = Generation::from_config(path)?;
        tell_cargo(generation.inputs(), generation.warnings());
        tell_cargo(
            [],
            &Vec::from_iter(generation.api_breaks().iter().map(ApiBreak::warning)),
        );
        generation.write()
    }
}

fn tell_cargo<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>, warnings: &[Diagnostic]) {
    // Outside a build script nobody listens.
    if env::var_os("OUT_DIR").is_none() {
        return;
    }
    for input in inputs {
        // A line break in a name would start another instruction.
        println!(
            "cargo::rerun-if-changed={}",
            Printable(&input.to_string_lossy())
        );
    }
    for warning in warnings {
        let text = warning.to_string();
        for line in text.trim_start_matches("warning: ").lines() {
            println!("cargo::warning={line}");
        }
    }
}
