//! Turns the graph into a model of Rust items.

mod complex;
mod element;
mod group;
mod simple;
mod slots;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::given::Given;
use super::identifier::{spelling, type_name};
use super::layout::{GroupId, Layout};
use super::model::{Item, ItemId, Kind, Label, Model};
use super::naming::Names;
use super::selection::{Selection, is_builtin};
use super::{Settings, boxing, emit, exports, externs, naming, nesting, prelude};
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
    /// By model group, whether it is a choice in a list, and in the dictionary the messages that use it.
    groups: HashMap<(GroupId, bool, Option<BTreeSet<usize>>), ItemId>,
    /// Items that have a name but no members yet. The list keeps long chains of types off the stack.
    pending: Vec<(ItemId, Key)>,
}

pub fn lower(graph: &Graph, settings: &Settings) -> Result<Model, Error> {
    externs::check_settings(graph, &settings.externs)?;
    let given = Given::new(&settings.earlier);
    let selection = Selection::new(graph, settings)?;
    let is_choice = |id: &TypeId| graph[*id].complex().is_some_and(complex::is_sole_choice);
    let mut lowering = Lowering {
        graph,
        layout: Layout::new(graph, settings, &given),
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
    for (name, &id) in graph
        .global_types
        .iter()
        .filter(|(_, id)| !is_builtin(**id))
    {
        if lowering.selection.is_whole || settings.externs.contains_key(name.namespace()) {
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
    number_equal_keys(&mut lowering.items);
    boxing::break_cycles_and_bulk(&mut lowering.items);
    let mut model = Model {
        layout: lowering.layout,
        selection: lowering.selection,
        recursion_limit: nesting::recursion_limit(&lowering.items),
        items: lowering.items,
        roots,
        names: Names::default(),
        preludes: Vec::new(),
        exports: BTreeMap::new(),
    };
    naming::assign(graph, &mut model, &given, &settings.renames)?;
    model.preludes = prelude::all(graph, &model, &given);
    model.exports = exports::all(graph, &model);
    externs::check_model(graph, &model)?;
    Ok(model)
}

/// Makes the keys unique. Only groups or elements of one name in one type have equal ones.
fn number_equal_keys(items: &mut [Item]) {
    let mut items = Vec::from_iter(items);
    items.sort_by_key(|item| item.rank);
    let mut counts = HashMap::<String, usize>::new();
    for item in items {
        let count = counts.entry(item.key.clone()).or_default();
        *count += 1;
        if *count > 1 {
            item.key = format!("{} #{count}", item.key);
        }
    }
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
            let mut item = this.part_of(id, "", &home.stem, "An anonymous type.");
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

    /// An item that lives beside a type. `step` is what its key adds to the type's.
    fn part_of(&self, id: TypeId, step: &str, name: &str, remark: &str) -> Item {
        let home = self.layout.home(id);
        let eldest = home.place.part.map(|part| self.layout.parts[part].eldest);
        let ty = &self.graph[eldest.unwrap_or(id)];
        // Namesakes in the dictionary differ by the first message that has each.
        let name_in_message = ty.name.as_ref().filter(|_| eldest.is_some());
        let namespace = name_in_message.and_then(|it| self.graph.namespaces.get(it.namespace()));
        let distinction = namespace.and_then(|namespace| namespace.message.as_deref());
        Item {
            label: Label {
                distinction: distinction.unwrap_or("Anonymous").into(),
                ..Label::new(type_name(name), remark)
            },
            key: home.key + step,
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
