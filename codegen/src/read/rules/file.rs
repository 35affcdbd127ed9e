//! Reads one `NAME.rules.toml`.

use std::collections::BTreeSet;

use venetian_runtime::internal::rules::{Condition, Operand, Step};
use venetian_runtime::internal::{XML_NAMESPACE, XSD_NAMESPACE};

use super::{Anchor, Entry, Record, RuleSet, Scope, Typed, condition, scope};
use crate::graph::Graph;
use crate::input::toml_node::TomlValue;
use crate::{Diagnostic, Name, Severity};

const RULE_KEYS: [&str; 9] = [
    "id",
    "severity",
    "clause",
    "message",
    "context",
    "when",
    "when-any",
    "require",
    "require-any",
];
const SEVERITIES: [(&str, Option<Severity>); 3] = [
    ("error", Some(Severity::Error)),
    ("warning", Some(Severity::Warning)),
    ("off", None),
];

/// A rule file and the namespaces that it is about.
pub(super) struct File<'a> {
    graph: &'a Graph,
    root: TomlValue<'a>,
    namespaces: BTreeSet<&'a str>,
}

impl<'a> File<'a> {
    /// Gives `None`, and a warning, for a file about schemas that are not loaded.
    pub fn open(
        graph: &'a Graph,
        root: TomlValue<'a>,
        found: &mut Vec<Diagnostic>,
    ) -> Result<Option<Self>, Diagnostic> {
        root.only(&["namespace", "rule", "record", "severity"])?;
        if root.entries()?.is_empty() {
            found.push(Diagnostic::warning("the rule file is empty").at(root.span()));
        }
        let names = graph
            .global_types
            .keys()
            .chain(graph.global_elements.keys());
        let mut namespaces: BTreeSet<_> = names.map(Name::namespace).collect();
        namespaces.retain(|namespace| ![XSD_NAMESPACE, XML_NAMESPACE].contains(namespace));
        let beside = graph.namespaces.iter().filter(|(_, namespace)| {
            let span = namespace.meta.span.as_ref();
            span.is_some_and(|it| it.source.path.with_extension("rules.toml") == root.source.path)
        });
        let beside: BTreeSet<_> = beside.map(|(uri, _)| uri.as_str()).collect();
        if let Some(node) = root.get("namespace") {
            let named = node.items()?.into_iter().map(TomlValue::string);
            let named = named.collect::<Result<BTreeSet<_>, _>>()?;
            if named.is_disjoint(&namespaces) {
                let message = "no schema that is loaded has this namespace";
                if let Some(own) = beside.first() {
                    let help = format!("the schema beside this file has `{own}`");
                    return Err(node.error(message).with_help(help));
                }
                let message = format!("{message}, so these rules do not run");
                found.push(Diagnostic::warning(message).at(node.span()));
                return Ok(None);
            }
            namespaces = named;
        } else if !beside.is_empty() {
            namespaces = beside;
        }
        Ok(Some(Self {
            graph,
            root,
            namespaces,
        }))
    }

    /// Adds the file's rules and records, with at most one error for each.
    pub fn read(&self, rules: &mut RuleSet, found: &mut Vec<Diagnostic>) {
        let mut ids = BTreeSet::new();
        for table in self.tables("rule", found) {
            rules.has_file = true;
            found.extend(self.rule(table, &mut ids, rules).err());
        }
        for table in self.tables("record", found) {
            found.extend(self.record(table, rules).err());
        }
    }

    /// Applies the table `severity`, once the rules of all files are known.
    pub fn set_severities(&self, rules: &mut RuleSet) -> Result<(), Diagnostic> {
        let Some(table) = self.root.get("severity") else {
            return Ok(());
        };
        let ours = |anchor: Anchor| self.namespaces.contains(anchor.namespace(self.graph));
        for (id, range, node) in table.entries()? {
            let severity = node.named("severity", &SEVERITIES)?;
            let mut known = rules.unchecked.iter().any(|unchecked| unchecked.id == id);
            for entry in &mut rules.entries {
                if entry.id == id && ours(entry.anchor) {
                    entry.severity = severity;
                    known = true;
                }
            }
            if !known {
                let ids = rules.entries.iter().map(|entry| entry.id.as_str());
                return Err(Diagnostic::error(format!("there is no rule `{id}`"))
                    .at(table.source.span(range))
                    .suggest(id, ids));
            }
        }
        Ok(())
    }

