//! Reads one rule file.

use std::collections::BTreeSet;

use venetian_runtime::internal::{XML_NAMESPACE, XSD_NAMESPACE};

use super::context::Contexts;
use super::{Anchor, RuleSet, message};
use crate::graph::Graph;
use crate::input::source::Span;
use crate::input::toml_node::TomlValue;
use crate::{Diagnostic, Name, Severity};

#[rustfmt::skip]
const KEYS: [&str; 8] = [
    "namespace", "messages", "profile", "extends", "rule", "unchecked", "record", "severity",
];
pub(super) const SEVERITIES: [(&str, Option<Severity>); 3] = [
    ("error", Some(Severity::Error)),
    ("warning", Some(Severity::Warning)),
    ("off", None),
];

/// Where a rule file comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin<'a> {
    BuiltIn,
    User,
    /// The user has chosen it as the profile of this name.
    Profile(&'a str),
}

/// A rule file and the namespaces that it is about.
pub(super) struct File<'a> {
    pub contexts: &'a Contexts<'a>,
    pub origin: Origin<'a>,
    pub namespaces: BTreeSet<&'a str>,
    pub profile: Option<&'a str>,
    /// Whether it is written for several versions of a message, so that a schema may lack paths.
    pub serves_versions: bool,
    root: TomlValue<'a>,
}

impl<'a> File<'a> {
    /// A file about schemas that are not loaded has no namespaces, and may get a warning.
    pub fn open(
        contexts: &'a Contexts<'a>,
        root: TomlValue<'a>,
        origin: Origin<'a>,
        found: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        root.only(&KEYS)?;
        if root.entries()?.is_empty() {
            found.push(Diagnostic::warning("the rule file is empty").at(root.span()));
        }
        let profile = match (origin, root.get("profile")) {
            (Origin::Profile(name), _) => Some(name),
            (_, name) => name.map(identifier).transpose()?,
        };
        let choice = root.one_of(&["namespace", "messages"])?;
        let namespaces = match choice {
            Some(("messages", messages)) => message::namespaces(contexts.graph, messages)?,
            _ => namespaces(contexts.graph, root)?,
        };
        // A report says when the chosen profile has no rules for a document.
        if let Some((key, node)) = choice
            && namespaces.is_empty()
            && (origin, profile) == (Origin::User, None)
        {
            let what = key.replace("messages", "message id");
            let message =
                format!("no schema that is loaded has this {what}, so these rules do not run");
            found.push(Diagnostic::warning(message).at(node.span()));
        }
        Ok(Self {
            contexts,
            origin,
            namespaces,
            profile,
            serves_versions: profile.is_some() || root.get("messages").is_some(),
            root,
        })
    }

    /// Adds the file's rules and records, with at most one error for each.
    pub fn read(&self, rules: &mut RuleSet, found: &mut Vec<Diagnostic>) {
        if self.namespaces.is_empty() {
            return;
        }
        let mut ids = BTreeSet::new();
        for table in self.tables("rule", found) {
            rules.has_file = true;
            match self.rule(table, &mut ids, rules) {
                Ok(warning) => found.extend(warning),
                Err(error) => found.push(error),
            }
        }
        for table in self.tables("unchecked", found) {
            found.extend(self.unchecked(table, rules).err());
        }
        for table in self.tables("record", found) {
            found.extend(self.record(table, rules).err());
        }
    }

    /// Where it names its profile, or else its start.
    pub fn span(&self) -> Span {
        self.root.get("profile").unwrap_or(self.root).span()
    }

