//! Gives every module, item, field and variant its final name.
//!
//! Each first gets the name that it has without configuration, which the user's renames can then
//! refer to. So renaming one thing moves another only by taking its name.

use std::collections::{BTreeMap, BTreeSet};

use super::identifier::{Case, Scope, is_legal, is_prelude, spelling};
use super::model::{Item, Kind, Label, Model};
use super::modules::is_module_name;
use crate::{Diagnostic, Error};

/// The name of the enum of all roots.
pub fn any_root_name(model: &Model) -> &'static str {
    if model.layout.is_message_set {
        "Message"
    } else {
        "AnyDocument"
    }
}

/// The labels that share a Rust scope, in the order of their claims.
struct Siblings<'m> {
    labels: Vec<&'m mut Label>,
    /// What a key says before the name of one of them: `Type/`, or nothing for items.
    owners: Vec<String>,
    reserved: Vec<&'static str>,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Item,
    Field,
    Variant,
}

impl Role {
    fn case(self) -> Case {
        match self {
            Self::Item | Self::Variant => Case::Pascal,
            Self::Field => Case::Snake,
        }
    }

    /// Whether the user may choose this name. The case keeps types and parameters apart.
    fn admits(self, name: &str) -> bool {
        is_legal(name)
            && name.starts_with(char::is_uppercase) == (self != Self::Field)
            && !(self == Self::Item && is_prelude(name))
    }
}

pub fn assign(model: &mut Model, wanted: &BTreeMap<String, String>) -> Result<(), Error> {
    items(model).into_iter().for_each(Siblings::name);
    model.items.iter_mut().map(members).for_each(Siblings::name);
    if wanted.is_empty() {
        return Ok(());
    }
    let mut renames = Renames {
        wanted,
        used: BTreeSet::new(),
        keys: BTreeSet::new(),
        errors: Vec::new(),
    };
    renames.rename_modules(model);
    // Members go first, since their keys start with their item's name before any rename.
    for item in &mut model.items {
        renames.rename(members(item));
    }
    for siblings in items(model) {
        renames.rename(siblings);
    }
    renames.finish()
}

/// The items of each module.
fn items(model: &mut Model) -> Vec<Siblings<'_>> {
    let module = |_| Siblings {
        labels: Vec::new(),
        owners: vec![String::new()],
        reserved: vec!["NAMESPACE", "RULES", "SCHEMA"],
        role: Role::Item,
    };
    let mut modules: Vec<_> = model.layout.modules.iter().map(module).collect();
    modules[0].reserved.push(any_root_name(model));
    let mut items: Vec<&mut Item> = model.items.iter_mut().collect();
    items.sort_by_key(|item| item.rank);
    for item in items {
        modules[item.place.module].labels.push(&mut item.label);
    }
    modules
}

fn members(item: &mut Item) -> Siblings<'_> {
    let (role, reserved) = match item.kind {
        Kind::Struct(..) => (Role::Field, "xsi"),
        _ => (Role::Variant, "ALL"),
    };
    let names = item.label.xml.iter().chain([&item.label.rust]);
    Siblings {
        owners: names.map(|owner| format!("{owner}/")).collect(),
        labels: item.kind.labels_mut(),
        reserved: vec![reserved],
        role,
    }
}

