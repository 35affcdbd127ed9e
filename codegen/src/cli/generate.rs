//! `venetian generate`.

use std::path::{Path, PathBuf};

use super::console::shown;
use super::{Console, Status, counted};
use crate::{ApiBreak, Diagnostic, Error, Generation};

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
    /// Write nothing, and fail if this would happen
    #[arg(long, value_name = "WHAT")]
    fail_on: Option<FailOn>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum FailOn {
    /// Code written against the present bindings would stop compiling
    RustApi,
}

/// The configuration that was named, or else the one in a usual place.
pub(super) fn configuration(named: Option<&Path>) -> Result<PathBuf, Error> {
    let usual = || {
        [PathBuf::from(CONFIG), Path::new("schemas").join(CONFIG)]
            .into_iter()
            .find(|path| path.exists())
    };
    named.map(Path::to_owned).or_else(usual).ok_or_else(|| {
        Error::Usage(format!(
            "there is no {CONFIG} here or in schemas/: name one with --config"
        ))
    })
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let config = configuration(args.config.as_deref())?;
    let generation = Generation::from_config(&config)?;
    console.warn(generation.warnings());
    let breaks = generation.api_breaks();
    print_breaks(&breaks, console)?;
    if args.fail_on == Some(FailOn::RustApi) {
        if !breaks.is_empty() {
            console.line(format_args!(
                "Nothing was written, because of {} of the Rust API. To accept that, run without --fail-on.",
                counted(breaks.len(), "break")
            ))?;
            return Ok(Status::Faulty);
        }
        refuse_unrecorded(&generation)?;
    }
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

pub(super) fn print_breaks(breaks: &[ApiBreak], console: &mut Console) -> Result<(), Error> {
    let mut breaks = breaks.iter();
    breaks.try_for_each(|found| console.line(format_args!("Rust API break in {found}")))
}

/// Without a record nothing can be compared, which must not pass for finding no break.
fn refuse_unrecorded(generation: &Generation) -> Result<(), Error> {
    let Some(folder) = generation.unrecorded()?.into_iter().next() else {
        return Ok(());
    };
    let text = format!(
        "cannot tell whether the Rust API in {} breaks: the lock file has no record of it",
        shown(&folder)
    );
    let help =
        "generate once without --fail-on, before the schemas change, and commit the lock file";
    Err(Diagnostic::error(text).with_help(help).into())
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
