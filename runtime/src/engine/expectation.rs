//! Words for what a content model expected.

use crate::plan::{Automaton, Cursor, ElementDecl, NamespaceConstraint, Plan, Wildcard};
use crate::xml::Tag;

/// How many alternatives a message lists.
const LISTED: usize = 16;

pub(super) struct Expected {
    pub text: String,
    /// Whether one of the alternatives differs from the tag only by its namespace.
    namesake: bool,
}

/// What may come next. Names show their namespace only where it differs from the tag's.
pub(super) fn describe_open(plan: &Plan, automaton: &Automaton, cursor: &Cursor, tag: Option<&Tag>) -> Expected {
    let mut alternatives: Vec<String> = Vec::new();
    let mut namesake = false;
    for transition in cursor.open(automaton, plan) {
        let wildcard = &automaton.slots[transition.slot as usize].wildcard;
        let alternative = match (transition.element.map(|e| plan.element(e)), wildcard) {
            (Some(element), _) if element.is_abstract => continue,
            (Some(element), _) if tag.is_some_and(|tag| tag.local == element.name.local()) => {
                namesake = true;
                qualified(element.name.namespace(), element.name.local())
            }
            (Some(element), _) => element.name.local().to_owned(),
            (None, Some(wildcard)) => describe_wildcard(wildcard),
            (None, None) => continue,
        };
        if alternatives.len() <= LISTED && !alternatives.contains(&alternative) {
            alternatives.push(alternative);
        }
    }
    if cursor.accepts(automaton, plan) {
        alternatives.push("no more elements".into());
    }
    Expected {
        text: one_of(alternatives),
        namesake,
    }
}

/// The tag's name, with its namespace if that may be what is wrong.
pub(super) fn describe_name(tag: &Tag, expected: &Expected) -> String {
    match expected.namesake || tag.namespace == crate::xml::NamespaceId::UNKNOWN {
        true => qualified(tag.uri(), tag.local),
        false => tag.local.to_owned(),
    }
}

/// The likely reason that a root has no declaration, and the roots that would do.
pub(super) fn describe_roots(plan: &Plan, tag: &Tag) -> (&'static str, String) {
    let roots = || plan.elements.iter().filter(|e| e.is_global && !e.is_abstract);
    let name = |element: &ElementDecl| qualified(element.name.namespace(), element.name.local());
    let namesakes: Vec<String> = roots().filter(|e| e.name.local() == tag.local).map(name).collect();
    if !namesakes.is_empty() {
        return ("the root is in another namespace, so this is another message or version", one_of(namesakes));
    }
    let problem = match tag.local.eq_ignore_ascii_case("html") {
        true => "this is an HTML page, perhaps an error page saved in place of the document",
        false => "undeclared root element",
    };
    (problem, one_of(roots().take(LISTED + 1).map(name).collect()))
}

pub(super) fn qualified(namespace: &str, local: &str) -> String {
    match namespace {
        "" => format!("{local} in no namespace"),
        _ => format!("{{{namespace}}}{local}"),
    }
}

fn describe_wildcard(wildcard: &Wildcard) -> String {
    match &wildcard.namespaces {
        NamespaceConstraint::Any => "any element".into(),
        NamespaceConstraint::Other(own) if own.is_empty() => "an element of any namespace".into(),
        NamespaceConstraint::Other(own) => format!("an element of a namespace other than {own}"),
        NamespaceConstraint::Only(namespaces) => {
            let names = namespaces.iter().map(|uri| if uri.is_empty() { "no namespace" } else { uri });
            format!("an element of {}", one_of(names.map(String::from).collect()))
        }
    }
}

/// "a, b or c".
pub(super) fn one_of(mut alternatives: Vec<String>) -> String {
    if alternatives.len() > LISTED {
        alternatives.truncate(LISTED);
        alternatives.push("another".into());
    }
    match alternatives.split_last() {
        None => "nothing".into(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
    }
}
