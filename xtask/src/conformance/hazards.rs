//! The schemas that break other generators, through generated types with no configuration.

use std::path::Path;

use anyhow::Result;
use venetian::Builder;

use super::Table;
use super::bindings::Crate;
use super::corpus::{entries, files, xsds};
use super::round_trip::{Subject, run_crate};

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let mut subjects = Vec::new();
    let (mut older, mut invalid) = (Crate::new("hazards-2021")?, Vec::new());
    for folder in entries(&corpus.join("hazards"))? {
        let schema = folder.join("schema.xsd");
        let (module, _) = older.add(Builder::new([&schema]))?;
        for document in files(&folder, "invalid-", "")? {
            older.queue(module, &document);
            invalid.push(document);
        }
        // Any file may be the entry point of a circular import.
        for other in xsds(&folder)?.iter().filter(|path| **path != schema) {
            older.add(Builder::new([other]))?;
        }
        subjects.push(Subject::new(vec![schema], files(&folder, "valid-", "")?));
    }
    run_crate(
        "hazards",
        &subjects,
        "valid documents come back whole (edition 2024)",
        table,
    )?;
    older.build("2021")?;
    let row = table.row("invalid documents are refused (edition 2021)");
    for (document, trip) in invalid.iter().zip(older.run()?) {
        row.record(document.display(), trip.refused());
    }
    Ok(())
}
