//! Turns the graph into a model of Rust items.

mod complex;
mod element;
mod group;
mod simple;
mod slots;

use std::collections::{HashMap, HashSet};

use super::identifier::{spelling, type_name};
use super::layout::{GroupId, Layout};
use super::model::{Item, ItemId, Kind, Label, Model};
use super::selection::{Selection, is_builtin};
use super::{Settings, boxing, emit, naming, nesting};
use crate::Error;
use crate::graph::{ElementId, Graph, TypeId, TypeKind};

/// What an item stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Type(TypeId),
    /// A type and those that can stand for it.
    Derived(TypeId),
    /// An element and those that can stand for it.
    Substitution(ElementId),
}

struct Lowering<'g> {
    graph: &'g Graph,
    layout: Layout,
    selection: Selection,
    items: Vec<Item>,
    known: HashMap<Key, ItemId>,
    /// The named types that stand for a root of the same name.
    claimed: HashSet<TypeId>,
    /// The types that leave their name to the wrapper of a root, and what they are called instead.
    displaced: Vec<(TypeId, String)>,
    /// The complex types that are one choice, and so enums.
    choices: HashSet<TypeId>,
    /// Whether `xsi:type` needs an enum, by declared type and whether extensions are allowed.
    polymorphic: HashMap<(TypeId, bool), bool>,
    /// By model group, whether it is a choice in a list, and its part of the dictionary.
    groups: HashMap<(GroupId, bool, Option<usize>), ItemId>,
    /// Items that have a name but no members yet. The list keeps long chains of types off the stack.
    pending: Vec<(ItemId, Key)>,
}

pub fn lower(graph: &Graph, settings: &Settings) -> Result<Model, Error> {
    let selection = Selection::new(graph, &settings.roots)?;
    let is_choice = |id: &TypeId| graph[*id].complex().is_some_and(complex::is_sole_choice);
    let mut lowering = Lowering {
        graph,
        layout: Layout::new(graph),
        choices: selection.types.iter().copied().filter(is_choice).collect(),
        selection,
        items: Vec::new(),
        known: HashMap::new(),
        claimed: HashSet::new(),
        displaced: Vec::new(),
        polymorphic: HashMap::new(),
        groups: HashMap::new(),
        pending: Vec::new(),
    };
    if lowering.selection.is_whole {
        for &id in graph.global_types.values().filter(|id| !is_builtin(**id)) {
            match graph[id].complex() {
                None => drop(lowering.simple_ty(id, false)),
                Some(complex) if !complex.is_abstract => drop(lowering.type_item(id)),
                Some(_) => {}
            }
        }
    }
    let roots = lowering.selection.roots.clone();
    let roots = roots
        .into_iter()
        .map(|element| (lowering.root_item(element), element))
        .collect();
    while let Some((item, key)) = lowering.pending.pop() {
        lowering.items[item.0].kind = lowering.kind_of(key);
    }
    for (id, name) in lowering.displaced {
        if let Some(item) = lowering.known.get(&Key::Type(id)) {
            lowering.items[item.0].label.rust = name;
        }
    }
    boxing::break_cycles_and_bulk(&mut lowering.items);
    let mut model = Model {
        layout: lowering.layout,
        selection: lowering.selection,
        recursion_limit: nesting::recursion_limit(&lowering.items),
        items: lowering.items,
        roots,
    };
    naming::assign(&mut model, &settings.renames)?;
    Ok(model)
}

impl Lowering<'_> {
    fn add(&mut self, item: Item) -> ItemId {
        self.items.push(item);
        ItemId(self.items.len() - 1)
    }

    /// The item for a key. A new one gets its members later.
    fn item(&mut self, key: Key, new: impl FnOnce(&Self) -> Item) -> ItemId {
        if let Some(known) = self.known.get(&key) {
            return *known;
        }
        let id = self.add(new(self));
        self.known.insert(key, id);
        self.pending.push((id, key));
        id
    }

    fn type_item(&mut self, id: TypeId) -> ItemId {
        let id = self.layout.representative(id);
        self.item(Key::Type(id), |this| {
            let ty = &this.graph[id];
            let xml = ty.name.as_ref().map(|name| name.local().to_owned());
            let home = this.layout.home(id);
            let mut item = this.part_of(id, &home.stem, "An anonymous type.");
            if let Some(xml) = &xml {
                item.label.remark = format!("The type {}.", emit::code(xml));
                if home.place.part.is_none() {
                    item.label.distinction = spelling(xml).into();
                }
            }
            item.label.doc = ty.meta.doc.clone();
            item.label.xml = xml;
            item
        })
    }

    /// An item that lives beside a type.
    fn part_of(&self, id: TypeId, name: &str, remark: &str) -> Item {
        let (ty, home) = (&self.graph[id], self.layout.home(id));
        let message = self
            .graph
            .namespaces
            .get(&home.namespace)
            .and_then(|namespace| namespace.message.as_deref());
        // Namesakes in the dictionary differ by the first message that has each.
        let distinction = message.filter(|_| home.place.part.is_some());
        Item {
            label: Label {
                distinction: distinction.unwrap_or("Anonymous").into(),
                ..Label::new(type_name(name), remark)
            },
            place: home.place,
            rank: self.layout.rank(&ty.meta),
            origin: Some(id),
            kind: Kind::Text,
        }
    }

    fn kind_of(&mut self, key: Key) -> Kind {
        match key {
            Key::Type(id) => match &self.graph[id].kind {
                TypeKind::Simple(simple) => self.simple_kind(id, simple),
                TypeKind::Complex(complex) => self.complex_kind(id, complex),
            },
            Key::Derived(id) => self.derived_kind(id),
            Key::Substitution(head) => self.substitution_kind(head),
        }
    }
}
