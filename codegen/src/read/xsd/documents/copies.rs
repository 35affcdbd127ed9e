//! Tells when two files are copies of one schema, though they differ in comments, annotations,
//! layout, prefixes or the order of their definitions. Schema sets often bundle such copies.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Document;
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::Tag;

/// The first document for each namespace and set of names, by their hash.
#[derive(Default)]
pub struct Copies(FxHashMap<u64, usize>);

impl Copies {
    /// The index of the document that `new` is a copy of. If there is none, the next free index.
    pub fn original(&mut self, new: &Document, documents: &[Document]) -> usize {
        let names = new.root.children.iter().filter_map(|it| it.value("name"));
        let names = names.map(|name| FxBuildHasher.hash_one(name));
        let key = FxBuildHasher.hash_one((&new.namespace, names.fold(0, u64::wrapping_add)));
        let first = *self.0.entry(key).or_insert(documents.len());
        match documents.get(first) {
            Some(original) if same_definitions(original, new) => first,
            _ => documents.len(),
        }
    }
}

fn same_definitions(a: &Document, b: &Document) -> bool {
    let (Some(ours), Some(theirs)) = (definitions(a), definitions(b)) else {
        return false;
    };
    // Only a value of one of these types depends on the default namespace.
    let has_qnames = ["QName", "NOTATION"]
        .iter()
        .any(|name| a.source.text.contains(name));
    a.namespace == b.namespace
        && same_attributes(Item::root(a), Item::root(b), has_qnames)
        && ours.len() == theirs.len()
        && (ours.into_iter().zip(theirs)).all(|(a, b)| same_element(a, b, has_qnames))
}

/// The definitions in a fixed order. `None` if the document is only what it makes of other files.
fn definitions(document: &Document) -> Option<Vec<Item<'_>>> {
    let mut definitions = Vec::new();
    for item in Item::root(document).children() {
        match item.tag() {
            Tag::Redefine => return None,
            Tag::Include | Tag::Import => {}
            _ => definitions.push(item),
        }
    }
    definitions.sort_by_key(|item| (item.tag().name(), item.local_name()));
    (!definitions.is_empty()).then_some(definitions)
}

fn same_element(a: Item, b: Item, has_qnames: bool) -> bool {
    a.tag() == b.tag()
        && same_attributes(a, b, has_qnames)
        && a.node.children.len() == b.node.children.len()
        && (a.children().zip(b.children())).all(|(a, b)| same_element(a, b, has_qnames))
}

fn same_attributes(a: Item, b: Item, has_qnames: bool) -> bool {
    let mut attributes = a.node.attributes.iter().chain(&b.node.attributes);
    attributes.all(|it| meaning(a, it.name, has_qnames) == meaning(b, it.name, has_qnames))
}

/// What an attribute says, however it is written.
#[derive(PartialEq)]
enum Meaning<'a> {
    Irrelevant,
    Absent,
    Flag(bool),
    /// Namespaces and local names.
    References(Vec<Option<(&'a str, &'a str)>>),
    /// A text, and the namespaces of what may be prefixes in it.
    Text(&'a str, Vec<Option<&'a str>>),
}

fn meaning<'a>(item: Item<'a>, name: &str, has_qnames: bool) -> Meaning<'a> {
    let default = match name {
        "id" | "version" | "xml:lang" => return Meaning::Irrelevant,
        "abstract" | "nillable" => return Meaning::Flag(item.flag(name)),
        "mixed" if item.tag() == Tag::ComplexType => return Meaning::Flag(item.flag(name)),
        "minOccurs" | "maxOccurs" => Some("1"),
        "use" => Some("optional"),
        "elementFormDefault" | "attributeFormDefault" => Some("unqualified"),
        "processContents" => Some("strict"),
        "namespace" => Some("##any"),
        _ => None,
    };
    let Some(value) = item.value(name).or(default) else {
        return Meaning::Absent;
    };
    match name {
        "ref" | "type" | "base" | "itemType" | "memberTypes" | "substitutionGroup" | "refer" => {
            let qnames = value.split_ascii_whitespace();
            Meaning::References(qnames.map(|qname| item.expand(qname)).collect())
        }
        "value" | "default" | "fixed" | "xpath" | "test" => {
            let words = value.split(|c: char| c.is_whitespace() || "/|@()[],=".contains(c));
            let prefixes = words.filter_map(|word| match word.rsplit_once(':') {
                Some((before, _)) => before.rsplit(':').next(),
                None => has_qnames.then_some(""),
            });
            let namespaces = prefixes.map(|prefix| item.node.namespace_of(prefix));
            Meaning::Text(value, namespaces.collect())
        }
        _ => Meaning::Text(value, Vec::new()),
    }
}
