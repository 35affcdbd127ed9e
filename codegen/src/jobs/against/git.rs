//! Runs the `git` program.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Error;

/// A work tree, by its canonical path.
pub struct Repository {
    pub root: PathBuf,
}

impl Repository {
    /// The innermost work tree that holds this folder.
    pub fn around(folder: &Path) -> Result<Self, Error> {
        let output = run(git(folder).args(["rev-parse", "--show-toplevel"]))?;
        let root = path_from(output.trim_ascii_end());
        let root = root.canonicalize().map_err(Error::io(&root))?;
        Ok(Self { root })
    }

    /// The hash of the commit that a branch, tag or other revision names.
    pub fn commit(&self, revision: &str) -> Result<String, Error> {
        let mut git = git(&self.root);
        git.args(["rev-parse", "--verify", "--quiet", "--end-of-options"]);
        let hash = run(git.arg(format!("{revision}^{{commit}}"))).map_err(|_| {
            Error::Usage(format!(
                "`{revision}` names no commit in {}; a shallow clone may have to fetch it first",
                self.root.display()
            ))
        })?;
        Ok(String::from_utf8_lossy(hash.trim_ascii()).into_owned())
    }

    /// Writes a commit's files into `folder`, and gives its submodules, each with its commit.
    /// `index` is a scratch file that stands in for the repository's own index.
    pub fn export(
        &self,
        commit: &str,
        folder: &Path,
        index: &Path,
    ) -> Result<Vec<(PathBuf, String)>, Error> {
        let git = || {
            let mut git = git(&self.root);
            for setting in ["splitIndex", "fsmonitor", "sparseCheckout"] {
                git.args(["-c", &format!("core.{setting}=false")]);
            }
            git.env("GIT_INDEX_FILE", index).arg("--work-tree");
            git.arg(folder);
            git
        };
        run(git().args(["read-tree", commit]))?;
        run(git().args(["checkout-index", "--all"]))?;
        let entries = run(git().args(["ls-tree", "-r", "-z", "--full-tree", commit]))?;
        let submodules = entries.split(|byte| *byte == 0).filter_map(|entry| {
            let rest = entry.strip_prefix(b"160000 commit ")?;
            let tab = rest.iter().position(|byte| *byte == b'\t')?;
            let commit = String::from_utf8_lossy(&rest[..tab]).into_owned();
            Some((path_from(&rest[tab + 1..]), commit))
        });
        Ok(submodules.collect())
    }

    /// The files and whole folders that Git ignores, relative to the root.
    pub fn ignored(&self) -> Result<Vec<PathBuf>, Error> {
        let mut git = git(&self.root);
        git.args(["ls-files", "-z", "--others", "--ignored"]);
        let names = run(git.args(["--exclude-standard", "--directory"]))?;
        let names = names.split(|byte| *byte == 0).filter(|it| !it.is_empty());
        let trimmed = names.map(|name| name.strip_suffix(b"/").unwrap_or(name));
        Ok(trimmed.map(path_from).collect())
    }
}

fn git(folder: &Path) -> Command {
    let mut git = Command::new("git");
    git.current_dir(folder);
    // In a hook, these name the hook's repository, which would hide a submodule's.
    for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        git.env_remove(variable);
    }
    git
}

fn run(git: &mut Command) -> Result<Vec<u8>, Error> {
    let output = git
        .output()
        .map_err(|error| Error::Usage(format!("--against needs the program git: {error}")))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let said = String::from_utf8_lossy(&output.stderr);
    let said = Vec::from_iter(said.split_whitespace()).join(" ");
    let said = said.trim_start_matches("fatal: ");
    Err(Error::Usage(format!("git failed: {said}")))
}

#[cfg(unix)]
fn path_from(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
