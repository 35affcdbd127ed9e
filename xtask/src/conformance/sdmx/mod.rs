//! The sdmx suite: verdicts under the publishers' schemas and under ours, and the mappings.

mod edit;
mod mappings;
mod repair;
mod samples;
mod verdicts;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use venetian::Loader;

use super::{Table, read_tsv};

/// Where the schemas that registries generate import the standard's from.
const REGISTRY: &str = "https://registry.sdmx.org/schemas/v2_1/";

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    verdicts::run(corpus, table)?;
    samples::run(corpus, table)?;
    mappings::run(corpus, table)
}

/// A row of `cases.tsv`.
pub(super) struct Case {
    /// The instance as the table names it.
    pub name: String,
    /// They load together, and the first is a `SDMXMessage.xsd`.
    pub schemas: Vec<PathBuf>,
    pub instance: PathBuf,
    pub valid: bool,
}

/// The rows of `cases.tsv`, whose schemas are for [`loader`] to load.
pub(super) fn cases(corpus: &Path) -> Result<Vec<Case>> {
    let folder = corpus.join("sdmx");
    let rows = read_tsv(&folder.join("cases.tsv"))?.into_iter();
    rows.map(|row| match row.as_slice() {
        [schemas, name, verdict] if verdict == "valid" || verdict == "invalid" => Ok(Case {
            name: name.clone(),
            schemas: schemas.split(' ').map(|path| folder.join(path)).collect(),
            instance: folder.join(name),
            valid: verdict == "valid",
        }),
        _ => bail!("cases.tsv has the malformed row {row:?}"),
    })
    .collect()
}

/// A loader that finds the registry's imports in the corpus.
pub(super) fn loader(corpus: &Path) -> Loader {
    Loader::new().map_prefix(REGISTRY, corpus.join("sdmx/2.1/schemas"))
}

/// The class that `findings.tsv` gives each instance that it lists.
fn findings(corpus: &Path) -> Result<BTreeMap<String, String>> {
    let rows = read_tsv(&corpus.join("sdmx/findings.tsv"))?.into_iter();
    rows.map(|row| match row.as_slice() {
        [name, class, _] => Ok((name.clone(), class.clone())),
        _ => bail!("findings.tsv has the malformed row {row:?}"),
    })
    .collect()
}

/// The folder of this project's schemas for a version.
fn own_schemas(version: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../schemas/sdmx")
        .join(version)
}

/// The version and the local name of a document's root, if it is SDMX 1.0 or 2.1.
/// The document need not be well-formed past that tag.
fn root(document: &Path) -> Result<Option<(&'static str, String)>> {
    use quick_xml::events::Event;
    let bytes = std::fs::read(document)?;
    let text = String::from_utf8_lossy(&bytes);
    let mut reader = quick_xml::Reader::from_str(&text);
    let tag = loop {
        match reader.read_event()? {
            Event::Start(tag) | Event::Empty(tag) => break tag,
            Event::Eof => bail!("{} has no root", document.display()),
            _ => {}
        }
    };
    let versions = [("1.0", "/v1_0/message"), ("2.1", "/v2_1/message")];
    let version = versions.into_iter().find(|(_, mark)| tag.contains(mark));
    Ok(version.map(|(version, _)| (version, tag.local_name().as_ref().to_owned())))
}

/// Compares a validator's outcome with the verdict that is due.
fn expect(valid: bool, outcome: Result<()>) -> Result<()> {
    match outcome {
        Ok(()) if !valid => bail!("accepted"),
        Err(_) if !valid => Ok(()),
        outcome => outcome,
    }
}

/// Our validator's outcome, with the first error as its reason.
fn outcome(report: &venetian::Report) -> Result<()> {
    let mut errors = report.violations().iter();
    match errors.find(|found| found.severity == venetian::Severity::Error) {
        Some(error) => bail!("{error}"),
        None => Ok(()),
    }
}
