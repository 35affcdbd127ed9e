//! Gives each profile the rules of the one that it extends.

use std::collections::BTreeSet;

use venetian_runtime::Profile;

use super::RuleSet;
use super::file::File;
use crate::Diagnostic;
use crate::input::toml_node::TomlValue;

/// A file's `extends`.
struct Extension<'a> {
    /// The ids of the file's own rules.
    ids: BTreeSet<&'a str>,
    node: TomlValue<'a>,
    own: &'a str,
    base: &'a str,
}

/// Applies every `extends`, whatever the order of the files, and gives the errors.
pub(super) fn extend_all(files: &[File], rules: &mut RuleSet) -> Vec<Diagnostic> {
    let (mut pending, mut errors) = (Vec::new(), Vec::new());
    for file in files {
        match file.base().map(|node| Extension::read(file, node, files)) {
            Some(Ok(extension)) => pending.push(extension),
            Some(Err(error)) => errors.push(error),
            None => {}
        }
    }
    // A base must have all its rules before it hands them on.
    while let Some(first) = pending.first() {
        let is_ready = |it: &Extension| pending.iter().all(|other| other.own != it.base);
        let Some(next) = pending.iter().position(is_ready) else {
            errors.push(first.node.error("profiles extend one another in a circle"));
            break;
        };
        pending.remove(next).apply(files, rules);
    }
    errors
}

impl<'a> Extension<'a> {
    fn read(file: &File<'a>, node: TomlValue<'a>, files: &[File<'a>]) -> Result<Self, Diagnostic> {
        let Some(own) = file.profile else {
            return Err(node.error("only a profile can extend another"));
        };
        let profiles = files.iter().filter_map(|file| file.profile);
        let profiles: BTreeSet<_> = profiles.chain([Profile::SEPA.name()]).collect();
        let others = profiles.into_iter().filter(|name| *name != own);
        let others: Vec<_> = others.map(|name| (name, name)).collect();
        let base = node.named("profile", &others)?;
        Ok(Self {
            ids: file.ids().collect(),
            node,
            own,
            base,
        })
    }

    /// Copies the base's rules with the severities that it gives them, but for the ids that the
    /// file has itself.
    fn apply(self, files: &[File], rules: &mut RuleSet) {
        let is_taken = |profile: &Option<String>, id: &str| {
            profile.as_deref() == Some(self.base) && !self.ids.contains(id)
        };
        let (mut entries, mut unchecked) = (rules.entries.clone(), rules.unchecked.clone());
        entries.retain(|it| is_taken(&it.profile, &it.id));
        unchecked.retain(|it| is_taken(&it.profile, &it.id));
        let is_base = |file: &&File| file.profile == Some(self.base) && !file.namespaces.is_empty();
        for file in files.iter().filter(is_base) {
            for entry in &mut entries {
                entry.severity = file.severity_of(&entry.id).unwrap_or(entry.severity);
            }
        }
        let profiles = entries.iter_mut().map(|it| &mut it.profile);
        for profile in profiles.chain(unchecked.iter_mut().map(|it| &mut it.profile)) {
            *profile = Some(self.own.to_owned());
        }
        rules.entries.extend(entries);
        rules.unchecked.extend(unchecked);
    }
}
