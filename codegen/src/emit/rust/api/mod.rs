//! The public names and types of one graph's bindings, as plain data.
//!
//! A lock file stores this between runs. The next run reads from it which names are
//! [taken](super::naming), and [compares](compare) its own API with it.

mod compare;

use std::collections::{BTreeSet, HashSet};

pub use compare::{Subject, compare};
use serde::{Deserialize, Serialize};

use super::model::{EnumForm, Item, ItemId, Kind, Model, StructForm, Ty};
use super::naming::{Grant, any_root_name};
use super::prelude::Prelude;
use super::{Settings, Switch, emit};

/// The key of the enum of all documents.
pub const ANY_ROOT: &str = "any document";

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Api {
    /// What all types have if the settings ask for it: `serde`, `builders` and derives.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub extras: BTreeSet<String>,
    pub modules: Vec<ModuleEntry>,
    /// The model's items in their order, then the enum of all documents, then the preludes.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ModuleEntry {
    /// Empty for the root.
    pub name: String,
    /// The name before the user's renames, if that is another.
    pub given: Option<String>,
    pub namespace: Option<String>,
}

/// A type or a prelude.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Entry {
    /// From the root of the bindings, such as `dictionary::Party40Choice`.
    pub path: String,
    /// The name before the user's renames, if that is another.
    pub given: Option<String>,
    /// What it stands for in the schema. No addition to the schema changes this.
    pub key: String,
    /// What it is, in words that a message can use.
    pub shape: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub document: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<Member>,
    /// The methods that depend on the schema, each named with `()`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub accessors: Vec<Member>,
}

/// A field, a variant, a code's second spelling, or a name in a prelude.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Member {
    pub name: String,
    /// The name before the user's renames, if that is another.
    pub given: Option<String>,
    /// The name that it asked for, if it was given another.
    pub wanted: Option<String>,
    pub xml: Option<String>,
    /// What tells it from others with the same name in XML, or with none.
    pub of: Option<String>,
    #[serde(rename = "type", skip_serializing_if = "String::is_empty")]
    pub ty: String,
    /// Whether `new` takes it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
}

impl Api {
    pub fn of(model: &Model, settings: &Settings) -> Self {
        let roots: HashSet<ItemId> = model.roots.iter().map(|(root, _)| *root).collect();
        let items = (0..model.items.len()).map(ItemId);
        let mut entries = Vec::from_iter(items.map(|id| entry(model, id, roots.contains(&id))));
        entries.push(any_root(model));
        entries.extend(model.preludes.iter().map(|it| prelude(model, it)));
        let modules = model.layout.modules.iter().map(|module| ModuleEntry {
            name: module.name.clone(),
            given: unless_equal(&module.given, &module.name),
            namespace: module.namespace.clone(),
        });
        let mut extras = BTreeSet::from_iter(settings.derives.iter().cloned());
        for (name, switch) in [("serde", settings.serde), ("builders", settings.builders)] {
            if switch != Switch::Off {
                extras.insert(name.to_owned());
            }
        }
        Self {
            extras,
            modules: modules.collect(),
            entries,
        }
    }
}

impl Entry {
    /// Its module, which is empty for the root, and its own name.
    pub fn module_and_name(&self) -> (&str, &str) {
        self.path.rsplit_once("::").unwrap_or(("", &self.path))
    }
}

/// The key of the prelude of this namespace.
pub fn prelude_key(namespace: &str) -> String {
    format!("prelude {namespace}")
}

fn unless_equal(name: &str, other: &str) -> Option<String> {
    (name != other).then(|| name.to_owned())
}

