//! `venetian validate`.

mod batch;
mod early;
mod envelope;
mod generic_data;
mod hints;
mod inflate;
mod input;
mod picks;
mod previous;
mod progress;
mod replay;
mod results;
mod schemas;
mod spool;

use std::collections::BTreeMap;
use std::io::Read;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

pub(super) use batch::{Batch, Reporting};
use early::Early;
use progress::Progress;
use results::{Entry, Format, Outcome, Printer};
use schemas::{Document, Reopen, Schemas, Skipped};
use spool::Spool;

use super::loading::Loading;
use super::rules::RuleArgs;
use super::{Console, Status};
use crate::{Error, Limits};

/// A worker may load a schema, so it gets as much stack as a main thread has.
const STACK: usize = 8 << 20;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  venetian validate --rules golden-copy.zip
  venetian validate --envelope --rules swift-message.xml
  venetian validate --schema generated/xsd --format json inbox/*.xml")]
pub(super) struct Args {
    /// An XSD, WSDL or ISO 20022 model, or a folder or zip from which each document's root picks
    /// one [default: the built-in schemas of ISO 20022, GLEIF and SDMX]
    #[arg(long = "schema", short, value_name = "SOURCE")]
    schemas: Vec<PathBuf>,
    /// XML documents, plain, gzipped or in zip archives; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Also check the rules that the schema cannot state. --rules-file, --profile, --codes and
    /// --previous imply this
    #[arg(long)]
    rules: bool,
    #[command(flatten)]
    further_rules: RuleArgs,
    /// Also check each GLEIF record's step from its status in this earlier file
    #[arg(long, value_name = "FILE")]
    previous: Option<PathBuf>,
    /// Read what is misplaced or in the wrong namespace, and skip what is unknown, with warnings
    #[arg(long)]
    tolerant: bool,
    /// Also read an optional value that is empty or invalid as absent
    #[arg(long)]
    skip_invalid: bool,
    /// Validate each header and message, inside any wrapper or one after the other
    #[arg(long)]
    envelope: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// How many files to validate at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct LimitArgs {
    /// How deep elements may nest
    #[arg(long, value_name = "N", default_value_t = Limits::default().depth)]
    max_depth: usize,
    /// The size of one value, tag or comment; K, M and G are powers of 1024
    #[arg(long, value_name = "BYTES", value_parser = size, default_value_t = Limits::default().value_size)]
    max_value_size: usize,
    /// The attributes and namespace declarations of one element
    #[arg(long, value_name = "N", default_value_t = Limits::default().attributes)]
    max_attributes: usize,
    /// What a DOCTYPE may add to a document
    #[arg(long, value_name = "BYTES", value_parser = size, default_value_t = Limits::default().entity_expansion)]
    max_entity_expansion: usize,
    /// The ways of counting nested repetitions that one element may keep open
    #[arg(long, value_name = "N", default_value_t = Limits::default().automaton_states)]
    max_automaton_states: usize,
    /// The errors after which a document is given up, and the findings listed for it
    #[arg(long, value_name = "N", default_value_t = Limits::default().errors)]
    max_errors: usize,
    /// The memory in which tolerance and conversion hold content back, to put it in order
    #[arg(long, value_name = "BYTES", value_parser = size, default_value_t = Limits::default().hold_back)]
    max_hold_back: usize,
}

impl LimitArgs {
    fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.depth = self.max_depth;
        limits.value_size = self.max_value_size;
        limits.attributes = self.max_attributes;
        limits.entity_expansion = self.max_entity_expansion;
        limits.automaton_states = self.max_automaton_states;
        limits.errors = self.max_errors;
        limits.hold_back = self.max_hold_back;
        limits
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let bytes = unit.and_then(|unit| digits.parse::<usize>().ok()?.checked_mul(unit));
    bytes.ok_or("expected a size such as 65536 or 512M")
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    input::refuse_second_stdin(args.files.iter().chain(&args.previous))?;
    let rules = args.rules
        || args.previous.is_some()
        || args.loading.has_rule_files()
        || args.further_rules.are_given();
    let (loader, options) = args.further_rules.prepare(args.loading.loader(), rules)?;
    let (options, limits) = (
        options
            .tolerant(args.tolerant)
            .skip_invalid(args.skip_invalid),
        args.limits.limits(),
    );
    let mut job = Job {
        schemas: Schemas::open(&args.schemas, loader, options, limits, console)?,
        limits,
        progress: Progress::new(&args.files),
        has_generic_data: AtomicBool::new(false),
    };
    job.schemas.unwraps = args.envelope;
    if let Some(file) = &args.previous {
        previous::learn(&mut job, file, console)?;
    }
    let mut printer = Printer::new(args.format, rules);
    let early = Early::new(console, &job.progress);
    let mut print = |entry: Entry| early.conclude(|console| printer.print(&entry, console));
    let workers = match args.files.len() {
        1 => None,
        _ => args.jobs.or_else(|| thread::available_parallelism().ok()),
    };
    if let Some(workers @ 2..) = workers.map(NonZero::get) {
        job.validate_all(&args.files, workers, &mut print)?;
    } else {
        // In JSON a file's counts stand before its findings.
        let early = Some(&early).filter(|_| args.format == Format::Text);
        for file in &args.files {
            job.validate(file, early, &mut print)?;
        }
    }
    job.progress.finish();
    job.schemas.warn(rules, console);
    if job.has_generic_data.load(Ordering::Relaxed) {
        console.warn(&[generic_data::warning()]);
    }
    let status = printer.finish(console);
    // The process is about to end, and freeing a large schema piece by piece takes a while.
    std::mem::forget(job);
    status
}

struct Job {
    schemas: Schemas,
    limits: Limits,
    progress: Progress,
    has_generic_data: AtomicBool,
}

impl Job {
    /// Reports on each document of one argument.
    fn validate(
        &self,
        file: &Path,
        early: Option<&Early>,
        report: &mut dyn FnMut(Entry) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut count = 0;
        input::for_each_document(file, &self.progress, &mut |name, document| {
            count += 1;
            let skipped = Spool::default();
            let outcome = match document {
                Ok(Some(mut input)) => {
                    let reopen: Reopen = &|read| reopen(file, count, read);
                    let mut head = generic_data::Head::new(&mut input);
                    let checked = self.schemas.validate(Document {
                        name: &name,
                        input: &mut head,
                        skipped: Skipped {
                            spool: &skipped,
                            early,
                        },
                        reopen: (!input::is_stdin(file) && file.is_file()).then_some(reopen),
                    });
                    self.has_generic_data
                        .fetch_or(head.is_generic_data(), Ordering::Relaxed);
                    let checked = checked.and_then(|report| {
                        let confirmed = input.confirm(&report, self.limits);
                        confirmed.map(|()| report).map_err(Error::io(&name))
                    });
                    checked.map_or_else(Outcome::Failed, Outcome::Checked)
                }
                Ok(None) => Outcome::Skipped,
                Err(error) => Outcome::Failed(Error::io(&name)(error)),
            };
            report(Entry {
                name,
                outcome,
                skipped,
            })
        })
    }

    /// Validates the files in parallel and reports on them in their order.
    fn validate_all(
        &self,
        files: &[PathBuf],
        workers: usize,
        report: &mut dyn FnMut(Entry) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let next = &AtomicUsize::new(0);
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for _ in 0..workers.min(files.len()) {
                let sender = sender.clone();
                let work = move || {
                    loop {
                        let index = next.fetch_add(1, Ordering::Relaxed);
                        let Some(file) = files.get(index) else { break };
                        let mut entries = Vec::new();
                        let collected = self.validate(file, None, &mut |entry| {
                            entries.push(entry);
                            Ok(())
                        });
                        if sender.send((index, collected.map(|()| entries))).is_err() {
                            break;
                        }
                    }
                };
                let worker = thread::Builder::new()
                    .stack_size(STACK)
                    .spawn_scoped(scope, work);
                worker.map_err(|error| {
                    Error::Usage(format!("cannot start a thread ({error}): lower --jobs"))
                })?;
            }
            drop(sender);
            let (mut waiting, mut due) = (BTreeMap::new(), 0);
            for (index, entries) in receiver {
                waiting.insert(index, entries);
                while let Some(entries) = waiting.remove(&due) {
                    entries?.into_iter().try_for_each(&mut *report)?;
                    due += 1;
                }
            }
            Ok(())
        })
    }
}

/// Hands one document of a file to `read`. The first has the number 1.
fn reopen(file: &Path, number: usize, read: &mut dyn FnMut(&mut dyn Read)) -> Result<(), Error> {
    let mut count = 0;
    input::for_each_document(file, &Progress::new(&[]), &mut |name, document| {
        count += 1;
        if count == number
            && let Some(mut input) = document.map_err(Error::io(&name))?
        {
            read(&mut input);
        }
        Ok(())
    })
}
