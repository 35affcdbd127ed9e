//! Bindings for a seeded sample of the W3C suite's schemas: they compile, the valid instances and
//! our own samples come back whole, and the invalid instances are refused.

use std::path::{Path, PathBuf};

use anyhow::Result;
use venetian::Builder;

use super::Table;
use super::bindings::Crate;
use super::known::KnownMisses;
use super::round_trip::check_trip;
use super::w3c::KNOWN_MISSES;
use super::xsts::{Group, Suite};

const SEED: u64 = 20022;
const SAMPLE: usize = 500;
const BATCH: usize = 250;

const SCHEMAS: &str = "schemas compile";
const VALID: &str = "valid instances come back whole";
const INVALID: &str = "invalid instances are refused";
const SAMPLES: &str = "samples come back whole";

/// A document that is queued for a module.
struct Job<'g> {
    check: &'static str,
    case: &'g str,
    module: usize,
    document: PathBuf,
}

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let suite = Suite::unpack(corpus)?;
    for check in [SCHEMAS, VALID, INVALID, SAMPLES] {
        table.row(check);
    }
    let groups = suite.groups.iter();
    let mut groups = Vec::from_iter(groups.filter(|group| !group.instances.is_empty()));
    let total = groups.len();
    fastrand::Rng::with_seed(SEED).shuffle(&mut groups);
    groups.truncate(std::env::var("VENETIAN_W3C_SAMPLE").map_or(Ok(SAMPLE), |size| size.parse())?);
    let nist = groups.iter().filter(|group| group.name.starts_with("NIST"));
    table.note(format!(
        "the sample has {} of the {total} schemas with instances, {} of them from NIST",
        groups.len(),
        nist.count()
    ));
    let known = KnownMisses::new(KNOWN_MISSES);
    for (number, batch) in groups.chunks(BATCH).enumerate() {
        run_batch(&format!("w3c-{number}"), batch, &known, table)?;
    }
    Ok(())
}

fn run_batch(name: &str, groups: &[&Group], known: &KnownMisses, table: &mut Table) -> Result<()> {
    let mut bindings = Crate::new(name)?;
    let (mut modules, mut jobs) = (Vec::new(), Vec::new());
    for group in groups {
        let (module, schema) = match bindings.add(Builder::new(&group.schemas)) {
            Ok(added) => added,
            Err(error) => {
                record(table, known, SCHEMAS, &group.name, Err(error));
                for instance in &group.instances {
                    let unrun = Err(anyhow::anyhow!("its schema has no bindings"));
                    record(
                        table,
                        known,
                        check_of(instance.valid),
                        &instance.name,
                        unrun,
                    );
                }
                continue;
            }
        };
        for instance in &group.instances {
            bindings.queue(module, &instance.path);
            let (check, document) = (check_of(instance.valid), instance.path.clone());
            jobs.push(Job {
                check,
                case: &instance.name,
                module,
                document,
            });
        }
        for root in schema.roots().take(3) {
            let Ok(xml) = schema.sample(root, SEED) else {
                table.note(format!("no sample was found for {root} of {}", group.name));
                continue;
            };
            let document = bindings.queue_text(module, &xml)?;
            jobs.push(Job {
                check: SAMPLES,
                case: &group.name,
                module,
                document,
            });
        }
        modules.push((&group.name, schema));
    }
    if let Err(error) = bindings.build("2024") {
        table.row(SCHEMAS).record(name, Err(error));
        return Ok(());
    }
    for (group, _) in &modules {
        table.row(SCHEMAS).record(group, Ok(()));
    }
    for (job, trip) in jobs.into_iter().zip(bindings.run()?) {
        let outcome = match job.check {
            INVALID => trip.refused(),
            _ => check_trip(&modules[job.module].1, &job.document, &trip),
        };
        let outcome = outcome.map_err(|error| error.context(format!("{name}, m{}", job.module)));
        record(table, known, job.check, job.case, outcome);
    }
    Ok(())
}

fn check_of(is_valid: bool) -> &'static str {
    if is_valid { VALID } else { INVALID }
}

/// Bindings run the engine, so they miss what the suite `w3c` misses, and nothing else.
fn record(table: &mut Table, known: &KnownMisses, check: &str, case: &str, outcome: Result<()>) {
    if check != SAMPLES && known.contains(case) {
        table.note(format!("a known miss: {case}"));
        table.row(check).record_known_miss(case, outcome);
    } else {
        table.row(check).record(case, outcome);
    }
}
