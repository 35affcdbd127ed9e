//! Maps the locations that schemas name to local paths.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::files::normalize;

/// Whether the location has a scheme that names no local file.
fn is_remote(location: &str) -> bool {
    let is_scheme = |scheme: &str| {
        // One letter is a Windows drive.
        scheme.len() > 1
            && scheme
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    match location.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => file_path(rest).is_none(),
        Some((scheme, _)) if is_scheme(scheme) => true,
        _ => location.starts_with("//") || location.starts_with(r"\\"),
    }
}

/// Whether the location is a `file:` URI, which needs no base.
pub(crate) fn is_absolute(location: &str) -> bool {
    let scheme = location.split_once(':').map(|(scheme, _)| scheme);
    scheme.is_some_and(|scheme| scheme.eq_ignore_ascii_case("file"))
}

/// The path of a `file:` URI, unless it is on another host.
fn file_path(rest: &str) -> Option<&str> {
    let path = match rest.strip_prefix("//") {
        Some(rest) => rest.strip_prefix("localhost").unwrap_or(rest),
        None => return Some(rest).filter(|rest| !rest.starts_with(r"\\")),
    };
    let local = path
        .strip_prefix('/')
        .filter(|rest| !rest.starts_with(['/', '\\']))?;
    let has_drive = cfg!(windows) && local.get(1..2) == Some(":");
    Some(if has_drive { local } else { path })
}

/// The paths that a location may mean, the likeliest first: a `%` may be an escape or itself.
pub(crate) fn local_paths(folder: &Path, location: &str) -> Vec<PathBuf> {
    if is_remote(location) {
        return Vec::new();
    }
    let path = match location.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => file_path(rest),
        _ => None,
    };
    let written = path.unwrap_or(location).replace('\\', "/");
    let without_suffix = written.split(['#', '?']).next().unwrap_or_default();
    let decoded = percent_decode_str(without_suffix).decode_utf8();
    let readings = decoded.iter().map(AsRef::as_ref).chain([written.as_str()]);
    let local = readings.filter(|path| !path.starts_with("//") && !path.starts_with(r"\\"));
    let mut paths: Vec<_> = local.map(|path| normalize(&folder.join(path))).collect();
    paths.dedup();
    paths
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}
