//! Feeding the engine from a tokenizer.

use std::io::{self, Read};

use super::{Holds, Validator};
use crate::plan::Plan;
use crate::step::Step;
use crate::xml::{Token, Tokenizer, XmlError};
use crate::{Code, Options, Report, Violation};

/// Validates a whole document. Only a failing reader is an `Err`.
pub fn validate(plan: &Plan, input: &mut dyn Read, options: &Options) -> io::Result<Report> {
    let mut run = Run::new(
        plan,
        Tokenizer::new(Box::new(input), options.limits),
        *options,
    );
    match run.finish() {
        Err(Halt::Io(error)) => Err(error),
        Ok(()) | Err(Halt::Fatal) => Ok(run.validator.report),
    }
}

/// Why a run cannot go on.
#[derive(Debug)]
pub(crate) enum Halt {
    /// The reason is in the report.
    Fatal,
    Io(io::Error),
}

/// A document being validated.
pub(crate) struct Run<'p, 'r> {
    pub tokens: Tokenizer<'r>,
    pub validator: Validator<'p>,
    /// Whether too many errors end the run. In a stream they end only their record's list.
    pub stops_at_limit: bool,
    /// Whether each finding of the step gives a token, so that a stream can hand it over.
    pub pauses_at_notes: bool,
    /// While there is one, it has the input, and `tokens` shows what it gives.
    pub(super) step: Option<Box<Step<'p, 'r>>>,
}

impl<'p, 'r> Run<'p, 'r> {
    pub fn new(plan: &'p Plan, mut tokens: Tokenizer<'r>, options: Options) -> Self {
        tokens.set_known(&plan.namespaces);
        Self {
            tokens,
            validator: Validator::new(plan, options, true),
            stops_at_limit: true,
            pauses_at_notes: false,
            step: None,
        }
    }

    /// Checks the `Start` that the tokenizer stands on.
    #[inline(never)]
    pub fn start(&mut self) {
        if !self.validator.start_plain(
            #[inline(always)]
            || self.tokens.tag(),
        ) {
            self.start_general();
        }
    }

    #[inline(never)]
    fn start_general(&mut self) {
        if self.validator.depth() == 0 {
            self.note_root();
            if self.validator.options.needs_step() {
                self.start_stepping();
            }
        }
        self.validator.start(&self.tokens.tag());
    }

    /// Tells the engine what the prolog holds.
    pub(super) fn note_root(&mut self) {
        if !std::mem::replace(&mut self.tokens.is_prolog_judged, true) {
            self.validator.note_prolog(&self.tokens);
        }
        self.validator.note_entities(&self.tokens);
        let assertions = self.validator.plan.assertions;
        self.validator.report.note_assertions(assertions);
    }

    /// Moves to the next token and checks it, unless it is an `End`: the caller checks
    /// that, since it may want the value.
    #[inline(never)]
    pub fn advance(&mut self) -> Result<Token, Halt> {
        if self.step.is_some() {
            return self.advance_step();
        }
        let token = match self.validator.top().holds {
            Holds::Elements => self.tokens.advance_past_blanks(),
            _ => self.tokens.advance(),
        };
        self.check(token)
    }

    /// Like [`advance`](Self::advance), but keeps the white space between elements.
    pub fn advance_verbatim(&mut self) -> Result<Token, Halt> {
        if self.step.is_some() {
            return self.advance_step();
        }
        let token = self.tokens.advance();
        self.check(token)
    }

    #[inline(always)]
    fn check(&mut self, token: Result<Token, XmlError>) -> Result<Token, Halt> {
        match token {
            Ok(Token::Start) => self.start(),
            Ok(Token::Text) if self.validator.top().holds != Holds::Value => {
                self.validator
                    .text(self.tokens.text(), self.tokens.position());
            }
            _ => {}
        }
        token.map_err(|error| self.halt(error))
    }

    /// Checks the `End` that the tokenizer stands on.
    #[inline(always)]
    pub fn end(&mut self) {
        if !self.validator.end_plain() {
            self.end_general();
        }
    }

    #[inline(never)]
    fn end_general(&mut self) {
        let (text, scope) = (self.tokens.text(), self.tokens.scope());
        self.validator.end_general(text, scope);
    }

    #[cold]
    pub(super) fn halt(&mut self, error: XmlError) -> Halt {
        match error {
            XmlError::Io(error) => Halt::Io(error),
            XmlError::Fatal(violation) => {
                self.validator.abandon_rules();
                self.validator.report_here(*violation);
                Halt::Fatal
            }
        }
    }

    /// Validates until only `depth` elements are open.
    pub fn close_to(&mut self, depth: usize) -> Result<(), Halt> {
        while self.validator.depth() > depth {
            self.pass_some()?;
            self.check_error_limit()?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<(), Halt> {
        self.advance()?;
        self.close_to(0)?;
        self.advance().map(drop)
    }

    #[inline(always)]
    pub(super) fn check_error_limit(&mut self) -> Result<(), Halt> {
        if self.validator.report.is_valid() {
            return Ok(());
        }
        self.stop_at_error_limit()
    }

    #[cold]
    fn stop_at_error_limit(&mut self) -> Result<(), Halt> {
        let limit = self.validator.options.limits.errors.max(1);
        if !self.stops_at_limit || self.validator.report.schema_error_count() <= limit as u64 {
            return Ok(());
        }
        let mut violation = Violation::new(
            Code::Limit,
            format!("stopped after the limit of {limit} errors"),
        );
        violation.position = Some(self.tokens.position());
        self.validator.abandon_rules();
        self.validator.report_here(violation);
        Err(Halt::Fatal)
    }
}