    fn tables(&self, key: &str, found: &mut Vec<Diagnostic>) -> Vec<TomlValue<'a>> {
        let tables = self.root.get(key).map_or(Ok(Vec::new()), TomlValue::items);
        tables
            .map_err(|error| found.push(error))
            .unwrap_or_default()
    }

    fn rule(
        &self,
        table: TomlValue<'a>,
        ids: &mut BTreeSet<&'a str>,
        rules: &mut RuleSet,
    ) -> Result<(), Diagnostic> {
        table.only(&RULE_KEYS)?;
        let node = table.required("id")?;
        let id = node.string()?;
        if id.is_empty() || !id.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c)) {
            return Err(node.error("an id is made of letters, digits, `-`, `_` and `.`"));
        }
        if !ids.insert(id) {
            return Err(node.error(format!("this file already has a rule `{id}`")));
        }
        let severity = table.required("severity")?.named("severity", &SEVERITIES)?;
        let clause = table.get("clause").map(TomlValue::string).transpose()?;
        let node = table.required("message")?;
        let message = node.string()?;
        if message.trim().is_empty() {
            return Err(node.error("a rule needs a message that says what is wrong"));
        }
        for scope in self.contexts(table)? {
            let when = match table.one_of(&["when", "when-any"])? {
                Some(when) => condition::read(&scope, when)?,
                None => Condition::All(Vec::new()),
            };
            rules.entries.push(Entry {
                id: id.to_owned(),
                severity,
                clause: clause.map(str::to_owned),
                message: message.to_owned(),
                anchor: scope.anchor,
                context: scope.path(),
                when,
                require: condition::read(&scope, table.choice(&["require", "require-any"])?)?,
            });
        }
        Ok(())
    }

    fn record(&self, table: TomlValue<'a>, rules: &mut RuleSet) -> Result<(), Diagnostic> {
        table.only(&["context", "key"])?;
        for scope in self.contexts(table)? {
            let mut key = Vec::new();
            for node in table.required("key")?.items()? {
                let text = node.string()?;
                node.locate(Typed::new(&scope, Operand::Value(text.to_owned())))?;
                let target = node.locate(scope.resolve(text))?;
                if target.repeats || target.path.up > 0 {
                    return Err(node.error("a key must be one value inside the record"));
                }
                key.push(target.path.to_string());
            }
            rules.records.push(Record {
                anchor: scope.anchor,
                context: scope.path(),
                key,
            });
        }
        Ok(())
    }

    fn contexts(&self, table: TomlValue<'a>) -> Result<Vec<Scope<'a>>, Diagnostic> {
        let mut scopes = Vec::new();
        for node in table.required("context")?.items()? {
            scopes.extend(node.locate(self.context(node.string()?))?);
        }
        Ok(scopes)
    }

    /// A context in each of the file's namespaces that has its first name.
    fn context(&self, text: &str) -> Result<Vec<Scope<'a>>, Diagnostic> {
        let from_root = text.strip_prefix('/');
        let path = scope::parse(from_root.unwrap_or(text))?;
        let (0, Some((Step { name, index: None }, steps))) = (path.up, path.steps.split_first())
        else {
            return Err(Diagnostic::error(
                "a context starts with a type's name, or with `/` and a root element's",
            ));
        };
        let roots = self.graph.global_elements.iter();
        let types = self.graph.global_types.iter();
        let mut anchors: Vec<_> = match from_root {
            Some(_) => roots.map(|(name, id)| (name, Anchor::Root(*id))).collect(),
            None => types.map(|(name, id)| (name, Anchor::Type(*id))).collect(),
        };
        anchors.retain(|(name, _)| self.namespaces.contains(name.namespace()));
        let named = anchors.iter().filter(|(it, _)| it.local() == name);
        let scopes = named.map(|(_, anchor)| Scope::new(self.graph, *anchor, steps));
        let scopes = scopes.collect::<Result<Vec<_>, _>>()?;
        if scopes.is_empty() {
            let kind = from_root.map_or("type", |_| "root element");
            return Err(Diagnostic::error(format!("there is no {kind} `{name}`"))
                .with_help("a context is `Type`, `Type/Child` or `/Root/Child`")
                .suggest(name, anchors.iter().map(|(it, _)| it.local())));
        }
        Ok(scopes)
    }
}
