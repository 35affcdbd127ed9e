//! Clause 1.5 of Derivation Valid (Extension): an extension may not bring back, in a conflicting
//! form, what a restriction has taken away.
//!
//! The clause demands that the type could be derived from its first ancestor by one extension and
//! then one restriction. That extension can add anything that the ancestor does not declare, so
//! only the ancestor's own declarations can stand in the way.

use rustc_hash::FxHashMap;

use super::{Checker, attributes};
use crate::Diagnostic;
use crate::graph::{
    ComplexType, Compositor, Content, Derivation, DerivationSet, Particle, Term, TypeId,
};
use crate::read::xsd::item::type_name;

impl Checker<'_> {
    pub(super) fn extension(self, id: TypeId, own: &ComplexType) -> Result<(), Diagnostic> {
        let graph = self.graph;
        let mut bases: Vec<_> = graph.ancestors(id).skip(1).collect();
        bases.pop_if(|last| *last == TypeId::ANY);
        let Some((&first, between)) = bases.split_last() else {
            return Ok(());
        };
        let is_restricted = |id: &TypeId| graph[*id].derivation == Derivation::Restriction;
        let Some(ancestor) = graph[first].complex() else {
            return Ok(());
        };
        if !between.iter().any(is_restricted) {
            return Ok(());
        }
        self.attributes_brought_back(own, ancestor)
            .and_then(|()| self.content_brought_back(own, ancestor))
            .map_err(|problem| {
                let ancestor = type_name(graph, first);
                let message = format!("this extension conflicts with {ancestor}: {problem}");
                let help = "an extension cannot undo a restriction of one of its ancestors \
                            (Derivation Valid (Extension), clause 1.5)";
                let error = Diagnostic::error(message).with_help(help);
                error.at(graph[id].meta.span.clone())
            })
    }

    fn attributes_brought_back(
        self,
        own: &ComplexType,
        ancestor: &ComplexType,
    ) -> Result<(), String> {
        if !self.effort.take(ancestor.attributes.len()) {
            return Ok(());
        }
        let uses = ancestor.attributes.iter();
        let declared: FxHashMap<_, _> = uses
            .map(|usage| (&self.graph[usage.attribute].name, usage))
            .collect();
        for usage in own.attributes.iter().filter(|usage| !usage.inherited) {
            let name = &self.graph[usage.attribute].name;
            if let Some(original) = declared.get(name) {
                attributes::compare(self.graph, usage, original)
                    .map_err(|problem| format!("the attribute `{}` {problem}", name.local()))?;
            }
        }
        Ok(())
    }

    fn content_brought_back(self, own: &ComplexType, ancestor: &ComplexType) -> Result<(), String> {
        let Content::Elements { particle, mixed } = &ancestor.content else {
            return Ok(());
        };
        if !mixed && matches!(own.content, Content::Elements { mixed: true, .. }) {
            return Err("the content is mixed, but the ancestor's is not".into());
        }
        let element = |leaf: &Particle| match leaf.term {
            Term::Element(id) if !self.broken.contains(&id) => Some(&self.graph[id]),
            _ => None,
        };
        let leaves = particle.leaves();
        if !self.effort.take(leaves.len()) {
            return Ok(());
        }
        let declared = leaves.into_iter().filter_map(element);
        let declared: FxHashMap<_, _> = declared.map(|it| (&it.name, it.ty)).collect();
        let is_all =
            matches!(&particle.term, Term::Group(group) if group.compositor == Compositor::All);
        let by_extension = DerivationSet {
            extension: true,
            ..DerivationSet::default()
        };
        let added = own.extension.iter().flat_map(Particle::leaves);
        for element in added.filter_map(element) {
            let problem = match declared.get(&element.name) {
                Some(original) if !self.graph.derives(element.ty, *original, by_extension) => {
                    let original = type_name(self.graph, *original);
                    format!("has a type that does not restrict {original}")
                }
                None if is_all => "cannot be added to an `xs:all`".into(),
                _ => continue,
            };
            return Err(format!("the element `{}` {problem}", element.name.local()));
        }
        Ok(())
    }
}
