//! `cargo xtask conformance`: one table a suite, read from a corpus in place.

mod bindings;
mod convert;
mod corpus;
mod diff;
mod fidelity;
mod gleif;
mod hazards;
mod industry;
mod iso20022;
mod known;
mod names;
mod round_trip;
mod rules;
mod sample;
mod sdmx;
mod table;
mod tolerance;
mod verdict;
mod w3c;
mod w3c_bindings;
mod xml;
mod xmllint;
mod xsts;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use table::Table;

/// A suite gets the corpus's root and adds its rows.
type Suite = fn(&Path, &mut Table) -> Result<()>;

const SUITES: &[(&str, Suite)] = &[
    ("gleif", gleif::run),
    ("gleif-bindings", round_trip::gleif),
    ("iso20022", iso20022::run),
    ("iso20022-bindings", round_trip::iso20022),
    ("sdmx", sdmx::run),
    ("sdmx-bindings", round_trip::sdmx),
    ("w3c", w3c::run),
    ("w3c-bindings", w3c_bindings::run),
    ("xml", xml::run),
    ("industry", industry::run),
    ("names", names::run),
    ("hazards", hazards::run),
    ("sample", sample::run),
    ("tolerance", tolerance::run),
    ("convert", convert::run),
    ("diff", diff::run),
    ("diff-industry", diff::industry),
    ("rust-api", diff::rust_api::run),
    ("rules", rules::run),
];

/// These take too long for CI, and run only if they are named.
const LONG_SUITES: &[(&str, Suite)] = &[
    ("rust-api-steps", diff::rust_api::all_steps),
    ("rust-api-mutants", diff::rust_api::many_mutants),
];

const CORPORA: [&str; 7] = [
    "gleif", "hazards", "industry", "iso20022", "sdmx", "w3c", "xml",
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds gleif, hazards, industry, iso20022, sdmx, w3c and xml
    corpus: PathBuf,
    /// Run just these suites
    #[arg(long, value_parser = SUITES.iter().chain(LONG_SUITES).map(|suite| suite.0).collect::<Vec<_>>())]
    only: Vec<String>,
    /// Do without an optimized build, which is quicker for one small suite
    #[arg(long)]
    unoptimized: bool,
    /// List every miss, not just the first few of each row
    #[arg(long)]
    all_misses: bool,
}

pub fn run(args: &Args) -> Result<bool> {
    for name in CORPORA {
        let folder = args.corpus.join(name);
        ensure!(
            folder.is_dir(),
            "the corpus {} is missing",
            folder.display()
        );
    }
    if cfg!(debug_assertions) && !args.unoptimized {
        // The suites take several times as long unoptimized as an optimized build does.
        return crate::cargo::rerun_optimized();
    }
    let corpus = args.corpus.canonicalize()?;
    let mut passed = true;
    let long = if args.only.is_empty() {
        &[]
    } else {
        LONG_SUITES
    };
    for (name, suite) in SUITES.iter().chain(long) {
        if args.only.is_empty() || args.only.iter().any(|only| only == name) {
            let started = Instant::now();
            let mut table = Table::default();
            suite(&corpus, &mut table).with_context(|| format!("in the suite {name}"))?;
            println!("{name} ({:.0?})", started.elapsed());
            if args.all_misses {
                println!("{table:#}");
            } else {
                println!("{table}");
            }
            passed &= table.passed();
        }
    }
    Ok(passed)
}
