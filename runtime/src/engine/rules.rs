//! Shows the evaluator of rules what the engine has checked.

use super::frame::Frame;
use super::{Holds, Lexical, Observed, Role, Validator};
use crate::plan::Plan;
use crate::rules::{
    Arrival, Content, Departure, Evaluator, Findings, Memory, PrologFacts, Qualifier, message_id,
};
use crate::xml::{NamespaceId, Tag, Tokenizer};
use crate::{Options, Position};

/// `None` unless the options ask for rules.
pub(super) fn evaluator<'p>(plan: &'p Plan, options: &Options) -> Option<Box<Evaluator<'p>>> {
    options.rules.then(|| {
        let program = plan.program(options.profile, options.codes.is_some());
        Box::new(Evaluator::new(program, options.codes))
    })
}

impl Validator<'_> {
    /// Comes before the root is opened.
    pub(super) fn note_prolog(&mut self, tokens: &Tokenizer) {
        if let Some(evaluator) = &mut self.rules {
            evaluator.prolog = Some(PrologFacts {
                encoding: tokens.encoding(),
                declares_encoding: tokens.declares_encoding(),
                doctype: tokens.doctype(),
            });
        }
    }

    /// Tells the rules that a value in memory is written with a DOCTYPE.
    pub(crate) fn note_written_doctype(&mut self) {
        if let Some(evaluator) = &mut self.rules {
            evaluator.prolog = Some(PrologFacts {
                encoding: "UTF-8",
                declares_encoding: self.options.layout.declaration,
                doctype: Some(Position { line: 1, column: 1 }),
            });
        }
    }

    /// Follows [`start`](Self::start), whatever came of it.
    #[inline(always)]
    pub(super) fn start_rules(&mut self, tag: &Tag) {
        if let Some(evaluator) = &self.rules {
            let frame = self.top();
            if evaluator.heeds(self.depth, frame.element_index, frame.type_index)
                || frame.element.is_some_and(|element| element.is_global)
            {
                self.arrive(tag);
            }
        }
    }

    /// Comes before the innermost element is closed.
    #[inline(always)]
    pub(super) fn end_rules(&mut self, raw: &str, value: Option<&Lexical>) {
        if let Some(evaluator) = &self.rules
            && self.depth > 0
            && evaluator.awaits(self.depth, self.top().type_index)
        {
            self.depart(raw, value);
        }
    }

    #[inline(never)]
    fn arrive(&mut self, tag: &Tag) {
        if self.top().element.is_some_and(|element| element.is_global) {
            self.hold_to_announcement(tag);
        }
        let (Some(evaluator), [.., parent, frame]) = (&mut self.rules, &self.frames[..=self.depth])
        else {
            return;
        };
        // A document can be embedded in another through a wildcard, but no path leads into one.
        let is_root = frame.element.is_some_and(|element| element.is_global)
            && parent.automaton.is_none_or(|automaton| {
                let slot = automaton.slots.get(frame.slot as usize);
                slot.is_some_and(|slot| slot.wildcard.is_some())
            });
        if is_root && let Some((index, element)) = frame.element_index.zip(frame.element) {
            let (root, profile) = ((index, &element.name), self.options.profile);
            (evaluator.program()).note_gaps(root, profile, &mut self.report);
        }
        let wants_attributes = evaluator.start(
            Arrival {
                depth: self.depth,
                element: frame.element_index,
                is_root,
                ty: frame.type_index,
                index: frame.index,
                position: frame.position,
            },
            tag,
        );
        let mut uses = frame.ty.iter().flat_map(|ty| &ty.attributes);
        if !wants_attributes || (tag.spans.is_empty() && uses.all(|it| it.constraint.is_none())) {
            return;
        }
        let open = &self.frames[1..=self.depth];
        let place = || place(open);
        let mut findings =
            Findings::new(&mut self.report, &self.options.limits, self.located, &place);
        let (plan, matched) = (self.plan, self.matched.as_slice());
        let observed = Observed {
            plan,
            open,
            tag,
            matched,
        };
        for (number, attribute) in observed.attributes().enumerate() {
            // Defaults follow the written attributes, and are valid.
            let written = matched.get(number);
            let is_declared = written.is_none_or(|it| matches!(it.role, Role::Use(_)));
            let Some(declaration) = attribute.declaration.filter(|_| is_declared) else {
                continue;
            };
            let (raw, normalized) = (
                attribute.text,
                &declaration.datatype.normalize(attribute.text),
            );
            let content = if written.is_none_or(|it| it.checked.is_some()) {
                Content::Value { raw, normalized }
            } else {
                Content::Invalid
            };
            let qualifier = match attribute.namespace {
                NamespaceId::NONE => Qualifier::None,
                NamespaceId::XML => Qualifier::Xml,
                _ => Qualifier::Other,
            };
            evaluator.attribute((qualifier, attribute.local), content, &mut findings);
        }
    }

    #[inline(never)]
    fn depart(&mut self, raw: &str, value: Option<&Lexical>) {
        let Some(evaluator) = &mut self.rules else {
            return;
        };
        let frame = &self.frames[self.depth];
        let content = match (value, frame.holds) {
            (Some(value), _) => Content::Value {
                raw,
                normalized: &value.text,
            },
            // Content that no declaration judges has no type, so its text counts as it is.
            (None, Holds::Mixed | Holds::Unchecked)
                if !frame.has_children && evaluator.is_at_foreign(self.depth) =>
            {
                let normalized = raw.trim_ascii();
                Content::Value { raw, normalized }
            }
            (None, Holds::Value | Holds::Unchecked) => Content::Invalid,
            (None, Holds::Nothing | Holds::Elements) if !frame.has_children => Content::Empty,
            (None, Holds::Nothing | Holds::Elements | Holds::Mixed) => Content::Children,
        };
        let open = &self.frames[1..=self.depth];
        let place = || place(open);
        let mut findings =
            Findings::new(&mut self.report, &self.options.limits, self.located, &place);
        let departure = Departure {
            depth: self.depth,
            ty: frame.type_index,
            name_length: frame.local().len(),
            content,
        };
        evaluator.end(departure, &mut findings);
    }

    /// What the rules keep beyond the document, if they are on.
    pub fn memory(&mut self) -> Option<&mut Memory> {
        Some(&mut self.rules.as_mut()?.memory)
    }

    /// Compares an element that may start a message with the header before it.
    pub(super) fn hold_to_announcement(&mut self, tag: &Tag) {
        let is_message = |_: &mut _| message_id(tag.uri()).is_some();
        let announced = self
            .memory()
            .and_then(|it| it.announcement.take_if(is_message));
        if let Some(finding) = announced.and_then(|it| it.check(tag.uri())) {
            self.report_placed(finding);
        }
    }

    /// The document will not be read to its end.
    pub(super) fn abandon_rules(&mut self) {
        if let Some(evaluator) = &mut self.rules {
            evaluator.abandon(&mut self.report);
        }
    }
}

/// The position and path of the last of the open elements.
fn place(open: &[Frame]) -> (Option<Position>, String) {
    let path = open.iter().map(Frame::path_step).collect();
    (open.last().map(|frame| frame.position), path)
}
