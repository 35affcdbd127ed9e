//! Which Rust module holds what, and what anonymous types are called.

mod dictionary;
mod homes;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dictionary::Part;

use super::given::Given;
use super::model::Rank;
use super::modules::{Module, modules};
use super::{Settings, sharing};
use crate::Name;
use crate::graph::{Graph, Group, Meta, TypeId};
use crate::input::paths;
use crate::input::source::Span;

pub struct Layout {
    /// The first is the root, and the others are its children.
    pub modules: Vec<Module>,
    pub parts: Vec<Part>,
    /// Whether each namespace is a message with a schema of its own.
    pub is_message_set: bool,
    by_namespace: HashMap<String, usize>,
    homes: Vec<Option<Home>>,
    /// Each model group's home, and the first type that has it.
    group_homes: HashMap<GroupId, (TypeId, Home)>,
    representatives: Vec<Option<TypeId>>,
    files: HashMap<PathBuf, usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub module: usize,
    /// The part, in the dictionary.
    pub part: Option<usize>,
}

/// A model group, known by its address: the graph shares it between the types that have it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GroupId(usize);

impl GroupId {
    pub fn of(group: &Arc<Group>) -> Self {
        Self(Arc::as_ptr(group).addr())
    }
}

/// Where a type lives.
#[derive(Clone, Debug)]
pub struct Home {
    /// Its name, or for an anonymous type those of what declares it.
    pub stem: String,
    /// The way to it from a global declaration, by which the lock file knows it.
    pub key: String,
    pub namespace: String,
    pub place: Place,
}

pub fn element_key(name: &Name) -> String {
    format!("element {name}")
}

pub fn attribute_key(name: &Name) -> String {
    format!("attribute {name}")
}

/// Numbers the schema's files in an order that does not depend on how their paths were spelt.
fn number_files(graph: &Graph, base: Option<&Path>) -> HashMap<PathBuf, usize> {
    let types = graph.types.iter().map(|ty| &ty.meta);
    let metas = types.chain(graph.elements.iter().map(|element| &element.meta));
    let files =
        BTreeSet::from_iter(metas.filter_map(|meta| Some(&meta.span.as_ref()?.source.path)));
    let mut files = Vec::from_iter(files.into_iter().cloned());
    files.sort_by_cached_key(|file| paths::sort_key(base, file));
    files.into_iter().zip(0..).collect()
}

impl Layout {
    pub fn new(graph: &Graph, settings: &Settings, given: &Given) -> Self {
        let is_message_set = sharing::is_message_set(graph);
        let mut layout = Self {
            modules: modules(graph, is_message_set, given),
            parts: Vec::new(),
            is_message_set,
            by_namespace: HashMap::new(),
            homes: vec![None; graph.types.len()],
            group_homes: HashMap::new(),
            representatives: Vec::new(),
            files: number_files(graph, settings.base.as_deref()),
        };
        for module in &mut layout.modules {
            let namespace = module.namespace.as_ref();
            module.elsewhere = namespace.and_then(|uri| settings.externs.get(uri)).cloned();
        }
        let numbered = layout.modules.iter().zip(0..);
        layout.by_namespace = numbered
            .filter_map(|(module, index)| Some((module.namespace.clone()?, index)))
            .collect();
        layout.house_types(graph);
        if is_message_set {
            layout.house_dictionary(graph, given);
        }
        layout
    }

    /// The type whose items and table stand for this one.
    pub fn representative(&self, id: TypeId) -> TypeId {
        self.representatives
            .get(id.0 as usize)
            .copied()
            .flatten()
            .unwrap_or(id)
    }

    pub fn home(&self, id: TypeId) -> Home {
        let home = self.homes[self.representative(id).0 as usize].clone();
        home.unwrap_or_else(|| Home {
            stem: "Anonymous".into(),
            key: "anonymous".into(),
            namespace: String::new(),
            place: Place::default(),
        })
    }

    /// Where a group of this type lives, and the type that it counts as a part of. A type in the
    /// dictionary has its groups beside it.
    pub fn group_home(&self, user: TypeId, group: &Arc<Group>) -> (TypeId, Home) {
        let own = self.home(user);
        match self.group_homes.get(&GroupId::of(group)) {
            Some(first) if own.place.part.is_none() => first.clone(),
            _ => (user, own),
        }
    }

    pub fn module_of(&self, namespace: &str) -> Option<usize> {
        self.by_namespace.get(namespace).copied()
    }

    pub fn place_of(&self, namespace: &str) -> Place {
        Place {
            module: self.module_of(namespace).unwrap_or(0),
            part: None,
        }
    }

    pub fn rank(&self, meta: &Meta) -> Rank {
        self.rank_at(meta.span.as_ref())
    }

    pub fn rank_at(&self, span: Option<&Span>) -> Rank {
        span.map_or((0, 0), |span| {
            (
                self.files.get(&span.source.path).copied().unwrap_or(0),
                span.range.start,
            )
        })
    }
}
