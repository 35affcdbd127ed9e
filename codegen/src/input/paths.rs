//! Paths that come from a configuration or go into generated files.

use std::path::{Component, Path, PathBuf};

use super::built_in;
use crate::Error;

/// `path` as seen from `base`. A `..` takes back a real folder, which keeps messages short.
pub(crate) fn join(base: &Path, path: impl AsRef<Path>) -> PathBuf {
    let mut joined = base.to_owned();
    for component in path.as_ref().components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if joined.file_name().is_some() && !joined.is_symlink() => {
                joined.pop();
            }
            other => joined.push(other),
        }
    }
    if joined.as_os_str().is_empty() {
        PathBuf::from(".")
    } else {
        joined
    }
}

/// The relative path from one folder to another, if there is one. Neither need exist.
pub(crate) fn way(from: &Path, to: &Path) -> Result<Option<PathBuf>, Error> {
    let absolute = |path| std::path::absolute(path).map_err(Error::io(path));
    let (from, to) = (absolute(from)?, absolute(to)?);
    let (real_from, real_to) = (resolved(&from), resolved(&to));
    // The paths as given keep the output the same from one checkout to the next, but `..`
    // does not lead back out of a symbolic link.
    let way = pathdiff::diff_paths(normalized(&to), normalized(&from))
        .filter(|way| resolved(&normalized(&real_from.join(way))) == real_to)
        .or_else(|| pathdiff::diff_paths(&real_to, &real_from))
        .filter(|way| way.is_relative());
    Ok(way)
}

/// Whether a path lies in a folder, however the two are spelt.
pub(crate) fn is_within(path: &Path, folder: &Path) -> bool {
    way(folder, path).is_ok_and(|way| way.is_some_and(|way| !way.starts_with("..")))
}

/// What to sort files by, which is the same from every working folder: the way to the file from
/// `base`, or without one its whole path.
pub(crate) fn sort_key(base: Option<&Path>, file: &Path) -> PathBuf {
    let (Some(folder), Some(name), false) = (file.parent(), file.file_name(), built_in::owns(file))
    else {
        return file.to_owned();
    };
    let folder = join(folder, ".");
    let found = match base {
        Some(base) => way(&join(base, "."), &folder).ok().flatten(),
        None => std::path::absolute(&folder).ok().map(|it| resolved(&it)),
    };
    found.unwrap_or(folder).join(name)
}

/// An absolute path without `.` and `..`.
fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            Component::CurDir => {}
            step => normal.push(step),
        }
    }
    normal
}

/// An absolute path with the links followed in the part of it that exists.
fn resolved(path: &Path) -> PathBuf {
    let real = path.ancestors().find_map(|known| {
        Some(
            known
                .canonicalize()
                .ok()?
                .join(path.strip_prefix(known).ok()?),
        )
    });
    normalized(real.as_deref().unwrap_or(path))
}
