//! Makes IDs and keys unique, and references to them resolve.

mod keys;

use rustc_hash::FxHashSet;
use venetian_runtime::internal::datatype::{Reference, Value};

use super::random::PortableRandom;
use super::{SampleElement, SampleValue, Sampler};
use crate::graph::{Datatype, Literal};

/// One repair can undo another, so passes repeat until nothing changes, up to this many.
const PASSES: usize = 12;
/// How many new values are tried in place of a repeated one.
const TRIES: usize = 64;

/// Where a value is: the child indexes that lead to an element, and the index of its attribute or
/// `None` for its text.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    path: Vec<usize>,
    attribute: Option<usize>,
}

impl Sampler<'_> {
    /// Changes values, and drops optional parts where that is not enough. What it cannot mend
    /// stays as it is, so the result still needs validating.
    pub(crate) fn repair(&mut self, root: &mut SampleElement) {
        for _ in 0..PASSES {
            let mut pass = Pass {
                sampler: self,
                root,
                changed: false,
                dropped: Vec::new(),
            };
            pass.ids();
            pass.identities();
            if !pass.finish() {
                break;
            }
        }
    }
}

struct Pass<'a, 'g> {
    sampler: &'a mut Sampler<'g>,
    root: &'a mut SampleElement,
    changed: bool,
    /// The attributes and elements to remove. They are removed at the end of the pass, so that
    /// indexes stay valid until then.
    dropped: Vec<Place>,
}

impl<'g> Pass<'_, 'g> {
    fn sample_value(&self, place: &Place) -> Option<&SampleValue> {
        let node = self.root.at(&place.path);
        place
            .attribute
            .map_or(node.text.as_ref(), |index| Some(&node.attributes[index].1))
    }

    fn datatype(&self, place: &Place) -> Option<&'g Datatype> {
        Some(self.sampler.graph.datatype(self.sample_value(place)?.ty?)?)
    }

    fn value_of(&self, place: &Place, literal: &Literal) -> Option<Value> {
        let datatype = self.datatype(place)?;
        datatype
            .value(&datatype.normalize(&literal.text), literal)
            .ok()
    }

    fn value(&self, place: &Place) -> Option<Value> {
        self.value_of(place, &self.sample_value(place)?.value)
    }

    fn may_set(&self, place: &Place) -> bool {
        self.sample_value(place)
            .is_some_and(|sample_value| !sample_value.fixed)
    }

    fn set(&mut self, place: &Place, value: Literal) {
        let node = self.root.at_mut(&place.path);
        let sample_value = match place.attribute {
            Some(index) => Some(&mut node.attributes[index].1),
            None => node.text.as_mut(),
        };
        if let Some(sample_value) = sample_value.filter(|sample_value| !sample_value.fixed) {
            sample_value.value = value;
            self.changed = true;
        }
    }

    /// Gives the place another value, if it may have one.
    fn renew(&mut self, place: &Place) -> bool {
        let datatype = self.datatype(place).filter(|_| self.may_set(place));
        let value = datatype.and_then(|datatype| self.sampler.texts.value(datatype, false));
        let Some(value) = value else {
            return false;
        };
        self.set(place, value);
        true
    }

    /// Drops the attribute if it is optional, or else the nearest optional element around it.
    fn drop_around(&mut self, place: &Place) {
        if place.attribute.is_some()
            && self
                .sample_value(place)
                .is_some_and(|sample_value| sample_value.optional)
        {
            self.dropped.push(place.clone());
        } else {
            self.drop_element(&place.path);
        }
    }

    fn drop_element(&mut self, path: &[usize]) {
        let mut around = (1..=path.len()).rev().map(|length| &path[..length]);
        let optional = around.find(|path| self.root.at(path).optional);
        self.dropped.extend(optional.map(|path| Place {
            path: path.to_vec(),
            attribute: None,
        }));
    }

    /// Removes what was dropped, and tells whether the pass changed anything.
    fn finish(mut self) -> bool {
        self.dropped.sort();
        self.dropped.dedup();
        for Place { path, attribute } in self.dropped.iter().rev() {
            match (attribute, path.split_last()) {
                (Some(index), _) => _ = self.root.at_mut(path).attributes.remove(*index),
                (None, Some((index, parent))) => {
                    _ = self.root.at_mut(parent).children.remove(*index)
                }
                (None, None) => {}
            }
        }
        self.changed || !self.dropped.is_empty()
    }

    fn names(&self, place: &Place, wanted: Reference) -> Vec<String> {
        let mut names = Vec::new();
        if let (Some(datatype), Some(SampleValue { value, .. })) =
            (self.datatype(place), self.sample_value(place))
        {
            datatype.references(&value.text, value, &mut |kind, name| {
                if kind == wanted {
                    names.push(name.to_owned());
                }
            });
        }
        names
    }

    fn ids(&mut self) {
        let mut places = Vec::new();
        for path in self.root.paths() {
            let values = self.root.at(&path).values();
            let own = values.map(|(attribute, _)| Place {
                path: path.clone(),
                attribute,
            });
            places.extend(
                own.filter(|place| self.datatype(place).is_some_and(Datatype::holds_references)),
            );
        }
        places.sort_by_key(|place| self.may_set(place));
        let (mut ids, mut taken) = (Vec::new(), FxHashSet::default());
        for place in &places {
            let is_new = |pass: &Self| {
                let (names, mut own) = (pass.names(place, Reference::Id), FxHashSet::default());
                names
                    .iter()
                    .all(|name| !taken.contains(name) && own.insert(name))
            };
            if is_new(self) || (0..TRIES).any(|_| self.renew(place) && is_new(self)) {
                ids.extend(self.names(place, Reference::Id));
                taken.extend(self.names(place, Reference::Id));
            } else {
                self.drop_around(place);
            }
        }
        for place in &places {
            let names = self.names(place, Reference::IdRef);
            if !names.iter().all(|name| taken.contains(name)) {
                self.resolve_id(place, &names, &ids, &places);
            }
        }
    }

    /// Points a dangling reference at one of the `ids`, or else drops it. If it can do neither, an
    /// ID among the `places` takes the name that the reference has.
    fn resolve_id(&mut self, place: &Place, names: &[String], ids: &[String], places: &[Place]) {
        let dropped = self.dropped.len();
        if self.point_at_id(place, names.len(), ids) {
            return;
        }
        self.drop_around(place);
        let Some(name) = names.iter().find(|name| !ids.contains(name)) else {
            return;
        };
        let name = Literal::from(name.as_str());
        let can_take = |id: &&Place| {
            self.may_set(id)
                && !self.names(id, Reference::Id).is_empty()
                && self.value_of(id, &name).is_some()
        };
        if self.dropped.len() == dropped
            && let Some(id) = places.iter().find(can_take)
        {
            self.set(id, name);
        }
    }

    fn point_at_id(&mut self, place: &Place, count: usize, ids: &[String]) -> bool {
        let (before, after) = ids.split_at(self.sampler.rng.below(ids.len() + 1));
        let mut values = after
            .iter()
            .chain(before)
            .map(|id| Literal::from(&*vec![id.as_str(); count].join(" ")));
        match values.find(|value| self.value_of(place, value).is_some()) {
            Some(value) if self.may_set(place) => {
                self.set(place, value);
                true
            }
            _ => false,
        }
    }
}
