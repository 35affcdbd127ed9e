//! Tolerant reading of the corpus: it changes no valid document, and reads some invalid ones.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Result, ensure};
use venetian::{Options, Report, Schema};

use super::corpus::{Case, cases};
use super::{Table, sdmx};

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let findings = fs::read_to_string(corpus.join("sdmx/findings.tsv"))?;
    let rows = findings
        .lines()
        .filter_map(|line| line.split_once("\tdefect\t"));
    let defects: BTreeSet<_> = rows
        .map(|(name, _)| name)
        .filter(|it| it.starts_with("providers/"))
        .collect();
    for (folder, what) in [
        ("sdmx", "defective SDMX files"),
        ("iso20022", "invalid ISO 20022 messages"),
    ] {
        let (mut all, mut tolerated, mut skipped) = (0, 0, 0);
        for (paths, cases) in &cases(&corpus.join(folder))? {
            let schema = sdmx::loader(corpus).load(paths)?;
            for case in cases {
                let skipping = read(&schema, case, Options::new().skip_invalid(true))?;
                if case.valid {
                    let strict = read(&schema, case, Options::new())?;
                    table
                        .row("a valid document gets no finding")
                        .record(&case.name, is_same(&skipping, &strict));
                    continue;
                }
                table
                    .row("an invalid document gets a finding")
                    .record(&case.name, has_finding(&skipping));
                if folder != "sdmx" || defects.contains(case.name.as_str()) {
                    all += 1;
                    tolerated +=
                        usize::from(read(&schema, case, Options::new().tolerant(true))?.is_valid());
                    skipped += usize::from(skipping.is_valid());
                }
            }
        }
        table.note(format!(
            "of {all} {what}, --tolerant reads {tolerated} and --skip-invalid {skipped}"
        ));
    }
    Ok(())
}

fn read(schema: &Schema, case: &Case, options: Options) -> Result<Report> {
    Ok(schema.validate_with(File::open(&case.instance)?, &options)?)
}

fn is_same(lenient: &Report, strict: &Report) -> Result<()> {
    ensure!(lenient == strict, "{lenient}");
    Ok(())
}

fn has_finding(report: &Report) -> Result<()> {
    ensure!(
        !report.violations().is_empty(),
        "its fault passes in silence"
    );
    Ok(())
}
