//! What the module of a namespace offers to bindings that are generated later.
//!
//! Those bindings work out the same from their own copy of the schema. They may use the module
//! only if both come to the same fingerprint.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::hash::{Hash, Hasher};

use super::layout::{attribute_key, element_key};
use super::model::{ItemId, Model, Ty};
use super::selection::{is_builtin, named_types};
use super::signature::Signer;
use crate::graph::{Graph, TypeId};

/// All that the global declarations of one namespace reach within it.
#[derive(Default)]
pub struct Exports {
    pub types: BTreeSet<TypeId>,
    pub items: BTreeSet<ItemId>,
    /// For each key, the hashes of its table and of its item.
    pub fingerprints: BTreeMap<String, Vec<u64>>,
}

/// The exports of each module that has a namespace. The types of messages have none of their
/// own, so a message set has no exports.
pub fn all(graph: &Graph, model: &Model) -> BTreeMap<usize, Exports> {
    if model.layout.is_message_set {
        return BTreeMap::new();
    }
    let modules = model.layout.modules.iter().enumerate();
    let modules = modules.filter(|(_, module)| module.namespace.is_some());
    let mut all = BTreeMap::from_iter(modules.map(|(index, _)| (index, Exports::default())));
    let mut walk = Walk {
        graph,
        model,
        all: &mut all,
    };
    walk.tables();
    walk.items();
    all
}

impl Exports {
    pub fn fingerprint(&self) -> u64 {
        hash(&self.fingerprints)
    }

    fn note(&mut self, key: String, facts: impl Hash) {
        self.fingerprints.entry(key).or_default().push(hash(facts));
    }
}

struct Walk<'a> {
    graph: &'a Graph,
    model: &'a Model,
    all: &'a mut BTreeMap<usize, Exports>,
}

impl Walk<'_> {
    fn of(&mut self, namespace: &str) -> Option<&mut Exports> {
        self.all.get_mut(&self.model.layout.module_of(namespace)?)
    }

    fn tables(&mut self) {
        let (graph, layout, selection) = (self.graph, &self.model.layout, &self.model.selection);
        let key = |id: TypeId| match &graph[id].name {
            Some(name) => name.to_string(),
            None => layout.home(id).key,
        };
        let named = selection.types.iter();
        let named = named.filter_map(|id| Some((*id, graph[*id].name.as_ref()?.namespace())));
        let mut pending: Vec<(TypeId, &str)> = named.collect();
        for element in selection.elements.iter().map(|id| &graph[*id]) {
            let namespace = element.name.namespace();
            let signature = Signer { graph, namespace }.element(element);
            if let Some(exports) = self.of(namespace) {
                exports.note(element_key(&element.name), (signature, key(element.ty)));
            }
            pending.push((element.ty, namespace));
        }
        for attribute in selection.attributes.iter().map(|id| &graph[*id]) {
            let (name, facts) = (&attribute.name, (&attribute.constraint, key(attribute.ty)));
            if let Some(exports) = self.of(name.namespace()) {
                exports.note(attribute_key(name), facts);
            }
            pending.push((attribute.ty, name.namespace()));
        }
        while let Some((id, namespace)) = pending.pop() {
            let home = layout.home(id);
            if !is_builtin(id)
                && home.namespace == namespace
                && let Some(exports) = self.of(namespace)
                && exports.types.insert(id)
            {
                let parts = named_types(graph, id);
                let keys = Vec::from_iter(parts.iter().map(|part| key(*part)));
                exports.note(home.key, (Signer { graph, namespace }.ty(id), keys));
                pending.extend(parts.into_iter().map(|part| (part, namespace)));
            }
        }
    }

    fn items(&mut self) {
        let (graph, model) = (self.graph, self.model);
        let roots: HashSet<ItemId> = model.roots.iter().map(|(root, _)| *root).collect();
        // An abstract type has an item only if something uses it.
        let is_global = |id: &ItemId| {
            let ty = model[*id].origin.map(|origin| &graph[origin]);
            let concrete = ty.filter(|ty| ty.complex().is_none_or(|it| !it.is_abstract));
            let is_named = concrete.is_some_and(|ty| ty.name.is_some());
            roots.contains(id) || (is_named && model[*id].label.xml.is_some())
        };
        let mut pending = Vec::from_iter((0..model.items.len()).map(ItemId).filter(is_global));
        while let Some(id) = pending.pop() {
            let item = &model[id];
            if let Some(exports) = self.all.get_mut(&item.place.module)
                && exports.items.insert(id)
            {
                let types = item.kind.types();
                let outlines = Vec::from_iter(types.iter().map(|ty| outline(model, ty)));
                exports.note(item.key.clone(), (&item.label.rust, outlines));
                let held = types.into_iter().filter_map(Ty::item);
                pending.extend(held.filter(|held| model[*held].place == item.place));
            }
        }
    }
}

/// A Rust type as its wrappers and what they hold, without the names of modules.
fn outline<'m>(model: &'m Model, mut ty: &Ty) -> (Vec<u8>, &'m str) {
    let mut wrappers = Vec::new();
    loop {
        match ty {
            Ty::Std(name) | Ty::Runtime(name) => return (wrappers, name),
            Ty::Item(id) => return (wrappers, &model[*id].key),
            Ty::Wrapped(wrapper, inner) => {
                wrappers.push(*wrapper as u8);
                ty = inner;
            }
        }
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = PortableHasher(0xcbf2_9ce4_8422_2325);
    value.hash(&mut hasher);
    hasher.finish()
}

/// FNV-1a, with numbers in one width and byte order, so that every platform agrees.
struct PortableHasher(u64);

impl Hasher for PortableHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        for byte in bytes {
            self.0 = (self.0 ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    fn write_u64(&mut self, number: u64) {
        self.write(&number.to_le_bytes());
    }

    fn write_u32(&mut self, number: u32) {
        self.write_u64(number.into());
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }
}
