//! A short way through the elements that nearly all of a document is made of.
//!
//! An element is plain if it stands where its parent's model expects it, and has the type that it
//! is declared with. At anything else, every fault included, these functions change nothing and
//! give `false`, and the general way takes over.

use super::children::{Placement, shown};
use super::{Holds, Validator};
use crate::plan::ElementIndex;
use crate::xml::{NamespaceId, Scope, Tag};

impl Validator<'_> {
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
        let Some([parent, frame, ..]) = self.frames.get_mut(self.depth..) else {
            return false;
        };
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
        let Some((slot, element)) = step else {
            return false;
        };
        let index = parent.note_placed_child(automaton, tag.local);
        let index = shown(index, automaton.slots[slot as usize].repeats);
        let plan = self.plan;
        let ty = plan.element(element).ty;
        frame.open(
            plan,
            &tag,
            &Placement::new(Some(element), slot, index),
            false,
        );
        frame.set_type(plan, ty);
        self.depth += 1;
        self.matched.clear();
        let has_attributes = !tag.spans.is_empty() || plan.ty(ty).demanding > 0;
        if has_attributes || self.identities.is_active() {
            self.finish_plain_start(&current);
        }
        self.start_rules(current);
        true
    }

    #[inline(never)]
    fn finish_plain_start<'t>(&mut self, current: &impl Fn() -> Tag<'t>) {
        self.check_typed_start(&current());
    }

    /// Takes a whole element of a declaration, if it is plain and has nothing but a valid value.
    /// It needs no frame then.
    #[inline(always)]
    pub(super) fn leaf(&mut self, element: ElementIndex, text: &str, scope: &Scope) -> bool {
        let declaration = self.plan.element(element);
        let ty = self.plan.ty(declaration.ty);
        let Some(datatype) = ty.datatype().filter(|it| !it.holds_references()) else {
            return false;
        };
        if ty.demanding > 0
            || declaration.constraint.is_some()
            || self.rules.is_some()
            || self.identities.is_active()
            || (self.check_or_recall(datatype, &datatype.normalize(text), scope)).is_err()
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
            parent.note_placed_child(automaton, declaration.name.local());
        }
        is_placed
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
