//! Texts: their types, their default and fixed values, and their part in references and keys.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use venetian_runtime::internal::datatype::{Reference, Variety};

use super::elements::is_fixed;
use super::{Attempt, HarmlessIf, Walk};
use crate::Code;
use crate::analyze::diff::pair::{Form, Text, Topic};
use crate::analyze::diff::sketch::Sketch;
use crate::analyze::diff::text::{self, Comparer, accepts};
use crate::analyze::diff::view::{KeyRole, SchemaView};
use crate::analyze::diff::{Direction, UndecidedReason};
use crate::analyze::sample::{Texts, pinned};
use crate::graph::{Builtin, Datatype, Facet, FacetKind, Literal};

pub(super) const REFERENCE_CODES: &[Code] =
    &[Code::Duplicate, Code::DanglingReference, Code::KeyField];

/// How many values are tried in search of one that both sides accept.
const TRIES: usize = 24;

/// Restricts the base by these facets. If they are not legal for it, the error holds the base,
/// which accepts more.
fn restricted(
    base: Arc<Datatype>,
    kind: FacetKind,
    values: Vec<Literal>,
) -> Result<Arc<Datatype>, Arc<Datatype>> {
    let facets = values.into_iter().map(|value| Facet {
        kind,
        value,
        fixed: false,
    });
    Datatype::restrict(&base, &Vec::from_iter(facets)).map_err(|_| base)
}

fn no_text(builtin: Builtin) -> Arc<Datatype> {
    restricted(
        Datatype::builtin(builtin),
        FacetKind::Length,
        vec!["0".into()],
    )
    .unwrap_or_else(|base| base)
}

/// The type of the texts that a document can write out, leaving defaults aside. There is none if
/// the type that `xsi:type` names cannot hold the element's fixed value.
///
/// Where the type cannot be made, the error keeps that from passing for "there is no such text".
fn try_datatype(view: &SchemaView, text: Text) -> Result<Option<Arc<Datatype>>, UndecidedReason> {
    let base = match text.form {
        Form::Typed(id) if id.builtin() != Some(Builtin::AnySimpleType) => {
            Arc::clone(view.datatype(id).ok_or(UndecidedReason::Values)?)
        }
        Form::Typed(_) | Form::Any => Datatype::builtin(Builtin::String),
        Form::Blank => no_text(Builtin::Token),
        Form::Empty => no_text(Builtin::String),
    };
    let Some(fixed) = text.constraint.filter(|constraint| constraint.fixed) else {
        return Ok(Some(base));
    };
    if !accepts(&base, &fixed.value) {
        return Ok(None);
    }
    let (kind, value) = match (base.variety(), fixed.value.text.trim_ascii()) {
        (Variety::Atomic(Builtin::Boolean), "true" | "1") => (FacetKind::Pattern, "true|1".into()),
        (Variety::Atomic(Builtin::Boolean), _) => (FacetKind::Pattern, "false|0".into()),
        _ => (FacetKind::Enumeration, fixed.value.clone()),
    };
    let only = restricted(base, kind, vec![value]).map_err(|_| UndecidedReason::Values)?;
    Ok(Some(only))
}

/// Like [`try_datatype`], for callers that conclude nothing from `None`.
pub fn datatype(view: &SchemaView, text: Text) -> Option<Arc<Datatype>> {
    try_datatype(view, text).ok().flatten()
}

/// Values of the source that the target accepts too, the plainest first.
pub fn common_values<'d>(
    comparer: &'d Comparer,
    ours: &'d Datatype,
    theirs: &'d Datatype,
) -> impl Iterator<Item = Literal> + 'd {
    let mut texts = Texts::new(0);
    let is_common = |value: &Literal| accepts(ours, value) && comparer.admits(theirs, value);
    let turns = (0..TRIES).map(move |turn| (if turn % 2 == 0 { ours } else { theirs }, turn < 2));
    let sampled = turns.filter_map(move |(datatype, plain)| texts.value(datatype, plain));
    sampled
        .chain(text::codes(ours).into_iter().cloned())
        .filter(is_common)
}

