//! The schemas that break other generators, through generated types with no configuration.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use venetian::Builder;

use super::Table;
use super::bindings::Crate;
use super::round_trip::{Subject, run_crate};

fn entries(folder: &Path, prefix: &str) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<_>>()?;
    paths.retain(|path| {
        path.file_name()
            .is_some_and(|name| name.to_string_lossy().starts_with(prefix))
    });
    paths.sort();
    Ok(paths)
}

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let mut subjects = Vec::new();
    let (mut older, mut invalid) = (Crate::new("hazards-2021")?, Vec::new());
    for folder in entries(&corpus.join("hazards"), "")? {
        let builder = Builder::new([folder.join("schema.xsd")]);
        let (module, _) = older.add(builder.clone())?;
        for document in entries(&folder, "invalid-")? {
            older.queue(module, &document);
            invalid.push(document);
        }
        // Any file may be the entry point of a circular import.
        for other in entries(&folder, "")?.iter().filter(|path| {
            path.extension().is_some_and(|e| e == "xsd") && !path.ends_with("schema.xsd")
        }) {
            older.add(Builder::new([other]))?;
        }
        let judge = Some((vec![folder.join("schema.xsd")], None));
        subjects.push(Subject {
            builder,
            documents: entries(&folder, "valid-")?,
            judge,
        });
    }
    run_crate(
        "hazards",
        &subjects,
        "valid documents come back whole (edition 2024)",
        table,
    )?;
    older.compile("build", "2021")?;
    for (document, outcome) in invalid.iter().zip(older.run()?) {
        let refused = outcome.err().map(drop).ok_or_else(|| anyhow!("accepted"));
        table
            .row("invalid documents are refused (edition 2021)")
            .record(document.display(), refused);
    }
    Ok(())
}
