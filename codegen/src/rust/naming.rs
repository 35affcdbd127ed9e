//! Gives every module, item, field and variant its final name.

use std::collections::{BTreeMap, BTreeSet};

use super::identifier::{Case, Scope, is_keyword, is_legal, is_prelude, spelling};
use super::model::{Kind, Label, Model};
use crate::{Diagnostic, Error};

/// The user's renames, and which of them have been used.
struct Renames<'s> {
    wanted: &'s BTreeMap<String, String>,
    used: BTreeSet<&'s str>,
    /// What could have been renamed, for suggestions.
    keys: BTreeSet<String>,
    errors: Vec<Diagnostic>,
}

/// The name of the enum of all roots.
pub fn any_root_name(model: &Model) -> &'static str {
    if model.layout.is_message_set {
        "Message"
    } else {
        "AnyDocument"
    }
}

pub fn assign(model: &mut Model, wanted: &BTreeMap<String, String>) -> Result<(), Error> {
    let mut renames = Renames {
        wanted,
        used: BTreeSet::new(),
        keys: BTreeSet::new(),
        errors: Vec::new(),
    };
    name_modules(model, &mut renames);
    let any_root = any_root_name(model);
    let mut by_module: Vec<Vec<_>> = model.layout.modules.iter().map(|_| Vec::new()).collect();
    for item in &mut model.items {
        let owners = owner_keys(&item.label);
        match &mut item.kind {
            kind @ Kind::Struct(..) => renames.name(
                kind.labels_mut(),
                &owners,
                Scope::with(&["xsi"]),
                Case::Snake,
            ),
            kind => renames.name(
                kind.labels_mut(),
                &owners,
                Scope::with(&["ALL"]),
                Case::Pascal,
            ),
        }
        by_module[item.place.module].push(item);
    }
    for (index, mut items) in by_module.into_iter().enumerate() {
        items.sort_by_key(|item| item.rank);
        let scope = if index == 0 {
            Scope::with(&[any_root])
        } else {
            Scope::default()
        };
        renames.name(
            items.into_iter().map(|item| &mut item.label).collect(),
            &[String::new()],
            scope,
            Case::Pascal,
        );
    }
    for unused in wanted
        .keys()
        .filter(|key| !renames.used.contains(key.as_str()))
    {
        let error = Diagnostic::error(format!("there is nothing called `{unused}` to rename"));
        renames
            .errors
            .push(error.suggest(unused, renames.keys.iter().map(String::as_str)));
    }
    if renames.errors.is_empty() {
        Ok(())
    } else {
        Err(Error::Invalid(renames.errors))
    }
}

/// How a key may start to name a member of this item.
fn owner_keys(label: &Label) -> Vec<String> {
    label
        .xml
        .iter()
        .chain([&label.rust])
        .map(|owner| format!("{owner}/"))
        .collect()
}

fn name_modules(model: &mut Model, renames: &mut Renames) {
    let mut scope = Scope::with(&["rt", "runtime", "std", "lib"]);
    for module in model.layout.modules.iter_mut().skip(1) {
        let key = format!("{{{}}}", module.namespace.as_deref().unwrap_or_default());
        if let Some(name) = renames.find(vec![key]) {
            module.name = name.to_owned();
        }
        if !module.name.is_ascii()
            || is_keyword(&module.name)
            || !scope.reserve(&module.name.to_lowercase())
        {
            renames.errors.push(Diagnostic::error(format!(
                "`{}` is taken, or cannot name a module",
                module.name
            )));
        }
    }
}

impl<'s> Renames<'s> {
    fn find(&mut self, keys: Vec<String>) -> Option<&'s str> {
        let found = keys.iter().find_map(|key| self.wanted.get_key_value(key));
        self.keys.extend(keys);
        let (key, name) = found?;
        self.used.insert(key);
        if !is_legal(name) {
            self.errors.push(Diagnostic::error(format!(
                "`{key}` cannot be renamed to `{name}`, which is no Rust name"
            )));
        }
        Some(name.as_str()).filter(|name| is_legal(name))
    }

    /// Names the members of one scope: first those that the user has named, then the rest in order.
    fn name(
        &mut self,
        mut labels: Vec<&mut Label>,
        owners: &[String],
        mut scope: Scope,
        case: Case,
    ) {
        let is_item = owners.iter().all(String::is_empty);
        if !self.wanted.is_empty() {
            labels.retain_mut(|label| {
                let own = label.xml.as_ref().into_iter().chain([&label.rust]);
                let keys =
                    own.flat_map(|own| owners.iter().map(move |owner| format!("{owner}{own}")));
                let Some(name) = self.find(keys.collect()) else {
                    return true;
                };
                if !scope.reserve(name)
                    || (is_item && (is_prelude(name) || !name.starts_with(char::is_uppercase)))
                {
                    self.errors.push(Diagnostic::error(format!(
                        "`{}` cannot be renamed to `{name}`, which is taken or reserved",
                        label.rust
                    )));
                }
                label.rust = name.to_owned();
                false
            });
        }
        let mut first_spellings = BTreeMap::new();
        for label in labels {
            // How a name is spelt cannot set it apart from one that is spelt the same.
            let first = first_spellings
                .entry(label.rust.clone())
                .or_insert_with(|| label.xml.clone());
            let is_repeat = *first == label.xml
                && label
                    .xml
                    .as_deref()
                    .is_some_and(|xml| label.distinction == spelling(xml));
            let distinction = match (is_repeat, is_item) {
                (false, _) => &label.distinction,
                (true, true) => "Type",
                (true, false) => "",
            };
            label.rust = scope.take(&label.rust, distinction, case);
        }
    }
}
