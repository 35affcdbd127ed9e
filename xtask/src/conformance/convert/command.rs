//! Runs `venetian convert` as a user does, and holds it to what each exit status promises.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

use super::judge::{self, Lost};
use crate::conformance::fidelity::text_of;

#[derive(Clone, Copy, PartialEq)]
pub enum Loss {
    Refused,
    Allowed,
}

pub enum Outcome {
    Converted { output: PathBuf, lost: Vec<Lost> },
    Refused { reason: String },
}

pub struct Converter {
    binary: PathBuf,
    folder: TempDir,
    files: usize,
}

impl Converter {
    pub fn build() -> Result<Self> {
        Ok(Self {
            binary: crate::cargo::build_venetian()?,
            folder: tempfile::tempdir()?,
            files: 0,
        })
    }

    /// A path that no file has yet.
    pub fn new_path(&mut self) -> PathBuf {
        self.files += 1;
        self.folder.path().join(format!("{}.xml", self.files))
    }

    /// It is an `Err` if a value was changed, or left out without leave or without a word.
    pub fn convert(&mut self, input: &Path, to: impl AsRef<OsStr>, loss: Loss) -> Result<Outcome> {
        let output = self.new_path();
        let mut command = Command::new(&self.binary);
        command.arg("convert").arg(input).arg("--to").arg(to);
        command.arg("--out").arg(&output);
        command.args((loss == Loss::Allowed).then_some("--allow-loss"));
        let ran = command.output()?;
        let said = String::from_utf8_lossy(&ran.stderr);
        match ran.status.code() {
            Some(0) => {
                let lost = judge::losses(&text_of(input)?, &text_of(&output)?)?;
                for Lost { path, text } in &lost {
                    ensure!(loss == Loss::Allowed, "{path} is lost");
                    ensure!(mentions(&said, text), "{path} is lost unsaid: {text:?}");
                }
                Ok(Outcome::Converted { output, lost })
            }
            Some(1) => {
                ensure!(!output.exists(), "it is refused, and yet written");
                let reason = located_error(&said, input);
                let reason = reason.with_context(|| format!("no located error: {said:.300}"))?;
                Ok(Outcome::Refused { reason })
            }
            _ => bail!("it ends with {}: {said:.300}", ran.status),
        }
    }
}

/// Markup and control characters are escaped in a finding, so only the words are looked for.
fn mentions(said: &str, text: &str) -> bool {
    let mut words = text.split(|it: char| !it.is_ascii_alphanumeric());
    words.all(|word| said.contains(word))
}

/// The first error that names a line of the input, without the file's name.
fn located_error(said: &str, input: &Path) -> Option<String> {
    let file = format!("{}:", input.display());
    let mut lines = said.lines().filter_map(|line| line.strip_prefix(&file));
    let found = lines.find(|rest| rest.starts_with(char::is_numeric) && rest.contains(" error["));
    found.map(String::from)
}
