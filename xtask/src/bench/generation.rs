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
    let kind = Kind::Sdmx;
    let (out, _) = generate_crate(bench, kind.name(), &workspace().join(kind.schema()))?;
    // It lies inside this workspace without being a member.
    let manifest = fs::read_to_string(out.join("Cargo.toml"))?;
    fs::write(out.join("Cargo.toml"), manifest + "\n[workspace]\n")?;
    let mut cargo = cargo::scratch("check", &out, &bench.folder.join("target"))?;
    cargo.arg("--lib");
    process::measure(&mut cargo)?;
    let root = out.join("src/lib.rs");
    let cost = process::best_of(bench.args.runs, || {
        fs::write(&root, fs::read(&root)?)?;
        process::measure(&mut cargo)
    })?;
    let label = format!("{}, cargo check", kind.name());
    println!("  {label:<32}{:>8.2}{:>9.0}", cost.cpu, cost.peak);
    against_release(bench)
}

/// A debug build compiles a type's reading and writing only in a program that needs them.
const PROGRAM: &str = "fn main() -> Result<(), Box<dyn std::error::Error>> {
    let statement = venetian_iso20022::camt_053_001_08::Document::read(std::io::stdin().lock())?;
    Ok(statement.write(std::io::stdout())?)
}
";

/// Builds one shipped message as it is today, and as it was released.
fn against_release(bench: &Bench) -> Result<()> {
    let released = release::checkout(&bench.folder.join(release::COMMIT))?;
    compare(bench, &released, DebugInfo::Full, &[""])?;
    compare(
        bench,
        &released,
        DebugInfo::None,
        &["", "builders", "serde"],
    )
}

/// Cargo's own debug profile has all of it, and this workspace's has none.
#[derive(Clone, Copy, Debug, PartialEq)]
enum DebugInfo {
    Full,
    None,
}

fn compare(bench: &Bench, released: &Path, info: DebugInfo, features: &[&str]) -> Result<()> {
    let title = format!("camt.053.001.08, debug info: {info:?}");
    println!("\n{title:<34}   CPU s  x release  with a program  x release");
    let mut builds = vec![Build::new(bench, (release::COMMIT, released), info, "")?];
    for feature in features {
        builds.push(Build::new(bench, ("today", workspace()), info, feature)?);
    }
    // The builds take turns, so that a slow spell of the machine meets them all.
    for _ in 0..bench.args.runs {
        builds.iter_mut().try_for_each(|build| build.time(bench))?;
    }
    for Build {
        label,
        alone,
        whole,
        ..
    } in &builds
    {
        let ratios = [alone / builds[0].alone, whole / builds[0].whole];
        println!(
            "  {label:<32}{alone:>8.2}{:>11.2}{whole:>16.2}{:>11.2}",
            ratios[0], ratios[1]
        );
    }
    Ok(())
}

/// A tree's ISO 20022 crate for camt.053.001.08, and a program that reads and writes with it.
struct Build {
    label: String,
    folder: PathBuf,
    /// The least CPU time so far of the crate, and of both. Dependencies are left aside.
    alone: f64,
    whole: f64,
}

impl Build {
    fn new(
        bench: &Bench,
        (name, tree): (&str, &Path),
        info: DebugInfo,
        feature: &str,
    ) -> Result<Self> {
        let folder = bench.folder.join(format!("statement-{name}{feature}"));
        let path = serde_json::to_string(&tree.join("generated/iso20022"))?;
        let features = ["camt_053_001_08", feature]
            .into_iter()
            .filter(|it| !it.is_empty());
        let features = serde_json::to_string(&Vec::from_iter(features))?;
        let debug = info == DebugInfo::Full;
        let manifest = format!(
            "[package]\nname = \"statement\"\nedition = \"2024\"\n\n[dependencies]\n\
             venetian-iso20022 = {{ path = {path}, default-features = false, features = {features} }}\n\n\
             [profile.dev]\ndebug = {debug}\n\n[workspace]\n"
        );
        fs::create_dir_all(folder.join("src"))?;
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::write(folder.join("src/main.rs"), PROGRAM)?;
        let build = Self {
            label: format!("{name} {feature}"),
            folder,
            alone: f64::INFINITY,
            whole: f64::INFINITY,
        };
        build.cargo(bench, "build", "statement")?;
        Ok(build)
    }

    fn cargo(&self, bench: &Bench, action: &str, package: &str) -> Result<f64> {
        let mut cargo = cargo::scratch(action, &self.folder, &bench.folder.join("target"))?;
        Ok(process::measure(cargo.args(["--package", package]))?.cpu)
    }

    fn time(&mut self, bench: &Bench) -> Result<()> {
        self.cargo(bench, "clean", "venetian-iso20022")?;
        let alone = self.cargo(bench, "build", "venetian-iso20022")?;
        let whole = alone + self.cargo(bench, "build", "statement")?;
        (self.alone, self.whole) = (self.alone.min(alone), self.whole.min(whole));
        Ok(())
    }
}
