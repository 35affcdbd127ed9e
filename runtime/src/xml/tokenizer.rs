//! Splits a document into tokens.

mod current;
mod expected;
mod plain;
mod stage;
mod value;

use std::io::{self, Read};

pub(crate) use expected::{Initials, Met, Sighted};
pub(crate) use plain::ElementName;

use super::cursor::Cursor;
use super::decoder::Decoder;
use super::dtd::Dtd;
use super::encoding::Encoding;
use super::open::Open;
use super::prolog::{self, Prolog};
use super::start_tag::StartTag;
use super::text::{self, opens_tag};
use super::window::Window;
use super::{Scope, cause, sequence};
use crate::violation::quoted;
use crate::{Code, Limits, Position, Violation};

/// What the tokenizer stands on. Comments and processing instructions give no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A start tag. An empty-element tag gives `Start` and then `End`.
    Start,
    /// All the character data between two tags, joined; never empty.
    Text,
    /// An end tag. The element's bindings stay in scope until the next token.
    End,
    /// The end of a well-formed document.
    Eof,
}

/// Why there is no next token.
#[derive(Debug)]
pub enum XmlError {
    /// The input is at fault. The violation has a position but no path.
    Fatal(Box<Violation>),
    /// The reader failed.
    Io(io::Error),
}

impl XmlError {
    #[cold]
    pub(super) fn at(position: Position, mut violation: Violation) -> Self {
        violation.position = Some(position);
        Self::Fatal(Box::new(violation))
    }
}

/// What the next step has to do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Content,
    Prolog,
    /// Give the `End` of an empty-element tag.
    Empty,
    /// Release the bindings of the element that has ended, down to this mark.
    Ended(usize),
    Epilog,
}

/// A pull tokenizer that holds only a window of its input. An error is final.
pub struct Tokenizer<'r> {
    window: Window<'r>,
    state: State,
    position: Position,
    tag: StartTag,
    /// Where `tag` starts in the window.
    tag_at: usize,
    open: Open,
    scope: Scope,
    prolog: Prolog,
    dtd: Dtd,
    limits: Limits,
    /// The bytes of namespaces that have been copied into values.
    copied: usize,
    /// The last token.
    token: Token,
    /// Whether a further root may follow the first.
    pub(crate) has_several_roots: bool,
    /// Whether the prolog has been judged, with an earlier document of the file.
    pub(crate) is_prolog_judged: bool,
}

impl<'r> Tokenizer<'r> {
    /// Reads bytes in the encoding that their byte-order mark or declaration gives.
    pub fn new(input: Box<dyn Read + 'r>, limits: Limits) -> Self {
        Self::with_decoder(Decoder::new(input, None), limits)
    }

    /// Reads text that is decoded already, whatever encoding its declaration names.
    pub fn from_text(text: &'r str, limits: Limits) -> Self {
        let bytes = text.strip_prefix('\u{feff}').unwrap_or(text).as_bytes();
        Self::with_decoder(Decoder::new(Box::new(bytes), Some(Encoding::Utf8)), limits)
    }

    fn with_decoder(decoder: Decoder<'r>, limits: Limits) -> Self {
        let window = Window::new(decoder, limits.value_size);
        Self {
            position: window.position(),
            window,
            state: State::Prolog,
            tag: StartTag::new(limits.attributes),
            tag_at: 0,
            open: Open::default(),
            scope: Scope::default(),
            prolog: Prolog::default(),
            dtd: Dtd::new(limits.entity_expansion),
            limits,
            copied: 0,
            token: Token::Eof,
            has_several_roots: false,
            is_prolog_judged: false,
        }
    }

    /// Moves to the next token.
    #[inline]
    pub fn advance(&mut self) -> Result<Token, XmlError> {
        self.step(false)
    }

    /// Passes over a run of literal white space if a tag follows it, then moves to the next token.
    /// For element-only content, where such a run means nothing.
    #[inline]
    pub fn advance_past_blanks(&mut self) -> Result<Token, XmlError> {
        self.step(true)
    }

    #[inline(always)]
    fn step(&mut self, past_blanks: bool) -> Result<Token, XmlError> {
        match self.plain_token(past_blanks) {
            Some(token) => {
                self.token = token;
                Ok(token)
            }
            None => self.general_step(past_blanks),
        }
    }

    #[inline(never)]
    fn general_step(&mut self, past_blanks: bool) -> Result<Token, XmlError> {
        match self.next_token(past_blanks) {
            Ok(token) => {
                self.token = token;
                Ok(token)
            }
            Err(error) => Err(self.name_cause(error)),
        }
    }

