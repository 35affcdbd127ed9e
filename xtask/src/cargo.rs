//! Runs Cargo.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub fn command() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(crate::workspace());
    cargo
}

/// Builds a binary of the workspace with optimization, and gives its path.
pub fn build(package: &str, binary: &str) -> Result<PathBuf> {
    build_with(&["--release", "--package", package], binary)
}

/// Builds `venetian` as this task was built, so that only its `main` is left to compile.
pub fn build_venetian() -> Result<PathBuf> {
    let mut arguments = vec!["--package", "xtask", "--package", "venetian"];
    arguments.extend((!cfg!(debug_assertions)).then_some("--release"));
    build_with(&arguments, "venetian")
}

fn build_with(arguments: &[&str], binary: &str) -> Result<PathBuf> {
    let output = command()
        .args(["build", "--message-format=json-render-diagnostics"])
        .args(arguments)
        .args(["--bin", binary])
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "cannot build {binary}");
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let built = messages
        .flatten()
        .filter_map(|message| message["executable"].as_str().map(PathBuf::from));
    Ok(fs::canonicalize(
        built.last().context("cargo named no executable")?,
    )?)
}

/// A command that compiles a crate outside the workspace, with the workspace's dependencies.
pub fn scratch(action: &str, folder: &Path, target: &Path) -> Result<Command> {
    fs::copy(
        crate::workspace().join("Cargo.lock"),
        folder.join("Cargo.lock"),
    )?;
    let mut cargo = command();
    cargo
        .args([action, "--offline", "--target-dir"])
        .arg(target);
    cargo.current_dir(folder).env("CARGO_INCREMENTAL", "0");
    Ok(cargo)
}

/// Runs this task again in an optimized build, and tells whether it passed.
pub fn rerun_optimized() -> Result<bool> {
    let mut task = Command::new(build("xtask", "xtask")?);
    let status = task.args(std::env::args_os().skip(1)).status()?;
    ensure!(
        matches!(status.code(), Some(0 | 1)),
        "the run did not finish"
    );
    Ok(status.success())
}
