//! `cargo xtask`: regeneration, conformance, compatibility and benchmarks.

mod bench;
mod cargo;
mod compatibility;
mod conformance;
mod generate;
mod tutorial;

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
    /// Check that what users wrote and stored with the release still works
    Compatibility,
    /// Follow `docs/tutorial.md` outside the checkout, and compare what it prints
    Tutorial,
    /// Measure speed and memory beside xmllint and quick-xml
    Bench(bench::Args),
}

fn main() -> ExitCode {
    let passed = match Task::parse() {
        Task::Generate(args) => generate::run(&args),
        Task::Conformance(args) => conformance::run(&args),
        Task::Compatibility => compatibility::run(),
        Task::Tutorial => tutorial::run(),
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
