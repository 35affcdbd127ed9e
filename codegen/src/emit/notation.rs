//! The short notation for names, bounds and wildcards that emitters and diffs share.

use std::collections::{BTreeMap, BTreeSet};

use venetian_runtime::internal::{Printable, XML_NAMESPACE, XSD_NAMESPACE};

use crate::Name;
use crate::graph::{
    Compositor, DerivationSet, Graph, Identity, IdentityKind, Literal, NameTest,
    NamespaceConstraint, Occurs, Path, ValueConstraint, Wildcard, namespace_word, process_contents,
};

/// Writes names with prefixes that come from the URIs alone, never from the source.
pub struct Notation {
    prefixes: BTreeMap<String, String>,
}

impl Notation {
    pub fn new(graph: &Graph) -> Self {
        let mut prefixes = BTreeMap::from([
            (XML_NAMESPACE.to_owned(), "xml".to_owned()),
            (XSD_NAMESPACE.to_owned(), "xs".to_owned()),
        ]);
        let mut taken: BTreeSet<String> = prefixes.values().cloned().collect();
        for uri in graph.namespaces.keys() {
            if !uri.is_empty() && !prefixes.contains_key(uri) {
                let mut segments = uri.rsplit(['/', ':', '#']);
                let word = segments.find(|s| s.starts_with(|c: char| c.is_ascii_alphabetic()));
                let stem = word
                    .unwrap_or("ns")
                    .replace(|c: char| !c.is_ascii_graphic(), "_");
                let mut prefix = stem.clone();
                for number in 2.. {
                    if taken.insert(prefix.clone()) {
                        break;
                    }
                    prefix = format!("{stem}{number}");
                }
                prefixes.insert(uri.clone(), prefix);
            }
        }
        Self { prefixes }
    }

    pub fn prefix(&self, namespace: &str) -> Option<&str> {
        self.prefixes.get(namespace).map(String::as_str)
    }

    /// The name, bare if it lies in the namespace `home`.
    pub fn name(&self, name: &Name, home: &str) -> String {
        match self.prefix(name.namespace()) {
            _ if name.namespace() == home => name.local().to_owned(),
            Some(prefix) => format!("{prefix}:{}", name.local()),
            None => format!("{{{}}}{}", Printable(name.namespace()), name.local()),
        }
    }

    /// Writes an identity constraint, such as `unique Name on Item by @id`.
    pub fn identity(&self, identity: &Identity, home: &str) -> String {
        let name = identity.name.local();
        let selector = self.paths(&identity.selector, home);
        let fields: Vec<_> = identity
            .fields
            .iter()
            .map(|f| self.paths(f, home))
            .collect();
        let rest = format!("{name} on {selector} by {}", fields.join(", "));
        match &identity.kind {
            IdentityKind::Unique => format!("unique {rest}"),
            IdentityKind::Key => format!("key {rest}"),
            IdentityKind::KeyRef(key) => format!("keyref {rest} to {}", self.name(key, home)),
        }
    }

    fn paths(&self, paths: &[Path], home: &str) -> String {
        let test = |test: &NameTest, home: &str| match test {
            NameTest::Any => "*".to_owned(),
            NameTest::Namespace(uri) => self.name(&Name::new(uri, "*"), XSD_NAMESPACE),
            NameTest::Name(name) => self.name(name, home),
        };
        let path = |path: &Path| {
            let attribute = path.attribute.iter().map(|a| format!("@{}", test(a, "")));
            let steps: Vec<_> = path
                .steps
                .iter()
                .map(|s| test(s, home))
                .chain(attribute)
                .collect();
            let start = if path.descendant { ".//" } else { "" };
            match steps.join("/") {
                steps if steps.is_empty() => format!("{start}."),
                steps => format!("{start}{steps}"),
            }
        };
        let alternatives: BTreeSet<_> = paths.iter().map(path).collect();
        Vec::from_iter(alternatives).join("|")
    }
}

/// Writes bounds, such as `0..*`.
pub fn occurs(occurs: Occurs) -> String {
    match occurs.max {
        Some(max) => format!("{}..{max}", occurs.min),
        None => format!("{}..*", occurs.min),
    }
}

pub fn compositor(compositor: Compositor) -> &'static str {
    match compositor {
        Compositor::Sequence => "sequence",
        Compositor::Choice => "choice",
        Compositor::All => "all",
    }
}

/// Writes a wildcard, such as `##other lax`.
pub fn wildcard(wildcard: &Wildcard, home: &str) -> String {
    let uri = |uri: &String| Printable(namespace_word(uri, home)).to_string();
    let namespaces = match &wildcard.namespaces {
        NamespaceConstraint::Any => "##any".to_owned(),
        NamespaceConstraint::Other(other) if other == home => "##other".to_owned(),
        NamespaceConstraint::Other(other) => format!("##other({})", uri(other)),
        NamespaceConstraint::Only(uris) => {
            Vec::from_iter(uris.iter().map(uri).collect::<BTreeSet<_>>()).join(" ")
        }
    };
    let process = process_contents(wildcard.process);
    format!("{namespaces} {process}")
}

/// The value on one line, with QNames expanded.
pub fn literal(literal: &Literal) -> String {
    quoted(&expanded(literal))
}

/// The text, with each QName as `{namespace}local`.
pub fn expanded(literal: &Literal) -> String {
    let expand = |word: &str| {
        let (prefix, local) = word.split_once(':').unwrap_or(("", word));
        let bound = literal.namespaces.iter().find(|(bound, _)| bound == prefix);
        bound.map_or(word.to_owned(), |(_, uri)| {
            Name::new(uri, local).to_string()
        })
    };
    if literal.namespaces.is_empty() {
        literal.text.clone()
    } else {
        Vec::from_iter(literal.text.split_ascii_whitespace().map(expand)).join(" ")
    }
}

/// The text on one line, in quotes if it is empty or has white space.
pub fn quoted(text: &str) -> String {
    if text.is_empty() || text.contains(|c: char| c.is_whitespace() || c == '"') {
        format!("\"{}\"", Printable(text))
    } else {
        Printable(text).to_string()
    }
}

/// Writes a default or fixed value, such as `default 5`.
pub fn constraint(constraint: &ValueConstraint) -> String {
    let kind = if constraint.fixed { "fixed" } else { "default" };
    format!("{kind} {}", literal(&constraint.value))
}

/// The methods of a `block` or `final`, joined by `+`.
pub fn methods(set: DerivationSet) -> String {
    Vec::from_iter(method_names(set)).join("+")
}

/// The methods of a `block` or `final`, as XSD spells them.
pub fn method_names(set: DerivationSet) -> impl Iterator<Item = &'static str> {
    let methods = [
        (set.extension, "extension"),
        (set.restriction, "restriction"),
        (set.substitution, "substitution"),
        (set.list, "list"),
        (set.union, "union"),
    ];
    methods
        .into_iter()
        .filter_map(|(on, name)| on.then_some(name))
}
