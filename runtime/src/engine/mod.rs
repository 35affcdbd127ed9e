//! Executes a plan over a stream of XML events. The reader, the writer and `validate` all
//! drive this one engine.

mod attributes;
mod children;
mod content;
mod envelope;
mod expectation;
mod feed;
mod frame;
mod identity;
mod instance_type;
mod key_scope;
mod key_table;
mod need;
mod observed;
mod plain;
mod recent;
mod references;
mod rewrite;
mod rewritten;
mod rules;
mod run;
mod session;
mod sighting;
mod stepping;

pub(crate) use attributes::{Matched, Role};
pub use content::Lexical;
pub use envelope::{Part, Standing, Unwrapper};
pub(crate) use expectation::undeclared_root;
pub use feed::{Feed, Tally};
pub(crate) use frame::{Frame, Holds};
use identity::Identities;
pub use need::{Need, OnNeed};
pub(crate) use observed::Observed;
use recent::RecentValues;
use references::References;
pub use rewrite::is_convertible;
pub use rewritten::Rewritten;
pub use run::validate;
pub(crate) use run::{Halt, Run};
pub use session::Session;
pub(crate) use sighting::{Next, Sighting};
pub use stepping::OnSkipped;

use crate::plan::{Plan, TypeIndex};
use crate::rules::Evaluator;
use crate::xml::Tag;
use crate::{Code, Options, Position, Report, Severity, Violation};

/// The state of one document's validation.
pub(crate) struct Validator<'p> {
    pub plan: &'p Plan,
    pub options: Options,
    pub report: Report,
    /// The open elements are the first `depth`; the rest are kept for their buffers.
    frames: Vec<Frame<'p>>,
    depth: usize,
    /// What became of each attribute of the last start tag.
    pub matched: Vec<Matched<'p>>,
    recent: RecentValues<'p>,
    references: References,
    identities: Identities<'p>,
    /// `None` unless the options ask for rules.
    rules: Option<Box<Evaluator<'p>>>,
    /// Values in memory have no positions.
    located: bool,
    on_need: Option<OnNeed<'p>>,
    on_skipped: Option<OnSkipped<'p>>,
}

impl<'p> Validator<'p> {
    pub fn new(plan: &'p Plan, options: Options, located: bool) -> Self {
        Self {
            plan,
            options,
            report: Report::default(),
            frames: vec![Frame::default()],
            depth: 0,
            matched: Vec::new(),
            recent: RecentValues::default(),
            references: References::default(),
            identities: Identities::default(),
            rules: rules::evaluator(plan, &options),
            located,
            on_need: None,
            on_skipped: None,
        }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The open elements, from the root down.
    #[inline]
    pub fn open(&self) -> &[Frame<'p>] {
        &self.frames[1..=self.depth]
    }

    /// The innermost open element; outside the root, a frame that holds nothing.
    #[inline]
    pub fn top(&self) -> &Frame<'p> {
        &self.frames[self.depth]
    }

