//! `cargo xtask compatibility`: what users wrote and stored with the release still works.

pub mod paths;
pub mod probe;
pub mod release;
mod stored;
pub mod syntax;
mod user;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use release::COMMIT;
use user::User;
use venetian::Generation;

use crate::workspace;

fn scratch() -> PathBuf {
    workspace().join("target/compatibility")
}

pub fn run() -> Result<bool> {
    let released = release::checkout(&scratch().join(COMMIT))?;
    let old = User::new("released", &released, &released.join("generated"))?;
    let new = User::new("today", workspace(), &workspace().join("generated"))?;

    let probe = probe::write(&old.describe_api()?)?;
    let api = format!(
        "{} public paths, {} members and {} trait impls",
        probe.paths, probe.members, probe.impls
    );
    let regenerated = regenerate(&released)
        .and_then(|generated| User::new("regenerated", workspace(), &generated));
    let checks = [
        (
            "its examples build and pass their tests".to_owned(),
            new.test_examples(&released),
        ),
        (format!("its {api} compile"), new.compile(&probe.source)),
        (
            "its schemas/ generates, and gives the same API".to_owned(),
            regenerated.and_then(|user| user.compile(&probe.source)),
        ),
        stored::check(&released, &old, &new)?,
    ];
    println!("against {COMMIT}");
    for (check, outcome) in &checks {
        match outcome {
            Ok(()) => println!("  ok    {check}"),
            Err(error) => println!("  MISS  {check}: {error:#}"),
        }
    }
    Ok(checks.iter().all(|(_, outcome)| outcome.is_ok()))
}

/// Runs today's generator on the released `schemas/`, and gives the folder of its output.
fn regenerate(released: &Path) -> Result<PathBuf> {
    let folder = scratch().join("generation");
    release::extract(&folder, &["schemas"])?;
    let config = fs::read_to_string(released.join("schemas/venetian.toml"))?;
    let (theirs, ours) = (r#""../runtime""#, r#""../../../../runtime""#);
    ensure!(config.contains(theirs), "the release names another runtime");
    let path = folder.join("schemas/venetian.toml");
    fs::write(&path, config.replace(theirs, ours))?;
    let generation = Generation::from_config(path).map_err(|error| anyhow!("{error}"))?;
    generation.write()?;
    Ok(folder.join("generated"))
}
