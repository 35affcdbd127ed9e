//! Adds one official message at a time to our own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, anyhow, ensure};
use venetian::Generation;

use super::{Table, our_models, stem};

/// How many messages are tried, unless `VENETIAN_ADDED_MESSAGES` asks for another number.
const SAMPLE: usize = 12;
/// How many generated lines one may remove or rewrite.
const MOST_LINES: usize = 50;

pub fn run(official: &[PathBuf], table: &mut Table) -> Result<()> {
    let ours = Vec::from_iter(our_models()?.iter().map(|path| stem(path)));
    let mut sample = Vec::from_iter(official.iter().filter(|path| !ours.contains(&stem(path))));
    let candidates = sample.len();
    fastrand::Rng::with_seed(14).shuffle(&mut sample);
    let wanted = std::env::var("VENETIAN_ADDED_MESSAGES");
    sample.truncate(wanted.map_or(Ok(SAMPLE), |count| count.parse())?);

    let scratch = tempfile::tempdir()?;
    let (before, after) = (scratch.path().join("before"), scratch.path().join("after"));
    generate(&before, None)?.write()?;
    let mut most = 0;
    for xsd in &sample {
        fs::create_dir_all(&after)?;
        fs::copy(before.join("venetian.lock"), after.join("venetian.lock"))?;
        let generation = generate(&after, Some(xsd))?;
        let first_break = generation.api_breaks().into_iter().next();
        let outcome = first_break.map_or(Ok(()), |found| Err(anyhow!("{found}")));
        table
            .row("an added message breaks no name")
            .record(stem(xsd), outcome);
        generation.write()?;
        let lost = lost_lines(&before.join("out"), &after.join("out"))?;
        most = most.max(lost);
        let outcome = if lost <= MOST_LINES {
            Ok(())
        } else {
            Err(anyhow!("{lost} lines"))
        };
        table
            .row("it removes or rewrites at most 50 lines")
            .record(stem(xsd), outcome);
    }
    let tried = sample.len();
    table.note(format!("{tried} of {candidates} other official messages were added; the most lines lost were {most}"));
    Ok(())
}

fn generate(folder: &Path, added: Option<&PathBuf>) -> Result<Generation> {
    let models = crate::workspace().join("schemas/iso20022");
    let sources = serde_json::to_string(&Vec::from_iter(added.into_iter().chain([&models])))?;
    let config = format!(
        "[[rust]]\nout = 'out'\ncrate = {{ name = 'messages', runtime = 'https://example.org/v' }}\n\
         [[rust.module]]\nsources = {sources}\n"
    );
    fs::create_dir_all(folder)?;
    fs::write(folder.join("venetian.toml"), config)?;
    Ok(Generation::from_config(folder.join("venetian.toml"))?)
}

/// The lines that git shows as removed, but for those with a `cfg`.
fn lost_lines(before: &Path, after: &Path) -> Result<usize> {
    let mut git = Command::new("git");
    git.args([
        "diff",
        "--no-index",
        "--no-renames",
        "--no-color",
        "--no-ext-diff",
        "--unified=0",
    ]);
    let output = git.args([before, after]).output()?;
    ensure!(output.status.code() == Some(1), "git shows no difference");
    let diff = String::from_utf8(output.stdout)?;
    let is_lost = |line: &&str| {
        line.starts_with('-') && !line.starts_with("--- ") && !line.contains("#[cfg(")
    };
    Ok(diff.lines().filter(is_lost).count())
}
