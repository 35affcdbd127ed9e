//! Gives each type and model group a home: its own, or one beside what declares it.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use super::{GroupId, Home, Layout, attribute_key, element_key};
use crate::Name;
use crate::emit::rust::identifier::pascal;
use crate::emit::rust::selection::is_builtin;
use crate::graph::{Content, Graph, Group, Meta, Particle, Term, TypeId, TypeKind, Variety};

/// The namespaces in which each file declares something. A chameleon has several.
type FileNamespaces<'g> = HashMap<&'g Path, BTreeSet<&'g str>>;

impl Layout {
    /// Visits declarations in source order, so that what several share is named after the first.
    pub(super) fn house_types(&mut self, graph: &Graph) {
        let mut declared = Vec::from_iter(globals(graph));
        declared.sort_by_key(|(name, meta, ..)| (self.rank(meta), *name));
        let mut namespaces = FileNamespaces::new();
        for (name, meta, key, id) in &declared {
            let home = match &graph[*id].name {
                Some(own) => self.home_named(own, own.to_string()),
                None => self.home_named(name, key.clone()),
            };
            self.adopt(*id, home);
            if let Some(span) = &meta.span {
                let own = namespaces.entry(&span.source.path).or_default();
                own.insert(name.namespace());
            }
        }
        declared.retain(|(name, .., id)| graph[*id].name.as_ref().is_none_or(|own| own == *name));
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
        for (part, word, step) in parts_of(graph, id) {
            if self.adopt(part, home.part(&word, &step)) {
                adopted.push(part);
            }
        }
        let Some(Content::Elements { particle, .. }) = graph[id].complex().map(|it| &it.content)
        else {
            return;
        };
        let mut pending: Vec<(&Particle, Home)> = vec![(particle, home)];
        while let Some((particle, home)) = pending.pop() {
            match &particle.term {
                Term::Element(element) => {
                    let (part, local) = (graph[*element].ty, graph[*element].name.local());
                    if self.adopt(part, home.part(&pascal(local), local)) {
                        adopted.push(part);
                    }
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
        let name = Name::new(own.copied().unwrap_or(&user.namespace), name);
        Some(self.home_named(&name, format!("group {name}")))
    }

    fn home_named(&self, name: &Name, key: String) -> Home {
        Home {
            key,
            stem: pascal(name.local()),
            namespace: name.namespace().into(),
            place: self.place_of(name.namespace()),
        }
    }

    /// Gives a type this home unless it has one, and tells whether it did.
    fn adopt(&mut self, id: TypeId, offered: Home) -> bool {
        let home = &mut self.homes[id.0 as usize];
        let is_homeless = home.is_none() && !is_builtin(id);
        if is_homeless {
            *home = Some(offered);
        }
        is_homeless
    }
}

impl Home {
    /// The home of an anonymous type within this one.
    fn part(&self, word: &str, step: &str) -> Self {
        Self {
            stem: format!("{}{word}", self.stem),
            key: format!("{}/{step}", self.key),
            namespace: self.namespace.clone(),
            place: self.place,
        }
    }
}

/// The global types, elements and attributes, each with its key and its type.
fn globals(graph: &Graph) -> impl Iterator<Item = (&Name, &Meta, String, TypeId)> {
    let types = graph
        .global_types
        .iter()
        .filter(|(_, id)| !is_builtin(**id));
    let types = types.map(|(name, id)| (name, &graph[*id].meta, name.to_string(), *id));
    let elements = (graph.global_elements.iter())
        .map(|(name, id)| (name, &graph[*id].meta, element_key(name), graph[*id].ty));
    let attributes = (graph.global_attributes.iter())
        .map(|(name, id)| (name, &graph[*id].meta, attribute_key(name), graph[*id].ty));
    types.chain(elements).chain(attributes)
}

/// The types that a type is built of, those of its children aside. Each has a word for its name
/// and a step for its key.
fn parts_of(graph: &Graph, id: TypeId) -> Vec<(TypeId, String, String)> {
    let role = |id: TypeId, word: &str| (id, word.to_owned(), format!("({})", word.to_lowercase()));
    let mut parts = vec![role(graph[id].base, "Base")];
    match &graph[id].kind {
        TypeKind::Simple(simple) => match &simple.variety {
            Variety::Atomic => {}
            Variety::List(item) => parts.push(role(*item, "Item")),
            Variety::Union(members) => {
                let members = members.iter().zip(1..);
                parts.extend(members.map(|(id, n)| role(*id, &format!("Member{n}"))));
            }
        },
        TypeKind::Complex(complex) => {
            for attribute in complex.attributes.iter().map(|used| &graph[used.attribute]) {
                let local = attribute.name.local();
                parts.push((attribute.ty, pascal(local), format!("@{local}")));
            }
            parts.extend(graph.text_type(id).map(|text| role(text, "Value")));
        }
    }
    parts
}
