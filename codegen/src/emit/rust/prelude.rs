//! Version-free names for the types of an ISO 20022 message.
//!
//! Where several types would share a name, the one nearest the root has it, and the others put
//! the element that leads to them in front. Elements seldom change their names or places, so a
//! type and its successor in the next version get the same name.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::api::prelude_key;
use super::given::Given;
use super::identifier::{Case, Scope, is_legal, pascal, type_name};
use super::model::{ItemId, Kind, Label, Model};
use crate::graph::Graph;
use crate::read::iso20022::version;

/// The tags of elements that say nothing about what they hold.
const VAGUE_TAGS: [&str; 6] = ["Cd", "CdOrPrtry", "Id", "Othr", "Prtry", "Tp"];

pub struct Prelude {
    pub module: usize,
    pub names: BTreeMap<String, ItemId>,
}

/// An item, and the last step of the shortest way to it from a root.
struct Reached<'m> {
    item: ItemId,
    /// The number of the item that holds it, among those reached.
    holder: Option<usize>,
    member: Option<&'m Label>,
}

/// A prelude for each message that has a root.
pub fn all(graph: &Graph, model: &Model, given: &Given) -> Vec<Prelude> {
    let mut roots = BTreeMap::<usize, Vec<ItemId>>::new();
    for &(root, _) in &model.roots {
        let module = model[root].place.module;
        if model.layout.modules[module].message.is_some() {
            roots.entry(module).or_default().push(root);
        }
    }
    let preludes = roots.into_iter().map(|(module, roots)| {
        let namespace = model.layout.modules[module].namespace.as_deref();
        let earlier = earlier_names(given, namespace.unwrap_or_default());
        let names = name(graph, model, &reach(model, &roots), &earlier);
        Prelude { module, names }
    });
    preludes.collect()
}

/// The names in the prelude of an earlier run, by the names of their items.
fn earlier_names<'a>(given: &Given<'a>, namespace: &str) -> HashMap<&'a str, Vec<&'a str>> {
    let mut names = HashMap::<_, Vec<_>>::new();
    let entry = given.entry(&prelude_key(namespace));
    for member in entry.iter().flat_map(|entry| &entry.members) {
        let item = member.of.as_deref().unwrap_or(&member.name);
        names.entry(item).or_default().push(member.name.as_str());
    }
    names
}

/// The items that the roots reach: the nearest first, and equally near ones in document order.
fn reach<'m>(model: &'m Model, roots: &[ItemId]) -> Vec<Reached<'m>> {
    let mut seen: HashSet<ItemId> = roots.iter().copied().collect();
    let mut reached = Vec::from_iter(roots.iter().map(|&item| Reached {
        item,
        holder: None,
        member: None,
    }));
    let mut next = 0;
    while let Some(holder) = reached.get(next) {
        for (member, item) in held_by(&model[holder.item].kind) {
            if seen.insert(item) {
                reached.push(Reached {
                    item,
                    holder: Some(next),
                    member,
                });
            }
        }
        next += 1;
    }
    reached
}

fn held_by(kind: &Kind) -> Vec<(Option<&Label>, ItemId)> {
    match kind {
        Kind::Struct(_, fields) => (fields.iter())
            .filter_map(|field| Some((Some(&field.label), field.ty.item()?)))
            .collect(),
        Kind::Enum(_, variants) => (variants.iter())
            .filter_map(|variant| Some((Some(&variant.label), variant.ty.as_ref()?.item()?)))
            .collect(),
        Kind::Alias(ty) | Kind::Value(ty) => Vec::from_iter(ty.item().map(|item| (None, item))),
        Kind::Text | Kind::Codes(..) => Vec::new(),
    }
}

fn name(
    graph: &Graph,
    model: &Model,
    reached: &[Reached],
    earlier: &HashMap<&str, Vec<&str>>,
) -> BTreeMap<String, ItemId> {
    let (mut scope, mut names) = (Scope::with(&["NAMESPACE"]), BTreeMap::new());
    let mut newcomers = Vec::new();
    for found in reached {
        let before = names.len();
        let kept = earlier.get(model.names.items[found.item.0].given.as_str());
        for &name in kept.into_iter().flatten() {
            if is_legal(name) && scope.reserve(name) {
                names.insert(name.to_owned(), found.item);
            }
        }
        if names.len() == before {
            newcomers.push(found);
        }
    }
    let mut losers = Vec::new();
    for found in newcomers {
        let plain = plain_name(graph, model, found.item);
        if scope.reserve(&plain) {
            names.insert(plain, found.item);
        } else {
            losers.push((found, plain));
        }
    }
    for (found, plain) in losers {
        names.insert(placed_name(plain, found, reached, &mut scope), found.item);
    }
    for found in reached {
        let xml = model[found.item].label.xml.as_deref();
        if let Some(name) = xml.and_then(version::undated).as_deref().map(pascal)
            && scope.reserve(&name)
        {
            names.insert(name, found.item);
        }
    }
    names
}

/// An item's name without the version of the type that it stands for, or is a part of.
fn plain_name(graph: &Graph, model: &Model, id: ItemId) -> String {
    let (item, own) = (&model[id], &model.names.items[id.0].given);
    let named = item
        .origin
        .and_then(|origin| Some((origin, graph[origin].name.as_ref()?)));
    let Some((origin, name)) = named else {
        return own.clone();
    };
    let has_children = graph.text_type(origin).is_none();
    let stem = pascal(&version::unnumbered(name.local(), has_children));
    if item.label.xml.is_some() {
        type_name(&stem)
    } else {
        type_name(&own.replacen(&pascal(name.local()), &stem, 1))
    }
}

/// Puts the elements that lead to an item before its name, the nearest first, until it is free.
fn placed_name(mut name: String, found: &Reached, all: &[Reached], scope: &mut Scope) -> String {
    let way = std::iter::successors(Some(found), |step| all.get(step.holder?));
    for member in way.filter_map(|step| step.member) {
        if member
            .xml
            .as_deref()
            .is_some_and(|tag| !VAGUE_TAGS.contains(&tag))
        {
            name = pascal(&member.rust) + &name;
            if scope.reserve(&name) {
                return name;
            }
        }
    }
    scope.take(&name, "Other", Case::Pascal)
}
