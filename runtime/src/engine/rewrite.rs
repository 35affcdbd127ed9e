//! Writing a document out as the step gives it and the engine accepts it.

use std::io;

use super::{Halt, Holds, Rewritten, Run, Session, Validator};
use crate::plan::Plan;
use crate::step::{Event, Note, Plain, Sink, Skipped, Step, pick_root};
use crate::xml::{Tag, Tokenizer};
use crate::{Code, Limits, Options, Position, Violation};

/// Whether a plan has a root that an element can be converted to. An error says that it has one
/// of that name, but of another kind.
pub fn is_convertible(plan: &Plan, tag: &Tag, options: &Options) -> Result<bool, Box<Violation>> {
    let roots: Vec<_> = plan.roots().map(|(_, name)| name).collect();
    pick_root(&roots, tag, options).map(|picked| picked.is_some())
}

impl Session<'_> {
    /// The limits of its options.
    pub fn limits(&self) -> Limits {
        self.options.limits
    }

    /// An error about what stands around a document.
    pub fn finding(code: Code, message: String, path: String, position: Position) -> Violation {
        Note::new(Violation::new(code, message), path, position).violation
    }

    /// Reports an element around a document that has no place, as a loss if that is allowed.
    pub fn lose(&mut self, mut violation: Violation, xml: String) {
        if self.options.allow_loss {
            let note = Note {
                violation,
                unchecked: Vec::new(),
                lacking: None,
            };
            violation = note.skipping(Skipped::Markup(xml)).violation;
        }
        match self.on_skipped.filter(|_| violation.skipped.is_some()) {
            Some(on_skipped) => {
                self.report.count_handed_over();
                on_skipped(violation);
            }
            None => self.report.push(violation, self.options.limits.errors),
        }
    }

    /// Reports how often a move was used around the documents.
    pub fn count_move(&mut self, what: &str, count: u64, position: Position) {
        let violation = Note::moved(what, count, position).violation;
        self.report.push(violation, self.options.limits.errors);
    }

    /// Converts the element whose start tag `tokens` stands on, like [`element`](Self::element).
    /// The first `outer` bindings of its scope have been written already.
    pub fn rewrite<'r>(
        &mut self,
        plan: &Plan,
        tokens: Tokenizer<'r>,
        outer: usize,
        output: &mut Rewritten,
    ) -> io::Result<Option<Tokenizer<'r>>> {
        output.begin(tokens.scope().bound_since(0).take(outer));
        self.run(plan, tokens, |run| run.rewrite(output))
    }
}

impl Run<'_, '_> {
    fn rewrite(&mut self, output: &mut Rewritten) -> Result<(), Halt> {
        let (plan, options) = (self.validator.plan, self.validator.options);
        self.note_root();
        let tokens = std::mem::replace(&mut self.tokens, Tokenizer::stage(options.limits));
        let mut step = Step::new(plan, tokens, options);
        step.refuses_signatures = true;
        loop {
            let validator = &mut self.validator;
            match step.advance() {
                Ok(Event::Start) => {
                    let tag = step.tag();
                    if !validator.start_plain(|| tag) {
                        validator.start(&tag);
                    }
                    output.start(&tag, step.mark(), step.holds_only_elements());
                    output.spill(validator.report.is_valid());
                }
                Ok(Event::Text) => {
                    if validator.top().holds != Holds::Value {
                        validator.text(step.text(), step.position());
                    }
                    output.text(step.text());
                }
                Ok(Event::End) => {
                    if !validator.end_plain() {
                        validator.end_general(step.text(), step.scope());
                    }
                    output.end();
                    if validator.depth() == 0 {
                        self.tokens = step.tokens;
                        return Ok(());
                    }
                }
                Ok(Event::Note(note)) => validator.take_note(*note),
                Err(error) => return Err(self.halt(error)),
            }
            if !self.validator.report.is_valid() {
                self.tokens.show_text("", usize::MAX, step.position());
                self.check_error_limit()?;
            } else if output.has_failed() {
                return Err(Halt::Fatal);
            } else {
                let validator = &mut self.validator;
                Checked { validator, output }.take_from(&mut step);
            }
        }
    }
}

/// Writes the plain elements that the engine accepts. Only the general way passes the output on.
struct Checked<'a, 'p, 'w> {
    validator: &'a mut Validator<'p>,
    output: &'a mut Rewritten<'w>,
}

impl Checked<'_, '_, '_> {
    #[inline(never)]
    fn take_from(mut self, step: &mut Step) {
        step.emit_plain(&mut self);
    }
}

impl Sink for Checked<'_, '_, '_> {
    #[inline(always)]
    fn start(&mut self, element: &Plain) -> bool {
        // Even a plain start can find an error, such as a missing attribute, which must be counted.
        let is_taken = self.validator.report.is_valid()
            && !self.output.is_full()
            && (self.validator).start_declared(Some(element.element), || element.tag());
        if is_taken {
            self.output.start_plain(element);
        }
        is_taken
    }

    #[inline(always)]
    fn leaf(&mut self, element: &Plain, text: &str) -> bool {
        let is_taken = !self.output.is_full()
            && (self.validator).leaf(element.element, text, element.tag().scope);
        if is_taken {
            self.output.leaf(element, text);
        }
        is_taken
    }

    #[inline(always)]
    fn end(&mut self) -> bool {
        let is_taken = self.validator.end_plain();
        if is_taken {
            self.output.end();
        }
        is_taken
    }
}
