//! Reads rule files and checks them against the graph.

use std::sync::Arc;

use crate::graph::Graph;
use crate::source::Source;
use crate::{Diagnostic, Error};

/// The rules of a graph.
#[derive(Clone, Debug, Default)]
pub struct RuleSet {}

/// Adds the rules of these `.rules.toml` files to the finished graph, and gives the warnings.
pub(crate) fn read(_graph: &mut Graph, _files: &[Arc<Source>]) -> Result<Vec<Diagnostic>, Error> {
    Ok(Vec::new())
}
