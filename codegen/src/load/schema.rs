//! A loaded, legal schema.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use venetian_runtime::internal::{self, plan::Plan};

use crate::graph::Graph;
use crate::{Diagnostic, Error, Loader, Name, Options, Report, emit};

/// One or more XSDs or ISO 20022 models, loaded together and found legal.
#[derive(Debug)]
pub struct Schema {
    pub(crate) graph: Graph,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) files: Vec<PathBuf>,
    plan: OnceLock<Plan>,
}

impl Schema {
    pub(crate) fn new(graph: Graph, warnings: Vec<Diagnostic>, files: Vec<PathBuf>) -> Self {
        Self {
            graph,
            warnings,
            files,
            plan: OnceLock::new(),
        }
    }

    /// Loads XSDs, ISO 20022 models, or folders or zips of them. [`Loader`] has more options.
    pub fn load(sources: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        Loader::new().load(sources)
    }

    /// What was worth a warning while loading.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Every file that was read, included and imported ones too.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The elements that a document can start with.
    pub fn roots(&self) -> impl Iterator<Item = &Name> {
        let globals = self.graph.global_elements.iter();
        globals.filter_map(|(name, id)| (!self.graph[*id].is_abstract).then_some(name))
    }

    /// A compact text of the schema, one fact a line, for reviews and snapshot tests.
    ///
    /// The order of files, declarations, attributes and codes does not affect it, nor do
    /// prefixes, formatting or documentation.
    pub fn outline(&self) -> String {
        emit::outline::outline(&self.graph)
    }

    /// Validates a document in constant memory. Only a failing reader is an `Err`.
    pub fn validate(&self, document: impl Read) -> io::Result<Report> {
        self.validate_with(document, &Options::new())
    }

    /// Validates a document with rules, tolerance or other limits.
    pub fn validate_with(&self, mut document: impl Read, options: &Options) -> io::Result<Report> {
        internal::validate(self.plan(), &mut document, options)
    }

    pub(crate) fn plan(&self) -> &Plan {
        self.plan.get_or_init(|| emit::plan::plan(&self.graph))
    }
}
