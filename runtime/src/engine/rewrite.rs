//! Writing a document out as the step gives it and the engine accepts it.

use std::io::{self, Write};

use super::{Halt, Holds, Run, Session};
use crate::plan::Plan;
use crate::step::{Event, Note, Skipped, Step, pick_root};
use crate::xml::{Scope, Tag, Tokenizer, push_attribute, push_name, push_text};
use crate::{Code, Limits, Options, Position, Violation};

/// How much is gathered before it is written.
const CHUNK: usize = 64 << 10;
/// A line feed, and the indentation of the deepest level that gets its own.
const INDENT: &str = "\n                                                                ";

/// XML on its way to a writer. What has been written is never a complete document until
/// [`finish`](Self::finish) is called.
pub struct Rewritten<'w> {
    output: &'w mut dyn Write,
    xml: String,
    failure: Option<io::Error>,
    scope: Scope,
    /// The names of the open elements, one after the other.
    names: String,
    open: Vec<Open>,
}

struct Open {
    name_at: usize,
    mark: usize,
    /// Whether white space between its children means nothing.
    indents: bool,
    has_children: bool,
}

impl<'w> Rewritten<'w> {
    /// Starts with nothing written.
    pub fn new(output: &'w mut dyn Write) -> Self {
        Self {
            output,
            xml: String::new(),
            failure: None,
            scope: Scope::default(),
            names: String::new(),
            open: Vec::new(),
        }
    }

    /// Adds markup as it is.
    pub fn push(&mut self, xml: &str) {
        self.xml.push_str(xml);
    }

    /// Writes what has been gathered, if that is much and the document is still `valid`.
    /// An element must be open.
    #[inline]
    pub fn spill(&mut self, is_valid: bool) {
        if self.xml.len() >= CHUNK {
            if is_valid && self.failure.is_none() {
                self.failure = self.output.write_all(self.xml.as_bytes()).err();
            }
            self.xml.clear();
        }
    }

    /// Takes the writer's error, if it has failed.
    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take()
    }

    /// Writes the rest.
    pub fn finish(self) -> io::Result<()> {
        self.failure.map_or(Ok(()), Err)?;
        self.output.write_all(self.xml.as_bytes())?;
        self.output.flush()
    }

    #[inline]
    fn new_line(&mut self) {
        self.xml
            .push_str(&INDENT[..INDENT.len().min(1 + 2 * self.open.len())]);
    }

    /// `mark` is the height of the tag's scope before its own bindings.
    #[inline]
    fn start(&mut self, tag: &Tag, mark: usize, indents: bool) {
        if let Some(parent) = self.open.last_mut().filter(|parent| parent.indents) {
            parent.has_children = true;
            self.new_line();
        }
        let name_at = self.names.len();
        self.open.push(Open {
            name_at,
            mark: self.scope.mark(),
            indents,
            has_children: false,
        });
        push_name(&mut self.names, tag.prefix, tag.local);
        self.xml.push('<');
        self.xml.push_str(&self.names[name_at..]);
        if mark < tag.scope.mark() {
            self.declare(tag.scope, mark);
        }
        for it in tag.attributes() {
            push_attribute(&mut self.xml, it.prefix, it.local, it.value);
        }
        self.xml.push('>');
    }

    fn declare(&mut self, scope: &Scope, mark: usize) {
        for (prefix, uri) in scope.bound_since(mark) {
            let is_bound = |scope: &Scope| scope.resolve(prefix).is_some_and(|(_, it)| it == uri);
            if is_bound(scope) && !is_bound(&self.scope) {
                self.scope.bind(prefix, uri);
                match prefix {
                    "" => push_attribute(&mut self.xml, "", "xmlns", uri),
                    _ => push_attribute(&mut self.xml, "xmlns", prefix, uri),
                }
            }
        }
    }

    #[inline]
    fn end(&mut self) {
        let Some(open) = self.open.pop() else {
            return;
        };
        if open.has_children {
            self.new_line();
        }
        self.xml.push_str("</");
        self.xml.push_str(&self.names[open.name_at..]);
        self.xml.push('>');
        self.names.truncate(open.name_at);
        self.scope.release(open.mark);
    }
}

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
        output.scope = Scope::default();
        for (prefix, uri) in tokens.scope().bound_since(0).take(outer) {
            output.scope.bind(prefix, uri);
        }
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
                    push_text(&mut output.xml, step.text());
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
            } else if output.failure.is_some() {
                return Err(Halt::Fatal);
            }
        }
    }
}
