//! Finds and removes the output of earlier runs.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::{Batch, Changes, TEMPORARY, is_ours};
use crate::Error;

/// Where leftover files may be.
#[derive(Debug)]
pub(crate) enum Sweep {
    /// Among the files with this extension directly in a folder that the user's files may share.
    Shared(PathBuf, &'static str),
    /// Anywhere under a folder that is for output only.
    Exclusive(PathBuf),
}

impl Sweep {
    fn folder(&self) -> &Path {
        match self {
            Self::Shared(folder, _) | Self::Exclusive(folder) => folder,
        }
    }
}

pub(super) fn find_strays(batch: &Batch, changes: &mut Changes) -> Result<(), Error> {
    let (mut leftover, mut foreign) = (BTreeSet::new(), BTreeSet::new());
    let written = real_paths(batch);
    for sweep in &batch.sweeps {
        let is_exclusive = matches!(sweep, Sweep::Exclusive(_));
        for path in files_in(sweep.folder(), is_exclusive)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let is_candidate = match sweep {
                Sweep::Shared(_, extension) => {
                    path.extension().is_some_and(|own| own == *extension)
                }
                Sweep::Exclusive(_) => name != "Cargo.lock",
            };
            let is_temporary = name.starts_with(TEMPORARY.0) && name.ends_with(TEMPORARY.1);
            let is_stray = is_candidate
                && !name.starts_with('.')
                && !fs::canonicalize(&path).is_ok_and(|real| written.contains(&real));
            if is_temporary || (is_stray && is_ours(&path)?) {
                leftover.insert(path);
            } else if is_stray && is_exclusive {
                foreign.insert(path);
            }
        }
    }
    changes.leftover.extend(leftover);
    changes.foreign.extend(foreign);
    Ok(())
}

/// The batch's existing files, under names that do not depend on how a folder was spelt.
fn real_paths(batch: &Batch) -> BTreeSet<PathBuf> {
    batch
        .files()
        .filter_map(|(path, _)| fs::canonicalize(path).ok())
        .collect()
}

/// Links are listed, never followed. Hidden folders and Cargo's `target` are not ours to judge.
fn files_in(root: &Path, recursive: bool) -> Result<Vec<PathBuf>, Error> {
    let (mut files, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = match fs::read_dir(&folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
            other => other.map_err(Error::io(&folder))?,
        };
        for entry in entries {
            let entry = entry.map_err(Error::io(&folder))?;
            let name = entry.file_name();
            let is_build = name == "target" && folder.join("Cargo.toml").exists();
            if !entry.file_type().map_err(Error::io(&folder))?.is_dir() {
                files.push(entry.path());
            } else if recursive && !is_build && !name.as_encoded_bytes().starts_with(b".") {
                folders.push(entry.path());
            }
        }
    }
    Ok(files)
}

/// Removes the files, and the folders that this leaves empty below a swept one.
pub(super) fn remove(batch: &Batch, leftover: &[PathBuf]) -> Result<(), Error> {
    let is_below = |folder: &Path| {
        let mut roots = batch.sweeps.iter().map(Sweep::folder);
        roots.any(|root| folder.starts_with(root) && folder != root)
    };
    for path in leftover {
        match fs::remove_file(path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(Error::io(path)(error));
            }
            _ => {}
        }
        for folder in path.ancestors().skip(1) {
            if !is_below(folder) || fs::remove_dir(folder).is_err() {
                break;
            }
        }
    }
    Ok(())
}
