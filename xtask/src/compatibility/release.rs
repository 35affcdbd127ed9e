//! The released tree, from the repository's history.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The released API, and version 1 of every stored format.
pub const COMMIT: &str = "42f457d";

/// The whole tree. It never changes, so an earlier copy serves again.
pub fn checkout(folder: &Path) -> Result<PathBuf> {
    if !folder.exists() {
        let partial = folder.with_extension("partial");
        extract(&partial, &[])?;
        fs::rename(partial, folder)?;
    }
    Ok(folder.to_owned())
}

/// Replaces `folder` with these paths of the release, or with all of it.
pub fn extract(folder: &Path, paths: &[&str]) -> Result<()> {
    let mut git = Command::new("git");
    git.current_dir(crate::workspace());
    let output = git.args(["archive", COMMIT]).args(paths).output();
    let output = output.context("cannot run git")?;
    ensure!(
        output.status.success(),
        "cannot read the commit {COMMIT}; a shallow clone needs `git fetch --unshallow`: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    Ok(tar::Archive::new(output.stdout.as_slice()).unpack(folder)?)
}
