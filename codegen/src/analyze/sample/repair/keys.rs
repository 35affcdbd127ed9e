//! Repairs the values that `xs:unique`, `xs:key` and `xs:keyref` constrain.

use rustc_hash::FxHashSet;
use venetian_runtime::internal::datatype::Value;

use super::{Pass, Place, TRIES};
use crate::analyze::sample::passes;
use crate::analyze::sample::random::PortableRandom;
use crate::graph::{Builtin, ElementId, Identity, IdentityKind, Path, TypeId};

impl<'g> Pass<'_, 'g> {
    fn declared(&self, path: &[usize]) -> &'g [Identity] {
        let graph = self.sampler.graph;
        self.root
            .at(path)
            .declaration
            .map_or(&[], |id| &graph[id].identities)
    }

    pub(super) fn identities(&mut self) {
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
