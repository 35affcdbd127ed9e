//! Attributes, declared or admitted by a wildcard.

use std::collections::BTreeSet;

use venetian_runtime::internal::XSI_NAMESPACE;

use super::values::REFERENCE_CODES;
use super::{Attempt, Visit, Walk};
use crate::Name;
use crate::analyze::diff::model::unknown_names;
use crate::analyze::diff::pair::{Form, Pair, Topic};
use crate::analyze::diff::sketch::{Sketch, Step};
use crate::analyze::diff::view::{Admitted, ElementType, KeyRole};
use crate::analyze::diff::{Direction, NamespaceSwap, UndecidedReason};

impl<'a> Walk<'a> {
    pub(super) fn attributes(&mut self, ours: ElementType, theirs: ElementType) {
        let Direction {
            source,
            target,
            swap,
            ..
        } = self.direction;
        let mut names = BTreeSet::new();
        names.extend(
            source
                .uses(ours)
                .iter()
                .map(|usage| source[usage.attribute].name.clone()),
        );
        names.extend(
            target
                .uses(theirs)
                .iter()
                .map(|usage| swap.attribute(&target[usage.attribute].name)),
        );
        let mut unknown = Vec::new();
        if let Some(wildcard) = source.attribute_wildcard(ours) {
            names.extend(source.global_attributes.keys().cloned());
            names.extend(
                target
                    .global_attributes
                    .keys()
                    .map(|name| swap.attribute(name)),
            );
            let wildcards = target
                .attribute_wildcard(theirs)
                .into_iter()
                .chain([wildcard]);
            unknown = unknown_names(&self.direction, wildcards, &names);
        }
        for name in unknown
            .into_iter()
            .chain(names)
            .filter(|name| name.namespace() != XSI_NAMESPACE)
        {
            let admitted = (
                source.attribute(ours, &name),
                target.attribute(theirs, &swap.attribute(&name)),
            );
            self.attribute(name, admitted.0, admitted.1);
        }
    }

    fn attribute(&mut self, name: Name, ours: Option<Admitted<'a>>, theirs: Option<Admitted<'a>>) {
        let Direction { target, swap, .. } = self.direction;
        let topic = Topic::Attribute(self.direction.in_new(&name, NamespaceSwap::attribute));
        let key_role = target.key_role(&swap.attribute(&name), true);
        let uses =
            [&ours, &theirs].map(|admitted| admitted.as_ref().and_then(|admitted| admitted.usage));
        let absent = || Sketch::without(name.clone());
        let default_matters = match uses {
            [ours, Some(theirs)] if theirs.required && !ours.is_some_and(|ours| ours.required) => {
                self.report(topic.clone(), Ok(absent()));
                false
            }
            // Only the target supplies a default, which then counts as a key value or reference.
            [None, Some(theirs)] if theirs.constraint.is_some() => {
                let datatype = target.datatype(target[theirs.attribute].ty);
                key_role != KeyRole::No
                    || datatype.is_some_and(|datatype| datatype.holds_references())
            }
            // A wildcard supplies no default, even if the declaration that it finds has one.
            [Some(ours), None] => {
                ours.constraint.is_some() && theirs.is_some() && key_role != KeyRole::No
            }
            _ => false,
        };
        if default_matters {
            let attempts = vec![Attempt::One(absent()), Attempt::Twins(absent(), absent())];
            self.suspect(
                topic.clone(),
                attempts,
                REFERENCE_CODES,
                UndecidedReason::Identity,
            );
        }
        match (ours, theirs) {
            (None, _) => {}
            (Some(_), None) => self.report(topic, Ok(Sketch::attribute(name, None))),
            (Some(ours), Some(theirs)) => {
                let part_of = match (ours.text.form == Form::Any, theirs.text.form == Form::Any) {
                    (true, true) => return,
                    (false, false) => None,
                    _ => Some(self.place(topic)),
                };
                let visit = Visit {
                    pair: Pair::Values(ours.text, theirs.text),
                    part_of,
                    key_role,
                };
                self.descend(
                    Step::Attribute(name),
                    visit,
                    uses.iter().all(Option::is_none),
                );
            }
        }
    }
}
