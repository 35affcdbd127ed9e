//! Shows the evaluator of rules what the engine has checked.

use super::frame::Frame;
use super::{Holds, Lexical, Role, Validator};
use crate::plan::{AttributeDecl, ElementIndex, Plan};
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
            evaluator.set_prolog(PrologFacts {
                encoding: tokens.encoding(),
                declares_encoding: tokens.declares_encoding(),
                doctype: tokens.doctype(),
            });
        }
    }

    /// Tells the rules that a value in memory is written with a DOCTYPE.
    pub(crate) fn note_written_doctype(&mut self) {
        if let Some(evaluator) = &mut self.rules {
            evaluator.set_prolog(PrologFacts {
                encoding: "UTF-8",
                declares_encoding: self.options.layout.declaration,
                doctype: Some(Position { line: 1, column: 1 }),
            });
        }
    }

    /// Follows [`start`](Self::start), whatever came of it.
    #[inline(always)]
    pub(super) fn start_rules<'t>(&mut self, current: impl Fn() -> Tag<'t>) {
        let Some(evaluator) = &mut self.rules else {
            return;
        };
        let frame = &mut self.frames[self.depth];
        let work = match frame.element_index {
            Some(element) => evaluator.follow(self.depth, (element, frame.type_index), frame.index),
            None => None,
        };
        match work {
            Some(work) if !work.is_global => {
                frame.is_awaited = work.has_end;
                if work.has_start {
                    self.arrive(current);
                }
            }
            _ => self.arrive_anyhow(current),
        }
    }

    /// Whether the rules may have work at a child of the innermost element.
    #[inline(always)]
    pub(super) fn has_rules_for(&self, child: ElementIndex) -> bool {
        self.rules.as_ref().is_some_and(|evaluator| {
            let work = evaluator.work_at(self.depth, (child, self.plan.element(child).ty));
            work.is_none_or(|it| it.has_start || it.has_end || it.is_global)
        })
    }

    /// Comes before the innermost element is closed.
    #[inline(always)]
    pub(super) fn end_rules(&mut self, raw: &str, value: Option<&Lexical>) {
        if self.top().is_awaited {
            self.depart(raw, value);
        }
    }

    /// Takes the evaluator to an element that may be a root, or that is the first of its kind.
    #[inline(never)]
    fn arrive_anyhow<'t>(&mut self, current: impl Fn() -> Tag<'t>) {
        let is_global = self.top().element.is_some_and(|element| element.is_global);
        if is_global && self.memory().is_some_and(|it| it.announcement.is_some()) {
            self.hold_to_announcement(&current());
        }
        let (Some(evaluator), [.., parent, frame]) = (&mut self.rules, &self.frames[..=self.depth])
        else {
            return;
        };
        // A document can be embedded in another through a wildcard, but no path leads into one.
        let is_root = is_global
            && parent.automaton.is_none_or(|automaton| {
                let slot = automaton.slots.get(frame.slot as usize);
                slot.is_some_and(|slot| slot.wildcard.is_some())
            });
        if is_root && let Some((index, element)) = frame.element_index.zip(frame.element) {
            let (root, profile) = ((index, &element.name), self.options.profile);
            (evaluator.program()).note_gaps(root, profile, &mut self.report);
        }
        let arrival = Arrival {
            depth: self.depth,
            element: frame.element_index,
            is_global,
            is_root,
            ty: frame.type_index,
            index: frame.index,
        };
        let element = arrival.element.filter(|_| !is_root);
        let follow = |element| evaluator.follow(self.depth, (element, arrival.ty), arrival.index);
        if element.and_then(follow).is_none() {
            evaluator.find_way(&arrival, &current());
        }
        self.frames[self.depth].is_awaited = evaluator.awaits(self.depth);
        self.arrive(current);
    }

    #[inline(never)]
    fn arrive<'t>(&mut self, current: impl Fn() -> Tag<'t>) {
        let (depth, position) = (self.depth, self.top().position);
        if self
            .rules
            .as_mut()
            .is_some_and(|it| it.start(depth, position))
        {
            self.show_attributes(&current());
        }
    }

    #[inline(never)]
    fn show_attributes(&mut self, tag: &Tag) {
        let (Some(evaluator), Some(frame)) = (&mut self.rules, self.frames.get(self.depth)) else {
            return;
        };
        let open = &self.frames[1..=self.depth];
        let place = || place(open);
        let mut findings =
            Findings::new(&mut self.report, &self.options.limits, self.located, &place);
        let mut show = |declaration: &AttributeDecl, raw: Option<&str>| {
            let normalized = &declaration.datatype.normalize(raw.unwrap_or_default());
            let content = raw.map_or(Content::Invalid, |raw| Content::Value { raw, normalized });
            let qualifier = match declaration.namespace {
                NamespaceId::NONE => Qualifier::None,
                NamespaceId::XML => Qualifier::Xml,
                _ => Qualifier::Other,
            };
            let name = (qualifier, declaration.name.local());
            evaluator.attribute((self.depth, frame.position), name, content, &mut findings);
        };
        for (span, matched) in tag.spans.iter().zip(&self.matched) {
            if let (Role::Use(_), Some(declaration)) = (matched.role, matched.declaration) {
                show(
                    declaration,
                    matched.checked.and(tag.text.get(span.value.clone())),
                );
            }
        }
        let uses = frame.ty.map_or(&[][..], |ty| &ty.attributes);
        for (number, declaration) in (0..).zip(uses) {
            if let Some(default) = &declaration.constraint
                && self.matched.iter().all(|it| it.role != Role::Use(number))
            {
                show(declaration, Some(&default.value.text));
            }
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
        let departure = Departure {
            depth: self.depth,
            position: frame.position,
            content,
        };
        if evaluator.read(&departure) {
            self.judge_departure(&departure);
        }
    }

    #[inline(never)]
    fn judge_departure(&mut self, departure: &Departure) {
        let (Some(evaluator), frames) = (&mut self.rules, &self.frames) else {
            return;
        };
        let place = || place(&frames[1..=departure.depth]);
        let mut findings =
            Findings::new(&mut self.report, &self.options.limits, self.located, &place);
        evaluator.judge(departure, || frames[departure.depth].local(), &mut findings);
    }

    /// What the rules keep beyond the document, if they are on.
    pub fn memory(&mut self) -> Option<&mut Memory> {
        Some(self.rules.as_mut()?.memory())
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
