//! The command line.

mod check;
mod completions;
mod console;
mod convert;
mod destination;
mod diff;
mod generate;
mod iso20022;
mod loading;
mod outline;
mod rules;
mod rust;
mod sample;
mod sdmx;
mod validate;

use std::process::ExitCode;

use clap::Parser;
use console::Console;

use crate::Error;

const EXIT_STATUS: &str = "\
Exit status:
  0  fine
  1  the thing examined is invalid, stale or breaking
  2  the job could not be done

`venetian COMMAND --help` shows an example.";

/// Turns XML Schemas and ISO 20022 models into validating Rust bindings, XSDs and schema diffs
#[derive(Parser)]
#[command(name = "venetian", bin_name = "venetian", version, after_help = EXIT_STATUS)]
enum Command {
    /// Generate all that a venetian.toml lists
    Generate(generate::Args),
    /// Generate Rust bindings
    Rust(rust::Args),
    /// Check that schemas and models are legal
    Check(check::Args),
    /// Validate documents against a schema
    Validate(validate::Args),
    /// Convert a document to another version of its schema
    Convert(convert::Args),
    /// Turn ISO 20022 models into XSDs, and back
    Iso20022(iso20022::Args),
    /// Check and convert SDMX data, and derive its schemas
    Sdmx(sdmx::Args),
    /// Print a valid document
    Sample(sample::Args),
    /// Print a canonical text of a schema, one fact a line
    Outline(outline::Args),
    /// Compare two schemas: what changed, whom it breaks, and documents that prove it
    Diff(diff::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    fn run(&self, console: &mut Console) -> Result<Status, Error> {
        match self {
            Self::Generate(args) => generate::run(args, console),
            Self::Rust(args) => rust::run(args, console),
            Self::Check(args) => check::run(args, console),
            Self::Validate(args) => validate::run(args, console),
            Self::Convert(args) => convert::run(args, console),
            Self::Iso20022(args) => iso20022::run(args, console),
            Self::Sdmx(args) => sdmx::run(args, console),
            Self::Sample(args) => sample::run(args, console),
            Self::Outline(args) => outline::run(args, console),
            Self::Diff(args) => diff::run(args, console),
            Self::Completions(args) => completions::run(args, console),
        }
    }
}

/// How a command ended, from best to worst. A command's `Err` is reported and ends as `Failed`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Fine = 0,
    /// The thing examined is invalid, stale or breaking.
    Faulty = 1,
    /// The job could not be done.
    Failed = 2,
}

/// Runs the command.
pub fn main() -> ExitCode {
    let mut console = Console::new();
    let outcome = match Command::try_parse() {
        Ok(command) => command.run(&mut console),
        Err(usage) if usage.use_stderr() => usage.exit(),
        // Help and the version are results, and clap would pass over a failure to print them.
        Err(help) => console.help(&help).map(|()| Status::Fine),
    };
    let flushed = console.flush();
    let status = outcome
        .and_then(|status| flushed.map(|()| status))
        .unwrap_or_else(|error| {
            console.error(&error);
            Status::Failed
        });
    ExitCode::from(status as u8)
}

/// A number with its noun, such as "2 errors".
fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}
