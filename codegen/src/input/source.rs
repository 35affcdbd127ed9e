//! Input texts and places in them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::Position;

const START: Position = Position { line: 1, column: 1 };

/// The bytes between two marks.
const STRIDE: usize = 4096;

/// The decoded text of one input file.
pub struct Source {
    /// The path as the user would write it; `archive.zip/member` inside a zip.
    pub path: PathBuf,
    pub text: String,
    /// The position after each stride, so that many errors do not each count from the start.
    marks: OnceLock<Vec<Position>>,
}

impl Source {
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self {
            path: path.into(),
            text: text.into(),
            marks: OnceLock::new(),
        })
    }

    /// The place of these bytes of the text.
    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        Span {
            source: Arc::clone(self),
            range,
        }
    }

    fn position(&self, offset: usize) -> Position {
        let bytes = self.text.as_bytes();
        let offset = offset.min(bytes.len());
        let mark = |at: &mut Position, stride| {
            *at = advance(*at, stride);
            Some(*at)
        };
        let marks = || bytes.chunks(STRIDE).scan(START, mark).collect();
        let from = match offset / STRIDE {
            0 => START,
            strides => self.marks.get_or_init(marks)[strides - 1],
        };
        advance(from, &bytes[offset - offset % STRIDE..offset])
    }
}

fn advance(from: Position, bytes: &[u8]) -> Position {
    let lines = bytes.iter().filter(|byte| **byte == b'\n').count() as u64;
    let last_line = bytes.iter().rev().take_while(|byte| **byte != b'\n');
    let characters = last_line.filter(|byte| !(0x80..0xc0).contains(*byte));
    Position {
        line: from.line + lines,
        column: if lines == 0 { from.column } else { 1 } + characters.count() as u64,
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

/// A range of bytes in a source.
#[derive(Clone, Debug)]
pub struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Span {
    /// The line and column of the start, counted from 1.
    pub fn position(&self) -> Position {
        self.source.position(self.range.start)
    }
}

/// A source as a key that its copies share: they have the same text but for line ends.
pub struct ByText(pub Arc<Source>);

impl ByText {
    fn lines(&self) -> std::str::Lines<'_> {
        self.0.text.trim_end().lines()
    }
}

impl PartialEq for ByText {
    fn eq(&self, other: &Self) -> bool {
        self.lines().eq(other.lines())
    }
}

impl Eq for ByText {}

impl Hash for ByText {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.lines().for_each(|line| line.hash(state));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_are_counted_across_strides() {
        let text = format!("a\n\n{}\n{}", "€".repeat(STRIDE), "é\n".repeat(STRIDE));
        let source = Source::new("a", &text);
        let mut expected = START;
        for (offset, c) in text.char_indices().chain([(text.len(), ' ')]) {
            if offset % STRIDE < 4 || offset % 101 == 0 {
                assert_eq!(source.span(offset..offset).position(), expected);
            }
            expected.line += u64::from(c == '\n');
            expected.column = if c == '\n' { 1 } else { expected.column + 1 };
        }
    }
}
