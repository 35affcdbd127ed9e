//! Runs generation jobs: configuration in, files out.

mod builder;
mod config;
mod job;
mod runtime;

use std::path::{Path, PathBuf};

pub use builder::Builder;
use job::Job;
#[cfg(feature = "cli")]
pub(crate) use job::{Crate, Module, RustJob};
pub(crate) use runtime::runtime;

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
}

impl Generation {
    /// Reads a configuration and runs its jobs. No file is touched.
    pub fn from_config(path: impl AsRef<Path>) -> Result<Self, Error> {
        let config = config::read(path.as_ref())?;
        let mut generation = Self::default();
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
        generation.inputs.sort();
        generation.inputs.dedup();
        Ok(generation)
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