impl Siblings<'_> {
    fn name(self) {
        let mut scope = Scope::with(&self.reserved);
        let mut first_spellings = BTreeMap::new();
        for label in self.labels {
            // How a name is spelt cannot set it apart from one that is spelt the same.
            let first = first_spellings
                .entry(label.rust.clone())
                .or_insert_with(|| label.xml.clone());
            let is_repeat = *first == label.xml
                && label.xml.as_deref().map(spelling) == Some(&label.distinction);
            let distinction = match (is_repeat, self.role) {
                (false, _) => &label.distinction,
                (true, Role::Item) => "Type",
                (true, Role::Field | Role::Variant) => "",
            };
            label.rust = scope.take(&label.rust, distinction, self.role.case());
        }
    }

    /// The one label that each key means. XML names go before Rust names, and of several with
    /// the same XML name the one that has it in Rust too, or else the first.
    fn by_key(&self) -> BTreeMap<String, usize> {
        let labels = || self.labels.iter().enumerate().rev();
        let by_rust = labels().map(|(index, label)| (&label.rust, index));
        let by_xml = labels().filter_map(|(index, label)| Some((label.xml.as_ref()?, index)));
        let by_both = by_xml
            .clone()
            .filter(|(xml, index)| self.labels[*index].rust == **xml);
        let mut keys = BTreeMap::new();
        for (name, index) in by_rust.chain(by_xml).chain(by_both) {
            keys.extend(
                self.owners
                    .iter()
                    .map(|owner| (format!("{owner}{name}"), index)),
            );
        }
        keys
    }
}

/// The user's renames, and which of them have been used.
struct Renames<'s> {
    wanted: &'s BTreeMap<String, String>,
    used: BTreeSet<&'s str>,
    /// What could have been renamed, for suggestions.
    keys: BTreeSet<String>,
    errors: Vec<Diagnostic>,
}

impl<'s> Renames<'s> {
    fn find(&mut self, key: &str) -> Option<&'s str> {
        self.keys.insert(key.to_owned());
        let (key, name) = self.wanted.get_key_value(key)?;
        self.used.insert(key);
        Some(name)
    }

    fn refuse(&mut self, key: &str, name: &str, reason: &str) {
        let message = format!("`{key}` cannot be renamed to `{name}`, which {reason}");
        self.errors.push(Diagnostic::error(message));
    }

    fn rename_modules(&mut self, model: &mut Model) {
        let (mut scope, mut renamed) = (Scope::default(), Vec::new());
        for module in model.layout.modules.iter_mut().skip(1) {
            let key = module.namespace.as_ref().map(|uri| format!("{{{uri}}}"));
            match key.and_then(|key| Some((self.find(&key)?, key))) {
                Some((name, key)) => renamed.push((key, name, module)),
                None => drop(scope.reserve(&module.name)),
            }
        }
        for (key, name, module) in renamed {
            if !is_module_name(name) {
                self.refuse(&key, name, "cannot name a module");
            } else if !scope.reserve(name) {
                self.refuse(&key, name, "is taken");
            }
            module.name = name.to_owned();
        }
    }

    fn rename(&mut self, mut siblings: Siblings) {
        let (role, mut scope) = (siblings.role, Scope::with(&siblings.reserved));
        let mut renamed = BTreeSet::new();
        for (key, index) in siblings.by_key() {
            let Some(name) = self.find(&key) else {
                continue;
            };
            if !renamed.insert(index) {
                self.refuse(&key, name, "would be its second new name");
            } else if !role.admits(name) {
                let reason = match role {
                    Role::Item => "cannot name a type",
                    Role::Field => "cannot name a field",
                    Role::Variant => "cannot name a variant",
                };
                self.refuse(&key, name, reason);
            } else if !scope.reserve(name) {
                self.refuse(&key, name, "is taken");
            }
            siblings.labels[index].rust = name.to_owned();
        }
        let mut displaced = Vec::new();
        for (index, label) in siblings.labels.into_iter().enumerate() {
            if !renamed.contains(&index) && !scope.reserve(&label.rust) {
                displaced.push(label);
            }
        }
        for label in displaced {
            label.rust = scope.take(&label.rust, &label.distinction, role.case());
        }
    }

    fn finish(mut self) -> Result<(), Error> {
        let keys = self.wanted.keys();
        for unused in keys.filter(|key| !self.used.contains(key.as_str())) {
            let error = Diagnostic::error(format!("there is nothing called `{unused}` to rename"));
            let known = self.keys.iter().map(String::as_str);
            self.errors.push(error.suggest(unused, known));
        }
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(Error::Invalid(self.errors))
        }
    }
}
