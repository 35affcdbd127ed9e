//! Element declarations, the types that they can take, and the children of those.

use super::{Attempt, Visit, Walk};
use crate::analyze::diff::model::ChildElement;
use crate::analyze::diff::pair::{Form, Pair, Place, Text, Topic};
use crate::analyze::diff::sketch::{Sketch, Step};
use crate::analyze::diff::view::{ElementType, KeyRole, SchemaView, ValidatedBy, is_open};
use crate::analyze::diff::{Direction, NamespaceSwap, UndecidedReason};
use crate::graph::{DerivationSet, Element, ProcessContents, TypeId};
use crate::{Code, Name};

/// How many of the types that a `block` rules out are tried in a witness.
const BLOCKED_TYPES: usize = 3;

/// How the target treats one of the types that an element can have under the source.
pub enum Counterpart {
    Type(ElementType),
    Rejected,
    /// The target lacks the type, but the document is just as valid without its `xsi:type`, so this
    /// is not counted as a break.
    Disregarded,
}

fn declaration<'a>(view: &SchemaView<'a>, validated_by: ValidatedBy) -> Option<&'a Element> {
    match validated_by {
        ValidatedBy::Declaration(id) => Some(&view.schema.graph[id]),
        ValidatedBy::Wildcard(_) => None,
    }
}

/// Whether the declared type is a complex one, for which every possible `xsi:type` is compared.
fn is_polymorphic(view: &SchemaView, own: ElementType) -> bool {
    !is_open(own) && own.is_some_and(|own| view[own].complex().is_some())
}

impl<'a> Direction<'a> {
    /// Some types that `xsi:type` could still name, if it were not for the target's `block`.
    fn newly_blocked(&self, ours: ValidatedBy, theirs: ValidatedBy) -> Vec<TypeId> {
        let (source, target) = (self.source, self.target);
        let (ValidatedBy::Declaration(id), ValidatedBy::Declaration(other)) = (ours, theirs) else {
            return Vec::new();
        };
        let (before, after) = (source.blocked(id), target.blocked(other));
        let blocks_more =
            (after.extension && !before.extension) || (after.restriction && !before.restriction);
        if !blocks_more || source.ignores_xsi_type || is_polymorphic(source, Some(source[id].ty)) {
            return Vec::new();
        }
        let is_blocked = |ty: &TypeId| {
            let name = source[*ty].name.as_ref();
            let namesake = name.and_then(|name| target.global_types.get(&self.swap.name(name)));
            namesake.is_some_and(|namesake| {
                let derives = |blocked| target.derives(*namesake, target[other].ty, blocked);
                derives(DerivationSet::default()) && !derives(after)
            })
        };
        let possible = |ty: &TypeId| *ty != source[id].ty && source.permits(ours, Some(*ty));
        let types = source.type_ids().filter(possible).filter(is_blocked);
        types.take(BLOCKED_TYPES).collect()
    }

    pub fn rejects(&self, ours: ValidatedBy, ty: ElementType, theirs: ValidatedBy) -> bool {
        matches!(self.counterpart(ours, ty, theirs), Counterpart::Rejected)
    }

    pub fn counterpart(
        &self,
        ours: ValidatedBy,
        ty: ElementType,
        theirs: ValidatedBy,
    ) -> Counterpart {
        let (source, target) = (self.source, self.target);
        let own = source.own_type(ours);
        let found = match ty.and_then(|ty| source[ty].name.as_ref()) {
            _ if theirs == ValidatedBy::Wildcard(ProcessContents::Skip) => Some(None),
            Some(name) if ty != own => target
                .global_types
                .get(&self.swap.name(name))
                .map(|id| Some(*id)),
            _ if theirs == ValidatedBy::Wildcard(ProcessContents::Strict) => None,
            _ => Some(target.own_type(theirs)),
        };
        match found.filter(|found| target.permits(theirs, *found)) {
            Some(found) => Counterpart::Type(found),
            None if ty == own || is_polymorphic(source, own) => Counterpart::Rejected,
            None => Counterpart::Disregarded,
        }
    }
}

pub fn text_of<'a>(view: &SchemaView<'a>, validated_by: ValidatedBy, ty: ElementType) -> Text<'a> {
    let form = match ty.and_then(|ty| view.text_type(ty)) {
        Some(text) => Form::Typed(text),
        None if view.is_mixed(ty) => Form::Any,
        None if view.particle(ty).is_some() => Form::Blank,
        None => Form::Empty,
    };
    let constraint = declaration(view, validated_by)
        .and_then(|element| element.constraint.as_ref())
        .filter(|_| matches!(form, Form::Typed(_) | Form::Any));
    Text {
        form,
        constraint,
        fills_empty: constraint.is_some(),
    }
}

