//! `cargo xtask`: regeneration, conformance and benchmarks.

mod bench;
mod cargo;
mod conformance;
mod generate;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate `generated/` from `schemas/venetian.toml`
    Generate(generate::Args),
    /// Check the product against a corpus of published schemas and documents
    Conformance(conformance::Args),
    /// Measure speed and memory beside xmllint and quick-xml
    Bench(bench::Args),
}

fn main() -> ExitCode {
    let passed = match Task::parse() {
        Task::Generate(args) => generate::run(&args),
        Task::Conformance(args) => conformance::run(&args),
        Task::Bench(args) => bench::run(&args),
    };
    match passed {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// The root of the workspace.
fn workspace() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}
