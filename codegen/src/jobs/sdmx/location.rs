//! The way from a schema to the folder that it imports from.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use crate::Error;
use crate::input::paths;

/// All but the unreserved characters of RFC 3986.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// The URI of `folder` as seen from `file`, which need not exist. It is empty or ends in a slash.
pub(super) fn relative_uri(file: &Path, folder: &Path) -> Result<String, Error> {
    let beside = paths::join(file.parent().unwrap_or(file), ".");
    let Some(way) = paths::way(&beside, folder)? else {
        let (file, folder) = (file.display(), folder.display());
        return Err(Error::Usage(format!(
            "no relative path leads from {file} to {folder}"
        )));
    };
    let steps = way
        .iter()
        .map(|step| percent_encode(step.as_encoded_bytes(), ENCODED));
    Ok(steps.flat_map(|step| step.chain(["/"])).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn goes_up_and_down_and_encodes() {
        let root = tempfile::tempdir().unwrap();
        for (file, folder, uri) in [
            ("a.xsd", ".", ""),
            ("a.xsd", "sdmx/2.1", "sdmx/2.1/"),
            ("out/new/../a.xsd", "sdmx", "../sdmx/"),
            (
                "out/a.xsd",
                "my #1 100%/c:é",
                "../my%20%231%20100%25/c%3A%C3%A9/",
            ),
        ] {
            let (file, folder) = (root.path().join(file), root.path().join(folder));
            assert_eq!(relative_uri(&file, &folder).unwrap(), uri);
        }
    }

    #[cfg(unix)]
    #[test]
    fn follows_a_link_only_to_climb_out_of_it() {
        let scratch = tempfile::tempdir().unwrap();
        let root = scratch.path();
        std::fs::create_dir_all(root.join("deep/down")).unwrap();
        std::os::unix::fs::symlink(root.join("deep/down"), root.join("link")).unwrap();
        let uri = |file, folder| relative_uri(&root.join(file), &root.join(folder)).unwrap();
        assert_eq!(uri("a.xsd", "link"), "link/");
        assert_eq!(uri("link/a.xsd", "sdmx"), "../../sdmx/");
    }
}
