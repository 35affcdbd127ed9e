//! Particles and model groups.

use std::sync::Arc;

use super::{Builder, Built, Extent, Measured, Reported, State, all, sound};
use crate::graph::{Compositor, Group, Occurs, Particle, Term};
use crate::read::xsd::definitions::{DefinitionId, Space};
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::{Tag, count};
use crate::read::xsd::wildcard;

impl<'a> Builder<'a, '_> {
    /// `None` for one that cannot occur.
    pub(super) fn particle(
        &mut self,
        item: Item<'a>,
        parent: Tag,
    ) -> Built<Option<Measured<Particle>>> {
        let occurs = self.occurs(item);
        let leaf = |size, term| (term, Extent { depth: 0, size });
        let group = |group: Measured<Arc<Group>>| (Term::Group(group.value), group.extent);
        let (term, extent) = match item.tag() {
            Tag::Element => leaf(1, Term::Element(self.element(item)?)),
            Tag::Any => {
                let any = wildcard::read(item);
                leaf(wildcard::size(&any), Term::Wildcard(any))
            }
            Tag::Group => {
                let id = self.referenced(item, Space::Group)?;
                group(self.named_group(id, item)?)
            }
            _ => group(self.model_group(item, None)?),
        };
        let is_reference = item.tag() == Tag::Element && item.value("ref").is_some();
        let doc = item.node.doc.as_deref().filter(|_| is_reference);
        let particle = Particle {
            occurs: occurs?,
            term,
            span: Some(item.span()),
            doc: doc.map(Arc::from),
        };
        self.check_all_limits(&particle, item, parent)?;
        Ok((particle.occurs.max != Some(0)).then_some(Measured {
            value: particle,
            extent,
        }))
    }

    pub(super) fn occurs(&mut self, item: Item) -> Built<Occurs> {
        let min = item.value("minOccurs").and_then(count).unwrap_or(1);
        let max = item.value("maxOccurs").map_or(Some(1), count);
        match max {
            Some(max) if max < min => {
                sound(item)?;
                let message = format!("minOccurs ({min}) is greater than maxOccurs ({max})");
                Err(self.report(item.error(message)))
            }
            _ => Ok(Occurs::new(min, max)),
        }
    }

    fn check_all_limits(&mut self, particle: &Particle, item: Item, parent: Tag) -> Built<()> {
        let is_all =
            matches!(&particle.term, Term::Group(group) if group.compositor == Compositor::All);
        let error = if particle.occurs.max == Some(0) && item.tag() == Tag::Group {
            return Ok(());
        } else if is_all && matches!(parent, Tag::Sequence | Tag::Choice) {
            item.error(format!(
                "`xs:all` must be the whole content, so this group cannot stand in {parent}"
            ))
        } else if is_all && particle.occurs.max != Some(1) {
            item.error_at("maxOccurs", "`xs:all` must have a maxOccurs of 1")
        } else {
            return Ok(());
        };
        Err(self.report(error))
    }

    fn model_group(&mut self, item: Item<'a>, name: Option<&str>) -> Built<Measured<Arc<Group>>> {
        let children = self.nested(item, |builder| {
            all(item
                .children()
                .map(|child| builder.particle(child, item.tag())))
        })?;
        let mut extent = Extent::default();
        let mut particles = Vec::with_capacity(children.len());
        for child in children.into_iter().flatten() {
            extent = extent.beside(child.extent);
            particles.push(child.value);
        }
        let compositor = match item.tag() {
            Tag::All => Compositor::All,
            Tag::Choice => Compositor::Choice,
            _ => Compositor::Sequence,
        };
        Ok(Measured {
            value: Arc::new(Group {
                compositor,
                particles,
                name: name.map(String::from),
            }),
            extent: self.within_limits(extent.wrapped(), item)?,
        })
    }

    /// The group of a definition, if it is one and had no error.
    pub(super) fn built_group(&self, id: DefinitionId) -> Option<Arc<Group>> {
        match self.groups.get(&id)? {
            State::Done(Ok(group)) => Some(Arc::clone(&group.value)),
            _ => None,
        }
    }

    pub(super) fn named_group(
        &mut self,
        id: DefinitionId,
        user: Item<'a>,
    ) -> Built<Measured<Arc<Group>>> {
        let item = self.definitions.all[id.0].item;
        match self.groups.get(&id) {
            Some(State::Done(result)) => return result.clone(),
            Some(State::Building) => return Err(self.circular(Space::Group, item, user)),
            Some(State::Waiting) | None => self.groups.insert(id, State::Building),
        };
        let result = item.children().next().ok_or(Reported).and_then(|body| {
            let group = self.model_group(body, item.value("name"))?;
            self.spend(group.extent.size, item)?;
            self.check_self_references(item, Space::Group)?;
            sound(item).map(|()| group)
        });
        self.groups.insert(id, State::Done(result.clone()));
        result
    }
}