    #[inline]
    fn top_mut(&mut self) -> &mut Frame<'p> {
        &mut self.frames[self.depth]
    }

    /// Makes a frame the innermost. It still holds what its last element left.
    #[inline(always)]
    fn push_frame(&mut self) -> &mut Frame<'p> {
        self.depth += 1;
        if self.depth >= self.frames.len() {
            self.add_frame();
        }
        self.top_mut()
    }

    #[cold]
    fn add_frame(&mut self) {
        self.frames.push(Frame::default());
    }

    /// Opens an element and checks its place, its type and its attributes.
    #[inline]
    pub fn start(&mut self, tag: &Tag) {
        self.check_start(tag);
        self.start_rules(|| *tag);
    }

    #[inline]
    fn check_start(&mut self, tag: &Tag) {
        let placement = self.place(tag);
        let inherited = self.top().untyped;
        let plan = self.plan;
        self.push_frame().open(plan, tag, &placement, inherited);
        let errors = self.report.schema_error_count();
        if let Some(violation) = placement.violation {
            self.report_here(*violation);
        }
        self.matched.clear();
        self.choose_type(tag, placement.assessment);
        // An element with an error of its own has been judged, though its content has not.
        if !self.is_judged() && self.report.schema_error_count() == errors {
            self.report.unchecked_in(tag.uri()).elements += 1;
            self.hold_to_announcement(tag);
        }
        self.check_typed_start(&|| *tag);
    }

    /// Checks the attributes and identity constraints of an element that has been given its type.
    #[inline(always)]
    fn check_typed_start<'t>(&mut self, current: &impl Fn() -> Tag<'t>) {
        let Some(ty) = self.top().ty else {
            return;
        };
        if !current().spans.is_empty() || ty.demanding > 0 {
            self.check_attributes(current, ty);
        }
        let declares = self.top().element.is_some_and(|e| !e.identities.is_empty());
        if declares || self.identities.is_active() {
            let observed = Observed {
                plan: self.plan,
                open: &self.frames[1..=self.depth],
                tag: &current(),
                matched: &self.matched,
            };
            self.identities.start(&observed);
            self.report_identities();
        }
    }

    /// Whether a declaration or an `xsi:type` has given the innermost element its true type.
    #[inline]
    fn is_judged(&self) -> bool {
        let top = self.top();
        let has_type = top.element.is_some() || top.type_index != TypeIndex::ANY;
        has_type && top.ty.is_some() && !top.untyped
    }

    fn report_identities(&mut self) {
        for violation in self.identities.take_violations() {
            self.report_here(violation);
        }
    }

    /// The path of the innermost open element.
    pub fn path(&self) -> String {
        self.open().iter().map(Frame::path_step).collect()
    }

    /// Reports a violation. Its path is taken as relative to the innermost open element,
    /// and without a position it gets that element's.
    #[cold]
    pub fn report_here(&mut self, mut violation: Violation) {
        violation.path.insert_str(0, &self.path());
        violation.position = violation
            .position
            .or((self.depth > 0).then(|| self.top().position));
        self.report_placed(violation);
    }

    /// Reports a violation that already has its whole path and its position.
    #[cold]
    pub fn report_placed(&mut self, mut violation: Violation) {
        violation.position = violation.position.filter(|_| self.located);
        self.report.push(violation, self.options.limits.errors);
    }

    /// Turns an error into a warning that says what is done about it.
    fn tolerated(mut violation: Violation, outcome: &str) -> Violation {
        violation.severity = Severity::Warning;
        violation.message = format!("{}; {outcome}", violation.message);
        violation
    }

    /// Checks text between child elements. The text of simple content goes to [`end`](Self::end).
    #[inline]
    pub fn text(&mut self, text: &str, position: Position) {
        match self.top().holds {
            Holds::Elements if text.bytes().all(|byte| byte.is_ascii_whitespace()) => {}
            Holds::Elements | Holds::Nothing => self.stray_text(text, position),
            Holds::Value | Holds::Mixed | Holds::Unchecked => {}
        }
    }

    #[cold]
    fn stray_text(&mut self, text: &str, mut position: Position) {
        let visible = text.trim_ascii_start();
        let shown = if visible.is_empty() { text } else { visible };
        for blank in text[..text.len() - shown.len()].chars() {
            position = match blank {
                '\n' => Position {
                    line: position.line + 1,
                    column: 1,
                },
                _ => Position {
                    column: position.column + 1,
                    ..position
                },
            };
        }
        let (code, expected) = match (self.top().nil, self.top().holds) {
            (true, _) => (Code::XsiNil, "no content in a nil element"),
            (false, Holds::Nothing) => (Code::UnexpectedText, "no content"),
            (false, _) => (Code::UnexpectedText, "only child elements"),
        };
        let found = crate::violation::quoted(if visible.is_empty() {
            text
        } else {
            visible.trim_ascii_end()
        });
        let mut violation = Violation::mismatch(code, "unexpected text", found, expected.into());
        violation.position = Some(position);
        self.report_here(violation);
    }
}
