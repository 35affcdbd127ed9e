//! Loads schemas as they were in a Git commit, and leaves the work tree alone.

mod checkout;
mod git;

use std::path::{Path, PathBuf};

use checkout::Checkout;

use crate::jobs::generate::{LoadedModule, load_modules};
use crate::{Diagnostic, Error, Loader, Schema};

/// What a commit had, and what was worth a warning.
pub struct Committed<T> {
    pub value: T,
    pub warnings: Vec<Diagnostic>,
}

/// Loads the sources together. Those that are new since the commit are left out. `loader` is
/// told where the commit has its other files, such as catalogs.
pub fn schema(
    revision: &str,
    sources: &[PathBuf],
    loader: impl FnOnce(&dyn Fn(&Path) -> Option<PathBuf>) -> Loader,
    today: &Schema,
) -> Result<Committed<Schema>, Error> {
    let first = sources.first().map_or(Path::new("."), PathBuf::as_path);
    let checkout = Checkout::new(revision, first)?;
    let mut located = Vec::from_iter(sources.iter().map(|source| checkout.locate(source)));
    if !located.iter().any(|source| checkout.holds(source)) {
        return Err(checkout.lacks(first));
    }
    located.retain(|source| exists(source));
    let loader = loader(&|path| Some(checkout.locate(path)).filter(|it| exists(it)));
    let schema = loader.load(&located);
    let schema = schema.map_err(|error| checkout.respell_error(error))?;
    Ok(Committed {
        warnings: warnings(&checkout, &[&schema], &[today])?,
        value: schema,
    })
}

/// Loads each module that the commit's version of a configuration lists.
pub fn modules(
    revision: &str,
    config: &Path,
    today: &[LoadedModule],
) -> Result<Committed<Vec<LoadedModule>>, Error> {
    let checkout = Checkout::new(revision, config)?;
    let located = checkout.locate(config);
    if !checkout.holds(&located) {
        return Err(checkout.lacks(config));
    }
    let modules = load_modules(&located).map_err(|error| checkout.respell_error(error))?;
    let [old, new] = [&modules[..], today].map(|it| Vec::from_iter(it.iter().map(|it| &it.schema)));
    Ok(Committed {
        warnings: warnings(&checkout, &old, &new)?,
        value: modules,
    })
}

/// Whether the path, or the zip that it lies in, exists.
fn exists(path: &Path) -> bool {
    path.exists() || path.ancestors().any(Path::is_file)
}

/// Leaves out the warnings that today's schemas have given too.
fn warnings(
    checkout: &Checkout,
    old: &[&Schema],
    new: &[&Schema],
) -> Result<Vec<Diagnostic>, Error> {
    let is_repeated = |found: &Diagnostic| {
        let mut given = new.iter().flat_map(|schema| schema.warnings());
        given.any(|other| other.message() == found.message())
    };
    let own = old.iter().flat_map(|schema| schema.warnings());
    let own = own.filter(|found| !is_repeated(found));
    let mut files = Vec::from_iter(old.iter().flat_map(|schema| schema.files()).cloned());
    files.sort();
    files.dedup();
    let own = own.map(|found| checkout.respell_diagnostic(found));
    Ok(own.chain(checkout.audit(&files)?).collect())
}
