//! The flags of every command that loads schemas.

use std::path::{Path, PathBuf};

use super::Console;
use crate::input::Limit;
use crate::{Error, Loader, Schema, SchemaLimits};

#[derive(clap::Args)]
#[command(next_help_heading = "Loading")]
pub(super) struct Loading {
    /// An OASIS XML catalog that maps remote schema locations to files
    #[arg(long = "catalog", value_name = "FILE")]
    catalogs: Vec<PathBuf>,
    /// Read schema locations that start with PREFIX from DIR
    #[arg(long = "map", value_name = "PREFIX=DIR", value_parser = prefix_and_folder)]
    maps: Vec<(String, PathBuf)>,
    /// A further rule file
    #[arg(long = "rules-file", value_name = "FILE")]
    rule_files: Vec<PathBuf>,
    /// Load XSD 1.1's repeats in xs:all, and its assertions, which are not checked
    #[arg(long)]
    allow_xsd11: bool,
    #[command(flatten)]
    limiting: Limiting,
}

/// The flag of every command that reads schemas, models or structures.
#[derive(clap::Args)]
pub(super) struct Limiting {
    /// Change a limit on schemas: file-size, tags, attributes, nesting, entity-expansion, depth,
    /// particles or total-particles
    #[arg(long = "schema-limit", value_name = "NAME=N", value_parser = limit_and_value)]
    limits: Vec<(Limit, usize)>,
}

impl Limiting {
    pub fn limits(&self) -> SchemaLimits {
        let mut limits = SchemaLimits::default();
        for (limit, value) in &self.limits {
            *limit(&mut limits) = *value;
        }
        limits
    }
}

impl Loading {
    pub fn loader(&self) -> Loader {
        self.relocated_loader(&|path| Some(path.to_owned()))
    }

    /// A loader that finds each file of the flags where `locate` says, or else does without it.
    pub fn relocated_loader(&self, locate: &dyn Fn(&Path) -> Option<PathBuf>) -> Loader {
        let limits = self.limiting.limits();
        let loader = Loader::new().limits(limits).allow_xsd11(self.allow_xsd11);
        let catalogs = self.catalogs.iter().filter_map(|path| locate(path));
        let loader = catalogs.fold(loader, Loader::catalog);
        let rule_files = self.rule_files.iter().filter_map(|path| locate(path));
        let loader = rule_files.fold(loader, Loader::rules);
        let maps =
            (self.maps.iter()).filter_map(|(prefix, folder)| Some((prefix, locate(folder)?)));
        maps.fold(loader, |loader, (prefix, folder)| {
            loader.map_prefix(prefix, folder)
        })
    }

    /// Whether any of the flags was given.
    pub fn is_given(&self) -> bool {
        let has_files = !self.catalogs.is_empty() || !self.maps.is_empty() || self.has_rule_files();
        has_files || self.allow_xsd11 || !self.limiting.limits.is_empty()
    }

    pub fn has_rule_files(&self) -> bool {
        !self.rule_files.is_empty()
    }

    /// Loads the sources and reports their warnings.
    pub fn load(&self, sources: &[PathBuf], console: &mut Console) -> Result<Schema, Error> {
        let schema = self.loader().load(sources)?;
        console.warn(schema.warnings());
        Ok(schema)
    }
}

fn limit_and_value(text: &str) -> Result<(Limit, usize), &'static str> {
    let usage = "expected NAME=N, such as depth=200; --help lists the names";
    let (name, value) = text.split_once('=').ok_or(usage)?;
    let named = SchemaLimits::NAMED
        .into_iter()
        .find(|(known, _)| *known == name);
    let (_, limit) = named.ok_or(usage)?;
    Ok((limit, value.parse().map_err(|_| usage)?))
}

fn prefix_and_folder(text: &str) -> Result<(String, PathBuf), &'static str> {
    match text.rsplit_once('=') {
        Some((prefix, folder)) if !prefix.is_empty() => Ok((prefix.to_owned(), folder.into())),
        _ => Err("expected PREFIX=DIR, such as https://example.org/schemas/=vendor"),
    }
}
