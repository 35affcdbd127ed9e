//! Generating bindings and building them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::inputs::Kind;
use super::process::{self, Cost};
use crate::compatibility::release;
use crate::{cargo, workspace};

/// Generates the crate `name` afresh.
fn generate_crate(bench: &Bench, name: &str, source: &Path) -> Result<(PathBuf, Cost)> {
    let out = bench.folder.join(name);
    if out.exists() {
        fs::remove_dir_all(&out)?;
    }
    let mut command = Command::new(&bench.venetian);
    command
        .arg("rust")
        .arg(source)
        .arg("--out")
        .arg(&out)
        .args(["--crate", name]);
    let cost = process::measure(command.arg("--runtime").arg(workspace().join("runtime")))?;
    Ok((out, cost))
}

fn lines_under(folder: &Path) -> Result<usize> {
    let lines = |entry: std::io::Result<fs::DirEntry>| match entry?.path() {
        path if path.is_dir() => lines_under(&path),
        path => Ok(fs::read_to_string(path)?.lines().count()),
    };
    fs::read_dir(folder)?.map(lines).sum()
}

pub fn generate(bench: &Bench) -> Result<()> {
    println!(
        "\n{:<34}   CPU s      lines  peak MB",
        "generating bindings"
    );
    let ours = [Kind::Camt, Kind::Sdmx].map(|kind| (kind.name(), workspace().join(kind.schema())));
    let all = bench
        .args
        .iso_schemas
        .clone()
        .map(|folder| ("all-iso", folder));
    for (name, source) in ours.into_iter().chain(all) {
        let cost = process::best_of(bench.args.runs, || {
            Ok(generate_crate(bench, name, &source)?.1)
        })?;
        let lines = lines_under(&bench.folder.join(name).join("src"))?;
        println!("  {name:<32}{:>8.3}{lines:>11}{:>9.1}", cost.cpu, cost.peak);
    }
    Ok(())
}

pub fn build(bench: &Bench) -> Result<()> {
    println!("\n{:<34}   CPU s  peak MB", "building, dependencies aside");
    for (kind, action) in [(Kind::Camt, "build"), (Kind::Sdmx, "check")] {
        let (out, _) = generate_crate(bench, kind.name(), &workspace().join(kind.schema()))?;
        // It lies inside this workspace without being a member.
        let manifest = fs::read_to_string(out.join("Cargo.toml"))?;
        fs::write(out.join("Cargo.toml"), manifest + "\n[workspace]\n")?;
        let mut cargo = cargo::scratch(action, &out, &bench.folder.join("target"))?;
        cargo.arg("--lib");
        process::measure(&mut cargo)?;
        let root = out.join("src/lib.rs");
        let cost = process::best_of(bench.args.runs, || {
            fs::write(&root, fs::read(&root)?)?;
            process::measure(&mut cargo)
        })?;
        let label = format!("{}, cargo {action}", kind.name());
        println!("  {label:<32}{:>8.2}{:>9.0}", cost.cpu, cost.peak);
    }
    against_release(bench)
}

/// Builds one shipped message as it is today, and as it was released.
fn against_release(bench: &Bench) -> Result<()> {
    println!(
        "\n{:<34}   CPU s  x release",
        "building camt.053.001.08 in debug"
    );
    let released = release::checkout(&bench.folder.join(release::COMMIT))?;
    let before = build_statement(bench, &released, "")?;
    println!("  {:<32}{before:>8.2}", release::COMMIT);
    for features in ["", "builders", "serde"] {
        let now = build_statement(bench, workspace(), features)?;
        let label = format!("today {features}");
        println!("  {label:<32}{now:>8.2}{:>11.2}", now / before);
    }
    Ok(())
}

/// The CPU time of building a tree's ISO 20022 crate for camt.053.001.08, dependencies aside.
fn build_statement(bench: &Bench, tree: &Path, features: &str) -> Result<f64> {
    let cargo = |action: &str| {
        let mut cargo = cargo::command();
        cargo.current_dir(tree).env("CARGO_INCREMENTAL", "0");
        cargo.args([action, "--package", "venetian-iso20022", "--target-dir"]);
        cargo.arg(bench.folder.join("target"));
        cargo
    };
    let mut build = cargo("build");
    build.args(["--no-default-features", "--features"]);
    build.arg(format!("camt_053_001_08 {features}"));
    process::measure(&mut build)?;
    let cost = process::best_of(bench.args.runs, || {
        process::measure(&mut cargo("clean"))?;
        process::measure(&mut build)
    })?;
    Ok(cost.cpu)
}
