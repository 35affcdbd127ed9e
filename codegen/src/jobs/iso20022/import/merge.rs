//! Joins models. Equal types become one, and same-named types that differ stay apart.

use std::collections::BTreeMap;

use crate::read::iso20022::model::{
    Constraint, Definition, Element, Expression, Model, Shape, TypeRef,
};
use crate::read::iso20022::problems::Problems;

/// The new keys of the incoming types whose own are taken.
type Renames = BTreeMap<String, String>;

pub(super) fn merge(whole: &mut Model, part: Model, problems: &mut Problems) {
    let renames = renames(whole, &part);
    for (key, definition) in part.dictionary {
        let (key, definition) = renamed(key, definition, &renames);
        whole.dictionary.entry(key).or_insert(definition);
    }
    for mut message in part.messages {
        rename_uses(
            &mut message.body.elements,
            &mut message.constraints,
            &renames,
        );
        match whole.messages.iter().find(|other| other.id == message.id) {
            None => whole.messages.push(message),
            Some(other) if *other == message => {}
            Some(_) => {
                let text = format!(
                    "the sources define the message `{}` in two ways",
                    message.id
                );
                problems.error(&message.place, text);
            }
        }
    }
    whole.release = whole.release.take().or(part.release);
    whole.date = whole.date.or(part.date);
}

/// Renaming a type changes those that hold it, so this goes on until nothing clashes.
fn renames(whole: &Model, part: &Model) -> Renames {
    let mut renames = Renames::new();
    let mut numbers = BTreeMap::new();
    loop {
        let clashes = part.dictionary.iter().filter(|(key, definition)| {
            let taken = whole.dictionary.get(renames.get(*key).unwrap_or(key));
            taken.is_some_and(|taken| {
                *taken != renamed((*key).clone(), (*definition).clone(), &renames).1
            })
        });
        let clashes: Vec<_> = clashes.map(|(key, _)| key).collect();
        if clashes.is_empty() {
            return renames;
        }
        for key in clashes {
            let number = numbers.entry(key).or_insert(1u64);
            let free = loop {
                *number += 1;
                let candidate = format!("{key}_{number}");
                if !part.dictionary.contains_key(&candidate) {
                    break candidate;
                }
            };
            renames.insert(key.clone(), free);
        }
    }
}

fn renamed(mut key: String, mut definition: Definition, renames: &Renames) -> (String, Definition) {
    if renames.contains_key(&key) {
        definition.xsd_name.get_or_insert_with(|| key.clone());
        rename(&mut key, renames);
    }
    rename_uses(
        definition.shape.elements_mut(),
        &mut definition.constraints,
        renames,
    );
    if let Shape::Datatype(datatype) = &mut definition.shape
        && let Some(currency) = &mut datatype.currency
    {
        rename(currency, renames);
    }
    (key, definition)
}

fn rename_uses(elements: &mut [Element], constraints: &mut [Constraint], renames: &Renames) {
    for element in elements {
        if let TypeRef::Named(name) = &mut element.ty {
            rename(name, renames);
        }
    }
    for constraint in constraints {
        let Some(Expression::Rule { when, must }) = &mut constraint.expression else {
            continue;
        };
        let conditions = when
            .iter_mut()
            .chain([must])
            .flat_map(|clause| &mut clause.conditions);
        let lists = conditions.filter(|condition| condition.operator.takes_list());
        lists
            .filter_map(|condition| condition.right.as_mut())
            .for_each(|name| rename(name, renames));
    }
}

fn rename(name: &mut String, renames: &Renames) {
    if let Some(new) = renames.get(name) {
        name.clone_from(new);
    }
}
