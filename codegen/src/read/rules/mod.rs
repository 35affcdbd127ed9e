//! The rules that a schema cannot state: read from rule files, checked against the graph,
//! and handed to the runtime.

mod condition;
mod file;
mod iso;
mod scope;
mod typing;

use std::sync::Arc;

pub(crate) use scope::{Scope, check_length, children, repeats};
pub(crate) use typing::Typed;

use crate::graph::Graph;
use crate::graph::rules::{Anchor, Entry, Record, RuleSet, Test, Unchecked};
use crate::input::source::Source;
use crate::input::toml_node::{self, TomlValue};
use crate::{Diagnostic, Error, Severity};
use file::File;

/// Adds the rules of these `.rules.toml` files to the finished graph, and gives the warnings.
/// A later file's severities override an earlier one's.
pub(crate) fn read(graph: &mut Graph, files: &[Arc<Source>]) -> Result<Vec<Diagnostic>, Error> {
    let mut rules = std::mem::take(&mut graph.rules);
    iso::add(graph, &mut rules);
    let mut found = Vec::new();
    let parsed = files
        .iter()
        .map(|source| Ok((source, toml_node::parse(source)?)));
    let parsed = parsed.collect::<Result<Vec<_>, Diagnostic>>()?;
    let mut opened = Vec::new();
    for (source, value) in &parsed {
        match File::open(graph, TomlValue { source, value }, &mut found) {
            Ok(file) => opened.extend(file),
            Err(error) => found.push(error),
        }
    }
    for file in &opened {
        file.read(&mut rules, &mut found);
    }
    let failed = |found: &[Diagnostic]| found.iter().any(|it| it.severity() == Severity::Error);
    // A broken rule would come up again as an unknown id.
    if !failed(&found) {
        found.extend((opened.iter()).filter_map(|file| file.set_severities(&mut rules).err()));
    }
    graph.rules = rules;
    if failed(&found) {
        Err(Error::Invalid(found))
    } else {
        Ok(found)
    }
}
