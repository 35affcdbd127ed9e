//! The wording of errors against the schema for schemas.

use super::Tag;
use super::grammar::{self, Context, Rule, Slot};
use super::values::Kind;
use crate::Diagnostic;

/// The refusal of a construct that only XSD 1.1 has.
pub fn of_1_1(construct: &str) -> Diagnostic {
    Diagnostic::error(format!("{construct} is XSD 1.1, which is not supported"))
}

/// The refusal of a construct of XSD 1.1 that can be loaded on request.
pub fn needs_1_1(construct: &str) -> Diagnostic {
    of_1_1(construct).with_help(
        "pass `--allow-xsd11`, or set `allow-xsd11 = true` in venetian.toml: \
         repeats in `xs:all` are then validated, and assertions are listed as not checked",
    )
}

pub fn invalid_value(name: &str, kind: Kind, value: &str) -> Diagnostic {
    if name == "substitutionGroup" && !value.is_empty() && Kind::QNames.admits(value) {
        return of_1_1("a `substitutionGroup` with several heads");
    }
    Diagnostic::error(format!(
        "`{value}` is not a valid `{name}`: expected {}",
        kind.expected()
    ))
}

pub fn unknown_attribute<'a>(
    found: roxmltree::Attribute,
    tag: Tag,
    context: Context,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let name = found.name();
    if found.namespace().is_some() {
        return Diagnostic::error(format!(
            "the attribute `{name}` must not have the XSD namespace's prefix"
        ));
    }
    if grammar::is_attribute_of_1_1(tag, name) {
        return of_1_1(&format!("`{name}` on {tag}"));
    }
    let role = match context.parent {
        Tag::Schema | Tag::Redefine if tag != Tag::Schema => format!("a top-level {tag}"),
        _ if context.has_ref && name != "ref" => format!("{tag} with `ref`"),
        _ => format!("this {tag}"),
    };
    Diagnostic::error(format!("the attribute `{name}` is not allowed on {role}"))
        .suggest(name, known)
}

pub fn describe(rule: &Rule) -> String {
    let slot = |slot: &Slot| {
        let name = |tag: &Tag| {
            if let Tag::Facet(_) = tag {
                "facet"
            } else {
                tag.name()
            }
        };
        let tags: Vec<_> = slot.tags.iter().filter(|tag| !tag.is_assertion()).collect();
        let names = tags.iter().map(|tag| name(tag)).collect::<Vec<_>>();
        let names = names.join(" | ");
        let count = match (slot.required, slot.repeats) {
            (true, false) => "",
            (true, true) => "+",
            (false, false) => "?",
            (false, true) => "*",
        };
        match tags.len() {
            0 => None,
            1 => Some(format!("{names}{count}")),
            _ => Some(format!("({names}){count}")),
        }
    };
    let slots: Vec<_> = rule.content.iter().filter_map(slot).collect();
    if slots.is_empty() {
        "it can hold only an annotation".into()
    } else {
        format!("its content is: {}", slots.join(", "))
    }
}
