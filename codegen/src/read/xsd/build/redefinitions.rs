//! What `xs:redefine` demands of the definitions in it.

use super::attributes::Attributes;
use super::references::Reference;
use super::{Builder, Built};
use crate::graph::{Occurs, Particle, Term};
use crate::read::xsd::check::{AttributeSet, restricts_particle};
use crate::read::xsd::definitions::{DefinitionId, Space};
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::Tag;

impl<'a> Builder<'a, '_> {
    /// A type in `xs:redefine` must derive from the one that it replaces.
    pub(super) fn check_type_redefinition(
        &mut self,
        item: Item<'a>,
        step: Option<Item<'a>>,
    ) -> Built<()> {
        let base = step.and_then(|step| Reference::of(step, "base"));
        let names_original =
            base.is_some_and(|base| self.original_named(base, Space::Type).is_some());
        if item.original.is_none() || item.value("name").is_none() || names_original {
            return Ok(());
        }
        let message = format!(
            "a redefinition of `{0}` must have `{0}` as its base",
            item.local_name()
        );
        Err(self.report(step.unwrap_or(item).error_at("base", message)))
    }

    /// An attribute group that does not hold the one that it replaces must restrict it.
    pub(super) fn check_attribute_group_redefinition(
        &mut self,
        item: Item<'a>,
        own: &Attributes<'a>,
    ) -> Built<()> {
        match item.original {
            Some(original) if !self.check_self_references(item, Space::AttributeGroup)? => {
                let base = self.attribute_group(original, item)?;
                let (own_uses, base_uses) = (own.plain_uses(), base.plain_uses());
                let base = AttributeSet {
                    uses: &base_uses,
                    wildcard: base.wildcard.as_ref(),
                };
                self.check_attribute_restriction(
                    own,
                    &own_uses,
                    base,
                    &format!("the original `{}`", item.local_name()),
                    item,
                )
            }
            _ => Ok(()),
        }
    }

    /// The same for model groups, once their elements are finished.
    pub(super) fn check_group_redefinitions(&mut self) {
        for (index, definition) in self.definitions.all.iter().enumerate() {
            let item = definition.item;
            let particle = |id| {
                Some(Particle::new(
                    Occurs::ONCE,
                    Term::Group(self.built_group(id)?),
                ))
            };
            if let Some(base) = item.original.and_then(particle)
                && let Some(own) = particle(DefinitionId(index))
                && self.self_references(item, Space::Group).is_empty()
            {
                self.check(Some(item.span()), |checker| {
                    let (problem, span) = restricts_particle(checker, &own, &base).err()?;
                    let name = item.local_name();
                    let message = format!("not a restriction of the original `{name}`: {problem}");
                    Some(item.error(message).at(span.unwrap_or_else(|| item.span())))
                });
            }
        }
    }

    /// A redefinition of a group may hold the original once. Says whether it does.
    pub(super) fn check_self_references(&mut self, item: Item<'a>, space: Space) -> Built<bool> {
        let found = self.self_references(item, space);
        let name = item.local_name();
        match found[..] {
            [] => Ok(false),
            [only] if self.occurs(only)? == Occurs::ONCE => Ok(true),
            [only] => Err(self.report(only.error(format!(
                "in its redefinition, `{name}` must occur exactly once"
            )))),
            [_, second, ..] => Err(self
                .report(second.error(format!("a redefinition can refer to `{name}` only once")))),
        }
    }

    fn self_references(&self, item: Item<'a>, space: Space) -> Vec<Item<'a>> {
        let mut found = Vec::new();
        let mut pending = Vec::from_iter(item.original.map(|_| item));
        while let Some(next) = pending.pop() {
            let reference = Reference::of(next, "ref").filter(|_| next.tag() == item.tag());
            found.extend(
                reference
                    .and_then(|reference| self.original_named(reference, space))
                    .map(|_| next),
            );
            pending.extend(next.children().filter(|child| child.tag() != Tag::Element));
        }
        found.reverse();
        found
    }
}
