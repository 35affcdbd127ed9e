//! Which components get a table: all of them, or those that validating the chosen roots needs.

use std::collections::BTreeSet;

use super::Settings;
use crate::graph::{
    AttributeId, Content, ElementId, Graph, ProcessContents, Term, TypeId, TypeKind, Variety,
    Wildcard,
};
use crate::{Diagnostic, Error, Name};

#[derive(Default)]
pub struct Selection {
    /// The global elements that get a Rust type as documents.
    pub roots: Vec<ElementId>,
    /// Those of the roots that the user did not choose, but that come with a namespace from elsewhere.
    pub unchosen: BTreeSet<ElementId>,
    /// Whether types that no root reaches get Rust types too.
    pub is_whole: bool,
    /// Built-in types aside.
    pub types: BTreeSet<TypeId>,
    pub elements: BTreeSet<ElementId>,
    pub attributes: BTreeSet<AttributeId>,
    /// For each type, those that name it as their base.
    pub derived: Vec<Vec<TypeId>>,
}

pub fn is_builtin(id: TypeId) -> bool {
    id == TypeId::ANY || id.builtin().is_some()
}

/// The types that a type's table names, those of its global elements aside.
pub fn named_types(graph: &Graph, id: TypeId) -> Vec<TypeId> {
    let mut types = vec![graph[id].base];
    match &graph[id].kind {
        TypeKind::Simple(simple) => match &simple.variety {
            Variety::Atomic => {}
            Variety::List(item) => types.push(*item),
            Variety::Union(members) => types.extend(members),
        },
        TypeKind::Complex(complex) => {
            types.extend(
                complex
                    .attributes
                    .iter()
                    .map(|used| graph[used.attribute].ty),
            );
            types.extend(graph.text_type(id));
            let locals = children(graph, id).filter(|element| !graph[*element].is_global);
            types.extend(locals.map(|element| graph[element].ty));
        }
    }
    types
}

/// The terms of a type's element and wildcard particles.
pub fn leaves(graph: &Graph, id: TypeId) -> impl Iterator<Item = &Term> {
    let leaves = match graph[id].complex().map(|complex| &complex.content) {
        Some(Content::Elements { particle, .. }) => particle.leaves(),
        _ => Vec::new(),
    };
    leaves.into_iter().map(|leaf| &leaf.term)
}

pub fn children(graph: &Graph, id: TypeId) -> impl Iterator<Item = ElementId> {
    leaves(graph, id).filter_map(|term| match term {
        Term::Element(element) => Some(*element),
        _ => None,
    })
}

impl Selection {
    pub fn new(graph: &Graph, settings: &Settings) -> Result<Self, Error> {
        let roots = &settings.roots;
        let mut selection = Self {
            roots: find_roots(graph, roots)?,
            is_whole: roots.is_empty(),
            derived: vec![Vec::new(); graph.types.len()],
            ..Self::default()
        };
        for id in graph.type_ids().filter(|id| *id != TypeId::ANY) {
            selection.derived[graph[id].base.0 as usize].push(id);
        }
        let mut walk = Walk {
            graph,
            types: Vec::new(),
            elements: selection.roots.clone(),
            substitutable: BTreeSet::new(),
            selection,
        };
        // A namespace from elsewhere is taken whole, as it was generated there.
        walk.add_globals(|name| {
            roots.is_empty() || settings.externs.contains_key(name.namespace())
        });
        walk.run();
        Ok(walk.selection)
    }

    /// The types that derive from a type, at any remove.
    pub fn descendants(&self, id: TypeId) -> Vec<TypeId> {
        let mut found = self.derived[id.0 as usize].clone();
        let mut next = 0;
        while let Some(id) = found.get(next) {
            found.extend_from_slice(&self.derived[id.0 as usize]);
            next += 1;
        }
        found
    }
}

fn find_roots(graph: &Graph, wanted: &[String]) -> Result<Vec<ElementId>, Error> {
    let concrete = || {
        graph
            .global_elements
            .iter()
            .filter(|(_, id)| !graph[**id].is_abstract)
    };
    let is = |name: &Name, wanted: &String| name.local() == wanted || name.to_string() == *wanted;
    if let Some(unknown) = wanted
        .iter()
        .find(|wanted| !concrete().any(|(name, _)| is(name, wanted)))
    {
        if graph.global_elements.keys().any(|name| is(name, unknown)) {
            let text = format!("the root `{unknown}` is abstract, so no document starts with it");
            return Err(Diagnostic::error(text).into());
        }
        let error = Diagnostic::error(format!(
            "the root `{unknown}` is not a global element of the schema"
        ));
        return Err(error
            .suggest(unknown, concrete().map(|(name, _)| name.local()))
            .into());
    }
    let chosen = concrete()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| is(name, wanted)));
    Ok(chosen.map(|(_, id)| *id).collect())
}

