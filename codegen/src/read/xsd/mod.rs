//! Reads XSD documents into the graph, and says what makes them illegal.
//!
//! `syntax` checks each file against the schema for schemas, `documents` follows includes and
//! imports, `definitions` indexes the top-level names, `build` makes the components, and
//! `check` holds the constraints that need the finished graph.

mod build;
mod check;
mod definitions;
mod documents;
mod findings;
mod item;
mod syntax;
mod wildcard;
mod xpath;

use std::sync::Arc;

use crate::graph::Graph;
use crate::input::SchemaLimits;
use crate::input::source::Source;
use crate::{Diagnostic, Error};

/// How schemas are to be read.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub limits: SchemaLimits,
    /// Whether XSD 1.1's assertions and repeats in `xs:all` are accepted.
    pub allows_xsd11: bool,
}

/// Finds the files that a schema names.
pub(crate) trait Resolver {
    /// The file at a location, or else the one that is mapped to an imported namespace.
    fn resolve(
        &mut self,
        from: &Source,
        location: Option<&str>,
        namespace: Option<&str>,
    ) -> Result<Option<Arc<Source>>, Error>;

    /// Adds what the user can do about a file that was not found.
    fn advise(&self, diagnostic: Diagnostic, from: &Source, location: Option<&str>) -> Diagnostic;
}

/// Adds these schemas and all that they reach to the graph, and gives the warnings.
pub(crate) fn read(
    graph: &mut Graph,
    sources: &[Arc<Source>],
    resolver: &mut dyn Resolver,
    settings: &Settings,
) -> Result<Vec<Diagnostic>, Error> {
    let mut findings = findings::Findings::default();
    // Without one of the files, every reference into it would be a further error.
    if let Some(set) = documents::collect(sources, resolver, settings, &mut findings) {
        let definitions = definitions::Definitions::index(&set.documents, &mut findings);
        build::build(graph, &set, &definitions, &settings.limits, &mut findings);
    }
    findings.finish()
}
