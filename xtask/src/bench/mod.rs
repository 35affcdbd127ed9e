//! `cargo xtask bench`: speed and memory beside xmllint and bare quick-xml.
//!
//! Every figure is the CPU time or peak memory of a child process, the best of a few runs.

mod convert;
mod documents;
mod generation;
mod inputs;
mod keys;
mod layouts;
mod process;
mod refusals;
mod repository;
mod sdmx;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use inputs::Kind;

use crate::cargo;

#[derive(clap::Args)]
pub struct Args {
    /// The size of each input, in MB
    #[arg(long, default_value_t = 100)]
    size: usize,
    /// How often each measurement is made
    #[arg(long, default_value_t = 3)]
    runs: usize,
    /// The kinds of input
    #[arg(long, value_delimiter = ',', default_value = "lei,camt,pain,sdmx")]
    kinds: Vec<Kind>,
    /// The parts to run
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "validate,compressed,typed,layouts,convert,sdmx,cold,keys,refusals,repository,generate,build"
    )]
    only: Vec<Part>,
    /// A folder of ISO 20022 XSDs, to time generating them all together
    #[arg(long, value_name = "DIR")]
    iso_schemas: Option<PathBuf>,
    /// Only pull this file's events with quick-xml
    #[arg(long, hide = true)]
    events: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    Validate,
    Compressed,
    Typed,
    Layouts,
    Convert,
    Sdmx,
    Cold,
    Keys,
    Refusals,
    Repository,
    Generate,
    Build,
}

struct Bench<'a> {
    args: &'a Args,
    venetian: PathBuf,
    /// Holds the inputs, which stay there for profiling.
    folder: PathBuf,
}

impl Bench<'_> {
    fn includes(&self, part: Part) -> bool {
        self.args.only.contains(&part)
    }

    /// The best run of each command. They take turns, so that a slow spell of the machine meets
    /// them all.
    fn best_of_each(&self, commands: &mut [(&str, Command)]) -> Result<Vec<process::Cost>> {
        let mut best: Vec<process::Cost> = Vec::new();
        for _ in 0..self.args.runs.max(1) {
            for (number, (_, command)) in commands.iter_mut().enumerate() {
                let cost = process::measure(command)?;
                match best.get_mut(number) {
                    Some(known) if known.cpu <= cost.cpu => {}
                    Some(known) => *known = cost,
                    None => best.push(cost),
                }
            }
        }
        Ok(best)
    }
}

pub fn run(args: &Args) -> Result<bool> {
    if cfg!(debug_assertions) {
        // quick-xml is measured inside this program, so it has to be optimized too.
        return cargo::rerun_optimized();
    }
    if let Some(file) = &args.events {
        println!("events={}", documents::count_events(file)?);
        return Ok(true);
    }
    let venetian = cargo::build_venetian()?;
    let folder = crate::workspace().join("target/bench");
    fs::create_dir_all(&folder)?;
    let bench = Bench {
        args,
        venetian,
        folder,
    };
    if [Part::Validate, Part::Compressed, Part::Typed]
        .iter()
        .any(|part| bench.includes(*part))
    {
        for kind in &args.kinds {
            documents::throughput(&bench, *kind)?;
        }
    }
    if bench.includes(Part::Layouts) {
        layouts::statement(&bench)?;
    }
    if bench.includes(Part::Convert) {
        convert::statement(&bench)?;
    }
    if bench.includes(Part::Sdmx) {
        sdmx::run(&bench)?;
    }
    if bench.includes(Part::Cold) {
        documents::cold_start(&bench)?;
    }
    if bench.includes(Part::Keys) {
        keys::run(&bench)?;
    }
    if bench.includes(Part::Refusals) {
        refusals::run(&bench)?;
    }
    if bench.includes(Part::Repository) {
        repository::load(&bench)?;
    }
    if bench.includes(Part::Generate) {
        generation::generate(&bench)?;
    }
    if bench.includes(Part::Build) {
        generation::build(&bench)?;
    }
    Ok(true)
}
