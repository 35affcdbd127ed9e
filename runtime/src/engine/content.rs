//! Closing an element, and checking values.

use std::borrow::Cow;

use super::attributes::attribute_step;
use super::recent::Place;
use super::{Holds, Validator};
use crate::datatype::{Checked, Datatype, ValueError};
use crate::plan::ValueConstraint;
use crate::violation::quoted;
use crate::xml::{Attribute, Prefixes};
use crate::{Code, Violation};

/// A valid, normalized value, with what its check found out.
pub struct Lexical<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) datatype: &'a Datatype,
    pub(crate) checked: Checked,
    pub(crate) prefixes: &'a dyn Prefixes,
}

impl<'p> Validator<'p> {
    /// Closes the innermost element. `text` is what stands directly before its end tag.
    /// Gives the value of simple content, if it is valid.
    #[inline(always)]
    pub fn end<'a>(&mut self, text: &'a str, prefixes: &'a dyn Prefixes) -> Option<Lexical<'a>>
    where
        'p: 'a,
    {
        if self.end_plain() {
            return None;
        }
        self.end_general(text, prefixes)
    }

    pub(super) fn end_general<'a>(
        &mut self,
        text: &'a str,
        prefixes: &'a dyn Prefixes,
    ) -> Option<Lexical<'a>>
    where
        'p: 'a,
    {
        let frame = self.top();
        let mut value = None;
        if frame.holds == Holds::Value {
            value = self.check_text(text, prefixes);
        } else if let Some(automaton) = frame.automaton {
            if !frame.cursor.accepts(automaton, self.plan) {
                self.incomplete(automaton);
            }
            if self.top().holds == Holds::Mixed {
                self.check_fixed_mixed(text);
            }
        }
        if self.identities.is_active() && self.top().ty.is_some() {
            let listed = self.options.limits.errors.max(1);
            self.identities
                .end(&self.frames[1..=self.depth], value.as_ref(), listed);
            self.report_identities();
        }
        self.end_rules(text, value.as_ref());
        self.depth = self.depth.saturating_sub(1);
        if self.depth == 0 {
            self.check_dangling();
        }
        value
    }

    #[inline]
    fn check_text<'a>(&mut self, text: &'a str, prefixes: &'a dyn Prefixes) -> Option<Lexical<'a>>
    where
        'p: 'a,
    {
        let frame = self.top();
        let datatype = frame.ty?.datatype()?;
        let constraint = frame
            .element
            .and_then(|element| element.constraint.as_ref());
        let (text, prefixes): (&str, &dyn Prefixes) = match constraint {
            Some(default) if text.is_empty() => (&default.value.text, &default.value),
            _ => (text, prefixes),
        };
        let text = datatype.normalize(text);
        let checked = self.check_value(datatype, &text, prefixes, constraint, None)?;
        Some(Lexical {
            text,
            datatype,
            checked,
            prefixes,
        })
    }

    fn check_fixed_mixed(&mut self, text: &str) {
        let frame = self.top();
        let constraint = frame
            .element
            .and_then(|element| element.constraint.as_ref());
        let Some(fixed) = constraint.filter(|constraint| constraint.fixed) else {
            return;
        };
        if frame.has_children || !(text.is_empty() || text == fixed.value.text) {
            let found = if frame.has_children {
                "child elements".into()
            } else {
                quoted(text)
            };
            self.report_here(Violation::mismatch(
                Code::Fixed,
                "invalid value",
                found,
                quoted(&fixed.value.text),
            ));
        }
    }

    /// Checks the normalized value of the innermost element, or of one of its attributes.
    #[inline(always)]
    pub(super) fn check_value(
        &mut self,
        datatype: &'p Datatype,
        text: &str,
        prefixes: &dyn Prefixes,
        constraint: Option<&ValueConstraint>,
        attribute: Option<&Attribute>,
    ) -> Option<Checked> {
        let outcome = self
            .check_or_recall(datatype, text, prefixes)
            .and_then(|checked| match constraint {
                Some(fixed) if fixed.fixed => {
                    check_fixed(datatype, text, prefixes, fixed).map(|()| checked)
                }
                _ => Ok(checked),
            });
        match outcome {
            Ok(checked) => {
                if datatype.holds_references() {
                    self.note_references(datatype, text, prefixes, attribute);
                }
                Some(checked)
            }
            Err(error) => {
                self.invalid_value(*error, attribute);
                None
            }
        }
    }

    #[inline(always)]
    pub(super) fn check_or_recall(
        &mut self,
        datatype: &'p Datatype,
        text: &str,
        prefixes: &dyn Prefixes,
    ) -> Result<Checked, Box<ValueError>> {
        if datatype.accepts_by_size(text) {
            return Ok(Checked::default());
        }
        let Some(place) = Place::of(datatype, text) else {
            return datatype.check(text, prefixes);
        };
        if let Some(checked) = self.recent.get(place, datatype, text) {
            return Ok(checked);
        }
        let checked = datatype.check(text, prefixes)?;
        self.recent.keep(place, datatype, text, checked);
        Ok(checked)
    }

    #[cold]
    fn invalid_value(&mut self, error: ValueError, attribute: Option<&Attribute>) {
        let mut violation =
            Violation::mismatch(error.code, "invalid value", error.found, error.expected);
        violation.path = attribute.map(attribute_step).unwrap_or_default();
        self.report_here(violation);
    }
}

fn check_fixed(
    datatype: &Datatype,
    text: &str,
    prefixes: &dyn Prefixes,
    fixed: &ValueConstraint,
) -> Result<(), Box<ValueError>> {
    let wanted = datatype.normalize(&fixed.value.text);
    if (wanted == text && !datatype.holds_qnames())
        || datatype.value(&wanted, &fixed.value).ok() == Some(datatype.value(text, prefixes)?)
    {
        return Ok(());
    }
    Err(Box::new(ValueError {
        code: Code::Fixed,
        found: quoted(text),
        expected: format!("the fixed value {}", quoted(&wanted)),
    }))
}
