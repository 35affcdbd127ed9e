//! The sdmx suite: verdicts under the publishers' schemas and under ours, the mappings, and data.

mod data;
mod edit;
mod mappings;
mod repair;
mod samples;
mod verdicts;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use venetian::Loader;

use super::Table;
use super::corpus::read_tsv;
use super::verdict::{expect, outcome, validate};

/// Where the schemas that registries generate import the standard's from.
const REGISTRY: &str = "https://registry.sdmx.org/schemas/v2_1/";

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    verdicts::run(corpus, table)?;
    samples::run(corpus, table)?;
    mappings::run(corpus, table)?;
    data::run(corpus, table)
}

/// A loader that finds the registry's imports in the corpus.
pub(super) fn loader(corpus: &Path) -> Loader {
    Loader::new().map_prefix(REGISTRY, corpus.join("sdmx/2.1/schemas"))
}

/// The class that `findings.tsv` gives each instance that it lists.
pub(super) fn findings(corpus: &Path) -> Result<BTreeMap<String, String>> {
    let rows = read_tsv(&corpus.join("sdmx/findings.tsv"))?.into_iter();
    Ok(rows.map(|[name, class, _]| (name, class)).collect())
}

/// The folder of this project's schemas for a version.
fn own_schemas(version: &str) -> PathBuf {
    crate::workspace().join("schemas/sdmx").join(version)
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
