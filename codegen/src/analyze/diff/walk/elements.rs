//! Element declarations, the types that they can take, and the children of those.

use super::{Attempt, Visit, Walk};
use crate::analyze::diff::model::Letter;
use crate::analyze::diff::pair::{Form, Pair, Place, Text, Topic};
use crate::analyze::diff::party::{Governor, Keyed, Party, Ty, is_open};
use crate::analyze::diff::sketch::{Sketch, Step};
use crate::analyze::diff::{Crossing, Direction, Doubt};
use crate::graph::{DerivationSet, Element, ProcessContents, TypeId};
use crate::{Code, Name};

/// How many of the types that a `block` rules out are tried in a witness.
const BLOCKED_TYPES: usize = 3;

/// What the target makes of one of the types that an element can have under the source.
pub enum Counterpart {
    Type(Ty),
    Rejected,
    /// The document would be as good without this `xsi:type`, so its name does not count.
    Disregarded,
}

fn declaration<'a>(party: &Party<'a>, governor: Governor) -> Option<&'a Element> {
    match governor {
        Governor::Declared(id) => Some(&party.schema.graph[id]),
        Governor::Undeclared(_) => None,
    }
}

/// Whether every `xsi:type` counts on an element of this type.
fn is_polymorphic(party: &Party, own: Ty) -> bool {
    !is_open(own) && own.is_some_and(|own| party[own].complex().is_some())
}

impl<'a> Direction<'a> {
    /// Some types that `xsi:type` could still name, if it were not for the target's `block`.
    fn newly_blocked(&self, ours: Governor, theirs: Governor) -> Vec<TypeId> {
        let (source, target) = (self.source, self.target);
        let (Governor::Declared(id), Governor::Declared(other)) = (ours, theirs) else {
            return Vec::new();
        };
        let (before, after) = (source.blocked(id), target.blocked(other));
        let blocks_more =
            (after.extension && !before.extension) || (after.restriction && !before.restriction);
        if !blocks_more || is_polymorphic(source, Some(source[id].ty)) {
            return Vec::new();
        }
        let is_blocked = |ty: &TypeId| {
            let name = source[*ty].name.as_ref();
            let namesake = name.and_then(|name| target.global_types.get(&self.crossing.name(name)));
            namesake.is_some_and(|namesake| {
                let derives = |blocked| target.derives(*namesake, target[other].ty, blocked);
                derives(DerivationSet::default()) && !derives(after)
            })
        };
        let possible = |ty: &TypeId| *ty != source[id].ty && source.permits(ours, Some(*ty));
        let types = source.type_ids().filter(possible).filter(is_blocked);
        types.take(BLOCKED_TYPES).collect()
    }

    pub fn rejects(&self, ours: Governor, ty: Ty, theirs: Governor) -> bool {
        matches!(self.counterpart(ours, ty, theirs), Counterpart::Rejected)
    }

    pub fn counterpart(&self, ours: Governor, ty: Ty, theirs: Governor) -> Counterpart {
        let (source, target) = (self.source, self.target);
        let own = source.own_type(ours);
        let found = match ty.and_then(|ty| source[ty].name.as_ref()) {
            _ if theirs == Governor::Undeclared(ProcessContents::Skip) => Some(None),
            Some(name) if ty != own => target
                .global_types
                .get(&self.crossing.name(name))
                .map(|id| Some(*id)),
            _ if theirs == Governor::Undeclared(ProcessContents::Strict) => None,
            _ => Some(target.own_type(theirs)),
        };
        match found.filter(|found| target.permits(theirs, *found)) {
            Some(found) => Counterpart::Type(found),
            None if ty == own || is_polymorphic(source, own) => Counterpart::Rejected,
            None => Counterpart::Disregarded,
        }
    }
}