/// The value that an empty text stands for. A default may not suit the element's `xsi:type`.
fn when_empty(text: Text) -> Literal {
    let default = text.constraint.filter(|_| text.fills_empty);
    default.map_or_else(Literal::default, |default| default.value.clone())
}

impl Direction<'_> {
    /// Whether the two have the same default or fixed value, or none.
    fn same_constraint(&self, ours: Text, theirs: Text) -> bool {
        let swapped = ours
            .constraint
            .map(|constraint| self.swap.literal(&constraint.value));
        swapped.as_ref() == theirs.constraint.map(|constraint| &constraint.value)
    }
}

impl<'a> Walk<'a> {
    pub(super) fn values(&mut self, ours: Text<'a>, theirs: Text<'a>) {
        let Direction { source, target, .. } = self.direction;
        let (inner, outer) = match (try_datatype(source, ours), try_datatype(target, theirs)) {
            (Ok(None), _) => return,
            (Ok(Some(inner)), Ok(Some(outer))) => (inner, outer),
            (Ok(Some(_)), Ok(None)) => return self.report(Topic::Values, Ok(Sketch::default())),
            (Err(reason), _) | (_, Err(reason)) => return self.report(Topic::Values, Err(reason)),
        };
        let takes_empty = accepts(&outer, &when_empty(theirs));
        if (ours.fills_empty || theirs.fills_empty)
            && accepts(&inner, &when_empty(ours))
            && !takes_empty
        {
            self.report(Topic::Values, Ok(Sketch::text(Literal::default())));
        }
        let theirs_fills = theirs.fills_empty && takes_empty;
        let mut accepted = vec![Arc::clone(&outer)];
        if theirs_fills {
            accepted.push(no_text(Builtin::String));
        }
        let comparer = self.direction.comparer();
        // Lost codes are reported as a change of their own, so they are left out of the comparison
        // that follows.
        let (mut rest, mut topic) = (Some(Arc::clone(&inner)), Topic::Values);
        if !is_fixed(ours) && !is_fixed(theirs) && !comparer.same(&inner, &outer) {
            let (lost, kept) = self.part_codes(&inner, &outer, theirs_fills);
            let only = |codes| restricted(Arc::clone(&inner), FacetKind::Enumeration, codes);
            match inner.facets().enumeration {
                _ if lost.is_empty() && loses_respelt_code(&inner, &outer) => {
                    topic = Topic::Codes(self.direction.side);
                }
                _ if lost.is_empty() => {}
                Some(_) => rest = (!kept.is_empty()).then(|| only(kept).unwrap_or_else(|all| all)),
                None => accepted.extend(only(lost).ok()),
            }
        }
        let accepted = match accepted.len() {
            1 => Arc::clone(&outer),
            _ => Datatype::union(accepted),
        };
        if let Some(outcome) = rest.and_then(|rest| comparer.compare(&rest, &accepted).transpose())
        {
            return self.report(topic, outcome.map(Sketch::text));
        }
        let same_default = self.direction.same_constraint(ours, theirs);
        let is_typed = |text: Text| matches!(text.form, Form::Typed(_));
        if self.visit().key_role != KeyRole::No && is_typed(ours) != is_typed(theirs) {
            // Only a typed value can be a field.
            let value = common_values(&comparer, &inner, &outer)
                .next()
                .unwrap_or_default();
            let text = || Sketch::text(value.clone());
            let attempts = vec![Attempt::One(text()), Attempt::Twins(text(), text())];
            self.suspect(
                Topic::Values,
                attempts,
                REFERENCE_CODES,
                UndecidedReason::Identity,
            );
        }
        if !same_default || !comparer.same(&inner, &outer) {
            self.meanings(
                &inner,
                &outer,
                (!same_default).then_some(ours.fills_empty || theirs.fills_empty),
            );
        }
    }

