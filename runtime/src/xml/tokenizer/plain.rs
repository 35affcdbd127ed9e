//! A short way through the tokens that nearly all of a document is made of.
//!
//! A token is plain if it is ASCII on one line, lies well inside the window, declares nothing and
//! has no reference. At anything else, every fault included, these functions give `None` and the
//! general way reads the token from its start.

use super::{State, Token, Tokenizer};
use crate::xml::chars::{ascii_ncname_end, find, same};
use crate::xml::open::SHORT;
use crate::xml::start_tag::{FEW_ATTRIBUTES, StartTag, plain_value_end};
use crate::xml::text::{Wording, bare_end, opens_tag, plain_text_end};
use crate::xml::window::Lines;
use crate::xml::{AttributeSpan, NamespaceId, Scope};

/// The start of a tag: `</` and room for a short name.
pub(super) type Head = [u8; SHORT + 2];

/// Where an element's local name starts and ends in its tag, and its namespace.
pub(crate) type ElementName = (usize, usize, NamespaceId);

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
        if !past_blanks && self.window.peek(0) != b'<' {
            return self.plain_text();
        }
        let head = head_past_blanks(
            &self.window.text,
            &mut self.window.at,
            &mut self.window.lines,
        )?;
        if let [_, b'/', name @ ..] = head {
            let length = self.open.closed_by_short(name)?;
            return Some(self.pass_end_tag(length));
        }
        let name = element_name(head, &mut self.scope)?;
        self.plain_start_tag(name, |_| true)
    }

    #[inline(always)]
    fn plain_text(&mut self) -> Option<Token> {
        let (bytes, start) = (self.window.text.as_bytes(), self.window.at);
        let end = plain_text_end(bytes, start);
        let head: &Head = bytes.get(end..)?.first_chunk()?;
        if head[0] != b'<' || !opens_tag(head[1]) || end - start > self.window.limit {
            return None;
        }
        self.position = self.window.position();
        self.window.piece = start..end;
        self.window.at = end;
        Some(Token::Text)
    }

    /// Passes the end tag of the innermost element, whose name has this length.
    #[inline(always)]
    pub(super) fn pass_end_tag(&mut self, length: usize) -> Token {
        self.position = self.window.position();
        self.window.at += length + 3;
        self.close()
    }

    /// Whether markup of this length may open an element here, and takes no default attributes.
    #[inline(always)]
    pub(super) fn may_open(&self, length: usize) -> bool {
        length <= self.window.limit
            && self.open.depth() < self.limits.depth
            && self.dtd.attributes.is_empty()
    }

    /// Reads the start tag that has this name, if its attributes are plain and `suit`.
    #[inline(always)]
    pub(super) fn plain_start_tag(
        &mut self,
        (local, end, namespace): ElementName,
        suit: impl FnOnce(&[AttributeSpan]) -> bool,
    ) -> Option<Token> {
        let bytes = self.window.text.as_bytes().get(self.window.at..)?;
        let [_, name @ .., _]: &Head = bytes.first_chunk()?;
        let tag = &mut self.tag;
        tag.spans.clear();
        tag.wording = Wording::Bare;
        (tag.length, tag.is_empty) = match name.get(end - 1)? {
            b'>' => (end + 1, false),
            _ => {
                let rest = attributes(bytes, end, &self.scope, tag)?;
                (tag.spans.len() <= self.limits.attributes && suit(&tag.spans)).then_some(rest)?
            }
        };
        if !self.may_open(self.tag.length) {
            return None;
        }
        let tag = &mut self.tag;
        (tag.local, tag.name_end, tag.namespace) = (local, end, namespace);
        tag.is_rewritten = false;
        self.position = self.window.position();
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

/// Passes a line feed and indentation, if a tag follows them. Gives the start of the markup.
#[inline(always)]
pub(super) fn head_past_blanks<'t>(
    text: &'t str,
    at: &mut usize,
    lines: &mut Lines,
) -> Option<&'t Head> {
    let bytes = text.as_bytes();
    let head: &Head = bytes.get(*at..)?.first_chunk()?;
    if head[0] == b'<' {
        return Some(head);
    }
    let feed = usize::from(head[0] == b'\n');
    let end = match head[feed] {
        b'<' => *at + feed,
        _ => find(bytes, *at + feed, |it| (it != b' ') & (it != b'\t')),
    };
    let head: &Head = bytes.get(end..)?.first_chunk()?;
    if head[0] != b'<' || !opens_tag(head[1]) {
        return None;
    }
    if feed == 1 {
        lines.start(*at);
    }
    *at = end;
    Some(head)
}

#[inline(always)]
pub(super) fn element_name(head: &Head, scope: &mut Scope) -> Option<ElementName> {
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
    StartTag { spans, wording, .. }: &mut StartTag,
) -> Option<(usize, bool)> {
    loop {
        match bytes.get(at..)?.first_chunk::<3>()? {
            [b'>', ..] => return Some((at + 1, false)),
            [b'/', b'>', _] => return Some((at + 2, true)),
            [b' ', b'/', b'>'] => return Some((at + 3, true)),
            [b' ', ..] if spans.len() < FEW_ATTRIBUTES => {}
            _ => return None,
        }
        let span = attribute(bytes, at + 1, scope, wording)?;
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
fn attribute(
    bytes: &[u8],
    start: usize,
    scope: &Scope,
    wording: &mut Wording,
) -> Option<AttributeSpan> {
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
    let start = local.end + 2;
    let mut end = bare_end(bytes, start, quote);
    if *bytes.get(end)? != quote {
        (end, *wording) = (plain_value_end(bytes, end, quote), Wording::Any);
    }
    let value = start..end;
    (*bytes.get(end)? == quote).then_some(AttributeSpan {
        prefix,
        local,
        value,
        namespace,
    })
}
