//! What stops code written against one graph's bindings from compiling against another's.

use std::collections::{HashMap, HashSet};

use super::model::{Field, Item, ItemId, Kind, Label, Model, Ty};
use super::{Break, Settings, lower};
use crate::graph::Graph;

pub fn breaks(old: &Graph, new: &Graph) -> Vec<Break> {
    let settings = Settings::default();
    match (lower::lower(old, &settings), lower::lower(new, &settings)) {
        (Ok(old), Ok(new)) => compare(&old, &new),
        (Err(error), _) | (_, Err(error)) => vec![unowned(error.to_string())],
    }
}

fn unowned(message: String) -> Break {
    Break {
        owner: None,
        member: None,
        message,
    }
}

fn compare(old: &Model, new: &Model) -> Vec<Break> {
    let mut breaks = Vec::new();
    let modules: HashSet<&str> = new
        .layout
        .modules
        .iter()
        .map(|it| it.name.as_str())
        .collect();
    let has_module = |name: &str| modules.contains(name);
    for module in old
        .layout
        .modules
        .iter()
        .filter(|module| !has_module(&module.name))
    {
        breaks.push(unowned(format!("the module `{}` is gone", module.name)));
    }
    let by_path: HashMap<String, ItemId> = (0..new.items.len())
        .map(|index| (path(new, &new.items[index]), ItemId(index)))
        .collect();
    let [old_roots, new_roots]: [HashSet<ItemId>; 2] =
        [old, new].map(|model| model.roots.iter().map(|(root, _)| *root).collect());
    for (id, item) in (0..).map(ItemId).zip(&old.items) {
        let name = path(old, item);
        let changes = match by_path.get(&name) {
            None if !has_module(&old.layout.modules[item.place.module].name) => Vec::new(),
            None => vec![(None, "is gone".into())],
            Some(&next) if old_roots.contains(&id) && !new_roots.contains(&next) => {
                vec![(None, "is no longer a document".into())]
            }
            Some(&next) => compare_kinds((old, &item.kind), (new, &new[next].kind)),
        };
        breaks.extend(changes.into_iter().map(|(member, change)| {
            Break {
                owner: item.origin,
                member: member
                    .and_then(|label| label.xml.as_ref())
                    .map(|xml| xml.trim_start_matches('@').to_owned()),
                message: match member {
                    Some(member) => format!("`{name}::{}` {change}", member.rust),
                    None => format!("`{name}` {change}"),
                },
            }
        }));
    }
    breaks.sort_by(|a, b| a.message.cmp(&b.message));
    breaks
}

fn path(model: &Model, item: &Item) -> String {
    match model.layout.modules[item.place.module].name.as_str() {
        "" => item.label.rust.clone(),
        module => format!("{module}::{}", item.label.rust),
    }
}

/// A type as the compiler sees it, through aliases.
fn describe(model: &Model, ty: &Ty) -> String {
    match ty {
        Ty::Std(name) => (*name).into(),
        // The schema may have a `Date` of its own.
        Ty::Runtime(name) => format!("runtime::{name}"),
        Ty::Wrapped(wrapper, inner) => format!("{wrapper:?}<{}>", describe(model, inner)),
        Ty::Item(id) => match &model[*id].kind {
            Kind::Alias(target) => describe(model, target),
            _ => path(model, &model[*id]),
        },
    }
}

type Change<'m> = (Option<&'m Label>, String);

fn compare_kinds<'m>(old: (&Model, &'m Kind), new: (&Model, &'m Kind)) -> Vec<Change<'m>> {
    let (before, after) = (shape(old), shape(new));
    if before != after {
        return vec![(None, format!("changes from {before} to {after}"))];
    }
    let successors: HashMap<&str, _> = members(new)
        .into_iter()
        .map(|(label, ty)| (label.rust.as_str(), (label, ty)))
        .collect();
    let mut changes: Vec<Change> = Vec::new();
    for (label, before) in members(old) {
        match successors.get(label.rust.as_str()) {
            None => changes.push((Some(label), "is gone".into())),
            Some((_, after)) if *after != before => {
                changes.push((Some(label), format!("changes from `{before}` to `{after}`")))
            }
            Some((next, _)) if next.xml != label.xml => {
                changes.push((Some(label), "now stands for something else".into()))
            }
            Some(_) => {}
        }
    }
    if let (Kind::Struct(_, before), Kind::Struct(_, after)) = (old.1, new.1) {
        let (before, after) = (parameters(before), parameters(after));
        let known: HashSet<&str> = before.iter().map(|label| label.rust.as_str()).collect();
        let added = after
            .iter()
            .filter(|label| !known.contains(label.rust.as_str()));
        changes.extend(added.map(|label| (Some(*label), "is a new parameter of `new`".into())));
        if changes.is_empty()
            && !before
                .iter()
                .map(|label| &label.rust)
                .eq(after.iter().map(|label| &label.rust))
        {
            changes.push((
                None,
                "takes the parameters of `new` in another order".into(),
            ));
        }
    }
    changes
}

fn shape((model, kind): (&Model, &Kind)) -> String {
    match kind {
        Kind::Alias(ty) => format!("an alias of `{}`", describe(model, ty)),
        Kind::Text => "a checked string".into(),
        Kind::Value(ty) => format!("a checked `{}`", describe(model, ty)),
        Kind::Codes(_, None) => "a closed code list".into(),
        Kind::Codes(_, Some(_)) => "an open code list".into(),
        Kind::Struct(..) => "a struct".into(),
        Kind::Enum(..) => "an enum".into(),
    }
}

fn members<'m>((model, kind): (&Model, &'m Kind)) -> Vec<(&'m Label, String)> {
    match kind {
        Kind::Alias(_) | Kind::Text | Kind::Value(_) => Vec::new(),
        Kind::Codes(codes, _) => codes.iter().map(|code| (code, String::new())).collect(),
        Kind::Struct(_, fields) => fields
            .iter()
            .map(|field| (&field.label, describe(model, &field.ty)))
            .collect(),
        Kind::Enum(_, variants) => {
            let ty = |ty: &Option<Ty>| {
                ty.as_ref()
                    .map(|ty| describe(model, ty))
                    .unwrap_or_default()
            };
            variants
                .iter()
                .map(|variant| (&variant.label, ty(&variant.ty)))
                .collect()
        }
    }
}

fn parameters(fields: &[Field]) -> Vec<&Label> {
    fields
        .iter()
        .filter(|field| field.is_required())
        .map(|field| &field.label)
        .collect()
}
