//! Runs generation jobs: configuration in, files out.

mod builder;
mod config;
mod job;
mod lock;
#[cfg(feature = "cli")]
mod modules;
mod providers;
mod runtime;

use std::path::{Path, PathBuf};

pub use builder::Builder;
use job::Job;
#[cfg(feature = "cli")]
pub(crate) use job::{Crate, Module, RustJob};
pub use lock::ApiBreak;
use lock::Lock;
#[cfg(feature = "cli")]
pub(crate) use modules::{LoadedModule, load_modules};
use providers::Providers;
pub(crate) use runtime::runtime;

use crate::input::paths;
use crate::jobs::output::{Batch, Changes, Sweep};
use crate::{Diagnostic, Error, Schema};

/// All that a `venetian.toml` describes, generated in memory and not yet written.
///
/// ```no_run
/// let generation = venetian::Generation::from_config("schemas/venetian.toml")?;
/// let changes = generation.write()?;
/// println!("{} files were out of date", changes.stale.len());
/// # Ok::<(), venetian::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Generation {
    batch: Batch,
    inputs: Vec<PathBuf>,
    schemas: Vec<(PathBuf, Schema)>,
    warnings: Vec<Diagnostic>,
    lock: Lock,
    providers: Providers,
}

impl Generation {
    /// Reads a configuration and runs its jobs. No file is touched.
    pub fn from_config(path: impl AsRef<Path>) -> Result<Self, Error> {
        let config = config::read(path.as_ref())?;
        let mut generation = Self {
            lock: Lock::open(&path.as_ref().with_extension("lock"))?,
            ..Self::default()
        };
        generation.inputs.push(path.as_ref().to_owned());
        for (job, span) in &config.jobs {
            let done = match job {
                Job::Rust(job) => job.run(&mut generation),
                Job::Iso20022(job) => job.run(&mut generation),
            };
            done.map_err(|error| match error {
                Error::Usage(message) => Diagnostic::error(message).at(span.clone()).into(),
                Error::Invalid(diagnostics) => {
                    let placed = |found: Diagnostic| match found.path() {
                        Some(_) => found,
                        None => found.at(span.clone()),
                    };
                    Error::Invalid(diagnostics.into_iter().map(placed).collect())
                }
                other => other,
            })?;
        }
        for folder in config.exclusive {
            generation.batch.sweep(Sweep::Exclusive(folder));
        }
        generation.add_lock()?;
        generation.inputs.sort();
        generation.inputs.dedup();
        Ok(generation)
    }

    /// Runs one job, which may share its lock file with others.
    #[cfg(feature = "cli")]
    pub(crate) fn from_job(job: &RustJob, lock: Option<&Path>) -> Result<Self, Error> {
        let mut generation = Self {
            lock: Lock::shared(lock)?,
            ..Self::default()
        };
        job.run(&mut generation)?;
        generation.add_lock()?;
        Ok(generation)
    }

    fn add_lock(&mut self) -> Result<(), Error> {
        match self.lock.file()? {
            Some((path, text)) => self.batch.add_named(path, text),
            None => Ok(()),
        }
    }

    /// The changes that would stop code written against the last run's bindings from compiling.
    ///
    /// They are found from the lock file, so see also [`unrecorded`](Self::unrecorded).
    pub fn api_breaks(&self) -> Vec<ApiBreak> {
        self.lock.breaks()
    }

    /// The folders of bindings that would be replaced, but that the lock file has no record of.
    /// Whether their API breaks is not known.
    pub fn unrecorded(&self) -> Result<Vec<PathBuf>, Error> {
        let mut folders = self.lock.newcomers();
        if !folders.is_empty() {
            let changes = self.check()?;
            let replaced = Vec::from_iter(changes.stale.iter().chain(&changes.leftover));
            let is_code = |path: &Path| path.extension().is_some_and(|it| it == "rs");
            folders.retain(|folder| {
                replaced
                    .iter()
                    .any(|path| is_code(path) && paths::is_within(path, folder))
            });
        }
        Ok(folders)
    }

    /// A folder counts as an input too, because a file may be added to it.
    fn note_inputs(&mut self, sources: &[PathBuf], read: &[PathBuf]) {
        let folders = sources.iter().filter(|source| source.is_dir());
        self.inputs.extend(folders.chain(read).cloned());
    }

    /// The schema of each module of bindings, named by its job's `out` and its own `name`.
    pub fn schemas(&self) -> impl Iterator<Item = (&Path, &Schema)> {
        self.schemas
            .iter()
            .map(|(name, schema)| (name.as_path(), schema))
    }

    /// Every file and folder that was read, the configuration included.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// What was worth a warning.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Tells how the files on disk differ, without touching them.
    pub fn check(&self) -> Result<Changes, Error> {
        self.batch.compare()
    }

    /// Writes the files that differ, each atomically, and removes the leftovers of earlier runs.
    ///
    /// If a file is in the way that Venetian did not write, it is an error and nothing changes.
    pub fn write(&self) -> Result<Changes, Error> {
        self.batch.write()
    }
}
