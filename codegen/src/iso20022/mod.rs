//! ISO 20022 logical models and their XSDs.

use std::sync::Arc;

use crate::graph::Graph;
use crate::load::Loader;
use crate::source::Source;
use crate::{Diagnostic, Error};

/// Adds every message of these models (`.toml`, `.iso20022`) to the graph, and gives the warnings.
/// `read` gets a further file, such as a shared dictionary.
pub(crate) fn read_models(
    _graph: &mut Graph,
    _models: &[Arc<Source>],
    _loader: &Loader,
    _read: &mut dyn FnMut(&std::path::Path) -> Result<Arc<Source>, Error>,
) -> Result<Vec<Diagnostic>, Error> {
    todo!()
}

/// Marks the ISO 20022 messages that came from XSDs, and restores their logical names.
pub(crate) fn annotate(_graph: &mut Graph) {}