    #[inline(always)]
    fn next_token(&mut self, past_blanks: bool) -> Result<Token, XmlError> {
        if self.token != Token::Text {
            self.window.clear_characters();
        }
        if self.state == State::Empty {
            return Ok(self.close());
        }
        if self.state != State::Content && !self.enter_content()? {
            return Ok(Token::Eof);
        }
        // The end of the window, where `peek` gives NUL, may hide blanks too.
        if past_blanks && self.window.peek(0) <= b' ' {
            text::pass_blanks_before_tag(&mut self.window)?;
        }
        self.position = self.window.position();
        let at_tag = self.window.peek(0) == b'<' && opens_tag(self.window.peek(1));
        if !at_tag && !self.open.is_empty() {
            if self.token != Token::Text {
                text::read(&mut self.window, &mut self.dtd)?;
                if !self.window.piece.is_empty() || !self.window.joined.is_empty() {
                    return Ok(Token::Text);
                }
                self.position = self.window.position();
            }
            if self.window.peek(0) == 0 {
                return Err(self.truncated());
            }
        }
        if self.window.peek(1) == b'/' && !self.open.is_empty() {
            self.end_tag()
        } else {
            self.start_tag()
        }
    }

    /// Does what stands between the last token and more content. Gives `false` if none comes.
    #[cold]
    fn enter_content(&mut self) -> Result<bool, XmlError> {
        match self.state {
            State::Prolog => {
                self.prolog.read(
                    &mut self.window,
                    &mut self.dtd,
                    self.limits.entity_expansion,
                )?;
            }
            State::Ended(mark) if !self.open.is_empty() => self.scope.release(mark),
            State::Ended(mark)
                if self.has_several_roots && sequence::find_next_root(&mut self.window)? =>
            {
                self.scope.release(mark);
            }
            _ => {
                self.state = State::Epilog;
                prolog::read_epilog(&mut self.window)?;
                self.position = self.window.position();
                return Ok(false);
            }
        }
        self.state = State::Content;
        Ok(true)
    }

    #[inline(always)]
    fn start_tag(&mut self) -> Result<Token, XmlError> {
        const WHAT: &str = "start tag";
        self.window.clear_characters();
        while let Err(stop) = self.tag.scan(self.window.rest()) {
            self.window.retry(stop, WHAT)?;
        }
        if self.tag.length > self.window.limit {
            return Err(self.window.too_long(WHAT));
        }
        if self.open.depth() >= self.limits.depth {
            return Err(self.too_deep());
        }
        let (text, mark) = (self.window.rest(), self.scope.mark());
        if let Err(stop) = self.tag.resolve(text, &mut self.scope, &mut self.dtd) {
            return Err(self.window.explain(stop, WHAT));
        }
        let (name, length) = (&text.as_bytes()[1..], self.tag.name_end - 1);
        self.open
            .push(name, length, self.tag.is_plain, mark, self.position.line);
        if self.tag.is_empty {
            self.state = State::Empty;
        }
        self.tag_at = self.window.at;
        if self.tag.is_plain {
            self.window.at += self.tag.length;
        } else {
            self.window.pass(self.tag.length);
        }
        Ok(Token::Start)
    }

    #[inline(always)]
    fn end_tag(&mut self) -> Result<Token, XmlError> {
        let text = self
            .window
            .text
            .as_bytes()
            .get(self.window.at + 2..)
            .unwrap_or_default();
        match self.open.closed_by(text) {
            Some(length) => self.window.at += length + 3,
            None => self.irregular_end_tag()?,
        }
        Ok(self.close())
    }

    #[inline(never)]
    fn irregular_end_tag(&mut self) -> Result<(), XmlError> {
        let found = self.window.pass_markup("end tag", |text, _| {
            let mut cursor = Cursor::new(text);
            cursor.eat("</");
            let name = cursor.qname()?;
            cursor.blanks();
            cursor.expect(">", "`>`")?;
            Ok((cursor.at, name.to_owned()))
        })?;
        if found.as_bytes() == self.open.innermost().0 {
            return Ok(());
        }
        let found = quoted(&format!("</{found}>"));
        let violation = Violation::mismatch(
            Code::Malformed,
            "the end tag does not match",
            found,
            self.awaited(),
        );
        Err(XmlError::at(self.position, violation))
    }

    #[inline(always)]
    fn close(&mut self) -> Token {
        if let Some(mark) = self.open.pop() {
            let is_settled = mark == self.scope.mark() && !self.open.is_empty();
            self.state = if is_settled {
                State::Content
            } else {
                State::Ended(mark)
            };
        }
        Token::End
    }

    /// The end tag that has to come next, in words.
    fn awaited(&self) -> String {
        let (name, line) = self.open.innermost();
        let tag = quoted(&format!("</{}>", String::from_utf8_lossy(name)));
        format!("{tag} for the start tag on line {line}")
    }

    #[cold]
    fn truncated(&self) -> XmlError {
        let found = "the end of the input".to_owned();
        let violation = Violation::mismatch(
            Code::Truncated,
            "the document is truncated",
            found,
            self.awaited(),
        );
        self.window.locate(0, violation)
    }

    #[cold]
    fn too_deep(&self) -> XmlError {
        let message = format!(
            "elements nest deeper than the depth limit of {}",
            self.limits.depth
        );
        self.window.error(Code::Limit, message)
    }

    #[cold]
    fn name_cause(&self, mut error: XmlError) -> XmlError {
        if let XmlError::Fatal(violation) = &mut error {
            cause::explain(violation, &self.window, &self.open, &self.prolog);
        }
        error
    }
}
