//! Finds the documents in a wrapper of no particular schema, or in a file of several roots.

use super::undeclared_root;
use crate::rules::Announcement;
use crate::xml::{Tag, Token, Tokenizer, XmlError};
use crate::{Code, Name, Options, Report, Violation};

/// How far below a namesake a document may stand and so prove it a wrapper. What a message
/// embeds, as supplementary data, lies deeper.
const WRAPPER_DEPTH: usize = 2;

/// What an element outside any document is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The root of a document that can be read.
    Document,
    /// It is named like a root, but no schema declares it. Unless it wraps a document, it is a
    /// message of another version, and an error.
    Namesake,
    /// Any other element.
    Wrapping,
}

/// What the tokenizer stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The start tag of a document. The caller reads it up to its end tag.
    Document,
    /// A token of the wrapper.
    Wrapping(Token),
    /// The end of the file.
    End,
}

/// Walks the parts of a file that belong to no document.
pub struct Unwrapper {
    /// What the last document has said of the next, for the caller to set.
    pub announcement: Option<Announcement>,
    /// The roots that can be read, for messages. Empty if they are too many to tell.
    roots: Vec<Name>,
    cap: usize,
    depth: usize,
    /// The open namesakes in which no document has been found: their depths and their errors.
    namesakes: Vec<(usize, Violation)>,
}

impl Unwrapper {
    /// Starts on a tokenizer that has given no token yet.
    pub fn new(tokens: &mut Tokenizer, roots: Vec<Name>, options: &Options) -> Self {
        tokens.has_several_roots = true;
        Self {
            announcement: None,
            roots,
            cap: options.limits.errors,
            depth: 0,
            namesakes: Vec::new(),
        }
    }

    /// Moves to the next token. The wrapper's elements are reported as unchecked, and messages
    /// that no schema declares as errors.
    pub fn next(
        &mut self,
        tokens: &mut Tokenizer,
        report: &mut Report,
        standing: impl FnOnce(&Tag) -> Standing,
    ) -> Result<Part, XmlError> {
        let token = tokens.advance()?;
        match token {
            Token::Start if self.start(&tokens.tag(), report, standing) => {
                return Ok(Part::Document);
            }
            Token::Start | Token::Text => {}
            Token::End => {
                if let Some((_, error)) = self.namesakes.pop_if(|(at, _)| *at == self.depth) {
                    report.push(error, self.cap);
                }
                self.depth = self.depth.saturating_sub(1);
            }
            Token::Eof => {
                if let Some(announcement) = self.announcement.take() {
                    report.push(announcement.unfulfilled(), self.cap);
                }
                return Ok(Part::End);
            }
        }
        Ok(Part::Wrapping(token))
    }

    /// Tells whether the element is the root of a document.
    fn start(
        &mut self,
        tag: &Tag,
        report: &mut Report,
        standing: impl FnOnce(&Tag) -> Standing,
    ) -> bool {
        let depth = self.depth + 1;
        let is_content = (self.namesakes.first()).is_some_and(|(at, _)| depth > at + WRAPPER_DEPTH);
        match if is_content {
            Standing::Wrapping
        } else {
            standing(tag)
        } {
            Standing::Document => {
                self.namesakes.clear();
                self.hold_to_announcement(tag, report);
                return true;
            }
            Standing::Namesake => {
                self.namesakes.push((depth, self.undeclared(tag)));
                self.hold_to_announcement(tag, report);
            }
            Standing::Wrapping => {}
        }
        self.depth = depth;
        report.unchecked_in(tag.uri()).elements += 1;
        false
    }

    fn hold_to_announcement(&mut self, tag: &Tag, report: &mut Report) {
        if let Some(finding) = self.announcement.take().and_then(|it| it.check(tag.uri())) {
            report.push(finding, self.cap);
        }
    }

    fn undeclared(&self, tag: &Tag) -> Violation {
        let mut violation = undeclared_root(&self.roots, tag);
        if self.roots.is_empty() {
            violation.message = format!("no schema declares the root element `{}`", tag.name());
            violation.expected = None;
        }
        violation.position = Some(tag.position);
        violation.path = format!("/{}", tag.local);
        violation
    }

    /// The error of a file that holds nothing worth reading. `what` is the thing that it lacks.
    pub fn lacks(what: &str) -> Violation {
        Violation::new(
            Code::MissingElement,
            format!("the envelope holds no {what}"),
        )
    }
}
