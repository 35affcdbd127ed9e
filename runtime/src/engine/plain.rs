//! A short way through the elements that nearly all of a document is made of.
//!
//! An element is plain if it stands where its parent's model expects it, and has the type that it
//! is declared with. At anything else, every fault included, these functions change nothing and
//! give `false`, and the general way takes over.

use super::children::{Placement, shown};
use super::{Holds, Lexical, Validator};
use crate::datatype::Datatype;
use crate::plan::{Automaton, ElementIndex, TypeDecl};
use crate::xml::{NamespaceId, Scope, Tag, Wording};

impl<'p> Validator<'p> {
    /// Does what [`start`](Self::start) does, if the tag that `current` gives is plain.
    #[inline(always)]
    pub(super) fn start_plain<'t>(&mut self, current: impl Fn() -> Tag<'t>) -> bool {
        self.start_declared(None, current)
    }

    /// The same, for a tag that may be known to have the name of a declaration.
    #[inline(always)]
    pub(super) fn start_declared<'t>(
        &mut self,
        declaration: Option<ElementIndex>,
        current: impl Fn() -> Tag<'t>,
    ) -> bool {
        // This copy stays in registers, and only the parts that are used are made.
        let tag = current();
        let parent = self.top_mut();
        let Some(automaton) = parent.automaton else {
            return false;
        };
        if parent.untyped || tag.spans.iter().any(|it| it.namespace == NamespaceId::XSI) {
            return false;
        }
        let cursor = &mut parent.cursor;
        let step = match declaration {
            Some(element) if !automaton.interleaves => cursor.advance_declared(automaton, element),
            _ => cursor.advance_plain(automaton, tag.namespace, tag.local),
        };
        let Some(place) = step else {
            return false;
        };
        self.open_placed(automaton, place, current);
        true
    }

    /// Opens a plain element that its parent's cursor has taken into a slot.
    #[inline(always)]
    pub(super) fn open_placed<'t>(
        &mut self,
        automaton: &Automaton,
        (slot, element): (u32, ElementIndex),
        current: impl Fn() -> Tag<'t>,
    ) {
        let (plan, tag) = (self.plan, current());
        let declaration = plan.element(element);
        let index =
            (self.top_mut()).note_placed_child(automaton, || declaration.name.local(), true);
        let index = shown(index, automaton.slots[slot as usize].repeats);
        let frame = self.push_frame();
        frame.open(
            plan,
            &tag,
            &Placement::new(Some(element), slot, index),
            false,
        );
        frame.set_type(plan, declaration.ty);
        self.matched.clear();
        let has_attributes = !tag.spans.is_empty() || plan.ty(declaration.ty).demanding > 0;
        if has_attributes || self.identities.is_active() {
            self.finish_plain_start(&current);
        }
        self.start_rules(current);
    }

    #[inline(never)]
    fn finish_plain_start<'t>(&mut self, current: &impl Fn() -> Tag<'t>) {
        self.check_typed_start(current);
    }

    /// Takes a whole element of a declaration, if it is plain and has nothing but a valid value.
    /// It needs no frame then.
    #[inline(always)]
    pub(super) fn leaf(&mut self, element: ElementIndex, text: &str, scope: &Scope) -> bool {
        let declaration = self.plan.element(element);
        let Some(datatype) = self.plan.leaf_type(element) else {
            return false;
        };
        if self.rules.is_some()
            || self.identities.is_active()
            || (self.valid_value(datatype, (text, Wording::Any), scope)).is_none()
        {
            return false;
        }
        let parent = self.top_mut();
        let Some(automaton) = (parent.automaton).filter(|it| !it.interleaves && !parent.untyped)
        else {
            return false;
        };
        let is_placed = parent.cursor.advance_declared(automaton, element).is_some();
        if is_placed {
            parent.note_placed_child(automaton, || declaration.name.local(), true);
        }
        is_placed
    }

    /// Does what [`end`](Self::end) does for an element that holds a value.
    #[inline(always)]
    pub fn end_value<'a>(
        &mut self,
        (text, wording): (&'a str, Wording),
        scope: &'a Scope,
    ) -> Option<Lexical<'a>>
    where
        'p: 'a,
    {
        let frame = self.top();
        if let (Some(element), Some(datatype)) =
            (frame.element, frame.ty.and_then(TypeDecl::datatype))
            && frame.holds == Holds::Value
            && element.constraint.is_none()
            && !datatype.holds_references()
            && !self.identities.is_active()
            && self.depth > 1
            && let Some(value) = self.valid_value(datatype, (text, wording), scope)
        {
            self.end_rules(text, Some(&value));
            self.depth -= 1;
            return Some(value);
        }
        self.end_general(text, scope)
    }

    /// The value of a text, if that is valid. Nothing is reported.
    #[inline(always)]
    pub(super) fn valid_value<'a>(
        &mut self,
        datatype: &'p Datatype,
        (text, wording): (&'a str, Wording),
        scope: &'a Scope,
    ) -> Option<Lexical<'a>>
    where
        'p: 'a,
    {
        let text = datatype.normalize_worded(text, wording);
        Some(Lexical {
            checked: self.check_or_recall(datatype, &text, scope).ok()?,
            text,
            datatype,
            prefixes: scope,
        })
    }

    /// Does what [`end`](Self::end) does, if the element is complete and has no text to check.
    #[inline(always)]
    pub(super) fn end_plain(&mut self) -> bool {
        let frame = self.top();
        let is_complete = match (frame.holds, frame.automaton) {
            (Holds::Elements, Some(automaton)) => frame.cursor.plainly_accepts(automaton),
            (Holds::Nothing, None) => true,
            _ => false,
        };
        if !is_complete || self.depth < 2 || self.identities.is_active() {
            return false;
        }
        self.end_rules("", None);
        self.depth -= 1;
        true
    }
}
