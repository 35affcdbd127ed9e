//! `cargo xtask tutorial`: follows `docs/tutorial.md` in an empty folder outside the checkout.
//!
//! A block after "Save this as `PATH`:" is a file. An `sh` block is run, and a `text` block is
//! what the commands before it must print.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::{cargo, workspace};

enum Step<'p> {
    Save { path: &'p str, text: &'p str },
    Run(&'p str),
    Expect(&'p str),
}

pub fn run() -> Result<bool> {
    let page = fs::read_to_string(workspace().join("docs/tutorial.md"))?.replace("\r\n", "\n");
    let steps = steps(&page)?;
    let (venetian, scratch) = (cargo::build_venetian()?, tempfile::tempdir()?);
    let (mut folder, mut printed) = (scratch.path().to_owned(), String::new());
    let mut outputs = 0;
    for step in steps {
        match step {
            Step::Save { path, text } => fs::write(folder.join(path), text)?,
            Step::Run(commands) => {
                let place = scratch.path().join("place");
                printed = shell(commands, &folder, &place, &venetian)?;
                folder = fs::read_to_string(place)?.trim_end().into();
                // The versions that the workspace has fetched, so that no network is needed.
                if !folder.join("Cargo.lock").exists() {
                    fs::copy(workspace().join("Cargo.lock"), folder.join("Cargo.lock"))?;
                }
            }
            Step::Expect(text) if text == printed => outputs += 1,
            Step::Expect(text) => {
                println!("the tutorial shows\n{text}but the commands print\n{printed}");
                return Ok(false);
            }
        }
    }
    println!("the tutorial works: {outputs} outputs are as shown");
    Ok(outputs > 0)
}

fn steps(page: &str) -> Result<Vec<Step<'_>>> {
    let parts: Vec<&str> = page.split("```").collect();
    let steps = parts.chunks_exact(2).map(|pair| {
        let (language, text) = pair[1].split_once('\n').context("a block has one line")?;
        let lead = pair[0].trim_end().strip_suffix("`:");
        Ok(
            match (
                lead.and_then(|it| it.rsplit_once("Save this as `")),
                language,
            ) {
                (Some((_, path)), _) => Step::Save { path, text },
                (None, "sh") => Step::Run(text),
                (None, "text") => Step::Expect(text),
                _ => bail!("this block is neither saved, run nor printed:\n{text}"),
            },
        )
    });
    steps.collect()
}

/// Runs commands, and gives what they print. The folder in which they end is written to `place`.
fn shell(commands: &str, folder: &Path, place: &Path, venetian: &Path) -> Result<String> {
    let script = format!("venetian() {{ \"$BINARY\" \"$@\"; }}\n{commands}pwd >\"$PLACE\"");
    let output = Command::new("bash")
        .args(["-ec", &script])
        .current_dir(folder)
        .envs([
            ("BINARY", venetian),
            ("PLACE", place),
            ("VENETIAN", workspace()),
        ])
        .env("CARGO_TARGET_DIR", workspace().join("target/tutorial"))
        .envs([
            ("CARGO_NET_OFFLINE", "true"),
            ("CARGO_PROFILE_DEV_DEBUG", "false"),
        ])
        .output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    // A warning would trouble a newcomer too.
    ensure!(
        output.status.success() && !errors.contains("warning"),
        "{commands}gave:\n{errors}"
    );
    Ok(String::from_utf8(output.stdout)?)
}
