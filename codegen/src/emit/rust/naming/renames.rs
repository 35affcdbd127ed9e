//! The names that the user chose.

use std::collections::{BTreeMap, BTreeSet};

use super::Alias;
use super::siblings::{Role, Siblings};
use crate::emit::rust::identifier::Scope;
use crate::emit::rust::modules::{Module, is_module_name};
use crate::{Diagnostic, Error};

/// The user's renames, and which of them have been used.
pub struct Renames<'s> {
    wanted: &'s BTreeMap<String, String>,
    used: BTreeSet<&'s str>,
    /// What could have been renamed, for suggestions.
    keys: BTreeSet<String>,
    errors: Vec<Diagnostic>,
}

impl<'s> Renames<'s> {
    pub fn new(wanted: &'s BTreeMap<String, String>) -> Self {
        Self {
            wanted,
            used: BTreeSet::new(),
            keys: BTreeSet::new(),
            errors: Vec::new(),
        }
    }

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

    pub fn rename_modules(&mut self, modules: &mut [Module]) {
        let (mut scope, mut renamed) = (Scope::default(), Vec::new());
        for module in modules.iter_mut().skip(1) {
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

    pub fn rename(&mut self, mut siblings: Siblings, aliases: &[Alias]) {
        let (role, mut scope) = (siblings.role, Scope::with(&siblings.reserved));
        let mut renamed = BTreeSet::new();
        for (key, index) in by_key(&siblings, aliases) {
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

    pub fn finish(mut self) -> Result<(), Error> {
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

/// The one label that each key means. XML names go before Rust names, and of several with
/// the same XML name the one that has it in Rust too, or else the first.
fn by_key(siblings: &Siblings, aliases: &[Alias]) -> BTreeMap<String, usize> {
    let labels = || siblings.labels.iter().enumerate().rev();
    let by_rust = labels().map(|(index, label)| (&label.rust, index));
    let by_xml = labels().filter_map(|(index, label)| Some((label.xml.as_ref()?, index)));
    let by_both = by_xml
        .clone()
        .filter(|(xml, index)| siblings.labels[*index].rust == **xml);
    let by_alias = aliases.iter().map(|alias| (&alias.grant.name, alias.label));
    let mut keys = BTreeMap::new();
    for (name, index) in by_alias.chain(by_rust).chain(by_xml).chain(by_both) {
        keys.extend(
            siblings
                .owners
                .iter()
                .map(|owner| (format!("{owner}{name}"), index)),
        );
    }
    keys
}
