//! Reading an element's text and its end tag in one go.
//!
//! The text must be on one line and have no reference. Otherwise these functions change nothing
//! and give `None`.

use super::plain::{ElementName, Head};
use super::{State, Token, Tokenizer};
use crate::xml::Scope;
use crate::xml::chars::{find, same};
use crate::xml::text::{Wording, bare_end, plain_text_end};

/// Characters that stand for themselves.
struct Literal {
    end: usize,
    wording: Wording,
    /// How many of their bytes only continue a character.
    continuations: usize,
}

impl Tokenizer<'_> {
    /// Moves from a `Start` straight to its `End`, over a text of at most `longest` bytes.
    #[inline(always)]
    pub(crate) fn pass_value(&mut self, longest: usize) -> Option<Wording> {
        if self.state != State::Content || self.token != Token::Start {
            return None;
        }
        let (bytes, start) = (self.window.text.as_bytes(), self.window.at);
        let text = literal(bytes, start)?;
        let [b'<', b'/', name @ ..]: &Head = bytes.get(text.end..)?.first_chunk()? else {
            return None;
        };
        let length = self.open.closed_by_short(name)?;
        if text.end - start > self.window.limit.min(longest) {
            return None;
        }
        self.window.piece = start..text.end;
        self.window.at = text.end;
        self.window.lines.discount(text.continuations);
        self.token = self.pass_end_tag(length);
        Some(text.wording)
    }

    /// Passes the whole element whose name has been [sighted](Self::sight), if it has no attribute
    /// and `take` accepts its text. It gives no token, so only the next one tells anything.
    #[inline(always)]
    pub(crate) fn pass_leaf<'t, T>(
        &'t mut self,
        (_, name_end, _): ElementName,
        take: impl FnOnce(&'t str, Wording, &'t Scope) -> Option<T>,
    ) -> Option<T> {
        let (bytes, at) = (self.window.text.as_bytes(), self.window.at);
        let start = at + name_end + 1;
        let name @ [.., b'>'] = bytes.get(at + 1..start)? else {
            return None;
        };
        let text = literal(bytes, start)?;
        let end = text.end + 2 + name.len();
        let [b'<', b'/', closing @ ..] = bytes.get(text.end..end)? else {
            return None;
        };
        if !same(name, closing) || !self.may_open(end - at) {
            return None;
        }
        let taken = take(
            self.window.text.get(start..text.end)?,
            text.wording,
            &self.scope,
        )?;
        self.window.at = end;
        self.window.lines.discount(text.continuations);
        self.token = Token::End;
        Some(taken)
    }
}

#[inline(always)]
fn literal(bytes: &[u8], from: usize) -> Option<Literal> {
    let end = bare_end(bytes, from, b']');
    if *bytes.get(end)? != b'<' {
        return Some(any_literal(bytes, end));
    }
    Some(Literal {
        end,
        wording: Wording::Bare,
        continuations: 0,
    })
}

#[inline(never)]
fn any_literal(bytes: &[u8], from: usize) -> Literal {
    let ascii = plain_text_end(bytes, from);
    let (mut end, mut continuations) = (ascii, 0);
    if bytes.get(ascii).is_some_and(|byte| !byte.is_ascii()) {
        end = find(bytes, ascii, |byte| {
            (byte == b'<') | (byte == b'&') | (byte == b']') | (byte < b' ')
        });
        continuations = (bytes[ascii..end]
            .iter()
            .filter(|byte| **byte & 0xc0 == 0x80))
        .count();
    }
    Literal {
        end,
        wording: Wording::Any,
        continuations,
    }
}
