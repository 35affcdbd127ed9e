//! GLEIF's files get their verdicts, from the published schemas and from ours.

use std::path::{Path, PathBuf};

use anyhow::Result;
use venetian::Schema;

use super::corpus::cases;
use super::verdict::{Verdict, expect, validate};
use super::{Table, xmllint};

/// The corpus's schemas, and ours of the same version.
const VERSIONS: [(&str, &str); 5] = [
    ("schemas/lei-cdf-1.0.xsd", "lei-1.0"),
    ("schemas/lei-cdf-3.1.xsd", "lei-3.1"),
    ("schemas/rr-cdf-1.1.xsd", "rr-1.1"),
    ("derived/rr-cdf-2.1-reconstructed.xsd", "rr-2.1"),
    ("derived/repex-2.1-reconstructed.xsd", "repex-2.1"),
];

/// Our schema of a version, such as `lei-3.1`.
pub(super) fn our_schema(version: &str) -> PathBuf {
    crate::workspace().join(format!("schemas/gleif/{version}.xsd"))
}

/// Our schema of the same version as a published one, if we have it.
pub(super) fn counterpart(published: &Path) -> Option<PathBuf> {
    let mut versions = VERSIONS.iter();
    let (_, version) = versions.find(|(theirs, _)| published.ends_with(theirs))?;
    Some(our_schema(version))
}

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    for (published, cases) in cases(&corpus.join("gleif"))? {
        let files: Vec<_> = cases.iter().map(|case| case.instance.clone()).collect();
        let mut judge = |check: &str, verdicts: Vec<Verdict>| {
            for (case, verdict) in cases.iter().zip(verdicts) {
                let name = format!("{} under {}", case.name, published[0].display());
                table.row(check).record(name, expect(case.valid, verdict));
            }
        };
        judge(
            "verdicts by the published schemas",
            verdicts(&published, &files)?,
        );
        if let Some(ours) = counterpart(&published[0]) {
            let ours = [ours];
            judge("verdicts by our schemas", verdicts(&ours, &files)?);
            judge(
                "xmllint's verdicts by our schemas",
                xmllint::validate(&ours, None, &files)?,
            );
        }
    }
    Ok(())
}

fn verdicts(schemas: &[PathBuf], files: &[PathBuf]) -> Result<Vec<Verdict>> {
    let schema = Schema::load(schemas)?;
    files.iter().map(|file| validate(&schema, file)).collect()
}