pub fn text_of<'a>(party: &Party<'a>, governor: Governor, ty: Ty) -> Text<'a> {
    let form = match ty.and_then(|ty| party.text_type(ty)) {
        Some(text) => Form::Typed(text),
        None if party.is_mixed(ty) => Form::Any,
        None if party.particle(ty).is_some() => Form::Blank,
        None => Form::Empty,
    };
    let constraint = declaration(party, governor)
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
    pub(super) fn elements(&mut self, ours: Governor, theirs: Governor) {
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
            let topic = Topic::Type(name.map(|name| self.direction.in_new(name, Crossing::name)));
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
        } else if theirs.nillable && !allowed && self.visit().keyed == Keyed::Required {
            let attempts = vec![Attempt::One(Sketch::default())];
            self.suspect(
                Topic::Nillable,
                attempts,
                &[Code::KeyField],
                Doubt::Identity,
            );
        }
    }

    /// Goes on to the attributes, children and text that these types give the elements.
    fn take(&mut self, ours: Governor, theirs: Governor, types: (Ty, Ty), topic: Topic) {
        let Direction { source, target, .. } = self.direction;
        let own = source.own_type(ours);
        let step = Step::As(types.0, types.1);
        let is_byway = types.0 != own
            && own.is_some_and(|own| own == TypeId::ANY || source[own].complex().is_none());
        let blame = if is_open(types.0) == is_open(types.1) {
            self.visit().blame.clone()
        } else {
            Some(self.place(topic))
        };
        let is_simple = |party: &Party, ty: Ty| ty.is_some_and(|ty| party[ty].simple().is_some());
        if !is_simple(source, types.0) || !is_simple(target, types.1) {
            let visit = Visit {
                pair: Pair::Types(types.0, types.1),
                blame: blame.clone(),
                keyed: Keyed::No,
            };
            self.descend(step.clone(), visit, is_byway);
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
                blame,
                keyed: self.visit().keyed,
            };
            self.descend(step.clone(), visit, is_byway);
        }
        if self.visit().keyed != Keyed::No && !has_value && types.0.is_none() != types.1.is_none() {
            // Validated or not, it may be another matter for a field.
            let attempts = vec![Attempt::One(Sketch::default().above(&step))];
            self.suspect(Topic::Values, attempts, &[Code::KeyField], Doubt::Identity);
        }
        if is_fixed(texts[1]) && !is_fixed(texts[0]) && texts[1].form == Form::Any {
            // A fixed value leaves no room for children.
            let child = self.model(types).shared().into_iter().next();
            if let Some(child) = child {
                self.report(
                    Topic::Values,
                    Ok(Sketch::default().above(&Step::Child(child)).above(&step)),
                );
            }
        }
    }

    pub(super) fn types(&mut self, ours: Ty, theirs: Ty) {
        let before = self.findings.len();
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
            self.report(topic, sketch.map_err(Doubt::from));
        }
        self.stray_text(ours, theirs, self.findings.len() > before);
        self.attributes(ours, theirs);
        if self.visit().blame.is_some() && self.findings.len() > before {
            return;
        }
        let Direction {
            source,
            target,
            crossing,
            ..
        } = self.direction;
        let listed = (source.children(ours), target.children(theirs));
        for letter in self.model((ours, theirs)).shared() {
            let name = &letter.name;
            let is_listed =
                listed.0.contains_key(name) || listed.1.contains_key(&crossing.name(name));
            self.child(letter, is_listed);
        }
    }

    /// Whether the source's child of this name needs a value that cannot exist.
    fn is_impossible(&mut self, types: (Ty, Ty), name: &Name) -> bool {
        let (source, comparer) = (self.direction.source, self.direction.comparer());
        let lacks_values = |ty: Ty| {
            let datatype = ty.and_then(|ty| source.datatype(ty));
            datatype.is_some_and(|datatype| comparer.is_contradictory(datatype))
        };
        let mut governors = self
            .model(types)
            .namesakes(name)
            .iter()
            .filter_map(|letter| letter.source);
        governors.all(|governor| {
            declaration(source, governor).is_some_and(|element| !element.nillable)
                && source.types(governor).into_iter().all(lacks_values)
        })
    }

    fn stray_text(&mut self, ours: Ty, theirs: Ty, children_differ: bool) {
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

    /// Unless it `is_listed`, only wildcards admit the child.
    fn child(&mut self, letter: Letter, is_listed: bool) {
        let Direction {
            source,
            target,
            crossing,
            ..
        } = self.direction;
        let (Some(ours), Some(theirs)) = (letter.source, letter.target) else {
            return;
        };
        let crossed = crossing.name(&letter.name);
        let is_global = |party, governor| declaration(party, governor).is_some_and(|e| e.is_global);
        let is_exclusive = source.global_elements.contains_key(&letter.name)
            != target.global_elements.contains_key(&crossed);
        let blame = match (ours, theirs) {
            // Only an `xsi:type` could make it valid.
            (Governor::Undeclared(ProcessContents::Strict), _) => return,
            (Governor::Declared(_), Governor::Declared(_)) => None,
            _ if ours == theirs => None,
            (Governor::Undeclared(ProcessContents::Lax), Governor::Declared(_))
            | (Governor::Declared(_), Governor::Undeclared(ProcessContents::Strict))
                if !is_listed && is_exclusive && self.visit().blame.is_none() =>
            {
                Some(Place {
                    pair: Pair::Roots,
                    topic: self.element_topic(&letter.name),
                })
            }
            _ => Some(self.place(self.element_topic(&letter.name))),
        };
        let is_byway = !is_listed && is_global(source, ours) && is_global(target, theirs);
        let visit = Visit {
            pair: Pair::Elements(ours, theirs),
            blame,
            keyed: target.keyed(&crossed, false),
        };
        self.descend(Step::Child(letter), visit, is_byway);
    }
}
