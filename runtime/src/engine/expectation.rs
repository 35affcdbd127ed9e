//! Words for what a content model expected.

use crate::plan::{Automaton, Cursor, NamespaceConstraint, Plan, Wildcard};
use crate::violation::qualified;
use crate::xml::Tag;
use crate::{Code, Name, Violation};

/// How many alternatives a message lists.
const LISTED: usize = 16;

pub(super) struct Expected {
    pub text: String,
    /// Whether one of the alternatives differs from the tag only by its namespace.
    namesake: bool,
}

/// What may come next. Names show their namespace only where it differs from the tag's.
pub(super) fn describe_open(
    plan: &Plan,
    automaton: &Automaton,
    cursor: &Cursor,
    tag: Option<&Tag>,
) -> Expected {
    let mut alternatives: Vec<String> = Vec::new();
    let mut namesake = false;
    for target in cursor.open(automaton, plan) {
        let wildcard = &automaton.slots[target.slot as usize].wildcard;
        let alternative = match (target.element.map(|e| plan.element(e)), wildcard) {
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
    if expected.namesake || tag.namespace == crate::xml::NamespaceId::UNKNOWN {
        qualified(tag.uri(), tag.local)
    } else {
        tag.local.to_owned()
    }
}

/// The error for a root that is none of `roots`, with its likely cause.
pub(crate) fn undeclared_root(roots: &[Name], tag: &Tag) -> Violation {
    let namesakes: Vec<&Name> = roots
        .iter()
        .filter(|root| root.local() == tag.local)
        .collect();
    let (problem, expected) = if !namesakes.is_empty() {
        (
            "the root is in another namespace, so this is another message or version",
            namesakes,
        )
    } else if tag.local.eq_ignore_ascii_case("html") {
        (
            "this is an HTML page, perhaps an error page saved in place of the document",
            roots.iter().collect(),
        )
    } else {
        ("undeclared root element", roots.iter().collect())
    };
    let expected = expected
        .iter()
        .map(|root| qualified(root.namespace(), root.local()));
    Violation::mismatch(
        Code::UndeclaredElement,
        problem,
        qualified(tag.uri(), tag.local),
        one_of(expected.collect()),
    )
}

fn describe_wildcard(wildcard: &Wildcard) -> String {
    match &wildcard.namespaces {
        NamespaceConstraint::Any => "any element".into(),
        NamespaceConstraint::Other(own) if own.is_empty() => "an element of any namespace".into(),
        NamespaceConstraint::Other(own) => format!("an element of a namespace other than {own}"),
        NamespaceConstraint::Only(namespaces) => {
            let names = namespaces
                .iter()
                .map(|uri| if uri.is_empty() { "no namespace" } else { uri });
            format!(
                "an element of {}",
                one_of(names.map(String::from).collect())
            )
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
