//! How a generated crate names `venetian-runtime`.

use std::path::{self, Path};

use crate::Error;
use crate::emit::rust::Runtime;
use crate::input::paths;

/// Where a crate in `out` finds the runtime, given as a git URL or as a path from `base`.
pub(crate) fn runtime(given: &str, base: &Path, out: &Path) -> Result<Runtime, Error> {
    if given.contains("://") {
        return Ok(Runtime::Git(given.to_owned()));
    }
    if let Some((host, path)) = given.split_once(':').filter(|_| given.starts_with("git@")) {
        return Ok(Runtime::Git(format!("ssh://{host}/{path}")));
    }
    let folder = paths::join(base, given);
    let mut candidates = [folder.join("runtime"), folder].into_iter();
    let Some(folder) = candidates.find(|folder| folder.join("Cargo.toml").is_file()) else {
        return Err(Error::Usage(format!(
            "there is no Cargo.toml in {given}: give the `runtime` folder of a Venetian checkout, or a git URL"
        )));
    };
    let way = paths::way(out, &folder)?.filter(|_| Path::new(given).is_relative());
    let path = way.map_or_else(|| path::absolute(&folder).map_err(Error::io(&folder)), Ok)?;
    Ok(Runtime::Path(
        path.to_string_lossy().replace(path::MAIN_SEPARATOR, "/"),
    ))
}
