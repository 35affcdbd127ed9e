//! The module for each namespace, and the names that a module or its file can have.

use std::collections::{BTreeSet, HashMap};

use venetian_runtime::internal::XML_NAMESPACE;

use super::given::Given;
use super::identifier::{Case, Scope, is_keyword, is_legal, snake};
use super::selection::is_builtin;
use crate::Name;
use crate::graph::Graph;

/// Names that generated code or Cargo needs.
const RESERVED: &str = "alloc bin core lib main rt runtime std venetian_bindings venetian_runtime";

/// How many of a URI's final words may name its module, and whether versions count among them.
const TAILS: [(usize, bool); 6] = [
    (1, false),
    (2, false),
    (2, true),
    (3, false),
    (3, true),
    (4, true),
];

#[derive(Default)]
pub struct Module {
    pub name: String,
    /// Its name before the user's renames.
    pub given: String,
    /// `None` for the dictionary, and for a root that only holds modules.
    pub namespace: Option<String>,
    pub message: Option<String>,
    /// The path of the module that it takes its types from, if they were generated before.
    pub elsewhere: Option<String>,
}

/// The root, then the dictionary of a message set, then the namespaces if there are several.
/// A namespace stays where an earlier run put it.
pub fn modules(graph: &Graph, is_message_set: bool, given: &Given) -> Vec<Module> {
    let types = graph.global_types.iter();
    let names = (types
        .filter(|(_, id)| !is_builtin(**id))
        .map(|(name, _)| name))
    .chain(graph.global_elements.keys())
    .chain(graph.global_attributes.keys());
    let uris: BTreeSet<&str> = names
        .map(Name::namespace)
        .filter(|uri| *uri != XML_NAMESPACE)
        .collect();
    let (mut modules, mut scope) = (vec![Module::default()], Scope::default());
    if is_message_set {
        scope.reserve("dictionary");
        modules.push(Module::named("dictionary".into()));
    } else {
        modules[0].namespace = root_namespace(&uris, given).map(str::to_owned);
    }
    let root = modules[0].namespace.clone();
    let children = uris.iter().zip(distinct_tails(&uris));
    let children = children.filter(|(uri, _)| root.as_deref() != Some(**uri));
    let children = Vec::from_iter(children.map(|(uri, tail)| {
        let kept = given
            .module(uri)
            .filter(|name| is_module_name(name) && scope.reserve(name));
        (*uri, tail, kept)
    }));
    for (uri, tail, kept) in children {
        let message = graph.namespaces.get(uri).and_then(|it| it.message.clone());
        let wanted = message.as_deref().map_or(tail, module_name);
        let name = kept.map_or_else(|| scope.take(&wanted, "", Case::Snake), str::to_owned);
        modules.push(Module {
            namespace: Some(uri.into()),
            message,
            ..Module::named(name)
        });
    }
    modules
}

/// The namespace whose types lie in the root: the one that did before, or else the only one.
fn root_namespace<'g>(uris: &BTreeSet<&'g str>, given: &Given) -> Option<&'g str> {
    let kept = uris
        .iter()
        .copied()
        .find(|uri| given.module(uri) == Some(""));
    let only = uris.first().copied().unwrap_or("");
    kept.or((uris.len() <= 1 && given.module(only).is_none_or(str::is_empty)).then_some(only))
}

impl Module {
    fn named(name: String) -> Self {
        Self {
            given: name.clone(),
            name,
            ..Self::default()
        }
    }
}

/// Whether a module can have this name, and its file too on every platform.
pub fn is_module_name(name: &str) -> bool {
    let is_device = match name.strip_suffix(|c: char| c.is_ascii_digit()) {
        Some(port) => matches!(port, "com" | "lpt"),
        None => matches!(name, "aux" | "con" | "nul" | "prn"),
    };
    name.is_ascii()
        && !name.contains(char::is_uppercase)
        && is_legal(name)
        && !is_keyword(name)
        && !is_device
        && !RESERVED.split(' ').any(|reserved| reserved == name)
}

/// Module names are file names, so they are short and ASCII.
pub fn module_name(text: &str) -> String {
    let ascii = text
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' });
    let name = snake(ascii.take(80).collect::<String>().trim());
    if is_module_name(&name) {
        name
    } else {
        name + "_"
    }
}

/// For each URI, the fewest final words that no other ends with. Versions count only if they must.
fn distinct_tails(uris: &BTreeSet<&str>) -> Vec<String> {
    let tails_of = |uri: &&str| TAILS.map(|(count, versions)| tail(uri, count, versions));
    let tails: Vec<_> = uris.iter().map(tails_of).collect();
    let mut uses = HashMap::<_, usize>::new();
    for attempt in tails.iter().flat_map(|own| own.iter().enumerate()) {
        *uses.entry(attempt).or_default() += 1;
    }
    let distinct = tails.iter().map(|own| {
        let found = own.iter().enumerate().find(|attempt| uses[attempt] == 1);
        found.map_or(&own[0], |(_, tail)| tail).clone()
    });
    distinct.collect()
}

fn tail(uri: &str, count: usize, versions: bool) -> String {
    let is_version = |word: &str| {
        !word
            .trim_start_matches(['v', 'V'])
            .contains(char::is_alphabetic)
    };
    let mut words: Vec<&str> = uri
        .rsplit(['/', ':', '#'])
        .map(|word| word.trim_end_matches(".xsd"))
        .filter(|word| !word.is_empty() && (versions || !is_version(word)))
        .take(count)
        .collect();
    words.reverse();
    if words.is_empty() {
        "unqualified".into()
    } else {
        module_name(&words.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modules_are_named_after_the_ends_of_their_uris() {
        let cases = [
            ("", "unqualified"),
            ("http://a.example/NUL", "nul_"),
            ("http://a.example/core/v2", "core_"),
            ("urn:a:com1", "com1_"),
            ("urn:a:order", "a_order"),
            ("urn:b:order:1", "order_1"),
            ("urn:b:order:2", "order_2"),
            ("urn:type", "type_"),
        ];
        let uris = BTreeSet::from(cases.map(|(uri, _)| uri));
        assert_eq!(distinct_tails(&uris), cases.map(|(_, name)| name));
    }
}
