//! The files of `schemas/`, which the crate carries. They are read like any other file,
//! under paths such as `<built-in>/gleif/lei-3.1.xsd`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::normalize;

const ROOT: &str = "<built-in>";

/// Each file's path below `schemas/`, and its bytes. They are sorted by path.
static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// The path of a file or folder of `schemas/`, such as `sdmx/2.1`. An empty one is the whole.
pub(crate) fn path(relative: &str) -> PathBuf {
    Path::new(ROOT).join(relative)
}

/// Whether a path stands for something built in, whether or not that exists.
pub(crate) fn owns(path: &Path) -> bool {
    path.starts_with(ROOT)
}

/// A path as [`FILES`] spells it.
fn name_of(path: &Path) -> Option<String> {
    let relative = normalize(path.strip_prefix(ROOT).ok()?);
    let steps: Option<Vec<&str>> = relative.iter().map(OsStr::to_str).collect();
    Some(steps?.join("/"))
}

/// The content of a built-in file.
pub(crate) fn bytes(path: &Path) -> Option<&'static [u8]> {
    let wanted = name_of(path)?;
    let at = FILES.binary_search_by_key(&wanted.as_str(), |(name, _)| name);
    Some(FILES[at.ok()?].1)
}

/// The names of the files below a folder such as `sdmx/2.1`, from that folder on.
pub(crate) fn names_below(folder: &str) -> impl Iterator<Item = &'static str> {
    FILES.iter().filter_map(move |(name, _)| match folder {
        "" => Some(*name),
        _ => name.strip_prefix(folder)?.strip_prefix('/'),
    })
}

/// The files below a built-in folder, sorted. `None` if there is no such folder.
pub(crate) fn list(folder: &Path) -> Option<Vec<PathBuf>> {
    let name = name_of(folder)?;
    let folder = path(&name);
    let paths: Vec<_> = names_below(&name).map(|it| folder.join(it)).collect();
    (!paths.is_empty()).then_some(paths)
}

/// The numbers in a path, which order the versions of one format: 2.9 comes before 2.10.
pub(crate) fn version(path: &Path) -> Vec<u64> {
    let text = path.to_string_lossy();
    let runs = text.split(|c: char| !c.is_ascii_digit());
    runs.filter_map(|digits| digits.parse().ok()).collect()
}
