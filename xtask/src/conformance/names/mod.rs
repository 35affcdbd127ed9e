//! Adding a message only adds, porting takes one line, and types can come from another crate.

mod adding;
mod compiling;
mod parity;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::corpus::{self, stem};
use super::table::Table;

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let official = corpus::xsds_by_folder(&corpus.join("iso20022/xsd"))?;
    adding::run(&official, table)?;
    parity::run(&official, table)?;
    compiling::run(&official, table)
}

/// ISO's XSD of a message.
fn xsd_of<'a>(official: &'a [PathBuf], id: &str) -> Result<&'a PathBuf> {
    let found = official.iter().find(|path| stem(path) == id);
    found.with_context(|| format!("the corpus has no XSD of {id}"))
}

/// The models of the messages that the repository has.
fn our_models() -> Result<Vec<PathBuf>> {
    let mut models = corpus::files(&crate::workspace().join("schemas/iso20022"), "", ".toml")?;
    models.retain(|path| !stem(path).ends_with(".rules"));
    Ok(models)
}
