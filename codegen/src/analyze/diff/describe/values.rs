//! What differs between two simple types.

use std::collections::{BTreeMap, BTreeSet};

use venetian_runtime::internal::datatype::{Bound, Variety};

use super::{Describer, Description, Origin, type_name};
use crate::analyze::diff::pair::{Form, Text, Topic};
use crate::analyze::diff::version::VersionFacts;
use crate::analyze::diff::view::SchemaView;
use crate::analyze::diff::{Kind, Side, text};
use crate::emit::notation;
use crate::graph::{Datatype, Literal, TypeId};

/// How many codes a message lists.
const CODES_SHOWN: usize = 12;

pub fn name(view: &SchemaView, text: Text) -> Option<String> {
    match text.form {
        Form::Typed(id) => type_name(view, Some(id)),
        _ => None,
    }
}

/// A type's base and facets as texts, by name. Facets that its built-in type implies are left out.
fn facts(datatype: &Datatype, with_codes: bool) -> BTreeMap<&'static str, String> {
    let all = |datatype: &Datatype| {
        let facets = datatype.facets();
        let number = |number: Option<u64>| number.map(|number| number.to_string());
        let bound = |bound: &Option<Bound>, inclusive| {
            bound
                .as_ref()
                .filter(|bound| bound.inclusive == inclusive)
                .map(|bound| bound.text.to_string())
        };
        let facts = [
            ("length", number(facets.length)),
            ("minLength", number(facets.min_length)),
            ("maxLength", number(facets.max_length)),
            ("totalDigits", number(facets.total_digits)),
            ("fractionDigits", number(facets.fraction_digits)),
            ("minInclusive", bound(&facets.min, true)),
            ("minExclusive", bound(&facets.min, false)),
            ("maxInclusive", bound(&facets.max, true)),
            ("maxExclusive", bound(&facets.max, false)),
            ("whiteSpace", Some(facets.white_space.name().to_owned())),
            ("pattern", patterns(datatype, None)),
        ];
        BTreeMap::from_iter(
            facts
                .into_iter()
                .filter_map(|(name, value)| Some((name, value?))),
        )
    };
    let mut facts = all(datatype);
    let base = match datatype.variety() {
        Variety::Atomic(builtin) => {
            let implied = all(&Datatype::builtin(*builtin));
            facts.retain(|name, value| implied.get(name) != Some(value));
            format!("xs:{}", builtin.name())
        }
        Variety::List(item) => format!("list of {}", summary(item, true)),
        Variety::Union(members) => {
            let members = members.iter().map(|member| summary(member, with_codes));
            format!("union of {}", Vec::from_iter(members).join(" and "))
        }
    };
    if !matches!(datatype.variety(), Variety::Atomic(_)) {
        facts.remove("whiteSpace");
    }
    facts.insert("base", base);
    if let Some(codes) = datatype
        .facets()
        .enumeration
        .as_ref()
        .filter(|_| with_codes)
    {
        facts.insert("codes", listed(&sorted(codes.literals().iter().cloned())));
    }
    facts
}

/// The patterns of the restriction steps, without those that the `other` type has too.
fn patterns(datatype: &Datatype, other: Option<&Datatype>) -> Option<String> {
    let steps = |datatype: &Datatype| {
        Vec::from_iter(
            datatype
                .facets()
                .patterns
                .iter()
                .map(|p| p.sources().join("|")),
        )
    };
    let (mut own, shared) = (steps(datatype), other.map(steps).unwrap_or_default());
    own.retain(|step| !shared.contains(step));
    (!own.is_empty()).then(|| own.join(" and "))
}

/// Whether a type with codes takes other values too.
fn is_open(datatype: &Datatype) -> bool {
    text::alternatives(datatype)
        .iter()
        .any(|member| member.facets().enumeration.is_none())
}

fn summary(datatype: &Datatype, with_codes: bool) -> String {
    let mut facts = facts(datatype, with_codes);
    let base = facts.remove("base").unwrap_or_default();
    let mut rest = Vec::from_iter(facts.iter().map(|(name, value)| format!("{name} {value}")));
    if !with_codes && datatype.facets().enumeration.is_some() {
        rest.push("listed codes".to_owned());
    }
    if rest.is_empty() {
        base
    } else {
        format!("{base} ({})", rest.join(", "))
    }
}

fn sorted(codes: impl Iterator<Item = Literal>) -> Vec<String> {
    Vec::from_iter(BTreeSet::from_iter(
        codes.map(|code| notation::expanded(&code)),
    ))
}