    /// Splits the source's codes into those that the target rejects and those that it keeps, and
    /// reports the first rejected one.
    fn part_codes(
        &mut self,
        inner: &Datatype,
        outer: &Datatype,
        fills_empty: bool,
    ) -> (Vec<Literal>, Vec<Literal>) {
        let (comparer, is_list) = (self.direction.comparer(), !text::codes(outer).is_empty());
        let codes = text::codes(inner)
            .into_iter()
            .filter(|code| accepts(inner, code))
            .cloned();
        let (lost, kept): (Vec<_>, _) = codes.partition(|code| {
            is_list && !comparer.admits(outer, code) && !(fills_empty && code.text.is_empty())
        });
        if let Some(code) = lost.first() {
            self.report(
                Topic::Codes(self.direction.side),
                Ok(Sketch::text(pinned(inner, code))),
            );
        }
        (lost, kept)
    }

    /// Suspects breaks of IDs and keys, for which a text that both sides accept can still mean
    /// something else. `new_default` is set if the default has changed, and is true if it is an
    /// element's.
    fn meanings(&mut self, inner: &Datatype, outer: &Datatype, new_default: Option<bool>) {
        let comparer = self.direction.comparer();
        let same_values = comparer.same_values(inner, outer);
        let is_atomic = |datatype: &Datatype| !matches!(datatype.variety(), Variety::Union(_));
        let steady = same_values && new_default.is_none() && is_atomic(inner) && is_atomic(outer);
        let held = |reference| (text::holds(inner, reference), text::holds(outer, reference));
        let gains = |reference| held(reference).1 && !(held(reference).0 && steady);
        if gains(Reference::Entity) {
            self.report(Topic::Values, Err(UndecidedReason::Entity));
        }
        let loses_id = held(Reference::Id).0 && !(held(Reference::Id).1 && steady);
        let rekeyed =
            self.visit().key_role != KeyRole::No && (!same_values || new_default.is_some());
        if !(gains(Reference::Id) || gains(Reference::IdRef) || loses_id || rekeyed) {
            return;
        }
        let value = common_values(&comparer, inner, outer)
            .next()
            .unwrap_or_default();
        let text = || Sketch::text(value.clone());
        if loses_id {
            let attempts = vec![Attempt::Referenced(text())];
            self.suspect(
                Topic::Values,
                attempts,
                &[Code::DanglingReference],
                UndecidedReason::Identity,
            );
            self.harmless_if(HarmlessIf::NoReferences);
        }
        if !(gains(Reference::Id) || gains(Reference::IdRef) || rekeyed) {
            return;
        }
        let mut attempts = vec![Attempt::One(text()), Attempt::Twins(text(), text())];
        let meaning = |datatype: &Datatype, text: &Literal| {
            datatype.value(&datatype.normalize(&text.text), text).ok()
        };
        let respelt = text::neighbours(&value).into_iter().filter(|other| {
            let equal = |datatype| meaning(datatype, other) == meaning(datatype, &value);
            accepts(inner, other) && equal(inner) != equal(outer)
        });
        attempts.extend(
            respelt
                .take(2)
                .map(|other| Attempt::Twins(text(), Sketch::text(other))),
        );
        if let Some(of_element) = new_default {
            let absent = || Sketch {
                text: of_element.then(Literal::default),
                ..Sketch::default()
            };
            attempts.extend([Attempt::One(absent()), Attempt::Twins(absent(), absent())]);
        }
        self.suspect(
            Topic::Values,
            attempts,
            REFERENCE_CODES,
            UndecidedReason::Identity,
        );
        if new_default.is_none() && !outer.holds_references() && tells_more_apart(inner, outer) {
            self.harmless_if(HarmlessIf::UniformKeys);
        }
    }
}

/// Whether `outer` lacks a code of `inner` that the patterns of `inner` accept only in another
/// spelling than the listed one.
fn loses_respelt_code(inner: &Datatype, outer: &Datatype) -> bool {
    let kept = FxHashSet::from_iter(text::codes(outer));
    let is_lost = |code: &Literal| !kept.contains(code) && !accepts(inner, code);
    !kept.is_empty() && !text::is_string(inner) && text::codes(inner).into_iter().any(is_lost)
}

/// Whether any two texts that are equal as values of `outer` are equal as values of `inner` too.
fn tells_more_apart(inner: &Datatype, outer: &Datatype) -> bool {
    text::is_string(outer) && outer.white_space() <= inner.white_space() && !inner.holds_qnames()
}
