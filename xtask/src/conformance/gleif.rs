//! GLEIF's files get their verdicts, from the published schemas and from ours.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use venetian::Schema;

use super::{Table, read_tsv, xmllint};

/// The corpus's schemas, and ours of the same version.
pub(super) const VERSIONS: [(&str, &str); 4] = [
    ("schemas/lei-cdf-1.0.xsd", "lei-1.0"),
    ("schemas/lei-cdf-3.1.xsd", "lei-3.1"),
    ("schemas/rr-cdf-1.1.xsd", "rr-1.1"),
    ("derived/rr-cdf-2.1-reconstructed.xsd", "rr-2.1"),
];

/// Our schema of a version, such as `lei-3.1`.
pub(super) fn our_schema(version: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../schemas/gleif/{version}.xsd"))
}

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let folder = corpus.join("gleif");
    let mut cases = BTreeMap::<_, Vec<_>>::new();
    for row in read_tsv(&folder.join("cases.tsv"))? {
        let [schema, instance, verdict] = &row[..] else {
            bail!("a row of cases.tsv does not have three columns");
        };
        let case = (instance.clone(), verdict == "valid");
        cases.entry(schema.clone()).or_default().push(case);
    }
    for (published, cases) in &cases {
        let schema = Schema::load([folder.join(published)])?;
        let files: Vec<_> = cases.iter().map(|case| folder.join(&case.0)).collect();
        let mut judge = |check: &str, verdicts: Vec<Result<()>>| {
            for ((instance, is_valid), verdict) in cases.iter().zip(verdicts) {
                let outcome = match verdict {
                    Ok(()) if !is_valid => Err(anyhow::anyhow!("accepted, but invalid")),
                    Err(_) if !is_valid => Ok(()),
                    verdict => verdict,
                };
                table
                    .row(check)
                    .record(format!("{published} {instance}"), outcome);
            }
        };
        judge(
            "verdicts by the published schemas",
            verdicts(&schema, &files)?,
        );
        if let Some((_, version)) = VERSIONS.iter().find(|(theirs, _)| theirs == published) {
            let ours = [our_schema(version)];
            judge(
                "verdicts by our schemas",
                verdicts(&Schema::load(&ours)?, &files)?,
            );
            judge(
                "xmllint's verdicts by our schemas",
                xmllint::validate(&ours, None, &files)?,
            );
        }
    }
    Ok(())
}

fn verdicts(schema: &Schema, files: &[PathBuf]) -> Result<Vec<Result<()>>> {
    let verdict = |report: venetian::Report| {
        ensure!(report.is_valid(), "{report}");
        Ok(())
    };
    let reports = files.iter().map(|file| schema.validate(File::open(file)?));
    reports.map(|report| Ok(verdict(report?))).collect()
}
