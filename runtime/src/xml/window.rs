//! The stretch of a document that is in memory, and the line and column in it.

use std::ops::Range;

use super::XmlError;
use super::cursor::{Cause, Stop};
use super::decoder::Decoder;
use crate::violation::quoted;
use crate::{Code, Position, Violation};

/// More than the longest keyword: a scan that stops this near the end may just lack input.
const LOOKAHEAD: usize = 16;

/// The line that the unread part starts on.
pub(super) struct Lines {
    line: u64,
    /// What to take from an offset in the window, wrapping, to get its column.
    origin: u64,
}

impl Lines {
    /// Starts the line that follows the line feed at this offset.
    #[inline(always)]
    pub fn start(&mut self, feed: usize) {
        self.line += 1;
        self.origin = feed as u64;
    }

    /// Takes account of passed bytes that only continue a character, and so have no column.
    #[inline(always)]
    pub fn discount(&mut self, bytes: usize) {
        self.origin = self.origin.wrapping_add(bytes as u64);
    }
}

pub(super) struct Window<'r> {
    pub decoder: Decoder<'r>,
    pub text: String,
    /// Where the unread part of `text` starts.
    pub at: usize,
    pub lines: Lines,
    /// The current character data, if it is a piece of `text`. If empty, it is in `joined`.
    pub piece: Range<usize>,
    pub joined: String,
    /// The most bytes of one value or piece of markup.
    pub limit: usize,
    /// If the source is kept: what has been dropped of it, and where it goes on in `text`.
    pub source: Option<(String, usize)>,
}

impl<'r> Window<'r> {
    pub fn new(decoder: Decoder<'r>, limit: usize) -> Self {
        Self {
            decoder,
            text: String::new(),
            at: 0,
            lines: Lines {
                line: 1,
                origin: u64::MAX,
            },
            piece: 0..0,
            joined: String::new(),
            limit,
            source: None,
        }
    }

    #[inline]
    pub fn rest(&self) -> &str {
        self.text.get(self.at..).unwrap_or_default()
    }

    /// The byte `ahead` of the next, or NUL, which no document has, past the end.
    #[inline(always)]
    pub fn peek(&self, ahead: usize) -> u8 {
        self.text
            .as_bytes()
            .get(self.at + ahead)
            .copied()
            .unwrap_or(0)
    }

    #[inline]
    pub fn characters(&self) -> &str {
        if self.piece.is_empty() {
            &self.joined
        } else {
            self.text.get(self.piece.clone()).unwrap_or_default()
        }
    }

    #[inline]
    pub fn clear_characters(&mut self) {
        self.piece = 0..0;
        self.joined.clear();
    }

    #[inline]
    pub fn position(&self) -> Position {
        Position {
            line: self.lines.line,
            column: (self.at as u64).wrapping_sub(self.lines.origin),
        }
    }

    /// Passes the line feed that stands next.
    #[inline]
    pub fn pass_line_feed(&mut self) {
        self.lines.start(self.at);
        self.at += 1;
    }

    /// Passes any text. ASCII without a line feed needs only adding to `at`.
    pub fn pass(&mut self, length: usize) {
        let Position { line, column } = self.position_ahead(length);
        self.at += length;
        self.lines.line = line;
        self.lines.origin = (self.at as u64).wrapping_sub(column);
    }

    fn position_ahead(&self, length: usize) -> Position {
        let rest = self.rest();
        after(self.position(), rest.get(..length).unwrap_or(rest))
    }

