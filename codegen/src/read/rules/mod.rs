//! The rules that a schema cannot state: read from rule files, checked against the graph,
//! and handed to the runtime.

mod built_in;
pub(crate) mod code_sets;
mod condition;
mod context;
mod file;
mod iso;
mod message;
mod profile;
mod recall;
mod scope;
mod table;
mod typing;
mod usage;

use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) use scope::{Scope, check_length, children, repeats};
pub(crate) use typing::Typed;
pub(crate) use usage::Usage;

use crate::graph::Graph;
use crate::graph::rules::{Anchor, Entry, Record, RuleSet, Test, Unchecked};
use crate::input;
use crate::input::source::Source;
use crate::input::toml_node::{self, TomlValue};
use crate::{Diagnostic, Error, Severity};
use built_in::BuiltIn;
use context::Contexts;
use file::{File, Origin};
use message::MessageId;

/// Adds the built-in rules and those of these files to the finished graph, and gives the warnings.
/// A later file's severities override an earlier one's.
pub(crate) fn read(
    graph: &mut Graph,
    files: &[Arc<Source>],
    usage: Usage,
) -> Result<Vec<Diagnostic>, Error> {
    let mut rules = std::mem::take(&mut graph.rules);
    let found = add_all(graph, files, usage, &mut rules)?;
    graph.rules = rules;
    if has_error(&found) {
        return Err(Error::Invalid(found));
    }
    Ok(found)
}

fn add_all(
    graph: &Graph,
    files: &[Arc<Source>],
    usage: Usage,
    rules: &mut RuleSet,
) -> Result<Vec<Diagnostic>, Error> {
    // The rules so far are the constraints of models.
    let mut with_constraints = built_in::stated_by_models(graph, rules);
    iso::add(graph, rules);

    let built_in = if usage == Usage::NoRules {
        &[]
    } else {
        BuiltIn::wanted(graph)
    };
    let sources = built_in.iter().map(BuiltIn::source);
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let sources = sources.into_iter().map(|it| (it, Origin::BuiltIn));
    // The rule files that the crate carries have no mistake to report.
    let is_needed = |it: &&Arc<Source>| usage != Usage::NoRules || !input::built_in::owns(&it.path);
    let files = files.iter().filter(is_needed);
    let sources = sources.chain(files.map(|it| (Arc::clone(it), usage.origin(it))));
    let sources: Vec<_> = sources.collect();
    let parsed = sources.iter().map(|(source, _)| toml_node::parse(source));
    let parsed = parsed.collect::<Result<Vec<_>, _>>()?;
    let (contexts, mut opened, mut found) = (Contexts::new(graph), Vec::new(), Vec::new());
    for ((source, origin), value) in sources.iter().zip(&parsed) {
        match File::open(&contexts, TomlValue { source, value }, *origin, &mut found) {
            Ok(file) => opened.push(file),
            Err(error) => found.push(error),
        }
    }

    if !has_error(&found) {
        found.extend(usage.check(&opened));
    }

    let mut own = RuleSet::default();
    for file in &opened {
        match file.origin {
            Origin::BuiltIn => file.read(&mut own, &mut found),
            _ => file.read(rules, &mut found),
        }
    }
    built_in::merge(graph, own, rules);
    for (_, file) in built_in
        .iter()
        .zip(&opened)
        .filter(|(it, _)| it.has_constraints)
    {
        with_constraints.extend(&file.namespaces);
    }
    built_in::note_gaps(graph, &with_constraints, rules);
    // A broken rule would come up again as an unknown id.
    if !has_error(&found) {
        let lacks_built_in = built_in.is_empty() && MessageId::all(graph).next().is_some();
        found.extend(connect(&opened, lacks_built_in, rules));
    }
    note_profiles(&contexts, rules);
    Ok(found)
}

/// Applies what the files say about each other's rules, and gives the errors.
fn connect(files: &[File], lacks_built_in: bool, rules: &mut RuleSet) -> Vec<Diagnostic> {
    let versioned = files.iter().filter(|file| file.serves_versions);
    let ids: BTreeSet<_> = versioned.flat_map(File::ids).collect();
    let mut errors = profile::extend_all(files, rules);
    for file in files {
        let is_elsewhere = |id: &str| lacks_built_in || ids.contains(id);
        errors.extend(file.set_severities(rules, is_elsewhere).err());
    }
    errors
}

/// A profile is written for the roots of each namespace in which it has a rule.
fn note_profiles(contexts: &Contexts, rules: &mut RuleSet) {
    let entries = rules.entries.iter();
    let used =
        entries.filter_map(|it| Some((it.profile.as_ref()?, it.anchor.namespace(contexts.graph))));
    for (profile, namespace) in used.collect::<BTreeSet<_>>() {
        for root in contexts.roots(&BTreeSet::from([namespace])) {
            rules.profiles.insert((profile.clone(), root));
        }
    }
}

fn has_error(found: &[Diagnostic]) -> bool {
    found.iter().any(|it| it.severity() == Severity::Error)
}
