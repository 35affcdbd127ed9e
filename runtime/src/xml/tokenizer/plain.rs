//! A short way through the tokens that nearly all of a document is made of.
//!
//! A token is plain if it is ASCII on one line, lies well inside the window, declares nothing and
//! has no reference. At anything else, every fault included, these functions give `None` and the
//! general way reads the token from its start.

use super::{State, Token, Tokenizer};
use crate::xml::chars::{ascii_ncname_end, find, same};
use crate::xml::open::SHORT;
use crate::xml::start_tag::{FEW_ATTRIBUTES, plain_value_end};
use crate::xml::text::{opens_tag, plain_text_end};
use crate::xml::{AttributeSpan, NamespaceId, Scope};

/// The start of a tag: `</` and room for a short name.
type Head = [u8; SHORT + 2];

impl Tokenizer<'_> {
    /// Moves to the next token if that is plain.
    #[inline(never)]
    pub(super) fn plain_token(&mut self, past_blanks: bool) -> Option<Token> {
        if self.token != Token::Text {
            self.window.clear_characters();
        }
        if self.state != State::Content {
            return (self.state == State::Empty).then(|| self.close());
        }
        let window = &mut self.window;
        let bytes = window.text.as_bytes();
        let mut head: &Head = bytes.get(window.at..)?.first_chunk()?;
        if head[0] != b'<' {
            let feed = usize::from(head[0] == b'\n');
            let end = if past_blanks {
                find(bytes, window.at + feed, |it| (it != b' ') & (it != b'\t'))
            } else {
                plain_text_end(bytes, window.at)
            };
            head = bytes.get(end..)?.first_chunk()?;
            if head[0] != b'<' || !opens_tag(head[1]) {
                return None;
            }
            if !past_blanks {
                return self.plain_text(end);
            }
            if feed == 1 {
                window.lines.start(window.at);
            }
            window.at = end;
        }
        self.position = window.position();
        if let [b'<', b'/', name @ ..] = head {
            window.at += self.open.closed_by_short(name)? + 3;
            return Some(self.close());
        }
        self.plain_start_tag()
    }

    #[inline(always)]
    fn plain_text(&mut self, end: usize) -> Option<Token> {
        if end - self.window.at > self.window.limit {
            return None;
        }
        self.position = self.window.position();
        self.window.piece = self.window.at..end;
        self.window.at = end;
        Some(Token::Text)
    }

    #[inline(always)]
    fn plain_start_tag(&mut self) -> Option<Token> {
        let bytes = self.window.text.as_bytes().get(self.window.at..)?;
        let head @ [_, name @ .., _]: &Head = bytes.first_chunk()?;
        let (local, end, namespace) = element_name(head, &mut self.scope)?;
        let tag = &mut self.tag;
        tag.spans.clear();
        (tag.length, tag.is_empty) = match name.get(end - 1)? {
            b'>' => (end + 1, false),
            _ => attributes(bytes, end, &self.scope, &mut tag.spans)?,
        };
        if tag.length > self.window.limit
            || tag.spans.len() > self.limits.attributes
            || self.open.depth() >= self.limits.depth
            || !self.dtd.attributes.is_empty()
        {
            return None;
        }
        (tag.local, tag.name_end, tag.namespace) = (local, end, namespace);
        tag.is_rewritten = false;
        self.open
            .push(name, end - 1, true, self.scope.mark(), self.position.line);
        if tag.is_empty {
            self.state = State::Empty;
        }
        self.tag_at = self.window.at;
        self.window.at += tag.length;
        self.window.clear_characters();
        Some(Token::Start)
    }
}

/// Where the element's local name starts and ends, and its namespace.
#[inline(always)]
fn element_name(head: &Head, scope: &mut Scope) -> Option<(usize, usize, NamespaceId)> {
    let (local, namespace) = match scope.recent_prefix(head[1..].first_chunk()?) {
        Some((length, namespace)) => (1 + length, namespace),
        None => {
            let end = ascii_ncname_end(head, 1)?;
            if *head.get(end)? != b':' {
                return Some((1, end, scope.id_of(b"")?));
            }
            (end + 1, scope.use_prefix(&head[1..end])?)
        }
    };
    Some((local, ascii_ncname_end(head, local)?, namespace))
}

/// Scans the rest of a tag from `at`. Gives its length, and whether it is an empty-element tag.
#[inline(never)]
fn attributes(
    bytes: &[u8],
    mut at: usize,
    scope: &Scope,
    spans: &mut Vec<AttributeSpan>,
) -> Option<(usize, bool)> {
    loop {
        match bytes.get(at..)?.first_chunk::<3>()? {
            [b'>', ..] => return Some((at + 1, false)),
            [b'/', b'>', _] => return Some((at + 2, true)),
            [b' ', b'/', b'>'] => return Some((at + 3, true)),
            [b' ', ..] if spans.len() < FEW_ATTRIBUTES => {}
            _ => return None,
        }
        let span = attribute(bytes, at + 1, scope)?;
        let local = bytes.get(span.local.clone())?;
        let is_namesake = |other: &AttributeSpan| {
            other.local.len() == local.len() && same(&bytes[other.local.clone()], local)
        };
        if local == b"xmlns" || spans.iter().any(is_namesake) {
            return None;
        }
        at = span.value.end + 1;
        spans.push(span);
    }
}

#[inline(always)]
fn attribute(bytes: &[u8], start: usize, scope: &Scope) -> Option<AttributeSpan> {
    let (mut prefix, mut local) = (start..start, start..ascii_ncname_end(bytes, start)?);
    let mut namespace = NamespaceId::NONE;
    if *bytes.get(local.end)? == b':' {
        prefix = local;
        local = prefix.end + 1..ascii_ncname_end(bytes, prefix.end + 1)?;
        // `xmlns` is never bound, so a declaration ends the short way here.
        namespace = scope.id_of(bytes.get(prefix.clone())?)?;
    }
    let &[b'=', quote @ (b'"' | b'\'')] = bytes.get(local.end..)?.first_chunk()? else {
        return None;
    };
    let value = local.end + 2..plain_value_end(bytes, local.end + 2, quote);
    (*bytes.get(value.end)? == quote).then_some(AttributeSpan {
        prefix,
        local,
        value,
        namespace,
    })
}
