//! What stops code written against one API from compiling against another.

use std::collections::{HashMap, HashSet};

use super::{Api, Entry, Member};

/// One break.
#[derive(Clone, Debug)]
pub struct Difference<'a> {
    /// The number of the old entry that it is about.
    pub entry: Option<usize>,
    pub member: Option<&'a Member>,
    pub message: String,
}

/// The breaks, in the order of their messages. Entries are paired by their paths.
pub fn compare<'a>(old: &'a Api, new: &'a Api) -> Vec<Difference<'a>> {
    let modules: HashSet<&str> = new.modules.iter().map(|it| it.name.as_str()).collect();
    let lost_modules = (old.modules.iter())
        .filter(|module| !modules.contains(module.name.as_str()))
        .map(|module| format!("the module `{}` is gone", module.name));
    let lost_extras = (old.extras.difference(&new.extras))
        .map(|extra| format!("the types no longer have `{extra}`"));
    let general = lost_modules.chain(lost_extras).map(|message| Difference {
        entry: None,
        member: None,
        message,
    });
    let mut differences: Vec<_> = general.collect();
    let by_path: HashMap<&str, &Entry> = (new.entries.iter())
        .map(|entry| (entry.path.as_str(), entry))
        .collect();
    for (number, entry) in old.entries.iter().enumerate() {
        let path = entry.path.as_str();
        let changes = match by_path.get(path) {
            Some(successor) => compare_entries(entry, successor),
            None if modules.contains(entry.module_and_name().0) => vec![(None, "is gone".into())],
            None => Vec::new(),
        };
        differences.extend(changes.into_iter().map(|(member, change)| Difference {
            entry: Some(number),
            member,
            message: match member {
                Some(member) => format!("`{path}::{}` {change}", member.name),
                None => format!("`{path}` {change}"),
            },
        }));
    }
    differences.sort_by(|a, b| a.message.cmp(&b.message));
    differences
}

/// The member that changes, if it is not the whole entry, and the rest of a sentence about it.
pub type Change<'a> = (Option<&'a Member>, String);

/// How two entries differ, whatever they are called.
pub fn compare_entries<'a>(old: &'a Entry, new: &'a Entry) -> Vec<Change<'a>> {
    if old.document && !new.document {
        return vec![(None, "is no longer a document".into())];
    }
    if old.shape != new.shape {
        return vec![(None, format!("changes from {} to {}", old.shape, new.shape))];
    }
    let successors: HashMap<&str, &Member> = (new.members.iter())
        .map(|member| (member.name.as_str(), member))
        .collect();
    let mut changes = Vec::new();
    for member in &old.members {
        let change = match successors.get(member.name.as_str()) {
            None => "is gone".into(),
            Some(next) if next.ty != member.ty => {
                format!("changes from `{}` to `{}`", member.ty, next.ty)
            }
            Some(next) if next.xml != member.xml => "now stands for something else".into(),
            Some(_) => continue,
        };
        changes.push((Some(member), change));
    }
    let known: HashSet<&str> = parameter_names(old).collect();
    for member in &new.members {
        if member.required && !known.contains(member.name.as_str()) {
            changes.push((Some(member), "is a new parameter of `new`".into()));
        }
    }
    if changes.is_empty() && !parameter_names(old).eq(parameter_names(new)) {
        let change = "takes the parameters of `new` in another order";
        changes.push((None, change.into()));
    }
    changes
}

fn parameter_names(entry: &Entry) -> impl Iterator<Item = &str> {
    let required = entry.members.iter().filter(|member| member.required);
    required.map(|member| member.name.as_str())
}
