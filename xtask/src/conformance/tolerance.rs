//! Tolerant reading of the corpus: it changes no valid document, and reads some invalid ones.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use venetian::{Options, Report, Schema};

use super::corpus::{Case, cases};
use super::{Table, sdmx};

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let findings = sdmx::findings(corpus)?;
    let is_defective = |name: &String| {
        name.starts_with("providers/") && findings.get(name).is_some_and(|it| it == "defect")
    };
    // The least numbers that each option must read. One that did nothing would pass the other rows.
    for (folder, what, least) in [
        ("sdmx", "defective SDMX files", (7, 10)),
        ("iso20022", "invalid ISO 20022 messages", (5, 14)),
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
                if folder != "sdmx" || is_defective(&case.name) {
                    all += 1;
                    tolerated +=
                        usize::from(read(&schema, case, Options::new().tolerant(true))?.is_valid());
                    skipped += usize::from(skipping.is_valid());
                }
            }
        }
        let enough = (tolerated >= least.0 && skipped >= least.1).then_some(());
        table
            .row("as many invalid documents are read as are pinned")
            .record(what, enough.context("too few"));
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