fn entry(model: &Model, id: ItemId, document: bool) -> Entry {
    let (item, names) = (&model[id], &model.names.items[id.0]);
    let labels = item.kind.labels().into_iter().zip(&names.members);
    let mut members = Vec::from_iter(labels.map(|(label, grant)| member(&label.rust, grant)));
    match &item.kind {
        Kind::Struct(_, fields) => {
            for (member, field) in members.iter_mut().zip(fields) {
                member.ty = describe(model, &field.ty);
                member.required = field.is_required();
            }
        }
        Kind::Enum(_, variants) => {
            for (member, variant) in members.iter_mut().zip(variants) {
                let ty = variant.ty.as_ref().map(|ty| describe(model, ty));
                member.ty = ty.unwrap_or_default();
            }
        }
        Kind::Alias(_) | Kind::Text | Kind::Value(_) | Kind::Codes(..) => {}
    }
    let aliases = names.aliases.iter();
    members.extend(aliases.map(|alias| member(&alias.grant.name, &alias.grant)));
    Entry {
        path: path(model, item),
        given: unless_equal(&names.given, &item.label.rust),
        key: item.key.clone(),
        shape: shape(model, &item.kind),
        document,
        members,
        accessors: accessors(model, &item.kind),
    }
}

/// A new derived type can take one away, by giving an inherited field another type.
fn accessors(model: &Model, kind: &Kind) -> Vec<Member> {
    let Kind::Enum(EnumForm::Derived, variants) = kind else {
        return Vec::new();
    };
    let accessors = emit::accessors(model, variants).into_iter();
    let members = accessors.map(|accessor| Member {
        name: format!("{}()", accessor.name),
        xml: accessor.field.label.xml.clone(),
        ty: describe(model, &accessor.ty()),
        ..Member::default()
    });
    members.collect()
}

fn member(name: &str, grant: &Grant) -> Member {
    Member {
        name: name.to_owned(),
        given: unless_equal(&grant.name, name),
        wanted: unless_equal(&grant.claim.wanted, &grant.name),
        xml: grant.claim.xml.clone(),
        of: grant.claim.of.clone(),
        ..Member::default()
    }
}

fn any_root(model: &Model) -> Entry {
    let members = model.names.roots.iter().map(|root| Member {
        ty: path(model, &model[root.item]),
        ..member(&root.grant.name, &root.grant)
    });
    Entry {
        path: any_root_name(&model.layout).into(),
        key: ANY_ROOT.into(),
        shape: "an enum".into(),
        document: true,
        members: members.collect(),
        ..Entry::default()
    }
}

fn prelude(model: &Model, prelude: &Prelude) -> Entry {
    let module = &model.layout.modules[prelude.module];
    let members = prelude.names.iter().map(|(name, id)| Member {
        name: name.clone(),
        of: unless_equal(&model.names.items[id.0].given, name),
        ty: describe(model, &Ty::Item(*id)),
        ..Member::default()
    });
    Entry {
        path: format!("{}::prelude", module.name),
        key: prelude_key(module.namespace.as_deref().unwrap_or_default()),
        shape: "a prelude".into(),
        members: members.collect(),
        ..Entry::default()
    }
}

fn path(model: &Model, item: &Item) -> String {
    match model.layout.modules[item.place.module].name.as_str() {
        "" => item.label.rust.clone(),
        module => format!("{module}::{}", item.label.rust),
    }
}

/// A type as the compiler sees it, through aliases.
pub fn describe(model: &Model, ty: &Ty) -> String {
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

fn shape(model: &Model, kind: &Kind) -> String {
    match kind {
        Kind::Alias(ty) => format!("an alias of `{}`", describe(model, ty)),
        Kind::Text => "a checked string".into(),
        Kind::Value(ty) => format!("a checked `{}`", describe(model, ty)),
        Kind::Codes(_, None) => "a closed code list".into(),
        Kind::Codes(_, Some(_)) => "an open code list".into(),
        Kind::Struct(StructForm::Group(_), _) => "a struct for a group".into(),
        Kind::Struct(StructForm::Root, _) => "a wrapper of a root".into(),
        Kind::Struct(..) => "a struct".into(),
        Kind::Enum(EnumForm::Union, _) => "a union".into(),
        Kind::Enum(..) => "an enum".into(),
    }
}
