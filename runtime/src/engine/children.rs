//! Finding an element's place in its parent's content model, and recovering when it has none.

use super::expectation::{describe_name, describe_open, undeclared_root};
use super::{Holds, Validator};
use crate::plan::{Automaton, Cursor, ElementIndex, ProcessContents, Step};
use crate::xml::Tag;
use crate::{Code, Violation};

/// Where a start tag stands.
pub(super) struct Placement {
    pub element: Option<ElementIndex>,
    /// How hard to look at an element that has no declaration.
    pub assessment: ProcessContents,
    pub slot: u32,
    pub index: u64,
    pub violation: Option<Box<Violation>>,
}

impl Placement {
    #[inline]
    pub fn new(element: Option<ElementIndex>, slot: u32, index: u64) -> Self {
        Self {
            element,
            assessment: ProcessContents::Skip,
            slot,
            index,
            violation: None,
        }
    }

    fn refused(mut self, violation: Violation) -> Self {
        self.violation = Some(Box::new(violation));
        self
    }
}

/// An index is shown where the element may repeat, or does.
#[inline]
pub(super) fn shown(index: u64, repeats: bool) -> u64 {
    if repeats || index > 1 { index } else { 0 }
}

impl<'p> Validator<'p> {
    #[inline]
    pub(super) fn place(&mut self, tag: &Tag) -> Placement {
        let plan = self.plan;
        let parent = &mut self.frames[self.depth];
        parent.note_child();
        let Some(automaton) = parent.automaton else {
            return self.place_without_model(tag);
        };
        let Some(target) = parent.cursor.advance(automaton, plan, Step::new(tag)) else {
            return self.misplace(tag, automaton);
        };
        let slot = &automaton.slots[target.slot as usize];
        let index = parent.note_placed_child(automaton, || tag.local, target.element.is_some());
        let mut placement = Placement::new(target.element, target.slot, shown(index, slot.repeats));
        if let Some(wildcard) = &slot.wildcard {
            placement.assessment = wildcard.process;
            if wildcard.process != ProcessContents::Skip {
                placement.element = plan.global_element(tag.namespace, tag.local);
            }
        }
        if parent.cursor.readings() > self.options.limits.automaton_states {
            return self.too_ambiguous(placement);
        }
        placement
    }

    #[cold]
    fn too_ambiguous(&mut self, placement: Placement) -> Placement {
        self.top_mut().cursor.give_up_counting();
        let limit = self.options.limits.automaton_states;
        let message = format!(
            "nested repetitions can be counted in more ways than the limit of {limit} automaton states"
        );
        placement.refused(Violation::new(Code::Limit, message))
    }

    /// The root, or a child of an element that has no content model.
    fn place_without_model(&mut self, tag: &Tag) -> Placement {
        if self.depth == 0 {
            let mut placement =
                Placement::new(self.plan.global_element(tag.namespace, tag.local), 0, 0);
            placement.assessment = ProcessContents::Strict;
            return placement;
        }
        let parent = self.top_mut();
        let placement = Placement::new(None, 0, shown(parent.count_child(tag.local, false), false));
        let (code, expected) = match parent.holds {
            Holds::Unchecked => return placement,
            Holds::Nothing if parent.nil => (Code::XsiNil, "no content in a nil element"),
            Holds::Nothing => (Code::UnexpectedElement, "no content"),
            _ => (Code::UnexpectedElement, "only text"),
        };
        let violation = Violation::mismatch(
            code,
            "unexpected element",
            tag.local.into(),
            expected.into(),
        );
        self.top_mut().holds = Holds::Unchecked;
        placement.refused(violation)
    }

    /// Reports a child that the model does not allow here, and picks the likeliest way on.
    #[cold]
    fn misplace(&mut self, tag: &Tag, automaton: &'p Automaton) -> Placement {
        self.lacks_place(tag);
        let plan = self.plan;
        let parent = self.top_mut();
        let current = parent.cursor.slot();
        let expected = describe_open(plan, automaton, &parent.cursor, Some(tag));
        let found = describe_name(tag, &expected);
        let mismatch = |code, problem| {
            Violation::mismatch(code, problem, found.clone(), expected.text.clone())
        };
        let named = automaton.slots_named(tag.namespace, tag.local, plan);
        let Some(&(slot, element)) = named
            .iter()
            .find(|(slot, _)| Some(*slot) >= current)
            .or(named.last())
        else {
            let placement =
                Placement::new(None, 0, shown(parent.count_child(tag.local, false), false));
            let violation = mismatch(Code::UnexpectedElement, "unexpected element");
            parent.after_stray = true;
            return placement.refused(violation);
        };
        let bounds = &automaton.slots[slot as usize];
        let index = match (automaton.interleaves, Some(slot) == current) {
            (false, true) => parent.cursor.run + 1,
            _ => parent.count_child(tag.local, true),
        };
        let placement = Placement::new(Some(element), slot, shown(index, bounds.repeats));
        let ordered = Cursor::is_ordered(automaton);
        if ordered && Some(slot) > current && !parent.cursor.accepts(automaton, plan) {
            parent.passed_over = current.unwrap_or(0)..slot;
            parent.cursor.jump(slot);
            return if std::mem::take(&mut parent.after_stray) {
                placement
            } else {
                placement.refused(mismatch(Code::MissingElement, "missing element"))
            };
        }
        let violation = if Some(slot) == current || !ordered {
            parent.cursor.run += 1;
            if parent.overfull.replace(slot) == Some(slot) {
                return placement;
            }
            let expected = match bounds.occurs.max {
                Some(max) if parent.cursor.run > max || !ordered => format!("at most {max}"),
                _ => expected.text.clone(),
            };
            Violation::mismatch(
                Code::TooMany,
                "too many elements",
                format!("another {found}"),
                expected,
            )
        } else if parent.passed_over.contains(&slot) {
            return placement;
        } else {
            mismatch(Code::UnexpectedElement, "element out of order")
        };
        parent.after_stray = true;
        placement.refused(violation)
    }

    /// Reports an element that needs a declaration and has none.
    #[cold]
    pub(super) fn undeclared(&mut self, tag: &Tag) {
        let violation = if self.depth == 1 {
            let roots = self
                .plan
                .elements
                .iter()
                .filter(|e| e.is_global && !e.is_abstract);
            undeclared_root(
                &roots.map(|root| root.name.clone()).collect::<Vec<_>>(),
                tag,
            )
        } else {
            let found = tag.name().to_string();
            let expected = "an element of a loaded schema, since the wildcard is strict";
            Violation::mismatch(
                Code::UndeclaredElement,
                "undeclared element",
                found,
                expected.into(),
            )
        };
        if self.options.is_tolerant() && self.depth > 1 {
            self.report_here(Self::tolerated(violation, "kept unchecked"))
        } else {
            self.report_here(violation)
        }
    }

    /// Reports content that ends before its model allows.
    #[cold]
    pub(super) fn incomplete(&mut self, automaton: &Automaton) {
        let frame = self.top();
        if !frame.after_stray {
            let expected = describe_open(self.plan, automaton, &frame.cursor, None).text;
            let found = format!("the end of {}", frame.local());
            self.report_here(Violation::mismatch(
                Code::MissingElement,
                "missing element",
                found,
                expected,
            ));
        }
    }
}
