//! `cargo xtask generate`.

use std::process::Command;

use anyhow::Result;
use venetian::Generation;

const CONFIG: &str = "schemas/venetian.toml";

#[derive(clap::Args)]
pub struct Args {
    /// Write nothing, and fail if a file is stale, missing or left over
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> Result<bool> {
    // Paths are then short in messages, and the same as git's.
    std::env::set_current_dir(crate::workspace())?;
    let generation = Generation::from_config(CONFIG)
        .map_err(|error| anyhow::anyhow!("{}", error.to_string().trim_start_matches("error: ")))?;
    for warning in generation.warnings() {
        eprintln!("{warning}\n");
    }
    for found in generation.api_breaks() {
        println!("Rust API break in {found}");
    }
    if args.check {
        let changes = generation.check()?;
        if changes.is_empty() {
            println!(
                "generated/ is up to date: {} files",
                changes.unchanged.len()
            );
        } else {
            println!("{changes}generated/ is out of date: run `cargo xtask generate`.");
        }
        return Ok(changes.is_empty());
    }
    let changes = generation.write()?;
    for path in &changes.foreign {
        eprintln!(
            "warning: {} was not generated: move or delete it",
            path.display()
        );
    }
    println!(
        "generated/: {} new, {} updated, {} removed, {} unchanged",
        changes.missing.len(),
        changes.stale.len(),
        changes.leftover.len(),
        changes.unchanged.len()
    );
    compare_with_commit(&generation);
    Ok(true)
}

/// Prints how each edited schema differs from the committed one. Without git, a commit, or
/// committed schemas that load, there is nothing to compare with.
fn compare_with_commit(new: &Generation) -> Option<()> {
    git(&["diff", "--name-only", "HEAD", "--", "schemas"]).filter(|edited| !edited.is_empty())?;
    let scratch = tempfile::tempdir().ok()?;
    let archive = git(&["archive", "HEAD", "schemas", "runtime/Cargo.toml"])?;
    tar::Archive::new(archive.as_slice())
        .unpack(scratch.path())
        .ok()?;
    let old = Generation::from_config(scratch.path().join(CONFIG)).ok()?;
    for (name, schema) in new.schemas() {
        let before = old.schemas().find(|(old_name, _)| old_name.ends_with(name));
        let diff = before.map(|(_, before)| before.diff(schema));
        if let Some(diff) = diff.filter(|diff| !diff.changes.is_empty()) {
            let verdicts = diff.verdicts;
            println!(
                "{}: {} change(s) since the last commit",
                name.display(),
                diff.changes.len()
            );
            println!(
                "  old documents under the new schema: {}",
                verdicts.old_under_new
            );
            println!(
                "  new documents under the old schema: {}",
                verdicts.new_under_old
            );
            println!("  code for the old Rust bindings: {}", verdicts.rust_api);
        }
    }
    Some(())
}

fn git(arguments: &[&str]) -> Option<Vec<u8>> {
    let output = Command::new("git").args(arguments).output().ok()?;
    output.status.success().then_some(output.stdout)
}
