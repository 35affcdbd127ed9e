//! `venetian generate`.

use std::path::{Path, PathBuf};

use super::console::shown;
use super::{Console, Status, counted};
use crate::{Error, Generation};

const CONFIG: &str = "venetian.toml";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  venetian generate --config schemas/venetian.toml --check")]
pub(super) struct Args {
    /// The configuration [default: venetian.toml, or else schemas/venetian.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Write nothing, and fail if a file is stale, missing or left over
    #[arg(long)]
    check: bool,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let usual = || {
        [PathBuf::from(CONFIG), Path::new("schemas").join(CONFIG)]
            .into_iter()
            .find(|path| path.exists())
    };
    let config = args.config.clone().or_else(usual).ok_or_else(|| {
        Error::Usage(format!(
            "there is no {CONFIG} here or in schemas/: name one with --config"
        ))
    })?;
    let generation = Generation::from_config(&config)?;
    console.warn(generation.warnings());
    if !args.check {
        console.written(&generation.write()?)?;
        return Ok(Status::Fine);
    }
    let changes = generation.check()?;
    if changes.is_empty() {
        console.line(format_args!(
            "{} up to date",
            counted(changes.unchanged.len(), "file")
        ))?;
        return Ok(Status::Fine);
    }
    let flag = args
        .config
        .as_ref()
        .map(|_| format!(" --config {}", quoted(&shown(&config))));
    let flag = flag.unwrap_or_default();
    console.line(format_args!(
        "{changes}The output is out of date: run `venetian generate{flag}`."
    ))?;
    Ok(Status::Faulty)
}

/// A word that a shell takes as it is.
fn quoted(word: &str) -> String {
    if word
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-".contains(c))
    {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
