//! Which Rust module holds what, and what anonymous types are called.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::identifier::pascal;
use super::model::Rank;
use super::modules::{Module, modules};
use super::selection::is_builtin;
use super::sharing;
use crate::Name;
use crate::graph::{Content, Graph, Group, Meta, Particle, Term, TypeId, TypeKind, Variety};
use crate::input::source::Span;

pub struct Layout {
    /// The first is the root, and the others are its children.
    pub modules: Vec<Module>,
    /// The parts of the dictionary, each with the modules of the messages that use it.
    pub parts: Vec<BTreeSet<usize>>,
    /// Whether each namespace is a message with a schema of its own.
    pub is_message_set: bool,
    by_namespace: HashMap<String, usize>,
    homes: Vec<Option<Home>>,
    /// Each model group's home, and the first type that has it.
    group_homes: HashMap<GroupId, (TypeId, Home)>,
    representatives: Vec<Option<TypeId>>,
    files: BTreeMap<PathBuf, usize>,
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
    pub namespace: String,
    pub place: Place,
}

/// The namespaces in which each file declares something. A chameleon has several.
type FileNamespaces<'g> = HashMap<&'g Path, BTreeSet<&'g str>>;

impl Layout {
    pub fn new(graph: &Graph) -> Self {
        let is_message_set = sharing::is_message_set(graph);
        let spans = graph
            .types
            .iter()
            .map(|ty| &ty.meta)
            .chain(graph.elements.iter().map(|e| &e.meta));
        let paths: BTreeSet<_> = spans
            .filter_map(|meta| Some(&meta.span.as_ref()?.source.path))
            .collect();
        let mut layout = Self {
            modules: modules(graph, is_message_set),
            parts: Vec::new(),
            is_message_set,
            by_namespace: HashMap::new(),
            homes: vec![None; graph.types.len()],
            group_homes: HashMap::new(),
            representatives: if is_message_set {
                sharing::representatives(graph)
            } else {
                Vec::new()
            },
            files: paths.into_iter().cloned().zip(0..).collect(),
        };
        let numbered = layout.modules.iter().zip(0..);
        layout.by_namespace = numbered
            .filter_map(|(module, index)| Some((module.namespace.clone()?, index)))
            .collect();
        layout.house_types(graph);
        layout.house_dictionary(graph);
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

    pub fn place_of(&self, namespace: &str) -> Place {
        Place {
            module: self.by_namespace.get(namespace).copied().unwrap_or(0),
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

    /// Visits declarations in source order, so that what several share is named after the first.
    fn house_types(&mut self, graph: &Graph) {
        let mut declared = Vec::from_iter(globals(graph));
        declared.sort_by_key(|(name, meta, _)| (self.rank(meta), *name));
        let mut namespaces = FileNamespaces::new();
        for (name, meta, id) in &declared {
            self.adopt(
                *id,
                &self.home_named(graph[*id].name.as_ref().unwrap_or(name)),
                "",
            );
            if let Some(span) = &meta.span {
                let own = namespaces.entry(&span.source.path).or_default();
                own.insert(name.namespace());
            }
        }
        declared.retain(|(name, _, id)| graph[*id].name.as_ref().is_none_or(|own| own == *name));
        let mut visited = HashSet::new();
        let mut pending = Vec::from_iter(declared.into_iter().rev().map(|(.., id)| id));
        while let Some(id) = pending.pop() {
            // Bases go first, because what a type inherits is not its own.
            let lineage = graph
                .ancestors(id)
                .filter(|id| self.homes[id.0 as usize].is_some());
            let lineage = Vec::from_iter(lineage.filter(|id| visited.insert(*id)));
            for id in lineage.into_iter().rev() {
                self.house_parts(graph, id, &namespaces, &mut pending);
            }
        }
    }

    /// Houses the anonymous types and the groups that a type is built of. Adds those types to `adopted`.
    fn house_parts(
        &mut self,
        graph: &Graph,
        id: TypeId,
        namespaces: &FileNamespaces,
        adopted: &mut Vec<TypeId>,
    ) {
        let Some(home) = self.homes[id.0 as usize].clone() else {
            return;
        };
        for (part, word) in parts_of(graph, id) {
            adopted.extend(self.adopt(part, &home, &word).then_some(part));
        }
        let Some(Content::Elements { particle, .. }) = graph[id].complex().map(|it| &it.content)
        else {
            return;
        };
        let mut pending: Vec<(&Particle, Home)> = vec![(particle, home)];
        while let Some((particle, home)) = pending.pop() {
            match &particle.term {
                Term::Element(element) => {
                    let (part, word) = (graph[*element].ty, pascal(graph[*element].name.local()));
                    adopted.extend(self.adopt(part, &home, &word).then_some(part));
                }
                Term::Group(group) if !self.group_homes.contains_key(&GroupId::of(group)) => {
                    let home = self.home_of_named(group, &home, namespaces).unwrap_or(home);
                    pending.extend(
                        group
                            .particles
                            .iter()
                            .rev()
                            .map(|member| (member, home.clone())),
                    );
                    self.group_homes.insert(GroupId::of(group), (id, home));
                }
                Term::Group(_) | Term::Wildcard(_) => {}
            }
        }
    }

    /// A named group lends its name to what it holds, whoever uses it. Its namespace is that of its
    /// file, or its user's if the file does not tell.
    fn home_of_named(
        &self,
        group: &Group,
        user: &Home,
        namespaces: &FileNamespaces,
    ) -> Option<Home> {
        let name = group.name.as_deref()?;
        let span = group
            .particles
            .first()
            .and_then(|first| first.span.as_ref());
        let own = span.and_then(|span| namespaces.get(span.source.path.as_path()));
        let own = own.filter(|own| own.len() == 1).and_then(BTreeSet::first);
        Some(self.home_named(&Name::new(own.copied().unwrap_or(&user.namespace), name)))
    }

    fn home_named(&self, name: &Name) -> Home {
        Home {
            stem: pascal(name.local()),
            namespace: name.namespace().into(),
            place: self.place_of(name.namespace()),
        }
    }

    /// Gives a type that has no home one beside its owner, and tells whether it did.
    fn adopt(&mut self, id: TypeId, owner: &Home, word: &str) -> bool {
        let home = &mut self.homes[id.0 as usize];
        let is_homeless = home.is_none() && !is_builtin(id);
        if is_homeless {
            *home = Some(Home {
                stem: format!("{}{word}", owner.stem),
                ..owner.clone()
            });
        }
        is_homeless
    }

    fn house_dictionary(&mut self, graph: &Graph) {
        let mut users: BTreeMap<TypeId, BTreeSet<usize>> = BTreeMap::new();
        for (ty, representative) in graph.types.iter().zip(&self.representatives) {
            if let (Some(name), Some(representative)) = (&ty.name, representative) {
                users
                    .entry(*representative)
                    .or_default()
                    .insert(self.place_of(name.namespace()).module);
            }
        }
        let mut parts = HashMap::new();
        for (id, users) in users {
            let part = *parts.entry(users).or_insert_with_key(|users| {
                self.parts.push(users.clone());
                self.parts.len() - 1
            });
            if let Some(home) = &mut self.homes[id.0 as usize] {
                home.place = Place {
                    module: 1,
                    part: Some(part),
                };
            }
        }
    }
}

/// The global types, elements and attributes, each with its type.
fn globals(graph: &Graph) -> impl Iterator<Item = (&Name, &Meta, TypeId)> {
    let types = graph
        .global_types
        .iter()
        .filter(|(_, id)| !is_builtin(**id));
    let (elements, attributes) = (graph.global_elements.iter(), graph.global_attributes.iter());
    (types.map(|(name, id)| (name, &graph[*id].meta, *id)))
        .chain(elements.map(|(name, id)| (name, &graph[*id].meta, graph[*id].ty)))
        .chain(attributes.map(|(name, id)| (name, &graph[*id].meta, graph[*id].ty)))
}

/// The types that a type is built of, those of its children aside, each with a word for its role.
fn parts_of(graph: &Graph, id: TypeId) -> Vec<(TypeId, String)> {
    let mut parts = vec![(graph[id].base, "Base".into())];
    match &graph[id].kind {
        TypeKind::Simple(simple) => match &simple.variety {
            Variety::Atomic => {}
            Variety::List(item) => parts.push((*item, "Item".into())),
            Variety::Union(members) => parts.extend(
                members
                    .iter()
                    .zip(1..)
                    .map(|(id, n)| (*id, format!("Member{n}"))),
            ),
        },
        TypeKind::Complex(complex) => {
            let attributes = complex.attributes.iter().map(|used| &graph[used.attribute]);
            parts
                .extend(attributes.map(|attribute| (attribute.ty, pascal(attribute.name.local()))));
            parts.extend(graph.text_type(id).map(|text| (text, "Value".into())));
        }
    }
    parts
}
