//! Adds an ID to a witness whose required IDREF has nothing to point at.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use venetian_runtime::internal::datatype::Reference;

use crate::analyze::diff::model::ChildElement;
use crate::analyze::diff::sketch::{Sketch, Step};
use crate::analyze::diff::text;
use crate::analyze::diff::view::{ElementType, ValidatedBy};
use crate::analyze::diff::walk::Walk;
use crate::graph::{ProcessContents, TypeId};

/// How many ways to an ID are tried from one element of a sketch.
const WAYS: usize = 4;
/// How many levels below that element an ID is looked for.
const LEVELS: usize = 12;

type Types = (ElementType, ElementType);

impl Walk<'_> {
    /// Variants of a document's sketch, each of which also has an ID. The ID of the first is nearest
    /// to the root.
    pub(super) fn with_an_id(&mut self, sketch: &Sketch) -> Vec<Sketch> {
        let mut variants = Vec::new();
        for (index, (child, inner)) in sketch.children.iter().enumerate() {
            let types = inner
                .types
                .or_else(|| self.typings_of(child).first().copied());
            let ways = types.map(|types| self.ways_to_an_id(types, inner));
            let here =
                (ways.into_iter().flatten()).map(|way| inner.clone().merged(way, usize::MAX));
            for changed in here.chain(self.with_an_id(inner)) {
                let mut variant = sketch.clone();
                variant.children[index].1 = changed;
                variants.push(variant);
            }
        }
        variants
    }

    /// The declared type alone if the child can have it, since an ID is not worth an `xsi:type`.
    fn typings_of(&self, child: &ChildElement) -> Vec<Types> {
        let Some(ours) = child.source else {
            return Vec::new();
        };
        let skipped = ValidatedBy::Wildcard(ProcessContents::Skip);
        let mut typings = self.typings((ours, child.target.unwrap_or(skipped)));
        let own = self.direction.source.own_type(ours);
        if typings.first().is_some_and(|(ty, _)| *ty == own) {
            typings.truncate(1);
        }
        typings
    }

    /// Sketches of an element that have an ID as near to it as possible. Each goes through another
    /// child, because the element's own `sketch` may rule some children out.
    fn ways_to_an_id(&mut self, types: Types, sketch: &Sketch) -> Vec<Sketch> {
        let own = self.id_of(types.0).filter(|way| {
            let mut names = way.attributes.iter().map(|(name, _)| name);
            names.any(|name| Some(name) != sketch.omitted.as_ref())
        });
        let children = self.declared_children(types);
        let below = children
            .iter()
            .filter_map(|child| Some((child, self.steps_to_an_id(child)?)));
        let mut below: Vec<_> = below.collect();
        below.sort_by_key(|(_, (steps, _))| steps.len());
        let below = below.into_iter().filter_map(|(child, (steps, id))| {
            let mut way = steps.iter().rev().fold(id, Sketch::above);
            if let Some(word) = &sketch.word {
                way.word = Some(self.model(types).word_with(word, child)?);
            }
            Some(way)
        });
        own.into_iter().chain(below).take(WAYS).collect()
    }

    /// The shortest way through a child to an element with an ID, and that element's sketch.
    fn steps_to_an_id(&self, first: &ChildElement) -> Option<(Vec<Step>, Sketch)> {
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([(Vec::new(), first.clone())]);
        while let Some((before, child)) = pending.pop_front() {
            for types in self.typings_of(&child) {
                if !seen.insert(types.0) || before.len() >= 2 * LEVELS {
                    continue;
                }
                let mut steps = before.clone();
                steps.extend([Step::Child(child.clone()), Step::As(types.0, types.1)]);
                if let Some(id) = self.id_of(types.0) {
                    return Some((steps, id));
                }
                let children = self.declared_children(types);
                self.direction
                    .budget
                    .spend(steps.len() * (1 + children.len()))
                    .ok()?;
                pending.extend(children.into_iter().map(|child| (steps.clone(), child)));
            }
        }
        None
    }

    /// The sketch of an element of this type that has an ID as an attribute or as its text.
    fn id_of(&self, ty: ElementType) -> Option<Sketch> {
        let source = self.direction.source;
        let is_id = |ty: TypeId| {
            let datatype = source.datatype(ty);
            datatype.is_some_and(|datatype| text::holds(datatype, Reference::Id))
        };
        let mut attributes = source.uses(ty).iter().map(|usage| &source[usage.attribute]);
        match attributes.find(|attribute| is_id(attribute.ty)) {
            Some(attribute) => Some(Sketch::attribute(attribute.name.clone(), None)),
            None => is_id(source.text_type(ty?)?).then(Sketch::default),
        }
    }

    /// The children that the source's content model names, and that can have an instance.
    fn declared_children(&self, types: Types) -> Vec<ChildElement> {
        let direction = self.direction;
        let theirs = direction.target.children(types.1);
        let ours = direction.source.children(types.0).into_iter();
        let children = ours.filter_map(|(name, (id, _))| {
            let source = ValidatedBy::Declaration(id);
            direction.source.size(source)?;
            let counterpart = theirs.get(&direction.swap.name(name));
            Some(ChildElement {
                name: name.clone(),
                source: Some(source),
                target: counterpart.map(|(id, _)| ValidatedBy::Declaration(*id)),
            })
        });
        children.collect()
    }
}
