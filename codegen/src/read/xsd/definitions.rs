//! The top-level definitions of all documents, by name, with redefinitions applied.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use venetian_runtime::internal::XSD_NAMESPACE;

use super::documents::Document;
use super::findings::Findings;
use super::item::{Item, place};
use super::syntax::Tag;
use crate::Diagnostic;
use crate::graph::{AnyType, Builtin};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefinitionId(pub usize);

/// A symbol space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Notation,
}

impl Space {
    pub const ALL: [Self; 6] = [
        Self::Type,
        Self::Element,
        Self::Attribute,
        Self::Group,
        Self::AttributeGroup,
        Self::Notation,
    ];

    fn of(tag: Tag) -> Option<Self> {
        match tag {
            Tag::SimpleType | Tag::ComplexType => Some(Self::Type),
            Tag::Element => Some(Self::Element),
            Tag::Attribute => Some(Self::Attribute),
            Tag::Group => Some(Self::Group),
            Tag::AttributeGroup => Some(Self::AttributeGroup),
            Tag::Notation => Some(Self::Notation),
            _ => None,
        }
    }
}

impl std::fmt::Display for Space {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Type => "type",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
            Self::Notation => "notation",
        })
    }
}

pub struct Definition<'a> {
    pub space: Space,
    pub item: Item<'a>,
    /// Whether its name leads to it: it is neither a duplicate nor redefined.
    pub is_current: bool,
    document: usize,
}

#[derive(Default)]
pub struct Definitions<'a> {
    /// In document order, then the redefinitions.
    pub all: Vec<Definition<'a>>,
    names: FxHashMap<&'a str, FxHashMap<(Space, &'a str), DefinitionId>>,
}

impl<'a> Definitions<'a> {
    pub fn index(documents: &'a [Document], findings: &mut Findings) -> Self {
        let mut definitions = Self::default();
        for (index, document) in documents.iter().enumerate() {
            for item in Item::root(document).children() {
                findings.extend(definitions.define(item, index).err());
            }
        }
        // What is redefined must itself be complete, so the innermost documents come first.
        let mut seen = FxHashSet::default();
        for start in 0..documents.len() {
            for index in post_order(documents, start, &mut seen) {
                definitions.redefine_all(documents, index, findings);
            }
        }
        definitions
    }

    pub fn get(&self, space: Space, namespace: &str, local: &'a str) -> Option<DefinitionId> {
        self.names.get(namespace)?.get(&(space, local)).copied()
    }

    /// The local names of one space in one namespace, in no order.
    pub fn names(&self, space: Space, namespace: &str) -> impl Iterator<Item = &'a str> {
        let keys = self
            .names
            .get(namespace)
            .into_iter()
            .flat_map(|names| names.keys());
        keys.filter(move |key| key.0 == space).map(|key| key.1)
    }

    /// The first namespace that has this name.
    pub fn namespace_with(&self, space: Space, local: &'a str) -> Option<&'a str> {
        let having = self
            .names
            .iter()
            .filter(|(_, names)| names.contains_key(&(space, local)));
        having.map(|(namespace, _)| *namespace).min()
    }

    fn define(&mut self, item: Item<'a>, document: usize) -> Result<(), Diagnostic> {
        let (Some(space), Some(name)) = (Space::of(item.tag()), item.value("name")) else {
            return Ok(());
        };
        let namespace = item.document.namespace.as_str();
        // The schema for schemas restates the built-in types.
        if namespace == XSD_NAMESPACE
            && space == Space::Type
            && (name == AnyType::LOCAL_NAME || Builtin::from_name(name).is_some())
        {
            return Ok(());
        }
        match self
            .names
            .entry(namespace)
            .or_default()
            .entry((space, name))
        {
            Entry::Occupied(first) => Err(duplicate(item, &self.all[first.get().0])),
            Entry::Vacant(entry) => {
                entry.insert(DefinitionId(self.all.len()));
                self.all.push(Definition {
                    space,
                    item,
                    is_current: true,
                    document,
                });
                Ok(())
            }
        }
    }

    fn redefine_all(&mut self, documents: &'a [Document], index: usize, findings: &mut Findings) {
        let root = Item::root(&documents[index]);
        for (position, part) in &root.document.redefined {
            let redefine = Item {
                node: &root.node.children[*position],
                ..root
            };
            if redefine.node.children.is_empty() {
                continue;
            }
            let mut within = FxHashSet::from_iter([index]);
            post_order(documents, *part, &mut within);
            within.remove(&index);
            for item in redefine.children() {
                findings.extend(self.redefine(item, index, &within).err());
            }
        }
    }

    fn redefine(
        &mut self,
        item: Item<'a>,
        document: usize,
        within: &FxHashSet<usize>,
    ) -> Result<(), Diagnostic> {
        let (Some(space), Some(name)) = (Space::of(item.tag()), item.value("name")) else {
            return Ok(());
        };
        let namespace = item.document.namespace.as_str();
        let Some(original) = self.get(space, namespace, name) else {
            let error = item.error_at(
                "name",
                format!("the redefined schema has no {space} `{name}`"),
            );
            return Err(error.suggest(name, self.names(space, namespace)));
        };
        let replacement = DefinitionId(self.all.len());
        let chain = std::iter::successors(Some(original), |id| self.all[id.0].item.original);
        let first_document = self.all[chain.last().unwrap_or(original).0].document;
        let replaced = &mut self.all[original.0];
        if !within.contains(&replaced.document) || first_document == document {
            return Err(duplicate(item, replaced));
        }
        if replaced.item.tag() != item.tag() {
            return Err(item.error(format!(
                "{} cannot redefine the {} `{name}`",
                item.tag(),
                replaced.item.tag()
            )));
        }
        replaced.is_current = false;
        let item = Item {
            original: Some(original),
            ..item
        };
        self.all.push(Definition {
            space,
            item,
            is_current: true,
            document,
        });
        self.names
            .entry(namespace)
            .or_default()
            .insert((space, name), replacement);
        Ok(())
    }
}

fn duplicate(item: Item, first: &Definition) -> Diagnostic {
    let message = format!(
        "the {} `{}` is defined twice",
        first.space,
        item.local_name()
    );
    let mut help = format!("the other definition is at {}", place(&first.item.span()));
    let (own, other) = (&item.document.source.path, &first.item.document.source.path);
    if own != other && own.file_name() == other.file_name() {
        help += "; the two files differ, so choose one with `--map LOCATION=FILE`";
    }
    item.error_at("name", message).with_help(help)
}

/// The unseen documents that `start` includes or redefines, each before its includer.
fn post_order(documents: &[Document], start: usize, seen: &mut FxHashSet<usize>) -> Vec<usize> {
    let mut order = Vec::new();
    if !seen.insert(start) {
        return order;
    }
    let mut stack = vec![(start, 0)];
    while let Some((index, next)) = stack.pop() {
        match documents[index].parts.get(next) {
            Some(part) => {
                stack.push((index, next + 1));
                if seen.insert(*part) {
                    stack.push((*part, 0));
                }
            }
            None => order.push(index),
        }
    }
    order
}
