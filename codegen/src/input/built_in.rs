//! The files of `schemas/`, which the crate carries. They are read like any other file,
//! under paths such as `<built-in>/gleif/lei-3.1.xsd`.

use std::path::{Path, PathBuf};

use super::normalize;

const ROOT: &str = "<built-in>";

/// Each file's path below `schemas/`, and its bytes.
static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// The path of a file or folder of `schemas/`, such as `sdmx/2.1`. An empty one is the whole.
pub(crate) fn path(relative: &str) -> PathBuf {
    Path::new(ROOT).join(relative)
}

/// Whether a path stands for something built in, whether or not that exists.
pub(crate) fn owns(path: &Path) -> bool {
    path.starts_with(ROOT)
}

/// The content of a built-in file.
pub(crate) fn bytes(path: &Path) -> Option<&'static [u8]> {
    let relative = normalize(path.strip_prefix(ROOT).ok()?);
    let found = FILES.iter().find(|(name, _)| relative == Path::new(name));
    found.map(|(_, bytes)| *bytes)
}

/// The files below a built-in folder, sorted. `None` if there is no such folder.
pub(crate) fn list(folder: &Path) -> Option<Vec<PathBuf>> {
    let relative = normalize(folder.strip_prefix(ROOT).ok()?);
    let names = FILES.iter().map(|(name, _)| *name);
    let inside = names.filter(|name| Path::new(name).starts_with(&relative));
    let paths: Vec<_> = inside.map(path).collect();
    (!paths.is_empty() && bytes(folder).is_none()).then_some(paths)
}

/// The numbers in a path, which order the versions of one format: 2.9 comes before 2.10.
pub(crate) fn version(path: &Path) -> Vec<u64> {
    let text = path.to_string_lossy();
    let runs = text.split(|c: char| !c.is_ascii_digit());
    runs.filter_map(|digits| digits.parse().ok()).collect()
}
