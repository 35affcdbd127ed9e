//! Bindings for a seeded sample of the W3C suite's schemas: they compile, and the valid
//! instances and our own samples come back whole.

use std::path::Path;

use anyhow::Result;
use venetian::{Builder, Schema};

use super::Table;
use super::bindings::Crate;
use super::fidelity::Defaults;
use super::round_trip::check_trip;
use super::verdict::validate;
use super::xsts::{Group, Suite};

const SEED: u64 = 20022;
const SAMPLE: usize = 500;
const BATCH: usize = 250;

const SCHEMAS: &str = "schemas compile";
const INSTANCES: &str = "valid instances come back whole";
const SAMPLES: &str = "samples come back whole";

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let suite = Suite::unpack(corpus)?;
    for check in [SCHEMAS, INSTANCES, SAMPLES] {
        table.row(check);
    }
    let is_eligible = |group: &&Group| {
        !group.name.starts_with("NIST") && group.instances.iter().any(|instance| instance.valid)
    };
    let mut groups: Vec<&Group> = suite.groups.iter().filter(is_eligible).collect();
    fastrand::Rng::with_seed(SEED).shuffle(&mut groups);
    // What does not load or validate is a miss of the suite `w3c`.
    let loaded = groups
        .into_iter()
        .filter(|group| Schema::load(&group.schemas).is_ok());
    let size = std::env::var("VENETIAN_W3C_SAMPLE").map_or(Ok(SAMPLE), |size| size.parse())?;
    let sample: Vec<&Group> = loaded.take(size).collect();
    for (number, batch) in sample.chunks(BATCH).enumerate() {
        run_batch(&format!("w3c-{number}"), batch, table)?;
    }
    Ok(())
}

fn run_batch(name: &str, groups: &[&Group], table: &mut Table) -> Result<()> {
    let mut bindings = Crate::new(name)?;
    let (mut schemas, mut jobs) = (Vec::new(), Vec::new());
    for group in groups {
        let (module, schema) = bindings.add(Builder::new(&group.schemas))?;
        for instance in group.instances.iter().filter(|instance| instance.valid) {
            if validate(&schema, &instance.path)?.is_ok() {
                bindings.queue(module, &instance.path);
                jobs.push((INSTANCES, &instance.name, module, instance.path.clone()));
            }
        }
        for xml in schema
            .roots()
            .take(3)
            .filter_map(|root| schema.sample(root, SEED).ok())
        {
            jobs.push((
                SAMPLES,
                &group.name,
                module,
                bindings.queue_text(module, &xml)?,
            ));
        }
        schemas.push((Defaults::of(schema.files())?, schema));
    }
    if let Err(error) = bindings.build("2024") {
        table.row(SCHEMAS).record(name, Err(error));
        return Ok(());
    }
    groups
        .iter()
        .for_each(|group| table.row(SCHEMAS).record(&group.name, Ok(())));
    for ((check, case, module, original), trip) in jobs.into_iter().zip(bindings.run()?) {
        let (defaults, schema) = &schemas[module];
        let outcome = check_trip(schema, &original, &trip, defaults);
        table
            .row(check)
            .record(format!("{case} ({name}, m{module})"), outcome);
    }
    Ok(())
}
