//! Elements, and the sequences and choices that they make.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Lowering, meta};
use crate::Diagnostic;
use crate::graph::{
    self, Builtin, Compositor, Group, NamespaceConstraint, Occurs, Particle, Term, TypeId, Wildcard,
};
use crate::read::iso20022::model::{Container, Element, Place, Shape, TypeRef};

impl<'a> Lowering<'a, '_> {
    /// The elements in order. An xor is a choice in the place of its first member.
    pub(super) fn sequence(&mut self, container: &'a Container) -> Particle {
        let xor_of = self.xor_members(container);
        let mut slots: Vec<(Option<usize>, Vec<Particle>)> =
            Vec::with_capacity(container.elements.len());
        let mut slot_of = vec![None; container.xors.len()];
        for (element, particle) in self.elements(&container.elements) {
            let xor = xor_of.get(element.name.as_str()).copied();
            let next = slots.len();
            match slots.get_mut(xor.map_or(next, |xor| *slot_of[xor].get_or_insert(next))) {
                Some((_, members)) => members.push(particle),
                None => slots.push((xor, vec![particle])),
            }
        }
        let mut particles = Vec::with_capacity(slots.len());
        for (xor, members) in slots {
            match xor.map(|index| &container.xors[index]) {
                Some(xor) => particles.push(Particle {
                    occurs: Occurs::ONCE,
                    term: Term::Group(Arc::new(Group {
                        compositor: Compositor::Choice,
                        particles: members,
                        name: xor.name.clone(),
                    })),
                    span: (&xor.place).into(),
                    doc: None,
                }),
                None => particles.extend(members),
            }
        }
        self.check_wildcards(&particles);
        Particle::group(Occurs::ONCE, Compositor::Sequence, particles)
    }

    pub(super) fn choice(
        &mut self,
        name: &str,
        elements: &'a [Element],
        place: &Place,
    ) -> Particle {
        if elements.iter().all(|element| element.occurs.max == Some(0)) {
            let text = format!("the choice `{name}` has no elements, so nothing can satisfy it");
            self.shared.problems.error(place, text);
        }
        let members = self
            .elements(elements)
            .into_iter()
            .map(|(_, particle)| particle);
        let choice = Particle::group(Occurs::ONCE, Compositor::Choice, members.collect());
        self.check_wildcards(std::slice::from_ref(&choice));
        choice
    }

    /// For each element that is in an xor, the index of that xor.
    fn xor_members(&mut self, container: &'a Container) -> FxHashMap<&'a str, usize> {
        let mut members = FxHashMap::default();
        if container.xors.is_empty() {
            return members;
        }
        let elements = container.elements.iter();
        let names: FxHashSet<_> = elements.map(|element| element.name.as_str()).collect();
        let problems = &mut *self.shared.problems;
        for (index, xor) in container.xors.iter().enumerate() {
            if xor.elements.is_empty() {
                problems.error(&xor.place, "the xor has no elements");
            }
            for name in &xor.elements {
                if !names.contains(name.as_str()) {
                    let problem = Diagnostic::error(format!(
                        "the xor names `{name}`, which is no element here"
                    ));
                    problems.add_misspelt(&xor.place, problem, name, names.iter().copied());
                } else if members.insert(name.as_str(), index).is_some() {
                    let problem = Diagnostic::error(format!("`{name}` is in an xor already"))
                        .with_help("an element can stand in one xs:choice only; state the other rule as a constraint");
                    problems.add(&xor.place, problem);
                }
            }
        }
        members
    }

    fn elements(&mut self, elements: &'a [Element]) -> Vec<(&'a Element, Particle)> {
        let mut names = FxHashSet::with_capacity_and_hasher(elements.len(), FxBuildHasher);
        let mut tags = FxHashMap::with_capacity_and_hasher(elements.len(), FxBuildHasher);
        let mut particles = Vec::with_capacity(elements.len());
        for element in elements {
            let Element { name, place, .. } = element;
            let Some(particle) = self.element(element) else {
                continue;
            };
            if !names.insert(name) {
                self.shared
                    .problems
                    .error(place, format!("there are two elements named `{name}`"));
            } else if let Term::Element(_) = particle.term
                && let tag = element.tag.as_ref().unwrap_or(name)
                && let Some(other) = tags.insert(tag, name)
            {
                let problem =
                    Diagnostic::error(format!("`{other}` and `{name}` have the same tag, `{tag}`"))
                        .with_help("give one of them another `tag`");
                self.shared.problems.add(place, problem);
            }
            particles.push((element, particle));
        }
        particles
    }

    fn element(&mut self, element: &'a Element) -> Option<Particle> {
        let Element {
            name,
            place,
            occurs,
            ..
        } = element;
        if let Some(max) = occurs.max.filter(|max| *max < occurs.min) {
            let text = format!(
                "`{name}` must occur {} times, but may occur only {max}",
                occurs.min
            );
            self.shared.problems.error(place, text);
        }
        if occurs.max == Some(0) {
            return None;
        }
        let particle = |term| Particle {
            occurs: *occurs,
            term,
            span: place.into(),
            doc: None,
        };
        let ty = match &element.ty {
            TypeRef::Builtin(Builtin::Notation) => {
                return self.refuse(place, "no element can have the type `xs:NOTATION`");
            }
            TypeRef::Builtin(builtin) => element.composite.then_some(TypeId::of(*builtin)),
            TypeRef::Named(key) => {
                let (key, definition) = self.resolve(key, place)?;
                match &definition.shape {
                    Shape::Datatype(_) if !element.composite => None,
                    _ if !element.composite => Some(TypeId::of(Builtin::IdRef)),
                    Shape::UserDefined(any) => {
                        return Some(particle(Term::Wildcard(self.wildcard(any))));
                    }
                    _ => Some(self.type_of(key, definition)),
                }
            }
        };
        let Some(ty) = ty else {
            let text = format!("`{name}` is not composite, so its type must be a component");
            return self.refuse(place, text);
        };
        let tag = element.tag.as_ref().unwrap_or(name);
        let mut declaration = graph::Element::new(self.name(tag, place), ty);
        declaration.meta = meta(place, &element.doc, Some(name));
        Some(particle(Term::Element(self.graph.add_element(declaration))))
    }

    /// A model's wildcard, which knows no target namespace, as it holds in this message.
    pub(super) fn wildcard(&self, wildcard: &Wildcard) -> Wildcard {
        let namespaces = match &wildcard.namespaces {
            NamespaceConstraint::Any => NamespaceConstraint::Any,
            NamespaceConstraint::Other(_) => NamespaceConstraint::Other(self.namespace.clone()),
            NamespaceConstraint::Only(words) => {
                let uris = words.iter().map(|word| match word.as_str() {
                    "##targetNamespace" => self.namespace.clone(),
                    "##local" => String::new(),
                    uri => uri.to_owned(),
                });
                NamespaceConstraint::Only(uris.collect())
            }
        };
        Wildcard {
            namespaces,
            ..*wildcard
        }
    }

    /// Tags are unique, so only a wildcard can make a content model ambiguous.
    fn check_wildcards(&mut self, slots: &[Particle]) {
        let has_wildcard = |slot: &Particle| match &slot.term {
            Term::Group(group) => group.particles.iter().any(is_wildcard),
            _ => is_wildcard(slot),
        };
        if !slots.iter().any(has_wildcard) {
            return;
        }
        // The particles that could match the next element.
        let mut open: Vec<&Particle> = Vec::new();
        for slot in slots {
            let leaves = slot.leaves();
            for leaf in &leaves {
                if open
                    .iter()
                    .any(|other| self.overlap(&other.term, &leaf.term))
                {
                    let problem = Diagnostic::error(
                        "a user-defined element makes this place ambiguous",
                    )
                    .with_help(
                        "make the earlier element mandatory and single, or use an external schema",
                    );
                    return self.shared.problems.add(leaf.span.clone(), problem);
                }
                keep_open(&mut open, leaf);
            }
            if !slot.is_emptiable() {
                open.clear();
                let may_repeat = |leaf: &&Particle| leaf.occurs.max != Some(leaf.occurs.min);
                for leaf in leaves.into_iter().filter(may_repeat) {
                    keep_open(&mut open, leaf);
                }
            }
        }
    }

    fn overlap(&self, a: &Term, b: &Term) -> bool {
        match (a, b) {
            (Term::Wildcard(a), Term::Wildcard(b)) => match (&a.namespaces, &b.namespaces) {
                (NamespaceConstraint::Only(uris), other)
                | (other, NamespaceConstraint::Only(uris)) => {
                    uris.iter().any(|uri| other.admits(uri))
                }
                _ => true,
            },
            (Term::Wildcard(any), _) | (_, Term::Wildcard(any)) => {
                any.namespaces.admits(&self.namespace)
            }
            _ => false,
        }
    }
}

fn is_wildcard(leaf: &Particle) -> bool {
    matches!(leaf.term, Term::Wildcard(_))
}

/// All elements are alike to a wildcard, so the first stands for the others.
fn keep_open<'p>(open: &mut Vec<&'p Particle>, leaf: &'p Particle) {
    if is_wildcard(leaf) || open.iter().all(|other| is_wildcard(other)) {
        open.push(leaf);
    }
}
