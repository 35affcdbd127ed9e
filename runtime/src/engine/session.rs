//! The validation of one file, which may hold the documents of several plans.

use std::io::{self, Read};

use super::{Halt, OnNeed, OnSkipped, Run};
use crate::plan::Plan;
use crate::rules::{Announcement, History};
use crate::xml::Tokenizer;
use crate::{Code, Options, Position, Report, Violation};

/// What lasts from the start of a file to its end.
pub struct Session<'a> {
    /// How the file is validated.
    pub options: Options,
    /// The findings so far. The limit on errors holds for the whole file.
    pub report: Report,
    /// Hears of the declarations that a plan lacks.
    pub on_need: Option<OnNeed<'a>>,
    /// Takes the findings that hold skipped content, which the report then only counts.
    pub on_skipped: Option<OnSkipped<'a>>,
    /// What life-cycle rules compare with, or add to.
    pub history: Option<History>,
    /// What the last document has said of the next.
    pub announcement: Option<Announcement>,
}

impl Session<'_> {
    /// A session that has found nothing yet.
    pub fn new(options: Options) -> Self {
        Self {
            options,
            report: Report::default(),
            on_need: None,
            on_skipped: None,
            history: None,
            announcement: None,
        }
    }

    /// Validates a whole document. Only a failing reader is an `Err`.
    pub fn document(&mut self, plan: &Plan, input: &mut dyn Read) -> io::Result<()> {
        let tokens = Tokenizer::new(Box::new(input), self.options.limits);
        self.run(plan, tokens, |run| run.finish()).map(drop)
    }

    /// Validates the element whose start tag `tokens` stands on, as if it were a root.
    /// Gives the tokenizer back at the end tag, unless the file cannot be read on.
    pub fn element<'r>(
        &mut self,
        plan: &Plan,
        tokens: Tokenizer<'r>,
    ) -> io::Result<Option<Tokenizer<'r>>> {
        self.run(plan, tokens, |run| {
            run.start();
            run.close_to(0)
        })
    }

    /// Adds a finding about the file, outside any document.
    pub fn add(&mut self, violation: Violation) {
        self.report.push(violation, self.options.limits.errors);
    }

    /// Tells whether the file is past the limit on errors, and if so reports that it ends here.
    pub fn has_too_many_errors(&mut self, position: Position) -> bool {
        let limit = self.options.limits.errors.max(1);
        let is_past = self.report.schema_error_count() > limit as u64;
        if is_past {
            let message = format!("stopped after the limit of {limit} errors");
            let mut violation = Violation::new(Code::Limit, message);
            violation.position = Some(position);
            self.add(violation);
        }
        is_past
    }

    pub(super) fn run<'r>(
        &mut self,
        plan: &Plan,
        tokens: Tokenizer<'r>,
        drive: impl FnOnce(&mut Run<'_, 'r>) -> Result<(), Halt>,
    ) -> io::Result<Option<Tokenizer<'r>>> {
        let mut run = Run::new(plan, tokens, self.options);
        run.validator.on_need = self.on_need;
        run.validator.on_skipped = self.on_skipped;
        run.validator.report = std::mem::take(&mut self.report);
        if let Some(memory) = run.validator.memory() {
            memory.history.clone_from(&self.history);
        }
        let outcome = drive(&mut run);
        self.announcement = run.validator.memory().and_then(|it| it.announcement.take());
        self.report = run.validator.report;
        match outcome {
            Ok(()) => Ok(Some(run.tokens)),
            Err(Halt::Fatal) => Ok(None),
            Err(Halt::Io(error)) => Err(error),
        }
    }
}
