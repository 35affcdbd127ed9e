//! `cases.tsv`, strictly and tolerantly.

use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use venetian::{Options, Schema};

use super::{Table, expect, findings, loader, outcome, own_schemas, root, validate};
use crate::conformance::corpus::{Case, cases};

/// The 2.1 messages that our schemas have. For 1.0 they have all.
const MESSAGES: [&str; 7] = [
    "GenericData",
    "GenericTimeSeriesData",
    "StructureSpecificData",
    "StructureSpecificTimeSeriesData",
    "GenericMetadata",
    "StructureSpecificMetadata",
    "Error",
];

/// The folders of the corpus that hold copies of the publishers' 1.0 and 2.1 schemas for cases.
const COPIES: [(&str, &str); 4] = [
    ("1.0", "1.0/schemas"),
    ("1.0", "1.0/samples"),
    ("1.0", "providers/FRB"),
    ("2.1", "2.1/schemas"),
];

const WITHOUT_DSD: &str = "ECB data read tolerantly without its DSD";

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let findings = findings(corpus)?;
    let folder = corpus.join("sdmx");
    let mirror = mirror(&folder)?;
    let mut tolerated = Vec::new();
    for (paths, cases) in &cases(&folder)? {
        let official = loader(corpus).load(paths)?;
        let mut covered = Vec::new();
        for case in cases {
            table
                .row("verdicts under the publishers' schemas")
                .record(&case.name, judge(&official, case));
            let root = root(&case.instance)?;
            if root.is_some_and(|(version, name)| version == "1.0" || MESSAGES.contains(&&*name)) {
                covered.push(case);
            }
            if !case.valid && case.name.starts_with("providers/") {
                let class = findings
                    .get(&case.name)
                    .context("an invalid case has no finding")?;
                tolerated.push((class, read_tolerantly(&official, case).is_ok()));
            }
        }
        if covered.is_empty() {
            continue;
        }
        let mirrored = paths
            .iter()
            .map(|path| Ok(mirror.path().join(path.strip_prefix(&folder)?)));
        let ours = Schema::load(mirrored.collect::<Result<Vec<_>>>()?)?;
        for case in covered {
            table
                .row("verdicts under our schemas")
                .record(&case.name, judge(&ours, case));
            let lacks_dsd = findings
                .get(&case.name)
                .is_some_and(|class| class == "schema missing");
            if lacks_dsd && case.name.starts_with("providers/ECB/") {
                table
                    .row(WITHOUT_DSD)
                    .record(&case.name, read_tolerantly(&ours, case));
            }
        }
    }
    // Without cases the row is to fail, not to be missing.
    table.row(WITHOUT_DSD);
    for (class, files) in [
        ("defect", "with defects"),
        ("schema missing", "whose schema is missing"),
    ] {
        let all: Vec<_> = tolerated
            .iter()
            .filter(|(found, _)| *found == class)
            .collect();
        let read = all.iter().filter(|(_, read)| *read).count();
        table.note(format!(
            "tolerant reading takes {read} of the {} provider files {files}",
            all.len()
        ));
    }
    Ok(())
}

fn judge(schema: &Schema, case: &Case) -> Result<()> {
    expect(case.valid, validate(schema, &case.instance)?)
}

fn read_tolerantly(schema: &Schema, case: &Case) -> Result<()> {
    let report =
        schema.validate_with(File::open(&case.instance)?, &Options::new().tolerant(true))?;
    outcome(&report)?;
    ensure!(
        report.warning_count() > 0,
        "what was let pass is not reported"
    );
    Ok(())
}

/// The corpus's schemas with ours in place of the publishers', so that relative imports reach ours.
fn mirror(folder: &Path) -> Result<tempfile::TempDir> {
    let mirror = tempfile::tempdir()?;
    for samples in ["1.0/samples", "2.1/samples", "providers/FRB"] {
        let is_derived = |name: &str| name.ends_with(".xsd") && !name.starts_with("SDMX");
        copy(
            &folder.join(samples),
            &mirror.path().join(samples),
            is_derived,
        )?;
    }
    for (version, place) in COPIES {
        copy(&own_schemas(version), &mirror.path().join(place), |_| true)?;
    }
    Ok(mirror)
}

fn copy(from: &Path, to: &Path, wanted: fn(&str) -> bool) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target, wanted)?;
        } else if wanted(&entry.file_name().to_string_lossy()) {
            // A copy would inherit a read-only mode, and some are replaced.
            fs::write(target, fs::read(entry.path())?)?;
        }
    }
    Ok(())
}
