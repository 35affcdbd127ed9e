//! Gives each document its schema.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use venetian_runtime::internal::xml::{XmlError, peek_root};

use crate::cli::Console;
use crate::cli::loading::Loading;
use crate::cli::rules::Gaps;
use crate::graph::Graph;
use crate::input::built_in;
use crate::load::SchemaIndex;
use crate::{Code, Error, Limits, Name, Options, Report, Schema};

pub(super) enum Schemas {
    One(Box<Schema>),
    /// Folders or zips, from which the document's root picks.
    Many(Box<SchemaIndex>),
}

impl Schemas {
    pub fn open(
        sources: &[PathBuf],
        loading: &Loading,
        console: &mut Console,
    ) -> Result<Self, Error> {
        let mut loader = loading.loader();
        loader.only_validates = true;
        let carried = [built_in::path("")];
        let sources = if sources.is_empty() {
            &carried
        } else {
            sources
        };
        Ok(match SchemaIndex::open(&loader, sources)? {
            Some(index) => Self::Many(Box::new(index)),
            None => {
                let schema = loader.load(sources)?;
                console.warn(schema.warnings());
                Self::One(Box::new(schema))
            }
        })
    }

    pub fn validate(
        &self,
        name: &Path,
        document: &mut dyn Read,
        options: &Options,
        limits: Limits,
        gaps: Option<&Gaps>,
    ) -> Result<Report, Error> {
        let index = match self {
            Self::One(schema) => {
                gaps.inspect(|gaps| gaps.note(schema, &[]));
                return schema
                    .validate_with(document, options)
                    .map_err(Error::io(name));
            }
            Self::Many(index) => index,
        };
        let (root, document) = match peek_root(Box::new(document), limits) {
            Ok(peeked) => peeked,
            Err(XmlError::Fatal(violation)) => return Ok(Report::from(*violation)),
            Err(XmlError::Io(error)) => return Err(Error::io(name)(error)),
        };
        let picked = index.schema_for(&root).map_err(|error| match error {
            Error::Usage(message) => Error::Usage(format!("{}: {message}", name.display())),
            other => other,
        })?;
        match picked {
            Some(schema) => {
                gaps.inspect(|gaps| gaps.note(&schema, schema.warnings()));
                schema.validate_with(document, options)
            }
            None => {
                let nothing = Schema::new(Graph::default(), Vec::new(), Vec::new());
                let report = nothing.validate_with(document, &Options::new().limits(limits));
                report.map(|report| with_nearest(report, &root, index))
            }
        }
        .map_err(Error::io(name))
    }
}

/// Rewords the complaint about an undeclared root to name the namespace that comes closest.
fn with_nearest(report: Report, root: &Name, index: &SchemaIndex) -> Report {
    let first = report
        .violations()
        .first()
        .filter(|found| found.code == Code::UndeclaredElement);
    let is_html = root.local().eq_ignore_ascii_case("html");
    let Some(mut violation) = first.cloned().filter(|_| !is_html) else {
        return report;
    };
    violation.message = format!("no schema declares the root element `{root}`");
    violation.expected = None;
    if let Some(nearest) = nearest(root.namespace(), index.namespaces()) {
        violation.message += &format!("; the nearest namespace is \"{nearest}\"");
    }
    Report::from(violation)
}

/// Another namespace that starts with most of `wanted`, unless `wanted` itself is known.
fn nearest(wanted: &str, known: BTreeSet<String>) -> Option<String> {
    let shared = |other: &String| {
        let pairs = other.bytes().zip(wanted.bytes());
        pairs.take_while(|(a, b)| a == b).count()
    };
    if known.contains(wanted) {
        return None;
    }
    let close = known
        .into_iter()
        .filter(|other| 2 * shared(other) > wanted.len());
    close.max_by_key(shared)
}
