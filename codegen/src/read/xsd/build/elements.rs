//! Element declarations and substitution groups.

use super::references::Reference;
use super::{Builder, Built, Reported, Reserved, sound};
use crate::graph::{DerivationSet, Element, ElementId, Graph, TypeId};
use crate::read::xsd::definitions::Space;
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::Tag;

impl<'a> Builder<'a, '_> {
    /// The declaration that a particle refers to or is.
    pub(super) fn element(&mut self, item: Item<'a>) -> Built<ElementId> {
        if let Some(reference) = Reference::of(item, "ref") {
            return self.global_element(reference);
        }
        item.value("name").ok_or(Reported)?;
        let name = item.formed_name("elementFormDefault");
        let id = self.graph.add_element(Element::new(name, TypeId::ANY));
        self.declare_element(id, item).map(|()| id)
    }

    fn global_element(&mut self, reference: Reference<'a>) -> Built<ElementId> {
        let definition = self.resolve(reference, Space::Element)?;
        match self.reserved[definition.0] {
            Reserved::Element(id) => Ok(id),
            _ => Err(Reported),
        }
    }

    pub(super) fn declare_element(&mut self, id: ElementId, item: Item<'a>) -> Built<()> {
        // Inside an element, a redefinition's name means the redefinition again.
        let item = Item {
            original: None,
            ..item
        };
        let ty = self.element_type(item);
        let head = Reference::of(item, "substitutionGroup")
            .map(|head| self.global_element(head))
            .transpose();
        let identities = self.identities(item);
        let element = &mut self.graph[id];
        element.is_abstract = item.flag("abstract");
        element.nillable = item.flag("nillable");
        element.block = item.derivations(
            "block",
            "blockDefault",
            &["extension", "restriction", "substitution"],
        );
        if element.is_global {
            element.final_set =
                item.derivations("final", "finalDefault", &["extension", "restriction"]);
        }
        element.meta = item.meta();
        self.elements.push((id, item));
        let result = (|| {
            (element.ty, element.head, element.identities) = (ty?, head?, identities?);
            sound(item)
        })();
        if result.is_err() {
            self.broken_elements.insert(id);
        }
        result
    }

    fn element_type(&mut self, item: Item<'a>) -> Built<TypeId> {
        match (Reference::of(item, "type"), inner_type(item)) {
            (Some(reference), None) => self.resolve_type(reference),
            (None, Some(inner)) => Ok(self.reserve_type(inner)),
            (None, None) => Ok(TypeId::ANY),
            (Some(reference), Some(_)) => Err(self
                .report(reference.error("`xs:element` cannot have both `type` and an inner type"))),
        }
    }

    /// Gives members their head's type where they state none, and heads their substitutes.
    pub(super) fn link_substitution_groups(&mut self) {
        let members = self
            .elements
            .iter()
            .filter(|(id, _)| self.graph[*id].head.is_some());
        let mut members: Vec<_> = members.map(|(id, item)| (0, *id, *item)).collect();
        for (depth, id, item) in &mut members {
            *depth = heads(self.graph, *id).take(self.limits.depth + 1).count();
            if heads(self.graph, *id).take(*depth).any(|head| head == *id) {
                let message = format!("`{}` is in its own substitution group", item.local_name());
                self.report(item.error_at("substitutionGroup", message));
                self.detach(*id);
            }
        }
        members.sort_by_key(|(depth, id, _)| (*depth, *id));
        for (_, id, item) in members {
            if self.join_head(id, item).is_err() {
                self.detach(id);
            }
        }
        for (&id, members) in &self.members {
            let mut substitutes = members.clone();
            substitutes.retain(|member| !self.graph[*member].is_abstract);
            substitutes.sort_by(|a, b| self.graph[*a].name.cmp(&self.graph[*b].name));
            self.graph[id].substitutes = substitutes;
        }
    }

    fn detach(&mut self, id: ElementId) {
        self.graph[id].head = None;
        self.broken_elements.insert(id);
    }

    fn join_head(&mut self, id: ElementId, item: Item) -> Built<()> {
        let head = self.graph[id]
            .head
            .filter(|head| !self.broken_elements.contains(head))
            .ok_or(Reported)?;
        let chain: Vec<_> = heads(self.graph, id).take(self.limits.depth + 1).collect();
        if chain.len() > self.limits.depth {
            return Err(self.too_deep(item));
        }
        let expected = self.graph[head].ty;
        if item.value("type").is_none() && inner_type(item).is_none() {
            self.graph[id].ty = expected;
        }
        let ty = self.graph[id].ty;
        if !self.is_sound(ty) || !self.is_sound(expected) {
            return Err(Reported);
        }
        if !self.graph.derives(ty, expected, self.graph[head].final_set) {
            let (member, head) = (item.local_name(), self.graph[head].name.local());
            let message = if self.graph.derives(ty, expected, DerivationSet::default()) {
                format!(
                    "`{head}` is final for the way that the type of `{member}` derives from its own"
                )
            } else {
                format!(
                    "the type of `{member}` does not derive from that of its substitution group's head, `{head}`"
                )
            };
            return Err(self.report(item.error_at("substitutionGroup", message)));
        }
        for head in chain {
            if may_substitute(self.graph, ty, head) {
                self.members.entry(head).or_default().push(id);
            }
        }
        Ok(())
    }
}

fn inner_type(item: Item) -> Option<Item> {
    item.child(&[Tag::SimpleType, Tag::ComplexType])
}

fn heads(graph: &Graph, id: ElementId) -> impl Iterator<Item = ElementId> {
    std::iter::successors(graph[id].head, |head| graph[*head].head)
}

/// Substitution Group OK (Transitive): the types on the way have their say too.
fn may_substitute(graph: &Graph, ty: TypeId, head: ElementId) -> bool {
    let mut blocked = graph.blocked(head);
    let steps = || {
        graph
            .ancestors(ty)
            .take_while(|step| *step != graph[head].ty)
    };
    for between in steps().skip(1).filter_map(|step| graph[step].complex()) {
        blocked = blocked.or(between.block);
    }
    !blocked.substitution && !steps().any(|step| blocked.contains(graph[step].derivation))
}