struct Walk<'g> {
    graph: &'g Graph,
    selection: Selection,
    types: Vec<TypeId>,
    elements: Vec<ElementId>,
    /// The declared types whose descendants `xsi:type` can bring in.
    substitutable: BTreeSet<TypeId>,
}

impl Walk<'_> {
    fn add_globals(&mut self, is_wanted: impl Fn(&Name) -> bool) {
        let graph = self.graph;
        let types = graph
            .global_types
            .iter()
            .filter(|(name, _)| is_wanted(name));
        self.types.extend(types.map(|(_, id)| id));
        let chosen = BTreeSet::from_iter(self.selection.roots.iter().copied());
        for (_, &id) in graph
            .global_elements
            .iter()
            .filter(|(name, _)| is_wanted(name))
        {
            self.elements.push(id);
            if !graph[id].is_abstract && !chosen.contains(&id) {
                self.selection.roots.push(id);
                self.selection.unchosen.insert(id);
            }
        }
        self.selection.roots.sort_by_key(|id| &graph[*id].name);
        let attributes = graph
            .global_attributes
            .iter()
            .filter(|(name, _)| is_wanted(name));
        self.add_attributes(attributes.map(|(_, id)| *id).collect());
    }

    fn run(&mut self) {
        loop {
            if let Some(id) = self.elements.pop() {
                if self.selection.elements.insert(id) {
                    self.add_declared(self.graph[id].ty);
                    self.elements.extend(&self.graph[id].substitutes);
                }
            } else if let Some(id) = self.types.pop() {
                if !is_builtin(id) && self.selection.types.insert(id) {
                    self.visit(id);
                }
            } else {
                return;
            }
        }
    }

    fn visit(&mut self, id: TypeId) {
        let graph = self.graph;
        self.types.extend(named_types(graph, id));
        for term in leaves(graph, id) {
            match term {
                Term::Element(element) if graph[*element].is_global => self.elements.push(*element),
                Term::Element(element) => self.add_declared(graph[*element].ty),
                Term::Wildcard(wildcard) => self.add_admitted_elements(wildcard),
                Term::Group(_) => {}
            }
        }
        if let Some(wildcard) = graph[id]
            .complex()
            .and_then(|complex| complex.attribute_wildcard.as_ref())
        {
            self.add_admitted_attributes(wildcard);
        }
    }

    fn add_declared(&mut self, id: TypeId) {
        self.types.push(id);
        if self.selection.is_whole || !self.substitutable.insert(id) {
            return;
        }
        let graph = self.graph;
        // Every message restricts the built-in types, so one root would bring in all messages.
        let is_in_message = |name: &Name| {
            let namespace = graph.namespaces.get(name.namespace());
            namespace.is_some_and(|namespace| namespace.message.is_some())
        };
        let is_wanted = |derived: &TypeId| {
            let name = graph[*derived].name.as_ref();
            name.is_some_and(|name| !(is_builtin(id) && is_in_message(name)))
        };
        self.types
            .extend(self.selection.descendants(id).into_iter().filter(is_wanted));
        if id == TypeId::ANY {
            self.visit(id);
        }
        // What may stand for a member may stand for the union.
        if let Some(Variety::Union(members)) = graph[id].simple().map(|simple| &simple.variety) {
            members.iter().for_each(|member| self.add_declared(*member));
        }
    }

    fn add_admitted_elements(&mut self, wildcard: &Wildcard) {
        if !self.selection.is_whole && wildcard.process != ProcessContents::Skip {
            let admitted = self
                .graph
                .global_elements
                .iter()
                .filter(|(name, _)| wildcard.namespaces.admits(name.namespace()));
            self.elements.extend(admitted.map(|(_, id)| id));
            // What a lax wildcard does not know is assessed as `anyType`, whose content may be anything.
            if wildcard.process == ProcessContents::Lax {
                self.add_declared(TypeId::ANY);
            }
        }
    }

    fn add_admitted_attributes(&mut self, wildcard: &Wildcard) {
        if !self.selection.is_whole && wildcard.process != ProcessContents::Skip {
            let admitted = self
                .graph
                .global_attributes
                .iter()
                .filter(|(name, _)| wildcard.namespaces.admits(name.namespace()));
            self.add_attributes(admitted.map(|(_, id)| *id).collect());
        }
    }

    fn add_attributes(&mut self, attributes: Vec<AttributeId>) {
        self.types
            .extend(attributes.iter().map(|id| self.graph[*id].ty));
        self.selection.attributes.extend(attributes);
    }
}
