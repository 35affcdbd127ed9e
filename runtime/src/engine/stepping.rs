//! Feeding the engine from the step that tolerates and converts.

use super::{Halt, Holds, Need, Run, Validator};
use crate::step::{Event, Lacking, Note, Step};
use crate::xml::{Token, Tokenizer};
use crate::{Name, Severity, Violation};

/// Takes each finding that holds skipped content, in place of the report.
pub type OnSkipped<'a> = &'a dyn Fn(Violation);

impl Run<'_, '_> {
    /// Puts the step between the tokenizer, which stands on a root, and the engine.
    #[inline(never)]
    pub(super) fn start_stepping(&mut self) {
        let (plan, options) = (self.validator.plan, self.validator.options);
        let mut stage = Tokenizer::stage(options.limits);
        stage.set_known(&plan.namespaces);
        let tokens = std::mem::replace(&mut self.tokens, stage);
        let mut step = Box::new(Step::new(plan, tokens, options));
        // The root's start tag comes before any failure.
        if let Ok(Event::Start) = step.advance() {
            self.tokens.show_start(&step.tag(), step.mark());
        }
        self.step = Some(step);
    }

    /// Does what [`advance`](Self::advance) does, with the step's next event.
    #[inline(never)]
    pub(super) fn advance_step(&mut self) -> Result<Token, Halt> {
        while let Some(step) = &mut self.step {
            let event = match step.advance() {
                Ok(event) => event,
                Err(error) => return Err(self.halt(error)),
            };
            self.tokens.keep_pace_with(&step.tokens);
            if let Event::Start = event {
                self.tokens.show_start(&step.tag(), step.mark());
                self.start();
                return Ok(Token::Start);
            }
            let text = if let Event::Note(_) = event {
                ""
            } else {
                step.text()
            };
            self.tokens
                .show_text(text, step.scope().mark(), step.position());
            match event {
                Event::Note(note) => {
                    // A stream gets a turn, so that the finding is not laid on the next record.
                    let is_error = note.violation.severity == Severity::Error;
                    self.validator.take_note(*note);
                    if is_error || self.pauses_at_notes {
                        return Ok(Token::Text);
                    }
                }
                Event::Text => {
                    if self.validator.top().holds != Holds::Value {
                        self.validator.text(step.text(), step.position());
                    }
                    return Ok(Token::Text);
                }
                _ => {
                    if let Some(step) = self.step.take_if(|_| self.validator.depth() == 1) {
                        let text = step.text().to_owned();
                        self.tokens = step.tokens;
                        self.tokens.set_text(&text);
                    }
                    return Ok(Token::End);
                }
            }
        }
        Ok(Token::Eof)
    }
}

impl Validator<'_> {
    /// Reports a finding of the step.
    pub(super) fn take_note(&mut self, note: Note) {
        for (namespace, elements) in &note.unchecked {
            self.report.unchecked_in(namespace).elements += elements;
        }
        match &note.lacking {
            Some(Lacking::Element(name)) if !self.declares(name) => {
                self.lacks(Need::Substitute, name.namespace(), name.local());
            }
            Some(Lacking::Attribute(name)) => {
                self.lacks(Need::Attribute, name.namespace(), name.local())
            }
            _ => {}
        }
        let mut violation = note.violation;
        match self.on_skipped.filter(|_| violation.skipped.is_some()) {
            Some(on_skipped) => {
                violation.path.insert_str(0, &self.path());
                self.report.count_handed_over();
                on_skipped(violation);
            }
            None => self.report_here(violation),
        }
    }

    fn declares(&self, name: &Name) -> bool {
        let namespace = self.plan.namespace_id(name.namespace());
        self.plan.global_element(namespace, name.local()).is_some()
    }
}