pub(super) fn is_fixed(text: Text) -> bool {
    text.constraint.is_some_and(|constraint| constraint.fixed)
}

impl<'a> Walk<'a> {
    pub(super) fn elements(&mut self, ours: ValidatedBy, theirs: ValidatedBy) {
        let Direction { source, target, .. } = self.direction;
        if declaration(target, theirs).is_some_and(|element| element.is_abstract) {
            return self.report(Topic::Type(None), Ok(Sketch::default()));
        }
        self.nil(declaration(source, ours), declaration(target, theirs));
        self.identities(ours, theirs);
        let own = source.own_type(ours);
        for ty in source.types(ours) {
            let name = ty
                .filter(|_| ty != own)
                .and_then(|ty| source[ty].name.as_ref());
            let topic =
                Topic::Type(name.map(|name| self.direction.in_new(name, NamespaceSwap::name)));
            match self.direction.counterpart(ours, ty, theirs) {
                Counterpart::Type(counterpart) => self.take(ours, theirs, (ty, counterpart), topic),
                Counterpart::Rejected => {
                    self.report(topic, Ok(Sketch::default().above(&Step::As(ty, None))))
                }
                Counterpart::Disregarded => {}
            }
        }
        for ty in self.direction.newly_blocked(ours, theirs) {
            let sketch = Sketch::default().above(&Step::As(Some(ty), None));
            self.report(Topic::Block, Ok(sketch));
        }
    }

    fn nil(&mut self, ours: Option<&Element>, theirs: Option<&Element>) {
        let Some(theirs) = theirs else { return };
        let can_be_nil =
            |e: &Element| e.nillable && !e.constraint.as_ref().is_some_and(|c| c.fixed);
        let (allowed, nil) = ours.map_or((true, true), |ours| (ours.nillable, can_be_nil(ours)));
        if (allowed && !theirs.nillable) || (nil && !can_be_nil(theirs)) {
            let topic = if theirs.nillable {
                Topic::Values
            } else {
                Topic::Nillable
            };
            self.report(
                topic,
                Ok(Sketch {
                    nil: Some(nil),
                    ..Sketch::default()
                }),
            );
        } else if theirs.nillable && !allowed && self.visit().key_role == KeyRole::Required {
            let attempts = vec![Attempt::One(Sketch::default())];
            self.suspect(
                Topic::Nillable,
                attempts,
                &[Code::KeyField],
                UndecidedReason::Identity,
            );
        }
    }

    /// Goes on to the attributes, children and text that these types give the elements.
    fn take(
        &mut self,
        ours: ValidatedBy,
        theirs: ValidatedBy,
        types: (ElementType, ElementType),
        topic: Topic,
    ) {
        let Direction { source, target, .. } = self.direction;
        let own = source.own_type(ours);
        let step = Step::As(types.0, types.1);
        let is_rare = types.0 != own
            && own.is_some_and(|own| own == TypeId::ANY || source[own].complex().is_none());
        let part_of = if is_open(types.0) == is_open(types.1) {
            self.visit().part_of.clone()
        } else {
            Some(self.place(topic))
        };
        let is_simple =
            |view: &SchemaView, ty: ElementType| ty.is_some_and(|ty| view[ty].simple().is_some());
        if !is_simple(source, types.0) || !is_simple(target, types.1) {
            let visit = Visit {
                pair: Pair::Types(types.0, types.1),
                part_of: part_of.clone(),
                key_role: KeyRole::No,
            };
            self.descend(step.clone(), visit, is_rare);
        }
        let texts = [
            text_of(source, ours, types.0),
            text_of(target, theirs, types.1),
        ];
        let has_value = texts
            .iter()
            .any(|text| matches!(text.form, Form::Typed(_)) || text.constraint.is_some());
        let particle = source.particle(types.0);
        if has_value && particle.is_none_or(|particle| particle.is_emptiable()) {
            let visit = Visit {
                pair: Pair::Values(texts[0], texts[1]),
                part_of,
                key_role: self.visit().key_role,
            };
            self.descend(step.clone(), visit, is_rare);
        }
        if self.visit().key_role != KeyRole::No
            && !has_value
            && types.0.is_none() != types.1.is_none()
        {
            // One side skips the element, which can decide whether it is a valid field of a key.
            let attempts = vec![Attempt::One(Sketch::default().above(&step))];
            self.suspect(
                Topic::Values,
                attempts,
                &[Code::KeyField],
                UndecidedReason::Identity,
            );
        }
        if is_fixed(texts[1]) && !is_fixed(texts[0]) && texts[1].form == Form::Any {
            // The target's fixed value forbids children, which the source allows.
            let child = self.model(types).shared().into_iter().next();
            if let Some(child) = child {
                self.report(
                    Topic::Values,
                    Ok(Sketch::default().above(&Step::Child(child)).above(&step)),
                );
            }
        }
    }

