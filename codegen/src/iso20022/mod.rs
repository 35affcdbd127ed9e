//! ISO 20022 logical models and their XSDs.

mod abbreviation;
mod annotate;
mod constraints;
mod datatype;
mod emit;
mod header;
mod import;
mod library;
mod lower;
mod model;
mod options;
mod problems;
mod size;
mod toml_form;
mod wildcard;
mod xmi;

use std::sync::Arc;

pub use abbreviation::{Abbreviated, Abbreviations};
pub(crate) use annotate::annotate;
pub use emit::{Schemas, xsd};
pub use header::Timestamp;
pub use import::{Imported, import};
use library::Library;
use lower::Lowerer;
pub use options::Options;
use problems::Problems;

use crate::graph::Graph;
use crate::load::{Loader, ReadFile};
use crate::source::Source;
use crate::{Diagnostic, Error};

/// Ends the name of the simple type behind an amount with a currency.
const AMOUNT_SUFFIX: &str = "_SimpleType";
/// The attribute that holds an amount's currency.
const CURRENCY_TAG: &str = "Ccy";

/// Adds every message of these models (`.toml`, `.iso20022`) to the graph, and gives the warnings.
/// `read` gets a further file, such as a shared dictionary.
pub(crate) fn read_models(
    graph: &mut Graph,
    models: &[Arc<Source>],
    loader: &Loader,
    read: &mut ReadFile,
) -> Result<Vec<Diagnostic>, Error> {
    let mut problems = Problems::default();
    let library = Library::load(models, loader, read, &mut problems)?;
    size::check_total(&library, |_| true, &loader.limits)?;
    for scope in library.scopes() {
        let mut lowerer = Lowerer::new(&scope, &mut problems);
        for message in &scope.own().messages {
            lowerer.message(graph, message);
        }
        lowerer.check_unreached();
    }
    problems.finish()
}

/// Documentation with plain line ends and no space around it, unless it is blank.
fn prose(text: &str) -> Option<String> {
    let text = text.trim().replace("\r\n", "\n").replace('\r', "\n");
    (!text.is_empty()).then_some(text)
}
