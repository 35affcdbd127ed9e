//! Complex types and their effective content.

use super::references::Reference;
use super::{Builder, Built, Extent, Measured, Reported, State};
use crate::graph::{
    ComplexType, Compositor, Content, Derivation, DerivationSet, Meta, Occurs, Particle, Term,
    Type, TypeId, TypeKind,
};
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::Tag;

impl<'a> Builder<'a, '_> {
    pub(super) fn complex_type(&mut self, id: TypeId, item: Item<'a>) -> Built<Extent> {
        let wrapper = item.child(&[Tag::SimpleContent, Tag::ComplexContent]);
        let step = match wrapper {
            Some(wrapper) => wrapper.children().next().ok_or(Reported)?,
            None => item,
        };
        let base = match wrapper {
            Some(_) => self.base(item, step),
            None => self
                .check_type_redefinition(item, None)
                .map(|()| (TypeId::ANY, Extent::default())),
        };
        // These are read even without a base, for the errors in them.
        let particle = self.explicit_particle(step);
        let attributes = self.attributes(step);
        let ((base, inherited), particle, attributes) = (base?, particle?, attributes?);

        let methods = ["extension", "restriction"];
        let mut complex = ComplexType {
            is_abstract: item.flag("abstract"),
            block: item.derivations("block", "blockDefault", &methods),
            ..ComplexType::default()
        };
        let mut extent = particle
            .as_ref()
            .map_or(Extent::default(), |particle| particle.extent);
        let particle = particle.map(|particle| particle.value);
        let mixed = wrapper
            .and_then(|wrapper| wrapper.boolean("mixed"))
            .unwrap_or(item.flag("mixed"));
        let is_extension = step.tag() == Tag::Extension;
        let content = if wrapper.is_some_and(|wrapper| wrapper.tag() == Tag::SimpleContent) {
            self.simple_content(base, step).map(Content::Simple)
        } else if self.graph[base].simple().is_some() {
            let message = format!(
                "{} is a simple type, so it needs `xs:simpleContent`",
                self.type_name(base)
            );
            Err(self.report(step.error_at("base", message)))
        } else if is_extension {
            extent = extent.beside(inherited);
            complex.extension.clone_from(&particle);
            self.extended_content(base, step, particle, mixed)
        } else {
            Ok(own_content(particle, mixed))
        };
        self.spend(extent.size, item)?;
        let derived = self.derive_attributes(&mut complex, base, step, attributes);
        complex.content = content?;
        derived?;

        let ty = &mut self.graph[id];
        ty.base = base;
        ty.derivation = if is_extension {
            Derivation::Extension
        } else {
            Derivation::Restriction
        };
        ty.final_set = item.derivations("final", "finalDefault", &methods);
        ty.kind = TypeKind::Complex(complex);
        extent.depth = extent.depth.max(inherited.depth);
        Ok(extent.wrapped())
    }

    fn base(&mut self, item: Item<'a>, step: Item<'a>) -> Built<(TypeId, Extent)> {
        let reference = Reference::of(step, "base").ok_or(Reported)?;
        self.check_type_redefinition(item, Some(step))?;
        let base = self.resolve_type(reference)?;
        let extent = self.complete(base, step)?;
        self.check_final(base, step, "base")?;
        Ok((base, extent))
    }

    /// `None` if the type states no content, in any of the ways to say so.
    fn explicit_particle(&mut self, step: Item<'a>) -> Built<Option<Measured<Particle>>> {
        let Some(item) = step.child(&[Tag::Group, Tag::All, Tag::Choice, Tag::Sequence]) else {
            return Ok(None);
        };
        Ok(self
            .particle(item, step.tag())?
            .filter(|particle| match item.tag() {
                Tag::Group => true,
                Tag::Choice => !item.node.children.is_empty() || particle.value.occurs.min > 0,
                _ => !item.node.children.is_empty(),
            }))
    }

    fn extended_content(
        &mut self,
        base: TypeId,
        step: Item,
        own: Option<Particle>,
        mixed: bool,
    ) -> Built<Content> {
        let inherited = &self.graph[base].complex().ok_or(Reported)?.content;
        let name = || self.type_name(base);
        let message = match (inherited, own) {
            (_, None) if !mixed => return Ok(inherited.clone()),
            (Content::Empty, own) => return Ok(own_content(own, mixed)),
            (Content::Simple(_), _) => format!(
                "{} has simple content, which an extension cannot add to",
                name()
            ),
            (Content::Elements { mixed: true, .. }, _) if !mixed => {
                format!("{} is mixed, so its extension must be mixed too", name())
            }
            (Content::Elements { mixed: false, .. }, _) if mixed => {
                format!("{} is not mixed, so its extension cannot be mixed", name())
            }
            (_, None) => return Ok(inherited.clone()),
            (Content::Elements { particle, .. }, own) if is_empty_sequence(particle) => {
                return Ok(own_content(own, mixed));
            }
            (Content::Elements { particle, .. }, Some(own)) if is_all(particle) || is_all(&own) => {
                format!(
                    "`xs:all` must be the whole content, so this cannot extend the content of {}",
                    name()
                )
            }
            (Content::Elements { particle, .. }, Some(own)) => {
                let both = Particle::group(
                    Occurs::ONCE,
                    Compositor::Sequence,
                    vec![particle.clone(), own],
                );
                return Ok(own_content(Some(both), mixed));
            }
        };
        Err(self.report(step.error(message)))
    }

    /// The simple type of the text.
    fn simple_content(&mut self, base: TypeId, step: Item<'a>) -> Built<TypeId> {
        let inherited = self.graph.text_type(base);
        let inline = step.child(&[Tag::SimpleType]);
        let content = self.graph[base].complex().map(|complex| &complex.content);
        let problem = match (content, inherited) {
            (_, Some(text)) if step.tag() == Tag::Extension => return Ok(text),
            (None, _) => {
                Some("is a simple type, which `xs:simpleContent` can extend but not restrict")
            }
            (_, Some(_)) => None,
            (
                Some(Content::Elements {
                    particle,
                    mixed: true,
                }),
                _,
            ) if step.tag() == Tag::Restriction && particle.is_emptiable() => {
                inline.is_none().then_some(
                    "is mixed, so its restriction to simple content needs an inner `xs:simpleType`",
                )
            }
            _ => Some("does not have simple content"),
        };
        if let Some(problem) = problem {
            return Err(
                self.report(step.error_at("base", format!("{} {problem}", self.type_name(base))))
            );
        }
        let start = inline
            .map(|inline| self.reserve_type(inline))
            .or(inherited)
            .ok_or(Reported)?;
        let start = self.simple(start, step, "base")?;
        if let Some(inherited) = inherited
            && !self
                .graph
                .derives(start.id, inherited, DerivationSet::default())
        {
            let message = format!(
                "this type does not derive from the content of {}",
                self.type_name(base)
            );
            return Err(self.report(inline.unwrap_or(step).error(message)));
        }
        if !step
            .children()
            .any(|child| matches!(child.tag(), Tag::Facet(_)))
        {
            return Ok(start.id);
        }
        let mut ty = Type::new(
            None,
            start.id,
            TypeKind::Simple(self.restrict(&start, step)?),
        );
        ty.meta = Meta {
            span: Some(step.span()),
            ..Meta::default()
        };
        let extent = self.within_limits(start.extent.wrapped(), step)?;
        self.types.push((None, State::Done(Ok(extent))));
        Ok(self.graph.add_type(ty))
    }
}

fn own_content(particle: Option<Particle>, mixed: bool) -> Content {
    let empty = || Particle::group(Occurs::ONCE, Compositor::Sequence, Vec::new());
    match particle.or_else(|| mixed.then(empty)) {
        Some(particle) => Content::Elements { particle, mixed },
        None => Content::Empty,
    }
}

fn is_all(particle: &Particle) -> bool {
    matches!(&particle.term, Term::Group(group) if group.compositor == Compositor::All)
}

fn is_empty_sequence(particle: &Particle) -> bool {
    matches!(&particle.term, Term::Group(group) if group.compositor == Compositor::Sequence && group.particles.is_empty())
}