    pub(super) fn types(&mut self, ours: ElementType, theirs: ElementType) {
        let before = self.suspects.len();
        for excess in self.model((ours, theirs)).excesses() {
            if excess.is_lost
                && excess
                    .name
                    .as_ref()
                    .is_some_and(|name| self.is_impossible((ours, theirs), name))
            {
                continue;
            }
            let topic = excess
                .name
                .map_or(Topic::Content, |name| self.element_topic(&name));
            let sketch = excess.word.map(|word| Sketch {
                word: Some(word),
                ..Sketch::default()
            });
            self.report(topic, sketch.map_err(UndecidedReason::from));
        }
        self.stray_text(ours, theirs, self.suspects.len() > before);
        self.attributes(ours, theirs);
        if self.visit().part_of.is_some() && self.suspects.len() > before {
            return;
        }
        let Direction {
            source,
            target,
            swap,
            ..
        } = self.direction;
        let listed = (source.children(ours), target.children(theirs));
        for child in self.model((ours, theirs)).shared() {
            let name = &child.name;
            let is_listed = listed.0.contains_key(name) || listed.1.contains_key(&swap.name(name));
            self.child(child, is_listed);
        }
    }

    /// Whether the source's child of this name needs a value that cannot exist.
    fn is_impossible(&mut self, types: (ElementType, ElementType), name: &Name) -> bool {
        let (source, comparer) = (self.direction.source, self.direction.comparer());
        let lacks_values = |ty: ElementType| {
            let datatype = ty.and_then(|ty| source.datatype(ty));
            datatype.is_some_and(|datatype| comparer.is_contradictory(datatype))
        };
        let mut declarations = self
            .model(types)
            .namesakes(name)
            .iter()
            .filter_map(|child| child.source);
        declarations.all(|validated_by| {
            declaration(source, validated_by).is_some_and(|element| !element.nillable)
                && source.types(validated_by).into_iter().all(lacks_values)
        })
    }

    fn stray_text(&mut self, ours: ElementType, theirs: ElementType, children_differ: bool) {
        let Direction { source, target, .. } = self.direction;
        let is_empty = target.particle(theirs).is_none()
            && theirs.and_then(|ty| target.text_type(ty)).is_none();
        if source.is_mixed(ours)
            && !target.is_mixed(theirs)
            && (is_empty || target.particle(theirs).is_some())
        {
            self.report(Topic::Text, Ok(Sketch::text("text".into())));
        } else if is_empty && source.particle(ours).is_some() && !children_differ {
            self.report(Topic::Text, Ok(Sketch::text(" ".into())));
        }
    }

    /// Goes on to a child's declarations. `is_listed` says whether a content model names the child;
    /// otherwise only wildcards admit it.
    fn child(&mut self, child: ChildElement, is_listed: bool) {
        let Direction {
            source,
            target,
            swap,
            ..
        } = self.direction;
        let (Some(ours), Some(theirs)) = (child.source, child.target) else {
            return;
        };
        let swapped = swap.name(&child.name);
        let is_global =
            |view, validated_by| declaration(view, validated_by).is_some_and(|e| e.is_global);
        let is_exclusive = source.global_elements.contains_key(&child.name)
            != target.global_elements.contains_key(&swapped);
        let part_of = match (ours, theirs) {
            // Only an `xsi:type` could make it valid.
            (ValidatedBy::Wildcard(ProcessContents::Strict), _) => return,
            (ValidatedBy::Declaration(_), ValidatedBy::Declaration(_)) => None,
            _ if ours == theirs => None,
            // A wildcard finds a global element in one schema only, which is a change of the roots.
            (ValidatedBy::Wildcard(ProcessContents::Lax), ValidatedBy::Declaration(_))
            | (
                ValidatedBy::Declaration(_),
                ValidatedBy::Wildcard(ProcessContents::Lax | ProcessContents::Strict),
            ) if !is_listed && is_exclusive && self.visit().part_of.is_none() => Some(Place {
                pair: Pair::Roots,
                topic: self.element_topic(&child.name),
            }),
            _ => Some(self.place(self.element_topic(&child.name))),
        };
        let is_rare = !is_listed && is_global(source, ours) && is_global(target, theirs);
        let visit = Visit {
            pair: Pair::Elements(ours, theirs),
            part_of,
            key_role: target.key_role(&swapped, false),
        };
        self.descend(Step::Child(child), visit, is_rare);
    }
}
