//! Makes IDs and keys unique, and references to them resolve.

use rustc_hash::FxHashSet;
use venetian_runtime::internal::datatype::{Reference, Value};

use super::passes;
use super::random::PortableRandom;
use super::{SampleElement, SampleValue, Sampler};
use crate::graph::{Builtin, Datatype, ElementId, Identity, IdentityKind, Literal, Path, TypeId};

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

    fn declared(&self, path: &[usize]) -> &'g [Identity] {
        let graph = self.sampler.graph;
        self.root
            .at(path)
            .declaration
            .map_or(&[], |id| &graph[id].identities)
    }

    fn identities(&mut self) {
        let paths = self.root.paths().into_iter();
        let scopes: Vec<_> = paths
            .flat_map(|path| {
                self.declared(&path)
                    .iter()
                    .map(move |identity| (path.clone(), identity))
            })
            .collect();
        for (scope, identity) in &scopes {
            if !matches!(identity.kind, IdentityKind::KeyRef(_)) {
                self.make_unique(scope, identity);
            }
        }
        for (scope, identity) in &scopes {
            if let IdentityKind::KeyRef(key) = &identity.kind {
                let within = scopes
                    .iter()
                    .filter(|(path, other)| other.name == *key && path.starts_with(scope));
                let keys: Vec<_> = within
                    .flat_map(|(path, key)| self.rows(path, key))
                    .collect();
                self.resolve(scope, identity, &keys);
            }
        }
    }

    fn select(&self, from: &[usize], alternatives: &[Path]) -> Vec<Place> {
        let start = self.root.at(from);
        let mut places = Vec::new();
        for Path {
            descendant,
            steps,
            attribute,
        } in alternatives
        {
            let mut paths = if *descendant {
                start.paths()
            } else {
                vec![Vec::new()]
            };
            for step in steps {
                let children = |path: Vec<usize>| {
                    let children = start.at(&path).children.iter().enumerate();
                    let matching = children.filter(|(_, child)| passes(step, &child.name));
                    matching.map(move |(index, _)| [&path[..], &[index]].concat())
                };
                paths = paths.into_iter().flat_map(children).collect();
            }
            for path in paths {
                let place = |attribute| Place {
                    path: [from, &path].concat(),
                    attribute,
                };
                let attributes = start.at(&path).attributes.iter().enumerate();
                match attribute {
                    Some(test) => places.extend(
                        attributes
                            .filter(|(_, (name, _))| passes(test, name))
                            .map(|(index, _)| place(Some(index))),
                    ),
                    None => places.push(place(None)),
                }
            }
        }
        places.sort();
        places.dedup();
        places
    }

    /// The places of the fields, for each selected element that has them all. An element with a
    /// missing or repeated field is dropped if the constraint forbids that.
    fn rows(&mut self, scope: &[usize], identity: &Identity) -> Vec<Vec<Place>> {
        let is_key = identity.kind == IdentityKind::Key;
        let mut rows = Vec::new();
        for target in self.select(scope, &identity.selector) {
            let mut row = Vec::new();
            for field in &identity.fields {
                match &self.select(&target.path, field)[..] {
                    [] if is_key => self.drop_element(&target.path),
                    [] => {}
                    [only] if self.datatype(only).is_some() => row.push(only.clone()),
                    [only] if self.make_simple(only) => row.push(only.clone()),
                    [only] => self.drop_around(only),
                    [_, rest @ ..] => rest.iter().for_each(|extra| self.drop_around(extra)),
                }
            }
            if row.len() == identity.fields.len() {
                rows.push(row);
            }
        }
        rows
    }

    /// Gives an element of `anyType` a simple type, so that it can be a field.
    fn make_simple(&mut self, place: &Place) -> bool {
        let (graph, string) = (self.sampler.graph, TypeId::of(Builtin::String));
        let node = self.root.at_mut(&place.path);
        let is_open = |id: ElementId| graph[id].ty == TypeId::ANY && !graph.blocked(id).restriction;
        let is_bare = node.attributes.is_empty() && node.children.is_empty() && !node.nil;
        let Some(id) = node.declaration.filter(|id| is_open(*id) && is_bare) else {
            return false;
        };
        node.xsi_type = graph[string].name.clone();
        node.text = self
            .sampler
            .sample_value(string, graph[id].constraint.as_ref());
        true
    }

    fn values(&self, row: &[Place]) -> Vec<Option<Value>> {
        row.iter().map(|place| self.value(place)).collect()
    }

    fn make_unique(&mut self, scope: &[usize], identity: &Identity) {
        let mut rows = self.rows(scope, identity);
        rows.sort_by_key(|row| row.iter().any(|place| self.may_set(place)));
        let mut taken = FxHashSet::default();
        for row in rows {
            let mut places = row.iter().cycle().take(TRIES);
            let is_unique = taken.insert(self.values(&row))
                || places.any(|place| self.renew(place) && taken.insert(self.values(&row)));
            if !is_unique && let Some(place) = row.first() {
                self.drop_element(&place.path);
            }
        }
    }

    fn resolve(&mut self, scope: &[usize], identity: &Identity, keys: &[Vec<Place>]) {
        let known: FxHashSet<_> = keys.iter().map(|key| self.values(key)).collect();
        for row in self.rows(scope, identity) {
            if known.contains(&self.values(&row)) {
                continue;
            }
            let (before, after) = keys.split_at(self.sampler.rng.below(keys.len() + 1));
            let mut keys = after.iter().chain(before).take(TRIES);
            let mended = keys.any(|key| self.copy(key, &row));
            // If the reference can neither take a key's values nor be dropped, a key takes the
            // reference's values.
            if !mended && let Some(place) = row.first() {
                let dropped = self.dropped.len();
                self.drop_around(place);
                if self.dropped.len() == dropped {
                    after
                        .iter()
                        .chain(before)
                        .take(TRIES)
                        .any(|key| self.copy(&row, key));
                }
            }
        }
    }

    /// Copies the values if they all mean the same in their new places.
    fn copy(&mut self, from: &[Place], to: &[Place]) -> bool {
        let carried = from.iter().zip(to).map(|(from, to)| {
            let (literal, value) = (&self.sample_value(from)?.value, self.value(from)?);
            let arrives = if self.may_set(to) {
                self.value_of(to, literal)
            } else {
                self.value(to)
            };
            (arrives? == value).then(|| (to, literal.clone()))
        });
        let Some(carried) = carried.collect::<Option<Vec<_>>>() else {
            return false;
        };
        for (place, literal) in carried {
            self.set(place, literal);
        }
        true
    }
}
