//! Cuts messages, with all that they need, out of a file and its includes.

use std::collections::{BTreeMap, BTreeSet};

use crate::Diagnostic;
use crate::graph::Graph;
use crate::read::iso20022::library::Scope;
use crate::read::iso20022::lower::Lowerer;
use crate::read::iso20022::model::Model;
use crate::read::iso20022::problems::Problems;

/// The file's wanted messages and their types; with `all_types`, its other types too.
pub(super) fn extract(
    scope: &Scope,
    wanted: impl Fn(&str) -> bool,
    all_types: bool,
    problems: &mut Problems,
) -> Model {
    let own = scope.own();
    let messages: Vec<_> = own
        .messages
        .iter()
        .filter(|message| wanted(&message.id))
        .collect();
    let mut lowerer = Lowerer::new(scope, problems);
    for message in &messages {
        lowerer.message(&mut Graph::default(), message);
    }
    lowerer.check_unreached();
    let unreached: Vec<_> = lowerer.unreached().map(str::to_owned).collect();
    let broken = broken(scope, &unreached);

    let mut pending: Vec<&str> = messages
        .iter()
        .flat_map(|message| message.references())
        .collect();
    pending.extend(
        own.dictionary
            .keys()
            .map(String::as_str)
            .filter(|_| all_types),
    );
    let mut dictionary = BTreeMap::new();
    while let Some(name) = pending.pop() {
        let Some((key, definition)) = scope.definition(name) else {
            continue;
        };
        if broken.contains(key) {
            let text =
                format!("`{key}` is left out: it is incomplete or illegal, and no message uses it");
            problems.add(&definition.place, Diagnostic::warning(text));
        } else if !dictionary.contains_key(key) {
            pending.extend(definition.references());
            dictionary.insert(key.to_owned(), definition.clone());
        }
    }
    Model {
        release: scope.release().map(str::to_owned),
        date: scope.date(),
        messages: messages.into_iter().cloned().collect(),
        dictionary,
        ..Model::default()
    }
}

/// Those of the definitions that have an error, or hold one that has.
fn broken<'a>(scope: &Scope<'a>, keys: &'a [String]) -> BTreeSet<&'a str> {
    let mut ignored = Problems::silent();
    let mut lowerer = Lowerer::new(scope, &mut ignored);
    let mut pending: Vec<_> = keys
        .iter()
        .map(String::as_str)
        .filter(|key| !lowerer.check(key))
        .collect();
    let mut users = BTreeMap::<_, Vec<_>>::new();
    for (key, definition) in keys.iter().filter_map(|key| scope.definition(key)) {
        for used in definition.shape.types() {
            users.entry(used).or_default().push(key);
        }
    }
    let mut broken = BTreeSet::new();
    while let Some(key) = pending.pop() {
        if broken.insert(key) {
            pending.extend(users.get(key).into_iter().flatten());
        }
    }
    broken
}