    /// The ids of its rules, whether or not they apply to the schemas that are loaded.
    pub fn ids(&self) -> impl Iterator<Item = &'a str> {
        let tables = self.tables("rule", &mut Vec::new()).into_iter();
        tables.filter_map(|table| table.get("id")?.string().ok())
    }

    /// The severity that its table `severity` gives a rule.
    pub fn severity_of(&self, id: &str) -> Option<Option<Severity>> {
        let node = self.root.get("severity")?.get(id)?;
        node.named("severity", &SEVERITIES).ok()
    }

    /// Where it names the profile that it extends.
    pub fn base(&self) -> Option<TomlValue<'a>> {
        self.root.get("extends")
    }

    /// Applies the table `severity`, once the rules of all files are known. `is_elsewhere` tells
    /// the ids of rules for other schemas.
    pub fn set_severities(
        &self,
        rules: &mut RuleSet,
        is_elsewhere: impl Fn(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        let table = self.root.get("severity");
        let Some(table) = table.filter(|_| !self.namespaces.is_empty()) else {
            return Ok(());
        };
        let graph = self.contexts.graph;
        let is_ours = |anchor: Anchor| self.namespaces.contains(anchor.namespace(graph));
        for (id, range, node) in table.entries()? {
            let severity = node.named("severity", &SEVERITIES)?;
            let error = |message| Diagnostic::error(message).at(table.source.span(range.clone()));
            let mut known = is_elsewhere(id) || rules.unchecked.iter().any(|it| it.id == id);
            for entry in rules.entries.iter_mut().filter(|it| it.id == id) {
                let is_own = self.profile.is_some() && entry.profile.as_deref() == self.profile;
                // A profile that may not be chosen must not change what runs without it.
                let is_optional = self.origin == Origin::User && self.profile.is_some();
                if is_optional && entry.profile.is_none() {
                    return Err(error(format!("`{id}` is not a rule of this profile")));
                }
                if is_own || (is_ours(entry.anchor) && !is_optional) {
                    entry.severity = severity;
                    known = true;
                }
            }
            if !known {
                let ids = rules.entries.iter().map(|entry| entry.id.as_str());
                return Err(error(format!("there is no rule `{id}`")).suggest(id, ids));
            }
        }
        Ok(())
    }

    fn tables(&self, key: &str, found: &mut Vec<Diagnostic>) -> Vec<TomlValue<'a>> {
        match self.root.get(key).map(TomlValue::items) {
            Some(Ok(tables)) => return tables,
            Some(Err(error)) => found.push(error),
            None => {}
        }
        Vec::new()
    }
}

/// The id of a rule, or the name of a profile.
pub(super) fn identifier<'a>(node: TomlValue<'a>) -> Result<&'a str, Diagnostic> {
    let id = node.string()?;
    if id.is_empty() || !id.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c)) {
        return Err(node.error("an id is made of letters, digits, `-`, `_` and `.`"));
    }
    Ok(id)
}

/// Those that the file names, or else that of the schema beside it, or else all.
fn namespaces<'a>(graph: &'a Graph, root: TomlValue<'a>) -> Result<BTreeSet<&'a str>, Diagnostic> {
    let names = (graph.global_types.keys()).chain(graph.global_elements.keys());
    let mut loaded: BTreeSet<_> = names.map(Name::namespace).collect();
    loaded.retain(|namespace| ![XSD_NAMESPACE, XML_NAMESPACE].contains(namespace));
    let beside = graph.namespaces.iter().filter(|(_, namespace)| {
        let span = namespace.meta.span.as_ref();
        span.is_some_and(|it| it.source.path.with_extension("rules.toml") == root.source.path)
    });
    let beside: BTreeSet<_> = beside.map(|(uri, _)| uri.as_str()).collect();
    let Some(node) = root.get("namespace") else {
        return Ok(if beside.is_empty() { loaded } else { beside });
    };
    let named = node.items()?.into_iter().map(TomlValue::string);
    let named = named.collect::<Result<BTreeSet<_>, _>>()?;
    if !named.is_disjoint(&loaded) {
        return Ok(named);
    }
    match beside.first() {
        Some(own) => Err(node
            .error("no schema that is loaded has this namespace")
            .with_help(format!("the schema beside this file has `{own}`"))),
        None => Ok(BTreeSet::new()),
    }
}
