//! A message has the same Rust API from our model as from ISO's XSD.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use venetian::Builder;

use super::{Table, our_models, stem, xsd_of};

pub fn run(official: &[PathBuf], table: &mut Table) -> Result<()> {
    for model in our_models()? {
        let id = stem(&model);
        let outcome = compare(&record(&model)?, &record(xsd_of(official, &id)?)?);
        table
            .row("our model and ISO's XSD give the same names")
            .record(id, outcome);
    }
    Ok(())
}

/// The lock file of a source's bindings, which lists every name and type.
fn record(source: &Path) -> Result<String> {
    let scratch = tempfile::tempdir()?;
    let lock = scratch.path().join("names.lock");
    Builder::new([source])
        .out_dir(scratch.path())
        .lock(&lock)
        .write("message.rs")?;
    Ok(fs::read_to_string(lock)?)
}

fn compare(ours: &str, theirs: &str) -> Result<()> {
    if let Some((ours, theirs)) = ours.lines().zip(theirs.lines()).find(|(a, b)| a != b) {
        bail!("the model has {ours}, and the XSD {theirs}");
    }
    ensure!(ours.len() == theirs.len(), "one has more types");
    Ok(())
}
