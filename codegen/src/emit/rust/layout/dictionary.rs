//! The dictionary, which has one definition for the equal types of several messages.

use std::collections::{BTreeMap, BTreeSet};

use super::{Layout, Place};
use crate::emit::rust::given::Given;
use crate::emit::rust::identifier::snake;
use crate::emit::rust::sharing;
use crate::graph::{Content, Graph, Particle, Term, TypeId};
use crate::input::has_extension;

/// One type of the dictionary, with its groups. It has a file of its own.
pub struct Part {
    pub stem: String,
    /// The modules of the messages that use it.
    pub users: BTreeSet<usize>,
    /// The first of the equal types to be loaded. It decides which of two namesakes gives way.
    pub eldest: TypeId,
}

impl Layout {
    pub(super) fn house_dictionary(&mut self, graph: &Graph, given: &Given) {
        let mut classes = BTreeMap::<TypeId, Vec<TypeId>>::new();
        for (id, eldest) in graph.type_ids().zip(sharing::eldest_twins(graph)) {
            if let Some(eldest) = eldest {
                classes.entry(eldest).or_default().push(id);
            }
        }
        self.representatives = vec![None; graph.types.len()];
        for (eldest, twins) in classes {
            let names = twins.iter().filter_map(|id| graph[*id].name.as_ref());
            let users = names
                .map(|name| self.place_of(name.namespace()).module)
                .collect();
            let chosen = choose(graph, eldest, &twins, given);
            for twin in twins {
                self.representatives[twin.0 as usize] = Some(chosen);
            }
            if let Some(home) = &mut self.homes[chosen.0 as usize] {
                home.place = Place {
                    module: 1,
                    part: Some(self.parts.len()),
                };
                self.parts.push(Part {
                    stem: home.stem.clone(),
                    users,
                    eldest,
                });
            }
        }
    }
}

/// The twin that gives the others its names and documentation: the one that did in the last run,
/// or else the eldest. A model has more to tell than an XSD, so it goes first if that renames
/// no field.
fn choose(graph: &Graph, eldest: TypeId, twins: &[TypeId], given: &Given) -> TypeId {
    let is_known = |id: &TypeId| {
        graph[*id]
            .name
            .as_ref()
            .is_some_and(|name| given.knows(&name.to_string()))
    };
    let is_from_model = |id: &TypeId| {
        let path = graph[*id].meta.span.as_ref().map(|span| &span.source.path);
        path.is_some_and(|path| has_extension(path, "toml") || has_extension(path, "iso20022"))
    };
    let first_model = || {
        let model = twins.iter().copied().find(is_from_model)?;
        (model == eldest || field_names(graph, model) == field_names(graph, eldest))
            .then_some(model)
    };
    twins
        .iter()
        .copied()
        .find(is_known)
        .or_else(first_model)
        .unwrap_or(eldest)
}

/// What the fields and groups of a type are named after.
fn field_names(graph: &Graph, id: TypeId) -> Vec<Option<String>> {
    let mut names = Vec::new();
    let mut pending: Vec<&Particle> = match graph[id].complex().map(|it| &it.content) {
        Some(Content::Elements { particle, .. }) => vec![particle],
        _ => Vec::new(),
    };
    while let Some(particle) = pending.pop() {
        match &particle.term {
            Term::Element(id) => names.push(graph[*id].meta.logical_name.as_deref().map(snake)),
            Term::Group(group) => {
                names.push(group.name.clone());
                pending.extend(&group.particles);
            }
            Term::Wildcard(_) => {}
        }
    }
    names
}