    /// Drops what has been passed and reads on. Gives `false` at the end of the input.
    ///
    /// The unread part at least doubles, so that scanning it anew each time stays linear.
    #[cold]
    pub fn grow(&mut self) -> Result<bool, XmlError> {
        if let Some(piece) = self.text.get(std::mem::take(&mut self.piece)) {
            self.joined.push_str(piece);
        }
        if let Some((kept, from)) = &mut self.source {
            kept.push_str(
                self.text
                    .get(std::mem::take(from)..self.at)
                    .unwrap_or_default(),
            );
        }
        self.text.drain(..self.at);
        self.lines.origin = self.lines.origin.wrapping_sub(self.at as u64);
        self.at = 0;
        let before = self.text.len();
        let wanted = (2 * before).min(self.limit).max(before);
        while self.text.len() <= wanted {
            match self.decoder.fill(&mut self.text) {
                Ok(true) => {}
                Ok(false) => break,
                // The decoder will say it again, once the text before the fault is used up.
                Err(XmlError::Fatal(_)) if self.text.len() > before => break,
                Err(XmlError::Fatal(fault)) => return Err(self.locate(before, *fault)),
                Err(error) => return Err(error),
            }
        }
        Ok(self.text.len() > before)
    }

    /// Reads until the unread part starts with `word` or cannot.
    pub fn starts_with(&mut self, word: &str) -> Result<bool, XmlError> {
        while self.rest().len() < word.len() && word.starts_with(self.rest()) && self.grow()? {}
        Ok(self.rest().starts_with(word))
    }

    /// Passes the markup that `scan` measures, reading on for as long as it needs.
    pub fn pass_markup<T>(
        &mut self,
        what: &str,
        mut scan: impl FnMut(&str, &mut String) -> Result<(usize, T), Stop>,
    ) -> Result<T, XmlError> {
        loop {
            match scan(
                self.text.get(self.at..).unwrap_or_default(),
                &mut self.joined,
            ) {
                Ok((length, _)) if length > self.limit => return Err(self.too_long(what)),
                Ok((length, value)) => {
                    self.pass(length);
                    return Ok(value);
                }
                Err(stop) => self.retry(stop, what)?,
            }
        }
    }

    /// Reads on if that may help a scan of the unread part. Otherwise gives the error.
    #[cold]
    pub fn retry(&mut self, stop: Stop, what: &str) -> Result<(), XmlError> {
        if stop.at > self.limit {
            return Err(self.too_long(what));
        }
        let near_end = stop.at + LOOKAHEAD > self.rest().len();
        if matches!(stop.cause, Cause::Expected(_)) && near_end && self.grow()? {
            return Ok(());
        }
        Err(self.explain(stop, what))
    }

    #[cold]
    pub fn explain(&self, stop: Stop, what: &str) -> XmlError {
        let found = self
            .rest()
            .get(stop.at..)
            .and_then(|rest| rest.chars().next());
        let violation = match (stop.cause, found) {
            (Cause::Fault(violation), _) => *violation,
            (Cause::Expected(expected), Some(found)) => Violation::mismatch(
                Code::Malformed,
                &format!("malformed {what}"),
                quoted(&found.to_string()),
                expected.to_owned(),
            ),
            (Cause::Expected(expected), None) => Violation::mismatch(
                Code::Truncated,
                &format!(
                    "the document is truncated in the {what} that starts on line {}",
                    self.lines.line
                ),
                "the end of the input".to_owned(),
                expected.to_owned(),
            ),
        };
        self.locate(stop.at, violation)
    }

    #[cold]
    pub fn too_long(&self, what: &str) -> XmlError {
        self.error(Code::Limit, too_long(what, self.limit))
    }

    /// An error at the next character.
    #[cold]
    pub fn error(&self, code: Code, message: impl Into<String>) -> XmlError {
        self.locate(0, Violation::new(code, message))
    }

    #[cold]
    pub fn locate(&self, ahead: usize, violation: Violation) -> XmlError {
        XmlError::at(self.position_ahead(ahead), violation)
    }
}

pub(super) fn too_long(what: &str, limit: usize) -> String {
    format!("the {what} is longer than the value size limit of {limit} bytes")
}

/// Where `text` ends if it starts at `start`.
pub(super) fn after(start: Position, text: &str) -> Position {
    match memchr::memrchr(b'\n', text.as_bytes()) {
        None => Position {
            line: start.line,
            column: start.column + text.chars().count() as u64,
        },
        Some(last) => Position {
            line: start.line + memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64,
            column: text[last..].chars().count() as u64,
        },
    }
}
