//! Reads ISO 20022 logical models, in XMI or the TOML form, and lowers them into the graph.

mod abbreviation;
mod annotate;
mod code_names;
mod constraints;
pub(crate) mod datatype;
pub(crate) mod envelope;
pub(crate) mod header;
pub(crate) mod library;
pub(crate) mod lower;
pub(crate) mod model;
pub(crate) mod problems;
pub(crate) mod size;
pub(crate) mod toml_form;
pub(crate) mod version;
mod wildcard;
mod xmi;

use std::sync::Arc;

pub use abbreviation::{Abbreviated, Abbreviations};
pub(crate) use annotate::annotate;
pub use header::Timestamp;
use library::Library;
use lower::Lowerer;
use problems::Problems;
use toml_form::Excerpt;

use crate::graph::Graph;
use crate::input::source::Source;
use crate::input::{ReadFile, SchemaLimits, built_in};
use crate::{Diagnostic, Error};

/// Ends the name of the simple type behind an amount with a currency.
pub(crate) const AMOUNT_SUFFIX: &str = "_SimpleType";
/// The attribute that holds an amount's currency.
pub(crate) const CURRENCY_TAG: &str = "Ccy";

/// What the namespace of a message has before its id.
pub(crate) const NAMESPACE_START: &str = "urn:iso:std:iso:20022:tech:xsd:";

/// The months as ISO writes them in comments and in the names of types.
const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

/// What reading a model depends on, besides its files.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub limits: &'a SchemaLimits,
    pub abbreviations: &'a Abbreviations,
}

/// Adds every message of these models (`.toml`, `.iso20022`) to the graph, and gives the warnings.
/// `read` gets a further file, such as a shared dictionary.
pub(crate) fn read_models(
    graph: &mut Graph,
    models: &[Arc<Source>],
    settings: Settings,
    read: &mut ReadFile,
) -> Result<Vec<Diagnostic>, Error> {
    let mut problems = Problems::default();
    // The built-in dictionary is checked whole when `schemas/` is generated, and not at each start.
    let is_built_in = models.iter().all(|model| built_in::owns(&model.path));
    let excerpt = is_built_in.then(|| Excerpt::of(models));
    let library = Library::load(models, excerpt.as_ref(), settings, read, &mut problems)?;
    size::check_total(&library, |_| true, settings.limits)?;
    for scope in library.scopes() {
        let mut lowerer = Lowerer::new(&scope, &mut problems);
        for message in &scope.own().messages {
            lowerer.message(graph, message);
        }
        if !is_built_in {
            lowerer.check_unreached();
        }
    }
    problems.finish()
}

/// Documentation with plain line ends and no space around it, unless it is blank.
pub(crate) fn prose(text: &str) -> Option<String> {
    let text = text.trim().replace("\r\n", "\n").replace('\r', "\n");
    (!text.is_empty()).then_some(text)
}
