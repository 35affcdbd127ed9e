//! What stops code written against one API from compiling against another.

use std::collections::{HashMap, HashSet};

use super::{Api, Entry, Member, ModuleEntry};

/// One break.
#[derive(Clone, Debug)]
pub struct Difference<'a> {
    pub subject: Subject<'a>,
    pub message: String,
}

/// What a break is about. An entry goes by its number in the old API.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'a> {
    /// What the settings give to all types.
    Extra,
    Module(&'a ModuleEntry),
    /// A whole entry, or one of its members.
    Entry(usize, Option<&'a Member>),
    /// The order in which an entry's `new` takes its parameters.
    Parameters(usize),
}

/// The breaks, in the order of their messages. Entries are paired by their paths.
pub fn compare<'a>(old: &'a Api, new: &'a Api) -> Vec<Difference<'a>> {
    let modules: HashSet<&str> = new.modules.iter().map(|it| it.name.as_str()).collect();
    let lost_modules = (old.modules.iter())
        .filter(|module| !modules.contains(module.name.as_str()))
        .map(|module| Difference {
            subject: Subject::Module(module),
            message: format!("the module `{}` is gone", module.name),
        });
    let lost_extras = (old.extras.difference(&new.extras)).map(|extra| Difference {
        subject: Subject::Extra,
        message: format!("the types no longer have `{extra}`"),
    });
    let mut differences = Vec::from_iter(lost_modules.chain(lost_extras));
    let by_path: HashMap<&str, &Entry> = (new.entries.iter())
        .map(|entry| (entry.path.as_str(), entry))
        .collect();
    for (number, entry) in old.entries.iter().enumerate() {
        let path = entry.path.as_str();
        let successor = by_path.get(path);
        if successor.is_some_and(|successor| reorders_parameters(entry, successor)) {
            differences.push(Difference {
                subject: Subject::Parameters(number),
                message: format!("`{path}` takes the parameters of `new` in another order"),
            });
        }
        let changes = match successor {
            Some(successor) => compare_entries(entry, successor),
            None if modules.contains(entry.module_and_name().0) => vec![(None, "is gone".into())],
            None => Vec::new(),
        };
        differences.extend(changes.into_iter().map(|(member, change)| Difference {
            subject: Subject::Entry(number, member),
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
type Change<'a> = (Option<&'a Member>, String);

fn compare_entries<'a>(old: &'a Entry, new: &'a Entry) -> Vec<Change<'a>> {
    if old.document && !new.document {
        return vec![(None, "is no longer a document".into())];
    }
    if old.shape != new.shape {
        return vec![(None, format!("changes from {} to {}", old.shape, new.shape))];
    }
    let successors: HashMap<&str, &Member> = (new.members.iter().chain(&new.accessors))
        .map(|member| (member.name.as_str(), member))
        .collect();
    let mut changes = Vec::new();
    for member in old.members.iter().chain(&old.accessors) {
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
    changes
}

/// Whether the parameters that both have come in another order.
fn reorders_parameters(old: &Entry, new: &Entry) -> bool {
    let [before, after] =
        [old, new].map(|entry| HashSet::<&str>::from_iter(parameter_names(entry)));
    let kept = parameter_names(old).filter(|name| after.contains(name));
    !kept.eq(parameter_names(new).filter(|name| before.contains(name)))
}

fn parameter_names(entry: &Entry) -> impl Iterator<Item = &str> {
    let required = entry.members.iter().filter(|member| member.required);
    required.map(|member| member.name.as_str())
}