fn listed(codes: &[String]) -> String {
    let first = codes.iter().take(CODES_SHOWN);
    let first = Vec::from_iter(first.map(|code| notation::quoted(code))).join(", ");
    match codes.len().saturating_sub(CODES_SHOWN) {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

impl<'a> Describer<'a> {
    pub(super) fn values(&self, old: Text<'a>, new: Text<'a>) -> Vec<Description> {
        let datatype = |view: &'a SchemaView, text: Text| match text.form {
            Form::Typed(id) => view.datatype(id),
            _ => None,
        };
        let datatypes = [datatype(self.old, old), datatype(self.new, new)];
        let mut found = Vec::new();
        let [mut before, mut after] = [BTreeMap::new(), BTreeMap::new()];
        match datatypes {
            [Some(was), Some(is)] if self.forward.comparer().same(was, is) => {}
            [Some(was), Some(is)] => {
                let are_lists = !text::codes(was).is_empty() && !text::codes(is).is_empty();
                (before, after) = (facts(was, !are_lists), facts(is, !are_lists));
                if before.get("pattern") != after.get("pattern") {
                    for (facts, ours, theirs) in [(&mut before, was, is), (&mut after, is, was)] {
                        facts.remove("pattern");
                        facts.extend(patterns(ours, Some(theirs)).map(|own| ("pattern", own)));
                    }
                }
                if are_lists {
                    found.extend(self.codes(was, is));
                }
                if are_lists && is_open(was) != is_open(is) {
                    for (facts, datatype) in [(&mut before, was), (&mut after, is)] {
                        facts.remove("base");
                        facts.insert(
                            "code list",
                            if is_open(datatype) { "open" } else { "closed" }.into(),
                        );
                    }
                }
            }
            [was, is] => {
                let content = |datatype: Option<&_>, text: Text| match (datatype, text.form) {
                    (Some(datatype), _) => summary(std::sync::Arc::as_ref(datatype), true),
                    (_, Form::Any) => "any".to_owned(),
                    _ => "none".to_owned(),
                };
                before.insert("text", content(was, old));
                after.insert("text", content(is, new));
            }
        }
        for (facts, text, side) in [(&mut before, old, Side::Old), (&mut after, new, Side::New)] {
            if let Some(constraint) = text.constraint {
                let swapped = (side == Side::Old).then(|| self.swap.literal(&constraint.value));
                let value = notation::literal(swapped.as_ref().unwrap_or(&constraint.value));
                facts.insert(
                    if constraint.fixed {
                        "fixed value"
                    } else {
                        "default"
                    },
                    value,
                );
            }
        }
        let names = BTreeSet::from_iter(before.keys().chain(after.keys()));
        let differences =
            names
                .into_iter()
                .filter_map(|name| match (before.get(name), after.get(name)) {
                    (was, is) if was == is => None,
                    (Some(was), Some(is)) => Some(format!("{name} {was} → {is}")),
                    (_, Some(is)) => Some(format!("{name} {is} added")),
                    (was, None) => Some(format!("{name} {} removed", was?)),
                });
        let message = Vec::from_iter(differences).join("; ");
        if !message.is_empty() {
            let cosmetic = before.get("default") == after.get("default");
            let version_facts = VersionFacts {
                cosmetic,
                ..VersionFacts::default()
            };
            found.push(Description {
                version_facts,
                ..Description::new(Topic::Values, Kind::Values, message)
            });
        }
        if let (Form::Typed(was), Form::Typed(is)) = (old.form, new.form) {
            let origin = if old.constraint == new.constraint {
                self.origin(was, is)
            } else {
                Origin::Declarations(Some(was.0), Some(is.0))
            };
            for change in &mut found {
                change.origin = origin;
            }
        }
        found
    }

    /// The types themselves, or the bases from which they inherit all that differs.
    fn origin(&self, old: TypeId, new: TypeId) -> Origin {
        let mut steps = self.old.ancestors(old).zip(self.new.ancestors(new));
        let own_difference = steps.find(|(old, new)| {
            let (was, is) = (&self.old[*old], &self.new[*new]);
            let is_own = |view: &SchemaView, id: TypeId| {
                id != TypeId::ANY && id.builtin().is_none() && view[id].name.is_some()
            };
            !is_own(self.old, was.base)
                || !is_own(self.new, is.base)
                || was.simple().map(|s| &s.facets) != is.simple().map(|s| &s.facets)
        });
        let (old, new) = own_difference.unwrap_or((old, new));
        Origin::Types(Some(old), Some(new))
    }

    fn codes(&self, was: &Datatype, is: &Datatype) -> impl Iterator<Item = Description> {
        let before = sorted(
            text::codes(was)
                .into_iter()
                .map(|code| self.swap.literal(code)),
        );
        let after = sorted(text::codes(is).into_iter().cloned());
        let lacking = |ours: &[String], theirs: &[String]| {
            Vec::from_iter(
                ours.iter()
                    .filter(|code| theirs.binary_search(code).is_err())
                    .cloned(),
            )
        };
        let groups = [
            (
                Side::Old,
                Kind::CodesRemoved,
                "removed",
                lacking(&before, &after),
            ),
            (
                Side::New,
                Kind::CodesAdded,
                "added",
                lacking(&after, &before),
            ),
        ];
        groups
            .into_iter()
            .filter(|(.., names)| !names.is_empty())
            .map(|(side, kind, verb, names)| {
                let message = format!(
                    "{} {verb}: {}",
                    if names.len() == 1 { "code" } else { "codes" },
                    listed(&names)
                );
                Description {
                    names,
                    ..Description::new(Topic::Codes(side), kind, message)
                }
            })
    }
}
